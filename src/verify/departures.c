/* The releases are read alongside the hops. Each adds to a stock, from which a packet takes one as
 * it sets out. Every pair has a stock, and that settles the matter for a pair with one demand.
 *
 * A pair with several demands has a stock for each of them too. In the order in which they set out,
 * its packets take from the stock of their fixed path while that has any, and else from that of the
 * demand without a path. No matching does better, since the latter stock serves any packet. */
#include "verify/departures.h"

#include "verify/prefixes.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    int64_t path_stock; /* of the demand whose path ends here; at a root, of that without a path */
    int64_t pair_stock; /* at a root */
    uint32_t demands;   /* of the pair, at a root */
} prefix;

/* A packet of a pair with several demands. */
typedef struct {
    int64_t packet;
    ps_time start;
    uint32_t source, destination;
    uint32_t root, prefix; /* the latter is PS_NONE once it has left every fixed path */
    bool has_arrived;
} departure;

struct ps_departures {
    const ps_network *network;
    ps_arena *arena;
    ps_context *context;
    ps_prefixes trees;
    prefix *prefixes;
    ps_branch *branches; /* by demand */
    ps_burst_reader for_pairs;
    ps_wide release_sum;

    /* The departures that wait for their turn are those of `queue` from `head` on. */
    ps_burst_reader for_paths;
    PS_VECTOR(departure) queue;
    size_t head;
    uint64_t dropped; /* from the front of `queue` */
    ps_map places;    /* by packet under way: its index in `queue`, plus `dropped` */
};

static ps_status plant_trees(ps_departures *d, const ps_traffic *traffic)
{
    if (!PS_NEW(d->arena, d->branches, traffic->demands.count))
        return ps_out_of_memory(d->context);
    for (size_t i = 0; i < traffic->demands.count; i++)
        if (!ps_add_branch(&d->trees, &traffic->demands.items[i], &d->branches[i], d->arena))
            return ps_out_of_memory(d->context);
    if (!PS_NEW(d->arena, d->prefixes, d->trees.count))
        return ps_out_of_memory(d->context);
    for (size_t i = 0; i < traffic->demands.count; i++)
        d->prefixes[d->branches[i].root].demands++;
    return PS_OK;
}

ps_status ps_open_departures(const ps_instance *instance, ps_departures **departures,
                             ps_arena *arena, ps_context *context)
{
    ps_departures *d = PS_NEW(arena, *departures, 1);
    if (!d)
        return ps_out_of_memory(context);
    *d = (ps_departures){.network = instance->network, .arena = arena, .context = context};
    PS_TRY(plant_trees(d, &instance->releases->traffic));
    PS_TRY(ps_bursts_open(&d->for_pairs, instance->releases, arena, context));
    return ps_bursts_open(&d->for_paths, instance->releases, arena, context);
}

static ps_status refuse(const ps_departures *d, const departure *early, const char *which)
{
    return ps_violation(d->context,
                        "packet %" PRId64 " sets out at %" PRId64 ", which is one more from \"%s\" "
                        "to \"%s\" than have been released%s by then",
                        early->packet, early->start, ps_node_name(d->network, early->source),
                        ps_node_name(d->network, early->destination), which);
}

static ps_status set_out(ps_departures *d, const ps_claim *hop)
{
    for (const ps_burst *burst = &d->for_pairs.next; burst->time <= hop->start;
         ps_bursts_advance(&d->for_pairs)) {
        d->prefixes[d->branches[burst->demand].root].pair_stock += burst->packets;
        d->release_sum += (ps_wide)burst->time * burst->packets;
    }
    uint32_t root = ps_root_prefix(&d->trees, hop->source, hop->destination);
    departure fresh = {hop->packet, hop->start, hop->source, hop->destination, root, root, false};
    if (root == PS_NONE || d->prefixes[root].pair_stock-- == 0)
        return refuse(d, &fresh, "");
    if (d->prefixes[root].demands == 1)
        return PS_OK;
    uint64_t *place = ps_map_put(d->arena, &d->places, (uint64_t)hop->packet);
    if (!place || !PS_PUSH(d->arena, d->queue, fresh))
        return ps_out_of_memory(d->context);
    *place = d->dropped + d->queue.count - 1;
    return PS_OK;
}

static ps_status take_from_path(ps_departures *d, const departure *next)
{
    prefix *prefixes = d->prefixes;
    for (const ps_burst *burst = &d->for_paths.next; burst->time <= next->start;
         ps_bursts_advance(&d->for_paths))
        prefixes[d->branches[burst->demand].end].path_stock += burst->packets;
    bool is_fixed = next->prefix != PS_NONE && prefixes[next->prefix].path_stock > 0;
    if (prefixes[is_fixed ? next->prefix : next->root].path_stock-- == 0)
        return refuse(d, next, " for its path");
    return PS_OK;
}

static ps_status serve_queue(ps_departures *d)
{
    for (; d->head < d->queue.count && d->queue.items[d->head].has_arrived; d->head++)
        PS_TRY(take_from_path(d, &d->queue.items[d->head]));
    if (2 * d->head >= d->queue.count) {
        d->queue.count -= d->head;
        memmove(d->queue.items, d->queue.items + d->head, d->queue.count * sizeof(departure));
        d->dropped += d->head;
        d->head = 0;
    }
    return PS_OK;
}

ps_status ps_check_departure(ps_departures *d, const ps_claim *hop, bool is_first)
{
    if (is_first)
        PS_TRY(set_out(d, hop));
    const uint64_t *place = ps_map_find(&d->places, (uint64_t)hop->packet);
    if (!place)
        return PS_OK;
    departure *own = &d->queue.items[*place - d->dropped];
    own->prefix = ps_next_prefix(&d->trees, own->prefix, (uint32_t)hop->link);
    own->has_arrived = hop->to == hop->destination;
    if (!own->has_arrived)
        return PS_OK;
    ps_map_remove(&d->places, (uint64_t)hop->packet);
    return serve_queue(d);
}

ps_wide ps_release_sum(const ps_departures *d)
{
    return d->release_sum;
}
