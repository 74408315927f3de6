#include "pipeline/test_index.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"

/* What a key leads to if several tests have it. */
#define AMBIGUOUS (UINT32_MAX - 1)

/* How many places a name is cut at, which keeps the work linear in its length. */
enum { MOST_CUTS = 24 };

result_name result_named(const char *whole) {
    return (result_name){.whole = whole, .owner = "", .suite = "", .file = ""};
}

/* Returns the length of the source file's ending that the text starts with, or 0. Reports leave
 * such an ending out, since they name the module or class and not the file. */
static size_t source_ending_length(const char *text) {
    static const char *const endings[] = {".py",     ".java", ".kt",  ".scala",
                                          ".groovy", ".cs",   ".php", ".rb"};
    if (*text != '.')
        return 0;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const size_t length = strlen(endings[i]);
        if (strncmp(text, endings[i], length) != 0)
            continue;
        const char *const after = text + length;
        if (!*after || strncmp(after, "::", 2) == 0)
            return length;
    }
    return 0;
}

/* Returns the length of the separator that the text starts with, or 0. */
static size_t separator_length(const char *text) {
    static const char arrow[] = "›";
    if (strncmp(text, arrow, strlen(arrow)) == 0)
        return strlen(arrow);
    return strchr("/\\:#. >$", *text) ? 1 : 0;
}

char *name_folded(const char *name, size_t length) {
    char *const folded = strndup(name, length);
    if (!folded)
        return NULL;

    /* Folding never lengthens a name, so it is done in place. */
    const char *rest = folded;
    char *end = folded;
    while (*rest && *rest != '[') {
        const size_t ending = source_ending_length(rest);
        const size_t separator = separator_length(rest);
        if (ending) {
            rest += ending;
        } else if (separator) {
            if (end > folded && end[-1] != '.')
                *end++ = '.';
            rest += separator;
        } else {
            *end++ = *rest++;
        }
    }
    /* Parameters in brackets stay as they are. */
    memmove(end, rest, strlen(rest) + 1);
    return folded;
}

static bool is_preferred(const test_index *index, uint32_t test) {
    if (!index->prefers_selectors || test == AMBIGUOUS)
        return false;
    return strstr(names_get(index->names, test), "::") != NULL;
}

/* Decides what a key leads to if `holder` has it, and `newcomer` has it too. */
static uint32_t settle_shared_key(const test_index *index, uint32_t holder, uint32_t newcomer) {
    if (holder == newcomer)
        return holder;
    const bool prefers_holder = is_preferred(index, holder);
    const bool prefers_newcomer = is_preferred(index, newcomer);
    if (prefers_holder == prefers_newcomer)
        return AMBIGUOUS;
    return prefers_holder ? holder : newcomer;
}

static bool add_key(const test_index *index, test_keys *table, const char *key, uint32_t test) {
    const size_t count_before = table->keys.count;
    const uint32_t number = names_add(&table->keys, key, strlen(key));
    if (number == NO_NAME || !RESERVE(table->test, table->capacity, count_before + 1))
        return false;

    const bool is_new = number == count_before;
    table->test[number] = is_new ? test : settle_shared_key(index, table->test[number], test);
    return true;
}

static bool add_folded(const test_index *index, test_keys *table, const char *name, size_t length,
                       uint32_t test) {
    char *const key = name_folded(name, length);
    if (!key)
        return false;
    const bool added = add_key(index, table, key, test);
    free(key);
    return added;
}

/* The length of a name without its @group, or without a method's (). */
static size_t length_without_suffix(const char *name) {
    const char *const group = strrchr(name, '@');
    if (group && !strchr(group, ']'))
        return (size_t)(group - name);
    if (ends_with_ignoring_case(name, "()"))
        return strlen(name) - strlen("()");
    return strlen(name);
}

/* Adds what is left of the name after each of its folders, starting with the last. */
static bool add_without_folders(test_index *index, const char *name, uint32_t test) {
    const size_t length = strlen(name);
    const char *const selector = strstr(name, "::");
    const size_t path_length = selector ? (size_t)(selector - name) : strcspn(name, "[");

    size_t cuts = 0;
    for (size_t start = path_length; start > 0 && cuts < MOST_CUTS; start--) {
        if (name[start - 1] != '/' && name[start - 1] != '\\')
            continue;
        if (!add_folded(index, &index->shortened, name + start, length - start, test))
            return false;
        cuts++;
    }
    return true;
}

bool test_index_add(test_index *index, uint32_t test) {
    const char *const name = names_get(index->names, test);
    const size_t length = strlen(name);
    if (!add_key(index, &index->exact, name, test))
        return false;
    if (!add_folded(index, &index->folded, name, length, test))
        return false;

    /* A list may say more than a report: a suffix, or folders above the runner's root. */
    const size_t bare_length = length_without_suffix(name);
    if (bare_length < length && !add_folded(index, &index->shortened, name, bare_length, test))
        return false;
    return add_without_folders(index, name, test);
}

