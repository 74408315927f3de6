#include "io/csv/columns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { NO_TIER = 99, GIVEN_TIER = 0, LONGEST_NAME = 128 };

#define FAILED_NAMES                                                                               \
    "failed failures failure fail fails isfailed isfailure hasfailed testfailed currentfailures"
#define PASSED_NAMES                                                                               \
    "passed pass passes success successful succeeded ok ispassed issuccess testpassed"

/* Names without case, spaces or punctuation. Earlier tiers win; two columns in the winning tier are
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

static const struct {
    const char *endings, *unit;
} unit_endings[] = {
    {"s sec secs seconds inseconds", "s"}, {"ms msec millis milliseconds inms", "ms"},
    {"us micros microseconds", "us"},      {"ns nanos nanoseconds", "ns"},
    {"min mins minutes", "min"},           {"h hours", "h"}};

typedef struct {
    char text[LONGEST_NAME];
} folded;

static folded fold(const char *name) {
    folded result = {""};
    for (size_t used = 0; *name && used + 1 < LONGEST_NAME; name++) {
        const unsigned char c = (unsigned char)*name;
        if (strncmp(name, "\xC2\xA0", 2) == 0) { /* a no-break space */
            name++;
        } else if (c >= 0x80 || isalnum(c)) {
            result.text[used++] = (char)(c < 0x80 ? tolower(c) : c);
        }
    }
    return result;
}

static bool listed(const char *list, const char *word, size_t length) {
    for (; *list; list += strspn(list, " ")) {
        const size_t size = strcspn(list, " ");
        if (size == length && memcmp(list, word, size) == 0)
            return true;
        list += size;
    }
    return false;
}

static bool is_one_of(const char *list, const char *name) {
    const folded word = fold(name);
    return listed(list, word.text, strlen(word.text));
}

static size_t alias_tier(column_role role, const char *word, size_t length) {
    for (size_t tier = 0; aliases[role][tier]; tier++) {
        if (listed(aliases[role][tier], word, length))
            return tier + 1;
    }
    return NO_TIER;
}

/* A duration's name may end in its unit, as in "Duration (ms)". */
static size_t duration_tier(const char *word, const char **unit) {
    const size_t length = strlen(word);
    *unit = listed("seconds secs", word, length) ? "s" : "";
    for (size_t stem = length; stem > 0; stem--) {
        const size_t tier = alias_tier(ROLE_DURATION, word, stem);
        if (tier != NO_TIER && stem == length)
            return tier;
        for (size_t i = 0; tier != NO_TIER && i < COUNT_OF(unit_endings); i++) {
            if (!listed(unit_endings[i].endings, word + stem, length - stem))
                continue;
            *unit = unit_endings[i].unit;
            return tier;
        }
    }
    return NO_TIER;
}

static size_t tier_of(const read_options *options, column_role role, const char *name) {
    const folded word = fold(name);
    const char *const given = options->column[role];
    const char *unit;
    if (given[0]) {
        return strcmp(name, given) == 0                                   ? GIVEN_TIER
               : word.text[0] && strcmp(word.text, fold(given).text) == 0 ? GIVEN_TIER + 1
                                                                          : NO_TIER;
    }
    for (size_t other = 0; other < ROLE_COUNT; other++) {
        if (options->column[other][0] && strcmp(word.text, fold(options->column[other]).text) == 0)
            return NO_TIER;
    }
    return role == ROLE_DURATION ? duration_tier(word.text, &unit)
                                 : alias_tier(role, word.text, strlen(word.text));
}

static bool is_required(const read_options *options, column_role role) {
    const size_t most = options->content == HOLDS_TESTS ? ROLE_TEST : ROLE_VERDICT;
    return role <= most && (role != ROLE_CYCLE || options->content <= HOLDS_LOG);
}

typedef struct {
    size_t best, runner_up;
    bool tied;
} candidates;

static candidates find(const read_options *options, column_role role, const table_row *row) {
    candidates found = {NO_COLUMN, NO_COLUMN, false};
    size_t best = NO_TIER;
    size_t second = NO_TIER;
    for (size_t column = 0; column < row->filled; column++) {
        const size_t tier = tier_of(options, role, row->cells[column].text);
        if (tier < best) {
            found = (candidates){column, found.best, false};
            second = best;
            best = tier;
        } else if (tier < second) {
            found = (candidates){found.best, column, tier == best};
            second = tier;
        }
    }
    return found;
}

size_t columns_score(const read_options *options, const table_row *row) {
    size_t score = 0;
    for (column_role role = 0; role <= ROLE_DURATION; role++) {
        if (find(options, role, row).best != NO_COLUMN)
            score += is_required(options, role) ? 4 : 1;
    }
    return score;
}

size_t columns_good_score(const read_options *options) {
    size_t score = 0;
    for (column_role role = 0; role <= ROLE_DURATION; role++)
        score += is_required(options, role) ? 4 : 0;
    return score;
}

