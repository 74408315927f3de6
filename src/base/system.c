#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "base/strings.h"

/* ---- How many cores Linux lets a process keep busy: its affinity mask, and the CPU quotas of its
 * control groups. */

#define NO_LIMIT SIZE_MAX

typedef enum { CGROUP_V1, CGROUP_V2 } cgroup_version;

static FILE *open_in(const char *folder, const char *name) {
    char *path = string_format("%s/%s", folder, name);
    FILE *file = path ? fopen(path, "r") : NULL;
    free(path);
    return file;
}

/* Without its end; false after the last. */
static bool next_line(FILE *file, char **line, size_t *capacity) {
    if (!file || getline(line, capacity, file) < 0)
        return false;
    (*line)[strcspn(*line, "\n")] = '\0';
    return true;
}

/* The mask is in hexadecimal, a bit for each core. */
static size_t affinity_limit(const char *process) {
    static const char label[] = "Cpus_allowed:";
    static const char digits[] = "0123456789abcdef";
    FILE *status = open_in(process, "status");
    char *line = NULL;
    size_t capacity = 0;
    size_t cores = 0;
    while (next_line(status, &line, &capacity)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        for (const char *at = line + strlen(label); *at; at++) {
            const char *const digit = strchr(digits, *at);
            if (digit)
                cores += (size_t)__builtin_popcount((unsigned)(digit - digits));
        }
    }
    free(line);
    if (status)
        fclose(status);
    return cores ? cores : NO_LIMIT;
}

/* The number at a place in a file's first line. A missing one, and "max", are 0. */
static long long number_in(const char *folder, const char *name, size_t place) {
    FILE *file = open_in(folder, name);
    if (!file)
        return 0;
    char line[64];
    char *rest = fgets(line, sizeof line, file);
    fclose(file);
    while (place-- > 0)
        string_split(&rest, ' ');
    return rest ? strtoll(rest, NULL, 10) : 0;
}

static size_t group_limit(const char *folder, cgroup_version version) {
    const bool v2 = version == CGROUP_V2;
    const long long quota = number_in(folder, v2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    const long long period =
        v2 ? number_in(folder, "cpu.max", 1) : number_in(folder, "cpu.cfs_period_us", 0);
    return quota > 0 && period > 0 ? (size_t)((quota - 1) / period + 1) : NO_LIMIT;
}

/* A mount shows the groups from `root` down. The tightest quota from there to `group` holds. */
static size_t nested_limit(const char *mount_point, const char *root, const char *group,
                           cgroup_version version) {
    const size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, hidden) != 0 || (group[hidden] && group[hidden] != '/'))
        return NO_LIMIT;
    char *folder = string_format("%s%s", mount_point, group + hidden);
    if (!folder)
        return NO_LIMIT;
    size_t least = NO_LIMIT;
    for (char *end = folder + strlen(folder); end;
         end = strrchr(folder + strlen(mount_point), '/')) {
        *end = '\0';
        const size_t limit = group_limit(folder, version);
        least = MIN(least, limit);
    }
    free(folder);
    return least;
}

static bool lists_cpu(char *controllers) {
    while (controllers) {
        if (strcmp(string_split(&controllers, ','), "cpu") == 0)
            return true;
    }
    return false;
}

