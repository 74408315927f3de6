/* Fitting a long list into a few lines: the rows that matter stay, and the stretches between them
 * are folded. */
#ifndef RETECS_EXPLORER_FOLDS_H
#define RETECS_EXPLORER_FOLDS_H

#include "explorer/model.h"
#include "explorer/position.h"

enum { LEAST_FOLDED_HEIGHT = 5 };

/* A list to be folded. Its rows are known by their places in it, from 0. */
typedef struct {
    size_t count;
    /* A number for each row. It is 0 for a dull one, and the highest are the last to be folded. */
    const double *interest;
    /* This many rows at the top are shown in preference to all but the two most interesting. */
    size_t head;
    size_t cutoff;         /* the cut-off line stands before this place; NO_ROW for none */
    size_t selected;       /* or NO_ROW */
    bool spares_last_fold; /* a last fold of dull rows gives its line to a row */
} listing;

typedef enum { LINE_ROW, LINE_FOLD, LINE_CUTOFF } line_kind;

typedef struct {
    line_kind kind;
    size_t first, count; /* the rows that it stands for */
} list_line;

typedef struct {
    list_line *lines; /* the caller frees it */
    size_t count;     /* 0 if memory ran out */
    size_t beyond;    /* the rows of a last fold that gave up its line */
} list_lines;

/* Folds the list to fill `height` lines, which must be at least LEAST_FOLDED_HEIGHT. A list that
 * fits is shown whole. The selected row and the cut-off always get a line.
 *
 * `*opened` is one more than the place around which a fold is open, or 0 if none is. It moves only
 * when the selection enters a fold, so that the lines stay put otherwise. */
list_lines fold_list(const listing *list, size_t height, size_t *opened);
/* Up to `height` lines of the unfolded list, from line `top`. */
list_lines flat_list(const listing *list, size_t height, size_t top);

/* These two, in interest.c, make a listing's `interest`. The caller frees the result, which is NULL
 * if memory ran out. */

/* Ranks the table's rows: found and missed failures by turns, each from the top. `new_rewards` may
 * be NULL, or have a reward for each of the record's rows; then the rows whose reward changes come
 * first. */
double *interest_in_failures(const explorer_model *model, const double *new_rewards);
/* Ranks `rows`: first the failures that only one of the two runs found, and then the other
 * failures. Within each group, those that moved furthest come first. */
double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count,
                          const explorer_run *run, const explorer_run *against);

#endif
