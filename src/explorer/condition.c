#include "explorer/condition.h"

#include <math.h>

#include "explorer/position.h"

const char *condition_variable_at(size_t index) {
    return index < FIRST_COLUMN ? reward_variables[index] : NULL;
}

bool condition_open(condition *self, const char *text, const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error) {
    *self = (condition){reward_open_formula(text, true, history, settings, error), formula_phase(text)};
    for (size_t i = REWARD_NAPFD; i < FIRST_COLUMN; i++)
        if (formula_names(text, reward_variables[i]))
            self->phase = MAX(self->phase, i == ROW_POLICY ? PHASE_PRIORITIZE : PHASE_EXECUTE);
    return self->opened != NULL;
}

void condition_close(condition *self) {
    reward_close(self->opened);
    self->opened = NULL;
}

void condition_test(const condition *self, const retecs_run *run, bool *holds) {
    const bool ready = reward_begin(self->opened, (reward_scene){&run->record, run->scene.cycle, false});
    for (size_t row = 0; row < run->record.count; row++)
        holds[row] = ready && fabs(reward_formula_value(self->opened, row)) > 0;
}
