#include "study/diagnosis/diagnosis.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/csv/feature_columns.h"
#include "study/diagnosis/agent_findings.h"
#include "study/diagnosis/baselines.h"
#include "study/diagnosis/movement.h"
#include "study/diagnosis/remedies.h"
#include "study/diagnosis/reward_findings.h"

/* The checks, in the order in which they run. */
static const struct {
    diagnosis_check *run;
    const char *doing; /* what the user is told meanwhile */
    double share;      /* of all the work, once this check has ended */
} checks[] = {
    {.run = score_baselines, .doing = "baselines", .share = 0.06},
    {.run = score_learning, .doing = "learning", .share = 0.08},
    {.run = check_reward, .doing = "the reward", .share = 0.16},
    {.run = score_changed_files, .doing = "the changes", .share = 0.17},
    {.run = screen_changes, .doing = "screening", .share = 0.6},
    {.run = confirm_changes, .doing = "confirming", .share = 0.9},
    {.run = reconcile_culprit, .doing = "confirming", .share = 0.9},
    {.run = check_policy, .doing = "the agent", .share = 0.9},
    {.run = check_against_random, .doing = "the agent", .share = 0.91},
    {.run = check_learning, .doing = "the agent", .share = 0.91},
    {.run = check_training, .doing = "the agent", .share = 0.91},
    {.run = check_movement, .doing = "the agent", .share = 0.93},
    {.run = check_forgetting, .doing = "the agent", .share = 1},
    {.run = check_noise, .doing = "the agent", .share = 1},
};

/* A diagnosis of the reward alone ends after this many of the checks. */
enum { REWARD_CHECKS = 3 };

typedef enum {
    WATCHING_RUN,     /* the recipe under its own seed, a cycle at a time */
    WATCHING_SORTING, /* Sorting, whose losses are shown beside the run's */
    CHECKING,
    COMPUTING_SCORES, /* for a check that has answered CHECK_WAITING */
    FINISHED
} job_phase;

struct diagnosis_job {
    job_phase phase;
    diagnosis_options options;
    retecs_run *watched;
    movement_watch movement;
    experiment_set experiments;
    check_context context;

    size_t check; /* the one that is running, or is next */
    /* How much of all the work is done, and how much was when the present batch of runs began. */
    double share, share_before_batch;
    /* A check that has waited for scores starts again from these copies. */
    check_context context_before_check;
    diagnosis result_before_check;
};

/* A check may need several batches, so each covers only most of what is left of its share. */
static void note_progress(void *context, size_t done, size_t total) {
    const double most = 0.8;
    diagnosis_job *const job = context;
    if (done == 1)
        job->share_before_batch = job->share;
    const double share_of_batch = most * (checks[job->check].share - job->share_before_batch);
    job->share = job->share_before_batch + share_of_batch * (double)done / (double)total;
    if (job->options.progress)
        job->options.progress(job->options.context, checks[job->check].doing, job->share);
}

static experiment *add_baseline(diagnosis_job *job, const char *agent, retecs_error *error) {
    /* The run that was watched has settled `auto` knowledge. */
    const size_t knowledge = job->watched->stages->settings.knowledge;
    const run_recipe recipe = recipe_baseline(job->context.recipe, agent, knowledge);
    return experiment_set_add_baseline(&job->experiments, &recipe, error);
}

static bool start_watching_sorting(diagnosis_job *job, retecs_error *error) {
    check_context *const context = &job->context;
    job->phase = WATCHING_SORTING;
    context->random = add_baseline(job, "random", error);
    context->sorting = add_baseline(job, "sorting", error);
    context->result->sorting = loss_new(context->history, error);
    if (!context->random || !context->sorting || !context->result->sorting)
        return false;

    const run_input data_alone = {.data = job->experiments.input->data};
    retecs_run_free(job->watched);
    job->watched = recipe_start(&context->sorting->recipe, &data_alone, 0, QUICK_RUN, error);
    return job->watched != NULL;
}

static bool watch_run(diagnosis_job *job, retecs_error *error) {
    check_context *const context = &job->context;
    diagnosis *const result = context->result;
    retecs_run *const run = job->watched;
    if (!reward_watch_step(&context->rewards, run, error))
        return false;
    if (!policy_observe(&context->policy, run))
        return FAIL_MEMORY(error);
    loss_observe(result->loss, run);
    const size_t start_of_last_stage = context->recipe->from[context->recipe->stages - 1];
    if (run->done >= start_of_last_stage)
        terms_observe(result->terms, run);
    movement_observe(&job->movement, run);
    if (!retecs_run_done(run))
        return true;

    policy_describe(&context->policy, context->settings, &result->policy);
    context->same_order = movement_same_order(&job->movement);
    /* A pipeline's log has no verdicts for the tests that it left out, so no other run is made. */
    if (context->history->ran) {
        job->phase = FINISHED;
        return true;
    }
    return start_watching_sorting(job, error);
}

static void prepare_check(diagnosis_job *job) {
    job->phase = CHECKING;
    experiment_set_mark(&job->experiments);
    job->context_before_check = job->context;
    job->result_before_check = *job->context.result;
}

/* Takes the job back to where prepare_check left it. */
static void undo_check(diagnosis_job *job) {
    job->phase = CHECKING;
    experiment_set_rewind(&job->experiments);
    job->context = job->context_before_check;
    *job->context.result = job->result_before_check;
}

static bool watch_sorting(diagnosis_job *job, retecs_error *error) {
    const check_context *const context = &job->context;
    if (!retecs_run_step(job->watched, error))
        return false;
    loss_observe(context->result->sorting, job->watched);
    if (!retecs_run_done(job->watched))
        return true;

    if (!history_failures(context->history)) {
        job->phase = FINISHED;
        return true;
    }
    context->result->sought_remedies = !job->options.only_reward;
    experiment_set_share_states(&job->experiments, context->recipe);
    prepare_check(job);
    return true;
}

