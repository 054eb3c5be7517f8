#include "problem/routing_report.h"

#include "problem/bottleneck.h"
#include "problem/dynamics_report.h"
#include "problem/result_report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    const ps_routing_problem *problem;
    const ps_settings *settings;
    ps_run_summary run;
    const char *routing;
    size_t pairs;
    ps_bottleneck bottleneck;
} subject;

/* A file's name need not be UTF-8. */
static json_t *name_value(const char *name)
{
    char text[4 * PS_MESSAGE_SIZE];
    ps_printable(name, text, sizeof text);
    return json_string(text);
}

static int64_t lost_packets(const subject *s)
{
    return ps_multiply(s->problem->lost_packets, ps_max(1, s->settings->traffic.packets));
}

/* The fullest link's share of its capacity, while a load or the rates last; or NAN. */
static double peak_utilization(const subject *s)
{
    const ps_routing_problem *p = s->problem;
    const ps_timing_options *timing = &s->settings->topology.timing;
    if (s->settings->traffic.load > 0)
        return p->releases ? (double)p->result.shop.congestion / (double)p->releases->load.duration
                           : NAN;
    if (p->duration <= 0 || !(timing->capacity || timing->default_capacity))
        return NAN;
    return (double)p->result.shop.congestion * ps_tick_seconds(&p->network) / p->duration;
}

/* The keys by which runs on different networks are compared. */
static void add_study_keys(ps_report *report, const subject *s)
{
    const ps_routing_problem *p = s->problem;
    const ps_result *result = &p->result;
    bool done = !report->error, ran = done && s->run.algorithm && !ps_is_deadlocked(result);
    bool drops = done && (s->settings->traffic.drop_unreachable || p->lost_pairs > 0);
    double tick = ps_tick_seconds(&p->network), makespan = (double)result->outcome.makespan;
    double congestion = (double)result->shop.congestion, dilation = (double)result->shop.dilation;
    int64_t packet_size = done ? p->network.packet_size : s->settings->topology.timing.packet_size;
    const ps_keyed_value keys[] = {
        {"topology", name_value(s->settings->topology.name)},
        {"traffic", name_value(s->settings->traffic.name)},
        {"packet_size", ps_count_if(packet_size > 0, packet_size)},
        {"cd_ratio", ps_real_if(ran && dilation > 0, makespan / fmax(1, congestion + dilation))},
        {"makespan_seconds", ps_real_if(ran, makespan * tick)},
        {"lower_bound_seconds",
         ps_real_if(done && !result->bounds.omitted, (double)result->bounds.lower_bound * tick)},
        {"congestion_seconds", ps_real_if(done, congestion * tick)},
        {"dilation_seconds", ps_real_if(done, dilation * tick)},
        {"mean_delivery_seconds",
         ps_real_if(ran && result->shop.jobs > 0, ps_mean_delivery(result) * tick)},
        {"bottleneck", ps_link_list(s->bottleneck.links, s->bottleneck.listed)},
        {"peak_utilization", ps_real_if(done && !isnan(peak_utilization(s)), peak_utilization(s))},
        {"lost_pairs", ps_count_if(drops, p->lost_pairs)},
        {"lost_packets", ps_count_if(drops && s->settings->traffic.load == 0, lost_packets(s))},
        {"matrix", ps_count_if(s->settings->input.matrix > 0, s->settings->input.matrix)},
    };
    PS_REPORT_ADD(report, keys);
}

