#include "report/figure_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/text/text.h"

void svg_open(FILE *out, double width, double height, const char *title) {
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 "
            "0 %.0f %.0f\" role=\"img\" font-family=\"Helvetica,Arial,sans-serif\" "
            "font-size=\"12\"><title>",
            width, height, width, height);
    write_markup(out, title);
    fputs("</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
}

void svg_label(FILE *out, double x, double y, const char *anchor, const char *attributes,
               const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>", x, y, anchor, attributes);
    write_markup(out, text);
    fputs("</text>", out);
}

double svg_label_width(const char *text) {
    return 6.6 * (double)strlen(text);
}

bool figure_write_pair(const char *path, figure_writer *write_both, const void *drawn,
                       retecs_error *error) {
    const char *const ending = picture_ending(path);
    char *const picture_path = string_format("%s%s", path, ending[0] ? "" : ".svg");
    char *const numbers_path = string_format("%.*s.csv", (int)(ending - path), path);
    picture drawing = {0};
    output numbers = {0};
    bool ok = (picture_path && numbers_path) || FAIL_MEMORY(error);
    ok = ok && picture_open(&drawing, picture_path, error) &&
         output_open(&numbers, numbers_path, error);
    if (ok)
        write_both(drawing.svg, numbers.file, drawn);
    if (drawing.svg)
        ok = picture_close(&drawing, ok, error);
    if (numbers.file)
        ok = output_close(&numbers, ok, error);
    free(picture_path);
    free(numbers_path);
    return ok;
}

void write_next_number(FILE *out, double value) {
    fprintf(out, ",%s", isfinite(value) ? number_text(value).text : "");
}
