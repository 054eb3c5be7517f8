#include "input/traffic/tally.h"

#include "base/units.h"

#include <assert.h>
#include <math.h>

/* Rounding rates up to packets gets a warning if it adds more than this share. */
static const double NOTABLE_ROUNDING = 0.01;

/* It leaves half of the ticks that 64 bits hold for the packets' trips. */
#define RELEASE_LIMIT (INT64_C(1) << 62)

ps_status ps_tally_start(ps_tally *tally)
{
    const ps_input_options *options = tally->options;
    tally->duration = 1;
    if (options->duration)
        PS_TRY(ps_at(tally->context, "--duration", 0,
                     ps_parse_seconds(options->duration, &tally->duration, tally->context)));
    if (options->time_unit) {
        tally->time_unit = llround(ps_time_unit(options->time_unit) * (double)PS_FEMTOSECONDS);
        if (tally->time_unit == 0)
            return ps_reject(tally->context,
                             "--time-unit: \"%.100s\" is unknown; give s, ms, us, ns or ps",
                             options->time_unit);
    }
    if (!options->traffic_unit)
        return PS_OK;
    tally->plain_unit = ps_traffic_unit_named(options->traffic_unit);
    if (tally->plain_unit.factor == 0)
        return ps_reject(
            tally->context,
            "--traffic-unit: \"%.100s\" is unknown; give packets, a size such as bytes, "
            "KiB or MB, or a rate such as Mbps, GB/s or pps",
            options->traffic_unit);
    return PS_OK;
}

ps_status ps_tally_take_heading(ps_tally *tally, const char *heading)
{
    ps_traffic_unit unit = ps_traffic_unit_of_heading(heading);
    if (unit.factor == 0)
        return PS_OK;
    if (tally->options->traffic_unit && !ps_units_are_equal(unit, tally->plain_unit))
        return ps_reject(tally->context,
                         "the heading \"%.100s\" contradicts --traffic-unit %.100s; change one",
                         heading, tally->options->traffic_unit);
    tally->plain_unit = unit;
    return PS_OK;
}

static bool counts_packets(ps_traffic_unit unit)
{
    return !unit.in_bytes && !unit.is_rate;
}

/* Gives a plain number its unit. Sizes, rates and counts cannot be added up, so they do not mix. */
static ps_status settle_unit(ps_tally *tally, ps_traffic_unit *unit)
{
    ps_traffic_unit plain = tally->plain_unit;
    if (unit->factor == 0)
        *unit = plain.factor > 0 ? plain : (ps_traffic_unit){.factor = 1};
    if (plain.factor > 0 && !ps_units_are_alike(*unit, plain))
        return ps_reject(tally->context, "this is %s, but %s asks for %s; change one",
                         ps_traffic_unit_kind(*unit),
                         tally->options->traffic_unit ? "--traffic-unit" : "the heading",
                         ps_traffic_unit_kind(plain));
    if (tally->first_unit.factor == 0)
        tally->first_unit = *unit;
    if (!ps_units_are_alike(*unit, tally->first_unit))
        return ps_reject(tally->context,
                         "this is %s, but an earlier amount is %s; give all amounts units of one "
                         "kind, or plain numbers a --traffic-unit",
                         ps_traffic_unit_kind(*unit), ps_traffic_unit_kind(tally->first_unit));
    tally->overrode_option |= tally->options->traffic_unit && unit->factor != plain.factor;
    return PS_OK;
}

/* Traffic that will be scaled needs only its proportions, so it is not rounded. */
static ps_status convert_to_first_unit(const ps_tally *tally, ps_traffic_unit unit,
                                       ps_amount *amount)
{
    if (unit.factor == tally->first_unit.factor)
        return PS_OK;
    double value = ps_amount_value(*amount) * unit.factor / tally->first_unit.factor;
    if (value >= 0x1p63)
        return ps_reject(tally->context,
                         "this amount is too large beside the first; check its unit");
    *amount = (ps_amount){(int64_t)value, value - floor(value)};
    return PS_OK;
}

