#include "base/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_GROWTH = 16 };

void error_set(retecs_error *error, retecs_status status, const char *format, ...) {
    if (!error)
        return;
    error->status = status;
    error->column = 0;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(retecs_error *error, const char *format, ...) {
    if (!error)
        return;
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    text_append(message, sizeof message, ": %s", error->message);
    memcpy(error->message, message, sizeof message);
}

void *allocate(size_t count, size_t size, retecs_error *error) {
    void *memory = calloc(MAX(count, 1), size);
    if (!memory)
        (void)FAIL_MEMORY(error);
    return memory;
}

bool array_resize(void *pointer, size_t count, size_t size) {
    if (count > SIZE_MAX / size)
        return false;

    /* The caller's pointer may be of any type, so it is copied and not read as a void *. */
    void *array;
    memcpy(&array, pointer, sizeof array);
    array = realloc(array, MAX(count, 1) * size);
    if (!array)
        return false;
    memcpy(pointer, &array, sizeof array);
    return true;
}

bool array_grow(void *pointer, size_t *capacity, size_t needed, size_t size) {
    const size_t larger = MAX(needed, *capacity + *capacity / 2 + LEAST_GROWTH);
    if (!array_resize(pointer, larger, size))
        return false;
    *capacity = larger;
    return true;
}

void text_append(char *text, size_t size, const char *format, ...) {
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}
