/* Matches each cycle's changed paths with its tests, by their keys and by the tf-idf of their
 * words. changes_match is declared in changes.h. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/changes.h"
#include "engine/name_words.h"
#include "engine/settings/feature_list.h"

enum { MOST_WORDS = 64 };

/* The different words of a name, as their numbers in the matcher's table. */
typedef struct {
    uint32_t numbers[MOST_WORDS];
    size_t count;
} word_set;

typedef struct {
    word_set words;
    uint32_t keys[MOST_TEST_KEYS];
    size_t key_count;
} parsed_test;

typedef struct {
    retecs_history *history;
    name_table words, keys; /* of all tests */
    parsed_test *tests;

    /* For the cycle in hand. */
    uint32_t *holders;     /* the rows that have each word, word after word */
    size_t *starts;        /* by word: where its rows begin in `holders`; then the end */
    double *weights;       /* by word: its squared idf */
    double *norms;         /* by row: the squared length of its vector */
    double *products;      /* by row: the dot product of its vector with one path's */
    uint32_t *path_of_key; /* by key: the first changed path that has it, plus one; or 0 */

    /* The two columns, with a value for each row of the history. */
    double *changed_self, *similarity;
} matcher;

static void add_word(word_set *set, uint32_t number) {
    for (size_t i = 0; i < set->count; i++) {
        if (set->numbers[i] == number)
            return;
    }
    set->numbers[set->count++] = number;
}

/* Moves on to the next word that is not a number. */
static bool next_real_word(const char **text, const char *end, name_word *word) {
    while (next_name_word(text, end, word)) {
        if (!name_word_is_number(word))
            return true;
    }
    return false;
}

/* False if out of memory. */
static bool parse_test_words(matcher *self, const char *name, word_set *set) {
    const char *const end = name + strlen(name);
    name_word word;
    while (set->count < MOST_WORDS && next_real_word(&name, end, &word)) {
        const uint32_t number = names_add(&self->words, word.text, strlen(word.text));
        if (number == NO_NAME)
            return false;
        add_word(set, number);
    }
    return true;
}

/* Words that no test has are dropped. */
static word_set words_of_path(const matcher *self, const char *path) {
    const char *const end = path + strlen(path);
    word_set set = {0};
    name_word word;
    while (set.count < MOST_WORDS && next_real_word(&path, end, &word)) {
        const uint32_t number = names_find(&self->words, word.text, strlen(word.text));
        if (number != NO_NAME)
            add_word(&set, number);
    }
    return set;
}

/* False if out of memory. */
static bool parse_tests(matcher *self) {
    for (uint32_t test = 0; test < self->history->tests; test++) {
        const char *const name = retecs_history_test_name(self->history, test);
        parsed_test *const parsed = &self->tests[test];
        name_word keys[MOST_TEST_KEYS];
        parsed->key_count = keys_of_test(name, keys);
        for (size_t i = 0; i < parsed->key_count; i++) {
            parsed->keys[i] = names_add(&self->keys, keys[i].text, strlen(keys[i].text));
            if (parsed->keys[i] == NO_NAME)
                return false;
        }
        if (!parse_test_words(self, name, &parsed->words))
            return false;
    }
    return true;
}

/* Fills `holders`, `starts`, `weights` and `norms` for a cycle whose rows have these tests. It is a
 * counting sort, in which `starts` first holds the counts and then the ends. */
static void index_words(matcher *self, const uint32_t *tests, size_t rows) {
    memset(self->starts, 0, (self->words.count + 1) * sizeof *self->starts);
    for (size_t row = 0; row < rows; row++) {
        const word_set *const words = &self->tests[tests[row]].words;
        for (size_t i = 0; i < words->count; i++)
            self->starts[words->numbers[i]]++;
    }

    size_t end = 0;
    for (size_t word = 0; word <= self->words.count; word++) {
        const size_t holder_count = self->starts[word];
        const double idf = holder_count ? log((double)rows / (double)holder_count) : 0;
        self->weights[word] = idf * idf;
        end += holder_count;
        self->starts[word] = end;
    }

    for (uint32_t row = 0; row < rows; row++) {
        const word_set *const words = &self->tests[tests[row]].words;
        self->norms[row] = 0;
        for (size_t i = 0; i < words->count; i++) {
            const uint32_t word = words->numbers[i];
            self->starts[word]--;
            self->holders[self->starts[word]] = row;
            self->norms[row] += self->weights[word];
        }
    }
}

/* Fills `products` for a path with these words, and returns the squared length of its vector. */
static double multiply_with_rows(matcher *self, const word_set *words, size_t rows) {
    memset(self->products, 0, rows * sizeof *self->products);
    double norm = 0;
    for (size_t i = 0; i < words->count; i++) {
        const uint32_t word = words->numbers[i];
        const double weight = self->weights[word];
        if (weight <= 0)
            continue;
        norm += weight;
        for (size_t k = self->starts[word]; k < self->starts[word + 1]; k++)
            self->products[self->holders[k]] += weight;
    }
    return norm;
}

/* Makes the path the nearest of each row to which it is more similar than any path before it. The
 * similarity is the squared cosine of their tf-idf vectors. */
