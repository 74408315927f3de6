#include "engine/explain/what_if.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/metrics.h"
#include "engine/schedule/scheduler.h"

enum { BISECTIONS = 36, LEAST_RECENCY_SPAN = 10 };
/* Changes that do not count: as a share of the priorities' spread, and of their size in single
 * precision. */
static const double TIE_BREAK = 0.01, ROUNDING = 1e-5;

/* Schedules `trial`, a copy of the cycle, with one row's priority replaced. */
static bool would_run(const retecs_run *run, retecs_record *trial, uint32_t row, double priority,
                      sort_item *scratch) {
    const retecs_record *const real = &run->record;
    size_t place = 0;
    bool placed = false;
    for (size_t i = 0; i < real->count; i++) {
        const uint32_t other = real->order[i];
        if (other == row)
            continue;
        if (!placed && real->priority[other] < priority) {
            trial->order[place++] = row;
            placed = true;
        }
        trial->order[place++] = other;
    }
    if (!placed)
        trial->order[place] = row;
    trial->priority[row] = priority;
    timetable table;
    timetable_start(&table, trial, &run->scene, scratch);
    return turns_schedule(&run->turns, run->scene.settings->scheduler, &table, NULL) &&
           trial->rank[row];
}

static double just_above(const retecs_record *real, size_t place) {
    return nextafter(real->priority[real->order[place]], INFINITY);
}

static double bisect(const retecs_run *run, retecs_record *trial, uint32_t row,
                     sort_item *scratch) {
    const retecs_record *const real = &run->record;
    double high = 1;
    for (size_t i = 0; i < real->count; i++)
        high += 2 * fabs(real->priority[i]);
    if (!would_run(run, trial, row, high, scratch))
        return INFINITY;
    /* First among the rows' own priorities, which is exact however small they are. Passing any of
     * the first `enough` rows would do. */
    size_t enough = 0;
    for (size_t end = real->position[row]; enough < end;) {
        const size_t middle = (enough + end) / 2;
        if (would_run(run, trial, row, just_above(real, middle), scratch)) {
            enough = middle + 1;
        } else {
            end = middle;
        }
    }
    const size_t scheduler = run->scene.settings->scheduler;
    if (enough && (enough == real->position[row] || scheduler == scheduler_by_order(scheduler)))
        return real->priority[real->order[enough - 1]];
    /* A scheduler that weighs priorities has its threshold between two of them. */
    double low = real->priority[real->order[enough]];
    if (enough)
        high = real->priority[real->order[enough - 1]];
    for (int i = 0; i < (enough ? BISECTIONS / 2 : BISECTIONS); i++) {
        const double middle = low / 2 + high / 2;
        *(would_run(run, trial, row, middle, scratch) ? &high : &low) = middle;
    }
    return high;
}

double priority_needed(const retecs_run *run, uint32_t row) {
    const size_t count = run->record.count;
    uint32_t *whole = allocate(4 * count, sizeof *whole, NULL);
    double *real = allocate(2 * count, sizeof *real, NULL);
    sort_item *scratch = allocate(2 * count, sizeof *scratch, NULL);
    double needed = NAN;
    if (whole && real && scratch) {
        retecs_record trial = {.count = count,
                               .rows = run->record.rows,
                               .priority = real,
                               .start = real + count,
                               .order = whole,
                               .schedule = whole + count,
                               .rank = whole + 2 * count,
                               .worker = whole + 3 * count};
        memcpy(trial.priority, run->record.priority, count * sizeof *real);
        needed = bisect(run, &trial, row, scratch);
    }
    free(whole);
    free(real);
    free(scratch);
    return needed;
}

void imagine_results(const retecs_run *run, retecs_observation *row, uint64_t results) {
    const size_t history = run->scene.settings->history;
    const retecs_past real = row->past;
    if (results == state_results(row, history) && real.runs >= history)
        return;
    const uint32_t known = CLAMP(real.runs, (uint32_t)history, 64);
    const uint64_t bits = (real.results >> history << history) | results;
    row->past = NO_PAST;
    for (uint32_t age = known; age-- > 0;)
        past_append(&row->past, bits >> age & 1);
    row->past.last_run = real.runs ? real.last_run : run->scale.latest;
    if (row->past.failures && run->scene.settings->knowledge != KNOWLEDGE_RECORDED)
        row->past.last_failure = (uint32_t)MAX(1, row->past.last_run - row->past.since_failure);
}

