/* Formulas over what is known before a cycle: policies, and features' own. */
#ifndef RETECS_ENGINE_FORMULA_POLICY_FORMULA_H
#define RETECS_ENGINE_FORMULA_POLICY_FORMULA_H

#include <retecs/agent.h>

#include "engine/settings/feature_list.h"

/* `text` is spelled as in the list. It sees the first `visible` features. */
formula *policy_formula_new(const char *text, const feature_list *list, size_t visible,
                            retecs_error *error);
/* A value for each of the scene's rows. Aggregates range over the real cycle, even in a what-if.
 * `sources` holds `source_count` values for each row; a policy needs none. */
void policy_formula_values(formula *compiled, const retecs_scene *scene, const double *sources,
                           size_t source_count, double *values);
/* Refuse formulas that are malformed, or name what is not known by then. `typed` is the policy as
 * the user wrote it. */
bool early_check_features(const feature_list *list, retecs_error *error);
bool early_check_policy(const feature_list *list, const char *typed, retecs_error *error);

#endif
