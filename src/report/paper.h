/* The tables and figures of the paper's four experiments. */
#ifndef RETECS_REPORT_PAPER_H
#define RETECS_REPORT_PAPER_H

#include "report/report.h"
#include "study/paper.h"

/* Reports each experiment, on each of the `count` data sets. */
void paper_report(const study *finished, const paper_cells *sets, size_t count, report *to);

#endif
