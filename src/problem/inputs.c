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
    if (!ps_topology_is_file(topology) && ps_format_for(&settings->input, true))
        ps_warn(context, "%s is not a file, so its format has no effect", topology->name);
    if (topology->arrays)
        return ps_network_from_arrays(topology->arrays, topology->name, &settings->input, network,
                                      arena, context);
    if (!ps_topology_is_file(topology))
        return ps_generate_network(topology->name, settings->traffic.name, (uint64_t)settings->seed,
                                   network, arena, context);
    PS_TRY(check_exists(topology->name, &ps_generators, context));
    return ps_read_network(topology->name, &settings->input, network, arena, context);
}

ps_status ps_load_topology(const ps_settings *settings, ps_network *network, ps_arena *arena,
                           ps_context *context)
{
    const ps_topology_settings *topology = &settings->topology;
    PS_TRY(load_network(settings, network, arena, context));
    if (topology->largest_component)
        PS_TRY(ps_keep_largest_component(network, arena, context));
    return ps_at(context, topology->name, 0, ps_time_links(network, &topology->timing, context));
}

static void warn_of_fixed_paths(const ps_traffic *traffic, const ps_settings *settings,
                                ps_context *context)
{
    const ps_routing_settings *routing = &settings->routing;
    size_t fixed = 0, all = traffic->demands.count;
    for (size_t i = 0; i < all; i++)
        fixed += traffic->demands.items[i].links != NULL;
    if (fixed > 0 && fixed == all && (routing->method_named || routing->gap >= 0))
        ps_warn(context,
                "%s: every path is fixed, so %s has no effect; remove the columns path and links "
                "to route anew",
                settings->traffic.name, routing->method_named ? "--routing" : "--gap");
    else if (fixed > 0 && routing->method_named)
        ps_warn(context, "%s: %zu of the %zu demands have a fixed path, which overrides --routing",
                settings->traffic.name, fixed, all);
}

ps_status ps_load_traffic(const ps_settings *settings, const ps_network *network,
                          ps_traffic *traffic, ps_arena *arena, ps_context *context)
{
    const char *name = settings->traffic.name;
    ps_input_options options = settings->input;
    options.fractions = settings->traffic.total > 0;
    if (!ps_traffic_is_file(&settings->traffic) && ps_format_for(&options, false))
        ps_warn(context, "%s is not a file, so its format has no effect", name);
    if (settings->traffic.arrays)
        return ps_traffic_from_arrays(settings->traffic.arrays, name, &options, network, traffic,
                                      arena, context);
    if (!ps_traffic_is_file(&settings->traffic))
        return ps_generate_traffic(name, (uint64_t)settings->seed, network, traffic, arena,
                                   context);
    PS_TRY(check_exists(name, &ps_patterns, context));
    PS_TRY(ps_read_traffic(name, &options, network, traffic, arena, context));
    warn_of_fixed_paths(traffic, settings, context);
    return PS_OK;
}

static ps_status fail(ps_network *network, ps_neighbours pair, const char **names, ps_arena *arena,
                      ps_context *context)
{
    *names = ps_format(arena, "%s%s%s,%s", *names ? *names : "", *names ? ";" : "",
                       ps_node_name(network, pair.a), ps_node_name(network, pair.b));
    return *names ? ps_fail_links(network, pair, arena, context) : ps_out_of_memory(context);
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
    if (topology->further_failure)
        PS_TRY(fail(network, *topology->further_failure, names, arena, context));
    return PS_OK;
}

bool ps_topology_is_random(const ps_topology_settings *topology)
{
    return topology->name && ps_network_is_random(topology->name);
}
