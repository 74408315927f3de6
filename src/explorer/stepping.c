#include "explorer/stepping.h"

#include "base/abridge.h"

bool stepping_start(explorer_model *model, const char *text, int direction, retecs_error *error) {
    if (!text[0] && !model->sought[0])
        return FAIL_USAGE(error, "There is no condition yet; give one, as in :until missed");
    scan next;
    if (!scan_open(&next, model->runs[model->at.run]->timeline, text[0] ? text : model->sought,
                   model->at.cycle, model_last_known(model), direction, error)) {
        scan_close(&next);
        return false;
    }
    scan_close(&model->work.scanning);
    model->work.scanning = next;
    model->work.scanned = model->current->serial;
    model->at.seeks_back = direction < 0;
    if (text[0])
        snprintf(model->sought, sizeof model->sought, "%s", text);
    return true;
}

static void arrive(explorer_model *model, const scan *ended) {
    if (!ended->found.cycle) {
        const bool unplayed = model_last_known(model) < model->history->cycles;
        model_tell(model, "No %s cycle %shas a row with %.300s.",
                   ended->direction > 0 ? "later" : "earlier",
                   unplayed && ended->direction > 0 ? "played so far " : "", model->sought);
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

void stepping_advance(explorer_model *model) {
    scan *const scanning = &model->work.scanning;
    explorer_run *const shown = model->runs[model->at.run];
    retecs_error error;
    bool ok = true;
    if (shown->serial != model->work.scanned) { /* another run is shown by now */
        scan_close(scanning);
    } else if (!scanning->ended) {
        ok = scan_step(scanning, shown->timeline, &error);
    } else if (explorer_run_computed(shown) < scanning->found.cycle &&
               !explorer_run_complete(shown)) {
        ok = explorer_run_advance(shown, &error);
    } else {
        arrive(model, scanning);
        scan_close(scanning);
    }
    if (ok)
        return;
    model_fail(model, &error, "The search stops there.", "");
    scan_close(scanning);
}

bool stepping_filter(explorer_model *model, const char *text, retecs_error *error) {
    condition tried = {0};
    const bool ok =
        !text[0] || condition_open(&tried, text, model->history, model_settings(model), error);
    condition_close(&tried);
    if (!ok)
        return false;
    snprintf(model->filter_formula, sizeof model->filter_formula, "%s", text);
    model->at.filter = text[0] ? FILTER_FORMULA : FILTER_ALL;
    return true;
}
