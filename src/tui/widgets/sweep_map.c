#include "tui/widgets/sweep_map.h"

#include "report/names.h"
#include "tui/export.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/widgets.h"

enum { ENTRY_WIDTH = 11, WIDEST_NAME = 20, HEADING_LINES = 2 };

/* The ramp spans at least this many of the 95% intervals, so that cells within one look alike. */
static const double INTERVALS_IN_RAMP = 6;

/* The table, and the scale of its colours. */
typedef struct {
    const sweep_map *map;
    double best, span; /* the ramp reaches from the best mean this far to the worse side */
} sweep_picture;

/* How the map's cells share a pane. */
typedef struct {
    rect area;
    int names_width;   /* of the rows' names, and a blank */
    int columns, rows; /* how many are in sight */
    int cell_width, cell_height;
} map_layout;

const char *sweep_value_name(const explorer_sweep *sweep, size_t axis, size_t value) {
    const char *const name = names_get(&sweep->axes[axis].values, value);
    const bool is_history = axis == sweep->setting_count;
    if (is_history && file_name_of(name)[0])
        return file_name_of(name);
    return name;
}

/* How far apart two means may be by chance. It is the mean of the cells' intervals or, if that is
 * more, the furthest that a cell trails the best while it cannot be told from it. */
static double doubt_in(const sweep_table *table) {
    double level_gap = 0;
    double interval_sum = 0;
    size_t interval_count = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        const sweep_entry *const entry = &table->entries[i];
        if (is_as_good(entry))
            level_gap = fmax(level_gap, entry->behind.mean);
        if (entry->behind.ci95 > 0) {
            interval_sum += entry->behind.ci95;
            interval_count++;
        }
    }
    const double mean_interval = interval_count ? interval_sum / (double)interval_count : 0;
    return fmax(level_gap, mean_interval);
}

static sweep_picture fit_ramp(const sweep_map *map) {
    const sweep_table *const table = map->table;
    /* With this sign, higher is better. */
    const double sign = study_sign(&map->sweep->study);
    double low = NAN;
    double high = NAN;
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        low = fmin(low, sign * table->entries[i].mean);
        high = fmax(high, sign * table->entries[i].mean);
    }
    return (sweep_picture){
        .map = map,
        .best = sign * high,
        .span = fmax(high - low, INTERVALS_IN_RAMP * doubt_in(table)),
    };
}

static double heat_of(const sweep_picture *picture, double mean) {
    if (!(picture->span > 0))
        return 1;
    return 1 - fabs(picture->best - mean) / picture->span;
}

static short_text mean_text(double mean) {
    return fabs(mean) < 10 ? short_format("%.3f", mean) : format_value(mean);
}

static short_text worse_end(const sweep_picture *picture) {
    return mean_text(picture->best - study_sign(&picture->map->sweep->study) * picture->span);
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
    const char *const pointer = is_cursor ? "▸" : " ";
    on_click(area, picture->map->choose, index, 0);

    if (isnan(mean)) {
        const role style = is_cursor ? ACCENT : DIM;
        pen at = {area, area.w / 2 - 1, (area.h - 1) / 2};
        say(&at, style, "%s·", pointer);
        return;
    }
    const short_text text =
        short_format("%s%s%s", pointer, mean_text(mean).text, standing_sign(table, index));
    draw_heat_cell(area, heat_of(picture, mean), text.text, is_cursor);
}

static int widest_row_name(const sweep_map *map) {
    const size_t down = map->slice->down;
    int widest = text_width(map->sweep->axes[down].name.text);
    for (size_t row = 0; row < map->table->rows; row++) {
        const int width = text_width(sweep_value_name(map->sweep, down, row));
        widest = MAX(widest, width);
    }
    return widest;
}

/* The cells in sight share the whole pane. */
static map_layout lay_out(const sweep_map *map, rect area) {
    const int widest_name = widest_row_name(map);
    map_layout layout = {.area = area, .names_width = MIN(widest_name, WIDEST_NAME) + 1};
    const int width = area.w - layout.names_width;
    const int height = area.h - HEADING_LINES;

    layout.columns = CLAMP(width / ENTRY_WIDTH, 1, (int)map->table->columns);
    layout.rows = CLAMP(height, 0, (int)map->table->rows);
    layout.cell_width = width / layout.columns;
    layout.cell_height = height / MAX(layout.rows, 1);
    return layout;
}

static void draw_headings(const sweep_map *map, const map_layout *layout) {
    const explorer_sweep *const sweep = map->sweep;
    const size_t across = map->slice->across;
    const size_t first = *map->left;
    const size_t columns = (size_t)layout->columns;
    pen at = {layout->area, layout->names_width, 0};
    put(&at, TITLE, sweep->axes[across].name.text);
    if (columns < map->table->columns)
        say(&at, DIM, " (%zu to %zu of %zu)", first + 1, first + columns, map->table->columns);
    next_line(&at);

    put_right(&at, TITLE, layout->names_width - 1, sweep->axes[map->slice->down].name.text);
    for (int column = 0; column < layout->columns; column++) {
        const char *const name = sweep_value_name(sweep, across, first + (size_t)column);
        const int indent = (layout->cell_width - text_width(name) + 1) / 2;
        at.x = layout->names_width + column * layout->cell_width + MAX(indent, 0);
        put_short(&at, TEXT, layout->cell_width - 1, name);
    }
}

