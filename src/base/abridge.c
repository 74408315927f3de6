#include "base/abridge.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/sort.h"

#define ELLIPSIS "…"

typedef enum { SEPARATOR, DIGIT, CAPITAL, LETTER } byte_kind;

static byte_kind kind_of(char byte) {
    if (byte >= '0' && byte <= '9')
        return DIGIT;
    if (byte >= 'A' && byte <= 'Z')
        return CAPITAL;
    if ((byte >= 'a' && byte <= 'z') || is_beyond_ascii(byte))
        return LETTER;
    return SEPARATOR;
}

/* Words end at punctuation, at a camel's hump, and between letters and digits. */
static bool starts_word(const char *name, size_t offset) {
    if (offset == 0)
        return true;
    const byte_kind before = kind_of(name[offset - 1]);
    const byte_kind here = kind_of(name[offset]);
    if (here == SEPARATOR)
        return true;
    if (before == CAPITAL && here == LETTER)
        return false;
    return here != before;
}

/* Returns how many bytes two names share at their start. */
static size_t common_start(const name_table *names, size_t a, size_t b) {
    const char *const first = names_get(names, a);
    const char *const second = names_get(names, b);
    size_t length = 0;
    while (first[length] && first[length] == second[length])
        length++;
    return length;
}

/* Returns how many bytes two names share at their end. */
static size_t common_end(const name_table *names, size_t a, size_t b) {
    const char *const first = names_get(names, a);
    const char *const second = names_get(names, b);
    const size_t length_a = names_length(names, a);
    const size_t length_b = names_length(names, b);
    const size_t shorter = MIN(length_a, length_b);

    size_t length = 0;
    while (length < shorter && first[length_a - 1 - length] == second[length_b - 1 - length])
        length++;
    return length;
}

/* Reduces `flags`, which mark every byte at which another name branches off this one, to those that
 * matter. No other name shares more than the last `shared_end` bytes. So the word before those
 * settles which name this is, and earlier branches tell nothing more. */
static void drop_needless_branches(const char *name, size_t length, size_t shared_end,
                                   uint8_t *flags) {
    if (!length)
        return;
    const size_t last_difference = length > shared_end ? length - shared_end - 1 : 0;
    size_t word = last_difference;
    while (!starts_word(name, word))
        word--;
    memset(flags, 0, word);

    const bool word_is_marked = memchr(flags + word, 1, last_difference - word + 1) != NULL;
    if (!word_is_marked) {
        const size_t marked = kind_of(name[word]) == DIGIT ? last_difference : word;
        flags[marked] = 1;
    }

    /* A flag on the NUL means that another name goes on from here. It moves to the last byte. */
    flags[length - 1] |= flags[length];
}

static int compare_starts(const void *a, const void *b, void *names) {
    return strcmp(names_get(names, *(const uint32_t *)a), names_get(names, *(const uint32_t *)b));
}

/* Orders names as if they were spelled backwards. */
static int compare_ends(const void *first, const void *second, void *names) {
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const size_t shared = common_end(names, a, b);
    const size_t rest_a = names_length(names, a) - shared;
    const size_t rest_b = names_length(names, b) - shared;
    if (!rest_a)
        return rest_b ? -1 : 0;
    if (!rest_b)
        return 1;
    return names_get(names, a)[rest_a - 1] - names_get(names, b)[rest_b - 1];
}

/* A name branches where it parts from its neighbour in sorted order, and wherever that neighbour
 * branches before they part. */
static void inherit_branches(const name_table *names, uint32_t from, uint32_t to, uint8_t *flags) {
    const size_t shared = common_start(names, from, to);
    for (size_t i = 0; i < shared; i++)
        flags[names->offset[to] + i] |= flags[names->offset[from] + i];
    flags[names->offset[to] + shared] = 1;
}

/* `order` holds the number of every name, and is sorted here. */
static void mark_all_branches(const name_table *names, uint32_t *order, uint8_t *flags) {
    sort_with_context(order, names->count, sizeof *order, compare_starts, (void *)names);
    for (size_t i = 1; i < names->count; i++)
        inherit_branches(names, order[i - 1], order[i], flags);
    for (size_t i = names->count; i-- > 1;)
        inherit_branches(names, order[i], order[i - 1], flags);
}

