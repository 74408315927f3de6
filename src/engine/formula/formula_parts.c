#include "engine/formula/formula_parts.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "engine/formula/formula.h"

enum { MOST_OPERANDS = 32, MOST_WAITING = 128 };

typedef struct {
    size_t start, end;
} span;

typedef struct {
    span text;
    size_t depth;
} expression;

typedef struct {
    const char *text;
    formula_parts *found;
    expression waiting[MOST_WAITING];
    size_t count;
} splitter;

const char *part_kind_name(part_kind kind) {
    static const char *const names[] = {"term",     "factor",    "divisor",
                                        "argument", "condition", "sign"};
    return names[kind];
}

static span trimmed(const char *text, span of) {
    while (of.start < of.end && text[of.start] == ' ')
        of.start++;
    while (of.start < of.end && text[of.end - 1] == ' ')
        of.end--;
    return of;
}

static span unwrapped(const char *text, span of) {
    of = trimmed(text, of);
    while (of.start < of.end && text[of.start] == '(' &&
           closing_bracket(text, of.start) + 1 == of.end)
        of = trimmed(text, (span){of.start + 1, of.end - 1});
    return of;
}

/* A number's exponent may have a sign, which is no operator. */
static size_t operand_length(const char *text) {
    if (*text == '(')
        return closing_bracket(text, 0) + 1;
    const size_t length = formula_word_length(text);
    const bool is_number = isdigit((unsigned char)*text) || *text == '.';
    const bool goes_on =
        is_number && tolower((unsigned char)text[length - 1]) == 'e' && text[length];
    return goes_on ? length + 1 + formula_word_length(text + length + 1) : length;
}

/* The places of these operators outside brackets, where they follow an operand. Returns how many.
 */
static size_t find_operators(const char *text, span in, const char *operators, size_t *places) {
    size_t count = 0;
    bool after_operand = false;
    for (size_t at = in.start; at < in.end;) {
        const size_t length = operand_length(text + at);
        if (!length && after_operand && strchr(operators, text[at]) && count < MOST_OPERANDS)
            places[count++] = at;
        after_operand = length || (after_operand && text[at] == ' ');
        at += MAX(length, 1);
    }
    return count;
}

static void look_into(splitter *self, span text, size_t depth) {
    if (self->count < MOST_WAITING)
        self->waiting[self->count++] = (expression){text, depth};
}

/* `gone` is replaced by `filler`. */
static void add_part(splitter *self, part_kind kind, size_t depth, span shown, span gone,
                     const char *filler) {
    if (self->found->count == MOST_PARTS)
        return;
    formula_part *const part = &self->found->parts[self->found->count++];
    const char *const text = self->text;
    *part = (formula_part){kind, depth, shown.start, "", "", ""};
    shown = unwrapped(text, shown);
    text_append(part->text, sizeof part->text, "%.*s", (int)(shown.end - shown.start),
                text + shown.start);
    char left[2 * MAX_FORMULA];
    snprintf(left, sizeof left, "%.*s%s%s", (int)gone.start, text, filler, text + gone.end);
    const span kept = unwrapped(left, (span){0, strlen(left)});
    text_append(part->without, sizeof part->without, "%.*s", (int)(kept.end - kept.start),
                left + kept.start);
}

/* An operand goes with the operator before it. The first goes with the one after it, unless that
 * subtracts or divides.
 */
static void add_operand(splitter *self, expression in, const size_t *places, size_t count,
                        size_t index, part_kind kind) {
    const char *const text = self->text;
    const span own = trimmed(text, (span){index ? places[index - 1] + 1 : in.text.start,
                                          index < count ? places[index] : in.text.end});
    const char joint = text[places[index ? index - 1 : 0]];
    if (index) {
        const span gone = {trimmed(text, (span){in.text.start, places[index - 1]}).end, own.end};
        add_part(self, joint == '/' ? PART_DIVISOR : kind, in.depth,
                 joint == '-' ? (span){places[index - 1], own.end} : own, gone, "");
    } else {
        const size_t next = trimmed(text, (span){places[0] + 1, in.text.end}).start;
        const char *const filler = joint == '/' ? "1" : joint == '-' ? "-" : "";
        add_part(self, kind, in.depth, own, joint == '/' ? own : (span){own.start, next}, filler);
    }
    look_into(self, own, in.depth + 1);
}

static bool split_at(splitter *self, expression in, const char *operators, part_kind kind) {
    size_t places[MOST_OPERANDS];
    const size_t count = find_operators(self->text, in.text, operators, places);
    for (size_t i = 0; count && i <= count; i++)
        add_operand(self, in, places, count, i, kind);
    return count > 0;
}

