/* The format allows either byte order. Ours is big-endian on every machine, like the frames. */
#include "output/pcapng.h"

#include "base/pcapng.h"
#include "model/frame.h"
#include "output/hosts.h"

#include <assert.h>
#include <pcap/dlt.h>

enum { END_OF_LIST = 0, SHB_USERAPPL = 4, IF_NAME = 2, IF_DESCRIPTION = 3, NRB_RECORD_IPV4 = 1 };

enum { BLOCK_SIZE = 4096, LONGEST_ITEM = 2 * PS_HOST_NAME_SIZE + 2, NAMES_PER_BLOCK = 50 };

typedef struct {
    size_t size;
    uint8_t bytes[BLOCK_SIZE];
} block;

static inline void add_number(block *b, int size, uint64_t value)
{
    ps_put_bytes(b->bytes + b->size, size, value);
    b->size += (size_t)size;
}

static inline void add_padded(block *b, const void *bytes, size_t size)
{
    assert(b->size + size + 12 <= BLOCK_SIZE); /* with the padding and the block's end */
    memcpy(b->bytes + b->size, bytes, size);
    for (b->size += size; b->size % PS_PCAPNG_ALIGNMENT != 0; b->size++)
        b->bytes[b->size] = 0;
}

/* Options and name records have the same form. */
static void add_item(block *b, unsigned code, const void *bytes, size_t size)
{
    add_number(b, 2, code);
    add_number(b, 2, size);
    add_padded(b, bytes, size);
}

static void add_text(block *b, unsigned code, const char *text)
{
    add_item(b, code, text, strlen(text));
}

static inline void begin_block(block *b, uint32_t type)
{
    b->size = 0;
    add_number(b, 4, type);
    add_number(b, 4, 0); /* for the length */
}

static inline void write_block(FILE *stream, block *b)
{
    add_number(b, 4, b->size + 4);
    ps_put_bytes(b->bytes + 4, 4, b->size);
    (void)fwrite(b->bytes, 1, b->size, stream);
}

static void write_section_header(FILE *stream)
{
    block b;
    begin_block(&b, PS_SECTION_HEADER_BLOCK);
    add_number(&b, 4, PS_BYTE_ORDER_MAGIC);
    add_number(&b, 2, 1); /* version 1.0 */
    add_number(&b, 2, 0);
    add_number(&b, 8, UINT64_MAX); /* the section's length is not given */
    add_text(&b, SHB_USERAPPL, "pktsync");
    add_text(&b, END_OF_LIST, "");
    write_block(stream, &b);
}

static void write_interface(FILE *stream, const char *name, const char *description,
                            uint32_t snaplen)
{
    static const uint8_t decimal_places = 9; /* timestamps count nanoseconds */
    block b;
    begin_block(&b, PS_INTERFACE_BLOCK);
    add_number(&b, 2, DLT_EN10MB);
    add_number(&b, 2, 0); /* reserved */
    add_number(&b, 4, snaplen);
    add_text(&b, IF_NAME, name);
    add_text(&b, IF_DESCRIPTION, description);
    add_item(&b, PS_IF_TSRESOL, &decimal_places, 1);
    add_text(&b, END_OF_LIST, "");
    write_block(stream, &b);
}

static ps_status write_interfaces(FILE *stream, const ps_network *network, const char **names,
                                  const uint32_t *interfaces, uint32_t snaplen, ps_context *context)
{
    uint32_t count = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        if (interfaces[e] == PS_NONE)
            continue;
        PS_TRY(ps_check_cancelled(context));
        char name[LONGEST_ITEM] = "", description[LONGEST_ITEM] = "";
        const ps_link *link = &network->links[e];
        ps_append(name, sizeof name, "%s->%s", names[link->from], names[link->to]);
        ps_append(description, sizeof description, "link %u", e);
        write_interface(stream, name, description, snaplen);
        count++;
    }
    if (count == 0) /* libpcap refuses a file without an interface */
        write_interface(stream, "none", "no link", snaplen);
    return PS_OK;
}

static void write_names(FILE *stream, const char **names, uint32_t first, uint32_t end)
{
    block b;
    begin_block(&b, PS_NAME_RESOLUTION_BLOCK);
    for (uint32_t v = first; v < end; v++) {
        uint8_t record[4 + PS_HOST_NAME_SIZE];
        size_t size = strlen(names[v]) + 1;
        ps_put_bytes(record, 4, PS_FIRST_IPV4 + v);
        memcpy(record + 4, names[v], size);
        add_item(&b, NRB_RECORD_IPV4, record, 4 + size);
    }
    add_text(&b, END_OF_LIST, "");
    write_block(stream, &b);
}

ps_status ps_start_pcapng(FILE *stream, const ps_network *network, const uint32_t *interfaces,
                          uint32_t snaplen, ps_context *context)
{
    ps_arena arena = {0};
    const char **names;
    write_section_header(stream);
    ps_status status = ps_list_host_names(network, &names, &arena, context);
    if (status == PS_OK)
        status = write_interfaces(stream, network, names, interfaces, snaplen, context);
    for (uint32_t v = 0; v < network->node_count && status == PS_OK; v += NAMES_PER_BLOCK)
        write_names(stream, names, v, (uint32_t)ps_min(v + NAMES_PER_BLOCK, network->node_count));
    ps_arena_free(&arena);
    return status;
}

void ps_write_pcapng_frame(FILE *stream, const ps_pcapng_frame *frame)
{
    block b;
    begin_block(&b, PS_ENHANCED_PACKET_BLOCK);
    add_number(&b, 4, frame->interface);
    add_number(&b, 8, (uint64_t)frame->nanoseconds);
    add_number(&b, 4, frame->size);
    add_number(&b, 4, frame->length);
    add_padded(&b, frame->bytes, frame->size);
    write_block(stream, &b);
}
