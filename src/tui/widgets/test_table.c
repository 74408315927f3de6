#include "tui/widgets/test_table.h"

#include <stdlib.h>

#include "engine/schedule/scheduler.h"
#include "explorer/rows.h"
#include "tui/app.h"
#include "tui/canvas.h"
#include "tui/panes.h"
#include "tui/widgets/columns.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { HEIGHT_FOR_TITLE = 22, WIDTH_FOR_LONG_TITLE = 100 };

/* A second click on a heading reverses its order. */
static void click_sort(app *self, size_t sort) {
    position *const at = &self->model->at;
    at->reversed = sort == at->sort && !at->reversed;
    at->sort = sort;
}

/* A remark that would be cut is left out. */
static void put_remark(pen *at, role style, short_text remark) {
    if (text_width(remark.text) <= room_right(at))
        put(at, style, remark.text);
}

static double time_above_cutoff(const retecs_record *record) {
    double used = 0;
    for (size_t place = 0; place < record->metrics.cutoff; place++)
        used += record->rows[record->order[place]].duration;
    return used;
}

/* Remarks on the tests that ran from below the cut-off, other than those of max-wait. */
static void put_back_filled(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    size_t count = 0;
    for (size_t place = record->metrics.cutoff; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (record->rank[row] && !model->run->turns.reserved[row])
            count++;
    }
    if (!count)
        return;

    const size_t scheduler = model_settings(model)->scheduler;
    if (scheduler == scheduler_by_order(scheduler)) {
        put_remark(at, CUTOFF, short_format("; %zu back-filled below (↰)", count));
    } else {
        const char *const name = scheduler_name_at(scheduler);
        put_remark(at, CUTOFF, short_format("; %s chose %zu below (↰)", name, count));
    }
}

static void draw_cutoff_line(const explorer_model *model, pen *at) {
    const retecs_record *const record = model->record;
    const retecs_settings *const settings = model_settings(model);
    const wait_turns *const turns = &model->run->turns;
    const size_t late = turns_shortfall(turns, record, settings, NULL).late;
    const double whole_budget = record->metrics.budget * (double)settings->workers;

    say(at, CUTOFF, "── cut-off: %s of the %s budget",
        format_time(model->history, time_above_cutoff(record)).text,
        format_time(model->history, whole_budget).text);
    if (record->metrics.cutoff == record->count)
        put_remark(at, CUTOFF, short_format("; everything fits"));
    if (late)
        put_remark(at, WARNING, short_format("; %zu overdue left out", late));
    if (turns->count)
        put_remark(at, CUTOFF, short_format("; %zu by max-wait (»)", turns->count));
    put_back_filled(model, at);

    put(at, CUTOFF, " ");
    repeat(at, CUTOFF, "─", room_right(at));
}

/* Writes the longest wording that fits on the edge. */
static void explain_features(const explorer_model *model, pen edge) {
    enum { WORDINGS = 3 };
    static const char *const for_numbers[WORDINGS] = {
        (" duration = time/budget · recency: 0 just ran, 1 longest ago · history: newest first, "
         "? = no result "),
        " duration = time/budget · history: newest first, ? = no result ",
        " history: newest first, ? = no result ",
    };
    static const char *const for_groups[WORDINGS] = {
        " duration and recency are groups · history: newest first, ? = no result ",
        " history: newest first, ? = no result ",
        " ? = no result ",
    };
    const char *const *const wordings = model->run->scale.discrete ? for_groups : for_numbers;
    for (size_t i = 0; i < WORDINGS; i++) {
        if (text_width(wordings[i]) <= room_right(&edge)) {
            put_at_end(edge, DIM, wordings[i]);
            return;
        }
    }
}

static bool is_rearranged(const explorer_model *model) {
    return model->at.filter != FILTER_ALL || model->at.sort != SORT_PRIORITY || model->at.reversed;
}

/* On a low screen the title's line goes to a test, unless the title has something to tell. */
static bool needs_title(const column_layout *layout, rect area) {
    const explorer_model *const model = layout->model;
    const bool all_fit = model->listed_count + TABLE_FRAME <= (size_t)area.h;
    if (area.h >= HEIGHT_FOR_TITLE || all_fit)
        return true;
    if (model->record->feature_count && layout->hidden_inputs)
        return true;
    return pane_has_focus(area) || is_rearranged(model) || !folds_apply(model);
}

static void append_contents(const explorer_model *model, char *title, size_t size) {
    const short_text tests = counted(model->record->count, "test");
    const size_t scheduled = model->record->metrics.scheduled;
    if (model->at.phase >= PHASE_SCHEDULE) {
        text_append(title, size, "Schedule: %zu of %s", scheduled, tests.text);
    } else if (model->at.phase == PHASE_OBSERVE) {
        text_append(title, size, "States: %s", tests.text);
    } else {
        text_append(title, size, "Priorities: %s", tests.text);
    }
}

static void append_filter_and_order(const explorer_model *model, char *title, size_t size) {
    if (model->at.filter != FILTER_ALL) {
        const char *const effect = model->filter_applies ? " only" : " (not yet known)";
        text_append(title, size, " · %.40s%s", model_filter_name(model), effect);
    }
    const char *const arrow = model->at.reversed ? "↑" : "↓";
    text_append(title, size, " · by %s %s", sort_name_at(model->at.sort), arrow);
}

