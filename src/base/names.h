/* A set of strings, numbered in order of first appearance. A zeroed table is empty. */
#ifndef RETECS_BASE_NAMES_H
#define RETECS_BASE_NAMES_H

#include "base/base.h"

#define NO_NAME UINT32_MAX

typedef struct {
    char *text; /* all the names, each with its NUL */
    size_t text_used, text_capacity;
    /* Where each name starts in `text`. An extra element marks the end of the last name. */
    size_t *offset;
    size_t count, offset_capacity;
    /* A hash table. A slot holds a name's number plus one, or 0 if it is free. */
    uint32_t *slots;
    size_t slot_count; /* a power of two */
} name_table;

/* Adds a name unless the table has it. Returns its number, or NO_NAME if memory runs out. */
uint32_t names_add(name_table *table, const char *name, size_t length);
/* Returns a name's number, or NO_NAME if the table lacks it. */
uint32_t names_find(const name_table *table, const char *name, size_t length);
/* Returns the name that has this number. It is valid until the next names_add. */
const char *names_get(const name_table *table, size_t number);
/* Frees the names, and leaves the table empty. */
void names_free(name_table *table);

/* Returns the length of the name that has this number. */
static inline size_t names_length(const name_table *table, size_t number) {
    return table->offset[number + 1] - table->offset[number] - 1;
}

/* Returns the one shared copy of these bytes, which lasts until the program ends, or NULL if memory
 * runs out. It lets settings, which are copied by value and never freed, point to what has been
 * parsed. */
const void *intern(const void *bytes, size_t size);

/* Interns `length` bytes of text. The copy ends in a NUL. */
static inline const char *intern_text(const char *text, size_t length) {
    return intern(text, length);
}

#endif
