#include "engine/explain/shapley.h"

#include <stdlib.h>

#include "base/random.h"
#include "engine/agent.h"
#include "engine/explain/row_batch.h"
#include "engine/state.h"

enum {
    /* The policy is asked about this many rows. Where that is too few, it is asked about one order
     * for each reference. */
    MOST_ASKED = 8192,
    /* A slow policy is asked about fewer rows, and against fewer references. */
    MOST_ASKED_IF_SLOW = 1024,
    MOST_REFERENCES_IF_SLOW = 48,
    /* A game with more players than this is always sampled. */
    EXACT_UP_TO = 11,
    /* A game with no more sets of players than this is never sampled. */
    ALWAYS_AFFORDABLE = 4,
    MOST_ORDERS = 128,
    MOST_PLAYERS = STATE_H1 + RETECS_MAX_HISTORY + RETECS_MAX_FEATURES + 1
};

/* The players are s_duration, s_recency, h1..hH, the features, and last one player for all else
 * that an agent may read of a row. */
typedef struct {
    const retecs_scene *scene;
    size_t row;
    size_t first_feature, all_else; /* the numbers of those players */
    reference_rows references;
    size_t stride;    /* between the references that are used */
    size_t allowance; /* of mixed rows, for each reference */

    row_batch mixed; /* rows that take some values from `row`, and the rest from a reference */
    double *worths;  /* their priorities */

    /* Sums over the references. */
    double base, amounts[MOST_PLAYERS];
    bool sampled;
} shapley_job;

/* The row against one reference. */
typedef struct {
    size_t reference;
    uint32_t players[MOST_PLAYERS]; /* those in which the two may differ */
    size_t count;
    size_t orders; /* how many are sampled; 0 if every set of players is tried */
} game;

/* The players that have the real row's values, and not the reference's, as bits. */
typedef struct {
    uint64_t state;    /* s_duration, s_recency and h1..hH */
    uint64_t features; /* the features, and after them all else */
} player_set;

static bool has_bit(uint64_t bits, size_t index) {
    return bits >> index & 1;
}

static void enlist(game *play, size_t player) {
    play->players[play->count++] = (uint32_t)player;
}

static void find_players(game *play, const shapley_job *job) {
    const retecs_scene *const scene = job->scene;
    const retecs_observation *const real = &scene->rows[job->row];
    const retecs_observation *const other = &scene->rows[play->reference];
    play->count = 0;
    if (real->s_duration != other->s_duration || real->duration != other->duration)
        enlist(play, STATE_DURATION);
    if (real->s_recency != other->s_recency || real->past.last_run != other->past.last_run)
        enlist(play, STATE_RECENCY);

    const uint64_t differing_results = real->past.results ^ other->past.results;
    for (size_t age = 0; age < scene->settings->history; age++) {
        if (has_bit(differing_results, age))
            enlist(play, STATE_H1 + age);
    }

    const retecs_feature *const real_features = scene_features(scene, job->row);
    const retecs_feature *const other_features = scene_features(scene, play->reference);
    for (size_t k = 0; k < scene->feature_count; k++) {
        if (real_features[k].value != other_features[k].value)
            enlist(play, job->first_feature + k);
    }
    enlist(play, job->all_else);
}

static size_t count_sets(const game *play) {
    return (size_t)1 << play->count;
}

/* An order starts with no player present, and adds one at a time. */
static size_t rows_per_order(const game *play) {
    return play->count + 1;
}

static size_t rows_needed(const game *play) {
    return play->orders ? play->orders * rows_per_order(play) : count_sets(play);
}

/* A reference gets the same game each time, so that the mixed rows are read back in the order in
 * which they were written. */
static void start_game(game *play, const shapley_job *job, size_t reference) {
    play->reference = reference;
    find_players(play, job);

    const size_t affordable_sets = MAX(job->allowance, ALWAYS_AFFORDABLE);
    const bool exact = play->count <= EXACT_UP_TO && count_sets(play) <= affordable_sets;
    const size_t affordable_orders = job->allowance / rows_per_order(play);
    play->orders = exact ? 0 : CLAMP(affordable_orders, 1, MOST_ORDERS);
}

