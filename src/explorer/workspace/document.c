#include "explorer/workspace/document.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/system.h"
#include "explorer/sweep.h"
#include "io/csv/feature_columns.h"
#include "io/store/bundled.h"
#include "io/store/settings_io.h"
#include "study/raw.h"

void document_free(document *self) {
    if (!self)
        return;
    run_input_close(&self->input);
    workspace_free(self->workspace);
    free(self);
}

static document *document_with_empty_start(retecs_error *error) {
    document *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->workspace = allocate(1, sizeof *self->workspace, error);
    if (!self->workspace) {
        document_free(self);
        return NULL;
    }
    return self;
}

document *document_of_input(run_input *opened, const retecs_settings *settings,
                            retecs_error *error) {
    document *const self = document_with_empty_start(error);
    if (!self) {
        run_input_close(opened);
        return NULL;
    }
    self->input = *opened;
    *opened = (run_input){0};

    model_start *const start = &self->workspace->start;
    start->recipes[0] = recipe_of(settings);
    start->run_count = 1;
    start->at = (position){.cycle = 1, .phase = PHASE_LEARN};

    const note_list *const notes = &self->input.data->notes;
    if (notes->count) {
        const char *const more = notes->count > 1 ? " (i shows more)" : "";
        text_append(self->notice, sizeof self->notice, "Note: %s%s", note_in_list(notes, 0).text,
                    more);
    }
    return self;
}

