#include "tui/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/text/text.h"

completion completion_from(editor *line, size_t start) {
    return (completion){.line = line, .start = MIN(start, line->cursor)};
}

static size_t typed_length(const completion *self) {
    return self->line->cursor - self->start;
}

/* The list leaves out the first `hidden` bytes. */
static void offer(completion *self, const char *candidate, const char *ending, size_t hidden) {
    if (strncmp(candidate, self->line->text + self->start, typed_length(self)) != 0) return;
    text_append(self->list, sizeof self->list, "%s%s", self->count ? " " : "", candidate + hidden);
    if (!self->count++) {
        text_append(self->common, sizeof self->common, "%s%s", candidate, ending);
        return;
    }
    size_t shared = 0;
    while (candidate[shared] && candidate[shared] == self->common[shared]) shared++;
    while (!utf8_valid(self->common, shared)) shared--;
    self->common[shared] = '\0';
}

void completion_offer(completion *self, const char *candidate, const char *ending) {
    offer(self, candidate, ending, 0);
}

void expand_home(const char *typed, char *path, size_t size) {
    const char *const home = getenv("HOME");
    const bool from_home = home && strncmp(typed, "~/", 2) == 0;
    snprintf(path, size, "%s%s", from_home ? home : "", typed + from_home);
}

void completion_offer_paths(completion *self) {
    const char *const typed = self->line->text + self->start;
    size_t folder_length = typed_length(self);
    while (folder_length && typed[folder_length - 1] != '/') folder_length--;
    char candidate[2 * MAX_PATH], path[3 * MAX_PATH];
    snprintf(candidate, sizeof candidate, "%.*s.", (int)folder_length, typed);
    expand_home(candidate, path, sizeof path);
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, alphasort);
    const bool wants_hidden = folder_length < typed_length(self) && typed[folder_length] == '.';
    for (int i = 0; i < count; i++) {
        const char *const name = entries[i]->d_name;
        struct stat status;
        snprintf(candidate + folder_length, sizeof candidate - folder_length, "%s", name);
        if ((name[0] != '.' || wants_hidden) && strncmp(candidate, typed, typed_length(self)) == 0) {
            expand_home(candidate, path, sizeof path);
            offer(self, candidate, stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? "/" : "", folder_length);
        }
        free(entries[i]);
    }
    free(entries);
}

void completion_insert(const completion *self) {
    editor *const line = self->line;
    char text[3 * MAX_FORMULA];
    snprintf(text, sizeof text, "%.*s%s%s", (int)self->start, line->text, self->common, line->text + line->cursor);
    if (strlen(self->common) < typed_length(self) || strlen(text) >= sizeof line->text) return;
    editor_set(line, text, false);
    line->cursor = self->start + strlen(self->common);
}
