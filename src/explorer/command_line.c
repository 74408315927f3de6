#include "explorer/command_line.h"

#include <string.h>
#include <sys/stat.h>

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
    char both[2 * MAX_FORMULA];
    snprintf(both, sizeof both, "%s=%s", key, value);
    write_flag(out, name, both);
}

static void write_origin(FILE *out, const subject *origin) {
    const read_options *const options = &origin->data->options;
    write_word(out, origin->data->path);
    if (origin->data->history->ran) return; /* a state folder says how it is read */
    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++)
        if (((const char *)options + flag->offset)[0])
            write_flag(out, flag->name, (const char *)options + flag->offset);
    for (size_t role = 0; role_name_at(role); role++)
        if (options->column[role][0]) write_assignment(out, "column", role_name_at(role), options->column[role]);
    if (origin->agent_path[0]) write_flag(out, "load-agent", origin->agent_path);
}

/* A saved agent brings defaults of its own, so then every setting is given. */
static void write_settings(FILE *out, const retecs_settings *settings, bool all) {
    FOR_EACH_SETTING(which, settings) {
        const setting_text value = setting_format(which, settings);
        if (!setting_applies(which, settings) ||
            (!all && strcmp(value.text, setting_preset_value(which, settings)) == 0))
            continue;
        if (which->owner)
            write_assignment(out, "option", which->name, value.text);
        else
            write_flag(out, which->name, value.text);
    }
}

const char *command_line_obstacle(const recipe *plan) {
    if (outside_is_outdated(plan->settings->agent)) return "used an earlier version of the agent's file";
    return recipe_is_plain(plan) ? NULL : "changes on its way, which flags cannot say. A workspace holds it";
}

static void make_executable(FILE *file) {
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
        fchmod(fileno(file), (status.st_mode & 0777) | (status.st_mode & 0444) >> 2);
}

bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error)) return false;
    make_executable(out.file);
    fputs("#!/bin/sh\nset -e\n", out.file);
    for (size_t i = 0; i < model->track_count; i++) {
        const recipe *const plan = &model_track(model, i)->plan;
        if (command_line_obstacle(plan)) {
            fprintf(out.file, "# Run %zu %s.\n", i + 1, command_line_obstacle(plan));
            continue;
        }
        fprintf(out.file, "# Run %zu\nretecs run", i + 1);
        write_origin(out.file, model->source);
        write_settings(out.file, plan->settings, model->source->agent || model->history->ran);
        fputs(" \"$@\"\n", out.file);
    }
    return output_close(&out, true, error);
}
