#include "tests.h"

#include "model/draft.h"
#include "model/shortest.h"
#include "verify/checker.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

ps_context context;
static uint64_t last_seed;

void give_up(const char *condition, const char *file, int line)
{
    fail_msg("%s:%d: %s (seed %" PRIu64 "; last message: %s)", file, line, condition, last_seed,
             context.message);
    abort();
}

static void make_network(ps_random *random, instance_shape shape, ps_routing_problem *e)
{
    uint32_t nodes = 2 + ps_random_below(random, shape.nodes - 1);
    ps_draft draft;
    ps_draft_init(&draft, &e->network, &e->arena, &context);
    for (uint32_t v = 0; v < nodes; v++) {
        MUST(ps_draft_node(&draft, NULL));
        MUST(ps_draft_edge(&draft, v, (v + 1) % nodes, false));
    }
    for (uint32_t extra = ps_random_below(random, 3 * nodes); extra > 0; extra--) {
        uint32_t from = ps_random_below(random, nodes);
        MUST(ps_draft_edge(&draft, from, ps_random_below(random, nodes), false));
    }
    MUST(ps_draft_finish(&draft, "random"));
    ps_draft_free(&draft);
    for (uint32_t i = 0; i < e->network.link_count && shape.service > 0; i++) {
        uint32_t scale = 1 + (shape.service >> ps_random_below(random, 16)) % shape.service;
        e->network.links[i].service =
            1 + ps_random_below(random, shape.service > 100 ? scale : shape.service);
        e->network.links[i].delay = ps_random_below(random, shape.delay + 1);
    }
}

static void fix_path(ps_random *random, ps_routing_problem *e, ps_demand *demand)
{
    ps_tree tree;
    double *length;
    uint32_t *links;
    REQUIRE(PS_NEW(&e->arena, length, e->network.link_count));
    REQUIRE(PS_NEW(&e->arena, links, e->network.node_count));
    for (uint32_t i = 0; i < e->network.link_count; i++)
        length[i] = ps_random_real(random);
    MUST(ps_tree_init(&tree, &e->network, 0, &context));
    ps_tree_add_root(&tree, demand->source);
    REQUIRE(ps_tree_grow(&tree, length));
    demand->hops = ps_tree_trace(&tree, demand->destination);
    for (uint32_t k = 0; k < demand->hops; k++)
        links[k] = tree.path[k];
    demand->links = links;
    ps_tree_free(&tree);
}

void make_instance(uint64_t seed, instance_shape shape, ps_routing_problem *e,
                   ps_settings *settings)
{
    ps_random random = {last_seed = seed};
    *e = (ps_routing_problem){0};
    ps_settings_init(settings);
    settings->traffic.name = "random";
    make_network(&random, shape, e);
    uint32_t nodes = e->network.node_count;
    for (uint32_t count = 1 + ps_random_below(&random, shape.demands); count > 0; count--) {
        ps_demand demand = {.source = ps_random_below(&random, nodes)};
        demand.destination = (demand.source + 1 + ps_random_below(&random, nodes - 1)) % nodes;
        demand.packets = 1 + ps_random_below(&random, shape.packets);
        if (ps_random_below(&random, 100) < shape.fixed_percent)
            fix_path(&random, e, &demand);
        REQUIRE(PS_PUSH(&e->arena, e->base.demands, demand));
    }
    MUST(ps_traffic_settle(&e->base, &context));
    e->traffic = e->base;
}

static bool has_path(const ps_network *network, const ps_demand *demand)
{
    uint64_t reached = UINT64_C(1) << demand->source;
    for (uint32_t round = 0; round < network->node_count; round++)
        for (const ps_link *l = network->links; l < network->links + network->link_count; l++)
            if (reached >> l->from & 1 &&
                (l->from == demand->source || network->nodes[l->from].is_switch))
                reached |= UINT64_C(1) << l->to;
    for (uint32_t k = 1; k < demand->hops; k++)
        if (!network->nodes[network->links[demand->links[k]].from].is_switch)
            return false;
    return reached >> demand->destination & 1;
}

void forbid_relaying(ps_routing_problem *e)
{
    ps_network *network = &e->network;
    REQUIRE(network->node_count <= 64);
    network->no_relay = true;
    for (uint32_t v = 0; v < network->node_count; v++)
        network->nodes[v].is_switch = true;
    for (uint32_t v = 1; v < network->node_count; v += 2) {
        network->nodes[v].is_switch = false;
        for (size_t i = 0; i < e->base.demands.count; i++)
            network->nodes[v].is_switch |= !has_path(network, &e->base.demands.items[i]);
    }
}

