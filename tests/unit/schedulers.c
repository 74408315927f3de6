/* The schedulers against slower and simpler ways to the same answers. */
#include "engine/explain/what_if.h"
#include "engine/schedule/knapsack.h"
#include "support.h"

enum { LONGEST_CYCLE = 3000, MOST_CAPACITY = 400 };

/* The agent of these tests gives each row the priority that it finds here. */
static double priorities[LONGEST_CYCLE];

static const uint8_t NONE_EXCLUDED[LONGEST_CYCLE];

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    memcpy(priority, priorities, scene->count * sizeof *priority);
}

/* Makes a run, and steps through its first cycle with `priorities`. */
static retecs_run *schedule_as_told(const retecs_history *history, const char *changes) {
    static const retecs_agent_type obedient = {.name = "obedient", .policy = policy};
    retecs_settings settings = settings_of(changes);
    retecs_settings_use_agent(&settings, &obedient);
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    step_to(run, 1);
    return run;
}

/* Makes a history of one cycle with whole durations, and sets `priorities` for it. Every third seed
 * ties priority closely to duration, which is the hard kind of knapsack. Under the other seeds, a
 * tenth of the priorities are negative. */
static retecs_history *random_cycle(uint64_t seed, size_t count) {
    retecs_random random = random_stream(seed, count, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t row = 0; row < count; row++) {
        const double duration = random_below(&random, 60);
        if (seed % 3 == 0) {
            priorities[row] = duration + 5;
        } else {
            priorities[row] = retecs_random_uniform(&random) - 0.1;
        }
        retecs_history_add(history, short_format("%zu", row).text, duration, false, NULL);
    }
    retecs_history_end_cycle(history, "", NULL);
    return history;
}

/* The knapsack is exact for up to 20 rows. These cycles have more, and grow with the seed. */
static retecs_history *large_random_cycle(uint64_t seed) {
    return random_cycle(seed, 21 + seed * 3);
}

/* Sums the priorities of the scheduled rows, and asserts that they run by descending priority. */
static double total_priority(const retecs_record *record) {
    double total = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const double priority = record->priority[record->schedule[place]];
        total += priority;
        if (place > 0)
            assert_true(priority <= record->priority[record->schedule[place - 1]]);
    }
    return total;
}

/* Finds the greatest total priority within the budget, by trying every subset of the rows. */
static double best_total_by_brute_force(const retecs_history *history, double budget) {
    double best = 0;
    for (unsigned subset = 0; subset < 1U << history->rows; subset++) {
        double time = 0;
        double total = 0;
        for (size_t row = 0; row < history->rows; row++) {
            if (subset & (1U << row)) {
                time += history->duration[row];
                total += priorities[row];
            }
        }
        if (time <= budget)
            best = MAX(best, total);
    }
    return best;
}

/* Finds the greatest total priority of the rows that are not excluded, by dynamic programming. That
 * needs whole durations. */
static double best_total(const retecs_history *history, const uint8_t *excluded, int capacity) {
    double best[MOST_CAPACITY + 1] = {0};
    for (size_t row = 0; row < history->rows; row++) {
        if (excluded[row])
            continue;
        const int duration = (int)history->duration[row];
        for (int room = capacity; room >= duration; room--)
            best[room] = MAX(best[room], best[room - duration] + priorities[row]);
    }
    return best[capacity];
}

TEST(knapsack_equals_brute_force_on_small_cycles) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        const size_t count = 1 + seed % 13;
        retecs_history *history = random_cycle(seed, count);
        retecs_run *run = schedule_as_told(history, "scheduler=knapsack");
        const double best = best_total_by_brute_force(history, run->scene.budget);
        assert_near(total_priority(&run->record), best, 1e-9);
        free_run_and_history(run, history);
    }
}

/* docs/method.md promises at least 99.9% of the best total. */
TEST(knapsack_keeps_its_error_bound_on_large_cycles) {
    enum { TIME_LIMIT = 400 };
    for (uint64_t seed = 0; seed < 60; seed++) {
        retecs_history *history = large_random_cycle(seed);
        retecs_run *run = schedule_as_told(history, "scheduler=knapsack time-limit=400");
        const double best = best_total(history, NONE_EXCLUDED, TIME_LIMIT);
        assert_true(total_priority(&run->record) >= 0.999 * best);
        free_run_and_history(run, history);
    }
}

