/* What `compare` and `paper` share: data sets, threads, progress and reports. */
#ifndef RETECS_CLI_STUDIES_H
#define RETECS_CLI_STUDIES_H

#include "cli/command.h"
#include "io/store/output.h"
#include "report/report.h"
#include "study/study.h"

enum { MOST_THREADS = 1024 };

#define RUNS_FLAG                                                                                  \
    { "runs", "N", "seeds for each combination, counted up from --seed (default 30)" }
#define JOBS_FLAG                                                                                  \
    { "jobs", "N", "threads (default: one for each core it may use); results do not depend on it" }
#define FIGURES_FLAG                                                                               \
    { "figures", "DIR", "also write each figure as SVG, with its numbers as CSV" }
#define REPORT_FLAG                                                                                \
    { "report", "FILE", "also write one self-contained HTML page" }

typedef struct {
    dataset **sets;
    size_t set_count;
    study study;
    cJSON *saved_agent; /* the study only borrows it */
    study_options options;
    size_t runs;
    output page; /* opened early, so that a bad path is reported before the work */
    double started_at, progress_shown_at;
    FILE *raw;            /* gets a line for each run; may be NULL */
    const char *raw_name; /* for messages */
    char grid_id[48];
} study_session;

/* Reads the flags above, --metric and the data sets into a session that started out zeroed. End the
 * session whether this succeeds or not. */
bool study_session_begin(study_session *session, const arguments *args, char *const *paths,
                         size_t count, retecs_error *error);
/* Runs the study, and shows its progress on standard error. */
bool study_session_run(study_session *session, retecs_error *error);
/* Puts the page in place if `ok`, frees everything, and returns whether all went well. */
bool study_session_end(study_session *session, bool ok, retecs_error *error);

/* Prints a data set's notes, and forgets them. Adding cells may bring more, such as warnings of
 * leaks. */
void print_new_notes(dataset *data);

/* Returns a report in plain text on standard output. */
report text_report(void);
/* Returns a report on standard output in the form that --format asks for, with --figures. */
report chosen_report(const arguments *args);

#endif