/* `place` counts the rows in sight. */
static void draw_row(const sweep_picture *picture, const map_layout *layout, int place) {
    const sweep_map *const map = picture->map;
    const rect area = layout->area;
    const size_t row = *map->top + (size_t)place;
    const int top = HEADING_LINES + place * layout->cell_height;
    const char *const name = sweep_value_name(map->sweep, map->slice->down, row);
    pen at = {area, 0, top + (layout->cell_height - 1) / 2};
    put_right(&at, TEXT, layout->names_width - 1, name);

    const size_t first_entry = row * map->table->columns + *map->left;
    for (int column = 0; column < layout->columns; column++) {
        const int left = layout->names_width + column * layout->cell_width;
        const rect cell = {area.x + left, area.y + top, layout->cell_width, layout->cell_height};
        draw_entry(picture, cell, first_entry + (size_t)column);
    }
}

/* Draws the table as a map, and returns whether it has more rows below those in sight. */
static bool draw_map(const sweep_picture *picture, rect area) {
    const sweep_map *const map = picture->map;
    const sweep_table *const table = map->table;
    const map_layout layout = lay_out(map, area);
    scroll_to(map->left, map->cursor % table->columns, table->columns, layout.columns);
    scroll_to(map->top, map->cursor / table->columns, table->rows, layout.rows);

    draw_headings(map, &layout);
    for (int place = 0; place < layout.rows; place++)
        draw_row(picture, &layout, place);
    return *map->top + (size_t)layout.rows < table->rows;
}

/* Draws the table as a list, and returns whether it has more rows below those in sight. */
static bool draw_list(const sweep_picture *picture, rect area) {
    const sweep_map *const map = picture->map;
    scroll_to(map->top, map->cursor, map->table->rows, area.h);
    size_t entry = *map->top;
    while (entry < map->table->rows && area.h > 0) {
        rect line = cut_top(&area, 1);
        const rect mean_area = cut_left(&line, ENTRY_WIDTH);
        draw_entry(picture, mean_area, entry);

        char name[MAX_FORMULA];
        sweep_describe(map->sweep, map->table->entries[entry].cell, name, sizeof name);
        pen at = {line, 1, 0};
        put_short(&at, TEXT, room_right(&at), name);
        entry++;
    }
    return entry < map->table->rows;
}

static grid_name figure_column(const void *owner, size_t column) {
    const sweep_picture *const picture = owner;
    const sweep_map *const map = picture->map;
    if (map->slice->as_list)
        return (grid_name){"mean"};
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s",
                sweep_value_name(map->sweep, map->slice->across, column));
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const sweep_picture *const picture = owner;
    const sweep_map *const map = picture->map;
    grid_name name = {""};
    if (map->slice->as_list) {
        sweep_describe(map->sweep, map->table->entries[row].cell, name.text, sizeof name.text);
    } else {
        text_append(name.text, sizeof name.text, "%s",
                    sweep_value_name(map->sweep, map->slice->down, row));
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

/* Says, for each axis that the table has pages for, which page is shown. */
static void append_pages(const sweep_map *map, char *text, size_t size) {
    const explorer_sweep *const sweep = map->sweep;
    for (size_t axis = 0; axis <= sweep->setting_count; axis++) {
        if (!sweep_slice_has_pages(map->slice, sweep, axis))
            continue;
        const size_t page = map->slice->pages[axis];
        const char *const value = page ? sweep_value_name(sweep, axis, page - 1) : "averaged";
        text_append(text, size, "; %s %s", sweep->axes[axis].name.text, value);
    }
}

static bool write_figure(const sweep_picture *picture, const char *title, const export_job *job) {
    const sweep_map *const map = picture->map;
    char subtitle[MAX_FORMULA] = "";
    text_append(subtitle, sizeof subtitle, "%s", title);
    append_pages(map, subtitle, sizeof subtitle);
    text_append(subtitle, sizeof subtitle, " (* best, = cannot be told from it)");

    const sweep_slice *const slice = map->slice;
    grid_figure result = {
        .title = job->title,
        .subtitle = subtitle,
        .across = slice->as_list ? "" : map->sweep->axes[slice->across].name.text,
        .down = slice->as_list ? "settings" : map->sweep->axes[slice->down].name.text,
        .columns = map->table->columns,
        .rows = map->table->rows,
        .owner = picture,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell,
    };
    heat_figure_key(&result, worse_end(picture).text, mean_text(picture->best).text);
    return grid_write_files(job->path, &result, job->error);
}

static void offer_figure(const sweep_picture *picture, rect area, const char *title) {
    if (picture->map->table->best == NO_ENTRY)
        return;
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (job)
        job->written = write_figure(picture, title, job);
}

void draw_sweep_map(const sweep_map *map, rect area) {
    const explorer_sweep *const sweep = map->sweep;
    const short_text title = short_format("%s, mean of %s", title_of_metric(sweep->study.tested),
                                          counted(sweep->study.runs, "seed").text);
    const rect inside = draw_pane(area, "%s", title.text);
    const sweep_picture picture = fit_ramp(map);
    const bool has_more =
        map->slice->as_list ? draw_list(&picture, inside) : draw_map(&picture, inside);
    if (has_more)
        put_at_end(top_edge(inside), DIM, " ↓ more ");

    pen key = bottom_edge(inside);
    if (picture.span > 0)
        draw_heat_key(&key, worse_end(&picture).text, mean_text(picture.best).text);
    put_at_end(key, DIM, " * best   = cannot be told from it ");
    offer_figure(&picture, area, title.text);
}
