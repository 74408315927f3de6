#include <string.h>

#include "engine/reward.h"
#include "engine/scheduler.h"
#include "engine/settings.h"

static const char *const presets[] = {"default", "authors"};
static const char *const knowledge_modes[] = {"auto", "recorded", "past", "observed"};
static const char *const napfd_forms[] = {"standard", "printed"};
static const char *const tie_rules[] = {"random", "later"};
static const char *const bias_starts[] = {"zero", "glorot"};
static const char *const replay_draws[] = {"uniform", "recent"};

static DEFINE_NAME_LIST(preset_at, presets, )
static DEFINE_NAME_LIST(napfd_form_at, napfd_forms, )
static DEFINE_NAME_LIST(tie_rule_at, tie_rules, )
static DEFINE_NAME_LIST(bias_start_at, bias_starts, )
static DEFINE_NAME_LIST(replay_draw_at, replay_draws, )
DEFINE_NAME_LIST(knowledge_name_at, knowledge_modes, )

#define FIXED(member) true, offsetof(retecs_settings, member)
#define LIVE(member) false, offsetof(retecs_settings, member)

/* The preset comes first: whoever applies values in this order lets the others override it. */
const setting setting_table[] = {
    {"preset", SET_CHOICE, FIXED(preset), "default", 0, 0, preset_at, NULL,
     "'authors' follows the program released with the paper"},
    {"agent", SET_AGENT, FIXED(agent), "network", 0, 0, agent_name_at, NULL,
     "who gives the priorities; the oracle sees the verdicts"},
    {"reward", SET_REWARD, LIVE(reward), "tcfail", 0, 0, reward_name_at, NULL, "what the agent learns from"},
    {"scheduler", SET_CHOICE, LIVE(scheduler), "fill", 0, 0, scheduler_name_at, NULL,
     "how the order is fitted into the budget"},
    {"budget", SET_NUMBER, LIVE(budget), "0.5", 0, 1, NULL, NULL,
     "the time allowed, as a share of the cycle's total duration"},
    {"time-limit", SET_TIME, LIVE(time_limit), "none", 0, 1e18, NULL, NULL,
     "a fixed time for each cycle, in place of the budget"},
    {"workers", SET_COUNT, LIVE(workers), "1", 1, MAX_WORKERS, NULL, NULL,
     "machines to fill, each with the whole budget"},
    {"history", SET_COUNT, FIXED(history), "4", 1, RETECS_MAX_HISTORY, NULL, NULL,
     "earlier results in the state vector"},
    {"knowledge", SET_CHOICE, FIXED(knowledge), "auto", 0, 0, knowledge_name_at, NULL,
     "what is known of a test: the file's columns, all earlier cycles, or only what ran"},
    {"napfd", SET_CHOICE, LIVE(napfd), "standard", 0, 0, napfd_form_at, NULL,
     "the formula that programs compute, or the one printed in the paper"},
    {"seed", SET_SEED, LIVE(seed), "1", 0, 0, NULL, NULL, "the key to every random number"},
    {"ties", SET_CHOICE, LIVE(ties), "random", 0, 0, tie_rule_at, "sorting weighting",
     "which of two equal priorities goes first"},
    {"actions", SET_COUNT, FIXED(actions), "25", 2, 1000, NULL, "tableau", "priorities to choose from"},
    {"epsilon", SET_NUMBER, LIVE(epsilon), "0.2", 0, 1, NULL, "tableau",
     "the starting chance of a random action; it sinks to half of that"},
    {"hidden", SET_LAYERS, FIXED(hidden), "12", 1, MAX_UNITS, NULL, "network", "hidden ReLU units"},
    {"noise", SET_NUMBER, LIVE(noise), "0.1", 0, 100, NULL, "network",
     "the starting deviation of exploration noise; it sinks to a tenth"},
    {"memory", SET_COUNT, FIXED(memory), "10000", 1, 1e6, NULL, "network", "rows kept in the replay memory"},
    {"batch", SET_COUNT, LIVE(batch), "1000", 1, 1e6, NULL, "network", "rows drawn from memory for each training"},
    {"minibatch", SET_COUNT, LIVE(minibatch), "32", 1, 1e6, NULL, "network", "rows for each step of Adam"},
    {"learning-rate", SET_NUMBER, LIVE(learning_rate), "0.01", 0, 10, NULL, "network", "Adam's step size"},
    {"l2", SET_NUMBER, LIVE(l2), "0", 0, 100, NULL, "network", "the penalty on squared weights"},
    {"biases", SET_CHOICE, FIXED(biases), "zero", 0, 0, bias_start_at, "network", "how biases start"},
    {"random-cycles", SET_COUNT, LIVE(random_cycles), "0", 0, 1e9, NULL, "network",
     "opening cycles with uniform random priorities"},
    {"first-passes", SET_COUNT, FIXED(first_passes), "1", 1, 1e4, NULL, "network",
     "the most passes of the first training"},
    {"train-every", SET_COUNT, LIVE(train_every), "1", 1, 1e9, NULL, "network",
     "train after every Nth cycle, and after the first"},
    {"replay", SET_CHOICE, LIVE(replay), "uniform", 0, 0, replay_draw_at, "network",
     "draw a batch evenly, or with the newest rows heaviest"},
    {"confidence", SET_NUMBER, LIVE(confidence), "0.3", 0, 1e6, NULL, "ucb frrmab",
     "C, the weight of the exploration bonus"},
    {"window", SET_COUNT, FIXED(window), "100", 1, 1e4, NULL, "frrmab", "W, the cycles remembered"},
    {"decay", SET_NUMBER, FIXED(decay), "1", 0, 1, NULL, "frrmab", "D, how fast credit falls with rank"},
    {"ranker-rate", SET_NUMBER, LIVE(ranker_rate), "0.4", 0, 10, NULL, "ranker", "the step size of the weights"},
    {"curiosity", SET_NUMBER, LIVE(curiosity), "0.5", 0, 10, NULL, "ranker",
     "what each time left out adds to a test's score, under observed knowledge"},
};
const size_t setting_count = COUNT_OF(setting_table);
_Static_assert(COUNT_OF(setting_table) <= MAX_SETTINGS, "raise MAX_SETTINGS");

static const struct {
    const char *name, *value;
} authors_preset[] = {{"ties", "later"},    {"noise", "0"},      {"random-cycles", "1"}, {"learning-rate", "0.001"},
                      {"minibatch", "200"}, {"l2", "0.0001"},    {"biases", "glorot"},   {"first-passes", "750"},
                      {"train-every", "5"}, {"replay", "recent"}};

bool settings_preset_covers(const setting *which) {
    for (size_t i = 0; i < COUNT_OF(authors_preset); i++)
        if (strcmp(which->name, authors_preset[i].name) == 0) return true;
    return false;
}

void settings_apply_preset(retecs_settings *settings) {
    const bool authors = strcmp(presets[settings->preset], "authors") == 0;
    for (size_t i = 0; i < COUNT_OF(authors_preset); i++) {
        const setting *which = setting_find(authors_preset[i].name, NULL);
        setting_parse(which, settings, authors ? authors_preset[i].value : which->initial, NULL);
    }
}
