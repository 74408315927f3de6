#include "tui/widgets/widgets.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "engine/history.h"
#include "tui/app.h"
#include "tui/panes.h"

/* ---- How numbers and durations are written: one format for each quantity, and no small value
 * shown as zero. */

enum { MOST_DIGITS = 17, LEAST_EXPONENT = -300 };

/* 6.1e-5, where printf would write 6.1e-05. */
static short_text scientific(double value, int decimals) {
    const short_text printed = short_format("%.*e", decimals, value);
    const char *const mark = strchr(printed.text, 'e');
    if (!mark)
        return printed;
    return short_format("%.*se%ld", (int)(mark - printed.text), printed.text,
                        strtol(mark + 1, NULL, 10));
}

static short_text format_large(double value) {
    double scaled = value;
    for (const char *prefix = "kMGT"; *prefix; prefix++) {
        scaled /= 1000;
        if (fabs(scaled) < 999.5)
            return short_format("%.3g%c", scaled, *prefix);
    }
    return scientific(value, 0);
}

short_text format_value(double value) {
    const double size = fabs(value);
    if (isnan(value))
        return short_format("–");
    if (size >= 99999.5)
        return format_large(value);
    if (value == floor(value) || size >= 1000)
        return short_format("%.0f", value + 0.0);
    if (size < 0.001)
        return scientific(value, size >= 1e-9);
    return short_format("%.*f", size < 0.01 ? 4 : size < 10 ? 3 : size < 100 ? 2 : 1, value);
}

short_text format_signed(double value) {
    const bool small_and_whole = fabs(value) < 10 && value == floor(value);
    if (small_and_whole)
        return short_format("%+.3f", value + 0.0);
    return short_format("%s%s", value > 0 ? "+" : "", format_value(value).text);
}

static short_text with_digits(double value, int digits) {
    const bool plain = value == 0 || (fabs(value) >= 0.001 && fabs(value) < 1e15);
    if (!plain)
        return scientific(value, digits - 1);
    const int whole_digits = value == 0 ? 1 : (int)floor(log10(fabs(value))) + 1;
    return short_format("%.*f", MAX(digits - whole_digits, 0), value);
}

static bool read_alike(short_text one, short_text other) {
    return strcmp(one.text, other.text) == 0;
}

short_text format_apart(double value, double other) {
    if (value == other || !isfinite(value) || !read_alike(format_value(value), format_value(other)))
        return format_value(value);
    int digits = 3;
    while (digits < MOST_DIGITS &&
           read_alike(with_digits(value, digits), with_digits(other, digits)))
        digits++;
    return with_digits(value, digits);
}

short_text format_brief(double value) {
    return value == 0 || (fabs(value) >= 0.1 && fabs(value) < 100)
               ? short_format("%.2f", value + 0.0)
               : format_value(value);
}

short_text format_percent(double share) {
    return share != 0 && fabs(share) < 0.001 ? short_format("%s%%", format_value(100 * share).text)
                                             : short_format("%.1f%%", 100 * share);
}

short_text format_at_least(double value) {
    if (value == floor(value) || !isfinite(value))
        return format_value(value);
    const double size = fabs(value);
    const double magnitude = floor(log10(size));
    const double digits = size < 1e-9 ? 1 : size < 0.1 ? 2 : size < 1 || size >= 1e5 ? 3 : 4;
    const double step = pow(10, magnitude + 1 - digits);
    return format_value(ceil(value / step) * step);
}

static short_text format_unitless_time(double duration) {
    if (duration < 1 && duration >= 0.001)
        return short_format("%.3f", duration);
    return duration >= 1 && duration < 999 ? short_format("%.3g", duration)
                                           : format_value(duration);
}

short_text format_time(const retecs_history *history, double duration) {
    if (!history->in_seconds)
        return format_unitless_time(duration);
    if (!(duration < 1e9))
        return short_format("%ss", format_value(duration).text);
    const long whole = lround(duration);
    if (duration > 0 && duration < 0.0005)
        return short_format("<1ms");
    if (duration < 0.9995)
        return short_format("%.0fms", duration * 1e3);
    if (whole < 60)
        return short_format(duration < 9.95 ? "%.1fs" : "%.0fs", duration);
    if (whole < 3600)
        return short_format("%ldm%02ld", whole / 60, whole % 60);
    return whole < 360000 ? short_format("%ldh%02ld", whole / 3600, whole / 60 % 60)
                          : short_format("%ldd", whole / 86400);
}

