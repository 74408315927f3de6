#include "report/figure_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/text/text.h"
#include "report/figure.h"

static const double MEAN_LETTER_WIDTH = 6.6;

static const char *const COLOURS[MOST_FIGURE_SERIES] = {
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#666666",
    "#d55e00", "#56b4e9", "#000000", "#882255", "#999933",
};
/* Dashes and markers repeat where there are more series than those. */
static const char *const DASHES[] = {SOLID, "7 3", "2 2", "8 2 2 2", "4 4"};
static const char *const MARKERS[] = {
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", /* a circle */
    "m-3-3h6v6h-6z",                               /* a square */
    "m0-4l4 7h-8z",                                /* a triangle */
    "m0-4l4 4l-4 4l-4-4z",                         /* a diamond */
    "m0 4l4-7h-8z",                                /* a triangle on its tip */
};

void svg_open(FILE *out, double width, double height, const char *title) {
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-family=\"Helvetica,Arial,sans-serif\" "
            "font-size=\"12\"><title>",
            width, height, width, height);
    write_markup(out, title);
    fputs("</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
}

void svg_close(FILE *out) {
    fputs("</svg>\n", out);
}

void svg_styled_label(FILE *out, double x, double y, const char *anchor, const char *attributes,
                      const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>", x, y, anchor, attributes);
    write_markup(out, text);
    fputs("</text>", out);
}

void svg_label(FILE *out, double x, double y, const char *anchor, const char *text) {
    svg_styled_label(out, x, y, anchor, "", text);
}

void svg_bold_label(FILE *out, double x, double y, const char *text) {
    svg_styled_label(out, x, y, "start", " font-weight=\"bold\"", text);
}

void svg_upward_label(FILE *out, double x, double y, const char *text) {
    /* The rotation turns the coordinates along with the text. */
    svg_styled_label(out, -y, x, "middle", " transform=\"rotate(-90)\"", text);
}

double svg_label_width(const char *text) {
    return MEAN_LETTER_WIDTH * (double)strlen(text);
}

short_text svg_tick_text(double value, double step) {
    /* The slack keeps rounding in the logarithm from adding a decimal. */
    const double decimals = ceil(-log10(step) - 1e-9);
    const bool is_zero = fabs(value) < step / 2;
    return short_format("%.*f", (int)MAX(1, decimals), is_zero ? 0 : value);
}

void svg_segment(FILE *out, double x0, double y0, double x1, double y1, const char *colour,
                 double width, const char *dashes) {
    fprintf(out,
            "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%g\" "
            "stroke-dasharray=\"%s\"/>",
            x0, y0, x1, y1, colour, width, dashes);
}

void svg_rule(FILE *out, double x0, double y0, double x1, double y1, const char *colour) {
    svg_segment(out, x0, y0, x1, y1, colour, 1, SOLID);
}

const char *svg_series_colour(size_t style) {
    return COLOURS[style];
}

const char *svg_series_dashes(size_t style) {
    return DASHES[style % COUNT_OF(DASHES)];
}

void svg_marker(FILE *out, double x, double y, size_t style) {
    fprintf(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>", x, y, MARKERS[style % COUNT_OF(MARKERS)],
            COLOURS[style]);
}

static bool write_pair(const char *picture_path, const char *numbers_path,
                       figure_writer *write_both, const void *drawn, retecs_error *error) {
    if (!picture_path || !numbers_path)
        return FAIL_MEMORY(error);
    picture drawing;
    if (!picture_open(&drawing, picture_path, error))
        return false;
    output numbers;
    if (!output_open(&numbers, numbers_path, error))
        return picture_close(&drawing, false, error);

    write_both(drawing.svg, numbers.file, drawn);

    /* The numbers are kept only if the picture is. */
    const bool has_picture = picture_close(&drawing, true, error);
    return output_close(&numbers, has_picture, error);
}

bool figure_write_pair(const char *path, figure_writer *write_both, const void *drawn,
                       retecs_error *error) {
    const char *const ending = picture_ending(path);
    const char *const added_ending = ending[0] ? "" : ".svg";
    char *const picture_path = string_format("%s%s", path, added_ending);
    char *const numbers_path = string_format("%.*s.csv", (int)(ending - path), path);
    const bool written = write_pair(picture_path, numbers_path, write_both, drawn, error);
    free(picture_path);
    free(numbers_path);
    return written;
}

void write_next_number(FILE *out, double value) {
    fputc(',', out);
    if (isfinite(value))
        fputs(number_text(value).text, out);
}
