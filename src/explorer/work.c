#include "explorer/work.h"

#include "explorer/diagnosing.h"
#include "explorer/stepping.h"
#include "explorer/sweep.h"
#include "explorer/undo.h"
#include "io/csv/trace.h"

static double share_of_history(const explorer_model *model, size_t cycles) {
    return (double)cycles / (double)model->history->cycles;
}

static void report_failed_run(explorer_model *model, const explorer_run *run,
                              const retecs_error *error, const char *consequence) {
    model_fail(model, error, consequence, model_output_hint(recipe_last(&run->recipe)));
}

static bool candidate_is_pending(const explorer_model *model) {
    return model->work.candidate != NULL;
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

static bool advance_candidate(explorer_model *model, retecs_error *error) {
    if (!explorer_run_advance(model->work.candidate, error))
        return false;
    if (!explorer_run_complete(model->work.candidate))
        return true;
    return adopt_candidate(model, error);
}

static void step_candidate(explorer_model *model) {
    retecs_error error;
    if (advance_candidate(model, &error))
        return;
    report_failed_run(model, model->work.candidate, &error, "The previous run stays.");
    drop_candidate(model);
}

static double candidate_progress(const explorer_model *model) {
    return share_of_history(model, explorer_run_computed(model->work.candidate));
}

static bool trace_is_pending(const explorer_model *model) {
    return model->work.tracing != NULL;
}

static void free_traced_run(workload *work) {
    retecs_run_free(work->tracing);
    work->tracing = NULL;
}

static void cancel_trace(explorer_model *model) {
    if (!model->work.tracing)
        return;
    output_close(&model->work.trace, false, NULL);
    free_traced_run(&model->work);
}

static void finish_trace(explorer_model *model) {
    workload *const work = &model->work;
    retecs_error error;
    if (output_commit(&work->trace, &error)) {
        model_tell(model, "Wrote the trace to %s", work->trace_path);
    } else {
        model_warn(model, "%s", error.message);
    }
    free_traced_run(work);
}

static void step_trace(explorer_model *model) {
    workload *const work = &model->work;
    retecs_error error;
    if (!retecs_run_step(work->tracing, &error)) {
        cancel_trace(model);
        model_warn(model, "%s", error.message);
        return;
    }

    trace_write_cycle(work->trace.file, work->tracing);
    /* After a failed write, the commit fails too, and says why. */
    if (work->tracing->done == work->traced_cycles || ferror(work->trace.file))
        finish_trace(model);
}

static double trace_progress(const explorer_model *model) {
    return share_of_history(model, model->work.tracing->done);
}

static bool scan_is_pending(const explorer_model *model) {
    return model->work.scanning.run != NULL;
}

static double scan_progress(const explorer_model *model) {
    return scan_share(&model->work.scanning);
}

static void cancel_scan(explorer_model *model) {
    scan_close(&model->work.scanning);
}

/* The next run to compute, or NULL if all are complete. The shown run comes first. */
static explorer_run *unfinished_run(const explorer_model *model) {
    if (!explorer_run_complete(model->shown_run))
        return model->runs[model->at.run];
    for (size_t i = 0; i < model->run_count; i++) {
        if (!explorer_run_complete(model->runs[i]))
            return model->runs[i];
    }
    return NULL;
}

static bool runs_are_pending(const explorer_model *model) {
    return !model->work.paused && unfinished_run(model);
}

static void step_runs(explorer_model *model) {
    explorer_run *const run = unfinished_run(model);
    retecs_error error;
    if (!explorer_run_advance(run, &error))
        report_failed_run(model, run, &error, "The run stops there.");
}

static double runs_progress(const explorer_model *model) {
    return share_of_history(model, explorer_run_computed(unfinished_run(model)));
}

static void pause_runs(explorer_model *model) {
    model->work.wanted_cycle = 0;
    model->work.paused = true;
}

static explorer_run *run_awaiting_band(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->wants_band && !explorer_run_has_band(model->runs[i]))
            return model->runs[i];
    }
    return NULL;
}

static bool bands_are_pending(const explorer_model *model) {
    return run_awaiting_band(model) != NULL;
}

static void step_bands(explorer_model *model) {
    explorer_run *const run = run_awaiting_band(model);
    retecs_error error;
    if (!explorer_run_advance_band(run, model->input, &error))
        report_failed_run(model, run, &error, "The run stops there.");
}

static double bands_progress(const explorer_model *model) {
    double share = 0;
    for (size_t i = 0; i < model->run_count; i++) {
        const explorer_run *const run = model->runs[i];
        double seeds_done = (double)run->band_done;
        if (run->band_run)
            seeds_done += share_of_history(model, run->band_run->done);
        share += seeds_done / BAND_SEEDS / (double)model->run_count;
    }
    return share;
}

