/* A job shop to schedule. */
#include "problem/problem.h"

#include "base/clock.h"
#include "generate/generate.h"
#include "input/shop/shop.h"
#include "output/gantt.h"
#include "problem/result_report.h"
#include "verify/verify.h"

#include <inttypes.h>

typedef struct {
    ps_shop_template shop_template;
    ps_result result;
    ps_gantt *gantt; /* if a picture was asked for */
    ps_arena arena;
} shop_problem;

static bool has_random_times(const ps_settings *settings)
{
    return settings->shop.times->draw != NULL;
}

static int64_t copies_of(const ps_settings *settings)
{
    return ps_max(1, settings->shop.copies);
}

static ps_status read_template(void *problem, const ps_settings *settings, ps_context *context)
{
    shop_problem *p = problem;
    const ps_shop_settings *shop = &settings->shop;
    if (!ps_shop_is_generated(shop->name))
        return ps_read_shop(shop->name, shop->instance, &p->shop_template, &p->arena, context);
    if (shop->instance)
        return ps_reject(context, "%.200s is one shop; leave out --instance", shop->name);
    return ps_generate_shop(shop->name, (uint64_t)settings->seed, &p->shop_template, &p->arena,
                            context);
}

static ps_status instantiate(void *problem, const ps_settings *settings, ps_context *context)
{
    shop_problem *p = problem;
    ps_result *result = &p->result;
    PS_TRY(ps_at(context, settings->shop.name, 0,
                 ps_template_instantiate(&p->shop_template, copies_of(settings),
                                         settings->shop.times, (uint64_t)settings->seed,
                                         &result->shop, &p->arena, context)));
    result->bounds.lower_bound = result->bounds.proof.bound = result->shop.lower_bound;
    result->bounds.found_by = "workload";
    return PS_OK;
}

static ps_status load(void *problem, const ps_settings *settings, ps_context *context)
{
    const shop_problem *p = problem;
    PS_TRY(read_template(problem, settings, context));
    int64_t operations =
        ps_multiply(ps_template_operations(&p->shop_template), copies_of(settings));
    if (has_random_times(settings)) /* drawing them takes long, so a refusal comes first */
        PS_TRY(ps_check_operations(settings->schedule.algorithm, operations, context));
    return instantiate(problem, settings, context);
}

static ps_status schedule_with(shop_problem *p, const ps_schedule_options *options,
                               ps_context *context)
{
    ps_result *result = &p->result;
    const char *name = ps_name_of(options->algorithm);
    double start = ps_seconds();
    PS_TRY(ps_run_algorithm(&result->shop, options, &result->outcome, context));
    ps_take_algorithms_bound(&result->bounds, &result->outcome, name, false, options->pace);
    ps_log(context, "%s: %.3f s, makespan %" PRId64 ", bound %" PRId64, name, ps_seconds() - start,
           result->outcome.makespan, result->bounds.lower_bound);
    return PS_OK;
}

static ps_status solve(void *problem, const ps_settings *settings, ps_outputs *outputs,
                       ps_context *context)
{
    shop_problem *p = problem;
    ps_outfile *files = outputs->files;
    ps_schedule_options options = ps_schedule_options_of(settings);
    ps_sink *rows = NULL;
    if (files[PS_SCHEDULE].stream)
        PS_TRY(ps_open_shop_schedule_sink(&files[PS_SCHEDULE], &p->result.shop, &rows, context));
    options.sink = ps_chain_sinks(rows, outputs->sink);
    if (files[PS_SVG].stream || files[PS_HTML].stream) {
        p->gantt = ps_gantt_new(&p->arena);
        if (!p->gantt)
            return ps_out_of_memory(context);
        options.sink = ps_chain_sinks(&p->gantt->sink, options.sink);
    }
    if (files[PS_MACHINE_STATS].stream) {
        options.details = &p->result.details;
        PS_TRY(ps_details_init(options.details, &p->result.shop, false, &p->arena, context));
    }
    return schedule_with(p, &options, context);
}

static void report_keys(ps_report *report, const ps_run_summary *run, const ps_settings *settings)
{
    const ps_shop *shop = &run->result->shop;
    ps_time round = run->result->outcome.round;
    bool done = !report->error;
    const ps_keyed_value first[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"machines", ps_count_if(done, shop->machine_count)},
        {"types", ps_count_if(done, (int64_t)shop->type_count)},
        {"jobs", ps_count_if(done, shop->jobs)},
        {"operations", ps_count_if(done, shop->operations)},
        {"algorithm", json_string(run->algorithm)},
        {"round", ps_count_if(done && round > 0, round)},
        {"seed", json_integer(settings->seed)},
    };
    PS_REPORT_ADD(report, first);
    ps_report_outcome_keys(report, run);
    const ps_keyed_value swept[] = {
        {"copies", json_integer(copies_of(settings))},
        {"times", json_string(ps_name_of(settings->shop.times))},
    };
    PS_REPORT_ADD(report, swept);
    ps_report_add_error(report);
    ps_report_later_keys(report, run);
    ps_report_solver_keys(report, run);
}

