#include "tui/theme.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/bundled.h"
#include "tui/palette.h"

enum { VERSION = 1, LARGEST_FILE_MIB = 1, MOST_THEMES = 64, THEME_PATH_SIZE = 4096 };

static const char *const role_names[ROLE_TOTAL] = {
    "text",    "dim",     "title",   "border",  "header",  "selected", "key",      "accent",
    "found",   "missed",  "passed",  "cutoff",  "bar",     "positive", "negative", "warning",
    "series1", "series2", "series3", "series4", "series5", "series6",  "series7",  "series8",
    "heat1",   "heat2",   "heat3",   "heat4",   "heat5"};
/* These are TERMINAL_COLOUR and then the first colours of the palette. */
static const char *const colour_names[] = {"default", "black",   "red",  "green", "yellow",
                                           "blue",    "magenta", "cyan", "white"};
/* These are in the order of the STYLE_ bits. */
static const char *const style_names[] = {"bold", "dim", "reverse", "underline"};
/* The colours come first, in the order that parse_look_member expects. */
static const char *const look_keys[] = {"fg", "bg", "fg8", "style"};
static const char *const theme_keys[] = {"format", "version", "description", "roles"};

static DEFINE_NAME_LIST(role_at, role_names, )
static DEFINE_NAME_LIST(colour_at, colour_names, )
static DEFINE_NAME_LIST(style_at, style_names, )
static DEFINE_NAME_LIST(look_key_at, look_keys, )
static DEFINE_NAME_LIST(theme_key_at, theme_keys, )

static const char *bundled_theme_at(size_t index) {
    return bundled_themes[index].name;
}

/* These styles tell the roles apart where colours cannot. */
static const unsigned plain_styles[ROLE_TOTAL] = {
    [DIM] = STYLE_DIM,
    [TITLE] = STYLE_BOLD,
    [HEADER] = STYLE_REVERSE,
    [SELECTED] = STYLE_REVERSE,
    [KEY] = STYLE_BOLD,
    [FOUND] = STYLE_BOLD,
    [MISSED] = STYLE_BOLD | STYLE_REVERSE,
    [PASSED] = STYLE_DIM,
    [WARNING] = STYLE_BOLD,
};

/* A colour that a role leaves unset is that of plain text, or failing that the terminal's own. */
static look with_colours_set(const theme *chosen, role purpose) {
    const look *const text = &chosen->roles[TEXT];
    look result = chosen->roles[purpose];
    if (result.fg == UNSET_COLOUR)
        result.fg = text->fg;
    if (result.fg == UNSET_COLOUR)
        result.fg = TERMINAL_COLOUR;

    if (result.bg == UNSET_COLOUR)
        result.bg = text->bg;
    if (result.bg == UNSET_COLOUR)
        result.bg = TERMINAL_COLOUR;
    return result;
}

static look in_eight_colours(const theme *chosen, role purpose) {
    enum { BLACK = 0, WHITE = 7 };
    look result = with_colours_set(chosen, purpose);
    if (result.fg8 != UNSET_COLOUR)
        result.fg = result.fg8;
    result.fg = palette_nearest_basic(result.fg);
    result.bg = palette_nearest_basic(result.bg);

    const bool is_invisible = result.fg == result.bg && result.fg != TERMINAL_COLOUR;
    if (is_invisible)
        result.fg = result.bg == BLACK ? WHITE : BLACK;

    /* The header and the selection stand out by their background, which may have become that of
     * plain text. */
    const short text_background = palette_nearest_basic(with_colours_set(chosen, TEXT).bg);
    const bool blends_in = plain_styles[purpose] == STYLE_REVERSE && result.bg == text_background;
    if (is_invisible || blends_in)
        result.style |= plain_styles[purpose];
    return result;
}

