/* The network's arithmetic. The Makefile compiles this file once for each instruction set.
 *
 * Rows go through in blocks of 32, one to a lane. A vector has eight lanes however wide the processor's are, sums
 * run in a fixed order and nothing is fused, so every build gives the same bits. */
#include <string.h>

#include "agents/mlp.h"

#ifndef KERNEL
#define KERNEL mlp_portable_kernel
#define KERNEL_NAME "portable"
#endif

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

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define EACH_VECTOR(k) _Pragma("GCC unroll 4") for (int k = 0; k < VECTORS; k++)
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (int_lanes){__VA_ARGS__})
#endif

/* All ones in the lanes whose sign bit is set. Shifts suit narrow processors better than comparisons. */
static inline int_lanes negative(lanes x) {
    return (int_lanes)x >> 31;
}

static inline lanes keep(int_lanes mask, lanes x) {
    return (lanes)(mask & (int_lanes)x);
}

static inline lanes choose(int_lanes mask, lanes yes, lanes no) {
    return (lanes)((mask & (int_lanes)yes) | (~mask & (int_lanes)no));
}

static inline lanes magnitude(lanes x) {
    return (lanes)((int_lanes)x & INT32_MAX);
}

static inline float total(lanes x) {
    return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
}

/* e^-x for x >= 0, held above e^-30 so that nothing after it becomes subnormal and slow. */
static inline lanes exp_of_minus(lanes x) {
    x = choose(negative(x - 30.0F), x, (lanes){0} + 30.0F);
    const int_lanes halvings = __builtin_convertvector(x * 1.44269504F + 0.5F, int_lanes);
    const lanes r = __builtin_convertvector(halvings, lanes) * 0.69314718F - x;
    const lanes series =
        1 + r * (1 + r * (0.5F + r * (1 / 6.0F + r * (1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F))))));
    return series * (lanes)((127 - halvings) << 23);
}

/* ln(1 + x) for x from 0 to 1. */
static inline lanes log_one_plus(lanes x) {
    const lanes s = x / (2 + x), q = s * s;
    return 2 * s * (1 + q * (1 / 3.0F + q * (1 / 5.0F + q * (1 / 7.0F + q * (1 / 9.0F + q * (1 / 11.0F))))));
}

static void load_inputs(const mlp *net, const mlp_input *inputs, size_t count, block *units) {
    block words[2];
    for (size_t row = 0; row < BLOCK; row++) {
        const mlp_input *const input = &inputs[MIN(row, count - 1)];
        units[0].row[row] = input->duration;
        units[1].row[row] = input->recency;
        words[0].word[row] = (uint32_t)input->results;
        words[1].word[row] = (uint32_t)(input->results >> 32);
    }
    const size_t first_feature = net->size[0] - net->features;
    for (size_t k = 0; k < net->features; k++)
        for (size_t row = 0; row < BLOCK; row++)
            units[first_feature + k].row[row] = inputs[MIN(row, count - 1)].features[k];
    for (int age = 0; age < (int)first_feature - 2; age++)
        EACH_VECTOR(k) units[2 + age].v[k] = __builtin_convertvector(words[age / 32].bits[k] >> age % 32 & 1, lanes);
}

static void forward_block(const mlp *net, block *units) {
    const float *weight = net->weights;
    for (size_t layer = 0; layer < net->layers; layer++) {
        const size_t inputs = net->size[layer], outputs = net->size[layer + 1];
        const block *const in = units + net->first_unit[layer];
        block *const out = units + net->first_unit[layer + 1];
        const bool is_hidden = layer + 1 < net->layers;
        for (size_t unit = 0; unit < outputs; unit++, weight += inputs + 1) {
            lanes sum[VECTORS];
            EACH_VECTOR(k) sum[k] = (lanes){0} + weight[inputs];
            for (size_t i = 0; i < inputs; i++) EACH_VECTOR(k) sum[k] += weight[i] * in[i].v[k];
            EACH_VECTOR(k) out[unit].v[k] = is_hidden ? keep(~negative(sum[k]), sum[k]) : sum[k];
        }
    }
}

static void forward(const mlp *net, const mlp_input *inputs, size_t count, float *logits) {
    block units[MLP_MOST_UNITS];
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t rows = MIN(BLOCK, count - first);
        load_inputs(net, inputs + first, rows, units);
        forward_block(net, units);
        memcpy(logits + first, units[net->first_unit[net->layers]].row, rows * sizeof *logits);
    }
}