static void free_keys(test_keys *table) {
    names_free(&table->keys);
    free(table->test);
}

void test_index_free(test_index *index) {
    free_keys(&index->exact);
    free_keys(&index->folded);
    free_keys(&index->shortened);
}

/* Returns a test, NO_NAME or AMBIGUOUS. */
static uint32_t look_up(const test_keys *table, const char *key, size_t length) {
    if (!length)
        return NO_NAME;
    const uint32_t number = names_find(&table->keys, key, length);
    return number == NO_NAME ? NO_NAME : table->test[number];
}

static uint32_t unless_ambiguous(uint32_t test) {
    return test == AMBIGUOUS ? NO_NAME : test;
}

/* Drops a guess at a test that has a result under its very name. */
static uint32_t unless_taken(const test_index *index, uint32_t test) {
    if (test == NO_NAME || test == AMBIGUOUS)
        return NO_NAME;
    const bool is_taken = index->has_result && index->has_result[test];
    return is_taken ? NO_NAME : test;
}

static char *fold_for_search(test_index *index, const char *text, size_t length) {
    char *const folded = name_folded(text, length);
    if (!folded)
        index->out_of_memory = true;
    return folded;
}

static uint32_t find_folded(test_index *index, const char *text, size_t length) {
    char *const folded = fold_for_search(index, text, length);
    if (!folded)
        return NO_NAME;
    const uint32_t test = look_up(&index->folded, folded, strlen(folded));
    free(folded);
    return unless_ambiguous(test);
}

/* Finds the test whose name is the whole text, in this spelling or another. */
static uint32_t find_whole(test_index *index, const char *text, size_t length) {
    const uint32_t exact = look_up(&index->exact, text, length);
    if (exact != NO_NAME && !index->prefers_selectors)
        return exact;
    const uint32_t test = find_folded(index, text, length);
    return test == NO_NAME ? exact : test;
}

/* Looks a folded name up without its first word, then without its second, and so on. Only dots
 * among its first `cuttable` bytes are cut at. */
static uint32_t look_up_last_words(const test_index *index, const char *folded, size_t cuttable) {
    const char *rest = folded;
    for (size_t cuts = 0; cuts < MOST_CUTS; cuts++) {
        const char *const word_end = rest + strcspn(rest, ".[");
        if (*word_end != '.' || word_end >= folded + cuttable)
            break;
        rest = word_end + 1;
        const uint32_t test = look_up(&index->folded, rest, strlen(rest));
        if (test != NO_NAME)
            return test;
    }
    return NO_NAME;
}

/* Finds a test whose name ends in this text, or else one whose name is the longest ending of the
 * text. That ending must begin no later than at byte `latest_start`. */
static uint32_t find_by_ending(test_index *index, const char *text, size_t length,
                               size_t latest_start) {
    char *const folded = fold_for_search(index, text, length);
    char *const cuttable = fold_for_search(index, text, MIN(latest_start, length));
    uint32_t test = NO_NAME;
    if (folded && cuttable) {
        test = look_up(&index->shortened, folded, strlen(folded));
        if (test == NO_NAME)
            test = look_up_last_words(index, folded, strlen(cuttable));
    }
    free(folded);
    free(cuttable);
    return unless_ambiguous(test);
}

static uint32_t find_by_any_ending(test_index *index, const char *text, size_t length) {
    return find_by_ending(index, text, length, length);
}

/* Where the case's own name starts in its whole name: after the owner and a dot. */
static size_t own_name_start(const result_name *name) {
    if (!name->owner[0])
        return 0;
    const size_t after_owner = strlen(name->owner) + 1;
    const size_t length = strlen(name->whole);
    return MIN(after_owner, length);
}

static uint32_t find_selector(test_index *index, const char *place, const char *name) {
    char *const selector = string_format("%s::%s", place, name);
    if (!selector) {
        index->out_of_memory = true;
        return NO_NAME;
    }
    const uint32_t test = find_whole(index, selector, strlen(selector));
    free(selector);
    return test;
}

/* Finds the case's name after that of its file or suite, with its owner or without. */
static uint32_t find_in_place(test_index *index, const char *place, const result_name *name) {
    if (!place[0])
        return NO_NAME;
    const uint32_t test = find_selector(index, place, name->whole);
    if (test != NO_NAME || !name->owner[0])
        return test;
    return find_selector(index, place, name->whole + own_name_start(name));
}

uint32_t test_spelled_like(test_index *index, const result_name *name) {
    uint32_t test = find_whole(index, name->whole, strlen(name->whole));
    if (test == NO_NAME)
        test = find_in_place(index, name->file, name);
    if (test == NO_NAME)
        test = find_in_place(index, name->suite, name);
    return test;
}

