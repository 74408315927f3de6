#include "tui/widgets/policy.h"

#include <math.h>
#include <stdlib.h>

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
    LEAST_COLUMNS = 2,
    MOST_COLUMNS = 8,
    GROUPS = 3, /* of a discrete state's durations or recencies */
    NOTE_LINES = 2,
    LINES_FOR_SUMMARY = 3
};

/* These are widths, in cells. */
enum {
    LABEL_WIDTH = 6,
    NARROW_CELL = 7,
    WIDE_CELL = 9,
    NARROW_MAP = 50,
    WIDTH_FOR_KEY = 27,
    NOTE_WITHOUT_NAME = 34,
    LEAST_NAME = 20
};

/* The ramp is logarithmic only if its high end is more than WIDE_RATIO times its low end, and more
 * than DWARFING_RATIO times most of the priorities. */
enum { WIDE_RATIO = 100, DWARFING_RATIO = 20 };

/* The ramp spans at least this share of the largest priority. */
static const double LEAST_SPAN = 0.2;

/* A line for each pattern of results, and a column for each value of the input on the axis. */
typedef struct {
    const explorer_model *model;
    size_t base_row; /* all that does not vary is as in this row */
    size_t axis;     /* duration, recency, then the features */
    size_t ages;     /* the results h1 to h<ages> vary */
    size_t columns;
    imagined_row headings[MOST_COLUMNS];
    double priorities[MOST_COLUMNS << MOST_AGES]; /* one line after the other */
    double low, high;                             /* the ends of the ramp */
    bool logarithmic;
} policy_map;

static size_t pattern_count(size_t ages) {
    return (size_t)1 << ages;
}

static size_t cell_count(const policy_map *map) {
    return map->columns * pattern_count(map->ages);
}

static double priority_at(const policy_map *map, size_t line, size_t column) {
    return map->priorities[line * map->columns + column];
}

/* Patterns run from all failed to all passed, the newest result changing slowest. So a line's
 * number, read from its highest bit, has a 1 for each pass. */
static uint64_t pattern_at(const policy_map *map, size_t line) {
    uint64_t results = 0;
    for (size_t age = 0; age < map->ages; age++) {
        const bool passed = line >> (map->ages - 1 - age) & 1;
        if (!passed)
            results |= (uint64_t)1 << age;
    }
    return results;
}

/* Lists a row for each distinct value of a feature, from the lowest up, and sets `*count`. The
 * caller frees the list, which is NULL if out of memory. */
static uint32_t *rows_of_distinct_values(const retecs_scene *scene, size_t feature, size_t *count) {
    double *const values = allocate(scene->count, sizeof *values, NULL);
    if (!values)
        return NULL;
    for (size_t row = 0; row < scene->count; row++)
        values[row] = scene_features(scene, row)[feature].value;

    uint32_t *const rows = sorted_indices(values, scene->count, ASCENDING);
    if (!rows) {
        free(values);
        return NULL;
    }

    size_t distinct = 0;
    for (size_t place = 0; place < scene->count; place++) {
        if (!distinct || values[rows[place]] != values[rows[distinct - 1]])
            rows[distinct++] = rows[place];
    }
    free(values);
    *count = distinct;
    return rows;
}

/* Gives the columns the cycle's distinct values of the feature, evenly picked. There may be fewer
 * of them than there is room for. False if there are none, or if out of memory. */
static bool spread_feature(policy_map *map) {
    const retecs_scene *const scene = &map->model->run->scene;
    const size_t feature = map->axis - FEATURE_AXES;
    size_t distinct = 0;
    uint32_t *const rows = rows_of_distinct_values(scene, feature, &distinct);
    if (!rows)
        return false;

    map->columns = MIN(map->columns, distinct);
    for (size_t column = 0; column < map->columns; column++) {
        const size_t pick = column * (distinct - 1) / MAX(map->columns - 1, 1);
        map->headings[column].features[feature] = scene_features(scene, rows[pick])[feature];
    }
    free(rows);
    return distinct > 0;
}

