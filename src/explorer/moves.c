#include "explorer/moves.h"

#include "base/abridge.h"
#include "explorer/rows.h"

/* ---- Moving through time and among a cycle's rows, and playing. */

static const double CYCLES_A_SECOND[] = {0.5, 1, 2, 4, 8, 15, 30, 60};

void move_cycle(explorer_model *model, int amount) {
    model->at.in_update = false;
    model_go_to(model, (size_t)MAX((long)model->at.cycle + amount, 1));
}

void move_phase(explorer_model *model, int direction) {
    position *const at = &model->at;
    const bool leaves = at->phase == (direction > 0 ? PHASE_LEARN : PHASE_OBSERVE);
    if (leaves && at->cycle == (direction > 0 ? model->current->last_cycle : 1))
        return;
    at->phase = step_around(at->phase, direction, PHASE_COUNT);
    if (leaves)
        move_cycle(model, direction);
    at->in_update = true;
}

bool move_to_miss(explorer_model *model, int direction) {
    const retecs_metrics *const cycles = explorer_run_metrics(model->current);
    for (long cycle = (long)model->at.cycle + direction;
         cycle >= 1 && cycle <= (long)explorer_run_computed(model->current); cycle += direction) {
        if (cycles[cycle - 1].detected == cycles[cycle - 1].failures)
            continue;
        model->at.phase = MAX(model->at.phase, PHASE_EXECUTE);
        model_go_to(model, (size_t)cycle);
        for (size_t place = model->record->count; place-- > 0;) {
            if (status_of(model->record, model->record->order[place]) == STATUS_MISSED)
                model->row = model->record->order[place];
        }
        model_select_row(model, model->row);
        return true;
    }
    return false;
}

void move_selection(explorer_model *model, int amount, size_t otherwise) {
    if (!model->shown_count)
        return;
    const size_t place = model_selected_place(model);
    const long wanted = place == NO_ROW ? (long)otherwise : (long)place + amount;
    model_select_row(model, model->shown[CLAMP(wanted, 0, (long)model->shown_count - 1)]);
}

size_t move_to_cutoff(explorer_model *model) {
    model->at.phase = MAX(model->at.phase, PHASE_SCHEDULE);
    model->at.sort = SORT_PRIORITY;
    model->at.reversed = false;
    model->at.filter = FILTER_ALL;
    const size_t place = MIN(model->record->metrics.cutoff, model->record->count - 1);
    model_select_row(model, model->record->order[place]);
    return place;
}

void play_toggle(explorer_model *model) {
    model->playing = !model->playing;
    model->playing_phases = model->at.phase != PHASE_LEARN;
    if (model->playing && model->at.cycle == model->current->last_cycle && !model->playing_phases)
        model_go_to(model, 1);
}

void play_change_speed(explorer_model *model, int step) {
    model->speed = (size_t)CLAMP((int)model->speed + step, 0, (int)COUNT_OF(CYCLES_A_SECOND) - 1);
    model_tell(model, "Playing speed: %g cycles a second.", CYCLES_A_SECOND[model->speed]);
}

/* A phase comes with a sentence, which takes longer to read than a table takes to see. */
double play_interval(const explorer_model *model) {
    return (model->playing_phases ? 8 : 1) / CYCLES_A_SECOND[model->speed];
}

void play_step(explorer_model *model) {
    (model->playing_phases ? move_phase : move_cycle)(model, 1);
    model_sync(model);
    const size_t last = model->current->stopped ? explorer_run_computed(model->current)
                                                : model->current->last_cycle;
    if (model->at.cycle == last && (!model->playing_phases || model->at.phase == PHASE_LEARN))
        model->playing = false;
}

/* ---- The test against which the selected one is explained. */

static size_t chosen_row(const explorer_model *model) {
    for (size_t row = 0; row < model->record->count; row++) {
        if (model->record->rows[row].test == model->chosen_other_test && row != model->row)
            return row;
    }
    return NO_ROW;
}

compared_test compared_test_of(const explorer_model *model) {
    const retecs_record *const record = model->record;
    if (!model->at.against_test || model->row == NO_ROW || record->count < 2)
        return (compared_test){NO_ROW, "the cycle's average test"};
    const size_t chosen = chosen_row(model);
    const size_t place = record->position[model->row];
    const size_t cutoff = record->metrics.cutoff;
    if (chosen != NO_ROW)
        return (compared_test){chosen, "your choice"};
    if (model->at.phase >= PHASE_SCHEDULE && cutoff && place != cutoff)
        return (compared_test){record->order[cutoff - 1], "the last above the cut-off"};
    if (model->at.phase >= PHASE_SCHEDULE && place == cutoff && cutoff < record->count)
        return (compared_test){record->order[cutoff], "the first below the cut-off"};
    return place > 1 ? (compared_test){record->order[place - 2], "the next higher"}
                     : (compared_test){record->order[1], "the next lower"};
}

void comparison_toggle(explorer_model *model) {
    model->at.against_test = !model->at.against_test;
}

void comparison_choose(explorer_model *model) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        model_warn(model, "No test is selected.");
    } else if (test == model->chosen_other_test && model->at.against_test) {
        model->chosen_other_test = NO_NAME;
        model_tell(model, "Tests are explained against the last above the cut-off again.");
    } else {
        model->chosen_other_test = test;
        model->at.against_test = true;
        model_tell(model, "Other tests are now explained against %s. V on it releases it.",
                   name_in_sentence(&model->history->names, test).text);
    }
}
