/* Formulas over what is known before a cycle: a policy, or the formula of a feature. */
#ifndef RETECS_ENGINE_FORMULA_POLICY_FORMULA_H
#define RETECS_ENGINE_FORMULA_POLICY_FORMULA_H

#include <retecs/agent.h>

#include "engine/settings/feature_list.h"

/* Compiles a formula that may name the list's first `visible` features. `text` must be spelled as
 * the list's own formulas are. */
formula *policy_formula_new(const char *text, const feature_list *list, size_t visible,
                            retecs_error *error);
/* Writes the formula's value, never -0, for each of the scene's rows. Aggregates range over the
 * real cycle, even in a what-if. `sources` holds `source_count` values for each row; a policy needs
 * none. */
void policy_formula_values(formula *compiled, const retecs_scene *scene, const double *sources,
                           size_t source_count, double *values);
/* Refuses a feature whose formula is malformed, or names what is not known before the cycle. */
bool policy_formula_check_features(const feature_list *list, retecs_error *error);
/* Refuses the list's policy for the same reasons. `typed` is the policy as the user wrote it. */
bool policy_formula_check_policy(const feature_list *list, const char *typed, retecs_error *error);

#endif
