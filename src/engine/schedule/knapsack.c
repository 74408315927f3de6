#include "engine/schedule/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Rows that a knapsack can do without. If the rows that are no longer and of no lower priority
 * than a row cannot all fit beside it, a selection that takes it leaves one of them out, and could
 * take that one instead. */

struct dominance {
    uint32_t *shortest; /* the rows by rising duration, and of equal ones by falling priority */
    uint32_t *place;    /* by row: in the order of priority, from 1 */
    double *tree;       /* Fenwick's, over those places: the time of the rows kept so far */
    uint8_t *needless;
};

dominance *dominance_new(const retecs_record *record, sort_item *scratch) {
    const size_t count = record->count;
    dominance *self = allocate(1, sizeof *self, NULL);
    if (!self || !RESIZE(self->shortest, count) || !RESIZE(self->place, count) ||
        !RESIZE(self->tree, count + 1) || !RESIZE(self->needless, count)) {
        dominance_free(self);
        return NULL;
    }
    double *const durations = self->tree;
    for (uint32_t i = 0; i < count; i++) {
        self->shortest[i] = record->order[i];
        self->place[record->order[i]] = i + 1;
        durations[i] = record->rows[i].duration;
    }
    sort_indices(self->shortest, count, durations, ASCENDING, scratch);
    return self;
}

void dominance_free(dominance *self) {
    if (!self)
        return;
    free(self->shortest);
    free(self->place);
    free(self->tree);
    free(self->needless);
    free(self);
}

const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity) {
    const size_t count = record->count;
    memset(self->tree, 0, (count + 1) * sizeof *self->tree);
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = self->shortest[i];
        self->needless[row] = true;
        if (record->rank[row])
            continue;
        const double time = record->rows[row].duration;
        double together = time;
        for (size_t at = self->place[row]; at && together <= capacity; at &= at - 1)
            together += self->tree[at];
        if (together > capacity)
            continue;
        self->needless[row] = false;
        for (size_t at = self->place[row]; at <= count; at += at & -at)
            self->tree[at] += time;
    }
    return self->needless;
}

/* ---- The schedule of greatest total priority: exact up to 20 candidates, within 0.1% of the best
 * beyond, unless more than 8 workers make the search too long. Items are taken in order of priority
 * per second, keeping every selection that no other beats in both time and value (Nemhauser and
 * Ullmann). Half the error allowance drops selections whose fractional bound cannot beat the best
 * found; the other half merges near-equal ones, which bounds their number.
 *
 * Where priorities are nearly equal the fractional bound prunes little, and many workers multiply
 * the cost. So they share an allowance of effort. Past it the search hurries: it leaves out the
 * rows that no best selection needs, and widens the error allowance on a machine that still takes
 * more than its share. */

enum { EXACT_UP_TO = 20, UNHURRIED_WORKERS = 8 };
enum {
    EFFORT = 3000000
}; /* selections looked at in a cycle before the search hurries, and about as many after */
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
    uint32_t *by_density; /* all rows */
    size_t effort, allowance;
    size_t share;         /* of effort for each machine once the search hurries */
    dominance *dominated; /* NULL until then */
} knapsack;

/* Completes a selection greedily from candidate `next`, notes a new best, and returns the
 * fractional bound. */
static double bound(knapsack *sack, const selection *from, size_t next) {
    const double reach = sack->times[next] + (sack->capacity - from->time);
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
    const double value = from->value + (sack->values[low] - sack->values[next]);
    if (value > sack->best.value) {
        sack->best = (selection){0, value, from->last};
        sack->best_from = next;
        sack->best_to = low;
    }
    return low < sack->count ? value + (reach - sack->times[low]) * sack->density[sack->rows[low]]
                             : value;
}

