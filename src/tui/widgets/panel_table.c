#include "tui/widgets/panel_table.h"

#include <math.h>
#include <stdlib.h>

#include "report/plot.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/widgets.h"

enum { NUMBER_WIDTH = 8, LEAST_NAME = 12, USUAL_NAME = 16, WIDTH_FOR_DIGITS = 5 };

/* Where a column lies. */
typedef struct {
    int x, width;
} slot;

role role_of_tone(retecs_tone tone) {
    static const role roles[] = {[RETECS_PLAIN] = TEXT,
                                 [RETECS_QUIET] = DIM,
                                 [RETECS_WARNING] = WARNING,
                                 [RETECS_SELECTED] = SELECTED};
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
    case RETECS_CELL_TEXT:
        return text_width(panel_string(panel, cell->text.place));
    case RETECS_CELL_RESULTS:
        return (int)cell->results.count;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES:
        return (int)cell->strip.count;
    case RETECS_CELL_MARK:
        return 1;
    default:
        return NUMBER_WIDTH;
    }
}

static int heading_width(const retecs_panel *panel, const panel_column *column) {
    return text_width(panel_string(panel, column->heading));
}

/* Names take three tenths of the room. In a narrow table they take more, up to two fifths. */
static int names_width(int room) {
    const int least = MIN(room * 2 / 5, USUAL_NAME);
    return MAX(room * 3 / 10, least);
}

/* The width that a column asks for. That of a bar is 0, since it takes what the others leave. */
static int natural_width(const retecs_panel *panel, size_t index, int room) {
    const panel_column *const column = &panel->columns[index];
    if (column->width)
        return column->width;
    if (is_bar(column->kind))
        return 0;
    if (column->kind == RETECS_CELL_TEST)
        return names_width(room);

    int widest = heading_width(panel, column);
    if (is_number(column->kind))
        return MAX(NUMBER_WIDTH, widest + 1);
    for (size_t row = 0; row < panel->row_count; row++) {
        const panel_cell *const cell = panel_cell_at(panel, row, index);
        const int width = cell ? cell_width(panel, cell) : 0;
        widest = MAX(widest, width);
    }
    const int most = MAX(room / 2, LEAST_NAME);
    return CLAMP(widest, 1, most);
}

/* Numbers, bars and columns of a given width have their gap within them. */
static int gap_before(const retecs_panel *panel, size_t index) {
    const panel_column *const column = &panel->columns[index];
    const bool has_own_gap = column->width || is_number(column->kind) || is_bar(column->kind);
    return index == 0 || has_own_gap ? 0 : 1;
}

/* A column whose given width is less than its heading's grows, if there is room for the heading and
 * a blank. Returns the room that is left. */
static int widen_to_headings(const retecs_panel *panel, int spare, slot *slots) {
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        if (!column->width || column->spans)
            continue;
        const int lack = heading_width(panel, column) - slots[i].width;
        if (lack > 0 && lack + 1 <= spare) {
            slots[i].width += lack + 1;
            spare -= lack + 1;
        }
    }
    return spare;
}

static void lay_out(const retecs_panel *panel, int room, slot *slots) {
    int spare = room;
    int bars = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        slots[i].width = natural_width(panel, i, room);
        spare -= slots[i].width + gap_before(panel, i);
        if (!slots[i].width)
            bars++;
    }
    spare = widen_to_headings(panel, spare, slots);

    const int bar_width = MAX(spare, 0) / MAX(bars, 1);
    int x = 0;
    for (size_t i = 0; i < panel->column_count; i++) {
        if (!slots[i].width)
            slots[i].width = bar_width;
        slots[i].x = x + gap_before(panel, i);
        x = slots[i].x + slots[i].width;
    }
}

static role style_of_weight(double weight, double largest) {
    if (fabs(weight) < largest / 16)
        return DIM;
    return weight > 0 ? POSITIVE : NEGATIVE;
}

