#include "engine/explain/effects.h"

#include <math.h>
#include <stdlib.h>

#include "engine/agent.h"
#include "engine/explain/imagined_rows.h"

enum { MOST_SAMPLED_ROWS = 8 };

/* The parts are the duration, the recency, the newest results, and then the features. */
static size_t first_feature_part(const retecs_scene *scene) {
    return STATE_H1 + MIN(scene->settings->history, MOST_MEASURED_RESULTS);
}

static retecs_named_value named_effect(const retecs_scene *scene, size_t part, double value) {
    const size_t first_feature = first_feature_part(scene);
    if (part < first_feature)
        return named_value(state_short_name(part).text, value);
    return named_value(scene->feature_names[part - first_feature], value);
}

/* Finds the lowest and the highest value that a feature has in the scene. */
static void find_extremes(const retecs_scene *scene, size_t index, retecs_feature *lowest,
                          retecs_feature *highest) {
    *lowest = scene_features(scene, 0)[index];
    *highest = *lowest;
    for (size_t row = 1; row < scene->count; row++) {
        const retecs_feature other = scene_features(scene, row)[index];
        if (other.value < lowest->value)
            *lowest = other;
        if (other.value > highest->value)
            *highest = other;
    }
}

/* Takes two copies of a row, and makes the duration, the recency or one result low in the first and
 * high in the second. */
static void spread_state(const retecs_run *run, size_t part, retecs_observation *low,
                         retecs_observation *high) {
    if (part == STATE_DURATION) {
        imagine_duration(run, low, run->scale.shortest);
        imagine_duration(run, high, run->scale.longest);
    } else if (part == STATE_RECENCY) {
        imagine_recency(run, low, 0);
        imagine_recency(run, high, 1);
    } else {
        const uint64_t bit = UINT64_C(1) << (part - STATE_H1);
        const uint64_t real = state_results(low, run->scene.settings->history);
        imagine_results(run, low, real & ~bit);
        imagine_results(run, high, real | bit);
    }
}

/* Writes a pair for each of `sampled` evenly spaced rows: the row with a part low, then high. */
static void imagine_pairs(const retecs_run *run, size_t part, size_t sampled, imagined_row *pairs) {
    const retecs_scene *const scene = &run->scene;
    for (size_t i = 0; i < sampled; i++) {
        pairs[2 * i] = imagine_row(scene, i * scene->count / sampled);
        pairs[2 * i + 1] = pairs[2 * i];
    }

    const size_t first_feature = first_feature_part(scene);
    if (part < first_feature) {
        for (size_t i = 0; i < sampled; i++)
            spread_state(run, part, &pairs[2 * i].seen, &pairs[2 * i + 1].seen);
        return;
    }

    const size_t feature = part - first_feature;
    retecs_feature lowest;
    retecs_feature highest;
    find_extremes(scene, feature, &lowest, &highest);
    for (size_t i = 0; i < sampled; i++) {
        pairs[2 * i].features[feature] = lowest;
        pairs[2 * i + 1].features[feature] = highest;
    }
}

static double mean_rise(const double *pairs, size_t sampled) {
    double mean = 0;
    for (size_t i = 0; i < sampled; i++)
        mean += (pairs[2 * i + 1] - pairs[2 * i]) / (double)sampled;
    return mean;
}

size_t effects_find(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]) {
    const retecs_scene *const scene = &run->scene;
    const size_t all_parts = first_feature_part(scene) + scene->feature_count;
    const size_t parts = MIN(all_parts, MOST_EFFECTS);
    const size_t sampled = CLAMP(scene->count, 1, MOST_SAMPLED_ROWS);
    const size_t rows_per_part = 2 * sampled;
    imagined_row *const rows = allocate(parts * rows_per_part, sizeof *rows, NULL);
    if (!rows) {
        for (size_t part = 0; part < parts; part++)
            effects[part] = named_effect(scene, part, NAN);
        return parts;
    }

    for (size_t part = 0; part < parts; part++)
        imagine_pairs(run, part, sampled, rows + part * rows_per_part);
    double priorities[MOST_EFFECTS * 2 * MOST_SAMPLED_ROWS] = {0};
    agent_ask(run->agent, scene, rows, parts * rows_per_part, priorities);
    free(rows);

    for (size_t part = 0; part < parts; part++) {
        const double effect = mean_rise(priorities + part * rows_per_part, sampled);
        effects[part] = named_effect(scene, part, effect);
    }
    return parts;
}
