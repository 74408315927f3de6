#include "tui/theme.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/bundled.h"
#include "tui/palette.h"

enum { VERSION = 1 };

static const char *const role_names[ROLE_TOTAL] = {
    "text",    "dim",     "title",   "border",  "header",  "selected", "key",      "accent",
    "found",   "missed",  "passed",  "cutoff",  "bar",     "positive", "negative", "warning",
    "series1", "series2", "series3", "series4", "series5", "series6",  "series7",  "series8",
    "heat1",   "heat2",   "heat3",   "heat4",   "heat5"};
static const char *const colour_names[] = {"default", "black",   "red",  "green", "yellow",
                                           "blue",    "magenta", "cyan", "white"};
static const char *const style_names[] = {"bold", "dim", "reverse", "underline"};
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

look theme_look(const theme *chosen, role which, int colours) {
    static const unsigned plain[ROLE_TOTAL] = {[DIM] = STYLE_DIM,
                                               [TITLE] = STYLE_BOLD,
                                               [HEADER] = STYLE_REVERSE,
                                               [SELECTED] = STYLE_REVERSE,
                                               [KEY] = STYLE_BOLD,
                                               [FOUND] = STYLE_BOLD,
                                               [MISSED] = STYLE_BOLD | STYLE_REVERSE,
                                               [PASSED] = STYLE_DIM,
                                               [WARNING] = STYLE_BOLD};
    if (colours < 8)
        return (look){TERMINAL_COLOUR, TERMINAL_COLOUR, UNSET_COLOUR, plain[which]};
    const look *const text = &chosen->roles[TEXT];
    look result = chosen->roles[which];
    if (result.fg == UNSET_COLOUR)
        result.fg = MAX(text->fg, TERMINAL_COLOUR);
    if (result.bg == UNSET_COLOUR)
        result.bg = MAX(text->bg, TERMINAL_COLOUR);
    if (colours >= 256)
        return result;
    result.fg = (short)(result.fg8 == UNSET_COLOUR ? palette_nearest_basic(result.fg)
                                                   : palette_nearest_basic(result.fg8));
    result.bg = palette_nearest_basic(result.bg);
    const bool invisible = result.fg == result.bg && result.fg != TERMINAL_COLOUR;
    if (invisible)
        result.fg = result.bg == 0 ? 7 : 0;
    if (invisible || (plain[which] == STYLE_REVERSE &&
                      result.bg == palette_nearest_basic(MAX(text->bg, TERMINAL_COLOUR))))
        result.style |= plain[which];
    return result;
}

static bool parse_colour(const cJSON *item, short *colour, retecs_error *error) {
    const char *const text = cJSON_GetStringValue(item);
    size_t index;
    if (cJSON_IsNumber(item) && item->valuedouble >= 0 && item->valuedouble <= 255 &&
        item->valuedouble == item->valueint) {
        *colour = (short)item->valueint;
    } else if (text && text[0] == '#' && strlen(text) == 7 &&
               strspn(text + 1, "0123456789abcdefABCDEF") == 6) {
        *colour = palette_nearest((uint32_t)strtoul(text + 1, NULL, 16));
    } else if (text && name_find("colour", text, colour_at, &index, NULL)) {
        *colour = (short)((int)index - 1);
    } else {
        return FAIL(error, "a colour is \"#rrggbb\", a number from 0 to 255, or one of default, "
                           "black, red, green, yellow, blue, magenta, cyan, white");
    }
    return true;
}

static bool parse_style(const cJSON *item, unsigned *style, retecs_error *error) {
    const char *text = cJSON_GetStringValue(item);
    if (!text)
        return FAIL(error, "a style is a string such as \"bold underline\"");
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        size_t index;
        const size_t length = strcspn(text, " ");
        if (!name_find("style", short_format("%.*s", (int)length, text).text, style_at, &index,
                       error))
            return false;
        *style |= 1U << index;
        text += length;
    }
    return true;
}

