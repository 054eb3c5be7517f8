/* A shop as a table with a row per step. Without a header, the columns are in this order. */
#include "base/table.h"
#include "input/shop/reader.h"
#include "input/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TYPE, MACHINE, TIME, COUNT, RATE, STAGE };

static const ps_column columns[] = {
    [TYPE] = "type|jobtype|job|jobid|route|product|part",
    [MACHINE] = "machine|machineid|station|resource|workcenter",
    [TIME] = "time|duration|processingtime|proctime|service",
    [COUNT] = "count|jobs|copies|quantity|qty|demand|units",
    [RATE] = "rate|arrivalrate",
    [STAGE] = "stage|step|operation|op|sequence|seq|stepno",
};

static const int64_t RATE_PARTS = 1000000000000;

/* Names, numbered as they come. */
typedef struct {
    ps_dictionary numbers;
    ps_texts names;
} roster;

typedef struct {
    int64_t count; /* -1 until it is given; likewise the rate's jobs */
    ps_rate rate;
} supply;

typedef struct {
    ps_template_step step;
    int64_t stage;
    size_t line;
} entry;

typedef struct {
    ps_shop_reader *reader;
    roster types, machines;
    PS_VECTOR(supply) supplies; /* by type */
    PS_VECTOR(entry) entries;
} table;

static bool is_step(const ps_table *row, const void *state)
{
    (void)state;
    return ps_is_number(ps_cell(row, TIME));
}

static ps_status enrol(ps_shop_reader *r, roster *list, const ps_table *row, size_t column,
                       uint32_t *number)
{
    char name[PS_NAME_SIZE];
    if (!ps_cell_name(ps_field(row, column), name))
        return ps_reject(r->context, "the %s is missing, or its name exceeds %d bytes",
                         column == TYPE ? "type" : "machine", PS_NAME_SIZE - 1);
    *number = ps_dictionary_find(&list->numbers, name);
    if (*number != PS_NONE)
        return PS_OK;
    const char *kept = ps_copy(r->arena, name, strlen(name));
    *number = (uint32_t)list->names.count;
    if (!kept || !PS_PUSH(&r->scratch, list->names, kept) ||
        !ps_dictionary_put(&r->scratch, &list->numbers, kept, *number))
        return ps_out_of_memory(r->context);
    return PS_OK;
}

/* A decimal, to twelve places; or jobs/ticks. */
static ps_status parse_rate(const char *text, ps_decimal decimal, ps_rate *rate,
                            ps_context *context)
{
    const char *slash = strchr(text, '/');
    char top[PS_NUMERAL_SIZE] = "";
    ps_amount amount;
    ps_append(top, sizeof top, "%.*s", (int)strcspn(text, "/"), text);
    if (slash) {
        PS_TRY(ps_parse_count(top, decimal, &rate->jobs, context));
        PS_TRY(ps_parse_count(slash + 1, decimal, &rate->ticks, context));
    } else {
        PS_TRY(ps_parse_amount(text, decimal, &amount, context));
        *rate = (ps_rate){ps_add(ps_multiply(amount.whole, RATE_PARTS),
                                 llround(amount.fraction * (double)RATE_PARTS)),
                          RATE_PARTS};
        rate->ticks =
            rate->jobs == PS_OVERFLOW || (rate->jobs == 0 && amount.fraction > 0) ? 0 : rate->ticks;
    }
    if (rate->ticks == 0)
        return ps_reject(context,
                         "the rate %.40s is out of range; give jobs a tick, such as 0.02 or 1/50",
                         text);
    int64_t common = ps_gcd(rate->jobs, rate->ticks);
    *rate = (ps_rate){rate->jobs / common, rate->ticks / common};
    return PS_OK;
}

static ps_status take_supply(const ps_table *row, supply *known, ps_context *context)
{
    supply given = *known;
    if (!ps_is_missing(ps_field(row, COUNT)))
        PS_TRY(ps_parse_count(ps_field(row, COUNT), row->decimal, &given.count, context));
    if (!ps_is_missing(ps_field(row, RATE)))
        PS_TRY(parse_rate(ps_field(row, RATE), row->decimal, &given.rate, context));
    bool other_rate =
        known->rate.jobs >= 0 && memcmp(&known->rate, &given.rate, sizeof given.rate) != 0;
    if (other_rate || (known->count >= 0 && known->count != given.count))
        return ps_reject(context,
                         "the type \"%.200s\" has another %s in an earlier row; give it once",
                         ps_field(row, TYPE), other_rate ? "rate" : "count");
    *known = given;
    return PS_OK;
}

