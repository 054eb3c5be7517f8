#include "input/traffic/tally.h"

#include <math.h>

static ps_status refuse_fraction(double value, ps_context *context)
{
    int digits = fabs(value - round(value)) < 1e-14 * value ? 17 : 15; /* so that it shows */
    return ps_reject(context,
                     "%.*g is not a whole number of packets; scale the traffic with --total N",
                     digits, value);
}

ps_status ps_tally_add(ps_tally *tally, ps_demand demand, ps_amount amount)
{
    ps_traffic *traffic = tally->traffic;
    if (ps_amount_value(amount) == 0)
        return PS_OK;
    if (demand.source == demand.destination) {
        tally->self_pairs++;
        return PS_OK;
    }
    if (ps_max(demand.source, demand.destination) >= tally->network->node_count) {
        tally->outside++;
        return PS_OK;
    }
    if (amount.fraction > 0 && !tally->options->fractions)
        return refuse_fraction(ps_amount_value(amount), tally->context);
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

static double fraction_of(const ps_tally *tally, size_t i)
{
    return i < tally->fractions.count ? tally->fractions.items[i] : 0;
}

/* Multiplies by a power of ten, for up to 15 decimals or 18 digits in all. So decimals stay exact,
 * and equal remainders stay equal when the traffic is apportioned. */
static void make_whole(ps_tally *tally)
{
    ps_demand *demands = tally->traffic->demands.items;
    double sum = 0;
    for (size_t i = 0; i < tally->traffic->demands.count; i++)
        sum += (double)demands[i].packets + fraction_of(tally, i);
    double magnitude = floor(log10(sum));
    double factor =
        pow(10, magnitude < 0 ? fmin(300, 14 - magnitude) : fmax(0, fmin(15, 17 - magnitude)));
    for (size_t i = 0; i < tally->traffic->demands.count; i++)
        demands[i].packets =
            ps_add(demands[i].packets > 0 ? demands[i].packets * (int64_t)factor : 0,
                   llround(fraction_of(tally, i) * factor));
}

ps_status ps_tally_finish(ps_tally *tally, const char *name)
{
    if (tally->self_pairs > 0)
        ps_warn(tally->context, "%s: dropped %zu demand%s from a node to itself", name,
                tally->self_pairs, tally->self_pairs > 1 ? "s" : "");
    if (tally->outside > 0)
        ps_warn(tally->context, "%s: dropped %zu demand%s outside the largest component", name,
                tally->outside, tally->outside > 1 ? "s" : "");
    if (tally->fractions.count > 0)
        make_whole(tally);
    PS_TRY(ps_at(tally->context, name, 0, ps_traffic_settle(tally->traffic, tally->context)));
    if (tally->traffic->demands.count == 0 && !tally->may_be_empty)
        return ps_reject(tally->context, "%s: there are no packets to deliver", name);
    return PS_OK;
}
