/* Items are taken in order of priority per second, keeping every selection that no other beats in
 * both time and value (Nemhauser and Ullmann). Half the error allowance drops selections whose
 * fractional bound cannot beat the best found. The other half merges near-equal selections, which
 * bounds their number.
 *
 * Where priorities are nearly equal the fractional bound prunes little, and many workers multiply
 * the cost. So they share an allowance of effort. Past it the search hurries: it leaves out the
 * rows that no best selection needs, and widens the error allowance on a worker that still takes
 * more than its share. */
#include "engine/schedule/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_UP_TO = 20, UNHURRIED_WORKERS = 8 };
/* How many selections are looked at in a cycle before the search hurries. About as many follow. */
enum { EFFORT = 3000000 };
/* Past a worker's share of the effort, the error allowance doubles this often in each further
 * share. */
enum { WIDENINGS_PER_SHARE = 16 };
static const double ERROR_BOUND = 0.001;

/* A set of items, as a chain of choices. */
typedef struct {
    double time, value;
    uint32_t last; /* its newest choice; 0 for none */
} selection;

typedef struct {
    uint32_t item;     /* an index into the candidates */
    uint32_t previous; /* the choice before this one; 0 for none */
} choice;

typedef struct {
    const retecs_record *record;
    double *density;      /* by row: its priority per second */
    uint32_t *by_density; /* all rows, densest first */

    /* The worker in hand. */
    double capacity;
    uint32_t *rows;         /* the candidates, densest first */
    size_t count;           /* of candidates */
    double *times, *values; /* entry i is the sum over the first i candidates */
    uint8_t *chosen;        /* by row: whether the solution takes it */

    /* The selections that are still in the running, by rising time and value. */
    selection *front;
    size_t front_size, front_capacity;
    selection *merged; /* the next front, while it is being made */
    size_t merged_capacity;
    choice *choices;
    size_t choice_count, choice_capacity;

    /* The best solution is this selection, with the candidates from best_from to before best_to. */
    selection best;
    size_t best_from, best_to;

    size_t effort, allowance; /* the selections looked at so far, and how many may be */
    size_t share;             /* of effort for each worker once the search hurries */
    dominance *dominated;     /* NULL until the search hurries */
} knapsack;

static bool is_hurrying(const knapsack *sack) {
    return sack->dominated != NULL;
}

