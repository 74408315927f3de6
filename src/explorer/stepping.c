#include "explorer/stepping.h"

#include "base/abridge.h"

bool stepping_start(explorer_model *model, const char *text, int direction, retecs_error *error) {
    const char *const sought = text[0] ? text : model->sought;
    if (!sought[0])
        return FAIL_USAGE(error, "There is no condition yet; give one, as in :until missed");
    scan next;
    if (!scan_open(&next, model->runs[model->at.run]->timeline, sought, model->at.cycle,
                   model_last_known(model), direction, error)) {
        scan_close(&next);
        return false;
    }

    scan_close(&model->work.scanning);
    model->work.scanning = next;
    model->work.scanned_serial = model->shown_run->serial;
    model->at.seeks_back = direction < 0;
    if (text[0])
        snprintf(model->sought, sizeof model->sought, "%s", text);
    return true;
}

static void tell_none_found(explorer_model *model, int direction) {
    const bool has_unplayed_cycles = model_last_known(model) < model->history->cycles;
    const char *const side = direction > 0 ? "later" : "earlier";
    const char *const limit = direction > 0 && has_unplayed_cycles ? "played so far " : "";
    model_tell(model, "No %s cycle %shas a row with %.300s.", side, limit, model->sought);
}

static void show_result(explorer_model *model, const scan *ended) {
    if (!ended->found.cycle) {
        tell_none_found(model, ended->direction);
        return;
    }
    model->at.phase = MAX(model->at.phase, ended->wanted.phase);
    model_go_to(model, ended->found.cycle);
    if (model->at.cycle != ended->found.cycle)
        return;

    model_select_row(model, ended->found.row);
    if (model_selected_place(model) == NO_ROW) {
        model_tell(model, "%s meets the condition, but the filter hides it.",
                   name_in_sentence(&model->history->names, model->test).text);
    }
}

static bool advance_scan(explorer_model *model, retecs_error *error) {
    scan *const scanning = &model->work.scanning;
    explorer_run *const run = model->runs[model->at.run];
    /* The scan is of no use once another run is shown. */
    if (run->serial != model->work.scanned_serial) {
        scan_close(scanning);
        return true;
    }
    if (!scanning->ended)
        return scan_step(scanning, run->timeline, error);
    /* The scan may have got ahead of the run, which must catch up before the row can be shown. */
    if (explorer_run_computed(run) < scanning->found.cycle && !explorer_run_complete(run))
        return explorer_run_advance(run, error);

    show_result(model, scanning);
    scan_close(scanning);
    return true;
}

void stepping_advance(explorer_model *model) {
    retecs_error error;
    if (advance_scan(model, &error))
        return;
    model_fail(model, &error, "The search stops there.", "");
    scan_close(&model->work.scanning);
}

static bool check_condition(const explorer_model *model, const char *text, retecs_error *error) {
    condition trial = {0};
    const bool valid = condition_open(&trial, text, model->history, model_settings(model), error);
    condition_close(&trial);
    return valid;
}

bool stepping_filter(explorer_model *model, const char *text, retecs_error *error) {
    if (text[0] && !check_condition(model, text, error))
        return false;
    snprintf(model->filter_formula, sizeof model->filter_formula, "%s", text);
    model->at.filter = text[0] ? FILTER_FORMULA : FILTER_ALL;
    return true;
}
