#include "route/reduce.h"

#include <string.h>

/* Folding would change what a limit leaves of each path, by a different amount for each host. */
ps_status ps_reduce(const ps_network *network, const ps_traffic *traffic, ps_path_limit limit,
                    ps_reduction *reduction, ps_context *context)
{
    for (size_t i = 0; i < traffic->demands.count; i++)
        if (traffic->demands.items[i].links)
            return PS_OK;
    PS_TRY(ps_reduce_by_symmetry(network, traffic, reduction, context));
    if (reduction->lift || limit.hops > 0 || limit.time > 0)
        return PS_OK;
    return ps_reduce_by_folding(network, traffic, reduction, context);
}

ps_status ps_lift(ps_reduction *reduction, ps_lp *reduced, const ps_traffic *traffic, ps_lp *whole,
                  ps_context *context)
{
    const ps_network *network = reduced->flow.network;
    PS_TRY(ps_flow_init_empty(&whole->flow, network, traffic, NULL, context));
    PS_NEW(&whole->arena, whole->lengths, network->link_count);
    PS_NEW(&whole->arena, whole->quickest, traffic->demands.count);
    PS_TRY(ps_arena_check(&whole->arena, context));
    memcpy(whole->lengths, reduced->lengths, network->link_count * sizeof *whole->lengths);
    whole->stopped_by = reduced->stopped_by;
    whole->flow.work = reduced->flow.work + reduction->work;
    PS_TRY(reduction->lift(reduction, reduced, whole));
    ps_flow_count_loads(&whole->flow);
    return PS_OK;
}
