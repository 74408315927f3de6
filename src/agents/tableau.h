/* A table of states by actions, with a count and a mean reward in each cell. The action is the
 * priority. */
#ifndef RETECS_AGENTS_TABLEAU_H
#define RETECS_AGENTS_TABLEAU_H

#include <retecs/describe.h>

#define TABLEAU_START 5.0

typedef struct {
    uint64_t results;
    uint8_t features[RETECS_MAX_FEATURES]; /* their groups */
    unsigned duration, recency;            /* groups */
    const double *means;                   /* one for each action */
    const uint32_t *counts;
    double best_mean;
    uint32_t ties; /* actions with that mean */
} tableau_state;

size_t tableau_states(const void *agent);
tableau_state tableau_state_at(const void *agent, size_t index);
/* The index of a row's state, or SIZE_MAX if it has never been learned from. */
size_t tableau_find(const void *agent, const retecs_scene *scene, size_t row);
double tableau_epsilon(const retecs_scene *scene);

extern const retecs_panel_type tableau_panel;
retecs_panel_filler tableau_why, tableau_tell;
retecs_update_filler tableau_update;
extern const retecs_reward_remark tableau_remark;

#endif
