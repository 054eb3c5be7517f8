#include "model/shop.h"

/* The least time that any job needs to reach a machine, and to finish after leaving it. */
typedef struct {
    ps_time head, tail;
} margins;

ps_time ps_type_time(const ps_shop *shop, const ps_job_type *type)
{
    ps_time sum = 0;
    for (uint32_t k = 0; k < type->stages; k++) {
        ps_timing timing = ps_stage_timing(shop, type, k);
        sum = ps_add(sum, ps_add(timing.service, timing.delay));
    }
    return sum;
}

/* Adds so many jobs, which are like this one. */
static void add_jobs(ps_shop *shop, uint32_t i, int64_t job, int64_t count, margins *margin)
{
    const ps_job_type *type = &shop->types[i];
    ps_time length = 0, head = ps_release_time(type, job);
    for (uint32_t k = 0; k < type->stages; k++) {
        ps_timing timing = ps_job_timing(shop, i, k, job);
        length += timing.service + timing.delay;
    }
    shop->dilation = ps_max(shop->dilation, length);
    shop->lower_bound = ps_max(shop->lower_bound, ps_release_time(type, job + count - 1) + length);
    for (uint32_t k = 0; k < type->stages; k++) {
        uint32_t m = type->machines[k];
        ps_timing timing = ps_job_timing(shop, i, k, job);
        shop->work[m] += count * timing.service;
        margin[m].head = ps_min(margin[m].head, head);
        margin[m].tail = ps_min(margin[m].tail, length - timing.service);
        head += timing.service + timing.delay;
        length -= timing.service + timing.delay;
    }
}

ps_status ps_check_stages(double count, ps_context *context)
{
    if (count > PS_MAX_STAGES)
        return ps_reject(context, "the paths exceed the limit of %d links in all", PS_MAX_STAGES);
    return PS_OK;
}

static ps_status count_jobs(ps_shop *shop, ps_context *context)
{
    ps_time serial = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_job_type *type = &shop->types[i];
        ps_time length = ps_multiply(ps_type_time(shop, type), shop->draw ? PS_MOST_DRAWN : 1);
        shop->last_release = ps_max(shop->last_release, ps_release_time(type, type->jobs - 1));
        serial = ps_add(serial, ps_multiply(type->jobs, ps_max(length, type->stages)));
        if (ps_add(serial, shop->last_release) == PS_OVERFLOW)
            return ps_reject(context,
                             shop->type_names
                                 ? "the time of all steps overflows 64 bits; use fewer jobs"
                                 : "the time of all hops overflows 64 bits; use fewer packets");
        type->first_job = shop->jobs;
        shop->jobs += type->jobs;
        shop->operations += type->jobs * type->stages;
        shop->stage_count += type->stages;
    }
    return ps_check_stages((double)shop->stage_count, context);
}

ps_status ps_shop_measure(ps_shop *shop, ps_arena *arena, ps_context *context)
{
    margins *margin;
    PS_TRY(count_jobs(shop, context));
    if (shop->draw)
        ps_warn_if_slow(context, (double)shop->operations, "use fewer jobs");
    PS_NEW(arena, margin, shop->machine_count);
    PS_NEW(arena, shop->work, shop->machine_count);
    PS_TRY(ps_arena_check(arena, context));
    for (uint32_t m = 0; m < shop->machine_count; m++)
        margin[m] = (margins){PS_OVERFLOW, PS_OVERFLOW};
    for (uint32_t i = 0; i < shop->type_count; i++) {
        int64_t jobs = shop->types[i].jobs, alike = shop->draw ? 1 : jobs;
        for (int64_t job = 0; job < jobs; job += alike) {
            PS_TRY(ps_check_cancelled(context));
            add_jobs(shop, i, job, alike, margin);
        }
    }
    ps_time longest = 0;
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        shop->congestion = ps_max(shop->congestion, shop->work[m]);
        if (shop->work[m] > 0 && margin[m].head + shop->work[m] + margin[m].tail > longest) {
            longest = margin[m].head + shop->work[m] + margin[m].tail;
            shop->bottleneck.machine = m;
            shop->bottleneck.head = margin[m].head;
            shop->bottleneck.tail = margin[m].tail;
        }
    }
    shop->lower_bound = ps_max(shop->lower_bound, longest);
    ps_release(arena, margin);
    return PS_OK;
}

ps_status ps_shop_from_routes(const ps_network *network, const ps_traffic *routes, ps_shop *shop,
                              ps_arena *arena, ps_context *context)
{
    *shop = (ps_shop){.machine_count = network->link_count, .type_count = routes->demands.count};
    PS_NEW(arena, shop->types, shop->type_count);
    if (!ps_network_is_unit(network) && PS_NEW(arena, shop->timings, network->link_count))
        for (uint32_t e = 0; e < network->link_count; e++)
            shop->timings[e] = (ps_timing){network->links[e].service, network->links[e].delay};
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_demand *route = &routes->demands.items[i];
        shop->types[i] =
            (ps_job_type){.jobs = route->packets, .machines = route->links, .stages = route->hops};
    }
    return ps_shop_measure(shop, arena, context);
}
