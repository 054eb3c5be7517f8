/* A trace with one Ethernet/IPv4/UDP frame per hop, stamped at its start. */
#include "output/output.h"

#include "base/number.h"
#include "model/failure.h"
#include "model/frame.h"
#include "output/endings.h"
#include "output/pcapng.h"
#include "output/window.h"

#include <inttypes.h>
#include <pcap/pcap.h>

typedef struct {
    ps_sink sink;
    ps_outfile *file;
    ps_routed routed;
    ps_context *context;
    uint32_t *interfaces; /* by link: its number among those that are traced, or PS_NONE */
    ps_trace_window window;
    bool is_pcapng;
    pcap_dumper_t *dumper; /* for pcap: a view of the file's stream; the file closes that */
    uint8_t frame[PS_FRAME_SIZE];
    uint32_t ip_sum, udp_sum; /* of the frame's constant words */
    ps_time start;            /* of the last hop */
    int64_t nanoseconds;      /* likewise */
    struct pcap_pkthdr header;
} tracer;

static void fill_constants(tracer *t)
{
    uint8_t *frame = t->frame;
    ps_put_bytes(frame + PS_FRAME_ETHERTYPE, 2, 0x0800);
    frame[PS_FRAME_IP] = 0x45; /* version 4, no options */
    ps_put_bytes(frame + PS_FRAME_IP_LENGTH, 2, ps_ip_length(t->header.len));
    frame[PS_FRAME_IP + 6] = 0x40; /* don't fragment */
    frame[PS_FRAME_PROTOCOL] = 17;
    ps_put_bytes(frame + PS_FRAME_UDP, 2, PS_TRACE_PORT);
    ps_put_bytes(frame + PS_FRAME_UDP + 2, 2, PS_TRACE_PORT);
    ps_put_bytes(frame + PS_FRAME_UDP_LENGTH, 2, ps_udp_length(t->header.len));
    ps_put_bytes(frame + PS_FRAME_MAGIC, 4, PS_TRACE_MAGIC);
    ps_put_bytes(frame + PS_FRAME_VERSION, 2, PS_TRACE_VERSION);
    t->ip_sum = (uint16_t)~ps_ip_checksum(frame);
    t->udp_sum = (uint16_t)~ps_udp_checksum(frame);
}

/* The sum of a number's halves. The Internet checksum of the two is the same. */
static inline uint64_t fold(uint64_t value, int half_bits)
{
    return (value >> half_bits) + (value & ((UINT64_C(1) << half_bits) - 1));
}

/* The checksums come from the fields' values, which is quicker than reading the bytes back. */
static inline uint16_t checksum_of(uint64_t sum)
{
    return (uint16_t)~fold(fold(fold(fold(sum, 32), 16), 16), 16);
}

static void fill_hop(tracer *t, const ps_hop *hop)
{
    uint8_t *frame = t->frame;
    ps_routed routed = t->routed;
    const ps_link *link = &routed.network->links[hop->machine];
    const ps_demand *route = &routed.routes->demands.items[hop->type];
    ps_put_bytes(frame + PS_FRAME_TO, 6, PS_FIRST_MAC + link->to);
    ps_put_bytes(frame + PS_FRAME_FROM, 6, PS_FIRST_MAC + link->from);
    ps_put_bytes(frame + PS_FRAME_IP + 4, 2, (uint64_t)hop->job);
    frame[PS_FRAME_TTL] = ps_trace_ttl(hop->stage);
    ps_put_bytes(frame + PS_FRAME_SOURCE, 4, PS_FIRST_IPV4 + route->source);
    ps_put_bytes(frame + PS_FRAME_DESTINATION, 4, PS_FIRST_IPV4 + route->destination);
    ps_put_bytes(frame + PS_FRAME_LINK, 4, hop->machine);
    ps_put_bytes(frame + PS_FRAME_PACKET, 8, (uint64_t)hop->job);
    ps_put_bytes(frame + PS_FRAME_HOP, 4, hop->stage);
    ps_put_bytes(frame + PS_FRAME_START, 8, (uint64_t)hop->start);

    uint64_t addresses = 2 * PS_FIRST_IPV4 + route->source + route->destination;
    uint64_t ip_sum =
        t->ip_sum + addresses + (uint16_t)hop->job + ((uint64_t)ps_trace_ttl(hop->stage) << 8);
    uint16_t udp = checksum_of(t->udp_sum + addresses + hop->machine + hop->stage +
                               fold((uint64_t)hop->job, 32) + fold((uint64_t)hop->start, 32));
    ps_put_bytes(frame + PS_FRAME_IP + 10, 2, checksum_of(ip_sum));
    ps_put_bytes(frame + PS_FRAME_UDP + 6, 2, udp != 0 ? udp : 0xffff); /* 0 would mean none */
}

