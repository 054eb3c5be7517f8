/* Jobs to place on the machines of a network. */
#include "problem/problem.h"

#include "input/placement/jobs.h"
#include "output/placement.h"
#include "problem/inputs.h"
#include "verify/verify.h"

#include <inttypes.h>

enum { LABEL_WIDTH = 19, FIGURE_WIDTH = 12 };

typedef struct {
    ps_network network;
    ps_placement_instance instance;
    ps_placement placement; /* one that was only checked has no algorithm, and only its score */
    ps_gantt *gantt;
    ps_arena arena;
} placement_problem;

static ps_status load(void *problem, const ps_settings *settings, ps_context *context)
{
    placement_problem *p = problem;
    ps_job_options options = settings->placement.input;
    const char *failures;
    options.by_delay = ps_has_delays(&settings->topology.timing);
    PS_TRY(ps_load_topology(settings, &p->network, &p->arena, context));
    PS_TRY(ps_apply_failures(&settings->topology, &p->network, &failures, &p->arena, context));
    return ps_read_jobs(settings->placement.jobs, &options, &p->network, &p->instance, &p->arena,
                        context);
}

static ps_status solve(void *problem, const ps_settings *settings, ps_outputs *outputs,
                       ps_context *context)
{
    placement_problem *p = problem;
    ps_place_options options = settings->placement.place;
    options.seed = (uint64_t)settings->seed;
    PS_TRY(ps_place(&p->instance, &options, &p->placement, &p->arena, context));
    p->placement.network = &p->network;
    p->gantt = ps_gantt_new(&p->arena);
    if (!p->gantt)
        return ps_out_of_memory(context);
    return ps_write_placement(outputs->files[PS_SCHEDULE].stream, outputs->sink, p->gantt,
                              &p->placement, &p->arena, context);
}

/* The hosts, and any switch that a job may use. */
static uint32_t count_machines(const placement_problem *p)
{
    uint32_t count = 0;
    for (uint32_t v = 0; v < p->instance.machine_count; v++) {
        bool is_machine = !p->network.nodes[v].is_switch;
        for (uint32_t j = 0; j < p->instance.job_count && !is_machine; j++)
            is_machine = ps_find_assignment(&p->instance, j, v) != NULL;
        count += is_machine;
    }
    return count;
}

/* Weights and costs are counted in parts, of which `unit` make 1. */

static int64_t objective_unit(const placement_problem *p)
{
    return p->placement.objective == PS_COMPLETION ? p->instance.weight_unit : 1;
}

static json_t *amount_if(bool applies, int64_t parts, int64_t unit)
{
    return unit == 1 ? ps_count_if(applies, parts)
                     : ps_real_if(applies, (double)parts / (double)unit);
}

/* JSON gets 15 digits. A bound with more is moved outwards to the next such number. */
static json_t *bound_if(bool applies, int64_t parts, int64_t unit, bool upper)
{
    if (!applies)
        return json_null();
    int64_t step = 1;
    while (unit > 1 && parts / step >= INT64_C(1000000000000000))
        step *= 10;
    return amount_if(true, (upper ? ps_divide_up(parts, step) : parts / step) * step, unit);
}

static void report_keys(ps_report *report, const placement_problem *p)
{
    const ps_placement_instance *instance = &p->instance;
    const ps_placement *placed = &p->placement;
    int64_t completion = placed->score.weighted_completion, unit = objective_unit(p);
    const ps_keyed_value score[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"nodes", json_integer(p->network.node_count)},
        {"links", json_integer(p->network.link_count - p->network.failed_count)},
        {"machines", json_integer(count_machines(p))},
        {"jobs", json_integer(instance->job_count)},
        {"tick_seconds", json_real(ps_tick_seconds(&p->network))},
        {"makespan", json_integer(placed->score.makespan)},
        {"weighted_completion",
         amount_if(completion != PS_OVERFLOW, completion, instance->weight_unit)},
        {"cost", amount_if(instance->has_costs, placed->score.cost, instance->cost_unit)},
    };
    PS_REPORT_ADD(report, score);
    if (!placed->algorithm) {
        ps_report_add(report, &(ps_keyed_value){"valid", json_true()}, 1);
        return;
    }
    const ps_keyed_value method[] = {
        {"objective", json_string(ps_menu_row(&ps_objectives, placed->objective)->name)},
        {"algorithm", json_string(placed->algorithm)},
        {"improved", json_boolean(placed->improved)},
        {"seed", json_integer((json_int_t)placed->seed)},
        {"budget",
         amount_if(instance->budget != PS_NO_BUDGET, instance->budget, instance->cost_unit)},
        {"lower_bound", bound_if(true, placed->lower_bound, unit, false)},
        {"optimal",
         json_boolean(ps_objective_of(placed->score, placed->objective) == placed->lower_bound)},
        {"guarantee", bound_if(placed->guarantee != PS_OVERFLOW, placed->guarantee, unit, true)},
    };
    PS_REPORT_ADD(report, method);
}

