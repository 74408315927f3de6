#include "engine/explain/explanation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "engine/agent.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* ---- Splits a difference of priorities among a row's features, asking nothing of the agent but
 * one call of its policy. A feature's Shapley value is its mean effect over all orders of switching
 * the features from a reference row to the real one. Every order ends at the real row, so the
 * values add up to the difference, sampled or not. */

/* The scene's rows from `first`, up to but not including `end`. */
typedef struct {
    size_t first, end;
} row_range;

/* The policy is asked about MOST_ASKED rows, or where that is too few, about one order for each
 * reference. */
enum {
    MOST_ASKED = 8192,
    EXACT_UP_TO = 11,
    MOST_ORDERS = 128,
    MOST_PLAYERS = FEATURE_H1 + RETECS_MAX_HISTORY + RETECS_MAX_FEATURES + 1
};
enum { MOST_ASKED_OF_THE_SLOW = 1024, MOST_SLOW_REFERENCES = 48 };

/* The players are the state's features, then one for all else that an agent may read of a row. */
typedef struct {
    const retecs_scene *scene;
    size_t row, first_feature, all_else;
    size_t stride;    /* between the references that are used */
    size_t allowance; /* of mixed rows, for each reference */
    retecs_observation *mixed;
    retecs_feature *features;
    uint8_t *verdicts;
    double *worths;
    size_t next; /* in those four */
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

/* The players that have the real row's values, and not the reference's. */
typedef struct {
    uint64_t state;    /* by feature */
    uint64_t features; /* the user's, and after them all else */
} player_set;

/* The same game each time, so that the mixed rows are read back in the order in which they were
 * written. */
static void start_game(game *play, const shapley_job *asked, size_t reference) {
    const retecs_scene *const scene = asked->scene;
    const retecs_observation *const own = &scene->rows[asked->row];
    const retecs_observation *const other = &scene->rows[reference];
    const size_t history = scene->settings->history;
    size_t count = 0;
    if (own->s_duration != other->s_duration || own->duration != other->duration)
        play->players[count++] = FEATURE_DURATION;
    if (own->s_recency != other->s_recency || own->past.last_run != other->past.last_run)
        play->players[count++] = FEATURE_RECENCY;
    for (uint64_t left = state_results(own, history) ^ state_results(other, history); left;
         left &= left - 1)
        play->players[count++] = FEATURE_H1 + (uint32_t)__builtin_ctzll(left);
    for (size_t k = 0; k < scene->feature_count; k++) {
        if (scene_features(scene, asked->row)[k].value != scene_features(scene, reference)[k].value)
            play->players[count++] = (uint32_t)(asked->first_feature + k);
    }
    play->players[count++] = (uint32_t)asked->all_else;
    const bool exact = count <= EXACT_UP_TO && (size_t)1 << count <= MAX(asked->allowance, 4);
    play->reference = reference;
    play->count = count;
    play->orders = exact ? 0 : CLAMP(asked->allowance / (count + 1), 1, MOST_ORDERS);
}

static size_t rows_needed(const game *play) {
    return play->orders ? play->orders * (play->count + 1) : (size_t)1 << play->count;
}

static void add_player(player_set *set, const shapley_job *asked, size_t player) {
    if (player < asked->first_feature) {
        set->state |= UINT64_C(1) << player;
    } else {
        set->features |= UINT64_C(1) << (player - asked->first_feature);
    }
}

/* Adds the reference with the real row's values for the players that are present. */
static void add_mixed(shapley_job *asked, size_t reference, player_set present) {
    const retecs_scene *const scene = asked->scene;
    const size_t source[2] = {reference, asked->row};
    const size_t donor = source[present.features >> scene->feature_count & 1];
    const retecs_observation *const rows = scene->rows;
    const retecs_observation *const timed = &rows[source[present.state >> FEATURE_DURATION & 1]];
    const retecs_observation *const dated = &rows[source[present.state >> FEATURE_RECENCY & 1]];
    const uint64_t own = present.state >> FEATURE_H1;
    const uint64_t seen = newest_results(scene->settings->history);
    retecs_observation *const mixed = &asked->mixed[asked->next];
    *mixed = rows[donor];
    mixed->duration = timed->duration;
    mixed->s_duration = timed->s_duration;
    mixed->past.last_run = dated->past.last_run;
    mixed->s_recency = dated->s_recency;
    mixed->past.results = (rows[asked->row].past.results & own) |
                          (rows[reference].past.results & seen & ~own) |
                          (rows[donor].past.results & ~seen);
    for (size_t k = 0; k < scene->feature_count; k++) {
        asked->features[asked->next * scene->feature_count + k] =
            scene_features(scene, source[present.features >> k & 1])[k];
    }
    asked->verdicts[asked->next++] = scene->verdicts && scene->verdicts[donor];
}

static void mix_every_set(shapley_job *asked, const game *play) {
    for (size_t set = 0; set < rows_needed(play); set++) {
        player_set present = {0};
        for (size_t i = 0; i < play->count; i++) {
            if (set >> i & 1)
                add_player(&present, asked, play->players[i]);
        }
        add_mixed(asked, play->reference, present);
    }
}

static void mix_some_orders(shapley_job *asked, game *play) {
    retecs_random random = random_stream(0, play->reference, FOR_EXPLANATION);
    for (size_t order = 0; order < play->orders; order++) {
        random_shuffle(&random, play->players, play->count);
        player_set present = {0};
        add_mixed(asked, play->reference, present);
        for (size_t i = 0; i < play->count; i++) {
            add_player(&present, asked, play->players[i]);
            add_mixed(asked, play->reference, present);
        }
    }
}

static void share_exactly(const game *play, const double *worths, double *amounts) {
    double factorial[EXACT_UP_TO + 1] = {1};
    const size_t count = play->count;
    for (size_t n = 1; n <= count; n++)
        factorial[n] = factorial[n - 1] * (double)n;
    for (unsigned set = 1; set < 1U << count; set++) {
        const size_t size = (size_t)__builtin_popcount(set);
        const double weight = factorial[size - 1] * factorial[count - size] / factorial[count];
        for (size_t i = 0; i < count; i++) {
            if (set >> i & 1)
                amounts[play->players[i]] += (worths[set] - worths[set ^ 1U << i]) * weight;
        }
    }
}

static void share_by_sampling(game *play, const double *worths, double *amounts) {
    retecs_random random = random_stream(0, play->reference, FOR_EXPLANATION);
    for (size_t order = 0; order < play->orders; order++, worths += play->count + 1) {
        random_shuffle(&random, play->players, play->count);
        for (size_t i = 0; i < play->count; i++)
            amounts[play->players[i]] += (worths[i + 1] - worths[i]) / (double)play->orders;
    }
}

static void play_games(const void *agent, shapley_job *asked, row_range references) {
    game play;
    for (size_t reference = references.first; reference < references.end;
         reference += asked->stride) {
        start_game(&play, asked, reference);
        if (play.orders) {
            mix_some_orders(asked, &play);
        } else {
            mix_every_set(asked, &play);
        }
    }
    retecs_scene imagined = *asked->scene;
    imagined.count = asked->next;
    imagined.rows = asked->mixed;
    imagined.features = asked->features;
    if (imagined.verdicts)
        imagined.verdicts = asked->verdicts;
    imagined.settings->agent->policy(agent, &imagined, asked->worths);
    const double *worths = asked->worths;
    for (size_t reference = references.first; reference < references.end;
         reference += asked->stride) {
        start_game(&play, asked, reference);
        asked->base += worths[0];
        asked->sampled |= play.orders > 0;
        if (play.orders) {
            share_by_sampling(&play, worths, asked->amounts);
        } else {
            share_exactly(&play, worths, asked->amounts);
        }
        worths += rows_needed(&play);
    }
}

static void report(const shapley_job *asked, double references, retecs_explanation *explanation) {
    explanation->method = asked->sampled ? "Sampled Shapley values" : "Shapley values";
    explanation->base = asked->base / references;
    for (size_t player = 0; player < asked->all_else; player++) {
        const double amount = asked->amounts[player] / references;
        if (player >= asked->first_feature) {
            explanation_add(explanation, asked->scene->feature_names[player - asked->first_feature],
                            amount);
        } else if (state_keeps(asked->scene->settings, player) || amount != 0) {
            explanation_add(explanation,
                            state_feature_name(&asked->scene->rows[asked->row], player).text,
                            amount);
        }
    }
    if (asked->amounts[asked->all_else] != 0) {
        explanation_add(explanation, "outside the state",
                        asked->amounts[asked->all_else] / references);
    }
}

/* `base` becomes the mean priority of the references, and the parts lead from there to the row's.
 * False if out of memory. */
static bool shapley_explain(const void *agent, const retecs_scene *scene, size_t row,
                            row_range references, retecs_explanation *explanation) {
    const bool slow = scene->settings->agent->flags & RETECS_SLOW_POLICY;
    const size_t all = references.end - references.first;
    const size_t stride = slow ? 1 + (all - 1) / MOST_SLOW_REFERENCES : 1;
    const size_t count = 1 + (all - 1) / stride;
    const size_t first_feature = FEATURE_H1 + scene->settings->history;
    shapley_job asked = {.scene = scene,
                         .row = row,
                         .first_feature = first_feature,
                         .all_else = first_feature + scene->feature_count,
                         .stride = stride,
                         .allowance = (slow ? MOST_ASKED_OF_THE_SLOW : MOST_ASKED) / count,
                         .sampled = stride > 1};
    size_t needed = 0;
    for (size_t reference = references.first; reference < references.end; reference += stride) {
        game play;
        start_game(&play, &asked, reference);
        needed += rows_needed(&play);
    }
    const bool ok = RESIZE(asked.mixed, needed) &&
                    RESIZE(asked.features, needed * scene->feature_count + 1) &&
                    RESIZE(asked.verdicts, needed) && RESIZE(asked.worths, needed);
    if (ok) {
        play_games(agent, &asked, references);
        report(&asked, (double)count, explanation);
    }
    free(asked.mixed);
    free(asked.features);
    free(asked.verdicts);
    free(asked.worths);
    return ok;
}

/* ---- Why the policy gives one row more or less than others, for any agent. */

/* A gap below this share of the numbers summed is rounding. */
static const double ROUNDING = 1e-9;

static bool is_named(const retecs_explanation *explanation, size_t place, const char *name) {
    return place < explanation->count &&
           strncmp(explanation->parts[place].name, name, sizeof explanation->parts->name - 1) == 0;
}

/* Parts are matched by name, since an agent may give each row others. Mostly they come in the same
 * order. */
static void add_parts(retecs_explanation *sum, const retecs_explanation *more, double weight) {
    for (size_t i = 0; i < MIN(more->count, RETECS_MAX_PARTS); i++) {
        const retecs_named_value *const part = &more->parts[i];
        size_t place = is_named(sum, i, part->name) ? i : 0;
        while (place < sum->count && !is_named(sum, place, part->name))
            place++;
        if (place < sum->count) {
            sum->parts[place].value += weight * part->value;
        } else {
            explanation_add(sum, part->name, weight * part->value);
        }
    }
}

static void sum_contrasts(const void *agent, const retecs_scene *scene, size_t row,
                          row_range references, retecs_explanation *sum) {
    const retecs_described_agent described = agent_description(scene->settings->agent);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation pair = {0};
        described.contrast(agent, scene, row, other, &pair);
        sum->method = pair.method;
        add_parts(sum, &pair, 1 / (double)(references.end - references.first));
    }
}

