#include "input/tally.h"

#include <math.h>

ps_status ps_tally_add(ps_tally *tally, ps_demand demand, ps_amount amount)
{
    ps_traffic *traffic = tally->traffic;
    if (ps_amount_value(amount) == 0)
        return PS_OK;
    if (demand.source == demand.destination) {
        tally->self_pairs++;
        return PS_OK;
    }
    if (amount.fraction > 0 && !tally->options->fractions)
        return ps_reject(tally->context,
                         "%.15g is not a whole number of packets; scale the traffic with --total N",
                         ps_amount_value(amount));
    if (traffic->demands.count == PS_MAX_DEMANDS)
        return ps_reject(tally->context, "the traffic exceeds the limit of %d rows",
                         PS_MAX_DEMANDS);

    while (amount.fraction > 0 && tally->fractions.count <= traffic->demands.count) {
        double fraction = tally->fractions.count == traffic->demands.count ? amount.fraction : 0;
        if (!PS_PUSH(&tally->scratch, tally->fractions, fraction))
            return ps_out_of_memory(tally->context);
    }
    demand.packets = amount.whole;
    return PS_PUSH(tally->arena, traffic->demands, demand) ? PS_OK
                                                           : ps_out_of_memory(tally->context);
}

static double amount_of(const ps_tally *tally, size_t i)
{
    return (double)tally->traffic->demands.items[i].packets +
           (i < tally->fractions.count ? tally->fractions.items[i] : 0);
}

/* Multiplies by the power of ten that gives the sum 15 digits. So decimals stay exact, and equal
 * remainders stay equal when the traffic is apportioned. */
static void make_whole(ps_tally *tally)
{
    double sum = 0;
    for (size_t i = 0; i < tally->traffic->demands.count; i++)
        sum += amount_of(tally, i);
    double factor = pow(10, fmin(300, fmax(0, 14 - floor(log10(sum)))));
    for (size_t i = 0; i < tally->traffic->demands.count; i++)
        if (factor > 1)
            tally->traffic->demands.items[i].packets = llround(amount_of(tally, i) * factor);
}

ps_status ps_tally_finish(ps_tally *tally, const char *name)
{
    if (tally->self_pairs > 0)
        ps_warn(tally->context, "%s: dropped %zu demand%s from a node to itself", name,
                tally->self_pairs, tally->self_pairs > 1 ? "s" : "");
    if (tally->fractions.count > 0)
        make_whole(tally);
    PS_TRY(ps_at(tally->context, name, 0, ps_traffic_settle(tally->traffic, tally->context)));
    if (tally->traffic->demands.count == 0)
        return ps_reject(tally->context, "%s: there are no packets to deliver", name);
    return PS_OK;
}
