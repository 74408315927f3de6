/* The network's arithmetic. The Makefile compiles this file once for each instruction set.
 *
 * Rows go through in blocks of 32, one to a lane. A vector has eight lanes however wide the
 * processor's are, sums run in a fixed order and nothing is fused, so every build gives the same
 * bits. */
#include <string.h>

#include "agents/mlp.h"

#ifndef KERNEL
#define KERNEL mlp_portable_kernel
#define KERNEL_NAME "portable"
#endif

/* A vector of floats, and one of integers. A cast between the two keeps the bits as they are. */
typedef float lanes __attribute__((vector_size(MLP_LANES * sizeof(float)), may_alias));
typedef int32_t int_lanes __attribute__((vector_size(sizeof(lanes)), may_alias));

enum { VECTORS = 4, BLOCK = VECTORS * MLP_LANES };

/* One unit's value for each row of a block. */
typedef union {
    lanes v[VECTORS];
    int_lanes bits[VECTORS];
    float row[BLOCK];
    uint32_t word[BLOCK];
} block;

/* The units at one depth that are active in some row of a block. The others add nothing to any sum,
 * and they are many: failures are rare, and ReLUs die. */
typedef struct {
    block *values;
    uint32_t *units; /* for each of the values, its unit, counted within the depth */
    size_t count;
} active_units;

/* A block on its way through the network. */
typedef struct {
    active_units depths[MAX_LAYERS + 2];
    /* The room that `depths` points into. */
    block values[MLP_MOST_UNITS];
    uint32_t units[MLP_MOST_UNITS];
} pass;

/* An unrolled loop over a block's vectors. */
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define EACH_VECTOR(k) _Pragma("GCC unroll 4") for (int k = 0; k < VECTORS; k++)

/* Picks lanes by number: 0 to 7 are those of `a`, and 8 to 15 those of `b`. */
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (int_lanes){__VA_ARGS__})
#endif

static inline lanes in_every_lane(float x) {
    return (lanes){0} + x;
}

/* A mask of the lanes that are below 0: all ones there, and 0 in the others. Shifts suit narrow
 * processors better than comparisons. */
static inline int_lanes negative_ints(int_lanes x) {
    return x >> 31;
}

/* A mask of the lanes whose sign bit is set. */
static inline int_lanes negative(lanes x) {
    return negative_ints((int_lanes)x);
}

/* Whether the sign bit is set in every row of a block. */
static inline bool all_negative(const lanes x[VECTORS]) {
    typedef uint64_t pairs __attribute__((vector_size(sizeof(lanes))));
    const pairs common = ((pairs)x[0] & (pairs)x[1]) & ((pairs)x[2] & (pairs)x[3]);
#ifdef __AVX__
    return __builtin_ia32_movmskps256((lanes)common) == 0xFF;
#else
    const uint64_t both_signs = 0x8000000080000000U;
    return (common[0] & common[1] & common[2] & common[3] & both_signs) == both_signs;
#endif
}

/* Gives x in the lanes of the mask, and 0 in the others. */
static inline lanes keep(int_lanes mask, lanes x) {
    return (lanes)(mask & (int_lanes)x);
}

/* Gives `yes` in the lanes of the mask, and `no` in the others. */
static inline lanes choose(int_lanes mask, lanes yes, lanes no) {
    return (lanes)((mask & (int_lanes)yes) | (~mask & (int_lanes)no));
}

static inline lanes magnitude(lanes x) {
    return (lanes)((int_lanes)x & INT32_MAX);
}

static inline lanes relu(lanes x) {
    return keep(~negative(x), x);
}

static inline float sum_of_lanes(lanes x) {
    return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
}

/* 2^-n, made by writing a float's exponent. */
static inline lanes two_to_minus(int_lanes n) {
    enum { EXPONENT_BIAS = 127, FRACTION_BITS = 23 };
    return (lanes)((EXPONENT_BIAS - n) << FRACTION_BITS);
}

/* e^-x for x >= 0. It is held above e^-30, so that nothing after it becomes subnormal and slow. */
static inline lanes exp_of_minus(lanes x) {
    const float most = 30;
    const float log2_e = 1.44269504F;
    const float ln_2 = 0.69314718F;
    x = choose(negative(x - most), x, in_every_lane(most));

    /* e^-x = 2^-n * e^r, where n is the whole number that brings r closest to 0. */
    const int_lanes n = __builtin_convertvector(x * log2_e + 0.5F, int_lanes);
    const lanes r = __builtin_convertvector(n, lanes) * ln_2 - x;

    /* Taylor's series for e^r, by Horner's rule. */
    lanes series = 1 / 120.0F + r * (1 / 720.0F);
    series = 1 / 24.0F + r * series;
    series = 1 / 6.0F + r * series;
    series = 0.5F + r * series;
    series = 1 + r * series;
    series = 1 + r * series;
    return series * two_to_minus(n);
}

