/* What a host without threads, or with a loop of its own, relies on. */
#include <stdio.h>

#include "report/diagnosis.h"
#include "support.h"
#include "tui/screenshot.h"
#include "tui/session.h"

static char *diagnosis_as_json(const run_input *input, const retecs_settings *settings,
                               size_t threads, size_t *steps) {
    const run_recipe recipe = recipe_of(settings);
    diagnosis_job *const job =
        diagnosis_start(input, &recipe, &(diagnosis_options){.seeds = 3, threads}, NULL);
    for (*steps = 0; !diagnosis_is_done(job); ++*steps)
        assert_true(diagnosis_advance(job, NULL));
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
        size_t few;
        size_t many;
        char *const threaded = diagnosis_as_json(&input, &settings, 2, &few);
        char *const stepwise = diagnosis_as_json(&input, &settings, 0, &many);
        assert_string_equal(threaded, stepwise);
        assert_true(many > 10 * few);
        free(threaded);
        free(stepwise);
    }
    run_input_close(&input);
}

static bool header_shows(const char *text) {
    char line[200] = "";
    assert_true(screenshot_write("screen.txt", NULL));
    FILE *const file = fopen("screen.txt", "r");
    assert_non_null(fgets(line, sizeof line, file));
    fclose(file);
    return strstr(line, text) != NULL;
}

TEST(a_host_drives_a_session_by_events_and_ticks) {
    run_input input;
    retecs_settings settings = settings_of("");
    theme colours;
    assert_true(run_input_open(&input, "sample:shift", &(read_options){0}, NULL, &settings, NULL));
    assert_true(theme_load("default", &colours, NULL));
    const explorer_options options = {.look = &colours, .terminal = {true, 80, 24, true}};
    session *const self = session_open(document_of_input(&input, &settings, NULL), &options, NULL);
    while (session_show(self) >= 0)
        session_tick(self);
    assert_true(header_shows("cycle 1/120"));
    session_event(self, (event){.key = 'l'});
    assert_true(session_show(self) < 0 && header_shows("cycle 2/120"));
    session_event(self, (event){.key = ' '});
    session_tick(self);
    assert_true(session_show(self) >= 0 && header_shows("cycle 3/120"));
    session_event(self, (event){.key = 'q'});
    assert_true(session_is_over(self));
    session_close(self, true);
}

const struct CMUnitTest host_tests[] = {
    cmocka_unit_test(a_diagnosis_in_small_steps_equals_one_on_threads),
    cmocka_unit_test(a_host_drives_a_session_by_events_and_ticks),
    {0},
};
