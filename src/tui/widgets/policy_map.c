#include "tui/widgets/policy_map.h"

#include <math.h>

#include "engine/what_if.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/widgets.h"

enum { MOST_AGES = 5, MOST_COLUMNS = 8, LABEL = 6, LEAST_CELL = 7 };

typedef struct {
    bool by_recency;
    size_t ages, columns; /* h1 to h<ages> vary */
    retecs_observation headings[MOST_COLUMNS];
    double priority[1 << MOST_AGES][MOST_COLUMNS];
    double low, high;
} policy_map;

/* Patterns run from all failed to all passed, the newest result changing slowest. */
static uint64_t pattern_at(const policy_map *map, size_t line) {
    uint64_t results = 0;
    for (size_t age = 0; age < map->ages; age++) results |= (uint64_t)(~line >> (map->ages - 1 - age) & 1) << age;
    return results;
}

static void vary(const explorer_model *model, bool by_recency, retecs_observation *row, double share) {
    const state_scale *const scale = &model->run->scale;
    if (by_recency) {
        imagine_recency(model->run, row, share);
        return;
    }
    /* Most tests are short, so a continuous axis gives those more room. */
    imagine_duration(model->run, row,
                     scale->shortest + (scale->longest - scale->shortest) * (scale->discrete ? share : share * share));
}

static void compute(const explorer_model *model, size_t base, policy_map *map) {
    const uint64_t older =
        state_results(&model->record->rows[base], model_settings(model)->history) >> map->ages << map->ages;
    map->low = INFINITY;
    map->high = -INFINITY;
    for (size_t column = 0; column < map->columns; column++) {
        map->headings[column] = model->record->rows[base];
        vary(model, map->by_recency, &map->headings[column], (double)column / (double)(map->columns - 1));
        for (size_t line = 0; line < (size_t)1 << map->ages; line++) {
            retecs_observation row = map->headings[column];
            imagine_results(model->run, &row, older | pattern_at(map, line));
            const double priority =
                agent_ask(model_agent(model), &model->run->scene, &row, model->record->failed[base]);
            map->priority[line][column] = priority;
            map->low = MIN(map->low, priority);
            map->high = MAX(map->high, priority);
        }
    }
}

static void draw_grid(const explorer_model *model, pen *at, const policy_map *map, size_t base) {
    const int cell = MIN((at->area.w - LABEL) / (int)map->columns, 12);
    put_left(at, DIM, LABEL, short_format(" h1–h%zu", map->ages).text);
    for (const retecs_observation *row = map->headings; row < map->headings + map->columns; row++)
        put_right(at, DIM, cell,
                  (map->by_recency ? format_value(row->s_recency) : format_time(model->history, row->duration)).text);
    for (size_t line = 0; line < (size_t)1 << map->ages; line++) {
        next_line(at);
        const retecs_past pattern = {.results = pattern_at(map, line), .runs = MOST_AGES};
        put(at, ACCENT, pattern.results == state_results(&model->record->rows[base], map->ages) ? "▸" : " ");
        draw_results(at, &pattern, map->ages, LABEL - 1);
        for (size_t column = 0; column < map->columns; column++) {
            const double priority = map->priority[line][column];
            at->x++;
            draw_heat(at, cell - 5, share_between(priority, map->low, map->high));
            put_right(at, TEXT, 4,
                      short_format(fabs(priority) < 9.995 && priority >= 0 ? "%.2f"
                                   : fabs(priority) < 99.9                 ? "%.1f"
                                                                           : "%.0e",
                                   priority)
                          .text);
        }
    }
    next_line(at);
}

void draw_policy_map(const explorer_model *model, rect area, bool by_recency) {
    const retecs_settings *const settings = model_settings(model);
    const rect inside = draw_box(area, "Policy by history and %s", by_recency ? "recency" : "duration");
    const size_t base = model->row == NO_ROW ? model->record->order[0] : model->row;
    policy_map map = {.by_recency = by_recency,
                      .ages = 1,
                      .columns =
                          model->run->scale.discrete
                              ? 3
                              : (size_t)CLAMP((inside.w - LABEL) / (LEAST_CELL + (inside.w > 50)), 2, MOST_COLUMNS)};
    while (map.ages < MIN(settings->history, MOST_AGES) && 2 << map.ages < inside.h) map.ages++;
    compute(model, base, &map);
    pen at = pen_in(inside);
    draw_grid(model, &at, &map, base);
    at.y += room_below(&at) > 4;
    if (settings->agent->flags & RETECS_IGNORES_STATE)
        paragraph(&at, DIM, "Flat: this agent does not go by the state vector.");
    else
        paragraph(&at, DIM, "%s learning; all else as for %s.", model->at.phase == PHASE_LEARN ? "After" : "Before",
                  row_name_in(model, base, MAX(inside.w - 34, 20)).text);
    at.y++;
    if (room_below(&at) >= 3) paragraph(&at, TEXT, "%s", settings->agent->summary);
}
