/* Taking a reward's formula apart, into each part and what is left without it. */
#include "engine/formula/formula_parts.h"

#include "support.h"

static bool is_valid(const char *text) {
    const column_list *columns;
    return reward_parse(text, NULL, &(retecs_settings){.columns = ""}, &columns, NULL);
}

/* `wanted` has each part, an arrow, and the formula without that part. Semicolons separate them. */
static void assert_parts(const char *text, const char *wanted) {
    static formula_parts found;
    formula_split(text, &found);

    char got[2000] = "";
    for (size_t i = 0; i < found.count; i++) {
        const formula_part *const part = &found.parts[i];
        if (i > 0)
            text_append(got, sizeof got, "; ");
        text_append(got, sizeof got, "%s→%s", part->text, part->without);
        assert_true(is_valid(part->text));
        assert_true(is_valid(part->without));
    }
    assert_string_equal(got, wanted);
}

TEST(a_formula_comes_apart_by_the_binding_of_its_operators) {
    assert_parts(" (failed) ", "");
    assert_parts("rank >= 1e-3", "");
    assert_parts("failed + cycle/10",
                 "failed→cycle/10; cycle/10→failed; cycle→failed + 1/10; 10→failed + cycle");
    assert_parts("h1 - 2.5E+1", "h1→-2.5E+1; - 2.5E+1→h1");
    assert_parts("h1 * -h2", "h1→-h2; -h2→h1; -h2→h1 * h2");
    assert_parts("h1 ? h2 ? 1 : 2 : 3", "h1→3; h1→h2 ? 1 : 2; h2→h1 ? 2 : 3; h2→h1 ? 1 : 3");
    assert_parts("h1 && rank != 2", "h1→rank != 2; rank != 2→h1");
    assert_parts("sqrt(max(h1, h2))", "h1→sqrt(h2); h2→sqrt(h1)");
    assert_parts("atan2(h1, h2)", "");
    assert_parts("(h1 + h2)^2", "h1→(h2)^2; h2→(h1)^2");
}

/* This is the text that goes around two operands to make one formula of them. */
typedef struct {
    const char *before, *between, *after;
} joint;

/* Half of the joints are bare operators, and the others have brackets. */
static joint random_joint(retecs_random *random) {
    static const char *const operators[] = {" + ", "-", "*", " / ", "^", " && ", "||", " < ", "=="};
    static const joint bracketed[] = {
        {"max(", ", ", ")"}, {"(", "+", ")"}, {"(-(", "*", "))"}, {"(h2 ? ", " : ", ")"}};
    const char *const between = operators[random_below(random, COUNT_OF(operators))];
    const bool is_bare = random_below(random, 2) == 1;
    if (is_bare)
        return (joint){.before = "", .between = between, .after = ""};
    return bracketed[random_below(random, COUNT_OF(bracketed))];
}

/* Appends a formula whose operators are nested at most `depth` deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static void append_random_formula(char *text, size_t size, retecs_random *random, size_t depth) {
    static const char *const operands[] = {"failed", "h1", "2", "1e-2", "rank", "0.5"};
    if (depth == 0) {
        const char *const operand = operands[random_below(random, COUNT_OF(operands))];
        text_append(text, size, "%s", operand);
        return;
    }

    const joint around = random_joint(random);
    text_append(text, size, "%s", around.before);
    const size_t left_depth = random_below(random, depth);
    append_random_formula(text, size, random, left_depth);
    text_append(text, size, "%s", around.between);
    const size_t right_depth = random_below(random, depth);
    append_random_formula(text, size, random, right_depth);
    text_append(text, size, "%s", around.after);
}

TEST(every_part_and_what_is_left_is_a_formula) {
    enum { TRIALS = 150, DEPTH = 5 };
    static formula_parts found;
    retecs_random random = random_stream(1, 0, FOR_GENERATION);
    size_t parts_checked = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        char text[MAX_FORMULA] = "";
        append_random_formula(text, sizeof text, &random, DEPTH);
        assert_true(is_valid(text));

        formula_split(text, &found);
        for (size_t i = 0; i < found.count; i++) {
            const formula_part *const part = &found.parts[i];
            if (!is_valid(part->text) || !is_valid(part->without))
                fail_msg("%s gave %s and %s", text, part->text, part->without);
        }
        parts_checked += found.count;
    }
    /* The test would prove little if the formulas hardly came apart. */
    assert_true(parts_checked > (size_t)2 * TRIALS);
}

const struct CMUnitTest formula_part_tests[] = {
    cmocka_unit_test(a_formula_comes_apart_by_the_binding_of_its_operators),
    cmocka_unit_test(every_part_and_what_is_left_is_a_formula),
    {0},
};
