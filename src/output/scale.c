#include "output/scale.h"

#include <math.h>

enum { MOST_STEPS = 7, MOST_DECADES = 13 };

/* Returns the room for its name. */
static char *add_tick(ps_scale *scale, double at)
{
    scale->tick_count -= scale->tick_count == PS_MOST_TICKS;
    struct ps_tick *tick = &scale->ticks[scale->tick_count++];
    *tick = (struct ps_tick){.at = at};
    return tick->name;
}

static void name_briefly(double value, char name[PS_TICK_SIZE])
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t thousands = 0;
    for (bool is_long = value >= 1e5;
         is_long && value >= 1000 && thousands + 1 < PS_COUNT_OF(prefixes); thousands++)
        value /= 1000;
    ps_append(name, PS_TICK_SIZE, "%.9g%s", value, prefixes[thousands]);
}

static ps_scale even_scale(double low, double high, double least_step, const char *label)
{
    double least = fmax(least_step, (high - low) / MOST_STEPS), step = pow(10, floor(log10(least)));
    step *= least <= step ? 1 : least <= 2 * step ? 2 : least <= 5 * step ? 5 : 10;
    double first = floor(low / step), steps = fmax(1, ceil(high / step) - first);
    ps_scale scale = {PS_LINEAR, first * step, (first + steps) * step, .label = label};
    for (int i = 0; i <= (int)fmin(steps, PS_MOST_TICKS); i++)
        add_tick(&scale, (first + i) * step);
    return scale;
}

ps_scale ps_round_scale(double low, double high, const char *label)
{
    ps_scale scale = even_scale(low, high, 1, label);
    for (size_t i = 0; i < scale.tick_count; i++)
        ps_append(scale.ticks[i].name, PS_TICK_SIZE, "%.15g", scale.ticks[i].at);
    return scale;
}

ps_scale ps_linear_scale(double low, double high, bool whole, const char *label)
{
    double least_step = high > 0 ? 1e-6 * high : 1;
    ps_scale scale = even_scale(low, high, whole ? fmax(1, least_step) : least_step, label);
    for (size_t i = 0; i < scale.tick_count; i++)
        name_briefly(scale.ticks[i].at, scale.ticks[i].name);
    return scale;
}

static void name_power(int power, char name[PS_TICK_SIZE])
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    int size = power < 0 ? -power : power;
    ps_append(name, PS_TICK_SIZE, "10%s%s%s", power < 0 ? "⁻" : "",
              size > 9 ? raised[size / 10 % 10] : "", raised[size % 10]);
}

/* 1, 2, 5, 10, 20 and so on, from index 0. */
static double round_number(int index)
{
    static const double leading[] = {1, 2, 5};
    int within = (index % 3 + 3) % 3, power = (index - within) / 3;
    return leading[within] * pow(10, power);
}

static void add_round_ticks(ps_scale *scale, double low, double high)
{
    int index = 3 * (int)floor(log10(low));
    while (round_number(index + 1) <= low)
        index++;
    do
        name_briefly(round_number(index), add_tick(scale, log10(round_number(index))));
    while (round_number(index++) < high || scale->tick_count < 2);
}

static void add_power_ticks(ps_scale *scale, double low, double high, bool binary)
{
    int first = (int)floor(binary ? log2(low) : log10(low));
    int last = (int)fmax(first + 1, ceil(binary ? log2(high) : log10(high)));
    int stride = 1 + (last - first - 1) / MOST_DECADES;
    for (int power = first; power < last + stride; power += stride) {
        if (binary)
            ps_append(add_tick(scale, power * log10(2)), PS_TICK_SIZE, "%.0f", exp2(power));
        else
            name_power(power, add_tick(scale, power));
    }
}

ps_scale ps_log_scale(double low, double high, bool binary, const char *label)
{
    ps_scale scale = {PS_LOGARITHMIC, .label = label};
    if (!binary && high < 1000 * low)
        add_round_ticks(&scale, low, high);
    else
        add_power_ticks(&scale, low, high, binary && high < 1e6);
    double margin = 0.03 * log10(high / low);
    scale.low = log10(low) - margin;
    scale.high = log10(high) + margin;
    return scale;
}

ps_scale ps_count_scale(double high, bool binary, const char *label)
{
    ps_scale scale = ps_log_scale(1, high, binary, label);
    scale.low = -log10(2);
    ps_append(add_tick(&scale, scale.low), PS_TICK_SIZE, "0");
    return scale;
}

ps_scale ps_excess_scale(double low, double high, const char *label)
{
    ps_scale scale = {PS_EXCESS, floor(log10(low - 1)) - 1, ceil(log10(high - 1)), .label = label};
    ps_append(add_tick(&scale, scale.low), PS_TICK_SIZE, "1");
    for (int power = (int)scale.low + 1; power <= (int)scale.high; power++) {
        if (power < -5)
            ps_append(add_tick(&scale, power), PS_TICK_SIZE, "1+1e%d", power);
        else
            ps_append(add_tick(&scale, power), PS_TICK_SIZE, "%.9g", 1 + pow(10, power));
    }
    return scale;
}

double ps_scale_place(const ps_scale *scale, double value)
{
    if (scale->spacing == PS_LINEAR)
        return value;
    value -= scale->spacing == PS_EXCESS;
    return value > 0 ? log10(value) : scale->low;
}
