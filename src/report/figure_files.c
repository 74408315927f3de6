#include "report/figure_files.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/output.h"
#include "io/text/text.h"
#include "report/figure_svg.h"

typedef struct {
    char *paths[2];
    output picture, numbers;
} file_pair;

static bool open_pair(file_pair *self, const char *stem, retecs_error *error) {
    *self = (file_pair){.paths = {string_format("%s.svg", stem), string_format("%s.csv", stem)}};
    return ((self->paths[0] && self->paths[1]) || FAIL_MEMORY(error)) &&
           output_open(&self->picture, self->paths[0], error) && output_open(&self->numbers, self->paths[1], error);
}

static bool close_pair(file_pair *self, bool ok, retecs_error *error) {
    if (self->numbers.file) ok = output_close(&self->numbers, ok, error);
    if (self->picture.file) ok = output_close(&self->picture, ok, error);
    free(self->paths[0]);
    free(self->paths[1]);
    return ok;
}

static void write_number(FILE *out, double value) {
    fprintf(out, ",%s", isfinite(value) ? number_text(value).text : "");
}

static void write_numbers(FILE *out, const figure *drawn) {
    const figure_series *const end = drawn->series + drawn->count;
    write_csv_cleaned(out, drawn->x_label);
    for (const figure_series *line = drawn->series; line < end; line++) {
        fputc(',', out);
        write_csv_cleaned(out, line->name);
        if (!line->spread) continue;
        fputc(',', out);
        write_csv_cleaned(
            out, short_format("%.50s %s", line->name, drawn->kind == FIGURE_LINES ? "half range" : "ci95").text);
    }
    for (size_t point = 0; point < drawn->points; point++) {
        fprintf(out, "\n%s",
                number_text(drawn->ticks ? drawn->ticks[point] : (double)(drawn->skipped + point + 1)).text);
        for (const figure_series *line = drawn->series; line < end; line++) {
            write_number(out, line->values[point]);
            if (line->spread) write_number(out, line->spread[point]);
        }
    }
    fputc('\n', out);
}

bool figure_write_files(const char *stem, const figure *drawn, retecs_error *error) {
    file_pair files;
    const bool ok = open_pair(&files, stem, error);
    if (ok) {
        figure_write_svg(files.picture.file, drawn);
        write_numbers(files.numbers.file, drawn);
    }
    return close_pair(&files, ok, error);
}

bool intervals_write_files(const char *stem, const interval_figure *drawn, retecs_error *error) {
    file_pair files;
    const bool ok = open_pair(&files, stem, error);
    if (ok) {
        intervals_write_svg(files.picture.file, drawn);
        fprintf(files.numbers.file, "line,%s,ci95\n", drawn->of_differences ? "difference" : "mean");
    }
    for (size_t i = 0; ok && i < drawn->count; i++) {
        write_csv_cleaned(files.numbers.file, drawn->names[i]);
        write_number(files.numbers.file, drawn->values[i].mean);
        write_number(files.numbers.file, drawn->values[i].ci95);
        fputc('\n', files.numbers.file);
    }
    return close_pair(&files, ok, error);
}
