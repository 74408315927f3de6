/* Which of a cycle's rows a folded list keeps in sight. */
#include <math.h>

#include "explorer/folds.h"

/* A passing row comes after the failing row that has the same turn. */
static const double PASSING_DELAY = 0.5;

double *interest_in_failures(const explorer_model *model, const double *new_rewards) {
    const retecs_record *const record = model->record;
    double *const interest = allocate(model->listed_count, sizeof *interest, NULL);
    if (!interest)
        return NULL;

    /* The Nth row of each status has turn N and an interest of 1 / N, so the statuses alternate. */
    double changed_seen[STATUS_COUNT] = {0};
    double unchanged_seen[STATUS_COUNT] = {0};
    for (size_t place = 0; place < model->listed_count; place++) {
        const size_t row = model->listed_rows[place];
        const bool changes = new_rewards && new_rewards[row] != record->reward[row];
        if (!changes && !record->failed[row])
            continue;

        double *const seen = changes ? changed_seen : unchanged_seen;
        const row_status status = status_of(record, row);
        seen[status]++;
        const double turn = record->failed[row] ? seen[status] : seen[status] + PASSING_DELAY;
        interest[place] = 1 / turn;
        /* This puts every row whose reward changes before all the others. */
        if (changes)
            interest[place] += 1;
    }
    return interest;
}

double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count,
                          const explorer_run *run, const explorer_run *against) {
    double *const interest = allocate(count, sizeof *interest, NULL);
    if (!interest)
        return NULL;

    const size_t first_row = model->history->start[model->at.cycle - 1];
    for (size_t place = 0; place < count; place++) {
        const size_t row = first_row + rows[place];
        if (!explorer_run_fails(run, row) && !explorer_run_fails(against, row))
            continue;

        const ledger_entry *const here = &run->ledger[row];
        const ledger_entry *const there = &against->ledger[row];
        interest[place] = 1 + fabs((double)here->position - (double)there->position);
        /* No move is as long as the cycle, so a failure that only one run found comes first. */
        const bool ran_here = here->rank != 0;
        const bool ran_there = there->rank != 0;
        if (ran_here != ran_there)
            interest[place] += (double)model->record->count;
    }
    return interest;
}
