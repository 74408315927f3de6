#include "agents/network.h"

#include "support.h"

enum { ROWS = 45, INPUTS = 40 };

typedef struct {
    mlp *net;
    packed_state inputs[ROWS];
    float targets[ROWS];
} problem;

static const float NO_FEATURES[1];

static mlp_rows first_rows(const problem *given, size_t count) {
    return (mlp_rows){given->inputs, NO_FEATURES, count};
}

static problem problem_of(size_t kernel) {
    problem made = {.net = mlp_new(INPUTS, (size_t[]){7, 5, 0})};
    retecs_random random = random_stream(1, 0, FOR_CREATION);
    made.net->kernel = mlp_kernel_at(kernel);
    mlp_reset(made.net, true, &random);
    for (size_t row = 0; row < ROWS; row++) {
        made.inputs[row].results = random_bits(&random);
        made.inputs[row].duration = (float)retecs_random_uniform(&random);
        made.inputs[row].recency = (float)retecs_random_uniform(&random);
        made.targets[row] = (float)retecs_random_uniform(&random);
    }
    return made;
}

/* In double precision, and without the kernels. */
static double reference_loss(const problem *given, double l2) {
    const mlp *const net = given->net;
    double loss = 0;
    double values[MLP_MOST_UNITS];
    for (size_t row = 0; row < ROWS; row++) {
        mlp_activations(net, first_rows(given, ROWS), row, values);
        const double p = 1 / (1 + exp(-values[net->first_unit[net->layers]]));
        loss -= given->targets[row] * log(p) + (1 - (double)given->targets[row]) * log(1 - p);
    }
    for (size_t i = 0; i < net->parameters; i++)
        loss += l2 / 2 * net->penalized[i] * net->weights[i] * net->weights[i];
    return loss / ROWS;
}

static void check_gradient(problem given) {
    mlp *const net = given.net;
    assert_near(net->kernel->backward(net, first_rows(&given, ROWS), given.targets, 0.5F),
                reference_loss(&given, 0.5), 1e-5);
    for (size_t i = 0; i < net->parameters; i++) {
        const float weight = net->weights[i];
        const float above = weight + 1e-6F;
        const float below = weight - 1e-6F;
        net->weights[i] = above;
        const double high = reference_loss(&given, 0.5);
        net->weights[i] = below;
        assert_near(net->gradient[i],
                    (high - reference_loss(&given, 0.5)) / ((double)above - below), 2e-6);
        net->weights[i] = weight;
    }
    free(net);
}

TEST(the_gradient_matches_finite_differences) {
    check_gradient(problem_of(0));
}

TEST(units_that_are_0_in_one_block_still_count_in_the_next) {
    enum { FIRST_BLOCK = 32, FAILED = 36 };
    problem given = problem_of(0);
    for (size_t row = 0; row < ROWS; row++)
        given.inputs[row].results = 0;
    given.inputs[FIRST_BLOCK + 3].results = UINT64_C(1) << FAILED;
    float *const first_unit = given.net->weights;
    first_unit[INPUTS] = -5;
    first_unit[2 + FAILED] = 6;
    check_gradient(given);
}

TEST(adams_first_step_is_the_learning_rate) {
    const problem given = problem_of(0);
    const size_t bias = given.net->parameters - 1;
    const double before = given.net->weights[bias];
    mlp_train(given.net, first_rows(&given, ROWS), given.targets, 0.01, 0);
    assert_near(given.net->weights[bias] - before, given.net->gradient[bias] > 0 ? -0.01 : 0.01,
                1e-5);
    free(given.net);
}

TEST(every_vector_width_gives_the_same_bits) {
    if (!mlp_kernel_at(1))
        skip();
    const problem wide = problem_of(0);
    const problem narrow = problem_of(1);
    for (size_t step = 0; step < 300; step++) {
        const size_t count = 1 + step % ROWS;
        assert_near(mlp_train(wide.net, first_rows(&wide, count), wide.targets, 0.01, 1e-4),
                    mlp_train(narrow.net, first_rows(&narrow, count), narrow.targets, 0.01, 1e-4),
                    0);
    }
    assert_memory_equal(wide.net->weights, narrow.net->weights,
                        wide.net->parameters * sizeof(float));
    free(wide.net);
    free(narrow.net);
}

TEST(targets_span_the_rewards_that_are_still_in_memory) {
    replay_memory memory;
    assert_true(replay_init(&memory, 3, 0));
    static const double rewards[] = {-2, 6, 2, 4, 1};
    static const double wanted[] = {0, 1, 0.5, 4 / 6.0, 0.25};
    for (uint32_t i = 0; i < COUNT_OF(rewards); i++) {
        float target;
        replay_add(&memory, (mlp_rows){&(packed_state){0}, NO_FEATURES, 1}, &rewards[i]);
        replay_targets(&memory, &(uint32_t){i % 3}, 1, &target);
        assert_near(target, wanted[i], 1e-7);
    }
    replay_free(&memory);
}

