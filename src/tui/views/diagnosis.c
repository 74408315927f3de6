/* Where the run loses, why, and what would help. */
#include <math.h>

#include "explorer/diagnosing.h"
#include "explorer/work.h"
#include "tui/app.h"
#include "tui/view.h"
#include "tui/widgets/losses.h"
#include "tui/widgets/reward_parts.h"
#include "tui/widgets/widgets.h"

enum {
    MOST_RANKED = 30,
    GAIN_WIDTH = 13,
    LONG_VALUE = 12,
    LEAST_LIST = 9,
    LEAST_LISTS = 6,
    ROOMY_LISTS = 14
};
enum { FINDINGS, REMEDIES, CYCLES, TESTS, LIST_COUNT };

typedef struct {
    size_t against;
    size_t list, item;  /* the cursor */
    bool losses_wanted; /* the user has chosen whom to set them against */
} diagnosis_page;

typedef struct {
    size_t counts[LIST_COUNT];
    finding_list findings;
    const remedy *remedies;
    loss_item cycles[MOST_RANKED], tests[MOST_RANKED];
} contents;

extern const view diagnosis_view;

/* Also moves the cursor onto something that is there. */
static void gather(const explorer_model *model, diagnosis_page *page, contents *all) {
    const explorer_run *const shown = model->current;
    findings_so_far(model, &all->findings);
    all->counts[FINDINGS] = all->findings.count;
    all->remedies = shown->diagnosed ? shown->diagnosed->remedies : NULL;
    all->counts[REMEDIES] = shown->diagnosed ? shown->diagnosed->remedy_count : 0;
    all->counts[CYCLES] = loss_rank(shown->loss, BY_CYCLE, all->cycles, MOST_RANKED);
    all->counts[TESTS] = loss_rank(shown->loss, BY_TEST, all->tests, MOST_RANKED);
    for (size_t tries = 0; tries < LIST_COUNT && !all->counts[page->list]; tries++)
        page->list = step_around(page->list, 1, LIST_COUNT);
    page->item = MIN(page->item, MAX(all->counts[page->list], 1) - 1);
}

static void turn_list(app *self, int step) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    contents all;
    gather(self->model, page, &all);
    size_t tries = 0;
    do {
        page->list = step_around(page->list, step, LIST_COUNT);
    } while (!all.counts[page->list] && ++tries < LIST_COUNT);
    page->item = 0;
}

static void move_cursor(app *self, int step) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    contents all;
    gather(self->model, page, &all);
    if (step > 0 ? page->item + 1 < all.counts[page->list] : page->item > 0) {
        page->item = step > 0 ? page->item + 1 : page->item - 1;
        return;
    }
    turn_list(self, step);
    if (step < 0)
        page->item = MAX(all.counts[page->list], 1) - 1;
}

static void add_remedy(explorer_model *model, const remedy *cure) {
    run_recipe recipe = model->current->recipe;
    retecs_error error;
    if (!recipe_change(&recipe, cure->setting.text, cure->value, &error) ||
        !work_start_run(model, &recipe, model->run_count, &error))
        model_warn(model, "%s", error.message);
}

static void follow(app *self, int unused) {
    if (!app_has_all_cycles(self, follow, 0))
        return;
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    contents all;
    gather(self->model, page, &all);
    if (!all.counts[page->list])
        return;
    if (page->list == REMEDIES) {
        add_remedy(self->model, &all.remedies[page->item]);
        return;
    }
    const finding *const found = page->list == FINDINGS ? &all.findings.items[page->item] : NULL;
    findings_go_to(self->model,
                   found ? found->where
                         : (page->list == CYCLES ? all.cycles : all.tests)[page->item].worst);
    app_show_view_named(self, page->list == TESTS                     ? "test"
                              : found && found->about == ABOUT_REWARD ? "reward"
                                                                      : "cycle");
}

