/* The jobs to place, and their times on each machine. Without a header, columns are in these
 * orders. */
#include "input/placement/jobs.h"

#include "input/placement/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TIME_NAMES "time|duration|processingtime|size|length"

enum { JOB, PLACE, TIME, DESTINATION, WEIGHT, COST = DESTINATION };
enum { PARTS = 1000000 }; /* weights and costs are read to this */

static const ps_column job_columns[] = {PS_JOB_NAMES, "origin|source|src|from|node", TIME_NAMES,
                                        "destination|dest|dst|to|target", "weight|priority"};
static const ps_column time_columns[] = {PS_JOB_NAMES, PS_MACHINE_NAMES, TIME_NAMES, "cost|price"};

static ps_status parse_run_time(ps_job_reader *r, const ps_table *row, ps_time *time)
{
    PS_TRY(ps_job_time(r, ps_field(row, TIME), row->decimal, time));
    return *time > 0 ? PS_OK : ps_reject(r->context, "a job's time must be at least one tick");
}

/* `*unit` rises to the power of ten that makes the amount whole. */
static ps_status parse_parts(const char *text, ps_decimal decimal, int64_t *parts, int64_t *unit,
                             ps_context *context)
{
    ps_amount amount;
    PS_TRY(ps_parse_amount(text, decimal, &amount, context));
    *parts = ps_add(ps_multiply(amount.whole, PARTS), llround(amount.fraction * PARTS));
    if (*parts == PS_OVERFLOW)
        return ps_reject(context, "%.40s is too large; use a larger unit", text);
    while (*parts % (PARTS / *unit) != 0)
        *unit *= 10;
    return PS_OK;
}

static bool is_row(const ps_table *row, const void *network)
{
    return row->cells.count > PLACE && (ps_network_find(network, ps_cell(row, PLACE)) != PS_NONE ||
                                        ps_is_number(ps_cell(row, TIME)));
}

static ps_status take_job(void *state, const ps_table *row)
{
    ps_job_reader *r = state;
    char name[PS_NAME_SIZE];
    ps_job job = {.weight = PARTS};
    ps_job_row own = {.destination = PS_NONE, .line = row->line};
    if (row->cells.count <= PLACE ||
        (row->header.width == 0 && row->cells.count > PS_COUNT_OF(job_columns)))
        return ps_reject(r->context,
                         "expected job,origin,time, and then any destination and weight");
    if (!ps_cell_name(ps_field(row, JOB), name))
        return ps_reject(r->context, "the job's name is missing, or exceeds %d bytes",
                         PS_NAME_SIZE - 1);
    if (ps_dictionary_find(&r->instance->by_name, name) != PS_NONE)
        return ps_reject(r->context, "two jobs are named \"%.200s\"", name);
    if (r->jobs.count == PS_MAX_ASSIGNMENTS)
        return ps_reject(r->context, "the jobs exceed the limit of %d", PS_MAX_ASSIGNMENTS);
    PS_TRY(ps_job_node(r, ps_field(row, PLACE), &own.origin));
    if (!r->options->machine_times)
        PS_TRY(parse_run_time(r, row, &own.time));
    const char *destination = ps_field(row, DESTINATION);
    if (!ps_is_missing(destination) || ps_network_find(r->network, destination) != PS_NONE)
        PS_TRY(ps_job_node(r, destination, &own.destination));
    if (!ps_is_missing(ps_field(row, WEIGHT)))
        PS_TRY(parse_parts(ps_field(row, WEIGHT), row->decimal, &job.weight,
                           &r->instance->weight_unit, r->context));
    job.name = ps_copy(r->arena, name, strlen(name));
    if (!job.name ||
        !ps_dictionary_put(r->arena, &r->instance->by_name, job.name, (uint32_t)r->jobs.count) ||
        !PS_PUSH(r->arena, r->jobs, job) || !PS_PUSH(&r->scratch, r->rows, own))
        return ps_out_of_memory(r->context);
    return PS_OK;
}

static ps_status add_assignment(ps_job_reader *r, ps_assignment assignment)
{
    if (r->instance->assignments.count == PS_MAX_ASSIGNMENTS)
        return ps_reject(r->context, "the pairs of a job and a machine exceed the limit of %d",
                         PS_MAX_ASSIGNMENTS);
    return PS_PUSH(r->arena, r->instance->assignments, assignment) ? PS_OK
                                                                   : ps_out_of_memory(r->context);
}

static ps_status take_time(void *state, const ps_table *row)
{
    ps_job_reader *r = state;
    ps_assignment assignment = {0};
    PS_TRY(ps_job_and_machine(r, row, &assignment.job, &assignment.machine));
    PS_TRY(parse_run_time(r, row, &assignment.time));
    bool priced = !ps_is_missing(ps_field(row, COST));
    if (r->instance->assignments.count > 0 && priced != r->instance->has_costs)
        return ps_reject(r->context, "only some rows have a cost; give it in all, with 0 for none");
    if (priced) {
        r->instance->has_costs = true;
        PS_TRY(parse_parts(ps_field(row, COST), row->decimal, &assignment.cost,
                           &r->instance->cost_unit, r->context));
    }
    return add_assignment(r, assignment);
}

