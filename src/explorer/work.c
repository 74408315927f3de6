#include "explorer/work.h"

#include "explorer/diagnosing.h"
#include "explorer/stepping.h"
#include "explorer/sweep.h"
#include "explorer/undo.h"
#include "io/csv/trace.h"

/* The shown run comes first. */
static explorer_run *unfinished_run(const explorer_model *model) {
    if (!explorer_run_complete(model->current))
        return model->runs[model->at.run];
    for (size_t i = 0; i < model->run_count; i++) {
        if (!explorer_run_complete(model->runs[i]))
            return model->runs[i];
    }
    return NULL;
}

static explorer_run *unfinished_band(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->wants_band && !explorer_run_has_band(model->runs[i]))
            return model->runs[i];
    }
    return NULL;
}

bool work_pending(const explorer_model *model) {
    const workload *const work = &model->work;
    return work->candidate || work->tracing || work->scanning.run || work->diagnosing ||
           (!work->paused && unfinished_run(model)) || unfinished_band(model) ||
           sweep_is_running(model->grid);
}

static void drop_candidate(explorer_model *model) {
    explorer_run_free(model->work.candidate);
    model->work.candidate = NULL;
}

static bool adopt_candidate(explorer_model *model, retecs_error *error) {
    const size_t slot = model->work.slot;
    const bool ends_fork = slot < model->run_count &&
                           model->runs[slot]->recipe.stages > model->work.candidate->recipe.stages;
    if (!change_put_run(model, slot, model->work.candidate, error))
        return false;
    model->work.candidate = NULL;
    if (ends_fork) {
        model_tell(model,
                   "This run from cycle 1 replaces the fork. u or :undo brings the fork back.");
    }
    return true;
}

static void advance_candidate(explorer_model *model) {
    retecs_error error;
    explorer_run *const candidate = model->work.candidate;
    if (explorer_run_advance(candidate, &error) &&
        (!explorer_run_complete(candidate) || adopt_candidate(model, &error)))
        return;
    model_fail(model, &error, "The previous run stays.",
               model_output_hint(recipe_last(&candidate->recipe)));
    drop_candidate(model);
}

static void end_trace(explorer_model *model, bool ok, retecs_error *error) {
    workload *const work = &model->work;
    if (output_close(&work->trace, ok, error)) {
        model_tell(model, "Wrote the trace to %s", work->trace_path);
    } else if (error) {
        model_warn(model, "%s", error->message);
    }
    retecs_run_free(work->tracing);
    work->tracing = NULL;
}

static void advance_trace(explorer_model *model) {
    workload *const work = &model->work;
    retecs_error error;
    const retecs_record *const record = retecs_run_step(work->tracing, &error);
    if (record)
        trace_write_cycle(work->trace.file, work->tracing);
    if (!record || work->tracing->done == work->traced_cycles || ferror(work->trace.file))
        end_trace(model, record != NULL, &error);
}

static void advance_sweep(explorer_model *model) {
    retecs_error error;
    if (!sweep_step(model->grid, &error))
        model_fail(model, &error, "The sweep stops there.", "");
}

void work_step(explorer_model *model) {
    workload *const work = &model->work;
    retecs_error error;
    explorer_run *const unfinished = work->paused ? NULL : unfinished_run(model);
    explorer_run *const banded = unfinished_band(model);
    if (work->candidate) {
        advance_candidate(model);
    } else if (work->tracing) {
        advance_trace(model);
    } else if (work->scanning.run) {
        stepping_advance(model);
    } else if (work->diagnosing && !unfinished && !banded) {
        diagnosing_step(model);
    } else if (!unfinished && !banded && sweep_is_running(model->grid)) {
        advance_sweep(model);
    } else if (unfinished ? !explorer_run_advance(unfinished, &error)
                          : banded && !explorer_run_advance_band(banded, model->input, &error)) {
        model_fail(model, &error, "The run stops there.",
                   model_output_hint(recipe_last(&(unfinished ? unfinished : banded)->recipe)));
    }
    if (work->wanted_cycle)
        model_go_to(model, work->wanted_cycle);
}

