/* A figure as two files: NAME.svg, which stands alone, and NAME.csv with its numbers. */
#ifndef RETECS_REPORT_FIGURE_FILES_H
#define RETECS_REPORT_FIGURE_FILES_H

#include "report/figure.h"

/* `stem` is the path without its ending. */
bool figure_write_files(const char *stem, const figure *drawn, retecs_error *error);
bool intervals_write_files(const char *stem, const interval_figure *drawn, retecs_error *error);

#endif
