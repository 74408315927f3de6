#include "report/summary_names.h"

#include <string.h>

/* A preset stands for the settings that it sets. */
static bool is_said_by_preset(const study_summary *summary, const setting *which, const retecs_settings *settings) {
    const bool preset_varies = summary->varies[0];
    retecs_settings by_preset = *settings;
    settings_apply_preset(&by_preset);
    return preset_varies && !setting_differs(which, &by_preset, settings) &&
           (settings_preset_covers(which) || (settings->preset == PRESET_PRACTICAL && which->practical));
}

line_name name_of_cell(const study_summary *summary, size_t cell) {
    const study_cell *const named = &summary->of->cells[cell];
    const retecs_settings *const settings = &named->settings;
    line_name name = {""};
    FOR_EACH_SETTING(which, settings) {
        if (!summary->varies[which->index] || is_said_by_preset(summary, which, settings) ||
            (which->type == SET_POLICY && !setting_applies(which, settings)))
            continue;
        const bool speaks_for_itself = setting_choice(which, 0) && !which->optional && which->type != SET_BOOLEAN;
        text_append(name.text, sizeof name.text, "%s%s%s%s", name.text[0] ? ", " : "",
                    speaks_for_itself ? "" : which->name, speaks_for_itself ? "" : " ",
                    setting_format(which, settings).text);
    }
    if (!name.text[0]) text_append(name.text, sizeof name.text, "%s", settings->agent->name);
    if (cell_sees_verdicts(named)) text_append(name.text, sizeof name.text, " (sees verdicts)");
    if (named->leaks) text_append(name.text, sizeof name.text, " (a column leaks verdicts)");
    return name;
}

/* `auto` knowledge may come out differently on each history. */
line_name name_of_combination(const study_summary *summary, size_t combination) {
    const study_cell *const cells = summary->of->cells;
    study_summary shown = *summary;
    for (size_t cell = combination; cell < summary->of->cell_count; cell += summary_combinations(summary))
        if (cells[cell].settings.knowledge != cells[combination].settings.knowledge)
            shown.varies[setting_find("knowledge", NULL)->index] = false;
    return name_of_cell(&shown, combination);
}

static const char *file_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

const char *name_of_data(const study *of, size_t cell) {
    const char *const path = names_get(&of->paths, of->cells[cell].data);
    for (uint32_t other = 0; other < of->paths.count; other++)
        if (other != of->cells[cell].data && strcmp(file_name(names_get(&of->paths, other)), file_name(path)) == 0)
            return path;
    return file_name(path);
}

const char *title_of_measure(size_t measure) {
    if (measure == NAPFD_FAILING) return "NAPFD over failing cycles";
    return measure == NAPFD_ALL ? "NAPFD over all cycles" : measures[measure].title;
}

const char *measure_heading(const report *to, size_t measure) {
    static const char *const short_titles[MEASURE_COUNT] = {[NAPFD_FAILING] = "NAPFD (failing)",
                                                            [NAPFD_ALL] = "NAPFD (all)",
                                                            [FIRST_RANK] = "First rank",
                                                            [FIRST_TIME] = "First time",
                                                            [NAPFD_FIRST] = "NAPFD (first)"};
    if (!to->form) return measures[measure].mean_name;
    return short_titles[measure] ? short_titles[measure] : measures[measure].title;
}