static void subtract_explanations(const void *agent, const retecs_scene *scene, size_t row,
                                  row_range references, retecs_explanation *sum) {
    retecs_explanation own = {0};
    scene->settings->agent->explain(agent, scene, row, &own);
    sum->method = own.method;
    const double weight = 1 / (double)(references.end - references.first);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation theirs = {0};
        scene->settings->agent->explain(agent, scene, other, &theirs);
        /* Pair by pair, so that a part in which all agree is exactly 0. */
        retecs_explanation gap = own;
        gap.count = MIN(gap.count, RETECS_MAX_PARTS);
        add_parts(&gap, &theirs, -1);
        if (own.base != theirs.base)
            explanation_add(&gap, "starting value", own.base - theirs.base);
        add_parts(sum, &gap, weight);
    }
}

/* An agent's own parts may fall short of its priority. */
static void add_remainder(retecs_explanation *explanation, double priority) {
    double rest = priority - explanation->base;
    double size = fabs(priority) + fabs(explanation->base);
    for (size_t i = 0; i < explanation->count; i++) {
        rest -= explanation->parts[i].value;
        size += fabs(explanation->parts[i].value);
    }
    if (fabs(rest) > ROUNDING * size)
        explanation_add(explanation, "unexplained", rest);
}

bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row,
                     size_t other, retecs_explanation *explanation) {
    const row_range references =
        other == AVERAGE_ROW ? (row_range){0, scene->count} : (row_range){other, other + 1};
    const retecs_described_agent described = agent_description(scene->settings->agent);
    *explanation = (retecs_explanation){0};
    if (!described.contrast && !described.type.explain)
        return shapley_explain(agent, scene, row, references, explanation);
    (described.contrast ? sum_contrasts : subtract_explanations)(agent, scene, row, references,
                                                                 explanation);
    for (size_t i = references.first; i < references.end; i++)
        explanation->base += policy[i] / (double)(references.end - references.first);
    if (!explanation->method)
        explanation->method = "The agent's own parts";
    add_remainder(explanation, policy[row]);
    return true;
}
