#include "outside/remote.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"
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

/* One run's agent or reward, and the process that serves it. */
typedef struct {
    remote_type *type;
    child *process; /* NULL until it is first needed, and once it is lost */
    /* The request `start`, which makes a process this agent. It is not ended, so that the saved
     * state can be added to a copy. */
    request start;
    char *saved;      /* the agent's present state; NULL if that is not known */
    bool has_changed; /* since it was made or loaded */
    request message;  /* the request that is being written or sent */
    answer answers[KEPT_ANSWERS];
    size_t next_answer;
    bool failed; /* the latest request failed, and `problem` says why */
    retecs_error problem;
} connection;

/* The engine holds an agent constant while it asks a question, but the connection changes all the
 * same. So the agent is only a pointer to it. */
typedef struct {
    connection *connection;
} remote;

static connection *connection_of(const void *agent) {
    return ((const remote *)agent)->connection;
}

static size_t seed_from(retecs_random *random) {
    return random_below(random, UINT32_MAX);
}

static void forget_answer(answer *kept) {
    free(kept->question);
    cJSON_Delete(kept->reply);
    *kept = (answer){0};
}

static void forget_answers(connection *self) {
    for (size_t i = 0; i < KEPT_ANSWERS; i++)
        forget_answer(&self->answers[i]);
}

static void destroy(void *agent) {
    connection *const self = connection_of(agent);
    program_give_back(&self->type->server, self->process);
    forget_answers(self);
    free(self->start.bytes);
    free(self->message.bytes);
    free(self->saved);
    free(self);
    free(agent);
}

static remote *remote_new(remote_type *type, retecs_random *random) {
    remote *const agent = calloc(1, sizeof *agent);
    connection *const self = calloc(1, sizeof *self);
    if (!agent || !self) {
        free(agent);
        free(self);
        return NULL;
    }

    agent->connection = self;
    self->type = type;
    request_begin(&self->start, "start");
    request_add_count(&self->start, "seed", seed_from(random));
    return agent;
}

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    remote *const agent = remote_new((remote_type *)settings->agent, random);
    if (!agent)
        return NULL;
    request_add_options(&agent->connection->start, settings);
    request_add_state_names(&agent->connection->start, settings);
    return agent;
}

/* Makes the process this agent, in its saved state if it has one. */
static bool send_start(connection *self) {
    request start = request_copy(&self->start);
    if (self->saved)
        request_add_text(&start, "saved", self->saved);
    request_end(&start);

    cJSON *const reply = program_ask(&self->type->server, &self->process, &start, &self->problem);
    free(start.bytes);
    if (!reply)
        return false;
    cJSON_Delete(reply);
    return true;
}

/* A process that was lost over a question is replaced, if the agent's state is known. */
static bool ensure_process(connection *self) {
    if (self->process)
        return true;
    if (self->has_changed && !self->saved)
        return false; /* `problem` still says how the process was lost */

    self->process = program_take(&self->type->server, &self->problem);
    if (!self->process)
        return false;
    if (!send_start(self)) {
        program_give_back(&self->type->server, self->process);
        self->process = NULL;
        return false;
    }
    return true;
}

/* Sends the message, which has been ended. The caller frees the answer. */
static cJSON *exchange(connection *self) {
    cJSON *reply = NULL;
    if (ensure_process(self))
        reply = program_ask(&self->type->server, &self->process, &self->message, &self->problem);
    self->failed = !reply;
    return reply;
}

/* Ends and sends a message that may change the agent. The caller frees the answer. */
static cJSON *tell(connection *self) {
    request_end(&self->message);
    cJSON *const reply = exchange(self);

    forget_answers(self);
    free(self->saved);
    self->saved = NULL;
    self->has_changed = true;
    return reply;
}

static const answer *find_answer(const connection *self) {
    if (self->message.failed)
        return NULL;
    for (size_t i = 0; i < KEPT_ANSWERS; i++) {
        const answer *const kept = &self->answers[i];
        if (kept->question && strcmp(kept->question, self->message.bytes) == 0)
            return kept;
    }
    return NULL;
}

