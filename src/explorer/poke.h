/* Poking the world: forking a run with a test that fails, or passes, for some cycles. */
#ifndef RETECS_EXPLORER_POKE_H
#define RETECS_EXPLORER_POKE_H

#include "explorer/model.h"

/* `text` is "TEST N", where TEST is a name or a part of only one; or "N" for the selected test. */
bool poke_start(explorer_model *model, const char *text, bool fails, retecs_error *error);

#endif
