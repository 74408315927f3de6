/* The settings that agents declare, seen through an agent from outside. */
#include <stdio.h>
#include <unistd.h>

#include "engine/agent.h"
#include "io/store/settings_io.h"
#include "support.h"

enum { DECAY, SEED, MOOD, EAGER, NOTE };
static const char *const moods[] = {"calm", "cross", NULL};

/* There is an option of each type. Built-in settings are also named `decay` and `seed`. */
static const retecs_setting declared[] = {
    [DECAY] = {"decay", RETECS_SETTING_NUMBER, .initial = "2", .authors = "3", .high = 9},
    [SEED] = {"seed", RETECS_SETTING_COUNT, .fixed = true, .initial = "7", .low = 1, .high = 9},
    [MOOD] = {"first_mood", RETECS_SETTING_CHOICE, .initial = "calm", .choices = moods},
    [EAGER] = {"eager", RETECS_SETTING_BOOLEAN, .fixed = true, .initial = "false"},
    [NOTE] = {"note", RETECS_SETTING_TEXT, .fixed = true, .initial = ""},
};

/* Every priority is the option `decay`, which lets a test see the value that a run has in force. */
static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = retecs_setting_number(scene->settings, DECAY);
}

static const retecs_described_agent mine = {
    .type = {.name = "mine", .flags = RETECS_DESCRIBED, .policy = policy},
    .size = sizeof mine,
    .settings = declared,
    .setting_count = COUNT_OF(declared),
};

/* The changes are made before the agent is put to use, so they reach only built-in settings. */
static retecs_settings with_mine(const char *changes) {
    retecs_settings settings = settings_of(changes);
    retecs_settings_use_agent(&settings, &mine.type);
    return settings;
}

static void set(retecs_settings *settings, const char *name, const char *value) {
    assert_true(retecs_settings_set(settings, name, value, NULL));
}

static void assert_setting(const retecs_settings *settings, const char *name, const char *wanted) {
    char value[80];
    assert_true(retecs_settings_get(settings, name, value, sizeof value));
    assert_string_equal(value, wanted);
}

static void assert_refused(retecs_settings *settings, const char *name, const char *value,
                           const char *reason) {
    retecs_error error;
    assert_false(retecs_settings_set(settings, name, value, &error));
    assert_non_null(strstr(error.message, reason));
}

TEST(options_of_every_type_are_set_read_and_checked) {
    retecs_settings settings = with_mine("");
    set(&settings, "first-mood", "cross");
    set(&settings, "eager", "true");
    set(&settings, "note", "a, b");

    /* A copy keeps its own text. A choice reads as its index, and true as 1. */
    const retecs_settings copy = settings;
    set(&settings, "note", "other");
    assert_int_equal(retecs_setting_count(&copy, MOOD), 1);
    assert_int_equal(retecs_setting_count(&copy, EAGER), 1);
    assert_string_equal(retecs_setting_text(&copy, NOTE), "a, b");
    assert_setting(&copy, "option.first_mood", "cross");

    assert_refused(&settings, "decay", "10", "a number from 0 to 9");
    assert_refused(&settings, "first_mood", "crass", "did you mean cross?");
    assert_refused(&settings, "eagre", "true", "did you mean eager?");
    assert_refused(&settings, "option.noise", "1", "unknown setting");

    char too_long[RETECS_MAX_SETTING_TEXT + 1] = "";
    memset(too_long, 'x', RETECS_MAX_SETTING_TEXT);
    assert_refused(&settings, "note", too_long, "up to 63 bytes");
}

/* Counts the settings that apply, leaving out the engine's own. */
static size_t count_agent_settings(const retecs_settings *settings) {
    size_t count = 0;
    FOR_EACH_SETTING(entry, settings) {
        if (entry->index >= ENGINE_SETTINGS && setting_applies(entry, settings))
            count++;
    }
    return count;
}

TEST(options_stay_apart_from_built_in_settings_of_their_name) {
    /* The built-in `decay` is frrmab's. While this agent is in use, the name means its option. */
    retecs_settings settings = with_mine("decay=0.5");
    assert_setting(&settings, "decay", "2");
    set(&settings, "decay", "4");

    /* The built-in `seed` is the engine's, so the option of that name needs its prefix. */
    set(&settings, "seed", "5");
    assert_int_equal(retecs_setting_count(&settings, SEED), 7);
    set(&settings, "option.seed", "6");
    assert_int_equal(retecs_setting_count(&settings, SEED), 6);
    assert_int_equal(settings.seed, 5);
    assert_int_equal(count_agent_settings(&settings), COUNT_OF(declared));

    set(&settings, "agent", "frrmab");
    assert_setting(&settings, "decay", "0.5");
    assert_refused(&settings, "option.decay", "1", "frrmab has no options");
}

TEST(presets_cover_options) {
    retecs_settings settings = with_mine("preset=authors");
    assert_setting(&settings, "decay", "3");
    set(&settings, "preset", "default");
    assert_setting(&settings, "decay", "2");
}

