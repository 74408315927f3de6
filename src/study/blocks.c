#include "study/blocks.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"

enum { RESAMPLES = 2000 };

size_t course_blocks(const block_course *course) {
    return MIN(course->cycles, MOST_BLOCKS);
}

block_course course_of(const metric *which, const cycle_score *cycles, size_t count) {
    block_course course = {0};
    for (size_t i = 0; i < count && !which->needs_a_find; i++)
        course.cycles += cycles[i].counts && !isnan(which->value(&cycles[i]));
    for (size_t i = 0, seen = 0; seen < course.cycles; i++) {
        const double value = which->value(&cycles[i]), weight = which->weight ? which->weight(&cycles[i]) : 1;
        if (!cycles[i].counts || isnan(value)) continue;
        const size_t block = seen++ * course_blocks(&course) / course.cycles;
        course.sums[block] += weight * value;
        course.weights[block] += weight;
        course.ends[block] = (double)i + 1;
    }
    return course;
}

void course_write(FILE *out, const metric *which, const block_course *course) {
    fprintf(out, "%s %zu", which->mean_name, course->cycles);
    for (size_t block = 0; block < course_blocks(course); block++)
        fprintf(out, " %s %s %.0f", number_text(course->sums[block]).text, number_text(course->weights[block]).text,
                course->ends[block]);
}

static bool next_number(const char **text, double *value) {
    if (**text != ' ') return false;
    const char *const start = *text + 1;
    *text = start + strcspn(start, " ");
    return number_parse(start, (size_t)(*text - start), value);
}

block_course course_read(const metric *which, const char *text) {
    block_course course = {0};
    double cycles;
    if (strncmp(text, which->mean_name, strlen(which->mean_name)) != 0) return course;
    text += strlen(which->mean_name);
    if (!next_number(&text, &cycles) || !(cycles >= 0 && cycles < 0x1p32)) return course;
    course.cycles = (size_t)cycles;
    for (size_t block = 0; block < course_blocks(&course); block++)
        if (!next_number(&text, &course.sums[block]) || !next_number(&text, &course.weights[block]) ||
            !next_number(&text, &course.ends[block]))
            return (block_course){0};
    return course;
}

/* With `random`, of blocks drawn with replacement. */
static double mean_of_blocks(const block_course *course, retecs_random *random) {
    double sum = 0, weight = 0;
    for (size_t i = 0; i < course_blocks(course); i++) {
        const size_t block = random ? random_below(random, course_blocks(course)) : i;
        sum += course->sums[block];
        weight += course->weights[block];
    }
    return sum / weight;
}

estimate paired_difference(const block_course *a, const block_course *b, size_t runs) {
    block_course gap = {.cycles = a->cycles};
    const size_t blocks = course_blocks(&gap);
    for (size_t run = 0; run < runs; run++) {
        if (!blocks || a[run].cycles != gap.cycles || b[run].cycles != gap.cycles) return (estimate){0, NAN, NAN, NAN};
        for (size_t block = 0; block < blocks; block++) {
            gap.sums[block] += a[run].sums[block] - b[run].sums[block];
            gap.weights[block] += a[run].weights[block];
        }
    }
    if (blocks < 2) return (estimate){gap.cycles, mean_of_blocks(&gap, NULL), NAN, NAN};
    double means[RESAMPLES];
    retecs_random random = random_stream(0, 0, FOR_EXPLANATION);
    for (size_t i = 0; i < RESAMPLES; i++) means[i] = mean_of_blocks(&gap, &random);
    /* Percentiles of so few blocks cover too little, so the spread is widened as for a small sample. */
    const double spread = estimate_mean(means, RESAMPLES).deviation * sqrt((double)blocks / (double)(blocks - 1));
    return (estimate){gap.cycles, mean_of_blocks(&gap, NULL), spread, spread * student_quantile(0.95, blocks - 1)};
}