static void cancel_bands(explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++)
        model->runs[i]->wants_band = explorer_run_has_band(model->runs[i]);
}

static bool diagnosis_is_pending(const explorer_model *model) {
    return model->work.diagnosing != NULL;
}

static double diagnosis_progress(const explorer_model *model) {
    double share;
    background_diagnosis_progress(model->work.diagnosing, &share);
    return share;
}

static bool sweep_is_pending(const explorer_model *model) {
    return sweep_is_running(model->sweep);
}

static void step_sweep(explorer_model *model) {
    retecs_error error;
    if (!sweep_step(model->sweep, &error))
        model_fail(model, &error, "The sweep stops there.", "");
}

static double sweep_progress(const explorer_model *model) {
    return (double)model->sweep->finished / (double)sweep_job_count(model->sweep);
}

static void pause_sweep(explorer_model *model) {
    if (model->sweep)
        model->sweep->paused = true;
}

/* A kind of background job. */
typedef struct {
    const char *label; /* for the status line */
    bool (*is_pending)(const explorer_model *model);
    /* These two are called only while the job is pending. Progress goes from 0 to 1. */
    void (*step)(explorer_model *model);
    double (*progress)(const explorer_model *model);
    /* This is called for every kind, pending or not, when the user cancels any of them. */
    void (*cancel)(explorer_model *model);
} job_kind;

/* The most urgent comes first. Only the first job that is pending is stepped, and the status line
 * tells of that one. */
static const job_kind job_kinds[] = {
    {.label = "relearning",
     .is_pending = candidate_is_pending,
     .step = step_candidate,
     .progress = candidate_progress,
     .cancel = drop_candidate},
    {.label = "writing",
     .is_pending = trace_is_pending,
     .step = step_trace,
     .progress = trace_progress,
     .cancel = cancel_trace},
    {.label = "searching",
     .is_pending = scan_is_pending,
     .step = stepping_advance,
     .progress = scan_progress,
     .cancel = cancel_scan},
    {.label = "computing",
     .is_pending = runs_are_pending,
     .step = step_runs,
     .progress = runs_progress,
     .cancel = pause_runs},
    {.label = "seeds",
     .is_pending = bands_are_pending,
     .step = step_bands,
     .progress = bands_progress,
     .cancel = cancel_bands},
    {.label = "diagnosing",
     .is_pending = diagnosis_is_pending,
     .step = diagnosing_step,
     .progress = diagnosis_progress,
     .cancel = diagnosing_cancel},
    {.label = "sweeping",
     .is_pending = sweep_is_pending,
     .step = step_sweep,
     .progress = sweep_progress,
     .cancel = pause_sweep},
};

/* The job whose turn it is, or NULL if none is pending. */
static const job_kind *next_job(const explorer_model *model) {
    for (size_t i = 0; i < COUNT_OF(job_kinds); i++) {
        if (job_kinds[i].is_pending(model))
            return &job_kinds[i];
    }
    return NULL;
}

bool work_pending(const explorer_model *model) {
    return next_job(model) != NULL;
}

void work_step(explorer_model *model) {
    const job_kind *const job = next_job(model);
    if (job)
        job->step(model);
    if (model->work.wanted_cycle)
        model_go_to(model, model->work.wanted_cycle);
}

bool work_cancel(explorer_model *model) {
    if (!work_pending(model))
        return false;
    for (size_t i = 0; i < COUNT_OF(job_kinds); i++)
        job_kinds[i].cancel(model);
    return true;
}

const char *work_progress(const explorer_model *model, double *share) {
    const job_kind *const job = next_job(model);
    if (!job) {
        *share = 0;
        return "";
    }
    *share = job->progress(model);
    return job->label;
}

bool work_start_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                    retecs_error *error) {
    if (slot == MOST_EXPLORER_RUNS) {
        return FAIL_USAGE(error, "there are %d runs already; x in the Compare view closes one",
                          MOST_EXPLORER_RUNS);
    }
    /* A new recipe for a run overtakes an older one, but a run that is being added must not get
     * lost that way. */
    const bool may_overtake = model->work.slot == slot && slot != model->run_count;
    if (model->work.candidate && !may_overtake) {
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
    work->tracing = recipe_start(&model->shown_run->recipe, model->input, 0, FULL_RUN, error);
    if (!work->tracing) {
        output_close(&work->trace, false, NULL);
        return false;
    }
    trace_write_header(work->trace.file, work->tracing);
    return true;
}

bool work_all_computed(const explorer_model *model) {
    return !unfinished_run(model);
}

void work_resume(explorer_model *model) {
    model->work.paused = false;
}