static int compare_assignments(const void *left, const void *right)
{
    const ps_assignment *a = left, *b = right;
    return a->job != b->job ? PS_COMPARE(a->job, b->job) : PS_COMPARE(a->machine, b->machine);
}

static ps_status read_machine_times(ps_job_reader *r)
{
    const char *path = r->options->machine_times;
    ps_table_layout layout = {time_columns, PS_COUNT_OF(time_columns), 3, is_row, r->network,
                              .wary = true};
    PS_TRY(ps_table_read_file(path, &layout, take_time, r, r->context));
    ps_assignment *assignments = r->instance->assignments.items;
    if (assignments)
        qsort(assignments, r->instance->assignments.count, sizeof *assignments,
              compare_assignments);
    for (size_t i = 0; assignments && i < r->instance->assignments.count; i++) {
        assignments[i].cost /= PARTS / r->instance->cost_unit;
        if (i > 0 && compare_assignments(&assignments[i - 1], &assignments[i]) == 0)
            return ps_reject(r->context, "%s: job \"%.200s\" has two rows for \"%.200s\"; keep one",
                             path, r->jobs.items[assignments[i].job].name,
                             ps_node_name(r->network, assignments[i].machine));
    }
    return PS_OK;
}

static ps_status add_identical_machines(ps_job_reader *r)
{
    int64_t hosts = 0;
    for (uint32_t v = 0; v < r->network->node_count; v++)
        hosts += !r->network->nodes[v].is_switch;
    if (hosts * (int64_t)r->jobs.count > PS_MAX_ASSIGNMENTS)
        return ps_reject(
            r->context,
            "jobs times machines exceed the limit of %d; list fewer pairs in --machine-times",
            PS_MAX_ASSIGNMENTS);
    if (!PS_RESERVE(r->arena, r->instance->assignments, (size_t)hosts * r->jobs.count))
        return ps_out_of_memory(r->context);
    for (uint32_t j = 0; j < r->jobs.count; j++)
        for (uint32_t v = 0; v < r->network->node_count; v++)
            if (!r->network->nodes[v].is_switch)
                PS_TRY(add_assignment(r, (ps_assignment){j, v, .time = r->rows.items[j].time}));
    return PS_OK;
}

static ps_status set_budget(ps_job_reader *r)
{
    ps_amount amount;
    if (!r->instance->has_costs)
        return ps_reject(r->context, "this needs --machine-times with a column of costs");
    PS_TRY(ps_parse_amount(r->options->budget, PS_DECIMAL_UNKNOWN, &amount, r->context));
    int64_t unit = r->instance->cost_unit;
    r->instance->budget =
        ps_min(PS_NO_BUDGET - 1, ps_add(ps_multiply(amount.whole, unit),
                                        llround(amount.fraction * PARTS) / (PARTS / unit)));
    return PS_OK;
}

static ps_status read_all(ps_job_reader *r, const char *path)
{
    ps_placement_instance *instance = r->instance;
    const ps_job_options *options = r->options;
    ps_table_layout layout = {
        job_columns, PS_COUNT_OF(job_columns), options->machine_times ? 2 : 3, is_row, r->network,
        .wary = true};
    PS_TRY(ps_table_read_file(path, &layout, take_job, r, r->context));
    if (r->jobs.count == 0)
        return ps_reject(r->context, "%s: there are no jobs; give rows of job,origin,time", path);
    instance->jobs = r->jobs.items;
    instance->job_count = (uint32_t)r->jobs.count;
    PS_TRY(options->machine_times ? read_machine_times(r) : add_identical_machines(r));
    for (uint32_t j = 0, w = 0; j < instance->job_count; j++) {
        instance->jobs[j].weight /= PARTS / instance->weight_unit;
        for (instance->jobs[j].first = w;
             w < instance->assignments.count && instance->assignments.items[w].job == j;)
            w++;
        instance->jobs[j].end = w;
    }
    if (options->budget)
        PS_TRY(ps_at(r->context, "--budget", 0, set_budget(r)));
    if (options->windows)
        PS_TRY(ps_read_windows(r));
    return ps_finish_assignments(r, path);
}

ps_status ps_read_jobs(const char *path, const ps_job_options *options, const ps_network *network,
                       ps_placement_instance *instance, ps_arena *arena, ps_context *context)
{
    *instance = (ps_placement_instance){.machine_count = network->node_count,
                                        .budget = PS_NO_BUDGET,
                                        .weight_unit = 1,
                                        .cost_unit = 1};
    ps_job_reader r = {options, network, instance, arena, .context = context};
    ps_status status = read_all(&r, path);
    ps_arena_free(&r.scratch);
    return status;
}
