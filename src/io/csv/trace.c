#include "io/csv/trace.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "io/text/text.h"

/* Whether a feature's name could be mistaken for one of the trace's own columns. */
static bool is_name_taken(const char *name) {
    static const char *const taken =
        " row test s_duration s_recency reward policy exploration worker ";
    return formula_knows(name) || strstr(taken, short_format(" %s ", name).text);
}

void trace_write_header(FILE *out, const retecs_run *run) {
    const size_t history_length = run->stages->settings.history;
    fputs("cycle,row,test,duration,s_duration,s_recency", out);
    for (size_t k = 1; k <= history_length; k++)
        fprintf(out, ",h%zu", k);
    fputs(",priority,position,rank,failed,reward,policy,exploration,worker", out);

    for (size_t k = 0; k < run->record.feature_count; k++) {
        const char *const name = run->record.feature_names[k];
        fputc(',', out);
        if (is_name_taken(name)) {
            write_csv(out, short_format("f_%s", name).text);
        } else {
            write_csv(out, name);
        }
    }
    fputc('\n', out);
}

/* Writes a row's columns from `duration` to the last of h1, h2 and so on. */
static void write_state(FILE *out, const retecs_run *run, const retecs_observation *row) {
    const retecs_settings *const settings = &run->stages->settings;
    fprintf(out, ",%s,%s,%s", number_text(row->duration).text, number_text(row->s_duration).text,
            number_text(row->s_recency).text);

    const uint64_t results = seen_history(settings) ? row->past.results : 0;
    for (size_t k = 0; k < settings->history; k++) {
        const bool failed = (results >> k) & 1;
        fputs(failed ? ",1" : ",0", out);
    }
}

/* A log does not know the verdict of a test that did not run. */
static const char *verdict_text(const retecs_run *run, size_t row) {
    if (run->history->ran && !run->record.rank[row])
        return "";
    return run->record.failed[row] ? "1" : "0";
}

/* Writes a row's columns from `priority` to `worker`. A test that did not run has neither a rank
 * nor a worker. */
static void write_outcome(FILE *out, const retecs_run *run, size_t row) {
    static const char *const explorations[] = {"", "tie", "noise", "random", "bonus"};
    const retecs_record *const record = &run->record;
    const bool ran = record->rank[row] != 0;
    const char *const exploration = explorations[record->explored[row] % COUNT_OF(explorations)];

    fprintf(out, ",%s,%u,", number_text(record->priority[row]).text, record->position[row]);
    if (ran)
        fprintf(out, "%u", record->rank[row]);
    fprintf(out, ",%s,%s,%s,%s,", verdict_text(run, row), number_text(record->reward[row]).text,
            number_text(record->policy[row]).text, exploration);
    if (ran)
        fprintf(out, "%u", record->worker[row] + 1);
}

void trace_write_cycle(FILE *out, const retecs_run *run) {
    const retecs_record *const record = &run->record;
    for (size_t row = 0; row < record->count; row++) {
        fprintf(out, "%zu,%zu,", record->cycle, row + 1);
        write_csv(out, retecs_history_test_name(run->history, record->rows[row].test));
        write_state(out, run, &record->rows[row]);
        write_outcome(out, run, row);
        for (size_t k = 0; k < record->feature_count; k++)
            fprintf(out, ",%s", number_text(scene_features(&run->scene, row)[k].value).text);
        fputc('\n', out);
    }
}

static const char *const cycle_columns[] = {
    "cycle", "tests",  "scheduled", "failures", "detected",   "budget",     "used",
    "napfd", "oracle", "recall",    "apfdc",    "first_rank", "first_time", "mean_reward"};

/* A cycle's values, in the order of `cycle_columns`. One that is not finite does not exist. */
typedef struct {
    double values[COUNT_OF(cycle_columns)];
} cycle_line;

static cycle_line line_of_cycle(size_t number, const retecs_metrics *metrics) {
    const double first_rank = metrics->detected ? (double)metrics->first_rank : NAN;
    return (cycle_line){{(double)number, (double)metrics->tests, (double)metrics->scheduled,
                         (double)metrics->failures, (double)metrics->detected, metrics->budget,
                         metrics->used, metrics->napfd, metrics->oracle, metrics->recall,
                         metrics->apfdc, first_rank, metrics->first_time, metrics->mean_reward}};
}

static void write_csv_line(FILE *out, cycle_line line) {
    for (size_t i = 0; i < COUNT_OF(cycle_columns); i++) {
        if (i)
            fputc(',', out);
        if (isfinite(line.values[i]))
            fputs(number_text(line.values[i]).text, out);
    }
    fputc('\n', out);
}

static void write_cycles_as_csv(FILE *out, const retecs_metrics *cycles, size_t count) {
    for (size_t i = 0; i < COUNT_OF(cycle_columns); i++)
        fprintf(out, "%s%s", i ? "," : "", cycle_columns[i]);
    fputc('\n', out);
    for (size_t i = 0; i < count; i++)
        write_csv_line(out, line_of_cycle(i + 1, &cycles[i]));
}

static void write_json_object(FILE *out, cycle_line line) {
    fputc('{', out);
    for (size_t i = 0; i < COUNT_OF(cycle_columns); i++) {
        if (i)
            fputc(',', out);
        fprintf(out, "\"%s\":", cycle_columns[i]);
        if (isfinite(line.values[i])) {
            fputs(number_text(line.values[i]).text, out);
        } else {
            fputs("null", out);
        }
    }
    fputc('}', out);
}

static void write_cycles_as_json(FILE *out, const retecs_metrics *cycles, size_t count) {
    fputs("[\n", out);
    for (size_t i = 0; i < count; i++) {
        fputs("\t\t", out);
        write_json_object(out, line_of_cycle(i + 1, &cycles[i]));
        if (i + 1 < count)
            fputc(',', out);
        fputc('\n', out);
    }
    fputs("\t]", out);
}

void cycles_write(FILE *out, const retecs_metrics *cycles, size_t count, cycles_format format) {
    if (format == AS_JSON) {
        write_cycles_as_json(out, cycles, count);
    } else {
        write_cycles_as_csv(out, cycles, count);
    }
}
