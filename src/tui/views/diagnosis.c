/* Where the run loses, why, and what would help. */
#include <math.h>

#include "explorer/diagnosing.h"
#include "explorer/work.h"
#include "tui/app.h"
#include "tui/view.h"
#include "tui/widgets/reward_parts.h"
#include "tui/widgets/widgets.h"

/* ---- Part of the Diagnosis view: the lost NAPFD by kind of failure, beside another run's. */

enum { AGAINST_SORTING, AGAINST_ORACLE, AGAINST_FIRST_RUN, LOSSES_HEIGHT = 9 };

/* The choice after this one that the model has. A step of 0 keeps it if it can. */
size_t next_opponent(const explorer_model *model, size_t against, int step);

enum { CELL = 8, NAME_WIDTH = 12, WIDTH_FOR_BARS = 110 };

static bool can_oppose(const explorer_model *model, size_t against) {
    if (against < AGAINST_FIRST_RUN) return against == AGAINST_ORACLE || model->current->sorting_loss;
    return against - AGAINST_FIRST_RUN < model->track_count && against - AGAINST_FIRST_RUN != model->at.run;
}

size_t next_opponent(const explorer_model *model, size_t against, int step) {
    const size_t choices = AGAINST_FIRST_RUN + MOST_TRACKS;
    if (step) against = step_around(against, step, choices);
    while (!can_oppose(model, against)) against = step_around(against, 1, choices);
    return against;
}

static loss_split split_of(const explorer_model *model, size_t against, short_text *name) {
    if (against >= AGAINST_FIRST_RUN) {
        *name = short_format("run %zu", against - AGAINST_FIRST_RUN + 1);
        return loss_account_of(model_track(model, against - AGAINST_FIRST_RUN)->loss).own;
    }
    *name = short_format("%s", against == AGAINST_ORACLE ? "the oracle" : "Sorting");
    return against == AGAINST_ORACLE ? loss_account_of(model->current->loss).oracle
                                     : loss_account_of(model->current->sorting_loss).own;
}

static loss_split difference(const loss_split *own, const loss_split *other) {
    loss_split gap = {.napfd = own->napfd - other->napfd};
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++)
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            gap.lost[kind][way] = own->lost[kind][way] - other->lost[kind][way];
    return gap;
}

static double lost_on(const loss_split *split, failure_kind kind) {
    return split->lost[kind][LOST_MISSED] + split->lost[kind][LOST_LATE];
}

static void draw_headings(pen *at) {
    put_left(at, DIM, NAME_WIDTH, "lost on");
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++)
        put_right(at, TITLE, 2 * CELL, short_format("%s failures", failure_kind_name(kind)).text);
    next_line(at);
    at->x = NAME_WIDTH;
    for (size_t cell = 0; cell < (size_t)FAILURE_KINDS * WAYS_TO_LOSE; cell++)
        put_right(at, DIM, CELL, way_to_lose_name(cell % WAYS_TO_LOSE));
    put_right(at, TITLE, CELL + 1, "NAPFD");
    next_line(at);
}

static void draw_split(pen *at, const char *name, const loss_split *split, bool is_gap) {
    put_left(at, is_gap ? DIM : TEXT, NAME_WIDTH, name);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++) {
            const double lost = split->lost[kind][way];
            put_right(at,
                      lost == 0  ? DIM
                      : !is_gap  ? TEXT
                      : lost > 0 ? NEGATIVE
                                 : POSITIVE,
                      CELL, short_format(is_gap ? "%+.4f" : "%.4f", lost).text);
        }
    }
    put_right(at, ACCENT, CELL + 1, short_format(is_gap ? "%+.4f" : "%.4f", split->napfd).text);
    next_line(at);
}

/* Names the kind of failure that makes up most of the difference. */
static void tell_gap(pen *at, const loss_split *gap, const char *other) {
    static const char *const kinds[FAILURE_KINDS] = {"new tests' failures", "first failures", "repeats"};
    const double sign = gap->napfd < 0 ? 1 : -1;
    failure_kind most = 0;
    for (failure_kind kind = 1; kind < FAILURE_KINDS; kind++)
        if (sign * lost_on(gap, kind) > sign * lost_on(gap, most)) most = kind;
    if (gap->napfd == 0)
        paragraph(at, ACCENT, "It is level with %s.", other);
    else
        paragraph(at, ACCENT, "It is %s %s %s, and %s %s on %s.", format_value(fabs(gap->napfd)).text,
                  sign > 0 ? "behind" : "ahead of", other, sign > 0 ? "loses" : "gains",
                  format_value(sign * lost_on(gap, most)).text, kinds[most]);
}

