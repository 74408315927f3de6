/* Leaving, with a question if forks or added runs would be lost. */
#ifndef RETECS_TUI_DIALOGS_QUIT_H
#define RETECS_TUI_DIALOGS_QUIT_H

#include "tui/app.h"

handler ask_to_quit;

#endif
