#include "engine/changes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"

/* ---- The words of names. */

enum { LONGEST_WORD = 200, MOST_WORDS = 64, MOST_KEYS = 8 };

typedef struct {
    char text[LONGEST_WORD];
} word;

static bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_small(char c) {
    return (c >= 'a' && c <= 'z') || c & 0x80;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* HTTPServer2_test has the words http, server, 2 and test. */
static bool next_word(const char **text, const char *end, word *found) {
    const char *at = *text;
    while (at < end && !is_capital(*at) && !is_small(*at) && !is_digit(*at))
        at++;
    if (at == end)
        return false;
    const char *const start = at;
    while (at < end && is_digit(*at))
        at++;
    if (at == start) {
        while (at < end && is_capital(*at) && (at == start || at + 1 == end || !is_small(at[1])))
            at++;
        if (at <= start + 1) {
            while (at < end && is_small(*at))
                at++;
        }
    }
    const size_t length = MIN((size_t)(at - start), sizeof found->text - 1);
    for (size_t i = 0; i < length; i++)
        found->text[i] = (char)(is_capital(start[i]) ? start[i] - 'A' + 'a' : start[i]);
    found->text[length] = '\0';
    *text = at;
    return true;
}

static bool marks_a_test(const word *each) {
    return has_line("test\ntests\nspec\nit\nunittest\n", each->text);
}

/* What a file or a test is about: its words, less those that only say that it is a test. */
static word key_of(const char *start, const char *end, bool *is_marked) {
    word key = {""};
    word each;
    *is_marked = false;
    for (bool after_mark = false; next_word(&start, end, &each); after_mark = marks_a_test(&each)) {
        *is_marked |= marks_a_test(&each);
        if (!marks_a_test(&each) && !(after_mark && has_line("case\nsuite\n", each.text)))
            text_append(key.text, sizeof key.text, "%s", each.text);
    }
    return key.text[strspn(key.text, "0123456789")] ? key : (word){""};
}

/* A file that only stands for its folder goes by the folder's name. */
static word key_of_path(const char *path) {
    const char *name = last_part(path);
    const char *end = name + strcspn(name, ".");
    bool unused;
    const word key = key_of(name, end, &unused);
    if (name == path || !has_line("init\nindex\n", key.text))
        return key;
    end = name - 1;
    return key_of(path + length_through_last(path, (size_t)(end - path), '/'), end, &unused);
}

/* A test is about the parts of its name that are marked as tests: CartTest, test_cart, cart in
 * cart.spec.js, and any part of __tests__/cart.js. With no such part, it is about its classes, or
 * else its last part. */
static size_t keys_of_test(const char *name, word *keys) {
    const char *const end = name + strcspn(name, "[(");
    word before = {""};
    word fallback = {""};
    size_t count = 0;
    bool in_tests_folder = false, has_class = false;
    for (const char *part = name; part < end && count < MOST_KEYS;) {
        const char *const after = MIN(part + strcspn(part, "/\\.:#$ >"), end);
        bool is_marked;
        const word key = key_of(part, after, &is_marked);
        const bool is_ending = is_marked && !key.text[0] && part > name && part[-1] == '.' &&
                               *after == '.' && strchr("jtmc", after[1]) &&
                               strcspn(after + 1, ".: >") <= strlen("tsx");
        if (key.text[0] && (is_marked || in_tests_folder))
            keys[count++] = key;
        if (is_ending && before.text[0])
            keys[count++] = before;
        if (key.text[0] && !has_class)
            fallback = key;
        has_class |= is_capital(*part);
        in_tests_folder = strncmp(part, "__tests__", strlen("__tests__")) == 0;
        before = key;
        part = after + 1;
    }
    if (!count && fallback.text[0])
        keys[count++] = fallback;
    return count;
}

/* ---- Matching a cycle's paths with its tests. */

typedef struct {
    uint32_t words[MOST_WORDS], keys[MOST_KEYS];
    size_t word_count, key_count;
} parsed_test;

typedef struct {
    retecs_history *history;
    name_table words, keys; /* of all tests */
    parsed_test *tests;
    /* For the cycle in hand. */
    size_t *starts;    /* by word: where its rows begin in `holders`, and then their end */
    uint32_t *holders; /* the rows that have each word */
    double *weights;   /* by word: its squared idf */
    double *norms, *products;
    uint32_t *changed; /* by key: a path that has it, plus one */
    double *own, *similarity;
} matcher;

static bool holds(const uint32_t *list, size_t count, uint32_t wanted) {
    while (count && list[count - 1] != wanted)
        count--;
    return count != 0;
}

/* Each once, and no numbers. A path's words that no test has are dropped. False if out of memory.
 */
static bool find_words(name_table *known, const char *text, bool adds, uint32_t *words,
                       size_t *count) {
    const char *const end = text + strlen(text);
    *count = 0;
    for (word each; *count < MOST_WORDS && next_word(&text, end, &each);) {
        if (is_digit(each.text[0]))
            continue;
        const size_t length = strlen(each.text);
        const uint32_t number =
            adds ? names_add(known, each.text, length) : names_find(known, each.text, length);
        if (number == NO_NAME && adds)
            return false;
        if (number != NO_NAME && !holds(words, *count, number))
            words[(*count)++] = number;
    }
    return true;
}

static bool parse_tests(matcher *self) {
    for (uint32_t test = 0; test < self->history->tests; test++) {
        const char *const name = retecs_history_test_name(self->history, test);
        parsed_test *const parsed = &self->tests[test];
        word keys[MOST_KEYS];
        parsed->key_count = keys_of_test(name, keys);
        for (size_t i = 0; i < parsed->key_count; i++) {
            parsed->keys[i] = names_add(&self->keys, keys[i].text, strlen(keys[i].text));
            if (parsed->keys[i] == NO_NAME)
                return false;
        }
        if (!find_words(&self->words, name, true, parsed->words, &parsed->word_count))
            return false;
    }
    return true;
}

static void index_words(matcher *self, const uint32_t *tests, size_t rows) {
    memset(self->starts, 0, (self->words.count + 1) * sizeof *self->starts);
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = 0; i < self->tests[tests[row]].word_count; i++)
            self->starts[self->tests[tests[row]].words[i]]++;
    }
    for (size_t each = 0, total = 0; each <= self->words.count; each++) {
        const double idf = self->starts[each] ? log((double)rows / (double)self->starts[each]) : 0;
        self->weights[each] = idf * idf;
        self->starts[each] = total += self->starts[each];
    }
    for (uint32_t row = 0; row < rows; row++) {
        const parsed_test *const test = &self->tests[tests[row]];
        self->norms[row] = 0;
        for (size_t i = 0; i < test->word_count; i++) {
            self->holders[--self->starts[test->words[i]]] = row;
            self->norms[row] += self->weights[test->words[i]];
        }
    }
}