ps_status route(ps_routing_problem *e, const ps_settings *settings)
{
    PS_TRY(ps_solve_flow_lp(e, settings, &context));
    return ps_choose_paths(e, settings, &context);
}

void make_shop_template(uint64_t seed, shop_shape shape, ps_shop_template *shop_template,
                        ps_arena *arena)
{
    ps_random random = {last_seed = seed};
    uint32_t types = 1 + ps_random_below(&random, shape.types),
             machines = 1 + ps_random_below(&random, shape.machines);
    PS_VECTOR(ps_template_step) steps = {0};
    for (uint32_t i = 0; i < types; i++) {
        for (uint32_t k = 1 + ps_random_below(&random, shape.stages); k > 0; k--) {
            ps_template_step step = {i, ps_random_below(&random, machines), 0};
            step.time =
                ps_random_below(&random, 5) == 0 ? 0 : 1 + ps_random_below(&random, shape.time);
            REQUIRE(PS_PUSH(arena, steps, step));
        }
    }
    MUST(ps_template_build(shop_template, steps.items, steps.count, types, machines, arena,
                           &context));
    for (ps_job_type *type = shop_template->types; type < shop_template->types + types; type++) {
        type->jobs = 1 + ps_random_below(&random, shape.jobs);
        if (shape.rates && ps_random_below(&random, 3) > 0)
            type->rate = (ps_rate){1 + ps_random_below(&random, 2),
                                   3 * types * (1 + ps_type_time(shop_template, type))};
    }
}

static ps_status keep_hop(void *state, const ps_hop *hop)
{
    recording *r = state;
    return PS_PUSH(&r->arena, r->hops, *hop) ? PS_OK : PS_FAILURE;
}

ps_sink sink_into(recording *r)
{
    return (ps_sink){keep_hop, r, NULL};
}

void record(const ps_shop *shop, const char *algorithm, ps_schedule_options options, recording *r)
{
    ps_sink sink = sink_into(r);
    options.algorithm = ps_menu_choose(&ps_algorithms, algorithm, &context);
    options.sink = &sink;
    options.time_limit = INFINITY;
    REQUIRE(options.algorithm);
    MUST(ps_run_algorithm(shop, &options, &r->outcome, &context));
    REQUIRE(r->hops.count == (size_t)shop->operations);
}

typedef struct {
    const ps_routing_problem *experiment;
    const recording *recording;
} replay;

static ps_status feed(ps_checker *checker, void *state)
{
    const replay *r = state;
    for (size_t i = 0; i < r->recording->hops.count; i++) {
        const ps_hop *hop = &r->recording->hops.items[i];
        const ps_link *link = &r->experiment->network.links[hop->machine];
        const ps_demand *route = &r->experiment->routes.demands.items[hop->type];
        PS_TRY(ps_check_hop(checker,
                            &(ps_claim){hop->start, hop->machine, hop->job, link->from, link->to,
                                        route->source, route->destination, hop->stage, i + 1}));
    }
    return PS_OK;
}

ps_status check_against(const ps_routing_problem *e, ps_instance instance, const recording *r,
                        ps_findings *found)
{
    *found = (ps_findings){0};
    return ps_check_hops(feed, &(replay){e, r}, "", &instance, found, &context);
}

ps_findings check_recording(const ps_routing_problem *e, uint32_t max_hops, const recording *r)
{
    ps_findings found;
    MUST(check_against(e, instance_of(e, max_hops), r, &found));
    return found;
}

ps_status verify_proof(const ps_routing_problem *e, uint32_t max_hops, ps_time horizon,
                       ps_time *bound)
{
    FILE *file = tmpfile();
    REQUIRE(file);
    ps_write_proof(file, &e->result.bounds.proof);
    if (horizon >= e->result.bounds.proof.bound)
        fprintf(file, "0,%" PRId64 ",%" PRId64 ",0\n", horizon - 1, horizon - 1);
    ps_instance instance = instance_of(e, max_hops);
    ps_findings findings = {0};
    ps_status status =
        ps_verify_proof(path_of(file, (char[32]){0}), &instance, &findings, &context);
    REQUIRE(fclose(file) == 0);
    *bound = findings.lower_bound;
    return status;
}