/* A weight near 10 has fewer decimals, so that it still fits if it rounds up to two digits. */
static int decimals_of_weight(double size, int width) {
    if (size >= 9.95)
        return 0;
    if (size < 9.9)
        return CLAMP(width - WIDTH_FOR_DIGITS + 1, 1, 3);
    return 1;
}

/* Draws a weight as a number if there is room, and else as a sign and a height. */
static void draw_weight(pen *at, int width, double weight, double largest) {
    const double size = fabs(weight);
    const role style = style_of_weight(weight, largest);
    const bool all_small = largest > 0 && largest < 0.1;
    if (all_small && width >= NUMBER_WIDTH) {
        put_right(at, style, width, format_signed(weight).text);
    } else if (!all_small && width >= WIDTH_FOR_DIGITS) {
        const int decimals = decimals_of_weight(size, width);
        put_right(at, style, width, short_format("%+.*f", decimals, weight).text);
    } else {
        const char *const sign = weight > 0 ? "+" : "-";
        say(at, style, "%*s%s", width - 1, sign, spark_glyph(size / largest));
    }
}

static void draw_stack(pen *at, int width, const panel_cell *cell) {
    const int part = (int)(width * share_between(cell->stack.part, 0, cell->stack.high));
    const int total = (int)(width * share_between(cell->stack.total, 0, cell->stack.high));
    repeat(at, BAR, STACK_PART, part);
    repeat(at, CUTOFF, STACK_REST, total - part);
}

/* Where a strip has more values than places, several share a place. This is the index of a place's
 * first value. */
static size_t first_value_at(size_t place, size_t places, size_t count) {
    return (place * count + places - 1) / places;
}

static double sum_of(const double *values, size_t first, size_t end) {
    double sum = 0;
    for (size_t i = first; i < end; i++)
        sum += values[i];
    return sum;
}

/* A place shows the sum of its tallies, on a log scale. */
static void draw_tallies(pen *at, const double *values, size_t count, size_t places) {
    const double total = sum_of(values, 0, count);
    for (size_t place = 0; place < places; place++) {
        const size_t first = first_value_at(place, places, count);
        const size_t end = first_value_at(place + 1, places, count);
        const double sum = sum_of(values, first, end);
        if (sum > 0) {
            draw_heat(at, 1, log1p(sum) / log1p(total));
        } else {
            put(at, DIM, " ");
        }
    }
}

/* A place shows the highest of its values, within the range of the strip. */
static void draw_heats(pen *at, const double *values, size_t count, size_t places) {
    double low = INFINITY;
    double high = -INFINITY;
    widen_range(values, count, &low, &high);
    for (size_t place = 0; place < places; place++) {
        const size_t end = first_value_at(place + 1, places, count);
        double highest = NAN;
        for (size_t i = first_value_at(place, places, count); i < end; i++)
            highest = fmax(highest, values[i]);

        if (isnan(highest)) {
            put(at, DIM, HEAT_MISSING);
        } else {
            draw_heat(at, 1, share_between(highest, low, high));
        }
    }
}

/* A strip stands at the right of its width. */
static void draw_strip(pen *at, int width, const retecs_panel *panel, const panel_cell *cell) {
    const size_t count = cell->strip.count;
    if (!count)
        return;
    const double *const values = panel->values + cell->strip.first;
    const size_t places = MIN(count, (size_t)width);
    at->x += width - (int)places;
    if (cell->kind == RETECS_CELL_TALLIES) {
        draw_tallies(at, values, count, places);
    } else {
        draw_heats(at, values, count, places);
    }
}

static void draw_test(pen *at, int width, size_t row, const explorer_model *model) {
    if (row >= model->record->count)
        return;
    const role style = row == model->row ? SELECTED : TEXT;
    put_row_name(at, style, width, model, row);
    on_click(just_written(at, width), click_row, row, 0);
}

