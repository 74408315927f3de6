#include "study/diagnosis.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/csv/feature_columns.h"
#include "study/agent_findings.h"
#include "study/data_findings.h"
#include "study/remedies.h"
#include "study/reward_findings.h"

/* docs/diagnosis.md states it. */
static const double SIZEABLE_GAIN = 0.03;

static bool score_baselines(inquiry *self, retecs_error *error) {
    diagnosis *const result = self->result;
    self->base = trials_variant(&self->lab, self->plan, false, SIZE_MAX, error);
    if (!self->base) return false;
    trials_want(&self->lab, self->base, SEARCH_SEEDS, self->seeds);
    trials_want(&self->lab, self->random, SEARCH_SEEDS, self->seeds);
    trials_want(&self->lab, self->sorting, SEARCH_SEEDS, self->seeds);
    if (!trials_run(&self->lab, error)) return false;
    result->score = variant_score(self->base, SEARCH_SEEDS, self->seeds);
    result->random_score = variant_score(self->random, SEARCH_SEEDS, self->seeds);
    result->sorting_score = variant_score(self->sorting, SEARCH_SEEDS, self->seeds);
    return true;
}

static bool measure_learning(inquiry *self, retecs_error *error) {
    if (!settings_learn(self->settings)) return true;
    variant *const frozen = trials_variant(&self->lab, self->plan, false, 0, error);
    if (!frozen) return false;
    trials_want(&self->lab, frozen, SEARCH_SEEDS, self->seeds);
    if (!trials_run(&self->lab, error)) return false;
    if (!frozen->failed) self->result->learning_gain = variant_gain(self->base, frozen, SEARCH_SEEDS, self->seeds);
    return true;
}

enum { REWARD_CHECKS = 3 }; /* those that come first */

/* In order, each with the share of the work that is done when it ends. */
static const struct {
    inquiry_check *run;
    const char *stage;
    double share;
} checks[] = {{score_baselines, "baselines", 0.06}, {measure_learning, "learning", 0.08},
              {check_reward, "the reward", 0.16},   {screen_changes, "screening", 0.6},
              {confirm_changes, "confirming", 0.9}, {reconcile_culprit, "confirming", 0.9},
              {check_policy, "the agent", 0.9},     {check_against_random, "the agent", 0.91},
              {check_learning, "the agent", 0.91},  {check_training, "the agent", 0.91},
              {check_movement, "the agent", 0.93},  {check_forgetting, "the agent", 1},
              {check_noise, "the agent", 1}};

typedef struct {
    const diagnosis_options *options;
    size_t check;
    double from, share; /* when the batch of runs began, and now */
} progress;

/* A check may need several batches, so each covers most of what is left of its share. */
static void note_progress(void *context, size_t done, size_t total) {
    progress *const self = context;
    if (done == 1) self->from = self->share;
    self->share = self->from + 0.8 * (checks[self->check].share - self->from) * (double)done / (double)total;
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
    for (size_t row = 0; row < count / 2; row++, self->pairs++)
        self->alike +=
            order_of(self->policy, row, row + count / 2) == order_of(run->record.policy, row, row + count / 2);
}

/* Returns the knowledge that the run settled on through `knowledge`. */
static bool watch_run(inquiry *self, size_t *knowledge, retecs_error *error) {
    const size_t cycles = self->history->cycles, last_stage = self->plan->from[self->plan->stages - 1];
    retecs_run *run = recipe_start(self->plan, self->lab.origin, 0, error);
    movement moved = {run ? recipe_start(self->plan, self->lab.origin, 0, error) : NULL,
                      allocate(self->history->widest, sizeof *moved.policy, error), 0, 0};
    bool ok = moved.early && moved.policy && retecs_run_step(moved.early, error);
    while (ok && !retecs_run_done(run)) {
        ok = trials_go_on(&self->lab, error) && reward_watch_step(&self->rewards, run, error) &&
             (policy_observe(&self->policy, run) || FAIL_MEMORY(error));
        if (!ok) break;
        loss_observe(self->result->loss, run);
        if (run->done >= last_stage) terms_observe(self->result->terms, run);
        if (4 * run->done > 3 * cycles) compare_orders(&moved, run);
    }
    if (ok) *knowledge = run->stages->settings.knowledge;
    policy_describe(&self->policy, self->settings, &self->result->policy);
    self->same_order = moved.pairs ? (double)moved.alike / (double)moved.pairs : NAN;
    retecs_run_free(run);
    retecs_run_free(moved.early);
    free(moved.policy);
    return ok;
}

static variant *add_baseline(inquiry *self, const char *agent, size_t knowledge, retecs_error *error) {
    const recipe plan = recipe_baseline(self->plan, agent, knowledge);
    return trials_variant(&self->lab, &plan, true, SIZE_MAX, error);
}

static bool watch_sorting(inquiry *self, retecs_error *error) {
    self->result->sorting = loss_new(self->history, error);
    const subject fresh = {.data = self->lab.origin->data};
    retecs_run *run = self->result->sorting ? recipe_start(&self->sorting->plan, &fresh, 0, error) : NULL;
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run)) {
        run->skip_oracle = true;
        ok = trials_go_on(&self->lab, error) && retecs_run_step(run, error);
        if (ok) loss_observe(self->result->sorting, run);
    }
    retecs_run_free(run);
    return ok;
}

