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
    char both[2 * MAX_FEATURE_TEXT];
    snprintf(both, sizeof both, "%s=%s", key, value);
    write_flag(out, name, both);
}

static void write_origin(FILE *out, const run_input *input) {
    const read_options *const options = &input->data->options;
    write_word(out, input->data->path);
    if (input->data->history->ran)
        return; /* a state folder says how it is read */
    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++) {
        if (((const char *)options + flag->offset)[0])
            write_flag(out, flag->name, (const char *)options + flag->offset);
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

/* A saved agent brings defaults of its own, so then every setting is given. */
static void write_settings(FILE *out, const retecs_settings *settings, bool all) {
    FOR_EACH_SETTING(which, settings) {
        const setting_text value = setting_format(which, settings);
        if (!setting_applies(which, settings) ||
            (!all && strcmp(value.text, setting_preset_value(which, settings)) == 0))
            continue;
        if (which->owner) {
            write_assignment(out, "option", which->name, value.text);
        } else {
            write_flag(out, which->name, value.text);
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

/* Flags cannot say what a fork, an edit or a game changes, so the command brings a workspace with
 * it. */
static bool write_comparison(FILE *out, const explorer_model *model, retecs_error *error) {
    fputs("# All runs side by side. Flags for `retecs run` leave this out.\n[ $# -eq 0 ] || exit "
          "0\nretecs",
          out);
    write_word(out, model->input->data->path);
    if (model->input->agent_path[0])
        write_flag(out, "load-agent", model->input->agent_path);
    for (size_t i = 0; i < model->run_count; i++) {
        const retecs_agent_type *const agent = model_run(model, i)->recipe.settings->agent;
        size_t first = 0;
        while (model_run(model, first)->recipe.settings->agent != agent)
            first++;
        if (first == i && is_outside(agent))
            write_flag(out, "agent", agent->name);
        const run_recipe *const recipe = &model_run(model, i)->recipe;
        for (size_t k = 0; k < recipe->stages; k++) {
            if (recipe->settings[k].reward_program)
                write_flag(out, "reward", recipe->settings[k].reward);
        }
    }
    fputs(" --workspace - --keys 5 --size 120x60 --screenshot - <<'END'\n", out);
    cJSON *unused;
    json_builder json = workspace_make(model, "default", &unused);
    const bool ok = json_write(&json, out, error);
    fputs("END\n", out);
    return ok;
}

static void make_executable(FILE *file) {
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
        fchmod(fileno(file), (status.st_mode & 0777) | (status.st_mode & 0444) >> 2);
}

bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error))
        return false;
    make_executable(out.file);
    fputs("#!/bin/sh\nset -e\n", out.file);
    bool all_plain = true;
    for (size_t i = 0; i < model->run_count; i++) {
        const run_recipe *const recipe = &model_run(model, i)->recipe;
        if (is_outdated(recipe)) {
            fprintf(out.file,
                    "# Run %zu used an earlier version of its agent's or reward's file.\n", i + 1);
            continue;
        }
        if (!recipe_is_plain(recipe)) {
            fprintf(out.file, "# Run %zu changes on its way, which flags cannot say.\n", i + 1);
            all_plain = false;
            continue;
        }
        fprintf(out.file, "# Run %zu\nretecs run", i + 1);
        write_origin(out.file, model->input);
        write_settings(out.file, recipe->settings, model->input->agent || model->history->ran);
        fputs(" \"$@\"\n", out.file);
    }
    return output_close(
        &out, all_plain || first_outdated_run(model) || write_comparison(out.file, model, error),
        error);
}
