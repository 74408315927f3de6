#include "io/csv/dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "io/store/bundled.h"

dataset *dataset_new(const char *path, const read_options *options, retecs_error *error) {
    dataset *const data = allocate(1, sizeof *data, error);
    if (!data)
        return NULL;
    data->options = *options;
    data->chosen = *options;

    const char *const slash = strrchr(path, '/');
    const char *const name = slash && slash[1] ? slash + 1 : source_name(path);
    snprintf(data->path, sizeof data->path, "%s", path);
    snprintf(data->name, sizeof data->name, "%s", name);

    data->history = retecs_history_new(error);
    if (!data->history) {
        free(data);
        return NULL;
    }
    return data;
}

void dataset_free(dataset *data) {
    if (!data)
        return;
    retecs_history_free(data->history);
    for (size_t i = 0; i < data->header_count; i++)
        free(data->header[i]);
    free(data->header);
    names_free(&data->unreadable);
    names_free(&data->classes);
    free(data->class_of);
    free(data);
}

retecs_history *dataset_into_history(dataset *data) {
    retecs_history *const history = data->history;
    data->history = NULL;
    dataset_free(data);
    return history;
}

bool is_sample(const char *path) {
    return strncmp(path, SAMPLE_PREFIX, strlen(SAMPLE_PREFIX)) == 0;
}

bool can_be_read_again(const char *path) {
    return is_sample(path) || is_ordinary_file(path);
}