number_scale scale_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i]))
            largest = MAX(largest, fabs(values[i]));
    }
    if (largest == 0)
        return (number_scale){0, 3};
    const int magnitude = (int)floor(log10(largest));
    if (magnitude < -3 || magnitude > 4)
        return (number_scale){MAX(magnitude, LEAST_EXPONENT), 2};
    return (number_scale){0, magnitude < -1 ? 2 - magnitude : CLAMP(3 - magnitude, 0, 3)};
}

static double in_units(number_scale scale, double value) {
    return value / pow(10, scale.exponent);
}

bool rounds_to_zero(number_scale scale, double value) {
    return fabs(in_units(scale, value)) < 0.5 * pow(10, -scale.decimals);
}

/* Without the power of ten, for a grid that names it once. */
static short_text format_digits(number_scale scale, double value) {
    if (!isfinite(value))
        return format_value(value);
    return short_format("%.*f", scale.decimals,
                        rounds_to_zero(scale, value) ? 0 : in_units(scale, value));
}

short_text format_scaled(number_scale scale, double value) {
    if (scale.exponent > 0 || !isfinite(value))
        return format_value(value);
    const short_text digits = format_digits(scale, value);
    return scale.exponent ? short_format("%se%d", digits.text, scale.exponent) : digits;
}

short_text format_scaled_signed(number_scale scale, double value) {
    const short_text text = format_scaled(scale, value);
    return text.text[0] == '-' || isnan(value) ? text : short_format("+%s", text.text);
}

/* ---- Small things that many views draw. */

void put_words(pen *at, role style, int width, const char *text) {
    char kept[1024] = "";
    text_append(kept, sizeof kept, "%s", text);
    char *space = strrchr(kept, ' ');
    if (text_width(text) <= width || !space) {
        put_short(at, style, width, text);
        return;
    }
    for (; space && text_width(kept) >= width; space = strrchr(kept, ' '))
        *space = '\0';
    put_short(at, style, width - 1, kept);
    put(at, style, "…");
}

pen draw_title(rect area, const char *title) {
    const bool focused = pane_has_focus(area);
    pen at = pen_in((rect){area.x, area.y, area.w - 1, MIN(area.h, 1)});
    put(&at, ACCENT, focused ? "▸" : " ");
    put_words(&at, focused ? SELECTED : TITLE, room_right(&at) - 1, title);
    put(&at, TEXT, " ");
    pen rule = at;
    repeat(&rule, focused ? ACCENT : BORDER, "─", room_right(&rule));
    return at;
}

static rect inside_of(rect area) {
    return (rect){area.x + 1, area.y + 1, area.w - 2, area.h - 2};
}

/* Its edges lie off the screen too. */
static const rect NO_INSIDE = {0, -2, 0, 0};

