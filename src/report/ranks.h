/* How the combinations of a comparison rank over several histories. */
#ifndef RETECS_REPORT_RANKS_H
#define RETECS_REPORT_RANKS_H

#include "report/names.h"

/* Reports each combination's wins and losses against its baseline, and its mean rank. */
void report_standings(const study_summary *summary, report *to);
/* Reports Friedman's test, the critical-difference diagram, and one figure of all histories. */
void report_ranks(const study_summary *summary, report *to);

#endif
