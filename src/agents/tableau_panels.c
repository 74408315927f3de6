#include "agents/tableau_panels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "agents/tableau.h"
#include "base/number.h"
#include "base/sort.h"
#include "engine/explain/panel.h"
#include "engine/settings/values.h"

/* The widths of columns. */
enum {
    MARK_WIDTH = 1,
    LEAST_RESULTS_WIDTH = 4,
    MOST_RESULTS_WIDTH = 12,
    GROUPS_WIDTH = 9,
    LEAST_FEATURES_WIDTH = 5,
    MOST_FEATURES_WIDTH = 12,
    NUMBER_WIDTH = 7,
    LEAST_HEAT_WIDTH = 4,
    LEAST_TALLIES_WIDTH = 10
};

enum {
    MOST_NUMBERED_ACTIONS = 5, /* the means of more are shown as a strip of heat */
    MOST_SPELLED_RESULTS = 12  /* a note that names a state leaves out older ones */
};

typedef struct {
    size_t actions, history, features;
    int results_width, features_width, heat_width, tallies_width;
    bool means_as_numbers;
    bool with_tallies, with_best; /* whether there is room for these columns */
    double *strip;                /* scratch: a value for each action */
} table_shape;

static void fit_columns(table_shape *shape, int width) {
    shape->results_width = (int)CLAMP(shape->history, LEAST_RESULTS_WIDTH, MOST_RESULTS_WIDTH);
    if (shape->features) {
        shape->features_width =
            (int)CLAMP(shape->features + 1, LEAST_FEATURES_WIDTH, MOST_FEATURES_WIDTH);
    }
    const int used =
        MARK_WIDTH + shape->results_width + GROUPS_WIDTH + shape->features_width + NUMBER_WIDTH;
    const int room = MAX(width - used, 1);

    const int actions = (int)shape->actions;
    shape->means_as_numbers = actions <= MOST_NUMBERED_ACTIONS && actions * NUMBER_WIDTH <= room;
    if (shape->means_as_numbers)
        return;

    shape->heat_width = MAX(MIN(actions, room), LEAST_HEAT_WIDTH);
    shape->tallies_width = MAX(shape->heat_width + 1, LEAST_TALLIES_WIDTH);
    const int spare = room - shape->heat_width - shape->tallies_width;
    shape->with_tallies = spare >= 0;
    shape->with_best = spare >= NUMBER_WIDTH;
}

static void add_mean_columns(retecs_panel *panel, const table_shape *shape) {
    if (shape->means_as_numbers) {
        for (size_t action = 0; action < shape->actions; action++) {
            const short_text heading = short_format("mean %zu", action);
            add_sized_column(panel, RETECS_CELL_NUMBER, heading.text, NUMBER_WIDTH);
        }
        return;
    }
    const short_text long_heading = short_format("mean, action 0 to %zu", shape->actions - 1);
    const bool long_heading_fits = (int)strlen(long_heading.text) <= shape->heat_width;
    const char *const heading = long_heading_fits ? long_heading.text : "mean";
    add_sized_column(panel, RETECS_CELL_HEAT, heading, shape->heat_width);
}

static void add_columns(retecs_panel *panel, const table_shape *shape) {
    add_sized_column(panel, RETECS_CELL_MARK, "", MARK_WIDTH);
    add_sized_column(panel, RETECS_CELL_RESULTS, "hist", shape->results_width);
    add_sized_column(panel, RETECS_CELL_TEXT, " dur rec", GROUPS_WIDTH);
    if (shape->features)
        add_sized_column(panel, RETECS_CELL_TEXT, " feat", shape->features_width);
    add_mean_columns(panel, shape);
    add_sized_column(panel, RETECS_CELL_NUMBER, "visits", NUMBER_WIDTH);
    if (shape->with_tallies)
        add_sized_column(panel, RETECS_CELL_TALLIES, " by action", shape->tallies_width);
    if (shape->with_best)
        add_sized_column(panel, RETECS_CELL_NUMBER, "best", NUMBER_WIDTH);
}

