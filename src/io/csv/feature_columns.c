#include "io/csv/feature_columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/formula/reward.h"
#include "engine/history.h"
#include "engine/settings/feature_list.h"
#include "io/csv/extra_columns.h"
#include "io/csv/history_csv.h"
#include "io/csv/leaks.h"

static void want_column(read_options *options, const char *name) {
    if (!has_line(options->wanted, name))
        text_append(options->wanted, sizeof options->wanted, "%s\n", name);
}

void want_columns(read_options *options, const retecs_settings *settings) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++)
        want_column(options, list->sources[i].column);

    const column_list *const reward_columns = settings->reward_columns;
    if (!reward_columns || settings->reward_program)
        return;
    for (size_t i = 0; i < reward_columns->count; i++)
        want_column(options, reward_columns->names[i]);
}

bool settings_use_data(retecs_settings *settings, const dataset *data, retecs_error *error) {
    char *const columns = further_columns(data);
    if (!columns)
        return FAIL_MEMORY(error);
    const bool ok = settings_use_columns(settings, columns, error);
    free(columns);
    return ok;
}

static bool is_log(const dataset *data) {
    return data->history->ran != NULL;
}

bool settings_follow_changes(retecs_settings *settings, const dataset *data, retecs_error *error) {
    if (!data->history->changes || is_log(data))
        return true;
    return settings_use_changes(settings, true, error);
}

static bool in_header(const dataset *data, const char *name) {
    for (size_t place = 0; place < data->header_count; place++) {
        if (strcmp(data->header[place], name) == 0)
            return true;
    }
    return false;
}

/* Whichever of two names is nearer to the typed one. In a tie it is `candidate`. */
static const char *nearer_name(const char *typed, const char *nearest, const char *candidate) {
    return name_distance(typed, candidate) <= name_distance(typed, nearest) ? candidate : nearest;
}

static const char *nearest_variable_or_column(const dataset *data, const char *typed) {
    const char *nearest = name_nearest(typed, formula_variable_at);
    for (size_t i = 0; i < STATE_VARIABLES; i++)
        nearest = nearer_name(typed, nearest, state_variables[i]);
    for (size_t place = 0; place < data->header_count; place++)
        nearest = nearer_name(typed, nearest, data->header[place]);
    return nearest;
}

/* Checks that a feature may read this name, which is not among the history's columns. */
static bool check_feature_name(const dataset *data, const char *name, retecs_error *error) {
    if (is_verdict_column(data, name)) {
        return FAIL_USAGE(
            error,
            "'%s' is the verdict, which is not known before the cycle; h1 is the last result",
            name);
    }
    if (in_header(data, name) || formula_knows(name))
        return true;
    if (strcmp(name, CHANGED_SELF) == 0) {
        return FAIL_USAGE(error, "the feature %s needs the changed files of %s; give --changes",
                          name, data->name);
    }
    if (is_pattern(name)) {
        return FAIL_USAGE(error,
                          "feature '%s' matches no column of %s; a formula is written NAME=FORMULA",
                          name, data->name);
    }
    const char *const nearest = nearest_variable_or_column(data, name);
    return FAIL_USAGE(error, "unknown name '%s': it is no variable, and no column of %s%s", name,
                      data->name, name_suggestion(name, nearest).text);
}

static bool check_rereading(const dataset *data, retecs_error *error) {
    if (can_be_read_again(data->path))
        return true;
    return FAIL_USAGE(
        error, "%s cannot be read again for further columns; name them with --feature at the start",
        data->name);
}

/* The data set's options, but asking for no further column. */
static read_options options_without_columns(const dataset *data) {
    read_options options = data->options;
    options.wanted[0] = '\0';
    return options;
}

static bool same_rows(const retecs_history *a, const retecs_history *b) {
    if (a->rows != b->rows)
        return false;
    return memcmp(a->test, b->test, a->rows * sizeof *a->test) == 0 &&
           memcmp(a->failed, b->failed, a->rows) == 0;
}

/* Moves the columns that `data` lacks to it, from a second reading of its file. */
static bool take_new_columns(dataset *data, dataset *reread, retecs_error *error) {
    if (!same_rows(reread->history, data->history))
        return FAIL(error, "%s has changed since it was opened; open it again", data->name);

    for (size_t i = 0; i < reread->history->column_count; i++) {
        history_values *const column = &reread->history->columns[i];
        if (history_column(data->history, column->name))
            continue;
        double *const values = column->values;
        column->values = NULL;
        if (!history_add_column(data->history, column->name, values, error))
            return false;
    }
    notes_merge(&data->notes, &reread->notes);
    return true;
}

static bool read_again(dataset *data, const read_options *options, retecs_error *error) {
    if (!check_rereading(data, error))
        return false;
    dataset *const reread = dataset_open(data->path, options, error);
    if (!reread)
        return false;
    const bool ok = take_new_columns(data, reread, error);
    dataset_free(reread);
    return ok;
}

/* Asks for the columns that features read and the history lacks. */
static bool want_missing_features(const dataset *data, const retecs_settings *settings,
                                  read_options *options, retecs_error *error) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        const char *const name = list->sources[i].column;
        if (history_column(data->history, name))
            continue;
        if (!check_feature_name(data, name, error))
            return false;
        if (in_header(data, name))
            want_column(options, name);
    }
    return true;
}

/* A reward program may mention the name of a column of text and mean something else by it. So each
 * of its columns is tried alone, and one that cannot be read is no error. */
static void provide_for_program(dataset *data, const char *name) {
    if (names_find(&data->unreadable, name, strlen(name)) != NO_NAME)
        return;
    read_options options = options_without_columns(data);
    want_column(&options, name);
    if (!read_again(data, &options, NULL))
        names_add(&data->unreadable, name, strlen(name));
}

