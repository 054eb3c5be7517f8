/* Writing results. A writer leaves write errors in its stream, for ps_outfile_commit to report; the
 * sinks also check as they go, so that a full disk ends a long run at once. */
#ifndef PS_OUTPUT_H
#define PS_OUTPUT_H

#include "base/outfile.h"
#include "base/words.h"
#include "model/result.h"
#include "output/report.h"
#include "output/window.h"

/* Traffic, with the columns `path` and `links` if any demand has a path. */
void ps_write_traffic(FILE *stream, const ps_network *network, const ps_traffic *traffic);

/* The same for traffic with timed rows, which gives a last column `release`. */
ps_status ps_write_timed_traffic(FILE *stream, const ps_network *network, const ps_traffic *traffic,
                                 ps_context *context);
void ps_write_certificate(FILE *stream, const ps_network *network, const int64_t *lengths);
void ps_write_proof(FILE *stream, const ps_proof *proof);

/* These need the result's details. */
void ps_write_link_stats(FILE *stream, ps_routed routed);
void ps_write_machine_stats(FILE *stream, const ps_result *result);
void ps_write_flow_stats(FILE *stream, ps_routed routed);
ps_status ps_check_drawable(const ps_network *network, ps_context *context);

typedef struct ps_graph_format ps_graph_format; /* a row of ps_graph_formats */
extern const ps_menu ps_graph_formats;
void ps_write_graph(FILE *stream, const ps_network *network, const ps_graph_format *format);

/* The nodes' names for a trace's addresses, as in /etc/hosts. */
ps_status ps_write_hosts(FILE *stream, const ps_network *network, ps_context *context);

/* Where a trace is captured: everywhere, unless nodes or links are named. */
typedef struct {
    ps_texts nodes, links; /* a link is its number, or "A,B" */
    const char *window;    /* "FROM..TO"; or NULL for all time */
    int64_t snaplen;       /* 0 for whole frames */
} ps_trace_options;

/* Each writes its file's header, and makes a sink for the hops. It lives in the file's arena. A
 * file that cannot fit on its disk is refused. */
ps_status ps_open_schedule_sink(ps_outfile *file, ps_routed routed, ps_sink **sink,
                                ps_context *context);
ps_status ps_open_shop_schedule_sink(ps_outfile *file, const ps_shop *shop, ps_sink **sink,
                                     ps_context *context);

/* The file's name sets its format: pcapng for .pcapng, or else pcap. */
ps_status ps_open_pcap_sink(ps_outfile *file, const ps_trace_options *options, ps_routed routed,
                            ps_sink **sink, ps_context *context);

/* That sink ignores the hops outside it. */
ps_trace_window ps_pcap_sink_window(const ps_sink *sink);

/* Call it once the sink has had every hop. */
void ps_warn_of_empty_window(const ps_outfile *file, const ps_trace_options *options,
                             ps_routed routed, ps_context *context);

#endif
