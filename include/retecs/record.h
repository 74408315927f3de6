/* What one cycle's step leaves behind. Views and exports read this, and ask the engine or the
 * agent for anything else. */
#ifndef RETECS_RECORD_H
#define RETECS_RECORD_H

#include <retecs/error.h>

#define RETECS_MAX_HISTORY 50
#define RETECS_MAX_FEATURES 48

/* What is known of a test before a cycle. */
typedef struct {
    uint64_t results;       /* bit k is h(k+1): 1 for failed, and for results that do not exist */
    double last_run;        /* a cycle number (0: never), or under `recorded` the file's LastRun */
    double failure_places;  /* the sum of its failures' places, the newest result being place 1 */
    uint32_t runs;          /* how many results are known */
    uint32_t failures;      /* how many of them failed */
    uint32_t since_failure; /* passes since the newest failure */
    uint32_t last_failure;  /* that failure's cycle number; 0 if none, and under `recorded` */
} retecs_past;

/* A row as the agent sees it. The state vector is s_duration, s_recency and the first H bits of
 * past.results. */
typedef struct {
    uint32_t test;
    double duration;
    double s_duration;
    double s_recency;
    retecs_past past;
} retecs_observation;

/* One feature of one row. */
typedef struct {
    double value;
    double standing; /* the share of the cycle's rows with a lower value, less that with a higher:
                        from -1 to 1 */
} retecs_feature;

/* Why a priority differs from the policy's. */
typedef enum {
    RETECS_GREEDY,
    RETECS_TIE_BREAK,
    RETECS_NOISE,
    RETECS_RANDOM_PICK,
    RETECS_BONUS
} retecs_exploration;

typedef struct {
    size_t tests, scheduled, failures, detected;
    size_t cutoff;     /* how many rows lie above the cut-off */
    size_t first_rank; /* of the first failure found; 0 if none */
    size_t rank_sum;   /* R: the sum of the detected failures' ranks */
    double budget;     /* of each worker */
    double used;       /* by all workers */
    double napfd, oracle, recall, apfdc;
    double first_time; /* until the first failure found had ended; NaN if none */
    double mean_reward;
} retecs_metrics;

typedef struct {
    size_t cycle; /* from 1 */
    size_t count; /* rows; every array below has this many, in file order unless said otherwise */
    retecs_observation *rows;
    double *policy;     /* the priority before exploration */
    double *priority;   /* the priority used */
    uint8_t *explored;  /* a retecs_exploration */
    uint32_t *order;    /* row indices by descending priority */
    uint32_t *position; /* place in that order, from 1 */
    uint32_t *schedule; /* row indices in running order; metrics.scheduled of them */
    uint32_t *rank;     /* place in the schedule, from 1; 0 if not scheduled */
    uint32_t *worker;   /* the machine of a scheduled row, from 0 */
    double *start;      /* when a scheduled row starts */
    uint8_t *failed;    /* the history's verdict, whether the row ran or not */
    double *reward;
    double *learned; /* the policy's priority after learning; filled by timelines only */
    retecs_metrics metrics;
    size_t feature_count;
    const retecs_feature *features;       /* feature_count for each row, row after row */
    const char *const *feature_names;     /* as the user wrote them */
    const char *const *feature_variables; /* as formulas spell them */
} retecs_record;

#endif
