/* Reading changed files: as git prints them, from a CSV of cycles and paths, or from a column of
 * lists. */
#ifndef RETECS_IO_CSV_CHANGES_H
#define RETECS_IO_CSV_CHANGES_H

#include "engine/changes.h"
#include "io/csv/dataset.h"
#include "io/store/json.h"

/* Reads those that the options name, if any. `history` is where the dataset came from. */
bool dataset_read_changes(dataset *data, const source_spec *history, retecs_error *error);
/* Adds what `git diff` printed with --name-only, --name-status, --numstat or -z, or a path a line.
 */
bool changes_add_lines(retecs_history *history, size_t index, const char *text, size_t size,
                       retecs_error *error);
/* An array of paths. Anything else leaves the cycle's changes unknown. */
bool changes_add_json(retecs_history *history, size_t index, const cJSON *list,
                      retecs_error *error);
/* Null if they are unknown; NULL if out of memory. */
cJSON *changes_to_json(const retecs_history *history, size_t index);
/* Says so if the changes are of no use to these tests. */
void note_useless_changes(const retecs_history *history, note_list *notes);

#endif
