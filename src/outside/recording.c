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

/* The value is a priority or a reward. Only a reward needs the rank, which comes last. */
enum { CYCLE, TEST, VALUE, RANK, COLUMNS };
enum { COLUMNS_BESIDES_RANK = RANK };

typedef struct {
    uint32_t test, rank;
    double value;
} recorded_row;

struct recording {
    retecs_described_agent agent; /* first, so that its type can be cast to the recording */
    reward_program reward;
    bool as_reward, has_header;
    size_t places[COLUMNS]; /* where each column is in the file */
    name_table tests;
    recorded_row *rows;
    size_t count, capacity;
    size_t *ends; /* for each cycle, the row after its last */
    size_t cycles, cycle_capacity;
};

static const char *column_name(const recording *self, size_t column) {
    const char *const names[COLUMNS] = {
        [CYCLE] = "cycle",
        [TEST] = "test",
        [VALUE] = self->as_reward ? "reward" : "priority",
        [RANK] = "rank",
    };
    return names[column];
}

static size_t columns_needed(const recording *self) {
    return self->as_reward ? COLUMNS : COLUMNS_BESIDES_RANK;
}

static size_t score_header(void *context, const table_row *row) {
    size_t found = 0;
    for (size_t i = 0; i < COLUMNS_BESIDES_RANK; i++) {
        if (cell_place(row, column_name(context, i)) < row->count)
            found++;
    }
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

/* The cell is empty if the row is too short, or if the column is not needed. */
static table_cell cell_of(const recording *self, const table_row *row, size_t column) {
    if (column >= columns_needed(self) || self->places[column] >= row->count)
        return (table_cell){.text = ""};
    return row->cells[self->places[column]];
}

/* A row belongs to the same cycle as the row before it, or to the next. */
static bool parse_cycle(const recording *self, table_cell cell, size_t *cycle) {
    double number;
    if (!number_parse(cell.text, cell.length, &number))
        return false;
    const size_t same = MAX(self->cycles, 1);
    const size_t next = self->cycles + 1;
    if (number != (double)same && number != (double)next)
        return false;
    *cycle = (size_t)number;
    return true;
}

/* A test that did not run has an empty cell, and gets rank 0. */
static bool parse_rank(table_cell cell, uint32_t *rank) {
    /* This takes any number, since pandas writes 1 as 1.0 in a column with gaps. */
    double number = 0;
    if (cell.length && !number_parse(cell.text, cell.length, &number))
        return false;
    if (number < 0 || number > UINT32_MAX)
        return false;
    *rank = (uint32_t)number;
    return true;
}

static bool append_row(recording *self, size_t cycle, recorded_row row, retecs_error *error) {
    if (!RESERVE(self->rows, self->capacity, self->count + 1) ||
        !RESERVE(self->ends, self->cycle_capacity, cycle))
        return FAIL_MEMORY(error);
    self->rows[self->count++] = row;
    self->cycles = cycle;
    self->ends[cycle - 1] = self->count;
    return true;
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    recording *const self = context;
    if (!self->has_header)
        return take_header(self, row, error);
    table_cell cells[COLUMNS];
    for (size_t i = 0; i < COLUMNS; i++)
        cells[i] = cell_of(self, row, i);

    size_t cycle;
    if (!parse_cycle(self, cells[CYCLE], &cycle)) {
        return FAIL(error, "line %zu: cycles must count up from 1, not '%.40s'", row->line,
                    cells[CYCLE].text);
    }
    recorded_row recorded;
    if (!number_parse(cells[VALUE].text, cells[VALUE].length, &recorded.value)) {
        return FAIL(error, "line %zu: the %s '%.40s' is no number", row->line,
                    column_name(self, VALUE), cells[VALUE].text);
    }
    if (!parse_rank(cells[RANK], &recorded.rank))
        return FAIL(error, "line %zu: '%.40s' is not a rank", row->line, cells[RANK].text);
    recorded.test = names_add(&self->tests, cells[TEST].text, cells[TEST].length);
    if (recorded.test == NO_NAME)
        return FAIL_MEMORY(error);
    return append_row(self, cycle, recorded, error);
}

/* A test may occur twice in a cycle. The search therefore starts at the row's own place, which is
 * where a trace has it, and wraps around. */
static const recorded_row *search_cycle(const recording *self, size_t cycle, size_t place,
                                        const char *test_name) {
    if (cycle > self->cycles)
        return NULL;
    const uint32_t test = names_find(&self->tests, test_name, strlen(test_name));
    const size_t first = cycle > 1 ? self->ends[cycle - 2] : 0;
    const size_t count = self->ends[cycle - 1] - first;
    for (size_t i = 0; i < count; i++) {
        const recorded_row *const row = &self->rows[first + (place + i) % count];
        if (row->test == test)
            return row;
    }
    return NULL;
}

static const recorded_row *find_row(const recording *self, const retecs_history *history,
                                    size_t cycle, size_t place, uint32_t test,
                                    retecs_error *error) {
    const recorded_row *const row =
        search_cycle(self, cycle, place, retecs_history_test_name(history, test));
    if (!row) {
        error_set(error, RETECS_BAD_DATA, "it has no row for test %s in this cycle",
                  name_in_sentence(&history->names, test).text);
    }
    return row;
}

/* A run's agent holds nothing but its latest problem. */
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

/* A reward has no memory of its own, so every run is given the recording itself. */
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
    text_append(text, size, "Recorded in %s", file_name_of(name));
}

static const agent_traits traits = {
    .is_recording = true,
    .without_what_if = "These priorities were recorded, so there is no agent to ask.",
    .without_map = "Flat, since recorded priorities answer no what-if. --agent FILE.py would.",
};

static retecs_described_agent describe_agent(const char *name) {
    const retecs_agent_type type = {
        .name = name,
        .summary = "Its priorities were recorded elsewhere, so no what-if moves them.",
        .flags = RETECS_DESCRIBED | RETECS_IGNORES_STATE,
        .create = create,
        .destroy = free,
        .policy = policy,
        .transfer = transfer,
    };
    return (retecs_described_agent){
        .type = type,
        .size = sizeof(retecs_described_agent),
        .problem = problem,
        .why = why,
        .traits = &traits,
    };
}

static reward_program describe_reward(const char *name) {
    return (reward_program){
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
}

static bool read_rows(recording *self, const char *path, retecs_error *error) {
    source *const in = source_open(&(source_spec){.path = path}, error);
    if (!in)
        return false;
    table_reader reader = {
        .context = self,
        .score = score_header,
        .good_score = COLUMNS_BESIDES_RANK,
        .take = take_row,
    };
    const bool ok = table_read(in, &reader, error);
    source_close(in);
    if (!ok)
        return false;
    if (!self->count)
        return FAIL(error, "it has no rows");
    return true;
}

recording *recording_read(const char *path, const char *name, bool as_reward, retecs_error *error) {
    recording *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->as_reward = as_reward;
    self->agent = describe_agent(name);
    self->reward = describe_reward(name);
    if (!read_rows(self, path, error)) {
        recording_free(self);
        return NULL;
    }
    return self;
}

const void *recording_loaded(const recording *self) {
    if (self->as_reward)
        return &self->reward;
    return &self->agent.type;
}

void recording_free(recording *self) {
    if (!self)
        return;
    names_free(&self->tests);
    free(self->rows);
    free(self->ends);
    free(self);
}
