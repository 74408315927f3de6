/* The network's arithmetic, its replay memory, and when it trains. */
#include "agents/network.h"

#include "support.h"

/* The kernels take rows in blocks of 32, so these rows fill one block and part of another. */
enum { BLOCK_ROWS = 32, ROWS = 45, INPUTS = 40 };

/* These are indices for mlp_kernel_at. Some processors can run only one kernel. */
enum { FASTEST_KERNEL, SECOND_KERNEL };

/* A network, with random rows to train it on. */
typedef struct {
    mlp *net;
    packed_state inputs[ROWS];
    float targets[ROWS];
} problem;

static const float NO_FEATURES[1];

static mlp_rows first_rows(const problem *given, size_t count) {
    return (mlp_rows){.inputs = given->inputs, .features = NO_FEATURES, .count = count};
}

/* Makes the same problem every time. The caller frees its network. */
static problem problem_of(size_t kernel) {
    static const size_t hidden_units[] = {7, 5, 0}; /* ends with 0 */
    problem result = {.net = mlp_new(INPUTS, hidden_units)};
    retecs_random random = random_stream(1, 0, FOR_CREATION);
    result.net->kernel = mlp_kernel_at(kernel);
    mlp_reset(result.net, true, &random);

    for (size_t row = 0; row < ROWS; row++) {
        result.inputs[row].results = random_bits(&random);
        result.inputs[row].duration = (float)retecs_random_uniform(&random);
        result.inputs[row].recency = (float)retecs_random_uniform(&random);
        result.targets[row] = (float)retecs_random_uniform(&random);
    }
    return result;
}

/* Computes the cross-entropy plus the L2 penalty, in double precision and without the kernels. */
static double reference_loss(const problem *given, double l2) {
    const mlp *const net = given->net;
    double loss = 0;
    double values[MLP_MOST_UNITS];
    for (size_t row = 0; row < ROWS; row++) {
        mlp_activations(net, first_rows(given, ROWS), row, values);
        const double logit = values[net->first_unit[net->layers]];
        const double output = 1 / (1 + exp(-logit));
        const double target = given->targets[row];
        loss -= target * log(output) + (1 - target) * log(1 - output);
    }
    for (size_t i = 0; i < net->parameters; i++)
        loss += l2 / 2 * net->penalized[i] * net->weights[i] * net->weights[i];
    return loss / ROWS;
}

/* Finds the slope of the loss in one weight, by moving that weight a little each way. */
static double finite_difference(const problem *given, size_t index, double l2) {
    float *const weight = &given->net->weights[index];
    const float original = *weight;
    const float above = original + 1e-6F;
    const float below = original - 1e-6F;

    *weight = above;
    const double loss_above = reference_loss(given, l2);
    *weight = below;
    const double loss_below = reference_loss(given, l2);
    *weight = original;
    return (loss_above - loss_below) / ((double)above - below);
}

static void check_gradient(const problem *given) {
    const float l2 = 0.5F;
    mlp *const net = given->net;
    const double loss = net->kernel->backward(net, first_rows(given, ROWS), given->targets, l2);
    assert_near(loss, reference_loss(given, l2), 1e-5);
    for (size_t i = 0; i < net->parameters; i++)
        assert_near(net->gradient[i], finite_difference(given, i, l2), 2e-6);
}

/* Takes one step on the first `count` rows, and returns the loss before that step. */
static double train(const problem *given, size_t count, double rate, double l2) {
    return mlp_train(given->net, first_rows(given, count), given->targets, rate, l2);
}

TEST(the_gradient_matches_finite_differences) {
    const problem given = problem_of(FASTEST_KERNEL);
    check_gradient(&given);
    free(given.net);
}

TEST(units_that_are_0_in_one_block_still_count_in_the_next) {
    /* The inputs are the duration, the recency, and then the results. */
    enum { FIRST_RESULT_INPUT = 2, FAILED_RESULT = 36 };

    /* The only failure is in a row of the second block. */
    problem given = problem_of(FASTEST_KERNEL);
    for (size_t row = 0; row < ROWS; row++)
        given.inputs[row].results = 0;
    given.inputs[BLOCK_ROWS + 3].results = UINT64_C(1) << FAILED_RESULT;

    /* The first unit's bias, which follows its weights, holds it at 0 but for that failure. */
    float *const first_unit = given.net->weights;
    first_unit[INPUTS] = -5;
    first_unit[FIRST_RESULT_INPUT + FAILED_RESULT] = 6;
    check_gradient(&given);
    free(given.net);
}

