/* The page as the explorer's host. The linker leads the program's call of `explore` here. */
#include <stdlib.h>
#include <string.h>

#include "agents/player.h"
#include "explorer/runs.h"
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

/* xterm.js sends each key whole, so an Esc at the end is that key. */
void page_type(const char *bytes) {
    event next;
    for (size_t left = strlen(bytes); left && !session_is_over(shown);) {
        const size_t size = MIN(left, sizeof keys.bytes - keys.size);
        memcpy(keys.bytes + keys.size, bytes, size);
        keys.size += size;
        bytes += size;
        left -= size;
        while (!session_is_over(shown) && decoder_next(&keys, &next)) {
            session_event(shown, next);
            if (!session_is_over(shown))
                session_show(shown);
        }
    }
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
    const setting *const which = setting_find(name, NULL);
    return which && strcmp(which->name, name) == 0;
}

bool page_has_unsaved_work(void) {
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    const app *each = session_app(shown);
    if (each->tour.step)
        return false;
    while (each && !runs_unsaved(each->model, recipes))
        each = each->earlier;
    return each != NULL;
}

const char *page_place(void) {
    static char *text;
    const app *const self = session_app(shown);
    const explorer_model *const model = self->model;
    const retecs_settings *const settings = model->current->recipe.settings;
    json_builder json = json_start(NULL, 0);
    json_add(&json, json.root, "in_lesson", cJSON_CreateBool(self->tour.step != 0));
    json_add(&json, json.root, "is_whole",
             cJSON_CreateBool(model->run_count == 1 && recipe_is_plain(&model->current->recipe) &&
                              !model->grid));
    cJSON *const parts = json_add(&json, json.root, "parts", cJSON_CreateObject());
    json_add_string(&json, parts, "data", model->input->data->path);
    FOR_EACH_SETTING(which, settings) {
        const setting_text value = setting_format(which, settings);
        const char *const usual = strcmp(which->name, "preset") == 0
                                      ? which->initial
                                      : setting_preset_value(which, settings);
        if (strcmp(value.text, usual) != 0 && !(which->type == SET_AGENT && is_played(settings)))
            json_add_string(&json, parts, which->name, value.text);
    }
    if (model->game.on)
        json_add_string(&json, parts, "play", "");
    if (!model->game.on)
        json_add_string(&json, parts, "cycle", short_format("%zu", model->at.cycle).text);
    if (!model->game.on)
        json_add_string(&json, parts, "view", views[self->view]->name);
    if (!model->game.on && (model->at.phase != PHASE_LEARN || model->at.in_update))
        json_add_string(&json, parts, "phase", phase_name_at(model->at.phase));
    free(text);
    text = json_print(&json, NULL);
    return text;
}