static void tell_bounds(const explorer_model *model, pen *at, const loss_account *account) {
    say(at, TEXT, "Any schedule would lose %s. ", format_value(1 - account->oracle.napfd).text);
    if (model_settings(model)->agent->explore && !isnan(account->exploration))
        say(at, TEXT, "Exploration %s %s.", account->exploration < 0 ? "happened to gain" : "cost",
            format_value(fabs(account->exploration)).text);
    next_line(at);
}

static void draw_bars(rect area, const loss_account *account, const loss_split *other, const char *name) {
    static const char *const meanings[FAILURE_KINDS] = {"no earlier cycle", "passed last time", "failed last time"};
    double largest = 0;
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++)
        largest = fmax(largest, fmax(lost_on(&account->own, kind), lost_on(other, kind)));
    pen at = pen_in(area);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (int theirs = 0; theirs < 2; theirs++, next_line(&at)) {
            put_left(&at, theirs ? DIM : TEXT, 18,
                     theirs ? meanings[kind]
                            : short_format("%zu %s", account->counts[kind], failure_kind_name(kind)).text);
            put_left(&at, DIM, 11, theirs ? name : "this run");
            draw_bar(&at, SERIES + (role)theirs, room_right(&at),
                     lost_on(theirs ? other : &account->own, kind) / largest);
        }
    }
}

static void draw_losses(const explorer_model *model, size_t against, rect area) {
    const size_t computed = track_computed(model->current);
    rect inside = computed < model->history->cycles
                      ? draw_box(area, "Where it loses, in the %s computed", counted(computed, "cycle").text)
                      : draw_box(area, "Where it loses, with this seed");
    put_at_end(box_top(inside), KEY, " b against another ");
    cut_left(&inside, 1);
    const loss_account account = loss_account_of(model->current->loss);
    pen at = pen_in(inside);
    if (!account.failing_cycles) {
        paragraph(&at, DIM, "No test has failed, so nothing is lost.");
        return;
    }
    short_text name;
    const loss_split other = split_of(model, next_opponent(model, against, 0), &name),
                     gap = difference(&account.own, &other);
    if (inside.w >= WIDTH_FOR_BARS) draw_bars(cut_right(&at.area, inside.w - 78), &account, &other, name.text);
    draw_headings(&at);
    draw_split(&at, "this run", &account.own, false);
    draw_split(&at, name.text, &other, false);
    draw_split(&at, "difference", &gap, true);
    tell_gap(&at, &gap, name.text);
    tell_bounds(model, &at, &account);
}

/* ---- Where the run loses, why, and what would help. */

enum { MOST_RANKED = 30, GAIN_WIDTH = 13, LONG_VALUE = 12, LEAST_LIST = 4, LEAST_LISTS = 6 };
enum { FINDINGS, REMEDIES, CYCLES, TESTS, LIST_COUNT };

typedef struct {
    size_t against;
    size_t list, item; /* the cursor */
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
    const track *const shown = model->current;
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
    do page->list = step_around(page->list, step, LIST_COUNT);
    while (!all.counts[page->list] && ++tries < LIST_COUNT);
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
    if (step < 0) page->item = MAX(all.counts[page->list], 1) - 1;
}

static void add_remedy(explorer_model *model, const remedy *cure) {
    recipe plan = model->current->plan;
    retecs_error error;
    if (!recipe_change(&plan, cure->setting.text, cure->value, &error) ||
        !work_start_run(model, &plan, model->track_count, &error))
        model_warn(model, "%s", error.message);
}

static void follow(app *self, int unused) {
    if (!app_has_all_cycles(self, follow, 0)) return;
    diagnosis_page *const page = app_view_state(self, &diagnosis_view);
    contents all;
    gather(self->model, page, &all);
    if (!all.counts[page->list]) return;
    if (page->list == REMEDIES) {
        add_remedy(self->model, &all.remedies[page->item]);
        return;
    }
    const finding *const found = page->list == FINDINGS ? &all.findings.items[page->item] : NULL;
    findings_go_to(self->model,
                   found ? found->where : (page->list == CYCLES ? all.cycles : all.tests)[page->item].worst);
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
    if (again) follow(self, 0);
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
    put(at, chosen ? SELECTED : found->about == ABOUT_DATA ? TITLE : WARNING, finding_topic_name(found->about));
    pen text = {{at->area.x + 1, at->area.y, at->area.w - 1, at->area.h}, at->x, at->y};
    char blames[400] = "";
    for (size_t i = 0; i < found->blame_count; i++)
        text_append(blames, sizeof blames, "%s%s", i ? ", " : "", found->blames[i].text);
    paragraph(&text, TEXT, "%s Blames: %s.", found->text, blames);
    *at = (pen){at->area, 0, text.y};
}

