#include "engine/changes.h"

bool changes_begin(retecs_history *history, retecs_error *error) {
    change_set *const changes = allocate(1, sizeof *changes, error);
    history->changes = changes;
    if (!changes)
        return false;

    changes->cycles = allocate(history->cycles, sizeof *changes->cycles, error);
    changes->nearest = allocate(history->rows, sizeof *changes->nearest, error);
    if (!changes->cycles || !changes->nearest)
        return false;

    changes->cycle_count = history->cycles;
    for (size_t row = 0; row < history->rows; row++)
        changes->nearest[row] = NO_NAME;
    return true;
}

bool changes_add(retecs_history *history, size_t index, const char *path, size_t length,
                 retecs_error *error) {
    cycle_changes *const cycle = &history->changes->cycles[index];
    cycle->known = true;
    if (!length)
        return true;

    const uint32_t number = names_add(&history->changes->paths, path, length);
    if (number == NO_NAME || !RESERVE(cycle->paths, cycle->capacity, cycle->count + 1))
        return FAIL_MEMORY(error);
    cycle->paths[cycle->count++] = number;
    return true;
}

const cycle_changes *changes_at(const retecs_history *history, size_t index) {
    const change_set *const changes = history->changes;
    if (!changes || index >= changes->cycle_count)
        return NULL;
    const cycle_changes *const cycle = &changes->cycles[index];
    return cycle->known ? cycle : NULL;
}
