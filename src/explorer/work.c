#include "explorer/work.h"

#include <string.h>

#include "io/csv/trace.h"

/* The shown run comes first. */
static track *unfinished_track(const app *self) {
    if (!track_complete(self->current)) return self->current;
    for (size_t i = 0; i < self->track_count; i++)
        if (!track_complete(self->tracks[i])) return self->tracks[i];
    return NULL;
}

static track *unfinished_band(const app *self) {
    for (size_t i = 0; i < self->track_count; i++)
        if (self->tracks[i]->wants_band && !track_has_band(self->tracks[i])) return self->tracks[i];
    return NULL;
}

bool work_pending(const app *self) {
    const workload *const work = &self->work;
    return work->candidate || work->tracing || (!work->paused && unfinished_track(self)) || unfinished_band(self);
}

static void drop_candidate(app *self) {
    track_free(self->work.candidate);
    self->work.candidate = NULL;
}

static void adopt_candidate(app *self) {
    const size_t slot = self->work.slot;
    if (slot == self->track_count) {
        self->track_count++;
        self->at.other = self->at.run;
        app_show_view(self, VIEW_COMPARE);
    }
    track_free(self->tracks[slot]);
    self->tracks[slot] = self->work.candidate;
    self->work.candidate = NULL;
    self->at.run = slot;
    self->finding = 0;
    self->imagined = (what_if){0};
    app_sync(self);
}

static void advance_candidate(app *self) {
    retecs_error error;
    if (!track_advance(self->work.candidate, &error)) {
        app_warn(self, "%s. The previous run stays.", error.message);
        drop_candidate(self);
    } else if (track_complete(self->work.candidate)) {
        adopt_candidate(self);
    }
}

static void end_trace(app *self, bool ok, retecs_error *error) {
    workload *const work = &self->work;
    if (output_close(&work->trace, ok, error))
        app_tell(self, "Wrote the trace to %s", work->trace_path);
    else if (error)
        app_warn(self, "%s", error->message);
    retecs_run_free(work->tracing);
    work->tracing = NULL;
}

static void advance_trace(app *self) {
    workload *const work = &self->work;
    retecs_error error;
    const retecs_record *const record = retecs_run_step(work->tracing, &error);
    if (record) trace_write_cycle(work->trace.file, self->history, work->tracing->stages->settings.history, record);
    if (!record || retecs_run_done(work->tracing) || ferror(work->trace.file)) end_trace(self, record != NULL, &error);
}

void work_step(app *self) {
    workload *const work = &self->work;
    retecs_error error;
    track *const unfinished = work->paused ? NULL : unfinished_track(self), *const banded = unfinished_band(self);
    if (work->candidate)
        advance_candidate(self);
    else if (work->tracing)
        advance_trace(self);
    else if (unfinished ? !track_advance(unfinished, &error)
                        : banded && !track_advance_band(banded, self->source, &error))
        app_warn(self, "%s. The run stops there.", error.message);
    if (work->wanted_cycle) app_go_to(self, work->wanted_cycle);
    if (!work->retry || unfinished_track(self)) return;
    void (*const action)(app *) = work->retry;
    work->retry = NULL;
    action(self);
    app_sync(self);
}

void work_finish(app *self) {
    while (work_pending(self) && !self->quit) work_step(self);
}

bool work_cancel(app *self) {
    if (!work_pending(self)) return false;
    workload *const work = &self->work;
    drop_candidate(self);
    if (work->tracing) end_trace(self, false, NULL);
    for (size_t i = 0; i < self->track_count; i++) self->tracks[i]->wants_band = track_has_band(self->tracks[i]);
    work->wanted_cycle = 0;
    work->retry = NULL;
    work->paused = true;
    return true;
}

const char *work_progress(const app *self, double *share) {
    const workload *const work = &self->work;
    const double cycles = (double)self->history->cycles;
    const track *const running = work->candidate ? work->candidate : work->paused ? NULL : unfinished_track(self);
    if (work->tracing && !work->candidate) {
        *share = (double)work->tracing->done / cycles;
        return "writing";
    }
    if (running) {
        *share = (double)track_computed(running) / cycles;
        return work->candidate ? "relearning" : "computing";
    }
    *share = 0;
    for (size_t i = 0; i < self->track_count; i++) {
        const track *const banded = self->tracks[i];
        *share += ((double)banded->band_done + (banded->band_run ? (double)banded->band_run->done / cycles : 0)) /
                  BAND_SEEDS / (double)self->track_count;
    }
    return "seeds";
}

bool work_start_run(app *self, const recipe *plan, size_t slot, retecs_error *error) {
    if (slot == MOST_TRACKS)
        return FAIL_USAGE(error, "there are %d runs already; x in the Compare view closes one", MOST_TRACKS);
    track *const candidate = track_new(plan, self->source, error);
    if (!candidate) return false;
    drop_candidate(self);
    self->work.candidate = candidate;
    self->work.slot = slot;
    return true;
}

bool work_start_trace(app *self, const char *path, retecs_error *error) {
    workload *const work = &self->work;
    if (work->tracing) return FAIL(error, "a trace is still being written");
    snprintf(work->trace_path, sizeof work->trace_path, "%s", path);
    if (!output_open(&work->trace, work->trace_path, error)) return false;
    work->tracing = recipe_start(&self->current->plan, self->source, 0, error);
    if (!work->tracing) return output_close(&work->trace, false, error);
    trace_write_header(work->trace.file, work->tracing->stages->settings.history);
    return true;
}

bool work_all_computed(app *self, void (*action)(app *self)) {
    if (!unfinished_track(self)) return true;
    self->work.retry = action;
    self->work.paused = false;
    return false;
}

watch_result work_watch_reward_file(app *self) {
    const recipe *const shown = &self->current->plan;
    const char *const path = shown->settings[shown->stages - 1].reward_file;
    file_stamp now, *const before = &self->current->reward_file;
    if (!path[0]) return WATCH_NOTHING;
    /* An editor may remove or empty the file for a moment. */
    if (!file_stamp_read(path, &now) || !now.size) return WATCH_UNCHANGED;
    const bool saved = !file_stamps_equal(&now, before);
    *before = now;
    if (!saved) return WATCH_UNCHANGED;
    recipe plan = *shown;
    retecs_settings *const settings = &plan.settings[plan.stages - 1];
    char value[MAX_PATH + 1];
    snprintf(value, sizeof value, "@%s", path);
    retecs_error error;
    const bool read = settings_assign(setting_find("reward", NULL), settings, value, &error);
    if (read && strcmp(settings->reward, shown->settings[plan.stages - 1].reward) == 0)
        self->message[0] = '\0';
    else if (read && work_start_run(self, &plan, self->at.run, &error))
        app_tell(self, "Reloaded %s", path);
    else
        app_warn(self, "%s. The previous run stays.", error.message);
    return WATCH_SAVED;
}
