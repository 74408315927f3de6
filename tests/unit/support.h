/* Shared by the unit tests. Each file exports a table of its tests, which main.c lists. */
#ifndef RETECS_TESTS_UNIT_SUPPORT_H
#define RETECS_TESTS_UNIT_SUPPORT_H

// clang-format off
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
// clang-format on

#include <math.h>
#include <retecs/retecs.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "engine/run.h"

#define TEST(name) static void name(void **state)
#define assert_near(got, wanted, tolerance) check_near(got, wanted, tolerance, __FILE__, __LINE__)
#define assert_close(got, wanted) assert_near(got, wanted, 1e-12)

extern const struct CMUnitTest step_tests[], agent_tests[], network_tests[], property_tests[],
    scheduler_tests[], settings_tests[], statistics_tests[], chart_tests[], system_tests[],
    text_tests[], formula_part_tests[], panel_tests[], outside_panel_tests[], explorer_tests[],
    abridge_tests[], fold_tests[], host_tests[];

void check_near(double got, double wanted, double tolerance, const char *file, int line);
/* Cycles parted by '|', rows by spaces, each row a one-letter name, a duration, and '!' if it
 * fails: "a2 b1!|a2". */
retecs_history *history_of(const char *sketch);
/* Seeded, with repeats, absences and zero durations. */
retecs_history *random_history(uint64_t seed, size_t tests, size_t cycles);
/* The defaults, changed by words such as "agent=tableau budget=0.3". */
retecs_settings settings_of(const char *changes);
retecs_run *run_of(const retecs_history *history, const char *changes);
/* Steps on until `cycle` is done, and returns its record. */
const retecs_record *step_to(retecs_run *run, size_t cycle);
void assert_same_record(const retecs_record *a, const retecs_record *b);
void finish(retecs_run *run, retecs_history *history);

#endif
