/* Each demand's cheapest trip, where a packet pays the price of every slot in which it starts. The
 * search uses the true times and whole prices, so its costs are exact. */
#ifndef PS_PRICING_H
#define PS_PRICING_H

#include "fluid/grid.h"

typedef struct {
    /* The caller sets the cost of a known trip, or PS_OVERFLOW. Pricing lowers it to that of the
     * cheapest trip, and gives that trip's slots, followed by its links, if it is cheaper. They
     * last until the next call. */
    int64_t cost;
    const uint32_t *slots;
    uint32_t hops; /* 0 if no trip is cheaper */
} ps_offer;

typedef struct ps_pricer ps_pricer;

/* Free `*pricer` whether or not this succeeds. */
ps_status ps_pricer_new(const ps_instance *instance, ps_pricer **pricer, ps_context *context);
void ps_pricer_free(ps_pricer *pricer);

/* `prices` is by slot, and `offers` by demand. It adds its work to `*work`. */
ps_status ps_find_cheapest_trips(ps_pricer *pricer, const ps_grid *grid, const int64_t *prices,
                                 ps_offer *offers, int64_t *work);

#endif
