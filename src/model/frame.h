/* The Ethernet frame that stands for one hop in a trace; see pktsync-formats(5). */
#ifndef PS_FRAME_H
#define PS_FRAME_H

#include "model/network.h"

#include <string.h>

/* Offsets. Numbers are big-endian. */
enum {
    PS_FRAME_TO = 0, /* MAC addresses */
    PS_FRAME_FROM = 6,
    PS_FRAME_ETHERTYPE = 12,
    PS_FRAME_IP = 14,
    PS_FRAME_IP_LENGTH = 16,
    PS_FRAME_TTL = 22,
    PS_FRAME_PROTOCOL = 23,
    PS_FRAME_SOURCE = 26, /* IPv4 addresses */
    PS_FRAME_DESTINATION = 30,
    PS_FRAME_UDP = 34,
    PS_FRAME_UDP_LENGTH = 38,
    PS_FRAME_MAGIC = 42,
    PS_FRAME_VERSION = 46,
    PS_FRAME_LINK = 48,
    PS_FRAME_PACKET = 52,
    PS_FRAME_HOP = 60,
    PS_FRAME_START = 64, /* in ticks, which may be finer than the timestamp */
    PS_FRAME_SIZE = 72,  /* as captured; the rest of a longer packet counts as zeros */
};

enum { PS_TRACE_VERSION = 1, PS_TRACE_PORT = 61000, PS_TRACE_MAGIC = 0x504b5453 /* "PKTS" */ };

/* Node i has these addresses plus i. */
#define PS_FIRST_MAC UINT64_C(0x020000000001)
#define PS_FIRST_IPV4 UINT64_C(0x0a000001)

static inline void ps_put_bytes(uint8_t *at, int size, uint64_t value)
{
    value <<= 64 - 8 * size;
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ /* gcc and clang define these on every system */
    value = __builtin_bswap64(value);
#endif
    memcpy(at, &value, (size_t)size);
}

static inline uint64_t ps_get_bytes(const uint8_t *at, int size)
{
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | at[i];
    return value;
}

/* Whether the bytes of an Ethernet frame are laid out as ours. */
static inline bool ps_is_trace_frame(const uint8_t *bytes, size_t size)
{
    return size == PS_FRAME_SIZE && ps_get_bytes(bytes + PS_FRAME_ETHERTYPE, 2) == 0x0800 &&
           ps_get_bytes(bytes + PS_FRAME_UDP + 2, 2) == PS_TRACE_PORT &&
           ps_get_bytes(bytes + PS_FRAME_MAGIC, 4) == PS_TRACE_MAGIC;
}

/* The length of a frame on the link: the packet's, as far as our fields and pcap's allow. */
static inline uint32_t ps_frame_length(const ps_network *network)
{
    return (uint32_t)ps_min(ps_max(network->packet_size, PS_FRAME_SIZE), INT32_MAX);
}

/* What an IP packet cannot hold of a frame is left to be Ethernet's trailer. */
static inline uint16_t ps_ip_length(uint32_t frame_length)
{
    return (uint16_t)ps_min((int64_t)frame_length - PS_FRAME_IP, UINT16_MAX);
}

static inline uint16_t ps_udp_length(uint32_t frame_length)
{
    return (uint16_t)(ps_ip_length(frame_length) - (PS_FRAME_UDP - PS_FRAME_IP));
}

/* Wireshark flags a TTL below 5. */
static inline uint8_t ps_trace_ttl(int64_t hop)
{
    return (uint8_t)ps_max(64 - hop, 5);
}

/* The Internet checksum of the frame from `start` to `end`, and `extra`: 0 if it holds a valid
 * one. */
static inline uint16_t ps_checksum(const uint8_t *frame, int start, int end, uint32_t extra)
{
    uint32_t sum = extra;
#pragma GCC unroll 32
    for (int i = start; i < end; i += 2)
        sum += (uint32_t)frame[i] << 8 | frame[i + 1];
    sum = (sum >> 16) + (sum & 0xffff);
    return (uint16_t) ~(sum + (sum >> 16));
}

static inline uint16_t ps_ip_checksum(const uint8_t *frame)
{
    return ps_checksum(frame, PS_FRAME_IP, PS_FRAME_UDP, 0);
}

/* UDP's covers the IP addresses, which lie just before it, the protocol and the length. */
static inline uint16_t ps_udp_checksum(const uint8_t *frame)
{
    return ps_checksum(frame, PS_FRAME_SOURCE, PS_FRAME_SIZE,
                       17 + (uint32_t)ps_get_bytes(frame + PS_FRAME_UDP_LENGTH, 2));
}

static inline int64_t ps_nanoseconds(const ps_network *network, ps_time ticks)
{
    int64_t tick = network->tick_femtoseconds;
    return tick % 1000000 == 0 ? ps_multiply(ticks, tick / 1000000)
                               : ps_narrow((ps_wide)ticks * tick / 1000000);
}

#endif
