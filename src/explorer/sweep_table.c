#include "explorer/sweep_table.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

void sweep_slice_settle(sweep_slice *slice, const explorer_sweep *sweep) {
    if (sweep->setting_count < 2)
        slice->as_list |= 1;

    const size_t count = MAX(sweep->setting_count, 1);
    slice->down %= count;
    slice->across %= count;
    if (slice->across == slice->down)
        slice->across = (slice->down + 1) % count;
    for (size_t axis = 0; axis <= sweep->setting_count; axis++)
        slice->pages[axis] %= sweep->axes[axis].values.count + 1;
}

bool sweep_slice_has_pages(const sweep_slice *slice, const explorer_sweep *sweep, size_t axis) {
    const size_t history_axis = sweep->setting_count;
    if (axis == history_axis)
        return sweep->study.paths.count > 1;
    if (axis > history_axis || slice->as_list)
        return false;
    return axis != slice->down && axis != slice->across;
}

static size_t cells_per_history(const study *grid) {
    return grid->cell_count / grid->paths.count;
}

static size_t entry_count(const sweep_table *table) {
    return table->rows * table->columns;
}

/* Whether a cell is on the page that the slice shows of an axis. Page 0 has every cell. */
static bool is_on_page(const explorer_sweep *sweep, const sweep_slice *slice, size_t cell,
                       size_t axis) {
    if (!sweep_slice_has_pages(slice, sweep, axis) || !slice->pages[axis])
        return true;
    return slice->pages[axis] == sweep->places[cell][axis] + 1;
}

static size_t entry_of_cell(const explorer_sweep *sweep, const sweep_slice *slice, size_t cell) {
    for (size_t axis = 0; axis <= sweep->setting_count; axis++) {
        if (!is_on_page(sweep, slice, cell, axis))
            return NO_ENTRY;
    }
    if (slice->as_list)
        return cell % cells_per_history(&sweep->study);

    const size_t row = sweep->places[cell][slice->down];
    const size_t column = sweep->places[cell][slice->across];
    return row * sweep->axes[slice->across].values.count + column;
}

static bool assign_cells(sweep_table *table, const explorer_sweep *sweep,
                         const sweep_slice *slice) {
    table->entries = allocate(entry_count(table), sizeof *table->entries, NULL);
    table->entry_of = allocate(sweep->study.cell_count, sizeof *table->entry_of, NULL);
    if (!table->entries || !table->entry_of)
        return false;

    const estimate unknown = {.mean = NAN, .deviation = NAN, .ci95 = NAN};
    for (size_t i = 0; i < entry_count(table); i++)
        table->entries[i] = (sweep_entry){.cell = NO_ENTRY, .behind = unknown};
    for (size_t cell = 0; cell < sweep->study.cell_count; cell++)
        table->entry_of[cell] = entry_of_cell(sweep, slice, cell);
    return true;
}

/* Gives each entry its first cell and its mean. A cell that has run, but has no value because its
 * history has no failures, is left out. A cell that is yet to run makes the mean NaN. */
