#include "input/traffic/amount.h"

#include "base/arith.h"
#include "base/units.h"
#include "base/words.h"

#include <float.h>
#include <math.h>
#include <string.h>

ps_traffic_unit ps_traffic_unit_named(const char *name)
{
    static const struct {
        const char *names;
        ps_traffic_unit unit;
    } of_packets[] = {{"packet|packets|pkts", {.factor = 1}},
                      {"pps|packets/s|pkts/s", {1, .is_rate = true}},
                      {"kpps", {1e3, .is_rate = true}},
                      {"mpps", {1e6, .is_rate = true}}};
    double rate = ps_rate_unit(name), size = ps_size_unit(name);
    if (rate > 0 || size > 0)
        return (ps_traffic_unit){rate > 0 ? rate / 8 : size, .in_bytes = true, .is_rate = rate > 0};
    for (size_t i = 0; i < PS_COUNT_OF(of_packets); i++)
        if (ps_is_keyword(name, of_packets[i].names))
            return of_packets[i].unit;
    return (ps_traffic_unit){0};
}

/* A lone B is more often a name than a unit, so it counts only in brackets. */
ps_traffic_unit ps_traffic_unit_of_heading(const char *heading)
{
    char word[PS_UNIT_SIZE];
    ps_last_word(heading, true, word);
    bool is_name = strlen(word) == 1 && !strpbrk(heading, "([");
    return ps_traffic_unit_named(is_name ? "" : word);
}

const char *ps_traffic_unit_kind(ps_traffic_unit unit)
{
    if (unit.is_rate)
        return unit.in_bytes ? "a bit rate" : "a packet rate";
    return unit.in_bytes ? "a size" : "a count of packets";
}

bool ps_has_traffic_unit(const char *text)
{
    char number[PS_NUMERAL_SIZE];
    const char *name = ps_split_unit(text, number);
    return *name && ps_is_number(number) && ps_traffic_unit_named(name).factor > 0;
}

ps_status ps_parse_traffic(const char *text, ps_decimal decimal, ps_amount *amount,
                           ps_traffic_unit *unit, ps_context *context)
{
    char number[PS_NUMERAL_SIZE], bare[PS_NUMERAL_SIZE] = "";
    size_t length;
    const char *value = ps_bare_value(text, &length);
    if (value != text && length < sizeof bare)
        text = memcpy(bare, value, length);
    const char *name = ps_split_unit(text, number);
    *unit = (ps_traffic_unit){0};
    if (*name == '\0' || !ps_is_number(number))
        return ps_parse_amount(text, decimal, amount, context);
    *unit = ps_traffic_unit_named(name);
    if (unit->factor == 0)
        return ps_reject(context,
                         "\"%.100s\" is not a number, a size such as 4KiB or 2MB, or a rate such "
                         "as 10Mbps",
                         text);
    return ps_parse_amount(number, decimal, amount, context);
}

ps_status ps_parse_seconds(const char *text, double *seconds, ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *name = ps_split_unit(text, number);
    double factor = *name == '\0'                               ? 1
                    : ps_is_keyword(name, "min|minute|minutes") ? 60
                    : ps_is_keyword(name, "h|hour|hours")       ? 3600
                                                                : ps_time_unit(name);
    if (factor == 0 || !ps_is_number(number))
        return ps_reject(context, "\"%.100s\" is not a time such as 10ms, 1s or 5min", text);
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, PS_DECIMAL_POINT, &amount, context));
    *seconds = ps_amount_value(amount) * factor;
    return *seconds >= 1e-15 ? PS_OK : ps_reject(context, "give at least 0.001ps");
}

/* Whole numbers are divided exactly. With others, the last bits of a product such as 0.1 * 3 must
 * not add a packet. */
int64_t ps_packets_to_hold(ps_amount amount, double scale, int64_t size)
{
    if (amount.fraction == 0 && scale == floor(scale) && scale >= 1 && scale < 0x1p62)
        return ps_narrow(((ps_wide)amount.whole * (int64_t)scale + size - 1) / size);
    double packets = ps_amount_value(amount) * scale / (double)size, nearest = round(packets);
    packets = fabs(packets - nearest) <= 8 * DBL_EPSILON * packets ? nearest : ceil(packets);
    return packets < 0x1p63 ? ps_max(1, (int64_t)packets) : PS_OVERFLOW;
}
