/* Reading pcapng. libpcap refuses a file whose interfaces differ in link type or snapshot length,
 * as those of a merged capture do. */
#ifndef PS_READ_PCAPNG_H
#define PS_READ_PCAPNG_H

#include "base/arena.h"
#include "base/captured_frame.h"
#include "base/source.h"

enum {
    PS_SECTION_HEADER_BLOCK = 0x0a0d0d0a,
    PS_INTERFACE_BLOCK = 1,
    PS_OBSOLETE_PACKET_BLOCK = 2,
    PS_SIMPLE_PACKET_BLOCK = 3,
    PS_NAME_RESOLUTION_BLOCK = 4,
    PS_ENHANCED_PACKET_BLOCK = 6,
};
enum { PS_BYTE_ORDER_MAGIC = 0x1a2b3c4d, PS_IF_TSRESOL = 9, PS_IF_TSOFFSET = 14 };

/* It starts as {source, context}. Free its arena afterwards. */
typedef struct {
    ps_source *source;
    ps_context *context;
    bool is_cut; /* the file has ended within a block */

    /* Private. */
    bool big_endian;
    PS_VECTOR(struct ps_interface) interfaces; /* of the current section */
    PS_VECTOR(uint8_t) buffer;                 /* bytes read ahead */
    size_t taken;                              /* of `buffer` */
    ps_arena arena;
} ps_pcapng_reader;

/* The next frame, which is good until the next call. After the last, its `bytes` are NULL. */
ps_status ps_read_pcapng_frame(ps_pcapng_reader *reader, ps_frame *frame);

#endif
