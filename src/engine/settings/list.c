#include "engine/settings/list.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/formula/named_rewards.h"
#include "engine/schedule/scheduler.h"

static const char *const presets[] = {"default", "authors", "practical"};
static const char *const switches[] = {"on", "off", NULL};
static const char *const duration_sources[] = {"true", "estimated", NULL};
static const char *const knowledge_modes[] = {"auto", "recorded", "past", "observed"};
static const char *const napfd_forms[] = {"standard", "printed"};
static const char *const tie_rules[] = {"random", "later"};
static const char *const booleans[] = {"false", "true", NULL};

static DEFINE_NAME_LIST(preset_at, presets, )
static DEFINE_NAME_LIST(napfd_form_at, napfd_forms, )
static DEFINE_NAME_LIST(tie_rule_at, tie_rules, )
DEFINE_NAME_LIST(knowledge_name_at, knowledge_modes, )

/* These say where a value is kept. A live setting may change mid-run, and a fixed one may not. */
#define FIXED(member) .fixed = true, .offset = offsetof(retecs_settings, member)
#define LIVE(member) .offset = offsetof(retecs_settings, member)

/* The preset comes first: whoever applies values in this order lets the others override it. */
static const setting engine_settings[] = {
    {"preset", SET_CHOICE, FIXED(preset), .initial = "default", .names = preset_at,
     .help = "'authors' follows the program released with the paper; 'practical' is the best "
             "combination found"},
    {"agent", SET_AGENT, FIXED(agent), .initial = "network", .practical = "ranker",
     .names = agent_name_at, .help = "who gives the priorities; the oracle sees the verdicts"},
    {"reward", SET_REWARD, LIVE(reward), .initial = "tcfail", .names = reward_name_at,
     .help = "what the agent learns from"},
    {"scheduler", SET_CHOICE, LIVE(scheduler), .initial = "fill", .practical = "density",
     .names = scheduler_name_at, .help = "how the order is fitted into the budget"},
    {"budget", SET_NUMBER, LIVE(budget), .initial = "0.5", .low = 0, .high = 1,
     .help = "the time allowed, as a share of the cycle's total duration"},
    {"time-limit", SET_TIME, LIVE(time_limit), .initial = "none", .low = 0, .high = 1e18,
     .help = "a fixed time for each cycle, in place of the budget"},
    {"workers", SET_COUNT, LIVE(workers), .initial = "1", .low = 1, .high = MAX_WORKERS,
     .help = "machines to fill, each with the whole budget"},
    {"history", SET_COUNT, FIXED(history), .initial = "4", .low = 1, .high = RETECS_MAX_HISTORY,
     .help = "earlier results in the state vector"},
    {"knowledge", SET_CHOICE, FIXED(knowledge), .initial = "auto", .names = knowledge_name_at,
     .help = "what is known of a test: the file's columns, all earlier cycles, or only what ran"},
    {"napfd", SET_CHOICE, LIVE(napfd), .initial = "standard", .names = napfd_form_at,
     .help = "the formula that programs compute, or the one printed in the paper"},
    {"seed", SET_SEED, LIVE(seed), .initial = "1", .help = "the key to every random number"},
    {"ties", SET_CHOICE, LIVE(ties), .initial = "random", .authors = "later", .names = tie_rule_at,
     .agent_flag = RETECS_TIES_SETTING, .help = "which of two equal priorities goes first"},
    {"feature", SET_FEATURES, FIXED(features), .optional = true, .initial = "none",
     .help = "what the state has beyond duration, recency and history; may be repeated"},
    {"without", SET_WITHOUT, FIXED(without), .optional = true, .initial = "none",
     .help = "what the state drops"},
    {"policy", SET_POLICY, LIVE(policy), .optional = true, .initial = "h1",
     .agent_flag = FOLLOWS_POLICY, .help = "the priority, from what is known before the cycle"},
    {"max-wait", SET_COUNT, LIVE(max_wait), .optional = true, .initial = "0", .low = 0,
     .high = 1000000,
     .help = "run every test at least every N cycles, as far as the budget allows; 0 is no limit"},
    {"learn", SET_CHOICE, LIVE(learn), .optional = true, .initial = "on", .words = switches,
     .help = "off freezes the agent"},
    {"durations", SET_CHOICE, LIVE(durations), .optional = true, .initial = "true",
     .words = duration_sources,
     .help = "what the agent, the budget and the scheduler go by: this cycle's durations, or "
             "estimates from earlier ones"},
    {"warm-up", SET_COUNT, LIVE(warm_up), .optional = true, .initial = "0", .low = 0, .high = 1e9,
     .help = "opening cycles that summaries leave out"},
    {"min-tests", SET_COUNT, LIVE(min_tests), .optional = true, .initial = "1", .low = 1,
     .high = 1e9, .help = "summaries leave out cycles with fewer tests"},
};
_Static_assert(COUNT_OF(engine_settings) == ENGINE_SETTINGS, "correct ENGINE_SETTINGS");

