/* The built-in agents' panels, as data, against what the agents hold. */
#include "agents/network.h"
#include "agents/tableau.h"
#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "support.h"

enum { CYCLES = 6, TESTS = 30, WIDE = 200, TALL = 1000 };

/* About the first row of the run's latest cycle, once the agent has learned from it. */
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

static const panel_cell *cell_under(const retecs_panel *panel, size_t row, const char *heading) {
    size_t column = 0;
    while (column < panel->column_count &&
           !strstr(panel_string(panel, panel->columns[column].heading), heading))
        column++;
    const panel_cell *const cell = panel_cell_at(panel, row, column);
    assert_non_null(cell);
    return cell;
}

TEST(the_units_panel_holds_the_networks_weights_and_activations) {
    retecs_history *history = random_history(1, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=network hidden=5 history=3");
    step_to(run, CYCLES);
    const mlp *const net = network_mlp(run->agent);
    double values[MLP_MOST_UNITS];
    bool dead[MLP_MOST_UNITS];
    network_activations(run->agent, &run->scene, 0, values);
    retecs_panel panel = panel_of(run, 0);
    assert_int_equal(panel.row_count, 6); /* the inputs, then the units */
    assert_close(panel.title.numbers[1], (double)network_dead_units(run->agent, dead));
    static const char *const inputs[] = {"dur", "rec", "h1", "h2", "h3", "bias"};
    for (size_t row = 0; row + 1 < panel.row_count; row++) {
        const size_t unit = net->first_unit[1] + row;
        for (size_t i = 0; i < COUNT_OF(inputs); i++) {
            assert_close(cell_under(&panel, row + 1, inputs[i])->number.value,
                         net->weights[row * COUNT_OF(inputs) + i]);
        }
        assert_close(cell_under(&panel, row + 1, "out")->number.value,
                     net->weights[net->first_weight[1] + row]);
        const panel_cell *const activation = cell_under(&panel, row + 1, "activation");
        assert_int_equal(activation->kind, dead[unit] ? RETECS_CELL_TEXT : RETECS_CELL_ACTIVATION);
        if (!dead[unit])
            assert_close(activation->number.value, values[unit]);
    }
    panel_free(&panel);
    finish(run, history);
}

TEST(the_memory_panel_averages_the_rewards_by_the_newest_result) {
    retecs_history *history = history_of("a1! b1|a1! b1|a1 b1|a1! b1");
    retecs_run *run =
        run_of(history, "agent=network history=1 memory=5 budget=1 knowledge=past reward=6*failed");
    step_to(run, 4);
    retecs_panel panel = panel_of(run, 1);
    /* It holds b of cycle 2, and both later cycles. Only a of cycle 3 had just failed; only a of
     * cycle 4 earned. */
    assert_close(panel.lines.items[0].numbers[0], 3);
    assert_close(panel.lines.items[1].numbers[1], 6);
    assert_close(panel.lines.items[1].numbers[2], 0.2);
    assert_int_equal(cell_under(&panel, 0, "newest")->results.bits, 1);
    assert_close(cell_under(&panel, 0, "rows")->number.value, 1);
    assert_close(cell_under(&panel, 0, "mean")->number.value, 0);
    assert_close(cell_under(&panel, 1, "rows")->number.value, 4);
    assert_close(cell_under(&panel, 1, "mean")->number.value, 1.5);
    panel_free(&panel);
    finish(run, history);
}

TEST(the_tableaus_panel_lists_every_visit_and_marks_the_selected_state) {
    retecs_history *history = random_history(2, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=tableau actions=7");
    step_to(run, CYCLES);
    const tableau_state selected =
        tableau_state_at(run->agent, tableau_find(run->agent, &run->scene, 0));
    retecs_panel panel = panel_of(run, 0);
    assert_int_equal(panel.row_count, tableau_states(run->agent));
    double total = 0;
    double previous = INFINITY;
    size_t marked = 0;
    for (size_t row = 0; row < panel.row_count; row++) {
        const double visits = cell_under(&panel, row, "visits")->number.value;
        assert_true(visits <= previous);
        total += previous = visits;
        if (panel_cell_at(&panel, row, 0)->mark != RETECS_MARK_SELECTED)
            continue;
        marked++;
        const double *const means = panel.values + cell_under(&panel, row, "mean")->strip.first;
        const double *const counts =
            panel.values + cell_under(&panel, row, "by action")->strip.first;
        for (size_t action = 0; action < 7; action++) {
            assert_close(counts[action], selected.counts[action]);
            assert_true(selected.counts[action] ? means[action] == selected.means[action]
                                                : isnan(means[action]));
        }
        assert_close(cell_under(&panel, row, "best")->number.value, selected.best_mean);
    }
    assert_int_equal(marked, 1);
    assert_close(total, (double)history->rows);
    panel_free(&panel);

    const retecs_question question = question_after(run);
    panel = panel_ask(described(run).why, run->agent, &question, 0);
    assert_int_equal(panel.action_count, 7);
    for (size_t action = 0; action < 7; action++) {
        assert_close(panel.actions[action].mean, selected.means[action]);
        assert_int_equal(panel.actions[action].chosen, run->record.priority[0] == (double)action);
    }
    panel_free(&panel);
    finish(run, history);
}

TEST(a_bandits_panel_splits_the_priority_of_the_rows_in_sight_only) {
    static const char *const bandits[] = {"agent=ucb", "agent=frrmab"};
    static const uint32_t shown[] = {4, 0, 3, 1, 2};
    for (size_t i = 0; i < COUNT_OF(bandits); i++) {
        retecs_history *history = history_of("a1! b1 c1! d1 e1|a1! b1 c1 d1! e1");
        retecs_run *run = run_of(history, bandits[i]);
        step_to(run, 2);
        double policy[COUNT_OF(shown)];
        run->scene.settings->agent->policy(run->agent, &run->scene, policy);
        retecs_question question = question_after(run);
        question.policy = policy;
        question.shown = shown;
        question.shown_count = COUNT_OF(shown);
        question.height = 2;
        retecs_panel panel = panel_ask(described(run).panels[0].fill, run->agent, &question, 1);
        assert_int_equal(panel.row_count, COUNT_OF(shown));
        assert_true(!panel_cell_at(&panel, 0, 0) && !panel_cell_at(&panel, 3, 0));
        for (size_t row = 1; row < 3; row++) {
            assert_int_equal(cell_under(&panel, row, "test")->row, shown[row]);
            assert_close(cell_under(&panel, row, "credit")->number.value +
                             cell_under(&panel, row, "bonus")->number.value,
                         policy[shown[row]]);
        }
        panel_free(&panel);
        finish(run, history);
    }
}

TEST(the_tableau_tells_of_its_exploring_in_that_phase_alone) {
    retecs_history *history = random_history(3, TESTS, CYCLES);
    retecs_run *run = run_of(history, "agent=tableau epsilon=0.5");
    const retecs_record *const record = step_to(run, 1);
    double picks = 0;
    for (size_t row = 0; row < record->count; row++)
        picks += record->explored[row] == RETECS_RANDOM_PICK;
    for (retecs_phase phase = RETECS_PHASE_OBSERVE; phase <= RETECS_PHASE_LEARN; phase++) {
        const retecs_question question = question_about(run, record, phase, 0);
        retecs_panel panel = panel_ask(described(run).tell, run->agent, &question, 0);
        assert_int_equal(panel.notes.count, phase == RETECS_PHASE_PRIORITIZE);
        if (panel.notes.count) {
            assert_close(panel.notes.items[0].numbers[0], 0.5);
            assert_close(panel.notes.items[0].numbers[1], picks);
            assert_close(panel.notes.items[0].numbers[2],
                         (double)record->count - picks); /* all states are new */
        }
        panel_free(&panel);
    }
    finish(run, history);
}

const struct CMUnitTest panel_tests[] = {
    cmocka_unit_test(the_units_panel_holds_the_networks_weights_and_activations),
    cmocka_unit_test(the_memory_panel_averages_the_rewards_by_the_newest_result),
    cmocka_unit_test(the_tableaus_panel_lists_every_visit_and_marks_the_selected_state),
    cmocka_unit_test(a_bandits_panel_splits_the_priority_of_the_rows_in_sight_only),
    cmocka_unit_test(the_tableau_tells_of_its_exploring_in_that_phase_alone),
    {0},
};
