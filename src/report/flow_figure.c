#include "report/flow_figure.h"

#include <math.h>

#include "io/text/text.h"
#include "report/figure_parts.h"

/* Sizes are in pixels. */
enum {
    TOP = 50,
    LEFT = 170,  /* room for the labels of the first layer */
    RIGHT = 110, /* room for the label of the last unit */
    BOTTOM = 34,
    LAYER_GAP = 230,
    UNIT_GAP = 30,
    RADIUS = 7,
    SIDE_LABEL_GAP = 5,
    TOP_LABEL_GAP = 3,
    TEXT_MARGIN = 16,
    TITLE_BASELINE = 18,
    SUBTITLE_BASELINE = 36,
    FOOTNOTE_DROP = 22,
};

typedef struct {
    double x, y;
} point;

static size_t layer_size(const flow_figure *drawn, size_t layer) {
    size_t count = 0;
    for (size_t i = 0; i < drawn->unit_count; i++) {
        if (drawn->units[i].layer == layer)
            count++;
    }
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

    /* The more a link carries, the thicker and the more opaque it is. */
    const double size = fabs(link->share);
    const double thickness = 0.4 + 4 * size;
    const double opacity = 0.25 + 0.65 * size;
    const bool raises = link->share > 0;
    const uint32_t colour = raises ? drawn->raising : drawn->lowering;
    const char *const dashes = raises ? "" : " stroke-dasharray=\"7 3\"";

    fprintf(out, "<path fill=\"none\" d=\"M%.1f %.1fC%.1f %.1f %.1f %.1f %.1f %.1f\"", from.x,
            from.y, middle, from.y, middle, to.y, to.x, to.y);
    fprintf(out, " stroke=\"#%06x\" stroke-width=\"%.2f\" opacity=\"%.2f\"%s/>\n", colour,
            thickness, opacity, dashes);
}

/* The first layer is labelled on its left, the last unit on its right, and the others above. */
static void label_unit(FILE *out, const flow_figure *drawn, size_t index, point at) {
    /* A white outline keeps a label readable where links cross it. */
    static const char outlined[] =
        " font-size=\"10\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
    const flow_unit *const unit = &drawn->units[index];
    const short_text label = short_format("%.40s = %.3g", unit->name.text, unit->value);
    if (unit->layer == 0) {
        svg_label(out, at.x - RADIUS - SIDE_LABEL_GAP, at.y + BASELINE_DROP, "end", label.text);
    } else if (index + 1 == drawn->unit_count) {
        svg_bold_label(out, at.x + RADIUS + SIDE_LABEL_GAP, at.y + BASELINE_DROP, label.text);
    } else {
        svg_styled_label(out, at.x, at.y - RADIUS - TOP_LABEL_GAP, "middle", outlined, label.text);
    }
}

static void draw_unit(FILE *out, const flow_figure *drawn, size_t index, double height) {
    const point at = place_of(drawn, index, height);
    const char *const fill = drawn->units[index].value == 0 ? "#fff" : "#333";
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" stroke=\"#333\" fill=\"%s\"/>", at.x,
            at.y, RADIUS, fill);
    label_unit(out, drawn, index, at);
}

static size_t largest_layer_size(const flow_figure *drawn, size_t last_layer) {
    size_t largest = 0;
    for (size_t layer = 0; layer <= last_layer; layer++) {
        const size_t size = layer_size(drawn, layer);
        largest = MAX(largest, size);
    }
    return largest;
}

static void write_svg(FILE *out, const flow_figure *drawn) {
    const size_t last_layer = drawn->units[drawn->unit_count - 1].layer;
    const double height = UNIT_GAP * (double)largest_layer_size(drawn, last_layer);
    const double layers_width = LEFT + LAYER_GAP * (double)last_layer + RIGHT;
    const double subtitle_width = 2 * TEXT_MARGIN + svg_label_width(drawn->subtitle);

    svg_open(out, MAX(layers_width, subtitle_width), TOP + height + BOTTOM, drawn->title);
    svg_bold_label(out, TEXT_MARGIN, TITLE_BASELINE, drawn->title);
    svg_label(out, TEXT_MARGIN, SUBTITLE_BASELINE, "start", drawn->subtitle);
    for (size_t i = 0; i < drawn->link_count; i++) {
        if (drawn->links[i].share != 0)
            draw_link(out, drawn, &drawn->links[i], height);
    }
    for (size_t i = 0; i < drawn->unit_count; i++)
        draw_unit(out, drawn, i, height);
    svg_label(
        out, TEXT_MARGIN, TOP + height + FOOTNOTE_DROP, "start",
        "A solid link raises its unit and a dashed one lowers it. The width shows by how much.");
    svg_close(out);
}

static void write_numbers(FILE *out, const flow_figure *drawn) {
    fputs("from,to,value of from,weight,value of to\n", out);
    for (size_t i = 0; i < drawn->link_count; i++) {
        const flow_link *const link = &drawn->links[i];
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