void imagine_duration(const retecs_run *run, retecs_observation *row, double duration) {
    const double recency = row->s_recency;
    row->duration = duration;
    state_fill(&run->scale, row, 1);
    row->s_recency = recency;
}

void imagine_recency(const retecs_run *run, retecs_observation *row, double recency) {
    /* Where all tests ran in the last cycle, there is no span to measure against. */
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

imagined_row imagine_row(const retecs_scene *scene, size_t row) {
    imagined_row copy = {.seen = scene->rows[row],
                         .fails = scene->verdicts && scene->verdicts[row]};
    for (size_t i = 0; i < scene->feature_count; i++)
        copy.features[i] = scene_features(scene, row)[i];
    return copy;
}

void agent_ask(const void *agent, const retecs_scene *scene, const imagined_row *rows, size_t count,
               double *priorities) {
    retecs_observation *const seen = allocate(count, sizeof *seen, NULL);
    retecs_feature *const features = allocate(count * scene->feature_count, sizeof *features, NULL);
    uint8_t *const verdicts = allocate(count, sizeof *verdicts, NULL);
    const bool ok = seen && features && verdicts;
    for (size_t row = 0; row < count; row++) {
        priorities[row] = NAN;
        if (!ok)
            continue;
        seen[row] = rows[row].seen;
        verdicts[row] = rows[row].fails;
        memcpy(features + row * scene->feature_count, rows[row].features,
               scene->feature_count * sizeof *features);
    }
    retecs_scene imagined = *scene;
    imagined.count = count;
    imagined.rows = seen;
    imagined.features = features;
    imagined.verdicts = scene->verdicts ? verdicts : NULL;
    if (ok)
        scene->settings->agent->policy(agent, &imagined, priorities);
    free(seen);
    free(features);
    free(verdicts);
}

/* Every second row is kept, from the second highest on, which changes any rank, extreme or mean. */
bool policy_is_relative(const void *agent, const retecs_scene *scene) {
    const size_t count = scene->count;
    const size_t kept = count / 2;
    imagined_row *const rows = allocate(count, sizeof *rows, NULL);
    double *const among_all = allocate(count + kept, sizeof *among_all, NULL);
    uint32_t *order = NULL;
    if (rows && among_all && kept) {
        for (size_t row = 0; row < count; row++)
            rows[row] = imagine_row(scene, row);
        agent_ask(agent, scene, rows, count, among_all);
        order = isfinite(among_all[0]) ? sorted_indices(among_all, count, DESCENDING) : NULL;
    }
    bool relative = false;
    if (order) {
        double *const among_few = among_all + count;
        for (size_t i = 0; i < kept; i++)
            rows[i] = imagine_row(scene, order[2 * i + 1]);
        agent_ask(agent, scene, rows, kept, among_few);
        const double high = among_all[order[0]];
        const double slack = TIE_BREAK * (high - among_all[order[count - 1]]);
        for (size_t i = 0; i < kept; i++) {
            relative |=
                fabs(among_few[i] - among_all[order[2 * i + 1]]) > slack + ROUNDING * fabs(high);
        }
    }
    free(rows);
    free(among_all);
    free(order);
    return relative;
}

/* The lowest, or the highest, that a feature has in the scene. */
static retecs_feature feature_extreme(const retecs_scene *scene, size_t index, bool highest) {
    retecs_feature extreme = scene_features(scene, 0)[index];
    for (size_t row = 1; row < scene->count; row++) {
        const retecs_feature other = scene_features(scene, row)[index];
        if (highest ? other.value > extreme.value : other.value < extreme.value)
            extreme = other;
    }
    return extreme;
}

double feature_step(const retecs_scene *scene, size_t index, double value, int step) {
    double gap = INFINITY;
    double next = value + copysign(MAX(fabs(value), 1), step);
    for (size_t row = 0; row < scene->count; row++) {
        const double other = scene_features(scene, row)[index].value;
        const double ahead = (other - value) * step;
        if (ahead <= 0 || ahead >= gap)
            continue;
        gap = ahead;
        next = other;
    }
    return isfinite(next) ? next : value;
}

/* ---- How much each feature of the state moves the priority, found by asking the policy. */

enum { SAMPLE = 8 };

static void set_part(const retecs_run *run, retecs_observation *row, size_t part, bool high) {
    if (part == FEATURE_DURATION) {
        imagine_duration(run, row, high ? run->scale.longest : run->scale.shortest);
    } else if (part == FEATURE_RECENCY) {
        imagine_recency(run, row, high);
    } else {
        const uint64_t bit = UINT64_C(1) << (part - FEATURE_H1);
        const uint64_t real = state_results(row, run->scene.settings->history);
        imagine_results(run, row, high ? real | bit : real & ~bit);
    }
}

size_t effects_measure(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]) {
    const retecs_scene *const scene = &run->scene;
    const size_t basic = FEATURE_H1 + MIN(scene->settings->history, MOST_MEASURED_RESULTS);
    const size_t count = MIN(basic + scene->feature_count, MOST_EFFECTS);
    const size_t sample = CLAMP(scene->count, 1, SAMPLE);
    const size_t asked = 2 * sample * count;
    imagined_row *const rows = malloc(asked * sizeof *rows);
    double priorities[2 * SAMPLE * MOST_EFFECTS] = {0};
    for (size_t i = 0; rows && i < asked; i++) {
        const size_t part = i / 2 / sample;
        rows[i] = imagine_row(scene, i / 2 % sample * scene->count / sample);
        if (part < basic) {
            set_part(run, &rows[i].seen, part, i % 2);
        } else if (i % (2 * sample) < 2) {
            rows[i].features[part - basic] = feature_extreme(scene, part - basic, i % 2);
        } else {
            rows[i].features[part - basic] = rows[i - 2].features[part - basic];
        }
    }
    if (rows)
        agent_ask(run->agent, scene, rows, asked, priorities);
    for (size_t part = 0; part < count; part++) {
        effects[part] = named_value(part < basic ? state_short_name(part).text
                                                 : scene->feature_names[part - basic],
                                    rows ? 0 : NAN);
    }
    for (size_t i = 0; rows && i < asked; i += 2)
        effects[i / 2 / sample].value += (priorities[i + 1] - priorities[i]) / (double)sample;
    free(rows);
    return count;
}

