/* Recognizing files of results that are not JUnit, so that users can be told what they have, and
 * how to get JUnit instead. */
#ifndef RETECS_IO_JUNIT_OTHER_FORMATS_H
#define RETECS_IO_JUNIT_OTHER_FORMATS_H

enum { FORMAT_HEAD_SIZE = 4096 }; /* holds as much of a text as is looked at, and a NUL */

typedef struct {
    const char *sign; /* its root element, or text near its start */
    const char *name, *advice;
} other_format;

/* This stands for any JSON that format_of_text does not know. */
extern const other_format unknown_json;

/* Recognizes an XML file by its root element. Returns NULL for a root that it does not know. */
const other_format *format_of_root(const char *root);
/* Recognizes a file that is not XML by its start. Returns NULL for one that it does not know. */
const other_format *format_of_text(const char *text);

#endif
