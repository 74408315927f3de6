/* The library's functions that open a history's file and hand out the bare history. */
#include <retecs/io.h>
#include <string.h>

#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"

retecs_history *retecs_history_read(const char *path, retecs_error *error) {
    dataset *const data = dataset_open(path, &(read_options){0}, error);
    return data ? dataset_into_history(data) : NULL;
}

static const read_flag *find_read_flag(const char *name) {
    for (size_t i = 0; i < read_flag_count; i++) {
        if (strcmp(read_flags[i].name, name) == 0)
            return &read_flags[i];
    }
    return NULL;
}

/* Applies the flags that say how to read the file. `flags` has each name followed by its value. */
static bool apply_read_flags(read_options *options, const char *const *flags, retecs_error *error) {
    for (size_t i = 0; flags[i]; i += 2) {
        const char *const name = flags[i];
        const char *const value = flags[i + 1];
        const read_flag *const flag = find_read_flag(name);
        if (flag && !read_flag_set(flag, options, value, error))
            return false;
        if (strcmp(name, "column") == 0 && !read_options_set_column(options, value, error))
            return false;
    }
    return true;
}

/* Applies the other flags to the settings, and gives the data set the columns that these read. */
static bool apply_settings(dataset *data, const char *const *flags, retecs_settings *settings,
                           retecs_error *error) {
    if (!settings_use_data(settings, data, error))
        return false;
    for (size_t i = 0; flags[i]; i += 2) {
        const char *const name = flags[i];
        const bool is_about_reading = find_read_flag(name) || strcmp(name, "column") == 0;
        if (!is_about_reading && !retecs_settings_set(settings, name, flags[i + 1], error))
            return false;
    }
    if (!settings_follow_changes(settings, data, error))
        return false;
    return provide_columns(data, settings, error);
}

retecs_history *retecs_history_open(const char *path, const char *const *flags,
                                    retecs_settings *settings, retecs_error *error) {
    read_options options = {0};
    if (!apply_read_flags(&options, flags, error))
        return NULL;
    dataset *const data = dataset_open(path, &options, error);
    if (!data)
        return NULL;
    if (!apply_settings(data, flags, settings, error)) {
        dataset_free(data);
        return NULL;
    }
    return dataset_into_history(data);
}
