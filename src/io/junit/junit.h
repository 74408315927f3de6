/* JUnit XML reports and tables of results, gathered into cycles. */
#ifndef RETECS_IO_JUNIT_JUNIT_H
#define RETECS_IO_JUNIT_JUNIT_H

#include "io/junit/junit_batch.h"

/* Why a report could not be read. */
typedef struct {
    bool cut_off;          /* it is empty, or it ends early */
    char foreign_root[64]; /* the root element of XML that is not JUnit; otherwise empty */
} junit_problem;

/* Reads one XML report into the batch. On failure no case is added. */
bool junit_read(junit_batch *batch, const source_spec *spec, junit_problem *problem,
                retecs_error *error);
/* Reads a report or a table of results. If the path is a folder, it reads every *.xml and *.xml.gz
 * in and below it. */
bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error);
/* Reads each entry of a folder as a cycle, in natural order. */
bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error);

#endif
