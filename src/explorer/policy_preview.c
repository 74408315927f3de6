#include "explorer/policy_preview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/csv/feature_columns.h"
#include "io/store/settings_io.h"

void policy_preview_free(policy_preview *self) {
    free(self->priorities);
    free(self->order);
    self->priorities = NULL;
    self->order = NULL;
}

/* The shown run's agent may see its state in groups, so the rows are measured anew. */
static bool prioritize(policy_preview *self, const explorer_model *model) {
    const retecs_agent_type *const type = self->settings.agent;
    retecs_scene scene = model->run->scene;
    retecs_observation *const rows = allocate(scene.count, sizeof *rows, NULL);
    void *const agent = type->create(&self->settings, model->run->tests, NULL);
    self->priorities = allocate(scene.count, sizeof *self->priorities, NULL);
    if (rows && agent && self->priorities) {
        memcpy(rows, scene.rows, scene.count * sizeof *rows);
        const state_scale scale = state_scale_of(rows, scene.count, scene.budget, &self->settings);
        state_fill(&scale, rows, scene.count);
        scene.rows = scene.real_rows = rows;
        scene.settings = &self->settings;
        type->policy(agent, &scene, self->priorities);
        self->order = sorted_indices(self->priorities, scene.count, DESCENDING);
    }
    if (agent) type->destroy(agent);
    free(rows);
    for (size_t row = 0; self->priorities && self->order && row < scene.count; row++)
        if (!isfinite(self->priorities[row]))
            return FAIL(&self->problem, "the priority of %.200s is not finite", model_row_name(model, row));
    return self->order || FAIL_MEMORY(&self->problem);
}

void policy_preview_update(policy_preview *self, const explorer_model *model, const char *text) {
    retecs_error *const problem = &self->problem;
    policy_preview_free(self);
    *problem = (retecs_error){0};
    self->settings = *recipe_at(&model->current->plan, model->at.cycle);
    struct stat status;
    /* Half a path may name a pipe or a device, which must not be read. */
    self->valid = (text[0] != '@' || (stat(text + 1, &status) == 0 && S_ISREG(status.st_mode)) ||
                   FAIL(problem, "there is no such file")) &&
                  retecs_settings_set(&self->settings, "agent", "formula", problem) &&
                  settings_assign(setting_find("policy", NULL), &self->settings, text, problem) &&
                  provide_columns(model->source->data, &self->settings, problem) &&
                  (!features_check_change(&model->run->features, &self->settings, NULL) || prioritize(self, model));
}
