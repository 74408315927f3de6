#include "study/diagnosis/diagnosis.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "engine/edits.h"
#include "io/csv/feature_columns.h"
#include "study/diagnosis/agent_findings.h"
#include "study/diagnosis/remedies.h"
#include "study/diagnosis/reward_findings.h"

/* ---- Facts about a history that bound what any agent and any reward can do with it. */

/* docs/diagnosis.md states it. */
static const double RARE_SHARE = 0.02;

static example first_failure(const retecs_history *history, const edit_list *edits) {
    for (size_t index = 0; index < history->cycles; index++) {
        for (size_t row = history->start[index]; row < history->start[index + 1]; row++) {
            if (edited_verdict(edits, history, row))
                return (example){index + 1, (uint32_t)(row - history->start[index])};
        }
    }
    return (example){1, 0};
}

void data_findings(const retecs_history *history, const retecs_settings *settings,
                   const loss_account *account, finding_list *findings) {
    const size_t failures = history_failures(history);
    const size_t repeats = account->counts[FAILURE_REPEAT];
    const double share = (double)failures / (double)history->rows;
    finding *rare = NULL;
    if (!failures) {
        rare = finding_add(
            findings, ABOUT_DATA, "rare_failures", 0, first_failure(history, &settings->edits),
            "No test ever fails, so there is nothing to learn from, and nothing to lose.");
    } else if (share < RARE_SHARE) {
        rare = finding_add(findings, ABOUT_DATA, "rare_failures", share,
                           first_failure(history, &settings->edits),
                           "Failures are rare: %zu of %s (%.2g%%), in %s. Of those, %zu repeat the "
                           "test's last result. That is little to learn from under any reward.",
                           failures, counted(history->rows, "row").text, 100 * share,
                           counted(account->failing_cycles, "cycle").text, repeats);
    }
    if (rare)
        finding_blame(rare, "data");
    if (!account->unfit_failures)
        return;
    finding_blame(
        finding_add(
            findings, ABOUT_DATA, "never_fits", account->unfit_lost, account->first_unfit,
            "Some failing tests can never fit: %s of %s took longer than the cycle's whole budget, "
            "which costs any schedule %.3f. One is %s.",
            counted(account->unfit_failures, "failure").text,
            counted(account->unfit_tests, "test").text, account->unfit_lost,
            name_in_sentence(&history->names, example_test(history, account->first_unfit)).text),
        settings->time_limit > 0 ? "time-limit" : "budget");
}

/* ---- Why a run scores as it does, and what would help: found by running it again with one thing
 * changed. */

/* docs/diagnosis.md states it. */
static const double SIZEABLE_GAIN = 0.03;

static bool score_baselines(check_context *self, retecs_error *error) {
    diagnosis *const result = self->result;
    self->base = trials_experiment(&self->trials, self->recipe, false, SIZE_MAX, error);
    if (!self->base)
        return false;
    trials_want(&self->trials, self->base, SEARCH_SEEDS, self->seeds);
    trials_want(&self->trials, self->random, SEARCH_SEEDS, self->seeds);
    trials_want(&self->trials, self->sorting, SEARCH_SEEDS, self->seeds);
    if (!trials_run(&self->trials, error))
        return false;
    result->score = experiment_score(self->base, SEARCH_SEEDS, self->seeds);
    result->random_score = experiment_score(self->random, SEARCH_SEEDS, self->seeds);
    result->sorting_score = experiment_score(self->sorting, SEARCH_SEEDS, self->seeds);
    return true;
}

static bool measure_learning(check_context *self, retecs_error *error) {
    if (!settings_learn(self->settings))
        return true;
    experiment *const frozen = trials_experiment(&self->trials, self->recipe, false, 0, error);
    if (!frozen)
        return false;
    trials_want(&self->trials, frozen, SEARCH_SEEDS, self->seeds);
    if (!trials_run(&self->trials, error))
        return false;
    if (!frozen->failed) {
        self->result->learning_gain =
            experiment_gain(self->base, frozen, SEARCH_SEEDS, self->seeds);
    }
    return true;
}

