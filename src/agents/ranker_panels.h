/* What the ranker says of itself: why one test leads another, how it explored, and an update. */
#ifndef RETECS_AGENTS_RANKER_PANELS_H
#define RETECS_AGENTS_RANKER_PANELS_H

#include <retecs/describe.h>

/* Splits the gap in priority between two rows. Each term of the score gets the share of that gap
 * which it has of the gap in score. */
void ranker_contrast(const void *agent, const retecs_scene *scene, size_t row, size_t other,
                     retecs_explanation *explanation);
retecs_panel_filler ranker_tell;
/* Describes one of the selected row's pairs, and the two weights that moved most. */
retecs_update_filler ranker_update;

#endif
