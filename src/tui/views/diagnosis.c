/* Where the run loses, why, and what would help. */
#include "explorer/diagnosing.h"
#include "explorer/work.h"
#include "tui/app.h"
#include "tui/text_lines.h"
#include "tui/views/diagnosis_lists.h"
#include "tui/widgets/losses.h"
#include "tui/widgets/reward_parts.h"
#include "tui/widgets/widgets.h"

enum { MOST_SIDE_WIDTH = 72, WIDEST_SHORT_VALUE = 12 };

enum {
    STACKED_LIST_HEIGHT = 9, /* the least that each of three lists above one another needs */
    LEAST_LISTS_HEIGHT = 6,
    ROOMY_LISTS_HEIGHT = 14,
    HEIGHT_FOR_PARTS = 20,
    LINES_AROUND_PARTS = 3
};

typedef struct {
    list_cursor cursor;
    size_t against;     /* what the losses are set against */
    bool losses_wanted; /* the user has chosen that */
} diagnosis_page;

extern const view diagnosis_view;

/* Fills `lists`, and returns the view's cursor, which then stands on an item of theirs. */
static list_cursor *gather(const app *self, diagnosis_lists *lists) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    diagnosis_lists_gather(lists, self->model, &page->cursor);
    return &page->cursor;
}

/* Empty lists are passed over. */
static void turn_list(app *self, int step) {
    diagnosis_lists lists;
    list_cursor *const cursor = gather(self, &lists);
    for (size_t tries = 0; tries < LIST_COUNT; tries++) {
        cursor->list = step_around(cursor->list, step, LIST_COUNT);
        if (lists.counts[cursor->list])
            break;
    }
    cursor->item = 0;
}

static void move_cursor(app *self, int step) {
    diagnosis_lists lists;
    list_cursor *const cursor = gather(self, &lists);
    if (step > 0) {
        if (cursor->item + 1 < lists.counts[cursor->list]) {
            cursor->item++;
        } else {
            turn_list(self, step);
        }
    } else if (cursor->item > 0) {
        cursor->item--;
    } else {
        turn_list(self, step);
        cursor->item = MAX(lists.counts[cursor->list], 1) - 1;
    }
}

static bool start_remedy(explorer_model *model, const remedy *change, retecs_error *error) {
    run_recipe recipe = model->shown_run->recipe;
    if (!recipe_change(&recipe, change->setting.text, change->value, error))
        return false;
    return work_start_run(model, &recipe, model->run_count, error);
}

/* Adds a remedy as a run, or goes to the example of any other item. */
static void follow(app *self, int unused) {
    if (!app_has_all_cycles(self, follow, 0))
        return;
    diagnosis_lists lists;
    const list_cursor cursor = *gather(self, &lists);
    if (!lists.counts[cursor.list])
        return;

    if (cursor.list == REMEDIES) {
        retecs_error error;
        if (!start_remedy(self->model, &lists.remedies[cursor.item], &error))
            model_warn(self->model, "%s", error.message);
    } else if (cursor.list == FINDINGS) {
        const finding *const found = &lists.findings.items[cursor.item];
        findings_go_to(self->model, found->where);
        app_show_view_named(self, found->about == ABOUT_REWARD ? "reward" : "cycle");
    } else {
        findings_go_to(self->model, diagnosis_loss_at(&lists, cursor)->worst);
        app_show_view_named(self, cursor.list == TESTS ? "test" : "cycle");
    }
}

/* A click on the cursor's item follows it. */
static void click_item(app *self, size_t value) {
    diagnosis_lists lists;
    list_cursor *const cursor = gather(self, &lists);
    const list_cursor clicked = diagnosis_clicked_item(value);
    if (cursor->list == clicked.list && cursor->item == clicked.item) {
        follow(self, 0);
    } else {
        *cursor = clicked;
    }
}

/* Says why there is no conclusion yet. Returns false, and says nothing, if there is one. */
static bool write_why_pending(const explorer_model *model, pen *at) {
    if (diagnosing_obstacle(model)) {
        paragraph(at, DIM, "%s", diagnosing_obstacle(model));
    } else if (diagnosing_is_under_way(model)) {
        double share;
        const char *const doing = background_diagnosis_progress(model->work.diagnosing, &share);
        paragraph(at, ACCENT, "Experimenting: %s, %.0f%%. Esc cancels.", doing, 100 * share);
    } else if (!model->shown_run->diagnosed) {
        paragraph(at, DIM, "The experiments have not run; x runs them.");
    } else if (!model->shown_run->diagnosed->experimented) {
        paragraph(at, DIM, "Without a failure there is no experiment to run.");
    } else {
        return false;
    }
    return true;
}

static void write_conclusion(const explorer_model *model, pen *at) {
    if (write_why_pending(model, at))
        return;
    const diagnosis *const result = model->shown_run->diagnosed;
    paragraph(at, TITLE, "%s", diagnosis_conclusion(result).text);
    if (!result->remedy_count) {
        paragraph(at, TEXT, "No change that was tried gains beyond the seeds' spread.");
        return;
    }
    const remedy *const best = &result->remedies[0];
    paragraph(at, ACCENT, "Best remedy: %s %s, which gains %.3f ± %.3f NAPFD.", best->setting.text,
              best->value, best->gain.mean, best->gain.ci95);
}

static void draw_conclusion(const explorer_model *model, rect area) {
    rect inside = draw_pane(area, "Conclusion");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    write_conclusion(model, &at);
}

/* The list may have shortened a long remedy, so it is repeated in full, on lines that are cut off
 * the bottom of `area`. */
