/* Path flows, and their pricing by one shortest-path search per source. Threads share out the
 * sources, and the result does not depend on their number. */
#include "route/flow.h"

#include "base/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A source with few demands on a large network gets a bidirectional search for each demand,
     * which costs less than one tree. */
    FEW_DEMANDS = 4,
    LARGE_NETWORK_NODES = 500,

    MIN_PARALLEL_ARCS = 20000,   /* sources times links; a smaller pricing uses one thread */
    SAMPLE_ARCS = 100000000,     /* sources times links that take about a second to search */
    WORK_PER_SIMULATED_HOP = 30, /* converts work to the unit of ps_warn_if_slow */
    COMPARISON_WORK = 2,         /* per link of a known path that a new path is compared with */
};

/* One thread's scratch space, padded so that no two share a cache line. */
struct ps_searcher {
    ps_tree tree, back; /* `back` is the backward half of a bidirectional search */
    int64_t work;
    bool failed; /* memory ran out, or the search gave up */
    char padding[128];
};

ps_path *ps_path_add(const ps_flow *flow, ps_path **list, const uint32_t *links, uint32_t hops)
{
    size_t size = hops * sizeof *links;
    ps_path *path = malloc(sizeof *path + (flow->group ? 2 * size : size));
    if (!path)
        return NULL;
    *path = (ps_path){.next = *list, .hops = hops};
    for (uint32_t k = 0; k < hops; k++)
        path->rows[k] = ps_row_of(flow, links[k]);
    if (flow->group)
        memcpy(path->rows + hops, links, size);
    *list = path;
    return path;
}

void ps_path_drop(ps_path **list)
{
    ps_path *path = *list;
    *list = path->next;
    free(path);
}

void ps_commodity_prune(ps_commodity *commodity)
{
    for (ps_path **path = &commodity->paths; *path;) {
        if ((*path)->flow > 0)
            path = &(*path)->next;
        else
            ps_path_drop(path);
    }
}

void ps_difference_init(ps_difference *difference, const ps_flow *flow, ps_arena *arena)
{
    *difference = (ps_difference){0};
    PS_NEW(arena, difference->rows, flow->row_count + 1);
    PS_NEW(arena, difference->uses, flow->row_count);
}

/* The loop has no branch, since none could be predicted. */
static void list_changes(ps_difference *d, const ps_flow *flow, const ps_path *path)
{
    uint32_t count = d->count;
    double time = 0;
    for (uint32_t k = 0; k < path->hops; k++) {
        uint32_t row = path->rows[k];
        int32_t uses = d->uses[row];
        d->uses[row] = 0;
        d->rows[count] = (struct ps_load_change){row, uses * flow->service[row]};
        time += uses * flow->time[row];
        count += uses != 0;
    }
    d->count = count;
    d->time += time;
}

void ps_find_difference(ps_difference *d, const ps_flow *flow, const ps_path *from,
                        const ps_path *to)
{
    for (uint32_t k = 0; k < from->hops; k++)
        d->uses[from->rows[k]]--;
    for (uint32_t k = 0; k < to->hops; k++)
        d->uses[to->rows[k]]++;
    d->count = 0;
    d->time = 0;
    list_changes(d, flow, from);
    list_changes(d, flow, to);
}

typedef struct {
    ps_flow *flow;
    size_t part, parts;
    bool add_paths;
} pricing_job;

/* Adds the shortest path to commodity `i` if it is shorter than all the known paths. If `hops` is 0
 * the path is yet to be traced; otherwise it is in `searcher->tree.path`. */