/* Merges the front with its copy that also takes `item`. */
static bool consider(knapsack *sack, uint32_t item, double slack) {
    const size_t size = sack->front_size;
    if (!RESERVE(sack->merged, sack->merged_capacity, 2 * size) ||
        !RESERVE(sack->choices, sack->choice_capacity, sack->choice_count + size))
        return false;
    const double time = sack->record->rows[sack->rows[item]].duration;
    const double value = sack->record->priority[sack->rows[item]];
    const double grain = slack * sack->best.value / (double)sack->count;
    size_t kept = 0;
    sack->effort += size;
    double highest = -INFINITY;
    for (size_t without = 0, with = 0;;) {
        const bool can_take = with < size && sack->front[with].time + time <= sack->capacity;
        if (!can_take && without == size)
            break;
        const bool take = can_take && (without == size ||
                                       sack->front[with].time + time < sack->front[without].time);
        selection next = sack->front[take ? with++ : without++];
        if (take) {
            sack->choices[sack->choice_count] = (choice){item, next.last};
            next = (selection){next.time + time, next.value + value, (uint32_t)sack->choice_count};
        }
        if (next.value <= highest + grain)
            continue;
        highest = next.value;
        const double most = bound(sack, &next, item + 1);
        const bool promising = most > sack->best.value * (1 + slack);
        if (promising)
            sack->merged[kept++] = next;
        if (take && (promising || sack->best.last == next.last))
            sack->choice_count++;
    }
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
    const uint8_t *const needless =
        sack->dominated ? dominance_mark(sack->dominated, record, sack->capacity) : NULL;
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

/* Unless it hurries, it gives up once the allowance is spent. */
static bool search(knapsack *sack) {
    gather_candidates(sack);
    if (!RESERVE(sack->front, sack->front_capacity, 1))
        return false;
    sack->front[0] = sack->best = (selection){0};
    sack->front_size = sack->choice_count = 1;
    sack->best_from = sack->best_to = 0;
    bound(sack, &sack->front[0], 0);
    double slack = sack->count <= EXACT_UP_TO ? 0 : ERROR_BOUND / 2;
    for (uint32_t item = 0; item < sack->count && sack->front_size; item++) {
        if (sack->effort > sack->allowance && !sack->dominated)
            break;
        for (; sack->effort > sack->allowance; sack->allowance += sack->share / 16)
            slack = CLAMP(2 * slack, ERROR_BOUND, 1);
        if (!consider(sack, item, slack))
            return false;
    }
    return true;
}

static bool solve(knapsack *sack, sort_item *scratch, uint8_t *chosen) {
    if (!sack->dominated && !search(sack))
        return false;
    if (sack->dominated || sack->effort > sack->allowance) {
        if (!sack->dominated)
            sack->dominated = dominance_new(sack->record, scratch);
        sack->allowance = sack->effort + sack->share;
        if (!sack->dominated || !search(sack))
            return false;
    }
    memset(chosen, 0, sack->record->count);
    for (size_t item = sack->best_from; item < sack->best_to; item++)
        chosen[sack->rows[item]] = 1;
    for (uint32_t at = sack->best.last; at; at = sack->choices[at].previous)
        chosen[sack->rows[sack->choices[at].item]] = 1;
    return true;
}

/* Adds up in running order, which may round differently from the solver's order. */
static bool fits(const timetable *table, size_t worker, const uint8_t *chosen) {
    double load = table->load[worker];
    for (size_t place = 0; place < table->record->count; place++) {
        const uint32_t row = table->record->order[place];
        if (chosen[row] && (load += table->record->rows[row].duration) > table->budget)
            return false;
    }
    return true;
}

static bool fill_worker(knapsack *sack, timetable *table, size_t worker, uint8_t *chosen) {
    const retecs_record *const record = table->record;
    sack->capacity = table->budget - table->load[worker];
    double margin = table->budget * 1e-12;
    do {
        if (!solve(sack, table->scratch, chosen))
            return false;
        sack->capacity -= margin;
        margin *= 16;
    } while (!fits(table, worker, chosen));
    for (size_t place = 0; place < record->count; place++) {
        if (chosen[record->order[place]])
            timetable_place(table, record->order[place], worker);
    }
    return true;
}

bool knapsack_schedule(timetable *table) {
    retecs_record *const record = table->record;
    const size_t count = record->count;
    knapsack sack = {.record = record,
                     .allowance = table->workers > UNHURRIED_WORKERS ? EFFORT : SIZE_MAX,
                     .share = EFFORT / table->workers};
    uint8_t *chosen = allocate(count, 1, NULL);
    sack.rows = allocate(2 * count, sizeof *sack.rows, NULL);
    sack.density = allocate(3 * (count + 1), sizeof *sack.density, NULL);
    bool ok = chosen && sack.rows && sack.density;
    if (ok) {
        sack.times = sack.density + count + 1;
        sack.values = sack.times + count + 1;
        sack.by_density = sack.rows + count;
        sort_by_density(&sack, table->scratch);
    }
    for (size_t worker = 0; ok && worker < table->workers; worker++)
        ok = fill_worker(&sack, table, worker, chosen);
    free(chosen);
    free(sack.rows);
    free(sack.density);
    free(sack.front);
    free(sack.merged);
    free(sack.choices);
    dominance_free(sack.dominated);
    /* Time left over goes to rows that cannot lower the total. */
    for (size_t place = 0; place < count; place++) {
        const uint32_t row = record->order[place];
        if (!record->rank[row] && record->priority[row] >= 0)
            timetable_try(table, row);
    }
    timetable_rank_by_start(table);
    return ok;
}
