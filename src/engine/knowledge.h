/* What is known of each test before a cycle: `recorded`, `past` or `observed`. */
#ifndef RETECS_ENGINE_KNOWLEDGE_H
#define RETECS_ENGINE_KNOWLEDGE_H

#include "engine/history.h"
#include "engine/settings/values.h"

typedef struct {
    retecs_past past;
    /* A cautious guess at its next duration; negative if it has never run. */
    double estimate;
    /* How many of the cycles that list it have left it out since it last ran. */
    uint32_t waits;
    /* Whether its last result was a failure. A skip counts as a result in `past`, but not here. */
    uint32_t failing;
} test_knowledge;

/* The past of a test that has never run. Results that do not exist read as failures. */
#define NO_PAST ((retecs_past){.results = UINT64_MAX})

/* How many results a past has bits for. */
enum { MOST_PAST_RESULTS = 64 };

/* Adds a newest result. Every earlier failure moves back by one place. */
static inline void past_append(retecs_past *past, bool failed) {
    past->results = past->results << 1 | failed;
    past->failures += failed;
    past->failure_places += past->failures;
    past->runs++;
    past->since_failure = failed ? 0 : past->since_failure + 1;
}

/* A failure rate in which old results fade. Each result, oldest first, makes
 * level = 0.8 * failed + 0.2 * level. */
static inline double past_fading(const retecs_past *past) {
    double level = 0;
    for (uint32_t age = MIN(past->runs, MOST_PAST_RESULTS); age > 0; age--) {
        const double failed = (double)(past->results >> (age - 1) & 1);
        level = 0.8 * failed + 0.2 * level;
    }
    return level;
}

/* Replaces the setting `auto` with the knowledge that suits the history, and refuses knowledge that
 * the history cannot give. */
bool knowledge_resolve(retecs_settings *settings, const retecs_history *history,
                       retecs_error *error);
/* Makes the knowledge of tests that have never run, for the caller to free. */
test_knowledge *knowledge_new(size_t tests, retecs_error *error);
/* The duration to assume for a test that has never run: the median estimate of those that have, or
 * 1 if none has. NaN if out of memory. */
double knowledge_usual_duration(const test_knowledge *tests, size_t count);
/* Takes in a finished cycle. `measured` holds the rows' real durations, negative where there is
 * none. */
void knowledge_remember(test_knowledge *tests, const retecs_record *record, const double *measured,
                        size_t cycle, bool only_scheduled);
/* Drops an estimate that is above the whole budget once the test has really run within the budget.
 * After a hang, the estimate would otherwise take too long to sink. */
void knowledge_forget_hangs(test_knowledge *tests, const retecs_record *record,
                            const double *measured);
/* Saves or loads the knowledge. `age` is how many cycles a loaded agent has lived. */
void knowledge_transfer(test_knowledge *tests, size_t age, retecs_archive *archive);

#endif
