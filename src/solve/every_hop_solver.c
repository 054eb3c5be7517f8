/* Emulates every hop of `sync` where steady flow has ended well above the bound. Steady flow needs
 * stocks of packets at each link. Where most links are tight, those cost a few hundred ticks, which
 * matters unless the batch is very long. */
#include "base/effort.h"
#include "schedule/due_dates.h"
#include "solve/solver.h"

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_schedule *schedule = best->schedule;
    const ps_shop *shop = &schedule->shop;
    double bound = (double)ps_max(shop->lower_bound, best->bounds.lower_bound);
    return input->improve && ps_is_by_plain_sync(schedule) &&
           schedule->outcome.delivery_error > 0 &&
           (double)schedule->outcome.makespan > bound * (1 + PS_GAP_WORTH_EVERY_HOP) &&
           ps_weighted_hops(shop, shop->operations) <=
               ps_scale_effort(PS_EVERY_HOP_HOPS, input->policy.effort);
}

static ps_status improve(ps_turn *turn)
{
    const ps_shop *shop = &turn->best->schedule->shop;
    if (!ps_has_time_for(turn, PS_SYNC_HOP_WORK * (double)ps_weighted_hops(shop, shop->operations)))
        return PS_OK;
    ps_schedule_options every_hop = ps_plain_sync(turn->input->policy.seed);
    every_hop.round = 1;
    ps_traffic routes;
    PS_TRY(ps_new_draft(turn));
    PS_TRY(ps_traffic_copy(&turn->best->schedule->routes, &routes, &turn->draft->arena,
                           turn->context));
    PS_TRY(ps_schedule_by_policy(turn->draft, &turn->input->instance, &routes, every_hop,
                                 turn->context));
    return ps_offer_draft(turn);
}

const ps_solver ps_every_hop_solver = {"every-hop", applies, .improve = improve};
