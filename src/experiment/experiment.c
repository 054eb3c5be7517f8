#include "experiment/experiment.h"

#include "experiment/improve.h"
#include "generate/generate.h"
#include "model/component.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

void ps_settings_init(ps_settings *settings)
{
    *settings = (ps_settings){
        .seed = 1,
        .times = ps_distributions.rows,
        .routing = ps_routings.rows,
        .gap = PS_DEFAULT_GAP,
        .time_limit = INFINITY,
        .effort = 1,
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
        return ps_generate_network(settings->topology, settings->traffic, (uint64_t)settings->seed,
                                   &e->network, &e->arena, context);
    PS_TRY(check_exists(settings->topology, true, context));
    return ps_read_network(settings->topology, &settings->input, &e->network, &e->arena, context);
}

static void warn_of_fixed_paths(const ps_traffic *traffic, const ps_settings *settings,
                                ps_context *context)
{
    size_t fixed = 0, all = traffic->demands.count;
    for (size_t i = 0; i < all; i++)
        fixed += traffic->demands.items[i].links != NULL;
    if (fixed > 0 && fixed == all && (settings->routing_named || settings->gap >= 0))
        ps_warn(context,
                "%s: every path is fixed, so %s has no effect; remove the columns path and links "
                "to route anew",
                settings->traffic, settings->routing_named ? "--routing" : "--gap");
    else if (fixed > 0 && settings->routing_named)
        ps_warn(context, "%s: %zu of the %zu demands have a fixed path, which overrides --routing",
                settings->traffic, fixed, all);
}

static ps_status load_traffic(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (!ps_names_file(settings->traffic, false))
        return ps_generate_traffic(settings->traffic, (uint64_t)settings->seed, &e->network,
                                   &e->base, &e->arena, context);
    PS_TRY(check_exists(settings->traffic, false, context));
    ps_input_options options = settings->input;
    options.fractions = settings->total > 0;
    PS_TRY(ps_read_traffic(settings->traffic, &options, &e->network, &e->base, &e->arena, context));
    warn_of_fixed_paths(&e->base, settings, context);
    return PS_OK;
}

bool ps_inputs_are_random(const ps_settings *settings)
{
    if (settings->shop)
        return ps_shop_is_generated(settings->shop) || settings->times != ps_distributions.rows;
    return ps_network_is_random(settings->topology) || ps_traffic_is_random(settings->traffic);
}

static ps_status read_network(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    PS_TRY(load_network(e, settings, context));
    if (settings->largest_component)
        PS_TRY(ps_keep_largest_component(&e->network, &e->arena, context));
    return ps_at(context, settings->topology, 0,
                 ps_time_links(&e->network, &settings->timing, context));
}

ps_status ps_experiment_read(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (settings->shop && ps_shop_is_generated(settings->shop) && settings->instance)
        return ps_reject(context, "%.200s is one shop; leave out --instance", settings->shop);
    if (settings->shop && ps_shop_is_generated(settings->shop))
        return ps_generate_shop(settings->shop, (uint64_t)settings->seed, &e->shop_template,
                                &e->arena, context);
    if (settings->shop)
        return ps_read_shop(settings->shop, settings->instance, &e->shop_template, &e->arena,
                            context);
    PS_TRY(read_network(e, settings, context));
    return settings->traffic ? load_traffic(e, settings, context) : PS_OK;
}

/* A random network has the same nodes under any seed, so traffic from a file still fits. */
ps_status ps_experiment_redraw(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (settings->shop)
        return ps_shop_is_generated(settings->shop) ? ps_experiment_read(e, settings, context)
                                                    : PS_OK;
    if (ps_network_is_random(settings->topology))
        PS_TRY(read_network(e, settings, context));
    return ps_names_file(settings->traffic, false) ? PS_OK : load_traffic(e, settings, context);
}

static ps_status fail(ps_experiment *e, ps_neighbours pair, ps_context *context)
{
    const char *earlier = e->result.failures;
    e->result.failures =
        ps_format(&e->arena, "%s%s%s,%s", earlier ? earlier : "", earlier ? ";" : "",
                  ps_node_name(&e->network, pair.a), ps_node_name(&e->network, pair.b));
    return ps_fail_links(&e->network, pair, &e->arena, context);
}

ps_status ps_experiment_alter(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    for (size_t i = 0; i < settings->failures.count; i++) {
        ps_neighbours pair;
        PS_TRY(ps_at(context, "--fail", 0,
                     ps_find_neighbours(&e->network, settings->failures.items[i], &pair, context)));
        PS_TRY(fail(e, pair, context));
    }
    if (settings->further_failure)
        PS_TRY(fail(e, *settings->further_failure, context));
    if (settings->total > 0) {
        ps_traffic shared = e->base;
        PS_TRY(ps_traffic_multiply(&shared, 1, &e->base, &e->arena, context));
        PS_TRY(ps_traffic_apportion(&e->base, settings->total, context));
    }
    return ps_at(context, settings->traffic, 0,
                 ps_check_paths_work(&e->network, &e->base, context));
}

ps_status ps_experiment_multiply(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (settings->shop)
        return ps_at(context, settings->shop, 0,
                     ps_template_instantiate(&e->shop_template, ps_max(1, settings->packets),
                                             settings->times, (uint64_t)settings->seed,
                                             &e->result.shop, &e->arena, context));
    e->traffic = e->base;
    if (settings->packets > 1)
        PS_TRY(ps_traffic_multiply(&e->base, settings->packets, &e->traffic, &e->arena, context));
    return PS_OK;
}

ps_status ps_experiment_load(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    PS_TRY(ps_experiment_read(e, settings, context));
    PS_TRY(ps_experiment_alter(e, settings, context));
    if (settings->times != ps_distributions.rows) /* drawing them takes long */
        PS_TRY(ps_check_operations(
            settings->schedule.algorithm,
            ps_multiply(ps_template_operations(&e->shop_template), ps_max(1, settings->packets)),
            context));
    return ps_experiment_multiply(e, settings, context);
}

ps_status ps_experiment_load_jobs(ps_experiment *e, const ps_settings *settings,
                                  ps_context *context)
{
    ps_job_options options = settings->placing;
    options.by_delay = settings->timing.delay != NULL;
    PS_TRY(ps_experiment_load(e, settings, context));
    return ps_read_jobs(settings->jobs, &options, &e->network, &e->placing, &e->arena, context);
}

ps_status ps_experiment_solve(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    if (e->base.demands.count == 0) /* a capture may hold nothing to deliver */
        return PS_OK;
    ps_lp_options options = {settings->gap,
                             settings->time_limit,
                             settings->effort,
                             PS_OVERFLOW,
                             {.hops = (uint32_t)settings->max_hops},
                             settings->no_bound && !settings->improve &&
                                 !ps_routing_needs_lp(settings->routing)};
    e->owns_lp = true;
    return ps_at(context, settings->traffic, 0,
                 ps_lp_solve(&e->network, &e->base, &options, &e->lp, context));
}

static const char *name_of(const void *row)
{
    return ((const ps_choice *)row)->name;
}

void ps_experiment_describe(ps_experiment *e, const ps_settings *settings)
{
    ps_result *result = &e->result;
    result->network = settings->shop ? NULL : &e->network;
    result->times = name_of(settings->times);
    result->routing = ps_traffic_is_routed(&e->base) ? "fixed" : name_of(settings->routing);
    result->algorithm = name_of(settings->schedule.algorithm);
    result->seed = (uint64_t)settings->seed;
    result->max_hops = (uint32_t)settings->max_hops;
    result->multiplier = settings->packets;
    result->total = settings->total;
    result->paced = settings->schedule.pace;
}

/* On given paths, the bottleneck has a bound of its own: no packet gets there for free. */
static ps_status bound_given_paths(ps_experiment *e, ps_context *context)
{
    const ps_shop *shop = &e->result.shop;
    ps_bounds *bounds = &e->result.bounds;
    if (shop->lower_bound <= bounds->lower_bound)
        return PS_OK;
    bounds->lower_bound = shop->lower_bound;
    bounds->proof = (ps_proof){.bound = shop->lower_bound};
    ps_stretch window = {shop->bottleneck.machine, shop->bottleneck.head,
                         shop->lower_bound - 2 - shop->bottleneck.tail, 1};
    if (window.first <= window.last && !PS_PUSH(&e->arena, bounds->proof.stretches, window))
        return ps_out_of_memory(context);
    return PS_OK;
}

ps_status ps_experiment_choose(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    bool given = ps_traffic_is_routed(&e->traffic);
    ps_result *result = &e->result;
    ps_experiment_describe(e, settings);
    result->algorithm = NULL;
    if (settings->shop) {
        result->bounds.lower_bound = result->bounds.proof.bound = result->shop.lower_bound;
        return PS_OK;
    }
    for (size_t i = 0; i < e->traffic.demands.count; i++)
        result->some_fixed |= e->traffic.demands.items[i].links != NULL;
    if (e->lp) {
        ps_routes routes;
        PS_TRY(ps_lp_bound(e->lp, &e->traffic, &result->bounds, &e->arena, context));
        PS_TRY(ps_route(settings->routing, e->lp, &e->traffic, result->seed, &routes, &e->arena,
                        context));
        result->routes = routes.traffic;
        result->bounds.cd_lower_bound = routes.cd_lower_bound;
    } else {
        result->bounds.lengths = ps_alloc(&e->arena, e->network.link_count, sizeof(int64_t));
    }
    PS_TRY(ps_shop_from_routes(&e->network, &result->routes, &result->shop, &e->arena, context));
    result->chosen_paths = !given;
    if (given)
        PS_TRY(bound_given_paths(e, context));
    result->bounds.certified_bound = result->bounds.lower_bound;
    if (settings->no_bound) /* a search still needs to know when to stop */
        result->bounds =
            (ps_bounds){result->bounds.lower_bound, .omitted = true, .proof = result->bounds.proof};
    return PS_OK;
}

ps_status ps_experiment_route(ps_experiment *e, const ps_settings *settings, ps_context *context)
{
    PS_TRY(ps_experiment_solve(e, settings, context));
    return ps_experiment_choose(e, settings, context);
}

/* What the algorithm proves of chosen paths or of paced releases does not hold for all. */
void ps_experiment_note_outcome(ps_experiment *e)
{
    ps_result *result = &e->result;
    ps_outcome *outcome = &result->outcome;
    result->unimproved_makespan = outcome->makespan;
    if (!result->chosen_paths && !result->paced)
        result->bounds.lower_bound = ps_max(result->bounds.lower_bound, outcome->lower_bound);
    else if (outcome->lower_bound == outcome->makespan &&
             outcome->makespan > result->bounds.lower_bound)
        outcome->stopped_by = result->paced ? "pace" : "paths";
}

/* Makes the final schedule, unless its outcome is known and nothing more is asked for. */
static ps_status schedule_improved(ps_experiment *e, const ps_schedule_options *options,
                                   ps_context *context)
{
    ps_result *result = &e->result;
    ps_outcome outcome = result->outcome;
    if (options->plan || options->sink || options->details)
        PS_TRY(ps_schedule(&result->shop, options, &outcome, context));
    ps_take_better_outcome(result, outcome);
    if (result->outcome.makespan == result->bounds.lower_bound)
        result->search_stopped_by = NULL;
    return PS_OK;
}

ps_status ps_experiment_schedule(ps_experiment *e, const ps_settings *settings, const ps_sink *sink,
                                 ps_context *context)
{
    ps_result *result = &e->result;
    ps_schedule_options options = settings->schedule;
    options.seed = (uint64_t)settings->seed;
    if (result->chosen_paths)
        options.routed =
            (ps_routed_network){e->network.node_count, ps_traffic_pairs(&result->routes)};
    options.time_limit = settings->time_limit;
    options.effort = fmax(settings->effort, DBL_MIN); /* there, 0 is the default */
    ps_experiment_describe(e, settings);
    if (settings->improve)
        PS_TRY(ps_improve(e, settings, &options, context));

    options.sink = sink;
    if (settings->details) {
        PS_TRY(ps_details_init(&result->details, &result->shop, settings->snapshots, &e->arena,
                               context));
        options.details = &result->details;
    }
    if (settings->improve)
        return schedule_improved(e, &options, context);
    PS_TRY(ps_schedule(&result->shop, &options, &result->outcome, context));
    ps_experiment_note_outcome(e);
    return PS_OK;
}

void ps_experiment_branch(const ps_experiment *trunk, ps_experiment *branch)
{
    *branch = *trunk;
    branch->owns_lp = false;
    branch->arena = (ps_arena){0};
}

void ps_experiment_free(ps_experiment *experiment)
{
    if (experiment->owns_lp)
        ps_lp_free(experiment->lp);
    ps_arena_free(&experiment->arena);
    *experiment = (ps_experiment){0};
}