/* Replaces the logits by the loss's derivatives, 0 beyond `count` rows, and returns the losses. */
static lanes cross_entropy(block *logits, const float *targets, size_t count) {
    block target = {0};
    memcpy(target.row, targets, count * sizeof *targets);
    lanes loss = {0};
    EACH_VECTOR(k) {
        const int_lanes real = ((int_lanes){0, 1, 2, 3, 4, 5, 6, 7} + k * MLP_LANES - (int)count) >> 31;
        const lanes z = logits->v[k], small = exp_of_minus(magnitude(z));
        const lanes sigmoid = choose(negative(z), small, (lanes){0} + 1) / (1 + small);
        loss += keep(real, keep(~negative(z), z) - z * target.v[k] + log_one_plus(small));
        logits->v[k] = keep(real, sigmoid - target.v[k]);
    }
    return loss;
}

/* From the top down, each layer's values are used for the gradient and then replaced by their derivatives. */
static void backward_block(mlp *net, block *units) {
    for (size_t layer = net->layers; layer-- > 0;) {
        const size_t inputs = net->size[layer], outputs = net->size[layer + 1];
        block *const in = units + net->first_unit[layer];
        const block *const out = units + net->first_unit[layer + 1];
        lanes *partial = (lanes *)net->partial + net->first_weight[layer];
        for (size_t unit = 0; unit < outputs; unit++) {
            const lanes a = out[unit].v[0], b = out[unit].v[1], c = out[unit].v[2], d = out[unit].v[3];
            for (size_t i = 0; i < inputs; i++)
                *partial++ += (a * in[i].v[0] + b * in[i].v[1]) + (c * in[i].v[2] + d * in[i].v[3]);
            *partial++ += (a + b) + (c + d);
        }
        for (size_t i = 0; layer > 0 && i < inputs; i++) {
            const float *const weight = net->weights + net->first_weight[layer] + i;
            lanes sum[VECTORS] = {0};
            for (size_t unit = 0; unit < outputs; unit++)
                EACH_VECTOR(k) sum[k] += weight[unit * (inputs + 1)] * out[unit].v[k];
            EACH_VECTOR(k) in[i].v[k] = keep(-in[i].bits[k] >> 31, sum[k]); /* only where the unit was above 0 */
        }
    }
}

static inline lanes add_pairs(lanes a, lanes b) {
    return SHUFFLE(a, b, 0, 2, 8, 10, 4, 6, 12, 14) + SHUFFLE(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* The totals of eight vectors, as one; the vectors are zeroed for the next minibatch. */
static inline lanes take_totals(lanes *x) {
    const lanes low = add_pairs(add_pairs(x[0], x[1]), add_pairs(x[2], x[3]));
    const lanes high = add_pairs(add_pairs(x[4], x[5]), add_pairs(x[6], x[7]));
    x[0] = x[1] = x[2] = x[3] = x[4] = x[5] = x[6] = x[7] = (lanes){0};
    return SHUFFLE(low, high, 0, 1, 2, 3, 8, 9, 10, 11) + SHUFFLE(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

static double backward(mlp *net, const mlp_input *inputs, const float *targets, size_t count, float l2) {
    block units[MLP_MOST_UNITS];
    lanes loss = {0};
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t rows = MIN(BLOCK, count - first);
        load_inputs(net, inputs + first, rows, units);
        forward_block(net, units);
        loss += cross_entropy(&units[net->first_unit[net->layers]], targets + first, rows);
        backward_block(net, units);
    }
    const float share = 1 / (float)count;
    for (size_t at = 0; at < net->padded / MLP_LANES; at++) {
        const lanes weights = ((lanes *)net->weights)[at] * ((lanes *)net->penalized)[at];
        ((lanes *)net->gradient)[at] = (take_totals((lanes *)net->partial + at * MLP_LANES) + l2 * weights) * share;
        loss += l2 / 2 * weights * weights;
    }
    return (double)(total(loss) * share);
}

/* A dead unit's numbers would decay into subnormals, which are slow. */
static inline lanes flush(lanes x, float smallest) {
    return keep(negative(smallest - magnitude(x)), x);
}

static void adam(mlp *net, float rate) {
    lanes *const weights = (lanes *)net->weights, *const moment = (lanes *)net->moment,
                 *const square = (lanes *)net->square;
    for (size_t at = 0; at < net->padded / MLP_LANES; at++) {
        const lanes gradient = flush(((lanes *)net->gradient)[at], 1e-16F);
        moment[at] = flush(0.9F * moment[at] + 0.1F * gradient, 1e-20F);
        square[at] = flush(0.999F * square[at] + 0.001F * gradient * gradient, 1e-36F);
    }
    float *const restrict weight = net->weights;
    const float *const restrict first = net->moment, *const restrict second = net->square;
    for (size_t at = 0, end = net->padded; at < end; at++)
        weight[at] -= rate * first[at] / (__builtin_sqrtf(second[at]) + 1e-8F);
    for (size_t at = 0; at < net->padded / MLP_LANES; at++) weights[at] = flush(weights[at], 1e-12F);
}

const mlp_kernel KERNEL = {KERNEL_NAME, forward, backward, adam};
