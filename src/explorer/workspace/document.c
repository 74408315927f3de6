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
    workspace_free(self->start);
    free(self);
}

document *document_of_input(run_input *opened, const retecs_settings *settings,
                            retecs_error *error) {
    document *self = allocate(1, sizeof *self, error);
    if (self)
        self->start = allocate(1, sizeof *self->start, error);
    if (!self || !self->start) {
        run_input_close(opened);
        document_free(self);
        return NULL;
    }
    self->input = *opened;
    *opened = (run_input){0};
    model_start *const start = &self->start->start;
    start->runs[start->run_count++] = recipe_of(settings);
    start->at = (position){.cycle = 1, .phase = PHASE_LEARN};
    const note_list *const notes = &self->input.data->notes;
    if (notes->count) {
        text_append(self->notice, sizeof self->notice, "Note: %s%s", note_in_list(notes, 0).text,
                    notes->count > 1 ? " (i shows more)" : "");
    }
    return self;
}

/* Where a file lies that a workspace names. One that has moved is looked for beside the workspace.
 */
static void locate_file(const char *stored, const char *workspace_path, char *path, size_t size) {
    const char *const name = strrchr(stored, '/');
    const char *const slash = strrchr(workspace_path, '/');
    snprintf(path, size, "%.*s%s", slash ? (int)(slash - workspace_path + 1) : 0, workspace_path,
             name ? name + 1 : stored);
    if (access(stored, F_OK) == 0 || access(path, F_OK) != 0)
        snprintf(path, size, "%s", stored);
}

/* A workspace holds the formula itself, so its runs are as they were. */
static void note_changed_reward_file(document *self, const model_start *start) {
    const retecs_settings *const stored = recipe_last(&start->runs[start->at.run]);
    retecs_settings now = *stored;
    if (!is_ordinary_file(stored->reward_file))
        return;
    if (!settings_assign_file(setting_find("reward", NULL), &now, stored->reward_file, NULL) ||
        strcmp(now.reward, stored->reward) != 0) {
        text_append(self->notice, sizeof self->notice,
                    "%.100s has changed; the run keeps its formula until the file is saved again.",
                    stored->reward_file);
    }
}

static bool open_files(document *self, const char *data_path, const char *agent_path,
                       retecs_error *error) {
    workspace *const saved = self->start;
    char data[4096];
    char agent[4096];
    locate_file(saved->data_path, self->workspace_path, data, sizeof data);
    if (saved->agent_path)
        locate_file(saved->agent_path, self->workspace_path, agent, sizeof agent);
    self->agent_was_given = agent_path || (data_path && !saved->agent_path);
    if (!agent_path && saved->agent_path)
        agent_path = agent;
    retecs_settings unused;
    settings_init(&unused);
    saved->reading.hash = true;
    char changes[sizeof saved->reading.changes];
    locate_file(saved->reading.changes, self->workspace_path, changes, sizeof changes);
    if (saved->reading.changes[0])
        memcpy(saved->reading.changes, changes, sizeof changes);
    if (!run_input_open(&self->input, data_path ? data_path : data, &saved->reading, agent_path,
                        &unused, error)) {
        return FAIL_WITHIN(error,
                           "the workspace's data (if it has moved, give its path as an argument)");
    }
    if (strcmp(self->input.data->hash.hex, saved->data_hash) != 0) {
        text_append(
            self->notice, sizeof self->notice,
            "The data has changed since this workspace was written, so results may differ. ");
    }
    if (saved->agent_hash && strcmp(self->input.agent_hash.hex, saved->agent_hash) != 0) {
        text_append(self->notice, sizeof self->notice,
                    "The loaded agent has changed since this workspace was written. ");
    }
    for (run_recipe *recipe = saved->start.runs;
         recipe < saved->start.runs + saved->start.run_count; recipe++) {
        for (size_t i = 0; i < recipe->stages; i++) {
            if (!settings_use_data(&recipe->settings[i], self->input.data, error))
                return FAIL_WITHIN(error, "%s", self->workspace_path);
        }
    }
    note_changed_reward_file(self, &saved->start);
    return workspace_attach(saved, self->input.data->history, error) ||
           FAIL_WITHIN(error, "%s", self->workspace_path);
}

/* A trace is data, so it opens without a question. */
static workspace *read_with_recordings(const char *path, retecs_error *error) {
    for (size_t opened = 0;; opened++) {
        workspace *const saved = workspace_read(&(source_spec){.path = path}, error);
        const program_name missed = outside_missed();
        const program_kind *const kind = program_kind_of(missed.name);
        if (saved || !kind || kind->runs_code || opened == 2 * (size_t)MOST_EXPLORER_RUNS)
            return saved;
        outside_forget_missed();
        char found[MAX_FORMULA];
        locate_file(missed.name, path, found, sizeof found);
        if (!is_ordinary_file(found) || !outside_open(found, missed.role, error))
            return NULL;
    }
}

document *document_of_workspace(const char *path, const char *data_path, const char *agent_path,
                                retecs_error *error) {
    document *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    snprintf(self->workspace_path, sizeof self->workspace_path, "%s", path);
    outside_forget_missed();
    self->start = read_with_recordings(path, error);
    if (self->start && open_files(self, data_path, agent_path, error))
        return self;
    document_free(self);
    return NULL;
}

