/* The built-in agents' panels must show what the agents hold. They are read as data, not drawn. */
#include "agents/network.h"
#include "agents/tableau.h"
#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "support.h"

enum { CYCLES = 6, TESTS = 30, WIDE = 200, TALL = 1000 };

/* Makes a question about the first row of the latest cycle, once the agent has learned from it. */
static retecs_question question_after(const retecs_run *run) {
    retecs_question question = question_about(run, &run->record, RETECS_PHASE_LEARN, 0);
    question.width = WIDE;
    question.height = TALL;
    return question;
}

static retecs_described_agent described(const retecs_run *run) {
    return agent_description(run->scene.settings->agent);
}

static retecs_panel panel_of(const retecs_run *run, size_t index) {
    const retecs_question question = question_after(run);
    return panel_ask(described(run).panels[index].fill, run->agent, &question, 0);
}

/* Returns the row's cell in the first column whose heading contains `heading`. */
static const panel_cell *cell_under(const retecs_panel *panel, size_t row, const char *heading) {
    size_t column = 0;
    while (column < panel->column_count &&
           !strstr(panel_string(panel, panel->columns[column].heading), heading))
        column++;
    const panel_cell *const cell = panel_cell_at(panel, row, column);
    assert_non_null(cell);
    return cell;
}

static double number_under(const retecs_panel *panel, size_t row, const char *heading) {
    return cell_under(panel, row, heading)->number.value;
}

/* Checks the weights into and out of a hidden unit, counted from 0, against the panel's `row`. */
static void check_weights(const retecs_panel *panel, size_t row, const mlp *net, size_t hidden) {
    static const char *const inputs[] = {"dur", "rec", "h1", "h2", "h3", "bias"};
    const float *const incoming = &net->weights[hidden * COUNT_OF(inputs)];
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_close(number_under(panel, row, inputs[i]), incoming[i]);
    assert_close(number_under(panel, row, "out"), net->weights[net->first_weight[1] + hidden]);
}