static void add_keys(ps_report *report, const subject *s)
{
    const ps_routing_problem *p = s->problem;
    const ps_network *network = &p->network;
    const ps_shop *shop = &p->result.shop;
    const ps_bounds *bounds = &p->result.bounds;
    const ps_traffic_settings *traffic = &s->settings->traffic;
    int64_t max_hops = s->settings->routing.max_hops, round = p->result.outcome.round;
    bool done = !report->error, ran = done && s->run.algorithm,
         has_lp = done && bounds->has_lp && traffic->load == 0;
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
        {"improved", ps_flag_if(ran, ps_is_improved(p))},
        {"unimproved_makespan", ps_count_if(ran && !p->is_planned && !ps_is_deadlocked(&p->result),
                                            p->solving.unimproved.makespan)},
        {"cd_lower_bound", ps_count_if(done && bounds->cd_lower_bound > 0, bounds->cd_lower_bound)},
    };
    PS_REPORT_ADD(report, later);
    ps_report_later_keys(report, &s->run);
    add_study_keys(report, s);
    ps_report_dynamics_keys(report, p, s->settings);
    ps_report_solver_keys(report, &s->run);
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
              (ps_is_improved(p) || (p->is_planned && s->settings->routing.improve)) &&
                      p->some_chosen
                  ? ", improved"
                  : "");
    if (network->failed_count > 0)
        ps_append(failed, sizeof failed, "and %u that failed", network->failed_count);
    ps_report_count(report, "nodes", network->node_count, "");
    ps_report_count(report, "links", network->link_count - network->failed_count, failed);
    ps_report_count(report, "packets", shop->jobs, pairs);
    if (p->lost_pairs > 0 && s->settings->traffic.load > 0) {
        ps_report_count(report, "lost pairs", p->lost_pairs,
                        "without a path; their load is left out");
    } else if (p->lost_pairs > 0) {
        char lost[PS_REMARK_SIZE] = "";
        ps_append(lost, sizeof lost, "more, between %" PRId64 " pair%s without a path",
                  p->lost_pairs, p->lost_pairs != 1 ? "s" : "");
        ps_report_count(report, "lost", lost_packets(s), lost);
    }
    ps_report_count(report, "hops", shop->operations, paths);
    if (network->real_time) {
        report->tick_seconds = ps_tick_seconds(network);
        ps_report_time(report, "tick", 1, "");
    }
    ps_report_dynamics_settings(report, p, s->settings);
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

/* The LP counts only the links' loads, so a small batch's bound can be far above its value. */
static void explain_high_bound(ps_report *report, const ps_routing_problem *p)
{
    const double far_above = 1.25;
    const ps_bounds *bounds = &p->result.bounds;
    if ((double)bounds->lower_bound <= fmax(far_above * bounds->lp_upper, ceil(bounds->lp_upper)))
        return;
    ps_report_note(report, bounds->lower_bound <= ps_lp_farthest(p->lp)
                               ? "the LP counts only load; the farthest pair takes this long alone"
                           : p->releases && p->releases->last > 0
                               ? "the LP counts only load, not releases or the time to travel"
                               : "the LP counts only load; packets also need time to travel");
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
    bool has_lp = bounds->has_lp && s->settings->traffic.load == 0; /* for just these packets */
    if (has_lp && bounds->lp_optimal) {
        ps_append(scope, sizeof scope, "; the LP's value is ");
        ps_append_common_digits(scope, bounds->lp_lower, bounds->lp_upper);
    }
    ps_report_bound_lines(report, &s->run, scope);
    if (has_lp && !bounds->lp_optimal)
        add_lp_gap(report, bounds);
    if (has_lp)
        explain_high_bound(report, s->problem);
}

static void add_schedule(ps_report *report, const subject *s)
{
    char remark[PS_REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "by %s alone (routing: %s)", s->run.algorithm, s->routing);
    if (ps_is_deadlocked(&s->problem->result)) {
        ps_report_deadlock_lines(report, s->problem, s->run.algorithm);
        return;
    }
    ps_run_summary run = s->run;
    run.algorithm = s->problem->is_planned ? "a timetable" : run.algorithm;
    ps_report_makespan_lines(report, &run);
    if (ps_is_improved(s->problem))
        ps_report_time(report, "unimproved", s->problem->solving.unimproved.makespan, remark);
    if (s->problem->releases)
        ps_report_latency_lines(report, s->problem);
    else
        ps_report_statistics_lines(report, &s->problem->result);
}

static void add_busiest(ps_report *report, const ps_routing_problem *p)
{
    uint32_t links[PS_BUSIEST_SHOWN];
    size_t count = ps_list_busiest(&p->result.shop, links);
    for (size_t i = 0; i < count; i++) {
        char remark[PS_REMARK_SIZE] = "";
        ps_append_link(remark, &p->network, links[i]);
        ps_report_time(report, i == 0 ? "busiest links" : "", p->result.shop.work[links[i]],
                       remark);
    }
}

