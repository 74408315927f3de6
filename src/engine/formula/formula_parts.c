#include "engine/formula/formula_parts.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "engine/formula/formula.h"

enum { MOST_OPERATORS = 32, MOST_QUEUED = 128 };

/* A stretch of a text, from `start` up to but not including `end`. */
typedef struct {
    size_t start, end;
} span;

typedef struct {
    span text;
    size_t depth; /* that its parts will have */
} expression;

/* It goes through the formula breadth first, so that the outer parts come first. */
typedef struct {
    const char *text;
    formula_parts *found;
    expression queue[MOST_QUEUED];
    size_t queued;
} splitter;

typedef struct {
    size_t places[MOST_OPERATORS];
    size_t count;
} operator_list;

const char *part_kind_name(part_kind kind) {
    static const char *const names[] = {
        [PART_TERM] = "term",         [PART_FACTOR] = "factor",       [PART_DIVISOR] = "divisor",
        [PART_ARGUMENT] = "argument", [PART_CONDITION] = "condition", [PART_SIGN] = "sign",
    };
    return names[kind];
}

static size_t length_of(span stretch) {
    return stretch.end - stretch.start;
}

/* The stretch from `start` to `end`, without the spaces around it. */
static span trimmed(const char *text, size_t start, size_t end) {
    while (start < end && text[start] == ' ')
        start++;
    while (start < end && text[end - 1] == ' ')
        end--;
    return (span){start, end};
}

static bool is_in_brackets(const char *text, span stretch) {
    if (stretch.start >= stretch.end || text[stretch.start] != '(')
        return false;
    return formula_closing_bracket(text, stretch.start) + 1 == stretch.end;
}

/* The stretch without the spaces and the brackets around it. */
static span unwrapped(const char *text, span stretch) {
    span inner = trimmed(text, stretch.start, stretch.end);
    while (is_in_brackets(text, inner))
        inner = trimmed(text, inner.start + 1, inner.end - 1);
    return inner;
}

static void copy_span(char out[MAX_FORMULA], const char *text, span stretch) {
    snprintf(out, MAX_FORMULA, "%.*s", (int)length_of(stretch), text + stretch.start);
}

/* The length of the word or the pair of brackets that starts here; 0 for anything else. */
static size_t operand_length(const char *text) {
    if (*text == '(')
        return formula_closing_bracket(text, 0) + 1;
    const size_t length = formula_word_length(text);
    if (!formula_starts_number(text))
        return length;

    /* A number's exponent may have a sign, which is no operator. */
    const bool sign_follows = tolower((unsigned char)text[length - 1]) == 'e' && text[length];
    if (!sign_follows)
        return length;
    return length + 1 + formula_word_length(text + length + 1);
}

/* Finds the operators that are one of `symbols`, lie outside brackets and follow an operand. */
static operator_list find_operators(const char *text, span within, const char *symbols) {
    operator_list found = {0};
    bool after_operand = false;
    size_t place = within.start;
    while (place < within.end) {
        const size_t length = operand_length(text + place);
        if (length) {
            after_operand = true;
            place += length;
            continue;
        }

        if (after_operand && strchr(symbols, text[place]) && found.count < MOST_OPERATORS)
            found.places[found.count++] = place;
        if (text[place] != ' ')
            after_operand = false;
        place++;
    }
    return found;
}

static void enqueue(splitter *self, span text, size_t depth) {
    if (self->queued < MOST_QUEUED)
        self->queue[self->queued++] = (expression){.text = text, .depth = depth};
}

/* Adds the part whose text is `stretch`. The formula without it has `filler` in place of `removed`.
 * Returns the part, or NULL if there is no room for it. */
static formula_part *add_part(splitter *self, part_kind kind, size_t depth, span stretch,
                              span removed, const char *filler) {
    if (self->found->count == MOST_PARTS)
        return NULL;

    const char *const text = self->text;
    formula_part *const part = &self->found->parts[self->found->count++];
    *part = (formula_part){.kind = kind, .depth = depth, .start = stretch.start, .taken_as = ""};
    copy_span(part->text, text, unwrapped(text, stretch));

    char rest[2 * MAX_FORMULA];
    snprintf(rest, sizeof rest, "%.*s%s%s", (int)removed.start, text, filler, text + removed.end);
    copy_span(part->without, rest, unwrapped(rest, (span){0, strlen(rest)}));
    return part;
}

