#include "explorer/runs.h"

#include "explorer/undo.h"
#include "explorer/work.h"
#include "outside/outside.h"

static const char *const ONE_RUN = "There is one run. F forks it.";

void runs_show(explorer_model *model, size_t index) {
    if (index != model->at.run)
        model->at.other = model->at.run;
    model->at.run = index;
    model->changes.selections++;
}

void runs_step(explorer_model *model, int step) {
    const size_t previous = model->at.run;
    if (model->run_count < 2)
        model_tell(model, "%s", ONE_RUN);
    model->at.run = step_around(previous, step, model->run_count);
    if (model->at.other == model->at.run)
        model->at.other = previous;
    model->changes.selections++;
}

void runs_step_other(explorer_model *model) {
    position *const at = &model->at;
    at->other = step_around(at->other, 1, model->run_count);
    if (at->other == at->run)
        at->other = step_around(at->other, 1, model->run_count);
}

void runs_close(explorer_model *model) {
    if (model->run_count < 2) {
        model_tell(model, "The last run stays.");
        return;
    }
    if (model->work.candidate)
        work_cancel(model);

    const size_t slot = model->at.run;
    retecs_error error;
    if (change_remove_run(model, slot, &error)) {
        model_tell(model, "Closed run %zu. u or :undo brings it back.", slot + 1);
    } else {
        model_warn(model, "%s", error.message);
    }
}

void runs_want_bands(explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        explorer_run *const run = model->runs[i];
        run->wants_band = !uses_a_recording(recipe_last(&run->recipe));
        if (!run->wants_band)
            model_tell(model, "Run %zu was recorded, so it has no other seeds.", i + 1);
    }
}

/* The first computed row that the runs rank differently. Its cycle is 0 if there is none. */
static example first_divergence(const retecs_history *history, const explorer_run *run,
                                const explorer_run *other) {
    const size_t cycles = MIN(explorer_run_computed(run), explorer_run_computed(other));
    for (size_t index = 0; index < cycles; index++) {
        const size_t start = history->start[index];
        for (size_t row = start; row < history->start[index + 1]; row++) {
            if (run->ledger[row].rank != other->ledger[row].rank)
                return (example){.cycle = index + 1, .row = (uint32_t)(row - start)};
        }
    }
    return (example){0};
}

void runs_go_to_divergence(explorer_model *model) {
    const explorer_run *const other = model->runs[model->at.other];
    if (other == model->shown_run) {
        model_tell(model, "%s", ONE_RUN);
        return;
    }
    const example found = first_divergence(model->history, model->shown_run, other);
    if (!found.cycle) {
        model_tell(model, "The two runs never diverge: every schedule is the same.");
        return;
    }

    model->at.phase = MAX(model->at.phase, PHASE_SCHEDULE);
    model_go_to(model, found.cycle);
    model_select_row(model, found.row);
    model_tell(model, "Runs %zu and %zu first schedule differently in cycle %zu.",
               model->at.run + 1, model->at.other + 1, found.cycle);
}

/* The shown run's recipe, or the one that is about to replace it. One :set may follow another
 * before the first has been learned. */
static const run_recipe *newest_recipe(const explorer_model *model) {
    if (model->work.candidate && model->work.slot == model->at.run)
        return &model->work.candidate->recipe;
    return &model->shown_run->recipe;
}

bool runs_set(explorer_model *model, const char *name, const char *value, retecs_error *error) {
    retecs_settings settings = *recipe_at(newest_recipe(model), model->at.cycle);
    const setting *const named = settings_find(&settings, name, error);
    if (!named)
        return false;
    if (!setting_applies(named, &settings)) {
        return FAIL_USAGE(error, "%s does nothing for the %s agent; it is for: %s", named->name,
                          settings.agent->name, setting_agents(named).text);
    }
    if (!value[0]) {
        model_tell(model, "%s is %s (default %s): %s.", named->name,
                   setting_format(named, &settings).text, named->initial, named->help);
        return true;
    }

    if (!outside_open_typed(named, value, error))
        return false;
    if (!settings_choose(named, &settings, value, error))
        return false;
    const run_recipe recipe = recipe_of(&settings);
    if (work_start_run(model, &recipe, model->at.run, error))
        return true;
    if (named->type == SET_FEATURES && model_settings(model)->features->count)
        error_prefix(error, "this replaces the features (to keep some, write A; B)");
    return false;
}

static bool is_saved(const explorer_model *model, const explorer_run *run) {
    for (size_t i = 0; i < MOST_EXPLORER_RUNS; i++) {
        if (model->saved_serials[i] == run->serial)
            return true;
    }
    return false;
}

/* The first run is not worth a warning while its settings alone would make it again. */
static bool is_worth_saving(const run_recipe *recipe, size_t slot) {
    if (slot > 0 || recipe->stages > 1)
        return true;
    return recipe->settings->edits.count || cycles_played(recipe->settings);
}

size_t runs_unsaved(const explorer_model *model,
                    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1]) {
    size_t count = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const explorer_run *const run = model->runs[i];
        if (is_worth_saving(&run->recipe, i) && !is_saved(model, run))
            recipes[count++] = &run->recipe;
    }
    if (model->work.candidate && model->work.slot > 0)
        recipes[count++] = &model->work.candidate->recipe;
    return count;
}
