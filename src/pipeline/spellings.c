#include "pipeline/spellings.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"

#define AMBIGUOUS (UINT32_MAX - 1)

/* How many places a name is cut at, which keeps the work linear in its length. */
enum { MOST_CUTS = 24 };

/* The length of a source file's ending that stands here, where reports name a module or class
 * instead. */
static size_t source_ending(const char *at) {
    static const char *const endings[] = {".py",     ".java", ".kt",  ".scala",
                                          ".groovy", ".cs",   ".php", ".rb"};
    for (size_t i = 0; *at == '.' && i < COUNT_OF(endings); i++) {
        const size_t length = strlen(endings[i]);
        if (strncmp(at, endings[i], length) == 0 &&
            (!at[length] || strncmp(at + length, "::", 2) == 0))
            return length;
    }
    return 0;
}

char *name_folded(const char *name, size_t length) {
    char *const folded = strndup(name, length);
    char *end = folded;
    if (!folded)
        return NULL;
    const char *at = folded;
    while (*at && *at != '[') { /* parameters in brackets stay as they are */
        const size_t ending = source_ending(at);
        const size_t separator =
            strncmp(at, "›", strlen("›")) == 0 ? strlen("›") : strchr("/\\:#. >$", *at) != NULL;
        if (!separator) {
            *end++ = *at;
        } else if (!ending && end > folded && end[-1] != '.') {
            *end++ = '.';
        }
        at += ending ? ending : MAX(separator, 1);
    }
    memmove(end, at, strlen(at) + 1);
    return folded;
}

static bool is_selector(const test_index *index, uint32_t test) {
    return index->prefers_selectors && test != AMBIGUOUS &&
           strstr(names_get(index->names, test), "::");
}

static bool add_key(const test_index *index, test_keys *table, const char *key, uint32_t test) {
    const size_t known = table->keys.count;
    const uint32_t number = key ? names_add(&table->keys, key, strlen(key)) : NO_NAME;
    if (number == NO_NAME || !RESERVE(table->test, table->capacity, known + 1))
        return false;
    uint32_t *const holder = &table->test[number];
    if (number == known || *holder == test ||
        is_selector(index, test) > is_selector(index, *holder)) {
        *holder = test;
    } else if (is_selector(index, test) == is_selector(index, *holder)) {
        *holder = AMBIGUOUS;
    }
    return true;
}

static bool add_folded(const test_index *index, test_keys *table, const char *name, size_t length,
                       uint32_t test) {
    char *key = name_folded(name, length);
    const bool ok = add_key(index, table, key, test);
    free(key);
    return ok;
}

/* A list may say more than a report: folders above the runner's root, an @group, or a method's ().
 */
bool test_index_add(test_index *index, uint32_t test) {
    const char *const name = names_get(index->names, test);
    const char *const group = strrchr(name, '@');
    const size_t length = strlen(name);
    const size_t bare = group && !strchr(group, ']')          ? (size_t)(group - name)
                        : ends_with_ignoring_case(name, "()") ? length - 2
                                                              : length;
    bool ok = add_key(index, &index->exact, name, test) &&
              add_folded(index, &index->folded, name, length, test) &&
              (bare == length || add_folded(index, &index->shortened, name, bare, test));
    const size_t path =
        strstr(name, "::") ? (size_t)(strstr(name, "::") - name) : strcspn(name, "[");
    for (size_t at = path, cuts = 0; ok && at-- > 0 && cuts < MOST_CUTS;) {
        if (name[at] != '/' && name[at] != '\\')
            continue;
        ok = add_folded(index, &index->shortened, name + at + 1, length - at - 1, test);
        cuts++;
    }
    return ok;
}

void test_index_free(test_index *index) {
    test_keys *const tables[] = {&index->exact, &index->folded, &index->shortened};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        names_free(&tables[i]->keys);
        free(tables[i]->test);
    }
}

static uint32_t look_up(const test_keys *table, const char *key, size_t length) {
    const uint32_t number = length ? names_find(&table->keys, key, length) : NO_NAME;
    return number == NO_NAME ? NO_NAME : table->test[number];
}

static uint32_t if_certain(uint32_t test) {
    return test == AMBIGUOUS ? NO_NAME : test;
}

static uint32_t if_free(const test_index *index, uint32_t test) {
    return if_certain(test) == NO_NAME || (index->has_result && index->has_result[test]) ? NO_NAME
                                                                                         : test;
}

static char *fold(test_index *index, const char *text, size_t length) {
    char *const folded = name_folded(text, length);
    index->out_of_memory |= !folded;
    return folded;
}

static uint32_t find_whole(test_index *index, const char *text, size_t length) {
    const uint32_t exact = look_up(&index->exact, text, length);
    if (exact != NO_NAME && !index->prefers_selectors)
        return exact;
    char *folded = fold(index, text, length);
    const uint32_t test =
        folded ? if_certain(look_up(&index->folded, folded, strlen(folded))) : NO_NAME;
    free(folded);
    return test == NO_NAME ? exact : test;
}

/* A test whose name ends in this text, or that is the longest ending of it which begins by byte
 * `latest`. */
