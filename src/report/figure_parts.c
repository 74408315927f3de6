#include "report/figure_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/text/text.h"

void svg_open(FILE *out, double width, double height, const char *title) {
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" "
            "role=\"img\" "
            "font-family=\"Helvetica,Arial,sans-serif\" font-size=\"12\"><title>",
            width, height, width, height);
    write_markup(out, title);
    fputs("</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
}

void svg_label(FILE *out, double x, double y, const char *anchor, const char *attributes, const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>", x, y, anchor, attributes);
    write_markup(out, text);
    fputs("</text>", out);
}

double svg_label_width(const char *text) {
    return 6.6 * (double)strlen(text);
}

bool figure_files_open(figure_files *self, const char *path, retecs_error *error) {
    const char *const ending = picture_ending(path);
    *self = (figure_files){.paths = {string_format("%s%s", path, ending[0] ? "" : ".svg"),
                                     string_format("%.*s.csv", (int)(ending - path), path)}};
    if (!self->paths[0] || !self->paths[1]) return FAIL_MEMORY(error);
    if (!picture_open(&self->drawing, self->paths[0], error)) return false;
    return output_open(&self->numbers, self->paths[1], error);
}

bool figure_files_close(figure_files *self, bool ok, retecs_error *error) {
    if (self->drawing.svg) ok = picture_close(&self->drawing, ok, error);
    if (self->numbers.file) ok = output_close(&self->numbers, ok, error);
    free(self->paths[0]);
    free(self->paths[1]);
    return ok;
}

void write_next_number(FILE *out, double value) {
    fprintf(out, ",%s", isfinite(value) ? number_text(value).text : "");
}
