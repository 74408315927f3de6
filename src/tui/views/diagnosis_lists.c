#include "tui/views/diagnosis_lists.h"

#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum { GAIN_WIDTH = 13, MISSED_WIDTH = 18, LOST_WIDTH = 8, WIDTH_FOR_MISSED = 44 };

/* One of the lists, as it is being drawn. */
typedef struct {
    const explorer_model *model;
    const diagnosis_lists *lists;
    size_t list;
    size_t count;
    size_t chosen; /* the item under the cursor; NO_ROW if the cursor is in another list */
    click_handler *click;
} list_pane;

void diagnosis_lists_gather(diagnosis_lists *lists, const explorer_model *model,
                            list_cursor *cursor) {
    const explorer_run *const run = model->shown_run;
    findings_so_far(model, &lists->findings);
    lists->counts[FINDINGS] = lists->findings.count;
    lists->remedies = run->diagnosed ? run->diagnosed->remedies : NULL;
    lists->counts[REMEDIES] = run->diagnosed ? run->diagnosed->remedy_count : 0;
    lists->counts[CYCLES] = loss_rank(run->loss, BY_CYCLE, lists->cycles, MOST_RANKED);
    lists->counts[TESTS] = loss_rank(run->loss, BY_TEST, lists->tests, MOST_RANKED);

    for (size_t tries = 0; tries < LIST_COUNT && !lists->counts[cursor->list]; tries++)
        cursor->list = step_around(cursor->list, 1, LIST_COUNT);
    const size_t last = MAX(lists->counts[cursor->list], 1) - 1;
    cursor->item = MIN(cursor->item, last);
}

const loss_item *diagnosis_loss_at(const diagnosis_lists *lists, list_cursor place) {
    return place.list == CYCLES ? &lists->cycles[place.item] : &lists->tests[place.item];
}

static size_t click_value(size_t list, size_t item) {
    return item * LIST_COUNT + list;
}

list_cursor diagnosis_clicked_item(size_t value) {
    return (list_cursor){.list = value % LIST_COUNT, .item = value / LIST_COUNT};
}

static bool has_experimented(const diagnosis *result) {
    return result && result->experimented;
}

/* Writes a finding and the blank line that parts it from the next. */
static void write_finding(pen *at, const finding *found, bool chosen) {
    const role topic_style = found->about == ABOUT_DATA ? TITLE : WARNING;
    put_line_pointer(at, chosen);
    put(at, chosen ? SELECTED : topic_style, finding_topic_name(found->about));

    char blames[400] = "";
    for (size_t i = 0; i < found->blame_count; i++) {
        const char *const separator = i ? ", " : "";
        text_append(blames, sizeof blames, "%s%s", separator, found->blames[i].text);
    }

    /* The text goes on after the topic, and its later lines stay clear of the pointer's column. */
    pen text = *at;
    text.area.x++;
    text.area.w--;
    paragraph(&text, TEXT, "%s Blames: %s.", found->text, blames);
    go_to_line(at, text.y + 1);
}

/* Earlier findings make way until the chosen one is whole. */
static size_t first_finding_in_sight(const list_pane *self, const pen *at) {
    if (self->chosen == NO_ROW)
        return 0;
    for (size_t first = 0; first < self->chosen; first++) {
        pen measured = measuring_pen(at->area.w);
        for (size_t i = first; i <= self->chosen; i++)
            write_finding(&measured, &self->lists->findings.items[i], false);
        /* The blank line after it need not fit. */
        if (measured.y - 1 <= room_below(at))
            return first;
    }
    return self->chosen;
}

static void write_other_results(pen *at, const diagnosis *result, const finding_list *findings) {
    if (result->changes_gain.count) {
        paragraph(at, TEXT, "Seeing the changed files gains %+.3f ± %.3f.",
                  result->changes_gain.mean, result->changes_gain.ci95);
    }
    if (result->learning_gain.count) {
        paragraph(at, TEXT, "Learning itself gains %+.3f ± %.3f over seeds.",
                  result->learning_gain.mean, result->learning_gain.ci95);
    }
    /* Findings about the data come last. */
    const bool only_about_data = !findings->count || findings->items[0].about == ABOUT_DATA;
    if (result->experimented && only_about_data)
        paragraph(at, TEXT, "%s", diagnosis_what_was_checked(result, true).text);
    if (result->policy.text[0])
        paragraph(at, DIM, "%s", result->policy.text);
}

