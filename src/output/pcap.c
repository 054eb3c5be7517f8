/* A trace with one Ethernet/IPv4/UDP frame per hop, stamped at its start. */
#include "output/output.h"

#include "base/number.h"
#include "model/failure.h"
#include "model/frame.h"

#include <pcap/pcap.h>

typedef struct {
    ps_sink sink;
    ps_outfile *file;
    ps_routed routed;
    ps_context *context;
    bool *tapped;          /* by link */
    pcap_dumper_t *dumper; /* a view of the file's stream; the file closes that */
    uint8_t frame[PS_FRAME_SIZE];
    uint32_t ip_sum, udp_sum; /* of the frame's constant words */
    ps_time start;            /* of the last hop */
    struct pcap_pkthdr header;
} tracer;

static void fill_constants(tracer *t)
{
    uint8_t *frame = t->frame;
    ps_put_bytes(frame + PS_FRAME_ETHERTYPE, 2, 0x0800);
    frame[PS_FRAME_IP] = 0x45; /* version 4, no options */
    ps_put_bytes(frame + PS_FRAME_IP + 2, 2, PS_FRAME_SIZE - PS_FRAME_IP);
    frame[PS_FRAME_IP + 6] = 0x40; /* don't fragment */
    frame[PS_FRAME_PROTOCOL] = 17;
    ps_put_bytes(frame + PS_FRAME_UDP, 2, PS_TRACE_PORT);
    ps_put_bytes(frame + PS_FRAME_UDP + 2, 2, PS_TRACE_PORT);
    ps_put_bytes(frame + PS_FRAME_UDP + 4, 2, PS_FRAME_SIZE - PS_FRAME_UDP);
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
    if (!t->tapped[hop->machine])
        return PS_OK;
    if (hop->start != t->start) {
        int64_t nanoseconds = ps_nanoseconds(t->routed.network, hop->start);
        PS_TRY(check_time(t, nanoseconds));
        t->start = hop->start;
        t->header.ts.tv_sec = (time_t)(nanoseconds / 1000000000);
        t->header.ts.tv_usec = (suseconds_t)(nanoseconds % 1000000000);
    }
    fill_hop(t, hop);
    pcap_dump((u_char *)t->dumper, &t->header, t->frame);
    return ps_outfile_check(t->file, t->context); /* pcap_dump reports nothing */
}

static ps_status tap_node(tracer *t, const char *text)
{
    const ps_network *network = t->routed.network;
    uint32_t node;
    PS_TRY(ps_network_lookup(network, text, &node, t->context));
    if (node >= network->node_count)
        return ps_reject(t->context, "\"%.200s\" is outside the largest component", text);
    for (uint32_t e = 0; e < network->link_count; e++)
        t->tapped[e] |= network->links[e].from == node || network->links[e].to == node;
    return PS_OK;
}

static ps_status tap_link(tracer *t, const char *text)
{
    const ps_network *network = t->routed.network;
    if (strchr(text, ',')) {
        ps_neighbours pair;
        PS_TRY(ps_find_neighbours(network, text, &pair, t->context));
        for (uint32_t e = 0; e < network->link_count; e++)
            t->tapped[e] |= ps_link_joins(&network->links[e], pair);
        return PS_OK;
    }
    int64_t link;
    if (ps_parse_count(text, PS_DECIMAL_POINT, &link, t->context) != PS_OK ||
        link >= network->link_count)
        return ps_reject(t->context,
                         "there is no link \"%.200s\"; give a number below %u, or two nodes as A,B",
                         text, network->link_count);
    t->tapped[link] = true;
    return PS_OK;
}

/* Chooses the links, and checks that their frames will fit. */
static ps_status place_taps(tracer *t, const ps_trace_options *options)
{
    enum { FILE_HEADER = 24, RECORD_HEADER = 16 };
    const ps_network *network = t->routed.network;
    for (size_t i = 0; i < options->nodes.count; i++)
        PS_TRY(ps_at(t->context, "--pcap-node", 0, tap_node(t, options->nodes.items[i])));
    for (size_t i = 0; i < options->links.count; i++)
        PS_TRY(ps_at(t->context, "--pcap-link", 0, tap_link(t, options->links.items[i])));

    int64_t frames = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        ps_time work = t->routed.result->shop.work[e], service = network->links[e].service;
        t->tapped[e] |= options->nodes.count + options->links.count == 0;
        if (t->tapped[e] && work > 0) {
            frames += work / service;
            PS_TRY(check_time(t, ps_nanoseconds(network, work - service)));
        }
    }
    if (frames == 0 && options->nodes.count + options->links.count > 0)
        ps_warn(t->context, "%s: no packet passes where the trace is captured", t->file->name);
    int64_t bytes = ps_add(FILE_HEADER, ps_multiply(frames, RECORD_HEADER + t->header.caplen));
    ps_status status = ps_outfile_check_room(t->file, bytes, t->context);
    if (status != PS_OK)
        ps_append(t->context->message, PS_MESSAGE_SIZE,
                  "; use fewer packets, --pcap-node or --pcap-link");
    return status;
}

ps_status ps_open_pcap_sink(ps_outfile *file, const ps_trace_options *options, ps_routed routed,
                            ps_sink **sink, ps_context *context)
{
    tracer *t;
    bool *tapped;
    PS_NEW(&file->arena, t, 1);
    PS_NEW(&file->arena, tapped, routed.network->link_count);
    PS_TRY(ps_arena_check(&file->arena, context));
    int snaplen = options->snaplen > 0 ? (int)options->snaplen : UINT16_MAX;
    *t = (tracer){
        {write_frame, t, NULL},
        file,
        routed,
        context,
        tapped,
        .header = {.caplen = (uint32_t)ps_min(snaplen, PS_FRAME_SIZE), .len = PS_FRAME_SIZE}};
    *sink = &t->sink;
    fill_constants(t);
    PS_TRY(place_taps(t, options));

    pcap_t *format =
        pcap_open_dead_with_tstamp_precision(DLT_EN10MB, snaplen, PCAP_TSTAMP_PRECISION_NANO);
    if (!format)
        return ps_out_of_memory(context);
    t->dumper = pcap_dump_fopen(format, file->stream);
    ps_status status =
        t->dumper ? PS_OK : ps_fail(context, "%s: %s", file->name, pcap_geterr(format));
    pcap_close(format);
    return status;
}
