/* What the network agent shows of itself: its units, its replay memory, its noise and an update. */
#ifndef RETECS_AGENTS_NETWORK_PANELS_H
#define RETECS_AGENTS_NETWORK_PANELS_H

#include <retecs/describe.h>

enum { NETWORK_PANELS = 2 };
extern const retecs_panel_type network_panels[NETWORK_PANELS];
retecs_panel_filler network_tell;
retecs_update_filler network_update;

#endif
