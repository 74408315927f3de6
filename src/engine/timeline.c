#include "engine/timeline.h"

#include <stdlib.h>

/* Beyond this many, taking checkpoints would cost more than it saves. */
enum { MOST_CHECKPOINTS = 128 };

struct retecs_timeline {
    retecs_run *frontier; /* computes new cycles */
    retecs_run *cursor;   /* replays the cycle that is sought */
    bool cursor_valid;    /* false before the first seek, and after one that failed */
    retecs_run *before;   /* holds the cursor's agent as it was before that cycle */
    snapshot handover;    /* carries the agent from the cursor to `before` */

    snapshot checkpoints[MOST_CHECKPOINTS]; /* the kth was taken after k * spacing cycles */
    size_t count, spacing;
    size_t bytes, most_bytes; /* what the checkpoints take, and what they may take */

    fingerprint *fingerprints; /* of each cycle, as the frontier computed it */
    unrepeatable unrepeatable;
};

/* Drops every other checkpoint. */
static void thin_checkpoints(retecs_timeline *timeline) {
    for (size_t k = 0; k < timeline->count; k++) {
        if (k % 2 == 0) {
            timeline->checkpoints[k / 2] = timeline->checkpoints[k];
        } else {
            timeline->bytes -= timeline->checkpoints[k].capacity;
            free(timeline->checkpoints[k].bytes);
        }
    }
    timeline->count = (timeline->count + 1) / 2;
    timeline->spacing *= 2;
}

static bool has_too_many_checkpoints(const retecs_timeline *timeline) {
    if (timeline->count == MOST_CHECKPOINTS)
        return true;
    return timeline->bytes > timeline->most_bytes && timeline->count > 1;
}

static bool take_checkpoint_if_due(retecs_timeline *timeline, retecs_error *error) {
    if (timeline->frontier->done != timeline->count * timeline->spacing)
        return true;

    snapshot taken = {0};
    if (!run_snapshot(timeline->frontier, &taken, error)) {
        free(taken.bytes);
        return false;
    }
    /* A checkpoint never grows, so it gives back its spare room. */
    if (RESIZE(taken.bytes, taken.size))
        taken.capacity = taken.size;

    timeline->checkpoints[timeline->count++] = taken;
    timeline->bytes += taken.capacity;
    while (has_too_many_checkpoints(timeline))
        thin_checkpoints(timeline);
    return true;
}

static bool timeline_init(retecs_timeline *timeline, retecs_error *error) {
    const retecs_run *const run = timeline->frontier;
    timeline->spacing = run->history->cycles / MOST_CHECKPOINTS + 1;
    timeline->fingerprints = allocate(run->history->cycles, sizeof *timeline->fingerprints, error);
    if (!timeline->fingerprints)
        return false;

    /* Only the frontier's scores are read. */
    const run_options replaying = {.skip_costly_metrics = true};
    timeline->cursor = run_twin(run, replaying, error);
    if (!timeline->cursor)
        return false;
    timeline->before = run_twin(run, replaying, error);
    if (!timeline->before)
        return false;

    if (run->done)
        return FAIL_USAGE(error, "a timeline needs a run that has made no step");
    return take_checkpoint_if_due(timeline, error);
}

retecs_timeline *retecs_timeline_new(retecs_run *run, size_t memory, retecs_error *error) {
    if (!run)
        return NULL;
    retecs_timeline *const timeline = allocate(1, sizeof *timeline, error);
    if (!timeline) {
        retecs_run_free(run);
        return NULL;
    }

    timeline->frontier = run;
    timeline->most_bytes = memory;
    if (!timeline_init(timeline, error)) {
        retecs_timeline_free(timeline);
        return NULL;
    }
    return timeline;
}

void retecs_timeline_free(retecs_timeline *timeline) {
    if (!timeline)
        return;
    for (size_t k = 0; k < timeline->count; k++)
        free(timeline->checkpoints[k].bytes);
    free(timeline->handover.bytes);
    free(timeline->fingerprints);
    retecs_run_free(timeline->frontier);
    retecs_run_free(timeline->cursor);
    retecs_run_free(timeline->before);
    free(timeline);
}