static uint32_t find_by_ending(test_index *index, const char *text, size_t length, size_t latest) {
    char *folded = fold(index, text, length);
    char *start = fold(index, text, MIN(latest, length));
    uint32_t test = NO_NAME;
    if (folded && start) {
        test = look_up(&index->shortened, folded, strlen(folded));
        const char *rest = folded + strcspn(folded, ".[");
        const char *const last = folded + strlen(start);
        for (size_t cuts = 0; test == NO_NAME && *rest == '.' && rest < last && cuts < MOST_CUTS;
             cuts++) {
            rest++;
            test = look_up(&index->folded, rest, strlen(rest));
            rest += strcspn(rest, ".[");
        }
    }
    free(folded);
    free(start);
    return if_certain(test);
}

static size_t own_start(const result_name *name) {
    return name->owner[0] ? MIN(strlen(name->owner) + 1, strlen(name->whole)) : 0;
}

static uint32_t find_in_place(test_index *index, const char *place, const char *name) {
    char *joined = string_format("%s::%s", place, name);
    index->out_of_memory |= !joined;
    const uint32_t test = joined ? find_whole(index, joined, strlen(joined)) : NO_NAME;
    free(joined);
    return test;
}

uint32_t test_spelled_like(test_index *index, const result_name *name) {
    uint32_t test = find_whole(index, name->whole, strlen(name->whole));
    const char *const places[] = {name->file, name->suite};
    for (size_t i = 0; test == NO_NAME && i < COUNT_OF(places); i++) {
        if (!places[i][0])
            continue;
        test = find_in_place(index, places[i], name->whole);
        if (test == NO_NAME && name->owner[0])
            test = find_in_place(index, places[i], name->whole + own_start(name));
    }
    return test;
}

/* The lengths of the name without more and more of its suffixes, starting with the whole. */
static size_t suffix_cuts(const result_name *name, size_t *cuts) {
    const char *const text = name->whole;
    const size_t own = own_start(name);
    size_t count = 0;
    cuts[count++] = strlen(text);
    for (size_t at = cuts[0]; at-- > own + 1;) {
        if (!strchr("@[({/", text[at]) && !(text[at] == '#' && text[at - 1] == ' '))
            continue;
        count = MIN(count, MOST_CUTS - 1); /* the shortest is always among them */
        cuts[count++] = at - (text[at - 1] == ' ');
    }
    return count;
}

uint32_t test_named_within(test_index *index, const result_name *name) {
    size_t cuts[MOST_CUTS];
    const size_t count = suffix_cuts(name, cuts);
    uint32_t test = NO_NAME;
    for (size_t i = 0; test == NO_NAME && i < count; i++) {
        test = i ? find_whole(index, name->whole, cuts[i]) : NO_NAME;
        if (index->prefers_selectors)
            test = if_free(index, test);
        if (test == NO_NAME)
            test = if_free(index, find_by_ending(index, name->whole, cuts[i], own_start(name)));
    }
    return test;
}

/* The text, or else the longest start of it that ends before one of the marks and holds `least`
 * bytes. */
static uint32_t find_holder(test_index *index, const char *text, const char *marks, size_t least,
                            bool by_ending) {
    uint32_t test = NO_NAME;
    for (size_t end = strlen(text), cuts = 0; test == NO_NAME && end > least && cuts < MOST_CUTS;
         end--) {
        if (text[end] && (!strchr(marks, text[end]) || strchr(marks, text[end - 1])))
            continue;
        test = by_ending ? find_by_ending(index, text, end, end) : find_whole(index, text, end);
        cuts++;
    }
    return test;
}

uint32_t test_holding(test_index *index, const result_name *name, bool *by_file) {
    /* Without an owner, the name itself may begin with one. A Go package does not hold those below
     * it. */
    const char *const owner = name->owner[0] ? name->owner : name->whole;
    const size_t path = length_through_last(owner, strcspn(owner, ":[ "), '/');
    for (int by_ending = 0; by_ending < 2; by_ending++) {
        *by_file = false;
        uint32_t test = name->owner[0] ? find_holder(index, owner, ".$+:#\\ [(", path, by_ending)
                        : by_ending
                            ? NO_NAME
                            : if_free(index, find_holder(index, owner, ".$+:#", path, false));
        if (test != NO_NAME)
            return test;
        *by_file = true;
        test = find_holder(index, name->file, by_ending ? "" : "/\\", 0, by_ending);
        if (test == NO_NAME)
            test = find_holder(index, name->suite, "", 0, by_ending);
        if (test != NO_NAME)
            return test;
    }
    *by_file = false;
    return NO_NAME;
}

uint32_t test_ending(test_index *index, const result_name *name) {
    return if_free(index, find_by_ending(index, name->whole, strlen(name->whole), SIZE_MAX));
}

/* ---- A test that was known only from reports keeps its past when a list spells it otherwise. */

/* The old names that a new one may have had. It takes over from one only if there is no other as
 * likely. */
typedef struct {
    size_t count;
    bool by_spelling; /* which beats an ending */
    uint32_t old;
} claims;

