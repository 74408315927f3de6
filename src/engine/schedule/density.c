#include "engine/schedule/density.h"

#include <math.h>
#include <stdlib.h>

/* The odds stay finite even for a chance of 1. */
static double odds_of(double chance) {
    const double least_doubt = 1e-12;
    return chance / MAX(1 - chance, least_doubt);
}

/* Priorities from 0 to 1 are taken as chances, and are worth their odds. Others are worth their
 * height above 0, or above the lowest if that is negative. The height is halved, so that it
 * cannot overflow. */
static void find_densities(const retecs_record *record, double *density) {
    double lowest = 0;
    double highest = 0;
    for (size_t row = 0; row < record->count; row++) {
        lowest = MIN(lowest, record->priority[row]);
        highest = MAX(highest, record->priority[row]);
    }

    const bool are_chances = lowest == 0 && highest <= 1;
    for (size_t row = 0; row < record->count; row++) {
        const double priority = record->priority[row];
        const double duration = record->rows[row].duration;
        const double worth = are_chances ? odds_of(priority) : priority / 2 - lowest / 2;
        density[row] = duration > 0 ? worth / duration : INFINITY;
    }
}

/* The three arrays are scratch space, with an entry for each row. */
static void place_by_density(timetable *table, double *density, uint32_t *order,
                             uint8_t *placed_before) {
    const retecs_record *const record = table->record;
    for (size_t i = 0; i < record->count; i++) {
        order[i] = record->order[i];
        placed_before[i] = record->rank[i] != 0;
    }
    find_densities(record, density);
    sort_indices(order, record->count, density, DESCENDING, table->scratch);

    for (size_t place = 0; place < record->count; place++) {
        if (!record->rank[order[place]])
            timetable_try(table, order[place]);
    }
    timetable_run_by_priority(table, placed_before);
}

bool density_schedule(timetable *table) {
    const size_t count = table->record->count;
    double *const density = allocate(count, sizeof *density, NULL);
    uint32_t *const order = allocate(count, sizeof *order, NULL);
    uint8_t *const placed_before = allocate(count, sizeof *placed_before, NULL);
    const bool ok = density && order && placed_before;
    if (ok)
        place_by_density(table, density, order, placed_before);
    free(density);
    free(order);
    free(placed_before);
    return ok;
}