TEST(a_best_selection_needs_no_dominated_row) {
    enum { CAPACITY = 150 };
    size_t dominated_count = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        retecs_history *history = large_random_cycle(seed);
        retecs_run *run = schedule_as_told(history, "");
        /* Only rows that have no rank yet are candidates. */
        memset(run->record.rank, 0, history->rows * sizeof *run->record.rank);
        dominance *rivals = dominance_new(&run->record, run->sorting);
        const uint8_t *const dominated = dominance_mark(rivals, &run->record, CAPACITY);
        for (size_t row = 0; row < history->rows; row++) {
            if (dominated[row])
                dominated_count++;
        }

        const double best_of_rest = best_total(history, dominated, CAPACITY);
        const double best_of_all = best_total(history, NONE_EXCLUDED, CAPACITY);
        assert_near(best_of_rest, best_of_all, 1e-9);
        dominance_free(rivals);
        free_run_and_history(run, history);
    }
    /* Marking nothing would pass the check above. This is nearly half of the 6,570 rows. */
    assert_true(dominated_count > 3000);
}

/* Makes a history of one cycle with rising durations, and sets `priorities` between 1 and 1.01.
 * Priorities this close use up the knapsack's allowance of search, which makes it hurry. */
static retecs_history *cycle_of_near_ties(void) {
    retecs_random random = random_stream(1, 1, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t row = 0; row < LONGEST_CYCLE; row++) {
        priorities[row] = 1 + retecs_random_uniform(&random) / 100;
        const double duration = 10 + (double)row / 100;
        retecs_history_add(history, short_format("%zu", row).text, duration, false, NULL);
    }
    retecs_history_end_cycle(history, "", NULL);
    return history;
}

/* No schedule of that cycle beats its shortest rows, each taken at the highest priority. */
static double bound_on_near_ties(const retecs_history *history, double room) {
    double bound = 0;
    for (size_t row = 0; row < history->rows; row++) {
        room -= history->duration[row];
        if (room < 0)
            break;
        bound += 1.01;
    }
    return bound;
}

TEST(a_hurried_knapsack_fills_every_worker_well_and_within_its_budget) {
    enum { WORKERS = 64, TIME_LIMIT = 500 };
    retecs_history *history = cycle_of_near_ties();
    retecs_run *run = schedule_as_told(history, "scheduler=knapsack time-limit=500 workers=64");

    double load[WORKERS] = {0};
    double total = 0;
    for (size_t row = 0; row < history->rows; row++) {
        if (!run->record.rank[row])
            continue;
        const size_t worker = run->record.worker[row];
        total += priorities[row];
        load[worker] += history->duration[row];
        assert_true(load[worker] <= TIME_LIMIT + 1e-9);
    }
    assert_true(total >= 0.98 * bound_on_near_ties(history, WORKERS * TIME_LIMIT));
    free_run_and_history(run, history);
}

/* Says whether the row would be scheduled with this priority, if the others kept theirs. */
static bool would_run(const retecs_history *history, const char *changes, uint32_t row,
                      double priority) {
    const double original = priorities[row];
    priorities[row] = priority;
    retecs_run *run = schedule_as_told(history, changes);
    const bool scheduled = run->record.rank[row] != 0;
    retecs_run_free(run);
    priorities[row] = original;
    return scheduled;
}

static void check_priorities_needed(const retecs_history *history, const char *changes) {
    retecs_run *run = schedule_as_told(history, changes);
    for (uint32_t row = 0; row < history->rows; row++) {
        if (run->record.rank[row])
            continue;
        const double needed = priority_needed(run, row);
        const bool is_hopeless = isinf(needed) != 0;
        const bool is_too_long = history->duration[row] > run->scene.budget;
        assert_int_equal(is_hopeless, is_too_long);
        if (is_hopeless)
            continue;
        assert_false(would_run(history, changes, row, needed - 1e-6));
        assert_true(would_run(history, changes, row, needed + 1e-6));
    }
    retecs_run_free(run);
}

TEST(the_priority_needed_is_the_threshold_for_being_scheduled) {
    enum { ROWS = 10 };
    static const char *const cases[] = {"scheduler=fill", "scheduler=cut", "scheduler=knapsack",
                                        "workers=2 budget=0.1"};
    for (size_t trial = 0; trial < 48; trial++) {
        /* A seed that is a multiple of 3 could give equal priorities. */
        const uint64_t seed = 3 * trial + 1;
        retecs_history *history = random_cycle(seed, ROWS);
        check_priorities_needed(history, cases[trial % COUNT_OF(cases)]);
        retecs_history_free(history);
    }
}

const struct CMUnitTest scheduler_tests[] = {
    cmocka_unit_test(knapsack_equals_brute_force_on_small_cycles),
    cmocka_unit_test(knapsack_keeps_its_error_bound_on_large_cycles),
    cmocka_unit_test(a_best_selection_needs_no_dominated_row),
    cmocka_unit_test(a_hurried_knapsack_fills_every_worker_well_and_within_its_budget),
    cmocka_unit_test(the_priority_needed_is_the_threshold_for_being_scheduled),
    {0},
};
