#include "outside/remote.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"
#include "base/strings.h"
#include "engine/agent.h"
#include "engine/settings/settings.h"
#include "io/store/json.h"

/* A screen asks the same questions at every key, so the last few answers are kept until the agent
 * changes. */
enum { KEPT_ANSWERS = 8 };

typedef struct {
    char *question;
    cJSON *reply;
} answer;

/* The engine holds an agent constant while it asks, but the line to the process changes all the
 * same. */
typedef struct {
    remote_type *type;
    child *process;   /* NULL until it is first needed, and once it is lost */
    request opening;  /* the `start` that makes a process this agent, not yet ended; it holds no
                         saved state */
    char *saved;      /* the agent as it now is, if that is known */
    bool has_changed; /* since it was made or loaded */
    request sent;
    answer answers[KEPT_ANSWERS];
    size_t next_answer;
    bool failed;
    retecs_error problem;
} connection;

typedef struct {
    connection *line;
} remote;

static connection *line_of(const void *agent) {
    return ((const remote *)agent)->line;
}

static size_t seed_from(retecs_random *random) {
    return random_below(random, UINT32_MAX);
}

static void forget_answers(connection *self) {
    for (answer *kept = self->answers; kept < self->answers + KEPT_ANSWERS; kept++) {
        free(kept->question);
        cJSON_Delete(kept->reply);
        *kept = (answer){0};
    }
}

static void destroy(void *agent) {
    connection *const self = line_of(agent);
    program_give_back(&self->type->server, self->process);
    forget_answers(self);
    free(self->opening.bytes);
    free(self->sent.bytes);
    free(self->saved);
    free(self);
    free(agent);
}

static remote *remote_new(remote_type *type, retecs_random *random) {
    remote *const made = calloc(1, sizeof *made);
    connection *const self = made ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        free(made);
        return NULL;
    }
    made->line = self;
    self->type = type;
    request_begin(&self->opening, "start");
    request_add_count(&self->opening, "seed", seed_from(random));
    return made;
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    remote *const agent = remote_new((remote_type *)settings->agent, random);
    if (!agent)
        return NULL;
    request_add_options(&agent->line->opening, settings);
    request_add_state_names(&agent->line->opening, settings);
    return agent;
}

/* A process that was lost over a question is replaced, if the agent's state is known. */
static bool connect_line(connection *self) {
    if (self->process)
        return true;
    if (self->has_changed && !self->saved)
        return false; /* `problem` still says how it was lost */
    request start = {.bytes = self->opening.failed ? NULL : strdup(self->opening.bytes),
                     .size = self->opening.size};
    start.capacity = start.size + 1;
    start.failed = !start.bytes;
    if (self->saved)
        request_add_text(&start, "saved", self->saved);
    request_end(&start);
    self->process = program_take(&self->type->server, &self->problem);
    cJSON *const reply =
        self->process ? program_ask(&self->type->server, &self->process, &start, &self->problem)
                      : NULL;
    free(start.bytes);
    if (!reply)
        program_give_back(&self->type->server, self->process);
    if (!reply)
        self->process = NULL;
    cJSON_Delete(reply);
    return self->process != NULL;
}

/* Sends what has been put in `sent`. */
static cJSON *exchange(connection *self) {
    cJSON *const reply = connect_line(self) ? program_ask(&self->type->server, &self->process,
                                                          &self->sent, &self->problem)
                                            : NULL;
    self->failed = !reply;
    return reply;
}

/* For a message that may change the agent. The caller frees the answer. */
static cJSON *tell(connection *self) {
    request_end(&self->sent);
    cJSON *const reply = exchange(self);
    forget_answers(self);
    free(self->saved);
    self->saved = NULL;
    self->has_changed = true;
    return reply;
}

/* For one that does not. The answer stays the connection's. A failure is kept too, so that it is
 * met once. */
static const cJSON *ask(connection *self) {
    request_end(&self->sent);
    for (const answer *kept = self->answers;
         !self->sent.failed && kept < self->answers + KEPT_ANSWERS; kept++) {
        if (!kept->question || strcmp(kept->question, self->sent.bytes) != 0)
            continue;
        self->failed = !kept->reply;
        return kept->reply;
    }
    answer *const slot = &self->answers[self->next_answer++ % KEPT_ANSWERS];
    free(slot->question);
    cJSON_Delete(slot->reply);
    *slot = (answer){self->sent.failed ? NULL : strdup(self->sent.bytes), exchange(self)};
    return slot->reply;
}

