#include "verify/checker.h"

#include "verify/departures.h"
#include "verify/prefixes.h"
#include "verify/queues.h"

#include <inttypes.h>

typedef struct {
    int64_t ending;    /* packets still to arrive by exactly this path; at a root, by any path */
    int64_t unstarted; /* at a root */
} prefix;

typedef struct {
    int64_t packet;
    ps_time ready, travelled;
    uint32_t at, source, destination, hops;
    uint32_t root, prefix; /* the latter is PS_NONE once it has left every fixed path */
} traveller;

struct ps_checker {
    const ps_instance *instance;
    const ps_network *network;
    ps_context *context;
    ps_findings *findings;
    ps_time now;
    ps_wide arrivals;
    ps_time *free_at, *work;   /* by link */
    ps_wait_history *waits;    /* by link; NULL without a limit on the buffers */
    ps_departures *departures; /* NULL without releases */
    ps_prefixes trees;
    PS_VECTOR(prefix) prefixes;
    PS_VECTOR(traveller) under_way;
    ps_map places;  /* by packet: its index in `under_way` */
    ps_map started; /* by packet / 64: a bit each */

    /* A hop that its packet is not there for may only have come too early in the file. That fault
     * is held back while the rest is read, to see whether it is in order. */
    bool holding, disordered;
    ps_context held;
    const char *name; /* of the file */
    ps_arena arena;
};

static const char *name_of(const ps_checker *c, uint32_t node)
{
    return ps_node_name(c->network, node);
}

static ps_status expect_traffic(ps_checker *c)
{
    const ps_traffic *traffic = c->instance->traffic;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        ps_branch branch;
        if (!ps_add_branch(&c->trees, demand, &branch, &c->arena))
            return ps_out_of_memory(c->context);
        while (c->prefixes.count < c->trees.count)
            if (!PS_PUSH(&c->arena, c->prefixes, (prefix){0}))
                return ps_out_of_memory(c->context);
        c->prefixes.items[branch.root].unstarted += demand->packets;
        c->prefixes.items[branch.end].ending += demand->packets;
    }
    if (c->instance->releases)
        PS_TRY(ps_open_departures(c->instance, &c->departures, &c->arena, c->context));
    if (c->instance->buffer)
        PS_NEW(&c->arena, c->waits, c->network->link_count);
    PS_NEW(&c->arena, c->free_at, c->network->link_count);
    PS_NEW(&c->arena, c->work, c->network->link_count);
    return ps_arena_check(&c->arena, c->context);
}

ps_status ps_check_link(const ps_network *network, int64_t link, uint32_t from, uint32_t to,
                        ps_context *context)
{
    if (link < 0 || link >= network->link_count)
        return ps_violation(context, "there is no link %" PRId64, link);
    const ps_link *real = &network->links[link];
    if (real->from != from || real->to != to)
        return ps_violation(
            context, "link %" PRId64 " goes from \"%s\" to \"%s\", not \"%s\" to \"%s\"", link,
            ps_node_name(network, real->from), ps_node_name(network, real->to),
            ps_node_name(network, from), ps_node_name(network, to));
    return PS_OK;
}

static ps_status set_out(ps_checker *c, const ps_claim *hop)
{
    uint64_t *word = ps_map_put(&c->arena, &c->started, (uint64_t)hop->packet / 64);
    uint64_t bit = UINT64_C(1) << hop->packet % 64;
    if (!word)
        return ps_out_of_memory(c->context);
    if (*word & bit)
        return ps_violation(c->context, "packet %" PRId64 " has been delivered already",
                            hop->packet);
    *word |= bit;

    uint32_t root = ps_root_prefix(&c->trees, hop->source, hop->destination);
    if (root == PS_NONE || c->prefixes.items[root].unstarted-- == 0)
        return ps_violation(
            c->context, "packet %" PRId64 " is one more from \"%s\" to \"%s\" than the traffic has",
            hop->packet, name_of(c, hop->source), name_of(c, hop->destination));
    traveller fresh = {hop->packet,      0, 0,    hop->source, hop->source,
                       hop->destination, 0, root, root};
    uint64_t *place = ps_map_put(&c->arena, &c->places, (uint64_t)hop->packet);
    if (!place || !PS_PUSH(&c->arena, c->under_way, fresh))
        return ps_out_of_memory(c->context);
    *place = c->under_way.count - 1;
    return PS_OK;
}

