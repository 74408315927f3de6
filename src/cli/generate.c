/* `retecs generate`: prints a synthetic history. */
#include "io/csv/generate.h"

#include <string.h>

#include "base/number.h"
#include "cli/command.h"

static bool generate(const arguments *args, retecs_error *error) {
    if (argument(args, "list")) {
        for (size_t i = 0; scenario_name_at(i); i++)
            printf("%-12s%s\n", scenario_name_at(i), scenario_help(i));
        return true;
    }
    generation wanted = {.tests = 40,
                         .cycles = 120,
                         .presence = 1,
                         .retecs_layout = argument_is(args, "layout", "retecs")};
    const char *const scenario = argument(args, "scenario");
    const char *const presence = argument(args, "presence");
    size_t seed = 1;
    if ((scenario && !name_find("scenario", scenario, scenario_name_at, &wanted.scenario, error)) ||
        !argument_count(args, "tests", 1, MOST_ROWS, &wanted.tests, error) ||
        !argument_count(args, "cycles", 1, MOST_ROWS, &wanted.cycles, error) ||
        !argument_count(args, "seed", 0, SIZE_MAX, &seed, error))
        return false;
    if (presence && !(number_parse(presence, strlen(presence), &wanted.presence) &&
                      wanted.presence > 0 && wanted.presence <= 1))
        return FAIL_USAGE(error, "--presence must be above 0 and at most 1, not '%.60s'", presence);
    if ((double)wanted.tests * (double)wanted.cycles * wanted.presence > MOST_ROWS) {
        return FAIL_USAGE(error, "that many tests and cycles would pass the limit of %d rows",
                          MOST_ROWS);
    }
    wanted.seed = seed;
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
    "generate", "[flags]", "Print a seeded synthetic history as CSV.", flags, 0, 0, 0, generate};
