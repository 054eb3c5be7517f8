#include "output/placement.h"

#include "output/cells.h"

#include <stdlib.h>

static uint32_t count_machines(const ps_placement_instance *instance, const ps_network *network)
{
    uint32_t count = 0;
    for (uint32_t v = 0; v < instance->machine_count; v++) {
        bool is_machine = !network->nodes[v].is_switch;
        for (uint32_t j = 0; j < instance->job_count && !is_machine; j++)
            is_machine = ps_find_assignment(instance, j, v) != NULL;
        count += is_machine;
    }
    return count;
}

static int64_t objective_unit(const ps_placement *p)
{
    return p->objective == PS_COMPLETION ? p->instance->weight_unit : 1;
}

static json_t *amount_if(bool applies, int64_t parts, int64_t unit)
{
    return !applies    ? json_null()
           : unit == 1 ? json_integer(parts)
                       : json_real((double)parts / (double)unit);
}

/* JSON gets 15 digits. A bound with more is moved outwards to the next such number. */
static json_t *bound_if(bool applies, int64_t parts, int64_t unit, bool upper)
{
    int64_t step = 1;
    while (applies && unit > 1 && parts / step >= INT64_C(1000000000000000))
        step *= 10;
    return amount_if(applies, (upper ? ps_divide_up(parts, step) : parts / step) * step, unit);
}

json_t *ps_placement_report(const ps_placement *p)
{
    const ps_placement_instance *instance = p->instance;
    json_t *report =
        json_pack("{si si si si si sf sI so so}", "format_version", PS_FORMAT_VERSION, "nodes",
                  (int)p->network->node_count, "links",
                  (int)(p->network->link_count - p->network->failed_count), "machines",
                  (int)count_machines(instance, p->network), "jobs", (int)instance->job_count,
                  "tick_seconds", ps_tick_seconds(p->network), "makespan",
                  (json_int_t)p->score.makespan, "weighted_completion",
                  amount_if(p->score.weighted_completion != PS_OVERFLOW,
                            p->score.weighted_completion, instance->weight_unit),
                  "cost", amount_if(instance->has_costs, p->score.cost, instance->cost_unit));
    json_t *rest =
        !p->algorithm
            ? json_pack("{sb}", "valid", true)
            : json_pack(
                  "{ss ss sb sI so so sb so}", "objective",
                  p->objective == PS_MAKESPAN ? "makespan" : "completion", "algorithm",
                  p->algorithm, "improved", p->improved, "seed", (json_int_t)p->seed, "budget",
                  amount_if(instance->budget != PS_NO_BUDGET, instance->budget,
                            instance->cost_unit),
                  "lower_bound", bound_if(true, p->lower_bound, objective_unit(p), false),
                  "optimal", ps_objective_of(p->score, p->objective) == p->lower_bound, "guarantee",
                  bound_if(p->guarantee != PS_OVERFLOW, p->guarantee, objective_unit(p), true));
    if (json_object_update_new(report, rest) == 0)
        return report;
    json_decref(report);
    return NULL;
}

static void write_line(FILE *stream, const char *label, int64_t parts, int64_t unit,
                       const char *remark)
{
    fprintf(stream, "%-19s %12.*Lf%s%s\n", label, snprintf(NULL, 0, "%lld", (long long)unit) - 1,
            (long double)parts / unit, *remark ? "  " : "", remark);
}

void ps_write_placement_report(FILE *stream, const ps_placement *p)
{
    const ps_placement_instance *instance = p->instance;
    char verdict[PS_REMARK_SIZE] = "", tick[PS_REMARK_SIZE] = "";
    fputs(p->algorithm ? "" : "valid\n", stream);
    write_line(stream, "machines", count_machines(instance, p->network), 1, "");
    write_line(stream, "jobs", instance->job_count, 1, "");
    ps_append(tick, sizeof tick, "%.6g us", 1e6 * ps_tick_seconds(p->network));
    if (p->network->real_time)
        write_line(stream, "tick", 1, 1, tick);
    if (p->algorithm) {
        fputc('\n', stream);
        write_line(stream, "lower bound", p->lower_bound, objective_unit(p),
                   p->objective == PS_COMPLETION      ? "on the weighted completion time"
                   : instance->budget != PS_NO_BUDGET ? "on the makespan, within the budget"
                                                      : "on the makespan");
        ps_append(verdict, sizeof verdict, "by %s, ", p->algorithm);
        ps_append_excess(verdict, ps_objective_of(p->score, p->objective), p->lower_bound);
    }
    write_line(stream, "makespan", p->score.makespan, 1,
               p->objective == PS_MAKESPAN ? verdict : "");
    if (p->score.weighted_completion != PS_OVERFLOW)
        write_line(stream, "weighted completion", p->score.weighted_completion,
                   instance->weight_unit, p->objective == PS_COMPLETION ? verdict : "");
    if (instance->has_costs)
        write_line(stream, "cost", p->score.cost, instance->cost_unit, "");
    if (p->algorithm && p->guarantee != PS_OVERFLOW)
        write_line(stream, "guarantee", p->guarantee, objective_unit(p),
                   "by the algorithm's theorem");
}

static int compare_turns(const void *left, const void *right)
{
    const ps_hop *a = left, *b = right;
    return a->start != b->start ? PS_COMPARE(a->start, b->start)
                                : PS_COMPARE(a->machine, b->machine);
}

ps_status ps_write_placement(FILE *stream, ps_gantt *gantt, const ps_placement *p, ps_arena *arena,
                             ps_context *context)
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
        turns[j] = (ps_hop){p->slots[j].start, assignment->machine, j,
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