TEST(adams_first_step_is_the_learning_rate) {
    const double rate = 0.01;
    const problem given = problem_of(FASTEST_KERNEL);
    const size_t output_bias = given.net->parameters - 1;
    const double before = given.net->weights[output_bias];
    train(&given, ROWS, rate, 0);

    const double moved = given.net->weights[output_bias] - before;
    const double downhill = given.net->gradient[output_bias] > 0 ? -rate : rate;
    assert_near(moved, downhill, 1e-5);
    free(given.net);
}

TEST(every_vector_width_gives_the_same_bits) {
    if (!mlp_kernel_at(SECOND_KERNEL))
        skip();

    const double rate = 0.01;
    const double l2 = 1e-4;
    const problem wide = problem_of(FASTEST_KERNEL);
    const problem narrow = problem_of(SECOND_KERNEL);
    for (size_t step = 0; step < 300; step++) {
        const size_t count = 1 + step % ROWS;
        const double wide_loss = train(&wide, count, rate, l2);
        const double narrow_loss = train(&narrow, count, rate, l2);
        assert_near(wide_loss, narrow_loss, 0);
    }
    assert_memory_equal(wide.net->weights, narrow.net->weights,
                        wide.net->parameters * sizeof(float));
    free(wide.net);
    free(narrow.net);
}

static float target_at(replay_memory *memory, uint32_t place) {
    float target;
    replay_targets(memory, &place, 1, &target);
    return target;
}

/* A target is the reward's place in the range from min(0, lowest) to the highest in memory. */
TEST(targets_span_the_rewards_that_are_still_in_memory) {
    enum { CAPACITY = 3 };
    static const struct {
        double reward, target;
    } steps[] = {
        {-2, 0},   {6, 1},       /* the range is -2 to 6 */
        {2, 0.5},  {4, 4 / 6.0}, /* -2 is forgotten, which leaves 0 to 6 */
        {1, 0.25},               /* 6 is forgotten, which leaves 0 to 4 */
    };
    const mlp_rows one_row = {.inputs = &(packed_state){0}, .features = NO_FEATURES, .count = 1};
    replay_memory memory;
    assert_true(replay_init(&memory, CAPACITY, 0));
    for (uint32_t i = 0; i < COUNT_OF(steps); i++) {
        replay_add(&memory, one_row, &steps[i].reward);
        assert_near(target_at(&memory, i % CAPACITY), steps[i].target, 1e-7);
    }
    replay_free(&memory);
}

enum { MOST_AT_ONCE = 20 };

/* Two rewards in three are 0, and the others are whole numbers from -4 to 4. */
static float random_reward(retecs_random *random) {
    if (random_below(random, 3) != 0)
        return 0;
    return (float)random_below(random, 9) - 4;
}

/* So that a row can be recognized later, its results hold its serial number, counted from `first`,
 * and its one feature equals its reward. */
static void add_numbered_rows(replay_memory *memory, retecs_random *random, size_t first,
                              size_t count) {
    packed_state states[MOST_AT_ONCE];
    float features[MOST_AT_ONCE];
    double rewards[MOST_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        states[i] = (packed_state){.results = first + i};
        features[i] = random_reward(random);
        rewards[i] = features[i];
    }
    const mlp_rows rows = {.inputs = states, .features = features, .count = count};
    replay_add(memory, rows, rewards);
}

