#include "agents/mlp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

extern const mlp_kernel mlp_portable_kernel, mlp_avx2_kernel;

enum { CACHE_LINE = 64 }; /* in bytes */

const mlp_kernel *mlp_kernel_at(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        if (index == 0)
            return &mlp_avx2_kernel;
        index--;
    }
#endif
    return index == 0 ? &mlp_portable_kernel : NULL;
}

static size_t round_up(size_t value, size_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

static void add_layer(mlp *net, size_t units) {
    const size_t layer = net->layers;
    const size_t inputs = net->size[layer];
    net->size[layer + 1] = units;
    net->first_unit[layer + 1] = net->first_unit[layer] + inputs;
    net->first_weight[layer + 1] = net->first_weight[layer] + (inputs + 1) * units;
    net->layers++;
}

/* Allocates a copy of `shape` with its arrays behind it, aligned for vectors and filled with 0. */
static mlp *allocate_with_arrays(const mlp *shape) {
    enum { PLAIN_ARRAYS = 5 }; /* those before `partial`, which is MLP_LANES times as long */
    const size_t length = shape->padded;
    const size_t struct_bytes = round_up(sizeof *shape, CACHE_LINE);
    const size_t array_bytes = (PLAIN_ARRAYS + MLP_LANES) * length * sizeof(float);
    const size_t bytes = round_up(struct_bytes + array_bytes, CACHE_LINE);
    mlp *const net = aligned_alloc(CACHE_LINE, bytes);
    if (!net)
        return NULL;

    memset(net, 0, bytes);
    *net = *shape;
    net->weights = (float *)(void *)((char *)net + struct_bytes);
    net->gradient = net->weights + length;
    net->mean_gradient = net->gradient + length;
    net->mean_square = net->mean_gradient + length;
    net->penalized = net->mean_square + length;
    net->partial_sums = net->penalized + length;
    return net;
}

mlp *mlp_new(size_t inputs, const size_t *hidden) {
    mlp shape = {.kernel = mlp_kernel_at(0), .size = {inputs}};
    for (size_t layer = 0; hidden[layer]; layer++)
        add_layer(&shape, hidden[layer]);
    add_layer(&shape, 1);
    shape.parameters = shape.first_weight[shape.layers];
    shape.padded = round_up(shape.parameters, MLP_LANES);
    return allocate_with_arrays(&shape);
}

static void reset_layer(mlp *net, size_t layer, bool random_biases, retecs_random *random) {
    const size_t inputs = net->size[layer];
    const size_t outputs = net->size[layer + 1];
    const double bound = sqrt(6.0 / (double)(inputs + outputs));
    for (size_t unit = 0; unit < outputs; unit++) {
        const size_t first = mlp_first_weight_of(net, layer, unit);
        const size_t bias = first + inputs;
        /* The bias takes a draw in any case, so the weights do not depend on `random_biases`. */
        for (size_t i = first; i <= bias; i++) {
            net->weights[i] = (float)((2 * retecs_random_uniform(random) - 1) * bound);
            net->penalized[i] = 1;
        }
        net->penalized[bias] = 0;
        if (!random_biases)
            net->weights[bias] = 0;
    }
}

void mlp_reset(mlp *net, bool random_biases, retecs_random *random) {
    for (size_t layer = 0; layer < net->layers; layer++)
        reset_layer(net, layer, random_biases, random);

    memset(net->mean_gradient, 0, net->parameters * sizeof *net->mean_gradient);
    memset(net->mean_square, 0, net->parameters * sizeof *net->mean_square);
    net->steps = 0;
}

/* Adam's moving means start at 0, and so are too small at first. The rate makes up for that. */
static double bias_corrected_rate(double rate, double step) {
    const double beta_1 = 0.9;
    const double beta_2 = 0.999;
    /* From this step on, the first correction rounds to exactly 1, which saves a call of pow. */
    const double settled_step = 400;

    const double moment_correction = step < settled_step ? 1 - pow(beta_1, step) : 1;
    const double square_correction = 1 - pow(beta_2, step);
    return rate * sqrt(square_correction) / moment_correction;
}

double mlp_train(mlp *net, mlp_rows rows, const float *targets, double rate, double l2) {
    const double loss = net->kernel->backward(net, rows, targets, (float)l2);
    net->steps++;
    net->kernel->adam(net, (float)bias_corrected_rate(rate, (double)net->steps));
    return loss;
}

static void unpack_inputs(const mlp *net, mlp_rows rows, size_t row, double *values) {
    const packed_state state = rows.inputs[row];
    const size_t first_feature = net->size[0] - net->features;
    values[STATE_DURATION] = state.duration;
    values[STATE_RECENCY] = state.recency;
    for (size_t age = 0; STATE_H1 + age < first_feature; age++)
        values[STATE_H1 + age] = (double)((state.results >> age) & 1);
    for (size_t k = 0; k < net->features; k++)
        values[first_feature + k] = rows.features[row * net->features + k];
}

/* `weights` are those of one unit, and end with its bias. */
static double weighted_sum(const float *weights, const double *inputs, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += weights[i] * inputs[i];
    return sum + weights[count];
}

static double relu(double x) {
    return MAX(x, 0);
}

void mlp_activations(const mlp *net, mlp_rows rows, size_t row, double *values) {
    unpack_inputs(net, rows, row, values);
    for (size_t layer = 0; layer < net->layers; layer++) {
        const bool is_hidden = layer + 1 < net->layers;
        const double *const inputs = values + net->first_unit[layer];
        double *const outputs = values + net->first_unit[layer + 1];
        for (size_t unit = 0; unit < net->size[layer + 1]; unit++) {
            const float *const weights = net->weights + mlp_first_weight_of(net, layer, unit);
            const double sum = weighted_sum(weights, inputs, net->size[layer]);
            outputs[unit] = is_hidden ? relu(sum) : sum;
        }
    }
}
