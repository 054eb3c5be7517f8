/* Checks that no packet sets out before it is released. A packet's number says nothing about its
 * release, so a schedule holds if there is any way to match its packets with the releases. */
#ifndef PS_DEPARTURES_H
#define PS_DEPARTURES_H

#include "verify/claim.h"
#include "verify/verify.h"

typedef struct ps_departures ps_departures;

ps_status ps_open_departures(const ps_instance *instance, ps_departures **departures,
                             ps_arena *arena, ps_context *context);

/* Takes each hop that is otherwise valid, in order of time. A fault that depends on a packet's path
 * shows only once that packet, and those that set out before it, have arrived. */
ps_status ps_check_departure(ps_departures *departures, const ps_claim *hop, bool is_first);

/* The sum of the release times of all packets, once all have set out. */
ps_wide ps_release_sum(const ps_departures *departures);

#endif
