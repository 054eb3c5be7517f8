#include "input/arrays.h"

#include "input/topology/directions.h"
#include "input/traffic/tally.h"

#include <math.h>

static ps_status check_ends(const char *what, size_t index, uint32_t a, uint32_t b, size_t nodes,
                            ps_context *context)
{
    if (a < nodes && b < nodes)
        return PS_OK;
    return ps_reject(context, "%s %zu has the node %u, but the %zu nodes are numbered from 0", what,
                     index, a > b ? a : b, nodes);
}

static ps_status add_node_attributes(const ps_network_arrays *arrays, int rank, ps_draft *draft)
{
    for (size_t i = 0; i < arrays->node_attributes.count; i++) {
        const ps_attribute_array *attribute = &arrays->node_attributes.items[i];
        if (ps_node_attribute_rank(attribute->name) != rank)
            continue;
        if (rank == 0)
            return ps_reject(draft->context,
                             "the node attribute \"%.100s\" has no meaning; give label, type, "
                             "switch, x, y, longitude or latitude",
                             attribute->name);
        for (uint32_t v = 0; v < arrays->node_count; v++) {
            const char *value = attribute->values[v];
            if (value && *value && !ps_is_node_value(rank, value))
                return ps_reject(draft->context, "node %u has \"%.40s\" as its %s; give %s", v,
                                 value, attribute->name,
                                 ps_rank_marks_switches(rank) ? "true or false" : "a number");
            if (value)
                PS_TRY(ps_draft_node_attribute(draft, v, rank, value));
        }
    }
    return PS_OK;
}

static ps_status fill_draft(const ps_network_arrays *arrays, ps_draft *draft)
{
    for (size_t v = 0; v < arrays->node_count; v++)
        PS_TRY(ps_draft_node(draft, NULL));
    for (int rank = 0; rank <= PS_NODE_ATTRIBUTE_RANKS; rank++)
        PS_TRY(add_node_attributes(arrays, rank, draft));
    for (size_t e = 0; e < arrays->link_count; e++) {
        uint32_t from = arrays->from[e], to = arrays->to[e];
        PS_TRY(check_ends("link", e, from, to, arrays->node_count, draft->context));
        PS_TRY(ps_draft_edge(draft, from, to, false));
        for (size_t i = 0; i < arrays->link_attributes.count; i++) {
            const ps_attribute_array *attribute = &arrays->link_attributes.items[i];
            if (attribute->values[e])
                PS_TRY(ps_draft_attribute(draft, attribute->name, attribute->values[e]));
        }
    }
    return PS_OK;
}

ps_status ps_network_from_arrays(const ps_network_arrays *arrays, const char *name,
                                 const ps_input_options *options, ps_network *network,
                                 ps_arena *arena, ps_context *context)
{
    ps_draft draft;
    ps_draft_init(&draft, network, arena, context);
    draft.undirected = options->undirected;
    ps_status status = ps_at(context, name, 0, fill_draft(arrays, &draft));
    if (status == PS_OK)
        status = ps_warn_if_doubled(&draft, name);
    if (status == PS_OK)
        status = ps_draft_finish(&draft, name);
    ps_draft_free(&draft);
    return status;
}

static ps_status fill_tally(const ps_traffic_arrays *arrays, ps_tally *tally)
{
    const ps_network *network = tally->network;
    if (tally->options->hosts)
        return ps_reject(tally->context, "this is not a capture; leave out --hosts");
    for (size_t i = 0; i < arrays->count; i++) {
        uint32_t source = arrays->sources[i], destination = arrays->destinations[i];
        double packets = arrays->packets[i];
        PS_TRY(check_ends("demand", i, source, destination, network->listed_count, tally->context));
        if (!(packets >= 0 && packets < 0x1p63))
            return ps_reject(tally->context, "demand %zu has %g packets; give from 0 to below 2^63",
                             i, packets);
        ps_demand demand = {.source = ps_node_at(network, source),
                            .destination = ps_node_at(network, destination)};
        PS_TRY(
            ps_tally_add(tally, demand, (ps_amount){(int64_t)packets, packets - floor(packets)}));
    }
    return PS_OK;
}

ps_status ps_traffic_from_arrays(const ps_traffic_arrays *arrays, const char *name,
                                 const ps_input_options *options, const ps_network *network,
                                 ps_traffic *traffic, ps_arena *arena, ps_context *context)
{
    *traffic = (ps_traffic){0};
    ps_tally tally = {network, options, traffic, arena, .context = context};
    PS_TRY(ps_tally_start(&tally));
    ps_status status = ps_at(context, name, 0, fill_tally(arrays, &tally));
    if (status == PS_OK)
        status = ps_tally_finish(&tally, name);
    ps_arena_free(&tally.scratch);
    return status;
}
