#include "model/shop_template.h"

#include "model/one_machine.h"

#include <stdlib.h>

static const char **number_names(size_t count, ps_arena *arena)
{
    const char **names;
    for (size_t i = 0; (i > 0 || PS_NEW(arena, names, count)) && i < count; i++)
        names[i] = ps_format(arena, "%zu", i);
    return names;
}

ps_status ps_template_build(ps_shop_template *shop_template, const ps_template_step *steps,
                            size_t count, size_t types, uint32_t machines, ps_arena *arena,
                            ps_context *context)
{
    uint32_t *routes;
    ps_timing *timings;
    if (count > PS_MAX_STEPS || machines > PS_MAX_STEPS)
        return ps_reject(context, "the shop exceeds the limit of %d steps or machines",
                         PS_MAX_STEPS);
    *shop_template = (ps_shop){.machine_count = machines,
                               .type_count = types,
                               .machine_names = number_names(machines, arena),
                               .type_names = number_names(types, arena)};
    PS_NEW(arena, shop_template->types, types);
    PS_NEW(arena, routes, count);
    PS_NEW(arena, timings, count);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t s = 0; s < count; s++)
        shop_template->types[steps[s].type].stages++;
    for (size_t i = 0, first = 0; i < types; i++) {
        size_t stages = shop_template->types[i].stages;
        shop_template->types[i] =
            (ps_job_type){.jobs = 1, .machines = routes + first, .timings = timings + first};
        first += stages;
    }
    for (size_t s = 0; s < count; s++) {
        ps_job_type *type = &shop_template->types[steps[s].type];
        size_t place = (size_t)(type->machines - routes) + type->stages++;
        routes[place] = steps[s].machine;
        timings[place].service = steps[s].time;
    }
    return PS_OK;
}

/* Arrivals (Bertsimas and Sethuraman 2002, section 3.1). Jobs come at 0, 1 / rate, 2 / rate and so
 * on, up to the time T at which the busiest machine would catch up: the most of work / (1 - load).
 * Loads are whole multiples of 1 / `scale`, so that all of this is exact. */

typedef struct {
    int64_t work, load;
} burden;

static ps_status weigh(const ps_shop *shop, int64_t scale, burden *burdens, ps_context *context)
{
    for (const ps_job_type *type = shop->types; type < shop->types + shop->type_count; type++) {
        int64_t rate =
            type->rate.jobs > 0 ? ps_multiply(type->rate.jobs, scale / type->rate.ticks) : 0;
        for (uint32_t k = 0; k < type->stages; k++) {
            burden *b = &burdens[type->machines[k]];
            b->work = ps_add(b->work, ps_multiply(type->jobs, type->timings[k].service));
            b->load = ps_add(b->load, ps_multiply(rate, type->timings[k].service));
        }
    }
    for (uint32_t m = 0; m < shop->machine_count; m++)
        if (burdens[m].load >= scale)
            return ps_reject(
                context,
                "the rates put a load of %s%.4g on machine \"%.200s\", so it would never catch up; "
                "keep every load below 1",
                burdens[m].load == PS_OVERFLOW ? "over " : "",
                (double)burdens[m].load / (double)scale, shop->machine_names[m]);
    return PS_OK;
}

static ps_status add_arrivals(ps_shop *shop, ps_arena *scratch, ps_context *context)
{
    int64_t scale = 1;
    for (const ps_job_type *type = shop->types; type < shop->types + shop->type_count; type++)
        if (type->rate.ticks > 0)
            scale =
                ps_multiply(scale / ps_max(1, ps_gcd(scale, type->rate.ticks)), type->rate.ticks);
    if (scale == PS_OVERFLOW)
        return ps_reject(context, "the rates' common denominator overflows 64 bits; round them");
    burden *burdens, worst = {0};
    if (!PS_NEW(scratch, burdens, shop->machine_count))
        return ps_out_of_memory(context);
    PS_TRY(weigh(shop, scale, burdens, context));
    for (const burden *b = burdens; b < burdens + shop->machine_count; b++)
        if ((ps_wide)b->work * (scale - worst.load) > (ps_wide)worst.work * (scale - b->load))
            worst = *b;
    for (ps_job_type *type = shop->types; type < shop->types + shop->type_count; type++) {
        if (type->rate.jobs == 0)
            continue;
        ps_wide rate = ps_multiply(type->rate.jobs, scale / type->rate.ticks);
        type->arrivals = rate == PS_OVERFLOW
                             ? PS_OVERFLOW
                             : ps_narrow(rate * worst.work / (scale - worst.load) + 1);
        type->jobs = ps_add(type->jobs, type->arrivals);
    }
    return PS_OK;
}

