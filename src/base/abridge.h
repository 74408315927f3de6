/* Shortening a name so that it keeps what tells it from the others: …Discount…rejects…[1]. */
#ifndef RETECS_BASE_ABRIDGE_H
#define RETECS_BASE_ABRIDGE_H

#include "base/names.h"

enum { NAME_IN_SENTENCE = 40, WIDEST_ABRIDGED = 250 };

/* Returned by value, to be used within the calling expression. */
typedef struct {
    char text[4 * WIDEST_ABRIDGED + 1];
} abridged;

/* The cells that the character at `text` takes. */
typedef int character_width(const char *text);

/* A flag for each byte of the table's text: whether it tells its name from another. For the caller
 * to free; NULL if out of memory. */
uint8_t *distinguishing_bytes(const name_table *names);
/* A name in at most `width` cells. `telling` is from distinguishing_bytes; without it, the table is
 * searched for this one name. Without `measure`, a character is a cell. */
abridged abridge(const name_table *names, const uint8_t *distinguishing, size_t number, int width,
                 character_width *measure);
/* Short enough to leave room for what is said about it. */
abridged name_in_sentence(const name_table *names, size_t number);

#endif
