/* Puts a cycle's rows in the order of their priorities, and breaks ties. */
#ifndef RETECS_ENGINE_ORDERING_H
#define RETECS_ENGINE_ORDERING_H

#include "engine/run.h"

/* Fills `order` and `position` of the run's record. */
void order_by_priority(retecs_run *run);

#endif
