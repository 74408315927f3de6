/* Explorer models over sketched histories. */
#ifndef RETECS_TESTS_UNIT_EXPLORER_SUPPORT_H
#define RETECS_TESTS_UNIT_EXPLORER_SUPPORT_H

#include "explorer/work.h"
#include "support.h"

/* At cycle 1, with the rest still to compute. The arguments are those of history_of and
 * settings_of. */
explorer_model *model_of(const char *sketch, const char *changes);
explorer_model *model_with(const char *sketch, const retecs_settings *settings);
explorer_model *computed_model_of(const char *sketch, const char *changes);
void finish_work(explorer_model *model);
/* Frees its history too. */
void finish_model(explorer_model *model);

#endif
