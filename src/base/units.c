#include "base/units.h"

#include "base/words.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double factor;
} unit;

/* Returns what follows the prefix. No unit starts with a prefix's letter. */
static const char *take_prefix(const char *text, double *factor)
{
    static const unit prefixes[] = {{"ki", 0x1p10}, {"mi", 0x1p20}, {"gi", 0x1p30}, {"ti", 0x1p40},
                                    {"k", 1e3},     {"m", 1e6},     {"g", 1e9},     {"t", 1e12}};
    *factor = 1;
    for (size_t i = 0; i < PS_COUNT_OF(prefixes); i++)
        if (strncasecmp(text, prefixes[i].name, strlen(prefixes[i].name)) == 0) {
            *factor = prefixes[i].factor;
            return text + strlen(prefixes[i].name);
        }
    return text;
}

double ps_size_unit(const char *text)
{
    double factor;
    const char *rest = take_prefix(text, &factor);
    bool binary = rest - text == 2;
    bool is_size = strcmp(rest, "B") == 0 || (binary && strcmp(rest, "b") == 0) ||
                   ps_is_keyword(rest, "byte|bytes|octets");
    return is_size ? factor : 0;
}

double ps_rate_unit(const char *text)
{
    double factor;
    const char *rest = take_prefix(text, &factor);
    if ((*rest == 'B' && ps_is_keyword(rest, "b/s|bps") && strcmp(rest, "BPS") != 0) ||
        ps_is_keyword(rest, "byte/s|bytes/s|bytes/sec"))
        return 8 * factor;
    return ps_is_keyword(rest, "bps|b/s|bit/s|bits/s|bit/sec|bits/sec") ? factor : 0;
}

double ps_capacity_unit(const char *text)
{
    double factor;
    const char *rest = take_prefix(text, &factor);
    bool is_short = *rest == '\0' || strcmp(rest, "b") == 0 || ps_is_keyword(rest, "bit|be|e");
    return is_short ? factor : ps_rate_unit(text);
}

double ps_time_unit(const char *text)
{
    static const unit units[] = {{"s|sec|secs|second|seconds", 1},
                                 {"ms|msec", 1e-3},
                                 {"us|usec", 1e-6},
                                 {"ns|nsec", 1e-9},
                                 {"ps", 1e-12}};
    for (size_t i = 0; i < PS_COUNT_OF(units); i++)
        if (ps_is_keyword(text, units[i].name))
            return units[i].factor;
    return strcmp(text, "\u00b5s") == 0 || strcmp(text, "\u03bcs") == 0 ? 1e-6 : 0;
}

bool ps_last_word(const char *name, bool of_rate, char word[PS_UNIT_SIZE])
{
    char copy[PS_NAME_SIZE] = "";
    size_t length = strlen(name);
    length -= length > 0 && strchr(")]_", name[length - 1]);
    ps_append(copy, sizeof copy, "%.*s", (int)length, name);
    char *last = strrchr(copy, '_');
    if (of_rate && last && ps_is_keyword(last, "s|sec"))
        *last = '/';
    size_t start = strlen(copy);
    while (start > 0 && !strchr(" _([", copy[start - 1]))
        start--;
    *word = '\0';
    ps_append(word, PS_UNIT_SIZE, "%s", copy + start);
    return start > 0;
}