/* Gathered once from constants, and never changed. */
static setting built_in[MAX_BUILT_IN_SETTINGS];
static size_t built_in_count;

static const char *const *choices_of(const retecs_setting *declared) {
    if (declared->type == RETECS_SETTING_BOOLEAN)
        return booleans;
    if (declared->type == RETECS_SETTING_CHOICE)
        return declared->choices;
    return NULL;
}

/* The entry for an agent's declaration. `owner` is NULL if the agent is built in. */
static setting entry_of(const retecs_setting *declared, size_t index,
                        const retecs_agent_type *owner) {
    const size_t value_index = index - ENGINE_SETTINGS;
    return (setting){
        .name = declared->name,
        .type = (setting_type)declared->type,
        .fixed = declared->fixed,
        .optional = declared->optional && !owner,
        .offset = offsetof(retecs_settings, values) + value_index * sizeof(setting_value),
        .initial = declared->initial,
        .authors = declared->authors,
        .low = declared->low,
        .high = declared->high,
        .words = choices_of(declared),
        .help = declared->help ? declared->help : "",
        .effect = declared->effect,
        .owner = owner,
        .index = index,
    };
}

size_t built_in_setting_index(const char *name) {
    size_t index = 0;
    while (index < built_in_count && strcmp(built_in[index].name, name) != 0)
        index++;
    return index;
}

/* Built-in agents that declare the same name share one setting. */
static void gather_agent_settings(const retecs_agent_type *type) {
    const retecs_described_agent agent = agent_description(type);
    assert(agent.setting_count <= RETECS_MAX_SETTINGS);
    for (size_t k = 0; k < agent.setting_count; k++) {
        const size_t index = built_in_setting_index(agent.settings[k].name);
        assert(index >= ENGINE_SETTINGS && index < MAX_BUILT_IN_SETTINGS);
        if (index == built_in_count)
            built_in[built_in_count++] = entry_of(&agent.settings[k], index, NULL);
        if (agent.practical)
            built_in[index].practical = agent.practical[k];
    }
}

static void gather_built_in(void) {
    for (size_t i = 0; i < ENGINE_SETTINGS; i++) {
        built_in[i] = engine_settings[i];
        built_in[i].index = i;
    }
    built_in_count = ENGINE_SETTINGS;
    for (size_t i = 0; agent_in_settings_order(i); i++)
        gather_agent_settings(agent_in_settings_order(i));
}

/* The first call gathers them. */
static size_t count_built_in(void) {
    static pthread_once_t gathered = PTHREAD_ONCE_INIT;
    pthread_once(&gathered, gather_built_in);
    return built_in_count;
}

const setting *setting_at(const retecs_settings *settings, size_t index) {
    const size_t first_option = count_built_in();
    if (index < first_option)
        return &built_in[index];
    if (!settings || index >= first_option + settings->option_count)
        return NULL;
    return &settings->options[index - first_option];
}

const char *setting_preset_value(const setting *entry, const retecs_settings *settings) {
    if (settings->preset == PRESET_AUTHORS && entry->authors)
        return entry->authors;
    if (settings->preset == PRESET_PRACTICAL && entry->practical)
        return entry->practical;
    return entry->initial;
}

const setting *settings_add_option(retecs_settings *settings, const retecs_setting *declared) {
    setting *const option = &settings->options[settings->option_count];
    *option = entry_of(declared, count_built_in() + settings->option_count, settings->agent);
    settings->option_count++;
    memset(&settings->values[option->index - ENGINE_SETTINGS], 0, sizeof(setting_value));
    return option;
}

bool setting_applies(const setting *entry, const retecs_settings *settings) {
    if (entry->owner)
        return entry->owner == settings->agent;
    if (entry->index < ENGINE_SETTINGS)
        return !entry->agent_flag || settings->agent->flags & entry->agent_flag;
    for (size_t k = 0; k < settings->declared_count; k++) {
        if (settings->declared[k] == entry->index - ENGINE_SETTINGS)
            return true;
    }
    return false;
}

bool settings_preset_covers(const setting *entry) {
    return entry->authors != NULL;
}
