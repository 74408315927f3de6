/* What an agent says about itself, beyond its callbacks. */
#ifndef RETECS_DESCRIBE_H
#define RETECS_DESCRIBE_H

#include <retecs/agent.h>
#include <retecs/panel.h>

#define RETECS_MAX_SETTINGS 16     /* of one agent */
#define RETECS_MAX_SETTING_TEXT 64 /* bytes, with the closing zero */

typedef enum {
    RETECS_SETTING_NUMBER,  /* from `low` to `high` */
    RETECS_SETTING_COUNT,   /* a whole number from `low` to `high` */
    RETECS_SETTING_CHOICE,  /* one of `choices` */
    RETECS_SETTING_BOOLEAN, /* false or true */
    RETECS_SETTING_TEXT,
    RETECS_SETTING_LAYERS, /* up to 4 layers of up to 256 units, such as 12x8 */
} retecs_setting_type;

/* What a higher value does. The diagnosis names a fault by the setting that mends it. */
typedef enum {
    RETECS_OTHER_EFFECT,
    RETECS_MORE_TRAINING,
    RETECS_LESS_TRAINING,
    RETECS_MORE_EXPLORATION /* and 0 is none */
} retecs_setting_effect;

/* One of an agent's settings. Values are written as the text that retecs_settings_set takes. */
typedef struct {
    const char *name; /* letters, digits, hyphens and underscores */
    retecs_setting_type type;
    bool fixed; /* shapes what the agent learns, so it cannot change mid-run or on resuming */
    const char *initial; /* the default */
    const char *authors; /* the value under the `authors` preset; NULL if presets leave it alone */
    double low, high;
    const char *const *choices; /* ends with NULL */
    const char *help;
    retecs_setting_effect effect;
    bool optional; /* it is left out of JSON and CSV while it has its default */
} retecs_setting;

/* The value of the agent's own setting, by its index in `settings` below. These cost a look-up in
 * an array. Read a setting that is not fixed from the scene, since it may change between cycles. */
RETECS_API double retecs_setting_number(const retecs_settings *settings, size_t index);
/* A count, the index of a choice, or a boolean as 0 or 1. */
RETECS_API size_t retecs_setting_count(const retecs_settings *settings, size_t index);
RETECS_API const char *retecs_setting_text(const retecs_settings *settings, size_t index);
/* The units in each layer, then 0. */
RETECS_API const size_t *retecs_setting_layers(const retecs_settings *settings, size_t index);

/* Works through the selected row's update in notes, given the agent on both sides of a call of
 * `learn`. */
typedef void retecs_update_filler(const void *before, const void *after,
                                  const retecs_question *question, const retecs_outcome *outcome,
                                  retecs_panel *panel);

/* An agent with a description. Set RETECS_DESCRIBED in `type.flags`, and use `&described.type` as
 * any other type. The struct grows only at its end, and members past `size` count as zero. */
typedef struct {
    retecs_agent_type type;
    size_t size; /* sizeof(retecs_described_agent) */
    const retecs_setting *settings;
    size_t setting_count;
    /* What the explorer and the diagnosis show of it; each is optional. */
    const retecs_panel_type *panels; /* in the Agent view, in this order */
    size_t panel_count;              /* at most RETECS_MAX_PANELS */
    retecs_panel_filler *why;  /* in place of `explain` in the why pane; a row is always selected */
    retecs_panel_filler *tell; /* its notes join what the explorer says of the question's phase */
    const retecs_reward_remark *reward_remark;
    /* Parts that add up to the policy's priority of `row` less that of `other`. It replaces
     * `explain` where the difference of two explanations would mislead, as for a score that passes
     * through a curve. */
    void (*contrast)(const void *agent, const retecs_scene *scene, size_t row, size_t other,
                     retecs_explanation *explanation);
    /* Why the latest call of `policy` or `learn` failed; NULL if it did not. */
    const char *(*problem)(const void *agent);
    retecs_update_filler *update; /* in the Cycle view's learn phase; about 200 characters fit */
    /* Called in place of `learn` while the agent is frozen, for counts that its exploration keeps.
     * `rank` is 0 for a row that was left out. */
    void (*while_frozen)(void *agent, const retecs_scene *scene, const uint32_t *rank);
    /* For each of `settings`, its value under the `practical` preset or NULL. Only built-in agents
     * have presets. */
    const char *const *practical;
    /* Private to the library; leave it NULL. */
    const struct retecs_agent_traits *traits;
} retecs_described_agent;

/* A shared library that defines this can be given to the program: `--agent FILE.so`. */
RETECS_API const retecs_agent_type *retecs_plugin(void);

#endif
