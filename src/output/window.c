#include "output/window.h"

#include "base/number.h"
#include "base/units.h"

#include <math.h>
#include <string.h>

/* The first tick at or after the time. Without a unit of its own, it has `usual_unit`, and is in
 * ticks if that is empty. */
static ps_status parse_end(const char *text, const char *usual_unit, const ps_network *network,
                           ps_time *tick, ps_context *context)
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
    PS_TRY(ps_parse_amount(number, PS_DECIMAL_POINT, &amount, context));
    if (!*unit && amount.fraction > 0)
        return ps_reject(
            context, "%.100s is not a whole number of ticks; give it a unit, as in 2.5ms", text);
    int64_t femtoseconds = *unit ? llround(ps_time_unit(unit) * 1e15) : network->tick_femtoseconds;
    *tick = ps_divide_up((ps_wide)amount.whole * femtoseconds +
                             llround(amount.fraction * (double)femtoseconds),
                         network->tick_femtoseconds);
    return PS_OK;
}

ps_status ps_parse_window(const char *text, const ps_network *network, ps_window *window,
                          ps_context *context)
{
    *window = (ps_window){0, PS_OVERFLOW};
    if (!text)
        return PS_OK;
    const char *dots = strstr(text, "..");
    if (!dots || strstr(dots + 1, "..") || dots - text >= PS_NUMERAL_SIZE)
        return ps_reject(context, "\"%.100s\" is not FROM..TO; write 100..200, 1ms..2ms or ..2ms",
                         text);
    char from[PS_NUMERAL_SIZE] = "", number[PS_NUMERAL_SIZE];
    const char *to = dots + 2;
    ps_append(from, sizeof from, "%.*s", (int)(dots - text), text);
    if (*to)
        PS_TRY(parse_end(to, "", network, &window->end, context));
    if (*from)
        PS_TRY(parse_end(from, ps_split_unit(to, number), network, &window->first, context));
    if (window->first >= window->end)
        return ps_reject(
            context,
            "no tick of %.9g us lies in %.100s, which leaves out its end; give a later "
            "end or an earlier start",
            1e6 * ps_tick_seconds(network), text);
    return PS_OK;
}
