/* Colours by role, read from JSON. */
#ifndef RETECS_TUI_THEME_H
#define RETECS_TUI_THEME_H

#include "io/store/json.h"

enum { SERIES_COUNT = 8, HEAT_LEVELS = 5 };

/* A role is what a colour is for. SERIES and HEAT are each the first of several. */
typedef enum {
    TEXT,
    DIM,
    TITLE,
    BORDER,
    HEADER,
    SELECTED,
    KEY,
    ACCENT,
    FOUND,
    MISSED,
    PASSED,
    CUTOFF,
    BAR,
    POSITIVE,
    NEGATIVE,
    WARNING,
    SERIES,
    HEAT = SERIES + SERIES_COUNT,
    ROLE_TOTAL = HEAT + HEAT_LEVELS
} role;

enum { STYLE_BOLD = 1, STYLE_DIM = 2, STYLE_REVERSE = 4, STYLE_UNDERLINE = 8 };
enum { TERMINAL_COLOUR = -1, UNSET_COLOUR = -2 };

/* A look is how a cell is drawn. Each colour is a number in the 256-colour palette, or one of the
 * two above. */
typedef struct {
    short fg, bg;
    short fg8; /* for terminals with 8 colours; if unset, the nearest */
    unsigned style;
} look;

typedef struct {
    char name[1024]; /* as given: a name or a path */
    look roles[ROLE_TOTAL];
} theme;

/* Loads a theme by its path, or by the name of a user's or a bundled one. An error names the faulty
 * key, and leaves `loaded` as it was. */
bool theme_load(const char *name, theme *loaded, retecs_error *error);
/* Reads a theme's file. The roles that it leaves out are the default theme's. */
bool theme_read(const source_spec *spec, theme *loaded, retecs_error *error);
/* Names the theme that follows `current`, going through the bundled ones and then the user's. */
void theme_next_name(const char *current, char *next, size_t size);
/* Returns how a role looks on a terminal with this many colours. */
look theme_look(const theme *chosen, role purpose, int colours);

#endif
