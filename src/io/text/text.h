/* Checking and escaping users' text, so that a terminal, a spreadsheet, a shell or a web page shows
 * it as text and never acts on it. */
#ifndef RETECS_IO_TEXT_TEXT_H
#define RETECS_IO_TEXT_TEXT_H

#include <stdio.h>

#include "base/number.h"

/* Decodes the UTF-8 character at `text`, which has `size` bytes left, and returns its length. If it
 * is malformed, the length is 0 and `*code` is its first byte. */
size_t utf8_decode(const char *text, size_t size, uint32_t *code);
bool utf8_valid(const char *text, size_t size);
/* Tells whether the text has a well-formed UTF-8 character beyond ASCII. Text in a legacy encoding
 * seldom does. */
bool has_utf8_character(const char *text, size_t size);
bool text_is_ascii(const char *text);
/* Tells whether a code is a control character, a line or paragraph separator, a mark that changes
 * the direction of text, or one of the noncharacters U+FFFE and U+FFFF. */
bool is_unprintable(uint32_t code);
/* Spells out a character as \n, \t, \x1b or \u202e. */
short_text spelled_out(uint32_t code);

/* Makes a copy in which malformed bytes, and control characters other than tab and newline, are
 * spelled out as \x1b. CR LF becomes a newline. Every name passes through this as it is read. The
 * caller frees the copy. Returns NULL if memory runs out. */
char *text_clean(const char *text, size_t size);
/* Converts Windows-1252 text to UTF-8. The caller frees the result, which is NULL on failure. */
char *text_from_windows(const char *text);

/* Makes a file's name or a label from a text. It keeps the first ASCII letters and digits, and puts
 * hyphens for what is between them. */
short_text slug_of(const char *text);

/* Writes text on one line, with anything unprintable spelled out. */
void write_plain(FILE *out, const char *text);
/* Writes text for HTML or SVG. */
void write_markup(FILE *out, const char *text);
/* Writes a CSV field, quoted if need be. An apostrophe goes before what a spreadsheet would take
 * for a formula. */
void write_csv(FILE *out, const char *text);
/* Writes a CSV field from text that has not been through text_clean, such as a path. */
void write_csv_cleaned(FILE *out, const char *text);
/* Tells whether a field starts with the apostrophe that write_csv puts before a formula. Readers
 * drop that apostrophe. */
bool csv_is_guarded(const char *text);
/* Writes text as one word for a shell, quoted if need be. */
void write_shell_word(FILE *out, const char *word);

#endif
