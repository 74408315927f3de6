/* The version, and how calls report failure. */
#ifndef RETECS_ERROR_H
#define RETECS_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RETECS_VERSION "0.1.0"
#define RETECS_API __attribute__((visibility("default")))

typedef enum { RETECS_OK, RETECS_BAD_DATA, RETECS_BAD_USAGE, RETECS_NO_MEMORY } retecs_status;

typedef struct {
    retecs_status status;
    size_t column; /* of a mistake in a formula, from 1; else 0 */
    char message[2048];
} retecs_error;

#endif
