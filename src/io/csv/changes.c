#include "io/csv/changes.h"

#include <stdlib.h>
#include <string.h>

#include "io/csv/cells.h"
#include "io/text/text.h"

/* A cycle's changes can be known, and yet be none. */
static bool mark_known(retecs_history *history, size_t index, retecs_error *error) {
    return changes_add(history, index, "", 0, error);
}

static bool is_enclosed(table_cell cell, char opening, char closing) {
    return cell.length > 1 && cell.text[0] == opening && cell.text[cell.length - 1] == closing;
}

static table_cell without_ends(table_cell cell) {
    return (table_cell){cell.text + 1, cell.length - 2};
}

/* A backslash that is no escape separates folders, as on Windows. */
static char with_forward_slash(char c) {
    return (char)(c == '\\' ? '/' : c);
}

/* Reads the C escape at `*next`, just after its backslash, and moves past it. The escapes of
 * control characters, such as \t, give a space. */
static char read_escape(const char **next) {
    const char *const escape = *next;
    if (strspn(escape, "01234567") >= 3) {
        *next += 3;
        return (char)((escape[0] - '0') << 6 | (escape[1] - '0') << 3 | (escape[2] - '0'));
    }
    *next += 1;
    if (strchr("abfnrtv", escape[0]))
        return ' ';
    return with_forward_slash(escape[0]);
}

/* Git puts a path with unusual bytes in quotes, with C's escapes. This undoes that, in place. */
static void unquote(char *path) {
    const table_cell whole = {path, strlen(path)};
    const bool quoted = is_enclosed(whole, '"', '"');
    const table_cell inside = quoted ? without_ends(whole) : whole;

    const char *next = inside.text;
    const char *const end = inside.text + inside.length;
    while (next < end) {
        const char c = *next++;
        if (quoted && c == '\\' && next < end) {
            *path++ = read_escape(&next);
        } else {
            *path++ = with_forward_slash(c);
        }
    }
    *path = '\0';
}

/* Adds a path, and frees it. A NULL path stands for an allocation that failed. */
static bool add_path(retecs_history *history, size_t index, char *path, retecs_error *error) {
    if (!path)
        return FAIL_MEMORY(error);
    unquote(path);
    char *const converted = utf8_valid(path, strlen(path)) ? NULL : text_from_windows(path);
    const char *text = converted ? converted : path;
    if (strncmp(text, "./", strlen("./")) == 0)
        text += strlen("./");

    const bool ok = changes_add(history, index, text, strlen(text), error);
    free(converted);
    free(path);
    return ok;
}

static table_cell text_between(const char *start, const char *end) {
    return (table_cell){start, (size_t)(end - start)};
}

/* One side of `before{old => new}after`, for the caller to free. An empty side stands for no folder
 * at all, so the slash after it goes too. */
static char *renamed_path(table_cell before, table_cell side, const char *after) {
    if (!side.length && after[0] == '/')
        after++;
    return string_format("%.*s%.*s%s", (int)before.length, before.text, (int)side.length, side.text,
                         after);
}

/* A rename, `old => new` or `src/{old => new}/file`, changes both paths. */
static bool add_rename(retecs_history *history, size_t index, const char *field, const char *arrow,
                       retecs_error *error) {
    const char *const after_arrow = arrow + strlen(" => ");
    const char *const closing = strchr(after_arrow, '}');
    const size_t through_opening = length_through_last(field, (size_t)(arrow - field), '{');

    table_cell before = EMPTY_CELL;
    table_cell old_side = text_between(field, arrow);
    table_cell new_side = {after_arrow, strlen(after_arrow)};
    const char *after = "";
    if (through_opening && closing) {
        before = (table_cell){field, through_opening - 1};
        old_side = text_between(field + through_opening, arrow);
        new_side = text_between(after_arrow, closing);
        after = closing + 1;
    }

    if (!add_path(history, index, renamed_path(before, old_side, after), error))
        return false;
    return add_path(history, index, renamed_path(before, new_side, after), error);
}

static bool add_field(retecs_history *history, size_t index, const char *field,
                      retecs_error *error) {
    const char *const arrow = strstr(field, " => ");
    if (arrow)
        return add_rename(history, index, field, arrow, error);
    return add_path(history, index, strdup(field), error);
}

/* Whether a field could be a status such as M or R100, or a count of lines. */
static bool is_status(const char *field) {
    const bool has_letter = field[0] && strchr("ACDMRTUXB-", field[0]);
    const char *const digits = has_letter ? field + 1 : field;
    return strspn(digits, "0123456789") == strlen(digits);
}

