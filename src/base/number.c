#include "base/number.h"

#include "base/arith.h"
#include "base/units.h"
#include "base/words.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 400 };

/* The value is 0.DIGITS times ten to the `point`. */
typedef struct {
    char digits[MOST_DIGITS + 1];
    size_t count;
    long point;
    bool negative;
} numeral;

/* The bytes of the thousands mark at `text`, or 0. */
static size_t grouping_mark(const char *text, char decimal_mark)
{
    static const char *const marks[] = {",",        ".",      "'",      "_",     " ",
                                        "\xc2\xa0", "\u2009", "\u202f", "\u2019"};
    for (size_t i = 0; i < PS_COUNT_OF(marks); i++)
        if (*text != decimal_mark && ps_starts_with(text, marks[i]))
            return strlen(marks[i]);
    return 0;
}

static size_t take_digits(const char **text, numeral *number)
{
    size_t taken = 0;
    for (; isdigit((unsigned char)**text) && number->count < MOST_DIGITS; taken++)
        number->digits[number->count++] = *(*text)++;
    return taken;
}

/* Groups have three digits; in the Indian way, those before the last may have two. */
static bool take_whole_part(const char **text, char decimal_mark, numeral *number)
{
    size_t group = take_digits(text, number),
           mark = **text ? grouping_mark(*text, decimal_mark) : 0;
    if (mark == 0)
        return true;
    if (group == 0 || group > 3 || number->digits[0] == '0')
        return false;
    for (const char *first = *text; strncmp(*text, first, mark) == 0;) {
        *text += mark;
        group = take_digits(text, number);
        if (group != 3 && (group != 2 || *first != ','))
            return false;
    }
    return group == 3;
}

static bool scan(const char *text, char decimal_mark, numeral *number)
{
    number->count = 0;
    number->negative = *text == '-' || ps_starts_with(text, "\u2212");
    if (number->negative || *text == '+')
        text += *text == '-' || *text == '+' ? 1 : strlen("\u2212");
    if (!take_whole_part(&text, decimal_mark, number))
        return false;
    number->point = (long)number->count;
    if (*text == decimal_mark) {
        text++;
        take_digits(&text, number);
    }
    if ((*text == 'e' || *text == 'E') && text[1] && strchr("+-0123456789", text[1])) {
        char *end;
        number->point += (long)ps_max(-999, ps_min(999, strtol(text + 1, &end, 10)));
        text = end;
    }
    number->digits[number->count] = '\0';
    return number->count > 0 && *text == '\0';
}

static ps_amount evaluate(const numeral *number)
{
    ps_amount amount = {0};
    for (long i = 0; i < number->point; i++)
        amount.whole = ps_narrow((ps_wide)amount.whole * 10 +
                                 ((size_t)i < number->count ? number->digits[i] - '0' : 0));
    size_t used = (size_t)ps_max(0, number->point);
    if (used < number->count) {
        char rest[MOST_DIGITS + 32] = "";
        ps_append(rest, sizeof rest, "%se%ld", number->digits + used,
                  number->point - (long)number->count);
        amount.fraction = fmin(strtod(rest, NULL), nextafter(1, 0));
    }
    return amount;
}

bool ps_is_number(const char *text)
{
    numeral number;
    return scan(text, '.', &number) || scan(text, ',', &number);
}

const char *ps_split_unit(const char *text, char copy[PS_NUMERAL_SIZE])
{
    size_t length = strlen(text);
    while (length > 0 && !strchr("0123456789.", text[length - 1]))
        length--;
    size_t kept = length < PS_NUMERAL_SIZE ? length : 0;
    memcpy(copy, text, kept);
    copy[kept] = '\0';
    const char *unit = text + length + strspn(text + length, " ");
    size_t blank = strchr(",.'_", *unit) ? 0 : grouping_mark(unit, '.'); /* a no-break space */
    return unit + blank;
}

