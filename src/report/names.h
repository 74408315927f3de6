/* What a comparison calls its lines, histories and measures. */
#ifndef RETECS_REPORT_NAMES_H
#define RETECS_REPORT_NAMES_H

#include "report/report.h"
#include "study/summary.h"

typedef struct {
    char text[2 * MAX_FORMULA];
} line_name;

/* What sets a cell apart from the others; the agent if nothing does. */
line_name name_of_cell(const study_summary *summary, size_t cell);
/* The same, for its combination of settings on all histories. */
line_name name_of_combination(const study_summary *summary, size_t combination);
/* The file's name without .csv.gz, or its path if another history has that name too. */
line_name name_of_history(const study_summary *summary, size_t history);
line_name name_of_data(const study_summary *summary, size_t cell);
/* NAME=LABEL, which must outlive the summary, replaces one of those names. */
bool summary_add_label(study_summary *summary, const char *label, retecs_error *error);
/* What all lines have in common. */
line_name conditions_of(const study_summary *summary);

/* For a figure or a caption. */
const char *title_of_metric(size_t measure);
/* A terminal gets the name that flags and CSV files use, and a paper gets a short title. */
const char *metric_heading(const report *to, size_t measure);

#endif