static void draw_findings(const diagnosis_page *page, const explorer_model *model, const finding_list *all, rect area) {
    const bool known = all->count || (model->current->diagnosed && model->current->diagnosed->experimented);
    pen at = pen_in(draw_box(area, "%s", known ? counted(all->count, "finding").text : "Findings"));
    const diagnosis *const done = model->current->diagnosed;
    if (!all->count && !known) paragraph(&at, DIM, "None so far.");
    /* Those before the cursor make way until it is whole. */
    size_t first = 0, next;
    for (const size_t cursor = page->list == FINDINGS ? page->item : 0; first < cursor; first++) {
        pen measure = {{.w = at.area.w}, 0, at.y};
        for (size_t i = first; i <= cursor; i++) write_finding(&measure, &all->items[i], false);
        if (measure.y <= at.area.h) break;
    }
    for (next = first; next < all->count && room_below(&at) > 0; next++) {
        const int top = at.y;
        write_finding(&at, &all->items[next], is_at(page, FINDINGS, next));
        on_click((rect){at.area.x, at.area.y + top, at.area.w, MIN(at.y, at.area.h) - top}, click_item,
                 next * LIST_COUNT + FINDINGS, 0);
    }
    if (done && done->changes_gain.count)
        paragraph(&at, TEXT, "Seeing the changed files gains %+.3f ± %.3f.", done->changes_gain.mean,
                  done->changes_gain.ci95);
    if (done && done->learning_gain.count)
        paragraph(&at, TEXT, "Learning itself gains %+.3f ± %.3f over seeds.", done->learning_gain.mean,
                  done->learning_gain.ci95);
    if (done && done->experimented && (!all->count || all->items->about == ABOUT_DATA))
        paragraph(&at, TEXT, "%s", diagnosis_checks(done, true).text);
    if (done && done->policy.text[0]) paragraph(&at, DIM, "%s", done->policy.text);
    if (next - first < all->count)
        put_at_end(box_top(at.area), DIM, short_format(" %zu more ", all->count - (next - first)).text);
    if (page->list == FINDINGS && all->count) put_at_end(box_bottom(at.area), KEY, " Enter goes to an example ");
}

static void draw_item(const explorer_model *model, const contents *all, size_t list, size_t index, pen *at,
                      role style) {
    if (list == REMEDIES) {
        const remedy *const cure = &all->remedies[index];
        say(at, style, "%s ", cure->setting.text);
        put_left(at, style, room_right(at) - GAIN_WIDTH, cure->value);
        put_right(at, POSITIVE, GAIN_WIDTH, short_format("%+.3f±%.3f", cure->gain.mean, cure->gain.ci95).text);
        return;
    }
    const loss_item *const item = &(list == CYCLES ? all->cycles : all->tests)[index];
    const short_text missed = short_format("%zu of %zu missed", item->missed, item->failures);
    const int missed_width = at->area.w >= 44 || list == CYCLES ? 18 : 0, width = room_right(at) - missed_width - 8;
    if (list == CYCLES)
        put_left(at, style, width, short_format("%zu", item->worst.cycle).text);
    else
        put_test_name(at, style, width, model, example_test(model->history, item->worst));
    if (missed_width) put_right(at, DIM, missed_width, missed.text);
    put_right(at, NEGATIVE, 8, short_format("%.4f", item->lost).text);
}

static void draw_list(const diagnosis_page *page, const explorer_model *model, const contents *all, size_t list,
                      rect area) {
    static const char *const titles[LIST_COUNT] = {"", "What would help", "Costliest cycles", "Costliest tests"};
    const size_t count = all->counts[list];
    pen at = pen_in(draw_box(area, "%s", titles[list]));
    size_t index = 0;
    scroll_to(&index, page->list == list ? page->item : NO_ROW, count, at.area.h);
    for (; index < count && room_below(&at) > 0; index++, next_line(&at)) {
        const bool chosen = is_at(page, list, index);
        on_click((rect){at.area.x, at.area.y + at.y, at.area.w, 1}, click_item, index * LIST_COUNT + list, 0);
        put(&at, ACCENT, chosen ? "▸" : " ");
        draw_item(model, all, list, index, &at, chosen ? SELECTED : TEXT);
    }
    if (index < count) put_at_end(box_top(at.area), DIM, short_format(" ↓ %zu more ", count - index).text);
    if (page->list == list && count)
        put_at_end(box_bottom(at.area), KEY, list == REMEDIES ? " Enter adds it as a run " : " Enter goes there ");
    if (list != REMEDIES && !count) paragraph(&at, DIM, "None loses more than under the oracle.");
    const diagnosis *const done = model->current->diagnosed;
    if (list != REMEDIES || !done || !done->experimented || room_below(&at) < (count ? 2 : 1)) return;
    const short_text tried = counted(model->current->diagnosed->changes_tried, "change");
    if (count)
        paragraph(&at, DIM, "The best of %s, confirmed on %zu fresh seeds; 95%% intervals.", tried.text,
                  all->remedies->gain.count);
    else
        paragraph(&at, DIM, "Of %s, none gains beyond the seeds' spread.", tried.text);
}

