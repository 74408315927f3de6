#include "tui/widgets/policy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"
#include "engine/explain/what_if.h"
#include "engine/settings/program_names.h"
#include "report/plot.h"
#include "tui/export.h"
#include "tui/widgets/heat.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum {
    MOST_AGES = 5,
    MOST_COLUMNS = 8,
    LABEL = 6,
    LEAST_CELL = 7,
    WIDE_RATIO = 100,
    NOTE_LINES = 2,
    WIDTH_FOR_KEY = 27
};

/* The ramp spans at least this share of the largest priority. */
static const double LEAST_SPAN = 0.2;

typedef struct {
    size_t axis;          /* duration, recency, then the features */
    size_t ages, columns; /* h1 to h<ages> vary */
    imagined_row headings[MOST_COLUMNS];
    double priority[1 << MOST_AGES][MOST_COLUMNS];
    double low, high; /* the ends of the ramp */
    bool logarithmic;
    const explorer_model *model;
} policy_map;

/* Patterns run from all failed to all passed, the newest result changing slowest. */
static uint64_t pattern_at(const policy_map *map, size_t line) {
    uint64_t results = 0;
    for (size_t age = 0; age < map->ages; age++)
        results |= (uint64_t)(~line >> (map->ages - 1 - age) & 1) << age;
    return results;
}

/* Fills the headings with the cycle's distinct values, evenly picked. There may be fewer than there
 * is room for. */
static bool spread_feature(const retecs_scene *scene, policy_map *map) {
    const size_t index = map->axis - FEATURE_AXES;
    double *const values = allocate(scene->count, sizeof *values, NULL);
    for (size_t row = 0; values && row < scene->count; row++)
        values[row] = scene_features(scene, row)[index].value;
    uint32_t *const order = values ? sorted_indices(values, scene->count, ASCENDING) : NULL;
    size_t distinct = 0;
    for (size_t place = 0; order && place < scene->count; place++) {
        if (!distinct || values[order[place]] != values[order[distinct - 1]])
            order[distinct++] = order[place];
    }
    map->columns = MIN(map->columns, distinct);
    for (size_t column = 0; column < map->columns; column++) {
        map->headings[column].features[index] =
            scene_features(scene, order[column * (distinct - 1) / MAX(map->columns - 1, 1)])[index];
    }
    free(values);
    free(order);
    return distinct > 0;
}

static void vary(const explorer_model *model, size_t axis, imagined_row *row, double share) {
    const state_scale *const scale = &model->run->scale;
    if (axis == FEATURE_RECENCY) {
        imagine_recency(model->run, &row->seen, share);
    } else { /* Most tests are short, so a continuous axis gives those more room. */
        imagine_duration(model->run, &row->seen,
                         scale->shortest + (scale->longest - scale->shortest) *
                                               (scale->discrete ? share : share * share));
    }
}

/* Where all tests are alike, so would the columns be. */
static void drop_repeated_columns(policy_map *map, bool discrete) {
    size_t kept = 1;
    for (size_t column = 1; column < map->columns; column++) {
        const retecs_observation *const last = &map->headings[kept - 1].seen;
        const retecs_observation *const next = &map->headings[column].seen;
        if (next->s_duration != last->s_duration || next->s_recency != last->s_recency ||
            (!discrete && next->duration != last->duration))
            map->headings[kept++] = map->headings[column];
    }
    map->columns = kept;
}

/* Priorities that are nearly alike get a part of the ramp, and not both of its ends. */
static void keep_likeness(policy_map *map) {
    const double least_span = LEAST_SPAN * MAX(fabs(map->low), fabs(map->high));
    const double lack = least_span - (map->high - map->low);
    if (!(lack > 0) || !isfinite(lack))
        return;
    /* Toward 0, so that the key names no priority larger than any there is. */
    if (map->high > 0) {
        map->low -= lack;
    } else {
        map->high += lack;
    }
}

