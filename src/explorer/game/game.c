#include "explorer/game/game.h"

#include <string.h>

#include "explorer/undo.h"
#include "explorer/work.h"

static bool check_history(const retecs_history *history, retecs_error *error) {
    return !history->ran ||
           FAIL_USAGE(
               error,
               "a state folder cannot be played: it has no verdicts of the tests that it left out");
}

static bool check_room(size_t runs, retecs_error *error) {
    return runs < MOST_EXPLORER_RUNS ||
           FAIL_USAGE(error, "there are %d runs already, so there is no room for yours",
                      MOST_EXPLORER_RUNS);
}

static run_recipe player_like(const run_recipe *opponent) {
    run_recipe recipe = recipe_of(opponent->settings);
    recipe_play(&recipe, NULL);
    return recipe;
}

/* The opponents know what the player knows. */
static void choose_opponents(model_start *start, const run_input *input) {
    retecs_settings *const chosen = start->runs[0].settings;
    if (chosen->knowledge == KNOWLEDGE_AUTO)
        chosen->knowledge = KNOWLEDGE_PAST;
    if (input->agent || strcmp(chosen->agent->name, "sorting") == 0)
        return;
    run_recipe *const sorting = &start->runs[start->run_count++];
    *sorting = start->runs[0];
    retecs_settings_set(sorting->settings, "agent", "sorting", NULL);
}

bool game_set_up(document *opened, retecs_error *error) {
    model_start *const start = &opened->start->start;
    if (!check_history(opened->input.data->history, error))
        return false;
    if (!opened->workspace_path[0]) {
        choose_opponents(start, &opened->input);
        opened->notice[0] = '\0'; /* a note on the data may speak of its verdicts */
    }
    if (opened->workspace_path[0] && !start->in_game)
        start->seen = opened->input.data->history->cycles;
    start->in_game = true;
    for (size_t i = 0; i < start->run_count; i++) {
        if (is_played(start->runs[i].settings))
            return true;
    }
    if (!check_room(start->run_count, error))
        return false;
    memmove(start->runs + 1, start->runs, start->run_count * sizeof *start->runs);
    memmove(start->bands + 1, start->bands, start->run_count++ * sizeof *start->bands);
    start->runs[0] = player_like(&start->runs[1]);
    start->at.run = 0;
    start->at.other = 1;
    return true;
}

static bool put_played_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                           retecs_error *error) {
    explorer_run *const run = explorer_run_new(recipe, model->input, error);
    bool ok = run != NULL;
    while (ok && !explorer_run_complete(run))
        ok = explorer_run_advance(run, error);
    if (ok && change_put_run(model, slot, run, error))
        return true;
    explorer_run_free(run);
    return false;
}

bool game_begin(explorer_model *model, retecs_error *error) {
    if (!check_history(model->history, error))
        return false;
    work_cancel(model);
    work_resume(model);
    if (game_find_player(model->runs, model->run_count) == NO_ROW) {
        const run_recipe recipe = player_like(&model->current->recipe);
        if (!check_room(model->run_count, error) ||
            !put_played_run(model, &recipe, model->run_count, error))
            return false;
    }
    model->playing = false;
    if (!model->game.on)
        model->game.seen = model->history->cycles;
    model->game.on = model->game.in_sight = true;
    model->changes.relearnings++;
    model_sync(model);
    return true;
}

static bool run_draft(explorer_model *model, retecs_error *error) {
    game *const board = &model->game;
    if (model->work.candidate) {
        return FAIL_USAGE(error,
                          "Run %zu is still being computed; wait for it, or cancel it with Esc.",
                          model->work.slot + 1);
    }
    run_recipe recipe = model->runs[board->slot]->recipe;
    board->draft->with_hindsight = board->draft->cycle <= board->seen;
    board->seen = MAX(board->seen, board->draft->cycle);
    recipe_play(&recipe, board->draft);
    board->shows_result = true;
    board->shows_result = put_played_run(model, &recipe, board->slot, error);
    if (!board->shows_result)
        return false;
    model->at.phase = PHASE_LEARN;
    model_go_to(model, board->played);
    return true;
}

bool game_go_on(explorer_model *model, retecs_error *error) {
    game *const board = &model->game;
    if (game_takes_orders(board))
        return run_draft(model, error);
    if (board->played == model->history->cycles) {
        model_tell(model,
                   "That was the last cycle. 5 compares the runs, and w writes a workspace.");
    } else {
        board->shows_result = false;
        game_clear_board(board);
    }
    return true;
}

bool game_reveal(explorer_model *model, retecs_error *error) {
    if (!model->game.on)
        return FAIL_USAGE(error, "No game is on; :play starts one.");
    const size_t slot = model->game.slot;
    if (!model->game.played && slot != NO_ROW) {
        if (model->run_count == 1)
            return FAIL_USAGE(error, "Nothing has been played, and there is no other run.");
        if (!change_remove_run(model, slot, error))
            return false;
    }
    model->game.on = false;
    work_resume(model);
    model_tell(model, "The game is over, and the agents run to the end. :play takes it up again.");
    return true;
}
