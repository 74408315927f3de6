#include "io/csv/feature_columns.h"

#include <math.h>
#include <retecs/io.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/formula/reward.h"
#include "engine/history.h"
#include "engine/settings/feature_list.h"
#include "io/csv/extra_columns.h"
#include "io/csv/history_csv.h"
#include "io/store/bundled.h"

/* ---- Whether a column gives away the verdict of its own row, as some in research data do.
 * A fair column may foretell failures well, but not without fail. Only onsets count as evidence: a
 * test that failed last time is expected to fail again, and a column may fairly know that. */

#define NO_EARLIER UINT32_MAX

static const double LUCK = 1e-7; /* what chance could do more often than this is no sign */
enum { LEAST_ONSETS = 3 };

typedef struct {
    const retecs_history *history;
    const double *values;
    uint32_t *earlier; /* for each row: the same test's last before it */
} leak_check;

static bool failed_before(const leak_check *self, size_t row) {
    return self->earlier[row] != NO_EARLIER && self->history->failed[self->earlier[row]];
}

/* The value, or its change since the test's last row, which shows a running total. */
static double measure(const leak_check *self, size_t row, bool change, double sign) {
    if (!change)
        return sign * self->values[row];
    return self->earlier[row] == NO_EARLIER
               ? 0
               : sign * (self->values[row] - self->values[self->earlier[row]]);
}

static bool only_failures_beyond_a_value(const leak_check *self, bool change, double sign) {
    const retecs_history *const history = self->history;
    double highest_pass = -INFINITY;
    double chances = 0;
    double onsets = 0;
    double foretold = 0;
    for (size_t row = 0; row < history->rows; row++) {
        if (!history->failed[row])
            highest_pass = MAX(highest_pass, measure(self, row, change, sign));
    }
    for (size_t row = 0; row < history->rows; row++) {
        if (failed_before(self, row))
            continue;
        chances++;
        onsets += history->failed[row];
        foretold += measure(self, row, change, sign) > highest_pass;
    }
    return foretold >= LEAST_ONSETS && pow(onsets / chances, foretold) < LUCK;
}

/* A flag that comes and goes while tests pass, yet is up for every failure. */
static bool flag_is_up_for_every_failure(const leak_check *self) {
    const retecs_history *const history = self->history;
    double up = NAN;
    double down = NAN;
    double stays = 0;
    double drops = 0;
    double held = 0;
    for (size_t row = 0; row < history->rows && isnan(up); row++) {
        if (history->failed[row])
            up = self->values[row];
    }
    for (size_t row = 0; row < history->rows; row++) {
        const bool is_up = self->values[row] == up;
        if (!is_up && isnan(down))
            down = self->values[row];
        if (!is_up && (history->failed[row] || self->values[row] != down))
            return false;
        if (self->earlier[row] == NO_EARLIER || self->values[self->earlier[row]] != up)
            continue;
        *(history->failed[row] ? &held : is_up ? &stays : &drops) += 1;
    }
    /* "Failed last time" drops only after a failure, so it takes drops between passes. */
    for (size_t row = 0; row < history->rows; row++)
        drops -= self->values[row] != up && failed_before(self, row);
    return drops > 0 && pow(stays / (stays + drops), held) < LUCK;
}

static const char *judge(const leak_check *self) {
    if (only_failures_beyond_a_value(self, false, 1) ||
        only_failures_beyond_a_value(self, false, -1))
        return "beyond some value, every row failed";
    if (only_failures_beyond_a_value(self, true, 1) || only_failures_beyond_a_value(self, true, -1))
        return "whenever it jumps, that row failed";
    return flag_is_up_for_every_failure(self)
               ? "it comes and goes, but has one value at every failure"
               : NULL;
}

/* Says how, in words that follow the column's name; NULL if there is no sign of it, or no memory to
 * look. */
static const char *column_leak(const retecs_history *history, const double *values) {
    uint32_t *const earlier = allocate(history->rows + history->tests, sizeof *earlier, NULL);
    if (!earlier)
        return NULL;
    uint32_t *const latest = memset(earlier + history->rows, 0xFF, history->tests * sizeof *latest);
    for (uint32_t row = 0; row < history->rows; row++) {
        earlier[row] = latest[history->test[row]];
        latest[history->test[row]] = row;
    }
    const char *const how = judge(&(leak_check){history, values, earlier});
    free(earlier);
    return how;
}

/* ---- Giving a dataset the columns that settings read, and warning of those that leak. */

static void want(read_options *options, const char *name) {
    if (!has_line(options->wanted, name))
        text_append(options->wanted, sizeof options->wanted, "%s\n", name);
}

