#include "agents/mlp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

extern const mlp_kernel mlp_portable_kernel, mlp_avx2_kernel;

const mlp_kernel *mlp_kernel_at(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && index-- == 0)
        return &mlp_avx2_kernel;
#endif
    return index == 0 ? &mlp_portable_kernel : NULL;
}

mlp *mlp_new(size_t inputs, const size_t *hidden) {
    mlp shape = {.kernel = mlp_kernel_at(0), .size = {inputs}};
    for (bool last = false; !last; shape.layers++) {
        const size_t layer = shape.layers;
        last = !hidden[layer];
        shape.size[layer + 1] = last ? 1 : hidden[layer];
        shape.first_unit[layer + 1] = shape.first_unit[layer] + shape.size[layer];
        shape.first_weight[layer + 1] =
            shape.first_weight[layer] + (shape.size[layer] + 1) * shape.size[layer + 1];
    }
    shape.parameters = shape.first_weight[shape.layers];
    shape.padded = (shape.parameters + MLP_LANES - 1) / MLP_LANES * MLP_LANES;
    const size_t line = 64;
    const size_t head = (sizeof shape + line - 1) / line * line;
    const size_t bytes =
        (head + (5 + MLP_LANES) * shape.padded * sizeof(float) + line - 1) / line * line;
    mlp *net = aligned_alloc(line, bytes);
    if (!net)
        return NULL;
    memset(net, 0, bytes);
    *net = shape;
    net->weights = (float *)(void *)((char *)net + head);
    net->gradient = net->weights + shape.padded;
    net->moment = net->gradient + shape.padded;
    net->square = net->moment + shape.padded;
    net->penalized = net->square + shape.padded;
    net->partial = net->penalized + shape.padded;
    return net;
}

void mlp_reset(mlp *net, bool random_biases, retecs_random *random) {
    for (size_t layer = 0; layer < net->layers; layer++) {
        const size_t inputs = net->size[layer];
        const double bound = sqrt(6.0 / (double)(inputs + net->size[layer + 1]));
        for (size_t at = net->first_weight[layer]; at < net->first_weight[layer + 1]; at++) {
            const bool is_bias = (at - net->first_weight[layer]) % (inputs + 1) == inputs;
            const double drawn = (2 * retecs_random_uniform(random) - 1) * bound;
            net->weights[at] = is_bias && !random_biases ? 0 : (float)drawn;
            net->penalized[at] = is_bias ? 0.0F : 1.0F;
            net->moment[at] = net->square[at] = 0;
        }
    }
    net->steps = 0;
}

double mlp_train(mlp *net, mlp_rows rows, const float *targets, double rate, double l2) {
    const double loss = net->kernel->backward(net, rows, targets, (float)l2);
    const double step = (double)++net->steps;
    /* Adam's bias corrections, of which the first is exactly 1 after 400 steps. */
    const double first = step < 400 ? 1 - pow(0.9, step) : 1;
    const double second = 1 - pow(0.999, step);
    net->kernel->adam(net, (float)(rate * sqrt(second) / first));
    return loss;
}

void mlp_activations(const mlp *net, mlp_rows rows, size_t row, double *values) {
    const packed_state input = rows.inputs[row];
    values[0] = input.duration;
    values[1] = input.recency;
    const size_t first_feature = net->size[0] - net->features;
    for (size_t k = 2; k < first_feature; k++)
        values[k] = (double)(input.results >> (k - 2) & 1);
    for (size_t k = 0; k < net->features; k++)
        values[first_feature + k] = rows.features[row * net->features + k];
    const float *weight = net->weights;
    for (size_t layer = 0; layer < net->layers; layer++) {
        for (size_t unit = 0; unit < net->size[layer + 1]; unit++) {
            double sum = 0;
            for (size_t i = 0; i < net->size[layer]; i++)
                sum += *weight++ * values[net->first_unit[layer] + i];
            sum += *weight++;
            values[net->first_unit[layer + 1] + unit] = layer + 1 < net->layers ? MAX(sum, 0) : sum;
        }
    }
}