/* False if out of memory. */
static bool compute(const explorer_model *model, size_t base, policy_map *map) {
    const uint64_t older =
        state_results(&model->record->rows[base], model_settings(model)->history) >>
        map->ages << map->ages;
    for (size_t column = 0; column < map->columns; column++) {
        map->headings[column] = imagine_row(&model->run->scene, base);
        if (map->axis < FEATURE_AXES) {
            vary(model, map->axis, &map->headings[column],
                 (double)column / (double)(map->columns - 1));
        }
    }
    if (map->axis < FEATURE_AXES)
        drop_repeated_columns(map, model->run->scale.discrete);
    if (map->axis >= FEATURE_AXES && !spread_feature(&model->run->scene, map))
        return false;
    const size_t count = map->columns << map->ages;
    imagined_row *const rows = allocate(count, sizeof *rows, NULL);
    if (!rows)
        return false;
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
    keep_likeness(map);
    for (size_t i = 0; i < count; i++)
        map->priority[i / map->columns][i % map->columns] = priorities[i];
    return true;
}

/* Where a few priorities dwarf the rest, an even ramp would show only those. */
static bool is_logarithmic(const policy_map *map) {
    if (!(map->low > 0 && map->high > WIDE_RATIO * map->low))
        return false;
    size_t dwarfed = 0;
    for (size_t line = 0; line < (size_t)1 << map->ages; line++) {
        for (size_t column = 0; column < map->columns; column++)
            dwarfed += map->priority[line][column] < map->high / 20;
    }
    return 4 * dwarfed >= 3 * (map->columns << map->ages);
}

static double shade_of(const policy_map *map, double priority) {
    return map->logarithmic ? share_between(log(priority), log(map->low), log(map->high))
                            : share_between(priority, map->low, map->high);
}

static short_text heading_of(const explorer_model *model, const policy_map *map,
                             const imagined_row *heading) {
    const retecs_observation *const row = &heading->seen;
    if (map->axis >= FEATURE_AXES)
        return format_value(heading->features[map->axis - FEATURE_AXES].value);
    if (map->axis == FEATURE_RECENCY)
        return format_feature(model, row, FEATURE_RECENCY);
    return model->run->scale.discrete ? format_feature(model, row, FEATURE_DURATION)
                                      : format_time(model->history, row->duration);
}

/* Returns the lines that it takes. */
static int draw_grid(const policy_map *map, rect area, size_t base) {
    const explorer_model *const model = map->model;
    const int lines = 1 << map->ages;
    const int width = (area.w - LABEL) / (int)map->columns;
    const int height = MAX((area.h - 1) / lines, 1);
    pen at = pen_in(area);
    put_left(&at, DIM, LABEL, map->ages > 1 ? short_format(" h1–h%zu", map->ages).text : " h1");
    for (size_t column = 0; column < map->columns; column++) {
        const short_text heading = heading_of(model, map, &map->headings[column]);
        at.x = LABEL + (int)column * width + MAX((width - text_width(heading.text) + 1) / 2, 0);
        put(&at, DIM, heading.text);
    }
    for (int line = 0; line < lines && 1 + line * height < area.h; line++) {
        const retecs_past pattern = {.results = pattern_at(map, (size_t)line), .runs = MOST_AGES};
        const int top = 1 + line * height;
        at = (pen){area, 0, top + (height - 1) / 2};
        put(&at, ACCENT,
            pattern.results == state_results(&model->record->rows[base], map->ages) ? "▸" : " ");
        draw_results(&at, &pattern, map->ages, LABEL - 1);
        for (size_t column = 0; column < map->columns; column++) {
            const double priority = map->priority[line][column];
            const rect cell = {area.x + LABEL + (int)column * width, area.y + top, width, height};
            if (isfinite(priority)) {
                draw_heat_cell(cell, shade_of(map, priority), format_value(priority).text, false);
            } else {
                put_right(&(pen){cell, 0, 0}, DIM, width, "–");
            }
        }
    }
    return 1 + lines * height;
}

static short_text high_end(const policy_map *map) {
    return short_format("%s%s", format_value(map->high).text, map->logarithmic ? ", log" : "");
}

