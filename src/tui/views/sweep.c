#include "tui/views/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agents/player.h"
#include "base/sort.h"
#include "explorer/sweep_table.h"
#include "io/csv/inspection.h"
#include "outside/outside.h"
#include "tui/widgets/sweep_map.h"
#include "tui/widgets/widgets.h"

extern const view sweep_view;

enum { SUMMARY_LINES = 3, LEAST_NAME_WIDTH = 20, WIDTH_AFTER_NAME = 28, PAGE_NAME_WIDTH = 30 };

typedef struct {
    sweep_slice slice;
    size_t paged_axis;  /* the one that + and - turn */
    size_t chosen_cell; /* under the cursor, counted from 1; with 0 the cursor follows the best */
    size_t top, left;

    /* The intervals take too long to compute for every frame. So the table is kept, with the slice
     * and the number of finished jobs that it was made from. */
    sweep_table table;
    sweep_slice table_slice;
    size_t table_finished;
} sweep_state;

static sweep_state *sweep_state_of(const app *self) {
    return app_view_state(self, &sweep_view);
}

/* There is an axis for each setting, and a last one for the histories. */
static size_t axis_count(const explorer_sweep *sweep) {
    return sweep->setting_count + 1;
}

/* Moves on to an axis that has pages, if there is one. */
static void settle_paged_axis(sweep_state *state, const explorer_sweep *sweep) {
    for (size_t tries = 0; tries < axis_count(sweep); tries++) {
        if (sweep_slice_has_pages(&state->slice, sweep, state->paged_axis))
            return;
        state->paged_axis = (state->paged_axis + 1) % axis_count(sweep);
    }
}

static bool table_is_current(const sweep_state *state, const explorer_sweep *sweep) {
    return state->table.entries && state->table_finished == sweep->finished &&
           memcmp(&state->table_slice, &state->slice, sizeof state->slice) == 0;
}

/* Brings the table up to date and returns it. It is NULL without a sweep, or if memory ran out. */
static const sweep_table *table_of(sweep_state *state, const explorer_sweep *sweep) {
    if (!sweep)
        return NULL;
    sweep_slice_settle(&state->slice, sweep);
    settle_paged_axis(state, sweep);
    if (table_is_current(state, sweep))
        return &state->table;

    sweep_table_free(&state->table);
    state->table_slice = state->slice;
    state->table_finished = sweep->finished;
    if (!sweep_table_make(&state->table, sweep, &state->slice))
        sweep_table_free(&state->table);
    return state->table.entries ? &state->table : NULL;
}

/* Returns the entry under the cursor. On another page, the cursor stays with the same settings. */
static size_t cursor_of(const sweep_state *state, const explorer_sweep *sweep) {
    const sweep_table *const table = &state->table;
    if (!state->chosen_cell || state->chosen_cell > sweep->study.cell_count)
        return table->best == NO_ENTRY ? 0 : table->best;

    const size_t chosen = state->chosen_cell - 1;
    if (!state->slice.as_list) {
        const size_t row = sweep->places[chosen][state->slice.down];
        const size_t column = sweep->places[chosen][state->slice.across];
        return row * table->columns + column;
    }

    /* Each history has a cell with these settings, and at least one of those is on this page. */
    const size_t cells_per_history = study_combinations(&sweep->study);
    size_t cell = chosen % cells_per_history;
    while (table->entry_of[cell] == NO_ENTRY)
        cell += cells_per_history;
    return table->entry_of[cell];
}

static void put_entry_name(pen *at, role style, const sweep_state *state,
                           const explorer_sweep *sweep, size_t entry) {
    const sweep_slice *const slice = &state->slice;
    char name[MAX_FORMULA] = "";
    if (slice->as_list) {
        sweep_describe(sweep, state->table.entries[entry].cell, name, sizeof name);
    } else {
        const size_t row = entry / state->table.columns;
        const size_t column = entry % state->table.columns;
        text_append(name, sizeof name, "%s %s, %s %s", sweep->axes[slice->down].name.text,
                    sweep_value_name(sweep, slice->down, row), sweep->axes[slice->across].name.text,
                    sweep_value_name(sweep, slice->across, column));
    }
    put_short(at, style, MAX(room_right(at) - WIDTH_AFTER_NAME, LEAST_NAME_WIDTH), name);
}

