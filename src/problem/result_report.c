#include "problem/result_report.h"

#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void ps_report_outcome_keys(ps_report *report, const ps_run_summary *run)
{
    const ps_shop *shop = &run->result->shop;
    const ps_bounds *bounds = &run->result->bounds;
    const ps_outcome *outcome = &run->result->outcome;
    bool done = !report->error, ran = done && run->algorithm;
    bool ended = ran && outcome->deadlock.length == 0, delivered = ended && shop->jobs > 0;
    bool bounded = done && !bounds->omitted;
    const ps_keyed_value entries[] = {
        {"lower_bound", ps_count_if(bounded, bounds->lower_bound)},
        {"congestion", ps_count_if(done, shop->congestion)},
        {"dilation", ps_count_if(done, shop->dilation)},
        {"makespan", ps_count_if(ended, outcome->makespan)},
        {"optimal", ps_flag_if(ended && bounded, outcome->makespan == bounds->lower_bound)},
        {"guarantee",
         ps_count_if(ran && outcome->guarantee != PS_NO_GUARANTEE, outcome->guarantee)},
        {"max_queue", ps_count_if(ran, outcome->max_queue)},
        {"mean_delivery", ps_real_if(delivered, ps_mean_delivery(run->result))},
        {"p50_delivery", ps_count_if(delivered, outcome->percentiles[0])},
        {"p90_delivery", ps_count_if(delivered, outcome->percentiles[1])},
        {"p99_delivery", ps_count_if(delivered, outcome->percentiles[2])},
        {"stopped_by",
         ps_text_if(ran, run->search_stopped_by ? run->search_stopped_by : outcome->stopped_by)},
        {"cycles", ps_count_if(ran && outcome->has_stocks, outcome->cycles)},
        {"fell_back", ps_flag_if(ran && outcome->has_stocks, outcome->fell_back)},
        {"pace", ps_flag_if(run->algorithm, run->paced)},
    };
    PS_REPORT_ADD(report, entries);
}

void ps_report_later_keys(ps_report *report, const ps_run_summary *run)
{
    const ps_result *result = run->result;
    bool done = !report->error, ran = done && run->algorithm;
    const ps_keyed_value entries[] = {
        {"verifiable_bound",
         ps_count_if(done && !result->bounds.omitted, result->bounds.proof.bound)},
        {"exact_statistics", ps_flag_if(ran, !result->outcome.has_queue_bounds)},
        {"delivery_error", ps_count_if(ran, result->outcome.delivery_error)},
        {"queue_guarantee",
         ps_count_if(ran && result->outcome.queue_guarantee > 0, result->outcome.queue_guarantee)},
    };
    PS_REPORT_ADD(report, entries);
}

void ps_report_solver_keys(ps_report *report, const ps_run_summary *run)
{
    const ps_bounds *bounds = &run->result->bounds;
    const ps_keyed_value entries[] = {
        {"schedule_by", ps_text_if(!report->error && run->algorithm, run->schedule_by)},
        {"bound_by", ps_text_if(!report->error && !bounds->omitted, bounds->found_by)},
    };
    PS_REPORT_ADD(report, entries);
}

/* The mean delivery time has a decimal, and so takes the room of a hundred times the makespan. */
void ps_report_fit_result(ps_report *report, const ps_result *result, ps_time other)
{
    const ps_outcome *outcome = &result->outcome;
    const int64_t figures[] = {outcome->guarantee == PS_NO_GUARANTEE ? 0 : outcome->guarantee,
                               ps_multiply(outcome->makespan, 100),
                               ps_add(result->shop.congestion, result->shop.dilation),
                               result->shop.operations};
    int64_t largest = other;
    for (size_t i = 0; i < PS_COUNT_OF(figures); i++)
        largest = ps_max(largest, figures[i]);
    ps_report_fit(report, largest);
}

void ps_report_bound_lines(ps_report *report, const ps_run_summary *run, const char *scope)
{
    const ps_bounds *bounds = &run->result->bounds;
    ps_report_time(report, "lower bound", bounds->lower_bound, scope);
    if (bounds->proof.bound >= bounds->lower_bound)
        return;
    char note[PS_REMARK_SIZE] = "";
    ps_append(note, sizeof note, "%s found it, with no file behind it; verify can confirm %" PRId64,
              run->algorithm, bounds->proof.bound);
    ps_report_note(report, note);
}