/* The value packs a list and an item. A click on the cursor follows it. */
static void click_item(app *self, size_t value) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    contents all;
    gather(self->model, page, &all);
    const bool again = page->list == value % LIST_COUNT && page->item == value / LIST_COUNT;
    page->list = value % LIST_COUNT;
    page->item = value / LIST_COUNT;
    if (again)
        follow(self, 0);
}

static bool is_at(const diagnosis_page *page, size_t list, size_t item) {
    return page->list == list && page->item == item;
}

/* Says why a list is not whole yet. False if the experiments have run. */
static bool tell_pending(const explorer_model *model, pen *at) {
    double share;
    if (diagnosing_obstacle(model)) {
        paragraph(at, DIM, "%s", diagnosing_obstacle(model));
    } else if (diagnosing_is_under_way(model)) {
        const char *const doing = background_diagnosis_progress(model->work.diagnosing, &share);
        paragraph(at, ACCENT, "Experimenting: %s, %.0f%%. Esc cancels.", doing, 100 * share);
    } else if (!model->current->diagnosed) {
        paragraph(at, DIM, "The experiments have not run; x runs them.");
    } else if (!model->current->diagnosed->experimented) {
        paragraph(at, DIM, "Without a failure there is no experiment to run.");
    } else {
        return false;
    }
    return true;
}

static void write_finding(pen *at, const finding *found, bool chosen) {
    put(at, ACCENT, chosen ? "▸" : " ");
    put(at,
        chosen                       ? SELECTED
        : found->about == ABOUT_DATA ? TITLE
                                     : WARNING,
        finding_topic_name(found->about));
    pen text = {{at->area.x + 1, at->area.y, at->area.w - 1, at->area.h}, at->x, at->y};
    char blames[400] = "";
    for (size_t i = 0; i < found->blame_count; i++)
        text_append(blames, sizeof blames, "%s%s", i ? ", " : "", found->blames[i].text);
    paragraph(&text, TEXT, "%s Blames: %s.", found->text, blames);
    *at = (pen){at->area, 0, text.y + 1}; /* a blank line parts it from the next */
}

static void draw_findings(const diagnosis_page *page, const explorer_model *model,
                          const finding_list *all, rect area) {
    const bool known =
        all->count || (model->current->diagnosed && model->current->diagnosed->experimented);
    pen at =
        pen_in(draw_pane(area, "%s", known ? counted(all->count, "finding").text : "Findings"));
    const diagnosis *const done = model->current->diagnosed;
    if (!all->count && !known)
        paragraph(&at, DIM, "None so far.");
    /* Those before the cursor make way until it is whole. */
    size_t first = 0;
    size_t next;
    for (const size_t cursor = page->list == FINDINGS ? page->item : 0; first < cursor; first++) {
        pen measure = {{.w = at.area.w}, 0, at.y};
        for (size_t i = first; i <= cursor; i++)
            write_finding(&measure, &all->items[i], false);
        if (measure.y - 1 <= at.area.h)
            break;
    }
    for (next = first; next < all->count && room_below(&at) > 0; next++) {
        const int top = at.y;
        write_finding(&at, &all->items[next], is_at(page, FINDINGS, next));
        on_click((rect){at.area.x, at.area.y + top, at.area.w, MIN(at.y, at.area.h) - top},
                 click_item, next * LIST_COUNT + FINDINGS, 0);
    }
    if (done && done->changes_gain.count) {
        paragraph(&at, TEXT, "Seeing the changed files gains %+.3f ± %.3f.",
                  done->changes_gain.mean, done->changes_gain.ci95);
    }
    if (done && done->learning_gain.count) {
        paragraph(&at, TEXT, "Learning itself gains %+.3f ± %.3f over seeds.",
                  done->learning_gain.mean, done->learning_gain.ci95);
    }
    if (done && done->experimented && (!all->count || all->items->about == ABOUT_DATA))
        paragraph(&at, TEXT, "%s", diagnosis_checks(done, true).text);
    if (done && done->policy.text[0])
        paragraph(&at, DIM, "%s", done->policy.text);
    if (next - first < all->count) {
        put_at_end(top_edge(at.area), DIM,
                   short_format(" %zu more ", all->count - (next - first)).text);
    }
    if (page->list == FINDINGS && all->count)
        put_at_end(bottom_edge(at.area), KEY, " Enter goes to an example ");
}

