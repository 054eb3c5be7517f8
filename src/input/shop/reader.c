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
