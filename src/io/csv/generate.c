#include "io/csv/generate.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/random.h"
#include "engine/knowledge.h"

/* Fragile tests break and stay broken for a while; flaky ones fail at random. */
typedef struct {
    const char *name, *help;
    double fragile, breaks, mends; /* a share of the tests, and chances in each cycle */
    double sturdy_breaks;          /* the chance for the others */
    double flaky, flakes;
    double transient; /* the share that is there for only part of the history */
    bool shifts;
    bool names_files; /* its changes are listed as paths, and now and then a test breaks without one
                       */
    double changes;   /* the chance that a test's code changes in a cycle; if above 0, only a change
                         breaks it */
} scenario;

static const scenario scenarios[] = {
    {"mixed", "a little of everything", 0.25, 0.08, 0.25, 0.004, 0.08, 0.2, 0.2, false, false, 0},
    {"persistent", "a test that breaks fails until it is mended", 0.35, 0.05, 0.12, 0.002, 0, 0, 0,
     false, false, 0},
    {"flaky", "a few tests fail at random, so long histories say more than short ones", 0, 0, 0.5,
     0.002, 0.25, 0.25, 0, false, false, 0},
    {"shift", "halfway through, other tests become the failing ones", 0.2, 0.5, 0.2, 0, 0, 0, 0,
     true, false, 0},
    {"churn", "tests come and go, and new ones often start broken", 0.2, 0.05, 0.25, 0.002, 0, 0,
     0.8, false, false, 0},
    {"rare", "about one row in 400 fails", 0.03, 0.03, 0.4, 0.0002, 0, 0, 0, false, false, 0},
    {"changes", "the column changed_lines foretells first failures, which no history does", 1, 0.6,
     0.8, 0, 0, 0, 0, false, false, 0.1},
    {"commits",
     "the column changed_files lists each cycle's changes, which cause most first failures", 1, 0.6,
     0.8, 0.004, 0, 0, 0, false, true, 0.05},
};

DEFINE_NAME_LIST(scenario_name_at, scenarios, .name)

const char *scenario_help(size_t index) {
    return scenarios[index].help;
}

typedef struct {
    double duration, lot; /* the lot, from 0 to 1, decides its kind */
    size_t first, last;   /* cycles */
    bool broken;
    unsigned changed_lines;
    retecs_past past;
} synthetic_test;

static void write_name(FILE *out, size_t test) {
    static const char *const parts[] = {"boot",    "login",  "cache",   "search", "upload",
                                        "billing", "parser", "network", "export", "sync",
                                        "render",  "backup", "mail"};
    static const char *const aspects[] = {"smoke",  "timeout", "retry",    "unicode",
                                          "large",  "empty",   "parallel", "upgrade",
                                          "limits", "offline", "cold"};
    /* The two lengths share no factor, so every pair comes once before any comes again. */
    const size_t round = test / (COUNT_OF(parts) * COUNT_OF(aspects));
    fprintf(out, "%s_%s", parts[test % COUNT_OF(parts)], aspects[test % COUNT_OF(aspects)]);
    if (round)
        fprintf(out, "_%zu", round + 1);
}

static bool chance(retecs_random *random, double probability) {
    return retecs_random_uniform(random) < probability;
}

static void invent_tests(const generation *wanted, synthetic_test *tests) {
    const scenario *const kind = &scenarios[wanted->scenario];
    retecs_random random = random_stream(wanted->seed, 0, FOR_GENERATION);
    for (size_t i = 0; i < wanted->tests; i++) {
        synthetic_test *const test = &tests[i];
        *test = (synthetic_test){
            30 * exp(0.9 * retecs_random_normal(&random)), 0, 1, wanted->cycles, false, 0, NO_PAST};
        /* Evenly spaced lots, shuffled, give each kind its exact share. */
        synthetic_test *const other = &tests[random_below(&random, i + 1)];
        test->lot = other->lot;
        other->lot = ((double)i + 0.5) / (double)wanted->tests;
        if (i == 0 || !chance(&random, kind->transient))
            continue;
        const size_t middle = 1 + random_below(&random, wanted->cycles);
        const size_t reach = 1 + wanted->cycles / 8 + random_below(&random, wanted->cycles / 4 + 1);
        test->first = middle > reach ? middle - reach : 1;
        test->last = middle + reach;
    }
}

