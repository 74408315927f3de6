#include "report/interval_figure.h"

#include <math.h>
#include <string.h>

#include "io/text/text.h"
#include "report/figure.h"
#include "report/figure_parts.h"

/* Sizes are in pixels. */
enum {
    TITLE_BASELINE = 16,
    TOP = 28,
    AXIS_WIDTH = 460,
    LINE_HEIGHT = 22,
    FIRST_LINE_DROP = 14, /* from the top to the first line */
    PADDING = 8,          /* what the grid is higher than its lines */
    NAME_GAP = 10,        /* on both sides of the names */
    RIGHT_MARGIN = 24,
    TICK_LABEL_DROP = 16,
    AXIS_LABEL_DROP = 35,
    BOTTOM_MARGIN = 44,
    INTERVAL_THICKNESS = 2,
    BARE_BAR_THICKNESS = 4,
};
static const double NAME_LETTER_WIDTH = 6.5;
static const double TITLE_LETTER_WIDTH = 7.5;

/* These are styles of series. */
enum { BLUE = 0, BLACK = 7 };

typedef struct {
    double left, bottom;
    figure_axis axis;
} layout;

/* It is 0 for an estimate that has no interval. */
static double half_width(estimate value) {
    return fmax(value.ci95, 0);
}

static figure_axis fit_axis(const interval_figure *drawn) {
    double low = drawn->of_differences ? 0 : INFINITY;
    double high = drawn->of_differences ? 0 : -INFINITY;
    for (size_t i = 0; i < drawn->count; i++) {
        const estimate value = drawn->values[i];
        low = fmin(low, value.mean - half_width(value));
        high = fmax(high, value.mean + half_width(value));
    }
    return figure_axis_around(low, high);
}

static layout lay_out(const interval_figure *drawn) {
    size_t longest_name = 0;
    for (size_t i = 0; i < drawn->count; i++)
        longest_name = MAX(longest_name, strlen(drawn->names[i]));
    return (layout){
        .left = 2 * NAME_GAP + NAME_LETTER_WIDTH * (double)longest_name,
        .bottom = TOP + PADDING + LINE_HEIGHT * (double)drawn->count,
        .axis = fit_axis(drawn),
    };
}

static double pixels_of(const layout *box, double distance) {
    return AXIS_WIDTH * distance / (box->axis.high - box->axis.low);
}

static double x_of(const layout *box, double value) {
    return box->left + pixels_of(box, value - box->axis.low);
}

static void draw_axis(FILE *out, const interval_figure *drawn, const layout *box) {
    const double step = box->axis.step;
    const long last_tick = lround(box->axis.high / step);
    for (long tick = lround(box->axis.low / step); tick <= last_tick; tick++) {
        const double value = (double)tick * step;
        const double x = x_of(box, value);
        const bool is_marked = drawn->of_differences && tick == 0;
        svg_rule(out, x, TOP, x, box->bottom, is_marked ? AXIS_COLOUR : GRID_COLOUR);
        svg_label(out, x, box->bottom + TICK_LABEL_DROP, "middle", svg_tick_text(value, step).text);
    }
    svg_rule(out, box->left, box->bottom, box->left + AXIS_WIDTH, box->bottom, AXIS_COLOUR);
    svg_label(out, box->left + AXIS_WIDTH / 2.0, box->bottom + AXIS_LABEL_DROP, "middle",
              drawn->axis);
}

static void draw_estimate(FILE *out, const layout *box, estimate value, double y) {
    const double x = x_of(box, value.mean);
    if (isnan(x))
        return;
    const double reach = pixels_of(box, half_width(value));
    const double from = x - reach;
    const double to = x + reach;
    if (value.count) {
        svg_segment(out, from, y, to, y, svg_series_colour(BLUE), INTERVAL_THICKNESS, SOLID);
        svg_marker(out, x, y, BLUE);
    } else {
        svg_segment(out, from, y, to, y, svg_series_colour(BLACK), BARE_BAR_THICKNESS, SOLID);
    }
}

void intervals_write_svg(FILE *out, const interval_figure *drawn) {
    const layout box = lay_out(drawn);
    const double title_width = TITLE_LETTER_WIDTH * (double)strlen(drawn->title);
    const double width = box.left + MAX(AXIS_WIDTH, title_width) + RIGHT_MARGIN;

    svg_open(out, width, box.bottom + BOTTOM_MARGIN, drawn->title);
    svg_bold_label(out, box.left, TITLE_BASELINE, drawn->title);
    draw_axis(out, drawn, &box);
    for (size_t i = 0; i < drawn->count; i++) {
        const double y = TOP + FIRST_LINE_DROP + LINE_HEIGHT * (double)i;
        svg_label(out, box.left - NAME_GAP, y + BASELINE_DROP, "end", drawn->names[i]);
        draw_estimate(out, &box, drawn->values[i], y);
    }
    svg_close(out);
}

static void write_numbers(FILE *out, const interval_figure *drawn) {
    fprintf(out, "line,%s,ci95\n", drawn->of_differences ? "difference" : "mean");
    for (size_t i = 0; i < drawn->count; i++) {
        write_csv_cleaned(out, drawn->names[i]);
        write_next_number(out, drawn->values[i].mean);
        write_next_number(out, drawn->values[i].ci95);
        fputc('\n', out);
    }
}

static void write_intervals(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    intervals_write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool intervals_write_files(const char *path, const interval_figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_intervals, drawn, error);
}
