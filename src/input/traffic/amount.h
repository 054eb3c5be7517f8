/* Amounts of traffic: packets, bytes, or either of them per second. */
#ifndef PS_TRAFFIC_AMOUNT_H
#define PS_TRAFFIC_AMOUNT_H

#include "base/number.h"

typedef struct {
    double factor; /* the packets or bytes that one unit is worth; 0 for no unit */
    bool in_bytes, is_rate;
} ps_traffic_unit;

/* The unit of this name, such as packets, kpps, MB or Mbit/s; or no unit. */
ps_traffic_unit ps_traffic_unit_named(const char *name);

/* The unit that a heading is or ends in, as in bytes, rate_mbps or "traffic (Mbit/s)"; or none. */
ps_traffic_unit ps_traffic_unit_of_heading(const char *heading);

/* Whether the two differ only in their factor. */
static inline bool ps_units_are_alike(ps_traffic_unit a, ps_traffic_unit b)
{
    return a.in_bytes == b.in_bytes && a.is_rate == b.is_rate;
}

static inline bool ps_units_are_equal(ps_traffic_unit a, ps_traffic_unit b)
{
    return ps_units_are_alike(a, b) && a.factor == b.factor;
}

/* What the unit measures, for messages. */
const char *ps_traffic_unit_kind(ps_traffic_unit unit);

/* Whether the text is a number with a unit of traffic. */
bool ps_has_traffic_unit(const char *text);

/* Reads a number and any unit after it. */
ps_status ps_parse_traffic(const char *text, ps_decimal decimal, ps_amount *amount,
                           ps_traffic_unit *unit, ps_context *context);

/* Reads how long rates last: a time above 0, in seconds unless it has a unit. */
ps_status ps_parse_seconds(const char *text, double *seconds, ps_context *context);

/* The packets of `size` that hold `amount` times `scale`, rounded up; or PS_OVERFLOW. */
int64_t ps_packets_to_hold(ps_amount amount, double scale, int64_t size);

#endif
