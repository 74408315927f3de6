#include "engine/archive.h"

#include <stdlib.h>
#include <string.h>

static void move(retecs_archive *archive, const archive_field *field) {
    if (!archive->failed && !archive->move(archive, field))
        archive->failed = true;
}

bool retecs_archive_loading(const retecs_archive *archive) {
    return archive->loading && !archive->failed;
}

void retecs_archive_values(retecs_archive *archive, const char *name, retecs_type type, void *first,
                           size_t count, size_t stride) {
    move(archive, &(archive_field){name, type, false, first, count, stride});
}

void retecs_archive_per_test(retecs_archive *archive, const char *name, retecs_type type,
                             void *first, size_t stride) {
    move(archive, &(archive_field){name, type, true, first, archive->tests, stride});
}

size_t retecs_archive_length(retecs_archive *archive, const char *name, size_t value, size_t most) {
    uint32_t length = (uint32_t)value;
    retecs_archive_values(archive, name, RETECS_U32, &length, 1, sizeof length);
    if (!archive->loading)
        return value;
    if (!archive->failed && length > MIN(most, archive->longest))
        archive->failed = !FAIL(archive->error, "'%s' is too large", name);
    return archive->failed ? 0 : length;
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
    if (!archive->failed)
        archive->failed = !FAIL(archive->error, "%s", reason);
}

static inline void copy_values(char *to, size_t to_stride, const char *from, size_t from_stride,
                               size_t count, size_t size) {
    if (count && to_stride == size && from_stride == size) {
        memcpy(to, from, count * size);
        return;
    }
    if (size == sizeof(uint64_t)) {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_stride, from + i * from_stride, sizeof(uint64_t));
    } else {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_stride, from + i * from_stride, sizeof(uint32_t));
    }
}

/* The place of the next `size` bytes, to read or to write. */
static char *next_bytes(snapshot_archive *self, const char *name, size_t size) {
    snapshot *const data = self->data;
    const size_t end = self->at + size;
    retecs_error *const error = self->archive.error;
    const bool ok =
        self->archive.loading
            ? end <= data->size || FAIL(error, "the agent loads more of '%s' than it saved", name)
            : RESERVE(data->bytes, data->capacity, end + 1) || FAIL_MEMORY(error);
    if (!ok)
        return NULL;
    if (!self->archive.loading)
        data->size = end;
    self->at = end;
    return data->bytes + end - size;
}

static bool move_bytes(retecs_archive *archive, const archive_field *field) {
    const size_t size = field->type == RETECS_U64 || field->type == RETECS_DOUBLE
                            ? sizeof(uint64_t)
                            : sizeof(uint32_t);
    char *const bytes = next_bytes((snapshot_archive *)archive, field->name, field->count * size);
    if (bytes && archive->loading)
        copy_values(field->first, field->stride, bytes, size, field->count, size);
    if (bytes && !archive->loading)
        copy_values(bytes, size, field->first, field->stride, field->count, size);
    return bytes != NULL;
}

static bool move_text(retecs_archive *archive, const char *name, char **text) {
    uint64_t size = *text ? strlen(*text) + 1 : 0;
    if (!move_bytes(archive,
                    &(archive_field){name, RETECS_U64, false, (char *)&size, 1, sizeof size}))
        return false;
    char *const bytes = next_bytes((snapshot_archive *)archive, name, size);
    if (!bytes || !size)
        return bytes != NULL;
    if (archive->loading) {
        *text = strndup(bytes, size);
    } else if (*text) {
        memcpy(bytes, *text, size);
    }
    return *text || FAIL_MEMORY(archive->error);
}

snapshot_archive snapshot_archive_open(snapshot *data, bool loading, retecs_error *error) {
    return (snapshot_archive){{.move = move_bytes,
                               .move_text = move_text,
                               .loading = loading,
                               .longest = SIZE_MAX,
                               .error = error},
                              data,
                              0};
}