static ps_status check_time(const tracer *t, int64_t nanoseconds)
{
    if (nanoseconds / 1000000000 > INT32_MAX)
        return ps_reject(t->context, "%s: the schedule outlasts pcap's limit of 2^31 seconds",
                         t->file->name);
    return PS_OK;
}

static ps_status write_frame(void *state, const ps_hop *hop)
{
    tracer *t = state;
    uint32_t interface = t->interfaces[hop->machine];
    if (interface == PS_NONE || hop->start < t->window.first || hop->start >= t->window.end)
        return PS_OK;
    if (hop->start != t->start) {
        int64_t nanoseconds = ps_nanoseconds(t->routed.network, hop->start);
        PS_TRY(check_time(t, nanoseconds));
        t->start = hop->start;
        t->nanoseconds = nanoseconds;
        t->header.ts.tv_sec = (time_t)(nanoseconds / 1000000000);
        t->header.ts.tv_usec = (suseconds_t)(nanoseconds % 1000000000);
    }
    fill_hop(t, hop);
    if (t->is_pcapng)
        ps_write_pcapng_frame(t->file->stream,
                              &(ps_pcapng_frame){interface, t->nanoseconds, t->frame,
                                                 t->header.caplen, t->header.len});
    else
        pcap_dump((u_char *)t->dumper, &t->header, t->frame);
    return ps_outfile_check(t->file, t->context); /* neither reports anything */
}

static ps_status tap_node(const tracer *t, const char *text, bool *tapped)
{
    const ps_network *network = t->routed.network;
    uint32_t node;
    PS_TRY(ps_network_lookup(network, text, &node, t->context));
    if (node >= network->node_count)
        return ps_reject(t->context, "\"%.200s\" is outside the largest component", text);
    for (uint32_t e = 0; e < network->link_count; e++)
        tapped[e] |= network->links[e].from == node || network->links[e].to == node;
    return PS_OK;
}

static ps_status tap_link(const tracer *t, const char *text, bool *tapped)
{
    const ps_network *network = t->routed.network;
    if (strchr(text, ',')) {
        ps_neighbours pair;
        PS_TRY(ps_find_neighbours(network, text, &pair, t->context));
        for (uint32_t e = 0; e < network->link_count; e++)
            tapped[e] |= ps_link_joins(&network->links[e], pair);
        return PS_OK;
    }
    int64_t link;
    if (ps_parse_count(text, PS_DECIMAL_POINT, &link, t->context) != PS_OK ||
        link >= network->link_count)
        return ps_reject(t->context,
                         "there is no link \"%.200s\"; give a number below %u, or two nodes as A,B",
                         text, network->link_count);
    tapped[link] = true;
    return PS_OK;
}

static ps_status place_taps(tracer *t, const ps_trace_options *options)
{
    uint32_t link_count = t->routed.network->link_count;
    bool *tapped;
    PS_NEW(&t->file->arena, tapped, link_count);
    PS_NEW(&t->file->arena, t->interfaces, link_count);
    PS_TRY(ps_arena_check(&t->file->arena, t->context));
    for (size_t i = 0; i < options->nodes.count; i++)
        PS_TRY(ps_at(t->context, "--pcap-node", 0, tap_node(t, options->nodes.items[i], tapped)));
    for (size_t i = 0; i < options->links.count; i++)
        PS_TRY(ps_at(t->context, "--pcap-link", 0, tap_link(t, options->links.items[i], tapped)));

    bool everywhere = options->nodes.count + options->links.count == 0, has_work = false;
    for (uint32_t e = 0, count = 0; e < link_count; e++) {
        t->interfaces[e] = everywhere || tapped[e] ? count++ : PS_NONE;
        has_work |= tapped[e] && t->routed.result->shop.work[e] > 0;
    }
    if (!everywhere && !has_work && !options->window) /* a window gets its own warning */
        ps_warn(t->context, "%s: no packet passes where the trace is captured", t->file->name);
    return PS_OK;
}

/* The frames in the window, if each link's are spread evenly over the time that the busiest link
 * needs. That is exact for a trace of all time. */
