/* A trace with one Ethernet/IPv4/UDP frame per hop, stamped at its start. */
#include "output/output.h"

#include "model/frame.h"

#include <pcap/pcap.h>

typedef struct {
    ps_sink sink;
    ps_outfile *file;
    const ps_result *result;
    ps_context *context;
    pcap_dumper_t *dumper; /* a view of the file's stream; the file closes that */
    uint8_t frame[PS_FRAME_SIZE];
} tracer;

static void fill_constants(uint8_t *frame)
{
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
}

static void fill_hop(uint8_t *frame, const ps_result *result, const ps_hop *hop)
{
    const ps_link *link = &result->network->links[hop->machine];
    const ps_demand *route = &result->routes.demands.items[hop->type];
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

    uint8_t *ip_sum = frame + PS_FRAME_IP + 10, *udp_sum = frame + PS_FRAME_UDP + 6;
    ps_put_bytes(ip_sum, 2, 0);
    ps_put_bytes(udp_sum, 2, 0);
    ps_put_bytes(ip_sum, 2, ps_ip_checksum(frame));
    uint16_t sum = ps_udp_checksum(frame);
    ps_put_bytes(udp_sum, 2, sum != 0 ? sum : 0xffff); /* 0 would mean that there is none */
}

static ps_status write_frame(void *state, const ps_hop *hop)
{
    tracer *t = state;
    int64_t nanoseconds = ps_nanoseconds(t->result->network, hop->start);
    if (nanoseconds / 1000000000 > INT32_MAX)
        return ps_reject(t->context, "%s: the schedule outlasts pcap's limit of 2^31 seconds",
                         t->file->name);
    struct pcap_pkthdr header = {.ts = {nanoseconds / 1000000000, nanoseconds % 1000000000},
                                 .caplen = PS_FRAME_SIZE,
                                 .len = PS_FRAME_SIZE};
    fill_hop(t->frame, t->result, hop);
    pcap_dump((u_char *)t->dumper, &header, t->frame);
    return ps_outfile_check(t->file, t->context); /* pcap_dump reports nothing */
}

ps_status ps_open_pcap_sink(ps_outfile *file, const ps_result *result, ps_sink **sink,
                            ps_context *context)
{
    tracer *t;
    if (!PS_NEW(&file->arena, t, 1))
        return ps_out_of_memory(context);
    pcap_t *format =
        pcap_open_dead_with_tstamp_precision(DLT_EN10MB, UINT16_MAX, PCAP_TSTAMP_PRECISION_NANO);
    if (!format)
        return ps_out_of_memory(context);
    *t = (tracer){
        {write_frame, t, NULL}, file, result, context, pcap_dump_fopen(format, file->stream), {0}};
    ps_status status =
        t->dumper ? PS_OK : ps_fail(context, "%s: %s", file->name, pcap_geterr(format));
    pcap_close(format);
    fill_constants(t->frame);
    *sink = &t->sink;
    return status;
}
