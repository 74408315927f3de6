#include "explorer/sweep_table.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

void sweep_slice_settle(sweep_slice *slice, const sweep *grid) {
    if (grid->settings < 2)
        slice->as_list |= 1;

    const size_t count = MAX(grid->settings, 1);
    slice->down %= count;
    slice->across %= count;
    if (slice->across == slice->down)
        slice->across = (slice->down + 1) % count;
    for (size_t axis = 0; axis <= grid->settings; axis++)
        slice->pages[axis] %= grid->axes[axis].values.count + 1;
}

bool sweep_slice_pages(const sweep_slice *slice, const sweep *grid, size_t axis) {
    const size_t history_axis = grid->settings;
    if (axis == history_axis)
        return grid->work.paths.count > 1;
    if (axis > history_axis || slice->as_list)
        return false;
    return axis != slice->down && axis != slice->across;
}

static size_t cells_per_history(const study *work) {
    return work->cell_count / work->paths.count;
}

static size_t entry_count(const sweep_table *table) {
    return table->rows * table->columns;
}

/* Whether a cell is on the page that the slice shows of an axis. Page 0 has every cell. */
static bool is_on_page(const sweep *grid, const sweep_slice *slice, size_t cell, size_t axis) {
    if (!sweep_slice_pages(slice, grid, axis) || !slice->pages[axis])
        return true;
    return slice->pages[axis] == grid->places[cell][axis] + 1;
}

static size_t entry_of_cell(const sweep *grid, const sweep_slice *slice, size_t cell) {
    for (size_t axis = 0; axis <= grid->settings; axis++) {
        if (!is_on_page(grid, slice, cell, axis))
            return NO_ENTRY;
    }
    if (slice->as_list)
        return cell % cells_per_history(&grid->work);

    const size_t row = grid->places[cell][slice->down];
    const size_t column = grid->places[cell][slice->across];
    return row * grid->axes[slice->across].values.count + column;
}

static bool assign_cells(sweep_table *table, const sweep *grid, const sweep_slice *slice) {
    table->entries = allocate(entry_count(table), sizeof *table->entries, NULL);
    table->entry_of = allocate(grid->work.cell_count, sizeof *table->entry_of, NULL);
    if (!table->entries || !table->entry_of)
        return false;

    const estimate unknown = {.mean = NAN, .deviation = NAN, .ci95 = NAN};
    for (size_t i = 0; i < entry_count(table); i++)
        table->entries[i] = (sweep_entry){.cell = NO_ENTRY, .behind = unknown};
    for (size_t cell = 0; cell < grid->work.cell_count; cell++)
        table->entry_of[cell] = entry_of_cell(grid, slice, cell);
    return true;
}

/* Gives each entry its first cell and its mean. A cell that has run, but has no value because its
 * history has no failures, is left out. A cell that is yet to run makes the mean NaN. */
static bool find_means(sweep_table *table, const study *work) {
    double *const counts = allocate(entry_count(table), sizeof *counts, NULL);
    if (!counts)
        return false;

    for (size_t cell = work->cell_count; cell-- > 0;) {
        const size_t index = table->entry_of[cell];
        if (index == NO_ENTRY)
            continue;
        sweep_entry *const entry = &table->entries[index];
        entry->cell = cell;

        const double mean = study_mean(work, cell);
        const bool has_run = work->done[cell * work->runs];
        if (has_run && isnan(mean))
            continue;
        counts[index]++;
        entry->mean += (mean - entry->mean) / counts[index];
    }
    for (size_t i = 0; i < entry_count(table); i++) {
        if (counts[i] == 0)
            table->entries[i].mean = NAN;
    }
    free(counts);
    return true;
}

/* A list's entries from the best to the worst, and then those without a mean. The caller frees the
 * result, which is NULL if memory ran out. */
static uint32_t *rank_entries(const sweep_table *table, const study *work) {
    double *const keys = allocate(table->rows, sizeof *keys, NULL);
    if (!keys)
        return NULL;
    for (size_t i = 0; i < table->rows; i++) {
        const double mean = table->entries[i].mean;
        keys[i] = isnan(mean) ? -INFINITY : study_sign(work) * mean;
    }
    uint32_t *const order = sorted_indices(keys, table->rows, DESCENDING);
    free(keys);
    return order;
}

static bool reorder_entries(sweep_table *table, const uint32_t *order, size_t cell_count) {
    sweep_entry *const sorted = allocate(table->rows, sizeof *sorted, NULL);
    size_t *const new_place = allocate(table->rows, sizeof *new_place, NULL);
    if (!sorted || !new_place) {
        free(sorted);
        free(new_place);
        return false;
    }

    for (size_t place = 0; place < table->rows; place++) {
        sorted[place] = table->entries[order[place]];
        new_place[order[place]] = place;
    }
    for (size_t cell = 0; cell < cell_count; cell++) {
        if (table->entry_of[cell] != NO_ENTRY)
            table->entry_of[cell] = new_place[table->entry_of[cell]];
    }
    free(new_place);
    free(table->entries);
    table->entries = sorted;
    return true;
}