static bool measure_changes(check_context *self, retecs_error *error) {
    const retecs_settings *const settings = self->settings;
    if (!self->history->changes || settings->without & WITHOUT_CHANGES)
        return true;
    run_recipe recipe = *self->recipe;
    for (size_t i = 0; i < recipe.stages; i++)
        recipe.settings[i].without |= WITHOUT_CHANGES;
    experiment *const blind = trials_experiment(&self->trials, &recipe, false, SIZE_MAX, error);
    if (!blind)
        return false;
    trials_want(&self->trials, blind, SEARCH_SEEDS, self->seeds);
    if (!trials_run(&self->trials, error))
        return false;
    if (!blind->failed)
        self->result->changes_gain = experiment_gain(self->base, blind, SEARCH_SEEDS, self->seeds);
    return true;
}

enum { REWARD_CHECKS = 3 }; /* those that come first */

/* In order, each with the share of the work that is done when it ends. */
static const struct {
    diagnosis_check *run;
    const char *stage;
    double share;
} checks[] = {{score_baselines, "baselines", 0.06},      {measure_learning, "learning", 0.08},
              {check_reward, "the reward", 0.16},        {measure_changes, "the changes", 0.17},
              {screen_changes, "screening", 0.6},        {confirm_changes, "confirming", 0.9},
              {reconcile_culprit, "confirming", 0.9},    {check_policy, "the agent", 0.9},
              {check_against_random, "the agent", 0.91}, {check_learning, "the agent", 0.91},
              {check_training, "the agent", 0.91},       {check_movement, "the agent", 0.93},
              {check_forgetting, "the agent", 1},        {check_noise, "the agent", 1}};

typedef struct {
    const diagnosis_options *options;
    size_t check;
    double from, share; /* when the batch of runs began, and now */
} progress;

/* A check may need several batches, so each covers most of what is left of its share. */
static void note_progress(void *context, size_t done, size_t total) {
    progress *const self = context;
    if (done == 1)
        self->from = self->share;
    self->share =
        self->from + 0.8 * (checks[self->check].share - self->from) * (double)done / (double)total;
    if (self->options->progress)
        self->options->progress(self->options->context, checks[self->check].stage, self->share);
}

typedef struct {
    retecs_run *early; /* stopped after its first cycle */
    double *policy;
    size_t pairs, alike;
} movement;

static int order_of(const double *values, size_t a, size_t b) {
    return (values[a] > values[b]) - (values[a] < values[b]);
}

static void compare_orders(movement *self, const retecs_run *run) {
    const size_t count = run->record.count;
    run->scene.settings->agent->policy(self->early->agent, &run->scene, self->policy);
    for (size_t row = 0; row < count / 2; row++, self->pairs++) {
        self->alike += order_of(self->policy, row, row + count / 2) ==
                       order_of(run->record.policy, row, row + count / 2);
    }
}

struct diagnosis_job {
    enum { WATCHING_RUN, WATCHING_SORTING, CHECKING, FINISHED } stage;
    diagnosis_options options;
    check_context check_context;
    progress so_far;
    retecs_run *watched;
    movement moved;
    /* As they were before the current check, which starts again when its scores have come. */
    check_context context_before;
    diagnosis result_before;
};

static experiment *add_baseline(check_context *self, const char *agent, size_t knowledge,
                                retecs_error *error) {
    const run_recipe recipe = recipe_baseline(self->recipe, agent, knowledge);
    return trials_experiment(&self->trials, &recipe, true, SIZE_MAX, error);
}

static bool start_sorting(diagnosis_job *job, retecs_error *error) {
    check_context *const self = &job->check_context;
    const size_t knowledge = job->watched->stages->settings.knowledge;
    const run_input fresh = {.data = self->trials.input->data};
    self->random = add_baseline(self, "random", knowledge, error);
    self->sorting = add_baseline(self, "sorting", knowledge, error);
    self->result->sorting = loss_new(self->history, error);
    if (!self->random || !self->sorting || !self->result->sorting)
        return false;
    retecs_run_free(job->watched);
    job->watched = recipe_start(&self->sorting->recipe, &fresh, 0, QUICK_RUN, error);
    return job->watched != NULL;
}

static bool watch_run(diagnosis_job *job, retecs_error *error) {
    check_context *const self = &job->check_context;
    retecs_run *const run = job->watched;
    if (!reward_watch_step(&self->rewards, run, error))
        return false;
    if (!policy_observe(&self->policy, run))
        return FAIL_MEMORY(error);
    loss_observe(self->result->loss, run);
    if (run->done >= self->recipe->from[self->recipe->stages - 1])
        terms_observe(self->result->terms, run);
    if (4 * run->done > 3 * self->history->cycles)
        compare_orders(&job->moved, run);
    if (!retecs_run_done(run))
        return true;
    policy_describe(&self->policy, self->settings, &self->result->policy);
    self->same_order = job->moved.pairs ? (double)job->moved.alike / (double)job->moved.pairs : NAN;
    job->stage = self->history->ran ? FINISHED : WATCHING_SORTING;
    return self->history->ran || start_sorting(job, error);
}