/* Says that some inputs have no column, or else explains the usual three. */
static void remark_on_inputs(const column_layout *layout, pen edge) {
    const explorer_model *const model = layout->model;
    if (layout->hidden_inputs) {
        const short_text hint =
            short_format(" y shows %s ", counted(layout->hidden_inputs, "more input").text);
        if (text_width(hint.text) <= room_right(&edge))
            put_at_end(edge, DIM, hint.text);
    } else if (!model->record->feature_count && !model_settings(model)->without) {
        explain_features(model, edge);
    }
}

static void draw_table_title(const column_layout *layout, rect area, const char *note) {
    const explorer_model *const model = layout->model;
    const int note_width = text_width(note);
    char title[200] = "";
    if (is_rearranged(model) && area.w < WIDTH_FOR_LONG_TITLE + note_width) {
        text_append(title, sizeof title, "%zu of %zu", model->listed_count, model->record->count);
    } else {
        append_contents(model, title, sizeof title);
    }
    if (is_rearranged(model))
        append_filter_and_order(model, title, sizeof title);

    pen edge = draw_title(area, title);
    put_at_end(edge, CUTOFF, note);
    edge.area.w -= note_width;
    remark_on_inputs(layout, edge);
}

/* The place before which the cut-off line stands, or NO_ROW if the table has none. */
static size_t cutoff_place(const explorer_model *model) {
    if (model->at.phase < PHASE_SCHEDULE || !rows_in_priority_order(&model->at))
        return NO_ROW;
    const retecs_record *const record = model->record;
    size_t place = 0;
    while (place < model->listed_count &&
           record->position[model->listed_rows[place]] <= record->metrics.cutoff)
        place++;
    return place;
}

static size_t count_lines(const list_lines *in_sight, line_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < in_sight->count; i++) {
        if (in_sight->lines[i].kind == kind)
            count++;
    }
    return count;
}

static const char *arrow_to_cutoff(const list_lines *in_sight, size_t cutoff) {
    if (cutoff == NO_ROW || !in_sight->count)
        return "";
    return cutoff <= in_sight->lines[0].first ? "↑ " : "↓ ";
}

/* Says where the cut-off is, unless its line is in sight. */
static short_text note_cutoff(const explorer_model *model, const list_lines *in_sight,
                              size_t cutoff) {
    if (model->at.phase < PHASE_SCHEDULE)
        return short_format(" no cut-off yet ");
    if (count_lines(in_sight, LINE_CUTOFF))
        return (short_text){""};
    return short_format(" %scut-off after %zu ", arrow_to_cutoff(in_sight, cutoff),
                        model->record->metrics.cutoff);
}

static void draw_range(const explorer_model *model, const list_lines *in_sight, pen edge) {
    const size_t rows = count_lines(in_sight, LINE_ROW);
    const size_t total = model->listed_count;
    if (!rows || rows == total)
        return;

    const size_t first = in_sight->lines[0].first;
    short_text range;
    if (folds_apply(model)) {
        range = short_format(" %zu of %zu in sight; z lists all ", rows, total);
    } else {
        range = short_format(" %zu–%zu of %zu ", first + 1, first + rows, total);
    }
    put_at_end(edge, DIM, range.text);
}

static void draw_line(const column_layout *layout, list_line line, pen *at) {
    const explorer_model *const model = layout->model;
    if (line.kind == LINE_CUTOFF) {
        draw_cutoff_line(model, at);
    } else if (line.kind == LINE_ROW) {
        const size_t row = model->listed_rows[line.first];
        const rect whole_line = {at->area.x, at->area.y + at->y, at->area.w, 1};
        on_click(whole_line, click_row, row, 0);
        draw_columns_of_row(layout, at, row, row == model->row);
    } else {
        at->x = RANK_WIDTH;
        draw_fold(model, at, model->shown_run, model->listed_rows + line.first, line.count, "");
    }
}

static void tell_of_empty_filter(const explorer_model *model, pen *at) {
    const char *const name = model_filter_name(model);
    if (model->at.filter == FILTER_FORMULA) {
        say(at, DIM, " No test in this cycle has %.30s. f changes the filter.", name);
    } else {
        say(at, DIM, " No %s test in this cycle. f changes the filter.", name);
    }
}

static void draw_list(const column_layout *layout, const list_lines *in_sight, rect area) {
    pen at = pen_in(area);
    draw_column_headings(layout, &at, click_sort);
    next_line(&at);
    for (size_t i = 0; i < in_sight->count; i++) {
        draw_line(layout, in_sight->lines[i], &at);
        next_line(&at);
    }
    if (!layout->model->listed_count)
        tell_of_empty_filter(layout->model, &at);
}

void draw_test_table(const explorer_model *model, viewport *list, rect area, bool with_reason) {
    const column_layout layout = columns_fit(model, IN_TABLE, model->at.sort, area.w - 1);
    const bool has_title = needs_title(&layout, area);
    const int note_lines = with_reason || area.h >= HEIGHT_FOR_TITLE ? 1 : 0;
    rect inside = area;
    cut_right(&inside, 1);
    if (has_title)
        cut_top(&inside, 1);
    pen last_line = pen_in(cut_bottom(&inside, note_lines));

    const size_t cutoff = cutoff_place(model);
    const list_lines in_sight = table_lines_in_sight(model, cutoff, NULL, list, inside.h - 1);
    if (has_title) {
        const short_text note = short_format("%s%s", note_beyond(&in_sight).text,
                                             note_cutoff(model, &in_sight, cutoff).text);
        draw_table_title(&layout, area, note.text);
    }
    draw_list(&layout, &in_sight, inside);
    if (with_reason) {
        draw_why_line(model, &last_line);
    } else {
        draw_range(model, &in_sight, last_line);
    }
    free(in_sight.lines);
}
