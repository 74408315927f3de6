/* What a diagnosis says of a run: a claim with its number, an example, and what it blames. */
#ifndef RETECS_STUDY_DIAGNOSIS_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_FINDINGS_H

#include "base/number.h"
#include "engine/history.h"
#include "engine/settings/settings.h"

/* A row that shows what a finding claims. */
typedef struct {
    size_t cycle; /* from 1, or 0 for no example */
    uint32_t row; /* within the cycle */
} example;

uint32_t example_test(const retecs_history *history, example where);

/* How often something happened, and where it did first. */
typedef struct {
    size_t count;
    example first;
} occasions;

static inline void note_occasion(occasions *seen, example where) {
    if (!seen->count)
        seen->first = where;
    seen->count++;
}

typedef enum { ABOUT_REWARD, ABOUT_AGENT, ABOUT_DATA } finding_topic;

/* Returns "reward", "agent" or "data". */
const char *finding_topic_name(finding_topic about);

enum { MOST_FINDINGS = 16, MOST_BLAMED = 12 };

typedef struct {
    const char *id;
    finding_topic about;
    double value;
    example where;
    char text[1200];
    short_text blames[MOST_BLAMED]; /* variables or settings */
    size_t blame_count;
} finding;

/* A list starts zeroed. */
typedef struct {
    finding items[MOST_FINDINGS];
    size_t count;
} finding_list;

/* Adds a finding and returns it, never NULL. In a full list it replaces the last one. */
finding *finding_add(finding_list *list, finding_topic about, const char *id, double value,
                     example where, const char *format, ...) PRINTF_LIKE(6, 7);
bool finding_list_has(const finding_list *list, const char *id);
/* Blames a variable or a setting, unless the finding does so already. */
void finding_blame(finding *found, const char *name);
/* Blames every variable of a formula. */
void finding_blame_variables(finding *found, const char *formula_text);
/* If the finding blames nothing yet, it blames the variables of the reward, or else the setting
 * `reward`. */
void finding_blame_whole_reward(finding *found, const retecs_settings *settings);

/* What quick_findings needs to know of a run. It starts zeroed. */
typedef struct {
    size_t mixed_cycles;                  /* those that ran both a failure and a pass */
    occasions all_alike, favours_passing; /* among those cycles */
} quick_watch;

/* Takes in a cycle that a run has done. */
void quick_observe(quick_watch *self, const retecs_record *record);
/* Adds a finding if the cycles seen show beyond doubt that the reward is at fault. An agent that
 * learns nothing gets none. */
void quick_findings(const quick_watch *self, const retecs_settings *settings,
                    finding_list *findings);

#endif
