#include "tui/views/views.h"

extern const view cycle_view, test_view, agent_view, reward_view, compare_view, history_view,
    diagnosis_view, sweep_view;

const view *const views[] = {&cycle_view,   &test_view,    &agent_view,     &reward_view,
                             &compare_view, &history_view, &diagnosis_view, &sweep_view};
const size_t view_count = COUNT_OF(views);

DEFINE_NAME_LIST(view_name_at, views, ->name)
