/* What a diagnosis says of a run: a claim with its number, an example, and what it blames. */
#ifndef RETECS_STUDY_DIAGNOSIS_FINDINGS_H
#define RETECS_STUDY_DIAGNOSIS_FINDINGS_H

#include "base/number.h"
#include "engine/history.h"
#include "engine/settings/settings.h"

typedef struct {
    size_t cycle; /* 0 for none */
    uint32_t row;
} example;

typedef enum { ABOUT_REWARD, ABOUT_AGENT, ABOUT_DATA } finding_topic;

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

/* Zeroed, it is empty. */
typedef struct {
    finding items[MOST_FINDINGS];
    size_t count;
} finding_list;

finding *finding_add(finding_list *list, finding_topic about, const char *id, double value,
                     example where, const char *format, ...) PRINTF_LIKE(6, 7);
/* A name that it blames already is not added again. */
void finding_blame(finding *found, const char *name);
void finding_blame_variables(finding *found, const char *formula_text);
/* "reward", "agent" or "data". */
const char *finding_topic_name(finding_topic about);
/* The example's test. */
uint32_t example_test(const retecs_history *history, example where);

typedef struct {
    size_t count;
    example first;
} occasions;

/* Zeroed, it has seen nothing. */
typedef struct {
    size_t mixed; /* cycles that ran both a failure and a pass */
    occasions blind, favours_passing;
} quick_watch;

void quick_observe(quick_watch *self, const retecs_record *record);
/* An agent that learns nothing gets none. */
void quick_findings(const quick_watch *self, const retecs_settings *settings,
                    finding_list *findings);

static inline void note_occasion(occasions *seen, example where) {
    if (!seen->count++)
        seen->first = where;
}

#endif
