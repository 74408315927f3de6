#include "engine/archive.h"

#include <string.h>

static void move(retecs_archive *archive, const archive_field *field) {
    if (!archive->failed && !archive->move(archive, field)) archive->failed = true;
}

bool retecs_archive_loading(const retecs_archive *archive) {
    return archive->loading && !archive->failed;
}

void retecs_archive_values(retecs_archive *archive, const char *name, retecs_type type, void *first, size_t count,
                           size_t stride) {
    move(archive, &(archive_field){name, type, false, first, count, stride});
}

void retecs_archive_per_test(retecs_archive *archive, const char *name, retecs_type type, void *first, size_t stride) {
    move(archive, &(archive_field){name, type, true, first, archive->tests, stride});
}

size_t retecs_archive_length(retecs_archive *archive, const char *name, size_t value, size_t most) {
    uint32_t length = (uint32_t)value;
    retecs_archive_values(archive, name, RETECS_U32, &length, 1, sizeof length);
    if (!archive->loading) return value;
    if (!archive->failed && length > MIN(most, archive->longest))
        archive->failed = !FAIL(archive->error, "'%s' is too large", name);
    return archive->failed ? 0 : length;
}

void retecs_archive_refuse(retecs_archive *archive, const char *reason) {
    if (!archive->failed) archive->failed = !FAIL(archive->error, "%s", reason);
}

static inline void copy_values(char *to, size_t to_stride, const char *from, size_t from_stride, size_t count,
                               size_t size) {
    if (count && to_stride == size && from_stride == size) {
        memcpy(to, from, count * size);
        return;
    }
    for (size_t i = 0; i < count; i++, to += to_stride, from += from_stride) {
        if (size == sizeof(uint64_t))
            memcpy(to, from, sizeof(uint64_t));
        else
            memcpy(to, from, sizeof(uint32_t));
    }
}

static bool move_bytes(retecs_archive *archive, const archive_field *field) {
    snapshot_archive *const self = (snapshot_archive *)archive;
    snapshot *const data = self->data;
    const size_t size = field->type == RETECS_U64 || field->type == RETECS_DOUBLE ? sizeof(uint64_t) : sizeof(uint32_t);
    const size_t end = self->at + field->count * size;
    if (archive->loading) {
        if (end > data->size) return FAIL(archive->error, "the agent loads more of '%s' than it saved", field->name);
        copy_values(field->first, field->stride, data->bytes + self->at, size, field->count, size);
    } else {
        if (!RESERVE(data->bytes, data->capacity, end)) return FAIL_MEMORY(archive->error);
        copy_values(data->bytes + self->at, size, field->first, field->stride, field->count, size);
        data->size = end;
    }
    self->at = end;
    return true;
}

snapshot_archive snapshot_archive_open(snapshot *data, bool loading, retecs_error *error) {
    return (snapshot_archive){{.move = move_bytes, .loading = loading, .longest = SIZE_MAX, .error = error}, data, 0};
}