static void begin_check(diagnosis_job *job) {
    trials_mark(&job->check_context.trials);
    job->context_before = job->check_context;
    job->result_before = *job->check_context.result;
}

static bool watch_sorting(diagnosis_job *job, retecs_error *error) {
    check_context *const self = &job->check_context;
    if (!retecs_run_step(job->watched, error))
        return false;
    loss_observe(self->result->sorting, job->watched);
    if (!retecs_run_done(job->watched))
        return true;
    job->stage = history_failures(self->history) ? CHECKING : FINISHED;
    if (job->stage == FINISHED)
        return true;
    self->result->sought_remedies = !job->options.only_reward;
    trials_share_states(&self->trials, self->recipe);
    begin_check(job);
    return true;
}

static void end_checks(diagnosis_job *job) {
    const check_context *const self = &job->check_context;
    job->stage = FINISHED;
    self->result->experimented = true;
    /* The run that was watched has been made again, under the same seed. */
    if (fabs(self->base->scores[SEARCH_SEEDS][0] - loss_account_of(self->result->loss).own.napfd) >
        1e-9) {
        snprintf(self->result->warning, sizeof self->result->warning,
                 "The run is not deterministic: made again, it scored differently");
    }
}

static bool run_check(diagnosis_job *job, retecs_error *error) {
    check_context *const self = &job->check_context;
    if (self->trials.waiting) {
        trials_advance(&self->trials);
        if (self->trials.waiting)
            return true;
        trials_rewind(&self->trials);
        job->context_before.trials = self->trials;
        *self = job->context_before;
        *self->result = job->result_before;
    }
    if (!checks[job->so_far.check].run(self, error))
        return self->trials.waiting;
    if (self->base->failed) {
        if (error)
            *error = self->base->error;
        return false;
    }
    job->so_far.share = checks[job->so_far.check++].share;
    if (job->so_far.check == (job->options.only_reward ? REWARD_CHECKS : COUNT_OF(checks))) {
        end_checks(job);
    } else {
        begin_check(job);
    }
    return true;
}

diagnosis_job *diagnosis_start(const run_input *input, const run_recipe *recipe,
                               const diagnosis_options *options, retecs_error *error) {
    const retecs_history *const history = input->data->history;
    diagnosis_job *const job = allocate(1, sizeof *job, error);
    diagnosis *const result = job ? allocate(1, sizeof *result, error) : NULL;
    if (!result) {
        free(job);
        return NULL;
    }
    result->culprit = SIZE_MAX;
    describe_doubt(input->data, recipe_last(recipe), result->warning, sizeof result->warning);
    job->options = *options;
    job->so_far.options = &job->options;
    job->check_context =
        (check_context){.history = history,
                        .recipe = recipe,
                        .settings = recipe_last(recipe),
                        .seeds = options->seeds,
                        .result = result,
                        .trials = {input, options->threads, MOST_SEED_FACTOR * options->seeds,
                                   options->cancelled, note_progress, .context = &job->so_far}};
    result->loss = loss_new(history, error);
    result->terms = result->loss ? terms_new(history, recipe_last(recipe), error) : NULL;
    if (result->terms && reward_watch_init(&job->check_context.rewards, history, error))
        job->watched = recipe_start(recipe, input, 0, FULL_RUN, error);
    job->moved.early = job->watched ? recipe_start(recipe, input, 0, FULL_RUN, error) : NULL;
    job->moved.policy =
        job->moved.early ? allocate(history->widest, sizeof *job->moved.policy, error) : NULL;
    if (job->moved.policy && retecs_run_step(job->moved.early, error))
        return job;
    diagnosis_finish(job);
    return NULL;
}

bool diagnosis_advance(diagnosis_job *job, retecs_error *error) {
    if (!trials_go_on(&job->check_context.trials, error))
        return false;
    switch (job->stage) {
    case WATCHING_RUN:
        return watch_run(job, error);
    case WATCHING_SORTING:
        return watch_sorting(job, error);
    case CHECKING:
        return run_check(job, error);
    default:
        return true;
    }
}