static bool decide_verdict(const generation *wanted, synthetic_test *test, size_t cycle,
                           retecs_random *random) {
    const scenario *const kind = &scenarios[wanted->scenario];
    const double lot = kind->shifts && 2 * cycle > wanted->cycles ? 1 - test->lot : test->lot;
    /* Sizes have a heavy tail, and a larger change is likelier to break its test. */
    const double size = kind->changes > 0 && chance(random, kind->changes)
                            ? exp(3 + 1.5 * retecs_random_normal(random))
                            : 0;
    test->changed_lines = (unsigned)ceil(size);
    if (kind->changes > 0) {
        test->broken = (test->broken && !chance(random, kind->mends)) ||
                       chance(random, kind->breaks * size / (size + 5) + kind->sturdy_breaks);
    } else if (cycle == test->first && cycle > 1) {
        test->broken = chance(random, 0.5);
    } else if (test->broken) {
        test->broken = !chance(random, kind->mends);
    } else {
        test->broken = chance(random, lot < kind->fragile ? kind->breaks : kind->sturdy_breaks);
    }
    return (lot > 1 - kind->flaky && chance(random, kind->flakes)) || test->broken;
}

/* One cycle a day from 1 January 2024. LastResults holds the newest 64. */
static void write_retecs_row(FILE *out, size_t id, size_t number, const synthetic_test *test,
                             double duration, bool failed, size_t cycle) {
    const time_t when = 1704067200 + (time_t)test->past.last_run * 86400;
    struct tm day;
    char date[32];
    strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S", gmtime_r(&when, &day));
    fprintf(out, "%zu;", id);
    write_name(out, number);
    fprintf(out, ";%.2f;0;%s;[", duration, date);
    for (uint32_t k = 0; k < MIN(test->past.runs, 64); k++)
        fprintf(out, "%s%d", k ? ", " : "", (int)(test->past.results >> k & 1));
    fprintf(out, "];%d;%zu", failed, cycle);
}

/* A row lists its own file, if that changed; a cycle's changes are those of all its rows. */
static void write_change(FILE *out, const scenario *kind, const synthetic_test *test,
                         size_t number) {
    if (!kind->names_files) {
        fprintf(out, "%u", test->changed_lines);
    } else if (test->changed_lines) {
        fputs("src/", out);
        write_name(out, number);
        fputs(".py", out);
    } else if (!number) {
        fputs("[]", out);
    }
}

bool generate_history(const generation *wanted, FILE *out, retecs_error *error) {
    synthetic_test *tests = allocate(wanted->tests, sizeof *tests, error);
    if (!tests)
        return false;
    invent_tests(wanted, tests);
    fputs(wanted->retecs_layout ? "Id;Name;Duration;CalcPrio;LastRun;LastResults;Verdict;Cycle"
                                : "cycle,test,duration,verdict",
          out);
    const scenario *const kind = &scenarios[wanted->scenario];
    const bool changes = kind->changes > 0;
    const char separator = wanted->retecs_layout ? ';' : ',';
    if (changes)
        fprintf(out, "%cchanged_%s", separator, kind->names_files ? "files" : "lines");
    fputc('\n', out);
    for (size_t cycle = 1, id = 1; cycle <= wanted->cycles && !ferror(out); cycle++) {
        retecs_random random = random_stream(wanted->seed, cycle, FOR_GENERATION);
        for (size_t i = 0; i < wanted->tests; i++) {
            synthetic_test *const test = &tests[i];
            if (cycle < test->first || cycle > test->last)
                continue;
            const bool failed = decide_verdict(wanted, test, cycle, &random);
            const double duration =
                0.01 + test->duration * (0.95 + 0.1 * retecs_random_uniform(&random));
            if (!chance(&random, wanted->presence) && i > 0)
                continue; /* the first test keeps every cycle filled */
            if (wanted->retecs_layout) {
                write_retecs_row(out, id++, i, test, duration, failed, cycle);
            } else {
                fprintf(out, "%zu,", cycle);
                write_name(out, i);
                fprintf(out, ",%.2f,%d", duration, failed);
            }
            if (changes)
                fputc(separator, out);
            if (changes)
                write_change(out, kind, test, i);
            fputc('\n', out);
            past_append(&test->past, failed);
            test->past.last_run = (double)cycle;
        }
    }
    free(tests);
    return true;
}
