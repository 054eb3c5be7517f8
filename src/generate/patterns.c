/* Traffic patterns. They run between hosts, which are numbered in order. The permutations have the
 * names and meanings that the BookSim simulator gives them. */
#include "generate/generate.h"

#include "base/number.h"
#include "base/random.h"
#include "generate/recipe.h"

#include <string.h>

enum { HOTSPOT_PACKETS = 10 };

typedef struct setting setting;

typedef struct {
    ps_choice choice;
    ps_status (*fill)(setting *s);
    uint32_t (*destination)(const setting *s, uint32_t source); /* of a permutation */
} pattern;

struct setting {
    const pattern *pattern;
    const char *argument; /* after the colon; or NULL */
    const ps_network *network;
    uint32_t *nodes, hosts; /* the hosts' */
    ps_random random;
    ps_traffic *traffic;
    ps_arena *arena;
    ps_context *context;
};

/* A pattern may send a host to itself; that is no traffic. */
static ps_status add(setting *s, uint32_t source, uint32_t destination, int64_t packets)
{
    ps_demand demand = {
        .source = s->nodes[source], .destination = s->nodes[destination], .packets = packets};
    if (source != destination && !PS_PUSH(s->arena, s->traffic->demands, demand))
        return ps_out_of_memory(s->context);
    return PS_OK;
}

static ps_status all_to_all(setting *s)
{
    for (uint32_t source = 0; source < s->hosts; source++)
        for (uint32_t destination = 0; destination < s->hosts; destination++)
            PS_TRY(add(s, source, destination, 1));
    return PS_OK;
}

static ps_status gravity(setting *s)
{
    const uint32_t *out = s->network->out.first, *in = s->network->in.first;
    PS_TRY(all_to_all(s));
    for (size_t i = 0; i < s->traffic->demands.count; i++) {
        ps_demand *d = &s->traffic->demands.items[i];
        d->packets = (int64_t)(out[d->source + 1] - out[d->source]) *
                     (in[d->destination + 1] - in[d->destination]);
    }
    return PS_OK;
}

/* The host that the argument names, or the first. */
static ps_status find_target(const setting *s, uint32_t *host)
{
    uint32_t node = s->nodes[0];
    if (s->argument)
        PS_TRY(ps_network_lookup(s->network, s->argument, &node, s->context));
    for (*host = 0; *host < s->hosts; ++*host)
        if (s->nodes[*host] == node)
            return PS_OK;
    return ps_reject(s->context, "\"%s\" is not one of the hosts: it is %s",
                     ps_node_name(s->network, node),
                     node < s->network->node_count ? "a switch" : "outside the largest component");
}

static ps_status incast(setting *s)
{
    uint32_t target;
    PS_TRY(find_target(s, &target));
    for (uint32_t source = 0; source < s->hosts; source++)
        PS_TRY(add(s, source, target, 1));
    return PS_OK;
}

static ps_status hotspot(setting *s)
{
    PS_TRY(incast(s));
    for (size_t i = 0; i < s->traffic->demands.count; i++)
        s->traffic->demands.items[i].packets = HOTSPOT_PACKETS - 1;
    return all_to_all(s);
}

static ps_status uniform(setting *s)
{
    int64_t draws = 1;
    if (s->argument)
        PS_TRY(ps_parse_count(s->argument, PS_DECIMAL_UNKNOWN, &draws, s->context));
    for (uint32_t source = 0; source < s->hosts; source++)
        for (int64_t i = 0; i < draws; i++)
            PS_TRY(add(s, source,
                       (source + 1 + ps_random_below(&s->random, s->hosts - 1)) % s->hosts, 1));
    return PS_OK;
}

/* More than a third of all permutations move every host. */
static ps_status randperm(setting *s)
{
    uint32_t *order;
    if (!PS_NEW(s->arena, order, s->hosts))
        return ps_out_of_memory(s->context);
    for (uint32_t host = 0; host < s->hosts; host++)
        order[host] = host;
    for (uint32_t moved = 0; moved < s->hosts;) {
        ps_shuffle(&s->random, order, s->hosts);
        for (moved = 0; moved < s->hosts && order[moved] != moved;)
            moved++;
    }
    for (uint32_t host = 0; host < s->hosts; host++)
        PS_TRY(add(s, host, order[host], 1));
    return PS_OK;
}

static ps_status permute(setting *s)
{
    for (uint32_t source = 0; source < s->hosts; source++)
        PS_TRY(add(s, source, s->pattern->destination(s, source), 1));
    return PS_OK;
}

static bool is_power_of_two(uint32_t number)
{
    return (number & (number - 1)) == 0;
}

static ps_status permute_bits(setting *s)
{
    if (!is_power_of_two(s->hosts))
        return ps_reject(s->context, "this needs a power of two for the hosts; the network has %u",
                         s->hosts);
    return permute(s);
}

static bool is_grid(const setting *s)
{
    return s->network->dimensions > 0 && s->hosts == s->network->node_count;
}

static ps_status permute_grid(setting *s)
{
    if (!is_grid(s))
        return ps_reject(
            s->context, "this needs coordinates: a generated line, ring, mesh, torus or hypercube");
    return permute(s);
}