static void hold_fault(ps_checker *c, const traveller *t, const ps_claim *hop)
{
    c->holding = true;
    ps_set_message(&c->held, "packet %" PRId64 " leaves \"%s\", but it is at \"%s\"", t->packet,
                   name_of(c, hop->from), name_of(c, t->at));
    if (hop->line == 0)
        ps_prefix_message(&c->held, "frame %" PRId64 ": ", c->findings->hops + 1);
    ps_at(&c->held, c->name, hop->line, PS_VIOLATION);
}

static ps_status check_traveller(const ps_checker *c, const traveller *t, const ps_claim *hop)
{
    ps_context *context = c->context;
    if (t->source != hop->source || t->destination != hop->destination)
        return ps_violation(context, "packet %" PRId64 " set out from \"%s\" for \"%s\"", t->packet,
                            name_of(c, t->source), name_of(c, t->destination));
    if (hop->start < t->ready)
        return ps_violation(
            context, "packet %" PRId64 " leaves at %" PRId64 ", before it arrives at %" PRId64,
            t->packet, hop->start, t->ready);
    if (hop->number != PS_UNKNOWN && hop->number != t->hops)
        return ps_violation(context, "this is hop %u of packet %" PRId64 ", not hop %" PRId64,
                            t->hops, t->packet, hop->number);
    if (t->hops > 0 && !ps_relays(c->instance->network, hop->from))
        return ps_violation(context,
                            "packet %" PRId64 " passes through the host \"%s\", which forwards "
                            "nothing without --relay",
                            t->packet, name_of(c, hop->from));
    if (t->hops == c->instance->max_hops && t->hops > 0)
        return ps_violation(context, "packet %" PRId64 " takes more than %u hops", t->packet,
                            t->hops);
    return PS_OK;
}

/* The count is of the packets that have left the link so far. Later ones may have waited too. */
static ps_status check_wait(ps_checker *c, const traveller *t, const ps_claim *hop)
{
    ps_wait_history *waits = &c->waits[hop->link];
    if (t->hops == 0 || t->ready == hop->start)
        return PS_OK;
    if (!ps_add_wait(waits, t->ready, hop->start, &c->arena))
        return ps_out_of_memory(c->context);
    c->findings->max_queue = ps_max(c->findings->max_queue, waits->longest);
    if (waits->longest <= *c->instance->buffer)
        return PS_OK;
    return ps_violation(c->context,
                        "packet %" PRId64 " makes %" PRId64 " waiting at link %" PRId64
                        ", from \"%s\" to \"%s\", in tick %" PRId64 ", but --buffer is %" PRId64,
                        t->packet, waits->longest, hop->link, name_of(c, hop->from),
                        name_of(c, hop->to), ps_fullest_tick(waits), *c->instance->buffer);
}

/* A packet that has followed a fixed path counts for that path while it can, else as a free one. */
static ps_status move(ps_checker *c, traveller *t, const ps_claim *hop)
{
    t->at = hop->to;
    t->hops++;
    t->prefix = ps_next_prefix(&c->trees, t->prefix, (uint32_t)hop->link);
    bool arrived = t->at == t->destination;
    prefix *account = t->prefix == PS_NONE ? NULL : &c->prefixes.items[t->prefix];
    if (!account || (arrived && account->ending == 0)) {
        account = &c->prefixes.items[t->root];
        if (account->ending == 0)
            return ps_violation(
                c->context, "packet %" PRId64 " is not on a path that is given for it", t->packet);
    }
    if (!arrived)
        return PS_OK;

    account->ending--;
    c->arrivals += t->ready;
    c->findings->makespan = ps_max(c->findings->makespan, t->ready);
    c->findings->dilation = ps_max(c->findings->dilation, t->travelled);
    int64_t packet = t->packet;
    *t = c->under_way.items[--c->under_way.count];
    uint64_t *place = ps_map_find(&c->places, (uint64_t)t->packet);
    if (place)
        *place = (uint64_t)(t - c->under_way.items);
    ps_map_remove(&c->places, (uint64_t)packet);
    return PS_OK;
}

