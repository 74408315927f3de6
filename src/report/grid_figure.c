#include "report/grid_figure.h"

#include "io/text/text.h"
#include "report/figure_parts.h"

static const double TOP = 48, BELOW_CELLS = 78, LEAST_WIDTH = 460, DENSE_CELL = 12, KEY_SIZE = 12;

typedef struct {
    double left, cell_width, cell_height, bottom;
    size_t named_every; /* column */
} layout;

static layout lay_out(const grid_figure *drawn) {
    double widest_row = 0;
    double widest_column = 0;
    for (size_t row = 0; row < drawn->rows; row++)
        widest_row = MAX(widest_row, svg_label_width(drawn->row_name(drawn->owner, row).text));
    for (size_t column = 0; column < drawn->columns; column++) {
        widest_column =
            MAX(widest_column, svg_label_width(drawn->column_name(drawn->owner, column).text));
    }
    layout fit = {.left = 36 + widest_row,
                  .cell_width = DENSE_CELL,
                  .cell_height = DENSE_CELL + 2,
                  .named_every = 10};
    if (!drawn->is_dense) {
        fit.cell_width = MAX(MAX(widest_column + 12, 56), 380 / (double)drawn->columns);
        fit.cell_height = CLAMP(240 / (double)drawn->rows, 20, 64);
        fit.named_every = 1;
    }
    fit.bottom = TOP + fit.cell_height * (double)drawn->rows;
    return fit;
}

static void draw_cell(FILE *out, const grid_cell *cell, double x, double y, double width,
                      double height) {
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#%06x\"/>", x,
            y, width, height, cell->fill);
    if (!cell->label.text[0])
        return;
    const short_text colour = short_format(" fill=\"#%06x\"", cell->ink);
    svg_label(out, x + width / 2, y + height / 2 + 4, "middle", colour.text, cell->label.text);
}

static void draw_cells(FILE *out, const grid_figure *drawn, const layout *fit) {
    for (size_t row = 0; row < drawn->rows; row++) {
        const double y = TOP + fit->cell_height * (double)row;
        svg_label(out, fit->left - 6, y + fit->cell_height / 2 + 4, "end", "",
                  drawn->row_name(drawn->owner, row).text);
        for (size_t column = 0; column < drawn->columns; column++) {
            const grid_cell cell = drawn->cell(drawn->owner, row, column);
            const double x = fit->left + fit->cell_width * (double)column;
            if (cell.present)
                draw_cell(out, &cell, x, y, fit->cell_width - 1, fit->cell_height - 1);
        }
        fputc('\n', out);
    }
    for (size_t column = 0; column < drawn->columns; column += fit->named_every) {
        svg_label(out, fit->left + fit->cell_width * ((double)column + 0.5), fit->bottom + 15,
                  "middle", "", drawn->column_name(drawn->owner, column).text);
    }
}

static void draw_key(FILE *out, const grid_figure *drawn, double x, double y) {
    for (size_t i = 0; i < drawn->key_count; i++) {
        const grid_cell *const entry = &drawn->key[i];
        const bool named_before = drawn->key_is_ramp && i == 0;
        if (named_before) {
            svg_label(out, x, y + 10, "start", "", entry->value.text);
            x += svg_label_width(entry->value.text) + 6;
        }
        const double step = drawn->key_is_ramp ? KEY_SIZE / 2 : KEY_SIZE;
        draw_cell(out, entry, x, y, step + 0.5, KEY_SIZE);
        x += step;
        if (named_before || !entry->value.text[0])
            continue;
        svg_label(out, x + 6, y + 10, "start", "", entry->value.text);
        x += svg_label_width(entry->value.text) + 22;
    }
}

static void write_svg(FILE *out, const grid_figure *drawn) {
    const layout fit = lay_out(drawn);
    const double cells_width = fit.cell_width * (double)drawn->columns;
    const double titles_width =
        MAX(1.15 * svg_label_width(drawn->title), svg_label_width(drawn->subtitle));
    const double width =
        fit.left + MAX(MAX(cells_width, titles_width), LEAST_WIDTH - fit.left) + 16;
    svg_open(out, width, fit.bottom + BELOW_CELLS, drawn->title);
    svg_label(out, fit.left, 18, "start", " font-weight=\"bold\"", drawn->title);
    svg_label(out, fit.left, 36, "start", "", drawn->subtitle);
    draw_cells(out, drawn, &fit);
    svg_label(out, fit.left + cells_width / 2, fit.bottom + 34, "middle", "", drawn->across);
    svg_label(out, -(TOP + fit.bottom) / 2, 15, "middle", " transform=\"rotate(-90)\"",
              drawn->down);
    draw_key(out, drawn, fit.left, fit.bottom + 50);
    fputs("</svg>\n", out);
}

static void write_numbers(FILE *out, const grid_figure *drawn) {
    write_csv_cleaned(out, drawn->down);
    for (size_t column = 0; column < drawn->columns; column++) {
        grid_name heading = {""};
        text_append(heading.text, sizeof heading.text, "%s%s%s", drawn->across,
                    drawn->across[0] ? " " : "", drawn->column_name(drawn->owner, column).text);
        fputc(',', out);
        write_csv_cleaned(out, heading.text);
    }
    for (size_t row = 0; row < drawn->rows; row++) {
        fputc('\n', out);
        write_csv_cleaned(out, drawn->row_name(drawn->owner, row).text);
        for (size_t column = 0; column < drawn->columns; column++)
            fprintf(out, ",%s", drawn->cell(drawn->owner, row, column).value.text);
    }
    fputc('\n', out);
}

static void write_grid(FILE *picture_out, FILE *numbers_out, const void *drawn) {
    write_svg(picture_out, drawn);
    write_numbers(numbers_out, drawn);
}

bool grid_write_files(const char *path, const grid_figure *drawn, retecs_error *error) {
    return figure_write_pair(path, write_grid, drawn, error);
}