/* Once the names are sorted by their ends, each shares its longest end with a neighbour. */
static void drop_all_needless_branches(const name_table *names, uint32_t *order, uint8_t *flags) {
    sort_with_context(order, names->count, sizeof *order, compare_ends, (void *)names);
    size_t with_previous = 0;
    for (size_t i = 0; i < names->count; i++) {
        const uint32_t number = order[i];
        const size_t with_next = i + 1 < names->count ? common_end(names, number, order[i + 1]) : 0;
        drop_needless_branches(names_get(names, number), names_length(names, number),
                               MAX(with_previous, with_next), flags + names->offset[number]);
        with_previous = with_next;
    }
}

uint8_t *distinguishing_bytes(const name_table *names) {
    uint8_t *const flags = allocate(names->text_used, 1, NULL);
    uint32_t *const order = allocate(names->count, sizeof *order, NULL);
    if (!flags || !order) {
        free(flags);
        free(order);
        return NULL;
    }

    for (uint32_t i = 0; i < names->count; i++)
        order[i] = i;
    mark_all_branches(names, order, flags);
    drop_all_needless_branches(names, order, flags);
    free(order);
    return flags;
}

/* Makes the flags of a single name, by comparing it with each of the others. */
static uint8_t *distinguishing_bytes_of_one(const name_table *names, size_t number) {
    const size_t length = names_length(names, number);
    uint8_t *const flags = allocate(length + 1, 1, NULL);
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
    drop_needless_branches(names_get(names, number), length, shared_end, flags);
    return flags;
}

typedef struct {
    size_t offset; /* of its first byte in the name */
    int width;
    bool distinguishing, kept;
} character;

/* A name of which some characters are kept. Each stretch of the others becomes an ellipsis. */
typedef struct {
    const char *name;
    /* An extra element follows the last character, and holds the offset of the name's end. */
    character *characters;
    size_t count;
    int cells_left, bytes_left;
} name_draft;

static int bytes_in_character(const name_draft *draft, size_t index) {
    return (int)(draft->characters[index + 1].offset - draft->characters[index].offset);
}

static bool character_starts_word(const name_draft *draft, size_t index) {
    return starts_word(draft->name, draft->characters[index].offset);
}

/* Keeping a character splits its ellipsis in two (1), shortens it (0) or does away with it (-1). */
static int ellipses_added_by(const name_draft *draft, size_t index) {
    const bool gap_before = index > 0 && !draft->characters[index - 1].kept;
    const bool gap_after = index + 1 < draft->count && !draft->characters[index + 1].kept;
    if (gap_before && gap_after)
        return 1;
    if (gap_before || gap_after)
        return 0;
    return -1;
}

/* Keeps a character. Returns false if there is no room for it. */
static bool keep(name_draft *draft, size_t index) {
    character *const wanted = &draft->characters[index];
    if (wanted->kept)
        return true;

    const int ellipses = ellipses_added_by(draft, index);
    const int cells = wanted->width + ellipses;
    const int bytes = bytes_in_character(draft, index) + ellipses * (int)strlen(ELLIPSIS);
    if (cells > draft->cells_left || bytes > draft->bytes_left)
        return false;

    draft->cells_left -= cells;
    draft->bytes_left -= bytes;
    wanted->kept = true;
    return true;
}

/* Keeps one more character of the word around `index`, going towards the word's start first.
 * Returns false if the word is whole, or if there is no room. */
static bool grow_word(name_draft *draft, size_t index) {
    for (size_t i = index; i > 0 && !character_starts_word(draft, i); i--) {
        if (!draft->characters[i - 1].kept)
            return keep(draft, i - 1);
    }
    for (size_t i = index + 1; i < draft->count && !character_starts_word(draft, i); i++) {
        if (!draft->characters[i].kept)
            return keep(draft, i);
    }
    return false;
}

