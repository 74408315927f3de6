/* Small things that every layer uses: errors and growing arrays. */
#ifndef RETECS_BASE_BASE_H
#define RETECS_BASE_BASE_H

#include <retecs/error.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MAX(low, MIN(value, high))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* Fills in an error. It does nothing if `error` is NULL. */
void error_set(retecs_error *error, retecs_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Puts context, such as a file's name, before the message. */
void error_prefix(retecs_error *error, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool failure(void) {
    return false;
}

/* Each of these fills in the error and has the value false, so that `return FAIL(...)` reads well
 * and analyzers see the result. FAIL_WITHIN puts context before an error that is already there. */
#define FAIL(error, ...) (error_set(error, RETECS_BAD_DATA, __VA_ARGS__), failure())
#define FAIL_USAGE(error, ...) (error_set(error, RETECS_BAD_USAGE, __VA_ARGS__), failure())
#define FAIL_MEMORY(error) (error_set(error, RETECS_NO_MEMORY, "out of memory"), failure())
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), failure())

/* Allocates zeroed memory, never of size 0. If there is none, it fills in the error and returns
 * NULL. */
void *allocate(size_t count, size_t size, retecs_error *error);
/* Reallocates an array. `pointer` is the address of the pointer to it. On failure the array stays
 * as it was. */
bool array_resize(void *pointer, size_t count, size_t size);
/* Resizes an array to hold at least `needed` elements, with room to spare, and updates its
 * capacity. */
bool array_grow(void *pointer, size_t *capacity, size_t needed, size_t size);

/* RESIZE gives an array exactly `count` elements, and RESERVE makes room for `needed` if there is
 * too little. Both are false if memory runs out. */
#define RESIZE(array, count) array_resize(&(array), count, sizeof *(array))
#define RESERVE(array, capacity, needed)                                                           \
    ((needed) <= (capacity) || array_grow(&(array), &(capacity), needed, sizeof *(array)))

/* Appends to a string in a buffer of `size` bytes, cutting what does not fit. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
