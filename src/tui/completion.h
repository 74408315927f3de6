/* Completing what is being typed, from candidates offered one by one. */
#ifndef RETECS_TUI_COMPLETION_H
#define RETECS_TUI_COMPLETION_H

#include "tui/editor.h"

typedef struct {
    editor *line;
    size_t start; /* of the part to complete, which ends at the cursor */
    size_t count;
    char common[MAX_FORMULA]; /* the start that all matches share */
    char list[512];           /* the matches, parted by spaces */
} completion;

completion completion_from(editor *line, size_t start);
/* `ending` follows a candidate that is the only match, as a space follows a command. */
void completion_offer(completion *self, const char *candidate, const char *ending);
/* Offers the files and folders that the typed path could name. */
void completion_offer_paths(completion *self);
/* Types as much as all matches agree on. */
void completion_insert(const completion *self);

/* Copies a path that the user typed, with `~/` as the home folder. */
void expand_home(const char *typed, char *path, size_t size);

#endif
