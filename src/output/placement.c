#include "output/placement.h"

#include "output/cells.h"

#include <stdlib.h>

static int compare_turns(const void *left, const void *right)
{
    const ps_hop *a = left, *b = right;
    return a->start != b->start ? PS_COMPARE(a->start, b->start)
                                : PS_COMPARE(a->machine, b->machine);
}

ps_status ps_write_placement(FILE *stream, const ps_sink *sink, ps_gantt *gantt,
                             const ps_placement *p, ps_arena *arena, ps_context *context)
{
    const ps_placement_instance *instance = p->instance;
    ps_hop *turns;
    const char **machines, **jobs;
    uint32_t *rows, row_count = 0; /* the chart has the machines that work */
    PS_NEW(arena, turns, instance->job_count);
    PS_NEW(arena, jobs, instance->job_count);
    PS_NEW(arena, machines, instance->machine_count);
    PS_NEW(arena, rows, instance->machine_count);
    PS_TRY(ps_arena_check(arena, context));
    for (uint32_t j = 0; j < instance->job_count; j++) {
        const ps_assignment *assignment = &instance->assignments.items[p->slots[j].assignment];
        turns[j] = (ps_hop){p->slots[j].start, assignment->machine, j, .job = j,
                            .end = p->slots[j].start + assignment->time};
        jobs[j] = instance->jobs[j].name;
        rows[assignment->machine] = 1;
    }
    for (uint32_t m = 0; m < instance->machine_count; m++)
        if (rows[m])
            machines[rows[m] = row_count++] = ps_node_name(p->network, m);
    qsort(turns, instance->job_count, sizeof *turns, compare_turns);
    if (stream)
        fputs("job,machine,start,end\n", stream);
    for (ps_hop *turn = turns; turn < turns + instance->job_count; turn++) {
        PS_TRY(ps_sink_take(sink, turn));
        turn->machine = rows[turn->machine];
        if (stream) {
            ps_write_cell(stream, jobs[turn->type], ',');
            ps_write_cell(stream, machines[turn->machine], ',');
            ps_write_count(stream, turn->start, ',');
            ps_write_count(stream, turn->end, '\n');
        }
        PS_TRY(gantt->sink.take(gantt, turn));
    }
    gantt->machine_count = row_count;
    gantt->machine_names = machines;
    gantt->type_names = jobs;
    gantt->makespan = p->score.makespan;
    gantt->lower_bound = p->objective == PS_MAKESPAN ? p->lower_bound : 0;
    return PS_OK;
}
