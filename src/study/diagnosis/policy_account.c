#include "study/diagnosis/policy_account.h"

#include <math.h>
#include <string.h>

/* The text names so many inputs, from this correlation up, as docs/diagnosis.md states. */
enum { MOST_NAMED = 3 };
static const double NOTABLE = 0.3;
/* Below this correlation, the order used follows the policy only loosely. */
static const double LOOSE = 0.5;

/* Words for one end of an input's range. */
typedef struct {
    const char *tests;      /* the tests at that end */
    const char *comparison; /* how they compare with others; may be NULL */
} end_words;

static const struct {
    const char *name;
    end_words low, high;
} input_words[INPUT_FEATURE] = {
    [INPUT_DURATION] =
        {
            .name = "duration",
            .low = {"the shortest tests", "are shorter than"},
            .high = {"the longest tests", "are longer than"},
        },
    [INPUT_RECENCY] =
        {
            .name = "recency",
            .low = {"the tests that ran most recently", "ran more recently than"},
            .high = {"the tests that ran longest ago", "ran longer ago than"},
        },
    [INPUT_LAST_RESULT] =
        {
            .name = "h1",
            .low = {.tests = "the tests that passed last time"},
            .high = {.tests = "the tests that failed last time"},
        },
    [INPUT_EARLIER_RESULTS] =
        {
            .name = "earlier results",
            .low = {.tests = "the tests with few earlier failures"},
            .high = {.tests = "the tests with many earlier failures"},
        },
};

static bool is_feature(size_t input) {
    return input >= INPUT_FEATURE;
}

/* The words for the end that a correlation points to, for an input that is no feature. */
static end_words words_for(size_t input, double correlation) {
    return correlation > 0 ? input_words[input].high : input_words[input].low;
}

static void insert_by_strength(policy_account *account, followed_input followed) {
    size_t place = account->count++;
    while (place > 0 && fabs(account->inputs[place - 1].policy) < fabs(followed.policy)) {
        account->inputs[place] = account->inputs[place - 1];
        place--;
    }
    account->inputs[place] = followed;
}

/* Lists the inputs that have differed between tests. */
static void list_inputs(const policy_watch *watch, const feature_list *features,
                        policy_account *account) {
    for (size_t input = 0; input < INPUT_FEATURE + features->count; input++) {
        const char *const name =
            is_feature(input) ? features->labels[input - INPUT_FEATURE] : input_words[input].name;
        const followed_input followed = {
            .input = name,
            .index = input,
            .policy = mean_correlation(watch->with_policy[input]),
            .failing = mean_correlation(watch->with_failing[input]),
        };
        if (!isnan(followed.policy))
            insert_by_strength(account, followed);
    }
}

static size_t count_notable(const policy_account *account) {
    const size_t most = MIN(account->count, MOST_NAMED);
    size_t count = 0;
    while (count < most && fabs(account->inputs[count].policy) >= NOTABLE)
        count++;
    return count;
}

static void name_favoured_tests(const followed_input *followed, char *text, size_t size) {
    if (is_feature(followed->index)) {
        const char *const end = followed->policy > 0 ? "high" : "low";
        text_append(text, size, "the tests with a %s %.40s", end, followed->input);
    } else {
        text_append(text, size, "%s", words_for(followed->index, followed->policy).tests);
    }
}

/* Says which tests the policy puts first, by the first `notable` of the inputs. */
static void tell_favoured_tests(const followed_input *inputs, size_t notable, char *text,
                                size_t size) {
    const followed_input *const strongest = &inputs[0];
    if (!notable) {
        text_append(text, size,
                    "Late in the run, the policy follows none of its inputs closely (at most %s, "
                    "by a rank correlation of %+.2f).",
                    strongest->input, strongest->policy);
        return;
    }

    text_append(text, size, "Late in the run, the policy puts first ");
    name_favoured_tests(strongest, text, size);
    text_append(text, size, " (rank correlation with %.40s %+.2f)", strongest->input,
                strongest->policy);
    for (size_t place = 1; place < notable; place++) {
        text_append(text, size, ", then ");
        name_favoured_tests(&inputs[place], text, size);
        text_append(text, size, " (%+.2f)", inputs[place].policy);
    }
    text_append(text, size, ".");
}

/* Adds a sentence if the failures lie at the other end of an input from what the policy favours. */
static void tell_conflict(const followed_input *followed, char *text, size_t size) {
    const bool lie_opposite = followed->failing * followed->policy < 0;
    if (!lie_opposite || fabs(followed->failing) < NOTABLE)
        return;

    /* A rank-biserial correlation r means that (1 + r) / 2 of the pairs lie that way. */
    const double percent = 50 * (1 + fabs(followed->failing));
    const char *const conjunction = strstr(text, ". But ") ? "And" : "But";
    if (is_feature(followed->index)) {
        const char *const direction = followed->failing > 0 ? "higher" : "lower";
        text_append(text, size, " %s the failing tests have a %s %.40s than %.0f%% of the others.",
                    conjunction, direction, followed->input, percent);
        return;
    }

    const end_words words = words_for(followed->index, followed->failing);
    if (words.comparison) {
        text_append(text, size, " %s the failing tests %s %.0f%% of the others.", conjunction,
                    words.comparison, percent);
    } else {
        text_append(text, size, " %s it is %s that fail.", conjunction, words.tests);
    }
}

void policy_describe(const policy_watch *watch, const retecs_settings *settings,
                     policy_account *account) {
    *account = (policy_account){0};
    list_inputs(watch, settings_features(settings), account);
    if (!account->count)
        return;

    char *const text = account->text;
    const size_t size = sizeof account->text;
    const size_t notable = count_notable(account);
    tell_favoured_tests(account->inputs, notable, text, size);
    for (size_t place = 0; place < notable; place++)
        tell_conflict(&account->inputs[place], text, size);

    const double closeness = mean_correlation(watch->policy_with_priorities);
    if (closeness < LOOSE) {
        text_append(
            text, size,
            " Because of exploration, the order used follows the policy's only loosely (%+.2f).",
            closeness);
    }
}
