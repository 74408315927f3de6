/* `retecs inspect`: how a history was read, and what it holds. */
#include "cli/command.h"
#include "io/csv/extra_columns.h"
#include "io/csv/feature_columns.h"
#include "io/csv/inspection.h"
#include "io/text/text.h"

enum { INSPECT_JSON_VERSION = 1 };

static void start_line(const char *label) {
    printf("\n  %-11s", label);
}

static void print_names(const char *label, const name_table *names) {
    if (!names->count)
        return;
    start_line(label);
    for (uint32_t i = 0; i < names->count; i++) {
        if (i > 0)
            fputs(", ", stdout);
        write_plain(stdout, names_get(names, i));
    }
}

static void print_text(const dataset *data, const inspection *found,
                       const column_judgements *judged) {
    fact facts[MOST_FACTS];
    const size_t count = inspection_facts(data, found, facts);
    write_plain(stdout, data->name);
    for (size_t i = 0; i < count; i++) {
        start_line(facts[i].label);
        write_plain(stdout, facts[i].value);
    }
    print_names("leaking", &judged->leaking);
    print_names("no sign", &judged->fair);
    print_names("no numbers", &judged->unread);
    start_line("sha256");
    printf("%s\n\n", data->hash.hex);

    puts(found->notes.count ? "Notes:" : "Nothing here will bend results.");
    for (size_t i = 0; i < found->notes.count; i++) {
        fputs("- ", stdout);
        write_plain(stdout, note_in_list(&found->notes, i).text);
        fputc('\n', stdout);
    }
}

static void add_text_or_null(json_builder *json, cJSON *object, const char *key, const char *text) {
    if (text[0]) {
        json_add_string(json, object, key, text);
    } else {
        json_add(json, object, key, cJSON_CreateNull());
    }
}

static void add_counts(json_builder *json, const dataset *data, const inspection *found) {
    const retecs_named_value counts[] = {
        {"rows", (double)data->history->rows},
        {"tests", (double)data->history->tests},
        {"cycles", (double)data->history->cycles},
        {"failures", (double)found->failures},
        {"skipped", (double)data->skipped},
        {"repeats", (double)found->repeats},
        {"cycles_nothing_fits", (double)found->nothing_fits},
        {"cycles_without_failure", (double)found->no_failure},
        {"leaking_rows", (double)found->leaking_rows},
        {"zero_durations", (double)found->zero_durations},
    };
    json_add_numbers(json, json->root, counts, COUNT_OF(counts));
}

static void add_columns(json_builder *json, const dataset *data, const retecs_settings *settings) {
    cJSON *const columns = json_add(json, json->root, "columns", cJSON_CreateObject());
    for (size_t role = 0; role_name_at(role); role++)
        add_text_or_null(json, columns, role_name_at(role), data->chosen.column[role]);

    cJSON *const unused = json_add(json, json->root, "unused_columns", cJSON_CreateArray());
    for (size_t i = 0; unused_column_at(data, settings, i); i++)
        json_add_string(json, unused, NULL, unused_column_at(data, settings, i));
}

static void add_leaking_columns(json_builder *json, const name_table *names) {
    cJSON *const leaking = json_add(json, json->root, "leaking_columns", cJSON_CreateArray());
    for (uint32_t i = 0; i < names->count; i++)
        json_add_string(json, leaking, NULL, names_get(names, i));
}

/* Adds the value that each flag for reading had, whether it was given or found from the file. */
static void add_conventions(json_builder *json, const dataset *data) {
    cJSON *const conventions = json_add(json, json->root, "conventions", cJSON_CreateObject());
    for (size_t i = 0; i < read_flag_count; i++) {
        const char *const value = (const char *)&data->chosen + read_flags[i].offset;
        add_text_or_null(json, conventions, read_flags[i].name, value);
    }
}

/* `judged` is NULL unless the unused columns were judged. */
static bool print_json(const dataset *data, const retecs_settings *settings,
                       const inspection *found, const column_judgements *judged,
                       retecs_error *error) {
    json_builder json = json_start("retecs-inspection", INSPECT_JSON_VERSION);
    add_counts(&json, data, found);
    json_add_string(&json, json.root, "sha256", data->hash.hex);
    json_add_string(&json, json.root, "layout", data->layout);
    add_columns(&json, data, settings);
    if (judged)
        add_leaking_columns(&json, &judged->leaking);
    add_conventions(&json, data);

    cJSON *const notes = json_add(&json, json.root, "notes", cJSON_CreateArray());
    for (size_t i = 0; i < found->notes.count; i++)
        json_add_string(&json, notes, NULL, note_in_list(&found->notes, i).text);
    return json_write(&json, stdout, error);
}

/* The caller frees `input` and `judged`, whether this succeeds or not. */
static bool open_and_inspect(const arguments *args, run_input *input, column_judgements *judged,
                             retecs_error *error) {
    retecs_settings settings;
    if (!arguments_input(args, args->operands[0], true, input, &settings, error))
        return false;
    inspection found;
    if (!inspect_dataset(input->data, &settings, &found, error))
        return false;

    const bool judges = has_argument(args, "leaks");
    if (judges && !judge_unused_columns(input->data, &settings, judged, error))
        return false;
    if (judged->leaking.count) {
        note_add(
            &found.notes,
            "a leaking column seems to give away its own row's verdict; previous(NAME) is safe");
    }

    if (argument_is(args, "format", "json"))
        return print_json(input->data, &settings, &found, judges ? judged : NULL, error);
    print_text(input->data, &found, judged);
    return true;
}

static bool inspect(const arguments *args, retecs_error *error) {
    run_input input;
    column_judgements judged = {0};
    const bool ok = open_and_inspect(args, &input, &judged, error);
    column_verdicts_free(&judged);
    run_input_close(&input);
    return ok;
}

static const flag flags[] = {
    {"format", "text|json", "the form of the answer"},
    {"leaks", NULL, "read each unused column, and say which give away the verdict"},
    {0},
};

const command inspect_command = {
    .name = "inspect",
    .usage = "DATA [flags]",
    .summary = "Say how a file was understood, and what in it will bend results.\n"
               "Of the settings, only the budget, the time limit and the features matter.",
    .flags = flags,
    .takes = TAKES_SETTINGS | TAKES_READING,
    .min_operands = 1,
    .max_operands = 1,
    .run = inspect,
};
