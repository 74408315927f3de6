#include "explorer/model.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/strings.h"
#include "explorer/rows.h"
#include "explorer/sweep.h"
#include "io/csv/feature_columns.h"
#include "outside/outside.h"

enum { DEFAULT_SPEED = 3 };

static const char *const phase_names[PHASE_COUNT] = {"observe", "prioritize", "schedule",
                                                     "execute", "reward",     "learn"};

DEFINE_NAME_LIST(phase_name_at, phase_names, )

static bool start_runs(explorer_model *model, const model_start *start, retecs_error *error) {
    for (size_t i = 0; i < start->run_count; i++) {
        explorer_run *const run = explorer_run_new(&start->recipes[i], model->input, error);
        if (!run)
            return false;
        run->wants_band = start->bands[i];
        model->last_serial++;
        run->serial = model->last_serial;
        model->runs[model->run_count++] = run;
    }
    return true;
}

static void examine_names(explorer_model *model) {
    const name_table *const names = &model->history->names;
    model->distinguishing = distinguishing_bytes(names);
    for (uint32_t test = 0; test < model->history->tests; test++) {
        if (strlen(names_get(names, test)) > strlen(names_get(names, model->longest_named)))
            model->longest_named = test;
    }
}

static bool link_rows(explorer_model *model, retecs_error *error) {
    const retecs_history *const history = model->history;
    if (!RESIZE(model->first_row, history->tests) || !RESIZE(model->next_row, history->rows))
        return FAIL_MEMORY(error);

    const uint32_t end = (uint32_t)history->rows;
    for (size_t test = 0; test < history->tests; test++)
        model->first_row[test] = end;
    for (uint32_t row = end; row-- > 0;) {
        const uint32_t test = history->test[row];
        model->next_row[row] = model->first_row[test];
        model->first_row[test] = row;
    }
    return true;
}

uint32_t model_find_test(const explorer_model *model, const char *name) {
    const retecs_history *const history = model->history;
    const uint32_t test = names_find(&history->names, name, strlen(name));
    return test < history->tests ? test : NO_NAME;
}

static void take_position(explorer_model *model, const model_start *start) {
    model->at = start->at;
    model->at.cycle = CLAMP(model->at.cycle, 1, model->history->cycles);
    model->test = start->test ? model_find_test(model, start->test) : NO_NAME;
    model->chosen_other_test =
        start->other_test ? model_find_test(model, start->other_test) : NO_NAME;

    if (start->sought)
        snprintf(model->sought, sizeof model->sought, "%s", start->sought);
    if (start->filter_formula)
        snprintf(model->filter_formula, sizeof model->filter_formula, "%s", start->filter_formula);
    if (start->search)
        snprintf(model->search, sizeof model->search, "%s", start->search);
}

static bool set_up(explorer_model *model, const model_start *start, retecs_error *error) {
    examine_names(model);
    take_position(model, start);
    model->speed = DEFAULT_SPEED;
    model->sweep = sweep_hold(start->sweep);
    model->game.on = start->in_game;
    model->game.in_sight = start->in_game;
    model->game.seen = start->seen;

    model->listed_storage = allocate(model->history->widest, sizeof *model->listed_storage, error);
    if (!model->listed_storage)
        return false;
    model->listed_rows = model->listed_storage;
    if (!link_rows(model, error))
        return false;
    if (!start_runs(model, start, error))
        return false;
    model_mark_saved(model);
    return true;
}

explorer_model *model_new(const run_input *input, const model_start *start, retecs_error *error) {
    explorer_model *const model = allocate(1, sizeof *model, error);
    if (!model)
        return NULL;
    model->input = input;
    model->history = input->data->history;
    if (!set_up(model, start, error)) {
        model_free(model);
        return NULL;
    }
    return model;
}

static void workload_free(workload *work) {
    if (work->tracing)
        output_close(&work->trace, false, NULL);
    retecs_run_free(work->tracing);
    diagnosis_free(background_diagnosis_finish(work->diagnosing, NULL));
    scan_close(&work->scanning);
    explorer_run_free(work->candidate);
}

void model_free(explorer_model *model) {
    if (!model)
        return;
    workload_free(&model->work);
    change_log_free(&model->log);
    for (size_t i = 0; i < model->run_count; i++)
        explorer_run_free(model->runs[i]);
    game_free(&model->game);
    sweep_release(model->sweep);
    free(model->listed_storage);
    free(model->distinguishing);
    free(model->first_row);
    free(model->next_row);
    free(model);
}

/* The run that is furthest behind. Complete runs do not count, so that a played run that ends early
 * holds nothing up. If all are complete, it is the shown run. */
static explorer_run *least_computed(const explorer_model *model) {
    explorer_run *least = model->runs[model->at.run];
    for (size_t i = 0; i < model->run_count; i++) {
        explorer_run *const run = model->runs[i];
        if (explorer_run_complete(run))
            continue;
        if (explorer_run_complete(least) ||
            explorer_run_computed(run) < explorer_run_computed(least))
            least = run;
    }
    return least;
}

