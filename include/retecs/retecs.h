/* libretecs: test prioritization by reinforcement learning. This header includes all the others.
 *
 * Runs share no state, and the library never prints and never exits. A call that can fail returns
 * false or NULL and fills a retecs_error. Whatever a *_new, *_read or *_resume call returns is the
 * caller's to *_free; every *_free accepts NULL. Structs that the library fills grow only at their
 * end. */
#ifndef RETECS_RETECS_H
#define RETECS_RETECS_H

#include <retecs/agent.h>
#include <retecs/describe.h>
#include <retecs/error.h>
#include <retecs/history.h>
#include <retecs/io.h>
#include <retecs/panel.h>
#include <retecs/record.h>
#include <retecs/reward.h>
#include <retecs/run.h>
#include <retecs/settings.h>
#include <retecs/timeline.h>

#endif