look theme_look(const theme *chosen, role purpose, int colours) {
    if (colours >= PALETTE_SIZE)
        return with_colours_set(chosen, purpose);
    if (colours >= LEAST_COLOURS)
        return in_eight_colours(chosen, purpose);
    return (look){.fg = TERMINAL_COLOUR,
                  .bg = TERMINAL_COLOUR,
                  .fg8 = UNSET_COLOUR,
                  .style = plain_styles[purpose]};
}

static bool is_palette_number(const cJSON *item) {
    if (!cJSON_IsNumber(item))
        return false;
    const double number = item->valuedouble;
    return number >= 0 && number < PALETTE_SIZE && number == item->valueint;
}

static bool is_hex_colour(const char *text) {
    const size_t digits = strlen("rrggbb");
    if (text[0] != '#' || strlen(text + 1) != digits)
        return false;
    return strspn(text + 1, "0123456789abcdefABCDEF") == digits;
}

static bool parse_colour(const cJSON *item, short *colour, retecs_error *error) {
    if (is_palette_number(item)) {
        *colour = (short)item->valueint;
        return true;
    }

    const char *const text = cJSON_GetStringValue(item);
    if (text && is_hex_colour(text)) {
        *colour = palette_nearest((uint32_t)strtoul(text + 1, NULL, 16));
        return true;
    }

    size_t index;
    if (text && name_find("colour", text, colour_at, &index, NULL)) {
        *colour = (short)(TERMINAL_COLOUR + (int)index);
        return true;
    }
    return FAIL(error, "a colour is \"#rrggbb\", a number from 0 to 255, or one of default, "
                       "black, red, green, yellow, blue, magenta, cyan, white");
}

static bool parse_style(const cJSON *item, unsigned *style, retecs_error *error) {
    const char *text = cJSON_GetStringValue(item);
    if (!text)
        return FAIL(error, "a style is a string such as \"bold underline\"");

    text += strspn(text, " ");
    while (*text) {
        const size_t length = strcspn(text, " ");
        const short_text word = short_format("%.*s", (int)length, text);
        size_t index;
        if (!name_find("style", word.text, style_at, &index, error))
            return false;
        *style |= 1U << index;

        text += length;
        text += strspn(text, " ");
    }
    return true;
}

static bool parse_look_member(const cJSON *member, look *parsed, retecs_error *error) {
    size_t key;
    if (!name_find("key", member->string, look_key_at, &key, error))
        return false;

    short *const colours[] = {&parsed->fg, &parsed->bg, &parsed->fg8};
    if (key < COUNT_OF(colours))
        return parse_colour(member, colours[key], error);
    return parse_style(member, &parsed->style, error);
}

/* A look is an object, or only the colour of its foreground. */
static bool parse_look(const cJSON *item, look *parsed, retecs_error *error) {
    *parsed = (look){.fg = UNSET_COLOUR, .bg = UNSET_COLOUR, .fg8 = UNSET_COLOUR};
    if (!cJSON_IsObject(item)) {
        if (!parse_colour(item, &parsed->fg, error))
            return FAIL_WITHIN(error, "roles.%s", item->string);
        return true;
    }

    const cJSON *member;
    cJSON_ArrayForEach(member, item) {
        if (!parse_look_member(member, parsed, error))
            return FAIL_WITHIN(error, "roles.%s.%.40s", item->string, member->string);
    }
    return true;
}

static bool parse_roles(const cJSON *roles, theme *loaded, retecs_error *error) {
    if (!cJSON_IsObject(roles))
        return FAIL(error, "'roles' must be an object");

    const cJSON *item;
    cJSON_ArrayForEach(item, roles) {
        size_t index;
        if (!name_find("role", item->string, role_at, &index, error))
            return false;
        if (!parse_look(item, &loaded->roles[index], error))
            return false;
    }
    return true;
}

static bool parse_theme(const cJSON *document, theme *loaded, retecs_error *error) {
    if (!json_check_format(document, "retecs-theme", VERSION, error))
        return false;

    const cJSON *item;
    cJSON_ArrayForEach(item, document) {
        size_t index;
        if (!name_find("key", item->string, theme_key_at, &index, error))
            return false;
    }
    return parse_roles(json_get(document, "roles"), loaded, error);
}

