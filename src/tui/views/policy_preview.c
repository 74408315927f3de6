#include "tui/views/policy_preview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/work.h"
#include "io/csv/feature_columns.h"
#include "io/store/settings_io.h"
#include "tui/views/formula_editing.h"

void policy_preview_free(policy_preview *self) {
    free(self->priorities);
    free(self->order);
    self->priorities = NULL;
    self->order = NULL;
}

/* The shown run's agent may see its state in groups, so the states are computed anew, in `rows`. */
static void ask_agent(policy_preview *self, void *agent, retecs_scene scene,
                      retecs_observation *rows) {
    memcpy(rows, scene.rows, scene.count * sizeof *rows);
    const state_scale scale = state_scale_of(rows, scene.count, scene.budget, &self->settings);
    state_fill(&scale, rows, scene.count);

    scene.rows = rows;
    scene.real_rows = rows;
    scene.settings = &self->settings;
    self->settings.agent->policy(agent, &scene, self->priorities);
}

/* Fills the priorities and their order. Returns false if memory ran out. */
static bool prioritize(policy_preview *self, const retecs_run *run) {
    const retecs_agent_type *const type = self->settings.agent;
    const size_t count = run->scene.count;
    retecs_observation *const rows = allocate(count, sizeof *rows, NULL);
    void *const agent = type->create(&self->settings, run->tests, NULL);
    self->priorities = allocate(count, sizeof *self->priorities, NULL);

    if (rows && agent && self->priorities) {
        ask_agent(self, agent, run->scene, rows);
        self->order = sorted_indices(self->priorities, count, DESCENDING);
    }

    if (agent)
        type->destroy(agent);
    free(rows);
    return self->order != NULL;
}

static bool check_priorities(policy_preview *self, const explorer_model *model) {
    for (size_t row = 0; row < model->run->scene.count; row++) {
        if (!isfinite(self->priorities[row])) {
            return FAIL(&self->problem, "the priority of %.200s is not finite",
                        model_row_name(model, row));
        }
    }
    return true;
}

static bool compute_preview(policy_preview *self, const explorer_model *model, const char *text) {
    retecs_error *const problem = &self->problem;
    if (text[0] == '@' && !check_typed_path(text + 1, problem))
        return false;
    if (!retecs_settings_set(&self->settings, "agent", "formula", problem))
        return false;
    if (!settings_assign(setting_find_built_in("policy", NULL), &self->settings, text, problem))
        return false;
    if (!provide_columns(model->input->data, &self->settings, problem))
        return false;

    /* A policy that needs features which the shown run lacks is valid, but cannot be previewed. */
    if (!features_check_change(&model->run->features, &self->settings, NULL))
        return true;
    if (!prioritize(self, model->run))
        return FAIL_MEMORY(problem);
    return check_priorities(self, model);
}

void policy_preview_update(policy_preview *self, const explorer_model *model, const char *text) {
    policy_preview_free(self);
    self->problem = (retecs_error){0};
    self->settings = *recipe_at(&model->shown_run->recipe, model->at.cycle);
    self->valid = compute_preview(self, model, text);
}