/* Ends and sends a message that leaves the agent as it is. The connection keeps the answer. It
 * keeps a failure too, so that a question that fails is sent only once. */
static const cJSON *ask(connection *self) {
    request_end(&self->message);
    const answer *const known = find_answer(self);
    if (known) {
        self->failed = !known->reply;
        return known->reply;
    }

    answer *const oldest = &self->answers[self->next_answer % KEPT_ANSWERS];
    self->next_answer++;
    forget_answer(oldest);
    if (!self->message.failed)
        oldest->question = strdup(self->message.bytes);
    oldest->reply = exchange(self);
    return oldest->reply;
}

static void begin_scene(connection *self, const char *phase, const retecs_scene *scene) {
    retecs_random random = random_stream(scene->settings->seed, scene->cycle, FOR_EXPLORATION);
    request_begin(&self->message, phase);
    request_add_count(&self->message, "seed", seed_from(&random));
    request_add_options(&self->message, scene->settings);
    request_add_rows(&self->message, scene);
}

/* Reads the list `key`, which must have a number for each row. `singular` is the word for one of
 * them. Without a reply it fails, and leaves the problem as it is. */
static bool read_numbers(connection *self, const cJSON *reply, const char *key,
                         const char *singular, size_t rows, double *numbers) {
    if (!reply)
        return false;
    const cJSON *const list = json_get(reply, key);
    if (!cJSON_IsArray(list))
        return FAIL(&self->problem, "its answer has no list '%s'", key);
    const size_t given = (size_t)cJSON_GetArraySize(list);
    if (given != rows) {
        const char *const noun = given == 1 ? singular : key;
        return FAIL(&self->problem, "it gave %zu %s for %s", given, noun,
                    counted(rows, "row").text);
    }

    size_t row = 0;
    const cJSON *item;
    cJSON_ArrayForEach(item, list)
        numbers[row++] = cJSON_GetNumberValue(item);
    return true;
}

static void take_priorities(connection *self, const cJSON *reply, size_t rows, double *priority) {
    self->failed = !read_numbers(self, reply, "priorities", "priority", rows, priority);
    if (!self->failed)
        return;
    for (size_t row = 0; row < rows; row++)
        priority[row] = NAN;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    connection *const self = connection_of(agent);
    if (!scene->deciding) {
        begin_scene(self, "ask", scene);
        take_priorities(self, ask(self), scene->count, priority);
        return;
    }
    begin_scene(self, "prioritize", scene);
    cJSON *const reply = tell(self);
    take_priorities(self, reply, scene->count, priority);
    cJSON_Delete(reply);
}

static bool learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                  retecs_random *random) {
    connection *const self = connection_of(agent);
    request_begin(&self->message, "learn");
    request_add_count(&self->message, "seed", seed_from(random));
    request_add_outcome(&self->message, scene, outcome);
    cJSON_Delete(tell(self));
    return !self->failed;
}

/* Brings `saved` up to date. */
static bool fetch_state(connection *self) {
    if (self->saved || !self->has_changed)
        return true;
    request_begin(&self->message, "save");
    request_end(&self->message);
    cJSON *const reply = exchange(self);
    if (!reply)
        return false;

    const char *const text = json_string(reply, "saved");
    if (text)
        self->saved = strdup(text);
    if (!self->saved)
        error_set(&self->problem, RETECS_BAD_DATA, "its answer has no text 'saved'");
    cJSON_Delete(reply);
    return self->saved != NULL;
}

/* An agent that has not changed is stored as no text at all, and starts afresh. */
static void transfer_as(void *agent, retecs_archive *archive, const char *name) {
    connection *const self = connection_of(agent);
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
    connection *const self = connection_of(agent);
    request_begin(&self->message, "gauges");
    const cJSON *const reply = ask(self);

    size_t count = 0;
    const cJSON *item;
    cJSON_ArrayForEach(item, json_get(reply, "gauges")) {
        if (item->string && count < RETECS_MAX_GAUGES)
            values[count++] = named_value(item->string, cJSON_GetNumberValue(item));
    }
    return count;
}

