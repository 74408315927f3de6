#include "outside/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/number.h"
#include "base/strings.h"
#include "engine/agent.h"
#include "io/csv/cells.h"
#include "io/csv/table.h"

enum { CYCLE, TEST, VALUE, RANK, COLUMNS };

typedef struct {
    uint32_t test, rank;
    double value;
} recorded_row;

struct recording {
    retecs_described_agent agent; /* first, so that a run's type leads here */
    reward_program reward;
    bool as_reward, has_header;
    size_t places[COLUMNS];
    name_table tests;
    recorded_row *rows;
    size_t count, capacity;
    size_t *ends, cycles, cycle_capacity; /* the row after each cycle's last */
};

static const char *column_name(const recording *self, size_t column) {
    return (const char *[]){"cycle", "test", self->as_reward ? "reward" : "priority",
                            "rank"}[column];
}

static size_t columns_needed(const recording *self) {
    return self->as_reward ? COLUMNS : RANK;
}

static size_t score_header(void *context, const table_row *row) {
    size_t found = 0;
    for (size_t i = 0; i < RANK; i++)
        found += cell_place(row, column_name(context, i)) < row->count;
    return found;
}

static bool take_header(recording *self, const table_row *row, retecs_error *error) {
    self->has_header = true;
    for (size_t i = 0; i < columns_needed(self); i++) {
        self->places[i] = cell_place(row, column_name(self, i));
        if (self->places[i] == SIZE_MAX) {
            return FAIL(error, "it has no column '%s', as `run --trace` writes",
                        column_name(self, i));
        }
    }
    return true;
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    recording *const self = context;
    if (!self->has_header)
        return take_header(self, row, error);
    table_cell cells[COLUMNS] = {{"", 0}, {"", 0}, {"", 0}, {"", 0}};
    for (size_t i = 0; i < columns_needed(self); i++) {
        if (self->places[i] < row->count)
            cells[i] = row->cells[self->places[i]];
    }
    double cycle;
    double value;
    double rank = 0; /* pandas writes a column with gaps as 1.0 */
    if (!number_parse(cells[CYCLE].text, cells[CYCLE].length, &cycle) ||
        (cycle != (double)MAX(self->cycles, 1) && cycle != (double)self->cycles + 1)) {
        return FAIL(error, "line %zu: cycles must count up from 1, not '%.40s'", row->line,
                    cells[CYCLE].text);
    }
    if (!number_parse(cells[VALUE].text, cells[VALUE].length, &value)) {
        return FAIL(error, "line %zu: the %s '%.40s' is no number", row->line,
                    column_name(self, VALUE), cells[VALUE].text);
    }
    if (cells[RANK].length && (!number_parse(cells[RANK].text, cells[RANK].length, &rank) ||
                               rank < 0 || rank > UINT32_MAX))
        return FAIL(error, "line %zu: '%.40s' is not a rank", row->line, cells[RANK].text);
    const uint32_t test = names_add(&self->tests, cells[TEST].text, cells[TEST].length);
    self->cycles = (size_t)cycle;
    if (test == NO_NAME || !RESERVE(self->rows, self->capacity, self->count + 1) ||
        !RESERVE(self->ends, self->cycle_capacity, self->cycles))
        return FAIL_MEMORY(error);
    self->rows[self->count++] = (recorded_row){test, (uint32_t)rank, value};
    self->ends[self->cycles - 1] = self->count;
    return true;
}

/* The search starts at the row's own place, where a trace has it; a test may occur twice. */
static const recorded_row *find_row(const recording *self, const retecs_history *history,
                                    size_t cycle, size_t place, uint32_t test,
                                    retecs_error *error) {
    const char *const name = retecs_history_test_name(history, test);
    const uint32_t wanted = names_find(&self->tests, name, strlen(name));
    const size_t first = cycle > 1 && cycle <= self->cycles ? self->ends[cycle - 2] : 0;
    const size_t count = cycle <= self->cycles ? self->ends[cycle - 1] - first : 0;
    for (size_t i = 0; i < count; i++) {
        if (self->rows[first + (place + i) % count].test == wanted)
            return &self->rows[first + (place + i) % count];
    }
    error_set(error, RETECS_BAD_DATA, "it has no row for test %s in this cycle",
              name_in_sentence(&history->names, test).text);
    return NULL;
}

