#include "input/shop/reader.h"

ps_status ps_add_step(ps_shop_reader *r, size_t type, int64_t machine, ps_time time)
{
    if (r->steps.count == PS_MAX_STEPS)
        return ps_reject(r->context, "the shop exceeds the limit of %d steps", PS_MAX_STEPS);
    if (!PS_PUSH(&r->scratch, r->steps,
                 (ps_template_step){(uint32_t)type, (uint32_t)machine, time}))
        return ps_out_of_memory(r->context);
    return PS_OK;
}

ps_status ps_check_shop_counts(int64_t jobs, int64_t machines, ps_context *context)
{
    if (jobs < 1 || machines < 1 || jobs > PS_MAX_STEPS || machines > PS_MAX_STEPS)
        return ps_reject(context,
                         "the jobs and the machines must each be from 1 to the limit of %d",
                         PS_MAX_STEPS);
    return PS_OK;
}

ps_status ps_build_numbered_shop(ps_shop_reader *r, int64_t jobs, int64_t machines)
{
    bool has_zero = false, has_last = false;
    for (size_t s = 0; s < r->steps.count; s++) {
        has_zero |= r->steps.items[s].machine == 0;
        has_last |= r->steps.items[s].machine == machines;
    }
    if (has_zero && has_last)
        return ps_reject(r->context, "there are %lld machines, but the steps use both 0 and %lld",
                         (long long)machines, (long long)machines);
    for (size_t s = 0; s < r->steps.count; s++)
        r->steps.items[s].machine -= has_last;
    return ps_template_build(r->shop_template, r->steps.items, r->steps.count, (size_t)jobs,
                             (uint32_t)machines, r->arena, r->context);
}