static size_t count_level_with_best(const sweep_table *table) {
    size_t count = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        if (i != table->best && is_as_good(&table->entries[i]))
            count++;
    }
    return count;
}

static void write_best(const sweep_state *state, const explorer_sweep *sweep, pen *at) {
    const sweep_table *const table = &state->table;
    const bool complete = sweep_is_complete(sweep);
    put(at, TEXT, complete ? " Best: " : " Best so far: ");
    put_entry_name(at, ACCENT, state, sweep, table->best);
    say(at, TEXT, ", %.3f.", table->entries[table->best].mean);
    if (!complete) {
        if (sweep->paused)
            put(at, WARNING, " Stopped; :sweep goes on.");
        return;
    }

    const size_t level = count_level_with_best(table);
    if (level) {
        say(at, TEXT, " %zu more cannot be told from it.", level);
    } else {
        put(at, TEXT, " No other is level with it.");
    }
}

static void write_spreads(const sweep_table *table, const explorer_sweep *sweep, pen *at) {
    if (isnan(table->spread[0]))
        return;
    uint32_t *const order = sorted_indices(table->spread, sweep->setting_count, DESCENDING);
    if (!order)
        return;
    for (size_t i = 0; i < sweep->setting_count; i++) {
        const uint32_t axis = order[i];
        const char *const lead = i == 0 ? " How far each setting moves the mean: " : ", ";
        say(at, TEXT, "%s%s %.3f", lead, sweep->axes[axis].name.text, table->spread[axis]);
    }
    free(order);
}

static void write_pages(const sweep_state *state, const explorer_sweep *sweep, pen *at) {
    for (size_t axis = 0; axis < axis_count(sweep); axis++) {
        if (!sweep_slice_has_pages(&state->slice, sweep, axis))
            continue;
        const char *const pointer = axis == state->paged_axis ? "▸" : " ";
        say(at, DIM, " %s%s: ", pointer, sweep->axes[axis].name.text);

        const size_t page = state->slice.pages[axis];
        const short_text mean = short_format("mean of %zu", sweep->axes[axis].values.count);
        const char *const name = page ? sweep_value_name(sweep, axis, page - 1) : mean.text;
        put_short(at, KEY, PAGE_NAME_WIDTH, name);
    }
}

static void draw_summary(const sweep_state *state, const explorer_sweep *sweep, rect area) {
    pen at = pen_in(area);
    if (state->table.best == NO_ENTRY) {
        const bool complete = sweep_is_complete(sweep);
        put(&at, DIM, complete ? " No cell has a value." : " No cell has a value yet.");
        return;
    }
    write_best(state, sweep, &at);
    next_line(&at);
    write_spreads(&state->table, sweep, &at);
    next_line(&at);
    write_pages(state, sweep, &at);
}

static void draw_cursor_note(const sweep_state *state, const explorer_sweep *sweep, size_t cursor,
                             rect area) {
    const sweep_entry *const entry = &state->table.entries[cursor];
    pen at = pen_in(area);
    put(&at, ACCENT, " ▸ ");
    put_entry_name(&at, TEXT, state, sweep, cursor);

    if (cursor == state->table.best) {
        put(&at, TEXT, ": the best of many may score a little high");
    } else if (!isnan(entry->behind.ci95)) {
        const char *const over = entry->over_cycles ? "cycles" : "seeds";
        say(&at, TEXT, ": %.3f ± %.3f behind (95%%, over %s)", entry->behind.mean,
            entry->behind.ci95, over);
    } else if (entry->cell != NO_ENTRY && cell_sees_verdicts(&sweep->study.cells[entry->cell])) {
        put(&at, WARNING, ": it sees the verdicts");
    }
}

