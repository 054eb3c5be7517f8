/* From capacities and delays, as text, to service times and delays in ticks. */
#include "input/topology/timing.h"

#include "input/topology/geo.h"
#include "input/topology/measure.h"
#include "input/topology/tick.h"
#include "model/failure.h"

#include <math.h>
#include <string.h>

static void fill_gaps(const ps_network *network, double *values, double fallback)
{
    for (uint32_t e = 0; e < network->link_count; e++)
        values[e] = isnan(values[e]) ? fallback : values[e];
}

/* Capacities. */

/* Plain capacities are in bit/s, but people often mean Mbit/s or Gbit/s. The signs are a link
 * slower than a modem, or a network with no link as fast as 1 Mbit/s. */
static bool seems_too_slow(const ps_measure *capacity)
{
    return capacity->plain > 0 && (capacity->least_plain < 1e4 || capacity->plain < 1e6);
}

/* A rate in an option. A plain number has the unit of the attribute. */
static ps_status parse_rate(const ps_timing_options *options, const char *option, const char *text,
                            double *rate, ps_context *context)
{
    ps_measure given = ps_capacity_measure(options->capacity);
    PS_TRY(ps_measure_parse(&given, text, rate, context));
    if (*rate == 0)
        return ps_reject(context, "give more than 0");
    if (seems_too_slow(&given))
        ps_warn(context, "%s is read as just %g bit/s; give its unit, as in %gMbps or %gbps",
                option, *rate, *rate, *rate);
    return PS_OK;
}

/* `text` is "A,B=RATE". */
static ps_status set_capacity(const ps_network *network, const ps_timing_options *options,
                              const char *text, double *rates, ps_context *context)
{
    const char *equals = strrchr(text, '=');
    if (!equals)
        return ps_reject(context, "write two nodes and a rate, as in A,B=10Gbps, not \"%.200s\"",
                         text);
    char nodes[2 * PS_NAME_SIZE] = "";
    ps_append(nodes, sizeof nodes, "%.*s", (int)(equals - text), text);
    ps_neighbours pair;
    double rate;
    PS_TRY(ps_find_neighbours(network, nodes, &pair, context));
    PS_TRY(parse_rate(options, "--set-capacity", equals + 1 + strspn(equals + 1, " "), &rate,
                      context));
    for (uint32_t e = 0; e < network->link_count; e++) {
        if (!ps_link_joins(&network->links[e], pair))
            continue;
        if (!isnan(rates[e]))
            return ps_reject(context, "\"%.200s\" comes twice; give it one capacity", nodes);
        rates[e] = rate;
    }
    return PS_OK;
}

static ps_status read_capacities(const ps_network *network, const ps_timing_options *options,
                                 double *rates, ps_context *context)
{
    double fallback = NAN;
    if (options->default_capacity)
        PS_TRY(ps_at(context, "--default-capacity", 0,
                     parse_rate(options, "--default-capacity", options->default_capacity, &fallback,
                                context)));
    for (size_t i = 0; i < options->set_capacities.count; i++)
        PS_TRY(ps_at(
            context, "--set-capacity", 0,
            set_capacity(network, options, options->set_capacities.items[i], rates, context)));
    ps_measure capacity = ps_capacity_measure(options->capacity);
    if (options->capacity)
        PS_TRY(ps_measure_links(&capacity, network, fallback, rates, context));
    else
        fill_gaps(network, rates, fallback);
    if (seems_too_slow(&capacity))
        ps_warn(context,
                "a capacity without a unit is read as just %g bit/s; give the unit, as in "
                "--capacity %.100s:Mbps or %.100s:bps",
                capacity.least_plain, capacity.attribute, capacity.attribute);
    return PS_OK;
}

/* Delays. */

/* Plain delays are ticks where nothing has a unit, and otherwise seconds. But a delay of 3 is
 * far more often meant in milliseconds, so it is refused. */
static bool is_ambiguous(const ps_network *network, double plain_delay)
{
    return network->real_time ? plain_delay >= 1 : plain_delay != floor(plain_delay);
}

static ps_status check_plain_delays(const ps_network *network, const ps_measure *given,
                                    const ps_measure *delay, const double *delays,
                                    ps_context *context)
{
    if (is_ambiguous(network, given->plain))
        return ps_reject(context,
                         "--default-delay: %g is ambiguous without a unit; give one, as in %gms",
                         given->plain, given->plain);
    for (uint32_t e = 0; e < network->link_count; e++) {
        double value = network->real_time ? delay->plain : delays[e];
        if (is_ambiguous(network, value))
            return ps_reject(
                context, "the delay %g is ambiguous without a unit; give one, as in --delay %s:ms",
                value, delay->attribute);
    }
    return PS_OK;
}

