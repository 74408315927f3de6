/* The ranker's state, and its score: a weighted sum of features of each test's known past.
 * ranker_agent.c has the learning. docs/agents.md gives the reasons, and the histories on which the
 * constants were chosen. */
#ifndef RETECS_AGENTS_RANKER_H
#define RETECS_AGENTS_RANKER_H

#include <retecs/agent.h>

#include "agents/ranker_math.h"

/* The indices of its settings, and the choices of RANKER_START. */
enum { RANKER_RATE, RANKER_CURIOSITY, RANKER_START, RANKER_TIME_PENALTY };
enum { RANKER_START_PRIOR, RANKER_START_BLANK };

enum {
    RANKER_OWN_FEATURES = 13, /* the user's features follow these */
    RANKER_MOST_FEATURES = RANKER_OWN_FEATURES + RETECS_MAX_FEATURES,
    RANKER_MOST_PAIRS = 128 /* that one step learns from */
};

/* What the ranker remembers of a test. */
typedef struct {
    /* Its share of its cycles' rewards, summed with decay. A lone failure thus counts for more than
     * one of many. */
    double share;
    uint32_t waits; /* how often it has been left out since it last ran */
} ranker_test;

typedef struct {
    uint32_t *rows;
    size_t count, capacity;
} ranker_rows;

typedef struct {
    size_t feature_count;
    bool is_about_changes[RANKER_MOST_FEATURES];
    double weights[RANKER_MOST_FEATURES];
    double squares[RANKER_MOST_FEATURES]; /* Adagrad's sums of squared slopes */
    fading_table short_term, medium_term, long_term;
    /* Scratch for learning: the rows that ran, those of them that earned more than their mean, and
     * the rest of them. */
    ranker_rows ran, better, worse;
    ranker_test tests[];
} ranker;

/* The rewards of the rows that ran, multiplied by REWARD_SCALE. */
typedef struct {
    double mean;
    double floor; /* the lowest, or 0 if that is lower */
    double total; /* of what each has above the floor */
} ranker_rewards;

/* Makes a ranker with its starting weights. It is NULL if memory runs out. */
ranker *ranker_new(const retecs_settings *settings, size_t tests);
void ranker_free(ranker *self);

const char *ranker_feature_name(const retecs_scene *scene, size_t feature);
double ranker_starting_weight(const ranker *self, const retecs_settings *settings, size_t feature);
/* Fills `x` with the features of one of the scene's rows. */
void ranker_find_features(const ranker *self, const retecs_scene *scene, size_t row, float *x);
/* What a test loses in score for taking time from the others. It is not learned, since rewards say
 * which tests fail and not which they displace. */
float ranker_time_penalty(const retecs_scene *scene, const retecs_observation *seen);
/* Gives each row the sigmoid of its score, less its time penalty and a constant. */
void ranker_policy(const void *agent, const retecs_scene *scene, double *priority);
ranker_rewards ranker_summarize_rewards(const retecs_scene *scene, const retecs_outcome *outcome);

/* The learned part of a score. It is in single precision, like the features. */
static inline float ranker_score(const ranker *self, const float *x) {
    float score = 0;
    for (size_t k = 0; k < self->feature_count; k++)
        score += (float)self->weights[k] * x[k];
    return score;
}

static inline bool failed_last_run(const retecs_past *past) {
    return past->runs > 0 && (past->results & 1);
}

#endif