/* The first operand goes with the operator after it, unless that subtracts or divides. Without a,
 * a - b becomes -b and a / b becomes 1 / b. */
static void add_first_operand(splitter *self, expression whole, size_t sign_place, part_kind kind) {
    const span operand = trimmed(self->text, whole.text.start, sign_place);
    const size_t next_operand = trimmed(self->text, sign_place + 1, whole.text.end).start;
    const span with_sign = {operand.start, next_operand};
    const char sign = self->text[sign_place];
    if (sign == '/') {
        add_part(self, kind, whole.depth, operand, operand, "1");
    } else if (sign == '-') {
        add_part(self, kind, whole.depth, operand, with_sign, "-");
    } else {
        add_part(self, kind, whole.depth, operand, with_sign, "");
    }
    enqueue(self, operand, whole.depth + 1);
}

/* Any later operand goes with the operator before it. It reaches from there to `end`. */
static void add_later_operand(splitter *self, expression whole, size_t sign_place, size_t end,
                              part_kind kind) {
    const span operand = trimmed(self->text, sign_place + 1, end);
    const size_t previous_end = trimmed(self->text, whole.text.start, sign_place).end;
    const span removed = {previous_end, operand.end};
    const char sign = self->text[sign_place];
    if (sign == '/') {
        add_part(self, PART_DIVISOR, whole.depth, operand, removed, "");
    } else if (sign == '-') {
        add_part(self, kind, whole.depth, (span){sign_place, operand.end}, removed, "");
    } else {
        add_part(self, kind, whole.depth, operand, removed, "");
    }
    enqueue(self, operand, whole.depth + 1);
}

/* Makes a part of each operand of these operators. False if the expression has none of them. */
static bool split_at(splitter *self, expression whole, const char *symbols, part_kind kind) {
    const operator_list signs = find_operators(self->text, whole.text, symbols);
    if (!signs.count)
        return false;

    add_first_operand(self, whole, signs.places[0], kind);
    for (size_t i = 0; i < signs.count; i++) {
        const size_t end = i + 1 < signs.count ? signs.places[i + 1] : whole.text.end;
        add_later_operand(self, whole, signs.places[i], end, kind);
    }
    return true;
}

/* Finds the colon that belongs to the first question mark; false if there is none. */
static bool find_colon(const char *text, const operator_list *signs, size_t *colon) {
    int unanswered = 0;
    for (size_t i = 0; i < signs->count; i++) {
        if (text[signs->places[i]] == '?') {
            unanswered++;
        } else {
            unanswered--;
        }
        if (unanswered == 0) {
            *colon = signs->places[i];
            return true;
        }
    }
    return false;
}

/* Adds the condition of a choice as a part, without which only this branch is left. */
static void add_condition(splitter *self, expression choice, span condition, span branch,
                          const char *taken_as) {
    char filler[MAX_FORMULA];
    copy_span(filler, self->text, branch);
    formula_part *const part =
        add_part(self, PART_CONDITION, choice.depth, condition, choice.text, filler);
    if (part)
        part->taken_as = taken_as;
    enqueue(self, branch, choice.depth + 1);
}

/* Splits `condition ? a : b`. False if the expression is no such choice. */
static bool split_choice(splitter *self, expression whole) {
    const operator_list signs = find_operators(self->text, whole.text, "?:");
    size_t colon;
    if (!find_colon(self->text, &signs, &colon))
        return false;

    const size_t question_mark = signs.places[0];
    const span condition = {whole.text.start, question_mark};
    const span if_true = trimmed(self->text, question_mark + 1, colon);
    const span if_false = trimmed(self->text, colon + 1, whole.text.end);
    add_condition(self, whole, condition, if_false, ", taken as false");
    add_condition(self, whole, condition, if_true, ", taken as true");
    return true;
}

/* Splits at the first && or ||, either side of which can go. `symbol` is one of the operator's two
 * characters. False if the expression has no such operator. */