/* ---- A cycle as it would have gone without exploration. */

/* Schedules a copy of the cycle by its priorities. Where they tie, the real order stands. False if
 * out of memory. */
static bool schedule_again(const retecs_run *run, const retecs_scene *scene, retecs_record *trial) {
    if (!schedule_allocate(trial, trial->count))
        return false;
    memcpy(trial->order, run->record.order, trial->count * sizeof *trial->order);
    sort_indices(trial->order, trial->count, trial->priority, DESCENDING, run->sorting);
    timetable table;
    timetable_start(&table, trial, scene, run->sorting);
    return turns_schedule(&run->turns, scene->settings->scheduler, &table, NULL);
}

double greedy_napfd(const retecs_run *run) {
    const retecs_record *const real = &run->record;
    const size_t count = real->count;
    if (!real->metrics.failures ||
        memcmp(real->policy, real->priority, count * sizeof *real->policy) == 0)
        return real->metrics.napfd;
    retecs_record trial = {
        .count = count, .rows = real->rows, .failed = real->failed, .priority = real->policy};
    const bool ok = schedule_again(run, &run->scene, &trial);
    if (ok)
        metrics_compute(&trial, run->scene.total_duration, run->scene.settings->napfd);
    schedule_free(&trial);
    return ok ? trial.metrics.napfd : NAN;
}

greedy_place greedy_place_of(const retecs_run *run, size_t row, double priority, double duration) {
    const retecs_record *const real = &run->record;
    retecs_record trial = {.count = real->count};
    retecs_scene scene = run->scene;
    scene.total_duration += duration - real->rows[row].duration;
    greedy_place found = {0};
    if (RESIZE(trial.rows, real->count) && RESIZE(trial.priority, real->count)) {
        memcpy(trial.rows, real->rows, real->count * sizeof *trial.rows);
        memcpy(trial.priority, real->policy, real->count * sizeof *trial.priority);
        trial.rows[row].duration = duration;
        trial.priority[row] = priority;
        const bool ok = schedule_again(run, &scene, &trial);
        for (size_t place = 0; ok && place < real->count; place++) {
            if (trial.order[place] == row)
                found = (greedy_place){place + 1, trial.rank[row] != 0};
        }
    }
    schedule_free(&trial);
    free(trial.rows);
    free(trial.priority);
    return found;
}
