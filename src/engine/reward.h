/* Rewards: the paper's three, named formulas, users' formulas and C functions. */
#ifndef RETECS_ENGINE_REWARD_H
#define RETECS_ENGINE_REWARD_H

#include "engine/formula.h"
#include "engine/history.h"
#include "engine/settings_values.h"

typedef struct {
    const char *name;
    const char *formula;
    const char *help;
    void (*direct)(const retecs_record *record, double *rewards); /* a faster way to the formula's result, or NULL */
} named_reward;

/* A reward that is ready to use. */
typedef struct {
    const named_reward *named;
    formula *compiled;
    retecs_reward_function function;
    void *context;
    const char *text; /* the formula; NULL for a C function */
    size_t history;
} reward;

const char *reward_name_at(size_t index);
/* NULL if there is none of that name. */
const named_reward *reward_find(const char *name);
/* The formula behind a name, or the text itself. */
const char *reward_formula(const char *name_or_formula);
/* The settings give the features. */
bool reward_check(const char *name_or_formula, size_t history, const retecs_settings *settings, retecs_error *error);

/* The settings must outlive the reward. */
bool reward_open(reward *opened, const retecs_settings *settings, retecs_error *error);
/* The same for a formula, which must outlive it. */
bool reward_open_formula(reward *opened, const char *text, const retecs_settings *settings, retecs_error *error);
/* A formula over a reward's variables and the settings' features, beside any that `words` has. */
formula *formula_with_features(const char *text, formula_words words, const retecs_settings *settings,
                               retecs_error *error);
void reward_close(reward *opened);
/* Rewards every row of an executed cycle; `cycle` is the agent's count. A non-finite result is an error. */
bool reward_cycle(const reward *opened, const retecs_history *history, const retecs_record *record, size_t cycle,
                  double *rewards, retecs_error *error);
/* Calls `visit` with the variables of each row of an executed cycle. */
void reward_visit_rows(const retecs_record *record, size_t cycle, size_t history,
                       void (*visit)(void *context, uint32_t row, const retecs_reward_input *input), void *context);
/* The variables of one row. */
retecs_reward_input reward_input_of(const retecs_record *record, size_t cycle, size_t history, uint32_t row);

#endif
