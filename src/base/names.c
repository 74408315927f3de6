#include "base/names.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

static uint64_t hash(const char *name, size_t length) {
    uint64_t value = length;
    uint64_t word;
    for (; length >= sizeof word; name += sizeof word, length -= sizeof word) {
        memcpy(&word, name, sizeof word);
        value = random_mix(value ^ word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)name[length - 1];
    return random_mix(value ^ word);
}

static size_t length_of(const name_table *table, size_t number) {
    return table->offset[number + 1] - table->offset[number] - 1;
}

static uint32_t *slot_of(const name_table *table, const char *name, size_t length) {
    for (size_t at = hash(name, length);; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (!*slot)
            return slot;
        if (length_of(table, *slot - 1) == length &&
            memcmp(names_get(table, *slot - 1), name, length) == 0)
            return slot;
    }
}

static bool grow_slots(name_table *table) {
    const size_t count = MAX(64, table->slot_count * 2);
    uint32_t *slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    for (uint32_t i = 0; i < table->count; i++)
        *slot_of(table, names_get(table, i), length_of(table, i)) = i + 1;
    return true;
}

uint32_t names_add(name_table *table, const char *name, size_t length) {
    if (table->count * 2 >= table->slot_count && !grow_slots(table))
        return NO_NAME;
    uint32_t *slot = slot_of(table, name, length);
    if (*slot)
        return *slot - 1;
    if (!RESERVE(table->text, table->text_capacity, table->text_used + length + 1) ||
        !RESERVE(table->offset, table->offset_capacity, table->count + 2))
        return NO_NAME;
    memcpy(table->text + table->text_used, name, length);
    table->text[table->text_used + length] = '\0';
    table->offset[table->count] = table->text_used;
    table->text_used += length + 1;
    table->offset[++table->count] = table->text_used;
    *slot = (uint32_t)table->count;
    return *slot - 1;
}

uint32_t names_find(const name_table *table, const char *name, size_t length) {
    return table->count ? *slot_of(table, name, length) - 1 : NO_NAME;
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

const void *intern(const void *bytes, size_t size) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static name_table known; /* its own text moves as it grows */
    static char **copies;
    static size_t capacity;
    pthread_mutex_lock(&lock);
    const uint32_t number = names_find(&known, bytes, size);
    const bool is_new = number == NO_NAME || !copies;
    char *copy = is_new ? calloc(size + 1, 1) : copies[number];
    if (copy && is_new) {
        if (RESERVE(copies, capacity, known.count + 1) && copies &&
            names_add(&known, bytes, size) != NO_NAME) {
            copies[known.count - 1] = memcpy(copy, bytes, size);
        } else {
            free(copy);
            copy = NULL;
        }
    }
    pthread_mutex_unlock(&lock);
    return copy;
}