/* The duration that lies `share` of the way along the axis. */
static double duration_at(const state_scale *scale, double share) {
    /* Most tests are short, so a continuous axis gives those more room. */
    const double along = scale->discrete ? share : share * share;
    return scale->shortest + (scale->longest - scale->shortest) * along;
}

static void spread_duration_or_recency(policy_map *map) {
    const retecs_run *const run = map->model->run;
    for (size_t column = 0; column < map->columns; column++) {
        retecs_observation *const seen = &map->headings[column].seen;
        const double share = (double)column / (double)(map->columns - 1);
        if (map->axis == STATE_RECENCY) {
            imagine_recency(run, seen, share);
        } else {
            imagine_duration(run, seen, duration_at(&run->scale, share));
        }
    }
}

static bool look_alike(const retecs_observation *one, const retecs_observation *other,
                       bool discrete) {
    if (one->s_duration != other->s_duration || one->s_recency != other->s_recency)
        return false;
    return discrete || one->duration == other->duration;
}

/* Where all tests are alike the columns would be too, and one of them is enough. */
static void drop_repeated_columns(policy_map *map) {
    const bool discrete = map->model->run->scale.discrete;
    size_t kept = 1;
    for (size_t column = 1; column < map->columns; column++) {
        if (!look_alike(&map->headings[kept - 1].seen, &map->headings[column].seen, discrete))
            map->headings[kept++] = map->headings[column];
    }
    map->columns = kept;
}

/* False if out of memory. */
static bool imagine_columns(policy_map *map) {
    for (size_t column = 0; column < map->columns; column++)
        map->headings[column] = imagine_row(&map->model->run->scene, map->base_row);
    if (map->axis >= FEATURE_AXES)
        return spread_feature(map);
    spread_duration_or_recency(map);
    drop_repeated_columns(map);
    return true;
}

/* Asks the agent for the priority of every cell. False if out of memory. */
static bool ask_for_priorities(policy_map *map) {
    const explorer_model *const model = map->model;
    const size_t count = cell_count(map);
    imagined_row *const rows = allocate(count, sizeof *rows, NULL);
    if (!rows)
        return false;

    const uint64_t results =
        state_results(&model->record->rows[map->base_row], model_settings(model)->history);
    const uint64_t older_results = results >> map->ages << map->ages;
    for (size_t i = 0; i < count; i++) {
        const uint64_t pattern = pattern_at(map, i / map->columns);
        rows[i] = map->headings[i % map->columns];
        imagine_results(model->run, &rows[i].seen, older_results | pattern);
    }
    agent_ask(model_agent(model), &model->run->scene, rows, count, map->priorities);
    free(rows);
    return true;
}

/* Priorities that are nearly alike get a part of the ramp, and not both of its ends. */
static void widen_narrow_ramp(policy_map *map) {
    const double least_span = LEAST_SPAN * MAX(fabs(map->low), fabs(map->high));
    const double lack = least_span - (map->high - map->low);
    if (!(lack > 0) || !isfinite(lack))
        return;
    /* It grows toward 0, so that the key names no priority larger than any there is. */
    if (map->high > 0) {
        map->low -= lack;
    } else {
        map->high += lack;
    }
}

/* Where a few priorities dwarf three quarters of all, an even ramp would show only those few. */
static bool needs_log_scale(const policy_map *map) {
    const bool is_wide = map->low > 0 && map->high > WIDE_RATIO * map->low;
    if (!is_wide)
        return false;
    size_t dwarfed = 0;
    for (size_t i = 0; i < cell_count(map); i++) {
        if (map->priorities[i] < map->high / DWARFING_RATIO)
            dwarfed++;
    }
    return 4 * dwarfed >= 3 * cell_count(map);
}

static void fit_ramp(policy_map *map) {
    map->low = INFINITY;
    map->high = -INFINITY;
    widen_range(map->priorities, cell_count(map), &map->low, &map->high);
    widen_narrow_ramp(map);
    map->logarithmic = needs_log_scale(map);
}

/* Whether the agent gave a number for any cell. */
static bool has_answers(const policy_map *map) {
    return map->high >= map->low;
}

