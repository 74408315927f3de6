#include "report/figure_svg.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/text/text.h"
#include "report/figure_parts.h"
#include "report/plot.h"

static const char *const COLOURS[MOST_FIGURE_SERIES] = {"#0072b2", "#e69f00", "#009e73", "#cc79a7",
                                                        "#666666", "#d55e00", "#56b4e9", "#000000",
                                                        "#882255", "#999933"};
static const char *const DASHES[MOST_FIGURE_SERIES] = {"none", "7 3", "2 2", "8 2 2 2", "4 4",
                                                       "none", "7 3", "2 2", "8 2 2 2", "4 4"};
static const char *const MARKERS[] = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                                      "m-3-3h6v6h-6z", "m0-4l4 7h-8z", "m0-4l4 4l-4 4l-4-4z",
                                      "m0 4l4-7h-8z"};

enum { LEGEND_LINE = 16 };

typedef struct {
    FILE *out;
    double left, right, top, bottom;
    double low, high;
    size_t points;
    double inset;        /* in points, at both ends of the x axis */
    const double *times; /* of the points, if they stand to scale; else NULL */
} frame;

static const char *colour_of(const figure_series *line) {
    return line->own_colour[0] ? line->own_colour : COLOURS[line->colour];
}

static double last_time(const frame *box) {
    return 1.03 * box->times[box->points - 1];
}

static double x_of_time(const frame *box, double time) {
    return box->left + (box->right - box->left) * time / last_time(box);
}

static double x_of(const frame *box, double point) {
    if (box->times)
        return x_of_time(box, box->times[(size_t)point]);
    return box->left + (box->right - box->left) * (point + box->inset) /
                           MAX((double)box->points - 1 + 2 * box->inset, 1);
}

static double y_of(const frame *box, double value) {
    return box->bottom - (box->bottom - box->top) * (CLAMP(value, box->low, box->high) - box->low) /
                             (box->high - box->low);
}

static void segment(FILE *out, double x0, double y0, double x1, double y1, const char *colour,
                    double width, const char *dashes) {
    fprintf(out,
            "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%g\" "
            "stroke-dasharray=\"%s\"/>",
            x0, y0, x1, y1, colour, width, dashes);
}

static void marker(FILE *out, double x, double y, size_t colour) {
    fprintf(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>", x, y,
            MARKERS[colour % COUNT_OF(MARKERS)], COLOURS[colour]);
}

static short_text tick_text(double value, double step) {
    return short_format("%.*f", (int)MAX(1, ceil(-log10(step) - 1e-9)),
                        fabs(value) < step / 2 ? 0 : value);
}

static void draw_x_tick(const frame *box, double x, double value) {
    segment(box->out, x, box->bottom, x, box->bottom + 4, "#333", 1, "none");
    svg_label(box->out, x, box->bottom + 17, "middle", "", short_format("%g", value).text);
}

static void draw_axes(const frame *box, const figure *drawn, double step) {
    for (long tick = lround(box->low / step); tick <= lround(box->high / step); tick++) {
        const double y = y_of(box, (double)tick * step);
        segment(box->out, box->left, y, box->right, y, tick ? "#e4e4e4" : "#333", 1, "none");
        svg_label(box->out, box->left - 6, y + 4, "end", "",
                  tick_text((double)tick * step, step).text);
    }
    size_t every = 1;
    for (int i = 0; drawn->points / every > (drawn->ticks ? 13 : 7); i++)
        every = i % 3 == 1 ? every * 5 / 2 : every * 2;
    for (size_t point = drawn->ticks ? 0 : every - 1 - drawn->skipped % every;
         !box->times && point < drawn->points; point += every) {
        draw_x_tick(box, x_of(box, (double)point),
                    drawn->ticks ? drawn->ticks[point] : (double)(drawn->skipped + point + 1));
    }
    const double time_step = box->times ? round_step(MAX(last_time(box) / 8, 1)) : 0;
    for (int tick = 0; box->times && tick * time_step <= last_time(box); tick++)
        draw_x_tick(box, x_of_time(box, tick * time_step), tick * time_step);
    fprintf(box->out, "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"#333\"/>", box->left,
            box->top, box->bottom, box->right);
    svg_label(box->out, (box->left + box->right) / 2, box->bottom + 35, "middle", "",
              drawn->x_label);
    svg_label(box->out, -(box->top + box->bottom) / 2, 13, "middle", " transform=\"rotate(-90)\"",
              drawn->y_label);
    svg_label(box->out, box->left, 16, "start", " font-weight=\"bold\"", drawn->title);
}

static void draw_line(const frame *box, const figure_series *line, bool faint) {
    fprintf(box->out,
            "<polyline fill=\"none\" stroke=\"%s\" stroke-linejoin=\"round\" %s "
            "stroke-dasharray=\"%s\" points=\"",
            colour_of(line),
            faint ? "stroke-width=\"0.7\" opacity=\"0.45\"" : "stroke-width=\"1.5\"",
            faint ? "none" : DASHES[line->colour]);
    for (size_t i = 0; i < box->points; i++) {
        if (!isnan(line->values[i]))
            fprintf(box->out, "%.1f,%.1f ", x_of(box, (double)i), y_of(box, line->values[i]));
    }
    fputs("\"/>\n", box->out);
}

