/* What the explorer and the diagnosis make of an agent that they have never heard of. */
#include <stdio.h>
#include <unistd.h>

#include "explorer_support.h"
#include "study/diagnosis/reward_patterns.h"
#include "tui/screenshot.h"
#include "tui/terminal.h"
#include "tui/widgets/panel.h"
#include "tui/widgets/phase.h"
#include "tui/widgets/why.h"

enum { WIDTH = 48, HEIGHT = 8, LONG_TABLE = 5000 };

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = scene->rows[row].duration;
}

static void fill_plain(const void *agent, const retecs_question *question, retecs_panel *panel) {
    retecs_panel_title(panel, "{count test} at {percent}", RETECS_NUMBERS(3, 0.25));
    retecs_panel_column(panel, RETECS_CELL_TEST, "test");
    retecs_panel_column(panel, RETECS_CELL_NUMBER, "long heading");
    retecs_panel_column(panel, RETECS_CELL_TEXT, "is");
    for (size_t place = 0; place < question->shown_count; place++) {
        const size_t row = question->shown[place];
        retecs_panel_row(panel);
        retecs_panel_test(panel, row);
        retecs_panel_number(panel, question->policy[row] / 3);
        const char *const remark = place == 0 ? "highest" : "low";
        retecs_panel_text(panel, RETECS_PLAIN, remark);
        retecs_panel_bar(panel, question->policy[row], 0, 4);
    }
    retecs_panel_note(panel, "Text keeps its {count} and %s.", NULL);
}

static void fill_long(const void *agent, const retecs_question *question, retecs_panel *panel) {
    for (size_t row = 0; row < LONG_TABLE; row++) {
        if (retecs_panel_row(panel))
            retecs_panel_count(panel, row);
    }
}

/* Nearly every call here is a mistake: no column is declared, there is no row 99 and no tone 77,
 * and the title's placeholders are unknown or unfinished. */
static void fill_careless(const void *agent, const retecs_question *question, retecs_panel *panel) {
    retecs_panel_width(panel, -3);
    retecs_panel_span(panel);
    retecs_panel_title(panel, "{nothing} {count} {", RETECS_NUMBERS(1, NAN));
    retecs_panel_test(panel, 99);
    retecs_panel_text(panel, (retecs_tone)77, NULL);
    retecs_panel_heat(panel, NULL, 0);
    retecs_panel_weight(panel, 1, 0);
    retecs_panel_number(panel, 7);
    retecs_panel_stack(panel, INFINITY, NAN, 0);
}

static void tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase == RETECS_PHASE_LEARN)
        retecs_panel_note(panel, "It is {number} wise.", RETECS_NUMBERS(0.5));
}

static void why(const void *agent, const retecs_question *question, retecs_panel *panel) {
    retecs_panel_note(panel, "It takes {number}.",
                      RETECS_NUMBERS(question->scene->rows[question->row].duration));
}

static const retecs_reward_remark remark_on_rewards = {
    .from = 2,
    .id = "too_rich",
    .claim = "its cup is full",
    .consequence = "it spills",
};

static const retecs_described_agent stranger = {
    .type = {.name = "stranger", .flags = RETECS_DESCRIBED, .policy = policy},
    .size = sizeof stranger,
    .why = why,
    .tell = tell,
    .reward_remark = &remark_on_rewards,
};

/* The stranger puts long tests first, so the order is b, c, a. */
static explorer_model *model_under(const char *changes) {
    retecs_settings settings = settings_of(changes);
    retecs_settings_use_agent(&settings, &stranger.type);
    return model_with("a1 b4! c2", &settings);
}

static explorer_model *open_screen(void) {
    const terminal_options options = {
        .headless = true, .width = WIDTH, .height = HEIGHT, .ascii = true};
    char note[200] = "";
    assert_true(terminal_open(&options, note, sizeof note, NULL));
    return model_under("budget=1");
}

static void close_screen(explorer_model *model) {
    free_model_and_data(model);
    terminal_close();
}

