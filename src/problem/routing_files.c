#include "problem/routing_files.h"

#include "input/input.h"
#include "output/run_page.h"
#include "problem/bottleneck.h"
#include "problem/result_report.h"
#include "verify/verify.h"

ps_status ps_open_routing_sinks(const ps_routing_problem *p, const ps_settings *settings,
                                ps_outputs *outputs, ps_relay *relay, ps_schedule_request *request)
{
    ps_outfile *files = outputs->files;
    ps_sink *rows = NULL, *frames = NULL;
    if (files[PS_SCHEDULE].stream)
        PS_TRY(ps_open_schedule_sink(&files[PS_SCHEDULE], ps_routed_of(p), &rows, &relay->context));
    if (files[PS_PCAP].stream)
        PS_TRY(ps_open_pcap_sink(&files[PS_PCAP], &settings->routing.trace, ps_routed_of(p),
                                 &frames, &relay->context));
    relay->writers = ps_chain_sinks(rows, frames);
    ps_trace_window wanted =
        frames && !rows && !outputs->sink ? ps_pcap_sink_window(frames) : (ps_trace_window){0};
    *request = (ps_schedule_request){
        .sink = ps_chain_sinks(relay->writers ? &relay->sink : NULL, outputs->sink),
        .sink_first = wanted.first,
        .sink_end = wanted.end,
        .details = files[PS_HTML].stream || files[PS_SVG].stream || files[PS_LINK_STATS].stream ||
                   files[PS_FLOW_STATS].stream,
        .snapshots = files[PS_HTML].stream};
    return PS_OK;
}

static void write_bounds(const ps_routing_problem *p, ps_outfile *files, ps_context *context)
{
    const ps_bounds *bounds = &p->result.bounds;
    if (files[PS_CERTIFICATE].stream)
        ps_write_certificate(files[PS_CERTIFICATE].stream, &p->network, bounds->lengths);
    if (files[PS_CERTIFICATE].stream && bounds->certified_bound < bounds->proof.bound)
        ps_warn(context, "%s: this proves only %lld; --proof writes what proves %lld",
                files[PS_CERTIFICATE].name, (long long)bounds->certified_bound,
                (long long)bounds->proof.bound);
    if (files[PS_PROOF].stream)
        ps_write_proof(files[PS_PROOF].stream, &bounds->proof);
    if (files[PS_PROOF].stream && bounds->proof.bound < bounds->lower_bound)
        ps_warn(context,
                "%s: this proves only %lld; the bound of %lld is the algorithm's, and has no file "
                "behind it",
                files[PS_PROOF].name, (long long)bounds->proof.bound,
                (long long)bounds->lower_bound);
}

static ps_status write_pictures(const ps_routing_problem *p, const ps_settings *settings,
                                const ps_report *report, ps_outfile *files, ps_context *context)
{
    char title[PS_TITLE_SIZE];
    ps_bottleneck bottleneck;
    ps_find_bottleneck(ps_routed_of(p), &bottleneck);
    ps_run_picture picture = {ps_title(settings, title), ps_routed_of(p),  bottleneck.links,
                              bottleneck.listed,         bottleneck.count, bottleneck.proves_bound};
    if (files[PS_SVG].stream)
        PS_TRY(ps_write_run_map(files[PS_SVG].stream, &picture, false, context));
    if (files[PS_HTML].stream)
        PS_TRY(ps_write_routing_page(files[PS_HTML].stream, &picture, report, context));
    return PS_OK;
}

ps_status ps_write_routing_files(void *problem, const ps_settings *settings,
                                 const ps_report *report, ps_outputs *outputs, ps_context *context)
{
    const ps_routing_problem *p = problem;
    ps_outfile *files = outputs->files;
    if (files[PS_PATHS].stream)
        ps_write_traffic(files[PS_PATHS].stream, &p->network, &p->routes);
    write_bounds(p, files, context);
    PS_TRY(ps_outfile_flush(files, PS_FILE_COUNT, context));
    if (files[PS_LINK_STATS].stream)
        ps_write_link_stats(files[PS_LINK_STATS].stream, ps_routed_of(p));
    if (files[PS_FLOW_STATS].stream)
        ps_write_flow_stats(files[PS_FLOW_STATS].stream, ps_routed_of(p));
    if (files[PS_PCAP].stream)
        ps_warn_of_empty_window(&files[PS_PCAP], &settings->routing.trace, ps_routed_of(p),
                                context);
    if (files[PS_HOSTS].stream)
        PS_TRY(ps_write_hosts(files[PS_HOSTS].stream, &p->network, context));
    if (files[PS_HTML].stream || files[PS_SVG].stream)
        PS_TRY(write_pictures(p, settings, report, files, context));
    return PS_OK;
}

ps_status ps_check_routing_files(void *problem, const ps_settings *settings,
                                 const char *const paths[PS_FILE_COUNT], ps_report *report,
                                 ps_context *context)
{
    ps_routing_problem *p = problem;
    ps_instance instance = ps_instance_of(p, settings);
    ps_findings findings = {.packets = ps_traffic_packets(instance.traffic),
                            .hops = PS_UNKNOWN,
                            .makespan = PS_UNKNOWN,
                            .lp_lower = PS_UNKNOWN,
                            .lower_bound = PS_UNKNOWN,
                            .max_hops = instance.max_hops};
    if (paths[PS_CERTIFICATE])
        PS_TRY(ps_verify_certificate(paths[PS_CERTIFICATE], &instance, &findings, context));
    if (paths[PS_PROOF])
        PS_TRY(ps_verify_proof(paths[PS_PROOF], &instance, &findings, context));
    if (paths[PS_PATHS]) {
        PS_TRY(ps_read_traffic(paths[PS_PATHS], &(ps_input_options){.under_test = true},
                               instance.network, &p->routes, &p->arena, context));
        PS_TRY(ps_at(context, paths[PS_PATHS], 0,
                     ps_verify_routes(&p->routes, &instance, &findings, context)));
        if (p->routes.timed.count > 0)
            ps_warn(context, "%s: its releases are left out, since only the traffic's count",
                    paths[PS_PATHS]);
        instance.traffic = &p->routes; /* a schedule must keep to them */
    }
    if (paths[PS_PCAP])
        PS_TRY(ps_verify_trace(paths[PS_PCAP], &instance, &findings, context));
    if (paths[PS_SCHEDULE])
        PS_TRY(ps_verify_schedule(paths[PS_SCHEDULE], &instance, &findings, context));
    ps_report_findings(report, &findings, "packets", "hops");
    return PS_OK;
}
