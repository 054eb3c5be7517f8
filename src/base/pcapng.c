/* A file is a row of blocks, each of which has a type, its length, a body and its length again. A
 * section header sets the byte order, and starts a new list of interfaces. */
#include "base/pcapng.h"

#include "base/arith.h"

#include <pcap/dlt.h>
#include <string.h>

enum { LONGEST_BLOCK = 1 << 24, CHUNK = 1 << 16, BLOCK_START = 8, BLOCK_FRAMING = 12 };
enum { END_OF_OPTIONS = 0 };
enum { LINKTYPE_RAW = 101, LINKTYPE_LOOP = 108 }; /* their DLT_ numbers differ among systems */

struct ps_interface {
    int link_type;
    uint32_t snaplen;    /* 0 for no limit */
    uint64_t resolution; /* units of a timestamp in one second */
    int64_t offset;      /* in seconds */
};

typedef struct {
    uint32_t type;
    const uint8_t *body; /* NULL at the end of the file */
    size_t size;
} block;

static ps_status damaged(const ps_pcapng_reader *r, const char *reason)
{
    return ps_reject(r->context, "%s: cannot read this as a capture: %s", r->source->name, reason);
}

static uint64_t number_at(const ps_pcapng_reader *r, const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[r->big_endian ? i : size - 1 - i];
    return number;
}

/* The next `size` bytes, which stay unread; or NULL if the file has fewer. */
static ps_status peek(ps_pcapng_reader *r, size_t size, const uint8_t **bytes)
{
    for (size_t got = 1; r->buffer.count - r->taken < size && got > 0; r->buffer.count += got) {
        r->buffer.count -= r->taken;
        if (r->taken > 0)
            memmove(r->buffer.items, r->buffer.items + r->taken, r->buffer.count);
        r->taken = 0;
        if (!PS_RESERVE(&r->arena, r->buffer, CHUNK))
            return ps_out_of_memory(r->context);
        PS_TRY(
            ps_source_read(r->source, r->buffer.items + r->buffer.count, CHUNK, &got, r->context));
    }
    *bytes = r->buffer.count - r->taken >= size ? r->buffer.items + r->taken : NULL;
    r->is_cut = !*bytes && r->buffer.count > r->taken;
    return PS_OK;
}

static ps_status read_block(ps_pcapng_reader *r, block *b)
{
    const uint8_t *bytes;
    *b = (block){0};
    PS_TRY(peek(r, BLOCK_FRAMING, &bytes));
    if (!bytes)
        return PS_OK;
    b->type = (uint32_t)number_at(r, bytes, 4); /* a section header's reads the same both ways */
    if (b->type == PS_SECTION_HEADER_BLOCK) {
        r->big_endian = bytes[BLOCK_START] == PS_BYTE_ORDER_MAGIC >> 24;
        if (number_at(r, bytes + BLOCK_START, 4) != PS_BYTE_ORDER_MAGIC)
            return damaged(r, "a section has no mark of its byte order");
    }
    size_t length = number_at(r, bytes + 4, 4);
    if (length > LONGEST_BLOCK)
        return damaged(r, "a block exceeds the limit of 16 MiB");
    if (length < BLOCK_FRAMING || length % 4 != 0)
        return damaged(r, "a block has an impossible length");
    PS_TRY(peek(r, length, &bytes));
    if (!bytes)
        return PS_OK;
    if (number_at(r, bytes + length - 4, 4) != length)
        return damaged(r, "a block's two lengths differ");
    r->taken += length;
    *b = (block){b->type, bytes + BLOCK_START, length - BLOCK_FRAMING};
    return PS_OK;
}

static ps_status start_section(ps_pcapng_reader *r, const block *b)
{
    r->interfaces.count = 0;
    if (b->size < 16 || number_at(r, b->body + 4, 2) != 1)
        return damaged(r, "a section is not of version 1");
    return PS_OK;
}

/* The option is a power of ten, or with its top bit a power of two. */
static ps_status set_resolution(const ps_pcapng_reader *r, uint8_t option, uint64_t *resolution)
{
    unsigned base = option & 0x80 ? 2 : 10, exponent = option & 0x7f;
    if (exponent > (base == 2 ? 63 : 19))
        return damaged(r, "an interface's timestamps are too fine");
    for (*resolution = 1; exponent > 0; exponent--)
        *resolution *= base;
    return PS_OK;
}

