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

enum { ANSWER_LINES = 3 };

typedef struct {
    sweep_slice slice;
    size_t paged;  /* the axis that + and - turn */
    size_t chosen; /* a cell under the cursor, from 1; 0 follows the best */
    size_t top, left;
    /* Intervals take too long for every frame. */
    sweep_table table;
    sweep_slice table_slice;
    size_t table_finished;
} sweep_state;

static const sweep_table *table_of(sweep_state *state, const sweep *grid) {
    if (!grid)
        return NULL;
    sweep_slice_settle(&state->slice, grid);
    for (size_t tries = 0;
         tries <= grid->settings && !sweep_slice_pages(&state->slice, grid, state->paged); tries++)
        state->paged = (state->paged + 1) % (grid->settings + 1);
    if (state->table.entries && state->table_finished == grid->finished &&
        memcmp(&state->table_slice, &state->slice, sizeof state->slice) == 0)
        return &state->table;
    sweep_table_free(&state->table);
    state->table_slice = state->slice;
    state->table_finished = grid->finished;
    if (!sweep_table_make(&state->table, grid, &state->slice))
        sweep_table_free(&state->table);
    return state->table.entries ? &state->table : NULL;
}

/* On another page, the cursor stays with the same settings. */
static size_t cursor_of(const sweep_state *state, const sweep *grid) {
    const sweep_table *const table = &state->table;
    if (!state->chosen || state->chosen > grid->work.cell_count)
        return table->best == NO_ENTRY ? 0 : table->best;
    const size_t each = study_combinations(&grid->work);
    const size_t cell = state->chosen - 1;
    if (!state->slice.as_list) {
        return grid->places[cell][state->slice.down] * table->columns +
               grid->places[cell][state->slice.across];
    }
    size_t shown = cell % each;
    while (table->entry_of[shown] == NO_ENTRY)
        shown += each;
    return table->entry_of[shown];
}

static void put_entry_name(pen *at, role style, const sweep_state *state, const sweep *grid,
                           size_t entry) {
    const sweep_slice *const slice = &state->slice;
    char name[MAX_FORMULA] = "";
    if (slice->as_list) {
        sweep_describe(grid, state->table.entries[entry].cell, name, sizeof name);
    } else {
        text_append(name, sizeof name, "%s %s, %s %s", grid->axes[slice->down].name.text,
                    sweep_value_name(grid, slice->down, entry / state->table.columns),
                    grid->axes[slice->across].name.text,
                    sweep_value_name(grid, slice->across, entry % state->table.columns));
    }
    put_short(at, style, MAX(room_right(at) - 28, 20), name);
}

static void draw_answer(const sweep_state *state, const sweep *grid, pen at) {
    const sweep_table *const table = &state->table;
    if (table->best == NO_ENTRY) {
        put(&at, DIM,
            sweep_is_complete(grid) ? " No cell has a value." : " No cell has a value yet.");
        return;
    }
    size_t as_good = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++)
        as_good += i != table->best && is_as_good(&table->entries[i]);
    put(&at, TEXT, sweep_is_complete(grid) ? " Best: " : " Best so far: ");
    put_entry_name(&at, ACCENT, state, grid, table->best);
    say(&at, TEXT, ", %.3f.", table->entries[table->best].mean);
    if (sweep_is_complete(grid)) {
        put(&at, TEXT,
            as_good ? short_format(" %zu more cannot be told from it.", as_good).text
                    : " No other is level with it.");
    } else if (grid->paused) {
        put(&at, WARNING, " Stopped; :sweep goes on.");
    }
    next_line(&at);
    uint32_t *const order =
        isnan(table->spread[0]) ? NULL : sorted_indices(table->spread, grid->settings, DESCENDING);
    for (size_t i = 0; order && i < grid->settings; i++) {
        say(&at, TEXT, "%s%s %.3f",
            i ? ", " : " How far each setting moves the mean: ", grid->axes[order[i]].name.text,
            table->spread[order[i]]);
    }
    free(order);
    next_line(&at);
    for (size_t axis = 0; axis <= grid->settings; axis++) {
        if (!sweep_slice_pages(&state->slice, grid, axis))
            continue;
        const size_t page = state->slice.pages[axis];
        say(&at, DIM, " %s%s: ", axis == state->paged ? "▸" : " ", grid->axes[axis].name.text);
        put_short(&at, KEY, 30,
                  page ? sweep_value_name(grid, axis, page - 1)
                       : short_format("mean of %zu", grid->axes[axis].values.count).text);
    }
}

static void choose(app *self, size_t entry) {
    sweep_state *const state = app_view_state(self, &sweep_view);
    const sweep_table *const table = table_of(state, self->model->grid);
    if (table && entry < table->rows * table->columns && table->entries[entry].cell != NO_ENTRY)
        state->chosen = table->entries[entry].cell + 1;
}