static bool find_means(sweep_table *table, const study *grid) {
    double *const counts = allocate(entry_count(table), sizeof *counts, NULL);
    if (!counts)
        return false;

    for (size_t cell = grid->cell_count; cell-- > 0;) {
        const size_t index = table->entry_of[cell];
        if (index == NO_ENTRY)
            continue;
        sweep_entry *const entry = &table->entries[index];
        entry->cell = cell;

        const double mean = study_mean(grid, cell);
        const bool has_run = grid->done[cell * grid->runs];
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
static uint32_t *rank_entries(const sweep_table *table, const study *grid) {
    double *const keys = allocate(table->rows, sizeof *keys, NULL);
    if (!keys)
        return NULL;
    for (size_t i = 0; i < table->rows; i++) {
        const double mean = table->entries[i].mean;
        keys[i] = isnan(mean) ? -INFINITY : study_sign(grid) * mean;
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

static bool sort_list(sweep_table *table, const study *grid) {
    uint32_t *const order = rank_entries(table, grid);
    if (!order)
        return false;
    const bool sorted = reorder_entries(table, order, grid->cell_count);
    free(order);
    return sorted;
}

/* An agent that sees the verdicts is only a yardstick, so it is not in the running. */
static bool competes(const sweep_entry *entry, const study *grid) {
    return !isnan(entry->mean) && !cell_sees_verdicts(&grid->cells[entry->cell]);
}

static size_t best_entry(const sweep_table *table, const study *grid) {
    size_t best = NO_ENTRY;
    for (size_t i = 0; i < entry_count(table); i++) {
        const sweep_entry *const entry = &table->entries[i];
        if (!competes(entry, grid))
            continue;
        if (best == NO_ENTRY || study_sign(grid) * (entry->mean - table->entries[best].mean) > 0)
            best = i;
    }
    return best;
}

/* Gathers an entry's runs on one history. Returns them as one series, and fills `by_seed` with the
 * mean of the entry's cells under each seed. */
static block_series gather_runs(const sweep_table *table, const study *grid, size_t entry,
                                size_t history, double *by_seed) {
    for (size_t run = 0; run < grid->runs; run++)
        by_seed[run] = NAN;

    block_series total = {0};
    size_t members = 0;
    const size_t first_cell = history * cells_per_history(grid);
    for (size_t cell = first_cell; cell < first_cell + cells_per_history(grid); cell++) {
        if (table->entry_of[cell] != entry)
            continue;
        members++;
        for (size_t run = 0; run < grid->runs; run++) {
            const size_t job = cell * grid->runs + run;
            const bool is_first = members == 1 && run == 0;
            series_add(&total, &grid->series[job], is_first);

            const double value = *study_value(grid, job, grid->tested);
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
static void compare_with_best(sweep_table *table, const study *grid, size_t index,
                              double *scratch) {
    sweep_entry *const entry = &table->entries[index];
    double *const entry_by_seed = scratch;
    double *const best_by_seed = scratch + grid->runs;
    double squares = 0;
    double histories = 0;
    entry->over_cycles = true;
    for (size_t history = 0; history < grid->paths.count; history++) {
        const block_series series = gather_runs(table, grid, index, history, entry_by_seed);
        const block_series best = gather_runs(table, grid, table->best, history, best_by_seed);
        estimate gap = paired_difference(&best, &series, 1);
        const bool paired = !isnan(gap.ci95);
        if (!paired)
            gap = estimate_difference(best_by_seed, entry_by_seed, grid->runs);
        if (!gap.count)
            continue;

        if (!paired)
            entry->over_cycles = false;
        squares += gap.ci95 * gap.ci95;
        histories++;
    }
    entry->behind.mean = study_sign(grid) * (table->entries[table->best].mean - entry->mean);
    entry->behind.ci95 = sqrt(squares) / histories;
}

static bool compare_all_with_best(sweep_table *table, const study *grid) {
    double *const scratch = allocate(2 * grid->runs, sizeof *scratch, NULL);
    if (!scratch)
        return false;
    for (size_t i = 0; i < entry_count(table); i++) {
        if (competes(&table->entries[i], grid))
            compare_with_best(table, grid, i, scratch);
    }
    free(scratch);
    return true;
}

/* The mean of the cells that have one value on an axis, whatever their other settings. Only the
 * history that is shown counts, unless the slice averages them all. */
static double mean_at_value(const explorer_sweep *sweep, const sweep_slice *slice, size_t axis,
                            size_t value) {
    const size_t history_axis = sweep->setting_count;
    const size_t history_page = sweep->study.paths.count > 1 ? slice->pages[history_axis] : 0;
    double sum = 0;
    double count = 0;
    for (size_t cell = 0; cell < sweep->study.cell_count; cell++) {
        if (sweep->places[cell][axis] != value)
            continue;
        if (history_page && sweep->study.cells[cell].data + 1 != history_page)
            continue;
        const double mean = study_mean(&sweep->study, cell);
        if (isnan(mean))
            continue;
        sum += mean;
        count++;
    }
    return sum / count;
}

static double spread_of(const explorer_sweep *sweep, const sweep_slice *slice, size_t axis) {
    const bool every_cell_has_run = sweep->finished >= sweep->study.cell_count;
    if (!every_cell_has_run)
        return NAN;

    double low = NAN;
    double high = NAN;
    for (size_t value = 0; value < sweep->axes[axis].values.count; value++) {
        const double mean = mean_at_value(sweep, slice, axis, value);
        low = fmin(low, mean);
        high = fmax(high, mean);
    }
    return high - low;
}

bool sweep_table_make(sweep_table *table, const explorer_sweep *sweep, const sweep_slice *slice) {
    const study *const grid = &sweep->study;
    *table = (sweep_table){.best = NO_ENTRY};
    if (slice->as_list) {
        table->rows = study_combinations(grid);
        table->columns = 1;
    } else {
        table->rows = sweep->axes[slice->down].values.count;
        table->columns = sweep->axes[slice->across].values.count;
    }
    for (size_t axis = 0; axis < sweep->setting_count; axis++)
        table->spread[axis] = spread_of(sweep, slice, axis);

    if (!assign_cells(table, sweep, slice))
        return false;
    if (!find_means(table, grid))
        return false;
    if (slice->as_list && !sort_list(table, grid))
        return false;

    table->best = best_entry(table, grid);
    if (table->best == NO_ENTRY || !sweep_is_complete(sweep))
        return true;
    return compare_all_with_best(table, grid);
}

void sweep_table_free(sweep_table *table) {
    free(table->entries);
    free(table->entry_of);
    *table = (sweep_table){0};
}

/* The entry's first cell, from cell `from` on, whose history is `history` or a later one. If there
 * is none, it is the number of cells. */
static size_t next_cell_of(const sweep_table *table, const study *grid, size_t entry,
                           size_t history, size_t from) {
    for (size_t cell = from; cell < grid->cell_count; cell++) {
        if (table->entry_of[cell] == entry && grid->cells[cell].data >= history)
            return cell;
    }
    return grid->cell_count;
}

void sweep_cells_to_open(const explorer_sweep *sweep, const sweep_table *table, size_t entry,
                         size_t *cell, size_t *best) {
    const study *const grid = &sweep->study;
    const size_t other_entry = table->best == NO_ENTRY ? entry : table->best;
    *cell = table->entries[entry].cell;
    *best = *cell;

    /* Both entries' cells come in the same order of histories and other settings, so one pass pairs
     * them up. */
    double widest_gap = -INFINITY;
    size_t counterpart = 0;
    for (size_t member = 0; member < grid->cell_count; member++) {
        if (table->entry_of[member] != entry)
            continue;
        const size_t history = grid->cells[member].data;
        counterpart = next_cell_of(table, grid, other_entry, history, counterpart);
        if (counterpart == grid->cell_count || grid->cells[counterpart].data != history)
            continue;

        const double gap =
            study_sign(grid) * (study_mean(grid, counterpart) - study_mean(grid, member));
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
static size_t make_sort_keys(const study *grid, double *values) {
    size_t known = 0;
    for (size_t run = 0; run < grid->runs; run++) {
        if (isnan(values[run])) {
            values[run] = INFINITY;
        } else {
            values[run] = study_sign(grid) * values[run];
            known++;
        }
    }
    return known;
}

size_t sweep_run_to_open(const explorer_sweep *sweep, size_t cell, bool worst) {
    const study *const grid = &sweep->study;
    double *const values = allocate(grid->runs, sizeof *values, NULL);
    if (!values)
        return SIZE_MAX;
    study_values(grid, cell, grid->tested, values);
    const size_t known = make_sort_keys(grid, values);
    uint32_t *const order = sorted_indices(values, grid->runs, ASCENDING);

    size_t run = SIZE_MAX;
    if (order && known) {
        const size_t place = worst ? 0 : (known - 1) / 2;
        run = order[place];
    }
    free(order);
    free(values);
    return run;
}

void sweep_describe(const explorer_sweep *sweep, size_t cell, char *text, size_t size) {
    text[0] = '\0';
    for (size_t axis = 0; axis < sweep->setting_count; axis++) {
        const char *const separator = axis ? ", " : "";
        const char *const value = names_get(&sweep->axes[axis].values, sweep->places[cell][axis]);
        text_append(text, size, "%s%s %s", separator, sweep->axes[axis].name.text, value);
    }
    if (!sweep->setting_count)
        text_append(text, size, "%s", sweep->study.cells[cell].settings.agent->name);
}
