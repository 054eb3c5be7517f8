#include "verify/bounds.h"

#include <stdlib.h>
#include <string.h>

/* Work for one machine, of which none can start before `head`, and after which each job still needs
 * `tail` or more. No schedule ends before head + work + tail. */
typedef struct {
    ps_time head, work, tail;
    uint32_t machine;
    uint32_t leaf; /* its place among the machine's, by tail */
} workload;

static const workload NO_WORK = {.head = PS_OVERFLOW, .tail = PS_OVERFLOW};

static void add_work(workload *load, ps_time head, ps_time work, ps_time tail)
{
    load->head = ps_min(load->head, head);
    load->work = ps_add(load->work, work);
    load->tail = ps_min(load->tail, tail);
}

static void add_route(const ps_network *network, const ps_demand *route, workload *loads,
                      ps_findings *findings)
{
    ps_time length = 0, head = 0;
    for (uint32_t k = 0; k < route->hops; k++)
        length += ps_link_time(&network->links[route->links[k]]);
    for (uint32_t k = 0; k < route->hops; k++) {
        const ps_link *link = &network->links[route->links[k]];
        add_work(&loads[route->links[k]], head, ps_multiply(route->packets, link->service),
                 length - head - link->service);
        head += ps_link_time(link);
    }
    findings->hops = ps_add(findings->hops, ps_multiply(route->packets, route->hops));
    findings->dilation = ps_max(findings->dilation, length);
}

ps_status ps_bound_routes(const ps_network *network, const ps_traffic *routes,
                          ps_findings *findings, ps_context *context)
{
    workload *loads = calloc(network->link_count + 1, sizeof *loads);
    if (!loads)
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++)
        loads[e] = NO_WORK;
    findings->hops = findings->congestion = findings->dilation = 0;
    for (size_t i = 0; i < routes->demands.count; i++)
        add_route(network, &routes->demands.items[i], loads, findings);

    findings->lower_bound = findings->dilation;
    for (const workload *load = loads; load < loads + network->link_count; load++) {
        findings->congestion = ps_max(findings->congestion, load->work);
        if (load->work > 0)
            findings->lower_bound =
                ps_max(findings->lower_bound, ps_add(load->head + load->tail, load->work));
    }
    free(loads);
    if (findings->hops == PS_OVERFLOW || findings->lower_bound == PS_OVERFLOW)
        return ps_reject(context, "the time of all hops overflows 64 bits; use fewer packets");
    return PS_OK;
}

/* Fills in one workload for each stage of the type. */
static void add_type(const ps_shop *shop, uint32_t t, workload *loads, ps_findings *findings)
{
    const ps_job_type *type = &shop->types[t];
    for (uint32_t k = 0; k < type->stages; k++) {
        loads[k] = NO_WORK;
        loads[k].machine = type->machines[k];
    }
    for (int64_t job = 0; job < type->jobs; job++) {
        ps_time arrival = ps_release_time(type, job), length = 0, done = 0;
        for (uint32_t k = 0; k < type->stages; k++)
            length += ps_job_timing(shop, t, k, job).service;
        for (uint32_t k = 0; k < type->stages; k++) {
            ps_time service = ps_job_timing(shop, t, k, job).service;
            add_work(&loads[k], arrival + done, service, length - done - service);
            done += service;
        }
        findings->hops += type->stages;
        findings->dilation = ps_max(findings->dilation, length);
        findings->lower_bound = ps_max(findings->lower_bound, arrival + length);
    }
}

static int by_machine_and_tail(const void *left, const void *right)
{
    const workload *a = left, *b = right;
    return a->machine != b->machine ? PS_COMPARE(a->machine, b->machine)
                                    : PS_COMPARE(a->tail, b->tail);
}

static int latest_head_first(const void *a, const void *b)
{
    return PS_COMPARE(((const workload *)b)->head, ((const workload *)a)->head);
}

/* A node of a binary tree whose leaves are in order of tail (Vilim's theta tree). Of the workloads
 * below it, it has the sum, and the most that any set of them needs as work plus least tail. */
typedef struct {
    ps_time work, finish;
} subtree;

/* Raises the bound to the best of any set of one machine's workloads, which are in order of tail.
 * They join the tree from the latest head down, so none in the tree can start before the newest. */
static void bound_machine(workload *loads, size_t count, subtree *tree, ps_findings *findings)
{
    size_t leaves = 1;
    while (leaves < count)
        leaves *= 2;
    memset(tree, 0, 2 * leaves * sizeof *tree);
    for (size_t i = 0; i < count; i++)
        loads[i].leaf = (uint32_t)i;
    qsort(loads, count, sizeof *loads, latest_head_first);
    for (const workload *load = loads; load < loads + count; load++) {
        size_t node = leaves + load->leaf;
        tree[node] = (subtree){load->work, load->work + load->tail};
        while ((node /= 2) > 0) {
            subtree shorter = tree[2 * node], longer = tree[2 * node + 1];
            tree[node] = (subtree){shorter.work + longer.work,
                                   ps_max(shorter.finish + longer.work, longer.finish)};
        }
        findings->lower_bound = ps_max(findings->lower_bound, load->head + tree[1].finish);
    }
    findings->congestion = ps_max(findings->congestion, tree[1].work);
}

static ps_status bound_shop(const ps_shop *shop, ps_findings *findings, ps_arena *arena,
                            ps_context *context)
{
    size_t count = 0;
    workload *loads;
    subtree *tree;
    for (size_t t = 0; t < shop->type_count; t++)
        count += shop->types[t].stages;
    PS_NEW(arena, loads, count);
    PS_NEW(arena, tree, 4 * count);
    PS_TRY(ps_arena_check(arena, context));

    findings->hops = findings->congestion = findings->dilation = findings->lower_bound = 0;
    count = 0;
    for (uint32_t t = 0; t < shop->type_count; t++) {
        add_type(shop, t, loads + count, findings);
        count += shop->types[t].jobs > 0 ? shop->types[t].stages : 0;
    }
    qsort(loads, count, sizeof *loads, by_machine_and_tail);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && loads[end].machine == loads[first].machine)
            end++;
        bound_machine(loads + first, end - first, tree, findings);
    }
    return PS_OK;
}

ps_status ps_bound_shop(const ps_shop *shop, ps_findings *findings, ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = bound_shop(shop, findings, &arena, context);
    ps_arena_free(&arena);
    return status;
}