static void begin_scene(connection *self, const char *phase, const retecs_scene *scene) {
    retecs_random random = random_stream(scene->settings->seed, scene->cycle, FOR_EXPLORATION);
    request_begin(&self->sent, phase);
    request_add_count(&self->sent, "seed", seed_from(&random));
    request_add_options(&self->sent, scene->settings);
    request_add_rows(&self->sent, scene);
}

static bool read_numbers(const cJSON *reply, const char *key, size_t count, double *numbers,
                         retecs_error *error) {
    const cJSON *const list = json_get(reply, key);
    const cJSON *item;
    if (!cJSON_IsArray(list))
        return FAIL(error, "its answer has no list '%s'", key);
    const size_t given = (size_t)cJSON_GetArraySize(list);
    const char *const one = strcmp(key, "rewards") == 0 ? "reward" : "priority";
    if (given != count) {
        return FAIL(error, "it gave %zu %s for %s", given, given == 1 ? one : key,
                    counted(count, "row").text);
    }
    cJSON_ArrayForEach(item, list)
        *numbers++ = cJSON_GetNumberValue(item);
    return true;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    connection *const self = line_of(agent);
    begin_scene(self, scene->deciding ? "prioritize" : "ask", scene);
    cJSON *const told = scene->deciding ? tell(self) : NULL;
    const cJSON *const reply = scene->deciding ? told : ask(self);
    self->failed =
        !reply || !read_numbers(reply, "priorities", scene->count, priority, &self->problem);
    for (size_t row = 0; self->failed && row < scene->count; row++)
        priority[row] = NAN;
    cJSON_Delete(told);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    connection *const self = line_of(agent);
    request_begin(&self->sent, "learn");
    request_add_count(&self->sent, "seed", seed_from(random));
    request_add_outcome(&self->sent, scene, outcome);
    cJSON_Delete(tell(self));
    return !self->failed;
}

static bool fetch_state(connection *self) {
    if (self->saved || !self->has_changed)
        return true;
    request_begin(&self->sent, "save");
    request_end(&self->sent);
    cJSON *const reply = exchange(self);
    const char *const text = json_string(reply, "saved");
    if (text)
        self->saved = strdup(text);
    if (reply && !self->saved)
        error_set(&self->problem, RETECS_BAD_DATA, "its answer has no text 'saved'");
    cJSON_Delete(reply);
    return self->saved != NULL;
}

/* An agent that has not changed is stored as no text at all, and starts afresh. */
static void transfer_as(void *agent, retecs_archive *archive, const char *name) {
    connection *const self = line_of(agent);
    if (!self->type->can_save)
        return;
    if (!retecs_archive_loading(archive) && !fetch_state(self)) {
        retecs_archive_refuse(archive, self->problem.message);
        return;
    }
    retecs_archive_text(archive, name, &self->saved);
}

static void transfer(void *agent, retecs_archive *archive) {
    transfer_as(agent, archive, "saved");
}

static size_t gauges(const void *agent, const retecs_scene *scene, retecs_named_value *values) {
    connection *const self = line_of(agent);
    request_begin(&self->sent, "gauges");
    const cJSON *const named = json_get(ask(self), "gauges");
    const cJSON *item;
    size_t count = 0;
    cJSON_ArrayForEach(item, named)
        if (item->string && count < RETECS_MAX_GAUGES)
            values[count++] = named_value(item->string, cJSON_GetNumberValue(item));
    return count;
}

static void add_table(const cJSON *reply, retecs_panel *panel) {
    const cJSON *const rows = json_get(reply, "rows");
    const cJSON *row;
    const cJSON *item;
    const cJSON *first = cJSON_IsArray(rows) && rows->child ? rows->child->child : NULL;
    cJSON_ArrayForEach(item, json_get(reply, "columns")) {
        retecs_panel_column(panel, cJSON_IsString(first) ? RETECS_CELL_TEXT : RETECS_CELL_NUMBER,
                            cJSON_GetStringValue(item));
        first = first ? first->next : NULL;
    }
    cJSON_ArrayForEach(row, rows) {
        if (!retecs_panel_row(panel))
            continue;
        cJSON_ArrayForEach(item, row) {
            if (cJSON_IsString(item)) {
                retecs_panel_text(panel, RETECS_PLAIN, item->valuestring);
            } else {
                retecs_panel_number(panel, cJSON_GetNumberValue(item));
            }
        }
    }
}

