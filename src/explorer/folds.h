/* Fitting a long list into a few lines: the rows that matter stay, and the stretches between them
 * are folded. */
#ifndef RETECS_EXPLORER_FOLDS_H
#define RETECS_EXPLORER_FOLDS_H

#include "explorer/model.h"
#include "explorer/position.h"

enum { LEAST_FOLDED_HEIGHT = 5 };

/* Rows go by their places in the list. */
typedef struct {
    size_t count;
    const double *interest; /* for each row; 0 is dull, and the highest are the last to be folded */
    size_t head;     /* how many rows of the top come before all but the two most interesting */
    size_t cutoff;   /* the cut-off line stands before this place; NO_ROW for none */
    size_t selected; /* or NO_ROW */
    bool spares_last_fold; /* a last fold of dull rows gives its line to a row */
} listing;

typedef enum { LINE_ROW, LINE_FOLD, LINE_CUTOFF } line_kind;

typedef struct {
    line_kind kind;
    size_t first, count;
} list_line;

typedef struct {
    list_line *lines; /* the caller frees it */
    size_t count;     /* 0 if memory ran out */
    size_t beyond;    /* the rows of a last fold that gave up its line */
} list_lines;

/* Fills `height` lines, at least LEAST_FOLDED_HEIGHT, or shows all. The selected row and the
 * cut-off are always among them. `*opened` is the place, plus one, around which a fold is open, or
 * 0. It moves only when the selection enters a fold, so that the lines stay put otherwise. */
list_lines fold_list(const listing *list, size_t height, size_t *opened);
/* Up to `height` lines of the unfolded list, from line `top`. */
list_lines flat_list(const listing *list, size_t height, size_t top);

/* For the table's rows: found and missed failures by turns, each from the top. With `new_rewards`,
 * which has one for each of the record's rows, those that it changes come first. */
double *interest_in_failures(const explorer_model *model, const double *new_rewards);
/* Failures that only one of the two runs found, then the others; both by how far they moved. */
double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count,
                          const explorer_run *run, const explorer_run *against);

#endif