typedef struct {
    const char *cause, *note;
} explanation;

static void explain(ps_report *report, const char *cause, const explanation *notes, size_t count)
{
    for (size_t i = 0; i < count && cause; i++)
        if (strcmp(cause, notes[i].cause) == 0)
            ps_report_note(report, notes[i].note);
}

void ps_report_makespan_lines(ps_report *report, const ps_run_summary *run)
{
    static const explanation of_algorithm[] = {
        {"effort", "the proof was ended by the effort limit; --time-limit lifts it"},
        {"time-limit", "the proof was ended by --time-limit"},
        {"pace", "none ends sooner with these releases"},
        {"paths", "none ends sooner on these paths"}};
    static const explanation of_search[] = {
        {"effort", "the search was ended by the effort limit; --effort raises it"},
        {"time-limit", "the search was ended by --time-limit"},
        {"size", "this is too large to search tick by tick"}};
    const ps_result *result = run->result;
    char remark[PS_REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "by %s%s%s", run->algorithm, run->paced ? ", paced" : "",
              run->improved ? ", improved" : "");
    if (!result->bounds.omitted) {
        ps_append(remark, sizeof remark, ", ");
        ps_append_excess(remark, result->outcome.makespan, result->bounds.lower_bound);
    }
    ps_report_time(report, "makespan", result->outcome.makespan, remark);
    explain(report, result->outcome.stopped_by, of_algorithm, PS_COUNT_OF(of_algorithm));
    explain(report, run->search_stopped_by, of_search, PS_COUNT_OF(of_search));
}

void ps_report_mean_time(ps_report *report, const char *label, double mean)
{
    char figure[PS_REMARK_SIZE] = "", duration[PS_REMARK_SIZE] = "";
    ps_append(figure, sizeof figure, "%.1f", mean);
    if (report->tick_seconds > 0)
        ps_append_duration(duration, report->tick_seconds * mean);
    ps_report_line(report, label, figure, duration);
}

void ps_report_statistics_lines(ps_report *report, const ps_result *result)
{
    const ps_outcome *outcome = &result->outcome;
    if (outcome->has_stocks && outcome->cycles == 0)
        ps_report_note(report, "no cycle ran, since a type has too few jobs to fill the stocks");
    if (outcome->fell_back)
        ps_report_note(report,
                       "a safety stock ran out, so the cycles were given up; raise --stocks");
    if (outcome->guarantee != PS_NO_GUARANTEE)
        ps_report_time(report, "guarantee", outcome->guarantee, "by the algorithm's theorem");
    char remark[PS_REMARK_SIZE] = "";
    if (outcome->queue_guarantee > 0)
        ps_append(remark, sizeof remark, "the theorem allows %" PRId64, outcome->queue_guarantee);
    ps_report_count(report, "max queue", outcome->max_queue,
                    outcome->has_queue_bounds ? "at most" : remark);
    ps_report_mean_time(report, "mean delivery", ps_mean_delivery(result));
    for (size_t i = 0; i < PS_PERCENTILES && result->shop.jobs > 0; i++) {
        char label[PS_REMARK_SIZE] = "";
        ps_append(label, sizeof label, "%d%% delivered", ps_percents[i]);
        ps_report_time(report, label, outcome->percentiles[i], "");
    }
    if (outcome->delivery_error > 0)
        ps_report_time(report, "error", outcome->delivery_error,
                       "at most, in those four: steady flow is not emulated");
}

/* An insertion sort, in which ties keep the order of the machines. */
size_t ps_list_busiest(const ps_shop *shop, uint32_t machines[PS_BUSIEST_SHOWN])
{
    size_t count = 0;
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        if (shop->work[m] == 0)
            continue;
        size_t place = count;
        for (; place > 0 && shop->work[machines[place - 1]] < shop->work[m]; place--)
            if (place < PS_BUSIEST_SHOWN)
                machines[place] = machines[place - 1];
        if (place < PS_BUSIEST_SHOWN)
            machines[place] = m;
        count += count < PS_BUSIEST_SHOWN;
    }
    return count;
}

