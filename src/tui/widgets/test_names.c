#include "tui/widgets/test_names.h"

#include "engine/history.h"

abridged test_name_in(const explorer_model *model, uint32_t test, int width) {
    return abridge(&model->history->names, model->distinguishing, test, width, glyph_width);
}

abridged row_name_in(const explorer_model *model, size_t row, int width) {
    return test_name_in(model, model->record->rows[row].test, width);
}

void put_test_name(pen *at, role style, int width, const explorer_model *model, uint32_t test) {
    put_left(at, style, width, test_name_in(model, test, width).text);
}

void put_row_name(pen *at, role style, int width, const explorer_model *model, size_t row) {
    put_test_name(at, style, width, model, model->record->rows[row].test);
}

int widest_test_name(const explorer_model *model) {
    const char *const longest = retecs_history_test_name(model->history, model->longest_named);
    const int width = text_width(longest);
    return MIN(width, WIDEST_ABRIDGED);
}