/* For each stage: the least time before it and after it, over the type's jobs, and all their
 * work. */
static void list_errands(const ps_shop *shop, uint32_t i, ps_operation *operations)
{
    const ps_job_type *type = &shop->types[i];
    int64_t alike = shop->draw ? 1 : type->jobs;
    for (uint32_t k = 0; k < type->stages; k++)
        operations[k] = (ps_operation){PS_OVERFLOW, 0, PS_OVERFLOW, type->machines[k]};
    for (int64_t job = 0; job < type->jobs; job += alike) {
        ps_time head = ps_release_time(type, job), tail = 0;
        for (uint32_t k = 0, back = type->stages - 1; k < type->stages; k++, back--) {
            ps_time service = ps_job_timing(shop, i, k, job).service;
            operations[k].head = ps_min(operations[k].head, head);
            operations[k].service += alike * service;
            operations[back].tail = ps_min(operations[back].tail, tail);
            head += service;
            tail += ps_job_timing(shop, i, back, job).service;
        }
    }
}

static int compare_machines(const void *a, const void *b)
{
    return PS_COMPARE(((const ps_operation *)a)->id, ((const ps_operation *)b)->id);
}

/* What holds for all the work of a machine holds for any of its classes, which may be far from the
 * shop's start or end. */
static ps_status sharpen_bound(ps_shop *shop, ps_arena *scratch, ps_context *context)
{
    ps_operation *operations;
    if (!PS_NEW(scratch, operations, shop->stage_count))
        return ps_out_of_memory(context);
    for (size_t i = 0, first = 0; i < shop->type_count; first += shop->types[i++].stages)
        list_errands(shop, (uint32_t)i, operations + first);
    qsort(operations, shop->stage_count, sizeof *operations, compare_machines);
    for (size_t first = 0, end = 0; first < shop->stage_count; first = end) {
        ps_time bound;
        while (end < shop->stage_count && operations[end].id == operations[first].id)
            end++;
        PS_TRY(ps_one_machine_bound(operations + first, end - first, &bound, context));
        shop->lower_bound = ps_max(shop->lower_bound, bound);
    }
    return PS_OK;
}

static ps_status complete(ps_shop *shop, ps_arena *arena, ps_arena *scratch, ps_context *context)
{
    PS_TRY(add_arrivals(shop, scratch, context));
    PS_TRY(ps_shop_measure(shop, arena, context));
    return sharpen_bound(shop, scratch, context);
}

int64_t ps_template_operations(const ps_shop_template *shop_template)
{
    int64_t sum = 0;
    for (size_t i = 0; i < shop_template->type_count; i++)
        sum =
            ps_add(sum, ps_multiply(shop_template->types[i].jobs, shop_template->types[i].stages));
    return sum;
}

ps_status ps_template_instantiate(const ps_shop_template *shop_template, int64_t copies,
                                  const ps_distribution *times, uint64_t seed, ps_shop *shop,
                                  ps_arena *arena, ps_context *context)
{
    *shop = *shop_template;
    shop->draw = times->draw;
    shop->seed = seed;
    if (!PS_NEW(arena, shop->types, shop->type_count))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < shop->type_count; i++) {
        shop->types[i] = shop_template->types[i];
        shop->types[i].jobs = ps_multiply(shop_template->types[i].jobs, copies);
    }
    ps_arena scratch = {0};
    ps_status status = complete(shop, arena, &scratch, context);
    ps_arena_free(&scratch);
    return status;
}
