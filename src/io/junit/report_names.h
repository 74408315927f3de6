/* Turning the names in an XML report into the names and places of its cases. */
#ifndef RETECS_IO_JUNIT_REPORT_NAMES_H
#define RETECS_IO_JUNIT_REPORT_NAMES_H

#include "io/junit/junit_batch.h"

/* The attributes of a <testcase> that say which test it is. A missing one is empty. */
typedef struct {
    const char *name, *class_name, *file;
} case_attributes;

/* Adds a text to the batch's places, and sets `*place` to its number. An empty text leaves `*place`
 * as it is. */
bool junit_set_place(junit_batch *batch, const char *text, uint32_t *place, retecs_error *error);
/* Names a case and sets its places. It must already have the suite and the file of the suite that
 * it is in. */
bool junit_name_case(junit_batch *batch, const case_attributes *given, junit_case *test_case,
                     retecs_error *error);
/* Returns the name of a case's suite, or "(unnamed)" if that is blank. */
const char *junit_suite_name(const junit_batch *batch, const junit_case *test_case);
/* Names a case that stands for its whole suite. */
bool junit_name_after_suite(junit_batch *batch, junit_case *test_case, retecs_error *error);

#endif
