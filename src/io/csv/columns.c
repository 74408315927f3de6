#include "io/csv/columns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* A column's tier says how well its name suits a role, and the lowest tier wins. The tiers of
 * `aliases` count from 1. */
enum { EXACT_TIER = 0, FOLDED_TIER = 1, NO_TIER = 99 };

/* What a column adds to a header's score. */
enum { REQUIRED_SCORE = 4, OPTIONAL_SCORE = 1 };

enum { LONGEST_NAME = 128, MOST_COLUMNS_LISTED = 12 };

#define FAILED_NAMES                                                                               \
    "failed failures failure fail fails isfailed isfailure hasfailed testfailed currentfailures"
#define PASSED_NAMES                                                                               \
    "passed pass passes success successful succeeded ok ispassed issuccess testpassed"

/* Each role's folded names, with a string for each tier. Two columns in the winning tier are
 * ambiguous. */
static const char *const aliases[ROLE_COUNT][8] = {
    [ROLE_CYCLE] = {"buildid travisjobid", "cycle cycleid cicycle cyclenumber cycleno",
                    "build buildnumber buildno",
                    "job jobid run runid runnumber pipeline pipelineid",
                    "commit commitid commitsha commithash sha revision",
                    "date builddate rundate day", "timestamp datetime"},
    [ROLE_TEST] = {"test testname testcase testcasename", "name",
                   "testmethod testmethodname methodname", "testclassname", "testid testcaseid",
                   "method", "testclass classname"},
    [ROLE_VERDICT] = {"verdict", "currentfailures",
                      "result outcome status testresult testoutcome teststatus", FAILED_NAMES,
                      PASSED_NAMES},
    [ROLE_DURATION] = {"duration",
                       "testduration elapsed elapsedtime runtime executiontime exectime",
                       "time testtime", "seconds secs"},
    [ROLE_ERRORS] = {"errors"},
    [ROLE_LAST_RUN] = {"lastrun"},
    [ROLE_LAST_RESULTS] = {"lastresults"},
    [ROLE_RANK] = {"rank"},
};

/* How a duration's name may end, as in "Duration (ms)", and the unit that this stands for. */
static const struct {
    const char *endings, *unit;
} unit_endings[] = {
    {"s sec secs seconds inseconds", "s"}, {"ms msec millis milliseconds inms", "ms"},
    {"us micros microseconds", "us"},      {"ns nanos nanoseconds", "ns"},
    {"min mins minutes", "min"},           {"h hours", "h"}};

/* A name in lower case, without spaces or punctuation. Characters beyond ASCII are kept. */
typedef struct {
    char text[LONGEST_NAME];
} folded_name;

static folded_name fold(const char *name) {
    folded_name result = {""};
    size_t used = 0;
    while (*name && used + 1 < LONGEST_NAME) {
        if (strncmp(name, NO_BREAK_SPACE, NO_BREAK_SPACE_BYTES) == 0) {
            name += NO_BREAK_SPACE_BYTES;
            continue;
        }
        const unsigned char c = (unsigned char)*name++;
        if (c >= 0x80) {
            result.text[used++] = (char)c;
        } else if (isalnum(c)) {
            result.text[used++] = (char)tolower(c);
        }
    }
    return result;
}

/* Whether a list of words, separated by spaces, has this one. */
static bool is_listed(const char *list, const char *word, size_t length) {
    while (*list) {
        const size_t size = strcspn(list, " ");
        if (size == length && memcmp(list, word, size) == 0)
            return true;
        list += size;
        list += strspn(list, " ");
    }
    return false;
}

/* Whether a list of folded names has this name, once it is folded too. */
static bool is_one_of(const char *list, const char *name) {
    const folded_name word = fold(name);
    return is_listed(list, word.text, strlen(word.text));
}

static size_t alias_tier(column_role role, const char *word, size_t length) {
    for (size_t i = 0; aliases[role][i]; i++) {
        if (is_listed(aliases[role][i], word, length))
            return i + 1;
    }
    return NO_TIER;
}

/* NULL if the ending is no unit. */
static const char *unit_of_ending(const char *ending) {
    for (size_t i = 0; i < COUNT_OF(unit_endings); i++) {
        if (is_listed(unit_endings[i].endings, ending, strlen(ending)))
            return unit_endings[i].unit;
    }
    return NULL;
}

typedef struct {
    size_t tier;
    const char *unit; /* empty if the name states none */
} duration_name;