static void draw_findings(const list_pane *self, rect area) {
    const diagnosis *const result = self->model->shown_run->diagnosed;
    const finding_list *const findings = &self->lists->findings;
    const bool count_is_known = self->count || has_experimented(result);
    const short_text title =
        count_is_known ? counted(self->count, "finding") : (short_text){"Findings"};
    pen at = pen_in(draw_pane(area, "%s", title.text));
    if (!count_is_known)
        paragraph(&at, DIM, "None so far.");

    const size_t first = first_finding_in_sight(self, &at);
    size_t next = first;
    for (; next < self->count && room_below(&at) > 0; next++) {
        const int top = at.y;
        write_finding(&at, &findings->items[next], next == self->chosen);
        on_click_since(&at, top, self->click, click_value(FINDINGS, next));
    }
    if (result)
        write_other_results(&at, result, findings);

    const size_t hidden = self->count - (next - first);
    if (hidden)
        put_at_end(top_edge(at.area), DIM, short_format(" %zu more ", hidden).text);
    if (self->chosen != NO_ROW && self->count)
        put_at_end(bottom_edge(at.area), KEY, " Enter goes to an example ");
}

static void write_remedy(pen *at, role style, const remedy *change) {
    say(at, style, "%s ", change->setting.text);
    put_left(at, style, room_right(at) - GAIN_WIDTH, change->value);
    const short_text gain = short_format("%+.3f±%.3f", change->gain.mean, change->gain.ci95);
    put_right(at, POSITIVE, GAIN_WIDTH, gain.text);
}

static void write_loss(const list_pane *self, pen *at, role style, size_t index) {
    const explorer_model *const model = self->model;
    const list_cursor place = {.list = self->list, .item = index};
    const loss_item *const item = diagnosis_loss_at(self->lists, place);
    const bool with_missed = self->list == CYCLES || at->area.w >= WIDTH_FOR_MISSED;
    const int missed_width = with_missed ? MISSED_WIDTH : 0;
    const int name_width = room_right(at) - missed_width - LOST_WIDTH;

    if (self->list == CYCLES) {
        put_left(at, style, name_width, short_format("%zu", item->worst.cycle).text);
    } else {
        put_test_name(at, style, name_width, model, example_test(model->history, item->worst));
    }
    if (with_missed) {
        const short_text missed = short_format("%zu of %zu missed", item->missed, item->failures);
        put_right(at, DIM, MISSED_WIDTH, missed.text);
    }
    put_right(at, NEGATIVE, LOST_WIDTH, short_format("%.4f", item->lost).text);
}

/* Draws a list whose items take a line each. Returns a pen that stands below the last. */
static pen draw_items(const list_pane *self, rect area, const char *title, const char *enter_hint) {
    pen at = pen_in(draw_pane(area, "%s", title));
    size_t index = 0;
    scroll_to(&index, self->chosen, self->count, at.area.h);
    for (; index < self->count && room_below(&at) > 0; index++) {
        const bool chosen = index == self->chosen;
        const role style = chosen ? SELECTED : TEXT;
        on_click_in_line(&at, self->click, click_value(self->list, index));
        put_line_pointer(&at, chosen);
        if (self->list == REMEDIES) {
            write_remedy(&at, style, &self->lists->remedies[index]);
        } else {
            write_loss(self, &at, style, index);
        }
        next_line(&at);
    }

    if (index < self->count)
        put_at_end(top_edge(at.area), DIM, short_format(" ↓ %zu more ", self->count - index).text);
    if (self->chosen != NO_ROW && self->count)
        put_at_end(bottom_edge(at.area), KEY, enter_hint);
    return at;
}

static void draw_remedies(const list_pane *self, rect area) {
    pen at = draw_items(self, area, "What would help", " Enter adds it as a run ");
    const diagnosis *const result = self->model->shown_run->diagnosed;
    const int lines_needed = self->count ? 2 : 1;
    if (!has_experimented(result) || room_below(&at) < lines_needed)
        return;

    const short_text tried = counted(result->changes_tried, "change");
    if (self->count) {
        paragraph(&at, DIM, "The best of %s, confirmed on %zu fresh seeds; 95%% intervals.",
                  tried.text, self->lists->remedies[0].gain.count);
    } else {
        paragraph(&at, DIM, "Of %s, none gains beyond the seeds' spread.", tried.text);
    }
}

static void draw_costliest(const list_pane *self, rect area) {
    const char *const title = self->list == CYCLES ? "Costliest cycles" : "Costliest tests";
    pen at = draw_items(self, area, title, " Enter goes there ");
    if (!self->count)
        paragraph(&at, DIM, "None loses more than under the oracle.");
}

void draw_diagnosis_list(const explorer_model *model, const diagnosis_lists *lists, size_t list,
                         list_cursor cursor, click_handler *click, rect area) {
    const list_pane self = {
        .model = model,
        .lists = lists,
        .list = list,
        .count = lists->counts[list],
        .chosen = cursor.list == list ? cursor.item : NO_ROW,
        .click = click,
    };
    if (list == FINDINGS) {
        draw_findings(&self, area);
    } else if (list == REMEDIES) {
        draw_remedies(&self, area);
    } else {
        draw_costliest(&self, area);
    }
}
