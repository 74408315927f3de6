#include "tui/widgets/sweep_map.h"

#include "report/names.h"
#include "tui/export.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/widgets.h"

enum { ENTRY_WIDTH = 11, WIDEST_NAME = 20, HEADING_LINES = 2 };

/* The ramp spans at least this many of the 95% intervals, so that cells within one look alike. */
static const double INTERVALS_IN_RAMP = 6;

const char *sweep_value_name(const sweep *grid, size_t axis, size_t value) {
    const char *const name = names_get(&grid->axes[axis].values, value);
    return axis == grid->settings && last_part(name)[0] ? last_part(name) : name;
}

/* The table, and the scale of its colours. */
typedef struct {
    const sweep_map *map;
    double best, span; /* the ramp reaches from the best mean this far to the worse side */
} sweep_picture;

static void fit_ramp(sweep_picture *picture) {
    const sweep_table *const table = picture->map->table;
    const double sign = study_sign(&picture->map->grid->work);
    double low = NAN;
    double high = NAN;
    double level_gap = 0;
    double intervals = 0;
    double counted_intervals = 0;
    for (const sweep_entry *entry = table->entries;
         entry < table->entries + table->rows * table->columns; entry++) {
        low = fmin(low, sign * entry->mean);
        high = fmax(high, sign * entry->mean);
        if (is_as_good(entry))
            level_gap = fmax(level_gap, entry->behind.mean);
        if (!(entry->behind.ci95 > 0))
            continue;
        intervals += entry->behind.ci95;
        counted_intervals++;
    }
    const double doubt = fmax(level_gap, counted_intervals > 0 ? intervals / counted_intervals : 0);
    picture->best = sign * high;
    picture->span = fmax(high - low, INTERVALS_IN_RAMP * doubt);
}

static double heat_of(const sweep_picture *picture, double mean) {
    if (!(picture->span > 0))
        return 1;
    return 1 - fabs(picture->best - mean) / picture->span;
}

static short_text mean_text(double mean) {
    return fabs(mean) < 10 ? short_format("%.3f", mean) : format_value(mean);
}

static short_text ramp_end(const sweep_picture *picture, bool worse) {
    return mean_text(picture->best -
                     (worse ? study_sign(&picture->map->grid->work) * picture->span : 0));
}

static const char *standing_sign(const sweep_table *table, size_t index) {
    if (index == table->best)
        return "*";
    return is_as_good(&table->entries[index]) ? "=" : " ";
}

static void draw_entry(const sweep_picture *picture, rect area, size_t index) {
    const sweep_table *const table = picture->map->table;
    const double mean = table->entries[index].mean;
    const bool is_cursor = index == picture->map->cursor;
    on_click(area, picture->map->choose, index, 0);
    if (isnan(mean)) {
        pen at = {area, area.w / 2 - 1, (area.h - 1) / 2};
        put(&at, is_cursor ? ACCENT : DIM, is_cursor ? "▸·" : " ·");
        return;
    }
    const short_text text = short_format("%s%s%s", is_cursor ? "▸" : " ", mean_text(mean).text,
                                         standing_sign(table, index));
    draw_heat_cell(area, heat_of(picture, mean), text.text, is_cursor);
}

/* The cells share the whole pane. Returns whether rows are left below it. */
static bool draw_map(const sweep_picture *picture, rect area) {
    const sweep_map *const map = picture->map;
    const sweep *const grid = map->grid;
    const sweep_table *const table = map->table;
    const size_t down = map->slice->down;
    const size_t across = map->slice->across;
    int names = text_width(grid->axes[down].name.text);
    for (size_t row = 0; row < table->rows; row++)
        names = MAX(names, text_width(sweep_value_name(grid, down, row)));
    names = MIN(names, WIDEST_NAME) + 1;
    const int columns = (int)MIN((size_t)MAX((area.w - names) / ENTRY_WIDTH, 1), table->columns);
    const int rows = (int)MIN((size_t)MAX(area.h - HEADING_LINES, 0), table->rows);
    const int width = (area.w - names) / columns;
    const int height = (area.h - HEADING_LINES) / MAX(rows, 1);
    scroll_to(map->left, map->cursor % table->columns, table->columns, columns);
    scroll_to(map->top, map->cursor / table->columns, table->rows, rows);
    pen at = {area, names, 0};
    put(&at, TITLE, grid->axes[across].name.text);
    if ((size_t)columns < table->columns) {
        say(&at, DIM, " (%zu to %zu of %zu)", *map->left + 1, *map->left + (size_t)columns,
            table->columns);
    }
    next_line(&at);
    put_right(&at, TITLE, names - 1, grid->axes[down].name.text);
    for (int column = 0; column < columns; column++) {
        const char *const name = sweep_value_name(grid, across, *map->left + (size_t)column);
        at.x = names + column * width + MAX((width - text_width(name) + 1) / 2, 0);
        put_short(&at, TEXT, width - 1, name);
    }
    for (int row = 0; row < rows; row++) {
        const int top = HEADING_LINES + row * height;
        const size_t first = (*map->top + (size_t)row) * table->columns + *map->left;
        at = (pen){area, 0, top + (height - 1) / 2};
        put_right(&at, TEXT, names - 1, sweep_value_name(grid, down, *map->top + (size_t)row));
        for (int column = 0; column < columns; column++) {
            draw_entry(picture,
                       (rect){area.x + names + column * width, area.y + top, width, height},
                       first + (size_t)column);
        }
    }
    return *map->top + (size_t)rows < table->rows;
}

