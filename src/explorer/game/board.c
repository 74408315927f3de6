#include "explorer/game/board.h"

#include <math.h>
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
    const size_t to = (size_t)CLAMP((long)from + amount, 0, (long)self->draft->count - 1);
    move_row(self->draft, from, to);
    self->picked = self->picked + (to < self->picked) - (from < self->picked);
    self->cursor = to;
    return plan_draft(self, error);
}

bool game_pick(game *self, size_t place, retecs_error *error) {
    const bool releases = place < self->picked;
    move_row(self->draft, place, releases ? --self->picked : self->picked++);
    self->cursor = releases ? self->picked : MIN(place + 1, self->draft->count - 1);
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
    for (size_t i = 0, place = self->picked; i < count; i++) {
        if (run->record.position[sorted[i]] > self->picked)
            self->draft->order[place++] = sorted[i];
    }
    free(sorted);
    self->sort = sort;
    self->reversed = reversed;
    return plan_draft(self, error);
}

/* What the user last made of the cycle after `latest`: it comes back after an undo, or a change of
 * settings. */
static const played_cycle *earlier_attempt(const game *self, const played_cycle *latest) {
    const played_cycle *found = self->pool;
    while (found && found->earlier != latest)
        found = found->next_in_pool;
    return found;
}

static bool lay_out_board(game *self, const explorer_run *player, const run_input *input,
                          retecs_error *error) {
    const played_cycle *const latest = player->recipe.settings->played;
    const played_cycle *const attempt = earlier_attempt(self, latest);
    run_recipe recipe = player->recipe;
    if (!self->shows_result) {
        self->draft = played_cycle_new(&self->pool, latest, input->data->history, error);
        if (!self->draft)
            return false;
        if (attempt)
            memcpy(self->draft->order, attempt->order, attempt->count * sizeof *attempt->order);
        recipe_play(&recipe, self->draft);
    }
    self->serial = player->serial;
    self->picked = self->cursor = 0;
    self->run = recipe_start(&recipe, input, 0, FULL_RUN, error);
    bool ok = self->run != NULL;
    while (ok && self->run->done < self->played)
        ok = retecs_run_step(self->run, error) != NULL;
    if (ok && !self->shows_result) {
        ok = plan_draft(self, error) &&
             (attempt || game_sort(self, self->sort, self->reversed, error));
    }
    if (!ok)
        game_clear_board(self);
    return ok;
}

/* All that the explorer's run has summed up would still tell of the later cycles. */
static bool renew(explorer_run **run, const run_input *input, retecs_error *error) {
    explorer_run *const fresh = explorer_run_new(&(*run)->recipe, input, error);
    if (!fresh)
        return false;
    fresh->serial = (*run)->serial;
    fresh->wants_band = (*run)->wants_band;
    explorer_run_free(*run);
    *run = fresh;
    return true;
}

static bool hold_runs(const game *self, explorer_run **runs, size_t count, const run_input *input,
                      retecs_error *error) {
    const size_t last = MAX(game_horizon(self, input->data->history), 1);
    bool ok = true;
    for (explorer_run **run = runs; run < runs + count; run++) {
        if (explorer_run_computed(*run) > last && !renew(run, input, error))
            ok = false;
        explorer_run_end_at(*run, last);
        while (self->on && !explorer_run_complete(*run)) {
            if (!explorer_run_advance(*run, error))
                ok = false;
        }
    }
    return ok;
}

bool game_align(game *self, explorer_run **runs, size_t count, const run_input *input,
                retecs_error *error) {
    self->slot = self->on ? game_find_player(runs, count) : NO_ROW;
    const explorer_run *const player = self->slot == NO_ROW ? NULL : runs[self->slot];
    if (!player || player->serial != self->serial)
        game_clear_board(self);
    if (player) {
        const size_t played = cycles_played(player->recipe.settings);
        if (played < self->played)
            self->shows_result = false;
        if (played == input->data->history->cycles)
            self->shows_result = true;
        self->played = played;
    }
    self->in_sight = self->on && (self->in_sight || !self->played);
    const bool laid_out = !player || self->run || lay_out_board(self, player, input, error);
    return hold_runs(self, runs, count, input, error) && laid_out;
}

/* ---- The orders of a played run in a workspace: for each cycle its rows, first to last, numbered
 * from 0 as in the file. */

void orders_save(const run_recipe *recipe, json_builder *json, cJSON *run) {
    if (!is_played(recipe->settings))
        return;
    cJSON *const orders = json_add(json, run, "played", cJSON_CreateArray());
    cJSON *const again = json_add(json, run, "with_hindsight", cJSON_CreateArray());
    for (size_t cycle = 1; cycle <= cycles_played(recipe->settings); cycle++) {
        const played_cycle *const played = played_cycle_at(recipe->settings->played, cycle);
        if (played->with_hindsight)
            json_add_number(json, again, NULL, (double)cycle);
        cJSON *const rows = json_add(json, orders, NULL, cJSON_CreateArray());
        for (size_t place = 0; place < played->count; place++)
            json_add_number(json, rows, NULL, played->order[place]);
    }
}

static bool read_order(const cJSON *rows, played_cycle *played, retecs_error *error) {
    bool *const seen = allocate(played->count, sizeof *seen, error);
    if (!seen)
        return false;
    bool ok = cJSON_IsArray(rows) && (size_t)cJSON_GetArraySize(rows) == played->count;
    size_t place = 0;
    for (const cJSON *item = rows->child; ok && item; item = item->next) {
        const double row = cJSON_GetNumberValue(item);
        ok = row >= 0 && row < (double)played->count && row == floor(row) && !seen[(size_t)row];
        if (ok)
            seen[played->order[place++] = (uint32_t)row] = true;
    }
    free(seen);
    return ok || FAIL(error, "'played' must list each row of cycle %zu once, from 0 to %zu",
                      played->cycle, played->count - 1);
}

bool orders_restore(const cJSON *run, const retecs_history *history, played_cycle **pool,
                    run_recipe *recipe, retecs_error *error) {
    const cJSON *const orders = json_get(run, "played");
    const cJSON *rows;
    if (!orders)
        return true;
    if (!cJSON_IsArray(orders) || (size_t)cJSON_GetArraySize(orders) > history->cycles)
        return FAIL(error, "'played' must be a list of at most %zu cycles", history->cycles);
    if (history->ran)
        return FAIL(error, "a pipeline's log cannot have been 'played'");
    played_cycle *latest = NULL;
    cJSON_ArrayForEach(rows, orders) {
        latest = played_cycle_new(pool, latest, history, error);
        if (!latest || !read_order(rows, latest, error))
            return false;
        const cJSON *again;
        cJSON_ArrayForEach(again, json_get(run, "with_hindsight"))
            latest->with_hindsight |= cJSON_GetNumberValue(again) == (double)latest->cycle;
    }
    recipe_play(recipe, latest);
    return true;
}
