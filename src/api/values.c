/* A list has items with commas between them. A number's item may be a range: A..B, or A..B+S
 * in steps of S, or A..BxF in factors of F. A..B has steps of 1, or for shares of 1 in their last
 * decimal place. */
#include "api/values.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

/* `text` is how the user wrote the value. */
static ps_status check_range(const ps_option *option, const char *text, double value,
                             ps_context *context)
{
    if (value < option->least)
        return ps_reject(context, "%s is too small; give at least %.0f", text, option->least);
    if (option->most > 0 && value > option->most)
        return ps_reject(context, "%s is too large; give at most %.0f", text, option->most);
    return PS_OK;
}

static ps_status parse_share(const char *text, int64_t *value, ps_context *context)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, context));
    double share = ps_amount_value(amount);
    if (share > 1)
        return ps_reject(context, "%.100s is too large; give a share up to 1, such as 0.2 for 20%%",
                         text);
    *value = llround(share * PS_FULL_LOAD);
    return PS_OK;
}

static ps_status parse_whole(const ps_option *option, const char *text, int64_t *value,
                             ps_context *context)
{
    if (option->kind == PS_SHARE)
        return parse_share(text, value, context);
    return option->kind == PS_SIZE ? ps_parse_size(text, value, context)
                                   : ps_parse_count(text, PS_DECIMAL_UNKNOWN, value, context);
}

static ps_status parse_in_range(const ps_option *option, const char *text, int64_t *value,
                                ps_context *context)
{
    PS_TRY(parse_whole(option, text, value, context));
    if (option->kind == PS_SHARE && *value == 0)
        return ps_reject(context, "%.100s is too small; give a share from 1e-9 to 1", text);
    return check_range(option, text, (double)*value, context);
}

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
    return parse_in_range(l->option, text, value, l->context);
}

/* A share's last decimal place is the finer of the two ends', so the range includes both. */
static int64_t usual_step(const ps_option *option, int64_t first, int64_t last)
{
    int64_t step = option->kind == PS_SHARE ? PS_FULL_LOAD : 1;
    while (first % step != 0 || last % step != 0)
        step /= 10;
    return step;
}

/* `text` is the step, or NULL. */
static ps_status add_steps(const list *l, int64_t value, int64_t last, const char *text)
{
    int64_t step = usual_step(l->option, value, last);
    if (text)
        PS_TRY(parse_whole(l->option, text, &step, l->context));
    if (step == 0)
        return ps_reject(l->context, "a range's step must be at least %s",
                         l->option->kind == PS_SHARE ? "1e-9" : "1");
    for (; last - value >= step; value += step)
        PS_TRY(add(l, value));
    return add(l, value);
}

/* Values are rounded, and those that round alike count once. */
static ps_status add_powers(const list *l, int64_t first, int64_t last, const char *text)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, l->context));
    if (first == 0)
        return ps_reject(l->context, "a geometric range cannot start at 0; list 0 before it, as in "
                                     "0,1..8x2");
    if (ps_amount_value(amount) < 1.001)
        return ps_reject(l->context, "a geometric range needs a factor of at least 1.001");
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
    return add_steps(l, first, last, kind ? mark + 1 : NULL);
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
            return ps_reject(context, "a value is missing; write a list such as %s",
                             option->kind == PS_SHARE ? "0.1,0.2,0.3" : "1,10,100");
        PS_TRY(option->menu ? add_names(&l, item) : add_numbers(&l, item));
    }
    return PS_OK;
}

static ps_status store_single(const ps_option *option, const char *text, void *place,
                              ps_arena *arena, ps_context *context)
{
    ps_amount amount;
    const void *row;
    switch (option->kind) {
    case PS_FLAG:
        *(bool *)place = true;
        break;
    case PS_TEXT:
    case PS_SOURCE:
    case PS_RESULT:
        *(const char **)place = text;
        return *text ? PS_OK : ps_reject(context, "the value is empty");
    case PS_TEXTS:
        return PS_PUSH(arena, *(ps_texts *)place, text) ? PS_OK : ps_out_of_memory(context);
    case PS_COUNT:
    case PS_SIZE:
    case PS_SHARE:
        return parse_in_range(option, text, place, context);
    case PS_COUNTS:
        return ps_parse_list(option, text, place, arena, context);
    case PS_REAL:
        PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, context));
        *(double *)place = ps_amount_value(amount);
        return check_range(option, text, *(double *)place, context);
    case PS_NAME:
        row = ps_menu_choose(option->menu, text, context);
        memcpy(place, &row, sizeof row);
        return row ? PS_OK : PS_BAD_INPUT;
    }
    return PS_OK;
}

ps_status ps_store_option(const ps_option *option, const char *text, ps_request *request,
                          ps_arena *arena, ps_context *context)
{
    ps_grid_options *grid = &request->grid;
    bool links = strcmp(option->name, "fail") == 0, nodes = strcmp(option->name, "fail-node") == 0;
    if (request->command->bit == PS_SWEEP && (links || nodes) && strcmp(text, "each") == 0) {
        grid->each_link |= links;
        grid->each_node |= nodes;
        return PS_OK;
    }
    if (!ps_takes_list(request->command, option))
        return store_single(option, text, (char *)request + option->offset, arena, context);
    if (option->axis == PS_AXIS_ROUTING)
        grid->all_routings = strcmp(text, "all") == 0 && grid->axes[PS_AXIS_ROUTING].count == 0;
    return ps_parse_list(option, text, &grid->axes[option->axis], arena, context);
}