/* The delays come out in seconds if that puts the network in real time, or it was already. */
static ps_status read_delays(ps_network *network, const ps_timing_options *options, double *delays,
                             ps_context *context)
{
    ps_measure delay = ps_delay_measure(options->delay), given = delay;
    double fallback = NAN;
    if (options->default_delay)
        PS_TRY(ps_at(context, "--default-delay", 0,
                     ps_measure_parse(&given, options->default_delay, &fallback, context)));
    bool geographic = options->delay && strcmp(options->delay, "geo") == 0 &&
                      !ps_has_link_attribute(network, "geo");
    if (geographic)
        PS_TRY(ps_at(context, "--delay geo", 0,
                     ps_geographic_delays(network, fallback, delays, context)));
    else if (options->delay)
        PS_TRY(ps_measure_links(&delay, network, fallback, delays, context));
    else
        fill_gaps(network, delays, options->default_delay ? fallback : 0);
    network->real_time |= geographic || delay.dimensioned || given.dimensioned;
    return check_plain_delays(network, &given, &delay, delays, context);
}

/* Ticks. */

/* `text` is the argument of --tick. A plain number is in seconds, like the report's. */
static ps_status take_tick(ps_network *network, const ps_link_times *times, const char *text,
                           ps_context *context)
{
    if (!network->real_time)
        return ps_reject(context, "the delays are plain ticks; give their unit, or leave this out");
    if (strcmp(text, "0.1.0") == 0)
        return ps_choose_first_release_tick(network, times, context);
    ps_measure tick = {"time", "250ns", .unit_of = ps_time_unit};
    double seconds;
    PS_TRY(ps_measure_parse(&tick, text, &seconds, context));
    return ps_impose_tick(network, times, seconds, context);
}

static ps_status time_links(ps_network *network, const ps_timing_options *options, double *services,
                            double *delays, ps_context *context)
{
    for (uint32_t e = 0; e < network->link_count; e++)
        services[e] = delays[e] = NAN;
    bool rated = ps_has_capacities(options);
    network->real_time = rated;
    PS_TRY(read_capacities(network, options, services, context));
    PS_TRY(read_delays(network, options, delays, context));

    double bits = 8 * (double)network->packet_size, tick = ps_tick_seconds(network);
    for (uint32_t e = 0; e < network->link_count; e++) {
        services[e] = rated ? bits / services[e] : tick;
        delays[e] *= network->real_time ? 1 : tick;
    }
    ps_link_times times = {services, delays, options->delays_only};
    return options->tick
               ? ps_at(context, "--tick", 0, take_tick(network, &times, options->tick, context))
               : ps_choose_tick(network, &times, context);
}

ps_status ps_time_links(ps_network *network, const ps_timing_options *options, ps_context *context)
{
    network->packet_size = options->packet_size;
    if (ps_has_capacities(options))
        network->packet_size = ps_packet_size(network);
    if (network->link_count == 0 || (!ps_has_capacities(options) && !ps_has_delays(options)))
        return PS_OK;
    ps_arena arena = {0};
    double *values;
    ps_status status =
        PS_NEW(&arena, values, 2 * (size_t)network->link_count)
            ? time_links(network, options, values, values + network->link_count, context)
            : ps_out_of_memory(context);
    ps_arena_free(&arena);
    return status;
}

ps_status ps_parse_duration(const ps_network *network, const char *text, ps_decimal decimal,
                            double *ticks, ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *written = ps_split_unit(text, number);
    double factor = *written ? ps_time_unit(written) : 1e-6;
    if (factor > 0 && *written && ps_is_number(number) && !network->real_time)
        return ps_reject(
            context,
            "%.40s has a unit, but the distances have none; give --delay ATTR:UNIT, or plain ticks",
            text);
    if (factor == 0 || !network->real_time) {
        ps_time time;
        PS_TRY(ps_parse_time(text, decimal, &time, context));
        *ticks = (double)time;
        return PS_OK;
    }
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, decimal, &amount, context));
    *ticks = ps_amount_value(amount) * factor / ps_tick_seconds(network);
    return PS_OK;
}