static ps_status take_row(void *state, const ps_table *row)
{
    table *t = state;
    ps_shop_reader *r = t->reader;
    entry e = {.stage = (int64_t)t->entries.count, .line = row->line};
    if (row->header.width == 0 && (row->cells.count <= TIME || row->cells.count > STAGE))
        return ps_reject(r->context, "expected a shop: a table of type,machine,time, or the format "
                                     "of the OR-Library, Taillard or GLPK's jssp.mod");
    if (t->entries.count == PS_MAX_STEPS)
        return ps_reject(r->context, "the shop exceeds the limit of %d steps", PS_MAX_STEPS);
    PS_TRY(enrol(r, &t->types, row, TYPE, &e.step.type));
    PS_TRY(enrol(r, &t->machines, row, MACHINE, &e.step.machine));
    PS_TRY(ps_parse_time(ps_field(row, TIME), row->decimal, &e.step.time, r->context));
    if (row->header.width > 0 && ps_is_number(ps_field(row, STAGE)))
        PS_TRY(ps_parse_count(ps_field(row, STAGE), row->decimal, &e.stage, r->context));
    if (!PS_PUSH(&r->scratch, t->entries, e) ||
        (e.step.type == t->supplies.count &&
         !PS_PUSH(&r->scratch, t->supplies, (supply){-1, {-1, 0}})))
        return ps_out_of_memory(r->context);
    return take_supply(row, &t->supplies.items[e.step.type], r->context);
}

static int compare_numerals(const void *left, const void *right)
{
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    return strlen(a) != strlen(b) ? PS_COMPARE(strlen(a), strlen(b)) : strcmp(a, b);
}

/* Where all names are numbers they go in order, so that 0, 1, 2 and so on keep their own. Returns
 * each one's final number. */
static uint32_t *renumber(roster *list, ps_arena *scratch)
{
    uint32_t *numbers;
    bool numerals = true;
    for (size_t i = 0; i < list->names.count; i++)
        numerals &= list->names.items[i][strspn(list->names.items[i], "0123456789")] == '\0';
    if (numerals)
        qsort(list->names.items, list->names.count, sizeof *list->names.items, compare_numerals);
    if (PS_NEW(scratch, numbers, list->names.count))
        for (uint32_t i = 0; i < list->names.count; i++)
            numbers[ps_dictionary_find(&list->numbers, list->names.items[i])] = i;
    return numbers;
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    return a->step.type != b->step.type ? PS_COMPARE(a->step.type, b->step.type)
           : a->stage != b->stage       ? PS_COMPARE(a->stage, b->stage)
                                        : PS_COMPARE(a->line, b->line);
}

static const char *enrolled_name_at(const void *list, size_t index)
{
    return ((const roster *)list)->names.items[index];
}

static ps_status check_spelling(const ps_shop_reader *r, const roster *list, const char *plural)
{
    ps_name_list names = {r->text->source->name, plural, enrolled_name_at, list, list->names.count};
    return ps_warn_of_case(&names, r->context);
}

static ps_status build(table *t)
{
    ps_shop_reader *r = t->reader;
    ps_shop_template *shop_template = r->shop_template;
    const uint32_t *types = renumber(&t->types, &r->scratch),
                   *machines = renumber(&t->machines, &r->scratch);
    PS_TRY(ps_arena_check(&r->scratch, r->context));
    qsort(t->entries.items, t->entries.count, sizeof *t->entries.items, compare_entries);
    for (const entry *e = t->entries.items; e < t->entries.items + t->entries.count; e++) {
        if (e > t->entries.items && e[-1].step.type == e->step.type && e[-1].stage == e->stage)
            return ps_at(
                r->context, r->text->source->name, e->line,
                ps_reject(r->context,
                          "line %zu has this stage of this type too; a step has one machine",
                          e[-1].line));
        PS_TRY(ps_add_step(r, types[e->step.type], machines[e->step.machine], e->step.time));
    }
    PS_TRY(ps_template_build(shop_template, r->steps.items, r->steps.count, t->types.names.count,
                             (uint32_t)t->machines.names.count, r->arena, r->context));
    memcpy(shop_template->type_names, t->types.names.items,
           shop_template->type_count * sizeof(char *));
    memcpy(shop_template->machine_names, t->machines.names.items,
           shop_template->machine_count * sizeof(char *));
    for (size_t i = 0; i < t->supplies.count; i++) {
        const supply *s = &t->supplies.items[i];
        if (s->count == 0 && s->rate.jobs <= 0)
            return ps_text_reject(
                r->text,
                "the type \"%.200s\" has no jobs; give it a count or a rate, or leave it out",
                shop_template->type_names[types[i]]);
        shop_template->types[types[i]].jobs = s->count >= 0 ? s->count : 1;
        shop_template->types[types[i]].rate = s->rate.jobs > 0 ? s->rate : (ps_rate){0};
    }
    return PS_OK;
}

ps_status ps_read_step_table(ps_shop_reader *r)
{
    table t = {.reader = r};
    ps_table_layout layout = {columns, PS_COUNT_OF(columns), 3, is_step, .wary = true};
    PS_TRY(ps_table_read(r->text, &layout, take_row, &t));
    r->text->line = 0;
    PS_TRY(check_spelling(r, &t.types, "types"));
    PS_TRY(check_spelling(r, &t.machines, "machines"));
    return t.entries.count > 0
               ? build(&t)
               : ps_text_reject(r->text, "there are no steps; give rows of type,machine,time");
}