static ps_status add_interface(ps_pcapng_reader *r, const block *b)
{
    if (b->size < 8)
        return damaged(r, "an interface's block is too short");
    int type = (int)number_at(r, b->body, 2);
    type = type == LINKTYPE_RAW ? DLT_RAW : type == LINKTYPE_LOOP ? DLT_LOOP : type;
    struct ps_interface interface = {type, (uint32_t)number_at(r, b->body + 4, 4), 1000000, 0};
    for (size_t at = 8, size; at + 4 <= b->size; at += 4 + (size + 3) / 4 * 4) {
        uint64_t code = number_at(r, b->body + at, 2);
        if (code == END_OF_OPTIONS) /* whatever follows in the block */
            break;
        size = number_at(r, b->body + at + 2, 2);
        if (at + 4 + size > b->size)
            return damaged(r, "an option reaches past its block");
        if (code == PS_IF_TSRESOL && size == 1)
            PS_TRY(set_resolution(r, b->body[at + 4], &interface.resolution));
        if (code == PS_IF_TSOFFSET && size == 8)
            interface.offset = (int64_t)number_at(r, b->body + at + 4, 8);
    }
    return PS_PUSH(&r->arena, r->interfaces, interface) ? PS_OK : ps_out_of_memory(r->context);
}

static void set_time(ps_frame *frame, const struct ps_interface *interface, uint64_t stamp)
{
    frame->seconds = ps_narrow((ps_wide)(stamp / interface->resolution) + interface->offset);
    frame->nanoseconds =
        (int64_t)((ps_wide)(stamp % interface->resolution) * 1000000000 / interface->resolution);
}

/* A simple packet has only its length. It is of the first interface, and has no time. */
static ps_status unpack_frame(const ps_pcapng_reader *r, const block *b, ps_frame *frame)
{
    bool simple = b->type == PS_SIMPLE_PACKET_BLOCK;
    size_t header = simple ? 4 : 20;
    if (b->size < header)
        return damaged(r, "a frame's block is too short");
    size_t index = simple ? 0 : number_at(r, b->body, b->type == PS_ENHANCED_PACKET_BLOCK ? 4 : 2);
    if (index >= r->interfaces.count)
        return damaged(r, "a frame's interface is not described");
    const struct ps_interface *interface = &r->interfaces.items[index];
    *frame = (ps_frame){.link_type = interface->link_type,
                        .bytes = b->body + header,
                        .length = (uint32_t)number_at(r, b->body + header - 4, 4),
                        .lacks_time = simple};
    if (simple) {
        frame->size = (size_t)ps_min(frame->length,
                                     interface->snaplen > 0 ? interface->snaplen : frame->length);
    } else {
        frame->size = number_at(r, b->body + 12, 4);
        set_time(frame, interface,
                 number_at(r, b->body + 4, 4) << 32 | number_at(r, b->body + 8, 4));
    }
    return frame->size <= b->size - header ? PS_OK : damaged(r, "a frame reaches past its block");
}

ps_status ps_read_pcapng_frame(ps_pcapng_reader *r, ps_frame *frame)
{
    *frame = (ps_frame){0};
    for (block b; !frame->bytes;) {
        PS_TRY(read_block(r, &b));
        if (!b.body)
            return r->is_cut && r->interfaces.count == 0 ? damaged(r, "its header is cut short")
                                                         : PS_OK;
        if (b.type == PS_SECTION_HEADER_BLOCK)
            PS_TRY(start_section(r, &b));
        else if (b.type == PS_INTERFACE_BLOCK)
            PS_TRY(add_interface(r, &b));
        else if (b.type == PS_ENHANCED_PACKET_BLOCK || b.type == PS_SIMPLE_PACKET_BLOCK ||
                 b.type == PS_OBSOLETE_PACKET_BLOCK)
            PS_TRY(unpack_frame(r, &b, frame));
    }
    return PS_OK;
}
