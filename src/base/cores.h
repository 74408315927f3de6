/* How many cores a process may keep busy. Linux limits that through the affinity mask of the
 * process, and through the CPU quotas of its control groups. */
#ifndef RETECS_BASE_CORES_H
#define RETECS_BASE_CORES_H

#include <stddef.h>

/* Counts the cores that the machine, a batch system's affinity mask and a container's quota leave
 * to this process. */
size_t usable_cores(void);
/* Returns the tightest limit on the cores of a process, where `process` is a folder like
 * /proc/self. A quota is rounded up. Returns SIZE_MAX if no limit is to be found, as on macOS. */
size_t cpu_limit(const char *process);

#endif
