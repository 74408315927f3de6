#include "io/csv/generate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/random.h"
#include "base/strings.h"
#include "engine/knowledge.h"

/* Fragile tests break and stay broken for a while, and flaky ones fail at random. A share is of all
 * the tests, and a chance holds for one test in one cycle. */
typedef struct {
    const char *name, *help;
    double fragile_share;
    double break_chance;        /* of a fragile test */
    double sturdy_break_chance; /* of any other test */
    double mend_chance;
    double flaky_share, flake_chance;
    double transient_share; /* these tests are there for only part of the history */
    bool shifts;            /* other tests are fragile in the second half */
    /* The chance that a test's code changes. If it is above 0, it takes a change to break a test,
     * except for the few that break by sturdy_break_chance. */
    double change_chance;
    /* The column that lists the changed files. Without one, changes are counts of lines. */
    const char *changes_column;
} scenario;

static const scenario scenarios[] = {
    {.name = "mixed",
     .help = "a little of everything",
     .fragile_share = 0.25,
     .break_chance = 0.08,
     .sturdy_break_chance = 0.004,
     .mend_chance = 0.25,
     .flaky_share = 0.08,
     .flake_chance = 0.2,
     .transient_share = 0.2},
    {.name = "persistent",
     .help = "a test that breaks fails until it is mended",
     .fragile_share = 0.35,
     .break_chance = 0.05,
     .sturdy_break_chance = 0.002,
     .mend_chance = 0.12},
    {.name = "flaky",
     .help = "a few tests fail at random, so long histories say more than short ones",
     .sturdy_break_chance = 0.002,
     .mend_chance = 0.5,
     .flaky_share = 0.25,
     .flake_chance = 0.25},
    {.name = "shift",
     .help = "halfway through, other tests become the failing ones",
     .fragile_share = 0.2,
     .break_chance = 0.5,
     .mend_chance = 0.2,
     .shifts = true},
    {.name = "churn",
     .help = "tests come and go, and new ones often start broken",
     .fragile_share = 0.2,
     .break_chance = 0.05,
     .sturdy_break_chance = 0.002,
     .mend_chance = 0.25,
     .transient_share = 0.8},
    {.name = "rare",
     .help = "about one row in 400 fails",
     .fragile_share = 0.03,
     .break_chance = 0.03,
     .sturdy_break_chance = 0.0002,
     .mend_chance = 0.4},
    {.name = "changes",
     .help = "the column changed_lines foretells first failures, which no history does",
     .fragile_share = 1,
     .break_chance = 0.6,
     .mend_chance = 0.8,
     .change_chance = 0.1},
    {.name = "commits",
     .help = "the column changed_files lists each cycle's changes, which cause most first failures",
     .fragile_share = 1,
     .break_chance = 0.6,
     .sturdy_break_chance = 0.004,
     .mend_chance = 0.8,
     .change_chance = 0.05,
     .changes_column = "changed_files"},
};

DEFINE_NAME_LIST(scenario_name_at, scenarios, .name)

const char *scenario_help(size_t index) {
    return scenarios[index].help;
}

const char *scenario_changes_column(const char *name) {
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        if (strcmp(scenarios[i].name, name) == 0)
            return scenarios[i].changes_column;
    }
    return NULL;
}

static bool has_changes(const scenario *kind) {
    return kind->change_chance > 0;
}

typedef struct {
    size_t number;
    double usual_duration;
    double lot; /* from 0 to 1: a low one makes it fragile, and a high one flaky */
    size_t first_cycle, last_cycle;
    retecs_past past;

    /* These describe the cycle in hand. */
    bool broken, failed;
    double duration;
    unsigned changed_lines;
} synthetic_test;

typedef struct {
    const generate_options *wanted;
    const scenario *kind;
    synthetic_test *tests;
    FILE *out;
    size_t rows; /* written so far */
} generator;

static bool happens(retecs_random *random, double chance) {
    return retecs_random_uniform(random) < chance;
}

/* Confines a test to a random stretch, of about a quarter to three quarters of the cycles. */
static void make_transient(synthetic_test *test, size_t cycles, retecs_random *random) {
    const size_t middle = 1 + random_below(random, cycles);
    const size_t reach = 1 + cycles / 8 + random_below(random, cycles / 4 + 1);
    test->first_cycle = middle > reach ? middle - reach : 1;
    test->last_cycle = middle + reach;
}

