/* Users' text stays text: in a terminal, a spreadsheet, a page. */
#ifndef RETECS_IO_TEXT_TEXT_H
#define RETECS_IO_TEXT_TEXT_H

#include <stdio.h>

#include "base/number.h"

/* The length of the UTF-8 character at `text`, which has `size` bytes left; 0 if it is malformed.
 */
size_t utf8_decode(const char *text, size_t size, uint32_t *code);
bool utf8_valid(const char *text, size_t size);
/* Whether any character beyond ASCII is well-formed, which text in a legacy encoding seldom is. */
bool has_utf8_letter(const char *text, size_t size);
bool text_is_ascii(const char *text);
/* Control characters, and the marks that reverse the direction of text. */
bool is_unprintable(uint32_t code);
/* A character as \n, \t, \x1b or \u202e. */
short_text spelled_out(uint32_t code);

/* A copy in which control characters other than tab and newline, and malformed bytes, are spelled
 * out as \x1b. Every name passes through this as it is read. The caller frees it; NULL if out of
 * memory. */
char *text_clean(const char *text, size_t size);
/* A UTF-8 copy of Windows-1252 text, for the caller to free. */
char *text_from_windows(const char *text);

/* Its first ASCII letters and digits, with hyphens for the rest: for a file's name or a label. */
short_text slug_of(const char *text);

/* Writes text on one line, with anything unprintable spelled out. */
void write_plain(FILE *out, const char *text);
/* Writes a CSV field, quoted if need be. An apostrophe goes before what a spreadsheet would take
 * for a formula. */
void write_csv(FILE *out, const char *text);
/* The same, for text that has not been through text_clean, such as a path. */
void write_csv_cleaned(FILE *out, const char *text);
/* Whether the field starts with such an apostrophe, which readers drop. */
bool csv_is_guarded(const char *text);
/* Writes it as one word for a shell. */
void write_shell_word(FILE *out, const char *word);
/* Writes text for HTML or SVG. */
void write_markup(FILE *out, const char *text);

#endif
