/* The samples, the themes, the lessons and the Python files, built into the program so that it runs
 * from anywhere. src/io/store/embed.sh writes the tables. */
#ifndef RETECS_IO_STORE_BUNDLED_H
#define RETECS_IO_STORE_BUNDLED_H

#include <stddef.h>
#include <string.h>

#define SAMPLE_PREFIX "sample:"
#define DEFAULT_SAMPLE SAMPLE_PREFIX "mixed"

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t size;
} bundled_file;

/* Each table ends with an entry whose name is NULL. */
extern const bundled_file bundled_samples[], bundled_themes[], bundled_lessons[], bundled_python[];

/* Finds a file by its name. If there is none, it returns the entry that ends the table. */
static inline const bundled_file *bundled_find(const bundled_file *table, const char *name) {
    while (table->name && strcmp(table->name, name) != 0)
        table++;
    return table;
}

static inline const char *bundled_sample_name_at(size_t index) {
    return bundled_samples[index].name;
}

#endif
