#include "engine/explain/what_if.h"
#include "engine/schedule/knapsack.h"
#include "support.h"

enum { MOST = 200, MANY = 3000 };

/* An agent that gives the priorities it is told to. */
static double told[MANY];

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    memcpy(priority, told, scene->count * sizeof *priority);
}

static retecs_run *schedule_as_told(const retecs_history *history, const char *changes) {
    static const retecs_agent_type obedient = {.name = "obedient", .policy = policy};
    retecs_settings settings = settings_of(changes);
    retecs_settings_use_agent(&settings, &obedient);
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    step_to(run, 1);
    return run;
}

/* Whole durations. Every third case ties priority closely to duration, which is the hard kind. */
static retecs_history *random_cycle(uint64_t seed, size_t count) {
    retecs_random random = random_stream(seed, count, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t row = 0; row < count; row++) {
        const double duration = random_below(&random, 60);
        told[row] = seed % 3 ? retecs_random_uniform(&random) - 0.1 : duration + 5;
        retecs_history_add(history, short_format("%zu", row).text, duration, false, NULL);
    }
    retecs_history_end_cycle(history, "", NULL);
    return history;
}

static double total_priority(const retecs_record *record) {
    double total = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        total += record->priority[record->schedule[place]];
        if (place) {
            assert_true(record->priority[record->schedule[place]] <=
                        record->priority[record->schedule[place - 1]]);
        }
    }
    return total;
}

TEST(knapsack_equals_brute_force_on_small_cycles) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        const size_t count = 1 + seed % 13;
        retecs_history *history = random_cycle(seed, count);
        retecs_run *run = schedule_as_told(history, "scheduler=knapsack");
        double best = 0;
        for (unsigned set = 0; set < 1U << count; set++) {
            double time = 0;
            double value = 0;
            for (size_t row = 0; row < count; row++) {
                time += (set >> row & 1) * history->duration[row];
                value += (set >> row & 1) * told[row];
            }
            if (time <= run->scene.budget)
                best = MAX(best, value);
        }
        assert_near(total_priority(&run->record), best, 1e-9);
        finish(run, history);
    }
}

TEST(knapsack_keeps_its_error_bound_on_large_cycles) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        const size_t count = 21 + seed * 3;
        retecs_history *history = random_cycle(seed, count);
        retecs_run *run = schedule_as_told(history, "scheduler=knapsack time-limit=400");
        double best[401] = {0};
        for (size_t row = 0; row < count; row++) {
            for (int room = 400, time = (int)history->duration[row]; room >= time; room--)
                best[room] = MAX(best[room], best[room - time] + told[row]);
        }
        assert_true(total_priority(&run->record) >= 0.999 * best[400]);
        finish(run, history);
    }
}

/* The greatest total priority of the rows that are not marked, where durations are whole. */
static double best_total(const retecs_record *record, const uint8_t *marked, int capacity) {
    double best[401] = {0};
    for (size_t row = 0; row < record->count; row++) {
        for (int room = capacity, time = (int)record->rows[row].duration;
             !marked[row] && room >= time; room--)
            best[room] = MAX(best[room], best[room - time] + told[row]);
    }
    return best[capacity];
}

TEST(a_best_selection_needs_no_dominated_row) {
    static const uint8_t none[MOST];
    size_t marked = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        retecs_history *history = random_cycle(seed, 21 + seed * 3);
        retecs_run *run = schedule_as_told(history, "");
        memset(run->record.rank, 0, history->rows * sizeof *run->record.rank);
        dominance *rivals = dominance_new(&run->record, run->sorting);
        const uint8_t *const needless = dominance_mark(rivals, &run->record, 150);
        for (size_t row = 0; row < history->rows; row++)
            marked += needless[row];
        assert_near(best_total(&run->record, needless, 150), best_total(&run->record, none, 150),
                    1e-9);
        dominance_free(rivals);
        finish(run, history);
    }
    assert_true(marked > 3000);
}

/* Priorities this close make the search hurry. No schedule beats the shortest rows at the highest
 * priority. */
TEST(a_hurried_knapsack_fills_every_worker_well_and_within_its_budget) {
    retecs_random random = random_stream(1, 1, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t row = 0; row < MANY; row++) {
        told[row] = 1 + retecs_random_uniform(&random) / 100;
        retecs_history_add(history, short_format("%zu", row).text, 10 + (double)row / 100, false,
                           NULL);
    }
    retecs_history_end_cycle(history, "", NULL);
    retecs_run *run = schedule_as_told(history, "scheduler=knapsack time-limit=500 workers=64");
    double load[64] = {0};
    double total = 0;
    double most = 0;
    double room = 64 * 500;
    for (size_t row = 0; row < MANY; row++) {
        if ((room -= history->duration[row]) >= 0)
            most += 1.01;
        if (!run->record.rank[row])
            continue;
        total += told[row];
        assert_true((load[run->record.worker[row]] += history->duration[row]) <= 500 + 1e-9);
    }
    assert_true(total >= 0.98 * most);
    finish(run, history);
}

TEST(the_priority_needed_is_the_threshold_for_being_scheduled) {
    static const char *const cases[] = {"scheduler=fill", "scheduler=cut", "scheduler=knapsack",
                                        "workers=2 budget=0.1"};
    for (uint64_t seed = 0; seed < 48; seed++) {
        retecs_history *history = random_cycle(3 * seed + 1, 10);
        retecs_run *run = schedule_as_told(history, cases[seed % 4]);
        for (uint32_t row = 0; row < 10; row++) {
            if (run->record.rank[row])
                continue;
            const double needed = priority_needed(run, row);
            const double real = told[row];
            assert_int_equal(isinf(needed) != 0, history->duration[row] > run->scene.budget);
            for (int side = -1; side <= 1 && !isinf(needed); side += 2) {
                told[row] = needed + side * 1e-6;
                retecs_run *again = schedule_as_told(history, cases[seed % 4]);
                assert_int_equal(again->record.rank[row] != 0, side > 0);
                retecs_run_free(again);
            }
            told[row] = real;
        }
        finish(run, history);
    }
}

TEST(the_sort_is_stable_and_exact_for_neighbouring_doubles) {
    retecs_random random = random_stream(1, 1, FOR_TIES);
    for (size_t count = 0; count < MOST; count++) {
        double values[MOST];
        for (size_t i = 0; i < count; i++) {
            values[i] =
                ((double)random_below(&random, 5) - 2) * (1 + 0x1p-52 * random_below(&random, 300));
        }
        uint32_t *order = sorted_indices(values, count, count % 2 ? ASCENDING : DESCENDING);
        for (size_t i = 1; i < count; i++) {
            const double rise = (values[order[i]] - values[order[i - 1]]) * (count % 2 ? 1 : -1);
            assert_true(rise > 0 || (rise == 0 && order[i] > order[i - 1]));
        }
        free(order);
    }
}

const struct CMUnitTest scheduler_tests[] = {
    cmocka_unit_test(knapsack_equals_brute_force_on_small_cycles),
    cmocka_unit_test(knapsack_keeps_its_error_bound_on_large_cycles),
    cmocka_unit_test(a_best_selection_needs_no_dominated_row),
    cmocka_unit_test(a_hurried_knapsack_fills_every_worker_well_and_within_its_budget),
    cmocka_unit_test(the_priority_needed_is_the_threshold_for_being_scheduled),
    cmocka_unit_test(the_sort_is_stable_and_exact_for_neighbouring_doubles),
    {0},
};
