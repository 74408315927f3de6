#include "report/names.h"

#include <string.h>

#include "base/number.h"

/* A preset stands for the settings that it sets. */
static bool is_said_by_preset(const study_summary *summary, const setting *which,
                              const retecs_settings *settings) {
    const bool preset_varies = summary->varies[0];
    retecs_settings by_preset = *settings;
    settings_apply_preset(&by_preset);
    return preset_varies && !setting_differs(which, &by_preset, settings) &&
           (settings_preset_covers(which) ||
            (settings->preset == PRESET_PRACTICAL && which->practical));
}

static line_name plain_name(const study_summary *summary, size_t cell) {
    const study_cell *const named = &summary->of->cells[cell];
    const retecs_settings *const settings = &named->settings;
    line_name name = {""};
    FOR_EACH_SETTING(which, settings) {
        if (!summary->varies[which->index] || is_said_by_preset(summary, which, settings) ||
            (which->type == SET_POLICY && !setting_applies(which, settings)))
            continue;
        const bool drops_nothing = which->type == SET_WITHOUT && !settings->without;
        const bool speaks_for_itself =
            drops_nothing ||
            (setting_choice(which, 0) && !which->optional && which->type != SET_BOOLEAN);
        text_append(name.text, sizeof name.text, "%s%s%s%s", name.text[0] ? ", " : "",
                    speaks_for_itself ? "" : which->name, speaks_for_itself ? "" : " ",
                    drops_nothing ? "whole state" : setting_format(which, settings).text);
    }
    if (!name.text[0])
        text_append(name.text, sizeof name.text, "%s", settings->agent->name);
    if (cell_sees_verdicts(named))
        text_append(name.text, sizeof name.text, " (sees verdicts)");
    if (named->leaks)
        text_append(name.text, sizeof name.text, " (a column leaks verdicts)");
    return name;
}

static const char *label_for(const char *label, const char *name) {
    return strncmp(label, name, strlen(name)) == 0 && label[strlen(name)] == '='
               ? label + strlen(name) + 1
               : NULL;
}

static line_name labelled(const study_summary *summary, const char *name, const char *otherwise) {
    for (size_t i = 0; i < summary->label_count; i++) {
        if (label_for(summary->labels[i], name))
            otherwise = label_for(summary->labels[i], name);
    }
    line_name found = {""};
    text_append(found.text, sizeof found.text, "%s", otherwise);
    return found;
}

line_name name_of_cell(const study_summary *summary, size_t cell) {
    const line_name name = plain_name(summary, cell);
    return labelled(summary, name.text, name.text);
}

/* `auto` knowledge may come out differently on each history. */
line_name name_of_combination(const study_summary *summary, size_t combination) {
    const study_cell *const cells = summary->of->cells;
    study_summary shown = *summary;
    for (size_t cell = combination; cell < summary->of->cell_count;
         cell += study_combinations(summary->of)) {
        if (cells[cell].settings.knowledge != cells[combination].settings.knowledge)
            shown.varies[setting_find("knowledge", NULL)->index] = false;
    }
    return name_of_cell(&shown, combination);
}

static line_name file_stem(const char *path) {
    const char *const name = last_part(path)[0] ? last_part(path) : path;
    const size_t length = csv_stem_length(name);
    line_name stem = {""};
    text_append(stem.text, sizeof stem.text, "%.*s", (int)(length ? length : strlen(name)), name);
    return stem;
}

line_name name_of_history(const study_summary *summary, size_t history) {
    const name_table *const paths = &summary->of->paths;
    const char *const path = names_get(paths, history);
    const line_name stem = file_stem(path);
    const char *name = stem.text;
    for (size_t other = 0; other < paths->count; other++) {
        if (other != history && strcmp(file_stem(names_get(paths, other)).text, stem.text) == 0)
            name = path;
    }
    return labelled(summary, path, labelled(summary, name, name).text);
}

line_name name_of_data(const study_summary *summary, size_t cell) {
    return name_of_history(summary, summary->of->cells[cell].data);
}

bool summary_add_label(study_summary *summary, const char *label, retecs_error *error) {
    study_summary plain = *summary;
    plain.label_count = 0;
    bool known = false;
    for (size_t cell = 0; !known && cell < summary->of->cell_count; cell++) {
        known = label_for(label, plain_name(summary, cell).text) ||
                label_for(label, name_of_data(&plain, cell).text) ||
                label_for(label, names_get(&summary->of->paths, summary->of->cells[cell].data)) ||
                (cell < summary_combinations(summary) &&
                 label_for(label, name_of_combination(&plain, cell).text));
    }
    if (!known) {
        return FAIL_USAGE(
            error, "--label '%.100s' must be NAME=LABEL, for a history or a line such as '%.100s'",
            label, plain_name(summary, 0).text);
    }
    if (summary->label_count == MAX_SETTINGS)
        return FAIL_USAGE(error, "there may be %d labels at most", MAX_SETTINGS);
    summary->labels[summary->label_count++] = label;
    return true;
}

const char *title_of_metric(size_t index) {
    return metric_report_title(&metric_table[index]);
}

const char *metric_heading(const report *to, size_t index) {
    const metric *const which = &metric_table[index];
    return to->form ? metric_report_heading(which) : which->name;
}

line_name conditions_of(const study_summary *summary) {
    const retecs_settings *const common = &summary->of->cells[0].settings;
    char fixed[2 * MAX_FORMULA] = "";
    FOR_EACH_SETTING(which, common) {
        const setting_text value = setting_format(which, common);
        const bool notable = which->type == SET_AGENT || which->type == SET_REWARD ||
                             (strcmp(value.text, which->initial) != 0 &&
                              !(common->preset && settings_preset_covers(which)));
        if (notable && !summary->varies[which->index]) {
            text_append(fixed, sizeof fixed, "%s %s %s", fixed[0] ? "," : ";", which->name,
                        value.text);
        }
    }
    line_name words = {""};
    text_append(words.text, sizeof words.text, "%s each%s", counted(summary->of->runs, "run").text,
                fixed);
    return words;
}