/* A run's agent is only a place for the latest problem. */
static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    return calloc(1, sizeof(retecs_error));
}

static void transfer(void *agent, retecs_archive *archive) {
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const recording *const self = (const recording *)scene->settings->agent;
    retecs_error *const error = (retecs_error *)agent;
    error->status = RETECS_OK;
    for (size_t row = 0; row < scene->count; row++) {
        const recorded_row *const found =
            find_row(self, scene->history, scene->cycle, row, scene->rows[row].test, error);
        priority[row] = found ? found->value : NAN;
    }
}

static const char *problem(const void *agent) {
    const retecs_error *const error = agent;
    return error->status == RETECS_OK ? NULL : error->message;
}

static void why(const void *agent, const retecs_question *question, retecs_panel *panel) {
    retecs_panel_note(
        panel, "It was recorded, and a trace holds no reasons. --agent FILE.py can be asked.",
        NULL);
}

static void *create_reward(const reward_program *program, const retecs_settings *settings) {
    return (char *)program - offsetof(recording, reward);
}

static void destroy_reward(void *memory) {
}

static void transfer_reward(void *memory, retecs_archive *archive, const char *name) {
}

static bool give(void *memory, const reward *opened, double *rewards, retecs_error *error) {
    const retecs_record *const record = opened->scene.record;
    for (size_t row = 0; row < record->count; row++) {
        const recorded_row *const found =
            find_row(memory, opened->history, record->cycle, row, record->rows[row].test, error);
        if (!found)
            return false;
        if (found->rank != record->rank[row] || opened->scene.imagined) {
            return FAIL(
                error,
                "its rewards were recorded for another schedule, and cannot be worked out anew");
        }
        rewards[row] = found->value;
    }
    return true;
}

static void describe_source(const char *name, char *text, size_t size) {
    text_append(text, size, "Recorded in %s", last_part(name));
}

static const agent_traits traits = {
    .is_recording = true,
    .without_what_if = "These priorities were recorded, so there is no agent to ask.",
    .without_map = "Flat, since recorded priorities answer no what-if. --agent FILE.py would.",
};

recording *recording_read(const char *path, const char *name, bool as_reward, retecs_error *error) {
    recording *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->as_reward = as_reward;
    self->agent = (retecs_described_agent){
        .size = sizeof self->agent, .problem = problem, .why = why, .traits = &traits};
    self->agent.type = (retecs_agent_type){
        .name = name,
        .summary = "Its priorities were recorded elsewhere, so no what-if moves them.",
        .flags = RETECS_DESCRIBED | RETECS_IGNORES_STATE,
        .create = create,
        .destroy = free,
        .policy = policy,
        .transfer = transfer};
    self->reward = (reward_program){
        .name = name,
        .summary = "Rewards recorded elsewhere.",
        .words = "",
        .create = create_reward,
        .destroy = destroy_reward,
        .give = give,
        .transfer = transfer_reward,
        .is_recording = true,
        .describe_source = describe_source,
    };
    source *const in = source_open(&(source_spec){.path = path}, error);
    const bool ok = in &&
                    table_read(in, &(table_reader){self, score_header, RANK, take_row, 0}, error) &&
                    (self->count || FAIL(error, "it has no rows"));
    source_close(in);
    if (ok)
        return self;
    recording_free(self);
    return NULL;
}

const void *recording_loaded(const recording *self) {
    return self->as_reward ? (const void *)&self->reward : &self->agent.type;
}

void recording_free(recording *self) {
    if (!self)
        return;
    names_free(&self->tests);
    free(self->rows);
    free(self->ends);
    free(self);
}
