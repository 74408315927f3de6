/* A formula taken apart into terms and factors, each with the formula that is left without it. */
#ifndef RETECS_ENGINE_FORMULA_FORMULA_PARTS_H
#define RETECS_ENGINE_FORMULA_FORMULA_PARTS_H

#include "engine/settings/settings.h"

enum { MOST_PARTS = 16 };

typedef enum {
    PART_TERM,
    PART_FACTOR,
    PART_DIVISOR,
    PART_ARGUMENT,
    PART_CONDITION,
    PART_SIGN
} part_kind;

typedef struct {
    part_kind kind;
    size_t depth; /* 0 for a part of the whole formula, 1 for a part of such a part, and so on */
    size_t start; /* its place in the whole formula */
    char text[MAX_FORMULA];    /* a formula in its own right; a subtracted term has its sign */
    char without[MAX_FORMULA]; /* the whole formula, less this part */
    /* For the condition of a choice, this says which branch `without` keeps, as in ", taken as
     * true". It is empty for any other part. */
    const char *taken_as;
} formula_part;

typedef struct {
    formula_part parts[MOST_PARTS]; /* the outer ones first */
    size_t count;
} formula_parts;

/* Finds the parts of a valid formula. One that cannot be taken apart has none. The condition of a
 * choice comes twice, once for each branch that could be left. */
void formula_split(const char *text, formula_parts *found);
/* Sorts indices of parts by their places in the text. If they are given outer ones first, each part
 * then follows the one that holds it. */
void parts_sort_as_written(const formula_parts *split, size_t *indices, size_t count);
/* The name of a kind, such as "term". */
const char *part_kind_name(part_kind kind);

#endif