/* The length of a path up to and including its last slash. */
static size_t folder_length(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

void document_locate_file(const char *stored, const char *workspace_path, char *path, size_t size) {
    const char *const name = stored + folder_length(stored);
    snprintf(path, size, "%.*s%s", (int)folder_length(workspace_path), workspace_path, name);
    const bool has_moved = access(stored, F_OK) != 0 && access(path, F_OK) == 0;
    if (!has_moved)
        snprintf(path, size, "%s", stored);
}

static void locate_changes(read_options *reading, const char *workspace_path) {
    if (!reading->changes[0])
        return;
    char found[sizeof reading->changes];
    document_locate_file(reading->changes, workspace_path, found, sizeof found);
    memcpy(reading->changes, found, sizeof found);
}

/* Opens the data and the saved agent that the workspace names, or those given in their place. */
static bool open_input(document *self, const char *data_path, const char *agent_path,
                       retecs_error *error) {
    workspace *const saved = self->workspace;
    /* Data that the user gave may be a state folder, which brings an agent with it. */
    self->agent_was_given = agent_path || (data_path && !saved->agent_path);

    char found_data[4096];
    if (!data_path) {
        document_locate_file(saved->data_path, self->workspace_path, found_data, sizeof found_data);
        data_path = found_data;
    }
    char found_agent[4096];
    if (!agent_path && saved->agent_path) {
        document_locate_file(saved->agent_path, self->workspace_path, found_agent,
                             sizeof found_agent);
        agent_path = found_agent;
    }
    locate_changes(&saved->reading, self->workspace_path);
    saved->reading.hash = true;

    retecs_settings unused;
    settings_init(&unused);
    if (!run_input_open(&self->input, data_path, &saved->reading, agent_path, &unused, error)) {
        return FAIL_WITHIN(error,
                           "the workspace's data (if it has moved, give its path as an argument)");
    }
    return true;
}

static void note_changed_input(document *self) {
    const workspace *const saved = self->workspace;
    if (strcmp(self->input.data->hash.hex, saved->data_hash) != 0) {
        text_append(
            self->notice, sizeof self->notice,
            "The data has changed since this workspace was written, so results may differ. ");
    }
    if (saved->agent_hash && strcmp(self->input.agent_hash.hex, saved->agent_hash) != 0) {
        text_append(self->notice, sizeof self->notice,
                    "The loaded agent has changed since this workspace was written. ");
    }
}

/* A workspace holds the reward's formula itself, so its runs stay as they were. */
static void note_changed_reward_file(document *self) {
    const model_start *const start = &self->workspace->start;
    const retecs_settings *const stored = recipe_last(&start->recipes[start->at.run]);
    if (!is_ordinary_file(stored->reward_file))
        return;

    retecs_settings reread = *stored;
    const bool readable = settings_assign_file(setting_find_built_in("reward", NULL), &reread,
                                               stored->reward_file, NULL);
    if (readable && strcmp(reread.reward, stored->reward) == 0)
        return;
    text_append(self->notice, sizeof self->notice,
                "%.100s has changed; the run keeps its formula until the file is saved again.",
                stored->reward_file);
}

/* Fits the settings of every stage of every run to the data. */
static bool fit_runs_to_data(document *self, retecs_error *error) {
    model_start *const start = &self->workspace->start;
    for (size_t i = 0; i < start->run_count; i++) {
        run_recipe *const recipe = &start->recipes[i];
        for (size_t k = 0; k < recipe->stages; k++) {
            if (!settings_use_data(&recipe->settings[k], self->input.data, error))
                return false;
        }
    }
    return true;
}

/* Reading fails at the first recording that the workspace names and that is not open. A recording
 * is only data, so it is opened without a question, and the workspace is read again. */
static workspace *read_with_recordings(const char *path, retecs_error *error) {
    /* Each run may have one recording as its agent, and one as its reward. */
    enum { MOST_RECORDINGS = 2 * MOST_EXPLORER_RUNS };
    for (size_t opened = 0;; opened++) {
        workspace *const saved = workspace_read(&(source_spec){.path = path}, error);
        if (saved)
            return saved;
        const program_name missed = outside_last_unopened();
        const program_kind *const kind = program_kind_of(missed.name);
        if (!kind || kind->runs_code || opened == MOST_RECORDINGS)
            return NULL;

        outside_forget_unopened();
        char found[MAX_FORMULA];
        document_locate_file(missed.name, path, found, sizeof found);
        if (!is_ordinary_file(found))
            return NULL;
        if (!outside_open(found, missed.role, error))
            return NULL;
    }
}

static bool open_workspace(document *self, const char *path, const char *data_path,
                           const char *agent_path, retecs_error *error) {
    snprintf(self->workspace_path, sizeof self->workspace_path, "%s", path);
    outside_forget_unopened();
    self->workspace = read_with_recordings(path, error);
    if (!self->workspace)
        return false;
    if (!open_input(self, data_path, agent_path, error))
        return false;
    note_changed_input(self);

    if (!fit_runs_to_data(self, error))
        return FAIL_WITHIN(error, "%s", self->workspace_path);
    note_changed_reward_file(self);
    if (!workspace_attach(self->workspace, self->input.data->history, error))
        return FAIL_WITHIN(error, "%s", self->workspace_path);
    return true;
}

document *document_of_workspace(const char *path, const char *data_path, const char *agent_path,
                                retecs_error *error) {
    document *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    if (!open_workspace(self, path, data_path, agent_path, error)) {
        document_free(self);
        return NULL;
    }
    return self;
}

/* Opens the history of one of a sweep's jobs. Close the input whether this succeeds or not. */
static bool open_job_input(const explorer_sweep *sweep, size_t job, run_input *opened,
                           retecs_settings *settings, retecs_error *error) {
    const study *const grid = &sweep->study;
    const char *const path = names_get(&grid->paths, grid->cells[job / grid->runs].data);
    if (!can_be_reopened(path, error))
        return false;
    const char *const agent_path = sweep->agent_path[0] ? sweep->agent_path : NULL;
    return run_input_open(opened, path, &sweep->reading, agent_path, settings, error);
}

static run_recipe recipe_of_job(const study *grid, size_t job) {
    run_recipe recipe = recipe_of(&grid->cells[job / grid->runs].settings);
    recipe.settings[0].seed += job % grid->runs;
    return recipe;
}

document *document_of_cells(explorer_sweep *sweep, const size_t *jobs, size_t count,
                            retecs_error *error) {
    run_input opened = {0};
    retecs_settings settings;
    settings_init(&settings);
    if (!open_job_input(sweep, jobs[0], &opened, &settings, error)) {
        run_input_close(&opened);
        error_prefix(error, "the sweep's data");
        return NULL;
    }
    document *const self = document_of_input(&opened, &settings, error);
    if (!self)
        return NULL;

    model_start *const start = &self->workspace->start;
    start->sweep = sweep_hold(sweep);
    start->run_count = count;
    start->at.other = count - 1;
    for (size_t i = 0; i < count; i++)
        start->recipes[i] = recipe_of_job(&sweep->study, jobs[i]);
    if (!fit_runs_to_data(self, error)) {
        document_free(self);
        return NULL;
    }
    return self;
}

/* If the sample does not open either, the error about the sweep's data stays. */
static document *document_of_sweep_without_data(explorer_sweep *sweep, retecs_error *error) {
    run_input sample;
    retecs_settings settings;
    settings_init(&settings);
    const read_options reading = {.hash = true};
    if (!run_input_open(&sample, DEFAULT_SAMPLE, &reading, NULL, &settings, NULL)) {
        run_input_close(&sample);
        return NULL;
    }
    document *const self = document_of_input(&sample, &settings, error);
    if (!self)
        return NULL;

    self->workspace->start.sweep = sweep_hold(sweep);
    snprintf(self->notice, sizeof self->notice,
             "The sweep's data is not here; other views show a sample.");
    return self;
}

document *document_of_study(study *grid, const read_options *reading, const char *agent_path,
                            retecs_error *error) {
    explorer_sweep *const sweep = sweep_of_study(grid, reading, agent_path, error);
    if (!sweep)
        return NULL;

    const size_t first_job = 0;
    document *self = document_of_cells(sweep, &first_job, 1, error);
    /* Shards come from another machine, and are worth a look without their data. */
    if (!self && sweep_is_complete(sweep))
        self = document_of_sweep_without_data(sweep, error);
    if (self)
        self->shows_sweep = true;
    sweep_release(sweep);
    return self;
}

document *document_of_raw(char *const *paths, size_t count, const read_options *reading,
                          retecs_error *error) {
    study grid = {.tested = NAPFD_FAILING};
    if (!raw_merge(&grid, paths, count, error)) {
        study_free(&grid);
        return NULL;
    }
    return document_of_study(&grid, reading, NULL, error);
}

static bool starts_with_brace(const char *text, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const bool is_space = text[i] && strchr(" \t\r\n", text[i]);
        if (!is_space)
            return text[i] == '{';
    }
    return false;
}