/* The first row decides which columns hold text and which hold numbers. */
static void add_columns(const cJSON *titles, const cJSON *rows, retecs_panel *panel) {
    const cJSON *const first_row = cJSON_IsArray(rows) ? rows->child : NULL;
    const cJSON *cell = first_row ? first_row->child : NULL;
    const cJSON *title;
    cJSON_ArrayForEach(title, titles) {
        const retecs_cell_kind kind = cJSON_IsString(cell) ? RETECS_CELL_TEXT : RETECS_CELL_NUMBER;
        retecs_panel_column(panel, kind, cJSON_GetStringValue(title));
        if (cell)
            cell = cell->next;
    }
}

static void add_row(const cJSON *row, retecs_panel *panel) {
    if (!retecs_panel_row(panel))
        return;
    const cJSON *cell;
    cJSON_ArrayForEach(cell, row) {
        if (cJSON_IsString(cell)) {
            retecs_panel_text(panel, RETECS_PLAIN, cell->valuestring);
        } else {
            retecs_panel_number(panel, cJSON_GetNumberValue(cell));
        }
    }
}

static void add_table(const cJSON *reply, retecs_panel *panel) {
    const cJSON *const rows = json_get(reply, "rows");
    add_columns(json_get(reply, "columns"), rows, panel);
    const cJSON *row;
    cJSON_ArrayForEach(row, rows)
        add_row(row, panel);
}

static void add_note(const char *note, retecs_panel *panel) {
    if (note && note[0])
        retecs_panel_note(panel, note, NULL);
}

static void fill_panel(size_t index, const void *agent, const retecs_question *question,
                       retecs_panel *panel) {
    connection *const self = connection_of(agent);
    begin_scene(self, "panel", question->scene);
    request_add_count(&self->message, "panel", index);
    const cJSON *const reply = ask(self);
    if (!reply) {
        retecs_panel_title(panel, "This panel failed", NULL);
        add_note(self->problem.message, panel);
        return;
    }

    const char *const title = json_string(reply, "title");
    retecs_panel_title(panel, title ? title : "", NULL);
    add_table(reply, panel);
    add_note(json_string(reply, "note"), panel);
}

/* The engine does not tell a filler which panel it fills, so each panel needs its own. */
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
    const connection *const self = connection_of(agent);
    return self->failed ? self->problem.message : NULL;
}

void remote_set_agent_callbacks(remote_type *type, bool learns, bool has_gauges, size_t panels) {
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

static void *create_reward(const reward_program *member, const retecs_settings *settings) {
    void *const type = (char *)member - offsetof(remote_type, reward);
    retecs_random random = random_stream(settings->seed, 0, FOR_REWARD);
    return remote_new(type, &random);
}

static bool take_rewards(connection *self, const cJSON *reply, size_t rows, double *rewards,
                         retecs_error *error) {
    if (!read_numbers(self, reply, "rewards", "reward", rows, rewards))
        return FAIL(error, "%s", self->problem.message);
    return true;
}

static bool give_rewards(void *memory, const reward *opened, double *rewards, retecs_error *error) {
    connection *const self = connection_of(memory);
    const bool imagined = opened->scene.imagined;
    retecs_random random = random_stream(opened->settings->seed, opened->scene.cycle, FOR_REWARD);
    request_begin(&self->message, imagined ? "imagine" : "reward");
    request_add_count(&self->message, "seed", seed_from(&random));
    request_add_reward_inputs(&self->message, opened);

    const size_t rows = opened->scene.record->count;
    if (imagined)
        return take_rewards(self, ask(self), rows, rewards, error);
    cJSON *const reply = tell(self);
    const bool ok = take_rewards(self, reply, rows, rewards, error);
    cJSON_Delete(reply);
    return ok;
}

void remote_set_reward_callbacks(remote_type *type) {
    type->reward.create = create_reward;
    type->reward.destroy = destroy;
    type->reward.give = give_rewards;
    type->reward.transfer = transfer_as;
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
