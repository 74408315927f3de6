#include "io/csv/draft.h"

#include <stdlib.h>

bool draft_fail_at(const csv_draft *draft, size_t line, column_role role, retecs_error *error) {
    if (error && error->status == RETECS_NO_MEMORY)
        return false;
    return FAIL_WITHIN(error, "line %zu, column %zu (%s)", line, draft->map.index[role] + 1,
                       draft->data->chosen.column[role]);
}

static void text_column_free(text_column *column) {
    names_free(&column->texts);
    free(column->lines);
    free(column->of_row);
}

void draft_free(csv_draft *draft) {
    text_column_free(&draft->tests);
    text_column_free(&draft->cycles);
    readings_free(&draft->durations);
    readings_free(&draft->last_runs);
    extra_columns_free(&draft->extra);
    names_free(&draft->side.classes);
    free(draft->side.class_of);
    free(draft->side.dates);
    free(draft->failed);
    free(draft->recorded);
    free(draft->ran);
}
