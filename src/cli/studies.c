#include "cli/studies.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "io/csv/history_csv.h"

enum { DEFAULT_RUNS = 30, BAR_WIDTH = 30 };

/* The seconds between two reports of progress. */
static const double TERMINAL_INTERVAL = 0.1;
static const double LOG_INTERVAL = 30;

void print_new_notes(dataset *data) {
    print_notes(data->name, &data->notes);
    data->notes.count = 0;
}

static bool apply_flags(study_session *session, const arguments *args, retecs_error *error) {
    session->study.tested = NAPFD_FAILING;
    session->runs = DEFAULT_RUNS;
    session->options = (study_options){.threads = usable_cores(), .context = session};

    const char *const tested = argument(args, "metric");
    if (tested && !name_find("metric", tested, metric_name_at, &session->study.tested, error))
        return false;
    if (!argument_count(args, "runs", 1, MOST_RUNS, &session->runs, error))
        return false;
    return argument_count(args, "jobs", 1, MOST_THREADS, &session->options.threads, error);
}

static bool open_data_sets(study_session *session, const arguments *args, char *const *paths,
                           size_t count, retecs_error *error) {
    session->sets = allocate(count, sizeof(dataset *), error);
    if (!session->sets)
        return false;

    read_options reading = args->reading;
    reading.hash = true;
    reading.two_threads = session->options.threads > 1;
    for (size_t i = 0; i < count; i++) {
        dataset *const data = dataset_open(paths[i], &reading, error);
        if (!data)
            return false;
        session->sets[session->set_count++] = data;
        print_new_notes(data);
    }
    return true;
}

bool study_session_begin(study_session *session, const arguments *args, char *const *paths,
                         size_t count, retecs_error *error) {
    if (!apply_flags(session, args, error))
        return false;
    if (!arguments_check_output(args, "report", error))
        return false;
    const char *const page = argument(args, "report");
    if (page && !output_open(&session->page, page, error))
        return false;
    return open_data_sets(session, args, paths, count, error);
}

/* A terminal gets a bar, and a log gets a line now and then. */
static void show_progress(void *context, size_t done, size_t total) {
    study_session *const session = context;
    const bool on_terminal = isatty(STDERR_FILENO);
    const double interval = on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL;
    const double now = seconds_now();
    if (now - session->progress_shown_at < interval)
        return;
    session->progress_shown_at = now;

    const double share = (double)done / (double)total;
    const long seconds_left = lround((now - session->started_at) * (1 - share) / share);
    if (on_terminal) {
        const int filled = (int)(share * BAR_WIDTH);
        fprintf(stderr, "\r[%-*.*s] ", BAR_WIDTH, filled, "##############################");
    }
    const char *const ending = on_terminal ? "" : "\n";
    fprintf(stderr, "%zu of %zu runs, %ld:%02ld left %s", done, total, seconds_left / 60,
            seconds_left % 60, ending);
}

bool study_session_run(study_session *session, retecs_error *error) {
    session->started_at = seconds_now();
    session->progress_shown_at = session->started_at;
    session->options.progress = show_progress;
    const bool ok = study_run(&session->study, &session->options, error);

    const bool bar_needs_erasing =
        isatty(STDERR_FILENO) && session->progress_shown_at > session->started_at;
    if (bar_needs_erasing)
        fprintf(stderr, "\r%78s\r", "");
    return ok;
}

bool study_session_end(study_session *session, bool ok, retecs_error *error) {
    if (session->page.file)
        ok = output_close(&session->page, ok, error);
    if (session->raw && session->raw != stdout)
        fclose(session->raw);
    study_free(&session->study);
    cJSON_Delete(session->saved_agent);
    for (size_t i = 0; i < session->set_count; i++)
        dataset_free(session->sets[i]);
    free(session->sets);
    return ok;
}

report text_report(void) {
    return (report){.out = stdout, .ascii = !locale_is_utf8()};
}

report chosen_report(const arguments *args) {
    report chosen = text_report();
    chosen.form = AS_PLAIN;
    if (argument_is(args, "format", "latex"))
        chosen.form = AS_LATEX;
    if (argument_is(args, "format", "markdown"))
        chosen.form = AS_MARKDOWN;
    chosen.figure_folder = argument(args, "figures");
    return chosen;
}