static ps_status convert_to_packets(ps_tally *tally, ps_traffic_unit unit, ps_amount *amount)
{
    double scale = unit.factor * (unit.is_rate ? tally->duration : 1);
    int64_t size = unit.in_bytes ? ps_packet_size(tally->network) : 1;
    tally->unrounded += ps_amount_value(*amount) * scale / (double)size;
    *amount = (ps_amount){.whole = ps_packets_to_hold(*amount, scale, size)};
    if (amount->whole == PS_OVERFLOW)
        return ps_reject(tally->context, "the number of packets overflows 64 bits; check the unit");
    return PS_OK;
}

static ps_status refuse_fraction(double value, ps_context *context)
{
    int digits = fabs(value - round(value)) < 1e-14 * value ? 17 : 15; /* so that it shows */
    return ps_reject(context,
                     "%.*g is not a whole number of packets; scale the traffic with --total N, or "
                     "give --traffic-unit",
                     digits, value);
}

static ps_status check_rows(const ps_tally *tally, int64_t count)
{
    if (count > PS_MAX_DEMANDS)
        return ps_reject(tally->context, "the traffic exceeds the limit of %d rows",
                         PS_MAX_DEMANDS);
    return PS_OK;
}

static ps_status add(ps_tally *tally, ps_demand demand, ps_amount amount, ps_traffic_unit unit)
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
    PS_TRY(settle_unit(tally, &unit));
    if (tally->options->fractions)
        PS_TRY(convert_to_first_unit(tally, unit, &amount));
    else if (!counts_packets(unit))
        PS_TRY(convert_to_packets(tally, unit, &amount));
    else if (amount.fraction > 0)
        return refuse_fraction(ps_amount_value(amount), tally->context);
    PS_TRY(check_rows(tally, (int64_t)traffic->demands.count + 1));

    while (amount.fraction > 0 && tally->fractions.count <= traffic->demands.count) {
        double fraction = tally->fractions.count == traffic->demands.count ? amount.fraction : 0;
        if (!PS_PUSH(&tally->scratch, tally->fractions, fraction))
            return ps_out_of_memory(tally->context);
    }
    demand.packets = amount.whole;
    return PS_PUSH(tally->arena, traffic->demands, demand) ? PS_OK
                                                           : ps_out_of_memory(tally->context);
}

ps_status ps_tally_add(ps_tally *tally, ps_demand demand, ps_amount amount)
{
    return add(tally, demand, amount, (ps_traffic_unit){0});
}

ps_status ps_tally_add_text(ps_tally *tally, ps_demand demand, const char *text, ps_decimal decimal)
{
    ps_amount amount;
    ps_traffic_unit unit;
    PS_TRY(ps_parse_traffic(text, decimal, &amount, &unit, tally->context));
    return add(tally, demand, amount, unit);
}

ps_status ps_tally_expect_flows(ps_tally *tally, int64_t count)
{
    PS_TRY(check_rows(tally, count));
    return ps_tally_take_heading(tally, "bytes");
}

static ps_status check_release(const ps_tally *tally, ps_time release)
{
    if (release > RELEASE_LIMIT)
        return ps_reject(tally->context, "a release exceeds the limit of 2^62 ticks; check its "
                                         "unit, or count the times from the first");
    return PS_OK;
}

ps_status ps_tally_add_timed(ps_tally *tally, ps_timed_demand row, const char *text,
                             ps_decimal decimal)
{
    ps_traffic *traffic = tally->traffic;
    size_t before = traffic->demands.count;
    PS_TRY(check_release(tally, row.release));
    PS_TRY(ps_tally_add_text(tally, row.demand, text, decimal));
    if (traffic->demands.count == before)
        return PS_OK;
    row.demand = traffic->demands.items[before];
    return PS_PUSH(tally->arena, traffic->timed, row) ? PS_OK : ps_out_of_memory(tally->context);
}

void ps_tally_note_time(ps_tally *tally, ps_wide time)
{
    if (!tally->has_earliest || time < tally->earliest)
        tally->earliest = time;
    tally->has_earliest = true;
}

ps_status ps_tally_replay(ps_tally *tally, ps_demand demand, ps_wide start)
{
    if (tally->starts.count == PS_MAX_DEMANDS)
        return ps_reject(tally->context,
                         "--replay exceeds the limit of %d times; replay a part of the file",
                         PS_MAX_DEMANDS);
    if (!PS_PUSH(&tally->scratch, tally->starts, start) ||
        !PS_PUSH(tally->arena, tally->traffic->timed, (ps_timed_demand){.demand = demand}))
        return ps_out_of_memory(tally->context);
    return PS_OK;
}