/* The end of the longest stretch of candidates from `next` on whose summed time is within reach. */
static size_t end_within_reach(const knapsack *sack, size_t next, double reach) {
    size_t low = next;
    size_t high = sack->count;
    while (low < high) {
        const size_t middle = (low + high + 1) / 2;
        if (sack->times[middle] <= reach) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/* Completes a selection greedily from candidate `next`, and notes it if it is a new best. Returns
 * the fractional bound: its value if a part of the next candidate could fill the rest. */
static double complete_and_bound(knapsack *sack, const selection *from, size_t next) {
    const double reach = sack->times[next] + (sack->capacity - from->time);
    const size_t end = end_within_reach(sack, next, reach);
    const double value = from->value + (sack->values[end] - sack->values[next]);
    if (value > sack->best.value) {
        sack->best = (selection){.value = value, .last = from->last};
        sack->best_from = next;
        sack->best_to = end;
    }

    if (end >= sack->count)
        return value;
    return value + (reach - sack->times[end]) * sack->density[sack->rows[end]];
}

/* Merges the front with its copy that also takes `item`, and returns how many selections are left
 * in `merged`. `slack` is the error allowed, as a share of the best value. */
static size_t merge_front(knapsack *sack, uint32_t item, double slack) {
    const selection *const front = sack->front;
    const size_t size = sack->front_size;
    const double time = sack->record->rows[sack->rows[item]].duration;
    const double value = sack->record->priority[sack->rows[item]];
    const double least_gain = slack * sack->best.value / (double)sack->count;
    double highest = -INFINITY;
    size_t kept = 0;
    size_t without = 0; /* the next selection to go on without the item */
    size_t with = 0;    /* the next selection to take it */
    for (;;) {
        const bool can_take = with < size && front[with].time + time <= sack->capacity;
        const bool can_skip = without < size;
        if (!can_take && !can_skip)
            return kept;

        const bool takes = can_take && (!can_skip || front[with].time + time < front[without].time);
        selection next;
        if (takes) {
            next = front[with++];
            sack->choices[sack->choice_count] = (choice){.item = item, .previous = next.last};
            next.time += time;
            next.value += value;
            next.last = (uint32_t)sack->choice_count;
        } else {
            next = front[without++];
        }
        if (next.value <= highest + least_gain)
            continue;
        highest = next.value;

        const double bound = complete_and_bound(sack, &next, item + 1);
        const bool promising = bound > sack->best.value * (1 + slack);
        if (promising)
            sack->merged[kept++] = next;
        /* The new choice is overwritten, unless the front or the best solution refers to it. */
        if (takes && (promising || sack->best.last == next.last))
            sack->choice_count++;
    }
}

/* False if out of memory. */
static bool consider(knapsack *sack, uint32_t item, double slack) {
    const size_t size = sack->front_size;
    if (!RESERVE(sack->merged, sack->merged_capacity, 2 * size) ||
        !RESERVE(sack->choices, sack->choice_capacity, sack->choice_count + size))
        return false;

    sack->effort += size;
    const size_t kept = merge_front(sack, item, slack);
    if (!RESERVE(sack->front, sack->front_capacity, kept))
        return false;
    memcpy(sack->front, sack->merged, kept * sizeof *sack->front);
    sack->front_size = kept;
    return true;
}

static void sort_by_density(knapsack *sack, sort_item *scratch) {
    const retecs_record *const record = sack->record;
    for (size_t row = 0; row < record->count; row++) {
        const double time = record->rows[row].duration;
        sack->density[row] = time > 0 ? record->priority[row] / time : INFINITY;
    }
    memcpy(sack->by_density, record->order, record->count * sizeof *sack->by_density);
    sort_indices(sack->by_density, record->count, sack->density, DESCENDING, scratch);
}

static void gather_candidates(knapsack *sack) {
    const retecs_record *const record = sack->record;
    const uint8_t *needless = NULL;
    if (is_hurrying(sack))
        needless = dominance_mark(sack->dominated, record, sack->capacity);

    sack->count = 0;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = sack->by_density[place];
        if ((needless && needless[row]) || record->rank[row])
            continue;
        if (record->priority[row] > 0 && record->rows[row].duration <= sack->capacity)
            sack->rows[sack->count++] = row;
    }

    for (size_t i = 0; i < sack->count; i++) {
        sack->times[i + 1] = sack->times[i] + record->rows[sack->rows[i]].duration;
        sack->values[i + 1] = sack->values[i] + record->priority[sack->rows[i]];
    }
}

/* Starts with the empty selection, whose greedy completion is the best so far. False if out of
 * memory. */
static bool start_search(knapsack *sack) {
    if (!RESERVE(sack->front, sack->front_capacity, 1))
        return false;
    sack->front[0] = (selection){0};
    sack->front_size = 1;
    sack->choice_count = 1; /* choice 0 stands for none */
    sack->best = (selection){0};
    sack->best_from = 0;
    sack->best_to = 0;
    complete_and_bound(sack, &sack->front[0], 0);
    return true;
}

/* Looks for the best solution. A search that is not hurrying gives up once the allowance is spent.
 * False if out of memory. */
static bool search(knapsack *sack) {
    gather_candidates(sack);
    if (!start_search(sack))
        return false;

    double slack = sack->count <= EXACT_UP_TO ? 0 : ERROR_BOUND / 2;
    for (uint32_t item = 0; item < sack->count && sack->front_size > 0; item++) {
        if (sack->effort > sack->allowance && !is_hurrying(sack))
            break;
        while (sack->effort > sack->allowance) {
            slack = CLAMP(2 * slack, ERROR_BOUND, 1);
            sack->allowance += sack->share / WIDENINGS_PER_SHARE;
        }
        if (!consider(sack, item, slack))
            return false;
    }
    return true;
}

/* Searches, and if that spends the allowance, searches again in a hurry. False if out of memory. */
static bool solve(knapsack *sack, sort_item *scratch) {
    if (!is_hurrying(sack)) {
        if (!search(sack))
            return false;
        if (sack->effort <= sack->allowance)
            return true;
        sack->dominated = dominance_new(sack->record, scratch);
        if (!sack->dominated)
            return false;
    }
    sack->allowance = sack->effort + sack->share;
    return search(sack);
}

static void mark_chosen(knapsack *sack) {
    memset(sack->chosen, 0, sack->record->count);
    for (size_t item = sack->best_from; item < sack->best_to; item++)
        sack->chosen[sack->rows[item]] = true;
    for (uint32_t link = sack->best.last; link; link = sack->choices[link].previous)
        sack->chosen[sack->rows[sack->choices[link].item]] = true;
}

/* Whether the chosen rows fit the worker's budget when they are added up in running order. */
static bool fits(const timetable *table, size_t worker, const uint8_t *chosen) {
    const retecs_record *const record = table->record;
    double load = table->load[worker];
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (!chosen[row])
            continue;
        load += record->rows[row].duration;
        if (load > table->budget)
            return false;
    }
    return true;
}