static void fill_panel(size_t index, const void *agent, const retecs_question *question,
                       retecs_panel *panel) {
    connection *const self = line_of(agent);
    begin_scene(self, "panel", question->scene);
    request_add_count(&self->sent, "panel", index);
    const cJSON *const reply = ask(self);
    const char *const title = json_string(reply, "title");
    const char *const note = reply ? json_string(reply, "note") : self->problem.message;
    retecs_panel_title(panel, title ? title : reply ? "" : "This panel failed", NULL);
    add_table(reply, panel);
    if (note && note[0])
        retecs_panel_note(panel, note, NULL);
}

/* A filler is not told which panel it is. */
#define DEFINE_FILLER(index)                                                                       \
    static void fill_panel_##index(const void *agent, const retecs_question *question,             \
                                   retecs_panel *panel) {                                          \
        fill_panel(index, agent, question, panel);                                                 \
    }
DEFINE_FILLER(0)
DEFINE_FILLER(1)
DEFINE_FILLER(2)
DEFINE_FILLER(3)

static const char *problem(const void *agent) {
    const connection *const self = line_of(agent);
    return self->failed ? self->problem.message : NULL;
}

/* Fills in the callbacks, given what the agent says it can do. */
static void remote_connect(remote_type *type, bool learns, bool has_gauges, size_t panels) {
    static retecs_panel_filler *const fillers[MOST_REMOTE_PANELS] = {fill_panel_0, fill_panel_1,
                                                                     fill_panel_2, fill_panel_3};
    retecs_described_agent *const described = &type->described;
    described->size = sizeof *described;
    described->type.flags = RETECS_DESCRIBED | RETECS_SLOW_POLICY;
    described->type.create = create;
    described->type.destroy = destroy;
    described->type.policy = policy;
    described->type.learn = learns ? learn : NULL;
    described->type.transfer = transfer;
    described->type.gauges = has_gauges ? gauges : NULL;
    described->problem = problem;
    described->panels = type->panels;
    described->panel_count = MIN(panels, MOST_REMOTE_PANELS);
    for (size_t i = 0; i < described->panel_count; i++)
        type->panels[i].fill = fillers[i];
}

static void *create_reward(const reward_program *own, const retecs_settings *settings) {
    retecs_random random = random_stream(settings->seed, 0, FOR_REWARD);
    return remote_new((remote_type *)(void *)((char *)own - offsetof(remote_type, reward)),
                      &random);
}

static bool give_rewards(void *memory, const reward *opened, double *rewards, retecs_error *error) {
    connection *const self = line_of(memory);
    const bool imagined = opened->scene.imagined;
    retecs_random random = random_stream(opened->settings->seed, opened->scene.cycle, FOR_REWARD);
    request_begin(&self->sent, imagined ? "imagine" : "reward");
    request_add_count(&self->sent, "seed", seed_from(&random));
    request_add_rewarded(&self->sent, opened);
    cJSON *const told = imagined ? NULL : tell(self);
    const cJSON *const reply = imagined ? ask(self) : told;
    const bool ok = reply && read_numbers(reply, "rewards", opened->scene.record->count, rewards,
                                          &self->problem);
    cJSON_Delete(told);
    return ok || FAIL(error, "%s", self->problem.message);
}

static void remote_connect_reward(remote_type *type) {
    type->reward.create = create_reward;
    type->reward.destroy = destroy;
    type->reward.give = give_rewards;
    type->reward.transfer = transfer_as;
}

/* ---- Makes an agent's type from its answer to `hello`. */

static const double LARGEST_COUNT = 1e15, LARGEST_NUMBER = 1e300;

static const char *const type_names[] = {[RETECS_SETTING_NUMBER] = "number",
                                         [RETECS_SETTING_COUNT] = "count",
                                         [RETECS_SETTING_CHOICE] = "choice",
                                         [RETECS_SETTING_BOOLEAN] = "boolean",
                                         [RETECS_SETTING_TEXT] = "text"};

static DEFINE_NAME_LIST(type_name_at, type_names, )

static double number_or(const cJSON *object, const char *key, double otherwise) {
    return cJSON_IsNumber(json_get(object, key)) ? json_get(object, key)->valuedouble : otherwise;
}

static bool read_default(const cJSON *value, char *text, retecs_error *error) {
    const short_text number =
        cJSON_IsNumber(value) ? number_text(value->valuedouble) : (short_text){""};
    const char *const given = cJSON_IsBool(value) ? (cJSON_IsTrue(value) ? "true" : "false")
                              : number.text[0]    ? number.text
                                                  : cJSON_GetStringValue(value);
    if (!given || strlen(given) >= RETECS_MAX_SETTING_TEXT)
        return FAIL(error, "it needs a 'default' of at most %d bytes", RETECS_MAX_SETTING_TEXT - 1);
    snprintf(text, RETECS_MAX_SETTING_TEXT, "%s", given);
    return true;
}

