#include "model/traffic.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int compare_demands(const void *left, const void *right)
{
    const ps_demand *a = left, *b = right;
    if (a->source != b->source)
        return PS_COMPARE(a->source, b->source);
    if (a->destination != b->destination)
        return PS_COMPARE(a->destination, b->destination);
    if (a->hops != b->hops)
        return PS_COMPARE(a->hops, b->hops);
    for (uint32_t k = 0; k < a->hops; k++)
        if (a->links[k] != b->links[k])
            return PS_COMPARE(a->links[k], b->links[k]);
    return 0;
}

static ps_status check_total(const ps_traffic *traffic, ps_context *context)
{
    if (ps_traffic_packets(traffic) == PS_OVERFLOW)
        return ps_reject(context, "the number of packets overflows 64 bits; use fewer");
    return PS_OK;
}

ps_status ps_traffic_settle(ps_traffic *traffic, ps_context *context)
{
    PS_TRY(check_total(traffic, context));
    ps_demand *demands = traffic->demands.items;
    size_t count = traffic->demands.count, sorted = 1, kept = 0;
    while (sorted < count && compare_demands(&demands[sorted - 1], &demands[sorted]) <= 0)
        sorted++;
    if (sorted < count)
        qsort(demands, count, sizeof *demands, compare_demands);

    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && compare_demands(&demands[kept - 1], &demands[i]) == 0)
            demands[kept - 1].packets += demands[i].packets;
        else if (demands[i].packets > 0)
            demands[kept++] = demands[i];
    }
    traffic->demands.count = kept;
    return PS_OK;
}

const ps_demand *ps_traffic_find(const ps_traffic *traffic, const ps_demand *like)
{
    if (traffic->demands.count == 0)
        return NULL;
    return bsearch(like, traffic->demands.items, traffic->demands.count, sizeof *like,
                   compare_demands);
}

ps_status ps_traffic_multiply(const ps_traffic *traffic, int64_t factor, ps_traffic *product,
                              ps_arena *arena, ps_context *context)
{
    *product = *traffic;
    memset(&product->demands, 0, sizeof product->demands);
    if (!PS_RESERVE(arena, product->demands, traffic->demands.count))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < traffic->demands.count; i++) {
        ps_demand demand = traffic->demands.items[i];
        demand.packets = ps_multiply(demand.packets, factor);
        product->demands.items[product->demands.count++] = demand;
    }
    return check_total(product, context);
}

static bool have_same_ends(const ps_demand *a, const ps_demand *b)
{
    return a->source == b->source && a->destination == b->destination;
}

void ps_find_pair(const ps_traffic *traffic, size_t demand, size_t *first, size_t *end)
{
    const ps_demand *demands = traffic->demands.items;
    for (*first = demand; *first > 0 && have_same_ends(&demands[*first - 1], &demands[demand]);)
        --*first;
    for (*end = demand + 1;
         *end < traffic->demands.count && have_same_ends(&demands[*end], &demands[demand]);)
        ++*end;
}

bool ps_traffic_equal(const ps_traffic *a, const ps_traffic *b)
{
    bool equal = a->demands.count == b->demands.count;
    for (size_t i = 0; i < a->demands.count && equal; i++)
        equal = compare_demands(&a->demands.items[i], &b->demands.items[i]) == 0 &&
                a->demands.items[i].packets == b->demands.items[i].packets;
    return equal;
}

ps_status ps_traffic_copy(const ps_traffic *traffic, ps_traffic *copy, ps_arena *arena,
                          ps_context *context)
{
    size_t hops = 0;
    uint32_t *links;
    for (size_t i = 0; i < traffic->demands.count; i++)
        hops += traffic->demands.items[i].hops;
    if (!PS_NEW(arena, links, hops))
        return ps_out_of_memory(context);
    PS_TRY(ps_traffic_multiply(traffic, 1, copy, arena, context));
    for (size_t i = 0; i < copy->demands.count; i++) {
        ps_demand *demand = &copy->demands.items[i];
        if (demand->links)
            demand->links = memcpy(links, demand->links, demand->hops * sizeof *links);
        links += demand->hops;
    }
    return PS_OK;
}

typedef struct {
    int64_t remainder;
    size_t demand;
} claim;

static int compare_claims(const void *left, const void *right)
{
    const claim *a = left, *b = right;
    return a->remainder != b->remainder ? PS_COMPARE(b->remainder, a->remainder)
                                        : PS_COMPARE(a->demand, b->demand);
}

ps_status ps_traffic_apportion(ps_traffic *traffic, int64_t total, ps_context *context)
{
    ps_demand *demands = traffic->demands.items;
    size_t count = traffic->demands.count;
    int64_t weight = ps_traffic_packets(traffic), left = total;
    if (count == 0)
        return ps_reject(context, "there is no traffic to scale to %" PRId64 " packets", total);
    claim *claims = calloc(count, sizeof *claims);
    if (!claims)
        return ps_out_of_memory(context);

    for (size_t i = 0; i < count; i++) {
        ps_wide share = (ps_wide)demands[i].packets * total;
        claims[i] = (claim){(int64_t)(share % weight), i};
        demands[i].packets = (int64_t)(share / weight);
        left -= demands[i].packets;
    }
    qsort(claims, count, sizeof *claims, compare_claims);
    for (int64_t i = 0; i < left; i++)
        demands[claims[i].demand].packets++;
    free(claims);
    return ps_traffic_settle(traffic, context);
}

int64_t ps_traffic_packets(const ps_traffic *traffic)
{
    int64_t packets = 0;
    for (size_t i = 0; i < traffic->demands.count; i++)
        packets = ps_add(packets, traffic->demands.items[i].packets);
    return packets;
}

size_t ps_traffic_pairs(const ps_traffic *traffic)
{
    const ps_demand *demands = traffic->demands.items;
    size_t pairs = 0;
    for (size_t i = 0; i < traffic->demands.count; i++)
        pairs += i == 0 || demands[i].source != demands[i - 1].source ||
                 demands[i].destination != demands[i - 1].destination;
    return pairs;
}

bool ps_traffic_is_routed(const ps_traffic *traffic)
{
    for (size_t i = 0; i < traffic->demands.count; i++)
        if (!traffic->demands.items[i].links)
            return false;
    return true;
}