/* The squared cosine of their tf-idf vectors, wherever it beats a row's best so far. */
static void match_path(matcher *self, uint32_t path, size_t first, size_t rows) {
    change_set *const changes = self->history->changes;
    uint32_t words[MOST_WORDS];
    size_t count;
    find_words(&self->words, names_get(&changes->paths, path), false, words, &count);
    memset(self->products, 0, rows * sizeof *self->products);
    double norm = 0;
    for (const uint32_t *each = words; each < words + count; each++) {
        norm += self->weights[*each];
        for (size_t i = self->starts[*each];
             self->weights[*each] > 0 && i < self->starts[*each + 1]; i++)
            self->products[self->holders[i]] += self->weights[*each];
    }
    for (size_t row = 0; row < rows; row++) {
        const double product = self->products[row];
        const double value = product > 0 ? product * product / (norm * self->norms[row]) : 0;
        if (value <= self->similarity[first + row])
            continue;
        self->similarity[first + row] = MIN(value, 1);
        changes->nearest[first + row] = path;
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
    memset(self->changed, 0, self->keys.count * sizeof *self->changed);
    for (const uint32_t *path = changed->paths; path < changed->paths + changed->count; path++) {
        const word key = key_of_path(names_get(&history->changes->paths, *path));
        const uint32_t number = names_find(&self->keys, key.text, strlen(key.text));
        if (number != NO_NAME && !self->changed[number])
            self->changed[number] = *path + 1;
        match_path(self, *path, first, rows);
    }
    for (size_t row = first; row < first + rows; row++) {
        const parsed_test *const test = &self->tests[history->test[row]];
        for (size_t i = 0; i < test->key_count && self->own[row] == 0; i++) {
            if (!self->changed[test->keys[i]])
                continue;
            self->own[row] = 1;
            history->changes->nearest[row] = self->changed[test->keys[i]] - 1;
        }
    }
}

static bool drop_repeats(change_set *changes) {
    size_t *const seen_in = allocate(changes->paths.count, sizeof *seen_in, NULL);
    for (size_t index = 0; seen_in && index < changes->cycle_count; index++) {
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
    const bool ok = seen_in != NULL;
    free(seen_in);
    return ok;
}

/* They are known before the cycle, so they cannot leak its verdicts. */
static bool add_column(retecs_history *history, const char *name, double **values,
                       retecs_error *error) {
    if (history_column(history, name))
        return FAIL_USAGE(error, "changes make a column %s, and the data has one", name);
    const bool ok = history_add_column(history, name, *values, error);
    *values = NULL;
    if (ok)
        history->columns[history->column_count - 1].judged = true;
    return ok;
}

bool changes_match(retecs_history *history, bool add_columns, retecs_error *error) {
    matcher self = {history, .tests = allocate(history->tests, sizeof *self.tests, NULL),
                    .own = allocate(history->rows, sizeof *self.own, NULL),
                    .similarity = allocate(history->rows, sizeof *self.similarity, NULL)};
    bool ok = (self.tests && self.own && self.similarity && drop_repeats(history->changes) &&
               parse_tests(&self) && RESIZE(self.starts, self.words.count + 1) &&
               RESIZE(self.weights, self.words.count + 1) &&
               RESIZE(self.holders, history->widest * MOST_WORDS) &&
               RESIZE(self.norms, history->widest) && RESIZE(self.products, history->widest) &&
               RESIZE(self.changed, self.keys.count + 1)) ||
              FAIL_MEMORY(error);
    for (size_t index = 0; ok && index < history->cycles; index++)
        match_cycle(&self, index);
    history->changes->has_words = self.words.count != 0;
    ok = ok && (!add_columns || (add_column(history, CHANGED_SELF, &self.own, error) &&
                                 add_column(history, SIMILARITY, &self.similarity, error)));
    names_free(&self.words);
    names_free(&self.keys);
    void *const arrays[] = {self.tests,    self.starts,  self.holders, self.weights,   self.norms,
                            self.products, self.changed, self.own,     self.similarity};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return ok;
}

/* ---- Each cycle's list. */

bool changes_begin(retecs_history *history, retecs_error *error) {
    change_set *const changes = history->changes = allocate(1, sizeof *changes, error);
    if (!changes)
        return false;
    changes->cycles = allocate(history->cycles, sizeof *changes->cycles, error);
    changes->nearest = allocate(history->rows, sizeof *changes->nearest, error);
    if (!changes->cycles || !changes->nearest)
        return false;
    changes->cycle_count = history->cycles;
    memset(changes->nearest, 0xFF, history->rows * sizeof *changes->nearest);
    return true;
}

bool changes_add(retecs_history *history, size_t index, const char *path, size_t length,
                 retecs_error *error) {
    cycle_changes *const cycle = &history->changes->cycles[index];
    cycle->known = true;
    if (!length)
        return true;
    const uint32_t number = names_add(&history->changes->paths, path, length);
    if (number == NO_NAME || !RESERVE(cycle->paths, cycle->capacity, cycle->count + 1))
        return FAIL_MEMORY(error);
    cycle->paths[cycle->count++] = number;
    return true;
}

const cycle_changes *changes_at(const retecs_history *history, size_t index) {
    const change_set *const changes = history->changes;
    return changes && index < changes->cycle_count && changes->cycles[index].known
               ? &changes->cycles[index]
               : NULL;
}
