/* Traffic from a capture. Each IP packet counts once, by its outermost addresses, even in pktsync's
 * own traces, which have a frame for each hop. */
#include "base/capture.h"
#include "input/formats.h"
#include "input/traffic/hosts.h"
#include "input/traffic/own_trace.h"
#include "model/frame.h"

#include <pcap/pcap.h>

typedef struct {
    ps_tally *tally;
    ps_hosts hosts;
    ps_map pairs; /* by source and destination: 1 + the index of their demand */
    ps_own_trace own;
    size_t not_ip, unknown, local;
    size_t unreadable; /* of those that are not IP: the frames of a link type that we lack */
    int unreadable_type;
    size_t cut; /* of those that are not IP: the frames that end before their addresses would */
} reader;

/* Where a link type has the type of its payload, if anywhere, and the payload. */
static const struct {
    int type, ethertype_at, payload_at;
} link_types[] = {
    {DLT_EN10MB, 12, 14}, {DLT_LINUX_SLL, 14, 16}, {DLT_LINUX_SLL2, 0, 20},
    {DLT_C_HDLC, 2, 4},   {DLT_RAW, -1, 0},        {DLT_IPV4, -1, 0},
    {DLT_IPV6, -1, 0},    {DLT_NULL, -1, 4},       {DLT_LOOP, -1, 4},
};

/* Moves past any VLAN tags, PPPoE header and MPLS labels. False if what follows is not IP. */
static bool skip_tags(const ps_frame *frame, uint64_t ethertype, size_t *at)
{
    for (; (ethertype == 0x8100 || ethertype == 0x88a8 || ethertype == 0x9100) &&
           *at + 4 <= frame->size;
         *at += 4)
        ethertype = ps_get_bytes(frame->bytes + *at + 2, 2);
    if (ethertype == 0x8864 && *at + 8 <= frame->size) {
        *at += 8;
        uint64_t protocol = ps_get_bytes(frame->bytes + *at - 2, 2);
        return protocol == 0x21 || protocol == 0x57;
    }
    for (bool labelled = ethertype == 0x8847; labelled && *at + 4 <= frame->size; *at += 4)
        labelled = !(frame->bytes[*at + 2] & 1);
    return ethertype == 0x0800 || ethertype == 0x86dd || ethertype == 0x8847;
}

/* The source address, which the destination's follows; NULL if the frame has none. */
static const uint8_t *find_addresses(reader *r, const ps_frame *frame, size_t *size)
{
    size_t kind = 0;
    while (kind < PS_COUNT_OF(link_types) && link_types[kind].type != frame->link_type)
        kind++;
    if (kind == PS_COUNT_OF(link_types)) {
        r->unreadable++;
        r->unreadable_type = frame->link_type;
        return NULL;
    }

    size_t at = (size_t)link_types[kind].payload_at;
    int ethertype_at = link_types[kind].ethertype_at;
    r->cut += at >= frame->size;
    if (at >= frame->size ||
        (ethertype_at >= 0 && !skip_tags(frame, ps_get_bytes(frame->bytes + ethertype_at, 2), &at)))
        return NULL;
    int version = at < frame->size ? frame->bytes[at] >> 4 : 0;
    *size = version == 4 ? 4 : 16;
    at += version == 4 ? 12 : 8;
    if (version != 4 && version != 6)
        return NULL;
    r->cut += at + 2 * *size > frame->size;
    return at + 2 * *size <= frame->size ? frame->bytes + at : NULL;
}

static ps_wide femtoseconds_of(const ps_frame *frame)
{
    return ((ps_wide)frame->seconds * 1000000000 + frame->nanoseconds) * 1000000;
}

static ps_status count_packet(reader *r, const ps_frame *frame, uint32_t source,
                              uint32_t destination)
{
    ps_traffic *traffic = r->tally->traffic;
    uint64_t *index =
        ps_map_put(&r->tally->scratch, &r->pairs, (uint64_t)source << 32 | destination);
    if (!index)
        return ps_out_of_memory(r->tally->context);
    if (*index == 0) {
        size_t before = traffic->demands.count;
        PS_TRY(ps_tally_add(r->tally, (ps_demand){.source = source, .destination = destination},
                            (ps_amount){.whole = 1}));
        *index = traffic->demands.count > before ? before + 1 : UINT64_MAX; /* or it was dropped */
    } else if (*index != UINT64_MAX) {
        traffic->demands.items[*index - 1].packets++;
    }
    if (!r->tally->options->replay || *index == UINT64_MAX)
        return PS_OK;
    return ps_tally_replay(r->tally, (ps_demand){source, destination, .packets = 1},
                           femtoseconds_of(frame));
}

