#include "explorer/interest.h"

#include <math.h>

double *interest_in_failures(const explorer_model *model, const double *new_rewards) {
    const retecs_record *const record = model->record;
    double *const interest = allocate(model->shown_count, sizeof *interest, NULL);
    double seen[2][FATE_COUNT] = {{0}};
    for (size_t place = 0; interest && place < model->shown_count; place++) {
        const size_t row = model->shown[place];
        const bool changes = new_rewards && new_rewards[row] != record->reward[row];
        if (!changes && !record->failed[row]) continue;
        const double turn = ++seen[changes][fate_of(record, row)] + (record->failed[row] ? 0 : 0.5);
        interest[place] = changes + 1 / turn;
    }
    return interest;
}

double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count, const track *run,
                          const track *against) {
    double *const interest = allocate(count, sizeof *interest, NULL);
    for (size_t place = 0; interest && place < count; place++) {
        const size_t row = model->history->start[model->at.cycle - 1] + rows[place];
        if (!track_fails(run, row) && !track_fails(against, row)) continue;
        const ledger_entry *const here = &run->ledger[row], *const there = &against->ledger[row];
        interest[place] = 1 + fabs((double)here->position - (double)there->position);
        if (!here->rank != !there->rank) interest[place] += (double)model->record->count;
    }
    return interest;
}
