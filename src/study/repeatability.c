#include "study/repeatability.h"

#include "engine/run.h"
#include "outside/agent_output.h"

enum { CHECKED_CYCLES = 20 };

/* Returns how many cycles it did. */
static size_t fingerprint_run(const subject *origin, const retecs_settings *settings, size_t most, uint64_t *prints) {
    retecs_run *run = subject_run(origin, settings, NULL);
    size_t done = 0;
    for (; run && done < most && !retecs_run_done(run) && retecs_run_step(run, NULL); done++)
        prints[done] = run_fingerprint(run);
    retecs_run_free(run);
    return done;
}

size_t first_unrepeatable_cycle(const subject *origin, const retecs_settings *settings) {
    uint64_t first[CHECKED_CYCLES] = {0}, second[CHECKED_CYCLES] = {0};
    agent_output_mute(true);
    const size_t count =
        fingerprint_run(origin, settings, fingerprint_run(origin, settings, CHECKED_CYCLES, first), second);
    agent_output_mute(false);
    for (size_t i = 0; i < count; i++)
        if (first[i] != second[i]) return i + 1;
    return 0;
}

void describe_unrepeatable(const retecs_agent_type *agent, size_t cycle, char *text, size_t size) {
    text_append(
        text, size,
        "%.100s is not deterministic: run again, it gave other priorities in cycle %zu. Take all chance from the "
        "run's seed (self.random), and keep all state in the agent",
        agent->name, cycle);
}