static void add_if_shorter(const ps_flow *flow, size_t i, uint32_t hops,
                           struct ps_searcher *searcher)
{
    ps_commodity *commodity = &flow->commodities[i];
    double shortest_known = INFINITY;
    for (const ps_path *path = commodity->paths; path; path = path->next) {
        double length = ps_path_length(path->rows, path->hops, flow->length);
        shortest_known = length < shortest_known ? length : shortest_known;
        searcher->work += COMPARISON_WORK * (int64_t)path->hops;
    }
    if (ps_is_shorter(commodity->distance, shortest_known * (1 - flow->least_saving))) {
        commodity->saving = shortest_known - commodity->distance;
        if (hops == 0)
            hops = ps_tree_trace(&searcher->tree, flow->traffic->demands.items[i].destination);
        if (!ps_path_add(flow, &commodity->paths, searcher->tree.path, hops))
            searcher->failed = true;
    }
}

static void price_source(void *shared, unsigned worker, size_t index)
{
    const pricing_job *job = shared;
    size_t source = job->part + index * job->parts;
    const ps_flow *flow = job->flow;
    const ps_demand *demands = flow->traffic->demands.items;
    struct ps_searcher *searcher = &flow->searchers[worker];
    ps_tree *tree = &searcher->tree;
    size_t first = flow->source_starts.items[source], end = flow->source_starts.items[source + 1];

    if (ps_is_cancelled(flow->context))
        return;
    bool bidirectional = !ps_tree_is_limited(tree) && end - first <= FEW_DEMANDS &&
                         flow->network->node_count >= LARGE_NETWORK_NODES;
    bool needs_tree = false;
    ps_tree_reset(tree);
    ps_tree_add_root(tree, demands[first].source);
    for (size_t i = first; i < end; i++) {
        if (!demands[i].links && !bidirectional) {
            ps_tree_want(tree, demands[i].destination);
            needs_tree = true;
        }
    }
    if (searcher->failed || (needs_tree && !ps_tree_grow(tree, flow->link_length))) {
        searcher->failed = true;
        return;
    }

    for (size_t i = first; i < end; i++) {
        ps_commodity *commodity = &flow->commodities[i];
        commodity->saving = 0;
        uint32_t hops = 0;
        if (demands[i].links)
            commodity->distance =
                ps_path_length(demands[i].links, demands[i].hops, flow->link_length);
        else if (bidirectional)
            commodity->distance = ps_tree_meet(tree, &searcher->back, flow->link_length,
                                               demands[i].source, demands[i].destination, &hops);
        else
            commodity->distance = tree->distance[demands[i].destination];
        if (job->add_paths && !demands[i].links)
            add_if_shorter(flow, i, hops, searcher);
    }
}

ps_status ps_flow_price(ps_flow *flow, size_t part, size_t parts, bool add_paths)
{
    pricing_job job = {flow, part, parts, add_paths};
    size_t all_sources = flow->source_starts.count - 1;
    size_t part_sources = (all_sources + parts - 1 - part) / parts;
    for (uint32_t e = 0; flow->group && part_sources > 0 && e < flow->network->link_count; e++)
        flow->link_length[e] = flow->length[flow->group->orbit_of_link[e]];
    bool parallel = part_sources * flow->network->link_count >= MIN_PARALLEL_ARCS;
    ps_parallel(parallel ? flow->threads : 1, part_sources, price_source, &job);

    bool failed = false;
    for (unsigned t = 0; t < flow->threads; t++) {
        struct ps_searcher *searcher = &flow->searchers[t];
        flow->work += searcher->work + PS_ARC_WORK * (searcher->tree.work + searcher->back.work);
        searcher->work = searcher->tree.work = searcher->back.work = 0;
        flow->gave_up |= searcher->tree.gave_up;
        failed |= searcher->failed;
    }
    return failed ? ps_out_of_memory(flow->context) : ps_check_cancelled(flow->context);
}

double ps_flow_weighted_distance(const ps_flow *flow)
{
    double sum = 0;
    for (size_t i = 0; i < flow->count; i++)
        sum += flow->commodities[i].amount * flow->commodities[i].distance;
    return sum;
}

