/* The rewards that have names: the paper's three, and some further formulas. */
#ifndef RETECS_ENGINE_FORMULA_NAMED_REWARDS_H
#define RETECS_ENGINE_FORMULA_NAMED_REWARDS_H

#include <retecs/record.h>

typedef struct {
    const char *name;
    const char *formula;
    const char *help;
    /* A faster way to the formula's results, or NULL. */
    void (*direct)(const retecs_record *record, double *rewards);
} named_reward;

/* The names by index; NULL past the last. */
const char *reward_name_at(size_t index);
/* Finds a reward by its name; NULL if there is none. */
const named_reward *reward_find(const char *name);
/* The formula behind a name, or the text itself if it is no name. */
const char *reward_formula(const char *name_or_formula);

#endif
