#include "tui/views/reward_table.h"

#include <stdlib.h>

#include "tui/text_lines.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/widgets.h"

enum {
    LEAST_RANK_WIDTH = 3,
    LEAST_NAME_WIDTH = 4,
    LEAST_FAIR_NAME_WIDTH = 8,
    MOST_FAIR_NAME_WIDTH = 30,
    VERDICT_WIDTH = 10,
    VERDICT_SIGN_WIDTH = 2,
    REWARD_WIDTH = 7,
    NEW_REWARD_WIDTH = 8,
    WIDTH_FOR_INDENTED_FOLDS = 50
};

typedef struct {
    int rank, name, verdict;
} column_widths;

/* The verdict keeps its word only if that leaves the names a fair width. */
static column_widths fit_columns(const explorer_model *model, int width, bool editing) {
    const int digits = text_width(short_format("%zu", model->record->count).text);
    column_widths widths = {.rank = MAX(digits, LEAST_RANK_WIDTH)};
    int room = width - widths.rank - 1 - REWARD_WIDTH;
    if (editing)
        room -= NEW_REWARD_WIDTH;

    const int fair_for_names =
        CLAMP(widest_test_name(model), LEAST_FAIR_NAME_WIDTH, MOST_FAIR_NAME_WIDTH);
    widths.verdict = room - VERDICT_WIDTH >= fair_for_names ? VERDICT_WIDTH : VERDICT_SIGN_WIDTH;
    widths.name = MAX(room - widths.verdict, LEAST_NAME_WIDTH);
    return widths;
}

static void put_verdict(pen *at, row_status status, int width) {
    if (width == VERDICT_WIDTH) {
        put_status(at, status, VERDICT_WIDTH - 1);
        return;
    }
    const status_look sign = look_of_status(status);
    put(at, sign.style, sign.glyph);
}

static void draw_row(const explorer_model *model, pen *at, const column_widths *widths, size_t row,
                     const double *new_rewards) {
    const retecs_record *const record = model->record;
    const bool selected = row == model->row;
    on_click_in_line(at, click_row, row);

    short_text rank = {""};
    if (model->at.phase >= PHASE_SCHEDULE && record->rank[row])
        rank = short_format("%u", record->rank[row]);
    put_right(at, DIM, widths->rank, rank.text);
    put_line_pointer(at, selected);
    put_row_name(at, selected ? SELECTED : TEXT, widths->name, model, row);
    at->x++;

    if (model->at.phase >= PHASE_EXECUTE)
        put_verdict(at, status_of(record, row), widths->verdict);
    if (model->at.phase >= PHASE_REWARD) {
        const role style = record->reward[row] == 0 ? DIM : TEXT;
        put_right(at, style, REWARD_WIDTH, format_value(record->reward[row]).text);
    }
    if (new_rewards) {
        const role style = new_rewards[row] == record->reward[row] ? DIM : ACCENT;
        put_right(at, style, NEW_REWARD_WIDTH, format_value(new_rewards[row]).text);
    }
}

/* Counts the rows whose reward would change, among `count` of the table's from place `first` on. */
static size_t count_changes(const explorer_model *model, size_t first, size_t count,
                            const double *new_rewards) {
    if (!new_rewards)
        return 0;
    size_t changes = 0;
    for (size_t place = first; place < first + count; place++) {
        const uint32_t row = model->listed_rows[place];
        if (new_rewards[row] != model->record->reward[row])
            changes++;
    }
    return changes;
}

static void draw_folded_rows(const explorer_model *model, pen *at, const column_widths *widths,
                             list_line line, const double *new_rewards) {
    const size_t changes = count_changes(model, line.first, line.count, new_rewards);
    short_text remark = {""};
    if (changes)
        remark = short_format("; %zu changed", changes);
    at->x = at->area.w >= WIDTH_FOR_INDENTED_FOLDS ? widths->rank + 1 : 0;
    draw_fold(model, at, model->shown_run, model->listed_rows + line.first, line.count,
              remark.text);
}

static void draw_headings(pen *at, const column_widths *widths, bool editing) {
    const char *const verdict = widths->verdict == VERDICT_WIDTH ? " verdict" : "";
    const char *const rewards = editing ? "    old     new" : " reward";
    at->x = widths->rank + 1;
    say(at, DIM, "%-*s%-*s%s", widths->name, "test", widths->verdict, verdict, rewards);
}

static rect draw_frame(const explorer_model *model, rect area) {
    if (model->at.filter)
        return draw_pane(area, "This cycle: %s", model_filter_name(model));
    return draw_pane(area, "This cycle");
}

void draw_reward_table(const explorer_model *model, const reward_preview *typed, viewport *list,
                       rect area) {
    const bool editing = typed != NULL;
    const double *const new_rewards =
        editing && reward_preview_has_rewards(typed) ? typed->rewards : NULL;
    const rect inside = draw_frame(model, area);
    const column_widths widths = fit_columns(model, inside.w, editing);
    const list_lines in_sight =
        table_lines_in_sight(model, NO_ROW, new_rewards, list, inside.h - 1);

    pen at = pen_in(inside);
    draw_headings(&at, &widths, editing);
    for (size_t i = 0; i < in_sight.count; i++) {
        const list_line line = in_sight.lines[i];
        next_line(&at);
        if (line.kind == LINE_ROW) {
            draw_row(model, &at, &widths, model->listed_rows[line.first], new_rewards);
        } else {
            draw_folded_rows(model, &at, &widths, line, new_rewards);
        }
    }

    pen edge = bottom_edge(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    if (new_rewards) {
        const size_t changes = count_changes(model, 0, model->listed_count, new_rewards);
        put_at_end(top_edge(inside), ACCENT, short_format(" %zu changed ", changes).text);
    }
    free(in_sight.lines);
}
