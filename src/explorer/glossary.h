/* The words that the explorer uses, and what they mean. */
#ifndef RETECS_EXPLORER_GLOSSARY_H
#define RETECS_EXPLORER_GLOSSARY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *term;
    const char *forms; /* the words that count as a use of it, in lower case, with spaces between */
    const char *meaning;
} glossary_entry;

/* The entries are in alphabetical order. */
extern const glossary_entry glossary[];
extern const size_t glossary_count;

/* Whether one of the entry's forms stands in the text as a whole word, in any case. */
bool glossary_used_in(const glossary_entry *entry, const char *text);

#endif