ps_status ps_check_hop(ps_checker *c, const ps_claim *hop)
{
    if (hop->start < 0 || hop->packet < 0)
        return ps_violation(c->context, "a time or a packet's number is negative");
    c->disordered = hop->start < c->now;
    if (c->disordered)
        return ps_violation(c->context,
                            "time goes back from %" PRId64 " to %" PRId64
                            ", so the hops are out of order; sort by start",
                            c->now, hop->start);
    c->now = hop->start;
    if (c->holding)
        return PS_OK;
    PS_TRY(ps_check_link(c->network, hop->link, hop->from, hop->to, c->context));
    if (c->network->links[hop->link].failed)
        return ps_violation(c->context, "link %" PRId64 " has failed", hop->link);
    if (hop->start < c->free_at[hop->link])
        return ps_violation(c->context,
                            "link %" PRId64 " starts a packet at %" PRId64
                            ", but is busy until %" PRId64,
                            hop->link, hop->start, c->free_at[hop->link]);
    const uint64_t *place = ps_map_find(&c->places, (uint64_t)hop->packet);
    size_t index = place ? (size_t)*place : c->under_way.count;
    if (!place)
        PS_TRY(set_out(c, hop));
    traveller *t = &c->under_way.items[index];
    if (t->at != hop->from) {
        hold_fault(c, t, hop);
        return PS_OK;
    }
    PS_TRY(check_traveller(c, t, hop));
    if (c->waits)
        PS_TRY(check_wait(c, t, hop));

    const ps_link *link = &c->network->links[hop->link];
    t->ready = ps_add(hop->start, ps_link_time(link));
    if (t->ready == PS_OVERFLOW)
        return ps_reject(c->context, "the time overflows 64 bits");
    t->travelled += ps_link_time(link);
    c->free_at[hop->link] = hop->start + link->service;
    c->work[hop->link] += link->service;
    c->findings->congestion = ps_max(c->findings->congestion, c->work[hop->link]);
    c->findings->hops++;
    PS_TRY(move(c, t, hop));
    return c->departures ? ps_check_departure(c->departures, hop, !place) : PS_OK;
}

static ps_status check_all_arrived(const ps_checker *c)
{
    if (c->under_way.count > 0) {
        const traveller *t = c->under_way.items;
        return ps_violation(c->context,
                            "packet %" PRId64 " is left at \"%s\", and never reaches \"%s\"",
                            t->packet, name_of(c, t->at), name_of(c, t->destination));
    }
    const ps_traffic *traffic = c->instance->traffic;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        uint32_t root = ps_root_prefix(&c->trees, demand->source, demand->destination);
        if (c->prefixes.items[root].unstarted > 0)
            return ps_violation(c->context,
                                "%" PRId64 " of the packets from \"%s\" to \"%s\" are never sent",
                                c->prefixes.items[root].unstarted, name_of(c, demand->source),
                                name_of(c, demand->destination));
    }
    return PS_OK;
}

static double mean_of(const ps_checker *c, ps_wide sum)
{
    return (double)((long double)sum /
                    (long double)ps_max(1, ps_traffic_packets(c->instance->traffic)));
}

ps_status ps_check_hops(ps_status (*feed)(ps_checker *checker, void *state), void *state,
                        const char *name, const ps_instance *instance, ps_findings *findings,
                        ps_context *context)
{
    ps_checker c = {.instance = instance,
                    .network = instance->network,
                    .context = context,
                    .findings = findings,
                    .name = name};
    findings->hops = findings->makespan = findings->congestion = findings->dilation = 0;
    findings->has_buffer = instance->buffer != NULL;
    findings->buffer = instance->buffer ? *instance->buffer : 0;
    findings->max_queue = 0;
    ps_status status = expect_traffic(&c);
    if (status == PS_OK)
        status = feed(&c, state);
    if (c.holding && !c.disordered)
        status = ps_violation(context, "%s", c.held.message);
    if (status == PS_OK)
        status = ps_at(context, name, 0, check_all_arrived(&c));
    findings->mean_delivery = mean_of(&c, c.arrivals);
    findings->has_latency = c.departures != NULL;
    if (c.departures)
        findings->mean_latency = mean_of(&c, c.arrivals - ps_release_sum(c.departures));
    ps_arena_free(&c.arena);
    return status;
}
