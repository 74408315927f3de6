/* Shortening a name so that it keeps what tells it from the others: …Discount…rejects…[1]. */
#ifndef RETECS_BASE_ABRIDGE_H
#define RETECS_BASE_ABRIDGE_H

#include "base/names.h"

enum { NAME_IN_SENTENCE = 40, WIDEST_ABRIDGED = 250 };

/* A shortened name. It is returned by value, to be used within the calling expression. */
typedef struct {
    char text[4 * WIDEST_ABRIDGED + 1]; /* a character takes up to 4 bytes */
} abridged;

/* Returns how many cells the character at `text` takes. */
typedef int character_width(const char *text);

/* Makes a flag for each byte of the table's text, which is set if that byte tells its name from
 * another. The caller frees the flags. Returns NULL if memory runs out. */
uint8_t *distinguishing_bytes(const name_table *names);
/* Shortens a name to at most `width` cells. `distinguishing` comes from distinguishing_bytes; if it
 * is NULL, the table is searched for this one name. If `width_of` is NULL, each character takes one
 * cell. */
abridged abridge(const name_table *names, const uint8_t *distinguishing, size_t number, int width,
                 character_width *width_of);
/* Shortens a name enough to leave room for what a sentence says about it. */
abridged name_in_sentence(const name_table *names, size_t number);

#endif
