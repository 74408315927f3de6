/* Rewards: the paper's three, named formulas, users' formulas, C functions and programs. */
#ifndef RETECS_ENGINE_FORMULA_REWARD_H
#define RETECS_ENGINE_FORMULA_REWARD_H

#include "engine/formula/formula.h"
#include "engine/history.h"
#include "engine/settings/values.h"

typedef struct {
    const char *name;
    const char *formula;
    const char *help;
    void (*direct)(const retecs_record *record,
                   double *rewards); /* a faster way to the formula's result, or NULL */
} named_reward;

const char *reward_name_at(size_t index);
/* NULL if there is none of that name. */
const named_reward *reward_find(const char *name);
/* The formula behind a name, or the text itself. */
const char *reward_formula(const char *name_or_formula);
/* The formula of the settings' reward; empty for a C function or a program. */
const char *settings_reward_formula(const retecs_settings *settings);

/* Variables beyond those of formula.h. The columns follow them among a row's further values. Only a
 * condition, which looks on, has those from ROW_MISSED on. */
enum { REWARD_FADING, REWARD_NAPFD, ROW_MISSED, ROW_FAILS, ROW_POLICY, ROW_ORACLE, FIRST_COLUMN };
extern const char *const reward_variables[FIRST_COLUMN];

/* An executed cycle, real or imagined. */
typedef struct {
    const retecs_record *record;
    size_t cycle;  /* by the agent's count */
    bool imagined; /* a program must not remember it */
} reward_scene;

typedef struct reward reward;

/* A reward that sees a whole cycle at once, and has a memory. */
typedef struct reward_program {
    const char *name, *summary;
    const char *words; /* that its code mentions, a line each: they say which columns it may read */
    void *(*create)(const struct reward_program *program, const retecs_settings *settings);
    void (*destroy)(void *memory);
    /* It reads the rows with reward_row. */
    bool (*give)(void *memory, const reward *opened, double *rewards, retecs_error *error);
    void (*transfer)(void *memory, retecs_archive *archive, const char *name);
    /* It replays a trace, so it cannot reward any other schedule. */
    bool is_recording;
    /* Writes where its rewards come from, for a title. `name` is the one that the user gave. */
    void (*describe_source)(const char *name, char *text, size_t size);
} reward_program;

/* A reward that is ready to use, on one thread. */
struct reward {
    const retecs_history *history;
    const retecs_settings *settings;
    const named_reward *named;
    formula *compiled; /* NULL until it is needed, if the named reward has a faster way */
    const column_list *columns;
    const double
        *values[MOST_SOURCES]; /* of the columns; NULL where a program's is not to be had */
    reward_scene scene;
    uint32_t *failed_before; /* by rank */
    size_t capacity;
};

/* Checks a name, a formula or a program against the settings' features and columns, and finds the
 * columns that it reads. */
bool reward_parse(const char *text, const reward_program *program, const retecs_settings *settings,
                  const column_list **columns, retecs_error *error);
/* Whether it reads the cycle's NAPFD, and so knows of failures that were left out. */
bool reward_reads_napfd(const retecs_settings *settings);

/* The settings must outlive the result. */
reward *reward_open(const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error);
/* A formula that may name what the settings' reward may, and with `looks_on` a condition's
 * variables too. */
reward *reward_open_formula(const char *text, bool looks_on, const retecs_history *history,
                            const retecs_settings *settings, retecs_error *error);
void reward_close(reward *opened);

/* Rewards every row. `memory` is a program's. A result that is not finite is an error. */
bool reward_cycle(reward *opened, void *memory, reward_scene scene, double *rewards,
                  retecs_error *error);
/* Turns to a cycle, for the two below. False if out of memory. */
bool reward_begin(reward *opened, reward_scene scene);
/* All of a row's variables. */
void reward_row(const reward *opened, size_t row, formula_values *values);
/* A formula's value for a row, finite or not. */
double reward_formula_value(reward *opened, size_t row);

#endif
