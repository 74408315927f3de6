#include "explorer/condition.h"

#include <math.h>

#include "explorer/position.h"

enum { MISSED, FAILS, POLICY, NAPFD, ORACLE, EXTRA_COUNT };
static const char *const names[EXTRA_COUNT] = {"missed", "fails", "policy", "napfd", "oracle"};

DEFINE_NAME_LIST(condition_variable_at, names, )

bool condition_open(condition *self, const char *text, const retecs_settings *settings, retecs_error *error) {
    const size_t history = settings->history;
    const formula_words words = {.history = history, .extra = names, .extra_count = EXTRA_COUNT};
    *self = (condition){formula_with_features(text, words, settings, error), history, formula_phase(text)};
    for (size_t i = 0; i < EXTRA_COUNT; i++)
        if (formula_names(text, names[i]))
            self->phase = MAX(self->phase, i == POLICY ? PHASE_PRIORITIZE : PHASE_EXECUTE);
    return self->compiled != NULL;
}

void condition_close(condition *self) {
    formula_free(self->compiled);
    self->compiled = NULL;
}

typedef struct {
    const condition *asked;
    const retecs_record *record;
    bool *holds;
} testing;

static void test_row(void *context, uint32_t row, const retecs_reward_input *input) {
    const testing *const self = context;
    const retecs_record *const record = self->record;
    double *const extra = formula_extra_values(self->asked->compiled);
    extra[MISSED] = record->failed[row] && !record->rank[row];
    extra[FAILS] = record->failed[row];
    extra[POLICY] = record->policy[row];
    extra[NAPFD] = record->metrics.napfd;
    extra[ORACLE] = record->metrics.oracle;
    self->holds[row] = fabs(formula_evaluate(input, self->asked->compiled)) > 0;
}

void condition_test(const condition *self, const retecs_run *run, bool *holds) {
    reward_visit_rows(&run->record, run->scene.cycle, self->history, test_row, &(testing){self, &run->record, holds});
}
