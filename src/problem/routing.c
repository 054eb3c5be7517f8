#include "problem/routing.h"

#include "base/clock.h"
#include "base/effort.h"
#include "generate/generate.h"
#include "model/loss.h"
#include "problem/arrivals.h"
#include "problem/inputs.h"
#include "problem/routing_files.h"
#include "problem/routing_report.h"

/* Loading. */

static ps_status read_inputs(void *problem, const ps_settings *settings, ps_context *context)
{
    ps_routing_problem *p = problem;
    PS_TRY(ps_load_topology(settings, &p->network, &p->arena, context));
    if (!settings->traffic.name)
        return PS_OK;
    PS_TRY(ps_load_traffic(settings, &p->network, &p->base, &p->arena, context));
    p->duration = p->base.duration;
    return PS_OK;
}

/* Only the traffic, once it is read, shows whether --packet-size has any effect without a trace. */
static ps_status check_packet_size(const ps_routing_problem *p, const ps_settings *settings,
                                   ps_context *context)
{
    const ps_timing_options *timing = &settings->topology.timing;
    if (timing->packet_size > 0 && !ps_has_capacities(timing) && !p->base.from_bytes)
        return ps_reject(context, "--packet-size needs --capacity, --default-capacity, --pcap or "
                                  "traffic in bytes");
    return PS_OK;
}

static ps_status drop_lost_traffic(ps_routing_problem *p, const ps_settings *settings,
                                   ps_context *context)
{
    ps_loss_rule rule = {settings->traffic.drop_unreachable, (uint32_t)settings->routing.max_hops};
    ps_loss loss;
    p->with_lost = p->base;
    PS_TRY(ps_drop_lost_traffic(&p->network, rule, &p->base, &loss, &p->arena, context));
    p->lost_pairs = loss.pairs;
    p->lost_packets = loss.packets;
    return PS_OK;
}

/* Fails the links, scales the traffic to its total, and then drops what is lost of that. */
static ps_status alter_inputs(ps_routing_problem *p, const ps_settings *settings,
                              ps_context *context)
{
    PS_TRY(ps_apply_failures(&settings->topology, &p->network, &p->failures, &p->arena, context));
    if (settings->traffic.total > 0) {
        ps_traffic shared = p->base; /* with a sweep's other branches */
        PS_TRY(ps_traffic_multiply(&shared, 1, &p->base, &p->arena, context));
        PS_TRY(ps_traffic_apportion(&p->base, settings->traffic.total, context));
    }
    PS_TRY(drop_lost_traffic(p, settings, context));
    return ps_at(context, settings->traffic.name, 0,
                 ps_check_paths_work(&p->network, &p->base, context));
}

static ps_status multiply_counts(ps_routing_problem *p, const ps_settings *settings,
                                 ps_context *context)
{
    p->traffic = p->base;
    if (settings->traffic.packets <= 1)
        return PS_OK;
    if (ps_multiply(p->lost_packets, settings->traffic.packets) == PS_OVERFLOW)
        return ps_reject(context, "the number of packets overflows 64 bits; use fewer");
    return ps_traffic_multiply(&p->base, settings->traffic.packets, &p->traffic, &p->arena,
                               context);
}

static ps_status multiply(ps_routing_problem *p, const ps_settings *settings, ps_context *context)
{
    PS_TRY(multiply_counts(p, settings, context));
    return ps_make_releases(p, settings, context);
}

static ps_status load(void *problem, const ps_settings *settings, ps_context *context)
{
    PS_TRY(read_inputs(problem, settings, context));
    PS_TRY(alter_inputs(problem, settings, context));
    return multiply(problem, settings, context);
}

/* Solving. */

ps_status ps_solve_flow_lp(ps_routing_problem *p, const ps_settings *settings, ps_context *context)
{
    const ps_routing_settings *routing = &settings->routing;
    if (p->base.demands.count == 0) /* a capture may hold nothing to deliver */
        return PS_OK;
    /* Half of the time is kept for any solvers, or further LPs. */
    bool leaves_time = (routing->improve && !routing->paths_only) ||
                       routing->method == ps_menu_find(&ps_routings, "lp-cd");
    ps_lp_options options = {.gap = routing->gap,
                             .time_limit = settings->time_limit / (leaves_time ? 2 : 1),
                             .effort = settings->effort,
                             .most_work = PS_OVERFLOW,
                             .weight = routing->weight,
                             .limit.hops = (uint32_t)routing->max_hops,
                             .skip = routing->no_bound && !routing->improve &&
                                     !ps_routing_needs_lp(routing->method)};
    double start = ps_seconds();
    p->owns_lp = true;
    PS_TRY(ps_at(context, settings->traffic.name, 0,
                 settings->traffic.load > 0
                     ? ps_solve_load_lp(p, settings, &options, context)
                     : ps_lp_solve(&p->network, &p->base, &options, &p->lp, context)));
    p->seconds_spent = ps_seconds() - start;
    ps_log(context, "lp: work %.3g, %.3f s", PS_LP_UNIT_WORK * (double)ps_lp_work(p->lp),
           p->seconds_spent);
    return PS_OK;
}