/* Adds the cells that say which state a line is about. */
static void add_state_name(retecs_panel *panel, const table_shape *shape,
                           const tableau_state *state, bool selected) {
    const retecs_mark mark = selected ? RETECS_MARK_SELECTED : RETECS_MARK_NONE;
    const retecs_tone tone = selected ? RETECS_SELECTED : RETECS_PLAIN;
    const retecs_past past = {.results = state->results, .runs = RETECS_MAX_HISTORY};
    retecs_panel_mark(panel, mark);
    retecs_panel_results(panel, &past, shape->history);
    retecs_panel_text(panel, tone, short_format(" %3u %3u", state->duration, state->recency).text);
    if (!shape->features)
        return;

    short_text groups = {" "};
    for (size_t k = 0; k < shape->features; k++)
        text_append(groups.text, sizeof groups.text, "%u", state->features[k]);
    retecs_panel_text(panel, tone, groups.text);
}

static void add_means(retecs_panel *panel, const table_shape *shape, const tableau_state *state) {
    if (shape->means_as_numbers) {
        for (size_t action = 0; action < shape->actions; action++)
            retecs_panel_number(panel, state->means[action]);
        return;
    }
    /* Each strip has its own scale: only the order of a state's means decides what the agent does.
     */
    for (size_t action = 0; action < shape->actions; action++)
        shape->strip[action] = state->counts[action] ? state->means[action] : NAN;
    retecs_panel_heat(panel, shape->strip, shape->actions);
}

static void add_tallies(retecs_panel *panel, const table_shape *shape, const tableau_state *state) {
    for (size_t action = 0; action < shape->actions; action++)
        shape->strip[action] = state->counts[action];
    retecs_panel_tallies(panel, shape->strip, shape->actions);
}

static size_t selected_state(const void *agent, const retecs_question *question) {
    if (question->row == RETECS_NO_ROW)
        return TABLEAU_NO_STATE;
    return tableau_find(agent, question->scene, question->row);
}

/* Adds a line for each state, the most visited first. It is false if memory runs out. */
static bool add_states(retecs_panel *panel, const table_shape *shape, const void *agent,
                       const double *visits, size_t selected) {
    const size_t states = tableau_states(agent);
    uint32_t *const order = sorted_indices(visits, states, DESCENDING);
    if (!order)
        return false;

    for (size_t place = 0; place < states; place++) {
        if (!retecs_panel_row(panel))
            continue;
        const size_t index = order[place];
        const tableau_state state = tableau_state_at(agent, index);
        add_state_name(panel, shape, &state, index == selected);
        add_means(panel, shape, &state);
        retecs_panel_number(panel, visits[index]);
        if (shape->with_tallies)
            add_tallies(panel, shape, &state);
        if (shape->with_best)
            retecs_panel_number(panel, state.best_mean);
    }
    free(order);
    return true;
}

/* Counts each state's visits. The caller frees the result, which is NULL if memory runs out. */
static double *visits_by_state(const void *agent) {
    const size_t states = tableau_states(agent);
    const size_t actions = tableau_actions(agent);
    double *const visits = allocate(states, sizeof *visits, NULL);
    if (!visits)
        return NULL;
    for (size_t index = 0; index < states; index++) {
        const tableau_state state = tableau_state_at(agent, index);
        for (size_t action = 0; action < actions; action++)
            visits[index] += state.counts[action];
    }
    return visits;
}

static void fill_states(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    table_shape shape = {.actions = tableau_actions(agent),
                         .history = scene->settings->history,
                         .features = scene->feature_count};
    fit_columns(&shape, question->width);

    retecs_panel_title(panel, "{count state} seen, epsilon {rate}",
                       RETECS_NUMBERS((double)tableau_states(agent), tableau_epsilon(scene)));
    retecs_panel_line(panel, RETECS_QUIET, "dur 2 is short; rec 2 is long ago", NULL);
    add_columns(panel, &shape);

    const size_t selected = selected_state(agent, question);
    shape.strip = allocate(shape.actions, sizeof *shape.strip, NULL);
    double *const visits = visits_by_state(agent);
    if (!shape.strip || !visits || !add_states(panel, &shape, agent, visits, selected))
        panel->out_of_memory = true;
    free(visits);
    free(shape.strip);

    if (!shape.means_as_numbers)
        retecs_panel_heat_key(panel, "in its state", "untried");
}

