#include "tui/widgets/widgets.h"

#include <math.h>
#include <stdarg.h>

#include "tui/app.h"

rect draw_box(rect area, const char *format, ...) {
    if (area.w < 4 || area.h < 2) return (rect){area.x, -2, 0, 0};
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        const bool top = at.y == 0, bottom = at.y == area.h - 1;
        put(&at, BORDER, top ? "┌" : bottom ? "└" : "│");
        if (top || bottom) repeat(&at, BORDER, "─", area.w - 2);
        at.x = area.w - 1;
        put(&at, BORDER, top ? "┐" : bottom ? "┘" : "│");
    }
    char title[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(title, sizeof title, format, arguments);
    va_end(arguments);
    const rect inside = {area.x + 1, area.y + 1, area.w - 2, area.h - 2};
    pen at = box_top(inside);
    put(&at, TITLE, " ");
    put_short(&at, TITLE, inside.w - 2, title);
    put(&at, TITLE, " ");
    return inside;
}

pen box_top(rect inside) {
    return pen_in((rect){inside.x, inside.y - 1, inside.w, 1});
}

pen box_bottom(rect inside) {
    return pen_in((rect){inside.x, inside.y + inside.h, inside.w, 1});
}

void put_at_end(pen at, role style, const char *text) {
    at.x = MAX(0, at.area.w - text_width(text));
    put(&at, style, text);
}

rect just_written(const pen *at, int width) {
    return (rect){at->area.x + at->x - width, at->area.y + at->y, width, room_below(at) > 0};
}

double share_between(double value, double low, double high) {
    const double share = (value / 2 - low / 2) / (high / 2 - low / 2);
    return share > 0 ? MIN(share, 1) : 0;
}

void draw_bar(pen *at, role style, int width, double share) {
    static const char *const parts[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    const int end = at->x + MAX(width, 0), eighths = (int)lround(share_between(share, 0, 1) * MAX(width, 0) * 8);
    repeat(at, style, "█", eighths / 8);
    put(at, style, parts[eighths % 8]);
    at->x = end;
}

void draw_heat(pen *at, int count, double share) {
    static const char *const shades[HEAT_LEVELS] = {"·", "░", "▒", "▓", "█"};
    static const char *const plain[HEAT_LEVELS] = {".", ":", "+", "*", "#"};
    const int level = MIN((int)(share_between(share, 0, 1) * HEAT_LEVELS), HEAT_LEVELS - 1);
    repeat(at, HEAT + (role)level, (canvas_is_ascii() ? plain : shades)[level], count);
}

const char *spark_glyph(double share) {
    static const char *const heights[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return heights[lround(share_between(share, 0, 1) * 7)];
}

void draw_results(pen *at, const retecs_past *past, size_t history, int width) {
    const int end = at->x + width;
    for (size_t age = 0; age < history && at->x < end; age++) {
        const bool failed = past->results >> age & 1;
        if (at->x == end - 1 && age + 1 < history)
            put(at, DIM, "…");
        else
            put(at, failed && age < past->runs ? WARNING : DIM, age >= past->runs ? "?" : failed ? "✗" : "·");
    }
    at->x = end;
}

short_text format_value(double value) {
    const double size = fabs(value);
    if (isnan(value)) return short_format("–");
    if (size >= 1e5 || (size < 1e-4 && size >= 1e-9)) return short_format("%.0e", value);
    if (value == floor(value) || size >= 1000) return short_format("%.0f", value + 0.0);
    return short_format("%.*f", size < 10 ? 3 : size < 100 ? 2 : 1, size < 1e-9 ? 0 : value);
}

short_text format_signed(double value) {
    return short_format(fabs(value) < 10 ? "%+.3f" : "%+.3g", fabs(value) < 5e-4 ? 0 : value);
}

short_text format_time(const retecs_history *history, double duration) {
    if (duration >= 1e9) return short_format("%.0e", duration);
    const long whole = lround(duration);
    if (!history->in_seconds) {
        if (duration >= 1e5)
            return duration < 999500 ? short_format("%.0fk", duration / 1e3) : short_format("%.3gM", duration / 1e6);
        return duration < 1e-3 ? format_value(duration)
                               : short_format(duration < 1     ? "%.3f"
                                              : duration < 999 ? "%.3g"
                                                               : "%.0f",
                                              duration);
    }
    if (duration < 0.9995) return short_format("%.0fms", duration * 1e3);
    if (whole < 60) return short_format(duration < 9.95 ? "%.1fs" : "%.0fs", duration);
    if (whole < 3600) return short_format("%ldm%02ld", whole / 60, whole % 60);
    return whole < 360000 ? short_format("%ldh%02ld", whole / 3600, whole / 60 % 60)
                          : short_format("%ldd", whole / 86400);
}

fate_look look_of_fate(fate which) {
    static const fate_look looks[FATE_COUNT] = {
        {"✗", "found", FOUND}, {"▪", "passed", PASSED}, {"!", "missed", MISSED}, {"·", "not run", DIM}};
    return looks[which];
}

fate_look look_of_gravity(int gravity) {
    for (fate which = 0; which < FATE_COUNT; which++)
        if (fate_gravity(which) == gravity) /* passes are most of a map, so they get a quiet colour */
            return which == FATE_PASSED ? (fate_look){"▪", "passed", BAR} : look_of_fate(which);
    return (fate_look){" ", "absent", TEXT};
}

void click_row(app *self, size_t row) {
    model_select_row(self->model, row);
}

void click_cycle(app *self, size_t cycle) {
    model_go_to(self->model, cycle);
}