void ps_flow_count_loads(ps_flow *flow)
{
    memset(flow->load, 0, flow->row_count * sizeof *flow->load);
    for (size_t i = 0; i < flow->count; i++)
        for (const ps_path *path = flow->commodities[i].paths; path; path = path->next)
            for (uint32_t k = 0; k < path->hops; k++)
                flow->load[path->rows[k]] += path->flow;
    for (uint32_t row = 0; row < flow->row_count; row++)
        flow->load[row] *= flow->service[row];
}

double ps_flow_congestion(const ps_flow *flow)
{
    double most = 0;
    for (uint32_t row = 0; row < flow->row_count; row++)
        most = flow->load[row] > most ? flow->load[row] : most;
    return most;
}

double ps_flow_travel_time(const ps_flow *flow)
{
    double sum = 0;
    for (uint32_t row = 0; row < flow->row_count; row++)
        sum += flow->load[row] / flow->service[row] * flow->time[row];
    return sum;
}

double ps_flow_toll_weight(const ps_flow *flow)
{
    double sum = 0;
    for (uint32_t row = 0; row < flow->row_count; row++)
        sum += flow->time[row] / flow->service[row];
    return sum;
}

/* The packet counts are divided by their greatest common divisor first, so that every multiple of a
 * traffic gets the same amounts, to the bit. */
static ps_status add_commodities(ps_flow *flow)
{
    const ps_demand *demands = flow->traffic->demands.items;
    int64_t divisor = 0;
    for (size_t i = 0; i < flow->count && divisor != 1; i++)
        divisor = ps_gcd(demands[i].packets, divisor);
    divisor = ps_max(divisor, 1);
    int64_t total = ps_traffic_packets(flow->traffic) / divisor;

    for (size_t i = 0; i <= flow->count; i++) {
        bool is_boundary = i == 0 || i == flow->count || demands[i].source != demands[i - 1].source;
        if (is_boundary && !PS_PUSH(&flow->arena, flow->source_starts, i))
            return ps_out_of_memory(flow->context);
    }
    for (size_t i = 0; i < flow->count; i++) {
        ps_commodity *commodity = &flow->commodities[i];
        int64_t reduced = demands[i].packets / divisor;
        commodity->amount = (double)reduced / (double)total;
    }
    return PS_OK;
}

static ps_status add_searchers(ps_flow *flow, ps_path_limit limit)
{
    unsigned threads =
        (unsigned)ps_max(1, ps_min(flow->context->threads, (int64_t)flow->source_starts.count));
    if (!PS_NEW(&flow->arena, flow->searchers, threads))
        return ps_out_of_memory(flow->context);
    flow->threads = threads;
    for (unsigned t = 0; t < threads; t++) {
        PS_TRY(ps_tree_init(&flow->searchers[t].tree, flow->network, limit.hops, flow->context));
        flow->searchers[t].tree.limit = limit;
        PS_TRY(ps_tree_init(&flow->searchers[t].back, flow->network, 0, flow->context));
    }
    return PS_OK;
}

/* Rejects demand `i` if it has no path, or only a fixed path with too many links. */
static ps_status check_path(const ps_flow *flow, size_t i, uint32_t max_hops)
{
    const ps_demand *demand = &flow->traffic->demands.items[i];
    const ps_path *path = flow->commodities[i].paths;
    const char *from = ps_node_name(flow->network, demand->source);
    const char *to = ps_node_name(flow->network, demand->destination);
    if (max_hops > 0 && (!path || path->hops > max_hops))
        return ps_reject(flow->context,
                         "no %spath of at most %u link%s leads from \"%s\" to \"%s\"; raise "
                         "--max-hops",
                         path ? "given " : "", max_hops, max_hops > 1 ? "s" : "", from, to);
    if (!path && flow->network->no_relay && flow->network->failed_count == 0)
        return ps_reject(flow->context,
                         "no path through switches alone leads from \"%s\" to \"%s\", which is "
                         "unreachable; give --relay, or --drop-unreachable",
                         from, to);
    if (!path && flow->network->failed_count > 0)
        return ps_reject(
            flow->context,
            "without the failed links, no path leads from \"%s\" to \"%s\", which is unreachable; "
            "--drop-unreachable delivers the rest",
            from, to);
    if (!path)
        return ps_reject(flow->context,
                         "no path leads from \"%s\" to \"%s\", which is unreachable; give "
                         "--largest-component, or --undirected if the file's edges go both ways",
                         from, to);
    return PS_OK;
}

