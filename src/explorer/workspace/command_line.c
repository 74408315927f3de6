#include "explorer/workspace/command_line.h"

#include <string.h>
#include <sys/stat.h>

#include "explorer/workspace/workspace.h"
#include "io/text/text.h"
#include "outside/outside.h"

static void write_word(FILE *out, const char *word) {
    fputc(' ', out);
    write_shell_word(out, word);
}

static void write_flag(FILE *out, const char *name, const char *value) {
    fprintf(out, " --%s", name);
    write_word(out, value);
}

static void write_assignment(FILE *out, const char *name, const char *key, const char *value) {
    char assignment[2 * MAX_FEATURE_TEXT];
    snprintf(assignment, sizeof assignment, "%s=%s", key, value);
    write_flag(out, name, assignment);
}

static void write_input(FILE *out, const run_input *input) {
    const read_options *const options = &input->data->options;
    write_word(out, input->data->path);
    /* A state folder itself says how it is read. */
    if (input->data->history->ran)
        return;

    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++) {
        const char *const value = (const char *)options + flag->offset;
        if (value[0])
            write_flag(out, flag->name, value);
    }
    for (size_t role = 0; role_name_at(role); role++) {
        if (options->column[role][0])
            write_assignment(out, "column", role_name_at(role), options->column[role]);
    }
    if (options->changes_column[0])
        write_assignment(out, "column", "changes", options->changes_column);
    if (input->agent_path[0])
        write_flag(out, "load-agent", input->agent_path);
}

static void write_settings(FILE *out, const retecs_settings *settings, bool with_defaults) {
    FOR_EACH_SETTING(entry, settings) {
        if (!setting_applies(entry, settings))
            continue;
        const setting_text value = setting_format(entry, settings);
        if (!with_defaults && strcmp(value.text, setting_preset_value(entry, settings)) == 0)
            continue;
        if (entry->owner) {
            write_assignment(out, "option", entry->name, value.text);
        } else {
            write_flag(out, entry->name, value.text);
        }
    }
}

static bool is_outdated(const run_recipe *recipe) {
    for (size_t i = 0; i < recipe->stages; i++) {
        if (uses_an_outdated_program(&recipe->settings[i]))
            return true;
    }
    return false;
}

size_t first_outdated_run(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (is_outdated(&model_run(model, i)->recipe))
            return i + 1;
    }
    return 0;
}

static const retecs_agent_type *agent_of_run(const explorer_model *model, size_t index) {
    return model_run(model, index)->recipe.settings->agent;
}

static bool is_first_with_its_agent(const explorer_model *model, size_t index) {
    for (size_t earlier = 0; earlier < index; earlier++) {
        if (agent_of_run(model, earlier) == agent_of_run(model, index))
            return false;
    }
    return true;
}

/* A workspace runs no program that the user has not named, so the command names them all. */
static void write_programs(FILE *out, const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        const retecs_agent_type *const agent = agent_of_run(model, i);
        if (is_outside(agent) && is_first_with_its_agent(model, i))
            write_flag(out, "agent", agent->name);

        const run_recipe *const recipe = &model_run(model, i)->recipe;
        for (size_t k = 0; k < recipe->stages; k++) {
            if (recipe->settings[k].reward_program)
                write_flag(out, "reward", recipe->settings[k].reward);
        }
    }
}

/* Flags cannot say what a fork, an edit or a game changes, so the command brings a workspace with
 * it. */
static bool write_comparison(FILE *out, const explorer_model *model, retecs_error *error) {
    fputs("# All runs side by side. Flags for `retecs run` leave this out.\n"
          "[ $# -eq 0 ] || exit 0\n"
          "retecs",
          out);
    write_word(out, model->input->data->path);
    if (model->input->agent_path[0])
        write_flag(out, "load-agent", model->input->agent_path);
    write_programs(out, model);
    fputs(" --workspace - --keys 5 --size 120x60 --screenshot - <<'END'\n", out);

    cJSON *unused;
    json_builder json = workspace_make(model, "default", &unused);
    const bool written = json_write(&json, out, error);
    fputs("END\n", out);
    return written;
}

static void write_run(FILE *out, const explorer_model *model, size_t index) {
    const run_recipe *const recipe = &model_run(model, index)->recipe;
    const size_t number = index + 1;
    if (is_outdated(recipe)) {
        fprintf(out, "# Run %zu used an earlier version of its agent's or reward's file.\n",
                number);
        return;
    }
    if (!recipe_is_plain(recipe)) {
        fprintf(out, "# Run %zu changes on its way, which flags cannot say.\n", number);
        return;
    }

    fprintf(out, "# Run %zu\nretecs run", number);
    write_input(out, model->input);
    /* A saved agent or a state folder brings defaults of its own, so all settings are given. */
    const bool with_defaults = model->input->agent || model->history->ran;
    write_settings(out, recipe->settings, with_defaults);
    fputs(" \"$@\"\n", out);
}

static bool all_runs_are_plain(const explorer_model *model) {
    for (size_t i = 0; i < model->run_count; i++) {
        if (!recipe_is_plain(&model_run(model, i)->recipe))
            return false;
    }
    return true;
}

static bool write_script(FILE *out, const explorer_model *model, retecs_error *error) {
    fputs("#!/bin/sh\nset -e\n", out);
    for (size_t i = 0; i < model->run_count; i++)
        write_run(out, model, i);
    if (all_runs_are_plain(model) || first_outdated_run(model))
        return true;
    return write_comparison(out, model, error);
}

/* Lets everyone who may read the file execute it too. */
static void make_executable(FILE *file) {
    struct stat status;
    if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode))
        return;
    mode_t mode = status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    if (mode & S_IRUSR)
        mode |= S_IXUSR;
    if (mode & S_IRGRP)
        mode |= S_IXGRP;
    if (mode & S_IROTH)
        mode |= S_IXOTH;
    fchmod(fileno(file), mode);
}

bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error))
        return false;
    make_executable(out.file);
    const bool written = write_script(out.file, model, error);
    return output_close(&out, written, error);
}
