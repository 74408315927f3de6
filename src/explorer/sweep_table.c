#include "explorer/sweep_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

void sweep_slice_settle(sweep_slice *slice, const sweep *of) {
    const size_t count = MAX(of->settings, 1);
    slice->as_list |= of->settings < 2;
    slice->down %= count;
    slice->across %= count;
    if (slice->across == slice->down)
        slice->across = (slice->down + 1) % count;
    for (size_t axis = 0; axis <= of->settings; axis++)
        slice->pages[axis] %= of->axes[axis].values.count + 1;
}

bool sweep_slice_pages(const sweep_slice *slice, const sweep *of, size_t axis) {
    if (axis == of->settings)
        return of->work.paths.count > 1;
    return axis < of->settings && !slice->as_list && axis != slice->down && axis != slice->across;
}

static size_t entry_for(const sweep *of, const sweep_slice *slice, size_t cell) {
    const uint32_t *const place = of->places[cell];
    for (size_t axis = 0; axis <= of->settings; axis++) {
        if (sweep_slice_pages(slice, of, axis) && slice->pages[axis] &&
            slice->pages[axis] != place[axis] + 1)
            return NO_ENTRY;
    }
    if (slice->as_list)
        return cell % (of->work.cell_count / of->work.paths.count);
    return place[slice->down] * of->axes[slice->across].values.count + place[slice->across];
}

/* A history without a value, for lack of failures, is left out; one that is yet to run leaves the
 * mean open. */
static void find_means(sweep_table *table, const sweep *of, double *counts) {
    for (size_t cell = of->work.cell_count; cell-- > 0;) {
        if (table->entry_of[cell] == NO_ENTRY)
            continue;
        sweep_entry *const entry = &table->entries[table->entry_of[cell]];
        const double mean = study_mean(&of->work, cell);
        entry->cell = cell;
        if (!isnan(mean) || !of->work.done[cell * of->work.runs])
            entry->mean += (mean - entry->mean) / ++counts[table->entry_of[cell]];
    }
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        if (counts[i] == 0)
            table->entries[i].mean = NAN;
    }
}

static bool sort_list(sweep_table *table, const sweep *of, double *keys) {
    for (size_t i = 0; i < table->rows; i++) {
        keys[i] = isnan(table->entries[i].mean) ? -INFINITY
                                                : study_sign(&of->work) * table->entries[i].mean;
    }
    uint32_t *const order = sorted_indices(keys, table->rows, DESCENDING);
    sweep_entry *const sorted = order ? allocate(table->rows, sizeof *sorted, NULL) : NULL;
    for (size_t place = 0; sorted && place < table->rows; place++) {
        sorted[place] = table->entries[order[place]];
        keys[order[place]] = (double)place;
    }
    for (size_t cell = 0; sorted && cell < of->work.cell_count; cell++) {
        if (table->entry_of[cell] != NO_ENTRY)
            table->entry_of[cell] = (size_t)keys[table->entry_of[cell]];
    }
    free(order);
    free(table->entries);
    table->entries = sorted;
    return sorted != NULL;
}

/* An entry's runs on one history, as one series and as a mean for each seed. */
static block_series gather(const sweep_table *table, const study *work, size_t entry,
                           size_t history, double *by_seed) {
    const size_t each = work->cell_count / work->paths.count;
    block_series total = {0};
    size_t members = 0;
    for (size_t run = 0; run < work->runs; run++)
        by_seed[run] = NAN;
    for (size_t cell = history * each; cell < (history + 1) * each; cell++) {
        if (table->entry_of[cell] != entry)
            continue;
        members++;
        for (size_t run = 0, job = cell * work->runs; run < work->runs; run++, job++) {
            const double value = *study_value(work, job, work->tested);
            series_add(&total, &work->curves[job], members == 1 && !run);
            by_seed[run] =
                members == 1 ? value : by_seed[run] + (value - by_seed[run]) / (double)members;
        }
    }
    for (size_t block = 0; block < series_blocks(&total); block++) {
        total.sums[block] /= (double)members;
        total.weights[block] /= (double)members;
    }
    return total;
}

/* Histories are independent, so their intervals add up in squares. */
static void compare_with_best(sweep_table *table, const study *work, size_t index,
                              double *by_seed) {
    sweep_entry *const entry = &table->entries[index];
    double squares = 0;
    double known = 0;
    entry->over_cycles = true;
    for (size_t history = 0; history < work->paths.count; history++) {
        const block_series own = gather(table, work, index, history, by_seed);
        const block_series best = gather(table, work, table->best, history, by_seed + work->runs);
        estimate gap = paired_difference(&best, &own, 1);
        const bool paired = !isnan(gap.ci95);
        if (!paired)
            gap = estimate_difference(by_seed + work->runs, by_seed, work->runs);
        if (!gap.count)
            continue;
        entry->over_cycles &= paired;
        squares += gap.ci95 * gap.ci95;
        known++;
    }
    entry->behind.mean = study_sign(work) * (table->entries[table->best].mean - entry->mean);
    entry->behind.ci95 = sqrt(squares) / known;
}

