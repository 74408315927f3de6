#include "report/names.h"

#include <string.h>

#include "base/number.h"

/* The preset is the first of the settings. */
enum { PRESET_INDEX = 0 };

static line_name name_from(const char *text) {
    line_name name = {""};
    text_append(name.text, sizeof name.text, "%s", text);
    return name;
}

/* Where presets are compared, a preset's name stands for the settings that it sets. */
static bool is_said_by_preset(const study_summary *summary, const setting *entry,
                              const retecs_settings *settings) {
    if (!summary->varies[PRESET_INDEX])
        return false;
    retecs_settings by_preset = *settings;
    settings_apply_preset(&by_preset);
    if (setting_differs(entry, &by_preset, settings))
        return false;
    if (settings_preset_covers(entry))
        return true;
    return settings->preset == PRESET_PRACTICAL && entry->practical;
}

static bool belongs_in_name(const study_summary *summary, const setting *entry,
                            const retecs_settings *settings) {
    if (!summary->varies[entry->index] || is_said_by_preset(summary, entry, settings))
        return false;
    return entry->type != SET_POLICY || setting_applies(entry, settings);
}

/* A choice such as "sorting" is clear without the setting's name. A number or "on" is not. */
static bool value_speaks_for_itself(const setting *entry) {
    return setting_choice(entry, 0) && !entry->optional && entry->type != SET_BOOLEAN;
}

static void append_setting(line_name *name, const setting *entry, const retecs_settings *settings) {
    const char *const comma = name->text[0] ? ", " : "";
    if (entry->type == SET_WITHOUT && !settings->without) {
        text_append(name->text, sizeof name->text, "%swhole state", comma);
        return;
    }
    const setting_text value = setting_format(entry, settings);
    if (value_speaks_for_itself(entry)) {
        text_append(name->text, sizeof name->text, "%s%s", comma, value.text);
    } else {
        text_append(name->text, sizeof name->text, "%s%s %s", comma, entry->name, value.text);
    }
}

static line_name unlabelled_name(const study_summary *summary, size_t index) {
    const study_cell *const cell = &summary->study->cells[index];
    const retecs_settings *const settings = &cell->settings;
    line_name name = {""};
    FOR_EACH_SETTING(entry, settings) {
        if (belongs_in_name(summary, entry, settings))
            append_setting(&name, entry, settings);
    }
    if (!name.text[0])
        name = name_from(settings->agent->name);

    if (cell_sees_verdicts(cell))
        text_append(name.text, sizeof name.text, " (sees verdicts)");
    if (cell->leaks)
        text_append(name.text, sizeof name.text, " (a column leaks verdicts)");
    return name;
}

/* Returns the LABEL of NAME=LABEL, or NULL if NAME is not `name`. */
static const char *label_for(const char *label, const char *name) {
    const size_t length = strlen(name);
    if (strncmp(label, name, length) != 0 || label[length] != '=')
        return NULL;
    return label + length + 1;
}

/* Returns the last label that was given for `name`, or `otherwise` if there is none. */
static const char *label_or(const study_summary *summary, const char *name, const char *otherwise) {
    for (size_t i = summary->label_count; i-- > 0;) {
        const char *const label = label_for(summary->labels[i], name);
        if (label)
            return label;
    }
    return otherwise;
}

line_name name_of_cell(const study_summary *summary, size_t cell) {
    const line_name name = unlabelled_name(summary, cell);
    return name_from(label_or(summary, name.text, name.text));
}

/* `auto` knowledge may come out differently on each history. */
static bool knowledge_differs_by_history(const study *finished, size_t combination) {
    const study_cell *const cells = finished->cells;
    const size_t combinations = study_combinations(finished);
    for (size_t cell = combination; cell < finished->cell_count; cell += combinations) {
        if (cells[cell].settings.knowledge != cells[combination].settings.knowledge)
            return true;
    }
    return false;
}

line_name name_of_combination(const study_summary *summary, size_t combination) {
    if (!knowledge_differs_by_history(summary->study, combination))
        return name_of_cell(summary, combination);
    study_summary without_knowledge = *summary;
    without_knowledge.varies[setting_find_built_in("knowledge", NULL)->index] = false;
    return name_of_cell(&without_knowledge, combination);
}