static void invent_tests(generator *self) {
    static const double MEDIAN_DURATION = 30;
    static const double LOG_DURATION_SPREAD = 0.9;
    const generate_options *const wanted = self->wanted;
    retecs_random random = random_stream(wanted->seed, 0, FOR_GENERATION);
    for (size_t i = 0; i < wanted->tests; i++) {
        const double log_factor = LOG_DURATION_SPREAD * retecs_random_normal(&random);
        synthetic_test *const test = &self->tests[i];
        *test = (synthetic_test){.number = i,
                                 .usual_duration = MEDIAN_DURATION * exp(log_factor),
                                 .first_cycle = 1,
                                 .last_cycle = wanted->cycles,
                                 .past = NO_PAST};

        /* Evenly spaced lots, shuffled, give each kind of test its exact share. */
        synthetic_test *const other = &self->tests[random_below(&random, i + 1)];
        test->lot = other->lot;
        other->lot = ((double)i + 0.5) / (double)wanted->tests;

        if (i > 0 && happens(&random, self->kind->transient_share))
            make_transient(test, wanted->cycles, &random);
    }
}

/* The size of a test's change in lines, or 0 if it has none. Sizes have a heavy tail. */
static double draw_change_size(const scenario *kind, retecs_random *random) {
    static const double LOG_MEDIAN = 3;
    static const double LOG_SPREAD = 1.5;
    if (!happens(random, kind->change_chance))
        return 0;
    return exp(LOG_MEDIAN + LOG_SPREAD * retecs_random_normal(random));
}

/* A larger change is likelier to break its test. */
static bool is_broken_after_change(const scenario *kind, const synthetic_test *test, double size,
                                   retecs_random *random) {
    static const double LINES_AT_HALF_CHANCE = 5;
    if (test->broken && !happens(random, kind->mend_chance))
        return true;
    const double by_change = kind->break_chance * size / (size + LINES_AT_HALF_CHANCE);
    return happens(random, by_change + kind->sturdy_break_chance);
}

static bool is_broken_by_chance(const scenario *kind, const synthetic_test *test, size_t cycle,
                                double lot, retecs_random *random) {
    static const double NEWCOMER_BREAK_CHANCE = 0.5;
    if (cycle > 1 && cycle == test->first_cycle)
        return happens(random, NEWCOMER_BREAK_CHANCE);
    if (test->broken)
        return !happens(random, kind->mend_chance);
    if (lot < kind->fragile_share)
        return happens(random, kind->break_chance);
    return happens(random, kind->sturdy_break_chance);
}

/* Draws what happens to a test in a cycle: its change, its verdict and its duration. */
static void simulate_test(const generator *self, synthetic_test *test, size_t cycle,
                          retecs_random *random) {
    const scenario *const kind = self->kind;
    const bool has_shifted = kind->shifts && 2 * cycle > self->wanted->cycles;
    const double lot = has_shifted ? 1 - test->lot : test->lot;
    if (has_changes(kind)) {
        const double size = draw_change_size(kind, random);
        test->changed_lines = (unsigned)ceil(size);
        test->broken = is_broken_after_change(kind, test, size, random);
    } else {
        test->broken = is_broken_by_chance(kind, test, cycle, lot, random);
    }

    const bool is_flaky = lot > 1 - kind->flaky_share;
    const bool flakes = is_flaky && happens(random, kind->flake_chance);
    test->failed = test->broken || flakes;

    /* A duration varies by 5% either way, and is never so short that it would be written as 0. */
    const double variation = 0.95 + 0.1 * retecs_random_uniform(random);
    test->duration = 0.01 + test->usual_duration * variation;
}

static void write_name(FILE *out, const synthetic_test *test) {
    static const char *const parts[] = {"boot",    "login",  "cache",   "search", "upload",
                                        "billing", "parser", "network", "export", "sync",
                                        "render",  "backup", "mail"};
    static const char *const aspects[] = {"smoke",  "timeout", "retry",    "unicode",
                                          "large",  "empty",   "parallel", "upgrade",
                                          "limits", "offline", "cold"};
    /* The two lengths share no factor, so every pair comes once before any comes again. */
    const size_t number = test->number;
    const size_t round = number / (COUNT_OF(parts) * COUNT_OF(aspects));
    fprintf(out, "%s_%s", parts[number % COUNT_OF(parts)], aspects[number % COUNT_OF(aspects)]);
    if (round)
        fprintf(out, "_%zu", round + 1);
}

