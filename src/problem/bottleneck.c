#include "problem/bottleneck.h"

/* The LP leaves tiny prices on other links, to keep its paths short. A price counts from this part
 * of the highest. */
enum { LEAST_PRICE_DIVISOR = 1000 };

/* An insertion sort, in which ties keep the order of the links. */
static void insert(ps_bottleneck *b, const int64_t *prices, uint32_t link)
{
    size_t place = b->listed;
    for (; place > 0 && prices[b->links[place - 1]] < prices[link]; place--)
        if (place < PS_MOST_BOTTLENECK_LINKS)
            b->links[place] = b->links[place - 1];
    if (place < PS_MOST_BOTTLENECK_LINKS)
        b->links[place] = link;
    b->listed += b->listed < PS_MOST_BOTTLENECK_LINKS;
    b->count++;
}

static void note_tight(ps_bottleneck *b, uint32_t link)
{
    if (b->tight_count < PS_TIGHT_LINKS_NAMED)
        b->tight[b->tight_count] = link;
    b->tight_count++;
}

/* A bound may also come from the farthest pair, from the releases, or from a search. Its proof then
 * has no lengths, or others than the LP's prices. */
static bool prices_prove_bound(const ps_bounds *bounds)
{
    bool proves = bounds->lengths && bounds->lower_bound == bounds->certified_bound &&
                  bounds->proof.stretches.count > 0;
    for (size_t i = 0; proves && i < bounds->proof.stretches.count; i++)
        proves = bounds->lengths[bounds->proof.stretches.items[i].link] > 0;
    return proves;
}

void ps_find_bottleneck(ps_routed routed, ps_bottleneck *bottleneck)
{
    const ps_shop *shop = &routed.result->shop;
    const int64_t *prices = routed.result->bounds.lengths;
    int64_t highest = 0;
    bottleneck->listed = bottleneck->count = bottleneck->tight_count = 0;
    bottleneck->proves_bound = prices_prove_bound(&routed.result->bounds);
    for (uint32_t e = 0; prices && e < shop->machine_count; e++)
        highest = ps_max(highest, prices[e]);
    for (uint32_t e = 0; highest > 0 && e < shop->machine_count; e++) {
        if (prices[e] > highest / LEAST_PRICE_DIVISOR)
            insert(bottleneck, prices, e);
        else if (shop->work[e] > ps_max(0, shop->congestion - routed.network->links[e].service))
            note_tight(bottleneck, e);
    }
}
