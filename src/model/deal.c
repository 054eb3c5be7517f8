#include "model/deal.h"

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
    ps_deal *deal;
    PS_TRY(ps_shop_from_routes(network, routes, shop, arena, context));
    if (!releases)
        return PS_OK;
    if (!PS_NEW(arena, deal, 1))
        return ps_out_of_memory(context);
    deal->releases = releases;
    shop->deal = deal;
    shop->last_release = releases->last;
    return ps_find_shares(&releases->traffic, routes, &deal->shares, arena, context);
}

/* A share's turns are evenly spaced over one range for all, from a phase of its own. */
static ps_entry next_turn(const ps_dealer *dealer, uint32_t share)
{
    int64_t dealt = dealer->dealt[share], packets = dealer->deal->shares.shares[share].packets;
    double phase = ps_random_real(&(ps_random){share});
    double place = ((double)dealt + phase) / (double)packets;
    return (ps_entry){dealt < packets ? (int64_t)(place * 0x1p62) : PS_OVERFLOW, share};
}

ps_status ps_dealer_open(ps_dealer *dealer, const ps_deal *deal, ps_arena *arena,
                         ps_context *context)
{
    const uint32_t *first = deal->shares.first;
    size_t demands = deal->releases->traffic.demands.count;
    dealer->deal = deal;
    PS_NEW(arena, dealer->turns, first[demands]);
    PS_NEW(arena, dealer->dealt, first[demands]);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < demands; i++)
        for (uint32_t share = first[i]; share < first[i + 1]; share++)
            ps_heap_push(dealer->turns + first[i], share - first[i], next_turn(dealer, share),
                         NULL);
    return ps_bursts_open(&dealer->bursts, deal->releases, arena, context);
}

uint32_t ps_dealer_take(ps_dealer *dealer)
{
    const ps_shares *shares = &dealer->deal->shares;
    const uint32_t *first = &shares->first[dealer->bursts.next.demand];
    uint32_t share = first[0], count = first[1] - first[0];
    if (count > 1) {
        share = dealer->turns[first[0]].item;
        dealer->dealt[share]++;
        ps_heap_replace(dealer->turns + first[0], count, next_turn(dealer, share), NULL);
    }
    dealer->bursts.next.packets--;
    if (dealer->bursts.next.packets == 0)
        ps_bursts_advance(&dealer->bursts);
    return shares->shares[share].route;
}