static bool experiment(inquiry *self, size_t knowledge, progress *so_far, retecs_error *error) {
    self->random = add_baseline(self, "random", knowledge, error);
    self->sorting = add_baseline(self, "sorting", knowledge, error);
    if (!self->random || !self->sorting || !watch_sorting(self, error)) return false;
    if (!history_failures(self->history)) return true;
    self->result->sought_remedies = !so_far->options->only_reward;
    for (; so_far->check < (so_far->options->only_reward ? REWARD_CHECKS : COUNT_OF(checks)); so_far->check++) {
        if (!checks[so_far->check].run(self, error)) return false;
        so_far->share = checks[so_far->check].share;
        if (!self->base->failed) continue;
        if (error) *error = self->base->error;
        return false;
    }
    self->result->experimented = true;
    /* The run that was watched has been made again, under the same seed. */
    if (fabs(self->base->scores[SEARCH_SEEDS][0] - loss_account_of(self->result->loss).own.napfd) > 1e-9)
        snprintf(self->result->warning, sizeof self->result->warning,
                 "The run is not deterministic: made again, it scored differently");
    return true;
}

diagnosis *diagnose(const subject *origin, const recipe *plan, const diagnosis_options *options, retecs_error *error) {
    const retecs_history *const history = origin->data->history;
    diagnosis *result = allocate(1, sizeof *result, error);
    if (!result) return NULL;
    result->culprit = SIZE_MAX;
    describe_doubt(origin->data, recipe_last(plan), result->warning, sizeof result->warning);
    progress so_far = {.options = options};
    inquiry self = {.history = history,
                    .plan = plan,
                    .settings = recipe_last(plan),
                    .seeds = options->seeds,
                    .result = result,
                    .lab = {origin, options->threads, MOST_SEED_FACTOR * options->seeds, options->cancelled,
                            note_progress, &so_far, NULL, 0}};
    result->loss = loss_new(history, error);
    result->terms = result->loss ? terms_new(history, self.settings, error) : NULL;
    size_t knowledge = 0;
    const bool ok = result->terms && reward_watch_init(&self.rewards, history, error) &&
                    watch_run(&self, &knowledge, error) &&
                    (history->ran || experiment(&self, knowledge, &so_far, error));
    result->runs = self.lab.runs;
    trials_free(&self.lab);
    reward_watch_free(&self.rewards);
    if (!ok) {
        diagnosis_free(result);
        return NULL;
    }
    const loss_account account = loss_account_of(result->loss);
    if (!result->experimented) quick_findings(&self.rewards.quick, self.settings, &result->findings);
    data_findings(history, self.settings, &account, &result->findings);
    return result;
}

static bool has_finding_about(const diagnosis *self, finding_topic topic) {
    for (size_t i = 0; i < self->findings.count; i++)
        if (self->findings.items[i].about == topic) return true;
    return false;
}

conclusion diagnosis_conclusion(const diagnosis *self) {
    conclusion words = {""};
    const remedy *const best = self->remedy_count ? self->remedies : NULL;
    if (has_finding_about(self, ABOUT_REWARD))
        text_append(words.text, sizeof words.text, "The reward is at fault.");
    else if (has_finding_about(self, ABOUT_AGENT))
        text_append(words.text, sizeof words.text, "The agent is at fault.");
    else if (!self->experimented)
        text_append(words.text, sizeof words.text, "No experiment was run, so nothing is cleared.");
    else if (best && best->gain.mean >= SIZEABLE_GAIN)
        text_append(words.text, sizeof words.text, "No check names a cause, but this run can do clearly better.");
    else if (!self->warning[0] && (self->judged_reward || self->sought_remedies))
        text_append(words.text, sizeof words.text, "The experiments found no fault in %s.",
                    !self->sought_remedies ? "the reward"
                    : self->judged_reward  ? "the reward or the agent"
                                           : "the agent");
    else if (!self->warning[0])
        text_append(words.text, sizeof words.text, "This agent learns nothing, so its reward was not judged.");
    if (self->warning[0]) text_append(words.text, sizeof words.text, "%s%s.", words.text[0] ? " " : "", self->warning);
    return words;
}

conclusion diagnosis_checks(const diagnosis *self, bool of_the_agent_too) {
    conclusion words = {""};
    char *const text = words.text;
    const size_t size = sizeof words.text;
    if (self->probed_reward)
        text_append(text, size,
                    "Checked: the reward's sign, and that it follows the verdict more than the agent's own priority. ");
    else if (self->judged_reward)
        text_append(text, size, "The reward could not be asked about other verdicts, so its sign is unchecked. ");
    if (self->reward_cost.count && !has_finding_about(self, ABOUT_REWARD))
        text_append(text, size,
                    self->learns_little ? "Its cost cannot be measured: this agent does no better under tcfail (%s), "
                                          "and learns little from that either. "
                                        : "It costs %s against tcfail. ",
                    estimate_text(self->reward_cost).text);
    if (of_the_agent_too && self->sought_remedies)
        text_append(text, size,
                    has_finding_about(self, ABOUT_REWARD)
                        ? "The agent is not judged until the reward is mended; %s were tried. "
                        : "The agent was set against Random and against itself frozen, its priorities were looked at, "
                          "and %s were tried. ",
                    counted(self->changes_tried, "change").text);
    else if (of_the_agent_too && self->experimented)
        text_append(text, size, "The agent was not checked, and no remedy was sought. ");
    if (text[0]) text[strlen(text) - 1] = '\0';
    return words;
}

void diagnosis_free(diagnosis *self) {
    if (!self) return;
    loss_free(self->loss);
    loss_free(self->sorting);
    terms_free(self->terms);
    free(self);
}
