#include "tui/views/reward_table.h"

#include <stdlib.h>

#include "tui/widgets/folded_list.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/widgets.h"

enum { REWARD = 7, VERDICT = 10, VERDICT_SIGN = 2 };

typedef struct {
    int rank, name, verdict;
} layout;

static layout lay_out(const explorer_model *model, int width, bool editing) {
    layout fit = {.rank = MAX(text_width(short_format("%zu", model->record->count).text), 3)};
    const int room = width - fit.rank - 1 - REWARD * (1 + editing);
    fit.verdict = room - VERDICT >= CLAMP(widest_test_name(model), 8, 30) ? VERDICT : VERDICT_SIGN;
    fit.name = MAX(room - fit.verdict, 4);
    return fit;
}

static void draw_row(const explorer_model *model, pen *at, const layout *fit, size_t row, const double *preview) {
    const retecs_record *const record = model->record;
    const fate_look verdict = look_of_fate(fate_of(record, row));
    const bool ran = model->at.phase >= PHASE_SCHEDULE && record->rank[row];
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put_right(at, DIM, fit->rank, ran ? short_format("%u", record->rank[row]).text : "");
    put(at, ACCENT, row == model->row ? "▸" : " ");
    put_row_name(at, row == model->row ? SELECTED : TEXT, fit->name, model, row);
    if (model->at.phase >= PHASE_EXECUTE)
        say(at, verdict.style, fit->verdict == VERDICT ? " %s %-7s" : " %s", verdict.glyph, verdict.word);
    if (model->at.phase >= PHASE_REWARD)
        put_right(at, record->reward[row] == 0 ? DIM : TEXT, REWARD, format_value(record->reward[row]).text);
    if (preview)
        put_right(at, preview[row] == record->reward[row] ? DIM : ACCENT, REWARD, format_value(preview[row]).text);
}

static size_t count_changes(const explorer_model *model, size_t first, size_t count, const double *preview) {
    size_t changes = 0;
    for (size_t place = first; preview && place < first + count; place++)
        changes += preview[model->shown[place]] != model->record->reward[model->shown[place]];
    return changes;
}

void draw_reward_table(const explorer_model *model, viewport *list, rect area, bool editing, const double *preview) {
    const rect inside = draw_box(area, "This cycle%s%s", model->at.filter ? ": " : "",
                                 model->at.filter ? model_filter_name(model) : "");
    const layout fit = lay_out(model, inside.w, editing);
    const list_lines in_sight = table_lines_in_sight(model, NO_ROW, preview, list, inside.h - 1);
    pen at = pen_in(inside);
    at.x = fit.rank + 1;
    say(&at, DIM, "%-*s%-*s%s", fit.name, "test", fit.verdict, fit.verdict == VERDICT ? " verdict" : "",
        editing ? "    old    new" : " reward");
    for (size_t i = 0; i < in_sight.count; i++) {
        const list_line line = in_sight.lines[i];
        next_line(&at);
        if (line.kind == LINE_ROW) {
            draw_row(model, &at, &fit, model->shown[line.first], preview);
            continue;
        }
        const size_t changes = count_changes(model, line.first, line.count, preview);
        at.x = inside.w >= 50 ? fit.rank + 1 : 0;
        draw_fold(model, &at, model->current, model->shown + line.first, line.count,
                  changes ? short_format("; %zu changed", changes).text : "");
    }
    pen edge = box_bottom(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    if (preview)
        put_at_end(box_top(inside), ACCENT,
                   short_format(" %zu changed ", count_changes(model, 0, model->shown_count, preview)).text);
    free(in_sight.lines);
}
