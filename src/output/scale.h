/* The scale of a chart's axis: its range, how values are spaced along it, and its ticks. */
#ifndef PS_SCALE_H
#define PS_SCALE_H

#include "base/context.h"

enum { PS_TICK_SIZE = 32, PS_MOST_TICKS = 24 };

typedef struct {
    enum {
        PS_LINEAR,
        PS_LOGARITHMIC,
        PS_EXCESS /* logarithmic in the excess over 1; exactly 1 is at the low end */
    } spacing;
    double low, high; /* values, or the logarithms that the spacing takes of them */
    const char *label;
    struct ps_tick {
        double at; /* like `low` and `high` */
        char name[PS_TICK_SIZE];
    } ticks[PS_MOST_TICKS];
    size_t tick_count;
} ps_scale;

/* Each covers the values from `low` to `high`. */

/* Its ticks are whole and round, and are written out in full. */
ps_scale ps_round_scale(double low, double high, const char *label);

/* Its ticks are round, and large ones are written briefly, as 2.5M. */
ps_scale ps_linear_scale(double low, double high, bool whole, const char *label);

/* `low` is positive, and less than `high`. With `binary`, the ticks are powers of 2. */
ps_scale ps_log_scale(double low, double high, bool binary, const char *label);

/* Like a logarithmic scale from 1 to `high`, with 0 a factor of 2 before its start. */
ps_scale ps_count_scale(double high, bool binary, const char *label);

/* `low` is more than 1. */
ps_scale ps_excess_scale(double low, double high, const char *label);

/* Where a value lies, in the terms of `low` and `high`. */
double ps_scale_place(const ps_scale *scale, double value);

#endif
