/* Runs side by side: their scores, their schedules in this cycle, and what makes comparing them
 * unfair. */
#include <string.h>

#include "explorer/runs.h"
#include "io/csv/inspection.h"
#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/views/compare_schedules.h"
#include "tui/views/compare_scores.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/widgets.h"

enum {
    FRAME_HEIGHT = 2,
    LEAST_LINES_FOR_RUNS = 3,
    BLOCKS_HEIGHT = 4,
    LEAST_CURVES_HEIGHT = 7,
    LEAST_SCHEDULES_HEIGHT = 5,
    HEIGHT_FOR_ALL = 34
};

/* Finding the warnings takes a look at every row, so they are kept until the runs change. */
typedef struct {
    size_t serials[MOST_EXPLORER_RUNS]; /* of the runs that the warnings are about */
    note_list warnings;
} compare_page;

static const retecs_settings *first_settings(const explorer_model *model, size_t run) {
    return explorer_run_settings(model_run(model, run), 1);
}

static void warn_of_unequal_knowledge(note_list *warnings, const explorer_model *model) {
    const size_t first = first_settings(model, 0)->knowledge;
    for (size_t i = 1; i < model->run_count; i++) {
        const size_t other = first_settings(model, i)->knowledge;
        if (other == first)
            continue;
        note_add(warnings, "runs 1 and %zu are told different results: knowledge %s and %s", i + 1,
                 knowledge_name_at(first), knowledge_name_at(other));
        return;
    }
}

static void update_warnings(compare_page *page, const explorer_model *model) {
    size_t serials[MOST_EXPLORER_RUNS] = {0};
    for (size_t i = 0; i < model->run_count; i++)
        serials[i] = model_run(model, i)->serial;
    if (memcmp(serials, page->serials, sizeof serials) == 0)
        return;
    memcpy(page->serials, serials, sizeof serials);

    page->warnings.count = 0;
    warn_of_unequal_knowledge(&page->warnings, model);
    if (model->game.on)
        return;
    for (size_t i = 0; i < model->run_count; i++)
        note_score_caveats(model->history, first_settings(model, i), &page->warnings, NULL);
}

static void write_warnings(const note_list *warnings, pen *at) {
    for (size_t i = 0; i < warnings->count; i++) {
        put(at, WARNING, " ! ");
        pen text = pen_indented(at, room_right(at));
        paragraph(&text, DIM, "%s", warnings->text[i]);
        go_to_line(at, text.y);
    }
}

/* Cuts their room off the top of `area`. */
static void draw_warnings(const note_list *warnings, rect *area, int most_lines) {
    pen measured = measuring_pen(area->w);
    write_warnings(warnings, &measured);
    pen at = pen_in(cut_top(area, MIN(measured.y, most_lines)));
    write_warnings(warnings, &at);
}

/* A low screen has room either for the blocks or for the schedules. It shows the schedules once a
 * test is picked. */
static int schedules_height(const explorer_model *model, bool is_tall, int room) {
    if (model->run_count <= 1 || room < LEAST_CURVES_HEIGHT + LEAST_SCHEDULES_HEIGHT)
        return 0;
    if (!is_tall && model->test == NO_NAME)
        return 0;
    const int wanted = is_tall ? room * 2 / 5 : room / 2 + 1;
    return MIN(wanted, room - LEAST_CURVES_HEIGHT);
}

static void draw_schedules(const explorer_model *model, viewport *list, rect area) {
    const int other_width = area.w >= WIDTH_FOR_TWO_PANES ? area.w / 2 : 0;
    rect other = cut_left(&area, other_width);
    if (pane(&other))
        draw_compared_schedule(model, list, other, model->at.other, model->at.run);
    if (pane(&area))
        draw_compared_schedule(model, list, area, model->at.run, model->at.other);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    compare_page *const page = state;
    const bool is_tall = area.h >= HEIGHT_FOR_ALL;
    const int quarter = area.h / 4;
    update_warnings(page, model);
    const int run_lines = run_list_height(model, area.w - 2);
    rect runs = cut_top(&area, FRAME_HEIGHT + MIN(run_lines, MAX(quarter, LEAST_LINES_FOR_RUNS)));
    draw_warnings(&page->warnings, &area, quarter);

    const bool several = model->run_count > 1;
    const bool has_blocks = several || compares_with_baselines(model);
    const int room = area.h;
    const rect schedules = cut_bottom(&area, schedules_height(model, is_tall, room));
    const bool blocks_fit =
        (is_tall || schedules.h == 0) && room >= LEAST_CURVES_HEIGHT + BLOCKS_HEIGHT;
    rect blocks = cut_bottom(&area, has_blocks && blocks_fit ? BLOCKS_HEIGHT : 0);

    if (pane(&runs))
        draw_run_list(model, runs);
    if (chart_pane(&area, USUAL_CHART_ROWS + FRAME_HEIGHT))
        draw_run_curves(model, area);
    if (has_blocks && pane(&blocks))
        draw_block_differences(model, blocks);
    if (several)
        draw_schedules(model, list, schedules);
}

static void go_to_divergence(app *self, int unused) {
    if (app_has_all_cycles(self, go_to_divergence, 0))
        runs_go_to_divergence(self->model);
}

static void repeat_over_seeds(app *self, int unused) {
    runs_want_bands(self->model);
}

static void next_opponent(app *self, int unused) {
    runs_step_other(self->model);
}

static void close_run(app *self, int unused) {
    runs_close(self->model);
}

// clang-format off
static const action actions[] = {
    {"where the runs diverge", "d diverge", go_to_divergence, {{'d', 0}}},
    {"repeat over ten seeds", "s seeds", repeat_over_seeds, {{'s', 0}, {'S', 0}}},
    {"against another run", NULL, next_opponent, {{'b', 0}}},
    {"close this run", NULL, close_run, {{'x', 0}}},
    {0},
};
// clang-format on

const view compare_view = {
    .name = "compare",
    .title = "Compare",
    .state_size = sizeof(compare_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, ']', 's', 'd'},
};