/* Reads a folded name as that of a duration: an alias, which a unit may follow. */
static duration_name read_duration_name(const char *word) {
    const size_t length = strlen(word);
    const size_t whole_tier = alias_tier(ROLE_DURATION, word, length);
    if (whole_tier != NO_TIER) {
        const char *const unit = is_listed("seconds secs", word, length) ? "s" : "";
        return (duration_name){whole_tier, unit};
    }

    for (size_t stem = length; stem > 0; stem--) {
        const size_t tier = alias_tier(ROLE_DURATION, word, stem);
        if (tier == NO_TIER)
            continue;
        const char *const unit = unit_of_ending(word + stem);
        if (unit)
            return (duration_name){tier, unit};
    }
    return (duration_name){NO_TIER, ""};
}

/* How well a column's name matches the one that the user gave with --column. */
static size_t given_tier(const char *given, const char *name) {
    if (strcmp(name, given) == 0)
        return EXACT_TIER;
    const folded_name word = fold(name);
    if (word.text[0] && strcmp(word.text, fold(given).text) == 0)
        return FOLDED_TIER;
    return NO_TIER;
}

/* Whether the user has given a role to the column of this folded name. */
static bool is_given_a_role(const read_options *options, const char *word) {
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        const char *const given = options->column[role];
        if (given[0] && strcmp(word, fold(given).text) == 0)
            return true;
    }
    return false;
}

static size_t tier_of(const read_options *options, column_role role, const char *name) {
    if (options->column[role][0])
        return given_tier(options->column[role], name);

    const folded_name word = fold(name);
    if (is_given_a_role(options, word.text))
        return NO_TIER;
    if (role == ROLE_DURATION)
        return read_duration_name(word.text).tier;
    return alias_tier(role, word.text, strlen(word.text));
}

static bool is_required(const read_options *options, column_role role) {
    switch (role) {
    case ROLE_CYCLE:
        return !holds_one_cycle(options);
    case ROLE_TEST:
        return true;
    case ROLE_VERDICT:
        return options->content != HOLDS_TESTS;
    default:
        return false;
    }
}

/* The two columns that suit a role best. Either may be NO_COLUMN. */
typedef struct {
    size_t best, runner_up;
    bool tied;
} candidates;

static candidates find_candidates(const read_options *options, column_role role,
                                  const table_row *row) {
    candidates found = {.best = NO_COLUMN, .runner_up = NO_COLUMN};
    size_t best_tier = NO_TIER;
    size_t runner_up_tier = NO_TIER;
    for (size_t column = 0; column < row->filled; column++) {
        const size_t tier = tier_of(options, role, row->cells[column].text);
        if (tier < best_tier) {
            found.runner_up = found.best;
            runner_up_tier = best_tier;
            found.best = column;
            best_tier = tier;
            found.tied = false;
        } else if (tier < runner_up_tier) {
            found.runner_up = column;
            runner_up_tier = tier;
            found.tied = tier == best_tier;
        }
    }
    return found;
}

size_t columns_score(const read_options *options, const table_row *row) {
    size_t score = 0;
    for (column_role role = 0; role <= ROLE_DURATION; role++) {
        if (find_candidates(options, role, row).best != NO_COLUMN)
            score += is_required(options, role) ? REQUIRED_SCORE : OPTIONAL_SCORE;
    }
    return score;
}

size_t columns_good_score(const read_options *options) {
    size_t score = 0;
    for (column_role role = 0; role <= ROLE_DURATION; role++) {
        if (is_required(options, role))
            score += REQUIRED_SCORE;
    }
    return score;
}

static bool has_role(const column_map *map, size_t column) {
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (map->index[role] == column)
            return true;
    }
    return false;
}

size_t columns_find_spare(const table_row *header, const column_map *map, const char *names) {
    for (size_t column = 0; column < header->filled; column++) {
        if (is_one_of(names, header->cells[column].text) && !has_role(map, column))
            return column;
    }
    return NO_COLUMN;
}

static bool fail_missing(const dataset *data, column_role role, const table_row *header,
                         retecs_error *error) {
    if (header->cells[0].text[0] == '<') {
        return FAIL(error,
                    "this looks like XML; `retecs import` turns JUnit reports into a history");
    }

    char names[400] = "";
    for (size_t i = 0; i < MIN(header->filled, MOST_COLUMNS_LISTED); i++)
        text_append(names, sizeof names, "%s%.28s", i ? ", " : "", header->cells[i].text);
    if (header->filled > MOST_COLUMNS_LISTED)
        text_append(names, sizeof names, ", ...");

    if (data->options.column[role][0]) {
        return FAIL(error, "line %zu: there is no column '%s'; the columns are: %s", header->line,
                    data->options.column[role], names);
    }
    return FAIL(
        error,
        "line %zu: no %s column among: %s; name it in a header row, or with --column %s=NAME",
        header->line, role_name_at(role), names, role_name_at(role));
}

