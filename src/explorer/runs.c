#include "explorer/runs.h"

#include <string.h>

#include "explorer/work.h"

static const char *const ONE_RUN = "There is one run. F forks it.";

void runs_show(explorer_model *model, size_t index) {
    if (index != model->at.run) model->at.other = model->at.run;
    model->at.run = index;
    model->changes.subjects++;
}

void runs_step(explorer_model *model, int step) {
    const size_t previous = model->at.run;
    if (model->track_count < 2) model_tell(model, "%s", ONE_RUN);
    model->at.run = step_around(previous, step, model->track_count);
    if (model->at.other == model->at.run) model->at.other = previous;
    model->changes.subjects++;
}

void runs_step_other(explorer_model *model) {
    position *const at = &model->at;
    at->other = step_around(at->other, 1, model->track_count);
    if (at->other == at->run) at->other = step_around(at->other, 1, model->track_count);
}

void runs_close(explorer_model *model) {
    if (model->track_count < 2) {
        model_tell(model, "The last run stays.");
        return;
    }
    if (model->work.candidate) work_cancel(model);
    track_free(model->tracks[model->at.run]);
    for (size_t i = model->at.run; i + 1 < model->track_count; i++) model->tracks[i] = model->tracks[i + 1];
    model->tracks[--model->track_count] = NULL;
    model->at.run = MIN(model->at.run, model->track_count - 1);
    model->changes.subjects++;
    model_sync(model);
}

void runs_want_bands(explorer_model *model) {
    for (size_t i = 0; i < model->track_count; i++) model->tracks[i]->wants_band = true;
}

void runs_go_to_divergence(explorer_model *model) {
    const track *const other = model->tracks[model->at.other];
    for (size_t index = 0; index < MIN(track_computed(model->current), track_computed(other)); index++) {
        for (size_t row = model->history->start[index]; row < model->history->start[index + 1]; row++) {
            if (model->current->ledger[row].rank == other->ledger[row].rank) continue;
            model->at.phase = MAX(model->at.phase, PHASE_SCHEDULE);
            model_go_to(model, index + 1);
            model_select_row(model, row - model->history->start[index]);
            model_tell(model, "Runs %zu and %zu first schedule differently in cycle %zu.", model->at.run + 1,
                       model->at.other + 1, index + 1);
            return;
        }
    }
    model_tell(model, "%s",
               other == model->current ? ONE_RUN : "The two runs never diverge: every schedule is the same.");
}

short_text agent_label(const retecs_settings *settings) {
    return short_format("%s%s", settings->agent->name,
                        settings->agent->flags & RETECS_SEES_VERDICTS ? " (sees verdicts)" : "");
}

static void append_changes(char *text, size_t size, const retecs_settings *from, const retecs_settings *to,
                           bool skip_named) {
    FOR_EACH_SETTING(which, to)
        if (setting_applies(which, to) && setting_differs(which, from, to) &&
            !(skip_named && (which->type == SET_AGENT || which->type == SET_REWARD)))
            text_append(text, size, " %s=%s", which->name, setting_format(which, to).text);
}

void runs_describe(const explorer_model *model, const recipe *plan, char *text, size_t size) {
    snprintf(text, size, "%s · %s", agent_label(plan->settings).text, plan->settings->reward);
    append_changes(text, size, model->tracks[0]->plan.settings, plan->settings, true);
    for (size_t i = 1; i < plan->stages; i++) {
        text_append(text, size, ", from %zu:", plan->from[i]);
        const size_t length = strlen(text);
        append_changes(text, size, &plan->settings[i - 1], &plan->settings[i], false);
        if (strlen(text) == length) text_append(text, size, " unchanged");
    }
}
