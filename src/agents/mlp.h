/* A multilayer perceptron with ReLU layers and one logit out, trained by Adam on cross-entropy. */
#ifndef RETECS_AGENTS_MLP_H
#define RETECS_AGENTS_MLP_H

#include "base/random.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

enum {
    MLP_LANES = 8, /* the floats in a vector */
    MLP_MOST_INPUTS = STATE_H1 + RETECS_MAX_HISTORY + RETECS_MAX_FEATURES,
    MLP_MOST_UNITS = MLP_MOST_INPUTS + MAX_LAYERS * MAX_UNITS + 1 /* with inputs and output */
};

/* The inputs for some rows. A row's inputs are its duration, its recency, its results from the
 * newest on, and then its features. */
typedef struct {
    const packed_state *inputs;
    const float *features; /* as many for each row as the network has */
    size_t count;
} mlp_rows;

typedef struct mlp mlp;

/* The arithmetic, compiled once for each instruction set. All kernels give the same bits. */
typedef struct {
    const char *name;
    /* Computes the logit of each row. */
    void (*forward)(const mlp *net, mlp_rows rows, float *logits);
    /* Fills net->gradient for the mean loss plus the L2 penalty, and returns that loss. */
    double (*backward)(mlp *net, mlp_rows rows, const float *targets, float l2);
    /* Moves the weights by one step of Adam, from net->gradient. */
    void (*adam)(mlp *net, float rate);
} mlp_kernel;

/* Depth 0 holds the inputs, and depth `layers` the output. Layer n is the weights that lead from
 * depth n to depth n + 1. */
struct mlp {
    const mlp_kernel *kernel;
    size_t features; /* how many of the inputs, at their end, are features */
    size_t layers;
    size_t size[MAX_LAYERS + 2]; /* the number of units at each depth */
    /* Units are numbered through all depths. This is the first number at each depth. */
    size_t first_unit[MAX_LAYERS + 2];
    /* Where each layer starts in `weights`. Each unit has its incoming weights, then its bias. */
    size_t first_weight[MAX_LAYERS + 2];
    size_t parameters; /* the number of weights and biases */
    size_t padded;     /* that number, rounded up to whole vectors */
    uint64_t steps;    /* of Adam, since the last reset */

    /* Each of these has `padded` elements. */
    float *weights;
    float *gradient;
    float *mean_gradient; /* Adam's moving mean of the gradient */
    float *mean_square;   /* Adam's moving mean of its square */
    float *penalized;     /* 1 for weights, 0 for biases */

    float *partial_sums; /* MLP_LANES partial sums for each element of `gradient` */
};

/* Lists the kernels that this processor can run, fastest first. It is NULL past the last. */
const mlp_kernel *mlp_kernel_at(size_t index);
/* Makes a network whose weights are all 0. `hidden` has the units of each hidden layer, and ends
 * with 0. The result is one allocation, to be freed with free(), or NULL if memory runs out. */
mlp *mlp_new(size_t inputs, const size_t *hidden);
/* Draws new weights from Glorot's uniform distribution, and starts Adam afresh. The biases are
 * drawn in the same way if `random_biases` is set, and are otherwise 0. */
void mlp_reset(mlp *net, bool random_biases, retecs_random *random);
/* Takes one step of Adam on a minibatch, and returns the minibatch's loss before the step. */
double mlp_train(mlp *net, mlp_rows rows, const float *targets, double rate, double l2);
/* Computes every unit's value for one row, in double precision: inputs first, the logit last. */
void mlp_activations(const mlp *net, mlp_rows rows, size_t row, double *values);

/* Where the weights start that lead through `layer` into a unit, counted within its depth. */
static inline size_t mlp_first_weight_of(const mlp *net, size_t layer, size_t unit) {
    return net->first_weight[layer] + unit * (net->size[layer] + 1);
}

/* Takes at most `most` of the rows, from `first` on. */
static inline mlp_rows mlp_slice(const mlp *net, mlp_rows rows, size_t first, size_t most) {
    return (mlp_rows){.inputs = rows.inputs + first,
                      .features = rows.features + first * net->features,
                      .count = MIN(most, rows.count - first)};
}

#endif