TEST(the_units_panel_holds_the_networks_weights_and_activations) {
    enum { UNITS_PANEL = 0, HIDDEN_UNITS = 5 };
    retecs_history *history = random_history(1, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=network hidden=5 history=3");
    step_to(run, CYCLES);
    const mlp *const net = network_mlp(run->agent);
    double values[MLP_MOST_UNITS];
    network_activations(run->agent, &run->scene, 0, values);
    bool dead[MLP_MOST_UNITS];
    const size_t dead_count = network_dead_units(run->agent, dead);

    /* The title counts the units and then the dead ones. The first row holds the inputs. */
    retecs_panel panel = panel_of(run, UNITS_PANEL);
    assert_int_equal(panel.row_count, 1 + HIDDEN_UNITS);
    assert_close(panel.title.numbers[1], (double)dead_count);
    for (size_t hidden = 0; hidden < HIDDEN_UNITS; hidden++) {
        const size_t row = 1 + hidden;
        check_weights(&panel, row, net, hidden);

        const size_t unit = net->first_unit[1] + hidden;
        const panel_cell *const activation = cell_under(&panel, row, "activation");
        if (dead[unit]) {
            assert_int_equal(activation->kind, RETECS_CELL_TEXT);
        } else {
            assert_int_equal(activation->kind, RETECS_CELL_ACTIVATION);
            assert_close(activation->number.value, values[unit]);
        }
    }
    panel_free(&panel);
    free_run_and_history(run, history);
}

TEST(the_memory_panel_averages_the_rewards_by_the_newest_result) {
    enum { MEMORY_PANEL = 1 };
    retecs_history *history = history_of("a1! b1|a1! b1|a1 b1|a1! b1");
    retecs_run *run =
        run_of(history, "agent=network history=1 memory=5 budget=1 knowledge=past reward=6*failed");
    step_to(run, 4);
    retecs_panel panel = panel_of(run, MEMORY_PANEL);

    /* The memory's 5 rows are b of cycle 2, and all of cycles 3 and 4. Only a of cycle 4 earned. */
    const double cycles_held = panel.lines.items[0].numbers[0];
    const double highest_reward = panel.lines.items[1].numbers[1];
    const double share_rewarded = panel.lines.items[1].numbers[2];
    assert_close(cycles_held, 3);
    assert_close(highest_reward, 6);
    assert_close(share_rewarded, 1 / 5.0);

    /* Only a of cycle 3 had just failed. The reward went to one of the 4 that had just passed. */
    assert_int_equal(cell_under(&panel, 0, "newest")->results.bits, 1);
    assert_close(number_under(&panel, 0, "rows"), 1);
    assert_close(number_under(&panel, 0, "mean"), 0);
    assert_close(number_under(&panel, 1, "rows"), 4);
    assert_close(number_under(&panel, 1, "mean"), 6 / 4.0);
    panel_free(&panel);
    free_run_and_history(run, history);
}

enum { ACTIONS = 7 };

/* The panel's row must show the state's counts and means. An untried action shows no mean. */
static void check_state_row(const retecs_panel *panel, size_t row, const tableau_state *state) {
    const double *const means = panel->values + cell_under(panel, row, "mean")->strip.first;
    const double *const counts = panel->values + cell_under(panel, row, "by action")->strip.first;
    for (size_t action = 0; action < ACTIONS; action++) {
        assert_close(counts[action], state->counts[action]);
        if (state->counts[action] > 0) {
            assert_true(means[action] == state->means[action]);
        } else {
            assert_true(isnan(means[action]));
        }
    }
    assert_close(number_under(panel, row, "best"), state->best_mean);
}

/* The states come by descending visits, and each row of the history was one visit. */
static void check_states_panel(const retecs_run *run, const tableau_state *selected) {
    retecs_panel panel = panel_of(run, 0);
    assert_int_equal(panel.row_count, tableau_states(run->agent));
    double total_visits = 0;
    double previous_visits = INFINITY;
    size_t marked = 0;
    for (size_t row = 0; row < panel.row_count; row++) {
        const double visits = number_under(&panel, row, "visits");
        assert_true(visits <= previous_visits);
        previous_visits = visits;
        total_visits += visits;

        if (panel_cell_at(&panel, row, 0)->mark == RETECS_MARK_SELECTED) {
            marked++;
            check_state_row(&panel, row, selected);
        }
    }
    assert_int_equal(marked, 1);
    assert_close(total_visits, (double)run->history->rows);
    panel_free(&panel);
}

static void check_why_panel(const retecs_run *run, const tableau_state *selected) {
    const retecs_question question = question_after(run);
    retecs_panel panel = panel_ask(described(run).why, run->agent, &question, 0);
    assert_int_equal(panel.action_count, ACTIONS);
    for (size_t action = 0; action < ACTIONS; action++) {
        const bool was_taken = run->record.priority[0] == (double)action;
        assert_close(panel.actions[action].mean, selected->means[action]);
        assert_int_equal(panel.actions[action].chosen, was_taken);
    }
    panel_free(&panel);
}

TEST(the_tableaus_panel_lists_every_visit_and_marks_the_selected_state) {
    retecs_history *history = random_history(2, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=tableau actions=7");
    step_to(run, CYCLES);

    const size_t state_of_first_row = tableau_find(run->agent, &run->scene, 0);
    const tableau_state selected = tableau_state_at(run->agent, state_of_first_row);
    check_states_panel(run, &selected);
    check_why_panel(run, &selected);
    free_run_and_history(run, history);
}

static void check_bandits_panel(const char *changes) {
    /* The panel is scrolled so that only its second and third rows are in sight. */
    enum { FIRST_IN_SIGHT = 1, HEIGHT = 2, PAST_SIGHT = FIRST_IN_SIGHT + HEIGHT };
    static const uint32_t shown[] = {4, 0, 3, 1, 2};
    retecs_history *history = history_of("a1! b1 c1! d1 e1|a1! b1 c1 d1! e1");
    retecs_run *run = run_of(history, changes);
    step_to(run, 2);
    double policy[COUNT_OF(shown)];
    run->scene.settings->agent->policy(run->agent, &run->scene, policy);

    retecs_question question = question_after(run);
    question.policy = policy;
    question.shown = shown;
    question.shown_count = COUNT_OF(shown);
    question.height = HEIGHT;
    retecs_panel panel =
        panel_ask(described(run).panels[0].fill, run->agent, &question, FIRST_IN_SIGHT);

    assert_int_equal(panel.row_count, COUNT_OF(shown));
    assert_null(panel_cell_at(&panel, FIRST_IN_SIGHT - 1, 0));
    assert_null(panel_cell_at(&panel, PAST_SIGHT, 0));
    for (size_t row = FIRST_IN_SIGHT; row < PAST_SIGHT; row++) {
        assert_int_equal(cell_under(&panel, row, "test")->row, shown[row]);
        const double credit = number_under(&panel, row, "credit");
        const double bonus = number_under(&panel, row, "bonus");
        assert_close(credit + bonus, policy[shown[row]]);
    }
    panel_free(&panel);
    free_run_and_history(run, history);
}

TEST(a_bandits_panel_splits_the_priority_of_the_rows_in_sight_only) {
    check_bandits_panel("agent=ucb");
    check_bandits_panel("agent=frrmab");
}

TEST(the_tableau_tells_of_its_exploring_in_that_phase_alone) {
    /* The note has these numbers, in this order. */
    enum { EPSILON, RANDOM_PICKS, BROKEN_TIES };
    retecs_history *history = random_history(3, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=tableau epsilon=0.5");
    const retecs_record *const record = step_to(run, 1);
    double picks = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (record->explored[row] == RETECS_RANDOM_PICK)
            picks++;
    }
    /* In cycle 1 every state is new, so its actions tie wherever none is picked at random. */
    const double ties = (double)record->count - picks;

    for (retecs_phase phase = RETECS_PHASE_OBSERVE; phase <= RETECS_PHASE_LEARN; phase++) {
        const retecs_question question = question_about(run, record, phase, 0);
        retecs_panel panel = panel_ask(described(run).tell, run->agent, &question, 0);
        if (phase == RETECS_PHASE_PRIORITIZE) {
            assert_int_equal(panel.notes.count, 1);
            const double *const numbers = panel.notes.items[0].numbers;
            assert_close(numbers[EPSILON], 0.5);
            assert_close(numbers[RANDOM_PICKS], picks);
            assert_close(numbers[BROKEN_TIES], ties);
        } else {
            assert_int_equal(panel.notes.count, 0);
        }
        panel_free(&panel);
    }
    free_run_and_history(run, history);
}

const struct CMUnitTest panel_tests[] = {
    cmocka_unit_test(the_units_panel_holds_the_networks_weights_and_activations),
    cmocka_unit_test(the_memory_panel_averages_the_rewards_by_the_newest_result),
    cmocka_unit_test(the_tableaus_panel_lists_every_visit_and_marks_the_selected_state),
    cmocka_unit_test(a_bandits_panel_splits_the_priority_of_the_rows_in_sight_only),
    cmocka_unit_test(the_tableau_tells_of_its_exploring_in_that_phase_alone),
    {0},
};