/* ln(1 + x) for x from 0 to 1. It is 2 (s + s^3/3 + s^5/5 + ...), where s = x / (2 + x). */
static inline lanes log_one_plus(lanes x) {
    const lanes s = x / (2 + x);
    const lanes s_squared = s * s;
    lanes series = 1 / 9.0F + s_squared * (1 / 11.0F);
    series = 1 / 7.0F + s_squared * series;
    series = 1 / 5.0F + s_squared * series;
    series = 1 / 3.0F + s_squared * series;
    series = 1 + s_squared * series;
    return 2 * s * series;
}

static void start_pass(const mlp *net, pass *self) {
    for (size_t depth = 0; depth <= net->layers; depth++) {
        const size_t first = net->first_unit[depth];
        self->depths[depth] =
            (active_units){.values = self->values + first, .units = self->units + first};
    }
}

/* Fills depth 0. A short block is filled up with copies of its last row. */
static void load_inputs(const mlp *net, mlp_rows rows, pass *self) {
    enum { WORD_BITS = 32 };
    block *const values = self->values;
    const size_t last_row = rows.count - 1;
    block results[2];         /* the low and the high word of each row's results */
    uint64_t failed_ages = 0; /* a bit for each result that is a failure in some row */
    for (size_t row = 0; row < BLOCK; row++) {
        const packed_state *const input = &rows.inputs[MIN(row, last_row)];
        values[STATE_DURATION].row[row] = input->duration;
        values[STATE_RECENCY].row[row] = input->recency;
        results[0].word[row] = (uint32_t)input->results;
        results[1].word[row] = (uint32_t)(input->results >> WORD_BITS);
        failed_ages |= input->results;
    }
    size_t active = 0;
    self->units[active++] = STATE_DURATION;
    self->units[active++] = STATE_RECENCY;

    const uint32_t first_feature = (uint32_t)(net->size[0] - net->features);
    failed_ages &= newest_results(first_feature - STATE_H1);
    while (failed_ages) {
        const int age = __builtin_ctzll(failed_ages);
        failed_ages &= failed_ages - 1; /* clears that bit, the lowest */
        EACH_VECTOR(k) {
            const int_lanes failed = (results[age / WORD_BITS].bits[k] >> (age % WORD_BITS)) & 1;
            values[active].v[k] = __builtin_convertvector(failed, lanes);
        }
        self->units[active++] = (uint32_t)(STATE_H1 + age);
    }

    for (uint32_t k = 0; k < net->features; k++) {
        for (size_t row = 0; row < BLOCK; row++)
            values[active].row[row] = rows.features[MIN(row, last_row) * net->features + k];
        self->units[active++] = first_feature + k;
    }
    self->depths[0].count = active;
}

/* `weights` are those of one unit: one for each of its `inputs`, and then its bias. */
static inline void weighted_sum(const float *weights, size_t inputs, active_units in, lanes *sum) {
    EACH_VECTOR(k) {
        sum[k] = in_every_lane(weights[inputs]);
    }
    for (size_t i = 0; i < in.count; i++) {
        EACH_VECTOR(k) {
            sum[k] += weights[in.units[i]] * in.values[i].v[k];
        }
    }
}

static inline void forward_hidden_layer(const mlp *net, size_t layer, pass *self) {
    const size_t inputs = net->size[layer];
    const size_t outputs = net->size[layer + 1];
    const active_units in = self->depths[layer];
    const active_units out = self->depths[layer + 1];
    const float *weights = net->weights + net->first_weight[layer];
    size_t active = 0;
    for (uint32_t unit = 0; unit < outputs; unit++) {
        lanes sum[VECTORS];
        weighted_sum(weights, inputs, in, sum);
        weights += inputs + 1;

        /* Every unit is written, and the next one overwrites it unless it is active. That saves a
         * branch which the processor could not predict. */
        EACH_VECTOR(k) {
            out.values[active].v[k] = relu(sum[k]);
        }
        out.units[active] = unit;
        active += !all_negative(sum);
    }
    self->depths[layer + 1].count = active;
}

