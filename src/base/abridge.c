#include "base/abridge.h"

#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

#define ELLIPSIS "…"

typedef enum { SEPARATOR, DIGIT, CAPITAL, LETTER } byte_kind;

static byte_kind kind_of(char byte) {
    if (byte >= '0' && byte <= '9')
        return DIGIT;
    if (byte >= 'A' && byte <= 'Z')
        return CAPITAL;
    return (byte >= 'a' && byte <= 'z') || (unsigned char)byte >= 0x80 ? LETTER : SEPARATOR;
}

/* Words end at punctuation, at a camel's hump, and between letters and digits. */
static bool starts_word(const char *name, size_t at) {
    if (at == 0)
        return true;
    const byte_kind before = kind_of(name[at - 1]);
    const byte_kind here = kind_of(name[at]);
    return here == SEPARATOR || (here != before && !(before == CAPITAL && here == LETTER));
}

static size_t length_of(const name_table *names, size_t number) {
    return names->offset[number + 1] - names->offset[number] - 1;
}

static size_t common_start(const name_table *names, size_t a, size_t b) {
    const char *const first = names_get(names, a);
    const char *const second = names_get(names, b);
    size_t length = 0;
    while (first[length] && first[length] == second[length])
        length++;
    return length;
}

static size_t common_end(const name_table *names, size_t a, size_t b) {
    const size_t size_a = length_of(names, a);
    const size_t size_b = length_of(names, b);
    const char *first = names_get(names, a) + size_a;
    const char *second = names_get(names, b) + size_b;
    size_t length = 0;
    while (length < MIN(size_a, size_b) && *--first == *--second)
        length++;
    return length;
}

/* `flags` marks where other names branch off this one, and none shares more than its last
 * `shared_end` bytes. So the word before those settles which name it is, and earlier branches tell
 * nothing more. */
static void settle(const char *name, size_t length, size_t shared_end, uint8_t *flags) {
    if (!length)
        return;
    const size_t differs = length > shared_end ? length - shared_end - 1 : 0;
    size_t word = differs;
    while (!starts_word(name, word))
        word--;
    memset(flags, 0, word);
    if (!memchr(flags + word, 1, differs - word + 1))
        flags[kind_of(name[word]) == DIGIT ? differs : word] = 1;
    flags[length - 1] |= flags[length]; /* another name goes on from here */
}

static int compare_starts(const void *a, const void *b, void *names) {
    return strcmp(names_get(names, *(const uint32_t *)a), names_get(names, *(const uint32_t *)b));
}

static int compare_ends(const void *first, const void *second, void *names) {
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const size_t shared = common_end(names, a, b);
    const size_t rest_a = length_of(names, a) - shared;
    const size_t rest_b = length_of(names, b) - shared;
    if (!rest_a || !rest_b)
        return (rest_a > 0) - (rest_b > 0);
    return names_get(names, a)[rest_a - 1] - names_get(names, b)[rest_b - 1];
}

/* A name branches from its neighbour in sorted order, and wherever that one branches before they
 * part. */
static void inherit_branches(const name_table *names, uint32_t from, uint32_t to, uint8_t *flags) {
    const size_t shared = common_start(names, from, to);
    for (size_t at = 0; at < shared; at++)
        flags[names->offset[to] + at] |= flags[names->offset[from] + at];
    flags[names->offset[to] + shared] = 1;
}

uint8_t *distinguishing_bytes(const name_table *names) {
    const size_t count = names->count;
    uint8_t *flags = allocate(names->text_used, 1, NULL);
    uint32_t *order = flags ? allocate(count, sizeof *order, NULL) : NULL;
    if (!order) {
        free(flags);
        return NULL;
    }
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    sort_with_context(order, count, sizeof *order, compare_starts, (void *)names);
    for (size_t i = 1; i < count; i++)
        inherit_branches(names, order[i - 1], order[i], flags);
    for (size_t i = count; i-- > 1;)
        inherit_branches(names, order[i], order[i - 1], flags);
    sort_with_context(order, count, sizeof *order, compare_ends, (void *)names);
    for (size_t i = 0, before = 0; i < count; i++) {
        const size_t after = i + 1 < count ? common_end(names, order[i], order[i + 1]) : 0;
        settle(names_get(names, order[i]), length_of(names, order[i]), MAX(before, after),
               flags + names->offset[order[i]]);
        before = after;
    }
    free(order);
    return flags;
}

