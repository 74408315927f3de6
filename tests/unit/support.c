#include "support.h"

#include <stdio.h>

#include "base/strings.h"

void check_near(double got, double wanted, double tolerance, const char *file, int line) {
    if (fabs(got - wanted) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", got, tolerance, wanted);
    _fail(file, line);
}

retecs_history *history_of(const char *sketch) {
    retecs_history *history = retecs_history_new(NULL);
    for (char *at = (char *)sketch;; at++) {
        const char name[2] = {*at};
        const double duration = strtod(at + 1, &at);
        const bool fails = *at == '!';
        at += fails;
        assert_true(retecs_history_add(history, name, duration, fails, NULL));
        if (*at != ' ')
            assert_true(retecs_history_end_cycle(history, "", NULL));
        if (!*at)
            return history;
    }
}

retecs_history *random_history(uint64_t seed, size_t tests, size_t cycles) {
    retecs_random random = random_stream(seed, 0, FOR_GENERATION);
    retecs_history *history = retecs_history_new(NULL);
    for (size_t cycle = 0; cycle < cycles; cycle++) {
        for (size_t left = 1 + random_below(&random, tests); left > 0; left--) {
            const uint32_t test = random_below(&random, tests);
            const double duration = random_below(&random, 40) / 10.0 * (test % 4);
            assert_true(retecs_history_add(history, short_format("t%u", test).text, duration,
                                           random_below(&random, 10) < 1 + test % 3 * 3, NULL));
        }
        assert_true(retecs_history_end_cycle(history, "", NULL));
    }
    return history;
}

retecs_settings settings_of(const char *changes) {
    retecs_settings settings;
    settings_init(&settings);
    char copy[400];
    char *rest = copy;
    snprintf(copy, sizeof copy, "%s", changes);
    while (rest && *rest) {
        char *value = string_split(&rest, ' ');
        const char *const name = string_split(&value, '=');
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

void finish(retecs_run *run, retecs_history *history) {
    retecs_run_free(run);
    retecs_history_free(history);
}
