/* The flow LP under a group of symmetries of the network and its traffic.
 *
 * The mean of an optimal flow's images under the group is optimal too, so some optimal flow is its
 * own image. In such a flow the links of an orbit have one load, and the paths of one demand give
 * those of its whole orbit. So the LP needs only one commodity and one row for each orbit. Its
 * prices are alike along an orbit of links, and so the demands of an orbit have one distance.
 *
 * The group is semiregular, so just one of its elements takes a demand to each other of its orbit.
 * Every demand then gets as few paths as the first. Under a larger group it would get all their
 * images, which on a hypercube are factorially many. */
#include "route/reduce.h"

#include "base/effort.h"
#include "symmetry/symmetry.h"

enum { SEARCH_WORK_PER_LP_WORK = 4 };

/* Gives demand `to` the image of the paths of demand `from`. `links` has room for a path. */
static bool add_image(ps_lp *lp, const ps_symmetry *symmetry, size_t from, size_t to,
                      uint32_t *links)
{
    ps_flow *flow = &lp->flow;
    ps_path **end = &flow->commodities[to].paths;
    for (const ps_path *path = flow->commodities[from].paths; path; path = path->next) {
        for (uint32_t k = 0; k < path->hops; k++)
            links[k] = ps_link_image(flow->network, symmetry, path->rows[k]);
        if (!ps_path_add(flow, end, links, path->hops))
            return false;
        (*end)->flow = path->flow;
        end = &(*end)->next;
        flow->work += path->hops;
    }
    flow->commodities[to].distance = flow->commodities[from].distance;
    lp->quickest[to] = lp->quickest[from];
    return true;
}

/* Gives the first demand of an orbit its share of the orbit's paths. */
static bool copy_representative(const ps_lp *reduced, size_t orbit, ps_lp *whole, size_t demand)
{
    const ps_commodity *from = &reduced->flow.commodities[orbit];
    ps_commodity *to = &whole->flow.commodities[demand];
    for (const ps_path *path = from->paths; path; path = path->next) {
        if (!ps_path_add(&whole->flow, &to->paths, ps_path_links(&reduced->flow, path), path->hops))
            return false;
        to->paths->flow = path->flow / from->amount * to->amount;
    }
    to->distance = from->distance;
    whole->quickest[demand] = reduced->quickest[orbit];
    return true;
}

static uint32_t index_of(const ps_traffic *traffic, uint32_t source, uint32_t destination)
{
    const ps_demand pair = {.source = source, .destination = destination};
    return (uint32_t)(ps_traffic_find(traffic, &pair) - traffic->demands.items);
}

/* Each generator in turn multiplies the demands that have paths, by its relative order. */
static ps_status lift(ps_reduction *reduction, ps_lp *reduced, ps_lp *whole)
{
    const ps_traffic *traffic = whole->flow.traffic;
    ps_context *context = whole->flow.context;
    uint32_t *done, *links; /* the first lists the demands that have paths */
    size_t count = 0;
    PS_NEW(&reduction->arena, done, traffic->demands.count);
    PS_NEW(&reduction->arena, links, whole->flow.network->node_count);
    PS_TRY(ps_arena_check(&reduction->arena, context));
    for (; count < reduced->flow.count; count++) {
        const ps_demand *first = &reduction->traffic.demands.items[count];
        done[count] = index_of(traffic, first->source, first->destination);
        if (!copy_representative(reduced, count, whole, done[count]))
            return ps_out_of_memory(context);
    }
    for (size_t g = 0; g < reduction->group->generators.count; g++) {
        const ps_symmetry *symmetry = &reduction->group->generators.items[g];
        for (size_t i = 0, end = count * (symmetry->relative_order - 1); i < end; i++) {
            const ps_demand *from = &traffic->demands.items[done[i]];
            done[count] = index_of(traffic, symmetry->image[from->source],
                                   symmetry->image[from->destination]);
            PS_TRY(ps_check_cancelled(context));
            if (!add_image(whole, symmetry, done[i], done[count++], links))
                return ps_out_of_memory(context);
        }
    }
    return PS_OK;
}

ps_status ps_reduce_by_symmetry(const ps_network *network, const ps_traffic *traffic,
                                ps_reduction *reduction, ps_context *context)
{
    ps_group *group;
    ps_random random = {0}; /* the LP must not depend on the user's seed */
    int64_t work = 0;
    ps_group_search search = {network,           traffic, &random, &work, PS_LP_SYMMETRY_WORK,
                              &reduction->arena, context};
    if (!PS_NEW(&reduction->arena, group, 1))
        return ps_out_of_memory(context);
    PS_TRY(ps_find_semiregular_group(&search, group));
    reduction->work += work / SEARCH_WORK_PER_LP_WORK;
    int64_t order = ps_group_order(group);
    if (order == 1)
        return PS_OK;
    PS_TRY(
        ps_representative_traffic(group, traffic, &reduction->traffic, &reduction->arena, context));
    for (size_t i = 0; i < reduction->traffic.demands.count; i++)
        reduction->traffic.demands.items[i].packets *=
            order; /* it is part of the traffic's total */
    reduction->group = group;
    reduction->lift = lift;
    return PS_OK;
}