static void cut_trailing_spaces(char *text, size_t length) {
    while (length && text[length - 1] == ' ')
        length--;
    text[length] = '\0';
}

/* Cuts the text into fields, in place, and adds those that are paths. A NUL must follow it. */
static bool add_fields(retecs_history *history, size_t index, char *text, size_t size,
                       retecs_error *error) {
    if (!mark_known(history, index, error))
        return false;

    /* With -z, git ends fields with NULs, and line ends and spaces belong to the paths. */
    const bool nul_separated = memchr(text, '\0', size) != NULL;
    const char *const separators = nul_separated ? "\t" : "\t\r\n";
    char *field = text;
    while (field < text + size) {
        const size_t length = strcspn(field, separators);
        const bool path_may_follow = nul_separated || field[length] == '\t';
        field[length] = '\0';
        if (!nul_separated)
            cut_trailing_spaces(field, length);

        const bool is_path = !path_may_follow || !is_status(field);
        if (is_path && !add_field(history, index, field, error))
            return false;
        field += length + 1;
    }
    return true;
}

bool changes_add_lines(retecs_history *history, size_t index, const char *text, size_t size,
                       retecs_error *error) {
    char *const copy = allocate(size + 1, 1, error);
    if (!copy)
        return false;
    memcpy(copy, text, size);
    const bool ok = add_fields(history, index, copy, size, error);
    free(copy);
    return ok;
}

bool changes_add_json(retecs_history *history, size_t index, const cJSON *list,
                      retecs_error *error) {
    if (!cJSON_IsArray(list))
        return true;
    if (!mark_known(history, index, error))
        return false;

    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (cJSON_IsString(item) && !add_path(history, index, strdup(item->valuestring), error))
            return false;
    }
    return true;
}

/* Adds a list that is not JSON. Its items may be in single quotes, as Python prints them. */
static bool add_separated(retecs_history *history, size_t index, table_cell list,
                          retecs_error *error) {
    if (!mark_known(history, index, error))
        return false;

    /* A path may hold a comma, so commas separate only where nothing else does. */
    const char *const separators = strpbrk(list.text, "\n;|") ? "\r\n;|" : ",";
    const char *const end = list.text + list.length;
    const char *next = list.text;
    while (next < end) {
        const size_t length = MIN(strcspn(next, separators), (size_t)(end - next));
        table_cell item = cell_trim((table_cell){next, length});
        if (is_enclosed(item, '\'', '\''))
            item = without_ends(item);
        if (!changes_add_lines(history, index, item.text, item.length, error))
            return false;
        next += length + 1;
    }
    return true;
}

bool changes_add_cell(retecs_history *history, size_t index, table_cell cell, retecs_error *error) {
    if (cell_is_missing(cell))
        return true;
    if (!is_enclosed(cell, '[', ']'))
        return add_separated(history, index, cell, error);

    cJSON *const list = json_parse(cell.text, cell.length, NULL);
    if (!list)
        return add_separated(history, index, without_ends(cell), error);
    const bool ok = changes_add_json(history, index, list, error);
    cJSON_Delete(list);
    return ok;
}

cJSON *changes_to_json(const retecs_history *history, size_t index) {
    const cycle_changes *const changed = changes_at(history, index);
    if (!changed)
        return cJSON_CreateNull();

    json_builder json = {.root = cJSON_CreateArray()};
    for (size_t i = 0; i < changed->count; i++) {
        const char *const path = names_get(&history->changes->paths, changed->paths[i]);
        json_add(&json, json.root, NULL, cJSON_CreateString(path));
    }
    if (json.failed) {
        cJSON_Delete(json.root);
        return NULL;
    }
    return json.root;
}

static bool any_row_is_near_a_path(const retecs_history *history) {
    for (size_t row = 0; row < history->rows; row++) {
        if (history->changes->nearest[row] != NO_NAME)
            return true;
    }
    return false;
}

void note_useless_changes(const retecs_history *history, note_list *notes) {
    const change_set *const changes = history->changes;
    if (!changes->has_words) {
        warning_add_once(notes,
                         "the tests' names have no words, so they can match no changed path");
    } else if (changes->paths.count && !any_row_is_near_a_path(history)) {
        note_add(notes, "no changed path has a word that sets a test's name apart, so the changes "
                        "raise no test");
    }
}
