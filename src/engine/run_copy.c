/* Saving, restoring and copying a run. These functions are declared in run.h. */
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/run.h"

/* A reward program's memory is stored under the name of its file, so that a saved agent can go on
 * under another reward. */
static bool transfer_reward(retecs_run *run, retecs_archive *archive) {
    if (archive->loading)
        run_forget_reward_memory(run);
    if (!run_use_reward_at(run, MAX(run->done, 1), archive->error))
        return false;
    if (!run->reward_program)
        return true;

    char name[MAX_FORMULA] = "";
    text_append(name, sizeof name, "reward_%s", file_name_of(run->reward_program->name));
    if (archive_has_field(archive, name))
        run->reward_program->transfer(run->reward_memory, archive, name);
    return true;
}

/* `tests` is how many tests the archive knows, which may be fewer than the run does. */
static bool transfer(retecs_run *run, retecs_archive *archive, size_t tests) {
    archive->tests = tests;
    if (archive->loading && !run_renew_agent(run, archive->error))
        return false;

    knowledge_transfer(run->known, run->age, archive);
    features_transfer(&run->features, archive);
    if (run->agent)
        run->stages->settings.agent->transfer(run->agent, archive);
    if (!transfer_reward(run, archive))
        return false;
    return !archive->failed;
}

bool run_transfer(retecs_run *run, retecs_archive *archive) {
    return transfer(run, archive, run->tests);
}

bool run_snapshot(retecs_run *run, snapshot *data, retecs_error *error) {
    snapshot_archive saving = snapshot_archive_for_saving(data, error);
    return run_transfer(run, &saving.archive);
}

bool run_restore(retecs_run *run, snapshot *data, size_t done, retecs_error *error) {
    snapshot_archive loading = snapshot_archive_for_loading(data, error);
    run->done = done;
    run->progress = CYCLE_UNSEEN;
    return run_transfer(run, &loading.archive);
}

bool run_copy_agent(retecs_run *to, const retecs_run *from, snapshot *scratch,
                    retecs_error *error) {
    const retecs_agent_type *const type = from->stages->settings.agent;
    if (!from->agent)
        return true;

    snapshot_archive saving = snapshot_archive_for_saving(scratch, error);
    saving.archive.tests = from->tests;
    type->transfer(from->agent, &saving.archive);
    if (saving.archive.failed)
        return false;

    if (!run_renew_agent(to, error))
        return false;
    snapshot_archive loading = snapshot_archive_for_loading(scratch, error);
    loading.archive.tests = from->tests;
    type->transfer(to->agent, &loading.archive);
    return !loading.archive.failed;
}

retecs_run *run_twin(const retecs_run *run, run_options options, retecs_error *error) {
    retecs_run *const twin = run_new(run->history, &run->stages->settings, options, error);
    if (!twin)
        return NULL;

    twin->age = run->age;
    for (const stage *later = run->stages->next; later; later = later->next) {
        if (!retecs_run_change(twin, later->from, &later->settings, error)) {
            retecs_run_free(twin);
            return NULL;
        }
    }
    return twin;
}

/* Makes a twin with room for the whole history, and with all that the run has learned. */
static retecs_run *wider_copy(retecs_run *run, snapshot *scratch, retecs_error *error) {
    if (!run_snapshot(run, scratch, error))
        return NULL;
    retecs_run *const wider = run_twin(run, run->options, error);
    if (!wider)
        return NULL;

    wider->done = run->done;
    snapshot_archive loading = snapshot_archive_for_loading(scratch, error);
    if (!transfer(wider, &loading.archive, run->tests)) {
        retecs_run_free(wider);
        return NULL;
    }

    memcpy(wider->metrics, run->metrics, run->done * sizeof *run->metrics);
    memcpy(wider->scores, run->scores, run->done * sizeof *run->scores);
    memcpy(wider->failed_before, run->failed_before, run->tests);
    return wider;
}

/* An agent is made for a number of tests, so all that was learned moves into a new run, which takes
 * this one's place. */
static bool widen(retecs_run *run, retecs_error *error) {
    snapshot scratch = {0};
    retecs_run *const copy = wider_copy(run, &scratch, error);
    free(scratch.bytes);
    if (!copy)
        return false;

    /* The two swap contents, so that the caller's pointer leads to the wider one. */
    const retecs_run narrower = *run;
    *run = *copy;
    *copy = narrower;
    retecs_run_free(copy);
    return true;
}

bool run_follow_history(retecs_run *run, retecs_error *error) {
    const retecs_history *const history = run->history;
    if (history->tests > run->tests || history->widest > run->widest)
        return widen(run, error);
    if (history->cycles <= run->cycles)
        return true;

    const size_t capacity = 2 * history->cycles;
    if (!RESIZE(run->metrics, capacity) || !RESIZE(run->scores, capacity))
        return FAIL_MEMORY(error);
    run->cycles = capacity;
    return true;
}
