#include "model/instant.h"

#include "base/units.h"

#include <math.h>

ps_status ps_parse_instant(const char *text, const char *usual_unit, ps_decimal decimal,
                           const ps_network *network, ps_time *tick, ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *unit = ps_split_unit(text, number);
    if (!*unit)
        unit = usual_unit;
    if (!ps_is_number(number) || (*unit && ps_time_unit(unit) == 0))
        return ps_reject(context,
                         "\"%.100s\" is not a time; give ticks, or a number with s, ms, us or ns",
                         text);
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, decimal, &amount, context));
    if (!*unit && amount.fraction > 0)
        return ps_reject(
            context, "%.100s is not a whole number of ticks; give it a unit, as in 2.5ms", text);
    int64_t femtoseconds = *unit ? llround(ps_time_unit(unit) * 1e15) : network->tick_femtoseconds;
    *tick = ps_divide_up((ps_wide)amount.whole * femtoseconds +
                             llround(amount.fraction * (double)femtoseconds),
                         network->tick_femtoseconds);
    return PS_OK;
}