static bool split_choice(splitter *self, expression in) {
    size_t places[MOST_OPERANDS];
    size_t last = 0;
    const size_t count = find_operators(self->text, in.text, "?:", places);
    for (int open = 0; last < count; last++) {
        open += self->text[places[last]] == '?' ? 1 : -1;
        if (!open)
            break;
    }
    if (last >= count)
        return false;
    const span branches[] = {{places[last] + 1, in.text.end}, {places[0] + 1, places[last]}};
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        const span kept = trimmed(self->text, branches[i]);
        char filler[MAX_FORMULA];
        snprintf(filler, sizeof filler, "%.*s", (int)(kept.end - kept.start),
                 self->text + kept.start);
        const size_t added = self->found->count;
        add_part(self, PART_CONDITION, in.depth, (span){in.text.start, places[0]}, in.text, filler);
        if (added < self->found->count)
            self->found->parts[added].taken_as = i ? ", taken as true" : ", taken as false";
        look_into(self, kept, in.depth + 1);
    }
    return true;
}

/* Both sides of && and || can go. They are two characters long, so the first stands for both. */
static bool split_logic(splitter *self, expression in, const char *symbol) {
    size_t places[MOST_OPERANDS];
    if (!find_operators(self->text, in.text, symbol, places))
        return false;
    const span sides[] = {trimmed(self->text, (span){in.text.start, places[0]}),
                          trimmed(self->text, (span){places[0] + 2, in.text.end})};
    add_part(self, PART_CONDITION, in.depth, sides[0], (span){sides[0].start, sides[1].start}, "");
    add_part(self, PART_CONDITION, in.depth, sides[1], (span){sides[0].end, sides[1].end}, "");
    look_into(self, sides[0], in.depth + 1);
    look_into(self, sides[1], in.depth + 1);
    return true;
}

/* The call goes with either of two arguments: with one, it would range over the cycle. */
static void split_pair(splitter *self, expression call, span arguments, size_t comma) {
    const span both[] = {trimmed(self->text, (span){arguments.start, comma}),
                         trimmed(self->text, (span){comma + 1, arguments.end})};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        const span kept = both[1 - i];
        const bool is_word = formula_word_length(self->text + kept.start) == kept.end - kept.start;
        char filler[MAX_FORMULA];
        snprintf(filler, sizeof filler, is_word ? "%.*s" : "(%.*s)", (int)(kept.end - kept.start),
                 self->text + kept.start);
        add_part(self, PART_ARGUMENT, call.depth, both[i], call.text, filler);
        look_into(self, both[i], call.depth + 1);
    }
}

/* What is left is a sign, a power, a call or a word. */
static void split_operand(splitter *self, expression in) {
    const char *const text = self->text;
    const size_t start = in.text.start;
    const size_t word = formula_word_length(text + start);
    size_t places[MOST_OPERANDS];
    if (text[start] == '-') {
        add_part(self, PART_SIGN, in.depth, in.text, (span){start, start + 1}, "");
        look_into(self, (span){start + 1, in.text.end}, in.depth + 1);
    } else if (find_operators(text, in.text, "^", places)) {
        look_into(self, (span){start, places[0]}, in.depth);
    } else if (word && text[in.text.end - 1] == ')') {
        const expression arguments = {
            {trimmed(text, (span){start + word, in.text.end}).start + 1, in.text.end - 1},
            in.depth};
        const size_t commas = find_operators(text, arguments.text, ",", places);
        if (!commas)
            look_into(self, arguments.text, in.depth);
        if (strncmp(text + start, "atan2", word) == 0)
            return;
        if (commas == 1)
            split_pair(self, in, arguments.text, places[0]);
        if (commas > 1)
            split_at(self, arguments, ",", PART_ARGUMENT);
    }
}

void formula_split(const char *text, formula_parts *found) {
    splitter self = {.text = text, .found = found};
    found->count = 0;
    look_into(&self, (span){0, strlen(text)}, 0);
    for (size_t next = 0; next < self.count; next++) {
        const expression in = {unwrapped(text, self.waiting[next].text), self.waiting[next].depth};
        size_t places[MOST_OPERANDS];
        /* From the weakest binding to the strongest. A comparison stays whole. */
        if (in.text.start == in.text.end || split_choice(&self, in) ||
            split_logic(&self, in, "|") || split_logic(&self, in, "&") ||
            find_operators(text, in.text, "<>=!", places) || split_at(&self, in, "+-", PART_TERM) ||
            split_at(&self, in, "*/", PART_FACTOR))
            continue;
        split_operand(&self, in);
    }
}

void parts_sort_as_written(const formula_parts *split, size_t *indices, size_t count) {
    for (size_t next = 1; next < count; next++) {
        const size_t moved = indices[next];
        size_t place = next;
        for (; place && split->parts[indices[place - 1]].start > split->parts[moved].start; place--)
            indices[place] = indices[place - 1];
        indices[place] = moved;
    }
}