static void keep_distinguishing_characters(name_draft *draft) {
    for (size_t i = draft->count; i-- > 0;) {
        if (draft->characters[i].distinguishing)
            keep(draft, i);
    }
}

/* The words take turns to grow by a character, so that they share the room. */
static void keep_distinguishing_words(name_draft *draft) {
    bool grew;
    do {
        grew = false;
        for (size_t i = draft->count; i-- > 0;) {
            if (!draft->characters[i].distinguishing || !draft->characters[i].kept)
                continue;
            if (grow_word(draft, i))
                grew = true;
        }
    } while (grew);
}

static void fill_gap_after(name_draft *draft, size_t index) {
    for (size_t i = index + 1; i < draft->count && !draft->characters[i].kept; i++) {
        if (!keep(draft, i))
            return;
    }
}

/* Spends the remaining room on the gaps, from the last gap to the first. */
static void fill_gaps(name_draft *draft) {
    size_t first_kept = draft->count;
    for (size_t i = draft->count; i-- > 0;) {
        if (draft->characters[i].kept) {
            first_kept = i;
            fill_gap_after(draft, i);
        }
    }
    for (size_t i = first_kept; i-- > 0;) {
        if (!keep(draft, i))
            return;
    }
}

/* Splits the name into its characters, and returns its width. `flags` may be NULL. */
static size_t split_characters(name_draft *draft, const uint8_t *flags, character_width *width_of) {
    size_t total_width = 0;
    size_t offset = 0;
    for (; draft->name[offset]; offset++) {
        if (offset == 0 || !continues_character(draft->name[offset])) {
            const int width = width_of ? width_of(draft->name + offset) : 1;
            draft->characters[draft->count++] = (character){.offset = offset, .width = width};
            total_width += (size_t)width;
        }
        if (flags && flags[offset])
            draft->characters[draft->count - 1].distinguishing = true;
    }
    draft->characters[draft->count].offset = offset;
    return total_width;
}

static void write_draft(const name_draft *draft, abridged *result) {
    for (size_t i = 0; i < draft->count; i++) {
        if (draft->characters[i].kept) {
            text_append(result->text, sizeof result->text, "%.*s", bytes_in_character(draft, i),
                        draft->name + draft->characters[i].offset);
        } else if (i == 0 || draft->characters[i - 1].kept) {
            text_append(result->text, sizeof result->text, ELLIPSIS);
        }
    }
}

/* `flags` are those of this name alone, or NULL. The result is empty if memory runs out. */
static abridged shorten(const char *name, size_t length, const uint8_t *flags, int width,
                        character_width *width_of) {
    abridged result = {""};
    /* With nothing kept, the draft is one ellipsis. */
    name_draft draft = {.name = name,
                        .characters = allocate(length + 1, sizeof *draft.characters, NULL),
                        .cells_left = width - 1,
                        .bytes_left = (int)(sizeof result.text - sizeof ELLIPSIS)};
    if (!draft.characters)
        return result;

    const size_t full_width = split_characters(&draft, flags, width_of);
    if (full_width <= (size_t)width && length < sizeof result.text) {
        memcpy(result.text, name, length);
    } else {
        keep_distinguishing_characters(&draft);
        keep_distinguishing_words(&draft);
        fill_gaps(&draft);
        write_draft(&draft, &result);
    }
    free(draft.characters);
    return result;
}

abridged abridge(const name_table *names, const uint8_t *distinguishing, size_t number, int width,
                 character_width *width_of) {
    const char *const name = names_get(names, number);
    const size_t length = names_length(names, number);
    width = MIN(width, WIDEST_ABRIDGED);
    if (width < 1)
        return (abridged){""};
    if (distinguishing)
        return shorten(name, length, distinguishing + names->offset[number], width, width_of);
    if (length <= (size_t)width)
        return shorten(name, length, NULL, width, width_of);

    uint8_t *const flags = distinguishing_bytes_of_one(names, number);
    const abridged result = shorten(name, length, flags, width, width_of);
    free(flags);
    return result;
}

abridged name_in_sentence(const name_table *names, size_t number) {
    return abridge(names, NULL, number, NAME_IN_SENTENCE, NULL);
}
