/* The samples and themes, built into the program so that it runs from anywhere. src/io/store/embed.sh writes the
 * tables. */
#ifndef RETECS_IO_STORE_BUNDLED_H
#define RETECS_IO_STORE_BUNDLED_H

#include <stddef.h>

#define SAMPLE_PREFIX "sample:"
#define DEFAULT_SAMPLE SAMPLE_PREFIX "mixed"

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t size;
} bundled_file;

/* Each ends with a NULL name. */
extern const bundled_file bundled_samples[], bundled_themes[];

static inline const char *bundled_sample_name_at(size_t index) {
    return bundled_samples[index].name;
}

#endif