uint32_t tightest_limit(ps_routing_problem *e, ps_settings settings)
{
    ps_status status;
    do {
        settings.routing.max_hops++;
        status = ps_solve_flow_lp(e, &settings, &context);
        ps_lp_free(e->lp);
        e->lp = NULL;
    } while (status == PS_BAD_INPUT);
    return (uint32_t)settings.routing.max_hops;
}

bool next_arrangement(uint32_t *items, size_t count)
{
    size_t pivot = count - 1, other = count - 1;
    while (pivot > 0 && items[pivot - 1] >= items[pivot])
        pivot--;
    if (pivot == 0)
        return false;
    while (items[other] <= items[pivot - 1])
        other--;
    for (size_t a = pivot - 1, b = other; a < b; b = a < pivot ? count - 1 : b - 1, a++) {
        uint32_t kept = items[a];
        items[a] = items[b];
        items[b] = kept;
    }
    return true;
}

/* A stream from tmpfile has no path, so path_of copies it to a file named after its descriptor. */
static char copies_folder[] = "/tmp/pktsync-XXXXXX";
static int highest_copy = -1;

static void remove_copies(void)
{
    for (int descriptor = 0; descriptor <= highest_copy; descriptor++) {
        char path[32] = "";
        ps_append(path, sizeof path, "%s/%d", copies_folder, descriptor);
        unlink(path);
    }
    rmdir(copies_folder);
}

const char *path_of(FILE *file, char path[32])
{
    int descriptor = fileno(file);
    if (highest_copy < 0)
        REQUIRE(mkdtemp(copies_folder) && atexit(remove_copies) == 0);
    highest_copy = (int)ps_max(highest_copy, descriptor);
    REQUIRE(snprintf(path, 32, "%s/%d", copies_folder, descriptor) < 32);
    unlink(path); /* truncating the last copy would make some file systems write it out first */

    FILE *copy = fopen(path, "wb");
    REQUIRE(copy && fflush(file) == 0);
    char bytes[1 << 14];
    ssize_t got;
    for (off_t at = 0; (got = pread(descriptor, bytes, sizeof bytes, at)) > 0; at += got)
        REQUIRE(fwrite(bytes, 1, (size_t)got, copy) == (size_t)got);
    REQUIRE(fclose(copy) == 0 && got == 0);
    return path;
}

bool same_outcome(const ps_outcome *a, const ps_outcome *b)
{
    return a->makespan == b->makespan && a->guarantee == b->guarantee && a->round == b->round &&
           a->max_queue == b->max_queue && a->delivery_sum == b->delivery_sum &&
           a->delivery_error == b->delivery_error &&
           memcmp(a->percentiles, b->percentiles, sizeof a->percentiles) == 0;
}

int by_value(const void *left, const void *right)
{
    return PS_COMPARE(*(const ps_time *)left, *(const ps_time *)right);
}

void check_statistics(const ps_routing_problem *e, recording *r)
{
    const ps_result *result = &e->result;
    const ps_hop *hops = r->hops.items;
    ps_time *arrivals, *waits_from; /* by job; by hop */
    int64_t *longest;
    REQUIRE(PS_NEW(&r->arena, arrivals, (size_t)result->shop.jobs));
    REQUIRE(PS_NEW(&r->arena, waits_from, r->hops.count));
    REQUIRE(PS_NEW(&r->arena, longest, e->network.link_count));
    for (size_t i = 0; i < r->hops.count; i++) {
        waits_from[i] = hops[i].stage > 0 ? arrivals[hops[i].job] : hops[i].start;
        arrivals[hops[i].job] = hops[i].end + e->network.links[hops[i].machine].delay;
    }
    for (size_t i = 0; i < r->hops.count; i++) {
        int64_t queue = 0;
        for (size_t j = 0; j < r->hops.count && waits_from[i] < hops[i].start; j++)
            queue += hops[j].machine == hops[i].machine && waits_from[j] <= waits_from[i] &&
                     waits_from[i] < hops[j].start;
        longest[hops[i].machine] = ps_max(longest[hops[i].machine], queue);
    }
    for (uint32_t l = 0; l < e->network.link_count; l++)
        REQUIRE(longest[l] == result->details.max_queues[l]);
    qsort(arrivals, (size_t)result->shop.jobs, sizeof *arrivals, by_value);
    for (size_t i = 0; i < PS_PERCENTILES; i++)
        REQUIRE(result->outcome.percentiles[i] ==
                arrivals[ps_percentile_rank(&result->shop, i) - 1]);
}
