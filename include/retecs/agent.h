/* The interface behind every agent, the built-in ones and yours. */
#ifndef RETECS_AGENT_H
#define RETECS_AGENT_H

#include <retecs/history.h>
#include <retecs/record.h>
#include <retecs/settings.h>

/* A stream of random numbers, keyed by seed, cycle and purpose. Use no other source of chance. */
typedef struct retecs_random retecs_random;
RETECS_API double retecs_random_uniform(retecs_random *random); /* in [0, 1) */
RETECS_API double retecs_random_normal(retecs_random *random);

/* The cycle as an agent sees it. */
typedef struct {
    const retecs_settings *settings;
    size_t cycle; /* from 1, counting the cycles of a loaded agent's earlier life too */
    size_t count;
    const retecs_observation *rows;
    /* These are of the whole cycle, even when a what-if asks about one row. */
    double budget, total_duration, mean_duration;
    const uint8_t *verdicts;       /* NULL unless the agent has RETECS_SEES_VERDICTS */
    const retecs_history *history; /* for retecs_scene_test_name */
    /* True for the one call of `policy` whose priorities are used, and false for questions. */
    bool deciding;
    size_t cycle_rows; /* of the whole cycle */
    size_t feature_count;
    const retecs_feature *features; /* feature_count for each row, row after row */
    const char *const *feature_names;
    /* The real cycle's `cycle_rows` rows and their features, even in a what-if. */
    const retecs_observation *real_rows;
    const retecs_feature *real_features;
    size_t history_cycle; /* from 1, within `history` */
    /* Private to the library. */
    const struct retecs_distinct_states *distinct;
} retecs_scene;

RETECS_API const char *retecs_scene_test_name(const retecs_scene *scene, uint32_t test);

/* How many features each row will have, for `create`. */
RETECS_API size_t retecs_settings_features(const retecs_settings *settings);

/* What came of the agent's priorities, row by row. */
typedef struct {
    const double *priority;
    const double *reward;
    const uint32_t *rank; /* 0 if the row did not run */
} retecs_outcome;

typedef struct {
    char name[32];
    double value;
} retecs_named_value;

#define RETECS_MAX_PARTS 64
#define RETECS_MAX_GAUGES 24

/* The policy's priority as `base` plus parts. */
typedef struct {
    const char *method;    /* how the parts were found */
    const char *reference; /* whose priority `base` is */
    double base;
    size_t count;
    retecs_named_value parts[RETECS_MAX_PARTS];
} retecs_explanation;

/* Carries an agent's state out or in. One `transfer` function serves checkpoints, saving and
 * loading. */
typedef struct retecs_archive retecs_archive;
typedef enum {
    RETECS_U32,
    RETECS_U64,
    RETECS_FLOAT,
    RETECS_DOUBLE,
    RETECS_TEST /* a uint32_t test */
} retecs_type;

/* True while values are coming in and all has gone well: the time to rebuild what follows from
 * them. */
RETECS_API bool retecs_archive_loading(const retecs_archive *archive);
/* Transfers a length of at most `most`. It returns `value` when saving, else the stored one (0
 * after an error). */
RETECS_API size_t retecs_archive_length(retecs_archive *archive, const char *name, size_t value,
                                        size_t most);
/* Transfers `count` values that lie `stride` bytes apart. */
RETECS_API void retecs_archive_values(retecs_archive *archive, const char *name, retecs_type type,
                                      void *first, size_t count, size_t stride);
/* Transfers one value for each test. Saved agents match these by the tests' names. */
RETECS_API void retecs_archive_per_test(retecs_archive *archive, const char *name, retecs_type type,
                                        void *first, size_t stride);
/* Transfers a text from malloc, or NULL. Loading frees the old one. */
RETECS_API void retecs_archive_text(retecs_archive *archive, const char *name, char **text);
/* Fails the transfer, for a reason that the user will read. */
RETECS_API void retecs_archive_refuse(retecs_archive *archive, const char *reason);

enum {
    /* s_duration and s_recency are groups: 0, 1 or 2. */
    RETECS_DISCRETE_STATE = 1,
    /* It is an oracle, whose scene has the verdicts. */
    RETECS_SEES_VERDICTS = 2,
    /* It gets the knowledge `past` where `recorded` is asked for. */
    RETECS_REAL_KNOWLEDGE = 4,
    /* It follows the `ties` setting. Other agents' ties are broken at random. */
    RETECS_TIES_SETTING = 8,
    /* Its policy does not read the state vector. */
    RETECS_IGNORES_STATE = 16,
    /* The type is the first member of a retecs_described_agent (describe.h). */
    RETECS_DESCRIBED = 32,
    /* Each call of `policy` costs much, so it is asked few questions, about few rows. */
    RETECS_SLOW_POLICY = 64,
    /* Of an outcome, `learn` reads only the rewards, and `policy` leaves nothing behind. */
    RETECS_REWARDS_ONLY = 128,
};

/* Only `name` and `policy` are required. An agent with `create` needs `destroy` and `transfer`. */
typedef struct {
    const char *name;
    const char *summary;
    unsigned flags;
    /* A fresh agent for tests numbered below `tests`; NULL if out of memory. */
    void *(*create)(const retecs_settings *settings, size_t tests, retecs_random *random);
    void (*destroy)(void *agent);
    /* Each row's priority without chance. It must not depend on the other rows: what-ifs ask about
     * one. */
    void (*policy)(const void *agent, const retecs_scene *scene, double *priority);
    /* Changes priorities, which arrive as the policy's, and marks how with a retecs_exploration. */
    void (*explore)(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored);
    /* Updates the agent from a cycle's outcome. False if out of memory. */
    bool (*learn)(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random);
    /* Passes all that has been learned through the archive. Loading starts from a fresh agent. */
    void (*transfer)(void *agent, retecs_archive *archive);
    /* Splits a row's priority into named parts, which the why pane compares with other rows'.
     * Without this, the pane asks `policy`. */
    void (*explain)(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation);
    /* Numbers to chart over time, always the same ones; returns how many, at most
     * RETECS_MAX_GAUGES. */
    size_t (*gauges)(const void *agent, const retecs_scene *scene, retecs_named_value *gauges);
} retecs_agent_type;

/* Uses an agent of your own. The type must outlive the settings and their runs. Its own settings
 * start at the preset's values, so set them afterwards. */
RETECS_API void retecs_settings_use_agent(retecs_settings *settings, const retecs_agent_type *type);

#endif
