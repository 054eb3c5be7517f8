#include "model/path_assignment.h"

static bool have_same_ends(const ps_demand *a, const ps_demand *b)
{
    return a->source == b->source && a->destination == b->destination;
}

/* Demands and routes are in the same order, and a pair's demand without a path comes first. That
 * demand has what the pair's routes carry beyond the demands that give their path. */
ps_status ps_find_shares(const ps_traffic *traffic, const ps_traffic *routes, ps_shares *shares,
                         ps_arena *arena, ps_context *context)
{
    const ps_demand *all = routes->demands.items;
    PS_NEW(arena, shares->shares, routes->demands.count + traffic->demands.count);
    PS_NEW(arena, shares->first, traffic->demands.count + 1);
    PS_TRY(ps_arena_check(arena, context));
    uint32_t count = 0, first = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        shares->first[i + 1] = count;
        if (demand->packets == 0)
            continue;
        while (!have_same_ends(&all[first], demand))
            first++;
        if (demand->links)
            shares->shares[count++] =
                (ps_share){(uint32_t)(ps_traffic_find(routes, demand) - all), demand->packets};
        for (uint32_t r = first;
             !demand->links && r < routes->demands.count && have_same_ends(&all[r], demand); r++) {
            const ps_demand *given = ps_traffic_find(traffic, &all[r]);
            int64_t packets = all[r].packets - (given ? given->packets : 0);
            if (packets > 0)
                shares->shares[count++] = (ps_share){r, packets};
        }
        shares->first[i + 1] = count;
    }
    return PS_OK;
}

ps_status ps_shop_with_releases(const ps_network *network, const ps_traffic *routes,
                                const ps_releases *releases, ps_shop *shop, ps_arena *arena,
                                ps_context *context)
{
    ps_path_assignment *assignment;
    PS_TRY(ps_shop_from_routes(network, routes, shop, arena, context));
    if (!releases)
        return PS_OK;
    if (!PS_NEW(arena, assignment, 1))
        return ps_out_of_memory(context);
    assignment->releases = releases;
    shop->assignment = assignment;
    shop->last_release = releases->last;
    return ps_find_shares(&releases->traffic, routes, &assignment->shares, arena, context);
}

/* A share's turns are evenly spaced over one range for all, from a phase of its own. */
static ps_entry next_turn(const ps_path_assigner *assigner, uint32_t share)
{
    int64_t assigned = assigner->assigned[share],
            packets = assigner->assignment->shares.shares[share].packets;
    double phase = ps_random_real(&(ps_random){share});
    double place = ((double)assigned + phase) / (double)packets;
    return (ps_entry){assigned < packets ? (int64_t)(place * 0x1p62) : PS_OVERFLOW, share};
}

ps_status ps_path_assigner_open(ps_path_assigner *assigner, const ps_path_assignment *assignment,
                                ps_arena *arena, ps_context *context)
{
    const uint32_t *first = assignment->shares.first;
    size_t demands = assignment->releases->traffic.demands.count;
    assigner->assignment = assignment;
    PS_NEW(arena, assigner->turns, first[demands]);
    PS_NEW(arena, assigner->assigned, first[demands]);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < demands; i++)
        for (uint32_t share = first[i]; share < first[i + 1]; share++)
            ps_heap_push(assigner->turns + first[i], share - first[i], next_turn(assigner, share),
                         NULL);
    return ps_bursts_open(&assigner->bursts, assignment->releases, arena, context);
}

uint32_t ps_path_assigner_take(ps_path_assigner *assigner)
{
    const ps_shares *shares = &assigner->assignment->shares;
    const uint32_t *first = &shares->first[assigner->bursts.next.demand];
    uint32_t share = first[0], count = first[1] - first[0];
    if (count > 1) {
        share = assigner->turns[first[0]].item;
        assigner->assigned[share]++;
        ps_heap_replace(assigner->turns + first[0], count, next_turn(assigner, share), NULL);
    }
    assigner->bursts.next.packets--;
    if (assigner->bursts.next.packets == 0)
        ps_bursts_advance(&assigner->bursts);
    return shares->shares[share].route;
}