static bool read_file(const source_spec *spec, theme *loaded, retecs_error *error) {
    cJSON *const document = json_read(spec, LARGEST_FILE_MIB, NULL, error);
    if (!document)
        return false;

    const bool parsed = parse_theme(document, loaded, error);
    cJSON_Delete(document);
    if (!parsed)
        return FAIL_WITHIN(error, "%s", spec->path);
    return true;
}

/* Replaces the roles that a theme's file names, and leaves the others. Any error counts as bad
 * data. */
static bool overlay(const source_spec *spec, theme *loaded, retecs_error *error) {
    if (read_file(spec, loaded, error))
        return true;
    if (error)
        error->status = RETECS_BAD_DATA;
    return false;
}

static bool find_bundled(const char *name, source_spec *spec, retecs_error *error) {
    size_t index;
    if (!name_find("theme", name, bundled_theme_at, &index, error))
        return false;

    const bundled_file *const file = &bundled_themes[index];
    *spec = (source_spec){.path = name, .bytes = file->bytes, .size = file->size};
    return true;
}

bool theme_read(const source_spec *spec, theme *loaded, retecs_error *error) {
    source_spec base;
    if (!find_bundled("default", &base, error))
        return false;
    if (!overlay(&base, loaded, error))
        return false;
    return overlay(spec, loaded, error);
}

static void user_theme_path(const char *name, char *path, size_t size) {
    const char *const config = getenv("XDG_CONFIG_HOME");
    if (config && config[0]) {
        snprintf(path, size, "%s/retecs/themes/%s.json", config, name);
        return;
    }

    const char *const home = getenv("HOME");
    snprintf(path, size, "%s/.config/retecs/themes/%s.json", home ? home : "", name);
}

bool theme_load(const char *name, theme *loaded, retecs_error *error) {
    char user_path[THEME_PATH_SIZE];
    user_theme_path(name, user_path, sizeof user_path);

    source_spec spec = {0};
    const bool is_path = strpbrk(name, "/.") != NULL;
    if (is_path) {
        spec.path = name;
    } else if (access(user_path, F_OK) == 0) {
        spec.path = user_path;
    } else if (!find_bundled(name, &spec, error)) {
        return false;
    }

    theme fresh = {0};
    snprintf(fresh.name, sizeof fresh.name, "%s", name);
    if (!theme_read(&spec, &fresh, error))
        return false;
    *loaded = fresh;
    return true;
}

/* Lists the bundled themes, and then those of the user's that have other names. Returns how many
 * there are. */
static size_t list_themes(short_text names[MOST_THEMES]) {
    size_t count = 0;
    for (size_t i = 0; bundled_theme_at(i); i++)
        names[count++] = short_format("%s", bundled_theme_at(i));

    char pattern[THEME_PATH_SIZE];
    user_theme_path("*", pattern, sizeof pattern);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc && count < MOST_THEMES; i++) {
        const char *const file = strrchr(found.gl_pathv[i], '/') + 1;
        const short_text name = short_format("%.*s", (int)(strlen(file) - strlen(".json")), file);
        size_t index;
        if (!name_find("", name.text, bundled_theme_at, &index, NULL))
            names[count++] = name;
    }
    globfree(&found);
    return count;
}

void theme_next_name(const char *current, char *next, size_t size) {
    short_text names[MOST_THEMES];
    const size_t count = list_themes(names);
    if (count == 0) {
        snprintf(next, size, "%s", current);
        return;
    }

    size_t index = 0;
    while (index < count && strcmp(names[index].text, current) != 0)
        index++;

    /* The first theme follows the last, and also one that is not listed. */
    const size_t following = index + 1 < count ? index + 1 : 0;
    snprintf(next, size, "%s", names[following].text);
}