static retecs_random random_for_orders(const game *play) {
    return random_stream(0, play->reference, FOR_EXPLANATION);
}

static void add_player(player_set *set, const shapley_job *job, size_t player) {
    if (player < job->first_feature) {
        set->state |= UINT64_C(1) << player;
    } else {
        set->features |= UINT64_C(1) << (player - job->first_feature);
    }
}

/* The row that a player takes its values from: the real one if its bit is set. */
static size_t source_row(const shapley_job *job, size_t reference, uint64_t present, size_t bit) {
    return has_bit(present, bit) ? job->row : reference;
}

/* Adds a mixed row: the reference, with the real row's values for the players that are present. */
static void add_mixed(shapley_job *job, size_t reference, player_set present) {
    const retecs_scene *const scene = job->scene;
    const retecs_observation *const rows = scene->rows;
    const size_t index = job->mixed.count++;

    const size_t for_all_else = source_row(job, reference, present.features, scene->feature_count);
    retecs_observation *const mixed = &job->mixed.rows[index];
    *mixed = rows[for_all_else];
    job->mixed.verdicts[index] = scene->verdicts && scene->verdicts[for_all_else];

    const size_t for_duration = source_row(job, reference, present.state, STATE_DURATION);
    mixed->duration = rows[for_duration].duration;
    mixed->s_duration = rows[for_duration].s_duration;

    const size_t for_recency = source_row(job, reference, present.state, STATE_RECENCY);
    mixed->past.last_run = rows[for_recency].past.last_run;
    mixed->s_recency = rows[for_recency].s_recency;

    const uint64_t in_state = newest_results(scene->settings->history);
    const uint64_t from_real = present.state >> STATE_H1;
    const uint64_t from_reference = in_state & ~from_real;
    mixed->past.results = (rows[job->row].past.results & from_real) |
                          (rows[reference].past.results & from_reference) |
                          (rows[for_all_else].past.results & ~in_state);

    retecs_feature *const features = job->mixed.features + index * scene->feature_count;
    for (size_t k = 0; k < scene->feature_count; k++)
        features[k] = scene_features(scene, source_row(job, reference, present.features, k))[k];
}

static void mix_every_set(shapley_job *job, const game *play) {
    for (size_t set = 0; set < count_sets(play); set++) {
        player_set present = {0};
        for (size_t i = 0; i < play->count; i++) {
            if (has_bit(set, i))
                add_player(&present, job, play->players[i]);
        }
        add_mixed(job, play->reference, present);
    }
}

static void mix_some_orders(shapley_job *job, game *play) {
    retecs_random random = random_for_orders(play);
    for (size_t order = 0; order < play->orders; order++) {
        random_shuffle(&random, play->players, play->count);
        player_set present = {0};
        add_mixed(job, play->reference, present);
        for (size_t i = 0; i < play->count; i++) {
            add_player(&present, job, play->players[i]);
            add_mixed(job, play->reference, present);
        }
    }
}

/* A player gets what it adds to each set, weighted by the share of orders in which it completes
 * that set. */
static void share_exactly(const game *play, const double *worths, double *amounts) {
    const size_t count = play->count;
    double factorial[EXACT_UP_TO + 1] = {1};
    for (size_t n = 1; n <= count; n++)
        factorial[n] = factorial[n - 1] * (double)n;

    for (unsigned set = 1; set < count_sets(play); set++) {
        const size_t size = (size_t)__builtin_popcount(set);
        const double weight = factorial[size - 1] * factorial[count - size] / factorial[count];
        for (size_t i = 0; i < count; i++) {
            if (!has_bit(set, i))
                continue;
            const unsigned without_player = set & ~(1U << i);
            amounts[play->players[i]] += (worths[set] - worths[without_player]) * weight;
        }
    }
}

