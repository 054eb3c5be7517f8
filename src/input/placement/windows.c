/* When in each period a job may use a machine. Windows that touch are one, also across the period's
 * end. */
#include "input/placement/reader.h"

#include <stdlib.h>

enum { START = 2, END };

static const ps_column columns[] = {PS_JOB_NAMES, PS_MACHINE_NAMES, "start|open|begin|from",
                                    "end|close|stop|to|until"};

typedef struct {
    uint32_t assignment;
    ps_window window; /* within one period */
} piece;

typedef struct {
    ps_job_reader *reader;
    PS_VECTOR(piece) pieces;
} table;

static bool is_window(const ps_table *row, const void *network)
{
    return row->cells.count > END && (ps_network_find(network, ps_cell(row, 1)) != PS_NONE ||
                                      ps_is_number(ps_cell(row, END)));
}

static ps_status take_window(void *state, const ps_table *row)
{
    table *t = state;
    ps_job_reader *r = t->reader;
    ps_time period = r->instance->period, open, close;
    uint32_t job, machine;
    PS_TRY(ps_job_and_machine(r, row, &job, &machine));
    PS_TRY(ps_job_time(r, ps_field(row, START), row->decimal, &open));
    PS_TRY(ps_job_time(r, ps_field(row, END), row->decimal, &close));
    close += close < open ? period : 0;
    if (open >= period || close == open || close > open + period)
        return ps_reject(
            r->context,
            "a window must start before the period's end, and last from one tick to one period");
    const ps_assignment *assignment = ps_find_assignment(r->instance, job, machine);
    uint32_t number =
        assignment ? (uint32_t)(assignment - r->instance->assignments.items) : PS_NONE;
    if (t->pieces.count >= PS_MAX_ASSIGNMENTS)
        return ps_reject(r->context, "the windows exceed the limit of %d", PS_MAX_ASSIGNMENTS);
    if (assignment &&
        (!PS_PUSH(&r->scratch, t->pieces, (piece){number, {open, ps_min(close, period)}}) ||
         (close > period &&
          !PS_PUSH(&r->scratch, t->pieces, (piece){number, {0, close - period}}))))
        return ps_out_of_memory(r->context);
    return PS_OK;
}

static int compare_pieces(const void *left, const void *right)
{
    const piece *a = left, *b = right;
    return a->assignment != b->assignment ? PS_COMPARE(a->assignment, b->assignment)
                                          : PS_COMPARE(a->window.open, b->window.open);
}

/* From the assignment's pieces, which it merges in place. There is room for its windows. */
static void give_windows(ps_placement_instance *instance, ps_assignment *assignment, piece *pieces,
                         size_t count)
{
    size_t merged = 0;
    for (size_t i = 0; i < count; i++) {
        if (merged > 0 && pieces[i].window.open <= pieces[merged - 1].window.close)
            pieces[merged - 1].window.close =
                ps_max(pieces[merged - 1].window.close, pieces[i].window.close);
        else
            pieces[merged++] = pieces[i];
    }
    bool wraps = merged > 0 && pieces[0].window.open == 0 &&
                 pieces[merged - 1].window.close == instance->period;
    if (wraps && merged == 1)
        return;
    if (wraps) /* the first stays, since the first period has nothing before it */
        pieces[merged - 1].window.close += pieces[0].window.close;
    assignment->first_window = (uint32_t)instance->windows.count;
    for (size_t i = 0; i < merged; i++)
        if (pieces[i].window.close - pieces[i].window.open >= assignment->time)
            instance->windows.items[instance->windows.count++] = pieces[i].window;
    assignment->window_count = (uint32_t)instance->windows.count - assignment->first_window;
    assignment->time = assignment->window_count > 0 ? assignment->time : 0;
}

ps_status ps_read_windows(ps_job_reader *r)
{
    ps_placement_instance *instance = r->instance;
    table t = {.reader = r};
    PS_TRY(ps_at(r->context, "--period", 0,
                 ps_job_time(r, r->options->period, PS_DECIMAL_UNKNOWN, &instance->period)));
    if (instance->period == 0)
        return ps_reject(r->context, "--period: give at least one tick");
    ps_table_layout layout = {columns,   PS_COUNT_OF(columns), PS_COUNT_OF(columns),
                              is_window, r->network,           .wary = true};
    PS_TRY(ps_table_read_file(r->options->windows, &layout, take_window, &t, r->context));
    if (!PS_PUSH(&r->scratch, t.pieces, (piece){.assignment = PS_NONE}) ||
        !PS_RESERVE(r->arena, instance->windows, t.pieces.count))
        return ps_out_of_memory(r->context);
    qsort(t.pieces.items, t.pieces.count, sizeof *t.pieces.items, compare_pieces);
    for (uint32_t w = 0, first = 0, end = 0; w < instance->assignments.count; w++, first = end) {
        while (t.pieces.items[end].assignment == w)
            end++;
        give_windows(instance, &instance->assignments.items[w], t.pieces.items + first,
                     end - first);
    }
    return PS_OK;
}
