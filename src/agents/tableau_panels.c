/* What the tableau shows of itself: a line for each state, most visited first, one state's actions, and an update. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "agents/tableau.h"
#include "base/number.h"
#include "base/sort.h"
#include "engine/panel.h"
#include "engine/settings.h"

enum { MARK_WIDTH = 1, GROUPS_WIDTH = 9, NUMBER_WIDTH = 7, LEAST_MEANS = 4, LEAST_TALLIES = 10 };
enum { MOST_NUMBERED = 5, MOST_SPELLED = 12 };

typedef struct {
    size_t actions, history, features;
    bool with_counts, with_best; /* where there is room */
    bool as_numbers;             /* the means, if they are few */
    double *strip;               /* scratch, a value for each action */
} table_shape;

static void add_columns(retecs_panel *panel, table_shape *shape, int width) {
    const int results = (int)CLAMP(shape->history, 4, 12);
    const int features = shape->features ? (int)CLAMP(shape->features + 1, 5, 12) : 0;
    const int room = MAX(width - MARK_WIDTH - results - features - GROUPS_WIDTH - NUMBER_WIDTH, 1);
    const int strip = MAX(MIN((int)shape->actions, room), LEAST_MEANS), tallies = MAX(strip + 1, LEAST_TALLIES);
    const int left = room - strip - tallies;
    const short_text means = short_format("mean, action 0 to %zu", shape->actions - 1);
    shape->as_numbers = shape->actions <= MOST_NUMBERED && (int)shape->actions * NUMBER_WIDTH <= room;
    shape->with_counts = !shape->as_numbers && left >= 0;
    shape->with_best = !shape->as_numbers && left >= NUMBER_WIDTH;
    add_sized_column(panel, RETECS_CELL_MARK, "", MARK_WIDTH);
    add_sized_column(panel, RETECS_CELL_RESULTS, "hist", results);
    add_sized_column(panel, RETECS_CELL_TEXT, " dur rec", GROUPS_WIDTH);
    if (features) add_sized_column(panel, RETECS_CELL_TEXT, " feat", features);
    for (size_t action = 0; shape->as_numbers && action < shape->actions; action++)
        add_sized_column(panel, RETECS_CELL_NUMBER, short_format("mean %zu", action).text, NUMBER_WIDTH);
    if (!shape->as_numbers)
        add_sized_column(panel, RETECS_CELL_HEAT, (int)strlen(means.text) <= strip ? means.text : "mean", strip);
    add_sized_column(panel, RETECS_CELL_NUMBER, "visits", NUMBER_WIDTH);
    if (shape->with_counts) add_sized_column(panel, RETECS_CELL_TALLIES, " by action", tallies);
    if (shape->with_best) add_sized_column(panel, RETECS_CELL_NUMBER, "best", NUMBER_WIDTH);
}

/* Each state has its own scale: only the order of its means decides what the agent does. */
static void add_state(retecs_panel *panel, const table_shape *shape, tableau_state state, double visits,
                      bool selected) {
    retecs_panel_mark(panel, selected ? RETECS_MARK_SELECTED : RETECS_MARK_NONE);
    retecs_panel_results(panel, &(retecs_past){.results = state.results, .runs = RETECS_MAX_HISTORY}, shape->history);
    retecs_panel_text(panel, selected ? RETECS_SELECTED : RETECS_PLAIN,
                      short_format(" %3u %3u", state.duration, state.recency).text);
    short_text groups = {" "};
    for (size_t k = 0; k < shape->features; k++) text_append(groups.text, sizeof groups.text, "%u", state.features[k]);
    if (shape->features) retecs_panel_text(panel, selected ? RETECS_SELECTED : RETECS_PLAIN, groups.text);
    for (size_t action = 0; action < shape->actions; action++)
        shape->strip[action] = state.counts[action] ? state.means[action] : NAN;
    for (size_t action = 0; shape->as_numbers && action < shape->actions; action++)
        retecs_panel_number(panel, state.means[action]);
    if (!shape->as_numbers) retecs_panel_heat(panel, shape->strip, shape->actions);
    retecs_panel_number(panel, visits);
    for (size_t action = 0; action < shape->actions; action++) shape->strip[action] = state.counts[action];
    if (shape->with_counts) retecs_panel_tallies(panel, shape->strip, shape->actions);
    if (shape->with_best) retecs_panel_number(panel, state.best_mean);
}

/* For the caller to free; NULL if out of memory. */
static double *visits_by_state(const void *agent) {
    const size_t states = tableau_states(agent), actions = tableau_actions(agent);
    double *const visits = allocate(states, sizeof *visits, NULL);
    for (size_t index = 0; visits && index < states; index++) {
        const tableau_state state = tableau_state_at(agent, index);
        for (size_t action = 0; action < actions; action++) visits[index] += state.counts[action];
    }
    return visits;
}

