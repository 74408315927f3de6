/* JUnit XML reports and tables of results, gathered into cycles. */
#ifndef RETECS_IO_JUNIT_JUNIT_H
#define RETECS_IO_JUNIT_JUNIT_H

#include "io/junit/junit_batch.h"

/* Why a report could not be read. */
typedef struct {
    bool cut_off;
    char foreign_root[64]; /* empty unless the XML is something else */
} junit_problem;

/* Reads XML. On failure no case is added. */
bool junit_read(junit_batch *batch, const source_spec *spec, junit_problem *problem,
                retecs_error *error);
/* A report or a table of results; or every *.xml and *.xml.gz in and below a folder. */
bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error);
/* Takes each entry of a folder as a cycle, in natural order. */
bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error);

#endif
