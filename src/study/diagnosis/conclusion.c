#include "study/diagnosis/conclusion.h"

#include <string.h>

#include "study/diagnosis/checks.h"

/* A remedy is sizeable from this gain up, as docs/diagnosis.md states. */
static const double SIZEABLE_GAIN = 0.03;

static bool has_finding_about(const diagnosis *self, finding_topic topic) {
    for (size_t i = 0; i < self->findings.count; i++) {
        if (self->findings.items[i].about == topic)
            return true;
    }
    return false;
}

static const char *concluding_sentence(const diagnosis *self) {
    if (has_finding_about(self, ABOUT_REWARD))
        return "The reward is at fault.";
    if (has_finding_about(self, ABOUT_AGENT))
        return "The agent is at fault.";
    if (!self->experimented)
        return "No experiment was run, so nothing is cleared.";
    if (self->remedy_count && self->remedies[0].gain.mean >= SIZEABLE_GAIN)
        return "No check names a cause, but this run can do clearly better.";

    /* Doubtful scores clear nothing. */
    if (self->warning[0])
        return "";
    if (self->judged_reward && self->sought_remedies)
        return "The experiments found no fault in the reward or the agent.";
    if (self->judged_reward)
        return "The experiments found no fault in the reward.";
    if (self->sought_remedies)
        return "The experiments found no fault in the agent.";
    return "This agent learns nothing, so its reward was not judged.";
}

conclusion diagnosis_conclusion(const diagnosis *self) {
    conclusion words = {""};
    text_append(words.text, sizeof words.text, "%s", concluding_sentence(self));
    if (self->warning[0]) {
        const char *const gap = words.text[0] ? " " : "";
        text_append(words.text, sizeof words.text, "%s%s.", gap, self->warning);
    }
    return words;
}

static void tell_reward_probes(const diagnosis *self, char *text, size_t size) {
    if (self->probed_reward) {
        text_append(text, size,
                    "Checked: the reward's sign, and whether it follows the verdict more than the "
                    "agent's own priority. ");
    } else if (self->judged_reward) {
        text_append(
            text, size,
            "The reward could not be asked about other verdicts, so its sign is unchecked. ");
    }
}

static void tell_reward_cost(const diagnosis *self, char *text, size_t size) {
    /* A finding about the reward gives the cost itself. */
    if (!self->reward_cost.count || has_finding_about(self, ABOUT_REWARD))
        return;
    const short_text cost = estimate_text(self->reward_cost);
    if (self->learns_little) {
        text_append(text, size,
                    "Its cost cannot be measured: this agent does no better under tcfail (%s), and "
                    "learns little from that either. ",
                    cost.text);
    } else {
        text_append(text, size, "It costs %s against tcfail. ", cost.text);
    }
}

static void tell_agent_checks(const diagnosis *self, char *text, size_t size) {
    if (!self->sought_remedies) {
        if (self->experimented)
            text_append(text, size, "The agent was not checked, and no remedy was sought. ");
        return;
    }
    if (has_finding_about(self, ABOUT_REWARD)) {
        text_append(text, size,
                    "The agent is not judged until the reward is mended; %s were tried. ",
                    counted(self->changes_tried, "change").text);
    } else {
        text_append(text, size,
                    "The agent was set against Random and against itself frozen, its priorities "
                    "were looked at, and %s were tried. ",
                    counted(self->changes_tried, "change").text);
    }
}

conclusion diagnosis_what_was_checked(const diagnosis *self, bool of_the_agent_too) {
    conclusion words = {""};
    tell_reward_probes(self, words.text, sizeof words.text);
    tell_reward_cost(self, words.text, sizeof words.text);
    if (of_the_agent_too)
        tell_agent_checks(self, words.text, sizeof words.text);

    /* Each sentence ends in a space, which the last one does not need. */
    const size_t length = strlen(words.text);
    if (length > 0)
        words.text[length - 1] = '\0';
    return words;
}
