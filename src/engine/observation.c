#include "engine/observation.h"

#include <math.h>
#include <string.h>

#include "engine/edits.h"
#include "engine/own_states.h"
#include "engine/shared_states.h"

/* False if out of memory. */
static bool find_states(retecs_run *run, const retecs_settings *settings, cycle_states *states) {
    /* A run's age and stages, which its states depend on, are settled only when it starts. */
    if (run->done == 0)
        run->borrowed = shared_states_for(run->options.shared_states, run);
    if (!run->borrowed)
        return own_states_find(run, settings, states);

    *states = run->borrowed[run->done];
    const double *const listed = run->history->duration + run_first_row(run);
    memcpy(run->durations, listed, run_row_count(run) * sizeof *listed);
    return true;
}

static void start_record(retecs_run *run, const cycle_states *states) {
    retecs_record *const record = &run->record;
    record->cycle = run->done + 1;
    record->count = run_row_count(run);
    record->rows = states->rows;
    record->metrics = (retecs_metrics){
        .tests = record->count,
        .budget = states->scale.budget,
        .oracle = NAN,
    };
}

static void set_scene(retecs_run *run, const retecs_settings *settings,
                      const cycle_states *states) {
    const retecs_record *const record = &run->record;
    run->scale = states->scale;
    run->scene = (retecs_scene){
        .settings = settings,
        .cycle = run->age + record->cycle,
        .count = record->count,
        .rows = record->rows,
        .budget = states->scale.budget,
        .total_duration = states->total_duration,
        .mean_duration = states->total_duration / (double)record->count,
        .history = run->history,
        .cycle_rows = record->count,
        .feature_count = record->feature_count,
        .features = record->features,
        .feature_names = record->feature_names,
        .real_rows = record->rows,
        .real_features = record->features,
        .history_cycle = record->cycle,
        .distinct = states->distinct,
    };
}

bool observe_states(retecs_run *run, retecs_error *error) {
    const size_t cycle = run->done + 1;
    const retecs_settings *const settings =
        log_replay_settings(&run->replay, run->history, cycle, &run_stage_at(run, cycle)->settings);
    cycle_states states;
    if (!find_states(run, settings, &states))
        return FAIL_MEMORY(error);

    start_record(run, &states);
    set_scene(run, settings, &states);
    if (settings->agent->flags & RETECS_SEES_VERDICTS) {
        edited_verdicts(&settings->edits, run->history, run->done, run->record.failed);
        run->scene.verdicts = run->record.failed;
    }
    return true;
}

void remember_results(retecs_run *run, const double *measured) {
    const retecs_record *const record = &run->record;
    const bool only_scheduled = run->scene.settings->knowledge == KNOWLEDGE_OBSERVED;
    features_remember(&run->features, record, run_first_row(run), only_scheduled);
    /* The rest serves only to work out later states. */
    if (run->borrowed)
        return;

    turns_remember(&run->turns, record, run->known);
    const double *durations = run->history->duration + run_first_row(run);
    if (measured) {
        knowledge_forget_hangs(run->known, record, measured);
        durations = measured;
    }
    knowledge_remember(run->known, record, durations, run->scene.cycle, only_scheduled);
}
