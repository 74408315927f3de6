/* Explorer models over sketched histories. */
#ifndef RETECS_TESTS_UNIT_EXPLORER_SUPPORT_H
#define RETECS_TESTS_UNIT_EXPLORER_SUPPORT_H

#include "explorer/work.h"
#include "support.h"

/* Makes a model that is at cycle 1, with the later cycles still to compute. The arguments are those
 * of history_of and settings_of. Only one model may exist at a time. */
explorer_model *model_of(const char *sketch, const char *changes);
/* Does as model_of does, with settings that the caller has made. */
explorer_model *model_with(const char *sketch, const retecs_settings *settings);
/* Does as model_of does, and then computes every cycle. */
explorer_model *computed_model_of(const char *sketch, const char *changes);
/* Does the model's background work until none is left. */
void finish_work(explorer_model *model);
/* Frees the model and its data set. */
void free_model_and_data(explorer_model *model);

#endif
