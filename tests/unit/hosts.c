/* What a host without threads, or with a loop of its own, relies on. */
#include <stdio.h>

#include "report/diagnosis.h"
#include "support.h"
#include "tui/screenshot.h"
#include "tui/session.h"

/* Diagnoses the settings, and counts in `steps` how often the job had to be advanced. The caller
 * frees the text. */
static char *diagnosis_as_json(const run_input *input, const retecs_settings *settings,
                               size_t threads, size_t *steps) {
    const run_recipe recipe = recipe_of(settings);
    const diagnosis_options options = {.seeds = 3, .threads = threads};
    diagnosis_job *const job = diagnosis_start(input, &recipe, &options, NULL);
    *steps = 0;
    while (!diagnosis_is_done(job)) {
        assert_true(diagnosis_advance(job, NULL));
        *steps += 1;
    }
    diagnosis *const found = diagnosis_finish(job);

    char *text;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    assert_true(diagnosis_write_json(found, input->data, settings, out, NULL));
    fclose(out);
    diagnosis_free(found);
    return text;
}

TEST(a_diagnosis_in_small_steps_equals_one_on_threads) {
    static const char *const changes[] = {"batch=50", "agent=tableau reward=failed+3*passed",
                                          "agent=ranker"};
    run_input input;
    retecs_settings settings = settings_of("");
    assert_true(run_input_open(&input, "sample:tiny", &(read_options){0}, NULL, &settings, NULL));
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        settings = settings_of(changes[i]);
        size_t steps_with_threads;
        size_t steps_without;
        char *const threaded = diagnosis_as_json(&input, &settings, 2, &steps_with_threads);
        char *const stepwise = diagnosis_as_json(&input, &settings, 0, &steps_without);
        assert_string_equal(threaded, stepwise);
        assert_true(steps_without > 10 * steps_with_threads);
        free(threaded);
        free(stepwise);
    }
    run_input_close(&input);
}

/* Says whether the screen's first line holds the text. */
static bool header_shows(const char *text) {
    char line[200] = "";
    assert_true(screenshot_write("screen.txt", NULL));
    FILE *const file = fopen("screen.txt", "r");
    assert_non_null(fgets(line, sizeof line, file));
    fclose(file);
    return strstr(line, text) != NULL;
}

/* Draws the session, and says whether it has something to do without waiting for an event. */
static bool show_wants_tick(session *self) {
    return session_show(self) >= 0;
}

TEST(a_host_drives_a_session_by_events_and_ticks) {
    enum { NEXT_CYCLE_KEY = 'l', PLAY_KEY = ' ', QUIT_KEY = 'q' };
    run_input input;
    retecs_settings settings = settings_of("");
    theme colours;
    assert_true(run_input_open(&input, "sample:shift", &(read_options){0}, NULL, &settings, NULL));
    assert_true(theme_load("default", &colours, NULL));
    const explorer_options options = {
        .look = &colours,
        .terminal = {.headless = true, .width = 80, .height = 24, .ascii = true},
    };
    session *const self = session_open(document_of_input(&input, &settings, NULL), &options, NULL);

    while (show_wants_tick(self))
        session_tick(self);
    assert_true(header_shows("cycle 1/120"));

    session_event(self, (event){.key = NEXT_CYCLE_KEY});
    assert_false(show_wants_tick(self));
    assert_true(header_shows("cycle 2/120"));

    session_event(self, (event){.key = PLAY_KEY});
    session_tick(self);
    assert_true(show_wants_tick(self));
    assert_true(header_shows("cycle 3/120"));

    session_event(self, (event){.key = QUIT_KEY});
    assert_true(session_is_over(self));
    session_close(self, true);
}

const struct CMUnitTest host_tests[] = {
    cmocka_unit_test(a_diagnosis_in_small_steps_equals_one_on_threads),
    cmocka_unit_test(a_host_drives_a_session_by_events_and_ticks),
    {0},
};
