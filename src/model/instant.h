/* Reading a time on a network's clock. */
#ifndef PS_INSTANT_H
#define PS_INSTANT_H

#include "base/number.h"
#include "model/network.h"

/* Finds the first tick at or after a time such as "2.5ms"; it is PS_OVERFLOW past 64 bits. A number
 * without a unit has `usual_unit`, and is in ticks if that is empty. */
ps_status ps_parse_instant(const char *text, const char *usual_unit, ps_decimal decimal,
                           const ps_network *network, ps_time *tick, ps_context *context);

#endif
