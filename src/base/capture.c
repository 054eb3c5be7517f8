#include "base/capture.h"

#include "base/pcapng.h"
#include "base/stream.h"

#include <pcap/pcap.h>
#include <string.h>

static bool is_pcapng(const ps_source *source)
{
    return memcmp(source->head, "\x0a\x0d\x0d\x0a", 4) == 0;
}

bool ps_is_capture(const ps_source *source)
{
    /* pcap in microseconds and in nanoseconds, in either byte order. */
    static const char magics[][5] = {"\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d",
                                     "\x4d\x3c\xb2\xa1"};
    for (size_t i = 0; i < PS_COUNT_OF(magics); i++)
        if (memcmp(source->head, magics[i], 4) == 0)
            return true;
    return is_pcapng(source);
}

static ps_status hand_over(const ps_source *source, const ps_frame *frame, ps_frame_taker *taker,
                           ps_context *context)
{
    taker->frames++;
    ps_status status = taker->take(taker->state, frame);
    if (status == PS_BAD_INPUT || status == PS_VIOLATION)
        ps_prefix_message(context, "%s: frame %zu: ", source->name, taker->frames);
    return status;
}

static ps_status read_pcapng(ps_source *source, ps_frame_taker *taker, ps_context *context)
{
    ps_pcapng_reader reader = {.source = source, .context = context};
    ps_frame frame;
    ps_status status = PS_OK;
    while (status == PS_OK && (status = ps_read_pcapng_frame(&reader, &frame)) == PS_OK &&
           frame.bytes)
        status = hand_over(source, &frame, taker, context);
    taker->is_cut = reader.is_cut;
    ps_arena_free(&reader.arena);
    return status;
}

typedef struct {
    ps_source *source;
    ps_context *context;
    ps_status status; /* of the source; its message beats libpcap's */
} feed;

static ssize_t read_bytes(void *state, char *bytes, size_t size)
{
    feed *f = state;
    size_t got = 0;
    if (f->status == PS_OK)
        f->status = ps_source_read(f->source, bytes, size, &got, f->context);
    return f->status == PS_OK ? (ssize_t)got : -1;
}

static ps_status broken(const feed *f, const char *reason)
{
    if (f->status != PS_OK)
        return f->status;
    return ps_reject(f->context, "%s: cannot read this as a capture: %s", f->source->name, reason);
}

static ps_status read_pcap(ps_source *source, ps_frame_taker *taker, ps_context *context)
{
    feed f = {source, context, PS_OK};
    ps_stream_ends ends = {.read = read_bytes, .state = &f};
    FILE *stream = ps_open_stream(&ends); /* libpcap reads only from a stream */
    if (!stream)
        return ps_out_of_memory(context);
    char reason[PCAP_ERRBUF_SIZE];
    pcap_t *capture =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, reason);
    if (!capture) {
        (void)fclose(stream);
        return broken(&f, reason);
    }

    ps_status status = PS_OK;
    struct pcap_pkthdr *header;
    const u_char *bytes;
    int result = 1;
    while (status == PS_OK && (result = pcap_next_ex(capture, &header, &bytes)) == 1) {
        /* The file's seconds are unsigned, but libpcap makes those from 2038 on negative. */
        ps_frame frame = {pcap_datalink(capture), (uint32_t)header->ts.tv_sec,
                          header->ts.tv_usec,     bytes,
                          header->caplen,         header->len,
                          .lacks_time = false};
        status = hand_over(source, &frame, taker, context);
    }
    taker->is_cut = result == PCAP_ERROR && f.status == PS_OK && feof(stream);
    if (result == PCAP_ERROR && !taker->is_cut)
        status = broken(&f, pcap_geterr(capture));
    pcap_close(capture);
    return status;
}

ps_status ps_capture_read(ps_source *source, ps_frame_taker *taker, ps_context *context)
{
    return is_pcapng(source) ? read_pcapng(source, taker, context)
                             : read_pcap(source, taker, context);
}
