/* A topology or a traffic, from a file, a generator or arrays. What is loaded lives in `arena`. */
#ifndef PS_INPUTS_H
#define PS_INPUTS_H

#include "problem/settings.h"

/* The links get their times, but none has failed yet. */
ps_status ps_load_topology(const ps_settings *settings, ps_network *network, ps_arena *arena,
                           ps_context *context);

/* The traffic before it is scaled or multiplied. If it is in bytes, the network learns the size of
 * a packet. */
ps_status ps_load_traffic(const ps_settings *settings, ps_network *network, ps_traffic *traffic,
                          ps_arena *arena, ps_context *context);

/* Fails the links and nodes that the settings name. `*names` lists them as "A,B;C,D;E", or is NULL
 * for none. */
ps_status ps_apply_failures(const ps_topology_settings *topology, ps_network *network,
                            const char **names, ps_arena *arena, ps_context *context);

/* Whether the traffic is a bare `uniform` under a load, where each packet draws its destination. */
bool ps_draws_each_destination(const ps_traffic_settings *traffic);

bool ps_has_switches(const ps_network *network);

/* Whether the seed shapes the network. */
bool ps_topology_is_random(const ps_topology_settings *topology);

#endif
