#include "study/repeatability.h"

#include "engine/run.h"
#include "outside/agent_output.h"

enum { CHECKED_CYCLES = 20 };

/* Returns how many cycles it did. */
static size_t fingerprint_run(const subject *origin, const retecs_settings *settings, size_t most,
                              fingerprint *prints) {
    retecs_run *run = subject_run(origin, settings, NULL);
    size_t done = 0;
    for (; run && done < most && !retecs_run_done(run) && retecs_run_step(run, NULL); done++)
        prints[done] = run_fingerprint(run);
    retecs_run_free(run);
    return done;
}

unrepeatable first_unrepeatable(const subject *origin, const retecs_settings *settings) {
    fingerprint first[CHECKED_CYCLES] = {0}, second[CHECKED_CYCLES] = {0};
    agent_output_mute(true);
    const size_t count =
        fingerprint_run(origin, settings, fingerprint_run(origin, settings, CHECKED_CYCLES, first), second);
    agent_output_mute(false);
    unrepeatable found = {0};
    for (size_t i = 0; i < count && !found.cycle; i++) found = compare_fingerprints(i + 1, first[i], second[i]);
    return found;
}

void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text, size_t size) {
    text_append(text, size,
                "%.100s is not deterministic: run again, it gave other %s in cycle %zu. Take all chance from the "
                "run's seed (self.random), and keep all state in the %s",
                found.by_reward ? settings->reward : settings->agent->name, found.by_reward ? "rewards" : "priorities",
                found.cycle, found.by_reward ? "reward" : "agent");
}