json_t *ps_link_list(const uint32_t *links, size_t count)
{
    size_t size = count * sizeof "4294967295" + 1;
    char *text = calloc(size, 1);
    for (size_t i = 0; i < count && text; i++)
        ps_append(text, size, "%s%u", i > 0 ? ";" : "", links[i]);
    json_t *value = text ? ps_text_if(count > 0, text) : NULL;
    free(text);
    return value;
}

void ps_append_link(char remark[PS_REMARK_SIZE], const ps_network *network, uint32_t link)
{
    char from[PS_REMARK_SIZE / 3], to[PS_REMARK_SIZE / 3];
    ps_printable(ps_node_name(network, network->links[link].from), from, sizeof from);
    ps_printable(ps_node_name(network, network->links[link].to), to, sizeof to);
    ps_append(remark, PS_REMARK_SIZE, "%s -> %s (link %u)", from, to, link);
}

void ps_append_hop_limit(char remark[PS_REMARK_SIZE], uint32_t max_hops)
{
    ps_append(remark, PS_REMARK_SIZE, "only for paths of at most %u link%s", max_hops,
              max_hops > 1 ? "s" : "");
}

static void report_found_bound(ps_report *report, const ps_findings *findings)
{
    char remark[PS_REMARK_SIZE] = "";
    if (findings->max_hops > 0)
        ps_append_hop_limit(remark, findings->max_hops);
    if (findings->lp_lower != PS_UNKNOWN) {
        ps_append(remark, sizeof remark, "%sthe lengths alone prove ", *remark ? "; " : "");
        ps_append_bound(remark, findings->lp_lower, false);
    }
    ps_report_count(report, "lower bound", findings->lower_bound, remark);
}

void ps_report_findings(ps_report *report, const ps_findings *findings, const char *jobs,
                        const char *operations)
{
    bool timed = findings->makespan != PS_UNKNOWN, bounded = findings->lower_bound != PS_UNKNOWN;
    bool routed = findings->hops != PS_UNKNOWN;
    const ps_keyed_value entries[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"valid", json_true()},
        {jobs, json_integer(findings->packets)},
        {operations, ps_count_if(routed, findings->hops)},
        {"max_hops", ps_count_if(findings->max_hops > 0, findings->max_hops)},
        {"lp_lower", ps_real_if(findings->lp_lower != PS_UNKNOWN, findings->lp_lower)},
        {"lower_bound", ps_count_if(bounded, findings->lower_bound)},
        {"congestion", ps_count_if(routed, findings->congestion)},
        {"dilation", ps_count_if(routed, findings->dilation)},
        {"makespan", ps_count_if(timed, findings->makespan)},
        {"optimal", ps_flag_if(timed && bounded, findings->makespan == findings->lower_bound)},
        {"mean_delivery", ps_real_if(timed, findings->mean_delivery)},
        {"max_queue", ps_count_if(findings->has_buffer, findings->max_queue)},
        {"buffer", ps_count_if(findings->has_buffer, findings->buffer)},
        {"mean_latency", ps_real_if(findings->has_latency, findings->mean_latency)},
    };
    PS_REPORT_ADD(report, entries);

    ps_report_fit(report, ps_max(ps_max(findings->packets, findings->hops),
                                 ps_max(findings->makespan, findings->lower_bound)));
    ps_report_print(report, "valid\n");
    ps_report_count(report, jobs, findings->packets, "");
    if (routed) {
        ps_report_count(report, operations, findings->hops, "");
        ps_report_count(report, "congestion", findings->congestion, "");
        ps_report_count(report, "dilation", findings->dilation, "");
    }
    if (bounded)
        report_found_bound(report, findings);
    char remark[PS_REMARK_SIZE] = "";
    if (timed && bounded)
        ps_append_excess(remark, findings->makespan, findings->lower_bound);
    if (timed)
        ps_report_count(report, "makespan", findings->makespan, remark);
    if (findings->has_buffer) {
        char limit[PS_REMARK_SIZE] = "";
        ps_append(limit, sizeof limit, "within the buffer of %lld", (long long)findings->buffer);
        ps_report_count(report, "max queue", findings->max_queue, limit);
    }
    if (findings->has_latency) {
        char mean[PS_REMARK_SIZE] = "";
        ps_append(mean, sizeof mean, "%.2f", findings->mean_latency);
        ps_report_line(report, "latency", mean, "on average");
    }
}