/* Asks for the columns that the reward reads and the history lacks. Those of a reward program
 * are read at once. */
static void want_missing_for_reward(dataset *data, const retecs_settings *settings,
                                    read_options *options) {
    const column_list *const columns = settings->reward_columns;
    if (!columns)
        return;
    for (size_t i = 0; i < columns->count; i++) {
        const char *const name = columns->names[i];
        if (history_column(data->history, name) || !in_header(data, name))
            continue;
        if (settings->reward_program) {
            provide_for_program(data, name);
        } else {
            want_column(options, name);
        }
    }
}

/* Each column is judged once, before any thread runs on it. */
static void judge_column(dataset *data, const char *name) {
    retecs_history *const history = data->history;
    for (size_t i = 0; i < history->column_count; i++) {
        history_values *const column = &history->columns[i];
        if (column->judged || strcmp(column->name, name) != 0)
            continue;
        const char *const how = is_log(data) ? NULL : column_leak(history, column->values);
        column->judged = true;
        column->leaks = how != NULL;
        if (how) {
            warning_add_once(
                &data->notes,
                "column %.60s seems to give away its own row's verdict (%s), so scores that use it "
                "are too high; previous(%.60s) is the test's earlier value",
                name, how, name);
        }
    }
}

/* Whether a feature reads this cycle's durations, although they were to be estimated. */
static bool shows_true_durations(const dataset *data, const retecs_settings *settings,
                                 const feature_source *feature) {
    if (settings->durations != DURATIONS_ESTIMATED || feature->previous || is_log(data))
        return false;
    return strcmp(feature->column, data->chosen.column[ROLE_DURATION]) == 0;
}

static void warn_of_unfair_features(dataset *data, const retecs_settings *settings) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        const feature_source *const feature = &list->sources[i];
        if (!feature->previous)
            judge_column(data, feature->column);
        if (shows_true_durations(data, settings, feature)) {
            warning_add_once(
                &data->notes,
                "column %.60s holds this cycle's true durations, which --durations estimated "
                "is meant to hide; previous(%.60s) is the test's earlier one",
                feature->column, feature->column);
        }
    }
}

static void warn_of_settings(dataset *data, const retecs_settings *settings) {
    if (is_log(data))
        return;
    if ((settings->without & WITHOUT_CHANGES) && !data->history->changes) {
        warning_add_once(
            &data->notes,
            "no changed files were read, so --without changes drops nothing; give --changes");
    }
    if (reward_reads_napfd(settings)) {
        warning_add_once(&data->notes, "the reward reads napfd, which counts the failures that "
                                       "were left out; a real CI cannot know that");
    }
}

bool provide_columns(dataset *data, const retecs_settings *settings, retecs_error *error) {
    read_options options = options_without_columns(data);
    if (!want_missing_features(data, settings, &options, error))
        return false;
    want_missing_for_reward(data, settings, &options);
    if (options.wanted[0] && !read_again(data, &options, error))
        return false;

    warn_of_unfair_features(data, settings);
    warn_of_settings(data, settings);
    return true;
}

/* Reads one column from the file, and returns the list of `found` to which it belongs. */
static name_table *list_for_column(const dataset *data, const char *name,
                                   column_judgements *found) {
    read_options options = options_without_columns(data);
    want_column(&options, name);
    dataset *const reread = dataset_open(data->path, &options, NULL);

    name_table *list = &found->unread;
    if (reread && history_column(reread->history, name)) {
        const bool leaks = column_leak(reread->history, reread->history->columns[0].values) != NULL;
        list = leaks ? &found->leaking : &found->fair;
    }
    dataset_free(reread);
    return list;
}

bool judge_unused_columns(const dataset *data, const retecs_settings *settings,
                          column_judgements *found, retecs_error *error) {
    if (unused_column_at(data, settings, 0) && !check_rereading(data, error))
        return false;
    for (size_t i = 0; unused_column_at(data, settings, i); i++) {
        const char *const name = unused_column_at(data, settings, i);
        name_table *const list = list_for_column(data, name, found);
        if (names_add(list, name, strlen(name)) == NO_NAME)
            return FAIL_MEMORY(error);
    }
    return true;
}

void column_verdicts_free(column_judgements *found) {
    names_free(&found->leaking);
    names_free(&found->fair);
    names_free(&found->unread);
}

const char *leaking_column(const dataset *data, const retecs_settings *settings) {
    const retecs_history *const history = data->history;
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        const feature_source *const feature = &list->sources[i];
        if (feature->previous)
            continue;
        for (size_t k = 0; k < history->column_count; k++) {
            const history_values *const column = &history->columns[k];
            if (column->leaks && strcmp(column->name, feature->column) == 0)
                return column->name;
        }
    }
    return NULL;
}

static bool any_shows_true_durations(const dataset *data, const retecs_settings *settings) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        if (shows_true_durations(data, settings, &list->sources[i]))
            return true;
    }
    return false;
}

bool describe_doubt(const dataset *data, const retecs_settings *settings, char *text, size_t size) {
    const char *const leaking = leaking_column(data, settings);
    text[0] = '\0';
    if (leaking) {
        text_append(text, size,
                    "%.60s seems to give away its row's verdict, so these scores are too high",
                    leaking);
    } else if (any_shows_true_durations(data, settings)) {
        text_append(text, size, "A feature holds the true durations, which were to be estimated");
    } else if (reward_reads_napfd(settings)) {
        text_append(text, size, "The reward reads napfd, which a real CI cannot know");
    }
    return text[0] != '\0';
}
