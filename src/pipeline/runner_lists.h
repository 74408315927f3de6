/* The names in a list of one test a line, which may be a runner's own listing, with headings and a summary. */
#ifndef RETECS_PIPELINE_RUNNER_LISTS_H
#define RETECS_PIPELINE_RUNNER_LISTS_H

#include "io/csv/cells.h"

typedef enum { PLAIN_LIST, PYTEST_LIST, CTEST_LIST, GO_LIST, CARGO_LIST } list_form;

typedef struct {
    const char *rest;
    list_form form;
    bool ended;         /* pytest's names have been; warnings and errors follow */
    size_t passed_over; /* lines, other than blank ones */
    table_cell example; /* the first of them */
    table_cell problem; /* a line by which the runner says that it could not list everything */
} runner_list;

/* A listing is known by a line that only its runner writes. */
runner_list runner_list_start(const char *text);
bool runner_list_next(runner_list *list, table_cell *name);

#endif
