/* Earlier answers to a prompt. */
#ifndef RETECS_TUI_RECALL_H
#define RETECS_TUI_RECALL_H

#include "engine/settings.h"

enum { MOST_RECALLED = 32 };

/* Newest first. */
typedef struct {
    char answers[MOST_RECALLED][MAX_FORMULA];
    size_t count;
} recall_list;

#endif
