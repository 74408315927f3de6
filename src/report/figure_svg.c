#include "report/figure_svg.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "io/text/text.h"
#include "report/axes.h"
#include "report/figure_parts.h"

/* Sizes are in pixels. */
enum {
    LEFT_MARGIN = 56,
    RIGHT_MARGIN = 14,
    TOP_MARGIN = 46, /* with a legend of one line */
    BOTTOM_MARGIN = 44,
    TITLE_BASELINE = 16,
    Y_LABEL_BASELINE = 13,
    Y_TICK_GAP = 6,
    X_TICK_LENGTH = 4,
    X_TICK_DROP = 17,
    X_LABEL_DROP = 35,
};

/* An entry of the legend is a sample of the series' line, and then its name. */
enum {
    LEGEND_TOP = 31, /* the middle of its first line */
    LEGEND_LINE = 16,
    SAMPLE_WIDTH = 22,
    NAME_INDENT = 27,
    NAME_LETTER_WIDTH = 6,
    ENTRY_GAP = 15,
    LINE_SAMPLE_THICKNESS = 2,
    AREA_SAMPLE_THICKNESS = 9,
};

/* An x axis has about this many labels at most. */
enum { MOST_GIVEN_TICKS = 13, MOST_NUMBERED_TICKS = 7, MOST_TIME_STEPS = 8 };

static const double TREND_THICKNESS = 2.6;
static const double ERROR_BAR_THICKNESS = 1.2;
/* The bars of a point fill this share of the way to the next. */
static const double BARS_SHARE = 0.8;
/* An axis of times reaches a little beyond the last. */
static const double TIME_OVERHANG = 1.03;

static const struct {
    double width, height;
} SIZES[] = {
    [FIGURE_CURVE] = {378, 280},
    [FIGURE_BARS] = {570, 320},
    [FIGURE_POINTS] = {570, 320},
    [FIGURE_LINES] = {570, 380},
};

/* The rectangle that the series are drawn in. */
typedef struct {
    FILE *out;
    double left, right, top, bottom;
    figure_axis y_axis;
    size_t points;
    double inset;        /* in points, at both ends of the x axis */
    const double *times; /* of the points, if they stand to scale; else NULL */
} frame;

static const char *colour_of(const figure_series *line) {
    return line->own_colour[0] ? line->own_colour : svg_series_colour(line->colour);
}

static bool is_band(const figure *drawn, const figure_series *line) {
    return drawn->kind == FIGURE_LINES && line->spread;
}

static double tick_of_point(const figure *drawn, size_t point) {
    return drawn->ticks ? drawn->ticks[point] : (double)(drawn->skipped + point + 1);
}

static double end_time(const frame *box) {
    return TIME_OVERHANG * box->times[box->points - 1];
}

static double x_of_time(const frame *box, double time) {
    return box->left + (box->right - box->left) * time / end_time(box);
}

static double x_of(const frame *box, double point) {
    if (box->times)
        return x_of_time(box, box->times[(size_t)point]);
    const double span = (double)box->points - 1 + 2 * box->inset;
    return box->left + (box->right - box->left) * (point + box->inset) / MAX(span, 1);
}

static double y_of(const frame *box, double value) {
    const double low = box->y_axis.low;
    const double high = box->y_axis.high;
    const double in_sight = CLAMP(value, low, high);
    return box->bottom - (box->bottom - box->top) * (in_sight - low) / (high - low);
}

static void draw_y_ticks(const frame *box) {
    const double step = box->y_axis.step;
    const long last_tick = lround(box->y_axis.high / step);
    for (long tick = lround(box->y_axis.low / step); tick <= last_tick; tick++) {
        const double value = (double)tick * step;
        const double y = y_of(box, value);
        const char *const colour = tick == 0 ? AXIS_COLOUR : GRID_COLOUR;
        svg_rule(box->out, box->left, y, box->right, y, colour);
        svg_label(box->out, box->left - Y_TICK_GAP, y + BASELINE_DROP, "end",
                  svg_tick_text(value, step).text);
    }
}

static void draw_x_tick(const frame *box, double x, double value) {
    svg_rule(box->out, x, box->bottom, x, box->bottom + X_TICK_LENGTH, AXIS_COLOUR);
    svg_label(box->out, x, box->bottom + X_TICK_DROP, "middle", short_format("%g", value).text);
}