const char *ps_bare_value(const char *text, size_t *length)
{
    text += strspn(text, " \t\n\r");
    const char *end = text + strlen(text);
    while (end > text && strchr(" \t\n\r", end[-1]))
        end--;
    if (ps_starts_with(text, "np.") || ps_starts_with(text, "NP.")) { /* in GML it is in capitals */
        const char *open = text + strlen("np.");
        while (isalnum((unsigned char)*open) || *open == '_')
            open++;
        if (*open == '(' && end[-1] == ')') {
            text = open + 1;
            end--;
        }
    }
    *length = (size_t)(end - text);
    return text;
}

bool ps_is_missing(const char *text)
{
    static const char *const words[] = {"", "-", "NA", "nan", "NaN", "NAN", "None"};
    if (isdigit((unsigned char)*text))
        return false;
    for (size_t i = 0; i < PS_COUNT_OF(words); i++)
        if (strcmp(text, words[i]) == 0)
            return true;
    return false;
}

ps_decimal ps_decimal_shown(const char *text)
{
    numeral number;
    bool point = scan(text, '.', &number), comma = scan(text, ',', &number);
    if (point == comma)
        return PS_DECIMAL_UNKNOWN;
    return point ? PS_DECIMAL_POINT : PS_DECIMAL_COMMA;
}

ps_status ps_parse_amount(const char *text, ps_decimal decimal, ps_amount *amount,
                          ps_context *context)
{
    ps_decimal shown = strpbrk(text, ".,") ? ps_decimal_shown(text) : PS_DECIMAL_POINT;
    if (shown != PS_DECIMAL_UNKNOWN)
        decimal = shown;
    numeral number;
    if (*text == '\0')
        return ps_reject(context, "a number is missing");
    if (!scan(text, decimal == PS_DECIMAL_COMMA ? ',' : '.', &number))
        return ps_reject(context, "\"%.100s\" is not a number", text);
    if (decimal == PS_DECIMAL_UNKNOWN)
        return ps_reject(context,
                         "\"%.100s\" is ambiguous: its mark may stand before thousands or before "
                         "decimals; write it with no thousands mark, or with other than three "
                         "decimals",
                         text);
    *amount = evaluate(&number);
    if (number.negative && ps_amount_value(*amount) > 0)
        return ps_reject(context, "%.100s is negative; give 0 or more", text);
    if (amount->whole == PS_OVERFLOW)
        return ps_reject(context, "%.100s is too large; the limit is %" PRId64, text,
                         PS_OVERFLOW - 1);
    return PS_OK;
}

ps_status ps_parse_count(const char *text, ps_decimal decimal, int64_t *count, ps_context *context)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, decimal, &amount, context));
    if (amount.fraction > 0)
        return ps_reject(context, "%.100s is not a whole number", text);
    *count = amount.whole;
    return PS_OK;
}

ps_status ps_parse_size(const char *text, int64_t *bytes, ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *unit = ps_split_unit(text, number);
    if (*unit == '\0')
        return ps_parse_count(text, PS_DECIMAL_UNKNOWN, bytes, context);
    double factor = ps_size_unit(unit);
    if (factor == 0 || !ps_is_number(number))
        return ps_reject(context, "\"%.100s\" is not a size such as 1500, 9KB or 64KiB", text);
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, PS_DECIMAL_UNKNOWN, &amount, context));
    double part = amount.fraction * factor;
    if (fabs(part - round(part)) > 4 * DBL_EPSILON * part)
        return ps_reject(context, "%.100s is not a whole number of bytes", text);
    int64_t size = ps_add(ps_multiply(amount.whole, (int64_t)factor), llround(part));
    if (size == PS_OVERFLOW)
        return ps_reject(context, "%.100s is too large; the limit is %" PRId64 " bytes", text,
                         PS_OVERFLOW - 1);
    *bytes = size;
    return PS_OK;
}

ps_status ps_parse_time(const char *text, ps_decimal decimal, int64_t *time, ps_context *context)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, decimal, &amount, context));
    if (amount.fraction > 0)
        return ps_reject(context, "the time %.40s is not whole; give all times in a smaller unit",
                         text);
    *time = amount.whole;
    return PS_OK;
}
