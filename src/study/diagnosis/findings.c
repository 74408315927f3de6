#include "study/diagnosis/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/formula/formula.h"
#include "engine/formula/reward.h"

uint32_t example_test(const retecs_history *history, example where) {
    return history->test[history->start[where.cycle - 1] + where.row];
}

const char *finding_topic_name(finding_topic about) {
    static const char *const names[] = {
        [ABOUT_REWARD] = "reward", [ABOUT_AGENT] = "agent", [ABOUT_DATA] = "data"};
    return names[about];
}

finding *finding_add(finding_list *list, finding_topic about, const char *id, double value,
                     example where, const char *format, ...) {
    list->count = MIN(list->count + 1, MOST_FINDINGS);
    finding *const found = &list->items[list->count - 1];
    *found = (finding){.id = id, .about = about, .value = value, .where = where};

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found->text, sizeof found->text, format, arguments);
    va_end(arguments);
    return found;
}

bool finding_list_has(const finding_list *list, const char *id) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].id, id) == 0)
            return true;
    }
    return false;
}

void finding_blame(finding *found, const char *name) {
    for (size_t i = 0; i < found->blame_count; i++) {
        if (strcmp(found->blames[i].text, name) == 0)
            return;
    }
    if (found->blame_count < MOST_BLAMED)
        found->blames[found->blame_count++] = short_format("%s", name);
}

void finding_blame_variables(finding *found, const char *formula_text) {
    short_text name;
    while (formula_next_variable(&formula_text, &name))
        finding_blame(found, name.text);
}

void finding_blame_whole_reward(finding *found, const retecs_settings *settings) {
    if (!found->blame_count)
        finding_blame_variables(found, settings_reward_formula(settings));
    if (!found->blame_count)
        finding_blame(found, "reward");
}