/* Finds every demand's quickest path. On a large instance the sources are priced in parts, and the
 * work of the first part gives an early estimate of the time for the whole run. */
static ps_status find_quickest(ps_flow *flow)
{
    size_t parts = 1 + flow->source_starts.count * flow->network->link_count / SAMPLE_ARCS;
    for (size_t part = 0; part < parts && part + 1 < flow->source_starts.count; part++) {
        PS_TRY(ps_flow_price(flow, part, parts, true));
        if (part == 0) {
            /* A run searches from every source at least twice. */
            double run_work = 2.0 * (double)flow->work * (double)parts;
            ps_warn_if_slow(flow->context, run_work / WORK_PER_SIMULATED_HOP / flow->threads,
                            "use a smaller network, or fewer sources");
        }
    }
    return PS_OK;
}

ps_status ps_flow_init_empty(ps_flow *flow, const ps_network *network, const ps_traffic *traffic,
                             const ps_group *group, ps_context *context)
{
    uint32_t rows = group ? group->orbit_count : network->link_count;
    *flow = (ps_flow){.network = network,
                      .traffic = traffic,
                      .context = context,
                      .group = group,
                      .row_count = rows};
    PS_NEW(&flow->arena, flow->commodities, traffic->demands.count);
    PS_NEW(&flow->arena, flow->service, rows);
    PS_NEW(&flow->arena, flow->time, rows);
    PS_NEW(&flow->arena, flow->load, rows);
    PS_NEW(&flow->arena, flow->length, rows);
    flow->link_length =
        group ? ps_alloc(&flow->arena, network->link_count, sizeof(double)) : flow->length;
    PS_TRY(ps_arena_check(&flow->arena, context));
    flow->count = traffic->demands.count;
    for (uint32_t row = 0; row < rows; row++) {
        flow->service[row] = (double)ps_row_link(flow, row)->service / ps_row_size(flow, row);
        flow->length[row] = flow->time[row] = (double)ps_link_time(ps_row_link(flow, row));
    }
    return add_commodities(flow);
}

ps_status ps_flow_init(ps_flow *flow, const ps_network *network, const ps_traffic *traffic,
                       const ps_group *group, ps_path_limit limit, ps_context *context)
{
    PS_TRY(ps_flow_init_empty(flow, network, traffic, group, context));
    return ps_flow_take_shortest(flow, limit);
}

ps_status ps_flow_take_shortest(ps_flow *flow, ps_path_limit limit)
{
    for (size_t i = 0; i < flow->count; i++) {
        const ps_demand *demand = &flow->traffic->demands.items[i];
        if (demand->links &&
            !ps_path_add(flow, &flow->commodities[i].paths, demand->links, demand->hops))
            return ps_out_of_memory(flow->context);
    }
    PS_TRY(add_searchers(flow, limit));
    PS_TRY(find_quickest(flow));
    for (size_t i = 0; i < flow->count; i++) {
        PS_TRY(check_path(flow, i, limit.hops));
        flow->commodities[i].paths->flow = flow->commodities[i].amount;
    }
    ps_flow_count_loads(flow);
    return PS_OK;
}

void ps_flow_free(ps_flow *flow)
{
    for (size_t i = 0; i < flow->count; i++)
        while (flow->commodities[i].paths)
            ps_path_drop(&flow->commodities[i].paths);
    for (unsigned t = 0; t < flow->threads; t++) {
        ps_tree_free(&flow->searchers[t].tree);
        ps_tree_free(&flow->searchers[t].back);
    }
    ps_arena_free(&flow->arena);
    *flow = (ps_flow){0};
}