rect draw_pane(rect area, const char *format, ...) {
    if (area.w < 4 || area.h < 2)
        return NO_INSIDE;
    char title[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(title, sizeof title, format, arguments);
    va_end(arguments);
    draw_title(area, title);
    return inside_of(area);
}

rect draw_box(rect area, const char *title) {
    if (area.w < 4 || area.h < 2)
        return NO_INSIDE;
    const rect inside = inside_of(area);
    pen at = pen_in(area);
    put(&at, BORDER, "╭");
    repeat(&at, BORDER, "─", inside.w);
    put(&at, BORDER, "╮");
    for (next_line(&at); room_below(&at) > 1; next_line(&at)) {
        put(&at, BORDER, "│");
        at.x += inside.w;
        put(&at, BORDER, "│");
    }
    put(&at, BORDER, "╰");
    repeat(&at, BORDER, "─", inside.w);
    put(&at, BORDER, "╯");
    at = top_edge(inside);
    if (!title[0])
        return inside;
    put(&at, TITLE, " ");
    put_words(&at, TITLE, inside.w - 2, title);
    put(&at, TITLE, " ");
    return inside;
}

pen top_edge(rect inside) {
    return pen_in((rect){inside.x, inside.y - 1, inside.w, 1});
}

pen bottom_edge(rect inside) {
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
    const int end = at->x + MAX(width, 0);
    const int nearest = (int)lround(share_between(share, 0, 1) * MAX(width, 0) * 8);
    const int eighths = MAX(nearest, share > 0 && width > 0); /* only nothing looks like nothing */
    repeat(at, style, "█", eighths / 8);
    put(at, style, parts[eighths % 8]);
    at->x = end;
}

const char *spark_glyph(double share) {
    static const char *const heights[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return heights[lround(share_between(share, 0, 1) * 7)];
}

const char *result_glyph(const retecs_past *past, size_t age) {
    return age >= past->runs
               ? "?"
               : look_of_status(past->results >> age & 1 ? STATUS_FOUND : STATUS_PASSED).glyph;
}

void draw_results(pen *at, const retecs_past *past, size_t history, int width) {
    const int end = at->x + width;
    for (size_t age = 0; age < history && at->x < end; age++) {
        const bool failed = past->results >> age & 1;
        if (at->x == end - 1 && age + 1 < history) {
            put(at, DIM, "…");
        } else {
            put(at, failed && age < past->runs ? FOUND : DIM, result_glyph(past, age));
        }
    }
    at->x = end;
}

short_text format_feature(const explorer_model *model, const retecs_observation *row,
                          size_t feature) {
    static const char *const groups[FEATURE_H1][3] = {{"long", "medium", "short"},
                                                      {"recent", "older", "oldest"}};
    const double value = state_feature(row, feature);
    if (!state_keeps(model_settings(model), feature))
        return short_format("dropped");
    if (!model->run->scale.discrete || feature >= FEATURE_H1)
        return format_value(value);
    return short_format("%.0f %s", value, groups[feature][(size_t)CLAMP(value, 0, 2)]);
}

status_look look_of_status(row_status which) {
    static const status_look looks[STATUS_COUNT] = {{"✗", "found", FOUND},
                                                    {"▪", "passed", PASSED},
                                                    {"!", "missed", MISSED},
                                                    {"◦", "not run", DIM}};
    return looks[which];
}

void put_status(pen *at, row_status which, int width) {
    const status_look shown = look_of_status(which);
    const int end = at->x + width;
    say(at, shown.style, "%s %s", shown.glyph, shown.word);
    if (at->x < end)
        put(at, shown.style, " ");
    at->x = MAX(at->x, end);
}

status_look look_of_gravity(int gravity) {
    for (row_status which = 0; which < STATUS_COUNT; which++) {
        if (status_gravity(which) == gravity)
            return look_of_status(which);
    }
    return (status_look){" ", "absent", TEXT};
}

void put_gravity(pen *at, int gravity) {
    const status_look status = look_of_gravity(gravity);
    look shown = ink_of(status.style);
    if (gravity < status_gravity(STATUS_FOUND) && ink_tint(TEXT) != UNSET_COLOUR) {
        shown.fg = ink_tint(TEXT);
        shown.style = 0;
    }
    put_in(at, shown, status.glyph);
}

void click_row(app *self, size_t row) {
    model_select_row(self->model, row);
}

void click_cycle(app *self, size_t cycle) {
    model_go_to(self->model, cycle);
}

/* ---- A test's name in the room that there is, keeping what tells it from the history's other
 * tests. */

abridged test_name_in(const explorer_model *model, uint32_t test, int width) {
    return abridge(&model->history->names, model->distinguishing, test, width, glyph_width);
}

abridged row_name_in(const explorer_model *model, size_t row, int width) {
    return test_name_in(model, model->record->rows[row].test, width);
}

void put_test_name(pen *at, role style, int width, const explorer_model *model, uint32_t test) {
    put_left(at, style, width, test_name_in(model, test, width).text);
}

void put_row_name(pen *at, role style, int width, const explorer_model *model, size_t row) {
    put_test_name(at, style, width, model, model->record->rows[row].test);
}

int widest_test_name(const explorer_model *model) {
    return MIN(text_width(retecs_history_test_name(model->history, model->longest_named)),
               WIDEST_ABRIDGED);
}

/* ---- A formula's mistake, with a caret under its place. */

void draw_formula_problem(pen *at, const char *text, const retecs_error *problem) {
    const char *const detail = problem->column ? strstr(problem->message, "': column") : NULL;
    const size_t hidden =
        problem->column > (size_t)at->area.w / 2 ? problem->column - (size_t)at->area.w / 2 : 0;
    if (detail && hidden <= strlen(text)) {
        put(at, TEXT, text + hidden);
        next_line(at);
        say(at, WARNING, "%*s ", (int)(problem->column - hidden), "^");
    }
    paragraph(at, WARNING, "%s", detail ? detail + strlen("': ") : problem->message);
}
