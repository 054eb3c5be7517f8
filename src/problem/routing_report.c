#include "problem/routing_report.h"

#include "problem/result_report.h"

#include <string.h>

typedef struct {
    const ps_routing_problem *problem;
    const ps_settings *settings;
    ps_run_summary run;
    const char *routing;
    size_t pairs;
} subject;

static void add_keys(ps_report *report, const subject *s)
{
    const ps_routing_problem *p = s->problem;
    const ps_network *network = &p->network;
    const ps_shop *shop = &p->result.shop;
    const ps_bounds *bounds = &p->result.bounds;
    const ps_traffic_settings *traffic = &s->settings->traffic;
    int64_t max_hops = s->settings->routing.max_hops, round = p->result.outcome.round;
    bool done = !report->error, ran = done && s->run.algorithm, has_lp = done && bounds->has_lp;
    const ps_keyed_value first[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"nodes", ps_count_if(done, network->node_count)},
        {"links", ps_count_if(done, network->link_count - network->failed_count)},
        {"pairs", ps_count_if(done, (int64_t)s->pairs)},
        {"paths", ps_count_if(done, (int64_t)shop->type_count)},
        {"packets", ps_count_if(done, shop->jobs)},
        {"hops", ps_count_if(done, shop->operations)},
        {"routing", json_string(s->routing)},
        {"max_hops", ps_count_if(max_hops > 0, max_hops)},
        {"algorithm", ps_text_if(true, s->run.algorithm)},
        {"round", ps_count_if(done && round > 0, round)},
        {"seed", json_integer(s->settings->seed)},
        {"tick_seconds", ps_real_if(done, ps_tick_seconds(network))},
        {"lp_lower", ps_real_if(has_lp, bounds->lp_lower)},
        {"lp_upper", ps_real_if(has_lp, bounds->lp_upper)},
        {"lp_optimal", ps_flag_if(has_lp, bounds->lp_optimal)},
        {"lp_stopped_by", ps_text_if(has_lp, bounds->stopped_by)},
    };
    PS_REPORT_ADD(report, first);
    ps_report_outcome_keys(report, &s->run);
    const ps_keyed_value swept[] = {
        {"multiplier", ps_count_if(traffic->packets > 0, traffic->packets)},
        {"total", ps_count_if(traffic->total > 0, traffic->total)},
        {"fail", ps_text_if(true, p->failures)},
    };
    PS_REPORT_ADD(report, swept);
    ps_report_add_error(report);
    const ps_keyed_value later[] = {
        {"improved", ps_flag_if(ran, p->improved)},
        {"unimproved_makespan", ps_count_if(ran, p->unimproved_makespan)},
        {"cd_lower_bound", ps_count_if(done && bounds->cd_lower_bound > 0, bounds->cd_lower_bound)},
    };
    PS_REPORT_ADD(report, later);
    ps_report_later_keys(report, &s->run);
}

static void add_sizes(ps_report *report, const subject *s)
{
    const ps_routing_problem *p = s->problem;
    const ps_network *network = &p->network;
    const ps_shop *shop = &p->result.shop;
    char failed[PS_REMARK_SIZE] = "", pairs[PS_REMARK_SIZE] = "", paths[PS_REMARK_SIZE] = "";
    ps_append(pairs, sizeof pairs, "between %zu pair%s", s->pairs, s->pairs != 1 ? "s" : "");
    ps_append(paths, sizeof paths, "on %zu path%s (routing: %s%s)", shop->type_count,
              shop->type_count != 1 ? "s" : "", s->routing,
              p->improved && p->some_chosen ? ", improved" : "");
    if (network->failed_count > 0)
        ps_append(failed, sizeof failed, "and %u that failed", network->failed_count);
    ps_report_count(report, "nodes", network->node_count, "");
    ps_report_count(report, "links", network->link_count - network->failed_count, failed);
    ps_report_count(report, "packets", shop->jobs, pairs);
    ps_report_count(report, "hops", shop->operations, paths);
    if (network->real_time) {
        report->tick_seconds = ps_tick_seconds(network);
        ps_report_time(report, "tick", 1, "");
    }
}