size_t columns_find_spare(const table_row *header, const column_map *map, const char *names) {
    for (size_t column = 0; column < header->filled; column++) {
        bool spare = is_one_of(names, header->cells[column].text);
        for (column_role role = 0; role < ROLE_COUNT; role++)
            spare &= map->index[role] != column;
        if (spare)
            return column;
    }
    return NO_COLUMN;
}

static bool fail_missing(const dataset *data, column_role role, const table_row *header,
                         retecs_error *error) {
    char names[400] = "";
    for (size_t i = 0; i < header->filled && i < 12; i++)
        text_append(names, sizeof names, "%s%.28s", i ? ", " : "", header->cells[i].text);
    if (header->filled > 12)
        text_append(names, sizeof names, ", ...");
    if (header->cells[0].text[0] == '<') {
        return FAIL(error,
                    "this looks like XML; `retecs import` turns JUnit reports into a history");
    }
    if (data->options.column[role][0]) {
        return FAIL(error, "line %zu: there is no column '%s'; the columns are: %s", header->line,
                    data->options.column[role], names);
    }
    return FAIL(
        error,
        "line %zu: no %s column among: %s; name it in a header row, or with --column %s=NAME",
        header->line, role_name_at(role), names, role_name_at(role));
}

static bool is_wanted(const dataset *data, column_role role) {
    const file_content content = data->options.content;
    if (strcmp(data->options.column[role], "none") == 0 && !is_required(&data->options, role))
        return false;
    if (role == ROLE_ERRORS) {
        return data->options.column[role][0] ||
               is_one_of("failures failed", data->chosen.column[ROLE_VERDICT]);
    }
    if (role == ROLE_RANK)
        return content == HOLDS_LOG;
    return role <= ROLE_DURATION ? role == ROLE_DURATION || is_required(&data->options, role)
                                 : content == HOLDS_HISTORY;
}

static const char *layout_of(const read_options *chosen) {
    const char *const cycle = chosen->column[ROLE_CYCLE];
    if (chosen->column[ROLE_LAST_RESULTS][0])
        return is_one_of("buildid", cycle) ? "COLEMAN" : "RETECS";
    if (is_one_of("travisjobid", cycle))
        return "RTPTorrent";
    if (is_one_of("build", cycle) && is_one_of("verdict", chosen->column[ROLE_VERDICT]))
        return "TCP-CI";
    return is_one_of("currentfailures", chosen->column[ROLE_VERDICT]) ? "cycle_id" : "plain";
}

static void settle_conventions(dataset *data, column_map *map) {
    read_options *const chosen = &data->chosen;
    const char *const verdict = chosen->column[ROLE_VERDICT];
    const char *unit;
    data->layout = layout_of(chosen);
    if (chosen->one_means[0]) {
        map->sense = strcmp(chosen->one_means, "passed") == 0 ? ONE_IS_PASSED : ONE_IS_FAILED;
    } else if (is_one_of(PASSED_NAMES, verdict)) {
        map->sense = ONE_IS_PASSED;
    } else {
        map->sense = is_one_of(FAILED_NAMES, verdict) || chosen->column[ROLE_LAST_RESULTS][0]
                         ? ONE_IS_FAILED
                         : ONE_IS_PROBABLY_FAILED;
    }
    snprintf(chosen->one_means, sizeof chosen->one_means, "%s",
             map->sense == ONE_IS_PASSED ? "passed" : "failed");
    if (!chosen->duration_unit[0] &&
        duration_tier(fold(chosen->column[ROLE_DURATION]).text, &unit) != NO_TIER)
        snprintf(chosen->duration_unit, sizeof chosen->duration_unit, "%s", unit);
}

bool columns_choose(dataset *data, const table_row *header, column_map *map, retecs_error *error) {
    map->width = header->count;
    data->header_line = header->line;
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        map->index[role] = NO_COLUMN;
        data->chosen.column[role][0] = '\0';
        if (!is_wanted(data, role))
            continue;
        const candidates found = find(&data->options, role, header);
        const char *const role_name = role == ROLE_RANK ? "rank" : role_name_at(role);
        if (found.best == NO_COLUMN && role != ROLE_RANK &&
            (is_required(&data->options, role) || data->options.column[role][0]))
            return fail_missing(data, role, header, error);
        if (found.best == NO_COLUMN)
            continue;
        const char *const name = header->cells[found.best].text;
        const char *const runner_up =
            found.runner_up == NO_COLUMN ? NULL : header->cells[found.runner_up].text;
        if (runner_up && found.tied) {
            return FAIL(error,
                        "line %zu: columns %zu (%.60s) and %zu (%.60s) could both be the %s; "
                        "choose with --column %s=NAME",
                        header->line, found.best + 1, name, found.runner_up + 1, runner_up,
                        role_name, role_name);
        }
        if (runner_up && !is_one_of("buildid travisjobid cycle verdict duration", name)) {
            note_add(&data->notes,
                     "the %s is taken from '%.60s', not '%.60s'; --column %s=NAME changes that",
                     role_name, name, runner_up, role_name);
        }
        map->index[role] = found.best;
        snprintf(data->chosen.column[role], sizeof data->chosen.column[role], "%s", name);
    }
    settle_conventions(data, map);
    return true;
}
