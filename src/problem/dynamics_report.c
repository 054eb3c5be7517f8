#include "problem/dynamics_report.h"

#include "problem/result_report.h"

#include <inttypes.h>
#include <math.h>

static double mean_latency(const ps_result *result)
{
    return (double)((long double)result->outcome.latency.sum /
                    (long double)ps_max(1, result->shop.jobs));
}

/* It is in the unit of a load. Without one, it is taken over the whole schedule. */
static double accepted_throughput(const ps_routing_problem *p)
{
    ps_time duration = p->releases->load.duration;
    double ticks = (double)ps_max(1, duration > 0 ? duration : p->result.outcome.makespan);
    int64_t accepted = p->result.outcome.latency.accepted;
    return accepted > 0 ? (double)accepted / (ticks * p->releases->capacity) : 0;
}

static bool has_saturation(const ps_routing_problem *p)
{
    return p->saturation_load > 0 && isfinite(p->saturation_load) && !p->result.bounds.omitted;
}

void ps_report_dynamics_keys(ps_report *report, const ps_routing_problem *p,
                             const ps_settings *settings)
{
    const ps_result *result = &p->result;
    const ps_latency *latency = &result->outcome.latency;
    const ps_deadlock *deadlock = &result->outcome.deadlock;
    int64_t buffer = settings->routing.buffer, load = settings->traffic.load;
    bool done = !report->error, ran = done && !settings->routing.paths_only;
    bool is_stuck = ran && ps_is_deadlocked(result);
    bool has_latency = ran && !is_stuck && p->releases && result->shop.jobs > 0;
    bool has_load = done && load > 0 && p->releases;
    const ps_keyed_value keys[] = {
        {"buffer", ps_count_if(buffer != PS_UNLIMITED, buffer)},
        {"deadlock", ps_flag_if(ran && buffer != PS_UNLIMITED, is_stuck)},
        {"deadlock_tick", ps_count_if(is_stuck, deadlock->tick)},
        {"deadlock_cycle",
         ps_link_list(deadlock->links,
                      is_stuck ? (size_t)ps_min(deadlock->length, PS_MOST_CYCLE_LINKS) : 0)},
        {"load", ps_real_if(load > 0, (double)load / PS_FULL_LOAD)},
        {"duration", ps_count_if(has_load, has_load ? p->releases->load.duration : 0)},
        {"mean_latency", ps_real_if(has_latency, mean_latency(result))},
        {"p50_latency", ps_count_if(has_latency, latency->percentiles[0])},
        {"p90_latency", ps_count_if(has_latency, latency->percentiles[1])},
        {"p99_latency", ps_count_if(has_latency, latency->percentiles[2])},
        {"max_latency", ps_count_if(has_latency, latency->most)},
        {"latency_error", ps_count_if(has_latency, latency->error)},
        {"mean_latency_seconds",
         ps_real_if(has_latency, mean_latency(result) * ps_tick_seconds(&p->network))},
        {"accepted_throughput",
         has_latency || (ran && has_load) ? json_real(accepted_throughput(p)) : json_null()},
        {"saturation_load", ps_real_if(done && has_saturation(p), p->saturation_load)},
    };
    PS_REPORT_ADD(report, keys);
}

static void add_load(ps_report *report, const char *label, double load, const char *remark)
{
    char figure[PS_REMARK_SIZE] = "";
    ps_append(figure, sizeof figure, "%.4g", load);
    ps_report_line(report, label, figure, remark);
}

void ps_report_dynamics_settings(ps_report *report, const ps_routing_problem *p,
                                 const ps_settings *settings)
{
    if (settings->routing.buffer != PS_UNLIMITED)
        ps_report_count(report, "buffer", settings->routing.buffer,
                        "packets in transit at each link");
    if (!p->releases)
        return;
    const ps_load *load = &p->releases->load;
    if (load->duration == 0) {
        ps_report_time(report, "last release", p->releases->last, "");
        return;
    }
    add_load(report, "load", load->share,
             load->by_capacity ? "of each source's capacity" : "packets a tick from each source");
    ps_report_time(report, "duration", load->duration, "");
    char figure[PS_REMARK_SIZE] = "";
    if (!has_saturation(p))
        return;
    /* It is rounded up, so that it stays true. */
    double unit = pow(10, floor(log10(p->saturation_load)) - 3);
    ps_append(figure, sizeof figure, "%.4g", unit * ceil(p->saturation_load / unit - 1e-9));
    ps_report_line(report, "saturation", figure,
                   p->some_chosen ? "no routing keeps up with a higher load"
                                  : "the given paths keep up with no higher load");
}

void ps_report_deadlock_lines(ps_report *report, const ps_routing_problem *p, const char *algorithm)
{
    enum { MOST_SHOWN = 8 };
    const ps_deadlock *deadlock = &p->result.outcome.deadlock;
    char remark[PS_REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "the tick from which %s is stuck; the default never is",
              algorithm);
    ps_report_time(report, "deadlock", deadlock->tick, remark);
    ps_report_count(report, "delivered", deadlock->delivered, "");
    ps_report_count(report, "cycle", deadlock->length, "full links, each waiting for the next");
    for (size_t i = 0; i < deadlock->length && i < MOST_SHOWN; i++) {
        *remark = '\0';
        ps_append_link(remark, &p->network, deadlock->links[i]);
        ps_report_note(report, remark);
    }
    *remark = '\0';
    ps_append(remark, sizeof remark, "and %u more", deadlock->length - MOST_SHOWN);
    if (deadlock->length > MOST_SHOWN)
        ps_report_note(report, remark);
}

void ps_report_latency_lines(ps_report *report, const ps_routing_problem *p)
{
    const ps_result *result = &p->result;
    const ps_latency *latency = &result->outcome.latency;
    ps_report_count(report, "max queue", result->outcome.max_queue, "");
    if (result->shop.jobs == 0)
        return;
    ps_report_mean_time(report, "mean latency", mean_latency(result));
    for (size_t i = 0; i < PS_PERCENTILES; i++) {
        char label[PS_REMARK_SIZE] = "";
        ps_append(label, sizeof label, "%d%% within", ps_percents[i]);
        ps_report_time(report, label, latency->percentiles[i], "");
    }
    if (latency->error > 0)
        ps_report_time(report, "error", latency->error,
                       "at most, by which those three are too high");
    ps_report_time(report, "max latency", latency->most, "");
    add_load(report, "throughput", accepted_throughput(p),
             p->releases->load.duration > 0 ? "accepted during the load, as a mean over the sources"
             : p->releases->load.by_capacity
                 ? "of the sources' capacity, over the makespan"
                 : "packets a tick from each source, over the makespan");
}