static void fill_states(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t states = tableau_states(agent);
    const size_t selected = question->row == RETECS_NO_ROW ? SIZE_MAX : tableau_find(agent, scene, question->row);
    table_shape shape = {
        .actions = tableau_actions(agent), .history = scene->settings->history, .features = scene->feature_count};
    shape.strip = allocate(shape.actions, sizeof *shape.strip, NULL);
    double *const visits = shape.strip ? visits_by_state(agent) : NULL;
    uint32_t *const order = visits ? sorted_indices(visits, states, DESCENDING) : NULL;
    panel->out_of_memory |= !order;

    retecs_panel_title(panel, "{count state} seen, epsilon {rate}",
                       RETECS_NUMBERS((double)states, tableau_epsilon(scene)));
    retecs_panel_line(panel, RETECS_QUIET, "dur 2 is short; rec 2 is long ago", NULL);
    add_columns(panel, &shape, question->width);
    for (size_t place = 0; order && place < states; place++) {
        const size_t index = order[place];
        if (retecs_panel_row(panel))
            add_state(panel, &shape, tableau_state_at(agent, index), visits[index], index == selected);
    }
    if (!shape.as_numbers) retecs_panel_heat_key(panel, "in its state", "untried");
    free(order);
    free(visits);
    free(shape.strip);
}

const retecs_panel_type tableau_panel = {.fill = fill_states};

void tableau_why(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const size_t index = tableau_find(agent, question->scene, question->row), actions = tableau_actions(agent);
    if (index == SIZE_MAX) {
        retecs_panel_note(panel, "This state is new: all {count} actions have mean {number} and count 0, so they tie.",
                          RETECS_NUMBERS((double)actions, TABLEAU_START));
        return;
    }
    const tableau_state state = tableau_state_at(agent, index);
    const size_t chosen = (size_t)question->priority[question->row];
    for (size_t action = 0; action < actions; action++)
        retecs_panel_action(panel, state.means[action], state.counts[action], action == chosen);
}

void tableau_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    if (question->phase != RETECS_PHASE_PRIORITIZE) return;
    retecs_panel_note(panel, "With epsilon {rate}, it made {count random pick} ({pick}) and broke {count tie}.",
                      RETECS_NUMBERS(tableau_epsilon(question->scene),
                                     (double)question_explored(question, RETECS_RANDOM_PICK),
                                     (double)question_explored(question, RETECS_TIE_BREAK)));
}

static void note_state(retecs_panel *panel, const retecs_scene *scene, tableau_state state) {
    char text[160] = "state ";
    const size_t history = scene->settings->history;
    for (size_t age = 0; age < MIN(history, MOST_SPELLED); age++)
        text_append(text, sizeof text, "%s", state.results >> age & 1 ? "✗" : "▪");
    text_append(text, sizeof text, "%s dur %u rec %u%s", history > MOST_SPELLED ? "…" : "", state.duration,
                state.recency, scene->feature_count ? " feat " : "");
    for (size_t k = 0; k < scene->feature_count; k++) text_append(text, sizeof text, "%u", state.features[k]);
    text_append(text, sizeof text, ",");
    retecs_panel_note(panel, text, NULL);
}

void tableau_update(const void *before, const void *after, const retecs_question *question,
                    const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t row = question->row, action = (size_t)outcome->priority[row];
    const size_t was = tableau_find(before, scene, row), is = tableau_find(after, scene, row);
    if (is == SIZE_MAX) return;
    const tableau_state state = tableau_state_at(after, is);
    const double mean = was == SIZE_MAX ? TABLEAU_START : tableau_state_at(before, was).means[action];
    const double count = was == SIZE_MAX ? 0 : tableau_state_at(before, was).counts[action];
    double sum = 0, sharing = 0;
    for (size_t other = 0; other < scene->count; other++) {
        if ((size_t)outcome->priority[other] != action || tableau_find(after, scene, other) != is) continue;
        sum += outcome->reward[other];
        sharing++;
    }
    note_state(panel, scene, state);
    retecs_panel_note(panel, "action {count}, reward {number}.", RETECS_NUMBERS((double)action, outcome->reward[row]));
    if (sharing > 1) retecs_panel_note(panel, "{count} such tests earn {number} in all.", RETECS_NUMBERS(sharing, sum));
    retecs_panel_note(
        panel,
        "Old mean {number}, count {count} → {count}. New mean = ({number}×{count} + {number})/{count} = {number}.",
        RETECS_NUMBERS(mean, count, state.counts[action], mean, count, sum, state.counts[action], state.means[action]));
}

const retecs_reward_remark tableau_remark = {.from = TABLEAU_START,
                                             .id = "start_not_optimistic",
                                             .claim = "the tableau's starting mean of 5 is no longer optimistic",
                                             .consequence = "untried actions stop looking best"};
