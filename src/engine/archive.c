#include "engine/archive.h"

#include <stdlib.h>
#include <string.h>

/* After one failure, nothing more is moved. */
static void move_field(retecs_archive *archive, const archive_field *field) {
    if (archive->failed)
        return;
    if (!archive->move(archive, field))
        archive->failed = true;
}

bool retecs_archive_loading(const retecs_archive *archive) {
    return archive->loading && !archive->failed;
}

void retecs_archive_values(retecs_archive *archive, const char *name, retecs_type type, void *first,
                           size_t count, size_t stride) {
    const archive_field field = {
        .name = name,
        .type = type,
        .first = first,
        .count = count,
        .stride = stride,
    };
    move_field(archive, &field);
}

void retecs_archive_per_test(retecs_archive *archive, const char *name, retecs_type type,
                             void *first, size_t stride) {
    const archive_field field = {
        .name = name,
        .type = type,
        .per_test = true,
        .first = first,
        .count = archive->tests,
        .stride = stride,
    };
    move_field(archive, &field);
}

size_t retecs_archive_length(retecs_archive *archive, const char *name, size_t value, size_t most) {
    uint32_t length = (uint32_t)value;
    retecs_archive_values(archive, name, RETECS_U32, &length, 1, sizeof length);
    if (!archive->loading)
        return value;
    if (archive->failed)
        return 0;

    if (length > MIN(most, archive->longest)) {
        error_set(archive->error, RETECS_BAD_DATA, "'%s' is too large", name);
        archive->failed = true;
        return 0;
    }
    return length;
}

void retecs_archive_text(retecs_archive *archive, const char *name, char **text) {
    if (archive->failed)
        return;
    if (archive->loading) {
        free(*text);
        *text = NULL;
    }
    archive->failed = !archive->move_text(archive, name, text);
}

void retecs_archive_refuse(retecs_archive *archive, const char *reason) {
    if (archive->failed)
        return;
    error_set(archive->error, RETECS_BAD_DATA, "%s", reason);
    archive->failed = true;
}

static size_t size_of_type(retecs_type type) {
    const bool is_wide = type == RETECS_U64 || type == RETECS_DOUBLE;
    return is_wide ? sizeof(uint64_t) : sizeof(uint32_t);
}

static inline void copy_values(char *to, size_t to_stride, const char *from, size_t from_stride,
                               size_t count, size_t size) {
    if (count && to_stride == size && from_stride == size) {
        memcpy(to, from, count * size);
        return;
    }
    /* With a constant size, the compiler turns each memcpy into a single move. */
    if (size == sizeof(uint64_t)) {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_stride, from + i * from_stride, sizeof(uint64_t));
    } else {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_stride, from + i * from_stride, sizeof(uint32_t));
    }
}

/* Makes sure that the snapshot reaches to `end`: saving extends it, and loading checks it. */
static bool reach(snapshot_archive *self, const char *name, size_t end) {
    snapshot *const data = self->data;
    retecs_error *const error = self->archive.error;
    if (self->archive.loading) {
        if (end > data->size)
            return FAIL(error, "the agent loads more of '%s' than it saved", name);
        return true;
    }

    /* The spare byte gives even an empty snapshot an address. */
    if (!RESERVE(data->bytes, data->capacity, end + 1))
        return FAIL_MEMORY(error);
    data->size = end;
    return true;
}

/* Moves past the next `size` bytes, and returns where to read or write them; NULL on failure. */
static char *next_bytes(snapshot_archive *self, const char *name, size_t size) {
    const size_t start = self->offset;
    if (!reach(self, name, start + size))
        return NULL;
    self->offset = start + size;
    return self->data->bytes + start;
}

static bool move_bytes(retecs_archive *archive, const archive_field *field) {
    const size_t size = size_of_type(field->type);
    char *const bytes = next_bytes((snapshot_archive *)archive, field->name, field->count * size);
    if (!bytes)
        return false;

    if (archive->loading) {
        copy_values(field->first, field->stride, bytes, size, field->count, size);
    } else {
        copy_values(bytes, size, field->first, field->stride, field->count, size);
    }
    return true;
}

/* A text is stored as its size, with the closing zero, and then its bytes. NULL has the size 0. */
static bool move_text(retecs_archive *archive, const char *name, char **text) {
    uint64_t stored_size = *text ? strlen(*text) + 1 : 0;
    const archive_field size_field = {
        .name = name,
        .type = RETECS_U64,
        .first = (char *)&stored_size,
        .count = 1,
        .stride = sizeof stored_size,
    };
    if (!move_bytes(archive, &size_field))
        return false;

    const size_t size = (size_t)stored_size; /* a snapshot never leaves the process */
    char *const bytes = next_bytes((snapshot_archive *)archive, name, size);
    if (!bytes)
        return false;
    if (!size)
        return true;

    if (archive->loading) {
        *text = strndup(bytes, size);
    } else if (*text) {
        memcpy(bytes, *text, size);
    }
    if (!*text)
        return FAIL_MEMORY(archive->error);
    return true;
}

snapshot_archive snapshot_archive_for_saving(snapshot *data, retecs_error *error) {
    const retecs_archive archive = {
        .move = move_bytes,
        .move_text = move_text,
        .longest = SIZE_MAX,
        .error = error,
    };
    return (snapshot_archive){.archive = archive, .data = data};
}

snapshot_archive snapshot_archive_for_loading(snapshot *data, retecs_error *error) {
    snapshot_archive self = snapshot_archive_for_saving(data, error);
    self.archive.loading = true;
    return self;
}
