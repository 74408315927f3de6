#include "io/csv/read_options.h"

#include <stdio.h>
#include <string.h>

#include "io/csv/table.h"

static const char *const roles[] = {"cycle",  "test",     "verdict",     "duration",
                                    "errors", "last_run", "last_results"};
/* These are in the order of SEPARATOR_MARKS. */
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

#define MEMBER(name) .offset = offsetof(read_options, name), .size = sizeof((read_options *)0)->name

const read_flag read_flags[] = {
    {.name = "separator",
     MEMBER(separator),
     .choices = separator_at,
     .help = "what parts the fields"},
    {.name = "encoding", MEMBER(encoding), .help = "the text's encoding, by its iconv name"},
    {.name = "decimal",
     MEMBER(decimal),
     .choices = decimal_at,
     .help = "the decimal mark in durations"},
    {.name = "date-order",
     MEMBER(date_order),
     .choices = date_order_at,
     .help = "how to read 01/02/2024"},
    {.name = "cycles-as",
     MEMBER(cycles_as),
     .choices = cycle_kind_at,
     .help = "how cycles are ordered; labels keep the file's order"},
    {.name = "one-means",
     MEMBER(one_means),
     .choices = sense_at,
     .help = "what 1 and true mean as a verdict"},
    {.name = "duration-unit",
     MEMBER(duration_unit),
     .choices = unit_at,
     .help = "the unit of durations that are plain numbers"},
    {.name = "verdict",
     MEMBER(verdicts),
     .help = "WORD=passed, WORD=failed or WORD=skipped: what a word means; may be repeated"},
    {.name = "changes",
     MEMBER(changes),
     .help = "a CSV file of the changed files, with the columns cycle and path; {} is DATA without "
             ".csv.gz"},
};
const size_t read_flag_count = COUNT_OF(read_flags);

bool meaning_next(const char **text, word_meaning *found) {
    static const char *const meanings[] = {"passed", "failed", "skipped"};
    const char *const equals = strchr(*text, '=');
    if (!equals)
        return false;

    const char *const meaning = equals + 1;
    const size_t length = strcspn(meaning, ",");
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        if (length != strlen(meanings[i]) || strncmp(meaning, meanings[i], length) != 0)
            continue;
        *found = (word_meaning){.word = *text, .length = (size_t)(equals - *text), .meaning = i};
        *text = meaning + length;
        if (**text == ',')
            (*text)++;
        return true;
    }
    return false;
}

static bool add_meanings(read_options *options, const char *value, retecs_error *error) {
    const char *rest = value;
    word_meaning entry;
    while (meaning_next(&rest, &entry))
        continue;
    if (rest[0] || !value[0]) {
        return FAIL_USAGE(
            error, "--verdict takes WORD=passed, WORD=failed or WORD=skipped, not '%.80s'", rest);
    }

    /* Two bytes are kept for the comma and the NUL. */
    const size_t most_bytes = sizeof options->verdicts - 2;
    if (strlen(options->verdicts) + strlen(value) > most_bytes)
        return FAIL_USAGE(error, "--verdict takes at most %zu bytes in all", most_bytes);
    const char *const comma = options->verdicts[0] ? "," : "";
    text_append(options->verdicts, sizeof options->verdicts, "%s%s", comma, value);
    return true;
}

/* Turns a separator such as ";" into its name. Any other text is returned as it is. */
static const char *separator_by_name(const char *text) {
    if (strlen(text) != 1 || !strchr(SEPARATOR_MARKS, text[0]))
        return text;
    return separators[strcspn(SEPARATOR_MARKS, text)];
}

bool read_flag_set(const read_flag *flag, read_options *options, const char *value,
                   retecs_error *error) {
    if (flag->offset == offsetof(read_options, verdicts))
        return add_meanings(options, value, error);
    if (flag->offset == offsetof(read_options, separator))
        value = separator_by_name(value);

    size_t index;
    if (flag->choices && !name_find(flag->name, value, flag->choices, &index, error))
        return false;
    snprintf((char *)options + flag->offset, flag->size, "%s", value);
    return true;
}

char separator_of(const read_options *options) {
    size_t index;
    if (!name_find("", options->separator, separator_at, &index, NULL))
        return '\0';
    return SEPARATOR_MARKS[index];
}

void read_options_set_separator(read_options *options, char mark) {
    const char text[] = {mark, '\0'};
    snprintf(options->separator, sizeof options->separator, "%s", separator_by_name(text));
}

bool read_options_set_column(read_options *options, const char *assignment, retecs_error *error) {
    const char *const equals = strchr(assignment, '=');
    if (!equals || !equals[1]) {
        return FAIL_USAGE(error, "--column takes ROLE=NAME, such as verdict=Outcome, not '%.80s'",
                          assignment);
    }
    char role[40];
    snprintf(role, sizeof role, "%.*s", (int)(equals - assignment), assignment);
    const char *const name = equals + 1;

    if (strcmp(role, "changes") == 0) {
        const char *const column = strcmp(name, "none") == 0 ? "" : name;
        snprintf(options->changes_column, sizeof options->changes_column, "%s", column);
        return true;
    }
    size_t index;
    if (!name_find("column role", role, role_name_at, &index, error))
        return false;
    snprintf(options->column[index], sizeof options->column[index], "%s", name);
    return true;
}