static void end_checks(diagnosis_job *job) {
    diagnosis *const result = job->context.result;
    job->phase = FINISHED;
    result->experimented = true;

    /* The base experiment's first run repeats the one that was watched, under the same seed. */
    const double rounding = 1e-9;
    const double watched_score = loss_account_of(result->loss).own.napfd;
    const double repeated_score = job->context.base->scores[SEARCH_SEEDS][0];
    if (fabs(repeated_score - watched_score) > rounding) {
        snprintf(result->warning, sizeof result->warning,
                 "The run is not deterministic: made again, it scored differently");
    }
}

static bool run_check(diagnosis_job *job, retecs_error *error) {
    const check_status status = checks[job->check].run(&job->context, error);
    if (status == CHECK_FAILED)
        return false;
    if (status == CHECK_WAITING) {
        job->phase = COMPUTING_SCORES;
        return true;
    }
    /* Other experiments may fail, but nothing can be compared with a base that has. */
    const experiment *const base = job->context.base;
    if (base->failed) {
        if (error)
            *error = base->error;
        return false;
    }

    job->share = checks[job->check].share;
    job->check++;
    const size_t check_count = job->options.only_reward ? REWARD_CHECKS : COUNT_OF(checks);
    if (job->check == check_count) {
        end_checks(job);
    } else {
        prepare_check(job);
    }
    return true;
}

/* Does one cycle towards the scores that a check waits for. Once they are all there, it runs the
 * check again. */
static bool compute_scores(diagnosis_job *job, retecs_error *error) {
    if (experiment_set_lacks_scores(&job->experiments)) {
        experiment_set_advance(&job->experiments);
        return true;
    }
    undo_check(job);
    return run_check(job, error);
}

/* Makes the result, and starts the run that is watched. */
static bool start_watching_run(diagnosis_job *job, const run_input *input, retecs_error *error) {
    check_context *const context = &job->context;
    diagnosis *const result = allocate(1, sizeof *result, error);
    if (!result)
        return false;
    context->result = result;
    result->culprit = NO_CULPRIT;
    describe_doubt(input->data, context->settings, result->warning, sizeof result->warning);

    result->loss = loss_new(context->history, error);
    if (!result->loss)
        return false;
    result->terms = terms_new(context->history, context->settings, error);
    if (!result->terms)
        return false;
    if (!reward_watch_init(&context->rewards, context->history, error))
        return false;
    job->watched = recipe_start(context->recipe, input, 0, FULL_RUN, error);
    if (!job->watched)
        return false;
    return movement_start(&job->movement, context->recipe, input, error);
}

diagnosis_job *diagnosis_start(const run_input *input, const run_recipe *recipe,
                               const diagnosis_options *options, retecs_error *error) {
    diagnosis_job *const job = allocate(1, sizeof *job, error);
    if (!job)
        return NULL;
    job->phase = WATCHING_RUN;
    job->options = *options;
    job->experiments = (experiment_set){
        .input = input,
        .threads = options->threads,
        .most_seeds = MOST_SEED_FACTOR * options->seeds,
        .cancelled = options->cancelled,
        .progress = note_progress,
        .context = job,
    };
    job->context = (check_context){
        .history = input->data->history,
        .recipe = recipe,
        .settings = recipe_last(recipe),
        .seeds = options->seeds,
        .experiments = &job->experiments,
    };

    if (!start_watching_run(job, input, error)) {
        diagnosis_finish(job);
        return NULL;
    }
    return job;
}

bool diagnosis_advance(diagnosis_job *job, retecs_error *error) {
    if (!experiment_set_may_go_on(&job->experiments, error))
        return false;
    switch (job->phase) {
    case WATCHING_RUN:
        return watch_run(job, error);
    case WATCHING_SORTING:
        return watch_sorting(job, error);
    case CHECKING:
        return run_check(job, error);
    case COMPUTING_SCORES:
        return compute_scores(job, error);
    case FINISHED:
        break;
    }
    return true;
}

bool diagnosis_is_done(const diagnosis_job *job) {
    return job->phase == FINISHED;
}

/* Adds what needs no experiment to a finished job's result. */
static void complete_result(const diagnosis_job *job) {
    const check_context *const context = &job->context;
    diagnosis *const result = context->result;
    result->runs = job->experiments.runs;
    if (!result->experimented)
        quick_findings(&context->rewards.quick, context->settings, &result->findings);
    const loss_account account = loss_account_of(result->loss);
    data_findings(context->history, context->settings, &account, &result->findings);
}

diagnosis *diagnosis_finish(diagnosis_job *job) {
    if (!job)
        return NULL;
    diagnosis *result = job->context.result;
    if (diagnosis_is_done(job)) {
        complete_result(job);
    } else {
        diagnosis_free(result);
        result = NULL;
    }

    retecs_run_free(job->watched);
    movement_free(&job->movement);
    experiment_set_free(&job->experiments);
    reward_watch_free(&job->context.rewards);
    free(job);
    return result;
}

diagnosis *diagnose(const run_input *input, const run_recipe *recipe,
                    const diagnosis_options *options, retecs_error *error) {
    diagnosis_job *const job = diagnosis_start(input, recipe, options, error);
    if (!job)
        return NULL;
    while (!diagnosis_is_done(job)) {
        if (!diagnosis_advance(job, error))
            break;
    }
    return diagnosis_finish(job);
}

void diagnosis_free(diagnosis *self) {
    if (!self)
        return;
    loss_free(self->loss);
    loss_free(self->sorting);
    terms_free(self->terms);
    free(self);
}
