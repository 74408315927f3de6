#include "report/flow_figure.h"

#include <math.h>

#include "io/text/text.h"
#include "report/figure_parts.h"

static const double TOP = 50, LEFT = 170, RIGHT = 110, LAYER_GAP = 230, UNIT_GAP = 30, RADIUS = 7;

typedef struct {
    double x, y;
} point;

static size_t layer_size(const flow_figure *drawn, size_t layer) {
    size_t count = 0;
    for (size_t i = 0; i < drawn->unit_count; i++)
        count += drawn->units[i].layer == layer;
    return count;
}

/* Each layer is spread evenly over the height. */
static point place_of(const flow_figure *drawn, size_t unit, double height) {
    const size_t layer = drawn->units[unit].layer;
    size_t first = unit;
    while (first > 0 && drawn->units[first - 1].layer == layer)
        first--;
    const double share = ((double)(unit - first) + 0.5) / (double)layer_size(drawn, layer);
    return (point){LEFT + LAYER_GAP * (double)layer, TOP + height * share};
}

static void draw_link(FILE *out, const flow_figure *drawn, const flow_link *link, double height) {
    const point from = place_of(drawn, link->from, height);
    const point to = place_of(drawn, link->to, height);
    const double middle = (from.x + to.x) / 2;
    const double size = fabs(link->share);
    fprintf(out, "<path fill=\"none\" d=\"M%.1f %.1fC%.1f %.1f %.1f %.1f %.1f %.1f\"", from.x,
            from.y, middle, from.y, middle, to.y, to.x, to.y);
    fprintf(out, " stroke=\"#%06x\" stroke-width=\"%.2f\" opacity=\"%.2f\"%s/>\n",
            link->share > 0 ? drawn->raising : drawn->lowering, 0.4 + 4 * size, 0.25 + 0.65 * size,
            link->share > 0 ? "" : " stroke-dasharray=\"7 3\"");
}

static void draw_unit(FILE *out, const flow_figure *drawn, size_t index, double height) {
    const flow_unit *const unit = &drawn->units[index];
    const point at = place_of(drawn, index, height);
    const short_text label = short_format("%.40s = %.3g", unit->name.text, unit->value);
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" stroke=\"#333\" fill=\"%s\"/>", at.x,
            at.y, RADIUS, unit->value == 0 ? "#fff" : "#333");
    if (unit->layer == 0) {
        svg_label(out, at.x - RADIUS - 5, at.y + 4, "end", "", label.text);
    } else if (index + 1 == drawn->unit_count) {
        svg_label(out, at.x + RADIUS + 5, at.y + 4, "start", " font-weight=\"bold\"", label.text);
    } else {
        svg_label(out, at.x, at.y - RADIUS - 3, "middle",
                  " font-size=\"10\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"",
                  label.text);
    }
}

static void write_svg(FILE *out, const flow_figure *drawn) {
    const size_t last_layer = drawn->units[drawn->unit_count - 1].layer;
    size_t tallest = 0;
    for (size_t layer = 0; layer <= last_layer; layer++)
        tallest = MAX(tallest, layer_size(drawn, layer));
    const double height = UNIT_GAP * (double)tallest;
    const double width =
        MAX(LEFT + LAYER_GAP * (double)last_layer + RIGHT, 32 + svg_label_width(drawn->subtitle));
    svg_open(out, width, TOP + height + 34, drawn->title);
    svg_label(out, 16, 18, "start", " font-weight=\"bold\"", drawn->title);
    svg_label(out, 16, 36, "start", "", drawn->subtitle);
    for (size_t i = 0; i < drawn->link_count; i++) {
        if (drawn->links[i].share != 0)
            draw_link(out, drawn, &drawn->links[i], height);
    }
    for (size_t i = 0; i < drawn->unit_count; i++)
        draw_unit(out, drawn, i, height);
    svg_label(
        out, 16, TOP + height + 22, "start", "",
        "A solid link raises its unit and a dashed one lowers it. The width shows by how much.");
    fputs("</svg>\n", out);
}

static void write_numbers(FILE *out, const flow_figure *drawn) {
    fputs("from,to,value of from,weight,value of to\n", out);
    for (const flow_link *link = drawn->links; link < drawn->links + drawn->link_count; link++) {
        write_csv_cleaned(out, drawn->units[link->from].name.text);
        fputc(',', out);
        write_csv_cleaned(out, drawn->units[link->to].name.text);
        write_next_number(out, drawn->units[link->from].value);
        write_next_number(out, link->weight);
        write_next_number(out, drawn->units[link->to].value);
        fputc('\n', out);
    }
}

static void write_flow(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool flow_write_files(const char *path, const flow_figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_flow, drawn, error);
}