static bool read_setting(remote_type *type, size_t index, const cJSON *object,
                         retecs_error *error) {
    const char *const name = json_string(object, "name");
    const char *const kind = json_string(object, "type");
    const char *const help = json_string(object, "help");
    const cJSON *const choices = json_get(object, "choices");
    const cJSON *choice;
    size_t kind_index = 0;
    size_t count = 0;
    if (!name)
        return FAIL(error, "each of its settings needs a 'name'");
    if (!name_find("type", kind ? kind : "number", type_name_at, &kind_index, error) ||
        !read_default(json_get(object, "default"), type->initials[index], error))
        return FAIL_WITHIN(error, "its setting %.40s", name);
    type->choices[index] =
        allocate((size_t)cJSON_GetArraySize(choices) + 1, sizeof(const char *), error);
    if (!type->choices[index])
        return false;
    cJSON_ArrayForEach(choice, choices)
        if (cJSON_IsString(choice))
            type->choices[index][count++] = choice->valuestring;
    const bool is_count = kind_index == RETECS_SETTING_COUNT;
    type->settings[index] = (retecs_setting){
        .name = name,
        .type = (retecs_setting_type)kind_index,
        .fixed = cJSON_IsTrue(json_get(object, "fixed")),
        .initial = type->initials[index],
        .low = number_or(object, "low", is_count ? 0 : -LARGEST_NUMBER),
        .high = number_or(object, "high", is_count ? LARGEST_COUNT : LARGEST_NUMBER),
        .choices = type->choices[index],
        .help = help ? help : "a setting of your agent"};
    return true;
}

static bool can(const cJSON *greeting, const char *ability) {
    const cJSON *item;
    cJSON_ArrayForEach(item, json_get(greeting, "can"))
        if (cJSON_IsString(item) && strcmp(item->valuestring, ability) == 0)
            return true;
    return false;
}

bool greeting_describe(remote_type *type, const char *name, retecs_error *error) {
    const cJSON *const greeting = type->greeting = program_greet(&type->server, error);
    const cJSON *item;
    if (!greeting)
        return false;
    if (number_or(greeting, "protocol", 0) != PROTOCOL_VERSION) {
        return FAIL(
            error,
            "its answer to hello must have \"protocol\": %d, the version that this retecs speaks",
            PROTOCOL_VERSION);
    }
    type->can_save = can(greeting, "save");
    if (can(greeting, "learn") && !type->can_save) {
        return FAIL(error,
                    "an agent that can \"learn\" must \"save\" too, or there is no going back");
    }
    retecs_described_agent *const described = &type->described;
    cJSON_ArrayForEach(item, json_get(greeting, "settings")) {
        if (described->setting_count == RETECS_MAX_SETTINGS)
            return FAIL(error, "it may have at most %d settings", RETECS_MAX_SETTINGS);
        if (!read_setting(type, described->setting_count++, item, error))
            return false;
    }
    const char *const summary = json_string(greeting, "summary");
    described->settings = type->settings;
    described->type.name = name;
    described->type.summary = summary && summary[0] ? summary : "An agent of your own.";
    remote_connect(type, can(greeting, "learn"), can(greeting, "gauges"),
                   (size_t)fmin(fmax(number_or(greeting, "panels", 0), 0), MOST_REMOTE_PANELS));
    return true;
}

static void describe_source(const char *name, char *text, size_t size) {
    text_append(text, size, "Python, reloaded on saving %s", name);
}

bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error) {
    type->greeting = program_greet(&type->server, error);
    if (!type->greeting)
        return false;
    const char *const summary = json_string(type->greeting, "summary");
    const char *const words = json_string(type->greeting, "words");
    type->can_save = true;
    type->reward =
        (reward_program){name, summary && summary[0] ? summary : "A reward of your own.",
                         .words = words ? words : "", .describe_source = describe_source};
    remote_connect_reward(type);
    return true;
}

void remote_type_free(remote_type *type) {
    if (!type)
        return;
    program_free(&type->server);
    cJSON_Delete(type->greeting);
    for (size_t i = 0; i < RETECS_MAX_SETTINGS; i++)
        free(type->choices[i]);
    free(type);
}