/* On given paths, the bottleneck has a bound of its own: no packet gets there for free. */
static ps_status bound_given_paths(ps_routing_problem *p, ps_context *context)
{
    const ps_shop *shop = &p->result.shop;
    ps_bounds *bounds = &p->result.bounds;
    if (shop->lower_bound <= bounds->lower_bound)
        return PS_OK;
    bounds->lower_bound = shop->lower_bound;
    bounds->found_by = "paths";
    bounds->proof = (ps_proof){.bound = shop->lower_bound};
    ps_stretch window = {shop->bottleneck.machine, shop->bottleneck.head,
                         shop->lower_bound - 2 - shop->bottleneck.tail, 1};
    if (window.first <= window.last && !PS_PUSH(&p->arena, bounds->proof.stretches, window))
        return ps_out_of_memory(context);
    return PS_OK;
}

ps_status ps_choose_paths(ps_routing_problem *p, const ps_settings *settings, ps_context *context)
{
    ps_bounds *bounds = &p->result.bounds;
    double start = ps_seconds();
    p->some_chosen = !ps_traffic_is_routed(&p->traffic);
    for (size_t i = 0; i < p->traffic.demands.count; i++)
        p->some_fixed |= p->traffic.demands.items[i].links != NULL;
    if (p->lp) {
        ps_routes routes;
        const ps_traffic *traffic = p->releases ? &p->releases->traffic : &p->traffic;
        PS_TRY(ps_lp_bound(p->lp, traffic, bounds, &p->arena, context));
        PS_TRY(settings->traffic.load > 0
                   ? ps_route_load(p, settings, &routes, context)
                   : ps_route(settings->routing.method, p->lp, traffic, (uint64_t)settings->seed,
                              &routes, &p->arena, context));
        p->routes = routes.traffic;
        bounds->cd_lower_bound = routes.cd_lower_bound;
    } else {
        bounds->lengths = ps_alloc(&p->arena, p->network.link_count, sizeof(int64_t));
    }
    PS_TRY(ps_shop_with_releases(&p->network, &p->routes, p->releases, &p->result.shop, &p->arena,
                                 context));
    if (!p->some_chosen)
        PS_TRY(bound_given_paths(p, context));
    bounds->certified_bound = bounds->lower_bound;
    if (p->releases && p->lp && (!settings->routing.no_bound || settings->routing.improve))
        PS_TRY(ps_lp_bound_releases(p->lp, p->releases, PS_OVERFLOW, &(int64_t){0}, bounds,
                                    &p->arena, context));
    if (settings->routing.no_bound) /* a search still needs to know when to stop */
        *bounds = (ps_bounds){bounds->lower_bound, .omitted = true, .proof = bounds->proof};
    p->seconds_spent += ps_seconds() - start;
    return PS_OK;
}

/* Under a buffer, `sync` stands for a planned timetable. The packets of a load are not kept, so
 * they cannot be planned ahead: `sync` then reserves each one's hops as it is released. */
static ps_solver_input solver_input_of(const ps_routing_problem *p, const ps_settings *settings)
{
    ps_solver_input input = {ps_instance_of(p, settings),
                             p->lp,
                             settings->routing.method,
                             &p->routes,
                             &p->result.shop,
                             .has_free_paths = p->some_chosen,
                             .policy = ps_schedule_options_of(settings),
                             .improve = settings->routing.improve};
    if (p->some_chosen)
        input.policy.routed =
            (ps_routed_network){p->network.node_count, ps_traffic_pairs(&p->routes)};
    if (input.policy.buffer && input.policy.algorithm == ps_algorithms.rows) {
        input.plan_buffers = settings->traffic.load == 0;
        input.improve &= input.plan_buffers;
        input.policy.buffer = input.plan_buffers ? NULL : input.policy.buffer;
    }
    return input;
}

ps_status ps_schedule_paths(ps_routing_problem *p, const ps_settings *settings,
                            ps_schedule_request request, ps_context *context)
{
    ps_result *result = &p->result;
    ps_schedule_options given = ps_schedule_options_of(settings);
    PS_TRY(ps_check_model(&given, p->releases != NULL, context));
    ps_solver_input input = solver_input_of(p, settings);
    ps_solving_free(&p->solving);
    PS_TRY(ps_solve(&input, &result->bounds, settings->time_limit - p->seconds_spent, &p->solving,
                    context));
    p->routes = p->solving.best.schedule->routes;
    result->shop = p->solving.best.schedule->shop;
    p->is_planned = p->solving.best.is_planned ||
                    (input.policy.buffer && input.policy.algorithm == ps_algorithms.rows);

    ps_replay_options wanted = {request.sink, request.sink_first, request.sink_end,
                                request.details ? &result->details : NULL};
    if (request.details)
        PS_TRY(ps_details_init(&result->details, &result->shop, request.snapshots, &p->arena,
                               context));
    PS_TRY(ps_finish_solving(&input, &p->solving, wanted, &result->outcome, context));
    result->bounds = p->solving.best.bounds;
    return PS_OK;
}