static void report_sizes(ps_report *report, const ps_shop *shop, const ps_settings *settings)
{
    char types[PS_REMARK_SIZE] = "", times[PS_REMARK_SIZE] = "";
    int64_t arrivals = 0;
    for (size_t i = 0; i < shop->type_count; i++)
        arrivals += shop->types[i].arrivals;
    ps_append(types, sizeof types, "of %zu type%s", shop->type_count,
              shop->type_count != 1 ? "s" : "");
    if (arrivals > 0)
        ps_append(types, sizeof types, "; %" PRId64 " arrive, the last at %" PRId64, arrivals,
                  shop->last_release);
    if (shop->draw)
        ps_append(times, sizeof times, "with %s times", ps_name_of(settings->shop.times));
    ps_report_count(report, "machines", shop->machine_count, "");
    ps_report_count(report, "jobs", shop->jobs, types);
    ps_report_count(report, "operations", shop->operations, times);
}

static void report_busiest(ps_report *report, const ps_shop *shop)
{
    uint32_t machines[PS_BUSIEST_SHOWN];
    size_t count = ps_list_busiest(shop, machines);
    for (size_t i = 0; i < count; i++) {
        char name[PS_REMARK_SIZE / 3], remark[PS_REMARK_SIZE] = "";
        ps_printable(shop->machine_names[machines[i]], name, sizeof name);
        ps_append(remark, sizeof remark, "machine %s", name);
        ps_report_time(report, i == 0 ? "busiest" : "", shop->work[machines[i]], remark);
    }
}

static void report_shop(const void *problem, const ps_settings *settings, ps_report *report)
{
    const ps_result *result = &((const shop_problem *)problem)->result;
    ps_run_summary run = {result, ps_name_of(settings->schedule.algorithm),
                          .paced = settings->schedule.pace,
                          .schedule_by = ps_name_of(settings->schedule.algorithm)};
    report_keys(report, &run, settings);
    if (report->is_row)
        return;
    ps_report_fit_result(report, result, 0);
    report_sizes(report, &result->shop, settings);
    ps_report_print(report, "\n");
    ps_report_bound_lines(report, &run, "for any schedule");
    ps_report_time(report, "congestion", result->shop.congestion, "the most work on one machine");
    ps_report_time(report, "dilation", result->shop.dilation, "the longest job");
    ps_report_makespan_lines(report, &run);
    ps_report_statistics_lines(report, result);
    ps_report_print(report, "\n");
    report_busiest(report, &result->shop);
}

static ps_status write_files(void *problem, const ps_settings *settings, const ps_report *report,
                             ps_outputs *outputs, ps_context *context)
{
    const shop_problem *p = problem;
    const ps_result *result = &p->result;
    ps_outfile *files = outputs->files;
    if (files[PS_MACHINE_STATS].stream)
        ps_write_machine_stats(files[PS_MACHINE_STATS].stream, result);
    if (!p->gantt)
        return PS_OK;

    char title[PS_TITLE_SIZE];
    ps_title(settings, title);
    ps_append(title, sizeof title, ": makespan %" PRId64 " by %s", result->outcome.makespan,
              ps_name_of(settings->schedule.algorithm));
    p->gantt->machine_count = result->shop.machine_count;
    p->gantt->machine_names = result->shop.machine_names;
    p->gantt->type_names = result->shop.type_names;
    p->gantt->stages = true;
    p->gantt->makespan = result->outcome.makespan;
    p->gantt->lower_bound = result->bounds.lower_bound;
    return ps_draw_gantt(p->gantt, title, report, files[PS_SVG].stream, files[PS_HTML].stream,
                         context);
}

static ps_status check(void *problem, const ps_settings *settings,
                       const char *const paths[PS_FILE_COUNT], ps_report *report,
                       ps_context *context)
{
    const shop_problem *p = problem;
    ps_findings findings;
    (void)settings;
    PS_TRY(ps_verify_shop_schedule(paths[PS_SCHEDULE], &p->result.shop, &findings, context));
    ps_report_findings(report, &findings, "jobs", "operations");
    return PS_OK;
}

static ps_hop_names name_hop(const void *problem, const ps_hop *hop)
{
    const ps_shop *shop = &((const shop_problem *)problem)->result.shop;
    return (ps_hop_names){.machine = shop->machine_names[hop->machine],
                          .job = shop->type_names[hop->type]};
}

static void free_problem(void *problem)
{
    ps_arena_free(&((shop_problem *)problem)->arena);
}

/* Sweeping. */

static bool is_random(const ps_settings *settings)
{
    return ps_shop_is_generated(settings->shop.name) || has_random_times(settings);
}

static ps_inputs inputs(const void *problem)
{
    return (ps_inputs){.shop = ((const shop_problem *)problem)->shop_template};
}

static void branch(const void *trunk, void *new_branch)
{
    shop_problem *p = new_branch;
    *p = *(const shop_problem *)trunk;
    p->arena = (ps_arena){0};
}

static ps_status redraw(void *problem, const ps_settings *settings, ps_context *context)
{
    return ps_shop_is_generated(settings->shop.name) ? read_template(problem, settings, context)
                                                     : PS_OK;
}

static ps_status schedule(void *problem, const ps_settings *settings, ps_context *context)
{
    ps_schedule_options options = ps_schedule_options_of(settings);
    return schedule_with(problem, &options, context);
}

static const ps_sweep_steps sweep_steps = {
    .jobs_key = "jobs",
    .is_random = is_random,
    .inputs = inputs,
    .branch = branch,
    .read = read_template,
    .redraw = redraw,
    .prepare = instantiate,
    .schedule = schedule,
};

const ps_problem_type ps_shop_problem_type = {
    .size = sizeof(shop_problem),
    .load = load,
    .solve = solve,
    .report = report_shop,
    .write = write_files,
    .check = check,
    .name_hop = name_hop,
    .free = free_problem,
    .sweep = &sweep_steps,
};
