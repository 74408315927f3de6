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

/* The network's values for a block. Most units are 0 in all its rows, since failures are rare and many ReLUs die.
 * Those would add nothing to any sum, so only the others are listed, each depth from its first_unit. */
typedef struct {
    block units[MLP_MOST_UNITS];
    uint32_t active[MLP_MOST_UNITS];
    size_t active_count[MAX_LAYERS + 2];
} pass;

typedef struct {
    block *units;
    uint32_t *active;
    size_t active_count;
} depth;

static inline depth depth_at(const mlp *net, pass *values, size_t index) {
    return (depth){values->units + net->first_unit[index], values->active + net->first_unit[index],
                   values->active_count[index]};
}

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

static inline bool all_negative(const lanes *x) {
    typedef uint64_t pairs __attribute__((vector_size(sizeof(lanes))));
    const pairs all = ((pairs)x[0] & (pairs)x[1]) & ((pairs)x[2] & (pairs)x[3]);
    return !(~(all[0] & all[1] & all[2] & all[3]) & 0x8000000080000000U);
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

static void load_inputs(const mlp *net, const mlp_input *inputs, size_t count, pass *values) {
    block *const units = values->units, words[2];
    uint64_t failed = 0;
    for (size_t row = 0; row < BLOCK; row++) {
        const mlp_input *const input = &inputs[MIN(row, count - 1)];
        units[0].row[row] = input->duration;
        units[1].row[row] = input->recency;
        words[0].word[row] = (uint32_t)input->results;
        words[1].word[row] = (uint32_t)(input->results >> 32);
        failed |= input->results;
    }
    size_t active = 0;
    values->active[active++] = 0;
    values->active[active++] = 1;
    const uint32_t first_feature = (uint32_t)(net->size[0] - net->features);
    for (failed &= (UINT64_C(1) << (first_feature - 2)) - 1; failed; failed &= failed - 1) {
        const int age = __builtin_ctzll(failed);
        EACH_VECTOR(k) units[2 + age].v[k] = __builtin_convertvector(words[age / 32].bits[k] >> age % 32 & 1, lanes);
        values->active[active++] = (uint32_t)(2 + age);
    }
    for (uint32_t k = 0; k < net->features; k++) {
        for (size_t row = 0; row < BLOCK; row++)
            units[first_feature + k].row[row] = inputs[MIN(row, count - 1)].features[k];
        values->active[active++] = first_feature + k;
    }
    values->active_count[0] = active;
}

static void forward_block(const mlp *net, pass *values) {
    const float *weight = net->weights;
    for (size_t layer = 0; layer < net->layers; layer++) {
        const size_t inputs = net->size[layer], outputs = net->size[layer + 1];
        const depth in = depth_at(net, values, layer), out = depth_at(net, values, layer + 1);
        const bool is_hidden = layer + 1 < net->layers;
        size_t active = 0;
        for (uint32_t unit = 0; unit < outputs; unit++, weight += inputs + 1) {
            lanes sum[VECTORS];
            EACH_VECTOR(k) sum[k] = (lanes){0} + weight[inputs];
            for (const uint32_t *i = in.active; i < in.active + in.active_count; i++)
                EACH_VECTOR(k) sum[k] += weight[*i] * in.units[*i].v[k];
            EACH_VECTOR(k) out.units[unit].v[k] = is_hidden ? keep(~negative(sum[k]), sum[k]) : sum[k];
            out.active[active] = unit;
            active += !is_hidden || !all_negative(sum);
        }
        values->active_count[layer + 1] = active;
    }
}

static void forward(const mlp *net, const mlp_input *inputs, size_t count, float *logits) {
    pass values;
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t rows = MIN(BLOCK, count - first);
        load_inputs(net, inputs + first, rows, &values);
        forward_block(net, &values);
        memcpy(logits + first, values.units[net->first_unit[net->layers]].row, rows * sizeof *logits);
    }
}

/* Replaces the logits by the loss's derivatives, 0 beyond `count` rows, and returns the losses. */
static lanes cross_entropy(block *logits, const float *targets, size_t count) {
    block target;
    if (count == BLOCK)
        memcpy(target.row, targets, sizeof target);
    else
        for (size_t row = 0; row < BLOCK; row++) target.row[row] = row < count ? targets[row] : 0;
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
static void backward_block(mlp *net, pass *values) {
    for (size_t layer = net->layers; layer-- > 0;) {
        const size_t inputs = net->size[layer];
        const depth in = depth_at(net, values, layer), out = depth_at(net, values, layer + 1);
        const uint32_t *const in_end = in.active + in.active_count, *const out_end = out.active + out.active_count;
        for (const uint32_t *unit = out.active; unit < out_end; unit++) {
            lanes *const partial = (lanes *)net->partial + net->first_weight[layer] + *unit * (inputs + 1);
            const lanes *const by = out.units[*unit].v, a = by[0], b = by[1], c = by[2], d = by[3];
            for (const uint32_t *i = in.active; i < in_end; i++) {
                const lanes *const x = in.units[*i].v;
                partial[*i] += (a * x[0] + b * x[1]) + (c * x[2] + d * x[3]);
            }
            partial[inputs] += (a + b) + (c + d);
        }
        for (const uint32_t *i = in.active; layer > 0 && i < in_end; i++) {
            const float *const weight = net->weights + net->first_weight[layer] + *i;
            block *const own = &in.units[*i];
            lanes sum[VECTORS] = {0};
            for (const uint32_t *unit = out.active; unit < out_end; unit++)
                EACH_VECTOR(k) sum[k] += weight[*unit * (inputs + 1)] * out.units[*unit].v[k];
            EACH_VECTOR(k) own->v[k] = keep(-own->bits[k] >> 31, sum[k]); /* only where the unit was above 0 */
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
    pass values;
    lanes loss = {0};
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t rows = MIN(BLOCK, count - first);
        load_inputs(net, inputs + first, rows, &values);
        forward_block(net, &values);
        loss += cross_entropy(&values.units[net->first_unit[net->layers]], targets + first, rows);
        backward_block(net, &values);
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