/* Over the history that is shown, or all; and over all the other settings. */
static double spread_of(const sweep *of, const sweep_slice *slice, size_t axis) {
    const size_t history = of->work.paths.count > 1 ? slice->pages[of->settings] : 0;
    double low = NAN;
    double high = NAN;
    for (size_t value = 0; value < of->axes[axis].values.count; value++) {
        double sum = 0;
        double known = 0;
        for (size_t cell = 0; cell < of->work.cell_count; cell++) {
            if (of->places[cell][axis] != value ||
                (history && of->work.cells[cell].data + 1 != history))
                continue;
            const double mean = study_mean(&of->work, cell);
            if (!isnan(mean))
                sum += mean;
            known += !isnan(mean);
        }
        low = fmin(low, sum / known);
        high = fmax(high, sum / known);
    }
    return high - low;
}

bool sweep_table_make(sweep_table *table, const sweep *of, const sweep_slice *slice) {
    const study *const work = &of->work;
    *table = (sweep_table){.rows = slice->as_list ? study_combinations(work)
                                                  : of->axes[slice->down].values.count,
                           .columns = slice->as_list ? 1 : of->axes[slice->across].values.count,
                           .best = NO_ENTRY};
    const size_t count = table->rows * table->columns;
    table->entries = allocate(count, sizeof *table->entries, NULL);
    table->entry_of = allocate(work->cell_count, sizeof *table->entry_of, NULL);
    double *const scratch = allocate(count + 2 * work->runs, sizeof *scratch, NULL);
    bool ok = table->entries && table->entry_of && scratch;
    for (size_t i = 0; ok && i < count; i++)
        table->entries[i] = (sweep_entry){NO_ENTRY, 0, {0, NAN, NAN, NAN}, false};
    for (size_t cell = 0; ok && cell < work->cell_count; cell++)
        table->entry_of[cell] = entry_for(of, slice, cell);
    if (ok)
        find_means(table, of, scratch);
    ok = ok && (!slice->as_list || sort_list(table, of, scratch));
    for (size_t i = 0; ok && i < count; i++) {
        const sweep_entry *const entry = &table->entries[i];
        if (!isnan(entry->mean) && !cell_sees_verdicts(&work->cells[entry->cell]) &&
            (table->best == NO_ENTRY ||
             study_sign(work) * (entry->mean - table->entries[table->best].mean) > 0))
            table->best = i;
    }
    for (size_t i = 0; ok && table->best != NO_ENTRY && sweep_is_complete(of) && i < count; i++) {
        if (!isnan(table->entries[i].mean) &&
            !cell_sees_verdicts(&work->cells[table->entries[i].cell]))
            compare_with_best(table, work, i, scratch);
    }
    for (size_t axis = 0; axis < of->settings; axis++)
        table->spread[axis] = of->finished >= work->cell_count ? spread_of(of, slice, axis) : NAN;
    free(scratch);
    return ok;
}

void sweep_table_free(sweep_table *table) {
    free(table->entries);
    free(table->entry_of);
    *table = (sweep_table){0};
}

void sweep_cells_to_open(const sweep *of, const sweep_table *table, size_t entry, size_t *cell,
                         size_t *best) {
    const study *const work = &of->work;
    const size_t other = table->best == NO_ENTRY ? entry : table->best;
    double widest = -INFINITY;
    *cell = *best = table->entries[entry].cell;
    /* Both entries' cells come in the same order of histories and other settings. */
    for (size_t own = 0, theirs = 0; own < work->cell_count; own++) {
        if (table->entry_of[own] != entry)
            continue;
        while (theirs < work->cell_count && (table->entry_of[theirs] != other ||
                                             work->cells[theirs].data < work->cells[own].data))
            theirs++;
        if (theirs == work->cell_count || work->cells[theirs].data != work->cells[own].data)
            continue;
        const double gap = study_sign(work) * (study_mean(work, theirs) - study_mean(work, own));
        if (gap > widest)
            *cell = own, *best = theirs, widest = gap;
        theirs++;
    }
}

size_t sweep_run_to_open(const sweep *of, size_t cell, bool worst) {
    const study *const work = &of->work;
    double *const values = allocate(work->runs, sizeof *values, NULL);
    if (!values)
        return SIZE_MAX;
    study_values(work, cell, work->tested, values);
    size_t known = 0;
    for (size_t run = 0; run < work->runs; run++) {
        known += isnan(values[run]) ? 0 : 1;
        values[run] = isnan(values[run]) ? INFINITY : study_sign(work) * values[run];
    }
    uint32_t *const order = known ? sorted_indices(values, work->runs, ASCENDING) : NULL;
    const size_t run = order ? order[worst ? 0 : (known - 1) / 2] : SIZE_MAX;
    free(order);
    free(values);
    return run;
}

void sweep_describe(const sweep *of, size_t cell, char *text, size_t size) {
    text[0] = '\0';
    for (size_t axis = 0; axis < of->settings; axis++) {
        text_append(text, size, "%s%s %s", axis ? ", " : "", of->axes[axis].name.text,
                    names_get(&of->axes[axis].values, of->places[cell][axis]));
    }
    if (!of->settings)
        text_append(text, size, "%s", of->work.cells[cell].settings.agent->name);
}
