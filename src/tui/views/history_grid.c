#include "tui/views/history_grid.h"

#include <stdlib.h>

#include "report/grid_figure.h"
#include "tui/export.h"
#include "tui/palette.h"
#include "tui/widgets/widgets.h"

enum { RGB_NOT_RUN = 0xF2F2F2, RGB_PASSED = 0xC8C8C8 };

size_t history_grid_lines(const history_grid *grid) {
    return (grid->list->count + grid->tests_per_line - 1) / grid->tests_per_line;
}

size_t history_grid_columns(const history_grid *grid) {
    return (grid->model->history->cycles + grid->cycles_per_cell - 1) / grid->cycles_per_cell;
}

/* Returns each test's line, counted from 1, or 0 if it is out of sight. The caller frees that. */
static uint32_t *lines_of_tests(const history_grid *grid) {
    uint32_t *const lines = allocate(grid->model->history->tests, sizeof *lines, NULL);
    if (!lines)
        return NULL;

    const size_t first = grid->top * grid->tests_per_line;
    const size_t end = MIN(grid->list->count, first + grid->height * grid->tests_per_line);
    for (size_t place = first; place < end; place++)
        lines[grid->list->tests[place]] = (uint32_t)((place - first) / grid->tests_per_line + 1);
    return lines;
}

static void add_cycle(history_grid *grid, size_t index, const uint32_t *lines) {
    const explorer_model *const model = grid->model;
    const retecs_history *const history = model->history;
    const size_t column = index / grid->cycles_per_cell - grid->left;
    for (size_t row = history->start[index]; row < history->start[index + 1]; row++) {
        const uint32_t test = history->test[row];
        if (!lines[test])
            continue;

        const uint8_t gravity =
            (uint8_t)status_gravity(ledger_status(model, model->shown_run, row));
        uint8_t *const cell = &grid->cells[(lines[test] - 1) * grid->width + column];
        *cell = MAX(*cell, gravity);
        if (index + 1 == grid->cursor && test == model->test)
            grid->under_cursor = MAX(grid->under_cursor, gravity);
    }
}

void history_grid_fill(history_grid *grid) {
    uint32_t *const lines = lines_of_tests(grid);
    if (!lines)
        return;

    const size_t known = model_horizon(grid->model, PHASE_EXECUTE);
    const size_t first = grid->left * grid->cycles_per_cell;
    const size_t end = MIN(known, first + grid->width * grid->cycles_per_cell);
    for (size_t index = first; index < end; index++)
        add_cycle(grid, index, lines);
    free(lines);
}

static grid_name figure_column(const void *owner, size_t column) {
    const history_grid *const grid = owner;
    const size_t cycle = (grid->left + column) * grid->cycles_per_cell + 1;
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%zu", cycle);
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const history_grid *const grid = owner;
    const uint32_t test = grid->list->tests[(grid->top + row) * grid->tests_per_line];
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s",
                test_name_in(grid->model, test, NAME_IN_SENTENCE).text);
    return name;
}

/* A failure has its sign as well as its colour, for print. */
static grid_cell cell_of_gravity(int gravity) {
    grid_cell cell = {
        .present = gravity > 0,
        .fill = RGB_NOT_RUN,
        .ink = RGB_WHITE,
        .value = short_format("%s", look_of_gravity(gravity).word),
    };
    if (gravity == status_gravity(STATUS_PASSED)) {
        cell.fill = RGB_PASSED;
    } else if (gravity == status_gravity(STATUS_FOUND)) {
        cell.fill = rgb_mix(ink_print_rgb(FOUND), RGB_WHITE, 0.25);
        cell.label = (short_text){"×"};
    } else if (gravity == status_gravity(STATUS_MISSED)) {
        cell.fill = rgb_mix(ink_print_rgb(MISSED), RGB_BLACK, 0.2);
        cell.label = (short_text){"!"};
    }
    return cell;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const history_grid *const grid = owner;
    return cell_of_gravity(grid->cells[row * grid->width + column]);
}

void history_grid_offer_figure(const history_grid *grid, rect area, const char *subtitle) {
    if (!grid->list->count)
        return;
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (!job)
        return;

    grid_figure drawn = {
        .title = job->title,
        .subtitle = subtitle,
        .across = "cycle",
        .down = "test",
        .columns = MIN(history_grid_columns(grid) - grid->left, grid->width),
        .rows = MIN(history_grid_lines(grid) - grid->top, grid->height),
        .is_dense = true,
        .owner = grid,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell,
    };
    for (int gravity = STATUS_COUNT; gravity > 0; gravity--)
        drawn.key[drawn.key_count++] = cell_of_gravity(gravity);

    char subtitle_of_part[300] = "";
    if (drawn.rows * grid->tests_per_line < grid->list->count) {
        text_append(subtitle_of_part, sizeof subtitle_of_part, "%s; %s in sight", subtitle,
                    counted(drawn.rows, "line").text);
        drawn.subtitle = subtitle_of_part;
    }
    job->written = grid_write_files(job->path, &drawn, job->error);
}