static uint32_t find_new_name(test_index *newcomers, const char *old, bool *by_spelling) {
    const result_name name = {old, "", "", ""};
    uint32_t test = test_spelled_like(newcomers, &name);
    *by_spelling = test != NO_NAME;
    if (test == NO_NAME)
        test = test_ending(newcomers, &name);
    return test == NO_NAME && strchr(old, '@') ? test_named_within(newcomers, &name) : test;
}

static void add_claim(claims *so_far, uint32_t old, bool by_spelling) {
    if (so_far->by_spelling <= by_spelling) {
        *so_far =
            (claims){so_far->by_spelling == by_spelling ? so_far->count + 1 : 1, by_spelling, old};
    }
}

static bool rename_absent(cJSON **absent, size_t count, const retecs_history *listed,
                          const bool *known) {
    claims *claimed = allocate(listed->tests, sizeof *claimed, NULL);
    test_index newcomers = {.names = &listed->names};
    bool ok = claimed != NULL, by_spelling;
    for (uint32_t test = 0; ok && count && test < listed->tests; test++)
        ok = known[test] || test_index_add(&newcomers, test);
    for (uint32_t old = 0; ok && newcomers.exact.keys.count && old < count; old++) {
        const uint32_t test = find_new_name(&newcomers, absent[old]->valuestring, &by_spelling);
        if (test != NO_NAME)
            add_claim(&claimed[test], old, by_spelling);
    }
    for (uint32_t test = 0; ok && test < listed->tests; test++) {
        if (claimed[test].count == 1) {
            ok = cJSON_SetValuestring(absent[claimed[test].old],
                                      retecs_history_test_name(listed, test)) != NULL;
        }
    }
    test_index_free(&newcomers);
    free(claimed);
    return ok && !newcomers.out_of_memory;
}

bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error) {
    cJSON *const names = cJSON_GetObjectItemCaseSensitive(agent, "tests");
    cJSON *name;
    cJSON **absent = allocate((size_t)cJSON_GetArraySize(names), sizeof(cJSON *), error);
    bool *known = absent ? allocate(listed->names.count, sizeof *known, error) : NULL;
    size_t count = 0;
    for (name = known && names ? names->child : NULL; name; name = name->next) {
        if (!cJSON_IsString(name))
            continue;
        const uint32_t test =
            names_find(&listed->names, name->valuestring, strlen(name->valuestring));
        if (test == NO_NAME) {
            absent[count++] = name;
        } else {
            known[test] = true;
        }
    }
    const bool ok = known && (rename_absent(absent, count, listed, known) || FAIL_MEMORY(error));
    free(absent);
    free(known);
    return ok;
}

typedef struct {
    size_t first, last; /* cycles, from 1 */
    claims claimed;
    uint32_t becomes;
} logged_test;

/* Tests are numbered as they first appear, so going backwards the index holds just the later ones.
 */
static bool find_successors(const retecs_history *log, logged_test *tests, bool *any) {
    test_index later = {.names = &log->names};
    bool ok = true, by_spelling;
    for (uint32_t old = (uint32_t)log->tests; ok && old-- > 0;) {
        const uint32_t test =
            tests[old].last < log->cycles
                ? find_new_name(&later, retecs_history_test_name(log, old), &by_spelling)
                : NO_NAME;
        if (test != NO_NAME && tests[old].last < tests[test].first)
            add_claim(&tests[test].claimed, old, by_spelling);
        tests[old].becomes = old;
        ok = tests[old].first == 1 || test_index_add(&later, old);
    }
    for (uint32_t test = (uint32_t)log->tests; ok && test-- > 0;) {
        if (tests[test].claimed.count != 1)
            continue;
        tests[tests[test].claimed.old].becomes = tests[test].becomes;
        *any = true;
    }
    test_index_free(&later);
    return ok && !later.out_of_memory;
}

static bool renumber(retecs_history *log, logged_test *tests) {
    name_table names = {0};
    for (uint32_t test = 0; test < log->tests; test++) {
        const char *const name = retecs_history_test_name(log, tests[test].becomes);
        tests[test].becomes = names_add(&names, name, strlen(name));
        if (tests[test].becomes != NO_NAME)
            continue;
        names_free(&names);
        return false;
    }
    for (size_t row = 0; row < log->rows; row++)
        log->test[row] = tests[log->test[row]].becomes;
    names_free(&log->names);
    log->names = names;
    log->tests = names.count;
    return true;
}

bool join_spellings(retecs_history *log, retecs_error *error) {
    logged_test *tests = allocate(log->tests, sizeof *tests, error);
    if (!tests)
        return false;
    for (size_t cycle = 1; cycle <= log->cycles; cycle++) {
        for (size_t row = log->start[cycle - 1]; row < log->start[cycle]; row++) {
            logged_test *const test = &tests[log->test[row]];
            if (!test->first)
                test->first = cycle;
            test->last = cycle;
        }
    }
    bool any = false;
    const bool ok =
        (find_successors(log, tests, &any) && (!any || renumber(log, tests))) || FAIL_MEMORY(error);
    free(tests);
    return ok;
}