/* Takes the loaded inputs through the network, and returns the logits. */
static block *forward_block(const mlp *net, pass *self) {
    const size_t last = net->layers - 1;
    for (size_t layer = 0; layer < last; layer++)
        forward_hidden_layer(net, layer, self);

    lanes sum[VECTORS];
    weighted_sum(net->weights + net->first_weight[last], net->size[last], self->depths[last], sum);
    active_units *const output = &self->depths[last + 1];
    EACH_VECTOR(k) {
        output->values->v[k] = sum[k];
    }
    output->units[0] = 0;
    output->count = 1;
    return output->values;
}

static void forward(const mlp *net, mlp_rows rows, float *logits) {
    pass current;
    start_pass(net, &current);
    for (size_t first = 0; first < rows.count; first += BLOCK) {
        const mlp_rows part = mlp_slice(net, rows, first, BLOCK);
        load_inputs(net, part, &current);
        const block *const output = forward_block(net, &current);
        memcpy(logits + first, output->row, part.count * sizeof *logits);
    }
}

/* Returns the losses of the block's `count` rows, summed by lane. It replaces each logit by the
 * derivative of the loss, and those beyond `count` by 0. */
static lanes cross_entropy(block *logits, const float *targets, size_t count) {
    block target;
    if (count == BLOCK) {
        memcpy(target.row, targets, sizeof target);
    } else {
        for (size_t row = 0; row < BLOCK; row++)
            target.row[row] = row < count ? targets[row] : 0;
    }

    lanes loss = {0};
    EACH_VECTOR(k) {
        const int_lanes row = (int_lanes){0, 1, 2, 3, 4, 5, 6, 7} + k * MLP_LANES;
        const int_lanes is_real_row = negative_ints(row - (int)count);
        const lanes z = logits->v[k];
        const lanes y = target.v[k];

        /* The sigmoid and the loss are written in terms of e^-|z|, which cannot overflow. */
        const lanes e = exp_of_minus(magnitude(z));
        const lanes sigmoid = choose(negative(z), e, in_every_lane(1)) / (1 + e);
        loss += keep(is_real_row, relu(z) - z * y + log_one_plus(e));
        logits->v[k] = keep(is_real_row, sigmoid - y);
    }
    return loss;
}

/* Adds the block to the partial sums of one layer's gradient. A weight's gradient is the value at
 * its input times the delta at its output. A unit's delta is the derivative of the loss by that
 * unit's weighted sum. */
static inline void add_gradients(lanes *partials, size_t inputs, active_units in,
                                 active_units deltas) {
    for (size_t j = 0; j < deltas.count; j++) {
        lanes *const partial = partials + deltas.units[j] * (inputs + 1);
        /* As copies, these can stay in registers while `partial` is written. */
        const lanes d0 = deltas.values[j].v[0];
        const lanes d1 = deltas.values[j].v[1];
        const lanes d2 = deltas.values[j].v[2];
        const lanes d3 = deltas.values[j].v[3];
        for (size_t i = 0; i < in.count; i++) {
            const lanes *const x = in.values[i].v;
            partial[in.units[i]] += (d0 * x[0] + d1 * x[1]) + (d2 * x[2] + d3 * x[3]);
        }
        partial[inputs] += (d0 + d1) + (d2 + d3); /* the bias, whose input is 1 */
    }
}

/* Replaces the values at a layer's inputs by their deltas, given the deltas at its outputs. */
static inline void propagate_deltas(const float *weights, size_t inputs, active_units in,
                                    active_units deltas) {
    for (size_t i = 0; i < in.count; i++) {
        const float *const outgoing = weights + in.units[i];
        lanes sum[VECTORS] = {0};
        for (size_t j = 0; j < deltas.count; j++) {
            const float weight = outgoing[deltas.units[j] * (inputs + 1)];
            EACH_VECTOR(k) {
                sum[k] += weight * deltas.values[j].v[k];
            }
        }

        /* The slope of a ReLU is 1 where its value is above 0, and 0 elsewhere. */
        block *const value = &in.values[i];
        EACH_VECTOR(k) {
            const int_lanes is_above_zero = negative_ints(-value->bits[k]);
            value->v[k] = keep(is_above_zero, sum[k]);
        }
    }
}

/* Backpropagation, from the output down. The output must already hold its delta. */
static void backward_block(mlp *net, const pass *self) {
    for (size_t layer = net->layers; layer-- > 0;) {
        const size_t inputs = net->size[layer];
        const size_t first = net->first_weight[layer];
        const active_units in = self->depths[layer];
        const active_units deltas = self->depths[layer + 1];
        add_gradients((lanes *)net->partial_sums + first, inputs, in, deltas);
        if (layer > 0)
            propagate_deltas(net->weights + first, inputs, in, deltas);
    }
}

