#include "explorer/moves.h"

#include "explorer/rows.h"

static const double CYCLES_A_SECOND[] = {0.5, 1, 2, 4, 8, 15, 30, 60};

/* A phase comes with a sentence, which takes longer to read than a table takes to see. Playing
 * stays on a phase this many times as long as on a cycle. */
enum { PHASE_SLOWNESS = 8 };

void move_cycle(explorer_model *model, int amount) {
    const long cycle = (long)model->at.cycle + amount;
    model->at.in_update = false;
    model_go_to(model, (size_t)MAX(cycle, 1));
}

void move_phase(explorer_model *model, int direction) {
    position *const at = &model->at;
    const size_t edge_phase = direction > 0 ? PHASE_LEARN : PHASE_OBSERVE;
    const size_t edge_cycle = direction > 0 ? model->shown_run->last_cycle : 1;
    const bool leaves_cycle = at->phase == edge_phase;
    if (leaves_cycle && at->cycle == edge_cycle)
        return;

    at->phase = step_around(at->phase, direction, PHASE_COUNT);
    if (leaves_cycle)
        move_cycle(model, direction);
    at->in_update = true;
}

static void select_first_miss(explorer_model *model) {
    const retecs_record *const record = model->record;
    for (size_t place = 0; place < record->count; place++) {
        if (status_of(record, record->order[place]) == STATUS_MISSED) {
            model->row = record->order[place];
            break;
        }
    }
    model_select_row(model, model->row);
}

bool move_to_miss(explorer_model *model, int direction) {
    const retecs_metrics *const metrics = explorer_run_metrics(model->shown_run);
    const long computed = (long)explorer_run_computed(model->shown_run);
    const long nearest = (long)model->at.cycle + direction;
    for (long cycle = nearest; cycle >= 1 && cycle <= computed; cycle += direction) {
        if (metrics[cycle - 1].detected == metrics[cycle - 1].failures)
            continue;
        model->at.phase = MAX(model->at.phase, PHASE_EXECUTE);
        model_go_to(model, (size_t)cycle);
        select_first_miss(model);
        return true;
    }
    return false;
}

void move_selection(explorer_model *model, int amount, size_t otherwise) {
    if (!model->listed_count)
        return;
    const size_t place = model_selected_place(model);
    const long wanted = place == NO_ROW ? (long)otherwise : (long)place + amount;
    const long last = (long)model->listed_count - 1;
    model_select_row(model, model->listed_rows[CLAMP(wanted, 0, last)]);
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
    model->autoplaying = !model->autoplaying;
    model->autoplaying_phases = model->at.phase != PHASE_LEARN;
    if (model->autoplaying && model->at.cycle == model->shown_run->last_cycle &&
        !model->autoplaying_phases)
        model_go_to(model, 1);
}

void play_change_speed(explorer_model *model, int step) {
    const int fastest = (int)COUNT_OF(CYCLES_A_SECOND) - 1;
    model->speed = (size_t)CLAMP((int)model->speed + step, 0, fastest);
    model_tell(model, "Playing speed: %g cycles a second.", CYCLES_A_SECOND[model->speed]);
}

double autoplay_interval(const explorer_model *model) {
    const double slowness = model->autoplaying_phases ? PHASE_SLOWNESS : 1;
    return slowness / CYCLES_A_SECOND[model->speed];
}

static bool play_is_at_end(const explorer_model *model) {
    if (model->autoplaying_phases && model->at.phase != PHASE_LEARN)
        return false;
    const explorer_run *const run = model->shown_run;
    const size_t last = run->stopped ? explorer_run_computed(run) : run->last_cycle;
    return model->at.cycle == last;
}

void play_step(explorer_model *model) {
    if (model->autoplaying_phases) {
        move_phase(model, 1);
    } else {
        move_cycle(model, 1);
    }
    model_sync(model);
    if (play_is_at_end(model))
        model->autoplaying = false;
}
