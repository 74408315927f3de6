#include "explorer/game/board.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/rows.h"

size_t game_find_player(explorer_run *const *runs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (is_played(runs[i]->recipe.settings))
            return i;
    }
    return NO_ROW;
}

size_t game_horizon(const game *self, const retecs_history *history) {
    return self->on ? self->played : history->cycles;
}

void game_clear_board(game *self) {
    retecs_run_free(self->run);
    self->run = NULL;
}

void game_free(game *self) {
    game_clear_board(self);
    played_pool_free(self->pool);
}

bool game_takes_orders(const game *self) {
    return self->run && !self->shows_result;
}

/* The engine's own scheduler fills the budget, so the board shows just what will run. */
static bool plan_draft(game *self, retecs_error *error) {
    return retecs_run_plan(self->run, NULL, NULL, error) != NULL;
}

static void move_row(played_cycle *draft, size_t from, size_t to) {
    uint32_t *const order = draft->order;
    const uint32_t row = order[from];
    if (from < to) {
        memmove(order + from, order + from + 1, (to - from) * sizeof *order);
    } else {
        memmove(order + to + 1, order + to, (from - to) * sizeof *order);
    }
    order[to] = row;
}

bool game_shift(game *self, long amount, retecs_error *error) {
    const size_t from = self->cursor;
    const long last = (long)self->draft->count - 1;
    const size_t to = (size_t)CLAMP((long)from + amount, 0, last);
    move_row(self->draft, from, to);
    self->cursor = to;

    /* A row that moves in among the picked ones becomes one of them, and one that moves out is
     * released. */
    const bool was_picked = from < self->picked;
    const bool is_picked = to < self->picked;
    if (is_picked && !was_picked) {
        self->picked++;
    } else if (was_picked && !is_picked) {
        self->picked--;
    }
    return plan_draft(self, error);
}

bool game_pick(game *self, size_t place, retecs_error *error) {
    if (place < self->picked) {
        self->picked--;
        move_row(self->draft, place, self->picked);
        self->cursor = self->picked;
    } else {
        move_row(self->draft, place, self->picked);
        self->picked++;
        self->cursor = MIN(place + 1, self->draft->count - 1);
    }
    return plan_draft(self, error);
}

bool game_sort(game *self, size_t sort, bool reversed, retecs_error *error) {
    const retecs_run *const run = self->run;
    uint32_t *const sorted = allocate(run->record.count, sizeof *sorted, error);
    if (!sorted)
        return false;
    const position wanted = {.phase = PHASE_OBSERVE, .sort = sort, .reversed = reversed};
    const size_t count =
        rows_arrange(&run->record, &wanted, run->history, run->scene.settings->history, sorted);

    size_t place = self->picked;
    for (size_t i = 0; i < count; i++) {
        const bool is_picked = run->record.position[sorted[i]] <= self->picked;
        if (!is_picked)
            self->draft->order[place++] = sorted[i];
    }
    free(sorted);

    self->sort = sort;
    self->reversed = reversed;
    return plan_draft(self, error);
}

/* The order that the user last gave the cycle after `latest`, or NULL. The board offers it again
 * after an undo, or a change of settings. */
static const played_cycle *earlier_attempt(const game *self, const played_cycle *latest) {
    const played_cycle *found = self->pool;
    while (found && found->earlier != latest)
        found = found->next_in_pool;
    return found;
}

/* Starts the board's run, and takes it through the cycles that have been played. */
static bool start_board_run(game *self, const explorer_run *player, const run_recipe *recipe,
                            const run_input *input, retecs_error *error) {
    self->serial = player->serial;
    self->picked = 0;
    self->cursor = 0;
    self->run = recipe_start(recipe, input, 0, FULL_RUN, error);
    if (!self->run)
        return false;
    while (self->run->done < self->played) {
        if (!retecs_run_step(self->run, error))
            return false;
    }
    return true;
}

static bool lay_out_next_cycle(game *self, const explorer_run *player, const run_input *input,
                               retecs_error *error) {
    const played_cycle *const latest = player->recipe.settings->played;
    const played_cycle *const attempt = earlier_attempt(self, latest);
    self->draft = played_cycle_new(&self->pool, latest, input->data->history, error);
    if (!self->draft)
        return false;
    if (attempt)
        memcpy(self->draft->order, attempt->order, attempt->count * sizeof *attempt->order);

    run_recipe recipe = player->recipe;
    recipe_play(&recipe, self->draft);
    if (!start_board_run(self, player, &recipe, input, error))
        return false;
    if (!plan_draft(self, error))
        return false;
    if (attempt)
        return true;
    return game_sort(self, self->sort, self->reversed, error);
}

static bool lay_out_board(game *self, const explorer_run *player, const run_input *input,
                          retecs_error *error) {
    bool laid_out;
    if (self->shows_result) {
        laid_out = start_board_run(self, player, &player->recipe, input, error);
    } else {
        laid_out = lay_out_next_cycle(self, player, input, error);
    }
    if (!laid_out)
        game_clear_board(self);
    return laid_out;
}

/* Replaces a run with one of the same recipe that has computed nothing. A run cannot just be wound
 * back, since all that it has summed up would still tell of the later cycles. */
static bool restart_run(explorer_run **run, const run_input *input, retecs_error *error) {
    explorer_run *const old = *run;
    explorer_run *const fresh = explorer_run_new(&old->recipe, input, error);
    if (!fresh)
        return false;
    fresh->serial = old->serial;
    fresh->wants_band = old->wants_band;
    explorer_run_free(old);
    *run = fresh;
    return true;
}

/* Makes every run end at the game's horizon, and in a game computes it that far. A run that fails
 * does not keep the others from it. */
static bool hold_runs_at_horizon(const game *self, explorer_run **runs, size_t count,
                                 const run_input *input, retecs_error *error) {
    const size_t last = MAX(game_horizon(self, input->data->history), 1);
    bool all_held = true;
    for (size_t i = 0; i < count; i++) {
        if (explorer_run_computed(runs[i]) > last && !restart_run(&runs[i], input, error))
            all_held = false;
        explorer_run_end_at(runs[i], last);
        if (self->on && !explorer_run_finish(runs[i], error))
            all_held = false;
    }
    return all_held;
}

/* After an undo, the board offers the cycle again. After the last cycle, it has only the result. */
static void follow_player(game *self, const explorer_run *player, const retecs_history *history) {
    const size_t played = cycles_played(player->recipe.settings);
    if (played < self->played)
        self->shows_result = false;
    if (played == history->cycles)
        self->shows_result = true;
    self->played = played;
}

bool game_align(game *self, explorer_run **runs, size_t count, const run_input *input,
                retecs_error *error) {
    self->slot = self->on ? game_find_player(runs, count) : NO_ROW;
    const bool has_player = self->slot != NO_ROW;
    if (!has_player || runs[self->slot]->serial != self->serial)
        game_clear_board(self);
    if (has_player)
        follow_player(self, runs[self->slot], input->data->history);

    /* Until a cycle has been played, any view but the board would give its verdicts away. */
    if (!self->on) {
        self->in_sight = false;
    } else if (!self->played) {
        self->in_sight = true;
    }

    bool laid_out = true;
    if (has_player && !self->run)
        laid_out = lay_out_board(self, runs[self->slot], input, error);
    const bool held = hold_runs_at_horizon(self, runs, count, input, error);
    return laid_out && held;
}
