/* `retecs generate`: prints a synthetic history. */
#include "io/csv/generate.h"

#include <string.h>

#include "base/number.h"
#include "cli/command.h"

enum { DEFAULT_TESTS = 40, DEFAULT_CYCLES = 120, DEFAULT_SEED = 1 };

static void list_scenarios(void) {
    for (size_t i = 0; scenario_name_at(i); i++)
        printf("%-12s%s\n", scenario_name_at(i), scenario_help(i));
}

static bool read_presence(const arguments *args, double *presence, retecs_error *error) {
    const char *const text = argument(args, "presence");
    if (!text)
        return true;
    const bool is_number = number_parse(text, strlen(text), presence);
    if (is_number && *presence > 0 && *presence <= 1)
        return true;
    return FAIL_USAGE(error, "--presence must be above 0 and at most 1, not '%.60s'", text);
}

static bool read_generate_options(const arguments *args, generate_options *wanted,
                                  retecs_error *error) {
    *wanted = (generate_options){
        .tests = DEFAULT_TESTS,
        .cycles = DEFAULT_CYCLES,
        .presence = 1,
        .retecs_layout = argument_is(args, "layout", "retecs"),
    };
    const char *const scenario = argument(args, "scenario");
    if (scenario && !name_find("scenario", scenario, scenario_name_at, &wanted->scenario, error))
        return false;
    if (!argument_count(args, "tests", 1, MOST_ROWS, &wanted->tests, error))
        return false;
    if (!argument_count(args, "cycles", 1, MOST_ROWS, &wanted->cycles, error))
        return false;

    size_t seed = DEFAULT_SEED;
    if (!argument_count(args, "seed", 0, SIZE_MAX, &seed, error))
        return false;
    wanted->seed = seed;
    return read_presence(args, &wanted->presence, error);
}

static bool generate(const arguments *args, retecs_error *error) {
    if (has_argument(args, "list")) {
        list_scenarios();
        return true;
    }
    generate_options wanted;
    if (!read_generate_options(args, &wanted, error))
        return false;

    const double expected_rows = (double)wanted.tests * (double)wanted.cycles * wanted.presence;
    if (expected_rows > MOST_ROWS) {
        return FAIL_USAGE(error, "that many tests and cycles would pass the limit of %d rows",
                          MOST_ROWS);
    }
    return generate_history(&wanted, stdout, error);
}

static const flag flags[] = {
    {"scenario", "NAME", "mixed (the default), persistent, flaky, shift, churn or rare"},
    {"list", NULL, "describe the scenarios"},
    {"tests", "N", "how many tests (default 40)"},
    {"cycles", "N", "how many cycles (default 120)"},
    {"seed", "N", "the key to every random number (default 1)"},
    {"presence", "SHARE", "the chance that a test is in a cycle (default 1)"},
    {"layout", "plain|retecs", "four columns, or the columns of the authors' files"},
    {0},
};

const command generate_command = {
    .name = "generate",
    .usage = "[flags]",
    .summary = "Print a seeded synthetic history as CSV.",
    .flags = flags,
    .run = generate,
};