static void draw_whole_remedy(const remedy *change, rect *area) {
    if (text_width(change->value) <= WIDEST_SHORT_VALUE)
        return;
    pen measured = measuring_pen(area->w);
    paragraph(&measured, ACCENT, " %s %s", change->setting.text, change->value);
    pen at = pen_in(cut_bottom(area, MIN(measured.y, area->h / 4)));
    paragraph(&at, ACCENT, " %s %s", change->setting.text, change->value);
}

static int conclusion_height(const explorer_model *model, rect area) {
    pen measured = measuring_pen(area.w - 3);
    write_conclusion(model, &measured);
    return MIN(measured.y + 2, area.h / 3);
}

/* Once the user has shown an interest in the losses, they may squeeze the lists. */
static int losses_height(const diagnosis_page *page, int room) {
    const bool wanted = page->losses_wanted || page->against;
    const int for_lists = wanted ? LEAST_LISTS_HEIGHT : ROOMY_LISTS_HEIGHT;
    return room >= LOSSES_HEIGHT + for_lists ? LOSSES_HEIGHT : 0;
}

static int parts_height(size_t part_count, int room) {
    if (!part_count || room < HEIGHT_FOR_PARTS)
        return 0;
    return MIN((int)part_count + LINES_AROUND_PARTS, room / 2);
}

/* A narrow screen shows only the list that the cursor is in. */
static int side_width(list_cursor cursor, int width) {
    if (width >= WIDTH_FOR_TWO_PANES)
        return MIN(width * 9 / 20, MOST_SIDE_WIDTH);
    return cursor.list == FINDINGS ? 0 : width;
}

/* Gives areas to the three lists beside the findings. Without room for all three, the one with the
 * cursor gets the whole side. */
static void share_side(rect side, list_cursor cursor, rect areas[LIST_COUNT]) {
    if (side.h < 3 * STACKED_LIST_HEIGHT) {
        const size_t list = cursor.list == FINDINGS ? REMEDIES : cursor.list;
        areas[list] = side;
        return;
    }
    const int third = side.h / 3;
    areas[TESTS] = cut_bottom(&side, third);
    areas[CYCLES] = cut_bottom(&side, third);
    areas[REMEDIES] = side;
}

static void draw(void *state, const explorer_model *model, viewport *rows, rect area) {
    const diagnosis_page *const page = state;
    /* Only a copy of the cursor is moved, so that the real one waits for findings still to come. */
    list_cursor cursor = page->cursor;
    diagnosis_lists lists;
    diagnosis_lists_gather(&lists, model, &cursor);

    rect conclusion_area = cut_top(&area, conclusion_height(model, area));
    rect losses = cut_bottom(&area, losses_height(page, area.h));
    if (cursor.list == REMEDIES && cursor.item > 0)
        draw_whole_remedy(&lists.remedies[cursor.item], &area);

    rect list_areas[LIST_COUNT] = {0};
    share_side(cut_right(&area, side_width(cursor, area.w)), cursor, list_areas);
    const size_t part_count = model->shown_run->terms->split.count;
    rect parts = cut_bottom(&area, parts_height(part_count, area.h));
    list_areas[FINDINGS] = area;

    if (pane(&conclusion_area))
        draw_conclusion(model, conclusion_area);
    for (size_t list = 0; list < LIST_COUNT; list++) {
        if (pane(&list_areas[list]))
            draw_diagnosis_list(model, &lists, list, cursor, click_item, list_areas[list]);
    }
    if (pane(&losses))
        draw_losses(model, page->against, losses);
    if (part_count && pane(&parts))
        draw_reward_parts(model, NULL, parts);
}

static void start_experiments(explorer_model *model) {
    diagnosing_start(model, false);
}

static void repeat_experiments(app *self, int unused) {
    diagnosing_start(self->model, true);
}

static void turn_opponent(app *self, int step) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    /* The run that was chosen may have been closed, and another be shown in its place. */
    const size_t in_sight = next_opponent(self->model, page->against, 0);
    page->against = next_opponent(self->model, in_sight, step);
    page->losses_wanted = true;
}

static const stored_field fields[] = {
    {"diagnosis_against", offsetof(diagnosis_page, against),
     .most = AGAINST_FIRST_RUN + MOST_EXPLORER_RUNS - 1},
    {"diagnosis_list", offsetof(diagnosis_page, cursor.list), .most = LIST_COUNT - 1},
    {"diagnosis_item", offsetof(diagnosis_page, cursor.item), .most = MOST_RANKED},
    {0},
};

static void save(const void *state, const explorer_model *model, json_builder *json, cJSON *kept) {
    fields_save(fields, state, json, kept);
}

static bool restore(void *state, const cJSON *kept, retecs_error *error) {
    return fields_restore(fields, state, kept, error);
}

static const action actions[] = {
    {"next item|previous item", "↑↓ move", move_cursor, {DOWN_BINDINGS}},
    {"next list|previous list", "p list", turn_list, {{'p', 1}, {'P', -1}, PAGE_BINDINGS}},
    {"go there; add a remedy", "Enter go", follow, {{PRESS_ENTER, 0}}},
    {"against another run", "b losses", turn_opponent, {{'b', 1}}},
    {"run the experiments again", NULL, repeat_experiments, {{'x', 0}}},
    {0},
};

const view diagnosis_view = {
    .name = "diagnosis",
    .title = "Diagnosis",
    .state_size = sizeof(diagnosis_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_DOWN, PRESS_ENTER, 'p', 'b'},
    .ask_for_work = start_experiments,
    .save = save,
    .restore = restore,
};