static void draw_item(const explorer_model *model, const contents *all, size_t list, size_t index,
                      pen *at, role style) {
    if (list == REMEDIES) {
        const remedy *const cure = &all->remedies[index];
        say(at, style, "%s ", cure->setting.text);
        put_left(at, style, room_right(at) - GAIN_WIDTH, cure->value);
        put_right(at, POSITIVE, GAIN_WIDTH,
                  short_format("%+.3f±%.3f", cure->gain.mean, cure->gain.ci95).text);
        return;
    }
    const loss_item *const item = &(list == CYCLES ? all->cycles : all->tests)[index];
    const short_text missed = short_format("%zu of %zu missed", item->missed, item->failures);
    const int missed_width = at->area.w >= 44 || list == CYCLES ? 18 : 0;
    const int width = room_right(at) - missed_width - 8;
    if (list == CYCLES) {
        put_left(at, style, width, short_format("%zu", item->worst.cycle).text);
    } else {
        put_test_name(at, style, width, model, example_test(model->history, item->worst));
    }
    if (missed_width)
        put_right(at, DIM, missed_width, missed.text);
    put_right(at, NEGATIVE, 8, short_format("%.4f", item->lost).text);
}

static void draw_list(const diagnosis_page *page, const explorer_model *model, const contents *all,
                      size_t list, rect area) {
    static const char *const titles[LIST_COUNT] = {"", "What would help", "Costliest cycles",
                                                   "Costliest tests"};
    const size_t count = all->counts[list];
    pen at = pen_in(draw_pane(area, "%s", titles[list]));
    size_t index = 0;
    scroll_to(&index, page->list == list ? page->item : NO_ROW, count, at.area.h);
    for (; index < count && room_below(&at) > 0; index++, next_line(&at)) {
        const bool chosen = is_at(page, list, index);
        on_click((rect){at.area.x, at.area.y + at.y, at.area.w, 1}, click_item,
                 index * LIST_COUNT + list, 0);
        put(&at, ACCENT, chosen ? "▸" : " ");
        draw_item(model, all, list, index, &at, chosen ? SELECTED : TEXT);
    }
    if (index < count)
        put_at_end(top_edge(at.area), DIM, short_format(" ↓ %zu more ", count - index).text);
    if (page->list == list && count) {
        put_at_end(bottom_edge(at.area), KEY,
                   list == REMEDIES ? " Enter adds it as a run " : " Enter goes there ");
    }
    if (list != REMEDIES && !count)
        paragraph(&at, DIM, "None loses more than under the oracle.");
    const diagnosis *const done = model->current->diagnosed;
    if (list != REMEDIES || !done || !done->experimented || room_below(&at) < (count ? 2 : 1))
        return;
    const short_text tried = counted(model->current->diagnosed->changes_tried, "change");
    if (count) {
        paragraph(&at, DIM, "The best of %s, confirmed on %zu fresh seeds; 95%% intervals.",
                  tried.text, all->remedies->gain.count);
    } else {
        paragraph(&at, DIM, "Of %s, none gains beyond the seeds' spread.", tried.text);
    }
}

/* The list may have had to shorten it. */
static void draw_whole_remedy(const remedy *cure, rect *area) {
    if (text_width(cure->value) <= LONG_VALUE)
        return;
    pen measure = pen_in((rect){.w = area->w});
    paragraph(&measure, ACCENT, " %s %s", cure->setting.text, cure->value);
    pen at = pen_in(cut_bottom(area, MIN(measure.y, area->h / 4)));
    paragraph(&at, ACCENT, " %s %s", cure->setting.text, cure->value);
}