/* The list may have had to shorten it. */
static void draw_whole_remedy(const remedy *cure, rect *area) {
    if (text_width(cure->value) <= LONG_VALUE) return;
    pen measure = pen_in((rect){.w = area->w});
    paragraph(&measure, ACCENT, " %s %s", cure->setting.text, cure->value);
    pen at = pen_in(cut_bottom(area, MIN(measure.y, area->h / 4)));
    paragraph(&at, ACCENT, " %s %s", cure->setting.text, cure->value);
}

static void write_conclusion(const explorer_model *model, pen *at) {
    if (tell_pending(model, at)) return;
    const diagnosis *const done = model->current->diagnosed;
    const remedy *const best = done->remedies;
    paragraph(at, TITLE, "%s", diagnosis_conclusion(done).text);
    if (done->remedy_count)
        paragraph(at, ACCENT, "Best remedy: %s %s, which gains %.3f ± %.3f NAPFD.", best->setting.text, best->value,
                  best->gain.mean, best->gain.ci95);
    else
        paragraph(at, TEXT, "No change that was tried gains beyond the seeds' spread.");
}

static void draw_conclusion(const explorer_model *model, rect area) {
    rect inside = draw_box(area, "Conclusion");
    cut_left(&inside, 1);
    pen at = pen_in(inside);
    write_conclusion(model, &at);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    /* A copy, so that the cursor stays on the findings that are still to come. */
    diagnosis_page page = *(const diagnosis_page *)state;
    contents all;
    gather(model, &page, &all);
    pen measure = pen_in((rect){.w = area.w - 3});
    write_conclusion(model, &measure);
    rect verdict_area = cut_top(&area, MIN(measure.y + 2, area.h / 3));
    rect losses = cut_bottom(&area, area.h >= LOSSES_HEIGHT + LEAST_LISTS ? LOSSES_HEIGHT : 0);
    if (page.list == REMEDIES && page.item) draw_whole_remedy(&all.remedies[page.item], &area);
    rect lists[LIST_COUNT] = {0}, side = cut_right(&area, MIN(area.w * 9 / 20, 72));
    const size_t part_count = model->current->terms->split.count;
    rect parts = cut_bottom(&area, part_count && area.h >= 20 ? MIN((int)part_count + 3, area.h / 2) : 0);
    const int third = side.h >= 3 * LEAST_LIST ? side.h / 3 : 0; /* without room for three, p turns among them */
    lists[TESTS] = cut_bottom(&side, third);
    lists[CYCLES] = cut_bottom(&side, third);
    lists[third ? REMEDIES : MAX(page.list, REMEDIES)] = side;
    if (pane(&verdict_area)) draw_conclusion(model, verdict_area);
    if (pane(&area)) draw_findings(&page, model, &all.findings, area);
    for (size_t which = REMEDIES; which < LIST_COUNT; which++)
        if (pane(&lists[which])) draw_list(&page, model, &all, which, lists[which]);
    if (pane(&losses)) draw_losses(model, page.against, losses);
    if (part_count && pane(&parts)) draw_reward_parts(model, NULL, parts);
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
}

static const stored_field fields[] = {
    {"diagnosis_against", offsetof(diagnosis_page, against), NULL, AGAINST_FIRST_RUN + MOST_TRACKS - 1},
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
    {"against another run", "b against", turn_opponent, {{'b', 1}}},
    {"run the experiments again", NULL, seek_again, {{'x', 0}}},
    {0},
};

const view diagnosis_view = {
    .name = "diagnosis",
    .title = "Diagnosis",
    .state_size = sizeof(diagnosis_page),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_DOWN, 'p', PRESS_ENTER, 'b', 'r', 'o', ']', 'w'},
    .ask_for_work = seek,
    .save = save,
    .restore = restore,
};
