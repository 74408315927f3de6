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

/* ---- The changes made to the explorer's runs, as data. undo.h makes and takes them back. */

void change_log_cut(change_log *log, size_t count) {
    while (log->count > count) {
        run_change *const change = &log->changes[--log->count];
        free(change->recipe);
        explorer_run_free(change->computed);
    }
}

static void change_log_free(change_log *log) {
    change_log_cut(log, 0);
    free(log->changes);
}

/* ---- The explorer without a terminal: its runs, where the user stands in them, and the work in
 * hand. */

enum { DEFAULT_SPEED = 3 };

static const char *const phase_names[PHASE_COUNT] = {"observe", "prioritize", "schedule",
                                                     "execute", "reward",     "learn"};

DEFINE_NAME_LIST(phase_name_at, phase_names, )

static bool start_runs(explorer_model *model, const model_start *start, retecs_error *error) {
    for (size_t i = 0; i < start->run_count; i++) {
        explorer_run *const run = explorer_run_new(&start->runs[i], model->input, error);
        if (!run)
            return false;
        model->runs[model->run_count++] = run;
        run->wants_band = start->bands[i];
        run->serial = ++model->last_serial;
    }
    return true;
}

static void study_names(explorer_model *model) {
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
    for (size_t test = 0; test < history->tests; test++)
        model->first_row[test] = (uint32_t)history->rows;
    for (uint32_t row = (uint32_t)history->rows; row-- > 0;) {
        model->next_row[row] = model->first_row[history->test[row]];
        model->first_row[history->test[row]] = row;
    }
    return true;
}

explorer_model *model_new(const run_input *input, const model_start *start, retecs_error *error) {
    explorer_model *model = allocate(1, sizeof *model, error);
    if (!model)
        return NULL;
    model->input = input;
    model->history = input->data->history;
    study_names(model);
    model->speed = DEFAULT_SPEED;
    model->at = start->at;
    model->game.seen = start->seen;
    model->grid = sweep_hold(start->grid);
    model->game.on = model->game.in_sight = start->in_game;
    model->test = start->test ? names_find(&model->history->names, start->test, strlen(start->test))
                              : NO_NAME;
    if (model->test >= model->history->tests)
        model->test = NO_NAME;
    model->chosen_other_test =
        start->other_test
            ? names_find(&model->history->names, start->other_test, strlen(start->other_test))
            : NO_NAME;
    if (model->chosen_other_test >= model->history->tests)
        model->chosen_other_test = NO_NAME;
    if (start->sought)
        snprintf(model->sought, sizeof model->sought, "%s", start->sought);
    if (start->filter_formula)
        snprintf(model->filter_formula, sizeof model->filter_formula, "%s", start->filter_formula);
    if (start->search)
        snprintf(model->search, sizeof model->search, "%s", start->search);
    model->shown = model->shown_storage =
        allocate(model->history->widest, sizeof *model->shown, error);
    model->at.cycle = CLAMP(model->at.cycle, 1, model->history->cycles);
    if (model->shown && link_rows(model, error) && start_runs(model, start, error)) {
        model_mark_saved(model);
        return model;
    }
    model_free(model);
    return NULL;
}

void model_free(explorer_model *model) {
    if (!model)
        return;
    if (model->work.tracing)
        output_close(&model->work.trace, false, NULL);
    retecs_run_free(model->work.tracing);
    diagnosis_free(background_diagnosis_finish(model->work.diagnosing, NULL));
    scan_close(&model->work.scanning);
    explorer_run_free(model->work.candidate);
    change_log_free(&model->log);
    for (size_t i = 0; i < model->run_count; i++)
        explorer_run_free(model->runs[i]);
    game_free(&model->game);
    sweep_release(model->grid);
    free(model->shown_storage);
    free(model->distinguishing);
    free(model->first_row);
    free(model->next_row);
    free(model);
}

