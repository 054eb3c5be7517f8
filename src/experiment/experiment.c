#include "experiment/experiment.h"

#include "generate/generate.h"
#include "model/component.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

void ps_settings_init(ps_settings *settings)
{
    *settings = (ps_settings){
        .seed = 1,
        .routing = ps_routings.rows,
        .gap = PS_DEFAULT_GAP,
        .time_limit = INFINITY,
        .schedule.algorithm = ps_algorithms.rows,
    };
}

static const ps_menu *menu_for(bool topology)
{
    return topology ? &ps_generators : &ps_patterns;
}

/* A generator wins over a file of its name, so that a script means the same in any folder. */
bool ps_names_file(const char *argument, bool topology)
{
    return !ps_menu_find(menu_for(topology), argument);
}

/* A missing file whose name does not look like one may be a mistyped generator or pattern. */
static ps_status check_exists(const char *argument, bool topology, ps_context *context)
{
    if (strcmp(argument, "-") == 0 || strpbrk(argument, "./") || access(argument, F_OK) == 0)
        return PS_OK;
    const ps_menu *menu = menu_for(topology);
    ps_set_message(context, "%.200s: no such file or %s; give a file, or ", argument, menu->noun);
    ps_menu_list(menu, context->message, sizeof context->message);
    return PS_BAD_INPUT;
}

static ps_status load_network(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (!ps_names_file(settings->topology, true))
        return ps_generate_network(settings->topology, (uint64_t)settings->seed, &e->network,
                                   &e->arena, context);
    PS_TRY(check_exists(settings->topology, true, context));
    return ps_read_network(settings->topology, &settings->input, &e->network, &e->arena, context);
}

static ps_status load_traffic(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (!ps_names_file(settings->traffic, false))
        return ps_generate_traffic(settings->traffic, (uint64_t)settings->seed, &e->network,
                                   &e->base, &e->arena, context);
    PS_TRY(check_exists(settings->traffic, false, context));
    ps_input_options options = settings->input;
    options.fractions = settings->total > 0;
    return ps_read_traffic(settings->traffic, &options, &e->network, &e->base, &e->arena, context);
}

ps_status ps_experiment_load(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    PS_TRY(load_network(e, settings, context));
    if (settings->largest_component)
        PS_TRY(ps_keep_largest_component(&e->network, &e->arena, context));
    PS_TRY(ps_at(context, settings->topology, 0,
                 ps_time_links(&e->network, &settings->timing, context)));
    if (settings->traffic)
        PS_TRY(load_traffic(e, settings, context));
    if (settings->total > 0)
        PS_TRY(ps_traffic_apportion(&e->base, settings->total, context));
    e->traffic = e->base;
    if (settings->packets > 1)
        PS_TRY(ps_traffic_multiply(&e->base, settings->packets, &e->traffic, &e->arena, context));
    return PS_OK;
}

static const char *name_of(const void *row)
{
    return ((const ps_choice *)row)->name;
}

ps_status ps_experiment_route(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    bool given = ps_traffic_is_routed(&e->traffic);
    ps_result *result = &e->result;
    *result = (ps_result){.network = &e->network,
                          .routing = given ? "fixed" : name_of(settings->routing),
                          .seed = (uint64_t)settings->seed,
                          .max_hops = (uint32_t)settings->max_hops};
    ps_lp_options options = {settings->gap, settings->time_limit, result->max_hops};
    for (size_t i = 0; i < e->traffic.demands.count; i++)
        result->some_fixed |= e->traffic.demands.items[i].links != NULL;
    if (e->traffic.demands.count == 0) { /* a capture may hold nothing to deliver */
        result->bounds.lengths = ps_alloc(&e->arena, e->network.link_count, sizeof(int64_t));
        return ps_shop_from_routes(&e->network, &result->routes, &result->shop, &e->arena, context);
    }
    ps_status status = ps_lp_solve(&e->network, &e->base, &options, &e->lp, context);
    PS_TRY(ps_at(context, settings->traffic, 0, status));
    PS_TRY(ps_lp_bound(e->lp, &e->traffic, &result->bounds, context));
    PS_TRY(ps_route(settings->routing, e->lp, &e->traffic, &result->routes, &e->arena, context));
    PS_TRY(ps_shop_from_routes(&e->network, &result->routes, &result->shop, &e->arena, context));
    result->shop.chosen_paths = !given;
    if (given)
        result->bounds.lower_bound = ps_max(result->bounds.lower_bound, result->shop.lower_bound);
    return PS_OK;
}

ps_status ps_experiment_schedule(ps_experiment *e, const ps_settings *settings, const ps_sink *sink,
                                 ps_context *context)
{
    ps_schedule_options options = settings->schedule;
    options.sink = sink;
    e->result.algorithm = name_of(options.algorithm);
    return ps_schedule(&e->result.shop, &options, &e->result.outcome, context);
}

void ps_experiment_free(ps_experiment *experiment)
{
    ps_lp_free(experiment->lp);
    ps_arena_free(&experiment->arena);
    *experiment = (ps_experiment){0};
}
