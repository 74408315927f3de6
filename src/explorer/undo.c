#include "explorer/undo.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"

/* A run is a pure function of its recipe, so only the nearest changes keep theirs computed. */
enum { KEPT_COMPUTED = 3 };

static bool is_replacement(const run_change *change) {
    return change->kind == RUN_REPLACED;
}

/* Whether applying the change now would put its run among the model's. */
static bool holds_a_run(const run_change *change) {
    return change->recipe != NULL;
}

static void put_in(explorer_model *model, size_t slot, explorer_run *run) {
    memmove(model->runs + slot + 1, model->runs + slot,
            (model->run_count++ - slot) * sizeof(explorer_run *));
    model->runs[slot] = run;
}

static explorer_run *take_out(explorer_model *model, size_t slot) {
    explorer_run *const run = model->runs[slot];
    memmove(model->runs + slot, model->runs + slot + 1,
            (--model->run_count - slot) * sizeof(explorer_run *));
    model->runs[model->run_count] = NULL;
    return run;
}

/* A run that is not computed that far shows its last cycle, until the work catches up. */
static void show(explorer_model *model, size_t run, size_t other) {
    const size_t cycle = model->work.wanted_cycle ? model->work.wanted_cycle : model->at.cycle;
    model->at.run = MIN(run, model->run_count - 1);
    model->at.other = other;
    model->changes.relearnings++;
    model->changes.selections++;
    model_sync(model);
    if (model->at.cycle != cycle)
        model_go_to(model, cycle);
}

static bool revive(const explorer_model *model, run_change *change, retecs_error *error) {
    if (change->computed)
        return true;
    explorer_run *const run = explorer_run_new(change->recipe, model->input, error);
    if (!run || !explorer_run_advance(run, error)) {
        explorer_run_free(run);
        return false;
    }
    run->wants_band = change->wants_band;
    run->serial = change->serial;
    change->computed = run;
    return true;
}

/* Swaps the change's run with the model's, so that applying it once more takes it back. */
static bool apply(explorer_model *model, run_change *change, retecs_error *error) {
    const bool arrives = holds_a_run(change);
    const bool leaves = is_replacement(change) || !arrives;
    run_recipe *const left_plan = leaves ? allocate(1, sizeof *left_plan, error) : NULL;
    if ((leaves && !left_plan) || (arrives && !revive(model, change, error))) {
        free(left_plan);
        return false;
    }
    explorer_run *const left = leaves ? take_out(model, change->slot) : NULL;
    if (arrives) {
        explorer_run_forget_file_changes(
            change->computed); /* or a reload would at once undo the undoing */
        put_in(model, change->slot, change->computed);
    }
    free(change->recipe);
    change->recipe = left_plan;
    change->computed = left;
    if (left) {
        *left_plan = left->recipe;
        change->wants_band = left->wants_band;
        change->serial = left->serial;
    }
    const position before = model->at;
    show(model, change->run, change->other);
    change->run = before.run;
    change->other = before.other;
    return true;
}

static void drop_far_runs(change_log *log) {
    for (size_t i = 0; i < log->count; i++) {
        if (i + KEPT_COMPUTED >= log->done && i < log->done + KEPT_COMPUTED)
            continue;
        explorer_run_free(log->changes[i].computed);
        log->changes[i].computed = NULL;
    }
}

static bool record(explorer_model *model, run_change change, retecs_error *error) {
    change_log *const log = &model->log;
    const bool has_room =
        RESERVE(log->changes, log->capacity, log->count + 1) || FAIL_MEMORY(error);
    if (!has_room || !apply(model, &change, error)) {
        free(change.recipe);
        return false;
    }
    change_log_cut(log, log->done);
    log->changes[log->count++] = change;
    log->done = log->count;
    log->recorded++;
    drop_far_runs(log);
    return true;
}

bool change_put_run(explorer_model *model, size_t slot, explorer_run *run, retecs_error *error) {
    const bool added = slot == model->run_count;
    run_change change = {.kind = added ? RUN_ADDED : RUN_REPLACED,
                         .slot = slot,
                         .recipe = allocate(1, sizeof(run_recipe), error),
                         .computed = run,
                         .run = slot,
                         .other = added ? model->at.run : model->at.other};
    if (!change.recipe)
        return false;
    *change.recipe = run->recipe;
    run->serial = ++model->last_serial;
    return record(model, change, error);
}

bool change_remove_run(explorer_model *model, size_t slot, retecs_error *error) {
    return record(
        model,
        (run_change){.kind = RUN_CLOSED, .slot = slot, .run = slot, .other = model->at.other},
        error);
}

bool change_travel(explorer_model *model, int direction) {
    change_log *const log = &model->log;
    const bool back = direction <= 0;
    if (log->done == (back ? 0 : log->count))
        return false;
    run_change *const change = &log->changes[log->done - back];
    const bool arrives = holds_a_run(change);
    retecs_error error;
    if (!apply(model, change, &error)) {
        model_fail(model, &error, "Nothing has changed.", "");
        return true;
    }
    log->done = back ? log->done - 1 : log->done + 1;
    char text[2 * MAX_FORMULA];
    describe_run(model, arrives ? &model->runs[change->slot]->recipe : change->recipe, text,
                 sizeof text);
    model_tell(model, "%s: run %zu is %s %.200s", back ? "Undone" : "Redone", change->slot + 1,
               !arrives                 ? "closed. It was"
               : is_replacement(change) ? "again"
                                        : "back, with",
               text);
    drop_far_runs(log);
    return true;
}
