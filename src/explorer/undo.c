#include "explorer/undo.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"

/* A run is a pure function of its recipe, so it can be made again. Only this many changes on each
 * side of the present keep their runs computed. */
enum { KEPT_COMPUTED = 3 };

/* Whether applying the change now would put its run among the model's. */
static bool holds_a_run(const run_change *change) {
    return change->recipe != NULL;
}

static void insert_run(explorer_model *model, size_t slot, explorer_run *run) {
    const size_t later_runs = model->run_count - slot;
    memmove(model->runs + slot + 1, model->runs + slot, later_runs * sizeof(explorer_run *));
    model->runs[slot] = run;
    model->run_count++;
}

static explorer_run *take_out_run(explorer_model *model, size_t slot) {
    explorer_run *const run = model->runs[slot];
    model->run_count--;
    const size_t later_runs = model->run_count - slot;
    memmove(model->runs + slot, model->runs + slot + 1, later_runs * sizeof(explorer_run *));
    model->runs[model->run_count] = NULL;
    return run;
}

/* The cycle stays the same. A run that is not computed that far shows its last cycle, until the
 * work catches up. */
static void show_runs(explorer_model *model, size_t run, size_t other) {
    const size_t cycle = model->work.wanted_cycle ? model->work.wanted_cycle : model->at.cycle;
    model->at.run = MIN(run, model->run_count - 1);
    model->at.other = other;
    model->changes.relearnings++;
    model->changes.selections++;
    model_sync(model);
    if (model->at.cycle != cycle)
        model_go_to(model, cycle);
}

/* Makes the change's run again if it was freed, and computes its first cycle. */
static bool ensure_computed(const explorer_model *model, run_change *change, retecs_error *error) {
    if (change->computed)
        return true;
    explorer_run *const run = explorer_run_new(change->recipe, model->input, error);
    if (!run)
        return false;
    if (!explorer_run_advance(run, error)) {
        explorer_run_free(run);
        return false;
    }
    run->wants_band = change->wants_band;
    run->serial = change->serial;
    change->computed = run;
    return true;
}

/* `leaving_recipe` is memory for the recipe of the run that leaves the model, or NULL if none does.
 * The change takes it over. */
static void swap_runs(explorer_model *model, run_change *change, run_recipe *leaving_recipe) {
    explorer_run *leaving = NULL;
    if (leaving_recipe) {
        leaving = take_out_run(model, change->slot);
        *leaving_recipe = leaving->recipe;
        change->wants_band = leaving->wants_band;
        change->serial = leaving->serial;
    }
    if (holds_a_run(change)) {
        /* Otherwise a file saved since then would be reloaded at once, and undo the undoing. */
        explorer_run_forget_file_changes(change->computed);
        insert_run(model, change->slot, change->computed);
    }

    free(change->recipe);
    change->recipe = leaving_recipe;
    change->computed = leaving;
}

/* Swaps the change's side with the model's, so that applying it once more takes it back. */
static bool apply_change(explorer_model *model, run_change *change, retecs_error *error) {
    const bool a_run_arrives = holds_a_run(change);
    const bool a_run_leaves = change->kind == RUN_REPLACED || !a_run_arrives;
    run_recipe *leaving_recipe = NULL;
    if (a_run_leaves) {
        leaving_recipe = allocate(1, sizeof *leaving_recipe, error);
        if (!leaving_recipe)
            return false;
    }
    if (a_run_arrives && !ensure_computed(model, change, error)) {
        free(leaving_recipe);
        return false;
    }

    swap_runs(model, change, leaving_recipe);
    const position before = model->at;
    show_runs(model, change->run, change->other);
    change->run = before.run;
    change->other = before.other;
    return true;
}

static void drop_far_runs(change_log *log) {
    for (size_t i = 0; i < log->count; i++) {
        const bool is_near = i + KEPT_COMPUTED >= log->done && i < log->done + KEPT_COMPUTED;
        if (is_near)
            continue;
        explorer_run_free(log->changes[i].computed);
        log->changes[i].computed = NULL;
    }
}

/* Applies a new change and logs it, in place of those that could have been redone. */
static bool make_change(explorer_model *model, run_change *change, retecs_error *error) {
    change_log *const log = &model->log;
    if (!RESERVE(log->changes, log->capacity, log->count + 1))
        return FAIL_MEMORY(error);
    if (!apply_change(model, change, error))
        return false;

    change_log_cut(log, log->done);
    log->changes[log->count++] = *change;
    log->done = log->count;
    log->recorded++;
    drop_far_runs(log);
    return true;
}

bool change_put_run(explorer_model *model, size_t slot, explorer_run *run, retecs_error *error) {
    run_change change = {
        .kind = RUN_REPLACED, .slot = slot, .computed = run, .run = slot, .other = model->at.other};
    /* An added run is compared with the one that was shown. */
    if (slot == model->run_count) {
        change.kind = RUN_ADDED;
        change.other = model->at.run;
    }
    change.recipe = allocate(1, sizeof *change.recipe, error);
    if (!change.recipe)
        return false;
    *change.recipe = run->recipe;
    model->last_serial++;
    run->serial = model->last_serial;

    if (!make_change(model, &change, error)) {
        free(change.recipe);
        return false;
    }
    return true;
}

bool change_remove_run(explorer_model *model, size_t slot, retecs_error *error) {
    run_change change = {.kind = RUN_CLOSED, .slot = slot, .run = slot, .other = model->at.other};
    return make_change(model, &change, error);
}

/* Says what has become of the slot's run, once the change has been applied. */
static void tell_of_change(explorer_model *model, const run_change *change, bool a_run_arrived,
                           const char *verb) {
    const run_recipe *const recipe =
        a_run_arrived ? &model->runs[change->slot]->recipe : change->recipe;
    char description[2 * MAX_FORMULA];
    describe_run(model, recipe, description, sizeof description);

    const size_t number = change->slot + 1;
    if (!a_run_arrived) {
        model_tell(model, "%s: run %zu is closed. It was %.200s", verb, number, description);
    } else if (change->kind == RUN_REPLACED) {
        model_tell(model, "%s: run %zu is again %.200s", verb, number, description);
    } else {
        model_tell(model, "%s: run %zu is back, with %.200s", verb, number, description);
    }
}

bool change_travel(explorer_model *model, int direction) {
    change_log *const log = &model->log;
    const bool undoes = direction <= 0;
    const size_t available = undoes ? log->done : log->count - log->done;
    if (!available)
        return false;

    const size_t index = undoes ? log->done - 1 : log->done;
    run_change *const change = &log->changes[index];
    const bool a_run_arrives = holds_a_run(change);
    retecs_error error;
    if (!apply_change(model, change, &error)) {
        model_fail(model, &error, "Nothing has changed.", "");
        return true;
    }

    log->done = undoes ? index : index + 1;
    const char *const verb = undoes ? "Undone" : "Redone";
    tell_of_change(model, change, a_run_arrives, verb);
    drop_far_runs(log);
    return true;
}
