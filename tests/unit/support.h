/* What the unit tests share. Each file exports a table of its tests, which main.c lists. */
#ifndef RETECS_TESTS_UNIT_SUPPORT_H
#define RETECS_TESTS_UNIT_SUPPORT_H

/* cmocka.h needs the four headers before it, so they must not be sorted. */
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
    abridge_tests[], fold_tests[], host_tests[], shared_state_tests[], sorting_tests[];

void check_near(double got, double wanted, double tolerance, const char *file, int line);
/* Asserts that two records have the same priorities, ranks, rewards and NAPFD. */
void assert_same_record(const retecs_record *a, const retecs_record *b);

/* Makes a history from a sketch such as "a2 b1!|a2". Bars part the cycles, and spaces the rows. A
 * row is a test's one-letter name, its duration, and '!' if it fails. */
retecs_history *history_of(const char *sketch);
/* Makes a history from a seed. A cycle may repeat a test or lack it, and some durations are 0. */
retecs_history *random_history(uint64_t seed, size_t tests, size_t cycles);
/* Draws a number below `limit`, and advances the generator, which may start at any seed. */
size_t draw_below(uint64_t *generator, size_t limit);

/* Returns the default settings, changed by words such as "agent=tableau budget=0.3". */
retecs_settings settings_of(const char *changes);
/* Makes a run that has done no cycle, under settings_of(changes). */
retecs_run *run_of(const retecs_history *history, const char *changes);
/* Steps on until `cycle`, counted from 1, is done. Returns the record of the latest cycle. */
const retecs_record *step_to(retecs_run *run, size_t cycle);
void free_run_and_history(retecs_run *run, retecs_history *history);

#endif
