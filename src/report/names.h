/* What a comparison calls its lines, histories and metrics. A line is a cell, or a combination of
 * settings, as a table or a figure shows it. */
#ifndef RETECS_REPORT_NAMES_H
#define RETECS_REPORT_NAMES_H

#include "report/report.h"
#include "study/summary.h"

typedef struct {
    char text[2 * MAX_FORMULA];
} line_name;

/* Names a cell by the settings that set it apart from the others, or by its agent if none does. */
line_name name_of_cell(const study_summary *summary, size_t cell);
/* Names a combination of settings in the same way, for all histories at once. */
line_name name_of_combination(const study_summary *summary, size_t combination);
/* Names a history by its file without .csv.gz, or by its path if another has that name too. */
line_name name_of_history(const study_summary *summary, size_t history);
/* Names the history that a cell was run on. */
line_name name_of_cell_history(const study_summary *summary, size_t cell);
/* Adds a label of the form NAME=LABEL, which replaces one of the names above. It must outlive the
 * summary. */
bool summary_add_label(study_summary *summary, const char *label, retecs_error *error);
/* Says what all lines have in common: the number of runs, and the notable settings. */
line_name conditions_of(const study_summary *summary);

/* Returns the title of a row of metric_table, for a figure or a caption. */
const char *title_of_metric(size_t index);
/* Returns the heading of a metric's column. A paper gets a short title, and other reports get the
 * name that flags and CSV files use. */
const char *metric_heading(const report *to, size_t index);

#endif
