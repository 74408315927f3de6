/* The page as the explorer's host. The linker leads the program's call of `explore` here. */
#include <stdlib.h>
#include <string.h>

#include "agents/player.h"
#include "tui/decoder.h"
#include "tui/session.h"
#include "web/page.h"

/* Emscripten's: it returns to the worker, and leaves the stack as it is. */
_Noreturn void emscripten_exit_with_live_runtime(void);

static session *shown;
static decoder keys;

bool page_explore(document *opened, const explorer_options *options,
                  retecs_error *error) __asm__("__wrap_explore");
bool page_explore(document *opened, const explorer_options *options, retecs_error *error) {
    shown = session_open(opened, options, error);
    if (!shown)
        return false;
    emscripten_exit_with_live_runtime();
}

bool page_is_open(void) {
    return shown != NULL;
}

void page_redraw(void) {
    session_event(shown, (event){.key = PRESS_RESIZE});
}

static void handle_whole_keys(void) {
    event next;
    while (!session_is_over(shown) && decoder_next(&keys, &next)) {
        session_event(shown, next);
        if (!session_is_over(shown))
            session_show(shown);
    }
}

void page_type(const char *bytes) {
    size_t left = strlen(bytes);
    while (left && !session_is_over(shown)) {
        const size_t size = MIN(left, sizeof keys.bytes - keys.size);
        memcpy(keys.bytes + keys.size, bytes, size);
        keys.size += size;
        bytes += size;
        left -= size;
        handle_whole_keys();
    }

    /* xterm.js sends each key whole, so an Esc at the end is that key, and starts no sequence. */
    event next;
    while (!session_is_over(shown) && keys.size && decoder_give_up(&keys, &next))
        session_event(shown, next);
}

void page_command(const char *text) {
    session_command(shown, text);
}

void page_tick(void) {
    session_tick(shown);
}

double page_show(void) {
    return session_show(shown);
}

bool page_is_over(void) {
    return session_is_over(shown);
}

bool page_knows_setting(const char *name) {
    const setting *const which = setting_find_built_in(name, NULL);
    return which && strcmp(which->name, name) == 0;
}

bool page_has_unsaved_work(void) {
    const app *const latest = session_app(shown);
    if (latest->tour.step)
        return false;
    return app_find_unsaved(latest) != NULL;
}

/* The value that a setting has unless the address gives one. */
static const char *usual_value(const setting *which, const retecs_settings *settings) {
    if (strcmp(which->name, "preset") == 0)
        return which->initial;
    return setting_preset_value(which, settings);
}

static void add_settings(json_builder *json, cJSON *parts, const retecs_settings *settings) {
    FOR_EACH_SETTING(which, settings) {
        if (which->type == SET_AGENT && is_played(settings))
            continue;
        const setting_text value = setting_format(which, settings);
        if (strcmp(value.text, usual_value(which, settings)) != 0)
            json_add_string(json, parts, which->name, value.text);
    }
}

static void add_position(json_builder *json, cJSON *parts, const app *self) {
    const explorer_model *const model = self->model;
    if (model->game.on) {
        json_add_string(json, parts, "play", "");
        return;
    }
    json_add_string(json, parts, "cycle", short_format("%zu", model->at.cycle).text);
    json_add_string(json, parts, "view", views[self->view]->name);
    if (model->at.phase != PHASE_LEARN || model->at.in_update)
        json_add_string(json, parts, "phase", phase_name_at(model->at.phase));
}

const char *page_place(void) {
    const app *const self = session_app(shown);
    const explorer_model *const model = self->model;
    const run_recipe *const recipe = &model->shown_run->recipe;
    const bool address_says_all = model->run_count == 1 && recipe_is_plain(recipe) && !model->sweep;

    json_builder json = json_start(NULL, 0);
    json_add(&json, json.root, "in_lesson", cJSON_CreateBool(self->tour.step != 0));
    json_add(&json, json.root, "is_whole", cJSON_CreateBool(address_says_all));
    cJSON *const parts = json_add(&json, json.root, "parts", cJSON_CreateObject());
    json_add_string(&json, parts, "data", model->input->data->path);
    add_settings(&json, parts, recipe->settings);
    add_position(&json, parts, self);

    static char *text;
    free(text);
    text = json_print(&json, NULL);
    return text;
}
