/* A hop as a file claims it. Its nodes exist; nothing else can be trusted. */
#ifndef PS_CLAIM_H
#define PS_CLAIM_H

#include "model/network.h"

typedef struct {
    ps_time start;
    int64_t link, packet;
    uint32_t from, to, source, destination;
    int64_t number; /* of the hop on its path, from 0; or PS_UNKNOWN */
    size_t line;    /* in the file; 0 for a frame of a trace */
} ps_claim;

#endif
