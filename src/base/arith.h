/* Whole-number arithmetic that cannot wrap. */
#ifndef PS_ARITH_H
#define PS_ARITH_H

#include <stdbool.h>
#include <stdint.h>

/* Holds the product of any two counts or times. */
__extension__ typedef __int128 ps_wide;

/* Sums and products of counts and times stop at this value, and stay there. So a whole formula
 * needs one check, of its result. */
#define PS_OVERFLOW INT64_MAX

static inline int64_t ps_narrow(ps_wide value)
{
    return value < PS_OVERFLOW ? (int64_t)value : PS_OVERFLOW;
}

static inline int64_t ps_add(int64_t a, int64_t b)
{
    return ps_narrow((ps_wide)a + b);
}

static inline int64_t ps_multiply(int64_t a, int64_t b)
{
    return ps_narrow((ps_wide)a * b);
}

static inline int64_t ps_divide_up(ps_wide dividend, ps_wide divisor)
{
    return ps_narrow(dividend / divisor + (dividend % divisor > 0));
}

static inline int64_t ps_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t ps_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* `condition ? a : b` without a branch, for a condition that the processor cannot predict. */
static inline int64_t ps_select(bool condition, int64_t a, int64_t b)
{
    return b ^ ((a ^ b) & -(int64_t)condition);
}

static inline int64_t ps_gcd(int64_t a, int64_t b)
{
    while (b != 0) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* The least whole number whose square is at least `value`, for 0 <= value < 2^124. */
static inline int64_t ps_root_up(ps_wide value)
{
    int64_t low = 0, high = INT64_C(1) << 62;
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if ((ps_wide)middle * middle >= value)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* -1, 0 or 1, for qsort. */
#define PS_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
