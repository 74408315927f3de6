#include "tui/widgets/panel_table.h"

#include <math.h>
#include <stdlib.h>

#include "report/plot.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/widgets.h"

enum { NUMBER_WIDTH = 8, LEAST_NAME = 12, LEAST_DIGITS = 5 };

/* Where a column lies. */
typedef struct {
    int x, width;
} slot;

role role_of_tone(retecs_tone tone) {
    static const role roles[] = {
        [RETECS_PLAIN] = TEXT, [RETECS_QUIET] = DIM, [RETECS_WARNING] = WARNING, [RETECS_SELECTED] = SELECTED};
    return (size_t)tone < COUNT_OF(roles) ? roles[tone] : TEXT;
}

static bool is_number(retecs_cell_kind kind) {
    return kind == RETECS_CELL_NUMBER || kind == RETECS_CELL_COUNT || kind == RETECS_CELL_WEIGHT ||
           kind == RETECS_CELL_ACTIVATION;
}

static bool is_bar(retecs_cell_kind kind) {
    return kind == RETECS_CELL_BAR || kind == RETECS_CELL_STACK;
}

static int cell_width(const retecs_panel *panel, const panel_cell *cell) {
    switch (cell->kind) {
    case RETECS_CELL_TEXT: return text_width(panel_string(panel, cell->text.place));
    case RETECS_CELL_RESULTS: return (int)cell->results.count;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES: return (int)cell->strip.count;
    case RETECS_CELL_MARK: return 1;
    default: return NUMBER_WIDTH;
    }
}

/* A bar has none of its own: it takes what the others leave. */
static int natural_width(const retecs_panel *panel, size_t index, int room) {
    const panel_column *const column = &panel->columns[index];
    int widest = text_width(panel_string(panel, column->heading));
    if (is_bar(column->kind)) return 0;
    if (is_number(column->kind)) return MAX(NUMBER_WIDTH, widest + 1);
    if (column->kind == RETECS_CELL_TEST) return MAX(room * 3 / 10, LEAST_NAME);
    for (size_t row = 0; row < panel->row_count; row++) {
        const panel_cell *const cell = panel_cell_at(panel, row, index);
        const int width = cell ? cell_width(panel, cell) : 0;
        widest = MAX(widest, width);
    }
    return CLAMP(widest, 1, MAX(room / 2, LEAST_NAME));
}

/* Numbers and bars bring their own. */
static int gap_before(const retecs_panel *panel, size_t index) {
    const panel_column *const column = &panel->columns[index];
    return index > 0 && !column->width && !is_number(column->kind) && !is_bar(column->kind);
}

/* A column that is narrower than its heading grows, while there is room. Returns the cells used. */
static int widen_to_headings(const retecs_panel *panel, int room, slot *slots) {
    int used = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        const int lack = text_width(panel_string(panel, column->heading)) - slots[i].width;
        if (!column->width || column->spans || lack <= 0 || used + lack + 1 > room) continue;
        slots[i].width += lack + 1;
        used += lack + 1;
    }
    return used;
}

static void lay_out(const retecs_panel *panel, int room, slot *slots) {
    int left = room, bars = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        slots[i].width = panel->columns[i].width ? panel->columns[i].width : natural_width(panel, i, room);
        left -= slots[i].width + gap_before(panel, i);
        bars += !slots[i].width;
    }
    left -= widen_to_headings(panel, left, slots);
    const int bar_width = MAX(left, 0) / MAX(bars, 1);
    for (size_t i = 0; i < panel->column_count; i++) {
        if (!slots[i].width) slots[i].width = bar_width;
        slots[i].x = (i ? slots[i - 1].x + slots[i - 1].width : 0) + gap_before(panel, i);
    }
}

/* As a number if there is room, else as a sign and a height. */
static void draw_weight(pen *at, int width, double weight, double largest) {
    const double size = fabs(weight);
    const role style = size < largest / 16 ? DIM : weight > 0 ? POSITIVE : NEGATIVE;
    const int decimals = size >= 9.95 ? 0 : width > LEAST_DIGITS && size < 9.9 ? 2 : 1;
    const bool all_small = largest > 0 && largest < 0.1;
    if (all_small && width >= NUMBER_WIDTH)
        put_right(at, style, width, format_signed(weight).text);
    else if (width >= LEAST_DIGITS && !all_small)
        put_right(at, style, width, short_format("%+.*f", decimals, weight).text);
    else
        say(at, style, "%*s%s", width - 1, weight > 0 ? "+" : "-", spark_glyph(size / largest));
}

static void draw_stack(pen *at, int width, const panel_cell *cell) {
    const int part = (int)(width * share_between(cell->stack.part, 0, cell->stack.high));
    repeat(at, BAR, STACK_PART, part);
    repeat(at, CUTOFF, STACK_REST, (int)(width * share_between(cell->stack.total, 0, cell->stack.high)) - part);
}

