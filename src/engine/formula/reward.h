/* Giving a cycle its rewards, by a named reward, a user's formula, a C function or a program. */
#ifndef RETECS_ENGINE_FORMULA_REWARD_H
#define RETECS_ENGINE_FORMULA_REWARD_H

#include "engine/formula/formula.h"
#include "engine/formula/named_rewards.h"
#include "engine/history.h"
#include "engine/settings/values.h"

/* The formula of the settings' reward; empty for a C function or a program. */
const char *settings_reward_formula(const retecs_settings *settings);

/* The variables that a reward has beyond those of vocabulary.h, by their places in `extra` of
 * formula_values. The columns that it reads follow them. Those from ROW_MISSED on are only for the
 * explorer's conditions, which may know what an agent may not. */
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
    /* The words that its code mentions, a line each. They say which columns it may read. */
    const char *words;
    void *(*create)(const struct reward_program *program, const retecs_settings *settings);
    void (*destroy)(void *memory);
    /* Rewards every row of the cycle in hand, whose variables it reads with reward_row. */
    bool (*give)(void *memory, const reward *opened, double *rewards, retecs_error *error);
    /* Saves or loads its memory under that name. */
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
    const named_reward *named; /* NULL unless the reward was given by its name */
    /* NULL for a C function or a program. A named reward that has a faster way is compiled only
     * when its formula is needed. */
    formula *compiled;
    const column_list *columns;
    /* The values of those columns; NULL for one that a program mentions and the history lacks. */
    const double *values[MOST_SOURCES];

    /* The cycle in hand. */
    reward_scene scene;
    uint32_t *failed_before; /* by rank, the failures found at earlier ranks */
    size_t capacity;         /* of `failed_before` */
};

/* Checks a name, a formula or a program against the settings' features and columns, and finds the
 * columns that it reads. `*columns` becomes NULL if it reads none. */
bool reward_parse(const char *text, const reward_program *program, const retecs_settings *settings,
                  const column_list **columns, retecs_error *error);
/* Whether the settings' reward reads the cycle's NAPFD, and so knows of failures that were left
 * out. */
bool reward_reads_napfd(const retecs_settings *settings);

/* Compiles a formula that may name a reward's variables, the settings' features and these columns.
 * With `is_condition`, it may name a condition's variables too. */
formula *reward_compile(const char *text, bool is_condition, const column_list *columns,
                        const retecs_settings *settings, retecs_error *error);
/* Readies the settings' reward for a history. The settings must outlive the result. */
reward *reward_open(const retecs_history *history, const retecs_settings *settings,
                    retecs_error *error);
/* Readies another formula, which may name whatever the settings' reward may. With `is_condition`,
 * it may name a condition's variables too. */
reward *reward_open_formula(const char *text, bool is_condition, const retecs_history *history,
                            const retecs_settings *settings, retecs_error *error);
void reward_close(reward *opened);

/* Rewards every row. `memory` is a program's. A result that is not finite is an error. */
bool reward_cycle(reward *opened, void *memory, reward_scene scene, double *rewards,
                  retecs_error *error);
/* Turns to the cycle that reward_row and reward_formula_value read. False if out of memory. */
bool reward_begin(reward *opened, reward_scene scene);
/* Loads all of a row's variables. */
void reward_row(const reward *opened, size_t row, formula_values *values);
/* The formula's value for a row, finite or not. */
double reward_formula_value(reward *opened, size_t row);

#endif