static void draw_introduction(rect area) {
    pen at = pen_in(draw_pane(area, "No sweep yet"));
    paragraph(&at, TEXT,
              "A sweep tries every combination of some settings, each on %d seeds. Type, for one:",
              SWEEP_SEEDS);
    paragraph(&at, KEY, ":sweep history=2,4,8 noise=0.03,0.1");
    paragraph(&at, KEY, ":sweep reward=tcfail, failed / (1 + duration)");
}

static void choose_entry(app *self, size_t entry) {
    sweep_state *const state = sweep_state_of(self);
    const sweep_table *const table = table_of(state, self->model->sweep);
    if (!table || entry >= table->rows * table->columns)
        return;
    const size_t cell = table->entries[entry].cell;
    if (cell != NO_ENTRY)
        state->chosen_cell = cell + 1;
}

static void draw(void *view_state, const explorer_model *model, viewport *list, rect area) {
    sweep_state *const state = view_state;
    const explorer_sweep *const sweep = model->sweep;
    const sweep_table *const table = table_of(state, sweep);
    if (!table) {
        draw_introduction(area);
        return;
    }

    const sweep_map map = {
        .sweep = sweep,
        .slice = &state->slice,
        .table = table,
        .cursor = cursor_of(state, sweep),
        .top = &state->top,
        .left = &state->left,
        .choose = choose_entry,
    };
    draw_summary(state, sweep, cut_top(&area, SUMMARY_LINES));
    draw_cursor_note(state, sweep, map.cursor, cut_bottom(&area, 1));
    draw_sweep_map(&map, area);
}

/* Moves the cursor by `steps` cells in one direction. Cells that the grid lacks are passed over. */
static void move_cursor(app *self, int steps, int down, int across) {
    sweep_state *const state = sweep_state_of(self);
    const sweep_table *const table = table_of(state, self->model->sweep);
    if (!table)
        return;

    const size_t cursor = cursor_of(state, self->model->sweep);
    long row = (long)(cursor / table->columns);
    long column = (long)(cursor % table->columns);
    while (steps > 0) {
        row += down;
        column += across;
        if (row < 0 || column < 0 || (size_t)row >= table->rows || (size_t)column >= table->columns)
            return;
        const size_t entry = (size_t)row * table->columns + (size_t)column;
        if (table->entries[entry].cell == NO_ENTRY)
            continue;
        choose_entry(self, entry);
        steps--;
    }
}

static void move_down(app *self, int amount) {
    const int direction = amount > 0 ? 1 : -1;
    move_cursor(self, abs(amount), direction, 0);
}

static void move_across(app *self, int amount) {
    const int direction = amount > 0 ? 1 : -1;
    move_cursor(self, abs(amount), 0, direction);
}

static void switch_form(app *self, int unused) {
    sweep_state_of(self)->slice.as_list ^= 1;
}

/* This and next_paged_axis leave it to table_of to bring the axis back into range. */
static void next_map_axis(app *self, int across) {
    sweep_slice *const slice = &sweep_state_of(self)->slice;
    if (across) {
        slice->across++;
    } else {
        slice->down++;
    }
}

static void next_paged_axis(app *self, int unused) {
    sweep_state_of(self)->paged_axis++;
}

static void turn_page(app *self, int step) {
    sweep_state *const state = sweep_state_of(self);
    const explorer_sweep *const sweep = self->model->sweep;
    if (!table_of(state, sweep))
        return;
    const size_t axis = state->paged_axis;
    if (!sweep_slice_has_pages(&state->slice, sweep, axis))
        return;

    const size_t pages = 1 + sweep->axes[axis].values.count; /* the mean, and then each value */
    state->slice.pages[axis] = step_around(state->slice.pages[axis], step, pages);
}

/* Returns the job of the cell's worst run, or of its median one. */
static size_t job_to_open(const explorer_sweep *sweep, size_t cell, bool worst) {
    const size_t first_job = cell * sweep->study.runs;
    const size_t run = sweep_run_to_open(sweep, cell, worst);
    return run == SIZE_MAX ? first_job : first_job + run;
}

