#include "report/grid_figure.h"

#include "io/text/text.h"
#include "report/figure_parts.h"

/* Sizes are in pixels. These are of what surrounds the cells. */
enum {
    TITLE_BASELINE = 18,
    SUBTITLE_BASELINE = 36,
    TOP = 48,
    LEFT_MARGIN = 36, /* besides the names of the rows */
    RIGHT_MARGIN = 16,
    LEAST_WIDTH = 460,
    LABEL_GAP = 6,
    DOWN_LABEL_BASELINE = 15,
    COLUMN_NAME_DROP = 15,
    ACROSS_LABEL_DROP = 34,
    KEY_DROP = 50,
    BELOW_CELLS = 78,
};

/* The cells of a grid that is not dense grow to fill the usual width and height. */
enum {
    USUAL_WIDTH = 380,
    USUAL_HEIGHT = 240,
    LEAST_CELL_WIDTH = 56,
    LEAST_CELL_HEIGHT = 20,
    MOST_CELL_HEIGHT = 64,
    COLUMN_NAME_PADDING = 12,
};

enum { DENSE_CELL_WIDTH = 12, DENSE_CELL_HEIGHT = 14, DENSE_COLUMNS_PER_NAME = 10 };
enum { KEY_SIZE = 12, RAMP_ENTRY_WIDTH = 6, KEY_BASELINE = 10, KEY_ENTRY_GAP = 22 };

/* Bold letters are this much wider than others. */
static const double BOLD_WIDENING = 1.15;

typedef struct {
    double left, bottom; /* of the cells */
    double cell_width, cell_height;
    size_t columns_per_name;
} layout;

static double widest_name(grid_name (*name_of)(const void *owner, size_t index), const void *owner,
                          size_t count) {
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        const double width = svg_label_width(name_of(owner, i).text);
        widest = MAX(widest, width);
    }
    return widest;
}

static layout lay_out(const grid_figure *drawn) {
    const double widest_row = widest_name(drawn->row_name, drawn->owner, drawn->rows);
    const double widest_column = widest_name(drawn->column_name, drawn->owner, drawn->columns);

    layout box = {.left = LEFT_MARGIN + widest_row};
    if (drawn->is_dense) {
        box.cell_width = DENSE_CELL_WIDTH;
        box.cell_height = DENSE_CELL_HEIGHT;
        box.columns_per_name = DENSE_COLUMNS_PER_NAME;
    } else {
        const double least_width = MAX(widest_column + COLUMN_NAME_PADDING, LEAST_CELL_WIDTH);
        const double filling_width = USUAL_WIDTH / (double)drawn->columns;
        const double filling_height = USUAL_HEIGHT / (double)drawn->rows;
        box.cell_width = MAX(least_width, filling_width);
        box.cell_height = CLAMP(filling_height, LEAST_CELL_HEIGHT, MOST_CELL_HEIGHT);
        box.columns_per_name = 1;
    }
    box.bottom = TOP + box.cell_height * (double)drawn->rows;
    return box;
}

static void draw_cell(FILE *out, const grid_cell *cell, double x, double y, double width,
                      double height) {
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#%06x\"/>", x,
            y, width, height, cell->fill);
    if (!cell->label.text[0])
        return;
    const short_text colour = short_format(" fill=\"#%06x\"", cell->ink);
    svg_styled_label(out, x + width / 2, y + height / 2 + BASELINE_DROP, "middle", colour.text,
                     cell->label.text);
}

static void draw_row(FILE *out, const grid_figure *drawn, const layout *box, size_t row) {
    const double y = TOP + box->cell_height * (double)row;
    svg_label(out, box->left - LABEL_GAP, y + box->cell_height / 2 + BASELINE_DROP, "end",
              drawn->row_name(drawn->owner, row).text);
    for (size_t column = 0; column < drawn->columns; column++) {
        const grid_cell cell = drawn->cell(drawn->owner, row, column);
        const double x = box->left + box->cell_width * (double)column;
        /* One pixel stays white between neighbours. */
        if (cell.present)
            draw_cell(out, &cell, x, y, box->cell_width - 1, box->cell_height - 1);
    }
    fputc('\n', out);
}

