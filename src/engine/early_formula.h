/* Formulas over what is known before a cycle: policies, and features' own. */
#ifndef RETECS_ENGINE_EARLY_FORMULA_H
#define RETECS_ENGINE_EARLY_FORMULA_H

#include "engine/feature_list.h"

/* `text` is spelled as in the list. It sees the first `visible` features. */
formula *early_formula_new(const char *text, const feature_list *list, size_t visible, retecs_error *error);
/* `sources` holds the row's value of each of the list's sources; a policy needs none. */
double early_formula_value(formula *compiled, const retecs_scene *scene, size_t row, const double *sources,
                           size_t source_count);
/* Refuses features or a policy that are malformed, or name what is not known by then. */
bool early_formulas_check(const retecs_settings *settings, retecs_error *error);

#endif