static void write_conclusion(const explorer_model *model, pen *at) {
    if (tell_pending(model, at))
        return;
    const diagnosis *const done = model->current->diagnosed;
    const remedy *const best = done->remedies;
    paragraph(at, TITLE, "%s", diagnosis_conclusion(done).text);
    if (done->remedy_count) {
        paragraph(at, ACCENT, "Best remedy: %s %s, which gains %.3f ± %.3f NAPFD.",
                  best->setting.text, best->value, best->gain.mean, best->gain.ci95);
    } else {
        paragraph(at, TEXT, "No change that was tried gains beyond the seeds' spread.");
    }
}

static void draw_conclusion(const explorer_model *model, rect area) {
    rect inside = draw_pane(area, "Conclusion");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    write_conclusion(model, &at);
}

/* A narrow screen shows only the list that the cursor is in. */
static int side_width(const diagnosis_page *page, int width) {
    if (width >= WIDTH_FOR_TWO_PANES)
        return MIN(width * 9 / 20, 72);
    return page->list == FINDINGS ? 0 : width;
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    /* A copy, so that the cursor stays on the findings that are still to come. */
    diagnosis_page page = *(const diagnosis_page *)state;
    contents all;
    gather(model, &page, &all);
    pen measure = pen_in((rect){.w = area.w - 3});
    write_conclusion(model, &measure);
    rect verdict_area = cut_top(&area, MIN(measure.y + 2, area.h / 3));
    const int least_lists = page.losses_wanted || page.against ? LEAST_LISTS : ROOMY_LISTS;
    rect losses = cut_bottom(&area, area.h >= LOSSES_HEIGHT + least_lists ? LOSSES_HEIGHT : 0);
    if (page.list == REMEDIES && page.item)
        draw_whole_remedy(&all.remedies[page.item], &area);
    rect lists[LIST_COUNT] = {0};
    rect side = cut_right(&area, side_width(&page, area.w));
    const size_t part_count = model->current->terms->split.count;
    rect parts =
        cut_bottom(&area, part_count && area.h >= 20 ? MIN((int)part_count + 3, area.h / 2) : 0);
    const int third =
        side.h >= 3 * LEAST_LIST ? side.h / 3 : 0; /* without room for three, p turns among them */
    lists[TESTS] = cut_bottom(&side, third);
    lists[CYCLES] = cut_bottom(&side, third);
    lists[third ? REMEDIES : MAX(page.list, REMEDIES)] = side;
    if (pane(&verdict_area))
        draw_conclusion(model, verdict_area);
    if (pane(&area))
        draw_findings(&page, model, &all.findings, area);
    for (size_t which = REMEDIES; which < LIST_COUNT; which++) {
        if (pane(&lists[which]))
            draw_list(&page, model, &all, which, lists[which]);
    }
    if (pane(&losses))
        draw_losses(model, page.against, losses);
    if (part_count && pane(&parts))
        draw_reward_parts(model, NULL, parts);
}

static void seek(explorer_model *model) {
    diagnosing_start(model, false);
}

static void seek_again(app *self, int unused) {
    diagnosing_start(self->model, true);
}

static void turn_opponent(app *self, int step) {
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    page->against = next_opponent(self->model, next_opponent(self->model, page->against, 0), step);
    page->losses_wanted = true;
}

static const stored_field fields[] = {
    {"diagnosis_against", offsetof(diagnosis_page, against), NULL,
     AGAINST_FIRST_RUN + MOST_EXPLORER_RUNS - 1},
    {"diagnosis_list", offsetof(diagnosis_page, list), NULL, LIST_COUNT - 1},
    {"diagnosis_item", offsetof(diagnosis_page, item), NULL, MOST_RANKED},
    {0}};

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
    {"run the experiments again", NULL, seek_again, {{'x', 0}}},
    {0},
};

const view diagnosis_view = {
    .name = "diagnosis",
    .title = "Diagnosis",
    .state_size = sizeof(diagnosis_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_DOWN, PRESS_ENTER, 'p', 'b'},
    .ask_for_work = seek,
    .save = save,
    .restore = restore,
};