/* Returns the file's name without .csv.gz, unless that would leave nothing. */
static line_name file_stem(const char *path) {
    const char *name = file_name_of(path);
    if (!name[0])
        name = path;
    size_t length = csv_stem_length(name);
    if (!length)
        length = strlen(name);

    line_name stem = {""};
    text_append(stem.text, sizeof stem.text, "%.*s", (int)length, name);
    return stem;
}

static bool another_has_stem(const name_table *paths, size_t history, const char *stem) {
    for (size_t other = 0; other < paths->count; other++) {
        if (other != history && strcmp(file_stem(names_get(paths, other)).text, stem) == 0)
            return true;
    }
    return false;
}

line_name name_of_history(const study_summary *summary, size_t history) {
    const name_table *const paths = &summary->study->paths;
    const char *const path = names_get(paths, history);
    const line_name stem = file_stem(path);
    const char *const name = another_has_stem(paths, history, stem.text) ? path : stem.text;

    /* A label for the path wins over one for the name. */
    const char *const labelled_name = label_or(summary, name, name);
    return name_from(label_or(summary, path, labelled_name));
}

line_name name_of_cell_history(const study_summary *summary, size_t cell) {
    return name_of_history(summary, summary->study->cells[cell].data);
}

/* Tells whether the label is for a cell, for its history, or for its combination. */
static bool label_fits_cell(const study_summary *summary, size_t cell, const char *label) {
    const char *const path = names_get(&summary->study->paths, summary->study->cells[cell].data);
    if (label_for(label, unlabelled_name(summary, cell).text))
        return true;
    if (label_for(label, name_of_cell_history(summary, cell).text) || label_for(label, path))
        return true;
    if (cell >= summary_combinations(summary))
        return false;
    return label_for(label, name_of_combination(summary, cell).text) != NULL;
}

static bool label_fits(const study_summary *summary, const char *label) {
    study_summary unlabelled = *summary;
    unlabelled.label_count = 0;
    for (size_t cell = 0; cell < summary->study->cell_count; cell++) {
        if (label_fits_cell(&unlabelled, cell, label))
            return true;
    }
    return false;
}

bool summary_add_label(study_summary *summary, const char *label, retecs_error *error) {
    if (!label_fits(summary, label)) {
        return FAIL_USAGE(
            error, "--label '%.100s' must be NAME=LABEL, for a history or a line such as '%.100s'",
            label, unlabelled_name(summary, 0).text);
    }
    if (summary->label_count == MAX_SETTINGS)
        return FAIL_USAGE(error, "there may be %d labels at most", MAX_SETTINGS);
    summary->labels[summary->label_count++] = label;
    return true;
}

/* The agent and the reward are always worth saying. Another setting is if it is not at its default,
 * and no preset accounts for it. */
static bool is_notable(const setting *entry, const retecs_settings *settings, const char *value) {
    if (entry->type == SET_AGENT || entry->type == SET_REWARD)
        return true;
    if (strcmp(value, entry->initial) == 0)
        return false;
    return !settings->preset || !settings_preset_covers(entry);
}

line_name conditions_of(const study_summary *summary) {
    const retecs_settings *const settings = &summary->study->cells[0].settings;
    line_name common = {""};
    FOR_EACH_SETTING(entry, settings) {
        const setting_text value = setting_format(entry, settings);
        if (!is_notable(entry, settings, value.text) || summary->varies[entry->index])
            continue;
        const char *const separator = common.text[0] ? "," : ";";
        text_append(common.text, sizeof common.text, "%s %s %s", separator, entry->name,
                    value.text);
    }

    line_name conditions = {""};
    text_append(conditions.text, sizeof conditions.text, "%s each%s",
                counted(summary->study->runs, "run").text, common.text);
    return conditions;
}

const char *title_of_metric(size_t index) {
    return metric_report_title(&metric_table[index]);
}

const char *metric_heading(const report *to, size_t index) {
    if (report_is_typeset(to))
        return metric_report_heading(&metric_table[index]);
    return metric_table[index].name;
}
