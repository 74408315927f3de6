#include "explorer/glossary.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/base.h"

const glossary_entry glossary[] = {
    {"action", "action actions",
     "What the agent chooses for a test: its priority. The tableau picks among a few whole "
     "numbers."},
    {"agent", "agent agents",
     "The program that orders the tests. A learning one changes its ways by the rewards that it "
     "gets."},
    {"bandit", "bandit bandits",
     "An agent that ignores states, and keeps a credit and a bonus for each test."},
    {"batch", "batch batches",
     "The rows drawn from replay memory for one training of the network."},
    {"bonus", "bonus bonuses",
     "Priority added to a test that was seldom tried, so that it gets its turn."},
    {"budget", "budget budgets",
     "The time that a cycle may spend on tests. Those that do not fit are left out."},
    {"credit", "credit credits",
     "What a bandit thinks that a test is worth, from the rewards that it has earned."},
    {"cut-off", "cut-off",
     "The place in the order at which the first test no longer fits the budget."},
    {"cycle", "cycle cycles",
     "One round of continuous integration: order the tests, run those that fit, learn."},
    {"dead unit", "dead",
     "A hidden unit of the network that is 0 for every state in memory, and so no longer learns."},
    {"epsilon", "epsilon",
     "The chance that the tableau takes a random action instead of a best one."},
    {"exploration", "exploration explore explores explored exploring",
     "Departing from the policy on purpose, to learn what other choices would earn."},
    {"failcount", "failcount",
     "A reward: the number of failures that the cycle found, to every test alike."},
    {"fork", "fork forks",
     "A run that shares another's past, and goes on from some cycle with a change."},
    {"h1", "h1 h2 h3 h4",
     "A test's last result: 1 if it failed or is unknown, else 0. h2 is the one before, and so "
     "on."},
    {"knowledge", "knowledge",
     "Which results the agent hears of. past: those of all tests in earlier cycles. observed: only "
     "those of tests that it ran. recorded: those that the file lists."},
    {"loss", "loss losses",
     "How far the network's outputs are from their targets; training lowers it. In the diagnosis: "
     "the NAPFD that a run falls short of 1."},
    {"missed", "missed", "Of a failure: its test was left out, so the cycle did not find it."},
    {"NAPFD", "napfd",
     "A cycle's score from 0 to 1: high when its failures are found, and found early. It stands "
     "for normalized average percentage of faults detected."},
    {"network", "network networks",
     "An agent that computes a priority from a state through layers of weighted sums."},
    {"noise", "noise",
     "A random amount added to each priority, which is how the network explores."},
    {"oracle", "oracle oracles",
     "An order made with the verdicts known beforehand: a yardstick that no real agent can be."},
    {"policy", "policy policies",
     "The agent's rule from a state to a priority, before any exploration."},
    {"priority", "priority priorities",
     "The number that the agent gives a test. Higher ones run first."},
    {"rank", "rank ranks", "A test's place among those that ran: 1 ran first."},
    {"ranker", "ranker rankers",
     "An agent that learns a score from pairs of tests that earned different rewards."},
    {"recency", "recency", "How long ago a test last ran; rec in tables."},
    {"replay", "replay",
     "The network's memory of past states and their rewards, from which it draws each batch."},
    {"reward", "reward rewards",
     "The number that a test earns after a cycle. It is how the agent is told what was good."},
    {"seed", "seed seeds",
     "The number that fixes every random choice, so that a run can be repeated exactly."},
    {"Shapley value", "shapley",
     "One input's fair share of a priority: what it adds, averaged over every order of adding the "
     "inputs."},
    {"state", "state states",
     "What the agent sees of a test: its duration, its recency and its latest results."},
    {"tableau", "tableau tableaus",
     "An agent that keeps a table with the mean reward of each action in each state."},
    {"target", "target targets",
     "The output that the network is trained towards: the reward, scaled to lie from 0 to 1."},
    {"tcfail", "tcfail", "The default reward: 1 for a test that ran and failed, else 0."},
    {"tie", "tie-break", "Equal priorities, or equally good actions. Chance decides between them."},
    {"timerank", "timerank",
     "A reward: the number of failures found, less for a passing test that ran before some of "
     "them."},
    {"verdict", "verdict verdicts", "Whether a test passed or failed."},
    {"visits", "visits", "How often the tableau has learned from a state."},
    {"weight", "weight weights",
     "A number by which an agent multiplies an input. Learning changes it."},
};
const size_t glossary_count = COUNT_OF(glossary);

static bool is_in_word(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

static bool contains_word(const char *text, const char *word, size_t length) {
    for (const char *start = text; *start; start++) {
        const bool starts_word = start == text || !is_in_word(start[-1]);
        if (starts_word && strncasecmp(start, word, length) == 0 && !is_in_word(start[length]))
            return true;
    }
    return false;
}

bool glossary_used_in(const glossary_entry *entry, const char *text) {
    const char *form = entry->forms;
    while (*form) {
        const size_t length = strcspn(form, " ");
        if (contains_word(text, form, length))
            return true;
        form += length;
        form += strspn(form, " ");
    }
    return false;
}
