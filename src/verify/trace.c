/* A schedule as one of pktsync's own traces. */
#include "verify/checker.h"

#include "base/capture.h"
#include "model/frame.h"

#include <inttypes.h>
#include <pcap/dlt.h>

typedef struct {
    ps_source source;
    const ps_network *network;
    ps_context *context;
    ps_checker *checker;
} reader;

static ps_status check_envelope(const ps_frame *frame, ps_context *context)
{
    const uint8_t *bytes = frame->bytes;
    if (frame->link_type != DLT_EN10MB || !ps_is_trace_frame(bytes, frame->size))
        return ps_violation(context, "this is not a whole frame of a pktsync trace");
    if (ps_ip_checksum(bytes) != 0 || ps_udp_checksum(bytes) != 0)
        return ps_violation(context, "a checksum is wrong");
    if (ps_get_bytes(bytes + PS_FRAME_VERSION, 2) != PS_TRACE_VERSION)
        return ps_reject(context, "the trace is of a later format; use a newer pktsync");
    return PS_OK;
}

/* A trace that was written without a packet size, or by release 0.1.0, has frames of the least
 * length. */
static ps_status check_lengths(const reader *r, const ps_frame *frame)
{
    if (frame->length < PS_FRAME_SIZE ||
        ps_get_bytes(frame->bytes + PS_FRAME_IP_LENGTH, 2) != ps_ip_length(frame->length) ||
        ps_get_bytes(frame->bytes + PS_FRAME_UDP_LENGTH, 2) != ps_udp_length(frame->length))
        return ps_violation(r->context, "the lengths of the frame, of IP and of UDP disagree");
    if (r->network->packet_size > 0 && frame->length != PS_FRAME_SIZE &&
        frame->length != ps_frame_length(r->network))
        return ps_violation(r->context,
                            "the frame has %" PRIu32 " bytes, but a packet has %" PRId64
                            "; give the run's --packet-size",
                            frame->length, r->network->packet_size);
    return PS_OK;
}

static ps_status take_node(const reader *r, const uint8_t *address, int size, uint32_t *node)
{
    uint64_t number = ps_get_bytes(address, size) - (size == 6 ? PS_FIRST_MAC : PS_FIRST_IPV4);
    if (number >= r->network->node_count)
        return ps_violation(r->context, "%s address is that of no node",
                            size == 6 ? "a MAC" : "an IP");
    *node = (uint32_t)number;
    return PS_OK;
}

static ps_status take_frame(void *state, const ps_frame *frame)
{
    const reader *r = state;
    const uint8_t *bytes = frame->bytes;
    PS_TRY(check_envelope(frame, r->context));
    PS_TRY(check_lengths(r, frame));
    ps_claim hop = {.start = (ps_time)ps_get_bytes(bytes + PS_FRAME_START, 8),
                    .link = (int64_t)ps_get_bytes(bytes + PS_FRAME_LINK, 4),
                    .packet = (int64_t)ps_get_bytes(bytes + PS_FRAME_PACKET, 8),
                    .number = (int64_t)ps_get_bytes(bytes + PS_FRAME_HOP, 4)};
    PS_TRY(take_node(r, bytes + PS_FRAME_FROM, 6, &hop.from));
    PS_TRY(take_node(r, bytes + PS_FRAME_TO, 6, &hop.to));
    PS_TRY(take_node(r, bytes + PS_FRAME_SOURCE, 4, &hop.source));
    PS_TRY(take_node(r, bytes + PS_FRAME_DESTINATION, 4, &hop.destination));
    if ((ps_wide)frame->seconds * 1000000000 + frame->nanoseconds !=
        ps_nanoseconds(r->network, hop.start))
        return ps_violation(r->context, "the timestamp is not that of tick %" PRId64, hop.start);
    if (bytes[PS_FRAME_TTL] != ps_trace_ttl(hop.number))
        return ps_violation(r->context, "the TTL is not that of hop %" PRId64, hop.number);
    return ps_check_hop(r->checker, &hop);
}

static ps_status feed(ps_checker *checker, void *state)
{
    reader *r = state;
    r->checker = checker;
    ps_frame_taker taker = {.take = take_frame, .state = r};
    PS_TRY(ps_capture_read(&r->source, &taker, r->context));
    if (taker.is_cut)
        return ps_reject(r->context, "%s: the trace is truncated after frame %zu", r->source.name,
                         taker.frames);
    return PS_OK;
}

ps_status ps_verify_trace(const char *path, const ps_instance *instance, ps_findings *findings,
                          ps_context *context)
{
    reader r = {.network = instance->network, .context = context};
    ps_status status = ps_source_open(&r.source, path, context);
    if (status == PS_OK)
        status = ps_check_hops(feed, &r, r.source.name, instance, findings, context);
    ps_source_close(&r.source);
    return status;
}