/* Adds neighbouring lanes: a0+a1, a2+a3, b0+b1, b2+b3, and then the same for lanes 4 to 7. */
static inline lanes add_pairs(lanes a, lanes b) {
    return SHUFFLE(a, b, 0, 2, 8, 10, 4, 6, 12, 14) + SHUFFLE(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* Sums eight vectors at once: lane i of the result is the sum of the lanes of x[i]. It also sets
 * the vectors to 0 for the next minibatch. */
static inline lanes take_totals(lanes *x) {
    const lanes low = add_pairs(add_pairs(x[0], x[1]), add_pairs(x[2], x[3]));
    const lanes high = add_pairs(add_pairs(x[4], x[5]), add_pairs(x[6], x[7]));
#pragma GCC unroll 8
    for (int i = 0; i < MLP_LANES; i++)
        x[i] = (lanes){0};

    const lanes first_halves = SHUFFLE(low, high, 0, 1, 2, 3, 8, 9, 10, 11);
    const lanes second_halves = SHUFFLE(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
    return first_halves + second_halves;
}

static double backward(mlp *net, mlp_rows rows, const float *targets, float l2) {
    pass current;
    start_pass(net, &current);
    lanes loss = {0};
    for (size_t first = 0; first < rows.count; first += BLOCK) {
        const mlp_rows part = mlp_slice(net, rows, first, BLOCK);
        load_inputs(net, part, &current);
        block *const logits = forward_block(net, &current);
        loss += cross_entropy(logits, targets + first, part.count);
        backward_block(net, &current);
    }

    /* Add the L2 penalty to the gradient and to the loss, and turn both from sums into means. */
    const lanes *const weights = (lanes *)net->weights;
    const lanes *const penalized = (lanes *)net->penalized;
    lanes *const partials = (lanes *)net->partial_sums;
    lanes *const gradient = (lanes *)net->gradient;
    const float per_row = 1 / (float)rows.count;
    for (size_t i = 0; i < net->padded / MLP_LANES; i++) {
        const lanes w = weights[i] * penalized[i];
        const lanes total = take_totals(partials + i * MLP_LANES);
        gradient[i] = (total + l2 * w) * per_row;
        loss += l2 / 2 * w * w;
    }
    return (double)(sum_of_lanes(loss) * per_row);
}

/* Sets to 0 what is no larger than `smallest`. Without this, a dead unit's numbers would decay into
 * subnormals, which are slow. */
static inline lanes flush(lanes x, float smallest) {
    return keep(negative(smallest - magnitude(x)), x);
}

/* Updates Adam's moving means, with beta_1 = 0.9 and beta_2 = 0.999. */
static inline void update_moments(mlp *net) {
    const float least_gradient = 1e-16F;
    const float least_moment = 1e-20F;
    const float least_square = 1e-36F;
    const lanes *const gradient = (lanes *)net->gradient;
    lanes *const moment = (lanes *)net->mean_gradient;
    lanes *const square = (lanes *)net->mean_square;
    for (size_t i = 0; i < net->padded / MLP_LANES; i++) {
        const lanes g = flush(gradient[i], least_gradient);
        moment[i] = flush(0.9F * moment[i] + 0.1F * g, least_moment);
        square[i] = flush(0.999F * square[i] + 0.001F * g * g, least_square);
    }
}

/* Vectors have no portable square root, so this loop is left for the compiler to vectorize. */
static inline void step_weights(mlp *net, float rate) {
    const float epsilon = 1e-8F;
    float *const restrict weights = net->weights;
    const float *const restrict moment = net->mean_gradient;
    const float *const restrict square = net->mean_square;
    const size_t count = net->padded;
    for (size_t i = 0; i < count; i++)
        weights[i] -= rate * moment[i] / (__builtin_sqrtf(square[i]) + epsilon);
}

static inline void flush_weights(mlp *net) {
    const float least_weight = 1e-12F;
    lanes *const weights = (lanes *)net->weights;
    for (size_t i = 0; i < net->padded / MLP_LANES; i++)
        weights[i] = flush(weights[i], least_weight);
}

static void adam(mlp *net, float rate) {
    update_moments(net);
    step_weights(net, rate);
    flush_weights(net);
}

const mlp_kernel KERNEL = {
    .name = KERNEL_NAME, .forward = forward, .backward = backward, .adam = adam};