bool model_prepare(explorer_model *model, retecs_error *error) {
    explorer_run *const behind = least_computed(model);
    if (!explorer_run_complete(behind) && explorer_run_computed(behind) < model->at.cycle)
        return explorer_run_advance(behind, error);

    model_sync(model);
    if (!model->record)
        return FAIL(error, "%s", model->message);
    return true;
}

double model_readiness(const explorer_model *model) {
    return (double)explorer_run_computed(least_computed(model)) / (double)model->at.cycle;
}

void model_stop_preparing(explorer_model *model) {
    const size_t reached = explorer_run_computed(least_computed(model));
    model->at.cycle = CLAMP(reached, 1, model->at.cycle);
}

void model_mark_saved(explorer_model *model) {
    for (size_t i = 0; i < MOST_EXPLORER_RUNS; i++)
        model->saved_serials[i] = i < model->run_count ? model->runs[i]->serial : 0;
}

const char *model_output_hint(const retecs_settings *settings) {
    if (is_outside(settings->agent))
        return " O shows the agent's output, and any traceback.";
    if (is_outside(settings->reward_program))
        return " O shows the reward's output, and any traceback.";
    return "";
}

bool model_caution(const explorer_model *model, char *text, size_t size) {
    const unrepeatable replayed = timeline_unrepeatable(model->shown_run->timeline);
    if (describe_doubt(model->input->data, model_settings(model), text, size)) {
        text_append(text, size, " (i)");
    } else if (replayed.cycle) {
        const char *const culprit = replayed.by_reward ? "reward" : "agent";
        text_append(text, size,
                    "The %s is not deterministic: cycle %zu came out differently when replayed",
                    culprit, replayed.cycle);
    }
    return text[0] != '\0';
}

explorer_model model_at_board(const explorer_model *model) {
    explorer_model copy = *model;
    if (!model->game.run)
        return copy;
    copy.run = model->game.run;
    copy.record = &copy.run->record;
    copy.at.cycle = copy.record->cycle;
    copy.at.phase = model->game.shows_result ? PHASE_LEARN : PHASE_SCHEDULE;
    return copy;
}

size_t model_last_known(const explorer_model *model) {
    return MIN(game_horizon(&model->game, model->history), model->shown_run->last_cycle);
}

const explorer_run *model_run(const explorer_model *model, size_t index) {
    return model->runs[index];
}

const retecs_settings *model_settings(const explorer_model *model) {
    return model->run->scene.settings;
}

size_t model_history_row(const explorer_model *model, uint32_t test, size_t index) {
    const retecs_history *const history = model->history;
    const size_t end = history->start[index + 1];
    size_t from = history->start[index];
    size_t found = NO_ROW;
    for (size_t occurrence = 0; occurrence <= model->at.occurrence; occurrence++) {
        const size_t row = history_find_row(history, test, from, end);
        if (row >= end)
            break;
        found = row;
        from = row + 1;
    }
    return found;
}

static size_t find_selected_row(const explorer_model *model) {
    if (model->test == NO_NAME)
        return model->listed_count ? model->listed_rows[0] : NO_ROW;
    const size_t index = model->record->cycle - 1;
    const size_t row = model_history_row(model, model->test, index);
    return row == NO_ROW ? NO_ROW : row - model->history->start[index];
}

/* Keeps in the table only the rows that meet the condition. Returns false if memory ran out. */
static bool keep_rows_that_meet(explorer_model *model, const condition *wanted) {
    bool *const holds = allocate(model->record->count, sizeof *holds, NULL);
    if (!holds)
        return false;
    condition_test(wanted, model->run, holds);

    size_t kept = 0;
    for (size_t place = 0; place < model->listed_count; place++) {
        const uint32_t row = model->listed_rows[place];
        if (holds[row])
            model->listed_storage[kept++] = row;
    }
    model->listed_count = kept;
    free(holds);
    return true;
}

/* Returns whether the formula was applied. One that does not fit this run, such as h5 under a
 * shorter history, hides nothing. */
static bool apply_filter_formula(explorer_model *model) {
    condition wanted = {0};
    const bool fits =
        condition_open(&wanted, model->filter_formula, model->history, model_settings(model), NULL);
    bool applied = false;
    if (fits && model->at.phase >= wanted.phase)
        applied = keep_rows_that_meet(model, &wanted);
    condition_close(&wanted);
    return applied;
}

const char *model_filter_name(const explorer_model *model) {
    if (model->at.filter == FILTER_FORMULA)
        return model->filter_formula;
    return filter_name_at(model->at.filter);
}

/* The shown run is compared with itself only if it is the only one. */
static void settle_other_run(position *at, size_t run_count) {
    if (at->other != at->run && at->other < run_count)
        return;
    at->other = at->run == 0 && run_count > 1 ? 1 : 0;
}