static ps_status solve(void *problem, const ps_settings *settings, ps_outputs *outputs,
                       ps_context *context)
{
    ps_routing_problem *p = problem;
    if (outputs->files[PS_HTML].stream || outputs->files[PS_SVG].stream)
        PS_TRY(ps_check_drawable(&p->network, context));
    if (!outputs->files[PS_PCAP].stream)
        PS_TRY(check_packet_size(p, settings, context));
    PS_TRY(ps_solve_flow_lp(p, settings, context));
    PS_TRY(ps_choose_paths(p, settings, context));
    if (settings->routing.paths_only)
        return PS_OK;
    ps_schedule_request request;
    ps_relay relay;
    ps_relay_init(&relay, context);
    PS_TRY(ps_relay_blame(&relay, ps_open_routing_sinks(p, settings, outputs, &relay, &request)));
    return ps_relay_finish(&relay, ps_schedule_paths(p, settings, request, context));
}

static ps_hop_names name_hop(const void *problem, const ps_hop *hop)
{
    const ps_routing_problem *p = problem;
    const ps_link *link = &p->network.links[hop->machine];
    const ps_demand *route = &p->routes.demands.items[hop->type];
    return (ps_hop_names){.from = ps_node_name(&p->network, link->from),
                          .to = ps_node_name(&p->network, link->to),
                          .source = ps_node_name(&p->network, route->source),
                          .destination = ps_node_name(&p->network, route->destination)};
}

static void free_problem(void *problem)
{
    ps_routing_problem *p = problem;
    if (p->owns_lp)
        ps_lp_free(p->lp);
    ps_solving_free(&p->solving);
    ps_arena_free(&p->arena);
}

/* Sweeping. */

static bool is_random(const ps_settings *settings)
{
    return ps_topology_is_random(&settings->topology) ||
           ps_traffic_is_random(settings->traffic.name);
}

static ps_inputs inputs(const void *problem)
{
    const ps_routing_problem *p = problem;
    return (ps_inputs){.network = p->network, .traffic = p->base, .has_rates = p->duration > 0};
}

static void branch(const void *trunk, void *new_branch)
{
    ps_routing_problem *p = new_branch;
    *p = *(const ps_routing_problem *)trunk;
    p->owns_lp = false;
    p->solving = (ps_solving){0};
    p->arena = (ps_arena){0};
}

static ps_status read_for_sweep(void *problem, const ps_settings *settings, ps_context *context)
{
    PS_TRY(read_inputs(problem, settings, context));
    if (settings->traffic.load > 0)
        PS_TRY(ps_read_load(problem, settings, &(ps_load){0}, context));
    return check_packet_size(problem, settings, context);
}

/* A random network has the same nodes under any seed, so traffic from a file still fits. */
static ps_status redraw(void *problem, const ps_settings *settings, ps_context *context)
{
    ps_routing_problem *p = problem;
    int64_t packet_size = p->network.packet_size; /* the traffic may have set it */
    if (ps_topology_is_random(&settings->topology))
        PS_TRY(ps_load_topology(settings, &p->network, &p->arena, context));
    p->network.packet_size = packet_size;
    if (ps_traffic_is_file(&settings->traffic) || settings->traffic.arrays)
        return PS_OK;
    return ps_load_traffic(settings, &p->network, &p->base, &p->arena, context);
}

static ps_status relax(void *problem, const ps_settings *settings, ps_context *context)
{
    PS_TRY(alter_inputs(problem, settings, context));
    return ps_solve_flow_lp(problem, settings, context);
}

static ps_status prepare(void *problem, const ps_settings *settings, ps_context *context)
{
    PS_TRY(multiply(problem, settings, context));
    return ps_choose_paths(problem, settings, context);
}

static ps_status schedule(void *problem, const ps_settings *settings, ps_context *context)
{
    return ps_schedule_paths(problem, settings, (ps_schedule_request){0}, context);
}

static const ps_sweep_steps sweep_steps = {
    .jobs_key = "packets",
    .is_random = is_random,
    .inputs = inputs,
    .branch = branch,
    .read = read_for_sweep,
    .redraw = redraw,
    .relax = relax,
    .prepare = prepare,
    .schedule = schedule,
};

const ps_problem_type ps_routing_problem_type = {
    .size = sizeof(ps_routing_problem),
    .load = load,
    .solve = solve,
    .report = ps_report_routing,
    .write = ps_write_routing_files,
    .check = ps_check_routing_files,
    .name_hop = name_hop,
    .free = free_problem,
    .sweep = &sweep_steps,
};
