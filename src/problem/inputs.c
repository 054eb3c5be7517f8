#include "problem/inputs.h"

#include "generate/generate.h"
#include "input/input.h"
#include "model/component.h"

#include <string.h>
#include <unistd.h>

/* A missing file whose name does not look like one may be a mistyped row of the menu. */
static ps_status check_exists(const char *name, const ps_menu *menu, ps_context *context)
{
    if (strcmp(name, "-") == 0 || strpbrk(name, "./") || access(name, F_OK) == 0)
        return PS_OK;
    ps_set_message(context, "%.200s: no such file or %s; give a file, or ", name, menu->noun);
    ps_menu_list(menu, context->message, sizeof context->message);
    return PS_BAD_INPUT;
}

static ps_status load_network(const ps_settings *settings, ps_network *network, ps_arena *arena,
                              ps_context *context)
{
    const ps_topology_settings *topology = &settings->topology;
    if (topology->arrays)
        return ps_network_from_arrays(topology->arrays, topology->name, &settings->input, network,
                                      arena, context);
    if (!ps_topology_is_file(topology))
        return ps_generate_network(topology->name, settings->traffic.name, (uint64_t)settings->seed,
                                   network, arena, context);
    PS_TRY(check_exists(topology->name, &ps_generators, context));
    return ps_read_network(topology->name, &settings->input, network, arena, context);
}

bool ps_has_switches(const ps_network *network)
{
    for (uint32_t v = 0; v < network->node_count; v++)
        if (network->nodes[v].is_switch)
            return true;
    return false;
}

/* A network without switches can only work if its hosts relay, whatever its format. */
static ps_status settle_relaying(const ps_topology_settings *topology, ps_network *network,
                                 ps_context *context)
{
    bool has_switches = ps_has_switches(network);
    if (topology->no_relay && !has_switches)
        return ps_reject(context, "%s has no switches, so with --no-relay no node would forward",
                         topology->name);
    network->no_relay =
        has_switches && !topology->relay && (topology->no_relay || network->no_relay);
    return PS_OK;
}

ps_status ps_load_topology(const ps_settings *settings, ps_network *network, ps_arena *arena,
                           ps_context *context)
{
    const ps_topology_settings *topology = &settings->topology;
    PS_TRY(load_network(settings, network, arena, context));
    if (topology->largest_component)
        PS_TRY(ps_keep_largest_component(network, arena, context));
    PS_TRY(settle_relaying(topology, network, context));
    return ps_at(context, topology->name, 0, ps_time_links(network, &topology->timing, context));
}

static void warn_of_fixed_paths(const ps_traffic *traffic, const ps_settings *settings,
                                ps_context *context)
{
    size_t fixed = 0, all = traffic->demands.count;
    for (size_t i = 0; i < all; i++)
        fixed += traffic->demands.items[i].links != NULL;
    if (fixed > 0 && fixed < all && settings->routing.method_named)
        ps_warn(context, "%s: %zu of the %zu demands have a fixed path, which overrides --routing",
                settings->traffic.name, fixed, all);
}

bool ps_draws_each_destination(const ps_traffic_settings *traffic)
{
    return traffic->load > 0 && !traffic->draws_once && !traffic->arrays &&
           strcmp(traffic->name, "uniform") == 0;
}

/* A load draws each packet's pair by the pattern's weights, so all-to-all gives a uniform choice of
 * destination. Where those pairs are too many to route, a sample of them stands in. */
static void name_uniform_pairs(const ps_network *network, char name[PS_NAME_SIZE],
                               ps_context *context)
{
    enum { MOST_PAIRS = 1 << 22 };
    int64_t hosts = 0;
    for (uint32_t v = 0; v < network->node_count; v++)
        hosts += !network->nodes[v].is_switch;
    if (hosts * (hosts - 1) <= MOST_PAIRS) {
        ps_append(name, PS_NAME_SIZE, "all-to-all");
        return;
    }
    ps_append(name, PS_NAME_SIZE, "uniform:%lld", (long long)ps_max(1, MOST_PAIRS / hosts));
    ps_warn(context,
            "uniform: %lld hosts have too many pairs, so each sends to a sample of the others, as "
            "under %s; give all-to-all for every pair",
            (long long)hosts, name);
}

