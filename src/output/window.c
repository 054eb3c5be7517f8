#include "output/window.h"

#include "model/instant.h"

#include <string.h>

ps_status ps_parse_window(const char *text, const ps_network *network, ps_trace_window *window,
                          ps_context *context)
{
    *window = (ps_trace_window){0, PS_OVERFLOW};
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
        PS_TRY(ps_parse_instant(to, "", PS_DECIMAL_POINT, network, &window->end, context));
    if (*from)
        PS_TRY(ps_parse_instant(from, ps_split_unit(to, number), PS_DECIMAL_POINT, network,
                                &window->first, context));
    if (window->first >= window->end)
        return ps_reject(
            context,
            "no tick of %.9g us lies in %.100s, which leaves out its end; give a later "
            "end or an earlier start",
            1e6 * ps_tick_seconds(network), text);
    return PS_OK;
}