/* Lists the lengths of the name without more and more of its suffixes, starting with the whole.
 * `lengths` has room for MOST_CUTS. Returns how many there are. */
static size_t list_suffix_cuts(const result_name *name, size_t *lengths) {
    const char *const text = name->whole;
    const size_t whole_length = strlen(text);
    const size_t least_kept = own_name_start(name) + 1;
    size_t count = 0;
    lengths[count++] = whole_length;

    for (size_t end = whole_length; end > least_kept; end--) {
        const size_t mark = end - 1;
        const bool follows_space = text[mark - 1] == ' ';
        const bool starts_suffix =
            strchr("@[({/", text[mark]) || (text[mark] == '#' && follows_space);
        if (!starts_suffix)
            continue;
        /* In a full list the last length is replaced, so that the shortest is always there. */
        if (count == MOST_CUTS)
            count--;
        lengths[count++] = follows_space ? mark - 1 : mark;
    }
    return count;
}

static uint32_t find_without_suffix(test_index *index, const char *text, size_t length) {
    const uint32_t test = find_whole(index, text, length);
    return index->prefers_selectors ? unless_taken(index, test) : test;
}

uint32_t test_named_within(test_index *index, const result_name *name) {
    size_t lengths[MOST_CUTS];
    const size_t count = list_suffix_cuts(name, lengths);
    for (size_t i = 0; i < count; i++) {
        uint32_t test = NO_NAME;
        /* The first length is the whole name's, which is test_spelled_like's to find. */
        if (i > 0)
            test = find_without_suffix(index, name->whole, lengths[i]);
        if (test == NO_NAME) {
            const uint32_t guess =
                find_by_ending(index, name->whole, lengths[i], own_name_start(name));
            test = unless_taken(index, guess);
        }
        if (test != NO_NAME)
            return test;
    }
    return NO_NAME;
}

typedef uint32_t test_finder(test_index *index, const char *text, size_t length);

/* A text may be cut at its end, and before the first of a run of marks. */
static bool may_cut_at(const char *text, size_t end, const char *marks) {
    if (!text[end])
        return true;
    return strchr(marks, text[end]) && !strchr(marks, text[end - 1]);
}

/* Finds the text, or else the longest start of it that ends before one of the marks and is longer
 * than `uncut` bytes. */
static uint32_t find_longest_start(test_index *index, const char *text, const char *marks,
                                   size_t uncut, test_finder *find) {
    size_t cuts = 0;
    for (size_t end = strlen(text); end > uncut && cuts < MOST_CUTS; end--) {
        if (!may_cut_at(text, end, marks))
            continue;
        const uint32_t test = find(index, text, end);
        if (test != NO_NAME)
            return test;
        cuts++;
    }
    return NO_NAME;
}

/* The folders that a name starts with are never cut, since a Go package does not hold the packages
 * below it. */
static size_t folders_length(const char *name) {
    return length_through_last(name, strcspn(name, ":[ "), '/');
}

/* Finds the case's owner, or a class, module or package that holds the owner. */
static uint32_t find_owner(test_index *index, const char *owner, test_finder *find) {
    return find_longest_start(index, owner, ".$+:#\\ [(", folders_length(owner), find);
}

/* If a case has no owner, its name itself may begin with one. */
static uint32_t find_owner_in_name(test_index *index, const char *name) {
    const uint32_t guess =
        find_longest_start(index, name, ".$+:#", folders_length(name), find_whole);
    return unless_taken(index, guess);
}

/* Finds the case's file, or a start of its path that ends before one of `path_marks`, or else the
 * case's suite. */
static uint32_t find_file_or_suite(test_index *index, const result_name *name,
                                   const char *path_marks, test_finder *find) {
    const uint32_t test = find_longest_start(index, name->file, path_marks, 0, find);
    if (test != NO_NAME)
        return test;
    return find_longest_start(index, name->suite, "", 0, find);
}

uint32_t test_holding(test_index *index, const result_name *name, bool *by_file) {
    *by_file = false;
    uint32_t test = name->owner[0] ? find_owner(index, name->owner, find_whole)
                                   : find_owner_in_name(index, name->whole);
    if (test != NO_NAME)
        return test;
    test = find_file_or_suite(index, name, "/\\", find_whole);

    /* Only if no whole name fits are the same places tried by their endings. */
    if (test == NO_NAME) {
        test = find_owner(index, name->owner, find_by_any_ending);
        if (test != NO_NAME)
            return test;
        test = find_file_or_suite(index, name, "", find_by_any_ending);
    }
    *by_file = test != NO_NAME;
    return test;
}

uint32_t test_ending(test_index *index, const result_name *name) {
    const uint32_t guess = find_by_any_ending(index, name->whole, strlen(name->whole));
    return unless_taken(index, guess);
}
