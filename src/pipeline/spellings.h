/* Keeping the past of a test that was known only from reports, once a list spells its name in
 * another way. */
#ifndef RETECS_PIPELINE_SPELLINGS_H
#define RETECS_PIPELINE_SPELLINGS_H

#include "engine/history.h"
#include "io/store/json.h"

/* Renames the tests in an agent's document to the spellings in `listed`. `agent` may be NULL. */
bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error);
/* Gives a test's earlier rows its later name, in a pipeline's log, whose file keeps both names. */
bool join_spellings(retecs_history *log, retecs_error *error);

#endif