static uint8_t *distinguishing_bytes_of_one(const name_table *names, size_t number) {
    uint8_t *const flags = allocate(length_of(names, number) + 1, 1, NULL);
    if (!flags)
        return NULL;
    size_t shared_end = 0;
    for (size_t other = 0; other < names->count; other++) {
        if (other == number)
            continue;
        flags[common_start(names, number, other)] = 1;
        const size_t shared = common_end(names, number, other);
        shared_end = MAX(shared_end, shared);
    }
    settle(names_get(names, number), length_of(names, number), shared_end, flags);
    return flags;
}

typedef struct {
    size_t at;
    int width;
    bool distinguishing, kept;
} character;

/* A name of which some characters are kept. Each run of the others becomes an ellipsis. */
typedef struct {
    const char *name;
    character *characters; /* and one for the end */
    size_t count;
    int room, bytes_left;
} draft;

/* False if there is no room for it. */
static bool keep(draft *self, size_t index) {
    character *const each = &self->characters[index];
    if (each->kept)
        return true;
    const int gaps = (index > 0 && !each[-1].kept) + (index + 1 < self->count && !each[1].kept) - 1;
    const int cells = each->width + gaps;
    const int bytes = (int)(each[1].at - each->at) + gaps * (int)strlen(ELLIPSIS);
    if (cells > self->room || bytes > self->bytes_left)
        return false;
    self->room -= cells;
    self->bytes_left -= bytes;
    return each->kept = true;
}

/* Adds a character to the word around `index`, its start first. False if it is whole, or there is
 * no room. */
static bool grow_word(draft *self, size_t index) {
    const character *const all = self->characters;
    for (size_t i = index; !starts_word(self->name, all[i].at) && i > 0; i--) {
        if (!all[i - 1].kept)
            return keep(self, i - 1);
    }
    for (size_t i = index + 1; i < self->count && !starts_word(self->name, all[i].at); i++) {
        if (!all[i].kept)
            return keep(self, i);
    }
    return false;
}

/* First the telling characters, then their words by turns, then the rest from the end. */
static void choose(draft *self) {
    const character *const all = self->characters;
    for (size_t i = self->count; i-- > 0;) {
        if (all[i].distinguishing)
            keep(self, i);
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = self->count; i-- > 0;)
            grew |= all[i].distinguishing && all[i].kept && grow_word(self, i);
    }
    size_t first = self->count;
    for (size_t i = self->count; i-- > 0;) {
        if (!all[i].kept)
            continue;
        first = i;
        for (size_t next = i + 1; next < self->count && !all[next].kept && keep(self, next);)
            next++;
    }
    while (first > 0 && keep(self, first - 1))
        first--;
}

/* Returns the width of the whole. */
static size_t split(draft *self, const uint8_t *flags, character_width *measure) {
    size_t at = 0;
    size_t whole = 0;
    for (; self->name[at]; at++) {
        if (at == 0 || ((unsigned char)self->name[at] & 0xC0) != 0x80) {
            self->characters[self->count] =
                (character){.at = at, .width = measure ? measure(self->name + at) : 1};
            whole += (size_t)self->characters[self->count++].width;
        }
        self->characters[self->count - 1].distinguishing |= flags && flags[at];
    }
    self->characters[self->count].at = at;
    return whole;
}

abridged abridge(const name_table *names, const uint8_t *distinguishing, size_t number, int width,
                 character_width *measure) {
    abridged result = {""};
    const size_t length = length_of(names, number);
    width = MIN(width, WIDEST_ABRIDGED);
    draft cut = {names_get(names, number), NULL, 0, width - 1,
                 (int)(sizeof result.text - sizeof ELLIPSIS)};
    if (width < 1 || !(cut.characters = allocate(length + 1, sizeof *cut.characters, NULL)))
        return result;
    uint8_t *const own = distinguishing || length <= (size_t)width
                             ? NULL
                             : distinguishing_bytes_of_one(names, number);
    if (split(&cut, distinguishing ? distinguishing + names->offset[number] : own, measure) <=
            (size_t)width &&
        length < sizeof result.text) {
        memcpy(result.text, cut.name, length);
    } else {
        choose(&cut);
        for (const character *each = cut.characters; each < cut.characters + cut.count; each++) {
            if (each->kept) {
                text_append(result.text, sizeof result.text, "%.*s", (int)(each[1].at - each->at),
                            cut.name + each->at);
            } else if (each == cut.characters || each[-1].kept) {
                text_append(result.text, sizeof result.text, ELLIPSIS);
            }
        }
    }
    free(own);
    free(cut.characters);
    return result;
}

abridged name_in_sentence(const name_table *names, size_t number) {
    return abridge(names, NULL, number, NAME_IN_SENTENCE, NULL);
}