/* The table of mounts writes a space as \040. */
static char *unescaped(char *path) {
    char *to = path;
    for (const char *from = path; *from; from++) {
        const bool escape = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to++ =
            (char)(escape ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0') : *from);
        if (escape)
            from += 3;
    }
    *to = '\0';
    return path;
}

/* A line is "ID PARENT DEVICE ROOT MOUNT_POINT ... - TYPE SOURCE OPTIONS". */
static size_t mount_limit(char *line, const char *group, cgroup_version version) {
    const char *const type = version == CGROUP_V2 ? " - cgroup2 " : " - cgroup ";
    if (!strstr(line, type) || (version == CGROUP_V1 && !lists_cpu(strrchr(line, ' ') + 1)))
        return NO_LIMIT;
    for (int skipped = 0; skipped < 3; skipped++)
        string_split(&line, ' ');
    char *const root = string_split(&line, ' ');
    char *const mount_point = string_split(&line, ' ');
    return root && mount_point
               ? nested_limit(unescaped(mount_point), unescaped(root), group, version)
               : NO_LIMIT;
}

static size_t quota_limit(const char *process, const char *group, cgroup_version version) {
    FILE *mounts = open_in(process, "mountinfo");
    char *line = NULL;
    size_t capacity = 0;
    size_t least = NO_LIMIT;
    while (next_line(mounts, &line, &capacity)) {
        const size_t limit = mount_limit(line, group, version);
        least = MIN(least, limit);
    }
    free(line);
    if (mounts)
        fclose(mounts);
    return least;
}

size_t cpu_limit(const char *process) {
    FILE *groups = open_in(process, "cgroup");
    char *line = NULL;
    size_t capacity = 0;
    size_t least = affinity_limit(process);
    while (next_line(groups, &line, &capacity)) {
        /* A line is "ID:CONTROLLERS:GROUP", and version 2 names no controllers. */
        char *group = line;
        string_split(&group, ':');
        char *const controllers = string_split(&group, ':');
        if (!controllers || !group)
            continue;
        const cgroup_version version = controllers[0] ? CGROUP_V1 : CGROUP_V2;
        if (version == CGROUP_V1 && !lists_cpu(controllers))
            continue;
        const size_t limit = quota_limit(process, group, version);
        least = MIN(least, limit);
    }
    free(line);
    if (groups)
        fclose(groups);
    return least;
}

/* ---- What differs between Linux's C libraries and macOS, or lies outside POSIX. No other file
 * asks which system it is on. */

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif
/* glibc keeps the usual name for GNU programs. */
#if !defined(O_TMPFILE) && defined(__O_TMPFILE)
#define O_TMPFILE __O_TMPFILE
#endif

enum { THREAD_STACK_BYTES = 8 << 20 };

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool locale_is_utf8(void) {
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

void locale_prefer_utf8(void) {
    static const char *const names[] = {"C.UTF-8", "en_US.UTF-8"}; /* macOS may lack the first */
    for (size_t i = 0; i < COUNT_OF(names) && !locale_is_utf8(); i++)
        setlocale(LC_CTYPE, names[i]);
}

size_t usable_cores(void) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    const size_t allowed = cpu_limit("/proc/self");
    return online < 1 ? 1 : MIN((size_t)online, allowed);
}

bool thread_start(pthread_t *thread, void *(*work)(void *), void *context) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    const bool started = pthread_create(thread, &attributes, work, context) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

bool is_ordinary_file(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_stream(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool file_stamp_read(const char *path, file_stamp *stamp) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *stamp =
        (file_stamp){status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size, status.st_ino};
    return true;
}

bool file_stamps_equal(const file_stamp *a, const file_stamp *b) {
    return a->seconds == b->seconds && a->nanoseconds == b->nanoseconds && a->size == b->size &&
           a->inode == b->inode;
}

/* POSIX's own locks cannot lock a folder for writing, and end when any descriptor of the file is
 * closed. */
bool file_lock(int descriptor, lock_kind kind) {
    static const int operations[] = {[LOCK_TO_READ] = LOCK_SH,
                                     [LOCK_TO_WRITE] = LOCK_EX,
                                     [LOCK_TO_WRITE_OR_FAIL] = LOCK_EX | LOCK_NB};
    return flock(descriptor, operations[kind]) == 0;
}

bool file_sync(int descriptor) {
#ifdef F_FULLFSYNC /* on macOS, fsync stops at the drive's cache */
    if (fcntl(descriptor, F_FULLFSYNC) == 0)
        return true;
#endif
    return fsync(descriptor) == 0;
}

int file_open_unnamed(const char *folder) {
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0)
        return open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    return -1;
}

bool file_give_name(int descriptor, const char *path) {
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

ssize_t pipe_write(int descriptor, const char *bytes, size_t size) {
#ifdef F_SETNOSIGPIPE /* macOS sends the signal to the process, so no thread's mask holds it off   \
                       */
    if (fcntl(descriptor, F_SETNOSIGPIPE, 1) == 0)
        return write(descriptor, bytes, size);
#endif
    sigset_t broken;
    sigset_t before;
    sigset_t pending;
    sigemptyset(&broken);
    sigaddset(&broken, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken, &before);
    const ssize_t written = write(descriptor, bytes, size);
    const int problem = errno;
    int taken;
    if (written < 0 && sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE))
        sigwait(&broken, &taken);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = problem;
    return written;
}

void terminal_free_control_y(int descriptor) {
#ifdef VDSUSP
    struct termios modes;
    if (tcgetattr(descriptor, &modes) != 0)
        return;
    modes.c_cc[VDSUSP] = _POSIX_VDISABLE;
    tcsetattr(descriptor, TCSANOW, &modes);
#endif
}

/* ---- How a thread that waits for another program learns that it should stop waiting. */

static _Thread_local wait_hook current;

wait_hook wait_hook_set(wait_hook next) {
    const wait_hook before = current;
    current = next;
    return before;
}

bool should_keep_waiting(double seconds_waited) {
    return !current.check || current.check(current.context, seconds_waited);
}
