#include "base/cores.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/strings.h"

#define NO_LIMIT SIZE_MAX

enum { OCTAL_ESCAPE_DIGITS = 3, FIELDS_BEFORE_ROOT = 3 };

typedef enum { CGROUP_V1, CGROUP_V2 } cgroup_version;

typedef struct {
    FILE *file; /* NULL if it could not be opened */
    char *line; /* without its line feed */
    size_t capacity;
} line_reader;

/* A file that cannot be opened reads as an empty one. */
static line_reader open_lines(const char *folder, const char *name) {
    line_reader reader = {0};
    char *const path = string_format("%s/%s", folder, name);
    if (path)
        reader.file = fopen(path, "r");
    free(path);
    return reader;
}

/* Reads the next line. Returns false after the last. */
static bool next_line(line_reader *reader) {
    if (!reader->file)
        return false;
    if (getline(&reader->line, &reader->capacity, reader->file) < 0)
        return false;
    reader->line[strcspn(reader->line, "\n")] = '\0';
    return true;
}

static void close_lines(line_reader *reader) {
    free(reader->line);
    if (reader->file)
        fclose(reader->file);
}

/* Counts the bits that are set in a hexadecimal mask, and passes over any other characters. */
static size_t bits_in_mask(const char *mask) {
    static const char digits[] = "0123456789abcdef";
    size_t bits = 0;
    for (; *mask; mask++) {
        const char *const digit = strchr(digits, *mask);
        if (digit)
            bits += (size_t)__builtin_popcount((unsigned)(digit - digits));
    }
    return bits;
}

/* The affinity mask has a bit for each core. */
static size_t affinity_limit(const char *process) {
    static const char label[] = "Cpus_allowed:";
    size_t cores = 0;
    line_reader status = open_lines(process, "status");
    while (next_line(&status)) {
        if (strncmp(status.line, label, strlen(label)) == 0)
            cores += bits_in_mask(status.line + strlen(label));
    }
    close_lines(&status);
    return cores ? cores : NO_LIMIT;
}

static void skip_fields(char **line, size_t count) {
    for (size_t i = 0; i < count; i++)
        string_split(line, ' ');
}

/* Reads the number in one field of a file's first line. A missing number is 0, and so is "max". */
static long long read_number(const char *folder, const char *name, size_t field) {
    line_reader reader = open_lines(folder, name);
    if (!reader.file)
        return 0;
    char line[64];
    char *rest = fgets(line, sizeof line, reader.file);
    close_lines(&reader);

    skip_fields(&rest, field);
    return rest ? strtoll(rest, NULL, 10) : 0;
}

/* A group may use `quota` microseconds of processor time in every `period`. */
static size_t group_limit(const char *folder, cgroup_version version) {
    long long quota;
    long long period;
    if (version == CGROUP_V2) {
        quota = read_number(folder, "cpu.max", 0);
        period = read_number(folder, "cpu.max", 1);
    } else {
        quota = read_number(folder, "cpu.cfs_quota_us", 0);
        period = read_number(folder, "cpu.cfs_period_us", 0);
    }
    if (quota <= 0 || period <= 0)
        return NO_LIMIT;
    return (size_t)((quota - 1) / period + 1); /* rounded up */
}

/* Returns the part of a group's path below `root`, or NULL if the group does not lie there. */
static const char *path_below(const char *root, const char *group) {
    const size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, length) != 0)
        return NULL;
    if (group[length] != '\0' && group[length] != '/')
        return NULL;
    return group + length;
}

/* A mount shows the groups from `root` down. The tightest quota from there to `group` holds. */
static size_t nested_limit(const char *mount_point, const char *root, const char *group,
                           cgroup_version version) {
    const char *const below_root = path_below(root, group);
    if (!below_root)
        return NO_LIMIT;
    char *const folder = string_format("%s%s", mount_point, below_root);
    if (!folder)
        return NO_LIMIT;

    size_t least = NO_LIMIT;
    char *end = folder + strlen(folder);
    while (end) {
        *end = '\0';
        const size_t limit = group_limit(folder, version);
        least = MIN(least, limit);
        end = strrchr(folder + strlen(mount_point), '/');
    }
    free(folder);
    return least;
}

/* Tells whether "cpu" is in a list with commas. The list is cut up on the way. */
static bool lists_cpu(char *controllers) {
    while (controllers) {
        const char *const controller = string_split(&controllers, ',');
        if (strcmp(controller, "cpu") == 0)
            return true;
    }
    return false;
}

/* Decodes a path in place. The table of mounts writes a space as \040. */
static void decode_octal_escapes(char *path) {
    const char *from = path;
    char *to = path;
    while (*from) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= OCTAL_ESCAPE_DIGITS) {
            *to++ = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
            from += 1 + OCTAL_ESCAPE_DIGITS;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

/* A line of the table of mounts is "ID PARENT DEVICE ROOT MOUNT_POINT ... - TYPE SOURCE OPTIONS".
 * In version 1, the options name the controllers. */
static size_t mount_limit(char *line, const char *group, cgroup_version version) {
    const char *const type = version == CGROUP_V2 ? " - cgroup2 " : " - cgroup ";
    if (!strstr(line, type))
        return NO_LIMIT;
    char *const options = strrchr(line, ' ') + 1;
    if (version == CGROUP_V1 && !lists_cpu(options))
        return NO_LIMIT;

    skip_fields(&line, FIELDS_BEFORE_ROOT);
    char *const root = string_split(&line, ' ');
    char *const mount_point = string_split(&line, ' ');
    if (!root || !mount_point)
        return NO_LIMIT;

    decode_octal_escapes(root);
    decode_octal_escapes(mount_point);
    return nested_limit(mount_point, root, group, version);
}

/* Returns the tightest quota on a group in any of the mounts that show it. */
static size_t quota_limit(const char *process, const char *group, cgroup_version version) {
    size_t least = NO_LIMIT;
    line_reader mounts = open_lines(process, "mountinfo");
    while (next_line(&mounts)) {
        const size_t limit = mount_limit(mounts.line, group, version);
        least = MIN(least, limit);
    }
    close_lines(&mounts);
    return least;
}

/* A line of the list of groups is "ID:CONTROLLERS:GROUP". Version 2 names no controllers. */
static size_t membership_limit(const char *process, char *line) {
    string_split(&line, ':');
    char *const controllers = string_split(&line, ':');
    const char *const group = line;
    if (!controllers || !group)
        return NO_LIMIT;

    const cgroup_version version = controllers[0] ? CGROUP_V1 : CGROUP_V2;
    if (version == CGROUP_V1 && !lists_cpu(controllers))
        return NO_LIMIT;
    return quota_limit(process, group, version);
}

size_t cpu_limit(const char *process) {
    line_reader groups = open_lines(process, "cgroup");
    size_t least = affinity_limit(process);
    while (next_line(&groups)) {
        const size_t limit = membership_limit(process, groups.line);
        least = MIN(least, limit);
    }
    close_lines(&groups);
    return least;
}

size_t usable_cores(void) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    const size_t allowed = cpu_limit("/proc/self");
    if (online < 1)
        return 1;
    return MIN((size_t)online, allowed);
}