static bool parse_look(const cJSON *object, look *parsed, retecs_error *error) {
    *parsed = (look){UNSET_COLOUR, UNSET_COLOUR, UNSET_COLOUR, 0};
    if (!cJSON_IsObject(object)) {
        return parse_colour(object, &parsed->fg, error) ||
               FAIL_WITHIN(error, "roles.%s", object->string);
    }
    short *const colours[] = {&parsed->fg, &parsed->bg, &parsed->fg8};
    const cJSON *item;
    cJSON_ArrayForEach(item, object) {
        size_t key;
        if (!name_find("key", item->string, look_key_at, &key, error) ||
            !(key < COUNT_OF(colours) ? parse_colour(item, colours[key], error)
                                      : parse_style(item, &parsed->style, error)))
            return FAIL_WITHIN(error, "roles.%s.%.40s", object->string, item->string);
    }
    return true;
}

static bool parse_theme(const cJSON *document, theme *loaded, retecs_error *error) {
    if (!json_check_format(document, "retecs-theme", VERSION, error))
        return false;
    size_t index;
    const cJSON *item;
    const cJSON *const roles = json_get(document, "roles");
    cJSON_ArrayForEach(item, document) {
        if (!name_find("key", item->string, theme_key_at, &index, error))
            return false;
    }
    if (!cJSON_IsObject(roles))
        return FAIL(error, "'roles' must be an object");
    cJSON_ArrayForEach(item, roles) {
        if (!name_find("role", item->string, role_at, &index, error) ||
            !parse_look(item, &loaded->roles[index], error))
            return false;
    }
    return true;
}

static bool overlay(const source_spec *spec, theme *loaded, retecs_error *error) {
    cJSON *document = json_read(spec, 1, NULL, error);
    const bool ok =
        document && (parse_theme(document, loaded, error) || FAIL_WITHIN(error, "%s", spec->path));
    cJSON_Delete(document);
    if (!ok && error)
        error->status = RETECS_BAD_DATA;
    return ok;
}

static bool find_bundled(const char *name, source_spec *spec, retecs_error *error) {
    size_t index;
    if (!name_find("theme", name, bundled_theme_at, &index, error))
        return false;
    *spec = (source_spec){
        .path = name, .bytes = bundled_themes[index].bytes, .size = bundled_themes[index].size};
    return true;
}

/* Roles that a theme leaves out are the default theme's. */
bool theme_read(const source_spec *spec, theme *loaded, retecs_error *error) {
    source_spec base;
    return find_bundled("default", &base, error) && overlay(&base, loaded, error) &&
           overlay(spec, loaded, error);
}

static void user_theme_path(const char *name, char *path, size_t size) {
    const char *const config = getenv("XDG_CONFIG_HOME");
    const char *const home = getenv("HOME");
    const bool has_config = config && config[0];
    snprintf(path, size, "%s%s/retecs/themes/%s.json",
             has_config ? config
             : home     ? home
                        : "",
             has_config ? "" : "/.config", name);
}

bool theme_load(const char *name, theme *loaded, retecs_error *error) {
    char path[4096];
    user_theme_path(name, path, sizeof path);
    source_spec spec = {.path = strpbrk(name, "/.") ? name : path};
    if (spec.path == path && access(path, F_OK) != 0 && !find_bundled(name, &spec, error))
        return false;
    theme fresh = {0};
    snprintf(fresh.name, sizeof fresh.name, "%s", name);
    if (!theme_read(&spec, &fresh, error))
        return false;
    *loaded = fresh;
    return true;
}

void theme_next_name(const char *current, char *next, size_t size) {
    enum { MOST = 64 };
    short_text names[MOST];
    size_t count = 0;
    size_t index;
    for (; bundled_theme_at(count); count++)
        names[count] = short_format("%s", bundled_theme_at(count));
    char pattern[4096];
    user_theme_path("*", pattern, sizeof pattern);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc && count < MOST; i++) {
        const char *const file = strrchr(found.gl_pathv[i], '/') + 1;
        names[count] = short_format("%.*s", (int)(strlen(file) - strlen(".json")), file);
        count += !name_find("", names[count].text, bundled_theme_at, &index, NULL);
    }
    globfree(&found);
    for (index = 0; index < count && strcmp(names[index].text, current) != 0;)
        index++;
    snprintf(next, size, "%s", count ? names[index + 1 < count ? index + 1 : 0].text : current);
}
