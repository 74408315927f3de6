/* A run's settings: the engine's, every built-in agent's, and the options, which are those of an agent from outside.
 * One list of them feeds flags, help, JSON, the settings form and grids. */
#ifndef RETECS_ENGINE_SETTINGS_H
#define RETECS_ENGINE_SETTINGS_H

#include <retecs/describe.h>
#include <retecs/reward.h>

#include "base/suggest.h"

enum { MAX_LAYERS = 4, MAX_UNITS = 256, MAX_WORKERS = 256, MAX_FORMULA = 1024, MAX_PATH = 1024 };

enum { KNOWLEDGE_AUTO, KNOWLEDGE_RECORDED, KNOWLEDGE_PAST, KNOWLEDGE_OBSERVED };
enum { NAPFD_STANDARD, NAPFD_PRINTED };
enum { TIES_RANDOM, TIES_LATER };

enum { ENGINE_SETTINGS = 12, MAX_BUILT_IN_SETTINGS = 40, MAX_SETTINGS = MAX_BUILT_IN_SETTINGS + RETECS_MAX_SETTINGS };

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
    SET_REWARD
} setting_type;

typedef struct {
    const char *name;
    setting_type type;
    bool fixed;    /* shapes what the agent has learned, so it cannot change mid-run */
    size_t offset; /* of its value in retecs_settings */
    const char *initial, *authors;
    double low, high;
    name_list names;          /* the choices of one of the engine's settings, */
    const char *const *words; /* or those that an agent declared; setting_choice reads either */
    const char *help;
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

/* It may be copied by value. */
struct retecs_settings {
    const retecs_agent_type *agent; /* change it only by retecs_settings_use_agent */
    char reward[MAX_FORMULA];       /* a name or a formula */
    char reward_file[MAX_PATH];     /* where the formula came from, if from a file */
    retecs_reward_function reward_function;
    void *reward_context;
    uint64_t seed;
    size_t preset, scheduler, knowledge, napfd, ties; /* indices of choices */
    double budget, time_limit;                        /* a time limit of 0 is none */
    size_t workers, history;
    /* Of the settings after the engine's. A built-in agent's are kept while another agent is chosen. */
    setting_value values[MAX_SETTINGS - ENGINE_SETTINGS];
    /* Where in `values` the chosen agent's are, in the order of its declarations. */
    size_t declared[RETECS_MAX_SETTINGS], declared_count;
    setting options[RETECS_MAX_SETTINGS];
    size_t option_count;
};

typedef struct {
    char text[MAX_FORMULA];
} setting_text;

/* Defined beside the agents, so that the engine includes none of them. */
const retecs_agent_type *agent_type_at(size_t index);
const char *agent_name_at(size_t index);
/* The built-in agents in the order of their settings; one may come twice. */
const retecs_agent_type *agent_in_settings_order(size_t index);

/* The list: the preset, the rest of the engine's, the built-in agents', then the options. With NULL for `settings`
 * it has no options, which leaves those that are flags. An option's entry lives in its retecs_settings. */
size_t settings_count(const retecs_settings *settings);
/* NULL past the last. */
const setting *setting_at(const retecs_settings *settings, size_t index);
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_SETTING(which, settings)                                                                              \
    for (const setting *which = setting_at(settings, 0); which; which = setting_at(settings, which->index + 1))
// NOLINTEND(bugprone-macro-parentheses)

/* Finds a built-in setting. Hyphens and underscores are the same in a name. */
const setting *setting_find(const char *name, retecs_error *error);
/* Finds options too: by their key, or by a name that is not the engine's. They hide built-in agents' settings. */
const setting *settings_find(const retecs_settings *settings, const char *name, retecs_error *error);
bool is_option_key(const char *key);
bool setting_parse(const setting *which, retecs_settings *settings, const char *value, retecs_error *error);
setting_text setting_format(const setting *which, const retecs_settings *settings);
/* The name as a JSON key or CSV column: with underscores, and after "option." for an option. */
setting_text setting_key(const setting *which);
/* The values it takes, in words. */
setting_text setting_range(const setting *which);
/* NULL past the last, and so at 0 for a setting without choices. */
const char *setting_choice(const setting *which, size_t index);
/* The names of the agents that it affects; empty if it affects all. */
setting_text setting_agents(const setting *which);
bool setting_applies(const setting *which, const retecs_settings *settings);
bool setting_differs(const setting *which, const retecs_settings *a, const retecs_settings *b);

void settings_init(retecs_settings *settings);
/* Sets every setting that presets cover to the chosen preset's value. */
void settings_apply_preset(retecs_settings *settings);
bool settings_preset_covers(const setting *which);
/* Refuses an outside agent whose declarations of settings are unsound. */
bool settings_check_agent(const retecs_settings *settings, retecs_error *error);
/* Each worker's time in a cycle whose durations add up to `total`. */
double settings_budget(const retecs_settings *settings, double total);
const char *knowledge_name_at(size_t index);
/* Refuses, by name, a change to a setting that cannot change mid-run. */
bool settings_check_change(const retecs_settings *from, const retecs_settings *to, retecs_error *error);

#endif
