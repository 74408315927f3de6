/* Finding the test that a result belongs to, though a runner spells names one way in lists and
 * another in reports. */
#ifndef RETECS_PIPELINE_TEST_INDEX_H
#define RETECS_PIPELINE_TEST_INDEX_H

#include "base/names.h"

/* A map from texts to tests. */
typedef struct {
    name_table keys;
    uint32_t *test; /* by key */
    size_t capacity;
} test_keys;

/* An index is empty if it is zeroed, except for `names`. */
typedef struct {
    const name_table *names; /* a test is a number in this table */
    /* Of two spellings of one name, the test is the selector, which is the one with "::". */
    bool prefers_selectors;
    /* This tells, by test, whether some result bears the test's very name, so that a guess at it
     * cannot be right. It may be NULL. */
    const bool *has_result;

    test_keys exact;     /* by their names */
    test_keys folded;    /* by the name_folded of their names */
    test_keys shortened; /* by the folded names without a suffix, or without leading folders */
    bool out_of_memory;  /* memory ran out in a search, so its answer may be wrong */
} test_index;

/* What a report says of a case. All but `whole` may be empty. */
typedef struct {
    const char *whole; /* the owner, a dot, and the case's own name */
    const char *owner, *suite, *file;
} result_name;

/* Makes the name of a case of which nothing else is known. */
result_name result_named(const char *whole);

/* Adds a test to the index. It returns false if memory runs out. */
bool test_index_add(test_index *index, uint32_t test);
void test_index_free(test_index *index);

/* Each of the next four returns a test, or NO_NAME if none fits or several do. */

/* Finds the same name, apart from separators and a source file's ending: tests/a.py::b is the same
 * as tests.a.b. */
uint32_t test_spelled_like(test_index *index, const result_name *name);
/* Finds the same name, apart from a suffix such as @group or [1], or from a path or package before
 * one of the two names. */
uint32_t test_named_within(test_index *index, const result_name *name);
/* Finds the class, module or package that holds the case, or else its file, folder or suite.
 * `*by_file` is set to whether it found one of the last three. */
uint32_t test_holding(test_index *index, const result_name *name, bool *by_file);
/* Finds a test whose name is the last words of the case's name. */
uint32_t test_ending(test_index *index, const result_name *name);

/* Returns the form in which spellings are compared, for the caller to free. Its words are separated
 * by single dots, and it has no source file's ending. It is NULL if memory runs out. */
char *name_folded(const char *name, size_t length);

#endif
