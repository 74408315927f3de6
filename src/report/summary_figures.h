/* The figures of a comparison, for one history's cells. */
#ifndef RETECS_REPORT_SUMMARY_FIGURES_H
#define RETECS_REPORT_SUMMARY_FIGURES_H

#include "report/report.h"
#include "study/summary.h"

/* The means, the differences paired by cycle, and the course over time. */
void summary_figures(const study_summary *summary, size_t first, size_t end, report *to);

#endif