static void match_path(matcher *self, uint32_t path, size_t first, size_t rows) {
    change_set *const changes = self->history->changes;
    const word_set words = words_of_path(self, names_get(&changes->paths, path));
    const double norm = multiply_with_rows(self, &words, rows);
    for (size_t row = 0; row < rows; row++) {
        const double product = self->products[row];
        const double similarity = product > 0 ? product * product / (norm * self->norms[row]) : 0;
        if (similarity <= self->similarity[first + row])
            continue;
        self->similarity[first + row] = MIN(similarity, 1);
        changes->nearest[first + row] = path;
    }
}

static void note_key(matcher *self, uint32_t path) {
    const name_word key = key_of_path(names_get(&self->history->changes->paths, path));
    const uint32_t number = names_find(&self->keys, key.text, strlen(key.text));
    if (number != NO_NAME && !self->path_of_key[number])
        self->path_of_key[number] = path + 1;
}

/* A path that has one of the test's keys is nearer than any that is merely similar. */
static void match_keys(matcher *self, size_t history_row) {
    const parsed_test *const test = &self->tests[self->history->test[history_row]];
    for (size_t i = 0; i < test->key_count; i++) {
        const uint32_t path_plus_one = self->path_of_key[test->keys[i]];
        if (path_plus_one) {
            self->changed_self[history_row] = 1;
            self->history->changes->nearest[history_row] = path_plus_one - 1;
            return;
        }
    }
}

static void match_cycle(matcher *self, size_t index) {
    const retecs_history *const history = self->history;
    const cycle_changes *const changed = &history->changes->cycles[index];
    const size_t first = history->start[index];
    const size_t rows = history->start[index + 1] - first;
    if (!changed->count)
        return;

    index_words(self, history->test + first, rows);
    memset(self->path_of_key, 0, self->keys.count * sizeof *self->path_of_key);
    for (size_t i = 0; i < changed->count; i++) {
        note_key(self, changed->paths[i]);
        match_path(self, changed->paths[i], first, rows);
    }
    for (size_t row = 0; row < rows; row++)
        match_keys(self, first + row);
}

/* Keeps only the first mention of a path in each cycle. False if out of memory. */
static bool drop_repeats(change_set *changes) {
    /* By path, the number of the last cycle that had it. */
    size_t *const seen_in = allocate(changes->paths.count, sizeof *seen_in, NULL);
    if (!seen_in)
        return false;

    for (size_t index = 0; index < changes->cycle_count; index++) {
        cycle_changes *const cycle = &changes->cycles[index];
        size_t kept = 0;
        for (size_t i = 0; i < cycle->count; i++) {
            const uint32_t path = cycle->paths[i];
            if (seen_in[path] != index + 1)
                cycle->paths[kept++] = path;
            seen_in[path] = index + 1;
        }
        cycle->count = kept;
    }
    free(seen_in);
    return true;
}

/* False if out of memory. */
static bool match_all_cycles(matcher *self) {
    const retecs_history *const history = self->history;
    self->tests = allocate(history->tests, sizeof *self->tests, NULL);
    self->changed_self = allocate(history->rows, sizeof *self->changed_self, NULL);
    self->similarity = allocate(history->rows, sizeof *self->similarity, NULL);
    if (!self->tests || !self->changed_self || !self->similarity)
        return false;
    if (!drop_repeats(history->changes))
        return false;
    if (!parse_tests(self))
        return false;

    const size_t words = self->words.count;
    const size_t rows = history->widest;
    if (!RESIZE(self->starts, words + 1) || !RESIZE(self->weights, words + 1) ||
        !RESIZE(self->path_of_key, self->keys.count + 1))
        return false;
    if (!RESIZE(self->holders, rows * MOST_WORDS) || !RESIZE(self->norms, rows) ||
        !RESIZE(self->products, rows))
        return false;

    for (size_t index = 0; index < history->cycles; index++)
        match_cycle(self, index);
    return true;
}

/* Hands `*values` over to the history, and leaves NULL in their place. */
static bool add_column(retecs_history *history, const char *name, double **values,
                       retecs_error *error) {
    if (history_column(history, name))
        return FAIL_USAGE(error, "changes make a column %s, and the data has one", name);

    double *const column = *values;
    *values = NULL;
    if (!history_add_column(history, name, column, error))
        return false;
    /* Changes are known before the cycle, so they cannot leak its verdicts. */
    history->columns[history->column_count - 1].judged = true;
    return true;
}

static bool match_history(matcher *self, bool add_columns, retecs_error *error) {
    const bool matched = match_all_cycles(self);
    self->history->changes->has_words = self->words.count != 0;
    if (!matched)
        return FAIL_MEMORY(error);

    if (!add_columns)
        return true;
    if (!add_column(self->history, CHANGED_SELF, &self->changed_self, error))
        return false;
    return add_column(self->history, SIMILARITY, &self->similarity, error);
}

static void matcher_free(matcher *self) {
    names_free(&self->words);
    names_free(&self->keys);
    free(self->tests);
    free(self->holders);
    free(self->starts);
    free(self->weights);
    free(self->norms);
    free(self->products);
    free(self->path_of_key);
    free(self->changed_self);
    free(self->similarity);
}

bool changes_match(retecs_history *history, bool add_columns, retecs_error *error) {
    matcher self = {.history = history};
    const bool ok = match_history(&self, add_columns, error);
    matcher_free(&self);
    return ok;
}
