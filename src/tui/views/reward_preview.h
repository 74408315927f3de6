/* The rewards that a formula would give the shown cycle, while it is being typed. */
#ifndef RETECS_TUI_VIEWS_REWARD_PREVIEW_H
#define RETECS_TUI_VIEWS_REWARD_PREVIEW_H

#include "engine/formula/reward.h"
#include "explorer/model.h"

typedef struct {
    char text[MAX_FORMULA];
    bool valid;
    retecs_error problem;
    retecs_settings settings; /* the shown run's with that text as the reward, if it is valid */
    reward *opened;           /* NULL for a program, which runs only once it is accepted */
    double *rewards;          /* of this cycle's rows */
} reward_preview;

/* Computes the preview. It may read the data again, for a column that the text names. */
void reward_preview_update(reward_preview *self, const explorer_model *model, const char *text);
void reward_preview_free(reward_preview *self);

static inline bool reward_preview_has_rewards(const reward_preview *self) {
    return self->valid && self->opened;
}

/* Whether typed text names a program, rather than a formula or a file that holds one. */
bool is_reward_program(const char *text);
/* Fills `settings` with those of the shown cycle, and this text as the reward. */
bool settings_with_reward(const explorer_model *model, const char *text, retecs_settings *settings,
                          retecs_error *error);
/* Returns the shown cycle as an imagined one, which a program must not remember. */
reward_scene shown_reward_scene(const explorer_model *model);

#endif
