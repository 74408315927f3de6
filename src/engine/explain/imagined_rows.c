#include "engine/explain/imagined_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/explain/row_batch.h"

/* Where all tests last ran at the same time, recency is measured against this span. */
enum { LEAST_RECENCY_SPAN = 10 };

/* A priority may move by this share of the priorities' spread, to break ties. */
static const double TIE_BREAK = 0.01;
/* It may also move by this share of the highest, through rounding in single precision. */
static const double ROUNDING = 1e-5;

imagined_row imagine_row(const retecs_scene *scene, size_t row) {
    imagined_row copy = {
        .seen = scene->rows[row],
        .fails = scene->verdicts && scene->verdicts[row],
    };
    for (size_t i = 0; i < scene->feature_count; i++)
        copy.features[i] = scene_features(scene, row)[i];
    return copy;
}

/* The past of a test that has had just these results, the newest in the lowest bit. */
static retecs_past past_of(uint64_t results, uint32_t count) {
    retecs_past past = NO_PAST;
    for (uint32_t age = count; age > 0; age--)
        past_append(&past, results >> (age - 1) & 1);
    return past;
}

void imagine_results(const retecs_run *run, retecs_observation *row, uint64_t results) {
    const size_t history = run->scene.settings->history;
    const retecs_past real = row->past;
    if (results == state_results(row, history) && real.runs >= history)
        return;

    const uint64_t older_results = real.results & ~newest_results(history);
    const uint32_t count = CLAMP(real.runs, (uint32_t)history, MOST_PAST_RESULTS);
    row->past = past_of(older_results | results, count);
    row->past.last_run = real.runs ? real.last_run : run->scale.latest;
    if (row->past.failures && run->scene.settings->knowledge != KNOWLEDGE_RECORDED)
        row->past.last_failure = (uint32_t)MAX(1, row->past.last_run - row->past.since_failure);
}

void imagine_duration(const retecs_run *run, retecs_observation *row, double duration) {
    /* The recency may be an imagined one, which the cycle's own scale would not give again. */
    const double recency = row->s_recency;
    row->duration = duration;
    state_fill(&run->scale, row, 1);
    row->s_recency = recency;
}

void imagine_recency(const retecs_run *run, retecs_observation *row, double recency) {
    state_scale scale = run->scale;
    if (scale.earliest == scale.latest)
        scale.earliest -= LEAST_RECENCY_SPAN;
    row->past.last_run = scale.latest - recency * (scale.latest - scale.earliest);
    state_fill(&scale, row, 1);
}

double recency_of(const retecs_run *run, const retecs_observation *row) {
    state_scale scale = run->scale;
    scale.discrete = false;
    retecs_observation copy = *row;
    state_fill(&scale, &copy, 1);
    return copy.s_recency;
}

double feature_step(const retecs_scene *scene, size_t index, double value, int step) {
    double next = value + copysign(MAX(fabs(value), 1), step);
    double least_gap = INFINITY;
    for (size_t row = 0; row < scene->count; row++) {
        const double other = scene_features(scene, row)[index].value;
        const double gap = (other - value) * step;
        if (gap <= 0 || gap >= least_gap)
            continue;
        least_gap = gap;
        next = other;
    }
    return isfinite(next) ? next : value;
}

void agent_ask(const void *agent, const retecs_scene *scene, const imagined_row *rows, size_t count,
               double *priorities) {
    for (size_t row = 0; row < count; row++)
        priorities[row] = NAN;

    row_batch batch;
    if (row_batch_allocate(&batch, scene, count)) {
        for (size_t row = 0; row < count; row++) {
            batch.rows[row] = rows[row].seen;
            batch.verdicts[row] = rows[row].fails;
            memcpy(batch.features + row * scene->feature_count, rows[row].features,
                   scene->feature_count * sizeof *batch.features);
        }
        batch.count = count;
        row_batch_ask(&batch, agent, scene, priorities);
    }
    row_batch_free(&batch);
}

/* Asks about every second row in order of priority, from the second highest on. That changes any
 * rank, extreme or mean among them. `rows` and `among_few` are scratch space for half the scene. */
static bool differs_among_fewer(const void *agent, const retecs_scene *scene,
                                const double *among_all, const uint32_t *order, imagined_row *rows,
                                double *among_few) {
    const size_t kept = scene->count / 2;
    for (size_t i = 0; i < kept; i++)
        rows[i] = imagine_row(scene, order[2 * i + 1]);
    agent_ask(agent, scene, rows, kept, among_few);

    const double highest = among_all[order[0]];
    const double lowest = among_all[order[scene->count - 1]];
    const double tolerance = TIE_BREAK * (highest - lowest) + ROUNDING * fabs(highest);
    for (size_t i = 0; i < kept; i++) {
        if (fabs(among_few[i] - among_all[order[2 * i + 1]]) > tolerance)
            return true;
    }
    return false;
}

/* The three arrays are scratch space, with an entry for each of the scene's rows. */
static bool probe_relativity(const void *agent, const retecs_scene *scene, imagined_row *rows,
                             double *among_all, double *among_few) {
    for (size_t row = 0; row < scene->count; row++)
        rows[row] = imagine_row(scene, row);
    agent_ask(agent, scene, rows, scene->count, among_all);
    if (!isfinite(among_all[0]))
        return false;

    uint32_t *const order = sorted_indices(among_all, scene->count, DESCENDING);
    if (!order)
        return false;
    const bool differs = differs_among_fewer(agent, scene, among_all, order, rows, among_few);
    free(order);
    return differs;
}

bool policy_is_relative(const void *agent, const retecs_scene *scene) {
    if (scene->count < 2)
        return false;

    imagined_row *const rows = allocate(scene->count, sizeof *rows, NULL);
    double *const among_all = allocate(scene->count, sizeof *among_all, NULL);
    double *const among_few = allocate(scene->count, sizeof *among_few, NULL);
    bool relative = false;
    if (rows && among_all && among_few)
        relative = probe_relativity(agent, scene, rows, among_all, among_few);
    free(rows);
    free(among_all);
    free(among_few);
    return relative;
}
