#include "study/repeatability.h"

#include "outside/agent_output.h"

enum { CHECKED_CYCLES = 20 };

/* Takes the fingerprints of a new run's first cycles, and returns how many it got. */
static size_t fingerprint_run(const run_input *input, const retecs_settings *settings,
                              size_t most_cycles, fingerprint *prints) {
    retecs_run *const run = run_input_start(input, settings, FULL_RUN, NULL);
    if (!run)
        return 0;

    size_t count = 0;
    while (count < most_cycles && !retecs_run_done(run)) {
        if (!retecs_run_step(run, NULL))
            break;
        prints[count++] = run_fingerprint(run);
    }
    retecs_run_free(run);
    return count;
}

unrepeatable first_unrepeatable(const run_input *input, const retecs_settings *settings) {
    fingerprint first[CHECKED_CYCLES] = {0};
    fingerprint second[CHECKED_CYCLES] = {0};
    agent_output_mute(true);
    const size_t first_count = fingerprint_run(input, settings, CHECKED_CYCLES, first);
    const size_t count = fingerprint_run(input, settings, first_count, second);
    agent_output_mute(false);

    unrepeatable found = {0};
    for (size_t i = 0; i < count; i++) {
        found = compare_fingerprints(i + 1, first[i], second[i]);
        if (found.cycle)
            break;
    }
    return found;
}

void describe_unrepeatable(const retecs_settings *settings, unrepeatable found, char *text,
                           size_t size) {
    const char *name = settings->agent->name;
    const char *kind = "agent";
    const char *results = "priorities";
    if (found.by_reward) {
        name = settings->reward;
        kind = "reward";
        results = "rewards";
    }
    text_append(text, size,
                "%.100s is not deterministic: run again, it gave other %s in cycle %zu. Take all "
                "chance from the run's seed (self.random), and keep all state in the %s",
                name, results, found.cycle, kind);
}
