#include "explorer/condition.h"

#include <math.h>

#include "explorer/position.h"

const char *condition_variable_at(size_t index) {
    return index < FIRST_COLUMN ? reward_variables[index] : NULL;
}

static size_t first_phase_that_knows(const char *text) {
    size_t phase = formula_phase(text);
    for (size_t variable = REWARD_NAPFD; variable < FIRST_COLUMN; variable++) {
        if (!formula_names(text, reward_variables[variable]))
            continue;
        const size_t known_from = variable == ROW_POLICY ? PHASE_PRIORITIZE : PHASE_EXECUTE;
        phase = MAX(phase, known_from);
    }
    return phase;
}

bool condition_open(condition *self, const char *text, const retecs_history *history,
                    const retecs_settings *settings, retecs_error *error) {
    self->opened = reward_open_formula(text, true, history, settings, error);
    self->phase = first_phase_that_knows(text);
    return self->opened != NULL;
}

void condition_close(condition *self) {
    reward_close(self->opened);
    self->opened = NULL;
}

void condition_test(const condition *self, const retecs_run *run, bool *holds) {
    const reward_scene scene = {.record = &run->record, .cycle = run->scene.cycle};
    const bool ready = reward_begin(self->opened, scene);
    for (size_t row = 0; row < run->record.count; row++)
        holds[row] = ready && fabs(reward_formula_value(self->opened, row)) > 0;
}