static const char *axis_name(const explorer_model *model, size_t axis) {
    if (axis >= FEATURE_AXES)
        return model->record->feature_names[axis - FEATURE_AXES];
    return axis == FEATURE_DURATION ? "duration" : "recency";
}

static grid_name figure_column(const void *owner, size_t column) {
    const policy_map *const map = owner;
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s",
                heading_of(map->model, map, &map->headings[column]).text);
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const policy_map *const map = owner;
    grid_name name = {""};
    for (size_t age = 0; age < map->ages; age++)
        name.text[age] = pattern_at(map, row) >> age & 1 ? 'F' : 'P';
    return name;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const policy_map *const map = owner;
    const double priority = map->priority[row][column];
    return heat_figure_cell(shade_of(map, priority), format_value(priority).text, priority);
}

static void offer_figure(const policy_map *map, rect area, size_t base) {
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (!job)
        return;
    const explorer_model *const model = map->model;
    char subtitle[400] = "";
    text_append(subtitle, sizeof subtitle, "Priority in cycle %zu, %s learning; all else as for %s",
                model->at.cycle, model->at.phase == PHASE_LEARN ? "after" : "before",
                row_name_in(model, base, NAME_IN_SENTENCE).text);
    grid_figure drawn = {job->title,
                         subtitle,
                         .across = axis_name(model, map->axis),
                         .down = "newest results: Failed, Passed",
                         .columns = map->columns,
                         .rows = (size_t)1 << map->ages,
                         .owner = map,
                         .column_name = figure_column,
                         .row_name = figure_row,
                         .cell = figure_cell};
    heat_figure_key(&drawn, format_value(map->low).text, high_end(map).text);
    job->written = grid_write_files(job->path, &drawn, job->error);
}

static void draw_note(const policy_map *map, pen *at, size_t base) {
    const explorer_model *const model = map->model;
    const retecs_agent_type *const agent = model_settings(model)->agent;
    const char *const without_map = agent_traits_of(agent).without_map;
    if (without_map) {
        paragraph(at, DIM, "%s", without_map);
    } else if (agent->flags & RETECS_IGNORES_STATE) {
        paragraph(at, DIM, "Flat: this agent does not go by the state vector.");
    } else if (!(map->high >= map->low)) {
        paragraph(at, WARNING, "The agent gave no answer about imagined rows.");
    } else {
        paragraph(at, DIM, "%s learning; all else as for %s.",
                  model->at.phase == PHASE_LEARN ? "After" : "Before",
                  row_name_in(model, base, MAX(at->area.w - 34, 20)).text);
    }
    at->y++;
    if (room_below(at) >= 3)
        paragraph(at, TEXT, "%s", agent->summary);
}

void draw_policy_map(const explorer_model *model, rect area, size_t axis) {
    rect inside = draw_pane(area, "Policy by history and %s", axis_name(model, axis));
    const size_t base = model->row == NO_ROW ? model->record->order[0] : model->row;
    const int columns =
        CLAMP((inside.w - LABEL) / (LEAST_CELL + 2 * (inside.w > 50)), 2, MOST_COLUMNS);
    policy_map map = {axis, .ages = 1, .columns = model->run->scale.discrete ? 3 : (size_t)columns,
                      .model = model};
    while (map.ages < MIN(model_settings(model)->history, MOST_AGES) && 2 << map.ages < inside.h)
        map.ages++;
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at) || !compute(model, base, &map))
        return;
    map.logarithmic = is_logarithmic(&map);
    pen key = bottom_edge(inside);
    if (map.high > map.low && inside.w >= WIDTH_FOR_KEY)
        draw_heat_key(&key, format_value(map.low).text, high_end(&map).text);
    cut_bottom(&inside, CLAMP(inside.h - 1 - (1 << map.ages), 0, NOTE_LINES));
    at.y = draw_grid(&map, inside, base);
    draw_note(&map, &at, base);
    if (map.high >= map.low)
        offer_figure(&map, area, base);
}
