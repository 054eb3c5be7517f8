#include "route/packing.h"

#include <string.h>

ps_status ps_packing_share(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                           bool copy, uint32_t *share)
{
    size_t bytes = hops * sizeof *links;
    for (*share = packing->first_share[demand]; *share != PS_NONE;) {
        const ps_share *known = &packing->shares.items[*share];
        if (known->hops == hops && memcmp(known->links, links, bytes) == 0)
            return PS_OK;
        *share = known->sibling;
    }
    ps_share fresh = {links, hops, (uint32_t)demand, packing->first_share[demand], false, 0};
    if (copy) {
        void *kept = ps_alloc(packing->arena, hops, sizeof *links);
        fresh.links = kept ? memcpy(kept, links, bytes) : NULL;
    }
    if (!fresh.links || packing->shares.count == PS_NONE ||
        !PS_PUSH(&packing->scratch, packing->shares, fresh))
        return ps_out_of_memory(packing->context);
    *share = packing->first_share[demand] = (uint32_t)packing->shares.count - 1;
    return PS_OK;
}

void ps_packing_add(ps_packing *packing, uint32_t share, int64_t packets)
{
    ps_share *chosen = &packing->shares.items[share];
    chosen->packets += packets;
    for (uint32_t k = 0; k < chosen->hops; k++) {
        uint32_t e = chosen->links[k];
        packing->work[e] =
            ps_narrow(packing->work[e] + (ps_wide)packets * packing->network->links[e].service);
    }
}
