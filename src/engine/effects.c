#include "engine/effects.h"

#include "engine/parts.h"
#include "engine/what_if.h"

enum { SAMPLE = 8, MOST_ASKED = 2 * SAMPLE * MOST_EFFECTS };

static void set_feature(const retecs_run *run, retecs_observation *row, size_t feature, bool high) {
    if (feature == FEATURE_DURATION) {
        imagine_duration(run, row, high ? run->scale.longest : run->scale.shortest);
    } else if (feature == FEATURE_RECENCY) {
        imagine_recency(run, row, high);
    } else {
        const uint64_t bit = UINT64_C(1) << (feature - FEATURE_H1),
                       real = state_results(row, run->scene.settings->history);
        imagine_results(run, row, high ? real | bit : real & ~bit);
    }
}

size_t effects_measure(const retecs_run *run, retecs_named_value effects[MOST_EFFECTS]) {
    const size_t count = FEATURE_H1 + MIN(run->scene.settings->history, MOST_MEASURED_RESULTS),
                 sample = MIN(run->scene.count, SAMPLE);
    retecs_observation rows[MOST_ASKED];
    uint8_t verdicts[MOST_ASKED] = {0};
    double priorities[MOST_ASKED];
    retecs_scene imagined = run->scene;
    imagined.rows = rows;
    imagined.count = 2 * sample * count;
    if (imagined.verdicts) imagined.verdicts = verdicts;
    for (size_t i = 0; i < imagined.count; i++) {
        rows[i] = run->scene.rows[i / 2 % sample * run->scene.count / sample];
        set_feature(run, &rows[i], i / 2 / sample, i % 2);
    }
    imagined.settings->agent->policy(run->agent, &imagined, priorities);
    for (size_t feature = 0; feature < count; feature++)
        effects[feature] = named_value(state_short_name(feature).text, 0);
    for (size_t i = 0; i < imagined.count; i += 2)
        effects[i / 2 / sample].value += (priorities[i + 1] - priorities[i]) / (double)sample;
    return count;
}