static void draw_mark(pen *at, retecs_mark mark) {
    if (mark == RETECS_MARK_SELECTED) {
        put(at, ACCENT, "▸");
    } else if (mark == RETECS_MARK_MORE) {
        put(at, DIM, "…");
    }
}

static void draw_past(pen *at, int width, const panel_cell *cell) {
    const retecs_past past = {.results = cell->results.bits, .runs = cell->results.known};
    draw_results(at, &past, cell->results.count, width);
}

static void draw_activation(pen *at, int width, double activation) {
    const role style = activation > 0 ? TEXT : DIM;
    put_right(at, style, width, format_brief(activation).text);
}

static void draw_cell(pen *at, int width, const retecs_panel *panel, const panel_cell *cell,
                      const explorer_model *model) {
    /* A bar starts with its gap, and ends no later than the line. */
    if (is_bar(cell->kind)) {
        at->x++;
        width = CLAMP(width - 1, 0, room_right(at));
    }
    switch (cell->kind) {
    case RETECS_CELL_TEXT:
        put_short(at, role_of_tone(cell->text.tone), width, panel_string(panel, cell->text.place));
        break;
    case RETECS_CELL_TEST:
        draw_test(at, width, cell->row, model);
        break;
    case RETECS_CELL_MARK:
        draw_mark(at, cell->mark);
        break;
    case RETECS_CELL_RESULTS:
        draw_past(at, width, cell);
        break;
    case RETECS_CELL_NUMBER:
        put_right(at, TEXT, width, format_value(cell->number.value).text);
        break;
    case RETECS_CELL_COUNT:
        put_right(at, TEXT, width, short_format("%.0f", cell->number.value).text);
        break;
    case RETECS_CELL_WEIGHT:
        draw_weight(at, width, cell->number.value, cell->number.high);
        break;
    case RETECS_CELL_ACTIVATION:
        draw_activation(at, width, cell->number.value);
        break;
    case RETECS_CELL_BAR:
        draw_bar(at, BAR, width,
                 share_between(cell->number.value, cell->number.low, cell->number.high));
        break;
    case RETECS_CELL_STACK:
        draw_stack(at, width, cell);
        break;
    case RETECS_CELL_HEAT:
    case RETECS_CELL_TALLIES:
        draw_strip(at, width, panel, cell);
        break;
    }
}

bool panel_has_headings(const retecs_panel *panel) {
    for (size_t i = 0; i < panel->column_count; i++) {
        if (panel->columns[i].heading)
            return true;
    }
    return false;
}

static void draw_headings(pen *at, const retecs_panel *panel, const slot *slots) {
    for (size_t i = 0; i < panel->column_count; i++) {
        const panel_column *const column = &panel->columns[i];
        const char *const heading = panel_string(panel, column->heading);
        if (!*heading)
            continue;

        const int indent = is_bar(column->kind) ? 1 : 0;
        at->x = slots[i].x + indent;
        if (column->spans) {
            put(at, DIM, heading);
        } else if (is_number(column->kind)) {
            put_right(at, DIM, slots[i].width, heading);
        } else {
            put_left(at, DIM, slots[i].width - indent, heading);
        }
    }
    next_line(at);
}

void draw_panel_table(pen *at, int rows, const retecs_panel *panel, const explorer_model *model) {
    slot *const slots = allocate(panel->column_count, sizeof *slots, NULL);
    if (!slots)
        return;
    lay_out(panel, at->area.w, slots);
    if (panel_has_headings(panel))
        draw_headings(at, panel, slots);

    const size_t end = MIN(panel->row_count, panel->first_seen + (size_t)MAX(rows, 0));
    for (size_t row = panel->first_seen; row < end; row++) {
        for (size_t i = 0; i < panel->rows[row].count; i++) {
            at->x = slots[i].x;
            draw_cell(at, slots[i].width, panel, panel_cell_at(panel, row, i), model);
        }
        next_line(at);
    }
    free(slots);
}
