/* `retecs inspect`: how a history was read, and what it holds. */
#include "cli/command.h"
#include "io/csv/extra_columns.h"
#include "io/csv/feature_columns.h"
#include "io/csv/inspection.h"
#include "io/text/text.h"

enum { INSPECT_JSON_VERSION = 1 };

static void print_names(const char *label, const name_table *names) {
    for (uint32_t i = 0; i < names->count; i++) {
        if (i) {
            fputs(", ", stdout);
        } else {
            printf("\n  %-11s", label);
        }
        write_plain(stdout, names_get(names, i));
    }
}

static void print_text(const dataset *data, const inspection *found,
                       const column_verdicts *unused) {
    fact facts[MOST_FACTS];
    const size_t count = inspection_facts(data, found, facts);
    write_plain(stdout, data->name);
    for (size_t i = 0; i < count; i++) {
        printf("\n  %-11s", facts[i].label);
        write_plain(stdout, facts[i].value);
    }
    print_names("leaking", &unused->leaking);
    print_names("no sign", &unused->fair);
    print_names("no numbers", &unused->unread);
    printf("\n  %-11s%s\n\n%s\n", "sha256", data->hash.hex,
           found->notes.count ? "Notes:" : "Nothing here will bend results.");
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

static bool print_json(const dataset *data, const retecs_settings *settings,
                       const inspection *found, const column_verdicts *judged,
                       retecs_error *error) {
    json_builder json = json_start("retecs-inspection", INSPECT_JSON_VERSION);
    const retecs_named_value counts[] = {{"rows", (double)data->history->rows},
                                         {"tests", (double)data->history->tests},
                                         {"cycles", (double)data->history->cycles},
                                         {"failures", (double)found->failures},
                                         {"skipped", (double)data->skipped},
                                         {"repeats", (double)found->repeats},
                                         {"cycles_nothing_fits", (double)found->nothing_fits},
                                         {"cycles_without_failure", (double)found->no_failure},
                                         {"leaking_rows", (double)found->leaking_rows},
                                         {"zero_durations", (double)found->zero_durations}};
    json_add_numbers(&json, json.root, counts, COUNT_OF(counts));
    json_add_string(&json, json.root, "sha256", data->hash.hex);
    json_add_string(&json, json.root, "layout", data->layout);
    cJSON *const columns = json_add(&json, json.root, "columns", cJSON_CreateObject());
    for (size_t role = 0; role_name_at(role); role++)
        add_text_or_null(&json, columns, role_name_at(role), data->chosen.column[role]);
    cJSON *const unused = json_add(&json, json.root, "unused_columns", cJSON_CreateArray());
    for (size_t i = 0; unused_column_at(data, settings, i); i++)
        json_add_string(&json, unused, NULL, unused_column_at(data, settings, i));
    cJSON *const leaking =
        judged ? json_add(&json, json.root, "leaking_columns", cJSON_CreateArray()) : NULL;
    for (uint32_t i = 0; judged && i < judged->leaking.count; i++)
        json_add_string(&json, leaking, NULL, names_get(&judged->leaking, i));
    cJSON *const conventions = json_add(&json, json.root, "conventions", cJSON_CreateObject());
    for (size_t i = 0; i < read_flag_count; i++) {
        add_text_or_null(&json, conventions, read_flags[i].name,
                         (const char *)&data->chosen + read_flags[i].offset);
    }
    cJSON *const notes = json_add(&json, json.root, "notes", cJSON_CreateArray());
    for (size_t i = 0; i < found->notes.count; i++)
        json_add_string(&json, notes, NULL, note_in_list(&found->notes, i).text);
    return json_write(&json, stdout, error);
}

static bool inspect(const arguments *args, retecs_error *error) {
    run_input opened;
    retecs_settings settings;
    inspection found;
    column_verdicts unused = {0};
    const bool judging = argument(args, "leaks") != NULL;
    bool ok = arguments_input(args, args->operands[0], true, &opened, &settings, error) &&
              inspect_dataset(opened.data, &settings, &found, error) &&
              (!judging || judge_unused_columns(opened.data, &settings, &unused, error));
    if (unused.leaking.count) {
        note_add(
            &found.notes,
            "a leaking column seems to give away its own row's verdict; previous(NAME) is safe");
    }
    if (ok && argument_is(args, "format", "json")) {
        ok = print_json(opened.data, &settings, &found, judging ? &unused : NULL, error);
    } else if (ok) {
        print_text(opened.data, &found, &unused);
    }
    column_verdicts_free(&unused);
    run_input_close(&opened);
    return ok;
}

static const flag flags[] = {
    {"format", "text|json", "the form of the answer"},
    {"leaks", NULL, "read each unused column, and say which give away the verdict"},
    {0}};

const command inspect_command = {
    "inspect",
    "DATA [flags]",
    "Say how a file was understood, and what in it will bend results.\nOf the settings, only the "
    "budget, the time limit and the features matter.",
    flags,
    TAKES_SETTINGS | TAKES_READING,
    1,
    1,
    inspect};