static void draw_cursor(const sweep_state *state, const sweep *grid, size_t cursor, pen at) {
    const sweep_entry *const entry = &state->table.entries[cursor];
    put(&at, ACCENT, " ▸ ");
    put_entry_name(&at, TEXT, state, grid, cursor);
    if (cursor == state->table.best) {
        put(&at, TEXT, ": the best of many may score a little high");
    } else if (!isnan(entry->behind.ci95)) {
        say(&at, TEXT, ": %.3f ± %.3f behind (95%%, over %s)", entry->behind.mean,
            entry->behind.ci95, entry->over_cycles ? "cycles" : "seeds");
    } else if (entry->cell != NO_ENTRY && cell_sees_verdicts(&grid->work.cells[entry->cell])) {
        put(&at, WARNING, ": it sees the verdicts");
    }
}

static void draw(void *kept, const explorer_model *model, viewport *list, rect area) {
    sweep_state *const state = kept;
    const sweep *const grid = model->grid;
    const sweep_table *const table = table_of(state, grid);
    if (!table) {
        pen at = pen_in(draw_pane(area, "No sweep yet"));
        paragraph(
            &at, TEXT,
            "A sweep tries every combination of some settings, each on %d seeds. Type, for one:",
            SWEEP_SEEDS);
        paragraph(&at, KEY, ":sweep history=2,4,8 noise=0.03,0.1");
        paragraph(&at, KEY, ":sweep reward=tcfail, failed / (1 + duration)");
        return;
    }
    const size_t cursor = cursor_of(state, grid);
    draw_answer(state, grid, pen_in(cut_top(&area, ANSWER_LINES)));
    draw_cursor(state, grid, cursor, pen_in(cut_bottom(&area, 1)));
    draw_sweep_map(
        &(sweep_map){grid, &state->slice, table, cursor, &state->top, &state->left, choose}, area);
}

/* Cells that the grid lacks are passed over. */
static void move(app *self, int down, int across) {
    sweep_state *const state = app_view_state(self, &sweep_view);
    const sweep_table *const table = table_of(state, self->model->grid);
    if (!table)
        return;
    const size_t cursor = cursor_of(state, self->model->grid);
    long row = (long)(cursor / table->columns);
    long column = (long)(cursor % table->columns);
    for (int left = abs(down + across); left;) {
        row += (down > 0) - (down < 0);
        column += (across > 0) - (across < 0);
        if (row < 0 || column < 0 || (size_t)row >= table->rows || (size_t)column >= table->columns)
            return;
        const size_t entry = (size_t)row * table->columns + (size_t)column;
        left -= table->entries[entry].cell != NO_ENTRY;
        choose(self, entry);
    }
}

static void move_down(app *self, int amount) {
    move(self, amount, 0);
}

static void move_across(app *self, int amount) {
    move(self, 0, amount);
}

static void switch_form(app *self, int unused) {
    sweep_state *const state = app_view_state(self, &sweep_view);
    state->slice.as_list ^= 1;
}

static void next_axis(app *self, int across) {
    sweep_slice *const slice = &((sweep_state *)app_view_state(self, &sweep_view))->slice;
    ++*(across ? &slice->across : &slice->down);
}

static void next_paged(app *self, int unused) {
    ((sweep_state *)app_view_state(self, &sweep_view))->paged++;
}

static void turn_page(app *self, int step) {
    sweep_state *const state = app_view_state(self, &sweep_view);
    const sweep *const grid = self->model->grid;
    if (!table_of(state, grid) || !sweep_slice_pages(&state->slice, grid, state->paged))
        return;
    size_t *const page = &state->slice.pages[state->paged];
    *page = step_around(*page, step, grid->axes[state->paged].values.count + 1);
}

static void open_cell(app *self, int worst) {
    sweep_state *const state = app_view_state(self, &sweep_view);
    const sweep *const grid = self->model->grid;
    const sweep_table *const table = table_of(state, grid);
    if (!table)
        return;
    const size_t cursor = cursor_of(state, grid);
    if (isnan(table->entries[cursor].mean)) {
        model_tell(self->model, "That cell has no value to open.");
        return;
    }
    size_t cells[2];
    sweep_cells_to_open(grid, table, cursor, &cells[0], &cells[1]);
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        const size_t run = sweep_run_to_open(grid, cells[i], worst && !i);
        self->request.jobs[i] = cells[i] * grid->work.runs + (run == SIZE_MAX ? 0 : run);
    }
    self->request.kind = REQUEST_CELL;
}