bool work_cancel(explorer_model *model) {
    if (!work_pending(model))
        return false;
    workload *const work = &model->work;
    drop_candidate(model);
    diagnosing_cancel(model);
    scan_close(&work->scanning);
    if (work->tracing)
        end_trace(model, false, NULL);
    for (size_t i = 0; i < model->run_count; i++)
        model->runs[i]->wants_band = explorer_run_has_band(model->runs[i]);
    if (model->grid)
        model->grid->paused = true;
    work->wanted_cycle = 0;
    work->paused = true;
    return true;
}

const char *work_progress(const explorer_model *model, double *share) {
    const workload *const work = &model->work;
    const double cycles = (double)model->history->cycles;
    const explorer_run *const running = work->candidate ? work->candidate
                                        : work->paused  ? NULL
                                                        : unfinished_run(model);
    if (work->tracing && !work->candidate) {
        *share = (double)work->tracing->done / cycles;
        return "writing";
    }
    if (work->scanning.run && !work->candidate) {
        *share = scan_share(&work->scanning);
        return "searching";
    }
    if (running) {
        *share = (double)explorer_run_computed(running) / cycles;
        return work->candidate ? "relearning" : "computing";
    }
    if (work->diagnosing && !unfinished_band(model)) {
        background_diagnosis_progress(work->diagnosing, share);
        return "diagnosing";
    }
    if (sweep_is_running(model->grid) && !unfinished_band(model)) {
        *share = (double)model->grid->finished /
                 (double)(model->grid->work.cell_count * model->grid->work.runs);
        return "sweeping";
    }
    *share = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const explorer_run *const banded = model->runs[i];
        *share += ((double)banded->band_done +
                   (banded->band_run ? (double)banded->band_run->done / cycles : 0)) /
                  BAND_SEEDS / (double)model->run_count;
    }
    return "seeds";
}

bool work_start_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                    retecs_error *error) {
    if (slot == MOST_EXPLORER_RUNS) {
        return FAIL_USAGE(error, "there are %d runs already; x in the Compare view closes one",
                          MOST_EXPLORER_RUNS);
    }
    /* A new recipe for a run overtakes an older one, but a run that is being added must not get
     * lost that way. */
    if (model->work.candidate && (model->work.slot != slot || slot == model->run_count)) {
        return FAIL_USAGE(error,
                          "run %zu is still being computed; wait for it, or cancel it with Esc",
                          model->work.slot + 1);
    }
    explorer_run *const candidate = explorer_run_new(recipe, model->input, error);
    if (!candidate)
        return false;
    explorer_run_end_at(candidate, game_horizon(&model->game, model->history));
    drop_candidate(model);
    model->work.candidate = candidate;
    model->work.slot = slot;
    return true;
}

bool work_start_trace(explorer_model *model, const char *path, retecs_error *error) {
    workload *const work = &model->work;
    if (work->tracing)
        return FAIL(error, "a trace is still being written");
    work->traced_cycles = model_last_known(model);
    if (!work->traced_cycles)
        return FAIL_USAGE(error, "no cycle has been played, so there is no trace yet");
    snprintf(work->trace_path, sizeof work->trace_path, "%s", path);
    if (!output_open(&work->trace, work->trace_path, error))
        return false;
    work->tracing = recipe_start(&model->current->recipe, model->input, 0, FULL_RUN, error);
    if (!work->tracing)
        return output_close(&work->trace, false, error);
    trace_write_header(work->trace.file, work->tracing);
    return true;
}

bool work_all_computed(const explorer_model *model) {
    return !unfinished_run(model);
}

void work_resume(explorer_model *model) {
    model->work.paused = false;
}
