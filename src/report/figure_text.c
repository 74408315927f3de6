#include "report/figure_text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/text/text.h"
#include "report/plot.h"

enum {
    WIDTH = 72,
    HEIGHT = 10,
    SMOOTHING = 20,  /* a curve shows the mean of this many cycles */
    LETTER_GAP = 12, /* in columns, between the letters on a line of many points */
};

/* A letter hides the dots of its cell. */
typedef struct {
    plot grid;
    char letters[HEIGHT][WIDTH];
} lettered_plot;

static char initial_of(const figure_series *line) {
    return (char)toupper((unsigned char)line->name[0]);
}

static void letter_series(lettered_plot *self, const figure *drawn, size_t index,
                          const double *values) {
    const bool has_many_points = drawn->points > WIDTH / 4;
    const int gap = has_many_points ? LETTER_GAP : 1;
    /* Curves are staggered, so that the letters of one do not hide those of another. */
    int next_column = drawn->kind == FIGURE_CURVE ? (int)index * LETTER_GAP / 2 : 0;
    for (size_t point = 0; point < drawn->points; point++) {
        const int column = plot_column(&self->grid, point);
        if (column < next_column || isnan(values[point]))
            continue;
        const int row = plot_row(&self->grid, values[point]);
        self->letters[row][column] = initial_of(&drawn->series[index]);
        next_column = column + gap;
    }
}

/* `values` is scratch space for a series. The first series is drawn last, so that it is on top. */
static void draw_series(lettered_plot *self, const figure *drawn, double *values) {
    double window[SMOOTHING];
    for (size_t index = drawn->count; index-- > 0;) {
        memcpy(values, drawn->series[index].values, drawn->points * sizeof *values);
        if (drawn->kind == FIGURE_CURVE)
            moving_mean(values, drawn->points, SMOOTHING, window);
        plot_curve(&self->grid, values, drawn->points);
        letter_series(self, drawn, index, values);
    }
}

/* Only the first and the last row have a label. */
static void write_y_axis(FILE *out, const plot *grid, int row, bool ascii) {
    short_text label = {""};
    if (row == 0) {
        label = short_format("%.2f", grid->high);
    } else if (row == HEIGHT - 1) {
        label = short_format("%.2f", grid->low);
    }

    const char *const line = label.text[0] ? "┤" : "│";
    fprintf(out, "%6s %s", label.text, ascii ? "|" : line);
}

static short_text glyph_at(const lettered_plot *self, int column, int row, bool ascii) {
    if (self->letters[row][column])
        return short_format("%c", self->letters[row][column]);
    if (ascii)
        return (short_text){"."};
    return plot_glyph(&self->grid, column, row);
}

static void write_row(FILE *out, const lettered_plot *self, int row, bool ascii) {
    write_y_axis(out, &self->grid, row, ascii);

    /* Spaces wait for the next glyph, so that none trail the line. */
    int spaces = 0;
    for (int column = 0; column < WIDTH; column++) {
        if (!self->letters[row][column] && plot_is_blank(&self->grid, column, row)) {
            spaces++;
            continue;
        }
        fprintf(out, "%*s%s", spaces, "", glyph_at(self, column, row, ascii).text);
        spaces = 0;
    }
    fputc('\n', out);
}

/* Every tick that has room is written. Numbered points show only the first and the last. */
static void write_ticks(FILE *out, const plot *grid, const figure *drawn) {
    fprintf(out, "%8s", "");
    int used = 0;
    for (size_t point = 0; point < drawn->points; point++) {
        const int column = plot_column(grid, point);
        const bool has_room = column > used;
        const bool is_wanted = drawn->ticks || point + 1 == drawn->points;
        if (point == 0 || (has_room && is_wanted)) {
            const double tick = drawn->ticks ? drawn->ticks[point] : (double)point + 1;
            used += fprintf(out, "%*s%g", column - used, "", tick);
        }
    }
    fputc('\n', out);
}

static void write_legend(FILE *out, const figure *drawn) {
    fprintf(out, "%8s%s;", "", drawn->x_label);
    for (size_t i = 0; i < drawn->count; i++)
        fprintf(out, "  %c %s", initial_of(&drawn->series[i]), drawn->series[i].name);
    if (drawn->kind == FIGURE_CURVE)
        fprintf(out, "  (mean of the last %d failing cycles)", SMOOTHING);
    fputs("\n\n", out);
}

static void write_figure(FILE *out, const lettered_plot *self, const figure *drawn, bool ascii) {
    write_plain(out, drawn->title);
    fprintf(out, ": %s\n", drawn->y_label);
    for (int row = 0; row < HEIGHT; row++)
        write_row(out, self, row, ascii);
    write_ticks(out, &self->grid, drawn);
    write_legend(out, drawn);
}

bool figure_write_text(FILE *out, const figure *drawn, bool ascii) {
    const figure_axis axis = figure_y_axis(drawn);
    lettered_plot self = {0};
    double *const values = allocate(drawn->points, sizeof *values, NULL);
    const bool has_grid = plot_init(&self.grid, WIDTH, HEIGHT, drawn->points, axis.low, axis.high);
    const bool has_memory = values && has_grid;
    if (has_memory) {
        draw_series(&self, drawn, values);
        write_figure(out, &self, drawn, ascii);
    }
    plot_free(&self.grid);
    free(values);
    return has_memory;
}