bool diagnosis_is_done(const diagnosis_job *job) {
    return job->stage == FINISHED;
}

diagnosis *diagnosis_finish(diagnosis_job *job) {
    if (!job)
        return NULL;
    check_context *const self = &job->check_context;
    diagnosis *const result = job->stage == FINISHED ? self->result : NULL;
    if (result) {
        const loss_account account = loss_account_of(result->loss);
        result->runs = self->trials.runs;
        if (!result->experimented)
            quick_findings(&self->rewards.quick, self->settings, &result->findings);
        data_findings(self->history, self->settings, &account, &result->findings);
    } else {
        diagnosis_free(self->result);
    }
    retecs_run_free(job->watched);
    retecs_run_free(job->moved.early);
    free(job->moved.policy);
    trials_free(&self->trials);
    reward_watch_free(&self->rewards);
    free(job);
    return result;
}

diagnosis *diagnose(const run_input *input, const run_recipe *recipe,
                    const diagnosis_options *options, retecs_error *error) {
    diagnosis_job *const job = diagnosis_start(input, recipe, options, error);
    while (job && !diagnosis_is_done(job) && diagnosis_advance(job, error))
        continue;
    return diagnosis_finish(job);
}

static bool has_finding_about(const diagnosis *self, finding_topic topic) {
    for (size_t i = 0; i < self->findings.count; i++) {
        if (self->findings.items[i].about == topic)
            return true;
    }
    return false;
}

conclusion diagnosis_conclusion(const diagnosis *self) {
    conclusion words = {""};
    const remedy *const best = self->remedy_count ? self->remedies : NULL;
    if (has_finding_about(self, ABOUT_REWARD)) {
        text_append(words.text, sizeof words.text, "The reward is at fault.");
    } else if (has_finding_about(self, ABOUT_AGENT)) {
        text_append(words.text, sizeof words.text, "The agent is at fault.");
    } else if (!self->experimented) {
        text_append(words.text, sizeof words.text, "No experiment was run, so nothing is cleared.");
    } else if (best && best->gain.mean >= SIZEABLE_GAIN) {
        text_append(words.text, sizeof words.text,
                    "No check names a cause, but this run can do clearly better.");
    } else if (!self->warning[0] && (self->judged_reward || self->sought_remedies)) {
        text_append(words.text, sizeof words.text, "The experiments found no fault in %s.",
                    !self->sought_remedies ? "the reward"
                    : self->judged_reward  ? "the reward or the agent"
                                           : "the agent");
    } else if (!self->warning[0]) {
        text_append(words.text, sizeof words.text,
                    "This agent learns nothing, so its reward was not judged.");
    }
    if (self->warning[0]) {
        text_append(words.text, sizeof words.text, "%s%s.", words.text[0] ? " " : "",
                    self->warning);
    }
    return words;
}

conclusion diagnosis_checks(const diagnosis *self, bool of_the_agent_too) {
    conclusion words = {""};
    char *const text = words.text;
    const size_t size = sizeof words.text;
    if (self->probed_reward) {
        text_append(text, size,
                    "Checked: the reward's sign, and whether it follows the verdict more than the "
                    "agent's own priority. ");
    } else if (self->judged_reward) {
        text_append(
            text, size,
            "The reward could not be asked about other verdicts, so its sign is unchecked. ");
    }
    if (self->reward_cost.count && !has_finding_about(self, ABOUT_REWARD)) {
        text_append(text, size,
                    self->learns_little ? "Its cost cannot be measured: this agent does no better "
                                          "under tcfail (%s), and learns little from that either. "
                                        : "It costs %s against tcfail. ",
                    estimate_text(self->reward_cost).text);
    }
    if (of_the_agent_too && self->sought_remedies) {
        text_append(text, size,
                    has_finding_about(self, ABOUT_REWARD)
                        ? "The agent is not judged until the reward is mended; %s were tried. "
                        : "The agent was set against Random and against itself frozen, its "
                          "priorities were looked at, and %s were tried. ",
                    counted(self->changes_tried, "change").text);
    } else if (of_the_agent_too && self->experimented) {
        text_append(text, size, "The agent was not checked, and no remedy was sought. ");
    }
    if (text[0])
        text[strlen(text) - 1] = '\0';
    return words;
}

void diagnosis_free(diagnosis *self) {
    if (!self)
        return;
    loss_free(self->loss);
    loss_free(self->sorting);
    terms_free(self->terms);
    free(self);
}