static void draw_column_names(FILE *out, const grid_figure *drawn, const layout *box) {
    for (size_t column = 0; column < drawn->columns; column += box->columns_per_name) {
        const double middle = box->left + box->cell_width * ((double)column + 0.5);
        svg_label(out, middle, box->bottom + COLUMN_NAME_DROP, "middle",
                  drawn->column_name(drawn->owner, column).text);
    }
}

static void draw_key(FILE *out, const grid_figure *drawn, double x, double y) {
    const double entry_width = drawn->key_is_ramp ? RAMP_ENTRY_WIDTH : KEY_SIZE;
    for (size_t i = 0; i < drawn->key_count; i++) {
        const grid_cell *const entry = &drawn->key[i];
        const char *const label = entry->value.text;
        const bool starts_ramp = drawn->key_is_ramp && i == 0;
        if (starts_ramp) {
            svg_label(out, x, y + KEY_BASELINE, "start", label);
            x += svg_label_width(label) + LABEL_GAP;
        }

        /* Half a pixel of overlap keeps seams out of a ramp. */
        draw_cell(out, entry, x, y, entry_width + 0.5, KEY_SIZE);
        x += entry_width;

        if (!starts_ramp && label[0]) {
            svg_label(out, x + LABEL_GAP, y + KEY_BASELINE, "start", label);
            x += svg_label_width(label) + KEY_ENTRY_GAP;
        }
    }
}

static double picture_width(const grid_figure *drawn, double left, double cells_width) {
    const double title_width = BOLD_WIDENING * svg_label_width(drawn->title);
    const double subtitle_width = svg_label_width(drawn->subtitle);
    const double titles_width = MAX(title_width, subtitle_width);
    const double content_width = MAX(cells_width, titles_width);
    return left + MAX(content_width, LEAST_WIDTH - left) + RIGHT_MARGIN;
}

static void write_svg(FILE *out, const grid_figure *drawn) {
    const layout box = lay_out(drawn);
    const double cells_width = box.cell_width * (double)drawn->columns;
    const double width = picture_width(drawn, box.left, cells_width);

    svg_open(out, width, box.bottom + BELOW_CELLS, drawn->title);
    svg_bold_label(out, box.left, TITLE_BASELINE, drawn->title);
    svg_label(out, box.left, SUBTITLE_BASELINE, "start", drawn->subtitle);
    for (size_t row = 0; row < drawn->rows; row++)
        draw_row(out, drawn, &box, row);
    draw_column_names(out, drawn, &box);
    svg_label(out, box.left + cells_width / 2, box.bottom + ACROSS_LABEL_DROP, "middle",
              drawn->across);
    svg_upward_label(out, DOWN_LABEL_BASELINE, (TOP + box.bottom) / 2, drawn->down);
    draw_key(out, drawn, box.left, box.bottom + KEY_DROP);
    svg_close(out);
}

static void write_csv_headings(FILE *out, const grid_figure *drawn) {
    const char *const space = drawn->across[0] ? " " : "";
    write_csv_cleaned(out, drawn->down);
    for (size_t column = 0; column < drawn->columns; column++) {
        grid_name heading = {""};
        text_append(heading.text, sizeof heading.text, "%s%s%s", drawn->across, space,
                    drawn->column_name(drawn->owner, column).text);
        fputc(',', out);
        write_csv_cleaned(out, heading.text);
    }
    fputc('\n', out);
}

static void write_numbers(FILE *out, const grid_figure *drawn) {
    write_csv_headings(out, drawn);
    for (size_t row = 0; row < drawn->rows; row++) {
        write_csv_cleaned(out, drawn->row_name(drawn->owner, row).text);
        for (size_t column = 0; column < drawn->columns; column++)
            fprintf(out, ",%s", drawn->cell(drawn->owner, row, column).value.text);
        fputc('\n', out);
    }
}

static void write_grid(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool grid_write_files(const char *path, const grid_figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_grid, drawn, error);
}