/* A played run that has ended holds nothing up. */
static explorer_run *least_computed(const explorer_model *model) {
    explorer_run *least = model->runs[model->at.run];
    for (size_t i = 0; i < model->run_count; i++) {
        explorer_run *const run = model->runs[i];
        if (!explorer_run_complete(run) &&
            (explorer_run_complete(least) ||
             explorer_run_computed(run) < explorer_run_computed(least)))
            least = run;
    }
    return least;
}

bool model_prepare(explorer_model *model, retecs_error *error) {
    explorer_run *const behind = least_computed(model);
    if (!explorer_run_complete(behind) && explorer_run_computed(behind) < model->at.cycle)
        return explorer_run_advance(behind, error);
    model_sync(model);
    return model->record || FAIL(error, "%s", model->message);
}

double model_readiness(const explorer_model *model) {
    return (double)explorer_run_computed(least_computed(model)) / (double)model->at.cycle;
}

void model_stop_preparing(explorer_model *model) {
    model->at.cycle = CLAMP(explorer_run_computed(least_computed(model)), 1, model->at.cycle);
}

void model_mark_saved(explorer_model *model) {
    for (size_t i = 0; i < MOST_EXPLORER_RUNS; i++)
        model->saved_serials[i] = i < model->run_count ? model->runs[i]->serial : 0;
}

const char *model_output_hint(const retecs_settings *settings) {
    return is_outside(settings->agent) ? " O shows the agent's output, and any traceback."
           : is_outside(settings->reward_program)
               ? " O shows the reward's output, and any traceback."
               : "";
}

