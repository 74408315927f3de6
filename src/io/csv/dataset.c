#include "io/csv/dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "io/csv/table.h"
#include "io/store/bundled.h"

/* ---- How to read a file: its columns' roles, and the user's answers to what it leaves open. */

static const char *const roles[] = {"cycle",  "test",     "verdict",     "duration",
                                    "errors", "last_run", "last_results"};
static const char *const separators[] = {"comma", "semicolon", "tab", "bar"};
static const char *const decimals[] = {"point", "comma"};
static const char *const date_orders[] = {"day-first", "month-first"};
static const char *const cycle_kinds[] = {"numbers", "dates", "labels", "natural"};
static const char *const senses[] = {"failed", "passed"};
static const char *const units[] = {"s", "ms", "us", "ns", "min", "h"};

DEFINE_NAME_LIST(role_name_at, roles, )
static DEFINE_NAME_LIST(separator_at, separators, )
static DEFINE_NAME_LIST(decimal_at, decimals, )
static DEFINE_NAME_LIST(date_order_at, date_orders, )
static DEFINE_NAME_LIST(cycle_kind_at, cycle_kinds, )
static DEFINE_NAME_LIST(sense_at, senses, )
static DEFINE_NAME_LIST(unit_at, units, )

#define MEMBER(name) offsetof(read_options, name), sizeof((read_options *)0)->name

const read_flag read_flags[] = {
    {"separator", MEMBER(separator), separator_at, "what parts the fields"},
    {"encoding", MEMBER(encoding), NULL, "the text's encoding, by its iconv name"},
    {"decimal", MEMBER(decimal), decimal_at, "the decimal mark in durations"},
    {"date-order", MEMBER(date_order), date_order_at, "how to read 01/02/2024"},
    {"cycles-as", MEMBER(cycles_as), cycle_kind_at,
     "how cycles are ordered; labels keep the file's order"},
    {"one-means", MEMBER(one_means), sense_at, "what 1 and true mean as a verdict"},
    {"duration-unit", MEMBER(duration_unit), unit_at,
     "the unit of durations that are plain numbers"},
    {"verdict", MEMBER(verdicts), NULL,
     "WORD=passed, WORD=failed or WORD=skipped: what a word means; may be repeated"},
    {"changes", MEMBER(changes), NULL,
     "a CSV file of the changed files, with the columns cycle and path; {} is DATA without "
     ".csv.gz"},
};
const size_t read_flag_count = COUNT_OF(read_flags);

bool meaning_next(const char **text, word_meaning *found) {
    static const char *const meanings[] = {"passed", "failed", "skipped"};
    const char *const equals = strchr(*text, '=');
    const size_t length = equals ? strcspn(equals + 1, ",") : 0;
    for (size_t i = 0; equals && i < COUNT_OF(meanings); i++) {
        if (length != strlen(meanings[i]) || strncmp(equals + 1, meanings[i], length) != 0)
            continue;
        *found = (word_meaning){*text, (size_t)(equals - *text), i};
        *text = equals + 1 + length + (equals[1 + length] == ',');
        return true;
    }
    return false;
}

static bool add_meanings(read_options *options, const char *value, retecs_error *error) {
    const char *rest = value;
    for (word_meaning each; meaning_next(&rest, &each);)
        continue;
    if (rest[0] || !value[0]) {
        return FAIL_USAGE(
            error, "--verdict takes WORD=passed, WORD=failed or WORD=skipped, not '%.80s'", rest);
    }
    if (strlen(options->verdicts) + strlen(value) + 2 > sizeof options->verdicts) {
        return FAIL_USAGE(error, "--verdict takes at most %zu bytes in all",
                          sizeof options->verdicts - 2);
    }
    text_append(options->verdicts, sizeof options->verdicts, "%s%s",
                options->verdicts[0] ? "," : "", value);
    return true;
}

bool read_flag_set(const read_flag *flag, read_options *options, const char *value,
                   retecs_error *error) {
    if (flag->offset == offsetof(read_options, verdicts))
        return add_meanings(options, value, error);
    size_t index;
    const char *const mark = flag->choices == separator_at && strlen(value) == 1
                                 ? strchr(SEPARATOR_MARKS, *value)
                                 : NULL;
    if (mark)
        value = separators[strcspn(SEPARATOR_MARKS, value)];
    if (flag->choices && !name_find(flag->name, value, flag->choices, &index, error))
        return false;
    snprintf((char *)options + flag->offset, flag->size, "%s", value);
    return true;
}

char separator_of(const read_options *options) {
    size_t index;
    return (char)(name_find("", options->separator, separator_at, &index, NULL)
                      ? SEPARATOR_MARKS[index]
                      : '\0');
}

void separator_name(read_options *options, char mark) {
    const char text[2] = {mark};
    if (!read_flag_set(&read_flags[0], options, text, NULL))
        memcpy(options->separator, text, sizeof text);
}

bool read_options_set_column(read_options *options, const char *assignment, retecs_error *error) {
    const char *equals = strchr(assignment, '=');
    if (!equals || !equals[1]) {
        return FAIL_USAGE(error, "--column takes ROLE=NAME, such as verdict=Outcome, not '%.80s'",
                          assignment);
    }
    char role[40];
    snprintf(role, sizeof role, "%.*s", (int)(equals - assignment), assignment);
    size_t index;
    if (strcmp(role, "changes") == 0) {
        snprintf(options->changes_column, sizeof options->changes_column, "%s",
                 strcmp(equals + 1, "none") == 0 ? "" : equals + 1);
        return true;
    }
    if (!name_find("column role", role, role_name_at, &index, error))
        return false;
    snprintf(options->column[index], sizeof options->column[index], "%s", equals + 1);
    return true;
}

/* ---- A history, and how its file was understood. */

dataset *dataset_new(const char *path, const read_options *options, retecs_error *error) {
    dataset *data = allocate(1, sizeof *data, error);
    if (!data)
        return NULL;
    data->options = data->chosen = *options;
    const char *const slash = strrchr(path, '/');
    snprintf(data->path, sizeof data->path, "%s", path);
    snprintf(data->name, sizeof data->name, "%s",
             slash && slash[1] ? slash + 1 : source_name(path));
    data->history = retecs_history_new(error);
    if (data->history)
        return data;
    free(data);
    return NULL;
}

void dataset_free(dataset *data) {
    if (!data)
        return;
    retecs_history_free(data->history);
    for (size_t i = 0; i < data->header_count; i++)
        free(data->header[i]);
    free(data->header);
    names_free(&data->unreadable);
    names_free(&data->classes);
    free(data->class_of);
    free(data);
}

bool is_sample(const char *path) {
    return strncmp(path, SAMPLE_PREFIX, strlen(SAMPLE_PREFIX)) == 0;
}

bool can_be_read_again(const char *path) {
    return is_sample(path) || is_ordinary_file(path);
}