static uint32_t node_of(const reader *r, const uint8_t *address, size_t size)
{
    if (r->tally->options->hosts)
        return ps_hosts_find(&r->hosts, address, size);
    uint64_t node = ps_get_bytes(address, 4) - PS_FIRST_IPV4;
    return node < r->tally->network->node_count ? (uint32_t)node : PS_NONE;
}

static ps_status count_frame(reader *r, const ps_frame *frame, bool own)
{
    ps_context *context = r->tally->context;
    bool is_new = true;
    if (own)
        PS_TRY(ps_follow_own_frame(&r->own, frame, &is_new, &r->tally->scratch, context));
    if (!is_new)
        return PS_OK;

    size_t size = 0;
    const uint8_t *addresses = find_addresses(r, frame, &size);
    r->not_ip += !addresses;
    if (!addresses)
        return PS_OK;
    if (!own && !r->tally->options->hosts)
        return ps_reject(
            context,
            "addresses need nodes; give --hosts FILE, with lines such as \"10.1.0.0/16,%s\"",
            ps_node_name(r->tally->network, 0));
    uint32_t source = node_of(r, addresses, size), destination = node_of(r, addresses + size, size);
    bool unknown = source == PS_NONE || destination == PS_NONE;
    if (unknown && !r->tally->options->hosts)
        return ps_reject(context,
                         "the trace has more nodes than the topology; give the one that made it");
    r->unknown += unknown;
    r->local += !unknown && source == destination;
    return unknown || source == destination ? PS_OK : count_packet(r, frame, source, destination);
}

/* A trace of our own has a clock that starts at 0, whenever its first packet leaves. */
static ps_status take_frame(void *state, const ps_frame *frame)
{
    reader *r = state;
    ps_tally *tally = r->tally;
    bool own = ps_is_own_frame(frame);
    size_t rows = tally->starts.count;
    PS_TRY(count_frame(r, frame, own));
    if (!tally->options->replay)
        return PS_OK;
    if (frame->lacks_time)
        return ps_reject(tally->context, "the frame has no timestamp; leave out --replay");
    ps_tally_note_time(tally, own ? 0 : femtoseconds_of(frame));
    if (!own)
        return PS_OK;
    return ps_replay_own_frame(&r->own, frame, femtoseconds_of(frame), tally->starts.count > rows,
                               tally);
}

/* A merged capture may have an interface, such as USB, beside those that carry IP. */
static ps_status check_link_types(const reader *r, const char *name, size_t frames)
{
    if (r->unreadable == 0)
        return PS_OK;
    const char *type = pcap_datalink_val_to_description_or_dlt(r->unreadable_type);
    if (r->unreadable == frames)
        return ps_reject(r->tally->context,
                         "%s: cannot read the link type %s; capture Ethernet or raw IP", name,
                         type);
    ps_warn(r->tally->context, "%s: cannot read the link type %s, so %zu frames count as not IP",
            name, type, r->unreadable);
    return PS_OK;
}

ps_status ps_read_capture(ps_source *source, ps_tally *tally)
{
    reader r = {.tally = tally};
    tally->may_be_empty = true; /* a quiet spell is a true measurement */
    if (tally->options->hosts)
        PS_TRY(ps_hosts_read(&r.hosts, tally->options->hosts, tally));
    ps_frame_taker taker = {.take = take_frame, .state = &r};
    PS_TRY(ps_capture_read(source, &taker, tally->context));
    PS_TRY(check_link_types(&r, source->name, taker.frames));
    if (taker.is_cut)
        ps_warn(
            tally->context,
            "%s: the capture is cut short after frame %zu; its incomplete last frame is left out",
            source->name, taker.frames);
    size_t skipped = r.not_ip + r.unknown + r.local;
    if (skipped > 0)
        ps_warn(tally->context,
                "%s: skipped %zu frame%s: %zu not IP, %zu with an address that --hosts lacks, %zu "
                "within one node",
                source->name, skipped, skipped > 1 ? "s" : "", r.not_ip, r.unknown, r.local);
    if (r.cut > 0)
        ps_warn(tally->context,
                "%s: %zu of the frames that are not IP may only be cut before their addresses; "
                "capture with a larger snaplen",
                source->name, r.cut);
    return PS_OK;
}
