/* Finding the test that a result belongs to, though a runner spells names one way in lists and
 * another in reports. */
#ifndef RETECS_PIPELINE_SPELLINGS_H
#define RETECS_PIPELINE_SPELLINGS_H

#include "base/names.h"
#include "engine/history.h"
#include "io/store/json.h"

typedef struct {
    name_table keys;
    uint32_t *test; /* by key */
    size_t capacity;
} test_keys;

/* Zeroed but for `names`, it is empty. */
typedef struct {
    const name_table *names; /* a test is a number in it */
    bool prefers_selectors;  /* of two spellings of one name, the one with :: is the test */
    test_keys exact, folded, shortened;
    const bool *
        has_result; /* by test, or NULL: a result bears its very name, so a guess cannot be right */
    bool out_of_memory;
} test_index;

/* What a report says of a case. All but `whole` may be empty. */
typedef struct {
    const char *whole; /* the owner, a dot, and its own name */
    const char *owner, *suite, *file;
} result_name;

bool test_index_add(test_index *index, uint32_t test);
void test_index_free(test_index *index);

/* Each gives a test, or NO_NAME if none fits or several do. */

/* The same name, but for separators and a source file's ending: tests/a.py::b is tests.a.b. */
uint32_t test_spelled_like(test_index *index, const result_name *name);
/* The same name, but for a suffix such as @group or [1], or for a path or package before one of the
 * two. */
uint32_t test_named_within(test_index *index, const result_name *name);
/* The class, module or package that holds the case, or else its file, folder or suite, which sets
 * `*by_file`. */
uint32_t test_holding(test_index *index, const result_name *name, bool *by_file);
/* A test whose name is the last words of the case's. */
uint32_t test_ending(test_index *index, const result_name *name);

/* The form in which spellings are compared, for the caller to free. */
char *name_folded(const char *name, size_t length);

/* Renames such tests in the agent's document, which may be NULL. */
bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error);
/* The same for a pipeline's log, which keeps both names: a test's earlier rows get its later name.
 */
bool join_spellings(retecs_history *log, retecs_error *error);

#endif