TEST(memory_holds_the_newest_rows_however_many_come_at_once) {
    enum { CAPACITY = 7, MOST = 20 };
    replay_memory memory;
    assert_true(replay_init(&memory, CAPACITY, 1));
    retecs_random random = random_stream(1, 1, FOR_LEARNING);
    for (size_t turn = 0, added = 0; turn < 500; turn++) {
        packed_state states[MOST];
        float features[MOST];
        float target;
        double rewards[MOST];
        double lowest = 0;
        double highest = -INFINITY;
        const size_t count = 1 + random_below(&random, turn % 4 ? 3 : MOST);
        for (size_t i = 0; i < count; i++, added++) {
            rewards[i] = features[i] =
                random_below(&random, 3) ? 0 : (float)random_below(&random, 9) - 4;
            states[i] = (packed_state){.results = added};
        }
        replay_add(&memory, (mlp_rows){states, features, count}, rewards);
        assert_int_equal(memory.count, MIN(added, CAPACITY));
        for (size_t row = added - memory.count; row < added; row++) {
            const size_t place = row % CAPACITY;
            assert_int_equal(memory.states[place].results, row);
            assert_near(memory.features[place], memory.rewards[place], 0);
            lowest = MIN(lowest, memory.rewards[place]);
            highest = MAX(highest, memory.rewards[place]);
        }
        replay_targets(&memory, &(uint32_t){0}, 1, &target);
        assert_near(target,
                    highest > lowest ? (memory.rewards[0] - lowest) / (highest - lowest) : 0, 1e-7);
    }
    replay_free(&memory);
}

TEST(recent_draws_are_distinct_and_in_proportion_to_position) {
    replay_memory memory;
    assert_true(replay_init(&memory, 4, 0));
    replay_add(&memory, (mlp_rows){(packed_state[6]){{0}}, NO_FEATURES, 6},
               (double[]){-1, 0, 1, 2, 3, 4}); /* keeps 1 to 4 */
    retecs_random random = random_stream(1, 1, FOR_LEARNING);
    for (size_t count = 2; count <= 3; count++) {
        double first[5] = {0};
        for (int trial = 0; trial < 10000; trial++) {
            uint32_t places[3];
            assert_true(replay_draw(&memory, count, true, &random, places));
            assert_int_not_equal(places[0], places[1]);
            first[(int)memory.rewards[places[0]]] += 1e-4;
        }
        for (int position = 1; position <= 4; position++)
            assert_near(first[position], position / 10.0, 0.02);
    }
    replay_free(&memory);
}

TEST(the_authors_network_trains_every_fifth_cycle_and_afresh_on_a_second_reward) {
    retecs_history *history =
        history_of("a1 b1|a1 b1|a1! b1|a1! b1|a1! b1|a1 b1|a1 b1|a1 b1|a1 b1|a1 b1");
    retecs_run *run = run_of(history, "preset=authors budget=1");
    assert_int_equal(step_to(run, 1)->explored[0], RETECS_RANDOM_PICK);
    const uint64_t first = network_mlp(run->agent)->steps;
    assert_in_range(first, 11, 750);
    step_to(run, 4);
    assert_int_equal(network_mlp(run->agent)->steps, first);
    step_to(run, 5);
    const uint64_t afresh = network_mlp(run->agent)->steps;
    assert_in_range(afresh, 11, 750);
    assert_int_not_equal(afresh, first + 1);
    step_to(run, 10);
    assert_int_equal(network_mlp(run->agent)->steps, afresh + 1);
    finish(run, history);
}

const struct CMUnitTest network_tests[] = {
    cmocka_unit_test(the_gradient_matches_finite_differences),
    cmocka_unit_test(units_that_are_0_in_one_block_still_count_in_the_next),
    cmocka_unit_test(adams_first_step_is_the_learning_rate),
    cmocka_unit_test(every_vector_width_gives_the_same_bits),
    cmocka_unit_test(targets_span_the_rewards_that_are_still_in_memory),
    cmocka_unit_test(memory_holds_the_newest_rows_however_many_come_at_once),
    cmocka_unit_test(recent_draws_are_distinct_and_in_proportion_to_position),
    cmocka_unit_test(the_authors_network_trains_every_fifth_cycle_and_afresh_on_a_second_reward),
    {0},
};
