/* Finding the mistakes in a formula that muParser would accept in silence or explain badly. */
#ifndef RETECS_ENGINE_FORMULA_FORMULA_CHECK_H
#define RETECS_ENGINE_FORMULA_FORMULA_CHECK_H

#include "engine/formula/vocabulary.h"

/* Refuses `=`, `1,5`, unknown names, strings and an empty text. The error has the column. */
bool formula_check_text(const char *text, const formula_words *words, retecs_error *error);
/* Gives an error the column of the character at `offset`, in its message too, and returns false. */
bool formula_fail_at(retecs_error *error, size_t offset);

#endif
