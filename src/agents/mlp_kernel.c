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
    uint32_t *units; /* whose values those are */
    size_t count;
} active_units;

/* A block on its way through the network. */
typedef struct {
    active_units at[MAX_LAYERS + 2];
    block values[MLP_MOST_UNITS];
    uint32_t units[MLP_MOST_UNITS];
} pass;

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define EACH_VECTOR(k) _Pragma("GCC unroll 4") for (int k = 0; k < VECTORS; k++)
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (int_lanes){__VA_ARGS__})
#endif

/* All ones in the lanes whose sign bit is set. Shifts suit narrow processors better than
 * comparisons. */
static inline int_lanes negative(lanes x) {
    return (int_lanes)x >> 31;
}

static inline bool all_negative(const lanes x[VECTORS]) {
    typedef uint64_t pairs __attribute__((vector_size(sizeof(lanes))));
    const pairs all = ((pairs)x[0] & (pairs)x[1]) & ((pairs)x[2] & (pairs)x[3]);
#ifdef __AVX__
    return __builtin_ia32_movmskps256((lanes)all) == 0xFF;
#else
    return !(~(all[0] & all[1] & all[2] & all[3]) & 0x8000000080000000U);
#endif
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
        1 + r * (1 + r * (0.5F +
                          r * (1 / 6.0F + r * (1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F))))));
    return series * (lanes)((127 - halvings) << 23);
}

/* ln(1 + x) for x from 0 to 1. */
static inline lanes log_one_plus(lanes x) {
    const lanes s = x / (2 + x);
    const lanes q = s * s;
    return 2 * s *
           (1 +
            q * (1 / 3.0F + q * (1 / 5.0F + q * (1 / 7.0F + q * (1 / 9.0F + q * (1 / 11.0F))))));
}

static void start_pass(const mlp *net, pass *self) {
    for (size_t depth = 0; depth <= net->layers; depth++) {
        self->at[depth] = (active_units){self->values + net->first_unit[depth],
                                         self->units + net->first_unit[depth], 0};
    }
}

static void load_inputs(const mlp *net, mlp_rows rows, pass *self) {
    block *const values = self->values;
    block words[2];
    uint64_t failed = 0;
    for (size_t row = 0; row < BLOCK; row++) {
        const packed_state *const input = &rows.inputs[MIN(row, rows.count - 1)];
        values[0].row[row] = input->duration;
        values[1].row[row] = input->recency;
        words[0].word[row] = (uint32_t)input->results;
        words[1].word[row] = (uint32_t)(input->results >> 32);
        failed |= input->results;
    }
    size_t active = 0;
    self->units[active++] = 0;
    self->units[active++] = 1;
    const uint32_t first_feature = (uint32_t)(net->size[0] - net->features);
    for (failed &= newest_results(first_feature - 2); failed; failed &= failed - 1) {
        const int age = __builtin_ctzll(failed);
        EACH_VECTOR(k)
        values[active].v[k] =
            __builtin_convertvector(words[age / 32].bits[k] >> age % 32 & 1, lanes);
        self->units[active++] = (uint32_t)(2 + age);
    }
    for (uint32_t k = 0; k < net->features; k++) {
        for (size_t row = 0; row < BLOCK; row++)
            values[active].row[row] = rows.features[MIN(row, rows.count - 1) * net->features + k];
        self->units[active++] = first_feature + k;
    }
    self->at[0].count = active;
}

/* `weights` are one unit's, and end with its bias. */
static inline void weigh(const float *weights, size_t inputs, active_units in, lanes *sum) {
    EACH_VECTOR(k) sum[k] = (lanes){0} + weights[inputs];
    for (size_t i = 0; i < in.count; i++)
        EACH_VECTOR(k) sum[k] += weights[in.units[i]] * in.values[i].v[k];
}

/* Returns the logits. */
static block *forward_block(const mlp *net, pass *self) {
    const size_t last = net->layers - 1;
    const float *weights = net->weights;
    lanes sum[VECTORS];
    for (size_t layer = 0; layer < last; layer++) {
        const size_t inputs = net->size[layer];
        const size_t outputs = net->size[layer + 1];
        const active_units in = self->at[layer];
        const active_units out = self->at[layer + 1];
        size_t active = 0;
        for (uint32_t unit = 0; unit < outputs; unit++, weights += inputs + 1) {
            weigh(weights, inputs, in, sum);
            EACH_VECTOR(k) out.values[active].v[k] = keep(~negative(sum[k]), sum[k]);
            out.units[active] = unit;
            active += !all_negative(sum);
        }
        self->at[layer + 1].count = active;
    }
    active_units *const top = &self->at[last + 1];
    weigh(weights, net->size[last], self->at[last], sum);
    EACH_VECTOR(k) top->values->v[k] = sum[k];
    top->units[0] = 0;
    top->count = 1;
    return top->values;
}

