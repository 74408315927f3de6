/* What a diagnosis holds. */
#ifndef RETECS_STUDY_DIAGNOSIS_RESULT_H
#define RETECS_STUDY_DIAGNOSIS_RESULT_H

#include "study/diagnosis/loss.h"
#include "study/diagnosis/policy_watch.h"
#include "study/diagnosis/terms.h"
#include "study/statistics.h"

enum { MOST_REMEDIES = 8 };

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

static inline remedy_flag flag_of_remedy(const remedy *cure) {
    remedy_flag given = {cure->is_option ? short_format("option") : cure->setting, ""};
    if (cure->is_option)
        text_append(given.value, sizeof given.value, "%s=", cure->setting.text);
    text_append(given.value, sizeof given.value, "%s", cure->value);
    return given;
}

typedef struct {
    /* Under the run's own seed. A pipeline's log has no `sorting`, and no experiments. */
    loss_tally *loss, *sorting;
    policy_account policy;
    char warning[200];  /* what makes all its scores doubtful; may be empty */
    term_series *terms; /* of the last stage's reward */
    bool experimented, sought_remedies;
    bool judged_reward, probed_reward; /* the latter: it answered about imagined cycles */
    bool learns_little;   /* even from tcfail, so a comparison with that proves little */
    estimate reward_cost; /* against tcfail; its count is 0 if that was not measured */

    estimate score, random_score, sorting_score; /* over the seeds */
    estimate learning_gain; /* against the same agent frozen; its count is 0 if it learns nothing */
    estimate changes_gain;  /* against --without changes; its count is 0 without any */
    estimate gain_without[MOST_PARTS]; /* by part; a count of 0 where that was not tried */
    bool leaves_sound[MOST_PARTS]; /* where that was tried: the reward has no flaw without the part
                                    */
    size_t culprit;                /* the part at fault, or SIZE_MAX */
    finding_list findings;
    remedy remedies[MOST_REMEDIES]; /* the best first */
    size_t remedy_count;
    size_t changes_tried, runs;
} diagnosis;

#endif