static double heat_of(const policy_map *map, double priority) {
    if (map->logarithmic)
        return share_between(log(priority), log(map->low), log(map->high));
    return share_between(priority, map->low, map->high);
}

static short_text heading_of(const policy_map *map, size_t column) {
    const explorer_model *const model = map->model;
    const imagined_row *const row = &map->headings[column];
    if (map->axis >= FEATURE_AXES)
        return format_value(row->features[map->axis - FEATURE_AXES].value);
    if (map->axis == STATE_DURATION && !model->run->scale.discrete)
        return format_time(model->history, row->seen.duration);
    return format_feature(model, &row->seen, map->axis);
}

static void draw_headings(const policy_map *map, rect area, int cell_width) {
    const short_text ages =
        map->ages > 1 ? short_format(" h1–h%zu", map->ages) : short_format(" h1");
    pen at = pen_in(area);
    put_left(&at, DIM, LABEL_WIDTH, ages.text);
    for (size_t column = 0; column < map->columns; column++) {
        const short_text heading = heading_of(map, column);
        const int indent = (cell_width - text_width(heading.text) + 1) / 2;
        at.x = LABEL_WIDTH + (int)column * cell_width + MAX(indent, 0);
        put(&at, DIM, heading.text);
    }
}

/* An arrow marks the pattern that the test really has. */
static void draw_pattern(const policy_map *map, size_t line, pen at) {
    const retecs_past pattern = {.results = pattern_at(map, line), .runs = MOST_AGES};
    const uint64_t real = state_results(&map->model->record->rows[map->base_row], map->ages);
    put(&at, ACCENT, pattern.results == real ? "▸" : " ");
    draw_results(&at, &pattern, map->ages, LABEL_WIDTH - 1);
}

static void draw_cell(const policy_map *map, double priority, rect area) {
    if (isfinite(priority)) {
        draw_heat_cell(area, heat_of(map, priority), format_value(priority).text, false);
    } else {
        pen at = pen_in(area);
        put_right(&at, DIM, area.w, "–");
    }
}

/* Draws the headings and the cells, and returns the lines that they take. */
static int draw_grid(const policy_map *map, rect area) {
    const int lines = (int)pattern_count(map->ages);
    const int width = (area.w - LABEL_WIDTH) / (int)map->columns;
    const int height = MAX((area.h - 1) / lines, 1);
    draw_headings(map, area, width);

    for (int line = 0; line < lines; line++) {
        const int top = 1 + line * height;
        if (top >= area.h)
            break;
        draw_pattern(map, (size_t)line, (pen){area, 0, top + (height - 1) / 2});
        for (size_t column = 0; column < map->columns; column++) {
            const int left = LABEL_WIDTH + (int)column * width;
            const rect cell = {area.x + left, area.y + top, width, height};
            draw_cell(map, priority_at(map, (size_t)line, column), cell);
        }
    }
    return 1 + lines * height;
}

static short_text high_end(const policy_map *map) {
    const short_text high = format_value(map->high);
    return map->logarithmic ? short_format("%s, log", high.text) : high;
}

static const char *axis_name(const explorer_model *model, size_t axis) {
    if (axis >= FEATURE_AXES)
        return model->record->feature_names[axis - FEATURE_AXES];
    return axis == STATE_DURATION ? "duration" : "recency";
}

static grid_name figure_column(const void *owner, size_t column) {
    const policy_map *const map = owner;
    grid_name name = {""};
    text_append(name.text, sizeof name.text, "%s", heading_of(map, column).text);
    return name;
}

static grid_name figure_row(const void *owner, size_t row) {
    const policy_map *const map = owner;
    const uint64_t pattern = pattern_at(map, row);
    grid_name name = {""};
    for (size_t age = 0; age < map->ages; age++) {
        const bool failed = pattern >> age & 1;
        name.text[age] = failed ? 'F' : 'P';
    }
    return name;
}

static grid_cell figure_cell(const void *owner, size_t row, size_t column) {
    const policy_map *const map = owner;
    const double priority = priority_at(map, row, column);
    return heat_figure_cell(heat_of(map, priority), format_value(priority).text, priority);
}

