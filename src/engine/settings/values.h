/* What a set of settings holds. The parts of the engine that only read settings need no more than
 * this. */
#ifndef RETECS_ENGINE_SETTINGS_VALUES_H
#define RETECS_ENGINE_SETTINGS_VALUES_H

#include <retecs/describe.h>
#include <retecs/reward.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"

enum { MAX_LAYERS = 4, MAX_UNITS = 256, MAX_WORKERS = 256, MAX_FORMULA = 1024, MAX_PATH = 1024 };

/* The choices of the engine's settings, in the order of their names in list.c. */
enum { KNOWLEDGE_AUTO, KNOWLEDGE_RECORDED, KNOWLEDGE_PAST, KNOWLEDGE_OBSERVED };
enum { NAPFD_STANDARD, NAPFD_PRINTED };
enum { PRESET_DEFAULT, PRESET_AUTHORS, PRESET_PRACTICAL };
enum { LEARN_ON, LEARN_OFF };
enum { DURATIONS_TRUE, DURATIONS_ESTIMATED };
enum { TIES_RANDOM, TIES_LATER };

/* The parts of the state that `without` can drop. */
enum { WITHOUT_DURATION = 1, WITHOUT_RECENCY = 2, WITHOUT_HISTORY = 4, WITHOUT_CHANGES = 8 };

/* A flag of agent types that only the formula agent has. */
enum { FOLLOWS_POLICY = 1 << 30 };

enum {
    ENGINE_SETTINGS = 20,
    MAX_BUILT_IN_SETTINGS = 52,
    MAX_SETTINGS = MAX_BUILT_IN_SETTINGS + RETECS_MAX_SETTINGS
};

typedef enum {
    SET_NUMBER = RETECS_SETTING_NUMBER,
    SET_COUNT = RETECS_SETTING_COUNT,
    SET_CHOICE = RETECS_SETTING_CHOICE,
    SET_BOOLEAN = RETECS_SETTING_BOOLEAN,
    SET_TEXT = RETECS_SETTING_TEXT,
    SET_LAYERS = RETECS_SETTING_LAYERS,
    /* Only the engine has these. */
    SET_TIME,
    SET_SEED,
    SET_AGENT,
    SET_FEATURES,
    SET_WITHOUT,
    SET_POLICY,
    SET_REWARD
} setting_type;

/* An entry of the list of settings. It describes a setting, and holds no value. */
typedef struct {
    const char *name;
    setting_type type;
    bool fixed;    /* shapes what the agent has learned, so it cannot change mid-run */
    bool optional; /* it is left out of JSON and CSV while it has its default */
    size_t offset; /* of its value in retecs_settings */
    /* Its value under each preset; NULL where a preset leaves it alone. */
    const char *initial, *authors, *practical;
    double low, high;
    /* Its choices come from a function, or from an array that ends with NULL. setting_choice reads
     * either. */
    name_list names;
    const char *const *words;
    const char *help;
    retecs_setting_effect effect;
    unsigned agent_flag;            /* if not 0, it affects only the agents with this flag */
    const retecs_agent_type *owner; /* the outside agent, for an option; else NULL */
    size_t index;                   /* its place in the list, below MAX_SETTINGS */
} setting;

typedef union {
    double number;
    size_t count;
    size_t layers[MAX_LAYERS + 1]; /* units in each layer, then 0 */
    char text[RETECS_MAX_SETTING_TEXT];
} setting_value;

enum { MOST_EDITS = 16 };

/* A test fails, or passes, from cycle `first` to `last`, whatever the history says. */
typedef struct {
    uint32_t test;
    bool fails;
    size_t first, last;
} verdict_edit;

/* Where two edits overlap, the later one holds. */
typedef struct {
    verdict_edit items[MOST_EDITS];
    size_t count;
} edit_list;

/* The columns of the data that a reward reads, which do not join the state. The list is
 * interned. */
typedef struct {
    size_t count;
    const char *names[MOST_SOURCES];
    const char *variables[MOST_SOURCES]; /* as a formula spells them */
} column_list;

/* Settings may be copied by value. Texts are parsed when they are set, and what they become is
 * interned. */
struct retecs_settings {
    const retecs_agent_type *agent; /* change it only by retecs_settings_use_agent */
    char reward[MAX_FORMULA];       /* a name or a formula */
    char reward_file[MAX_PATH];     /* where the formula came from, if from a file */
    char policy[MAX_FORMULA], policy_file[MAX_PATH];
    const char *columns; /* the data's, a line each; NULL until the data is known */
    const feature_list *features, *policy_features; /* read these by settings_features */
    const column_list *reward_columns;              /* NULL for none */
    const struct reward_program *reward_program;    /* NULL unless the reward is a program */
    unsigned without;                               /* WITHOUT_ flags */
    retecs_reward_function reward_function;
    void *reward_context;
    uint64_t seed;
    size_t preset, scheduler, knowledge, napfd, ties; /* indices of choices */
    double budget, time_limit;                        /* a time limit of 0 is none */
    size_t workers, history;
    size_t learn, durations, warm_up, min_tests;
    size_t max_wait; /* 0 is none */

    /* The values of the settings that agents declare. A built-in agent's are kept while another
     * agent is chosen. */
    setting_value values[MAX_SETTINGS - ENGINE_SETTINGS];
    /* Where in `values` the chosen agent's are, in the order of its declarations. */
    size_t declared[RETECS_MAX_SETTINGS], declared_count;
    /* The entries of the list that an outside agent adds. */
    setting options[RETECS_MAX_SETTINGS];
    size_t option_count;

    /* Only the explorer sets these, which belong to one history. */
    edit_list edits;
    const struct played_cycle *played; /* the latest order that the user gave, as the player */
};

/* The features of the state. For an agent that follows the policy, they include the columns that
 * the policy names. */
static inline const feature_list *settings_features(const retecs_settings *settings) {
    const bool follows_policy = settings->agent && settings->agent->flags & FOLLOWS_POLICY;
    const feature_list *const list =
        follows_policy ? settings->policy_features : settings->features;
    return list ? list : &no_features;
}

#endif
