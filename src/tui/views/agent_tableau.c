/* The tableau as heat maps: a line for each state, most visited first, and a cell for each action. */
#include <math.h>
#include <stdlib.h>

#include "agents/tableau.h"
#include "report/plot.h"
#include "tui/views/agent_panels.h"
#include "tui/widgets/widgets.h"

enum { GROUPS_WIDTH = 5, VISITS_WIDTH = 7 };

typedef struct {
    size_t actions, cells; /* several actions share a cell if they must */
    int history_width;
    bool both; /* there is room for the visits' map too */

} heat_layout;

/* Each state has its own scale: only the order of its means decides what the agent does. */
static void draw_map(pen *at, const heat_layout *fit, const tableau_state *state, bool of_visits, double visits) {
    double low = INFINITY, high = -INFINITY;
    for (size_t choice = 0; choice < fit->actions; choice++)
        if (state->counts[choice]) widen_range(&state->means[choice], 1, &low, &high);
    for (size_t cell = 0, choice = 0; cell < fit->cells; cell++) {
        double best = -INFINITY, count = 0;
        for (; choice < fit->actions && choice * fit->cells < (cell + 1) * fit->actions; choice++) {
            count += state->counts[choice];
            if (state->counts[choice]) best = MAX(best, state->means[choice]);
        }
        if (count == 0)
            put(at, DIM, of_visits ? " " : "?");
        else
            draw_heat(at, 1, of_visits ? log1p(count) / log1p(visits) : share_between(best, low, high));
    }
}

static void draw_state(const explorer_model *model, pen *at, const heat_layout *fit, const tableau_state *state,
                       double visits, bool selected) {
    put(at, ACCENT, selected ? "▸" : " ");
    draw_results(at, &(retecs_past){.results = state->results, .runs = RETECS_MAX_HISTORY},
                 model_settings(model)->history, fit->history_width);
    say(at, selected ? SELECTED : TEXT, " %u %u", state->duration, state->recency);
    at->x++;
    draw_map(at, fit, state, false, visits);
    put_right(at, TEXT, VISITS_WIDTH, format_value(visits).text);
    at->x++;
    if (!fit->both) return;
    draw_map(at, fit, state, true, visits);
    if (room_right(at) >= VISITS_WIDTH) put_right(at, TEXT, VISITS_WIDTH, format_value(state->best_mean).text);
}

static void draw_states(const explorer_model *model, size_t *scroll, rect inside, heat_layout *fit,
                        const double *visits, const uint32_t *order) {
    const void *const agent = model_agent(model);
    const size_t selected = model->row == NO_ROW ? SIZE_MAX : tableau_find(agent, &model->record->rows[model->row]),
                 count = tableau_states(agent);
    fit->history_width = (int)CLAMP(model_settings(model)->history, 4, 12);
    const int label = 1 + fit->history_width + GROUPS_WIDTH, room = MAX(inside.w - label - VISITS_WIDTH, 1);
    fit->cells = MIN(fit->actions, (size_t)room);
    fit->both = 2 * (int)fit->cells < room;
    pen at = pen_in(inside);
    put_left(&at, DIM, 1 + fit->history_width, " hist");
    put(&at, DIM, " d r ");
    put_left(&at, DIM, (int)fit->cells, short_format("mean, action 0 to %zu", fit->actions - 1).text);
    put_right(&at, DIM, VISITS_WIDTH, "visits");
    if (fit->both) put_left(&at, DIM, (int)fit->cells + 1, " by action");
    if (fit->both && room_right(&at) >= VISITS_WIDTH) put_right(&at, DIM, VISITS_WIDTH, "best");
    for (size_t place = panel_first_line(scroll, inside, count, inside.h - 2); place < count && room_below(&at) > 2;
         place++) {
        next_line(&at);
        const tableau_state state = tableau_state_at(agent, order[place]);
        draw_state(model, &at, fit, &state, visits[order[place]], order[place] == selected);
    }
    at = (pen){inside, 1, inside.h - 1};
    if (!count) return;
    put(&at, DIM, "low ");
    for (int level = 0; level < HEAT_LEVELS; level++) draw_heat(&at, 1, (level + 0.5) / HEAT_LEVELS);
    put(&at, DIM, " high in its state; ? untried");
}

void draw_tableau_table(const explorer_model *model, size_t *scroll, rect area) {
    const void *const agent = model_agent(model);
    const size_t count = tableau_states(agent);
    const rect inside =
        draw_box(area, "%s seen, epsilon %.3f", counted(count, "state").text, tableau_epsilon(&model->run->scene));
    heat_layout fit = {.actions = tableau_actions(model->run->agent)};
    double *visits = allocate(count, sizeof *visits, NULL);
    for (size_t index = 0; visits && index < count; index++) {
        const tableau_state state = tableau_state_at(agent, index);
        for (size_t choice = 0; choice < fit.actions; choice++) visits[index] += state.counts[choice];
    }
    uint32_t *order = visits ? sorted_indices(visits, count, DESCENDING) : NULL;
    if (order) draw_states(model, scroll, inside, &fit, visits, order);
    free(order);
    free(visits);
}