document *document_of_cells(sweep *grid, const size_t *jobs, size_t count, retecs_error *error) {
    const study *const work = &grid->work;
    const char *const path = names_get(&work->paths, work->cells[*jobs / work->runs].data);
    run_input opened = {0};
    retecs_settings settings;
    settings_init(&settings);
    if (!can_be_reopened(path, error) ||
        !run_input_open(&opened, path, &grid->reading,
                        grid->agent_path[0] ? grid->agent_path : NULL, &settings, error)) {
        run_input_close(&opened);
        error_prefix(error, "the sweep's data");
        return NULL;
    }
    document *const self = document_of_input(&opened, &settings, error);
    if (!self)
        return NULL;
    model_start *const start = &self->start->start;
    start->grid = sweep_hold(grid);
    start->run_count = count;
    start->at.other = count - 1;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        start->runs[i] = recipe_of(&work->cells[jobs[i] / work->runs].settings);
        start->runs[i].settings->seed += jobs[i] % work->runs;
        ok = settings_use_data(start->runs[i].settings, self->input.data, error);
    }
    if (!ok)
        document_free(self);
    return ok ? self : NULL;
}

document *document_of_study(study *work, const read_options *reading, const char *agent_path,
                            retecs_error *error) {
    sweep *const grid = sweep_of_study(work, reading, agent_path, error);
    document *self = grid ? document_of_cells(grid, (size_t[]){0}, 1, error) : NULL;
    /* Shards come from another machine, and are worth a look without their data. */
    if (grid && !self && sweep_is_complete(grid)) {
        run_input sample;
        retecs_settings settings;
        settings_init(&settings);
        if (run_input_open(&sample, DEFAULT_SAMPLE, &(read_options){.hash = true}, NULL, &settings,
                           NULL))
            self = document_of_input(&sample, &settings, error);
        run_input_close(&sample);
        if (self)
            self->start->start.grid = sweep_hold(grid);
        if (self) {
            snprintf(self->notice, sizeof self->notice,
                     "The sweep's data is not here; other views show a sample.");
        }
    }
    if (self)
        self->shows_sweep = true;
    sweep_release(grid);
    return self;
}

document *document_of_raw(char *const *paths, size_t count, const read_options *reading,
                          retecs_error *error) {
    study work = {.tested = NAPFD_FAILING};
    document *const self = raw_merge(&work, paths, count, error)
                               ? document_of_study(&work, reading, NULL, error)
                               : NULL;
    study_free(&work);
    return self;
}

/* No history starts with a brace. */
static bool holds_json(const char *path) {
    source *in = source_open(&(source_spec){.path = path}, NULL);
    const char *text;
    size_t size = 0;
    size_t at = 0;
    if (!in || !source_read(in, &text, &size, NULL))
        size = 0;
    while (at < size && text[at] && strchr(" \t\r\n", text[at]))
        at++;
    const bool found = at < size && text[at] == '{';
    source_close(in);
    return found;
}

document *document_open(const char *path, const retecs_settings *settings, retecs_error *error) {
    if (!can_be_reopened(path, error))
        return NULL;
    if (raw_is_raw_file(path))
        return document_of_raw((char *[]){(char *)path}, 1, &(read_options){0}, error);
    if (is_ordinary_file(path) && holds_json(path))
        return document_of_workspace(path, NULL, NULL, error);
    run_input opened = {0};
    retecs_settings chosen = *settings;
    chosen.edits.count = 0; /* they are about another history */
    if (is_played(&chosen))
        retecs_settings_set(&chosen, "agent", setting_find("agent", NULL)->initial, NULL);
    if (settings_use_changes(&chosen, false, error) &&
        run_input_open(&opened, path, &(read_options){.hash = true, .two_threads = true}, NULL,
                       &chosen, error) &&
        settings_follow_changes(&chosen, opened.data, error)) {
        if (chosen.knowledge == KNOWLEDGE_RECORDED && !opened.data->history->recorded)
            chosen.knowledge = KNOWLEDGE_AUTO;
        return document_of_input(&opened, &chosen, error);
    }
    run_input_close(&opened);
    return NULL;
}

/* ---- What the user must agree to before a file opens: running a program that it names, or
 * unpickling a saved agent.
 */

void consent_begin(void) {
    outside_forget_missed();
}

bool consent_needed_to_run(const char *path, consent *wanted) {
    *wanted = (consent){.program = outside_missed()};
    outside_forget_missed();
    char *const name = wanted->program.name;
    if (!name[0])
        return false;
    const bool is_command = names_a_command(name);
    char found[MAX_FORMULA];
    locate_file(name, path, found, sizeof found);
    if (!is_command)
        memcpy(name, found, sizeof found);
    char *const absolute = is_command ? NULL : realpath(name, NULL);
    if (!is_command && !absolute)
        return false;
    snprintf(wanted->question, sizeof wanted->question,
             "The file's %s is a program, which can do all that you can. Run it? %s",
             wanted->program.role == AS_AGENT ? "agent" : "reward", absolute ? absolute : name);
    free(absolute);
    return true;
}

bool consent_needed_to_load(const document *opened, consent *wanted) {
    const cJSON *field;
    bool has_text = false; /* built-in agents save numbers */
    cJSON_ArrayForEach(field, json_get(opened->input.agent, "state"))
        has_text |= cJSON_IsString(field) && field->valuestring[0];
    if (!has_text || !opened->workspace_path[0] || opened->agent_was_given)
        return false;
    *wanted = (consent){0};
    snprintf(
        wanted->question, sizeof wanted->question,
        "The workspace names a saved agent. Unpickling that can run any code. Load it? %.1024s",
        opened->input.agent_path[0] ? opened->input.agent_path : opened->start->data_path);
    return true;
}

bool consent_give(const consent *wanted, retecs_error *error) {
    return !wanted->program.name[0] ||
           outside_open(wanted->program.name, wanted->program.role, error);
}