size_t retecs_timeline_computed(const retecs_timeline *timeline) {
    return timeline->frontier->done;
}

const retecs_metrics *retecs_timeline_metrics(const retecs_timeline *timeline) {
    return timeline->frontier->metrics;
}

const retecs_record *retecs_timeline_extend(retecs_timeline *timeline, retecs_error *error) {
    if (!take_checkpoint_if_due(timeline, error))
        return NULL;
    const retecs_record *const record = retecs_run_step(timeline->frontier, error);
    if (!record)
        return NULL;
    timeline->fingerprints[record->cycle - 1] = run_fingerprint(timeline->frontier);
    return record;
}

/* The index of the last checkpoint that was taken before a cycle. */
static size_t checkpoint_before(const retecs_timeline *timeline, size_t cycle) {
    const size_t cycles_before = MAX(cycle, 1) - 1;
    return MIN(cycles_before / timeline->spacing, timeline->count - 1);
}

static bool restore_checkpoint(retecs_timeline *timeline, size_t index, retecs_run *run,
                               retecs_error *error) {
    return run_restore(run, &timeline->checkpoints[index], index * timeline->spacing, error);
}

retecs_run *timeline_branch(retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    retecs_run *const run = run_twin(timeline->frontier, FULL_RUN, error);
    if (!run)
        return NULL;
    if (!restore_checkpoint(timeline, checkpoint_before(timeline, cycle), run, error)) {
        retecs_run_free(run);
        return NULL;
    }
    return run;
}

/* Brings the cursor to just before a cycle, from where it is or from a checkpoint, whichever is
 * nearer. */
static bool approach(retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    retecs_run *const cursor = timeline->cursor;
    const size_t nearest = checkpoint_before(timeline, cycle);
    const bool on_the_way = timeline->cursor_valid && cursor->done >= nearest * timeline->spacing &&
                            cursor->done < cycle;
    timeline->cursor_valid = false;
    if (!on_the_way && !restore_checkpoint(timeline, nearest, cursor, error))
        return false;

    while (cursor->done + 1 < cycle) {
        if (!retecs_run_step(cursor, error))
            return false;
    }
    return true;
}

/* Has the cursor replay a cycle that the frontier has computed. */
static bool replay(retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    retecs_run *const cursor = timeline->cursor;
    if (!approach(timeline, cycle, error))
        return false;
    if (!run_copy_agent(timeline->before, cursor, &timeline->handover, error))
        return false;
    if (!retecs_run_step(cursor, error))
        return false;

    cursor->scene.settings->agent->policy(cursor->agent, &cursor->scene, cursor->record.learned);
    if (!timeline->unrepeatable.cycle) {
        const fingerprint original = timeline->fingerprints[cycle - 1];
        timeline->unrepeatable = compare_fingerprints(cycle, run_fingerprint(cursor), original);
    }
    timeline->cursor_valid = true;
    return true;
}

const retecs_record *retecs_timeline_seek(retecs_timeline *timeline, size_t cycle,
                                          retecs_error *error) {
    retecs_run *const cursor = timeline->cursor;
    if (cycle < 1 || cycle > cursor->history->cycles) {
        error_set(error, RETECS_BAD_USAGE, "there is no cycle %zu: the history has %zu", cycle,
                  cursor->history->cycles);
        return NULL;
    }
    if (timeline->cursor_valid && cursor->done == cycle)
        return &cursor->record;

    while (timeline->frontier->done < cycle) {
        if (!retecs_timeline_extend(timeline, error))
            return NULL;
    }
    if (!replay(timeline, cycle, error))
        return NULL;
    return &cursor->record;
}

const retecs_run *timeline_frontier(const retecs_timeline *timeline) {
    return timeline->frontier;
}

const retecs_run *timeline_cursor(const retecs_timeline *timeline) {
    return timeline->cursor;
}

unrepeatable timeline_unrepeatable(const retecs_timeline *timeline) {
    return timeline->unrepeatable;
}

const void *timeline_agent_before(const retecs_timeline *timeline) {
    return timeline->before->agent;
}
