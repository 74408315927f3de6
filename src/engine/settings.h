/* The table of settings. It feeds flags, help, JSON, the settings form and grids. */
#ifndef RETECS_ENGINE_SETTINGS_H
#define RETECS_ENGINE_SETTINGS_H

#include <retecs/agent.h>
#include <retecs/reward.h>

#include "base/suggest.h"

enum { MAX_LAYERS = 4, MAX_UNITS = 256, MAX_WORKERS = 256, MAX_FORMULA = 1024, MAX_PATH = 1024 };

enum { KNOWLEDGE_AUTO, KNOWLEDGE_RECORDED, KNOWLEDGE_PAST, KNOWLEDGE_OBSERVED };
enum { NAPFD_STANDARD, NAPFD_PRINTED };
enum { TIES_RANDOM, TIES_LATER };
enum { BIASES_ZERO, BIASES_GLOROT };
enum { REPLAY_UNIFORM, REPLAY_RECENT };

struct retecs_settings {
    const retecs_agent_type *agent;
    char reward[MAX_FORMULA];   /* a name or a formula */
    char reward_file[MAX_PATH]; /* where the formula came from, if from a file */
    retecs_reward_function reward_function;
    void *reward_context;
    uint64_t seed;
    size_t preset, scheduler, knowledge, napfd, ties, biases, replay; /* indices of choices */
    double budget, time_limit;                                        /* a time limit of 0 is none */
    size_t workers, history;
    size_t actions;
    double epsilon;
    size_t hidden[MAX_LAYERS + 1]; /* units in each layer, then 0 */
    double noise, learning_rate, l2;
    size_t memory, batch, minibatch, random_cycles, first_passes, train_every;
    double confidence, decay;
    size_t window;
    double ranker_rate, curiosity;
};

typedef enum { SET_CHOICE, SET_COUNT, SET_NUMBER, SET_TIME, SET_SEED, SET_LAYERS, SET_AGENT, SET_REWARD } setting_type;

typedef struct {
    const char *name;
    setting_type type;
    bool fixed; /* shapes what the agent has learned, so it cannot change mid-run */
    size_t offset;
    const char *initial;
    double low, high;
    name_list choices;
    const char *agents; /* those it affects; NULL for all */
    const char *help;
} setting;

typedef struct {
    char text[MAX_FORMULA];
} setting_text;

enum { MAX_SETTINGS = 40 };
extern const setting setting_table[];
extern const size_t setting_count;

/* Defined beside the agents, so that the engine includes none of them. */
const retecs_agent_type *agent_type_at(size_t index);
const char *agent_name_at(size_t index);

/* Hyphens and underscores are the same in a name. */
const setting *setting_find(const char *name, retecs_error *error);
bool setting_parse(const setting *which, retecs_settings *settings, const char *value, retecs_error *error);
setting_text setting_format(const setting *which, const retecs_settings *settings);
/* The name as a JSON key or CSV column: with underscores. */
setting_text setting_key(const setting *which);
/* The values it takes, in words. */
setting_text setting_range(const setting *which);
bool setting_applies(const setting *which, const retecs_settings *settings);
bool setting_differs(const setting *which, const retecs_settings *a, const retecs_settings *b);

void settings_init(retecs_settings *settings);
/* Sets every setting that presets cover to the chosen preset's value. */
void settings_apply_preset(retecs_settings *settings);
bool settings_preset_covers(const setting *which);
/* Each worker's time in a cycle whose durations add up to `total`. */
double settings_budget(const retecs_settings *settings, double total);
const char *knowledge_name_at(size_t index);
/* Refuses, by name, a change to a setting that cannot change mid-run. */
bool settings_check_change(const retecs_settings *from, const retecs_settings *to, retecs_error *error);

#endif