const retecs_panel_type tableau_panel = {.fill = fill_states};

void tableau_why(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const size_t index = tableau_find(agent, question->scene, question->row);
    const size_t actions = tableau_actions(agent);
    if (index == TABLEAU_NO_STATE) {
        retecs_panel_note(
            panel,
            "This state is new: all {count} actions have mean {number} and count 0, so they tie.",
            RETECS_NUMBERS((double)actions, TABLEAU_START));
        return;
    }

    const tableau_state state = tableau_state_at(agent, index);
    const size_t chosen = (size_t)question->priority[question->row];
    for (size_t action = 0; action < actions; action++)
        retecs_panel_action(panel, state.means[action], state.counts[action], action == chosen);
}

void tableau_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase != RETECS_PHASE_PRIORITIZE)
        return;
    const double epsilon = tableau_epsilon(question->scene);
    const size_t picks = question_explored(question, RETECS_RANDOM_PICK);
    const size_t ties = question_explored(question, RETECS_TIE_BREAK);
    retecs_panel_note(
        panel, "With epsilon {rate}, it made {count random pick} ({pick}) and broke {count tie}.",
        RETECS_NUMBERS(epsilon, (double)picks, (double)ties));
}

static void note_state(retecs_panel *panel, const retecs_scene *scene, const tableau_state *state) {
    char text[160] = "state ";
    const size_t history = scene->settings->history;
    for (size_t age = 0; age < MIN(history, MOST_SPELLED_RESULTS); age++) {
        const bool failed = (state->results >> age) & 1;
        const char *const glyph = failed ? "✗" : "▪";
        text_append(text, sizeof text, "%s", glyph);
    }
    if (history > MOST_SPELLED_RESULTS)
        text_append(text, sizeof text, "…");

    text_append(text, sizeof text, " dur %u rec %u", state->duration, state->recency);
    if (scene->feature_count)
        text_append(text, sizeof text, " feat ");
    for (size_t k = 0; k < scene->feature_count; k++)
        text_append(text, sizeof text, "%u", state->features[k]);
    text_append(text, sizeof text, ",");
    retecs_panel_note(panel, text, NULL);
}

typedef struct {
    double mean, count;
} table_cell;

/* The cell of a row's state and an action. For a new state it is a cell as they all start. */
static table_cell cell_of(const void *agent, const retecs_scene *scene, size_t row, size_t action) {
    const size_t index = tableau_find(agent, scene, row);
    if (index == TABLEAU_NO_STATE)
        return (table_cell){.mean = TABLEAU_START, .count = 0};
    const tableau_state state = tableau_state_at(agent, index);
    return (table_cell){.mean = state.means[action], .count = state.counts[action]};
}

void tableau_update(const void *before, const void *after, const retecs_question *question,
                    const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t row = question->row;
    const size_t index = tableau_find(after, scene, row);
    if (index == TABLEAU_NO_STATE)
        return;

    const tableau_state state = tableau_state_at(after, index);
    const size_t action = (size_t)outcome->priority[row];
    note_state(panel, scene, &state);
    retecs_panel_note(panel, "action {count}, reward {number}.",
                      RETECS_NUMBERS((double)action, outcome->reward[row]));

    /* All rows with this state and action went into the same cell. */
    double rows_in_cell = 0;
    double earned = 0;
    for (size_t other = 0; other < scene->count; other++) {
        if ((size_t)outcome->priority[other] == action &&
            tableau_find(after, scene, other) == index) {
            rows_in_cell++;
            earned += outcome->reward[other];
        }
    }
    if (rows_in_cell > 1) {
        retecs_panel_note(panel, "{count} such tests earn {number} in all.",
                          RETECS_NUMBERS(rows_in_cell, earned));
    }

    const table_cell old_cell = cell_of(before, scene, row, action);
    const table_cell new_cell = cell_of(after, scene, row, action);
    retecs_panel_note(panel,
                      "Old mean {number}, count {count} → {count}. New mean = ({number}×{count} + "
                      "{number})/{count} = {number}.",
                      RETECS_NUMBERS(old_cell.mean, old_cell.count, new_cell.count, old_cell.mean,
                                     old_cell.count, earned, new_cell.count, new_cell.mean));
}