static void open_cell(app *self, int worst) {
    sweep_state *const state = sweep_state_of(self);
    const explorer_sweep *const sweep = self->model->sweep;
    const sweep_table *const table = table_of(state, sweep);
    if (!table)
        return;
    const size_t cursor = cursor_of(state, sweep);
    if (isnan(table->entries[cursor].mean)) {
        model_tell(self->model, "That cell has no value to open.");
        return;
    }

    size_t cell;
    size_t best_cell;
    sweep_cells_to_open(sweep, table, cursor, &cell, &best_cell);
    self->request.jobs[0] = job_to_open(sweep, cell, worst);
    self->request.jobs[1] = job_to_open(sweep, best_cell, false);
    self->request.kind = REQUEST_CELL;
}

/* Returns the cycle in which `opened` loses most to `best`, or to the oracle if it is the best. */
static size_t cycle_of_largest_loss(const explorer_run *opened, const explorer_run *best,
                                    size_t cycles) {
    size_t worst = 0;
    double largest = -INFINITY;
    for (size_t i = 0; i < cycles; i++) {
        const cycle_score *const score = &explorer_run_scores(opened)[i];
        if (!score->counts || !score->basic.failures)
            continue;
        const double rival =
            opened == best ? score->basic.oracle : explorer_run_metrics(best)[i].napfd;
        const double lost = rival - score->basic.napfd;
        if (lost > largest) {
            largest = lost;
            worst = i;
        }
    }
    return worst + 1;
}

void sweep_cell_opened(app *self, const app *from) {
    sweep_state *const state = sweep_state_of(self);
    *state = *sweep_state_of(from);
    state->table = (sweep_table){0}; /* the earlier app still owns its table */
    app_show_view_named(self, "compare");

    explorer_model *const model = self->model;
    const size_t cycles = model->history->cycles;
    const study *const grid = &model->sweep->study;
    const explorer_run *const opened = model_run(model, 0);
    const explorer_run *const best = model_run(model, model->run_count - 1);
    if (!explorer_run_complete(opened) || !explorer_run_complete(best))
        return;
    model_go_to(model, cycle_of_largest_loss(opened, best, cycles));

    const double now =
        metric_mean(&metric_table[grid->tested], explorer_run_scores(opened), cycles);
    const double in_sweep = *study_value(grid, from->request.jobs[0], grid->tested);
    const double tolerance = 1e-9 * fmax(fabs(in_sweep), 1);
    if (fabs(now - in_sweep) > tolerance) {
        model_warn(model,
                   "This run scores %.3f, but had %.3f in the sweep: its data or agent differs.",
                   now, in_sweep);
        return;
    }
    const char *const rival = opened == best ? "the oracle" : "the best";
    model_tell(model,
               "Seed %" PRIu64 ", shown at the cycle where it loses most to %s. Press 8 for "
               "the sweep, or u for your runs.",
               opened->recipe.settings->seed, rival);
}

/* Returns the first cell with recorded knowledge, which can leak verdicts; or else the last. */
static const study_cell *cell_to_inspect(const study *grid) {
    size_t cell = 0;
    while (cell + 1 < grid->cell_count &&
           grid->cells[cell].settings.knowledge != KNOWLEDGE_RECORDED)
        cell++;
    return &grid->cells[cell];
}

/* Gives the notes that the command `compare` would print for the same grid. */
static void warn_of_bent_scores(explorer_model *model) {
    const study_cell *const cell = cell_to_inspect(&model->sweep->study);
    note_list notes = {0};
    if (!note_score_caveats(model->history, &cell->settings, &notes, NULL))
        return;
    if (!notes.count)
        return;

    char text[sizeof model->message] = "";
    for (size_t i = 0; i < notes.count; i++) {
        const char *const separator = i ? " " : "";
        text_append(text, sizeof text, "%sNote: %s.", separator, notes.text[i]);
    }
    model_warn(model, "%s", text);
}

static bool is_plain_run(const explorer_model *model, const retecs_settings *settings) {
    if (model->game.on || model->history->ran)
        return false;
    return !is_played(settings) && !settings->edits.count && !uses_a_recording(settings);
}

