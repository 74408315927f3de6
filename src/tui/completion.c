#include "tui/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "io/text/text.h"

enum { TYPED_PATH_SIZE = 2 * MAX_PATH, EXPANDED_PATH_SIZE = 3 * MAX_PATH };

completion completion_from(editor *line, size_t start) {
    return (completion){.line = line, .start = MIN(start, line->cursor)};
}

static size_t typed_length(const completion *self) {
    return self->line->cursor - self->start;
}

static const char *typed_text(const completion *self) {
    return self->line->text + self->start;
}

static bool starts_as_typed(const completion *self, const char *candidate) {
    return strncmp(candidate, typed_text(self), typed_length(self)) == 0;
}

/* Cuts `common` down to the whole characters with which `other` starts too. */
static void keep_shared_start(char *common, const char *other) {
    size_t shared = 0;
    while (other[shared] && other[shared] == common[shared])
        shared++;
    while (!utf8_valid(common, shared))
        shared--;
    common[shared] = '\0';
}

/* `label` stands for the match in the list. */
static void add_match(completion *self, const char *match, const char *ending, const char *label) {
    if (self->count == 0) {
        text_append(self->common, sizeof self->common, "%s%s", match, ending);
        text_append(self->list, sizeof self->list, "%s", label);
    } else {
        keep_shared_start(self->common, match);
        text_append(self->list, sizeof self->list, " %s", label);
    }
    self->count++;
}

void completion_offer(completion *self, const char *candidate, const char *ending) {
    if (starts_as_typed(self, candidate))
        add_match(self, candidate, ending, candidate);
}

void expand_home(const char *typed, char *path, size_t size) {
    const char *const home = getenv("HOME");
    if (home && strncmp(typed, "~/", strlen("~/")) == 0) {
        snprintf(path, size, "%s%s", home, typed + strlen("~"));
    } else {
        snprintf(path, size, "%s", typed);
    }
}

static bool is_typed_folder(const char *typed) {
    char path[EXPANDED_PATH_SIZE];
    expand_home(typed, path, sizeof path);

    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Offers an entry of the folder that the first `folder_length` typed bytes name. */
static void offer_entry(completion *self, size_t folder_length, const char *name) {
    const char *const typed = typed_text(self);
    const bool wants_hidden = folder_length < typed_length(self) && typed[folder_length] == '.';
    if (name[0] == '.' && !wants_hidden)
        return;

    char candidate[TYPED_PATH_SIZE];
    snprintf(candidate, sizeof candidate, "%.*s%s", (int)folder_length, typed, name);
    if (!starts_as_typed(self, candidate))
        return;

    const char *const ending = is_typed_folder(candidate) ? "/" : "";
    add_match(self, candidate, ending, candidate + folder_length);
}

void completion_offer_paths(completion *self) {
    const char *const typed = typed_text(self);
    const size_t folder_length = length_through_last(typed, typed_length(self), '/');

    /* The dot makes this the current folder where none has been typed. */
    char typed_folder[TYPED_PATH_SIZE];
    snprintf(typed_folder, sizeof typed_folder, "%.*s.", (int)folder_length, typed);
    char folder[EXPANDED_PATH_SIZE];
    expand_home(typed_folder, folder, sizeof folder);

    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        offer_entry(self, folder_length, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

void completion_insert(const completion *self) {
    editor *const line = self->line;
    char text[3 * MAX_FORMULA];
    snprintf(text, sizeof text, "%.*s%s%s", (int)self->start, line->text, self->common,
             line->text + line->cursor);
    if (strlen(self->common) < typed_length(self) || strlen(text) >= sizeof line->text)
        return;

    editor_set(line, text, false);
    line->cursor = self->start + strlen(self->common);
}
