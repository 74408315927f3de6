/* How many cores Linux lets a process keep busy: its affinity mask, and the CPU quotas of its control groups. */
#ifndef RETECS_BASE_CPU_LIMITS_H
#define RETECS_BASE_CPU_LIMITS_H

#include "base/base.h"

/* `process` is a folder like /proc/self. A quota is rounded up. SIZE_MAX if no limit is to be found, as on macOS. */
size_t cpu_limit(const char *process);

#endif