static ps_status permute_square(setting *s)
{
    const ps_network *network = s->network;
    uint32_t side = (uint32_t)ps_root_up(s->hosts);
    bool square = is_grid(s) && network->dimensions == 2 && network->sides[0] == side;
    if (side * side != s->hosts || !(square || is_power_of_two(side)))
        return ps_reject(s->context,
                         "this needs a square grid, or 4, 16, 64, ... hosts; the network has %u",
                         s->hosts);
    return permute(s);
}

static uint32_t bitcomp(const setting *s, uint32_t source)
{
    return s->hosts - 1 - source;
}

static uint32_t bitrev(const setting *s, uint32_t source)
{
    uint32_t reversed = 0;
    for (uint32_t bit = 1; bit < s->hosts; bit *= 2)
        reversed = 2 * reversed + ((source & bit) != 0);
    return reversed;
}

static uint32_t shuffle(const setting *s, uint32_t source)
{
    return 2 * source % s->hosts + 2 * source / s->hosts;
}

/* Swapping the halves of the bits is swapping the coordinates in a square of side 2^k. */
static uint32_t transpose(const setting *s, uint32_t source)
{
    uint32_t side = (uint32_t)ps_root_up(s->hosts);
    return source % side * side + source / side;
}

static uint32_t shift_coordinates(const ps_network *network, uint32_t source, bool halfway)
{
    uint32_t destination = 0, stride = 1;
    for (unsigned d = network->dimensions; d-- > 0;) {
        uint32_t side = network->sides[d];
        destination += (source / stride + (halfway ? (side + 1) / 2 - 1 : 1)) % side * stride;
        stride *= side;
    }
    return destination;
}

static uint32_t tornado(const setting *s, uint32_t source)
{
    return shift_coordinates(s->network, source, true);
}

static uint32_t neighbor(const setting *s, uint32_t source)
{
    return shift_coordinates(s->network, source, false);
}

static const pattern patterns[] = {
    {{"all-to-all", "every host to every other"}, all_to_all, NULL},
    {{"gravity", "all-to-all, times the degrees of both ends"}, gravity, NULL},
    {{"uniform[:K]", "K packets from each host, to random others"}, uniform, NULL},
    {{"randperm", "a random permutation that moves every host"}, randperm, NULL},
    {{"hotspot[:NODE]", "all-to-all, with ten times as much to one host"}, hotspot, NULL},
    {{"incast[:NODE]", "every host to one"}, incast, NULL},
    {{"bitcomp", "host s of N to N-1-s"}, permute, bitcomp},
    {{"bitrev", "reverse the bits"}, permute_bits, bitrev},
    {{"shuffle", "rotate the bits left by one"}, permute_bits, shuffle},
    {{"transpose", "swap row and column, or the halves of the bits"}, permute_square, transpose},
    {{"tornado", "add ceil(k/2)-1 to each coordinate of side k"}, permute_grid, tornado},
    {{"neighbor", "add 1 to each coordinate"}, permute_grid, neighbor},
};

const ps_menu ps_patterns = PS_MENU("pattern", patterns);

ps_status ps_check_pattern(const char *text, int64_t hosts, ps_context *context)
{
    const pattern *row = ps_menu_find(&ps_patterns, text);
    const char *colon = strchr(text, ':');
    int64_t each = 1;
    if (row && (row->fill == all_to_all || row->fill == gravity || row->fill == hotspot))
        each = hosts - 1;
    if (row && row->fill == uniform && colon &&
        ps_parse_count(colon + 1, PS_DECIMAL_UNKNOWN, &each, context) != PS_OK)
        return PS_OK; /* the pattern itself will say so */
    if (ps_multiply(hosts, each) > PS_MAX_DEMANDS)
        return ps_reject(context, "%lld hosts with %lld pairs each exceed the limit of %d pairs",
                         (long long)hosts, (long long)each, PS_MAX_DEMANDS);
    return PS_OK;
}

static ps_status fill(setting *s, const char *text)
{
    if (s->argument && !strchr(s->pattern->choice.name, ':'))
        return ps_reject(s->context, "this pattern takes no argument");
    if (!PS_NEW(s->arena, s->nodes, s->network->node_count))
        return ps_out_of_memory(s->context);
    for (uint32_t v = 0; v < s->network->node_count; v++)
        if (!s->network->nodes[v].is_switch)
            s->nodes[s->hosts++] = v;
    PS_TRY(ps_check_pattern(text, s->hosts, s->context));
    if (s->hosts > 1)
        PS_TRY(s->pattern->fill(s));
    PS_TRY(ps_traffic_settle(s->traffic, s->context));
    if (s->traffic->demands.count == 0)
        return ps_reject(s->context, "on this network no packet leaves its source");
    return PS_OK;
}

ps_status ps_generate_traffic(const char *text, uint64_t seed, const ps_network *network,
                              ps_traffic *traffic, ps_arena *arena, ps_context *context)
{
    *traffic = (ps_traffic){0};
    const char *colon = strchr(text, ':');
    setting s = {ps_menu_find(&ps_patterns, text),
                 colon ? colon + 1 : NULL,
                 network,
                 NULL,
                 0,
                 {seed},
                 traffic,
                 arena,
                 context};
    return ps_at(context, text, 0, fill(&s, text));
}

bool ps_traffic_is_random(const char *text)
{
    const pattern *row = ps_menu_find(&ps_patterns, text);
    return row && (row->fill == uniform || row->fill == randperm);
}