/* At the right of its width. Several values share a character if they must. */
static void draw_strip(pen *at, int width, const retecs_panel *panel, const panel_cell *cell) {
    const size_t count = cell->strip.count, places = MIN(count, (size_t)width);
    if (!count) return;
    const double *const values = panel->values + cell->strip.first;
    double low = INFINITY, high = -INFINITY, total = 0;
    widen_range(values, count, &low, &high);
    for (size_t i = 0; i < count; i++) total += values[i];
    at->x += width - (int)places;
    for (size_t place = 0, i = 0; place < places; place++) {
        double highest = NAN, sum = 0;
        for (; i < count && i * places < (place + 1) * count; i++) {
            highest = fmax(highest, values[i]);
            sum += values[i];
        }
        if (cell->kind == RETECS_CELL_TALLIES && sum > 0)
            draw_heat(at, 1, log1p(sum) / log1p(total));
        else if (cell->kind == RETECS_CELL_HEAT && !isnan(highest))
            draw_heat(at, 1, share_between(highest, low, high));
        else
            put(at, DIM, cell->kind == RETECS_CELL_HEAT ? HEAT_MISSING : " ");
    }
}

static void draw_test(pen *at, int width, size_t row, const explorer_model *model) {
    if (row >= model->record->count) return;
    put_row_name(at, row == model->row ? SELECTED : TEXT, width, model, row);
    on_click(just_written(at, width), click_row, row, 0);
}

static void draw_cell(pen *at, int width, const retecs_panel *panel, const panel_cell *cell,
                      const explorer_model *model) {
    if (is_bar(cell->kind)) {
        at->x++;
        width = MAX(MIN(width - 1, room_right(at)), 0);
    }
    switch (cell->kind) {
    case RETECS_CELL_TEXT:
        put_short(at, role_of_tone(cell->text.tone), width, panel_string(panel, cell->text.place));
        break;
    case RETECS_CELL_TEST: draw_test(at, width, cell->row, model); break;
    case RETECS_CELL_MARK:
        if (cell->mark == RETECS_MARK_SELECTED) put(at, ACCENT, "▸");
        if (cell->mark == RETECS_MARK_MORE) put(at, DIM, "…");
        break;
    case RETECS_CELL_RESULTS:
        draw_results(at, &(retecs_past){.results = cell->results.bits, .runs = cell->results.known},
                     cell->results.count, width);
        break;
    case RETECS_CELL_NUMBER: put_right(at, TEXT, width, format_value(cell->number.value).text); break;
    case RETECS_CELL_COUNT: put_right(at, TEXT, width, short_format("%.0f", cell->number.value).text); break;
    case RETECS_CELL_WEIGHT: draw_weight(at, width, cell->number.value, cell->number.high); break;
    case RETECS_CELL_ACTIVATION:
        put_right(at, cell->number.value > 0 ? TEXT : DIM, width, format_brief(cell->number.value).text);
        break;
    case RETECS_CELL_BAR:
        draw_bar(at, BAR, width, share_between(cell->number.value, cell->number.low, cell->number.high));
        break;
    case RETECS_CELL_STACK: draw_stack(at, width, cell); break;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES: draw_strip(at, width, panel, cell); break;
    }
}

bool table_has_headings(const retecs_panel *panel) {
    for (size_t i = 0; i < panel->column_count; i++)
        if (panel->columns[i].heading) return true;
    return false;
}

static void draw_headings(pen *at, const retecs_panel *panel, const slot *slots) {
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        const char *const heading = panel_string(panel, column->heading);
        const int indent = is_bar(column->kind);
        if (!*heading) continue;
        at->x = slots[i].x + indent;
        if (column->spans)
            put(at, DIM, heading);
        else if (is_number(column->kind))
            put_right(at, DIM, slots[i].width, heading);
        else
            put_left(at, DIM, slots[i].width - indent, heading);
    }
    next_line(at);
}

void draw_table(pen *at, int rows, const retecs_panel *panel, const explorer_model *model) {
    slot *const slots = allocate(panel->column_count, sizeof *slots, NULL);
    if (!slots) return;
    lay_out(panel, at->area.w, slots);
    if (table_has_headings(panel)) draw_headings(at, panel, slots);
    for (size_t row = panel->first_seen; row < panel->row_count && rows > 0; row++, rows--, next_line(at)) {
        for (size_t i = 0; i < panel->rows[row].count; i++) {
            at->x = slots[i].x;
            draw_cell(at, slots[i].width, panel, panel_cell_at(panel, row, i), model);
        }
    }
    free(slots);
}
