/* Questions about how a cycle would have gone otherwise. This header gathers all four kinds. */
#ifndef RETECS_ENGINE_EXPLAIN_WHAT_IF_H
#define RETECS_ENGINE_EXPLAIN_WHAT_IF_H

#include "engine/explain/effects.h"
#include "engine/explain/greedy.h"
#include "engine/explain/imagined_rows.h"
#include "engine/explain/priority_needed.h"

#endif