/* Whether to look for a role's column. The columns of the earlier roles must have been chosen. */
static bool is_wanted(const dataset *data, column_role role) {
    const read_options *const options = &data->options;
    if (is_required(options, role))
        return true;
    if (strcmp(options->column[role], "none") == 0)
        return false;

    switch (role) {
    case ROLE_DURATION:
        return true;
    case ROLE_ERRORS:
        return options->column[role][0] ||
               is_one_of("failures failed", data->chosen.column[ROLE_VERDICT]);
    case ROLE_LAST_RUN:
    case ROLE_LAST_RESULTS:
        return options->content == HOLDS_HISTORY;
    case ROLE_RANK:
        return options->content == HOLDS_LOG;
    default:
        return false;
    }
}

/* Where a second column could have the role, a tie is an error. Otherwise the choice gets a note,
 * unless the winner's name leaves no doubt. */
static bool check_runner_up(dataset *data, column_role role, const table_row *header,
                            candidates found, retecs_error *error) {
    if (found.runner_up == NO_COLUMN)
        return true;

    const char *const role_name = role == ROLE_RANK ? "rank" : role_name_at(role);
    const char *const best = header->cells[found.best].text;
    const char *const runner_up = header->cells[found.runner_up].text;
    if (found.tied) {
        return FAIL(error,
                    "line %zu: columns %zu (%.60s) and %zu (%.60s) could both be the %s; "
                    "choose with --column %s=NAME",
                    header->line, found.best + 1, best, found.runner_up + 1, runner_up, role_name,
                    role_name);
    }
    if (!is_one_of("buildid travisjobid cycle verdict duration", best)) {
        note_add(&data->notes,
                 "the %s is taken from '%.60s', not '%.60s'; --column %s=NAME changes that",
                 role_name, best, runner_up, role_name);
    }
    return true;
}

static bool choose_column(dataset *data, column_role role, const table_row *header, column_map *map,
                          retecs_error *error) {
    map->index[role] = NO_COLUMN;
    data->chosen.column[role][0] = '\0';
    if (!is_wanted(data, role))
        return true;

    const candidates found = find_candidates(&data->options, role, header);
    if (found.best == NO_COLUMN) {
        const bool was_named = role != ROLE_RANK && data->options.column[role][0];
        if (was_named || is_required(&data->options, role))
            return fail_missing(data, role, header, error);
        return true;
    }
    if (!check_runner_up(data, role, header, found, error))
        return false;

    map->index[role] = found.best;
    snprintf(data->chosen.column[role], sizeof data->chosen.column[role], "%s",
             header->cells[found.best].text);
    return true;
}

static const char *layout_of(const read_options *chosen) {
    const char *const cycle = chosen->column[ROLE_CYCLE];
    const char *const verdict = chosen->column[ROLE_VERDICT];
    if (chosen->column[ROLE_LAST_RESULTS][0])
        return is_one_of("buildid", cycle) ? "COLEMAN" : "RETECS";
    if (is_one_of("travisjobid", cycle))
        return "RTPTorrent";
    if (is_one_of("build", cycle) && is_one_of("verdict", verdict))
        return "TCP-CI";
    if (is_one_of("currentfailures", verdict))
        return "cycle_id";
    return "plain";
}

static verdict_sense sense_of(const read_options *chosen) {
    if (chosen->one_means[0])
        return strcmp(chosen->one_means, "passed") == 0 ? ONE_IS_PASSED : ONE_IS_FAILED;

    const char *const verdict = chosen->column[ROLE_VERDICT];
    if (is_one_of(PASSED_NAMES, verdict))
        return ONE_IS_PASSED;
    if (is_one_of(FAILED_NAMES, verdict) || chosen->column[ROLE_LAST_RESULTS][0])
        return ONE_IS_FAILED;
    return ONE_IS_PROBABLY_FAILED;
}

/* Records what the columns' names tell: the layout, what 1 means, and the unit of durations. */
static void settle_conventions(dataset *data, column_map *map) {
    read_options *const chosen = &data->chosen;
    data->layout = layout_of(chosen);

    map->sense = sense_of(chosen);
    const char *const one_means = map->sense == ONE_IS_PASSED ? "passed" : "failed";
    snprintf(chosen->one_means, sizeof chosen->one_means, "%s", one_means);

    if (!chosen->duration_unit[0]) {
        const folded_name word = fold(chosen->column[ROLE_DURATION]);
        const char *const unit = read_duration_name(word.text).unit;
        snprintf(chosen->duration_unit, sizeof chosen->duration_unit, "%s", unit);
    }
}

bool columns_choose(dataset *data, const table_row *header, column_map *map, retecs_error *error) {
    map->width = header->count;
    data->header_line = header->line;
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (!choose_column(data, role, header, map, error))
            return false;
    }
    settle_conventions(data, map);
    return true;
}