static void seek_record(explorer_model *model, size_t cycle, retecs_error *error) {
    model->at.cycle = cycle;
    model->record = retecs_timeline_seek(model->shown_run->timeline, cycle, error);
}

/* Replaying a cycle that was computed before fails only if memory runs out, or if an outside agent
 * behaves differently. The model then falls back on the cycle last shown, or else on the first. */
static void load_record(explorer_model *model) {
    const size_t computed = explorer_run_computed(model->shown_run);
    retecs_error error;
    model->run = timeline_cursor(model->shown_run->timeline);
    seek_record(model, CLAMP(model->at.cycle, 1, computed), &error);
    if (model->record)
        return;

    model_fail(model, &error, "", model_output_hint(recipe_last(&model->shown_run->recipe)));
    model->autoplaying = false;
    seek_record(model, CLAMP(model->last_shown, 1, explorer_run_computed(model->shown_run)), NULL);
    if (!model->record)
        seek_record(model, 1, NULL);
}

static void arrange_table(explorer_model *model) {
    model->listed_count = rows_arrange(model->record, &model->at, model->history,
                                       model_settings(model)->history, model->listed_storage);
    if (model->at.filter == FILTER_FORMULA) {
        model->filter_applies = apply_filter_formula(model);
    } else {
        model->filter_applies = rows_filter_applies(&model->at);
    }
    model->row = find_selected_row(model);
}

void model_sync(explorer_model *model) {
    retecs_error error;
    if (!game_align(&model->game, model->runs, model->run_count, model->input, &error))
        model_warn(model, "%s", error.message);
    model->shown_run = model->runs[model->at.run];
    settle_other_run(&model->at, model->run_count);

    load_record(model);
    if (!model->record)
        return;
    model->last_shown = model->at.cycle;
    arrange_table(model);
}

void model_go_to(explorer_model *model, size_t cycle) {
    cycle = CLAMP(cycle, 1, model->history->cycles);
    const bool ready =
        cycle <= explorer_run_computed(model->shown_run) || explorer_run_complete(model->shown_run);
    if (!ready) {
        model->work.wanted_cycle = cycle;
        model->work.paused = false;
        return;
    }

    model->work.wanted_cycle = 0;
    if (cycle > model->shown_run->last_cycle && !model->message[0])
        model_tell(model, "Cycle %zu has not been played.", model_last_known(model) + 1);
    model->at.cycle = cycle;
    model->changes.jumps++;
    model_sync(model);
}

void model_select_test(explorer_model *model, uint32_t test) {
    if (test != model_selected_test(model))
        model->changes.selections++;
    model->test = test;
    model->test_is_incidental = false;
    model->at.occurrence = 0;
    model->row = find_selected_row(model);
}

void model_select_row(explorer_model *model, size_t row) {
    model_select_test(model, model->record->rows[row].test);
    for (size_t earlier = 0; earlier < row; earlier++) {
        if (model->record->rows[earlier].test == model->test)
            model->at.occurrence++;
    }
    model->row = row;
}

void model_pin_selection(explorer_model *model) {
    const bool incidental = model->test == NO_NAME || model->test_is_incidental;
    if (model->row != NO_ROW)
        model_select_row(model, model->row);
    model->test_is_incidental = incidental;
}

void model_tell(explorer_model *model, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(model->message, sizeof model->message, format, arguments);
    va_end(arguments);
    model->message_is_error = false;
}

void model_warn(explorer_model *model, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(model->message, sizeof model->message, format, arguments);
    va_end(arguments);
    model->message_is_error = true;
}

void model_fail(explorer_model *model, const retecs_error *error, const char *consequence,
                const char *hint) {
    const char *const full_stop = ends_with_ignoring_case(error->message, "?") ? "" : ".";
    const char *const space = consequence[0] ? " " : "";
    model_warn(model, "%s%s%s%s%s", error->message, full_stop, space, consequence, hint);
}

uint32_t model_selected_test(const explorer_model *model) {
    if (model->test == NO_NAME && model->row != NO_ROW)
        return model->record->rows[model->row].test;
    return model->test;
}

size_t model_selected_place(const explorer_model *model) {
    for (size_t place = 0; place < model->listed_count; place++) {
        if (model->listed_rows[place] == model->row)
            return place;
    }
    return NO_ROW;
}

const char *model_row_name(const explorer_model *model, size_t row) {
    return retecs_history_test_name(model->history, model->record->rows[row].test);
}

const void *model_agent(const explorer_model *model) {
    if (model->at.phase == PHASE_LEARN)
        return model->run->agent;
    return timeline_agent_before(model->shown_run->timeline);
}

size_t model_so_far(const explorer_model *model, size_t phase) {
    return model->at.phase < phase ? model->at.cycle - 1 : model->at.cycle;
}

size_t model_horizon(const explorer_model *model, size_t phase) {
    if (model->at.phase == PHASE_LEARN)
        return explorer_run_computed(model->shown_run);
    return model_so_far(model, phase);
}
