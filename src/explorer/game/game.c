#include "explorer/game/game.h"

#include <string.h>

#include "explorer/undo.h"
#include "explorer/work.h"

static bool check_history(const retecs_history *history, retecs_error *error) {
    if (history->ran) {
        return FAIL_USAGE(
            error,
            "a state folder cannot be played: it has no verdicts of the tests that it left out");
    }
    return true;
}

static bool check_room(size_t run_count, retecs_error *error) {
    if (run_count >= MOST_EXPLORER_RUNS) {
        return FAIL_USAGE(error, "there are %d runs already, so there is no room for yours",
                          MOST_EXPLORER_RUNS);
    }
    return true;
}

/* A recipe with an opponent's settings, and the user as its agent. */
static run_recipe player_like(const run_recipe *opponent) {
    run_recipe recipe = recipe_of(opponent->settings);
    recipe_play(&recipe, NULL);
    return recipe;
}

/* The opponents know what the player knows. */
static void choose_opponents(model_start *start, const run_input *input) {
    retecs_settings *const chosen = start->recipes[0].settings;
    if (chosen->knowledge == KNOWLEDGE_AUTO)
        chosen->knowledge = KNOWLEDGE_PAST;
    if (input->agent || strcmp(chosen->agent->name, "sorting") == 0)
        return;

    run_recipe *const sorting = &start->recipes[start->run_count];
    start->run_count++;
    *sorting = start->recipes[0];
    retecs_settings_set(sorting->settings, "agent", "sorting", NULL);
}

static bool has_played_run(const model_start *start) {
    for (size_t i = 0; i < start->run_count; i++) {
        if (is_played(start->recipes[i].settings))
            return true;
    }
    return false;
}

static void put_player_first(model_start *start) {
    memmove(start->recipes + 1, start->recipes, start->run_count * sizeof *start->recipes);
    memmove(start->bands + 1, start->bands, start->run_count * sizeof *start->bands);
    start->run_count++;
    start->recipes[0] = player_like(&start->recipes[1]);
    start->at.run = 0;
    start->at.other = 1;
}

bool game_set_up(document *opened, retecs_error *error) {
    model_start *const start = &opened->workspace->start;
    const retecs_history *const history = opened->input.data->history;
    if (!check_history(history, error))
        return false;

    if (!opened->workspace_path[0]) {
        choose_opponents(start, &opened->input);
        /* A note on the data may speak of its verdicts. */
        opened->notice[0] = '\0';
    } else if (!start->in_game) {
        start->seen = history->cycles;
    }
    start->in_game = true;

    if (has_played_run(start))
        return true;
    if (!check_room(start->run_count, error))
        return false;
    put_player_first(start);
    return true;
}

static bool compute_and_put(explorer_model *model, explorer_run *run, size_t slot,
                            retecs_error *error) {
    if (!explorer_run_finish(run, error))
        return false;
    return change_put_run(model, slot, run, error);
}

static bool put_played_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                           retecs_error *error) {
    explorer_run *const run = explorer_run_new(recipe, model->input, error);
    if (!run)
        return false;
    if (!compute_and_put(model, run, slot, error)) {
        explorer_run_free(run);
        return false;
    }
    return true;
}

static bool ensure_played_run(explorer_model *model, retecs_error *error) {
    if (game_find_player(model->runs, model->run_count) != NO_ROW)
        return true;
    if (!check_room(model->run_count, error))
        return false;
    const run_recipe recipe = player_like(&model->shown_run->recipe);
    return put_played_run(model, &recipe, model->run_count, error);
}

bool game_begin(explorer_model *model, retecs_error *error) {
    if (!check_history(model->history, error))
        return false;
    work_cancel(model);
    work_resume(model);
    if (!ensure_played_run(model, error))
        return false;

    model->autoplaying = false;
    /* Outside a game, the user could look at every cycle. */
    if (!model->game.on)
        model->game.seen = model->history->cycles;
    model->game.on = true;
    model->game.in_sight = true;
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
    board->draft->with_hindsight = board->draft->cycle <= board->seen;
    board->seen = MAX(board->seen, board->draft->cycle);
    run_recipe recipe = model->runs[board->slot]->recipe;
    recipe_play(&recipe, board->draft);

    /* Putting the run in lays out the board anew, so this must be set first. */
    board->shows_result = true;
    if (!put_played_run(model, &recipe, board->slot, error)) {
        board->shows_result = false;
        return false;
    }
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

    /* The user's run is not worth keeping if nothing was played. */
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