static void report_amount(ps_report *report, const char *label, int64_t parts, int64_t unit,
                          const char *remark)
{
    char figure[PS_REMARK_SIZE] = "";
    int decimals = snprintf(NULL, 0, "%" PRId64, unit) - 1;
    ps_append(figure, sizeof figure, "%.*Lf", decimals, (long double)parts / unit);
    ps_report_line(report, label, figure, remark);
}

static void report_lines(ps_report *report, const placement_problem *p)
{
    const ps_placement_instance *instance = &p->instance;
    const ps_placement *placed = &p->placement;
    char verdict[PS_REMARK_SIZE] = "", tick[PS_REMARK_SIZE] = "";
    report->label_width = LABEL_WIDTH;
    report->figure_width = FIGURE_WIDTH;
    ps_report_print(report, placed->algorithm ? "" : "valid\n");
    ps_report_count(report, "machines", count_machines(p), "");
    ps_report_count(report, "jobs", instance->job_count, "");
    ps_append(tick, sizeof tick, "%.6g us", 1e6 * ps_tick_seconds(&p->network));
    if (p->network.real_time)
        ps_report_count(report, "tick", 1, tick);
    if (placed->algorithm) {
        ps_report_print(report, "\n");
        report_amount(report, "lower bound", placed->lower_bound, objective_unit(p),
                      placed->objective == PS_COMPLETION ? "on the weighted completion time"
                      : instance->budget != PS_NO_BUDGET ? "on the makespan, within the budget"
                                                         : "on the makespan");
        ps_append(verdict, sizeof verdict, "by %s, ", placed->algorithm);
        ps_append_excess(verdict, ps_objective_of(placed->score, placed->objective),
                         placed->lower_bound);
    }
    ps_report_count(report, "makespan", placed->score.makespan,
                    placed->objective == PS_MAKESPAN ? verdict : "");
    if (placed->score.weighted_completion != PS_OVERFLOW)
        report_amount(report, "weighted completion", placed->score.weighted_completion,
                      instance->weight_unit, placed->objective == PS_COMPLETION ? verdict : "");
    if (instance->has_costs)
        report_amount(report, "cost", placed->score.cost, instance->cost_unit, "");
    if (placed->algorithm && placed->guarantee != PS_OVERFLOW)
        report_amount(report, "guarantee", placed->guarantee, objective_unit(p),
                      "by the algorithm's theorem");
}

static void report_placement(const void *problem, const ps_settings *settings, ps_report *report)
{
    (void)settings;
    report_keys(report, problem);
    report_lines(report, problem);
}

static ps_status write_files(void *problem, const ps_settings *settings, const ps_report *report,
                             ps_outputs *outputs, ps_context *context)
{
    const placement_problem *p = problem;
    char title[PS_TITLE_SIZE];
    return ps_draw_gantt(p->gantt, ps_title(settings, title), report, outputs->files[PS_SVG].stream,
                         outputs->files[PS_HTML].stream, context);
}

static ps_status check(void *problem, const ps_settings *settings,
                       const char *const paths[PS_FILE_COUNT], ps_report *report,
                       ps_context *context)
{
    placement_problem *p = problem;
    PS_TRY(ps_verify_placement(paths[PS_SCHEDULE], &p->instance, &p->network, &p->placement.score,
                               context));
    report_placement(p, settings, report);
    return PS_OK;
}

static ps_hop_names name_hop(const void *problem, const ps_hop *hop)
{
    const placement_problem *p = problem;
    return (ps_hop_names){.machine = ps_node_name(&p->network, hop->machine),
                          .job = p->instance.jobs[hop->type].name};
}

static ps_inputs inputs(const void *problem)
{
    return (ps_inputs){.network = ((const placement_problem *)problem)->network};
}

static void free_problem(void *problem)
{
    ps_arena_free(&((placement_problem *)problem)->arena);
}

const ps_problem_type ps_placement_problem_type = {
    .size = sizeof(placement_problem),
    .load = load,
    .solve = solve,
    .report = report_placement,
    .write = write_files,
    .check = check,
    .name_hop = name_hop,
    .free = free_problem,
    .inputs = inputs,
};
