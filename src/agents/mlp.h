/* A multilayer perceptron with ReLU layers and one logit out, trained by Adam on cross-entropy. */
#ifndef RETECS_AGENTS_MLP_H
#define RETECS_AGENTS_MLP_H

#include "base/random.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

enum {
    MLP_LANES = 8,
    MLP_MOST_UNITS = 2 + RETECS_MAX_HISTORY + RETECS_MAX_FEATURES + MAX_LAYERS * MAX_UNITS + 1
};

typedef struct {
    const packed_state *inputs;
    const float *features; /* as many for each row as the network has */
    size_t count;
} mlp_rows;

typedef struct mlp mlp;

/* The arithmetic, compiled once for each instruction set. All give the same bits. */
typedef struct {
    const char *name;
    void (*forward)(const mlp *net, mlp_rows rows, float *logits);
    /* Fills net->gradient for the mean loss plus the L2 penalty, and returns that loss. */
    double (*backward)(mlp *net, mlp_rows rows, const float *targets, float l2);
    void (*adam)(mlp *net, float rate);
} mlp_kernel;

/* One allocation; free it with free(). */
struct mlp {
    const mlp_kernel *kernel;
    size_t features;             /* the last of its inputs */
    size_t layers;               /* of weights */
    size_t size[MAX_LAYERS + 2]; /* units at each depth, inputs first */
    size_t first_unit[MAX_LAYERS + 2];
    size_t first_weight[MAX_LAYERS + 2]; /* each unit has its incoming weights, then its bias */
    size_t parameters, padded;           /* the arrays below are padded to whole vectors */
    uint64_t steps;
    float *weights, *gradient, *moment, *square;
    float *penalized; /* 1 for weights, 0 for biases */
    float *partial;   /* MLP_LANES partial sums for each gradient */
};

/* The kernels that this processor can run, fastest first; NULL past the last. */
const mlp_kernel *mlp_kernel_at(size_t index);
mlp *mlp_new(size_t inputs, const size_t *hidden);
/* Glorot-uniform weights, and a fresh optimizer. */
void mlp_reset(mlp *net, bool random_biases, retecs_random *random);
/* One step of Adam on a minibatch; returns its loss before the step. */
double mlp_train(mlp *net, mlp_rows rows, const float *targets, double rate, double l2);
/* Every unit's value for one row, in double precision: inputs first, the logit last. */
void mlp_activations(const mlp *net, mlp_rows rows, size_t row, double *values);

/* At most `most` rows, from `first` on. */
static inline mlp_rows mlp_slice(const mlp *net, mlp_rows rows, size_t first, size_t most) {
    return (mlp_rows){rows.inputs + first, rows.features + first * net->features,
                      MIN(most, rows.count - first)};
}

#endif
