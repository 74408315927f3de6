#include "io/csv/dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

dataset *dataset_new(const char *path, const read_options *options, retecs_error *error) {
    dataset *data = allocate(1, sizeof *data, error);
    if (!data) return NULL;
    data->options = data->chosen = *options;
    const char *const slash = strrchr(path, '/');
    snprintf(data->path, sizeof data->path, "%s", path);
    snprintf(data->name, sizeof data->name, "%s", slash && slash[1] ? slash + 1 : source_name(path));
    data->history = retecs_history_new(error);
    if (data->history) return data;
    free(data);
    return NULL;
}

void dataset_free(dataset *data) {
    if (!data) return;
    retecs_history_free(data->history);
    for (size_t i = 0; i < data->header_count; i++) free(data->header[i]);
    free(data->header);
    names_free(&data->unreadable);
    names_free(&data->classes);
    free(data->class_of);
    free(data);
}