static void draw_trend(const frame *box, const figure_series *line) {
    double intercept;
    double slope;
    trend_line(line->values, box->points, &intercept, &slope);
    const double last = (double)box->points - 1;
    if (!isnan(intercept)) {
        segment(box->out, x_of(box, 0), y_of(box, intercept), x_of(box, last),
                y_of(box, intercept + slope * last), colour_of(line), 2.6, DASHES[line->colour]);
    }
}

static void draw_marks(const frame *box, const figure *drawn, size_t index) {
    const figure_series *const line = &drawn->series[index];
    const double width = (x_of(box, 1) - x_of(box, 0)) * 0.8 / (double)drawn->count;
    for (size_t i = 0; i < box->points; i++) {
        if (isnan(line->values[i]))
            continue;
        const double x = x_of(box, (double)i);
        const double y = y_of(box, line->values[i]);
        const double zero = y_of(box, 0);
        if (line->spread && !isnan(line->spread[i])) {
            segment(box->out, x, y_of(box, line->values[i] - line->spread[i]), x,
                    y_of(box, line->values[i] + line->spread[i]), colour_of(line), 1.2, "none");
        }
        if (drawn->kind == FIGURE_POINTS) {
            marker(box->out, x, y, line->colour);
        } else {
            fprintf(box->out,
                    "<rect x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\" fill=\"%s\"/>",
                    x + width * ((double)index - (double)drawn->count / 2), MIN(y, zero), width,
                    fabs(y - zero), colour_of(line));
        }
    }
}

static void draw_dots(const frame *box, const figure_series *line) {
    for (size_t i = 0; i < box->points; i++) {
        if (!isnan(line->values[i])) {
            fprintf(box->out,
                    "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"1.3\" fill=\"%s\" opacity=\"0.5\"/>",
                    x_of(box, (double)i), y_of(box, line->values[i]), colour_of(line));
        }
    }
}

static void draw_band(const frame *box, const figure_series *line) {
    fprintf(box->out, "<polygon fill=\"%s\" opacity=\"0.2\" points=\"", colour_of(line));
    for (size_t step = 0; step < 2 * box->points; step++) {
        const bool upper = step < box->points;
        const size_t i = upper ? step : 2 * box->points - 1 - step;
        if (!isnan(line->values[i])) {
            fprintf(box->out, "%.1f,%.1f ", x_of(box, (double)i),
                    y_of(box, line->values[i] + (upper ? 1 : -1) * line->spread[i]));
        }
    }
    fputs("\"/>\n", box->out);
}

/* Shades where one series is above the other. */
static void draw_lead(const frame *box, const figure_series *higher, const figure_series *lower) {
    fprintf(box->out, "<polygon fill=\"%s\" opacity=\"0.25\" points=\"", colour_of(higher));
    for (size_t step = 0; step < 2 * box->points; step++) {
        const bool outward = step < box->points;
        const size_t i = outward ? step : 2 * box->points - 1 - step;
        if (isnan(higher->values[i]) || isnan(lower->values[i]))
            continue;
        const double value = outward ? MAX(higher->values[i], lower->values[i]) : lower->values[i];
        fprintf(box->out, "%.1f,%.1f ", x_of(box, (double)i), y_of(box, value));
    }
    fputs("\"/>\n", box->out);
}

/* Returns how many lines it takes. With no stream it only counts them. */
static int draw_legend(const frame *box, FILE *out, const figure *drawn) {
    double x = box->left;
    int lines = 1;
    for (const figure_series *line = drawn->series; line < drawn->series + drawn->count; line++) {
        const double width = 42 + 6 * (double)strlen(line->name);
        if (x > box->left && x + width > box->right)
            x = box->left, lines++;
        const bool thick =
            drawn->kind == FIGURE_BARS || (drawn->kind == FIGURE_LINES && line->spread);
        const double y = 15 + LEGEND_LINE * lines;
        const bool is_band = drawn->kind == FIGURE_LINES && line->spread;
        if (out && is_band)
            fputs("<g opacity=\"0.2\">", out);
        if (out) {
            segment(out, x, y, x + 22, y, colour_of(line), thick ? 9 : 2,
                    thick        ? "none"
                    : line->dots ? "2 8"
                                 : DASHES[line->colour]);
        }
        if (out && is_band)
            fputs("</g>", out);
        if (out && drawn->kind == FIGURE_POINTS)
            marker(out, x + 11, y, line->colour);
        if (out)
            svg_label(out, x + 27, y + 4, "start", "", line->name);
        x += width;
    }
    return lines;
}

static void draw_series(const frame *box, const figure *drawn, const figure_series *line) {
    if (drawn->kind == FIGURE_LINES && line->spread) {
        draw_band(box, line);
    } else if (line->dots) {
        draw_dots(box, line);
    } else if (drawn->kind != FIGURE_BARS) {
        draw_line(box, line, drawn->kind == FIGURE_CURVE);
    }
}