static void add_lp_gap(ps_report *report, const ps_bounds *bounds)
{
    char range[PS_REMARK_SIZE] = "the LP's value is from ", cause[PS_REMARK_SIZE] = "";
    ps_append_bound(range, bounds->lp_lower, false);
    ps_append(range, sizeof range, " to ");
    ps_append_bound(range, bounds->lp_upper, true);
    ps_append(range, sizeof range, ", a gap of ");
    ps_append_percent(range, 1 - bounds->lp_lower / bounds->lp_upper);
    ps_report_note(report, range);
    ps_append(cause, sizeof cause, "its search was ended by %s",
              strcmp(bounds->stopped_by, "effort") == 0 ? "the effort limit; --gap 0 lifts it"
              : strcmp(bounds->stopped_by, "gap") == 0  ? "--gap"
                                                        : "--time-limit");
    ps_report_note(report, cause);
}

static void add_bound(ps_report *report, const subject *s)
{
    const ps_bounds *bounds = &s->problem->result.bounds;
    char scope[PS_REMARK_SIZE] = "";
    if (!bounds->has_lp)
        ps_append(scope, sizeof scope, "for the given paths");
    else if (s->settings->routing.max_hops > 0)
        ps_append_hop_limit(scope, (uint32_t)s->settings->routing.max_hops);
    else
        ps_append(scope, sizeof scope, "for any paths");
    if (bounds->has_lp && s->problem->some_fixed)
        ps_append(scope, sizeof scope, " that keep the given ones");
    if (bounds->has_lp && bounds->lp_optimal) {
        ps_append(scope, sizeof scope, "; the LP's value is ");
        ps_append_common_digits(scope, bounds->lp_lower, bounds->lp_upper);
    }
    ps_report_bound_lines(report, &s->run, scope);
    if (bounds->has_lp && !bounds->lp_optimal)
        add_lp_gap(report, bounds);
}

static void add_schedule(ps_report *report, const subject *s)
{
    char remark[PS_REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "by %s alone (routing: %s)", s->run.algorithm, s->routing);
    ps_report_makespan_lines(report, &s->run);
    if (s->problem->improved)
        ps_report_time(report, "unimproved", s->problem->unimproved_makespan, remark);
    ps_report_statistics_lines(report, &s->problem->result);
}

static void add_busiest(ps_report *report, const ps_routing_problem *p)
{
    const ps_network *network = &p->network;
    uint32_t links[PS_BUSIEST_SHOWN];
    size_t count = ps_list_busiest(&p->result.shop, links);
    for (size_t i = 0; i < count; i++) {
        char from[PS_REMARK_SIZE / 3], to[PS_REMARK_SIZE / 3], remark[PS_REMARK_SIZE] = "";
        ps_printable(ps_node_name(network, network->links[links[i]].from), from, sizeof from);
        ps_printable(ps_node_name(network, network->links[links[i]].to), to, sizeof to);
        ps_append(remark, sizeof remark, "%s -> %s (link %u)", from, to, links[i]);
        ps_report_time(report, i == 0 ? "busiest links" : "", p->result.shop.work[links[i]],
                       remark);
    }
}

static void add_lines(ps_report *report, const subject *s)
{
    const ps_result *result = &s->problem->result;
    ps_report_fit_result(report, result, s->problem->unimproved_makespan);
    add_sizes(report, s);
    ps_report_print(report, "\n");
    if (!result->bounds.omitted)
        add_bound(report, s);
    ps_report_time(report, "congestion", result->shop.congestion, "on these paths");
    ps_report_time(report, "dilation", result->shop.dilation, "on these paths");
    if (result->bounds.cd_lower_bound > 0)
        ps_report_time(report, "C + D bound", result->bounds.cd_lower_bound,
                       "no paths have less congestion plus dilation");
    if (s->run.algorithm)
        add_schedule(report, s);
    ps_report_print(report, "\n");
    add_busiest(report, s->problem);
}

void ps_report_routing(const void *problem, const ps_settings *settings, ps_report *report)
{
    const ps_routing_problem *p = problem;
    subject s = {
        .problem = p,
        .settings = settings,
        .run = {.result = &p->result,
                .algorithm =
                    settings->routing.paths_only ? NULL : ps_name_of(settings->schedule.algorithm),
                .paced = settings->schedule.pace,
                .improved = p->improved,
                .search_stopped_by = p->search_stopped_by},
        .routing = ps_traffic_is_routed(&p->base) ? "fixed" : ps_name_of(settings->routing.method),
        .pairs = report->error ? 0 : ps_traffic_pairs(&p->routes)};
    add_keys(report, &s);
    if (!report->is_row)
        add_lines(report, &s);
}
