#include "outside/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "engine/description.h"
#include "engine/settings.h"

static bool copy_into(FILE *from, int descriptor) {
    FILE *to = fdopen(descriptor, "wb");
    char bytes[1 << 14];
    for (size_t size; to && (size = fread(bytes, 1, sizeof bytes, from));) fwrite(bytes, 1, size, to);
    if (!to) close(descriptor);
    const bool written = to && !ferror(to) && !ferror(from);
    return to && fclose(to) == 0 && written;
}

/* A copy is loaded, so that a rebuilt file is new to the loader, and leaves the runs of the old one alone. */
static void *open_copy(FILE *file) {
    static unsigned copies; /* the loader knows a library by its name too */
    const char *const folder = getenv("TMPDIR");
    char path[MAX_PATH];
    snprintf(path, sizeof path, "%s/retecs-agent-%u-XXXXXX", folder && folder[0] ? folder : "/tmp", copies++);
    const int descriptor = mkstemp(path);
    if (descriptor < 0) return NULL;
    void *const library = copy_into(file, descriptor) ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    unlink(path);
    return library;
}

bool plugin_load(const char *path, const char *name, retecs_described_agent *described, retecs_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    void *library = open_copy(file);
    fclose(file);
    if (!library) library = dlopen(path, RTLD_NOW | RTLD_LOCAL); /* it may need its own folder, or TMPDIR run nothing */
    if (!library) return FAIL(error, "%s", dlerror());
    const retecs_agent_type *(*entry)(void);
    void *const symbol = dlsym(library, "retecs_plugin");
    memcpy(&entry, &symbol, sizeof entry);
    const retecs_agent_type *const type = symbol ? entry() : NULL;
    if (!type)
        return FAIL(error, "it must define `const retecs_agent_type *retecs_plugin(void)`, and return its agent");
    *described = agent_description(type);
    described->type = *type;
    described->size = sizeof *described;
    described->type.flags |= RETECS_DESCRIBED;
    described->type.name = name;
    if (!type->summary) described->type.summary = "An agent of your own.";
    return true;
}