ps_status ps_tally_add_flow(ps_tally *tally, ps_demand demand, const char *bytes,
                            const ps_amount *start, int64_t unit)
{
    const ps_traffic *traffic = tally->traffic;
    size_t before = traffic->demands.count;
    unit = tally->time_unit > 0 ? tally->time_unit : unit;
    tally->used_time_unit |= start && tally->options->replay;
    ps_wide time =
        start ? (ps_wide)start->whole * unit + llround(start->fraction * (double)unit) : 0;
    if (start)
        ps_tally_note_time(tally, time);
    PS_TRY(ps_tally_add_text(tally, demand, bytes, PS_DECIMAL_POINT));
    if (!tally->options->replay || traffic->demands.count == before)
        return PS_OK;
    return ps_tally_replay(tally, traffic->demands.items[before], time);
}

static ps_status set_replayed_releases(const ps_tally *tally)
{
    for (size_t i = 0; i < tally->starts.count; i++) {
        ps_timed_demand *row = &tally->traffic->timed.items[i];
        ps_wide start = tally->starts.items[i];
        ps_wide since = start > tally->earliest ? start - tally->earliest : 0;
        row->release = ps_divide_up(since, tally->network->tick_femtoseconds);
        row->seconds = (double)since / (double)PS_FEMTOSECONDS;
        PS_TRY(check_release(tally, row->release));
    }
    return PS_OK;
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

    /* Only a capture has other rows than demands, and it has no fractions. */
    assert(tally->traffic->timed.count == 0 ||
           tally->traffic->timed.count == tally->traffic->demands.count);
    for (size_t i = 0; i < tally->traffic->timed.count; i++)
        tally->traffic->timed.items[i].demand.packets = demands[i].packets;
}

static void finish_units(const ps_tally *tally, const char *name)
{
    ps_traffic *traffic = tally->traffic;
    traffic->from_bytes = tally->first_unit.in_bytes;
    traffic->duration = tally->first_unit.is_rate ? tally->duration : 0;
    if (tally->time_unit > 0 && !tally->used_time_unit)
        ps_warn(tally->context, "%s: --time-unit has no effect%s", name,
                tally->has_earliest && !tally->options->replay
                    ? " without --replay"
                    : ", since there are no starts or releases without a unit");
    if (tally->overrode_option)
        ps_warn(tally->context,
                "%s: some amounts have a unit of their own, which overrides --traffic-unit", name);
    double packets = (double)ps_traffic_packets(traffic);
    if (traffic->duration > 0 && !tally->options->fractions &&
        packets > (1 + NOTABLE_ROUNDING) * tally->unrounded)
        ps_warn(
            tally->context,
            "%s: rounding up to whole packets adds %.3g%% to the rates; give a longer --duration",
            name, 100 * (packets / tally->unrounded - 1));
}

ps_status ps_tally_finish(ps_tally *tally, const char *name)
{
    if (tally->options->matrix > 0 && !tally->is_of_series)
        return ps_reject(tally->context, "%s: this has no matrix on each line; leave out --matrix",
                         name);
    if (tally->self_pairs > 0)
        ps_warn(tally->context, "%s: dropped %zu demand%s from a node to itself", name,
                tally->self_pairs, tally->self_pairs > 1 ? "s" : "");
    if (tally->outside > 0)
        ps_warn(tally->context, "%s: dropped %zu demand%s outside the largest component", name,
                tally->outside, tally->outside > 1 ? "s" : "");
    if (tally->fractions.count > 0)
        make_whole(tally);
    PS_TRY(ps_at(tally->context, name, 0, set_replayed_releases(tally)));
    PS_TRY(ps_at(tally->context, name, 0, ps_traffic_settle(tally->traffic, tally->context)));
    if (tally->traffic->demands.count == 0 && !tally->may_be_empty)
        return ps_reject(tally->context, "%s: there are no packets to deliver", name);
    finish_units(tally, name);
    return PS_OK;
}
