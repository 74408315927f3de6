/* Items are taken in order of priority per second, keeping every selection that no other beats in both time and
 * value (Nemhauser and Ullmann). Half the error allowance drops selections whose fractional bound cannot beat the
 * best found; the other half merges near-equal ones, which bounds their number. */
#include "engine/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_UP_TO = 20 };
static const double ERROR_BOUND = 0.001;

typedef struct {
    double time, value;
    uint32_t last; /* its newest choice; 0 for none */
} selection;

typedef struct {
    uint32_t item, previous;
} choice;

typedef struct {
    const retecs_record *record;
    double capacity;
    size_t count;
    uint32_t *rows;            /* the candidates, densest first */
    double *density;           /* by row */
    double *times, *values;    /* sums over the first i candidates */
    selection *front, *merged; /* by rising time and value */
    size_t front_size, front_capacity, merged_capacity;
    choice *choices;
    size_t choice_count, choice_capacity;
    selection best; /* completed by the candidates from best_from to before best_to */
    size_t best_from, best_to;
} knapsack;

/* Completes a selection greedily from candidate `next`, notes a new best, and returns the fractional bound. */
static double bound(knapsack *sack, const selection *from, size_t next) {
    const double reach = sack->times[next] + (sack->capacity - from->time);
    size_t low = next, high = sack->count;
    while (low < high) {
        const size_t middle = (low + high + 1) / 2;
        if (sack->times[middle] <= reach)
            low = middle;
        else
            high = middle - 1;
    }
    const double value = from->value + (sack->values[low] - sack->values[next]);
    if (value > sack->best.value) {
        sack->best = (selection){0, value, from->last};
        sack->best_from = next;
        sack->best_to = low;
    }
    return low < sack->count ? value + (reach - sack->times[low]) * sack->density[sack->rows[low]] : value;
}

/* Merges the front with its copy that also takes `item`. */
static bool consider(knapsack *sack, uint32_t item, double slack) {
    const size_t size = sack->front_size;
    if (!RESERVE(sack->merged, sack->merged_capacity, 2 * size) ||
        !RESERVE(sack->choices, sack->choice_capacity, sack->choice_count + size))
        return false;
    const double time = sack->record->rows[sack->rows[item]].duration, value = sack->record->priority[sack->rows[item]];
    const double grain = slack * sack->best.value / (double)sack->count;
    size_t kept = 0;
    double highest = -INFINITY;
    for (size_t without = 0, with = 0;;) {
        const bool can_take = with < size && sack->front[with].time + time <= sack->capacity;
        if (!can_take && without == size) break;
        const bool take = can_take && (without == size || sack->front[with].time + time < sack->front[without].time);
        selection next = sack->front[take ? with++ : without++];
        if (take) {
            sack->choices[sack->choice_count] = (choice){item, next.last};
            next = (selection){next.time + time, next.value + value, (uint32_t)sack->choice_count};
        }
        if (next.value <= highest + grain) continue;
        highest = next.value;
        const double most = bound(sack, &next, item + 1);
        const bool promising = most > sack->best.value * (1 + slack);
        if (promising) sack->merged[kept++] = next;
        if (take && (promising || sack->best.last == next.last)) sack->choice_count++;
    }
    if (!RESERVE(sack->front, sack->front_capacity, kept)) return false;
    memcpy(sack->front, sack->merged, kept * sizeof *sack->front);
    sack->front_size = kept;
    return true;
}

static void gather_candidates(knapsack *sack, sort_item *scratch) {
    const retecs_record *const record = sack->record;
    sack->count = 0;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        const double time = record->rows[row].duration;
        if (record->rank[row] || record->priority[row] <= 0 || time > sack->capacity) continue;
        sack->density[row] = time > 0 ? record->priority[row] / time : INFINITY;
        sack->rows[sack->count++] = row;
    }
    sort_indices(sack->rows, sack->count, sack->density, DESCENDING, scratch);
    for (size_t i = 0; i < sack->count; i++) {
        sack->times[i + 1] = sack->times[i] + record->rows[sack->rows[i]].duration;
        sack->values[i + 1] = sack->values[i] + record->priority[sack->rows[i]];
    }
}

static bool solve(knapsack *sack, sort_item *scratch, uint8_t *chosen) {
    gather_candidates(sack, scratch);
    if (!RESERVE(sack->front, sack->front_capacity, 1)) return false;
    sack->front[0] = sack->best = (selection){0};
    sack->front_size = sack->choice_count = 1;
    sack->best_from = sack->best_to = 0;
    bound(sack, &sack->front[0], 0);
    const double slack = sack->count <= EXACT_UP_TO ? 0 : ERROR_BOUND / 2;
    for (uint32_t item = 0; item < sack->count && sack->front_size; item++)
        if (!consider(sack, item, slack)) return false;
    memset(chosen, 0, sack->record->count);
    for (size_t item = sack->best_from; item < sack->best_to; item++) chosen[sack->rows[item]] = 1;
    for (uint32_t at = sack->best.last; at; at = sack->choices[at].previous)
        chosen[sack->rows[sack->choices[at].item]] = 1;
    return true;
}

/* Adds up in running order, which may round differently from the solver's order. */
static bool fits(const timetable *table, size_t worker, const uint8_t *chosen) {
    double load = table->load[worker];
    for (size_t place = 0; place < table->record->count; place++) {
        const uint32_t row = table->record->order[place];
        if (chosen[row] && (load += table->record->rows[row].duration) > table->budget) return false;
    }
    return true;
}

static bool fill_worker(knapsack *sack, timetable *table, size_t worker, uint8_t *chosen) {
    const retecs_record *const record = table->record;
    sack->capacity = table->budget - table->load[worker];
    double margin = table->budget * 1e-12;
    do {
        if (!solve(sack, table->scratch, chosen)) return false;
        sack->capacity -= margin;
        margin *= 16;
    } while (!fits(table, worker, chosen));
    for (size_t place = 0; place < record->count; place++)
        if (chosen[record->order[place]]) timetable_place(table, record->order[place], worker);
    return true;
}

bool knapsack_schedule(timetable *table) {
    retecs_record *const record = table->record;
    const size_t count = record->count;
    knapsack sack = {.record = record};
    uint8_t *chosen = allocate(count, 1, NULL);
    sack.rows = allocate(count, sizeof *sack.rows, NULL);
    sack.density = allocate(3 * (count + 1), sizeof *sack.density, NULL);
    bool ok = chosen && sack.rows && sack.density;
    if (ok) {
        sack.times = sack.density + count + 1;
        sack.values = sack.times + count + 1;
    }
    for (size_t worker = 0; ok && worker < table->workers; worker++) ok = fill_worker(&sack, table, worker, chosen);
    free(chosen);
    free(sack.rows);
    free(sack.density);
    free(sack.front);
    free(sack.merged);
    free(sack.choices);
    /* Time left over goes to rows that cannot lower the total. */
    for (size_t place = 0; place < count; place++) {
        const uint32_t row = record->order[place];
        if (!record->rank[row] && record->priority[row] >= 0) timetable_try(table, row);
    }
    sort_indices(record->schedule, record->metrics.scheduled, record->start, ASCENDING, table->scratch);
    for (uint32_t i = 0; i < record->metrics.scheduled; i++) record->rank[record->schedule[i]] = i + 1;
    return ok;
}
