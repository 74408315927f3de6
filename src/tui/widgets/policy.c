#include "tui/widgets/policy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/explain/what_if.h"
#include "engine/settings/program_names.h"
#include "report/plot.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

/* ---- The policy's priority for each pattern of results, against duration or recency. All else is the selected test's.
 */

enum { MOST_AGES = 5, MOST_COLUMNS = 8, LABEL = 6, LEAST_CELL = 8, WIDE_RATIO = 100 };

typedef struct {
    size_t axis;          /* duration, recency, then the features */
    size_t ages, columns; /* h1 to h<ages> vary */
    imagined_row headings[MOST_COLUMNS];
    double priority[1 << MOST_AGES][MOST_COLUMNS];
    double low, high;
} policy_map;

/* Patterns run from all failed to all passed, the newest result changing slowest. */
static uint64_t pattern_at(const policy_map *map, size_t line) {
    uint64_t results = 0;
    for (size_t age = 0; age < map->ages; age++) results |= (uint64_t)(~line >> (map->ages - 1 - age) & 1) << age;
    return results;
}

/* Fills the headings with the cycle's distinct values, evenly picked. There may be fewer than there is room for. */
static bool spread_feature(const retecs_scene *scene, policy_map *map) {
    const size_t index = map->axis - FEATURE_AXES;
    double *const values = allocate(scene->count, sizeof *values, NULL);
    for (size_t row = 0; values && row < scene->count; row++) values[row] = scene_features(scene, row)[index].value;
    uint32_t *const order = values ? sorted_indices(values, scene->count, ASCENDING) : NULL;
    size_t distinct = 0;
    for (size_t place = 0; order && place < scene->count; place++)
        if (!distinct || values[order[place]] != values[order[distinct - 1]]) order[distinct++] = order[place];
    map->columns = MIN(map->columns, distinct);
    for (size_t column = 0; column < map->columns; column++)
        map->headings[column].features[index] =
            scene_features(scene, order[column * (distinct - 1) / MAX(map->columns - 1, 1)])[index];
    free(values);
    free(order);
    return distinct > 0;
}

static void vary(const explorer_model *model, size_t axis, imagined_row *row, double share) {
    const state_scale *const scale = &model->run->scale;
    if (axis == FEATURE_RECENCY)
        imagine_recency(model->run, &row->seen, share);
    else /* Most tests are short, so a continuous axis gives those more room. */
        imagine_duration(model->run, &row->seen,
                         scale->shortest +
                             (scale->longest - scale->shortest) * (scale->discrete ? share : share * share));
}

/* Where all tests are alike, so would the columns be. */
static void drop_repeated_columns(policy_map *map, bool discrete) {
    size_t kept = 1;
    for (size_t column = 1; column < map->columns; column++) {
        const retecs_observation *const last = &map->headings[kept - 1].seen, *const next = &map->headings[column].seen;
        if (next->s_duration != last->s_duration || next->s_recency != last->s_recency ||
            (!discrete && next->duration != last->duration))
            map->headings[kept++] = map->headings[column];
    }
    map->columns = kept;
}

/* False if out of memory. */
static bool compute(const explorer_model *model, size_t base, policy_map *map) {
    const uint64_t older =
        state_results(&model->record->rows[base], model_settings(model)->history) >> map->ages << map->ages;
    for (size_t column = 0; column < map->columns; column++) {
        map->headings[column] = imagine_row(&model->run->scene, base);
        if (map->axis < FEATURE_AXES)
            vary(model, map->axis, &map->headings[column], (double)column / (double)(map->columns - 1));
    }
    if (map->axis < FEATURE_AXES) drop_repeated_columns(map, model->run->scale.discrete);
    if (map->axis >= FEATURE_AXES && !spread_feature(&model->run->scene, map)) return false;
    const size_t count = map->columns << map->ages;
    imagined_row *const rows = allocate(count, sizeof *rows, NULL);
    if (!rows) return false;
    for (size_t i = 0; i < count; i++) {
        rows[i] = map->headings[i % map->columns];
        imagine_results(model->run, &rows[i].seen, older | pattern_at(map, i / map->columns));
    }
    double priorities[MOST_COLUMNS << MOST_AGES];
    agent_ask(model_agent(model), &model->run->scene, rows, count, priorities);
    free(rows);
    map->low = INFINITY;
    map->high = -INFINITY;
    widen_range(priorities, count, &map->low, &map->high);
    for (size_t i = 0; i < count; i++) map->priority[i / map->columns][i % map->columns] = priorities[i];
    return true;
}

