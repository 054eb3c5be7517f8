#include "model/failure.h"

#include "base/words.h"

#include <string.h>

static bool are_joined(const ps_network *network, ps_neighbours pair)
{
    for (uint32_t e = 0; e < network->link_count; e++)
        if (ps_link_joins(&network->links[e], pair))
            return true;
    return false;
}

static ps_status split_at(const ps_network *network, const char *text, const char *comma,
                          ps_neighbours *pair, ps_context *context)
{
    char first[2 * PS_NAME_SIZE] = "";
    ps_append(first, sizeof first, "%.*s", (int)(comma - text), text);
    PS_TRY(ps_network_lookup(network, first, &pair->a, context));
    return ps_network_lookup(network, comma + 1, &pair->b, context);
}

ps_status ps_find_neighbours(const ps_network *network, const char *text, ps_neighbours *pair,
                             ps_context *context)
{
    ps_neighbours found;
    int named = 0, joined = 0;
    ps_set_message(context, "write two nodes with a comma between them, not \"%.200s\"", text);
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        if (split_at(network, text, comma, &found, context) != PS_OK)
            continue;
        named++;
        if (are_joined(network, found)) {
            *pair = found;
            joined++;
        }
    }
    if (joined > 1)
        return ps_reject(context, "\"%.200s\" can be read in two ways; give the nodes' ids", text);
    if (named > 0 && joined == 0)
        return ps_reject(context, "no link joins the nodes \"%.200s\"", text);
    return joined == 1 ? PS_OK : PS_BAD_INPUT;
}

ps_status ps_list_neighbours(const ps_network *network, ps_neighbours **pairs, size_t *count,
                             ps_arena *arena, ps_context *context)
{
    ps_arena scratch = {0};
    ps_map seen = {0};
    PS_NEW(arena, *pairs, network->link_count);
    *count = 0;
    for (uint32_t e = 0; e < network->link_count && *pairs && !scratch.failed; e++) {
        const ps_link *link = &network->links[e];
        uint64_t key =
            (uint64_t)(ps_min(link->from, link->to) << 32 | ps_max(link->from, link->to));
        uint64_t *uses = link->failed ? NULL : ps_map_put(&scratch, &seen, key);
        if (uses && (*uses)++ == 0)
            (*pairs)[(*count)++] = (ps_neighbours){link->from, link->to};
    }
    bool complete = *pairs && !scratch.failed;
    ps_arena_free(&scratch);
    return complete ? PS_OK : ps_out_of_memory(context);
}

static ps_status mark_node(ps_network *network, uint32_t node, ps_arena *arena, ps_context *context)
{
    ps_node *nodes;
    if (!PS_NEW(arena, nodes, network->listed_count))
        return ps_out_of_memory(context);
    network->nodes = memcpy(nodes, network->nodes, network->listed_count * sizeof *nodes);
    nodes[node].failed = true;
    return PS_OK;
}

ps_status ps_fail_links(ps_network *network, ps_neighbours pair, ps_arena *arena,
                        ps_context *context)
{
    if (pair.a == pair.b)
        PS_TRY(mark_node(network, pair.a, arena, context));
    ps_link *links;
    if (!PS_NEW(arena, links, network->link_count))
        return ps_out_of_memory(context);
    network->failed_count = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        links[e] = network->links[e];
        links[e].failed |= ps_link_joins(&links[e], pair) || network->nodes[links[e].from].failed ||
                           network->nodes[links[e].to].failed;
        network->failed_count += links[e].failed;
    }
    network->links = links;
    return ps_network_connect(network, arena, context);
}

uint32_t ps_first_failed_link(const ps_network *network, const ps_demand *demand)
{
    for (uint32_t k = 0; k < demand->hops; k++)
        if (network->links[demand->links[k]].failed)
            return demand->links[k];
    return PS_NONE;
}

static ps_status check_relays(const ps_network *network, const ps_demand *demand,
                              ps_context *context)
{
    for (uint32_t k = 1; k < demand->hops; k++) {
        uint32_t node = network->links[demand->links[k]].from;
        if (!ps_relays(network, node))
            return ps_reject(context,
                             "the path from \"%s\" to \"%s\" passes through the host \"%s\", which "
                             "forwards nothing without --relay",
                             ps_node_name(network, demand->source),
                             ps_node_name(network, demand->destination),
                             ps_node_name(network, node));
    }
    return PS_OK;
}

ps_status ps_check_paths_work(const ps_network *network, const ps_traffic *traffic,
                              ps_context *context)
{
    for (size_t i = 0; i < traffic->demands.count && network->no_relay; i++)
        PS_TRY(check_relays(network, &traffic->demands.items[i], context));
    for (size_t i = 0; i < traffic->demands.count && network->failed_count > 0; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        uint32_t link = ps_first_failed_link(network, demand);
        if (link != PS_NONE)
            return ps_reject(context,
                             "the given path from \"%s\" to \"%s\" uses link %u, which has failed",
                             ps_node_name(network, demand->source),
                             ps_node_name(network, demand->destination), link);
    }
    return PS_OK;
}
