#include "engine/settings/limits.h"

cycle_limits limits_of(const retecs_settings *settings) {
    return (cycle_limits){
        .budget = settings->budget,
        .time_limit = settings->time_limit,
        .workers = settings->workers,
        .max_wait = settings->max_wait,
    };
}

void limits_apply(const cycle_limits *limits, retecs_settings *settings) {
    settings->budget = limits->budget;
    settings->time_limit = limits->time_limit;
    settings->workers = limits->workers;
    settings->max_wait = limits->max_wait;
}

bool limits_equal(const cycle_limits *a, const cycle_limits *b) {
    return a->budget == b->budget && a->time_limit == b->time_limit && a->workers == b->workers &&
           a->max_wait == b->max_wait;
}