/* Where priorities span powers of ten, even shades would show only the highest. */
static bool is_logarithmic(const policy_map *map) {
    return map->low > 0 && map->high > WIDE_RATIO * map->low;
}

static double shade_of(const policy_map *map, double priority) {
    return is_logarithmic(map) ? share_between(log(priority), log(map->low), log(map->high))
                               : share_between(priority, map->low, map->high);
}

static int widest_priority(const policy_map *map) {
    int widest = 0;
    for (size_t line = 0; line < (size_t)1 << map->ages; line++)
        for (size_t column = 0; column < map->columns; column++)
            widest = MAX(widest, text_width(format_value(map->priority[line][column]).text));
    return widest;
}

static short_text heading_of(const explorer_model *model, const policy_map *map, const imagined_row *heading) {
    const retecs_observation *const row = &heading->seen;
    if (map->axis >= FEATURE_AXES) return format_value(heading->features[map->axis - FEATURE_AXES].value);
    if (map->axis == FEATURE_RECENCY) return format_feature(model, row, FEATURE_RECENCY);
    return model->run->scale.discrete ? format_feature(model, row, FEATURE_DURATION)
                                      : format_time(model->history, row->duration);
}

static void draw_grid(const explorer_model *model, pen *at, const policy_map *map, size_t base) {
    const int cell = MIN((at->area.w - LABEL) / (int)map->columns, 12), digits = widest_priority(map);
    put_left(at, DIM, LABEL, map->ages > 1 ? short_format(" h1–h%zu", map->ages).text : " h1");
    for (const imagined_row *row = map->headings; row < map->headings + map->columns; row++)
        put_right(at, DIM, cell, heading_of(model, map, row).text);
    for (size_t line = 0; line < (size_t)1 << map->ages; line++) {
        next_line(at);
        const retecs_past pattern = {.results = pattern_at(map, line), .runs = MOST_AGES};
        put(at, ACCENT, pattern.results == state_results(&model->record->rows[base], map->ages) ? "▸" : " ");
        draw_results(at, &pattern, map->ages, LABEL - 1);
        for (size_t column = 0; column < map->columns; column++) {
            const double priority = map->priority[line][column];
            at->x++;
            if (isfinite(priority))
                draw_heat(at, MAX(cell - 1 - digits, 0), shade_of(map, priority));
            else
                at->x += MAX(cell - 1 - digits, 0);
            put_right(at, TEXT, MIN(digits, cell - 1), format_value(priority).text);
        }
    }
    next_line(at);
}

static void draw_key(pen at, const policy_map *map) {
    if (!(map->high > map->low)) return;
    say(&at, DIM, " %s ", format_apart(map->low, map->high).text);
    for (int level = 0; level < HEAT_LEVELS; level++) draw_heat(&at, 1, (level + 0.5) / HEAT_LEVELS);
    say(&at, DIM, " %s%s ", format_apart(map->high, map->low).text, is_logarithmic(map) ? ", log scale" : "");
}

void draw_policy_map(const explorer_model *model, rect area, size_t axis) {
    const retecs_settings *const settings = model_settings(model);
    const rect inside =
        draw_box(area, "Policy by history and %s",
                 axis < FEATURE_AXES ? state_short_name(axis).text : model->record->feature_names[axis - FEATURE_AXES]);
    const size_t base = model->row == NO_ROW ? model->record->order[0] : model->row;
    policy_map map = {
        .axis = axis,
        .ages = 1,
        .columns = model->run->scale.discrete
                       ? 3
                       : (size_t)CLAMP((inside.w - LABEL) / (LEAST_CELL + 2 * (inside.w > 50)), 2, MOST_COLUMNS)};
    while (map.ages < MIN(settings->history, MOST_AGES) && 2 << map.ages < inside.h) map.ages++;
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at) || !compute(model, base, &map)) return;
    draw_grid(model, &at, &map, base);
    draw_key(box_bottom(inside), &map);
    at.y += room_below(&at) > 4;
    if (names_a_recording(settings->agent->name))
        paragraph(&at, DIM, "Flat, since recorded priorities answer no what-if. --agent FILE.py would.");
    else if (settings->agent->flags & RETECS_IGNORES_STATE)
        paragraph(&at, DIM, "Flat: this agent does not go by the state vector.");
    else if (!(map.high >= map.low))
        paragraph(&at, WARNING, "The agent gave no answer about imagined rows.");
    else
        paragraph(&at, DIM, "%s learning; all else as for %s.", model->at.phase == PHASE_LEARN ? "After" : "Before",
                  row_name_in(model, base, MAX(inside.w - 34, 20)).text);
    at.y++;
    if (room_below(&at) >= 3) paragraph(&at, TEXT, "%s", settings->agent->summary);
}

