#include "study/diagnosis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/agent_findings.h"
#include "study/data_findings.h"
#include "study/remedies.h"
#include "study/reward_findings.h"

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

enum { REWARD_CHECKS = 2 }; /* those that come first */

/* In order, each with the share of the work that is done when it ends. */
static const struct {
    inquiry_check *run;
    const char *stage;
    double share;
} checks[] = {{score_baselines, "baselines", 0.06}, {check_reward, "the reward", 0.15},
              {measure_learning, "learning", 0.16}, {screen_changes, "screening", 0.6},
              {confirm_changes, "confirming", 0.9}, {check_against_random, "the agent", 0.91},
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
        ok = trials_go_on(&self->lab, error) && retecs_run_step(run, error);
        if (!ok) break;
        loss_observe(self->result->loss, run);
        if (run->done >= last_stage) terms_observe(self->result->terms, run);
        if (run->done >= last_stage) reward_watch_observe(&self->rewards, run);
        if (4 * run->done > 3 * cycles) compare_orders(&moved, run);
    }
    if (ok) *knowledge = run->stages->settings.knowledge;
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
    return true;
}

diagnosis *diagnose(const subject *origin, const recipe *plan, const diagnosis_options *options, retecs_error *error) {
    const retecs_history *const history = origin->data->history;
    diagnosis *result = allocate(1, sizeof *result, error);
    if (!result) return NULL;
    result->culprit = SIZE_MAX;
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
    data_findings(history, self.settings, &account, &result->findings);
    return result;
}

all_clear diagnosis_all_clear(const diagnosis *self, bool of_the_agent_too) {
    all_clear words = {""};
    text_append(words.text, sizeof words.text, "The experiments found no fault in the reward%s",
                of_the_agent_too ? " or the agent" : "");
    const remedy *cure = self->remedies, *const end = cure + self->remedy_count;
    while (cure < end && strcmp(cure->setting.text, "reward") != 0) cure++;
    if (cure < end)
        text_append(words.text, sizeof words.text,
                    " that is large enough for a finding, but the reward %.60s does gain %s", cure->value,
                    estimate_text(cure->gain).text);
    text_append(words.text, sizeof words.text, ".");
    return words;
}

void diagnosis_free(diagnosis *self) {
    if (!self) return;
    loss_free(self->loss);
    loss_free(self->sorting);
    terms_free(self->terms);
    free(self);
}