static int64_t frames_in_window(const tracer *t, int64_t frames)
{
    ps_time span = t->routed.result->shop.congestion;
    ps_time covered = ps_min(t->window.end, span) - t->window.first;
    return covered > 0 ? ps_divide_up((ps_wide)frames * covered, span) : 0;
}

static int64_t record_size(const tracer *t)
{
    enum { PCAP_RECORD_HEADER = 16 };
    if (!t->is_pcapng)
        return PCAP_RECORD_HEADER + t->header.caplen;
    return PS_PCAPNG_FRAME_OVERHEAD +
           ps_divide_up(t->header.caplen, PS_PCAPNG_ALIGNMENT) * PS_PCAPNG_ALIGNMENT;
}

/* Refuses a trace that would outlast its timestamps or outgrow its disk. */
static ps_status check_fit(const tracer *t)
{
    const ps_network *network = t->routed.network;
    int64_t frames = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        ps_time work = t->routed.result->shop.work[e], service = network->links[e].service;
        if (t->interfaces[e] != PS_NONE && work > 0) {
            frames += work / service;
            ps_time last = ps_min(work - service, t->window.end - 1);
            PS_TRY(check_time(t, ps_nanoseconds(network, last)));
        }
    }
    int64_t bytes = ps_multiply(frames_in_window(t, frames), record_size(t));
    ps_status status = ps_outfile_check_room(t->file, bytes, t->context);
    if (status != PS_OK)
        ps_append(t->context->message, PS_MESSAGE_SIZE,
                  "; use fewer packets, --pcap-node, --pcap-link or --pcap-window");
    return status;
}

static void warn_of_length(const tracer *t)
{
    int64_t size = t->routed.network->packet_size;
    if (size > 0 && size != t->header.len)
        ps_warn(t->context,
                "%s: a frame cannot be %s than %" PRIu32 " bytes, and a packet has %" PRId64
                "; multiply the trace's bit rates by %.6g",
                t->file->name, size < t->header.len ? "shorter" : "longer", t->header.len, size,
                (double)size / t->header.len);
}

static ps_status start_pcap(tracer *t, int snaplen)
{
    pcap_t *format =
        pcap_open_dead_with_tstamp_precision(DLT_EN10MB, snaplen, PCAP_TSTAMP_PRECISION_NANO);
    if (!format)
        return ps_out_of_memory(t->context);
    t->dumper = pcap_dump_fopen(format, t->file->stream);
    ps_status status =
        t->dumper ? PS_OK : ps_fail(t->context, "%s: %s", t->file->name, pcap_geterr(format));
    pcap_close(format);
    return status;
}

ps_status ps_open_pcap_sink(ps_outfile *file, const ps_trace_options *options, ps_routed routed,
                            ps_sink **sink, ps_context *context)
{
    tracer *t;
    if (!PS_NEW(&file->arena, t, 1))
        return ps_out_of_memory(context);
    int snaplen = options->snaplen > 0 ? (int)options->snaplen : UINT16_MAX;
    *t = (tracer){{write_frame, t, NULL},
                  file,
                  routed,
                  context,
                  .is_pcapng = ps_ending_of(file->name) == PS_ENDS_PCAPNG,
                  .header = {.caplen = (uint32_t)ps_min(snaplen, PS_FRAME_SIZE),
                             .len = ps_frame_length(routed.network)}};
    *sink = &t->sink;
    fill_constants(t);
    PS_TRY(ps_at(context, "--pcap-window", 0,
                 ps_parse_window(options->window, routed.network, &t->window, context)));
    PS_TRY(place_taps(t, options));
    PS_TRY(check_fit(t));
    warn_of_length(t);
    if (t->is_pcapng)
        return ps_start_pcapng(file->stream, routed.network, t->interfaces, (uint32_t)snaplen,
                               context);
    return start_pcap(t, snaplen);
}

ps_trace_window ps_pcap_sink_window(const ps_sink *sink)
{
    const tracer *t = sink->state;
    return t->window;
}

void ps_warn_of_empty_window(const ps_outfile *file, const ps_trace_options *options,
                             ps_routed routed, ps_context *context)
{
    ps_time makespan = routed.result->outcome.makespan;
    if (options->window && file->records == 0)
        ps_warn(context,
                "%s: no packet passes where the trace is captured during %.100s; the run ends at "
                "tick %" PRId64 ", after %.6g s",
                file->name, options->window, makespan,
                (double)makespan * ps_tick_seconds(routed.network));
}
