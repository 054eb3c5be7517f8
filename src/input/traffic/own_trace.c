#include "input/traffic/own_trace.h"

#include "model/frame.h"

#include <pcap/dlt.h>

enum {
    IDENTIFICATION = PS_FRAME_IP + 4, /* it holds the low 16 bits of the packet's number */
    WITH_ADDRESSES = PS_FRAME_UDP,    /* the least size of a frame that has both IP addresses */
    WITH_NUMBER = PS_FRAME_HOP,       /* the least size of one that has the packet's number */
};

/* The fields that are the same in all of our frames. */
static const struct {
    int at, size;
    uint64_t value;
} constants[] = {
    {PS_FRAME_TO, 3, PS_FIRST_MAC >> 24},
    {PS_FRAME_FROM, 3, PS_FIRST_MAC >> 24},
    {PS_FRAME_ETHERTYPE, 2, 0x0800},
    {PS_FRAME_IP, 2, 0x4500},     /* version 4, no options */
    {PS_FRAME_IP + 6, 2, 0x4000}, /* don't fragment */
    {PS_FRAME_PROTOCOL, 1, 17},
    {PS_FRAME_SOURCE, 1, PS_FIRST_IPV4 >> 24},
    {PS_FRAME_DESTINATION, 1, PS_FIRST_IPV4 >> 24},
    {PS_FRAME_UDP, 2, PS_TRACE_PORT},
    {PS_FRAME_UDP + 2, 2, PS_TRACE_PORT},
    {PS_FRAME_MAGIC, 4, PS_TRACE_MAGIC},
};

/* Whether the field has this value, as far as it was captured. */
static bool may_hold(const ps_frame *frame, int at, int size, uint64_t value)
{
    int kept = (int)ps_min(size, (int64_t)frame->size - at);
    return kept <= 0 || ps_get_bytes(frame->bytes + at, kept) == value >> 8 * (size - kept);
}

bool ps_is_own_frame(const ps_frame *frame)
{
    if (frame->link_type != DLT_EN10MB || frame->size == 0)
        return false;
    if (frame->size >= PS_FRAME_SIZE)
        return ps_is_trace_frame(frame->bytes, frame->size);
    for (size_t i = 0; i < PS_COUNT_OF(constants); i++)
        if (!may_hold(frame, constants[i].at, constants[i].size, constants[i].value))
            return false;
    return may_hold(frame, PS_FRAME_IP_LENGTH, 2, ps_ip_length(frame->length));
}

/* A packet counts when its number is first seen, so the trace need not have every link. */
static ps_status follow_by_number(ps_own_trace *trace, const uint8_t *bytes, bool *is_new,
                                  ps_arena *arena, ps_context *context)
{
    uint64_t packet = ps_get_bytes(bytes + PS_FRAME_PACKET, 8), bit = UINT64_C(1) << packet % 64;
    uint64_t *word = ps_map_put(arena, &trace->seen, packet / 64);
    if (!word)
        return ps_out_of_memory(context);
    *is_new = !(*word & bit);
    *word |= bit;
    return PS_OK;
}

/* Both kinds of address end in the node's number plus 1, which has at most 22 bits. */
static uint64_t node_in(const uint8_t *address, int size)
{
    return ps_get_bytes(address, size) & 0x3fffff;
}

/* The key in `underway` of the frame's packet, at the end of the link whose address is at `end`. */
static uint64_t place_key(const uint8_t *bytes, int end)
{
    return node_in(bytes + end, 6) << 38 | node_in(bytes + PS_FRAME_DESTINATION, 4) << 16 |
           ps_get_bytes(bytes + IDENTIFICATION, 2);
}

/* Without its number, a packet counts at its first hop, which the TTL shows. That misses no packet
 * as long as each later hop continues one that has arrived at its node. */
static ps_status follow_by_hops(ps_own_trace *trace, const uint8_t *bytes, bool *is_new,
                                ps_arena *arena, ps_context *context)
{
    *is_new = bytes[PS_FRAME_TTL] == ps_trace_ttl(0);
    if (!*is_new) {
        uint64_t *waiting = ps_map_find(&trace->underway, place_key(bytes, PS_FRAME_FROM));
        if (!waiting)
            return ps_reject(context,
                             "this pktsync trace lacks both the packets' numbers and some of their "
                             "hops, so they cannot be counted; write it with --snaplen %d or more",
                             WITH_NUMBER);
        if (--*waiting == 0)
            ps_map_remove(&trace->underway, place_key(bytes, PS_FRAME_FROM));
    }
    if (node_in(bytes + PS_FRAME_TO, 6) == node_in(bytes + PS_FRAME_DESTINATION, 4))
        return PS_OK;
    uint64_t *arrived = ps_map_put(arena, &trace->underway, place_key(bytes, PS_FRAME_TO));
    if (!arrived)
        return ps_out_of_memory(context);
    ++*arrived;
    return PS_OK;
}

ps_status ps_follow_own_frame(ps_own_trace *trace, const ps_frame *frame, bool *is_new,
                              ps_arena *arena, ps_context *context)
{
    if (frame->size < WITH_ADDRESSES)
        return ps_reject(context,
                         "the frame is cut at byte %zu, before the end of its addresses; write the "
                         "trace with --snaplen %d or more",
                         frame->size, WITH_NUMBER);
    return frame->size >= WITH_NUMBER
               ? follow_by_number(trace, frame->bytes, is_new, arena, context)
               : follow_by_hops(trace, frame->bytes, is_new, arena, context);
}

/* A timestamp is cut to nanoseconds. The payload has the exact tick, which serves if the trace was
 * made with a tick like the network's. */
static ps_wide exact_time(const ps_frame *frame, ps_wide time, const ps_network *network)
{
    if (frame->size < PS_FRAME_SIZE)
        return time;
    ps_wide exact = (ps_wide)(ps_get_bytes(frame->bytes + PS_FRAME_START, 8) & INT64_MAX) *
                    network->tick_femtoseconds;
    return exact >= time && exact - time < PS_FEMTOSECONDS / 1000000000 ? exact : time;
}

ps_status ps_replay_own_frame(ps_own_trace *trace, const ps_frame *frame, ps_wide time,
                              bool is_counted, ps_tally *tally)
{
    if (frame->size < WITH_NUMBER)
        return PS_OK; /* the packet counts at its first hop */
    uint64_t packet = ps_get_bytes(frame->bytes + PS_FRAME_PACKET, 8) & INT64_MAX;
    uint64_t *row = is_counted ? ps_map_put(&tally->scratch, &trace->rows, packet)
                               : ps_map_find(&trace->rows, packet);
    if (!row)
        return is_counted ? ps_out_of_memory(tally->context) : PS_OK;
    if (is_counted)
        *row = tally->starts.count - 1;
    time = exact_time(frame, time, tally->network);
    if (is_counted || time < tally->starts.items[*row])
        tally->starts.items[*row] = time;
    return PS_OK;
}