/* Each packet of the pattern becomes a message. */
static ps_status generate_traffic(const ps_settings *settings, const ps_network *network,
                                  ps_traffic *traffic, ps_arena *arena, ps_context *context)
{
    const ps_traffic_settings *given = &settings->traffic;
    if (given->message_size > 0 && given->total > 0)
        return ps_reject(context, "--message-size and --total both set the packets; give one");
    char uniform[PS_NAME_SIZE] = "";
    if (ps_draws_each_destination(given))
        name_uniform_pairs(network, uniform, context);
    PS_TRY(ps_generate_traffic(*uniform ? uniform : given->name, (uint64_t)settings->seed, network,
                               traffic, arena, context));
    if (given->message_size == 0)
        return PS_OK;
    ps_traffic messages = *traffic;
    messages.from_bytes = true;
    return ps_traffic_multiply(&messages,
                               ps_divide_up(given->message_size, ps_packet_size(network)), traffic,
                               arena, context);
}

static bool is_pattern(const ps_traffic_settings *traffic)
{
    return !traffic->arrays && !ps_traffic_is_file(traffic);
}

static ps_status load_demands(const ps_settings *settings, const ps_network *network,
                              ps_traffic *traffic, ps_arena *arena, ps_context *context)
{
    const char *name = settings->traffic.name;
    ps_input_options options = settings->input;
    options.fractions = settings->traffic.total > 0 || settings->traffic.load > 0;
    if (settings->traffic.load > 0)
        options.duration = NULL; /* it is the load's */
    if (settings->traffic.arrays)
        return ps_traffic_from_arrays(settings->traffic.arrays, name, &options, network, traffic,
                                      arena, context);
    if (is_pattern(&settings->traffic))
        return generate_traffic(settings, network, traffic, arena, context);
    PS_TRY(check_exists(name, &ps_patterns, context));
    PS_TRY(ps_read_traffic(name, &options, network, traffic, arena, context));
    warn_of_fixed_paths(traffic, settings, context);
    return PS_OK;
}

ps_status ps_load_traffic(const ps_settings *settings, ps_network *network, ps_traffic *traffic,
                          ps_arena *arena, ps_context *context)
{
    PS_TRY(load_demands(settings, network, traffic, arena, context));
    if (settings->traffic.load > 0 && traffic->timed.count > 0)
        ps_warn(context, "%s: --load draws the times, so the releases have no effect",
                settings->traffic.name);
    if (traffic->from_bytes)
        network->packet_size = ps_packet_size(network);
    return PS_OK;
}

static ps_status fail(ps_network *network, ps_neighbours pair, const char **names, ps_arena *arena,
                      ps_context *context)
{
    bool is_node = pair.a == pair.b;
    *names = ps_format(arena, "%s%s%s%s%s", *names ? *names : "", *names ? ";" : "",
                       ps_node_name(network, pair.a), is_node ? "" : ",",
                       is_node ? "" : ps_node_name(network, pair.b));
    return *names ? ps_fail_links(network, pair, arena, context) : ps_out_of_memory(context);
}

static ps_status find_node(const ps_network *network, const char *name, uint32_t *node,
                           ps_context *context)
{
    PS_TRY(ps_network_lookup(network, name, node, context));
    if (*node >= network->node_count)
        return ps_reject(context, "\"%.200s\" is outside the largest component", name);
    return PS_OK;
}

ps_status ps_apply_failures(const ps_topology_settings *topology, ps_network *network,
                            const char **names, ps_arena *arena, ps_context *context)
{
    *names = NULL;
    for (size_t i = 0; i < topology->failures.count; i++) {
        ps_neighbours pair;
        PS_TRY(ps_at(context, "--fail", 0,
                     ps_find_neighbours(network, topology->failures.items[i], &pair, context)));
        PS_TRY(fail(network, pair, names, arena, context));
    }
    for (size_t i = 0; i < topology->failed_nodes.count; i++) {
        uint32_t node;
        PS_TRY(ps_at(context, "--fail-node", 0,
                     find_node(network, topology->failed_nodes.items[i], &node, context)));
        PS_TRY(fail(network, (ps_neighbours){node, node}, names, arena, context));
    }
    if (topology->further_failure)
        PS_TRY(fail(network, *topology->further_failure, names, arena, context));
    return PS_OK;
}

bool ps_topology_is_random(const ps_topology_settings *topology)
{
    return topology->name && ps_network_is_random(topology->name);
}