/* The solver adds durations in another order than they run in, and the sums may round differently.
 * So a solution that overruns is sought again, with a margin that starts tiny and grows fast. */
static bool fill_worker(knapsack *sack, timetable *table, size_t worker) {
    const retecs_record *const record = table->record;
    sack->capacity = table->budget - table->load[worker];
    double margin = table->budget * 1e-12;
    do {
        if (!solve(sack, table->scratch))
            return false;
        mark_chosen(sack);
        sack->capacity -= margin;
        margin *= 16;
    } while (!fits(table, worker, sack->chosen));

    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (sack->chosen[row])
            timetable_place(table, row, worker);
    }
    return true;
}

/* False if out of memory. */
static bool fill_workers(knapsack *sack, timetable *table) {
    const size_t count = table->record->count;
    sack->density = allocate(count, sizeof *sack->density, NULL);
    sack->by_density = allocate(count, sizeof *sack->by_density, NULL);
    if (!sack->density || !sack->by_density)
        return false;
    sort_by_density(sack, table->scratch);

    sack->rows = allocate(count, sizeof *sack->rows, NULL);
    sack->times = allocate(count + 1, sizeof *sack->times, NULL);
    sack->values = allocate(count + 1, sizeof *sack->values, NULL);
    sack->chosen = allocate(count, sizeof *sack->chosen, NULL);
    if (!sack->rows || !sack->times || !sack->values || !sack->chosen)
        return false;

    for (size_t worker = 0; worker < table->workers; worker++) {
        if (!fill_worker(sack, table, worker))
            return false;
    }
    return true;
}

static void knapsack_free(knapsack *sack) {
    free(sack->density);
    free(sack->by_density);
    free(sack->rows);
    free(sack->times);
    free(sack->values);
    free(sack->chosen);
    free(sack->front);
    free(sack->merged);
    free(sack->choices);
    dominance_free(sack->dominated);
}

/* Time that is left over goes to the rows that cannot lower the total. */
static void fill_leftover_time(timetable *table) {
    const retecs_record *const record = table->record;
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = record->order[place];
        if (!record->rank[row] && record->priority[row] >= 0)
            timetable_try(table, row);
    }
}

bool knapsack_schedule(timetable *table) {
    knapsack sack = {
        .record = table->record,
        .allowance = table->workers > UNHURRIED_WORKERS ? EFFORT : SIZE_MAX,
        .share = EFFORT / table->workers,
    };
    const bool ok = fill_workers(&sack, table);
    knapsack_free(&sack);

    fill_leftover_time(table);
    timetable_rank_by_start(table);
    return ok;
}