static void add_share(ps_report *report, const char *label, double share, const char *remark)
{
    char figure[PS_REMARK_SIZE] = "";
    ps_append(figure, sizeof figure, "%.*f%%", share < 0.001 ? 3 : 1, 100 * share);
    ps_report_line(report, label, figure, remark);
}

static void add_rest(ps_report *report, size_t links)
{
    char note[PS_REMARK_SIZE] = "";
    ps_append(note, sizeof note, "and %zu more; see --link-stats", links);
    if (links > 0)
        ps_report_note(report, note);
}

static void add_bottleneck(ps_report *report, const subject *s)
{
    enum { MOST_SHOWN = 5 };
    const ps_bottleneck *bottleneck = &s->bottleneck;
    const ps_result *result = &s->problem->result;
    size_t shown = (size_t)ps_min(MOST_SHOWN, (int64_t)bottleneck->listed);
    double sum = ps_length_sum(result);
    for (size_t i = 0; i < shown; i++) {
        char remark[PS_REMARK_SIZE] = "";
        ps_append_link(remark, &s->problem->network, bottleneck->links[i]);
        ps_append(remark, sizeof remark, "%s", i == 0 ? ", by the LP's price" : "");
        add_share(report, i == 0 ? "bottleneck" : "",
                  (double)result->bounds.lengths[bottleneck->links[i]] / sum, remark);
    }
    add_rest(report, bottleneck->count - shown);
}

/* The LP may price only one of several equal bottlenecks, such as one direction of a cable. */
static void add_tight_links(ps_report *report, const subject *s)
{
    const ps_bottleneck *bottleneck = &s->bottleneck;
    size_t shown = (size_t)ps_min(PS_TIGHT_LINKS_NAMED, (int64_t)bottleneck->tight_count);
    for (size_t i = 0; i < shown; i++) {
        char remark[PS_REMARK_SIZE] = "";
        ps_append_link(remark, &s->problem->network, bottleneck->tight[i]);
        ps_report_line(report, i == 0 ? "as full" : "", "", remark);
    }
    add_rest(report, bottleneck->tight_count - shown);
}

/* Paths that the LP did not choose may be fullest elsewhere than at the bottleneck. */
static void add_links(ps_report *report, const subject *s)
{
    const ps_routing_problem *p = s->problem;
    bool has_bottleneck = p->result.bounds.has_lp && s->bottleneck.count > 0;
    if (!isnan(peak_utilization(s)))
        add_share(report, "utilization", peak_utilization(s),
                  s->settings->traffic.load > 0 ? "of the fullest link's capacity is offered to it"
                                                : "of the fullest link's capacity");
    bool is_by_lp = has_bottleneck && ps_routing_needs_lp(s->settings->routing.method);
    if (!is_by_lp)
        add_busiest(report, p);
    if (has_bottleneck)
        add_bottleneck(report, s);
    if (is_by_lp)
        add_tight_links(report, s);
}

static void add_lines(ps_report *report, const subject *s)
{
    const ps_result *result = &s->problem->result;
    ps_report_fit_result(report, result, s->problem->solving.unimproved.makespan);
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
    add_links(report, s);
}

void ps_report_routing(const void *problem, const ps_settings *settings, ps_report *report)
{
    const ps_routing_problem *p = problem;
    bool is_unread = report->error && p->base.demands.count == 0;
    bool is_fixed = ps_traffic_is_routed(&p->base) && !is_unread;
    subject s = {.problem = p,
                 .settings = settings,
                 .run = {.result = &p->result,
                         .algorithm = settings->routing.paths_only
                                          ? NULL
                                          : ps_name_of(settings->schedule.algorithm),
                         .paced = settings->schedule.pace,
                         .improved = ps_is_improved(p),
                         .search_stopped_by = p->solving.best.stopped_by,
                         .schedule_by = p->solving.best.schedule_by},
                 .routing = is_fixed ? "fixed" : ps_name_of(settings->routing.method),
                 .pairs = report->error ? 0 : ps_traffic_pairs(&p->routes)};
    if (!report->error)
        ps_find_bottleneck(ps_routed_of(p), &s.bottleneck);
    add_keys(report, &s);
    if (!report->is_row)
        add_lines(report, &s);
}
