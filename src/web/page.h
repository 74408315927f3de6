/* What the page's worker calls. It starts the program as a shell would, then brings each event. */
#ifndef RETECS_WEB_PAGE_H
#define RETECS_WEB_PAGE_H

#include <stdbool.h>

void page_resize(int columns, int lines);
bool page_knows_setting(const char *name);

bool page_is_open(void);

/* The rest need the explorer to have opened. */
void page_type(const char *bytes);
void page_redraw(void);
/* As if typed after `:`. */
void page_command(const char *text);
void page_tick(void);
/* Draws. Returns the seconds until it wants a tick; negative for none. */
double page_show(void);
bool page_is_over(void);
bool page_has_unsaved_work(void);
/* The parts of an address for what is on screen, as a JSON object. It lasts until the next call. */
const char *page_place(void);

#endif
