/* Telling users what a file of results is, when it is not JUnit, and how to get JUnit instead. */
#ifndef RETECS_IO_JUNIT_OTHER_FORMATS_H
#define RETECS_IO_JUNIT_OTHER_FORMATS_H

typedef struct {
    const char *sign; /* its root element, or text near its start */
    const char *name, *advice;
} other_format;

/* Each gives NULL for what it does not know. */
const other_format *format_of_root(const char *root);
/* Goes by the start of a file that is not XML. */
const other_format *format_of_text(const char *text);
/* For JSON that format_of_text does not know. */
extern const other_format unknown_json;

#endif