TEST(a_fork_changes_only_options_that_are_not_fixed) {
    retecs_history *history = history_of("a1|a1|a1");
    retecs_settings settings = with_mine("");
    retecs_run *run = retecs_run_new(history, &settings, NULL);
    set(&settings, "decay", "4");
    assert_true(retecs_run_change(run, 2, &settings, NULL));

    set(&settings, "eager", "true");
    retecs_error error;
    assert_false(retecs_run_change(run, 3, &settings, &error));
    assert_non_null(strstr(error.message, "eager cannot change mid-run (from false to true)"));

    assert_close(step_to(run, 1)->policy[0], 2);
    assert_close(step_to(run, 3)->policy[0], 4);
    free_run_and_history(run, history);
}

TEST(a_saved_agent_resumes_only_with_its_fixed_options) {
    char path[] = "/tmp/retecs-agent-XXXXXX";
    const int descriptor = mkstemp(path);
    assert_int_equal(close(descriptor), 0);

    retecs_history *history = history_of("a1|a1");
    retecs_settings settings = with_mine("");
    set(&settings, "eager", "true");
    set(&settings, "note", "\"12\"");
    retecs_run *const saved = retecs_run_new(history, &settings, NULL);
    step_to(saved, 2);
    assert_true(retecs_run_save_agent(saved, path, NULL));
    retecs_run_free(saved);

    /* The decay may change, but the seed is fixed. */
    set(&settings, "decay", "4");
    retecs_run *const resumed = retecs_run_resume(history, &settings, path, NULL);
    set(&settings, "option.seed", "8");
    retecs_error error;
    const retecs_run *const refused = retecs_run_resume(history, &settings, path, &error);
    remove(path);

    assert_null(refused);
    assert_non_null(strstr(error.message, "seed cannot change mid-run (from 7 to 8)"));
    assert_non_null(resumed);
    assert_close(step_to(resumed, 1)->policy[0], 4);
    free_run_and_history(resumed, history);
}

/* No run may start with an agent that declares a sound option `a_b`, and then `second`. */
static void assert_unsound(retecs_setting second, const char *reason) {
    const retecs_setting pair[] = {{"a_b", RETECS_SETTING_TEXT, .initial = ""}, second};
    retecs_described_agent unsound = mine;
    unsound.settings = pair;
    unsound.setting_count = COUNT_OF(pair);
    retecs_settings settings = settings_of("");
    retecs_settings_use_agent(&settings, &unsound.type);

    retecs_history *history = history_of("a1");
    retecs_error error;
    assert_null(retecs_run_new(history, &settings, &error));
    assert_non_null(strstr(error.message, reason));
    retecs_history_free(history);
}

TEST(unsound_declarations_are_refused_by_name) {
    const retecs_setting too_high = {"rate", RETECS_SETTING_NUMBER, .initial = "2", .high = 1};
    assert_unsound(too_high, "rate must be a number from 0 to 1");

    const retecs_setting bad_preset = {"rate", RETECS_SETTING_COUNT, .initial = "0",
                                       .authors = "x"};
    assert_unsound(bad_preset, "not 'x'");

    /* In a name, a hyphen and an underscore are the same. */
    const retecs_setting repeated = {"a-b", RETECS_SETTING_TEXT, .initial = ""};
    assert_unsound(repeated, "a-b is declared twice");

    const retecs_setting bad_name = {"a=b", RETECS_SETTING_TEXT, .initial = ""};
    assert_unsound(bad_name, "'a=b' is not a name");

    const retecs_setting no_choices = {"mood", RETECS_SETTING_CHOICE, .initial = "calm"};
    assert_unsound(no_choices, "index 1 lacks");
}

TEST(a_description_ends_at_its_size_and_needs_its_flag) {
    assert_int_equal(agent_description(&mine.type).setting_count, COUNT_OF(declared));

    /* An agent that was built against an older header has a shorter description. */
    retecs_described_agent older = mine;
    older.size = offsetof(retecs_described_agent, settings);
    assert_int_equal(agent_description(&older.type).setting_count, 0);

    retecs_described_agent plain = mine;
    plain.type.flags = 0;
    assert_int_equal(agent_description(&plain.type).setting_count, 0);
}

TEST(only_a_chosen_budget_clears_the_time_limit) {
    retecs_settings settings = settings_of("time-limit=90");

    /* The limit outlasts a budget that is only assigned, another setting, and a refused budget. */
    assert_true(settings_assign(setting_find_built_in("budget", NULL), &settings, "0.3", NULL));
    assert_true(settings_choose(setting_find_built_in("workers", NULL), &settings, "2", NULL));
    assert_false(settings_choose(setting_find_built_in("budget", NULL), &settings, "7", NULL));
    assert_setting(&settings, "time-limit", "90");

    assert_true(settings_choose(setting_find_built_in("budget", NULL), &settings, "0.3", NULL));
    assert_setting(&settings, "time-limit", "none");
}

const struct CMUnitTest settings_tests[] = {
    cmocka_unit_test(options_of_every_type_are_set_read_and_checked),
    cmocka_unit_test(options_stay_apart_from_built_in_settings_of_their_name),
    cmocka_unit_test(presets_cover_options),
    cmocka_unit_test(a_fork_changes_only_options_that_are_not_fixed),
    cmocka_unit_test(a_saved_agent_resumes_only_with_its_fixed_options),
    cmocka_unit_test(unsound_declarations_are_refused_by_name),
    cmocka_unit_test(a_description_ends_at_its_size_and_needs_its_flag),
    cmocka_unit_test(only_a_chosen_budget_clears_the_time_limit),
    {0},
};
