#include "base/names.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

enum { FEWEST_SLOTS = 64 };

static size_t hash(const char *name, size_t length) {
    uint64_t value = length;
    while (length >= sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, name, sizeof word);
        value = random_mix(value ^ word);
        name += sizeof word;
        length -= sizeof word;
    }

    uint64_t tail = 0;
    for (; length > 0; length--)
        tail = (tail << 8) | (unsigned char)name[length - 1];
    return (size_t)random_mix(value ^ tail);
}

/* Returns the slot that holds this name, or else the free slot where it belongs. */
static uint32_t *slot_of(const name_table *table, const char *name, size_t length) {
    for (size_t probe = hash(name, length);; probe++) {
        uint32_t *const slot = &table->slots[probe & (table->slot_count - 1)];
        if (!*slot)
            return slot;
        const uint32_t number = *slot - 1;
        if (names_length(table, number) == length &&
            memcmp(names_get(table, number), name, length) == 0)
            return slot;
    }
}

static bool grow_slots(name_table *table) {
    const size_t count = MAX(FEWEST_SLOTS, table->slot_count * 2);
    uint32_t *const slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;

    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    for (uint32_t number = 0; number < table->count; number++) {
        uint32_t *const slot =
            slot_of(table, names_get(table, number), names_length(table, number));
        *slot = number + 1;
    }
    return true;
}

static bool append_name(name_table *table, const char *name, size_t length) {
    if (!RESERVE(table->text, table->text_capacity, table->text_used + length + 1) ||
        !RESERVE(table->offset, table->offset_capacity, table->count + 2))
        return false;

    memcpy(table->text + table->text_used, name, length);
    table->text[table->text_used + length] = '\0';
    table->offset[table->count] = table->text_used;
    table->text_used += length + 1;
    table->count++;
    table->offset[table->count] = table->text_used;
    return true;
}

uint32_t names_add(name_table *table, const char *name, size_t length) {
    const bool half_full = table->count * 2 >= table->slot_count;
    if (half_full && !grow_slots(table))
        return NO_NAME;

    uint32_t *const slot = slot_of(table, name, length);
    if (*slot)
        return *slot - 1;

    const uint32_t number = (uint32_t)table->count;
    if (!append_name(table, name, length))
        return NO_NAME;
    *slot = number + 1;
    return number;
}

uint32_t names_find(const name_table *table, const char *name, size_t length) {
    if (!table->count)
        return NO_NAME;
    const uint32_t slot = *slot_of(table, name, length);
    return slot ? slot - 1 : NO_NAME;
}

const char *names_get(const name_table *table, size_t number) {
    return table->text + table->offset[number];
}

void names_free(name_table *table) {
    free(table->text);
    free(table->offset);
    free(table->slots);
    *table = (name_table){0};
}

/* A table's text moves as it grows, so each entry has a separate copy that stays in place. */
typedef struct {
    name_table known;
    char **copies; /* by number in `known` */
    size_t capacity;
} intern_pool;

static const void *find_or_copy(intern_pool *pool, const void *bytes, size_t size) {
    const uint32_t known = names_find(&pool->known, bytes, size);
    if (known != NO_NAME)
        return pool->copies[known];

    if (!RESERVE(pool->copies, pool->capacity, pool->known.count + 1))
        return NULL;
    char *const copy = calloc(size + 1, 1);
    if (!copy)
        return NULL;
    const uint32_t added = names_add(&pool->known, bytes, size);
    if (added == NO_NAME) {
        free(copy);
        return NULL;
    }

    memcpy(copy, bytes, size);
    pool->copies[added] = copy;
    return copy;
}

const void *intern(const void *bytes, size_t size) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static intern_pool pool;

    pthread_mutex_lock(&lock);
    const void *const copy = find_or_copy(&pool, bytes, size);
    pthread_mutex_unlock(&lock);
    return copy;
}
