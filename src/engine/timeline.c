#include "engine/timeline.h"

#include <stdlib.h>

/* Beyond this many, taking checkpoints would cost more than it saves. */
enum { MOST_CHECKPOINTS = 128 };

struct retecs_timeline {
    retecs_run *frontier, *cursor, *before;
    bool cursor_valid;
    snapshot handover;                      /* from the cursor to `before` */
    snapshot checkpoints[MOST_CHECKPOINTS]; /* the kth was taken after k * spacing cycles */
    size_t count, spacing, bytes, memory;
    fingerprint *fingerprints; /* of each cycle, as the frontier computed it */
    unrepeatable unrepeatable;
};

/* Drops every other checkpoint. */
static void thin(retecs_timeline *timeline) {
    for (size_t k = 0; k < timeline->count; k++) {
        if (k % 2 == 0) {
            timeline->checkpoints[k / 2] = timeline->checkpoints[k];
            continue;
        }
        timeline->bytes -= timeline->checkpoints[k].capacity;
        free(timeline->checkpoints[k].bytes);
    }
    timeline->count = (timeline->count + 1) / 2;
    timeline->spacing *= 2;
}

static bool take_checkpoint(retecs_timeline *timeline, retecs_error *error) {
    if (timeline->frontier->done != timeline->count * timeline->spacing)
        return true;
    snapshot taken = {0};
    if (!run_snapshot(timeline->frontier, &taken, error)) {
        free(taken.bytes);
        return false;
    }
    if (RESIZE(taken.bytes, taken.size))
        taken.capacity = taken.size;
    timeline->checkpoints[timeline->count++] = taken;
    timeline->bytes += taken.capacity;
    while (timeline->count == MOST_CHECKPOINTS ||
           (timeline->bytes > timeline->memory && timeline->count > 1))
        thin(timeline);
    return true;
}

retecs_timeline *retecs_timeline_new(retecs_run *run, size_t memory, retecs_error *error) {
    if (!run)
        return NULL;
    retecs_timeline *timeline = allocate(1, sizeof *timeline, error);
    if (!timeline) {
        retecs_run_free(run);
        return NULL;
    }
    timeline->frontier = run;
    timeline->memory = memory;
    timeline->spacing = run->history->cycles / MOST_CHECKPOINTS + 1;
    timeline->fingerprints = allocate(run->history->cycles, sizeof *timeline->fingerprints, error);
    /* Only the frontier's scores are read. */
    const run_options replaying = {.skip_costly_metrics = true};
    timeline->cursor = timeline->fingerprints ? run_twin(run, replaying, error) : NULL;
    timeline->before = timeline->cursor ? run_twin(run, replaying, error) : NULL;
    if (timeline->before &&
        (!run->done || FAIL_USAGE(error, "a timeline needs a run that has made no step")) &&
        take_checkpoint(timeline, error))
        return timeline;
    retecs_timeline_free(timeline);
    return NULL;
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
    const retecs_record *const record =
        take_checkpoint(timeline, error) ? retecs_run_step(timeline->frontier, error) : NULL;
    if (record)
        timeline->fingerprints[record->cycle - 1] = run_fingerprint(timeline->frontier);
    return record;
}

static size_t checkpoint_before(const retecs_timeline *timeline, size_t cycle) {
    return MIN((MAX(cycle, 1) - 1) / timeline->spacing, timeline->count - 1);
}

retecs_run *timeline_branch(retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    const size_t nearest = checkpoint_before(timeline, cycle);
    retecs_run *run = run_twin(timeline->frontier, FULL_RUN, error);
    if (run &&
        run_restore(run, &timeline->checkpoints[nearest], nearest * timeline->spacing, error))
        return run;
    retecs_run_free(run);
    return NULL;
}

/* Brings the cursor to just before a cycle, from where it is or from a checkpoint, whichever is
 * nearer. */
static bool approach(retecs_timeline *timeline, size_t cycle, retecs_error *error) {
    retecs_run *const cursor = timeline->cursor;
    const size_t nearest = checkpoint_before(timeline, cycle);
    const size_t done = nearest * timeline->spacing;
    const bool on_the_way = timeline->cursor_valid && cursor->done >= done && cursor->done < cycle;
    timeline->cursor_valid = false;
    if (!on_the_way && !run_restore(cursor, &timeline->checkpoints[nearest], done, error))
        return false;
    while (cursor->done + 1 < cycle) {
        if (!retecs_run_step(cursor, error))
            return false;
    }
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
    if (!approach(timeline, cycle, error) ||
        !run_copy_agent(timeline->before, cursor, &timeline->handover, error) ||
        !retecs_run_step(cursor, error))
        return NULL;
    cursor->scene.settings->agent->policy(cursor->agent, &cursor->scene, cursor->record.learned);
    if (!timeline->unrepeatable.cycle) {
        timeline->unrepeatable =
            compare_fingerprints(cycle, run_fingerprint(cursor), timeline->fingerprints[cycle - 1]);
    }
    timeline->cursor_valid = true;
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
