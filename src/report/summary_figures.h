/* The figures of a comparison, for the cells of one history. */
#ifndef RETECS_REPORT_SUMMARY_FIGURES_H
#define RETECS_REPORT_SUMMARY_FIGURES_H

#include "report/names.h"

/* Draws the means, the differences paired by cycle, and the learning curves of the cells from
 * `first` to before `end`. */
void summary_figures(const study_summary *summary, size_t first, size_t end, report *to);

#endif
