#include "explorer/diagnosing.h"

#include "outside/outside.h"
#include "study/diagnosis/diagnosis.h"

/* NULL once that run has been closed or replaced. */
static explorer_run *run_being_diagnosed(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->serial == model->work.diagnosed_serial)
            return model->runs[i];
    }
    return NULL;
}

static diagnosis *finish(explorer_model *model, retecs_error *error) {
    diagnosis *const result = background_diagnosis_finish(model->work.diagnosing, error);
    model->work.diagnosing = NULL;
    return result;
}

bool diagnosing_is_under_way(const explorer_model *model) {
    return model->work.diagnosing && model->work.diagnosed_serial == model->current->serial;
}

const char *diagnosing_obstacle(const explorer_model *model) {
    if (model->history->ran) {
        return "A pipeline has no verdicts of the tests it left out, so no experiment can be run "
               "on it.";
    }
    if (is_played(model->current->recipe.settings))
        return "You played this run, so no experiment can repeat it.";
    if (uses_a_recording(recipe_last(&model->current->recipe))) {
        return "This run was recorded, so no experiment can repeat it; retecs.diagnose takes the "
               "object in Python.";
    }
    if (game_horizon(&model->game, model->history) < model->history->cycles) {
        return "Experiments would give away verdicts that have not been played; :reveal ends the "
               "game.";
    }
    return NULL;
}

void diagnosing_start(explorer_model *model, bool again) {
    if (diagnosing_obstacle(model))
        return;
    explorer_run *const shown = model->runs[model->at.run];
    if (shown->diagnosed || diagnosing_is_under_way(model) || (shown->diagnosis_declined && !again))
        return;
    diagnosis_free(finish(model, NULL));
    retecs_error error;
    model->work.diagnosing = background_diagnosis_start(model->input, &shown->recipe, &error);
    model->work.diagnosed_serial = shown->serial;
    shown->diagnosis_declined = !model->work.diagnosing;
    if (shown->diagnosis_declined)
        model_warn(model, "%s", error.message);
}

void diagnosing_step(explorer_model *model) {
    explorer_run *const run = run_being_diagnosed(model);
    if (run && !background_diagnosis_has_ended(model->work.diagnosing))
        return;
    retecs_error error;
    diagnosis *const result = finish(model, &error);
    if (!run) {
        diagnosis_free(result);
        return;
    }
    run->diagnosed = result;
    run->diagnosis_declined = !result;
    if (!result)
        model_warn(model, "The experiments stopped: %s", error.message);
}

void diagnosing_cancel(explorer_model *model) {
    explorer_run *const run = model->work.diagnosing ? run_being_diagnosed(model) : NULL;
    if (run)
        run->diagnosis_declined = true;
    diagnosis_free(finish(model, NULL));
}

void findings_so_far(const explorer_model *model, finding_list *findings) {
    const explorer_run *const shown = model->current;
    const retecs_settings *const settings =
        explorer_run_settings(shown, explorer_run_computed(shown));
    findings->count = 0;
    if (shown->diagnosed && shown->diagnosed->experimented) {
        *findings = shown->diagnosed->findings;
        return;
    }
    quick_findings(&shown->watcher, settings, findings);
    const loss_account account = loss_account_of(shown->loss);
    if (explorer_run_computed(shown) == model->history->cycles)
        data_findings(model->history, settings, &account, findings);
}

void findings_go_to(explorer_model *model, example where) {
    model->at.phase = PHASE_LEARN;
    model->at.filter = FILTER_ALL;
    model_go_to(model, where.cycle);
    if (model->at.cycle == where.cycle)
        model_select_row(model, where.row);
}