static void offer_figure(const policy_map *map, rect area) {
    export_job *const job = export_offer(EXPORT_MAP, area);
    if (!job)
        return;

    const explorer_model *const model = map->model;
    const char *const moment = model->at.phase == PHASE_LEARN ? "after" : "before";
    char subtitle[400] = "";
    text_append(subtitle, sizeof subtitle, "Priority in cycle %zu, %s learning; all else as for %s",
                model->at.cycle, moment, row_name_in(model, map->base_row, NAME_IN_SENTENCE).text);
    grid_figure picture = {
        .title = job->title,
        .subtitle = subtitle,
        .across = axis_name(model, map->axis),
        .down = "newest results: Failed, Passed",
        .columns = map->columns,
        .rows = pattern_count(map->ages),
        .owner = map,
        .column_name = figure_column,
        .row_name = figure_row,
        .cell = figure_cell,
    };
    heat_figure_key(&picture, format_value(map->low).text, high_end(map).text);
    job->written = grid_write_files(job->path, &picture, job->error);
}

static void draw_note(const policy_map *map, pen *at) {
    const explorer_model *const model = map->model;
    const retecs_agent_type *const agent = model_settings(model)->agent;
    const char *const without_map = agent_traits_of(agent).without_map;
    if (without_map) {
        paragraph(at, DIM, "%s", without_map);
    } else if (agent->flags & RETECS_IGNORES_STATE) {
        paragraph(at, DIM, "Flat: this agent does not go by the state vector.");
    } else if (!has_answers(map)) {
        paragraph(at, WARNING, "The agent gave no answer about imagined rows.");
    } else {
        const char *const moment = model->at.phase == PHASE_LEARN ? "After" : "Before";
        const int name_width = MAX(at->area.w - NOTE_WITHOUT_NAME, LEAST_NAME);
        paragraph(at, DIM, "%s learning; all else as for %s.", moment,
                  row_name_in(model, map->base_row, name_width).text);
    }

    at->y++;
    if (room_below(at) >= LINES_FOR_SUMMARY)
        paragraph(at, TEXT, "%s", agent->summary);
}

static size_t columns_that_fit(const explorer_model *model, int width) {
    if (model->run->scale.discrete)
        return GROUPS;
    const int cell_width = width > NARROW_MAP ? WIDE_CELL : NARROW_CELL;
    return (size_t)CLAMP((width - LABEL_WIDTH) / cell_width, LEAST_COLUMNS, MOST_COLUMNS);
}

/* As many results vary as leave a line for each pattern, and one for the headings. */
static size_t ages_that_fit(const explorer_model *model, int height) {
    const size_t most = MIN(model_settings(model)->history, MOST_AGES);
    size_t ages = 1;
    while (ages < most && (int)pattern_count(ages + 1) < height)
        ages++;
    return ages;
}

static void draw_map(const policy_map *map, rect inside) {
    if (map->high > map->low && inside.w >= WIDTH_FOR_KEY) {
        pen key = bottom_edge(inside);
        draw_heat_key(&key, format_value(map->low).text, high_end(map).text);
    }

    const int spare_lines = inside.h - 1 - (int)pattern_count(map->ages);
    rect grid_area = inside;
    cut_bottom(&grid_area, CLAMP(spare_lines, 0, NOTE_LINES));
    const int grid_height = draw_grid(map, grid_area);
    pen note = {inside, 0, grid_height};
    draw_note(map, &note);
}

void draw_policy_map(const explorer_model *model, rect area, size_t axis) {
    const rect inside = draw_pane(area, "Policy by history and %s", axis_name(model, axis));
    pen at = pen_in(inside);
    if (draw_unexplainable(model, &at))
        return;

    policy_map map = {
        .model = model,
        .base_row = model->row == NO_ROW ? model->record->order[0] : model->row,
        .axis = axis,
        .ages = ages_that_fit(model, inside.h),
        .columns = columns_that_fit(model, inside.w),
    };
    if (!imagine_columns(&map))
        return;
    if (!ask_for_priorities(&map))
        return;
    fit_ramp(&map);

    draw_map(&map, inside);
    if (has_answers(&map))
        offer_figure(&map, area);
}
