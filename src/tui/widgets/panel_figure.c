#include "tui/widgets/panel_figure.h"

#include <string.h>

#include "report/plot.h"
#include "tui/export.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/widgets.h"

/* A panel's column of heat strips. Its rows count from the first in sight. */
typedef struct {
    const retecs_panel *panel;
    const explorer_model *model;
    size_t column;
} strips;

static const panel_cell *cell_in_sight(const retecs_panel *panel, size_t row, size_t column) {
    return panel_cell_at(panel, panel->first_seen + row, column);
}

/* A row's strip, or NULL if it has none. */
static const panel_cell *strip_of(const strips *self, size_t row) {
    const panel_cell *const cell = cell_in_sight(self->panel, row, self->column);
    return cell && cell->kind == RETECS_CELL_HEAT ? cell : NULL;
}

static const char *without_indent(const char *text) {
    return text + strspn(text, " ");
}

static grid_name figure_column(const void *owner, size_t column) {
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%zu", column);
    return name;
}

/* Appends a cell as text, and a blank. A result is F for failed, or P for passed. */
static void append_cell(grid_name *name, const strips *self, const panel_cell *cell) {
    char *const text = name->text;
    const size_t size = sizeof name->text;
    if (cell->kind == RETECS_CELL_TEXT) {
        text_append(text, size, "%s ", without_indent(panel_string(self->panel, cell->text.place)));
    } else if (cell->kind == RETECS_CELL_TEST && cell->row < self->model->record->count) {
        text_append(text, size, "%s ", row_name_in(self->model, cell->row, NAME_IN_SENTENCE).text);
    } else if (cell->kind == RETECS_CELL_NUMBER || cell->kind == RETECS_CELL_COUNT) {
        text_append(text, size, "%s ", format_value(cell->number.value).text);
    } else if (cell->kind == RETECS_CELL_RESULTS) {
        for (size_t age = 0; age < cell->results.count; age++) {
            const bool failed = cell->results.bits >> age & 1;
            text_append(text, size, "%c", failed ? 'F' : 'P');
        }
        text_append(text, size, " ");
    }
}

/* A row is named by the cells before its strip. */
static grid_name figure_row(const void *owner, size_t row) {
    const strips *const self = owner;
    grid_name name = {""};
    for (size_t column = 0; column < self->column; column++) {
        const panel_cell *const cell = cell_in_sight(self->panel, row, column);
        if (cell)
            append_cell(&name, self, cell);
    }

    size_t length = strlen(name.text);
    while (length && name.text[length - 1] == ' ')
        length--;
    name.text[length] = '\0';
    return name;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const strips *const self = owner;
    const panel_cell *const strip = strip_of(self, row);
    if (!strip || column >= strip->strip.count)
        return (grid_cell){0};

    const double *const values = self->panel->values + strip->strip.first;
    double low = INFINITY;
    double high = -INFINITY;
    widen_range(values, strip->strip.count, &low, &high);
    return heat_figure_cell(share_between(values[column], low, high), "", values[column]);
}

/* Joins the headings of the columns before the strips. */
static void append_headings(const strips *self, char *text, size_t size) {
    for (size_t column = 0; column < self->column; column++) {
        const char *const heading = panel_string(self->panel, self->panel->columns[column].heading);
        if (!*heading)
            continue;
        const char *const separator = text[0] ? " " : "";
        text_append(text, size, "%s%s", separator, without_indent(heading));
    }
}

static size_t longest_strip(const strips *self, size_t rows) {
    size_t longest = 0;
    for (size_t row = 0; row < rows; row++) {
        const panel_cell *const strip = strip_of(self, row);
        if (strip)
            longest = MAX(longest, strip->strip.count);
    }
    return longest;
}

static bool write_figure(const strips *self, const char *subtitle, size_t rows,
                         const export_job *job) {
    char headings[200] = "";
    append_headings(self, headings, sizeof headings);
    grid_figure map = {
        .title = job->title,
        .subtitle = subtitle,
        .across = panel_string(self->panel, self->panel->columns[self->column].heading),
        .down = headings,
        .columns = longest_strip(self, rows),
        .rows = rows,
        .is_dense = true,
        .owner = self,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell,
    };
    heat_figure_key(&map, "low", "high in its row");
    return grid_write_files(job->path, &map, job->error);
}

void panel_offer_figure(const retecs_panel *panel, const char *title, int rows,
                        const explorer_model *model, rect area) {
    if (!export_is_under_way() || rows < 1 || panel->first_seen >= panel->row_count)
        return;

    strips self = {.panel = panel, .model = model};
    while (self.column < panel->column_count && !strip_of(&self, 0))
        self.column++;
    if (self.column == panel->column_count)
        return;

    const size_t rows_in_sight = MIN((size_t)rows, panel->row_count - panel->first_seen);
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (job)
        job->written = write_figure(&self, title, rows_in_sight, job);
}