/* ---- Each state feature's effect on the priority, over all cycles. */

enum { LEGEND_WIDTH = 20, WIDTH_FOR_LEGEND = 60 };

static const double *series_of(const explorer_model *model, size_t effect) {
    return model->current->effects + effect * model->history->cycles;
}

/* A result is marked by its age, and any other feature by its first letter. */
static char mark_of(const char *name) {
    const bool is_result = name[0] == 'h' && strlen(name) == 2 && name[1] <= '9';
    if (name[0] & 0x80) return '*';
    return name[is_result];
}

/* As many as there are colours, the largest over the whole run first. */
static size_t choose_effects(const explorer_model *model, size_t chosen[SERIES_COUNT]) {
    double sizes[MOST_EFFECTS] = {0};
    const size_t count = model->current->effect_count;
    for (size_t effect = 0; effect < count; effect++)
        for (size_t i = 0; i < model_horizon(model, PHASE_LEARN); i++)
            sizes[effect] += fmax(fabs(series_of(model, effect)[i]), 0);
    for (size_t place = 0; place < MIN(count, SERIES_COUNT); place++) {
        size_t largest = 0;
        for (size_t effect = 1; effect < count; effect++)
            if (sizes[effect] > sizes[largest]) largest = effect;
        chosen[place] = largest;
        sizes[largest] = -1;
    }
    return MIN(count, SERIES_COUNT);
}

static void draw_legend(const explorer_model *model, const chart *lines, rect area, bool in_a_line) {
    const size_t now = model_so_far(model, PHASE_LEARN);
    pen at = pen_in(area);
    for (const series *line = lines->lines; line < lines->lines + lines->count; line++) {
        if (in_a_line) {
            if (text_width(line->name.text) < room_right(&at)) say(&at, line->colour, " %s", line->name.text);
            continue;
        }
        say(&at, line->colour, " %c ", line->mark);
        put_left(&at, line->colour, LEGEND_WIDTH - 11, line->name.text);
        put_right(&at, TEXT, 8, now ? format_signed(line->values[now - 1]).text : "");
        next_line(&at);
    }
    at.area.x++;
    at.area.w--;
    if (!in_a_line && room_below(&at) >= 3) paragraph(&at, DIM, "high is failed, longest, and longest ago");
}

void draw_effects_chart(const explorer_model *model, rect area) {
    chart lines;
    if (!chart_begin(&lines, model, "effect on the priority", ANY_VALUES)) return;
    rect inside = draw_box(area, area.w >= WIDTH_FOR_LEGEND ? "Each feature's effect on the priority: high less low"
                                                            : "Effects: feature high less low");
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at)) {
        chart_free(&lines);
        return;
    }
    size_t chosen[SERIES_COUNT];
    const size_t count = choose_effects(model, chosen);
    for (size_t place = 0; place < count; place++) {
        const char *const name = model->current->effect_names[chosen[place]].name;
        series *const line = chart_add(&lines, (series){short_format("%s", name), PLOT_LINE, SERIES + (role)place,
                                                        mark_of(name), .count = model_horizon(model, PHASE_LEARN)});
        memcpy(line->values, series_of(model, chosen[place]), line->count * sizeof *line->values);
    }
    const bool narrow = inside.w < WIDTH_FOR_LEGEND;
    draw_legend(model, &lines, narrow ? cut_top(&inside, 1) : cut_right(&inside, LEGEND_WIDTH), narrow);
    chart_draw_cycles(model, chart_draw(&lines, model, inside));
    chart_free(&lines);
}