void figure_write_svg(FILE *out, const figure *drawn) {
    const bool curve = drawn->kind == FIGURE_CURVE;
    const double width = curve ? 378 : 570;
    const double height = curve ? 280 : drawn->kind == FIGURE_LINES ? 380 : 320;
    frame box = {
        out, 56, width - 14, 46, height - 44, .points = drawn->points, .inset = curve ? 0 : 0.5};
    if (drawn->to_scale)
        box.times = drawn->ticks;
    box.top += LEGEND_LINE * (draw_legend(&box, NULL, drawn) - 1);
    double step;
    figure_range(drawn, &box.low, &box.high, &step);
    svg_open(out, width, height, drawn->title);
    draw_axes(&box, drawn, step);
    if (drawn->rival) {
        draw_lead(&box, drawn->series, &drawn->series[drawn->rival]);
        draw_lead(&box, &drawn->series[drawn->rival], drawn->series);
    }
    for (size_t i = drawn->count; i-- > 0;)
        draw_series(&box, drawn, &drawn->series[i]);
    for (size_t i = drawn->count; drawn->kind != FIGURE_LINES && i-- > 0;) {
        if (curve) {
            draw_trend(&box, &drawn->series[i]);
        } else {
            draw_marks(&box, drawn, i);
        }
    }
    draw_legend(&box, out, drawn);
    fputs("</svg>\n", out);
}

void intervals_write_svg(FILE *out, const interval_figure *drawn) {
    const estimate *const values = drawn->values;
    double low = drawn->of_differences ? 0 : INFINITY;
    double high = drawn->of_differences ? 0 : -INFINITY;
    double step;
    double longest = 0;
    for (size_t i = 0; i < drawn->count; i++) {
        low = fmin(low, values[i].mean - fmax(values[i].ci95, 0));
        high = fmax(high, values[i].mean + fmax(values[i].ci95, 0));
        longest = MAX(longest, (double)strlen(drawn->names[i]));
    }
    round_range(&low, &high, &step);
    const double left = 20 + 6.5 * longest;
    const double span = 460;
    const double top = 28;
    const double bottom = top + 8 + 22 * (double)drawn->count;
    svg_open(out, left + MAX(span, 7.5 * (double)strlen(drawn->title)) + 24, bottom + 44,
             drawn->title);
    svg_label(out, left, 16, "start", " font-weight=\"bold\"", drawn->title);
    for (long tick = lround(low / step); tick <= lround(high / step); tick++) {
        const double x = left + span * ((double)tick * step - low) / (high - low);
        segment(out, x, top, x, bottom, drawn->of_differences && !tick ? "#333" : "#e4e4e4", 1,
                "none");
        svg_label(out, x, bottom + 16, "middle", "", tick_text((double)tick * step, step).text);
    }
    segment(out, left, bottom, left + span, bottom, "#333", 1, "none");
    svg_label(out, left + span / 2, bottom + 35, "middle", "", drawn->axis);
    for (size_t i = 0; i < drawn->count; i++) {
        const double y = top + 14 + 22 * (double)i;
        const double x = left + span * (values[i].mean - low) / (high - low);
        const double reach = span * fmax(values[i].ci95, 0) / (high - low);
        svg_label(out, left - 10, y + 4, "end", "", drawn->names[i]);
        if (isnan(x))
            continue;
        segment(out, x - reach, y, x + reach, y, COLOURS[values[i].count ? 0 : 7],
                values[i].count ? 2 : 4, "none");
        if (values[i].count)
            marker(out, x, y, 0);
    }
    fputs("</svg>\n", out);
}

static void write_numbers(FILE *out, const figure *drawn) {
    const figure_series *const end = drawn->series + drawn->count;
    write_csv_cleaned(out, drawn->x_label);
    for (const figure_series *line = drawn->series; line < end; line++) {
        fputc(',', out);
        write_csv_cleaned(out, line->name);
        if (!line->spread)
            continue;
        fputc(',', out);
        write_csv_cleaned(out, short_format("%.50s %s", line->name,
                                            drawn->kind == FIGURE_LINES ? "half range" : "ci95")
                                   .text);
    }
    if (drawn->rival)
        fprintf(out, ",difference from %s", drawn->series[drawn->rival].name);
    for (size_t point = 0; point < drawn->points; point++) {
        fprintf(
            out, "\n%s",
            number_text(drawn->ticks ? drawn->ticks[point] : (double)(drawn->skipped + point + 1))
                .text);
        for (const figure_series *line = drawn->series; line < end; line++) {
            write_next_number(out, line->values[point]);
            if (line->spread)
                write_next_number(out, line->spread[point]);
        }
        if (drawn->rival) {
            write_next_number(out, drawn->series->values[point] -
                                       drawn->series[drawn->rival].values[point]);
        }
    }
    fputc('\n', out);
}

static void write_figure(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    figure_write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool figure_write_files(const char *path, const figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_figure, drawn, error);
}

static void write_interval_numbers(FILE *out, const interval_figure *drawn) {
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
    write_interval_numbers(numbers_out, drawn);
}

bool intervals_write_files(const char *path, const interval_figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_intervals, drawn, error);
}
