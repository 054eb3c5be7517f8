/* A sweep's lists: items with commas between them. A number's item may be a range: A..B, or A..B+S
 * in steps of S, or A..BxF in factors of F. */
#include "cli/options.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

typedef struct {
    const ps_option *option;
    ps_values *values;
    ps_arena *arena;
    ps_context *context;
} list;

static ps_status add(const list *l, int64_t value)
{
    if (l->values->count == PS_MAX_POINTS)
        return ps_reject(l->context, "the list exceeds the limit of %d points", PS_MAX_POINTS);
    return PS_PUSH(l->arena, *l->values, value) ? PS_OK : ps_out_of_memory(l->context);
}

static ps_status add_names(const list *l, const char *name)
{
    const ps_menu *menu = l->option->menu;
    bool all = strcmp(name, "all") == 0;
    const void *row = all ? NULL : ps_menu_choose(menu, name, l->context);
    for (size_t i = 0; i < menu->count; i++)
        if (all || ps_menu_row(menu, i) == row)
            PS_TRY(add(l, (int64_t)i));
    return all || row ? PS_OK : PS_BAD_INPUT;
}

static ps_status parse_value(const list *l, const char *text, int64_t *value)
{
    if (text[0] == '0' && text[1] >= '0' && text[1] <= '9')
        return ps_reject(l->context, "a comma separates values here; write numbers without "
                                     "thousands marks or leading zeros");
    PS_TRY(ps_parse_count(text, PS_DECIMAL_UNKNOWN, value, l->context));
    return ps_check_range(l->option, text, (double)*value, l->context);
}

static ps_status add_steps(const list *l, int64_t value, int64_t last, const char *text)
{
    int64_t step;
    PS_TRY(ps_parse_count(text, PS_DECIMAL_UNKNOWN, &step, l->context));
    if (step == 0)
        return ps_reject(l->context, "a range's step must be at least 1");
    for (; last - value >= step; value += step)
        PS_TRY(add(l, value));
    return add(l, value);
}

/* Values are rounded, and those that round alike count once. */
static ps_status add_powers(const list *l, int64_t first, int64_t last, const char *text)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, l->context));
    if (first == 0 || ps_amount_value(amount) < 1.001)
        return ps_reject(l->context, "a geometric range starts at 1 or more, with a factor of at "
                                     "least 1.001");
    long double value = (long double)first;
    for (int64_t before = 0; roundl(value) <= (long double)last;) {
        if (llroundl(value) > before)
            PS_TRY(add(l, before = llroundl(value)));
        value *= ps_amount_value(amount);
    }
    return PS_OK;
}

static ps_status add_numbers(const list *l, char *item)
{
    int64_t first, last;
    char *end = strstr(item, "..");
    if (!end) {
        PS_TRY(parse_value(l, item, &first));
        return add(l, first);
    }
    *end = '\0';
    char *mark = end += 2;
    while (*mark && (!strchr("+x*", *mark) || (mark > end && (mark[-1] | ' ') == 'e')))
        mark++;
    char kind = *mark;
    *mark = '\0';
    PS_TRY(parse_value(l, item, &first));
    PS_TRY(parse_value(l, end, &last));
    if (last < first)
        return ps_reject(l->context, "the range %.40s..%.40s goes down; turn it round", item, end);
    if (kind == 'x' || kind == '*')
        return add_powers(l, first, last, mark + 1);
    return add_steps(l, first, last, kind ? mark + 1 : "1");
}

ps_status ps_parse_list(const ps_option *option, const char *text, ps_values *values,
                        ps_arena *arena, ps_context *context)
{
    list l = {option, values, arena, context};
    char *rest = ps_copy(arena, text, strlen(text));
    if (!rest)
        return ps_out_of_memory(context);
    for (char *item; (item = strsep(&rest, ","));) {
        item += strspn(item, " ");
        if (*item == '\0')
            return ps_reject(context, "a value is missing; write a list such as 1,10,100");
        PS_TRY(option->menu ? add_names(&l, item) : add_numbers(&l, item));
    }
    return PS_OK;
}