static bool split_logic(splitter *self, expression whole, const char *symbol) {
    const operator_list signs = find_operators(self->text, whole.text, symbol);
    if (!signs.count)
        return false;

    const span left = trimmed(self->text, whole.text.start, signs.places[0]);
    const span right = trimmed(self->text, signs.places[0] + 2, whole.text.end);
    add_part(self, PART_CONDITION, whole.depth, left, (span){left.start, right.start}, "");
    add_part(self, PART_CONDITION, whole.depth, right, (span){left.end, right.end}, "");
    enqueue(self, left, whole.depth + 1);
    enqueue(self, right, whole.depth + 1);
    return true;
}

/* Without one of two arguments, the other takes the place of the whole call. A call with a single
 * argument would range over the cycle. */
static void add_one_of_two(splitter *self, expression call, span argument, span other) {
    const char *const other_text = self->text + other.start;
    char filler[MAX_FORMULA];
    if (formula_word_length(other_text) == length_of(other)) {
        copy_span(filler, self->text, other);
    } else {
        snprintf(filler, sizeof filler, "(%.*s)", (int)length_of(other), other_text);
    }
    add_part(self, PART_ARGUMENT, call.depth, argument, call.text, filler);
    enqueue(self, argument, call.depth + 1);
}

static void split_call(splitter *self, expression call, size_t name_length) {
    const char *const text = self->text;
    const size_t opening = trimmed(text, call.text.start + name_length, call.text.end).start;
    const span arguments = {opening + 1, call.text.end - 1};
    const operator_list commas = find_operators(text, arguments, ",");
    if (commas.count == 0) {
        enqueue(self, arguments, call.depth);
        return;
    }
    /* atan2 needs both its arguments. */
    if (strncmp(text + call.text.start, "atan2", name_length) == 0)
        return;
    if (commas.count > 1) {
        split_at(self, (expression){.text = arguments, .depth = call.depth}, ",", PART_ARGUMENT);
        return;
    }

    const span first = trimmed(text, arguments.start, commas.places[0]);
    const span second = trimmed(text, commas.places[0] + 1, arguments.end);
    add_one_of_two(self, call, first, second);
    add_one_of_two(self, call, second, first);
}

/* Splits an expression that is a negation, a power, a call or a single word. */
static void split_operand(splitter *self, expression whole) {
    const char *const text = self->text;
    const size_t start = whole.text.start;
    if (text[start] == '-') {
        add_part(self, PART_SIGN, whole.depth, whole.text, (span){start, start + 1}, "");
        enqueue(self, (span){start + 1, whole.text.end}, whole.depth + 1);
        return;
    }

    const operator_list powers = find_operators(text, whole.text, "^");
    if (powers.count) {
        const span base = {start, powers.places[0]};
        enqueue(self, base, whole.depth);
        return;
    }

    const size_t name_length = formula_word_length(text + start);
    if (name_length && text[whole.text.end - 1] == ')')
        split_call(self, whole, name_length);
}

/* Tries the operators from the weakest binding to the strongest. */
static void split_expression(splitter *self, expression whole) {
    if (split_choice(self, whole))
        return;
    if (split_logic(self, whole, "|"))
        return;
    if (split_logic(self, whole, "&"))
        return;
    /* A comparison stays whole. */
    if (find_operators(self->text, whole.text, "<>=!").count)
        return;
    if (split_at(self, whole, "+-", PART_TERM))
        return;
    if (split_at(self, whole, "*/", PART_FACTOR))
        return;
    split_operand(self, whole);
}

void formula_split(const char *text, formula_parts *found) {
    splitter self = {.text = text, .found = found};
    found->count = 0;
    enqueue(&self, (span){0, strlen(text)}, 0);
    for (size_t i = 0; i < self.queued; i++) {
        expression next = self.queue[i];
        next.text = unwrapped(text, next.text);
        if (length_of(next.text))
            split_expression(&self, next);
    }
}

/* An insertion sort, which keeps the order of parts that start at the same place. */
void parts_sort_as_written(const formula_parts *split, size_t *indices, size_t count) {
    for (size_t next = 1; next < count; next++) {
        const size_t moved = indices[next];
        size_t place = next;
        while (place > 0 && split->parts[indices[place - 1]].start > split->parts[moved].start) {
            indices[place] = indices[place - 1];
            place--;
        }
        indices[place] = moved;
    }
}