/* Returns the first of 1, 2, 5, 10, 20, 50 and so on that leaves few enough ticks. */
static size_t points_per_tick(size_t points, size_t most_ticks) {
    static const size_t digits[] = {1, 2, 5};
    for (size_t power = 1;; power *= 10) {
        for (size_t i = 0; i < COUNT_OF(digits); i++) {
            const size_t step = digits[i] * power;
            if (points / step <= most_ticks)
                return step;
        }
    }
}

static void draw_point_ticks(const frame *box, const figure *drawn) {
    const size_t most_ticks = drawn->ticks ? MOST_GIVEN_TICKS : MOST_NUMBERED_TICKS;
    const size_t step = points_per_tick(drawn->points, most_ticks);
    /* Numbered points have their ticks where the number is a multiple of the step. */
    const size_t first = drawn->ticks ? 0 : step - 1 - drawn->skipped % step;
    for (size_t point = first; point < drawn->points; point += step)
        draw_x_tick(box, x_of(box, (double)point), tick_of_point(drawn, point));
}

static void draw_time_ticks(const frame *box) {
    const double end = end_time(box);
    const double step = round_step(MAX(end / MOST_TIME_STEPS, 1));
    for (int tick = 0; tick * step <= end; tick++)
        draw_x_tick(box, x_of_time(box, tick * step), tick * step);
}

static void draw_axes(const frame *box, const figure *drawn) {
    draw_y_ticks(box);
    if (box->times) {
        draw_time_ticks(box);
    } else {
        draw_point_ticks(box, drawn);
    }
    fprintf(box->out, "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"%s\"/>", box->left,
            box->top, box->bottom, box->right, AXIS_COLOUR);

    const double middle_x = (box->left + box->right) / 2;
    const double middle_y = (box->top + box->bottom) / 2;
    svg_label(box->out, middle_x, box->bottom + X_LABEL_DROP, "middle", drawn->x_label);
    svg_upward_label(box->out, Y_LABEL_BASELINE, middle_y, drawn->y_label);
    svg_bold_label(box->out, box->left, TITLE_BASELINE, drawn->title);
}

/* Adds a vertex to the `points` of a polyline or a polygon. */
static void write_vertex(const frame *box, size_t point, double value) {
    fprintf(box->out, "%.1f,%.1f ", x_of(box, (double)point), y_of(box, value));
}

static void draw_line(const frame *box, const figure_series *line, bool is_faint) {
    const char *const stroke =
        is_faint ? "stroke-width=\"0.7\" opacity=\"0.45\"" : "stroke-width=\"1.5\"";
    const char *const dashes = is_faint ? SOLID : svg_series_dashes(line->colour);
    fprintf(box->out,
            "<polyline fill=\"none\" stroke=\"%s\" stroke-linejoin=\"round\" %s "
            "stroke-dasharray=\"%s\" points=\"",
            colour_of(line), stroke, dashes);
    for (size_t i = 0; i < box->points; i++) {
        if (!isnan(line->values[i]))
            write_vertex(box, i, line->values[i]);
    }
    fputs("\"/>\n", box->out);
}

static void draw_dots(const frame *box, const figure_series *line) {
    for (size_t i = 0; i < box->points; i++) {
        if (isnan(line->values[i]))
            continue;
        fprintf(box->out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"1.3\" fill=\"%s\" opacity=\"0.5\"/>",
                x_of(box, (double)i), y_of(box, line->values[i]), colour_of(line));
    }
}

/* The outline goes along the upper edge, and comes back along the lower. */
static void draw_band(const frame *box, const figure_series *line) {
    fprintf(box->out, "<polygon fill=\"%s\" opacity=\"0.2\" points=\"", colour_of(line));
    for (size_t i = 0; i < box->points; i++) {
        if (!isnan(line->values[i]))
            write_vertex(box, i, line->values[i] + line->spread[i]);
    }
    for (size_t i = box->points; i-- > 0;) {
        if (!isnan(line->values[i]))
            write_vertex(box, i, line->values[i] - line->spread[i]);
    }
    fputs("\"/>\n", box->out);
}

