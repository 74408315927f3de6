#include "tui/views/reward_preview.h"

#include <stdlib.h>

#include "explorer/work.h"
#include "io/csv/feature_columns.h"
#include "outside/outside.h"
#include "tui/views/formula_editing.h"

bool is_reward_program(const char *text) {
    return text[0] != '@' && names_a_reward_program(text);
}

bool settings_with_reward(const explorer_model *model, const char *text, retecs_settings *settings,
                          retecs_error *error) {
    *settings = *recipe_at(&model->shown_run->recipe, model->at.cycle);
    return settings_assign(setting_find_built_in("reward", NULL), settings, text, error);
}

reward_scene shown_reward_scene(const explorer_model *model) {
    return (reward_scene){
        .record = model->record, .cycle = model->run->scene.cycle, .imagined = true};
}

static bool compute_rewards(reward_preview *self, const explorer_model *model) {
    retecs_error *const problem = &self->problem;
    if (!RESIZE(self->rewards, model->record->count))
        return FAIL_MEMORY(problem);
    if (!settings_with_reward(model, self->text, &self->settings, problem))
        return false;
    if (!provide_columns(model->input->data, &self->settings, problem))
        return false;

    self->opened = reward_open(model->history, &self->settings, problem);
    if (!self->opened)
        return false;
    return reward_cycle(self->opened, NULL, shown_reward_scene(model), self->rewards, problem);
}

static bool compute_preview(reward_preview *self, const explorer_model *model, const char *text) {
    if (is_reward_program(text))
        return check_typed_path(text, &self->problem);
    if (text[0] == '@' && !check_typed_path(text + 1, &self->problem))
        return false;
    return compute_rewards(self, model);
}

void reward_preview_update(reward_preview *self, const explorer_model *model, const char *text) {
    snprintf(self->text, sizeof self->text, "%s", text);
    reward_close(self->opened);
    self->opened = NULL;
    self->problem = (retecs_error){0};
    self->valid = compute_preview(self, model, text);
}

void reward_preview_free(reward_preview *self) {
    free(self->rewards);
    reward_close(self->opened);
}