static void forward(const mlp *net, mlp_rows rows, float *logits) {
    pass current;
    start_pass(net, &current);
    for (size_t first = 0; first < rows.count; first += BLOCK) {
        const mlp_rows part = mlp_slice(net, rows, first, BLOCK);
        load_inputs(net, part, &current);
        memcpy(logits + first, forward_block(net, &current)->row, part.count * sizeof *logits);
    }
}

/* Replaces the logits by the loss's derivatives, 0 beyond `count` rows, and returns the losses. */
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
        const int_lanes real =
            ((int_lanes){0, 1, 2, 3, 4, 5, 6, 7} + k * MLP_LANES - (int)count) >> 31;
        const lanes z = logits->v[k];
        const lanes small = exp_of_minus(magnitude(z));
        const lanes sigmoid = choose(negative(z), small, (lanes){0} + 1) / (1 + small);
        loss += keep(real, keep(~negative(z), z) - z * target.v[k] + log_one_plus(small));
        logits->v[k] = keep(real, sigmoid - target.v[k]);
    }
    return loss;
}

/* From the top down, each layer's values are used for the gradient and then replaced by their
 * derivatives. */
static void backward_block(mlp *net, const pass *self) {
    for (size_t layer = net->layers; layer-- > 0;) {
        const size_t inputs = net->size[layer];
        const active_units in = self->at[layer];
        const active_units out = self->at[layer + 1];
        lanes *const partials = (lanes *)net->partial + net->first_weight[layer];
        for (size_t o = 0; o < out.count; o++) {
            lanes *const partial = partials + out.units[o] * (inputs + 1);
            const lanes *const by = out.values[o].v;
            const lanes a = by[0];
            const lanes b = by[1];
            const lanes c = by[2];
            const lanes d = by[3];
            for (size_t i = 0; i < in.count; i++) {
                const lanes *const x = in.values[i].v;
                partial[in.units[i]] += (a * x[0] + b * x[1]) + (c * x[2] + d * x[3]);
            }
            partial[inputs] += (a + b) + (c + d);
        }
        for (size_t i = 0; layer > 0 && i < in.count; i++) {
            const float *const weight = net->weights + net->first_weight[layer] + in.units[i];
            block *const own = &in.values[i];
            lanes sum[VECTORS] = {0};
            for (size_t o = 0; o < out.count; o++)
                EACH_VECTOR(k) sum[k] += weight[out.units[o] * (inputs + 1)] * out.values[o].v[k];
            EACH_VECTOR(k)
            own->v[k] = keep(-own->bits[k] >> 31, sum[k]); /* only where the unit was above 0 */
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
    return SHUFFLE(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
           SHUFFLE(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

static double backward(mlp *net, mlp_rows rows, const float *targets, float l2) {
    pass current;
    start_pass(net, &current);
    lanes loss = {0};
    for (size_t first = 0; first < rows.count; first += BLOCK) {
        const mlp_rows part = mlp_slice(net, rows, first, BLOCK);
        load_inputs(net, part, &current);
        loss += cross_entropy(forward_block(net, &current), targets + first, part.count);
        backward_block(net, &current);
    }
    const float share = 1 / (float)rows.count;
    for (size_t at = 0; at < net->padded / MLP_LANES; at++) {
        const lanes weights = ((lanes *)net->weights)[at] * ((lanes *)net->penalized)[at];
        ((lanes *)net->gradient)[at] =
            (take_totals((lanes *)net->partial + at * MLP_LANES) + l2 * weights) * share;
        loss += l2 / 2 * weights * weights;
    }
    return (double)(total(loss) * share);
}

/* A dead unit's numbers would decay into subnormals, which are slow. */
static inline lanes flush(lanes x, float smallest) {
    return keep(negative(smallest - magnitude(x)), x);
}

static void adam(mlp *net, float rate) {
    lanes *const weights = (lanes *)net->weights;
    lanes *const moment = (lanes *)net->moment;
    lanes *const square = (lanes *)net->square;
    for (size_t at = 0; at < net->padded / MLP_LANES; at++) {
        const lanes gradient = flush(((lanes *)net->gradient)[at], 1e-16F);
        moment[at] = flush(0.9F * moment[at] + 0.1F * gradient, 1e-20F);
        square[at] = flush(0.999F * square[at] + 0.001F * gradient * gradient, 1e-36F);
    }
    float *const restrict weight = net->weights;
    const float *const restrict first = net->moment;
    const float *const restrict second = net->square;
    for (size_t at = 0, end = net->padded; at < end; at++)
        weight[at] -= rate * first[at] / (__builtin_sqrtf(second[at]) + 1e-8F);
    for (size_t at = 0; at < net->padded / MLP_LANES; at++)
        weights[at] = flush(weights[at], 1e-12F);
}

const mlp_kernel KERNEL = {KERNEL_NAME, forward, backward, adam};
