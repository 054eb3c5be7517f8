#include "verify/turns.h"

#include <inttypes.h>
#include <stdlib.h>

static int compare_turns(const void *left, const void *right)
{
    const ps_turn *a = left, *b = right;
    return a->machine != b->machine ? PS_COMPARE(a->machine, b->machine)
           : a->start != b->start   ? PS_COMPARE(a->start, b->start)
           : a->end != b->end       ? PS_COMPARE(a->end, b->end)
                                    : PS_COMPARE(a->line, b->line);
}

ps_status ps_check_turns(ps_turn *turns, size_t count, const char *name, ps_context *context)
{
    qsort(turns, count, sizeof *turns, compare_turns);
    for (size_t i = 1; i < count; i++)
        if (turns[i].machine == turns[i - 1].machine && turns[i].start < turns[i - 1].end)
            return ps_at(context, name, turns[i].line,
                         ps_violation(context,
                                      "the machine starts this at %" PRId64
                                      ", but is busy until %" PRId64 " with line %u",
                                      turns[i].start, turns[i - 1].end, turns[i - 1].line));
    return PS_OK;
}
