/* Finding a history's columns by name. */
#ifndef RETECS_IO_CSV_COLUMNS_H
#define RETECS_IO_CSV_COLUMNS_H

#include "io/csv/dataset.h"
#include "io/csv/table.h"

#define NO_COLUMN SIZE_MAX

typedef enum { ONE_IS_FAILED, ONE_IS_PASSED, ONE_IS_PROBABLY_FAILED } verdict_sense;

typedef struct {
    size_t index[ROLE_COUNT];
    size_t width; /* the header's cells */
    verdict_sense sense;
} column_map;

/* A score for table_reader, and the one that a usable header reaches. */
size_t columns_score(const read_options *options, const table_row *row);
size_t columns_good_score(const read_options *options);
/* The first column without a role that has one of these names, which are as in `aliases`; or
 * NO_COLUMN. */
size_t columns_find_spare(const table_row *header, const column_map *map, const char *names);
/* Chooses the columns, and records the choice in the dataset. */
bool columns_choose(dataset *data, const table_row *header, column_map *map, retecs_error *error);
#define CLASS_NAMES "classname testclass testclassname class"

#endif
