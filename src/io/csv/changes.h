/* A cycle's changed files as text: as git prints them, in JSON, or as a list in a cell. */
#ifndef RETECS_IO_CSV_CHANGES_H
#define RETECS_IO_CSV_CHANGES_H

#include "engine/changes.h"
#include "io/csv/dataset.h"
#include "io/csv/table.h"
#include "io/store/json.h"

/* In each of these, `index` is the cycle's. */

/* Adds the paths that `git diff` printed with --name-only, --name-status, --numstat or -z, or that
 * stand one to a line. */
bool changes_add_lines(retecs_history *history, size_t index, const char *text, size_t size,
                       retecs_error *error);
/* Adds an array of paths. Anything but an array leaves the cycle's changes unknown. */
bool changes_add_json(retecs_history *history, size_t index, const cJSON *list,
                      retecs_error *error);
/* Adds the paths in a trimmed cell: a list in JSON or as Python prints it, or paths separated by
 * line ends, semicolons, bars or commas. A missing value leaves the cycle's changes unknown. */
bool changes_add_cell(retecs_history *history, size_t index, table_cell cell, retecs_error *error);
/* Makes an array of the cycle's paths, or JSON's null if they are unknown. Returns NULL if out of
 * memory. */
cJSON *changes_to_json(const retecs_history *history, size_t index);

/* Adds a note if the history's changes are of no use to its tests. */
void note_useless_changes(const retecs_history *history, note_list *notes);

#endif