/* Returns whether rows are left below it. */
static bool draw_list(const sweep_picture *picture, rect area) {
    const sweep_map *const map = picture->map;
    scroll_to(map->top, map->cursor, map->table->rows, area.h);
    size_t entry = *map->top;
    for (; entry < map->table->rows && area.h > 0; entry++) {
        char name[MAX_FORMULA];
        sweep_describe(map->grid, map->table->entries[entry].cell, name, sizeof name);
        rect line = cut_top(&area, 1);
        draw_entry(picture, cut_left(&line, ENTRY_WIDTH), entry);
        pen at = {line, 1, 0};
        put_short(&at, TEXT, room_right(&at), name);
    }
    return entry < map->table->rows;
}

static grid_name figure_column(const void *owner, size_t column) {
    const sweep_picture *const picture = owner;
    const sweep_slice *const slice = picture->map->slice;
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s",
                slice->as_list ? "mean"
                               : sweep_value_name(picture->map->grid, slice->across, column));
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const sweep_picture *const picture = owner;
    const sweep_slice *const slice = picture->map->slice;
    grid_name name = {""};
    if (slice->as_list) {
        sweep_describe(picture->map->grid, picture->map->table->entries[row].cell, name.text,
                       sizeof name.text);
    } else {
        text_append(name.text, sizeof name.text, "%s",
                    sweep_value_name(picture->map->grid, slice->down, row));
    }
    return name;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const sweep_picture *const picture = owner;
    const sweep_table *const table = picture->map->table;
    const size_t index = row * table->columns + column;
    const double mean = table->entries[index].mean;
    const short_text text = short_format("%s%s", mean_text(mean).text, standing_sign(table, index));
    return heat_figure_cell(heat_of(picture, mean), text.text, mean);
}

static void offer_figure(const sweep_picture *picture, rect area, const char *title) {
    const sweep_map *const map = picture->map;
    export_job *const job = map->table->best == NO_ENTRY ? NULL : export_offer(EXPORT_MAP, area);
    if (!job)
        return;
    const sweep *const grid = map->grid;
    char subtitle[MAX_FORMULA] = "";
    text_append(subtitle, sizeof subtitle, "%s", title);
    for (size_t axis = 0; axis <= grid->settings; axis++) {
        if (!sweep_slice_pages(map->slice, grid, axis))
            continue;
        const size_t page = map->slice->pages[axis];
        text_append(subtitle, sizeof subtitle, "; %s %s", grid->axes[axis].name.text,
                    page ? sweep_value_name(grid, axis, page - 1) : "averaged");
    }
    text_append(subtitle, sizeof subtitle, " (* best, = cannot be told from it)");
    grid_figure drawn = {
        job->title,
        subtitle,
        .across = map->slice->as_list ? "" : grid->axes[map->slice->across].name.text,
        .down = map->slice->as_list ? "settings" : grid->axes[map->slice->down].name.text,
        .columns = map->table->columns,
        .rows = map->table->rows,
        .owner = picture,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell};
    heat_figure_key(&drawn, ramp_end(picture, true).text, ramp_end(picture, false).text);
    job->written = grid_write_files(job->path, &drawn, job->error);
}

void draw_sweep_map(const sweep_map *map, rect area) {
    const sweep *const grid = map->grid;
    const short_text title = short_format("%s, mean of %s", title_of_metric(grid->work.tested),
                                          counted(grid->work.runs, "seed").text);
    const rect inside = draw_pane(area, "%s", title.text);
    sweep_picture picture = {.map = map};
    fit_ramp(&picture);
    const bool has_more =
        map->slice->as_list ? draw_list(&picture, inside) : draw_map(&picture, inside);
    if (has_more)
        put_at_end(top_edge(inside), DIM, " ↓ more ");
    pen key = bottom_edge(inside);
    if (picture.span > 0)
        draw_heat_key(&key, ramp_end(&picture, true).text, ramp_end(&picture, false).text);
    put_at_end(key, DIM, " * best   = cannot be told from it ");
    offer_figure(&picture, area, title.text);
}
