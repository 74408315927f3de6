#include "tui/widgets/panel_figure.h"

#include <string.h>

#include "report/plot.h"
#include "tui/export.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/widgets.h"

typedef struct {
    const retecs_panel *panel;
    const explorer_model *model;
    size_t column; /* that of the strips */
} strips;

/* NULL if the row has none. */
static const panel_cell *strip_of(const strips *self, size_t row) {
    const panel_cell *const cell =
        panel_cell_at(self->panel, self->panel->first_seen + row, self->column);
    return cell && cell->kind == RETECS_CELL_HEAT ? cell : NULL;
}

static grid_name figure_column(const void *owner, size_t column) {
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%zu", column);
    return name;
}

/* A result is F for failed, or P for passed. */
static void append_cell(grid_name *name, const strips *self, const panel_cell *cell) {
    if (cell->kind == RETECS_CELL_TEXT) {
        const char *const text = panel_string(self->panel, cell->text.place);
        text_append(name->text, sizeof name->text, "%s ", text + strspn(text, " "));
    } else if (cell->kind == RETECS_CELL_TEST && cell->row < self->model->record->count) {
        text_append(name->text, sizeof name->text, "%s ",
                    row_name_in(self->model, cell->row, NAME_IN_SENTENCE).text);
    } else if (cell->kind == RETECS_CELL_NUMBER || cell->kind == RETECS_CELL_COUNT) {
        text_append(name->text, sizeof name->text, "%s ", format_value(cell->number.value).text);
    } else if (cell->kind == RETECS_CELL_RESULTS) {
        for (size_t age = 0; age < cell->results.count; age++) {
            text_append(name->text, sizeof name->text, "%c",
                        cell->results.bits >> age & 1 ? 'F' : 'P');
        }
        text_append(name->text, sizeof name->text, " ");
    }
}

/* A row is named by the cells before its strip. */
static grid_name figure_row(const void *owner, size_t row) {
    const strips *const self = owner;
    grid_name name = {""};
    for (size_t column = 0; column < self->column; column++) {
        const panel_cell *const cell =
            panel_cell_at(self->panel, self->panel->first_seen + row, column);
        if (cell)
            append_cell(&name, self, cell);
    }
    for (size_t length = strlen(name.text); length && name.text[length - 1] == ' ';)
        name.text[--length] = '\0';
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

void panel_offer_figure(const retecs_panel *panel, const char *title, int rows,
                        const explorer_model *model, rect area) {
    if (!export_is_under_way() || rows < 1 || panel->first_seen >= panel->row_count)
        return;
    strips self = {panel, model, 0};
    while (self.column < panel->column_count && !strip_of(&self, 0))
        self.column++;
    export_job *const job =
        self.column < panel->column_count ? export_offer(EXPORT_MAP, area) : NULL;
    if (!job)
        return;
    char headings[200] = "";
    for (size_t column = 0; column < self.column; column++) {
        const char *const heading = panel_string(panel, panel->columns[column].heading);
        if (*heading) {
            text_append(headings, sizeof headings, "%s%s", headings[0] ? " " : "",
                        heading + strspn(heading, " "));
        }
    }
    grid_figure drawn = {job->title,
                         title,
                         .across = panel_string(panel, panel->columns[self.column].heading),
                         .down = headings,
                         .rows = MIN((size_t)rows, panel->row_count - panel->first_seen),
                         .is_dense = true,
                         .owner = &self,
                         .column_name = figure_column,
                         .row_name = figure_row,
                         .cell = figure_cell};
    for (size_t row = 0; row < drawn.rows; row++) {
        if (strip_of(&self, row))
            drawn.columns = MAX(drawn.columns, strip_of(&self, row)->strip.count);
    }
    heat_figure_key(&drawn, "low", "high in its row");
    job->written = grid_write_files(job->path, &drawn, job->error);
}
