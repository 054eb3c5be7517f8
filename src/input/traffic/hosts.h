/* The file of --hosts: IPv4 and IPv6 prefixes, and the node that each belongs to. */
#ifndef PS_HOSTS_H
#define PS_HOSTS_H

#include "input/traffic/tally.h"

/* A binary trie of the prefixes. It starts as {0}, and lives in the tally's scratch arena. */
typedef struct {
    PS_VECTOR(struct ps_branch) branches;
} ps_hosts;

ps_status ps_hosts_read(ps_hosts *hosts, const char *path, ps_tally *tally);

/* The node of the longest prefix that matches an address of 4 or 16 bytes; or PS_NONE. */
uint32_t ps_hosts_find(const ps_hosts *hosts, const uint8_t *address, size_t size);

#endif