static void write_plain_cells(FILE *out, const synthetic_test *test, size_t cycle) {
    fprintf(out, "%zu,", cycle);
    write_name(out, test);
    fprintf(out, ",%.2f,%d", test->duration, test->failed);
}

/* There is one cycle a day from 1 January 2024. LastResults holds the newest 64 results. */
static void write_retecs_cells(FILE *out, size_t id, const synthetic_test *test, size_t cycle) {
    enum { START_OF_2024 = 1704067200, SECONDS_A_DAY = 86400 };
    const time_t last_run = START_OF_2024 + (time_t)test->past.last_run * SECONDS_A_DAY;
    struct tm day;
    char date[32];
    strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S", gmtime_r(&last_run, &day));

    fprintf(out, "%zu;", id);
    write_name(out, test);
    fprintf(out, ";%.2f;0;%s;[", test->duration, date);
    for (uint32_t k = 0; k < MIN(test->past.runs, 64); k++) {
        const bool failed = (test->past.results >> k) & 1;
        fprintf(out, "%s%d", k ? ", " : "", failed);
    }
    fprintf(out, "];%d;%zu", test->failed, cycle);
}

/* A row lists its own file if that changed, and a cycle's changes are those of all its rows. The
 * first test writes an empty list otherwise, so that no cycle's changes are unknown. */
static void write_changed_file(FILE *out, const synthetic_test *test) {
    if (test->changed_lines) {
        fputs("src/", out);
        write_name(out, test);
        fputs(".py", out);
    } else if (test->number == 0) {
        fputs("[]", out);
    }
}

static char field_separator(const generator *self) {
    return self->wanted->retecs_layout ? ';' : ',';
}

static void write_header(const generator *self) {
    if (self->wanted->retecs_layout) {
        fputs("Id;Name;Duration;CalcPrio;LastRun;LastResults;Verdict;Cycle", self->out);
    } else {
        fputs("cycle,test,duration,verdict", self->out);
    }

    if (has_changes(self->kind)) {
        fputc(field_separator(self), self->out);
        if (self->kind->changes_column) {
            fputs(self->kind->changes_column, self->out);
        } else {
            fputs("changed_lines", self->out);
        }
    }
    fputc('\n', self->out);
}

static void write_row(generator *self, const synthetic_test *test, size_t cycle) {
    self->rows++;
    if (self->wanted->retecs_layout) {
        write_retecs_cells(self->out, self->rows, test, cycle);
    } else {
        write_plain_cells(self->out, test, cycle);
    }

    if (has_changes(self->kind)) {
        fputc(field_separator(self), self->out);
        if (self->kind->changes_column) {
            write_changed_file(self->out, test);
        } else {
            fprintf(self->out, "%u", test->changed_lines);
        }
    }
    fputc('\n', self->out);
}

static void generate_cycle(generator *self, size_t cycle) {
    retecs_random random = random_stream(self->wanted->seed, cycle, FOR_GENERATION);
    for (size_t i = 0; i < self->wanted->tests; i++) {
        synthetic_test *const test = &self->tests[i];
        if (cycle < test->first_cycle || cycle > test->last_cycle)
            continue;
        simulate_test(self, test, cycle, &random);

        /* The first test is in every cycle whatever it draws, so that no cycle is empty. */
        const bool is_present = happens(&random, self->wanted->presence);
        if (!is_present && i > 0)
            continue;
        write_row(self, test, cycle);
        past_append(&test->past, test->failed);
        test->past.last_run = (double)cycle;
    }
}

bool generate_history(const generate_options *wanted, FILE *out, retecs_error *error) {
    generator self = {.wanted = wanted, .kind = &scenarios[wanted->scenario], .out = out};
    self.tests = allocate(wanted->tests, sizeof *self.tests, error);
    if (!self.tests)
        return false;

    invent_tests(&self);
    write_header(&self);
    for (size_t cycle = 1; cycle <= wanted->cycles && !ferror(out); cycle++)
        generate_cycle(&self, cycle);
    free(self.tests);
    return true;
}
