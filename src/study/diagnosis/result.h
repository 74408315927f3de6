/* What a diagnosis holds. */
#ifndef RETECS_STUDY_DIAGNOSIS_RESULT_H
#define RETECS_STUDY_DIAGNOSIS_RESULT_H

#include "study/diagnosis/loss.h"
#include "study/diagnosis/policy_account.h"
#include "study/diagnosis/terms.h"
#include "study/statistics.h"

enum { MOST_REMEDIES = 8 };

#define NO_CULPRIT SIZE_MAX

/* One change, confirmed on seeds that the search for it never used. */
typedef struct {
    short_text setting;
    char value[MAX_FORMULA]; /* as the flag takes it */
    bool is_option;          /* of an agent from outside, so that its flag is --option */
    estimate gain;           /* in napfd_failing */
} remedy;

typedef struct {
    short_text name;
    char value[sizeof(short_text) + MAX_FORMULA];
} remedy_flag;

/* The flag that applies a remedy on the command line. */
static inline remedy_flag flag_of_remedy(const remedy *change) {
    remedy_flag given = {.name = change->setting};
    if (change->is_option) {
        given.name = short_format("option");
        text_append(given.value, sizeof given.value, "%s=", change->setting.text);
    }
    text_append(given.value, sizeof given.value, "%s", change->value);
    return given;
}

typedef struct {
    /* These come from one run under the recipe's own seed, and from Sorting under that seed. A
     * pipeline's log has no `sorting`, and no experiments. */
    loss_tally *loss, *sorting;
    policy_account policy;
    term_series *terms; /* of the last stage's reward */
    char warning[200];  /* what makes all the scores doubtful; may be empty */

    bool experimented, sought_remedies, judged_reward;
    bool probed_reward; /* the reward answered questions about imagined cycles */
    /* The agent learns little even from tcfail, so a comparison with tcfail proves little. */
    bool learns_little;

    /* These are estimated over the seeds. One that was not measured has a count of 0. */
    estimate score, random_score, sorting_score;
    estimate reward_cost;   /* against tcfail */
    estimate learning_gain; /* against the same agent frozen, if it learns */
    estimate changes_gain;  /* against --without changes, if the data has any */

    /* For each part of the reward: what the run gains without it, and whether the reward is then
     * free of flaws. Where leaving it out was not tried, the gain has a count of 0. */
    estimate gain_without[MOST_PARTS];
    bool leaves_sound[MOST_PARTS];
    size_t culprit; /* the part at fault, or NO_CULPRIT */

    finding_list findings;
    remedy remedies[MOST_REMEDIES]; /* the best first */
    size_t remedy_count;
    size_t changes_tried, runs;
} diagnosis;

/* The part of the reward that is at fault, or NULL if no one part is. */
static inline const formula_part *diagnosis_culprit(const diagnosis *self) {
    if (self->culprit == NO_CULPRIT)
        return NULL;
    return &self->terms->split.parts[self->culprit];
}

#endif
