/* The tableau: a table of states by actions, with a count and a mean reward in each cell. The
 * action is the priority. tableau_agent.c has its settings. */
#ifndef RETECS_AGENTS_TABLEAU_H
#define RETECS_AGENTS_TABLEAU_H

#include <retecs/describe.h>

/* The mean of an action that has not been tried. It is high, so that every action gets tried. */
#define TABLEAU_START 5.0
#define TABLEAU_NO_STATE SIZE_MAX

/* The indices of the agent's settings. */
enum { TABLEAU_ACTIONS, TABLEAU_EPSILON };

/* A line of the table. Its arrays last until the table next learns. */
typedef struct {
    uint64_t results;
    uint8_t features[RETECS_MAX_FEATURES]; /* their groups, from 0 to 2 */
    unsigned duration, recency;            /* their groups, from 0 to 2 */
    const double *means;                   /* one for each action */
    const uint32_t *counts;                /* one for each action */
    double best_mean;
    uint32_t ties; /* how many actions have the best mean */
} tableau_state;

/* The agent's callbacks, as retecs_agent_type describes them. */
void *tableau_create(const retecs_settings *settings, size_t tests, retecs_random *random);
void tableau_destroy(void *agent);
void tableau_policy(const void *agent, const retecs_scene *scene, double *priority);
void tableau_explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                     double *priority, uint8_t *explored);
bool tableau_learn(void *agent, const retecs_scene *scene, const retecs_outcome *outcome,
                   retecs_random *random);
void tableau_transfer(void *agent, retecs_archive *archive);

size_t tableau_actions(const void *agent);
size_t tableau_states(const void *agent);
tableau_state tableau_state_at(const void *agent, size_t index);
/* Finds the index of a row's state. It is TABLEAU_NO_STATE if that has never been learned from. */
size_t tableau_find(const void *agent, const retecs_scene *scene, size_t row);
/* The chance of a random action in this cycle. */
double tableau_epsilon(const retecs_scene *scene);

#endif
