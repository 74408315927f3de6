/* A test that was known only from reports keeps its past when a list spells it otherwise. */
#ifndef RETECS_PIPELINE_RESPELLING_H
#define RETECS_PIPELINE_RESPELLING_H

#include "engine/history.h"
#include "io/store/json.h"

/* Renames such tests in the agent's document, which may be NULL. */
bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error);
/* The same for a pipeline's log, which keeps both names: a test's earlier rows get its later name. */
bool join_spellings(retecs_history *log, retecs_error *error);

#endif