/* Shades the gap wherever `leader` is above `other`. */
static void draw_lead(const frame *box, const figure_series *leader, const figure_series *other) {
    fprintf(box->out, "<polygon fill=\"%s\" opacity=\"0.25\" points=\"", colour_of(leader));
    for (size_t i = 0; i < box->points; i++) {
        if (!isnan(leader->values[i]) && !isnan(other->values[i]))
            write_vertex(box, i, MAX(leader->values[i], other->values[i]));
    }
    for (size_t i = box->points; i-- > 0;) {
        if (!isnan(leader->values[i]) && !isnan(other->values[i]))
            write_vertex(box, i, other->values[i]);
    }
    fputs("\"/>\n", box->out);
}

static void draw_trend(const frame *box, const figure_series *line) {
    double intercept;
    double slope;
    trend_line(line->values, box->points, &intercept, &slope);
    if (isnan(intercept))
        return;
    const double last = (double)box->points - 1;
    const double at_last = intercept + slope * last;
    svg_segment(box->out, x_of(box, 0), y_of(box, intercept), x_of(box, last), y_of(box, at_last),
                colour_of(line), TREND_THICKNESS, svg_series_dashes(line->colour));
}

static void draw_error_bar(const frame *box, const figure_series *line, size_t point) {
    if (!line->spread || isnan(line->spread[point]))
        return;
    const double x = x_of(box, (double)point);
    const double lower = y_of(box, line->values[point] - line->spread[point]);
    const double upper = y_of(box, line->values[point] + line->spread[point]);
    svg_segment(box->out, x, lower, x, upper, colour_of(line), ERROR_BAR_THICKNESS, SOLID);
}

/* The bars of all series stand side by side, centred on x. */
static void draw_bar(const frame *box, const figure *drawn, size_t index, double x, double y) {
    const double width = (x_of(box, 1) - x_of(box, 0)) * BARS_SHARE / (double)drawn->count;
    const double left = x + width * ((double)index - (double)drawn->count / 2);
    const double zero = y_of(box, 0);
    fprintf(box->out, "<rect x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\" fill=\"%s\"/>",
            left, MIN(y, zero), width, fabs(y - zero), colour_of(&drawn->series[index]));
}

/* Draws a marker or a bar at each point of a series. */
static void draw_marks(const frame *box, const figure *drawn, size_t index) {
    const figure_series *const line = &drawn->series[index];
    for (size_t point = 0; point < box->points; point++) {
        if (isnan(line->values[point]))
            continue;
        draw_error_bar(box, line, point);
        const double x = x_of(box, (double)point);
        const double y = y_of(box, line->values[point]);
        if (drawn->kind == FIGURE_POINTS) {
            svg_marker(box->out, x, y, line->colour);
        } else {
            draw_bar(box, drawn, index, x, y);
        }
    }
}

/* Draws the band, the dots or the line of a series. Bars have none of them. */
static void draw_course(const frame *box, const figure *drawn, const figure_series *line) {
    const bool is_faint = drawn->kind == FIGURE_CURVE;
    if (is_band(drawn, line)) {
        draw_band(box, line);
    } else if (line->dots) {
        draw_dots(box, line);
    } else if (drawn->kind != FIGURE_BARS) {
        draw_line(box, line, is_faint);
    }
}

/* Within each layer the first series is drawn last, so that it is on top. */
static void draw_series(const frame *box, const figure *drawn) {
    if (drawn->rival) {
        draw_lead(box, &drawn->series[0], &drawn->series[drawn->rival]);
        draw_lead(box, &drawn->series[drawn->rival], &drawn->series[0]);
    }
    for (size_t i = drawn->count; i-- > 0;)
        draw_course(box, drawn, &drawn->series[i]);
    for (size_t i = drawn->count; i-- > 0;) {
        if (drawn->kind == FIGURE_CURVE) {
            draw_trend(box, &drawn->series[i]);
        } else if (drawn->kind != FIGURE_LINES) {
            draw_marks(box, drawn, i);
        }
    }
}

/* Where each series' entry stands. */
typedef struct {
    double x[MOST_FIGURE_SERIES], y[MOST_FIGURE_SERIES];
    int extra_height; /* of the lines after the first */
} legend_layout;