/* The memory must hold the newest of the `added` rows, and take its targets from those alone. */
static void check_newest_rows(replay_memory *memory, size_t capacity, size_t added) {
    assert_int_equal(memory->count, MIN(added, capacity));
    double lowest = 0;
    double highest = -INFINITY;
    for (size_t row = added - memory->count; row < added; row++) {
        const size_t place = row % capacity;
        assert_int_equal(memory->states[place].results, row);
        assert_near(memory->features[place], memory->rewards[place], 0);
        lowest = MIN(lowest, memory->rewards[place]);
        highest = MAX(highest, memory->rewards[place]);
    }

    const double wanted = highest > lowest ? (memory->rewards[0] - lowest) / (highest - lowest) : 0;
    assert_near(target_at(memory, 0), wanted, 1e-7);
}

TEST(memory_holds_the_newest_rows_however_many_come_at_once) {
    enum { CAPACITY = 7, FEATURES = 1 };
    replay_memory memory;
    assert_true(replay_init(&memory, CAPACITY, FEATURES));
    retecs_random random = random_stream(1, 1, FOR_LEARNING);
    size_t added = 0;
    for (size_t turn = 0; turn < 500; turn++) {
        /* Every fourth turn may bring more rows than the memory holds. */
        const size_t most = turn % 4 == 0 ? MOST_AT_ONCE : 3;
        const size_t count = 1 + random_below(&random, most);
        add_numbered_rows(&memory, &random, added, count);
        added += count;
        check_newest_rows(&memory, CAPACITY, added);
    }
    replay_free(&memory);
}

TEST(recent_draws_are_distinct_and_in_proportion_to_position) {
    enum { CAPACITY = 4, ADDED = 6, MOST_DRAWN = 3, TRIALS = 10000 };
    const double sum_of_positions = 1 + 2 + 3 + 4;

    /* The memory keeps the last four rows, so each one's reward is its position there. */
    static const double rewards[ADDED] = {-1, 0, 1, 2, 3, 4};
    static const packed_state states[ADDED];
    const mlp_rows rows = {.inputs = states, .features = NO_FEATURES, .count = ADDED};
    replay_memory memory;
    assert_true(replay_init(&memory, CAPACITY, 0));
    replay_add(&memory, rows, rewards);

    retecs_random random = random_stream(1, 1, FOR_LEARNING);
    for (size_t count = 2; count <= MOST_DRAWN; count++) {
        double share_drawn_first[CAPACITY + 1] = {0};
        for (int trial = 0; trial < TRIALS; trial++) {
            uint32_t places[MOST_DRAWN];
            assert_true(replay_draw(&memory, count, true, &random, places));
            assert_int_not_equal(places[0], places[1]);
            const int position = (int)memory.rewards[places[0]];
            share_drawn_first[position] += 1.0 / TRIALS;
        }
        for (int position = 1; position <= CAPACITY; position++)
            assert_near(share_drawn_first[position], position / sum_of_positions, 0.02);
    }
    replay_free(&memory);
}

/* Steps on to the cycle, and returns how many steps of training the network's weights have had. */
static uint64_t training_steps_after(retecs_run *run, size_t cycle) {
    step_to(run, cycle);
    return network_mlp(run->agent)->steps;
}

TEST(the_authors_network_trains_every_fifth_cycle_and_afresh_on_a_second_reward) {
    /* A first training makes up to 750 passes, of one step each here. It stops early only after 10
     * passes that hardly improve on an earlier one. */
    enum { LEAST_PASSES = 11, MOST_PASSES = 750 };
    retecs_history *history =
        history_of("a1 b1|a1 b1|a1! b1|a1! b1|a1! b1|a1 b1|a1 b1|a1 b1|a1 b1|a1 b1");
    retecs_run *run = run_of(history, "preset=authors budget=1");
    assert_int_equal(step_to(run, 1)->explored[0], RETECS_RANDOM_PICK);

    const uint64_t first = training_steps_after(run, 1);
    assert_in_range(first, LEAST_PASSES, MOST_PASSES);
    assert_int_equal(training_steps_after(run, 4), first);

    /* The first training saw only rewards of 0. That of cycle 5 sees a 1 too, and starts again. */
    const uint64_t afresh = training_steps_after(run, 5);
    assert_in_range(afresh, LEAST_PASSES, MOST_PASSES);
    assert_int_not_equal(afresh, first + 1);
    assert_int_equal(training_steps_after(run, 10), afresh + 1);
    free_run_and_history(run, history);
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
