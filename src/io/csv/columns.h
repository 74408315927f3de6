/* Finding a history's columns by name. */
#ifndef RETECS_IO_CSV_COLUMNS_H
#define RETECS_IO_CSV_COLUMNS_H

#include "io/csv/dataset.h"
#include "io/csv/table.h"

#define NO_COLUMN SIZE_MAX

/* What 1 means as a verdict. It is only probably a failure when neither the user nor the header
 * says so. */
typedef enum { ONE_IS_FAILED, ONE_IS_PASSED, ONE_IS_PROBABLY_FAILED } verdict_sense;

typedef struct {
    size_t index[ROLE_COUNT]; /* each role's place in a row, or NO_COLUMN */
    size_t width;             /* how many cells the header has */
    verdict_sense sense;
} column_map;

/* Scores a row as a header, for table_reader. */
size_t columns_score(const read_options *options, const table_row *row);
/* The score of a header that has all the required columns. */
size_t columns_good_score(const read_options *options);
/* Chooses a column for each role, and records the choice in the data set. */
bool columns_choose(dataset *data, const table_row *header, column_map *map, retecs_error *error);
/* Finds the first column that has no role and one of these names, or returns NO_COLUMN. The names
 * are separated by spaces, in lower case and without punctuation. */
size_t columns_find_spare(const table_row *header, const column_map *map, const char *names);

#endif