/* The model takes over the caller's hold on `sweep`, which may be NULL. */
static void show_sweep(app *self, explorer_sweep *sweep) {
    explorer_model *const model = self->model;
    sweep_state *const state = sweep_state_of(self);
    sweep_table_free(&state->table);
    if (sweep != model->sweep)
        *state = (sweep_state){0};

    if (sweep)
        sweep->paused = false;
    sweep_release(model->sweep);
    model->sweep = sweep;
    app_show_view(self, SWEEP_TAB);
}

void start_sweep(app *self, const char *words) {
    explorer_model *const model = self->model;
    const retecs_settings *const base = recipe_at(&model->shown_run->recipe, model->at.cycle);
    if (!is_plain_run(model, base)) {
        model_warn(
            model,
            "A sweep needs a plain run: no game, pipeline's log, recording or edited verdicts.");
        return;
    }
    if (!words[0]) {
        show_sweep(self, sweep_hold(model->sweep));
        return;
    }

    retecs_error error;
    explorer_sweep *const sweep = sweep_of_text(words, base, model->input, &error);
    if (!sweep) {
        model_warn(model, "%s", error.message);
        return;
    }
    show_sweep(self, sweep);
    warn_of_bent_scores(model);
}

static void release(void *view_state) {
    sweep_state *const state = view_state;
    sweep_table_free(&state->table);
}

static const stored_field fields[] = {
    {"sweep_list", offsetof(sweep_state, slice.as_list), .most = MOST_CELLS},
    {"sweep_down", offsetof(sweep_state, slice.down), .most = MOST_CELLS},
    {"sweep_across", offsetof(sweep_state, slice.across), .most = MOST_CELLS},
    {"sweep_paged", offsetof(sweep_state, paged_axis), .most = MOST_CELLS},
    {"sweep_cell", offsetof(sweep_state, chosen_cell), .most = MOST_CELLS},
    {0},
};

static short_text page_key(size_t axis) {
    return short_format("sweep_page_%zu", axis + 1);
}

static void save(const void *view_state, const explorer_model *model, json_builder *json,
                 cJSON *kept) {
    const sweep_state *const state = view_state;
    if (!model->sweep)
        return;
    fields_save(fields, state, json, kept);
    for (size_t axis = 0; axis < axis_count(model->sweep); axis++)
        json_add_number(json, kept, page_key(axis).text, (double)state->slice.pages[axis]);
}

static bool restore(void *view_state, const cJSON *kept, retecs_error *error) {
    sweep_state *const state = view_state;
    for (size_t axis = 0; axis <= MOST_SWEEP_AXES; axis++) {
        const short_text key = page_key(axis);
        if (!json_get(kept, key.text))
            continue;
        if (!json_count(kept, key.text, 0, MOST_CELLS, &state->slice.pages[axis], error))
            return false;
    }
    return fields_restore(fields, state, kept, error);
}

// clang-format off
static const action actions[] = {
    {"cursor right|cursor left|ten to the right|ten to the left", "←→↑↓ move", move_across, {ACROSS_BINDINGS}},
    {"cursor down|cursor up", NULL, move_down, {DOWN_BINDINGS}},
    {"open the cell at its median seed|open it at its worst seed", "Enter open", open_cell, {{PRESS_ENTER, false}, {'!', true}}},
    {"heat map or sorted list", "v list", switch_form, {{'v', 0}}},
    {"next page: one value, or their mean|previous page", "+- page", turn_page, {{'+', 1}, {'=', 1}, {'-', -1}}},
    {"page through another setting, or the histories", NULL, next_paged_axis, {{'p', 0}}},
    {"another setting across the map|another down it", NULL, next_map_axis, {{'>', true}, {'<', false}}},
    {0},
};
// clang-format on

const view sweep_view = {
    .name = "sweep",
    .title = "Sweep",
    .state_size = sizeof(sweep_state),
    .draw = draw,
    .actions = actions,
    .key_bar = {PRESS_RIGHT, PRESS_ENTER, 'v', '+'},
    .save = save,
    .restore = restore,
    .release = release,
};
