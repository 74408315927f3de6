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
    const int end = at->x + MAX(width, 0), nearest = (int)lround(share_between(share, 0, 1) * MAX(width, 0) * 8);
    const int eighths = MAX(nearest, share > 0 && width > 0); /* only nothing looks like nothing */
    repeat(at, style, "█", eighths / 8);
    put(at, style, parts[eighths % 8]);
    at->x = end;
}

void draw_heat(pen *at, int count, double share) {
    static const char *const shades[HEAT_LEVELS] = {"▁", "░", "▒", "▓", "█"};
    const int level = MIN((int)(share_between(share, 0, 1) * HEAT_LEVELS), HEAT_LEVELS - 1);
    repeat(at, HEAT + (role)level, shades[level], count);
}

const char *spark_glyph(double share) {
    static const char *const heights[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return heights[lround(share_between(share, 0, 1) * 7)];
}

const char *result_glyph(const retecs_past *past, size_t age) {
    return age >= past->runs ? "?" : look_of_fate(past->results >> age & 1 ? FATE_FOUND : FATE_PASSED).glyph;
}

void draw_results(pen *at, const retecs_past *past, size_t history, int width) {
    const int end = at->x + width;
    for (size_t age = 0; age < history && at->x < end; age++) {
        const bool failed = past->results >> age & 1;
        if (at->x == end - 1 && age + 1 < history)
            put(at, DIM, "…");
        else
            put(at, failed && age < past->runs ? WARNING : DIM, result_glyph(past, age));
    }
    at->x = end;
}

short_text format_feature(const explorer_model *model, const retecs_observation *row, size_t feature) {
    static const char *const groups[FEATURE_H1][3] = {{"long", "medium", "short"}, {"recent", "older", "oldest"}};
    const double value = state_feature(row, feature);
    if (!state_keeps(model_settings(model), feature)) return short_format("dropped");
    if (!model->run->scale.discrete || feature >= FEATURE_H1) return format_value(value);
    return short_format("%.0f %s", value, groups[feature][(size_t)CLAMP(value, 0, 2)]);
}

fate_look look_of_fate(fate which) {
    static const fate_look looks[FATE_COUNT] = {
        {"✗", "found", FOUND}, {"▪", "passed", PASSED}, {"!", "missed", MISSED}, {"◦", "not run", DIM}};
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
