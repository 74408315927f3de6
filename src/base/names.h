/* A set of strings, numbered in order of first appearance. Zeroed, it is empty. */
#ifndef RETECS_BASE_NAMES_H
#define RETECS_BASE_NAMES_H

#include "base/base.h"

#define NO_NAME UINT32_MAX

typedef struct {
    char *text;
    size_t text_used, text_capacity;
    size_t *offset; /* count + 1 of them */
    size_t count, offset_capacity;
    uint32_t *slots; /* a number plus one; 0 is free */
    size_t slot_count;
} name_table;

/* The string's number, or NO_NAME if memory ran out. */
uint32_t names_add(name_table *table, const char *name, size_t length);
uint32_t names_find(const name_table *table, const char *name, size_t length);
/* Valid until the next names_add. */
const char *names_get(const name_table *table, size_t number);
void names_free(name_table *table);

/* The one copy of these bytes, which lasts until the program ends. It lets settings, which are
 * copied by value and never freed, point to what has been parsed. NULL if out of memory. */
const void *intern(const void *bytes, size_t size);
/* The same for `length` bytes of text; the copy ends in a NUL. */
static inline const char *intern_text(const char *text, size_t length) {
    return intern(text, length);
}

#endif
