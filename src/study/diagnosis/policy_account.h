/* A watched policy in words: which tests it puts first, and whether those are the ones that fail.
 */
#ifndef RETECS_STUDY_DIAGNOSIS_POLICY_ACCOUNT_H
#define RETECS_STUDY_DIAGNOSIS_POLICY_ACCOUNT_H

#include "study/diagnosis/policy_watch.h"

typedef struct {
    const char *input; /* its name */
    size_t index;      /* such as INPUT_DURATION */
    /* Its rank correlations with the policy and with failing. The second is NaN if unknown. */
    double policy, failing;
} followed_input;

typedef struct {
    char text[600];                     /* empty if no input ever differed between tests */
    followed_input inputs[MOST_INPUTS]; /* the strongest first */
    size_t count;
} policy_account;

/* Fills in the account from a watch that has seen a whole run. */
void policy_describe(const policy_watch *watch, const retecs_settings *settings,
                     policy_account *account);

#endif