bool model_caution(const explorer_model *model, char *text, size_t size) {
    const unrepeatable replayed = timeline_unrepeatable(model->current->timeline);
    if (describe_doubt(model->input->data, model_settings(model), text, size)) {
        text_append(text, size, " (i)");
    } else if (replayed.cycle) {
        text_append(text, size,
                    "The %s is not deterministic: cycle %zu came out differently when replayed",
                    replayed.by_reward ? "reward" : "agent", replayed.cycle);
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
    return MIN(game_horizon(&model->game, model->history), model->current->last_cycle);
}

const explorer_run *model_run(const explorer_model *model, size_t index) {
    return model->runs[index];
}

const retecs_settings *model_settings(const explorer_model *model) {
    return model->run->scene.settings;
}

size_t model_history_row(const explorer_model *model, uint32_t test, size_t index) {
    const retecs_history *const history = model->history;
    size_t found = NO_ROW;
    const size_t end = history->start[index + 1];
    for (size_t row = history->start[index], seen = 0;
         seen <= model->at.occurrence && (row = history_find_row(history, test, row, end)) < end;
         seen++)
        found = row++;
    return found;
}

static size_t find_selected_row(const explorer_model *model) {
    if (model->test == NO_NAME)
        return model->shown_count ? model->shown[0] : NO_ROW;
    const size_t index = model->record->cycle - 1;
    const size_t row = model_history_row(model, model->test, index);
    return row == NO_ROW ? NO_ROW : row - model->history->start[index];
}

/* A formula that does not fit this run, such as h5 under a shorter history, hides nothing. */
static bool apply_filter_formula(explorer_model *model) {
    condition wanted = {0};
    bool *holds = allocate(model->record->count, sizeof *holds, NULL);
    const bool applies = holds &&
                         condition_open(&wanted, model->filter_formula, model->history,
                                        model_settings(model), NULL) &&
                         model->at.phase >= wanted.phase;
    if (applies) {
        condition_test(&wanted, model->run, holds);
        const size_t count = model->shown_count;
        model->shown_count = 0;
        for (size_t place = 0; place < count; place++) {
            if (holds[model->shown[place]])
                model->shown_storage[model->shown_count++] = model->shown[place];
        }
    }
    condition_close(&wanted);
    free(holds);
    return applies;
}

const char *model_filter_name(const explorer_model *model) {
    return model->at.filter == FILTER_FORMULA ? model->filter_formula
                                              : filter_name_at(model->at.filter);
}

void model_sync(explorer_model *model) {
    retecs_error error;
    if (!game_align(&model->game, model->runs, model->run_count, model->input, &error))
        model_warn(model, "%s", error.message);
    model->current = model->runs[model->at.run];
    if (model->at.other == model->at.run || model->at.other >= model->run_count)
        model->at.other = model->at.run == 0 && model->run_count > 1;
    model->at.cycle = CLAMP(model->at.cycle, 1, explorer_run_computed(model->current));
    model->run = timeline_cursor(model->current->timeline);
    model->record = retecs_timeline_seek(model->current->timeline, model->at.cycle, &error);
    /* A cycle that was computed once fails again only for lack of memory, or by an outside agent's
     * whim. */
    const size_t fallbacks[] = {CLAMP(model->last_shown, 1, explorer_run_computed(model->current)),
                                1};
    for (size_t i = 0; !model->record && i < COUNT_OF(fallbacks); i++) {
        model_fail(model, &error, "", model_output_hint(recipe_last(&model->current->recipe)));
        model->playing = false;
        model->at.cycle = fallbacks[i];
        model->record = retecs_timeline_seek(model->current->timeline, model->at.cycle, NULL);
    }
    if (!model->record)
        return;
    model->last_shown = model->at.cycle;
    model->shown_count = rows_arrange(model->record, &model->at, model->history,
                                      model_settings(model)->history, model->shown_storage);
    model->filter_applies = model->at.filter == FILTER_FORMULA ? apply_filter_formula(model)
                                                               : rows_filter_applies(&model->at);
    model->row = find_selected_row(model);
}

void model_go_to(explorer_model *model, size_t cycle) {
    cycle = CLAMP(cycle, 1, model->history->cycles);
    const bool ready =
        cycle <= explorer_run_computed(model->current) || explorer_run_complete(model->current);
    model->work.wanted_cycle = ready ? 0 : cycle;
    model->work.paused &= ready;
    if (!ready)
        return;
    if (cycle > model->current->last_cycle && !model->message[0])
        model_tell(model, "Cycle %zu has not been played.", model_last_known(model) + 1);
    model->at.cycle = cycle;
    model->changes.jumps++;
    model_sync(model);
}

void model_select_test(explorer_model *model, uint32_t test) {
    model->changes.selections += test != model_selected_test(model);
    model->test = test;
    model->test_is_incidental = false;
    model->at.occurrence = 0;
    model->row = find_selected_row(model);
}

void model_select_row(explorer_model *model, size_t row) {
    model_select_test(model, model->record->rows[row].test);
    for (size_t earlier = 0; earlier < row; earlier++)
        model->at.occurrence += model->record->rows[earlier].test == model->test;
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

void model_fail(explorer_model *model, const retecs_error *error, const char *sequel,
                const char *hint) {
    model_warn(model, "%s%s%s%s%s", error->message,
               ends_with_ignoring_case(error->message, "?") ? "" : ".", sequel[0] ? " " : "",
               sequel, hint);
}

uint32_t model_selected_test(const explorer_model *model) {
    return model->test == NO_NAME && model->row != NO_ROW ? model->record->rows[model->row].test
                                                          : model->test;
}

size_t model_selected_place(const explorer_model *model) {
    for (size_t place = 0; place < model->shown_count; place++) {
        if (model->shown[place] == model->row)
            return place;
    }
    return NO_ROW;
}

const char *model_row_name(const explorer_model *model, size_t row) {
    return retecs_history_test_name(model->history, model->record->rows[row].test);
}

const void *model_agent(const explorer_model *model) {
    return model->at.phase == PHASE_LEARN ? model->run->agent
                                          : timeline_agent_before(model->current->timeline);
}

size_t model_so_far(const explorer_model *model, size_t phase) {
    return model->at.cycle - (model->at.phase < phase);
}

size_t model_horizon(const explorer_model *model, size_t phase) {
    return model->at.phase == PHASE_LEARN ? explorer_run_computed(model->current)
                                          : model_so_far(model, phase);
}