void sweep_cell_opened(app *self, const app *from) {
    explorer_model *const model = self->model;
    sweep_state *const state = app_view_state(self, &sweep_view);
    *state = *(const sweep_state *)app_view_state(from, &sweep_view);
    state->table = (sweep_table){0};
    app_show_view_named(self, "compare");
    const study *const work = &model->grid->work;
    const explorer_run *const own = model_run(model, 0);
    const explorer_run *const best = model_run(model, model->run_count - 1);
    if (!explorer_run_complete(own) || !explorer_run_complete(best))
        return;
    size_t worst = 0;
    double most = -INFINITY;
    for (size_t i = 0; i < model->history->cycles; i++) {
        const cycle_score *const score = &explorer_run_scores(own)[i];
        const double lost =
            (own == best ? score->basic.oracle : explorer_run_metrics(best)[i].napfd) -
            score->basic.napfd;
        if (score->counts && score->basic.failures && lost > most)
            most = lost, worst = i;
    }
    model_go_to(model, worst + 1);
    const double now =
        metric_mean(&metric_table[work->tested], explorer_run_scores(own), model->history->cycles);
    const double then = *study_value(work, from->request.jobs[0], work->tested);
    if (fabs(now - then) > 1e-9 * fmax(fabs(then), 1)) {
        model_warn(model,
                   "This run scores %.3f, but had %.3f in the sweep: its data or agent differs.",
                   now, then);
    } else {
        model_tell(model,
                   "Seed %" PRIu64 ", shown at the cycle where it loses most to %s. Press 8 for "
                   "the sweep, or u for your runs.",
                   own->recipe.settings->seed, own == best ? "the oracle" : "the best");
    }
}

static void release(void *state) {
    sweep_table_free(&((sweep_state *)state)->table);
}

/* What `compare` would own up to for the same grid. */
static void warn_of_bent_scores(explorer_model *model) {
    const study *const work = &model->grid->work;
    const study_cell *cell = work->cells;
    while (cell + 1 < work->cells + work->cell_count &&
           cell->settings.knowledge != KNOWLEDGE_RECORDED)
        cell++;
    note_list notes = {0};
    if (!note_bent_scores(model->history, &cell->settings, &notes, NULL) || !notes.count)
        return;
    char text[sizeof model->message] = "";
    for (size_t i = 0; i < notes.count; i++)
        text_append(text, sizeof text, "%sNote: %s.", i ? " " : "", notes.text[i]);
    model_warn(model, "%s", text);
}

void start_sweep(app *self, const char *words) {
    explorer_model *const model = self->model;
    const retecs_settings *const base = recipe_at(&model->current->recipe, model->at.cycle);
    if (model->game.on || model->history->ran || is_played(base) || base->edits.count ||
        uses_a_recording(base)) {
        model_warn(
            model,
            "A sweep needs a plain run: no game, pipeline's log, recording or edited verdicts.");
        return;
    }
    retecs_error error;
    sweep *const grid =
        words[0] ? sweep_of_text(words, base, model->input, &error) : sweep_hold(model->grid);
    if (words[0] && !grid) {
        model_warn(model, "%s", error.message);
        return;
    }
    sweep_state *const state = app_view_state(self, &sweep_view);
    release(state);
    if (grid != model->grid)
        *state = (sweep_state){0};
    if (grid)
        grid->paused = false;
    sweep_release(model->grid);
    model->grid = grid;
    app_show_view(self, SWEEP_TAB);
    if (words[0])
        warn_of_bent_scores(model);
}

#define FIELD(key, member)                                                                         \
    { "sweep_" key, offsetof(sweep_state, member), NULL, MOST_CELLS }

static const stored_field fields[] = {FIELD("list", slice.as_list),  FIELD("down", slice.down),
                                      FIELD("across", slice.across), FIELD("paged", paged),
                                      FIELD("cell", chosen),         {0}};

static void save(const void *kept, const explorer_model *model, json_builder *json, cJSON *object) {
    const sweep_state *const state = kept;
    if (!model->grid)
        return;
    fields_save(fields, state, json, object);
    for (size_t axis = 0; axis <= model->grid->settings; axis++) {
        json_add_number(json, object, short_format("sweep_page_%zu", axis + 1).text,
                        (double)state->slice.pages[axis]);
    }
}

static bool restore(void *kept, const cJSON *object, retecs_error *error) {
    sweep_state *const state = kept;
    for (size_t axis = 0; axis <= MOST_SWEEP_AXES; axis++) {
        const short_text key = short_format("sweep_page_%zu", axis + 1);
        if (json_get(object, key.text) &&
            !json_count(object, key.text, 0, MOST_CELLS, &state->slice.pages[axis], error))
            return false;
    }
    return fields_restore(fields, state, object, error);
}

// clang-format off
static const action actions[] = {
    {"cursor right|cursor left|ten to the right|ten to the left", "←→↑↓ move", move_across, {ACROSS_BINDINGS}},
    {"cursor down|cursor up", NULL, move_down, {DOWN_BINDINGS}},
    {"open the cell at its median seed|open it at its worst seed", "Enter open", open_cell, {{PRESS_ENTER, 0}, {'!', 1}}},
    {"heat map or sorted list", "v list", switch_form, {{'v', 0}}},
    {"next page: one value, or their mean|previous page", "+- page", turn_page, {{'+', 1}, {'=', 1}, {'-', -1}}},
    {"page through another setting, or the histories", NULL, next_paged, {{'p', 0}}},
    {"another setting across the map|another down it", NULL, next_axis, {{'>', 1}, {'<', 0}}},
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