void want_columns(read_options *options, const retecs_settings *settings) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++)
        want(options, list->sources[i].column);
    const column_list *const rewarded = settings->reward_program ? NULL : settings->reward_columns;
    for (size_t i = 0; rewarded && i < rewarded->count; i++)
        want(options, rewarded->names[i]);
}

bool settings_use_data(retecs_settings *settings, const dataset *data, retecs_error *error) {
    char *const columns = further_columns(data);
    const bool ok = columns ? settings_use_columns(settings, columns, error) : FAIL_MEMORY(error);
    free(columns);
    return ok;
}

bool settings_follow_changes(retecs_settings *settings, const dataset *data, retecs_error *error) {
    return !data->history->changes || data->history->ran ||
           settings_use_changes(settings, true, error);
}

static bool in_header(const dataset *data, const char *name) {
    for (size_t place = 0; place < data->header_count; place++) {
        if (strcmp(data->header[place], name) == 0)
            return true;
    }
    return false;
}

static bool check_column(const dataset *data, const char *name, retecs_error *error) {
    if (strcmp(name, data->chosen.column[ROLE_VERDICT]) == 0 ||
        strcmp(name, data->chosen.column[ROLE_ERRORS]) == 0) {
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
    const char *nearest = name_nearest(name, formula_variable_at);
    for (size_t i = 0; i < STATE_VARIABLES + data->header_count; i++) {
        const char *const other =
            i < STATE_VARIABLES ? state_variables[i] : data->header[i - STATE_VARIABLES];
        if (name_distance(name, other) <= name_distance(name, nearest))
            nearest = other;
    }
    return FAIL_USAGE(error, "unknown name '%s': it is no variable, and no column of %s%s", name,
                      data->name, name_suggestion(name, nearest).text);
}

static bool same_rows(const retecs_history *a, const retecs_history *b) {
    return a->rows == b->rows && memcmp(a->test, b->test, a->rows * sizeof *a->test) == 0 &&
           memcmp(a->failed, b->failed, a->rows) == 0;
}

static bool check_rereading(const dataset *data, retecs_error *error) {
    return can_be_read_again(data->path) ||
           FAIL_USAGE(
               error,
               "%s cannot be read again for further columns; name them with --feature at the start",
               data->name);
}

static bool read_again(dataset *data, const read_options *options, retecs_error *error) {
    if (!check_rereading(data, error))
        return false;
    dataset *const again = dataset_open(data->path, options, error);
    bool ok =
        again && (same_rows(again->history, data->history) ||
                  FAIL(error, "%s has changed since it was opened; open it again", data->name));
    for (size_t i = 0; ok && i < again->history->column_count; i++) {
        history_values *const column = &again->history->columns[i];
        if (history_column(data->history, column->name))
            continue;
        ok = history_add_column(data->history, column->name, column->values, error);
        column->values = NULL;
    }
    if (ok)
        notes_merge(&data->notes, &again->notes);
    dataset_free(again);
    return ok;
}

/* Each column is judged once, before any thread runs on it. */
static void judge_column(dataset *data, const char *name) {
    retecs_history *const history = data->history;
    for (history_values *column = history->columns;
         column < history->columns + history->column_count; column++) {
        if (column->judged || strcmp(column->name, name) != 0)
            continue;
        const char *const how = history->ran ? NULL : column_leak(history, column->values);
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

static bool shows_true_durations(const dataset *data, const retecs_settings *settings,
                                 const feature_source *read) {
    return settings->durations == DURATIONS_ESTIMATED && !read->previous && !data->history->ran &&
           strcmp(read->column, data->chosen.column[ROLE_DURATION]) == 0;
}

static void warn_of_true_durations(dataset *data) {
    warning_add_once(&data->notes,
                     "column %.60s holds this cycle's true durations, which --durations estimated "
                     "is meant to hide; previous(%.60s) is the test's earlier one",
                     data->chosen.column[ROLE_DURATION], data->chosen.column[ROLE_DURATION]);
}

/* A program may mention a column of text and mean something else, so it gets those that can be
 * read. */
static void provide_for_program(dataset *data, const char *name) {
    if (names_find(&data->unreadable, name, strlen(name)) != NO_NAME)
        return;
    read_options options = data->options;
    options.wanted[0] = '\0';
    want(&options, name);
    if (!read_again(data, &options, NULL))
        names_add(&data->unreadable, name, strlen(name));
}

bool provide_columns(dataset *data, const retecs_settings *settings, retecs_error *error) {
    const feature_list *const list = settings_features(settings);
    read_options options = data->options;
    options.wanted[0] = '\0';
    for (size_t i = 0; i < list->source_count; i++) {
        const char *const name = list->sources[i].column;
        if (history_column(data->history, name))
            continue;
        if (!check_column(data, name, error))
            return false;
        if (in_header(data, name))
            want(&options, name);
    }
    for (size_t i = 0; settings->reward_columns && i < settings->reward_columns->count; i++) {
        const char *const name = settings->reward_columns->names[i];
        if (history_column(data->history, name) || !in_header(data, name))
            continue;
        if (settings->reward_program) {
            provide_for_program(data, name);
        } else {
            want(&options, name);
        }
    }
    if (options.wanted[0] && !read_again(data, &options, error))
        return false;
    for (size_t i = 0; i < list->source_count; i++) {
        if (!list->sources[i].previous)
            judge_column(data, list->sources[i].column);
        if (shows_true_durations(data, settings, &list->sources[i]))
            warn_of_true_durations(data);
    }
    if (settings->without & WITHOUT_CHANGES && !data->history->changes && !data->history->ran) {
        warning_add_once(
            &data->notes,
            "no changed files were read, so --without changes drops nothing; give --changes");
    }
    if (reward_reads_napfd(settings) && !data->history->ran) {
        warning_add_once(&data->notes, "the reward reads napfd, which counts the failures that "
                                       "were left out; a real CI cannot know that");
    }
    return true;
}

static const read_flag *read_flag_find(const char *name) {
    for (size_t i = 0; i < read_flag_count; i++) {
        if (strcmp(read_flags[i].name, name) == 0)
            return &read_flags[i];
    }
    return NULL;
}

retecs_history *retecs_history_open(const char *path, const char *const *flags,
                                    retecs_settings *settings, retecs_error *error) {
    read_options options = {0};
    for (const char *const *flag = flags; *flag; flag += 2) {
        const read_flag *const reading = read_flag_find(*flag);
        if (reading && !read_flag_set(reading, &options, flag[1], error))
            return NULL;
        if (strcmp(*flag, "column") == 0 && !read_options_set_column(&options, flag[1], error))
            return NULL;
    }
    dataset *const data = dataset_open(path, &options, error);
    bool ok = data && settings_use_data(settings, data, error);
    for (const char *const *flag = flags; ok && *flag; flag += 2) {
        if (!read_flag_find(*flag) && strcmp(*flag, "column") != 0)
            ok = retecs_settings_set(settings, *flag, flag[1], error);
    }
    retecs_history *const history = ok && settings_follow_changes(settings, data, error) &&
                                            provide_columns(data, settings, error)
                                        ? data->history
                                        : NULL;
    if (history)
        data->history = NULL;
    dataset_free(data);
    return history;
}

bool judge_unused_columns(const dataset *data, const retecs_settings *settings,
                          column_verdicts *found, retecs_error *error) {
    if (unused_column_at(data, settings, 0) && !check_rereading(data, error))
        return false;
    const char *name;
    for (size_t i = 0; (name = unused_column_at(data, settings, i)); i++) {
        read_options options = data->options;
        options.wanted[0] = '\0';
        want(&options, name);
        dataset *const again = dataset_open(data->path, &options, NULL);
        const bool numeric = again && history_column(again->history, name);
        const bool leaks =
            numeric && column_leak(again->history, again->history->columns[0].values);
        name_table *const list = !numeric ? &found->unread : leaks ? &found->leaking : &found->fair;
        dataset_free(again);
        if (names_add(list, name, strlen(name)) == NO_NAME)
            return FAIL_MEMORY(error);
    }
    return true;
}

void column_verdicts_free(column_verdicts *found) {
    names_free(&found->leaking);
    names_free(&found->fair);
    names_free(&found->unread);
}

const char *leaking_column(const dataset *data, const retecs_settings *settings) {
    const retecs_history *const history = data->history;
    const feature_list *const list = settings_features(settings);
    const char *found = NULL;
    for (size_t i = 0; i < list->source_count; i++) {
        for (size_t k = 0; !found && !list->sources[i].previous && k < history->column_count; k++) {
            if (history->columns[k].leaks &&
                strcmp(history->columns[k].name, list->sources[i].column) == 0)
                found = history->columns[k].name;
        }
    }
    return found;
}

bool describe_doubt(const dataset *data, const retecs_settings *settings, char *text, size_t size) {
    const feature_list *const list = settings_features(settings);
    const char *const leaking = leaking_column(data, settings);
    bool true_durations = false;
    for (size_t i = 0; i < list->source_count; i++)
        true_durations |= shows_true_durations(data, settings, &list->sources[i]);
    text[0] = '\0';
    if (leaking) {
        text_append(text, size,
                    "%.60s seems to give away its row's verdict, so these scores are too high",
                    leaking);
    } else if (true_durations) {
        text_append(text, size, "A feature holds the true durations, which were to be estimated");
    } else if (reward_reads_napfd(settings)) {
        text_append(text, size, "The reward reads napfd, which a real CI cannot know");
    }
    return text[0] != '\0';
}
