#include "io/csv/trace.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "io/text/text.h"

void trace_write_header(FILE *out, const retecs_run *run) {
    const size_t history_length = run->stages->settings.history;
    fputs("cycle,row,test,duration,s_duration,s_recency", out);
    for (size_t k = 1; k <= history_length; k++)
        fprintf(out, ",h%zu", k);
    fputs(",priority,position,rank,failed,reward,policy,exploration,worker", out);
    for (size_t k = 0; k < run->record.feature_count; k++) {
        static const char *const taken =
            " row test s_duration s_recency reward policy exploration worker ";
        const char *const name = run->record.feature_names[k];
        fputc(',', out);
        if (formula_knows(name) || strstr(taken, short_format(" %s ", name).text)) {
            write_csv(out, short_format("f_%s", name).text);
        } else {
            write_csv(out, name);
        }
    }
    fputc('\n', out);
}

void trace_write_cycle(FILE *out, const retecs_run *run) {
    const retecs_history *const history = run->history;
    const retecs_record *const record = &run->record;
    const size_t history_length = run->stages->settings.history;
    const uint64_t seen = seen_history(&run->stages->settings) ? UINT64_MAX : 0;
    static const char *const explorations[] = {"", "tie", "noise", "random", "bonus"};
    for (size_t i = 0; i < record->count; i++) {
        const retecs_observation *const row = &record->rows[i];
        fprintf(out, "%zu,%zu,", record->cycle, i + 1);
        write_csv(out, retecs_history_test_name(history, row->test));
        fprintf(out, ",%s,%s,%s", number_text(row->duration).text,
                number_text(row->s_duration).text, number_text(row->s_recency).text);
        for (size_t k = 0; k < history_length; k++)
            fputs((row->past.results & seen) >> k & 1 ? ",1" : ",0", out);
        fprintf(out, ",%s,%u,", number_text(record->priority[i]).text, record->position[i]);
        if (record->rank[i])
            fprintf(out, "%u", record->rank[i]);
        const char *const failed = history->ran && !record->rank[i] ? ""
                                   : record->failed[i]              ? "1"
                                                                    : "0";
        fprintf(out, ",%s,%s,%s,%s,", failed, number_text(record->reward[i]).text,
                number_text(record->policy[i]).text,
                explorations[record->explored[i] % COUNT_OF(explorations)]);
        if (record->rank[i])
            fprintf(out, "%u", record->worker[i] + 1);
        for (size_t k = 0; k < record->feature_count; k++)
            fprintf(out, ",%s", number_text(scene_features(&run->scene, i)[k].value).text);
        fputc('\n', out);
    }
}

static const char *const cycle_columns[] = {
    "cycle", "tests",  "scheduled", "failures", "detected",   "budget",     "used",
    "napfd", "oracle", "recall",    "apfdc",    "first_rank", "first_time", "mean_reward"};

static void write_cycle(FILE *out, size_t number, const retecs_metrics *m, cycles_format format) {
    const double values[COUNT_OF(cycle_columns)] = {(double)number,
                                                    (double)m->tests,
                                                    (double)m->scheduled,
                                                    (double)m->failures,
                                                    (double)m->detected,
                                                    m->budget,
                                                    m->used,
                                                    m->napfd,
                                                    m->oracle,
                                                    m->recall,
                                                    m->apfdc,
                                                    m->detected ? (double)m->first_rank : NAN,
                                                    m->first_time,
                                                    m->mean_reward};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        if (i)
            fputc(',', out);
        if (format == AS_JSON)
            fprintf(out, "\"%s\":", cycle_columns[i]);
        fputs(isfinite(values[i]) ? number_text(values[i]).text
              : format == AS_JSON ? "null"
                                  : "",
              out);
    }
}

void cycles_write(FILE *out, const retecs_metrics *cycles, size_t count, cycles_format format) {
    for (size_t i = 0; format == AS_CSV && i < COUNT_OF(cycle_columns); i++)
        fprintf(out, "%s%s", i ? "," : "", cycle_columns[i]);
    fputs(format == AS_JSON ? "[\n" : "\n", out);
    for (size_t i = 0; i < count; i++) {
        if (format == AS_JSON)
            fputs("\t\t{", out);
        write_cycle(out, i + 1, &cycles[i], format);
        fputs(format == AS_CSV ? "\n" : i + 1 < count ? "},\n" : "}\n", out);
    }
    if (format == AS_JSON)
        fputs("\t]", out);
}