static void share_by_sampling(game *play, const double *worths, double *amounts) {
    retecs_random random = random_for_orders(play);
    for (size_t order = 0; order < play->orders; order++) {
        random_shuffle(&random, play->players, play->count);
        for (size_t i = 0; i < play->count; i++)
            amounts[play->players[i]] += (worths[i + 1] - worths[i]) / (double)play->orders;
        worths += rows_per_order(play);
    }
}

static size_t count_mixed_rows(const shapley_job *job) {
    size_t count = 0;
    for (size_t row = job->references.first; row < job->references.end; row += job->stride) {
        game play;
        start_game(&play, job, row);
        count += rows_needed(&play);
    }
    return count;
}

static void mix_rows(shapley_job *job) {
    for (size_t row = job->references.first; row < job->references.end; row += job->stride) {
        game play;
        start_game(&play, job, row);
        if (play.orders) {
            mix_some_orders(job, &play);
        } else {
            mix_every_set(job, &play);
        }
    }
}

static void share_worths(shapley_job *job) {
    const double *worths = job->worths;
    for (size_t row = job->references.first; row < job->references.end; row += job->stride) {
        game play;
        start_game(&play, job, row);
        job->base += worths[0];
        if (play.orders) {
            job->sampled = true;
            share_by_sampling(&play, worths, job->amounts);
        } else {
            share_exactly(&play, worths, job->amounts);
        }
        worths += rows_needed(&play);
    }
}

/* Turns the sums over this many references into means. */
static void report(const shapley_job *job, double references, retecs_explanation *explanation) {
    const retecs_scene *const scene = job->scene;
    explanation->method = job->sampled ? "Sampled Shapley values" : "Shapley values";
    explanation->base = job->base / references;

    for (size_t player = 0; player < job->first_feature; player++) {
        const double amount = job->amounts[player] / references;
        if (state_keeps(scene->settings, player) || amount != 0) {
            const short_text name = state_feature_name(&scene->rows[job->row], player);
            explanation_add(explanation, name.text, amount);
        }
    }
    for (size_t k = 0; k < scene->feature_count; k++) {
        const double amount = job->amounts[job->first_feature + k] / references;
        explanation_add(explanation, scene->feature_names[k], amount);
    }
    if (job->amounts[job->all_else] != 0)
        explanation_add(explanation, "outside the state", job->amounts[job->all_else] / references);
}

static size_t divide_rounding_up(size_t dividend, size_t divisor) {
    return 1 + (dividend - 1) / divisor;
}

bool shapley_explain(const void *agent, const retecs_scene *scene, size_t row,
                     reference_rows references, retecs_explanation *explanation) {
    const bool slow = scene->settings->agent->flags & RETECS_SLOW_POLICY;
    const size_t offered = references.end - references.first;
    const size_t stride = slow ? divide_rounding_up(offered, MOST_REFERENCES_IF_SLOW) : 1;
    const size_t used = divide_rounding_up(offered, stride);
    const size_t most_asked = slow ? MOST_ASKED_IF_SLOW : MOST_ASKED;
    const size_t first_feature = STATE_H1 + scene->settings->history;
    shapley_job job = {
        .scene = scene,
        .row = row,
        .first_feature = first_feature,
        .all_else = first_feature + scene->feature_count,
        .references = references,
        .stride = stride,
        .allowance = most_asked / used,
        .sampled = stride > 1,
    };

    const size_t needed = count_mixed_rows(&job);
    const bool ok = row_batch_allocate(&job.mixed, scene, needed) && RESIZE(job.worths, needed);
    if (ok) {
        mix_rows(&job);
        row_batch_ask(&job.mixed, agent, scene, job.worths);
        share_worths(&job);
        report(&job, (double)used, explanation);
    }
    row_batch_free(&job.mixed);
    free(job.worths);
    return ok;
}