/* Asserts that the screen's line `y`, counted from 0, begins with `start`. */
static void assert_line(int y, const char *start) {
    char path[] = "/tmp/retecs-panel-XXXXXX";
    const int descriptor = mkstemp(path);
    assert_true(descriptor >= 0);
    assert_int_equal(close(descriptor), 0);
    assert_true(screenshot_write(path, NULL));

    char line[2 * WIDTH] = "";
    FILE *const screen = fopen(path, "r");
    assert_non_null(screen);
    for (int i = 0; i <= y; i++)
        assert_non_null(fgets(line, sizeof line, screen));
    fclose(screen);
    unlink(path);

    line[strlen(start)] = '\0';
    assert_string_equal(line, start);
}

TEST(a_plain_table_is_laid_out_without_widths) {
    explorer_model *model = open_screen();
    size_t scroll = 0;
    draw_agent_panel(model, &(retecs_panel_type){.fill = fill_plain}, &scroll, canvas_begin());
    assert_line(0, " 3 tests at 25.0% -");
    assert_line(1, " test             long heading is");
    assert_line(2, " b                       1.333 highest ########");
    assert_line(3, " c                       0.667 low     ####");
    assert_line(5, " Text keeps its {count} and %s.");
    close_screen(model);
}

TEST(a_long_table_scrolled_too_far_shows_its_end) {
    explorer_model *model = open_screen();
    size_t scroll = (size_t)2 * LONG_TABLE;
    draw_agent_panel(model, &(retecs_panel_type){.fill = fill_long}, &scroll, canvas_begin());

    /* The title and the footer leave 6 of the 8 lines, so the last page starts at 5000 - 6. */
    assert_int_equal(scroll, 4994);
    assert_line(1, "     4994");
    assert_line(6, "     4999");
    assert_line(7, "                       4995-5000 of 5000, PgDn");
    close_screen(model);
}

TEST(a_careless_panel_is_drawn_as_far_as_it_makes_sense) {
    explorer_model *model = open_screen();
    size_t scroll = 0;
    draw_agent_panel(model, &(retecs_panel_type){.fill = fill_careless}, &scroll, canvas_begin());
    assert_line(0, " {nothing} 0 { -");
    assert_line(1, "                       +1.000       7");
    close_screen(model);
}

TEST(an_outside_agent_speaks_in_the_phases_and_the_why_pane) {
    explorer_model *model = open_screen();
    model->at.in_update = true;
    draw_phase(model, canvas_begin());
    assert_line(3, " It is 0.500 wise.");
    draw_why_pane(model, canvas_begin());
    assert_line(2, " It takes 4.");
    close_screen(model);
}

/* Runs the stranger under these settings, and diagnoses the patterns in its rewards. */
static void diagnose_rewards(const char *changes, diagnosis *result) {
    explorer_model *model = model_under(changes);
    *result = (diagnosis){.culprit = SIZE_MAX};
    check_context context = {
        .history = model->history, .settings = model_settings(model), .result = result};
    assert_true(reward_watch_init(&context.rewards, model->history, NULL));

    retecs_run *const run = retecs_run_new(model->history, model_settings(model), NULL);
    while (run->done < model->at.cycle)
        assert_true(reward_watch_step(&context.rewards, run, NULL));
    retecs_run_free(run);

    name_patterns(&context);
    reward_watch_free(&context.rewards);
    free_model_and_data(model);
}

TEST(an_agents_remark_becomes_a_finding_once_a_reward_reaches_it) {
    enum { ROW_OF_B = 1 };
    diagnosis result;
    diagnose_rewards("budget=1 reward=1.9*failed", &result);
    assert_int_equal(result.findings.count, 0);

    diagnose_rewards("budget=1 reward=2*failed", &result);
    assert_int_equal(result.findings.count, 1);
    const finding *const found = &result.findings.items[0];
    assert_string_equal(found->id, "too_rich");
    assert_string_equal(found->text, "Its cup is full: rewards reach 2, so it spills.");
    assert_int_equal(found->where.row, ROW_OF_B);
}

const struct CMUnitTest outside_panel_tests[] = {
    cmocka_unit_test(a_plain_table_is_laid_out_without_widths),
    cmocka_unit_test(a_long_table_scrolled_too_far_shows_its_end),
    cmocka_unit_test(a_careless_panel_is_drawn_as_far_as_it_makes_sense),
    cmocka_unit_test(an_outside_agent_speaks_in_the_phases_and_the_why_pane),
    cmocka_unit_test(an_agents_remark_becomes_a_finding_once_a_reward_reaches_it),
    {0},
};
