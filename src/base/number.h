/* Numbers as people and spreadsheets write them, whatever our own locale. */
#ifndef PS_NUMBER_H
#define PS_NUMBER_H

#include "base/context.h"

/* A number that is not negative. Its whole part is exact. */
typedef struct {
    int64_t whole;
    double fraction; /* from 0 to below 1 */
} ps_amount;

/* What a mark before exactly three digits means, as in 1,500 or 1.500. Nothing else is in doubt. */
typedef enum {
    PS_DECIMAL_POINT,   /* 1,500 is 1500 and 1.500 is 1.5 */
    PS_DECIMAL_COMMA,   /* the reverse */
    PS_DECIMAL_UNKNOWN, /* both are refused */
} ps_decimal;

/* Takes decimal points and commas, thousands marks and exponents. */
ps_status ps_parse_amount(const char *text, ps_decimal decimal, ps_amount *amount,
                          ps_context *context);
ps_status ps_parse_count(const char *text, ps_decimal decimal, int64_t *count, ps_context *context);

/* A whole number of bytes: a count, or an amount with a unit, such as 9KB or 1.5MiB. */
ps_status ps_parse_size(const char *text, int64_t *bytes, ps_context *context);

/* A count of ticks. It says what to do about one that is not whole. */
ps_status ps_parse_time(const char *text, ps_decimal decimal, int64_t *time, ps_context *context);

/* Whether the text is written like a number, of any sign or size. */
bool ps_is_number(const char *text);

enum { PS_NUMERAL_SIZE = 128 };

/* Copies the part of a value such as "2.5 Gbps" before its unit, and returns the unit. */
const char *ps_split_unit(const char *text, char copy[PS_NUMERAL_SIZE]);

/* Returns the value in a text, without blanks around it or numpy's np.float64(...). It is not
 * followed by a NUL, but has `*length` bytes. */
const char *ps_bare_value(const char *text, size_t *length);

/* Whether the text stands for no value: it is empty, a dash, or R's or Python's word for that. */
bool ps_is_missing(const char *text);

/* The convention that the text proves, or PS_DECIMAL_UNKNOWN. */
ps_decimal ps_decimal_shown(const char *text);

static inline double ps_amount_value(ps_amount amount)
{
    return (double)amount.whole + amount.fraction;
}

#endif
