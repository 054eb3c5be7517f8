#include "generate/generate.h"

#include <string.h>

typedef struct {
    const ps_network *network;
    uint32_t hosts;
    ps_traffic *traffic;
    ps_arena *arena;
    ps_context *context;
} setting;

typedef struct {
    ps_choice choice;
    ps_status (*fill)(setting *s);
} pattern;

/* A pattern may send a host to itself; that is no traffic. */
static ps_status add(setting *s, uint32_t source, uint32_t destination)
{
    ps_demand demand = {.source = source, .destination = destination, .packets = 1};
    if (source != destination && !PS_PUSH(s->arena, s->traffic->demands, demand))
        return ps_out_of_memory(s->context);
    return PS_OK;
}

static ps_status all_to_all(setting *s)
{
    if ((int64_t)s->hosts * (s->hosts - 1) > PS_MAX_DEMANDS)
        return ps_reject(s->context, "%u nodes give more pairs than the limit of %d", s->hosts,
                         PS_MAX_DEMANDS);
    for (uint32_t source = 0; source < s->hosts; source++)
        for (uint32_t destination = 0; destination < s->hosts; destination++)
            PS_TRY(add(s, source, destination));
    return PS_OK;
}

/* Swapping the halves of the bits is swapping the coordinates in a square of side 2^k. */
static ps_status transpose(setting *s)
{
    const ps_network *network = s->network;
    uint32_t side = (uint32_t)ps_root_up(s->hosts);
    bool square =
        network->dimensions == 0 || (network->dimensions == 2 && network->sides[0] == side);
    if (side * side != s->hosts || (!square && (side & (side - 1)) != 0))
        return ps_reject(s->context,
                         "this needs a square grid, or 4, 16, 64, ... nodes; the network has %u",
                         s->hosts);
    for (uint32_t source = 0; source < s->hosts; source++)
        PS_TRY(add(s, source, source % side * side + source / side));
    return PS_OK;
}

static const pattern patterns[] = {
    {{"all-to-all", "every node to every other"}, all_to_all},
    {{"transpose", "row r, column c to row c, column r"}, transpose},
};

const ps_menu ps_patterns = PS_MENU("pattern", patterns);

ps_status ps_generate_traffic(const char *text, const ps_network *network, ps_traffic *traffic,
                              ps_arena *arena, ps_context *context)
{
    *traffic = (ps_traffic){0};
    const pattern *chosen = ps_menu_choose(&ps_patterns, text, context);
    if (!chosen)
        return PS_BAD_INPUT;
    setting s = {network, network->node_count, traffic, arena, context};
    PS_TRY(ps_at(context, text, 0, chosen->fill(&s)));
    if (traffic->demands.count == 0)
        return ps_reject(context, "%s: on this network no packet leaves its source", text);
    return ps_traffic_settle(traffic, context);
}