/* The first character is enough to tell, since no history starts with a brace. */
static bool holds_json(const char *path) {
    source *const in = source_open(&(source_spec){.path = path}, NULL);
    if (!in)
        return false;
    const char *text;
    size_t size = 0;
    bool is_json = false;
    if (source_read(in, &text, &size, NULL))
        is_json = starts_with_brace(text, size);
    source_close(in);
    return is_json;
}

/* Opens a history, and rids settings that were used on another of all that does not fit this one.
 * Close the input whether this succeeds or not. */
static bool open_history(const char *path, run_input *opened, retecs_settings *settings,
                         retecs_error *error) {
    settings->edits.count = 0;
    if (is_played(settings))
        retecs_settings_set(settings, "agent", setting_find_built_in("agent", NULL)->initial, NULL);
    if (!settings_use_changes(settings, false, error))
        return false;

    const read_options reading = {.hash = true, .two_threads = true};
    if (!run_input_open(opened, path, &reading, NULL, settings, error))
        return false;
    if (!settings_follow_changes(settings, opened->data, error))
        return false;
    if (settings->knowledge == KNOWLEDGE_RECORDED && !opened->data->history->recorded)
        settings->knowledge = KNOWLEDGE_AUTO;
    return true;
}

document *document_open(const char *path, const retecs_settings *settings, retecs_error *error) {
    if (!can_be_reopened(path, error))
        return NULL;
    if (raw_is_raw_file(path)) {
        char *const paths[] = {(char *)path};
        return document_of_raw(paths, COUNT_OF(paths), &(read_options){0}, error);
    }
    if (is_ordinary_file(path) && holds_json(path))
        return document_of_workspace(path, NULL, NULL, error);

    run_input opened = {0};
    retecs_settings chosen = *settings;
    if (!open_history(path, &opened, &chosen, error)) {
        run_input_close(&opened);
        return NULL;
    }
    return document_of_input(&opened, &chosen, error);
}
