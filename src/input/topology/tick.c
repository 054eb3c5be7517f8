#include "input/topology/tick.h"

#include <math.h>

enum { FINEST_DIVISION = 5000 };

/* The largest share by which rounding may change a link's time. */
static const double ROUNDING = 4e-4;

/* An error of exactly that share is allowed, even if floating point makes it a little larger. */
static const double ROUNDING_LIMIT = 4e-4 * (1 + 1e-11);

/* Ticks are measured in whole femtoseconds. */
static const double FEMTOSECONDS = 1e15, LONGEST_TICK = 9e18;

/* With more ticks than this on all links together, distances would not be exact. */
static const double MOST_TICKS = 0x1p50;

typedef bool tick_test(const ps_link_times *times, uint32_t link, double tick);

/* What rounding to whole ticks adds to a time. */
static double rounding_error(double seconds, double tick)
{
    return round(seconds / tick) * tick - seconds;
}

/* The larger share by which rounding changes the link's service, or its whole time. */
static double link_error(const ps_link_times *times, uint32_t link, double tick)
{
    double service = times->services[link], delay = times->delays[link];
    double of_service = rounding_error(service, tick), of_delay = rounding_error(delay, tick);
    return fmax(fabs(of_service) / service, fabs(of_service + of_delay) / (service + delay));
}

static double delay_error(const ps_link_times *times, uint32_t link, double tick)
{
    double delay = times->delays[link];
    return delay > 0 ? fabs(rounding_error(delay, tick)) / delay : 0;
}

/* The test of release 0.1.0. It bounds the errors of the service and the delay apart, so their sum
 * may be twice the limit. */
static bool parts_round_well(const ps_link_times *times, uint32_t link, double tick)
{
    double service = times->services[link], delay = times->delays[link];
    return fabs(remainder(service, tick)) <= ROUNDING * service &&
           fabs(remainder(delay, tick)) <= ROUNDING * (service + delay);
}

/* This includes the test above, so a tick of release 0.1.0 stays wherever it is good enough. */
static bool link_rounds_well(const ps_link_times *times, uint32_t link, double tick)
{
    return parts_round_well(times, link, tick) && link_error(times, link, tick) <= ROUNDING_LIMIT;
}

static double total_seconds(const ps_network *network, const ps_link_times *times)
{
    double total = 0;
    for (uint32_t e = 0; e < network->link_count; e++)
        total += times->services[e] + times->delays[e];
    return total;
}

static double quickest_service(const ps_network *network, const ps_link_times *times)
{
    double quickest = INFINITY;
    for (uint32_t e = 0; e < network->link_count; e++)
        quickest = fmin(quickest, times->services[e]);
    return quickest;
}

static bool is_countable(double femtoseconds, double total)
{
    return femtoseconds >= 1 && femtoseconds <= LONGEST_TICK &&
           total / (femtoseconds / FEMTOSECONDS) <= MOST_TICKS;
}

/* The longest part of the quickest service that suits every link, in femtoseconds; or 0. */
static double find_tick(const ps_network *network, const ps_link_times *times, tick_test *suits)
{
    double quickest = quickest_service(network, times), total = total_seconds(network, times);
    for (int parts = 1; parts <= FINEST_DIVISION; parts++) {
        double femtoseconds = round(quickest * FEMTOSECONDS / parts);
        bool good = is_countable(femtoseconds, total);
        for (uint32_t e = 0; good && e < network->link_count; e++)
            good = suits(times, e, femtoseconds / FEMTOSECONDS);
        if (good)
            return femtoseconds;
    }
    return 0;
}

static void warn_of_rounding(const ps_network *network, const ps_link_times *times,
                             ps_context *context)
{
    double tick = ps_tick_seconds(network), largest = 0;
    uint32_t worst = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        double error =
            times->delays_only ? delay_error(times, e, tick) : link_error(times, e, tick);
        if (error > largest) {
            largest = error;
            worst = e;
        }
    }
    if (largest > ROUNDING_LIMIT)
        ps_warn(context,
                "ticks of %.6g s change the time of link %u, from \"%.100s\" to \"%.100s\", by "
                "%.3g%%, which is more than %g%%; the results hold for the rounded times, so check "
                "the units, or give a finer --tick",
                tick, worst, ps_node_name(network, network->links[worst].from),
                ps_node_name(network, network->links[worst].to), 100 * largest, 100 * ROUNDING);
}

/* A tick of 0 means that none was found. */
static ps_status set_tick(ps_network *network, const ps_link_times *times, double femtoseconds,
                          ps_context *context)
{
    if (femtoseconds == 0)
        return ps_reject(context, "the links' times are too large, too small or too far apart to "
                                  "count in ticks; check their units");
    network->tick_femtoseconds = (int64_t)femtoseconds;
    double tick = ps_tick_seconds(network);
    for (uint32_t e = 0; e < network->link_count; e++) {
        network->links[e].service = ps_max(1, llround(times->services[e] / tick));
        network->links[e].delay = llround(times->delays[e] / tick);
    }
    warn_of_rounding(network, times, context);
    return PS_OK;
}

ps_status ps_choose_first_release_tick(ps_network *network, const ps_link_times *times,
                                       ps_context *context)
{
    return set_tick(network, times, find_tick(network, times, parts_round_well), context);
}

ps_status ps_choose_tick(ps_network *network, const ps_link_times *times, ps_context *context)
{
    double femtoseconds = find_tick(network, times, link_rounds_well);
    if (femtoseconds == 0) /* no tick that is fine enough can be counted, but a coarser one may */
        return ps_choose_first_release_tick(network, times, context);
    return set_tick(network, times, femtoseconds, context);
}

ps_status ps_impose_tick(ps_network *network, const ps_link_times *times, double seconds,
                         ps_context *context)
{
    double femtoseconds = round(seconds * FEMTOSECONDS);
    if (!is_countable(femtoseconds, total_seconds(network, times)))
        return ps_reject(context, "give from 0.001ps to 9000s, and so much that all links together "
                                  "take at most 2^50 ticks");
    double quickest = quickest_service(network, times);
    if (!times->delays_only && llround(quickest / (femtoseconds / FEMTOSECONDS)) == 0)
        return ps_reject(context, "the quickest link would take no time; give at most its %gs",
                         quickest);
    return set_tick(network, times, femtoseconds, context);
}