static bool sort_list(sweep_table *table, const study *work) {
    uint32_t *const order = rank_entries(table, work);
    if (!order)
        return false;
    const bool sorted = reorder_entries(table, order, work->cell_count);
    free(order);
    return sorted;
}

/* An agent that sees the verdicts is only a yardstick, so it is not in the running. */
static bool competes(const sweep_entry *entry, const study *work) {
    return !isnan(entry->mean) && !cell_sees_verdicts(&work->cells[entry->cell]);
}

static size_t best_entry(const sweep_table *table, const study *work) {
    size_t best = NO_ENTRY;
    for (size_t i = 0; i < entry_count(table); i++) {
        const sweep_entry *const entry = &table->entries[i];
        if (!competes(entry, work))
            continue;
        if (best == NO_ENTRY || study_sign(work) * (entry->mean - table->entries[best].mean) > 0)
            best = i;
    }
    return best;
}

/* Gathers an entry's runs on one history. Returns them as one series, and fills `by_seed` with the
 * mean of the entry's cells under each seed. */
static block_series gather_runs(const sweep_table *table, const study *work, size_t entry,
                                size_t history, double *by_seed) {
    for (size_t run = 0; run < work->runs; run++)
        by_seed[run] = NAN;

    block_series total = {0};
    size_t members = 0;
    const size_t first_cell = history * cells_per_history(work);
    for (size_t cell = first_cell; cell < first_cell + cells_per_history(work); cell++) {
        if (table->entry_of[cell] != entry)
            continue;
        members++;
        for (size_t run = 0; run < work->runs; run++) {
            const size_t job = cell * work->runs + run;
            const bool is_first = members == 1 && run == 0;
            series_add(&total, &work->curves[job], is_first);

            const double value = *study_value(work, job, work->tested);
            if (members == 1) {
                by_seed[run] = value;
            } else {
                by_seed[run] += (value - by_seed[run]) / (double)members;
            }
        }
    }

    for (size_t block = 0; block < series_blocks(&total); block++) {
        total.sums[block] /= (double)members;
        total.weights[block] /= (double)members;
    }
    return total;
}

/* Works out how far an entry is behind the best. The histories are independent, so their intervals
 * add up in squares. `scratch` has room for the runs of two cells. */
static void compare_with_best(sweep_table *table, const study *work, size_t index,
                              double *scratch) {
    sweep_entry *const entry = &table->entries[index];
    double *const entry_by_seed = scratch;
    double *const best_by_seed = scratch + work->runs;
    double squares = 0;
    double histories = 0;
    entry->over_cycles = true;
    for (size_t history = 0; history < work->paths.count; history++) {
        const block_series series = gather_runs(table, work, index, history, entry_by_seed);
        const block_series best = gather_runs(table, work, table->best, history, best_by_seed);
        estimate gap = paired_difference(&best, &series, 1);
        const bool paired = !isnan(gap.ci95);
        if (!paired)
            gap = estimate_difference(best_by_seed, entry_by_seed, work->runs);
        if (!gap.count)
            continue;

        if (!paired)
            entry->over_cycles = false;
        squares += gap.ci95 * gap.ci95;
        histories++;
    }
    entry->behind.mean = study_sign(work) * (table->entries[table->best].mean - entry->mean);
    entry->behind.ci95 = sqrt(squares) / histories;
}

static bool compare_all_with_best(sweep_table *table, const study *work) {
    double *const scratch = allocate(2 * work->runs, sizeof *scratch, NULL);
    if (!scratch)
        return false;
    for (size_t i = 0; i < entry_count(table); i++) {
        if (competes(&table->entries[i], work))
            compare_with_best(table, work, i, scratch);
    }
    free(scratch);
    return true;
}

/* The mean of the cells that have one value on an axis, whatever their other settings. Only the
 * history that is shown counts, unless the slice averages them all. */
static double mean_at_value(const sweep *grid, const sweep_slice *slice, size_t axis,
                            size_t value) {
    const size_t history_axis = grid->settings;
    const size_t history_page = grid->work.paths.count > 1 ? slice->pages[history_axis] : 0;
    double sum = 0;
    double count = 0;
    for (size_t cell = 0; cell < grid->work.cell_count; cell++) {
        if (grid->places[cell][axis] != value)
            continue;
        if (history_page && grid->work.cells[cell].data + 1 != history_page)
            continue;
        const double mean = study_mean(&grid->work, cell);
        if (isnan(mean))
            continue;
        sum += mean;
        count++;
    }
    return sum / count;
}

