#include "explorer/moves.h"

#include "explorer/rows.h"

static const double CYCLES_A_SECOND[] = {0.5, 1, 2, 4, 8, 15, 30, 60};

void move_cycle(explorer_model *model, int amount) {
    model_go_to(model, (size_t)MAX((long)model->at.cycle + amount, 1));
}

void move_phase(explorer_model *model, int direction) {
    position *const at = &model->at;
    const bool leaves = at->phase == (direction > 0 ? PHASE_LEARN : PHASE_OBSERVE);
    if (leaves && at->cycle == (direction > 0 ? model->current->last_cycle : 1)) return;
    at->phase = step_around(at->phase, direction, PHASE_COUNT);
    if (leaves) move_cycle(model, direction);
}

bool move_to_miss(explorer_model *model, int direction) {
    const retecs_metrics *const cycles = track_metrics(model->current);
    for (long cycle = (long)model->at.cycle + direction; cycle >= 1 && cycle <= (long)track_computed(model->current);
         cycle += direction) {
        if (cycles[cycle - 1].detected == cycles[cycle - 1].failures) continue;
        model->at.phase = MAX(model->at.phase, PHASE_EXECUTE);
        model_go_to(model, (size_t)cycle);
        for (size_t place = model->record->count; place-- > 0;)
            if (fate_of(model->record, model->record->order[place]) == FATE_MISSED)
                model->row = model->record->order[place];
        model_select_row(model, model->row);
        return true;
    }
    return false;
}

void move_selection(explorer_model *model, int amount, size_t otherwise) {
    if (!model->shown_count) return;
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
    const size_t last = model->current->stopped ? track_computed(model->current) : model->current->last_cycle;
    if (model->at.cycle == last && (!model->playing_phases || model->at.phase == PHASE_LEARN)) model->playing = false;
}
