/* What is known of each test before a cycle: `recorded`, `past` or `observed`. */
#ifndef RETECS_ENGINE_KNOWLEDGE_H
#define RETECS_ENGINE_KNOWLEDGE_H

#include "engine/history.h"
#include "engine/settings/values.h"

typedef struct {
    retecs_past past;
    double estimate;  /* a cautious guess at its next duration; negative if it has never run */
    uint32_t waits;   /* how many of the cycles that list it have left it out since it last ran */
    uint32_t failing; /* its last result was a failure. Unlike in `past`, a skip is no result */
} test_knowledge;

#define NO_PAST ((retecs_past){.results = UINT64_MAX})

/* Adds a newest result. */
static inline void past_append(retecs_past *past, bool failed) {
    past->results = past->results << 1 | failed;
    past->failures += failed;
    past->failure_places += past->failures;
    past->runs++;
    past->since_failure = failed ? 0 : past->since_failure + 1;
}

/* Each result, oldest first, makes p = 0.8 * failed + 0.2 * p. */
static inline double past_fading(const retecs_past *past) {
    double level = 0;
    for (uint32_t age = MIN(past->runs, 64); age-- > 0;)
        level = 0.8 * (double)(past->results >> age & 1) + 0.2 * level;
    return level;
}

/* Settles `auto`, and refuses `recorded` for a history without the columns. */
bool knowledge_resolve(retecs_settings *settings, const retecs_history *history,
                       retecs_error *error);
test_knowledge *knowledge_new(size_t tests, retecs_error *error);
/* For a test that has never run: the median estimate of those that have, or 1. NaN if out of
 * memory. */
double knowledge_usual_duration(const test_knowledge *tests, size_t count);
/* Takes in a finished cycle. `measured` holds the rows' real durations, negative where there is
 * none. */
void knowledge_remember(test_knowledge *tests, const retecs_record *record, const double *measured,
                        size_t cycle, bool only_scheduled);
/* Drops an estimate above the whole budget once a real run has fitted it: sinking from a hang would
 * take too long. */
void knowledge_forget_hangs(test_knowledge *tests, const retecs_record *record,
                            const double *measured);
/* `age` is that of a saved agent. */
void knowledge_transfer(test_knowledge *tests, size_t age, retecs_archive *archive);

#endif
