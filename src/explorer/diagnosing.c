#include "explorer/diagnosing.h"

#include "outside/outside.h"
#include "study/diagnosis/diagnosis.h"

/* Returns NULL once the run has been closed or replaced. */
static explorer_run *run_being_diagnosed(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->serial == model->work.diagnosed_serial)
            return model->runs[i];
    }
    return NULL;
}

/* Cancels the experiments if they are still running. The caller frees any result. */
static diagnosis *end_diagnosis(explorer_model *model, retecs_error *error) {
    diagnosis *const result = background_diagnosis_finish(model->work.diagnosing, error);
    model->work.diagnosing = NULL;
    return result;
}

bool diagnosing_is_under_way(const explorer_model *model) {
    return model->work.diagnosing && model->work.diagnosed_serial == model->shown_run->serial;
}

const char *diagnosing_obstacle(const explorer_model *model) {
    if (model->history->ran) {
        return "A pipeline has no verdicts of the tests it left out, so no experiment can be run "
               "on it.";
    }
    if (is_played(model->shown_run->recipe.settings))
        return "You played this run, so no experiment can repeat it.";
    if (uses_a_recording(recipe_last(&model->shown_run->recipe))) {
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
    explorer_run *const run = model->runs[model->at.run];
    if (run->diagnosed || diagnosing_is_under_way(model))
        return;
    if (run->diagnosis_declined && !again)
        return;

    /* The experiments on any other run give way. */
    diagnosis_free(end_diagnosis(model, NULL));
    retecs_error error;
    model->work.diagnosing = background_diagnosis_start(model->input, &run->recipe, &error);
    model->work.diagnosed_serial = run->serial;
    run->diagnosis_declined = !model->work.diagnosing;
    if (run->diagnosis_declined)
        model_warn(model, "%s", error.message);
}

void diagnosing_step(explorer_model *model) {
    explorer_run *const run = run_being_diagnosed(model);
    if (run && !background_diagnosis_advance(model->work.diagnosing))
        return;

    retecs_error error;
    diagnosis *const result = end_diagnosis(model, &error);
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
    if (!model->work.diagnosing)
        return;
    explorer_run *const run = run_being_diagnosed(model);
    if (run)
        run->diagnosis_declined = true;
    diagnosis_free(end_diagnosis(model, NULL));
}

void findings_so_far(const explorer_model *model, finding_list *findings) {
    const explorer_run *const run = model->shown_run;
    if (run->diagnosed && run->diagnosed->experimented) {
        *findings = run->diagnosed->findings;
        return;
    }

    const size_t computed = explorer_run_computed(run);
    const retecs_settings *const settings = explorer_run_settings(run, computed);
    findings->count = 0;
    quick_findings(&run->watcher, settings, findings);
    const loss_account account = loss_account_of(run->loss);
    if (computed == model->history->cycles)
        data_findings(model->history, settings, &account, findings);
}

void findings_go_to(explorer_model *model, example where) {
    model->at.phase = PHASE_LEARN;
    model->at.filter = FILTER_ALL;
    model_go_to(model, where.cycle);
    if (model->at.cycle == where.cycle)
        model_select_row(model, where.row);
}
