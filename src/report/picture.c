#include "report/picture.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/strings.h"

/* The exit status of a child that could not start its program. */
enum { NOT_FOUND = 127 };

extern char **environ;

const char *picture_ending(const char *path) {
    static const char *const endings[] = {".svg", ".png",  ".pdf", ".jpg", ".jpeg", ".gif",
                                          ".bmp", ".webp", ".eps", ".ps",  ".tif",  ".tiff"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (ends_with_ignoring_case(path, endings[i]))
            return path + strlen(path) - strlen(endings[i]);
    }
    return path + strlen(path);
}

/* Returns rsvg-convert's name for the format, or NULL if the ending is not one to convert to. */
static const char *converted_format(const char *ending) {
    if (strcasecmp(ending, ".png") == 0)
        return "png";
    if (strcasecmp(ending, ".pdf") == 0)
        return "pdf";
    return NULL;
}

bool picture_open(picture *self, const char *path, retecs_error *error) {
    const char *const ending = picture_ending(path);
    *self = (picture){.format = converted_format(ending)};
    const bool is_svg = !ending[0] || strcasecmp(ending, ".svg") == 0;
    if (!is_svg && !self->format) {
        return FAIL_USAGE(error, "cannot write %s: a picture's name must end in .svg, .png or .pdf",
                          path);
    }
    if (!output_open(&self->out, path, error))
        return false;

    self->svg = is_svg ? self->out.file : tmpfile();
    if (!self->svg) {
        error_set(error, RETECS_BAD_DATA, "cannot make a temporary file: %s", strerror(errno));
        return output_close(&self->out, false, error);
    }
    return true;
}

/* Runs rsvg-convert from the SVG into the output, and waits for it. False if it cannot start. */
static bool run_converter(const picture *self, int *status) {
    const char *const zoom = strcmp(self->format, "png") == 0 ? "2" : "1";
    const char *const words[] = {"rsvg-convert", "--format", self->format, "--zoom", zoom, NULL};

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, fileno(self->svg), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, fileno(self->out.file), STDOUT_FILENO);
    pid_t converter;
    const int problem =
        posix_spawnp(&converter, words[0], &files, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&files);
    if (problem)
        return false;

    while (waitpid(converter, status, 0) < 0 && errno == EINTR)
        continue;
    return true;
}

static bool convert(const picture *self, retecs_error *error) {
    if (fflush(self->svg) != 0)
        return FAIL(error, "cannot write a temporary file: %s", strerror(errno));
    lseek(fileno(self->svg), 0, SEEK_SET);

    int status = 0;
    const bool started = run_converter(self, &status);
    if (!started || WEXITSTATUS(status) == NOT_FOUND) {
        return FAIL(error,
                    "cannot write %s: that needs rsvg-convert (the package librsvg2-bin); a name "
                    "that ends in .svg needs nothing",
                    self->out.name);
    }
    if (status != 0)
        return FAIL(error, "cannot write %s: rsvg-convert failed", self->out.name);
    return true;
}

bool picture_close(picture *self, bool ok, retecs_error *error) {
    if (self->format) {
        if (ok)
            ok = convert(self, error);
        fclose(self->svg);
    }
    return output_close(&self->out, ok, error);
}
