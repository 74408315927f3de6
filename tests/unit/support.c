#include "support.h"

#include <stdio.h>

#include "base/strings.h"

void check_near(double got, double wanted, double tolerance, const char *file, int line) {
    if (fabs(got - wanted) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", got, tolerance, wanted);
    _fail(file, line);
}

/* Adds the row that the sketch starts with, and returns what follows that row. */
static const char *add_sketched_row(retecs_history *history, const char *sketch) {
    const char name[] = {sketch[0], '\0'};
    char *rest;
    const double duration = strtod(sketch + 1, &rest);
    const bool fails = *rest == '!';
    if (fails)
        rest++;
    assert_true(retecs_history_add(history, name, duration, fails, NULL));
    return rest;
}

retecs_history *history_of(const char *sketch) {
    retecs_history *history = retecs_history_new(NULL);
    while (true) {
        const char *const separator = add_sketched_row(history, sketch);
        if (*separator != ' ')
            assert_true(retecs_history_end_cycle(history, "", NULL));
        if (*separator == '\0')
            return history;
        sketch = separator + 1;
    }
}

/* Every fourth test takes no time. By its number, a test fails 1, 4 or 7 times in 10. */
static void add_random_row(retecs_history *history, retecs_random *random, size_t tests) {
    const uint32_t test = random_below(random, tests);
    const double duration = random_below(random, 40) / 10.0 * (test % 4);
    const uint32_t failures_in_ten = 1 + test % 3 * 3;
    const bool fails = random_below(random, 10) < failures_in_ten;
    assert_true(retecs_history_add(history, short_format("t%u", test).text, duration, fails, NULL));
}

retecs_history *random_history(uint64_t seed, size_t tests, size_t cycles) {
    retecs_random random = random_stream(seed, 0, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t cycle = 0; cycle < cycles; cycle++) {
        const size_t rows = 1 + random_below(&random, tests);
        for (size_t row = 0; row < rows; row++)
            add_random_row(history, &random, tests);
        assert_true(retecs_history_end_cycle(history, "", NULL));
    }
    return history;
}

/* This is Knuth's linear congruential generator for MMIX. Its high bits are the most random. */
size_t draw_below(uint64_t *generator, size_t limit) {
    *generator = *generator * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*generator >> 33) % limit;
}

retecs_settings settings_of(const char *changes) {
    retecs_settings settings;
    settings_init(&settings);

    char copy[400];
    snprintf(copy, sizeof copy, "%s", changes);
    char *rest = copy;
    while (rest && *rest) {
        char *word = string_split(&rest, ' ');
        const char *const name = string_split(&word, '=');
        const char *const value = word;
        retecs_error error;
        if (!retecs_settings_set(&settings, name, value, &error))
            fail_msg("%s", error.message);
    }
    return settings;
}

retecs_run *run_of(const retecs_history *history, const char *changes) {
    const retecs_settings settings = settings_of(changes);
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    assert_non_null(run);
    return run;
}

const retecs_record *step_to(retecs_run *run, size_t cycle) {
    while (run->done < cycle)
        assert_non_null(retecs_run_step(run, NULL));
    return &run->record;
}

void assert_same_record(const retecs_record *a, const retecs_record *b) {
    assert_int_equal(a->count, b->count);
    assert_memory_equal(a->priority, b->priority, a->count * sizeof *a->priority);
    assert_memory_equal(a->policy, b->policy, a->count * sizeof *a->policy);
    assert_memory_equal(a->rank, b->rank, a->count * sizeof *a->rank);
    assert_memory_equal(a->reward, b->reward, a->count * sizeof *a->reward);
    assert_close(a->metrics.napfd, b->metrics.napfd);
}

void free_run_and_history(retecs_run *run, retecs_history *history) {
    retecs_run_free(run);
    retecs_history_free(history);
}
