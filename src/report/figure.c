#include "report/figure.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/text/text.h"
#include "report/plot.h"

void round_range(double *low, double *high, double *step) {
    if (!(*low <= *high))
        *low = *high = 0;
    const double span = MAX(*high - *low, 0.02);
    const double power = pow(10, floor(log10(span / 5)));
    *step = power * (span / power <= 6 ? 1 : span / power <= 12 ? 2 : span / power <= 30 ? 5 : 10);
    *low = floor(*low / *step + 1e-9) * *step;
    *high = MAX(ceil(*high / *step - 1e-9) * *step, *low + *step);
}

void figure_range(const figure *drawn, double *low, double *high, double *step) {
    const bool fitted = drawn->kind == FIGURE_POINTS || drawn->kind == FIGURE_LINES;
    *low = fitted ? INFINITY : 0;
    *high = fitted ? -INFINITY : drawn->kind == FIGURE_CURVE ? 1.0F : 0.0F;
    for (const figure_series *line = drawn->series; line < drawn->series + drawn->count; line++) {
        for (size_t i = 0; i < drawn->points; i++) {
            const double spread = line->spread && !isnan(line->spread[i]) ? line->spread[i] : 0;
            const double value = line->values[i];
            const double least = drawn->of_shares ? fmin(0, value) : -INFINITY;
            const double most = drawn->of_shares ? fmax(1, value) : INFINITY;
            if (!isnan(value)) {
                widen_range((double[]){fmax(value - spread, least), fmin(value + spread, most)}, 2,
                            low, high);
            }
        }
    }
    round_range(low, high, step);
}

/* ---- A figure in a terminal. Without colour, each line is lettered with its series' initial. */

enum { WIDTH = 72, HEIGHT = 10, SMOOTHING = 20, LETTER_GAP = 12 };

static void draw_series(plot *grid, const figure *drawn, double *values,
                        char letters[HEIGHT][WIDTH]) {
    double scratch[SMOOTHING];
    for (size_t index = drawn->count; index-- > 0;) {
        const figure_series *const line = &drawn->series[index];
        memcpy(values, line->values, drawn->points * sizeof *values);
        if (drawn->kind == FIGURE_CURVE)
            moving_mean(values, drawn->points, SMOOTHING, scratch);
        plot_curve(grid, values, drawn->points);
        int next = drawn->kind == FIGURE_CURVE ? (int)index * LETTER_GAP / 2 : 0;
        for (size_t point = 0; point < drawn->points; point++) {
            const int column = plot_column(grid, point);
            if (column < next || isnan(values[point]))
                continue;
            letters[plot_row(grid, values[point])][column] =
                (char)toupper((unsigned char)line->name[0]);
            next = column + (drawn->points > WIDTH / 4 ? LETTER_GAP : 1);
        }
    }
}

static void write_rows(FILE *out, const plot *grid, char letters[HEIGHT][WIDTH], bool ascii) {
    for (int row = 0; row < HEIGHT; row++) {
        const bool labelled = row == 0 || row == HEIGHT - 1;
        fprintf(out, "%6s %s",
                labelled ? short_format("%.2f", row ? grid->low : grid->high).text : "",
                ascii      ? "|"
                : labelled ? "┤"
                           : "│");
        for (int column = 0, spaces = 0; column < WIDTH; column++) {
            if (!letters[row][column] && plot_is_blank(grid, column, row)) {
                spaces++;
                continue;
            }
            fprintf(out, "%*s%s", spaces, "",
                    letters[row][column] ? short_format("%c", letters[row][column]).text
                    : ascii              ? "."
                                         : plot_glyph(grid, column, row).text);
            spaces = 0;
        }
        fputc('\n', out);
    }
}

static void write_ticks(FILE *out, const plot *grid, const figure *drawn) {
    fprintf(out, "%8s", "");
    int used = 0;
    for (size_t point = 0; point < drawn->points; point++) {
        const int column = plot_column(grid, point);
        if (point && (column <= used || (!drawn->ticks && point + 1 < drawn->points)))
            continue;
        used += fprintf(out, "%*s%g", column - used, "",
                        drawn->ticks ? drawn->ticks[point] : (double)point + 1);
    }
    fprintf(out, "\n%8s%s;", "", drawn->x_label);
    for (size_t i = 0; i < drawn->count; i++) {
        fprintf(out, "  %c %s", toupper((unsigned char)drawn->series[i].name[0]),
                drawn->series[i].name);
    }
    fprintf(out, "%s\n\n",
            drawn->kind == FIGURE_CURVE ? "  (mean of the last 20 failing cycles)" : "");
}

bool figure_write_text(FILE *out, const figure *drawn, bool ascii) {
    double low;
    double high;
    double step;
    double *values = allocate(drawn->points, sizeof *values, NULL);
    figure_range(drawn, &low, &high, &step);
    plot grid;
    const bool ok = plot_init(&grid, WIDTH, HEIGHT, drawn->points, low, high) && values;
    if (ok) {
        char letters[HEIGHT][WIDTH] = {0};
        draw_series(&grid, drawn, values, letters);
        write_plain(out, drawn->title);
        fprintf(out, ": %s\n", drawn->y_label);
        write_rows(out, &grid, letters, ascii);
        write_ticks(out, &grid, drawn);
    }
    plot_free(&grid);
    free(values);
    return ok;
}