static legend_layout lay_out_legend(const figure *drawn, double left, double right) {
    legend_layout legend = {0};
    double x = left;
    for (size_t i = 0; i < drawn->count; i++) {
        const double name_width = NAME_LETTER_WIDTH * (double)strlen(drawn->series[i].name);
        const double width = NAME_INDENT + name_width + ENTRY_GAP;
        if (x > left && x + width > right) {
            x = left;
            legend.extra_height += LEGEND_LINE;
        }
        legend.x[i] = x;
        legend.y[i] = LEGEND_TOP + legend.extra_height;
        x += width;
    }
    return legend;
}

static void draw_legend_entry(FILE *out, const figure *drawn, const figure_series *line, double x,
                              double y) {
    const double end = x + SAMPLE_WIDTH;
    if (is_band(drawn, line)) {
        fputs("<g opacity=\"0.2\">", out);
        svg_segment(out, x, y, end, y, colour_of(line), AREA_SAMPLE_THICKNESS, SOLID);
        fputs("</g>", out);
    } else if (drawn->kind == FIGURE_BARS) {
        svg_segment(out, x, y, end, y, colour_of(line), AREA_SAMPLE_THICKNESS, SOLID);
    } else {
        const char *const dashes = line->dots ? "2 8" : svg_series_dashes(line->colour);
        svg_segment(out, x, y, end, y, colour_of(line), LINE_SAMPLE_THICKNESS, dashes);
    }
    if (drawn->kind == FIGURE_POINTS)
        svg_marker(out, x + SAMPLE_WIDTH / 2.0, y, line->colour);
    svg_label(out, x + NAME_INDENT, y + BASELINE_DROP, "start", line->name);
}

void figure_write_svg(FILE *out, const figure *drawn) {
    const double width = SIZES[drawn->kind].width;
    const double height = SIZES[drawn->kind].height;
    const legend_layout legend = lay_out_legend(drawn, LEFT_MARGIN, width - RIGHT_MARGIN);
    const frame box = {
        .out = out,
        .left = LEFT_MARGIN,
        .right = width - RIGHT_MARGIN,
        .top = TOP_MARGIN + legend.extra_height,
        .bottom = height - BOTTOM_MARGIN,
        .y_axis = figure_y_axis(drawn),
        .points = drawn->points,
        .inset = drawn->kind == FIGURE_CURVE ? 0 : 0.5,
        .times = drawn->to_scale ? drawn->ticks : NULL,
    };

    svg_open(out, width, height, drawn->title);
    draw_axes(&box, drawn);
    draw_series(&box, drawn);
    for (size_t i = 0; i < drawn->count; i++)
        draw_legend_entry(out, drawn, &drawn->series[i], legend.x[i], legend.y[i]);
    svg_close(out);
}

static void write_csv_headings(FILE *out, const figure *drawn) {
    const char *const spread_name = drawn->kind == FIGURE_LINES ? "half range" : "ci95";
    write_csv_cleaned(out, drawn->x_label);
    for (size_t i = 0; i < drawn->count; i++) {
        const figure_series *const line = &drawn->series[i];
        fputc(',', out);
        write_csv_cleaned(out, line->name);
        if (line->spread) {
            fputc(',', out);
            write_csv_cleaned(out, short_format("%.50s %s", line->name, spread_name).text);
        }
    }
    if (drawn->rival)
        fprintf(out, ",difference from %s", drawn->series[drawn->rival].name);
    fputc('\n', out);
}

static void write_csv_point(FILE *out, const figure *drawn, size_t point) {
    fputs(number_text(tick_of_point(drawn, point)).text, out);
    for (size_t i = 0; i < drawn->count; i++) {
        const figure_series *const line = &drawn->series[i];
        write_next_number(out, line->values[point]);
        if (line->spread)
            write_next_number(out, line->spread[point]);
    }
    if (drawn->rival) {
        const double rival_value = drawn->series[drawn->rival].values[point];
        write_next_number(out, drawn->series[0].values[point] - rival_value);
    }
    fputc('\n', out);
}

static void write_numbers(FILE *out, const figure *drawn) {
    write_csv_headings(out, drawn);
    for (size_t point = 0; point < drawn->points; point++)
        write_csv_point(out, drawn, point);
}

static void write_figure(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    figure_write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool figure_write_files(const char *path, const figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_figure, drawn, error);
}
