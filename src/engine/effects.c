#include "engine/effects.h"

#include <math.h>
#include <stdlib.h>

#include "engine/parts.h"
#include "engine/what_if.h"

enum { SAMPLE = 8 };

static void set_part(const retecs_run *run, retecs_observation *row, size_t part, bool high) {
    if (part == FEATURE_DURATION) {
        imagine_duration(run, row, high ? run->scale.longest : run->scale.shortest);
    } else if (part == FEATURE_RECENCY) {
        imagine_recency(run, row, high);
    } else {
        const uint64_t bit = UINT64_C(1) << (part - FEATURE_H1),
                       real = state_results(row, run->scene.settings->history);
        imagine_results(run, row, high ? real | bit : real & ~bit);
    }
}

size_t effects_measure(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]) {
    const retecs_scene *const scene = &run->scene;
    const size_t basic = FEATURE_H1 + MIN(scene->settings->history, MOST_MEASURED_RESULTS);
    const size_t count = MIN(basic + scene->feature_count, MOST_EFFECTS), sample = MIN(scene->count, SAMPLE);
    const size_t asked = 2 * sample * count;
    imagined_row *const rows = malloc(asked * sizeof *rows);
    double priorities[2 * SAMPLE * MOST_EFFECTS];
    for (size_t i = 0; rows && i < asked; i++) {
        const size_t part = i / 2 / sample;
        rows[i] = imagine_row(scene, i / 2 % sample * scene->count / sample);
        if (part < basic)
            set_part(run, &rows[i].seen, part, i % 2);
        else if (i % (2 * sample) < 2)
            rows[i].features[part - basic] = feature_extreme(scene, part - basic, i % 2);
        else
            rows[i].features[part - basic] = rows[i - 2].features[part - basic];
    }
    if (rows) agent_ask(run->agent, scene, rows, asked, priorities);
    for (size_t part = 0; part < count; part++)
        effects[part] = named_value(part < basic ? state_short_name(part).text : scene->feature_names[part - basic],
                                    rows ? 0 : NAN);
    for (size_t i = 0; rows && i < asked; i += 2)
        effects[i / 2 / sample].value += (priorities[i + 1] - priorities[i]) / (double)sample;
    free(rows);
    return count;
}
