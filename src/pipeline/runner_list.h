/* The names in a list of one test a line. The list may be a runner's own listing, with headings and
 * a summary, which are passed over. */
#ifndef RETECS_PIPELINE_RUNNER_LIST_H
#define RETECS_PIPELINE_RUNNER_LIST_H

#include "io/csv/table.h"

typedef enum { PLAIN_LIST, PYTEST_LIST, CTEST_LIST, GO_LIST, CARGO_LIST } list_form;

/* Its cells point into the list's text, so they do not end in a NUL. */
typedef struct {
    const char *rest; /* the text that has not been read yet */
    list_form form;
    bool names_ended;   /* pytest's names are over, and its warnings and errors follow */
    size_t passed_over; /* how many lines held no name, not counting blank ones */
    table_cell example; /* the first line that was passed over */
    table_cell problem; /* a line by which the runner says that it could not list everything */
} runner_list;

/* Starts reading a list. The text must outlive the reading. */
runner_list runner_list_start(const char *text);
/* Gets the next name. It returns false after the last. */
bool runner_list_next(runner_list *list, table_cell *name);

#endif
