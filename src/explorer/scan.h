/* Looks through a run's cycles for a row that meets a condition, a cycle at a time. */
#ifndef RETECS_EXPLORER_SCAN_H
#define RETECS_EXPLORER_SCAN_H

#include "engine/run.h"
#include "engine/timeline.h"
#include "explorer/condition.h"
#include "study/diagnosis/findings.h"

typedef struct {
    condition wanted;
    int direction;      /* positive for later cycles, and negative for earlier ones */
    size_t from;        /* the cycle at which the user stood */
    size_t end;         /* the last cycle that may be looked at */
    size_t first, last; /* the stretch of cycles that `run` is going through */
    retecs_run *run;    /* NULL while there is no scan */
    bool *holds;        /* whether each row of a cycle meets the condition */
    example found;
    bool ended;
} scan;

/* Starts a scan that goes forward from the cycle after `from` to `end`, or backward from the cycle
 * before `from`. Close it whether this succeeds or not. */
bool scan_open(scan *self, retecs_timeline *timeline, const char *text, size_t from, size_t end,
               int direction, retecs_error *error);
/* Looks at one more cycle. */
bool scan_step(scan *self, retecs_timeline *timeline, retecs_error *error);
/* How far the scan has come, from 0 to 1. */
double scan_share(const scan *self);
void scan_close(scan *self);

#endif