static double spread_of(const sweep *grid, const sweep_slice *slice, size_t axis) {
    const bool every_cell_has_run = grid->finished >= grid->work.cell_count;
    if (!every_cell_has_run)
        return NAN;

    double low = NAN;
    double high = NAN;
    for (size_t value = 0; value < grid->axes[axis].values.count; value++) {
        const double mean = mean_at_value(grid, slice, axis, value);
        low = fmin(low, mean);
        high = fmax(high, mean);
    }
    return high - low;
}

bool sweep_table_make(sweep_table *table, const sweep *grid, const sweep_slice *slice) {
    const study *const work = &grid->work;
    *table = (sweep_table){.best = NO_ENTRY};
    if (slice->as_list) {
        table->rows = study_combinations(work);
        table->columns = 1;
    } else {
        table->rows = grid->axes[slice->down].values.count;
        table->columns = grid->axes[slice->across].values.count;
    }
    for (size_t axis = 0; axis < grid->settings; axis++)
        table->spread[axis] = spread_of(grid, slice, axis);

    if (!assign_cells(table, grid, slice))
        return false;
    if (!find_means(table, work))
        return false;
    if (slice->as_list && !sort_list(table, work))
        return false;

    table->best = best_entry(table, work);
    if (table->best == NO_ENTRY || !sweep_is_complete(grid))
        return true;
    return compare_all_with_best(table, work);
}

void sweep_table_free(sweep_table *table) {
    free(table->entries);
    free(table->entry_of);
    *table = (sweep_table){0};
}

/* The entry's first cell, from cell `from` on, whose history is `history` or a later one. If there
 * is none, it is the number of cells. */
static size_t next_cell_of(const sweep_table *table, const study *work, size_t entry,
                           size_t history, size_t from) {
    for (size_t cell = from; cell < work->cell_count; cell++) {
        if (table->entry_of[cell] == entry && work->cells[cell].data >= history)
            return cell;
    }
    return work->cell_count;
}

void sweep_cells_to_open(const sweep *grid, const sweep_table *table, size_t entry, size_t *cell,
                         size_t *best) {
    const study *const work = &grid->work;
    const size_t other_entry = table->best == NO_ENTRY ? entry : table->best;
    *cell = table->entries[entry].cell;
    *best = *cell;

    /* Both entries' cells come in the same order of histories and other settings, so one pass pairs
     * them up. */
    double widest_gap = -INFINITY;
    size_t counterpart = 0;
    for (size_t member = 0; member < work->cell_count; member++) {
        if (table->entry_of[member] != entry)
            continue;
        const size_t history = work->cells[member].data;
        counterpart = next_cell_of(table, work, other_entry, history, counterpart);
        if (counterpart == work->cell_count || work->cells[counterpart].data != history)
            continue;

        const double gap =
            study_sign(work) * (study_mean(work, counterpart) - study_mean(work, member));
        if (gap > widest_gap) {
            widest_gap = gap;
            *cell = member;
            *best = counterpart;
        }
        counterpart++;
    }
}

/* Turns a cell's values into keys that sort the worst first, and the runs without a value last.
 * Returns how many have a value. */
static size_t make_sort_keys(const study *work, double *values) {
    size_t known = 0;
    for (size_t run = 0; run < work->runs; run++) {
        if (isnan(values[run])) {
            values[run] = INFINITY;
        } else {
            values[run] = study_sign(work) * values[run];
            known++;
        }
    }
    return known;
}

size_t sweep_run_to_open(const sweep *grid, size_t cell, bool worst) {
    const study *const work = &grid->work;
    double *const values = allocate(work->runs, sizeof *values, NULL);
    if (!values)
        return SIZE_MAX;
    study_values(work, cell, work->tested, values);
    const size_t known = make_sort_keys(work, values);
    uint32_t *const order = sorted_indices(values, work->runs, ASCENDING);

    size_t run = SIZE_MAX;
    if (order && known) {
        const size_t place = worst ? 0 : (known - 1) / 2;
        run = order[place];
    }
    free(order);
    free(values);
    return run;
}

void sweep_describe(const sweep *grid, size_t cell, char *text, size_t size) {
    text[0] = '\0';
    for (size_t axis = 0; axis < grid->settings; axis++) {
        const char *const separator = axis ? ", " : "";
        const char *const value = names_get(&grid->axes[axis].values, grid->places[cell][axis]);
        text_append(text, size, "%s%s %s", separator, grid->axes[axis].name.text, value);
    }
    if (!grid->settings)
        text_append(text, size, "%s", grid->work.cells[cell].settings.agent->name);
}
