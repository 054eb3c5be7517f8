/* A network and its traffic, as a program holds them. They pass through the same rules as files. */
#ifndef PS_ARRAYS_H
#define PS_ARRAYS_H

#include "input/options.h"
#include "model/traffic.h"

/* A value for each node, or for each link. It is UTF-8, and NULL where there is none. */
typedef struct {
    const char *name;
    const char *const *values;
} ps_attribute_array;

typedef PS_VECTOR(ps_attribute_array) ps_attribute_arrays;

typedef struct {
    size_t node_count, link_count;
    const uint32_t *from, *to;
    ps_attribute_arrays node_attributes, link_attributes;
} ps_network_arrays;

/* Nodes are numbered from 0, in the order in which the topology lists them. */
typedef struct {
    size_t count;
    const uint32_t *sources, *destinations;
    const double *packets;
} ps_traffic_arrays;

/* `name` is for messages. The result lives in `arena`. */
ps_status ps_network_from_arrays(const ps_network_arrays *arrays, const char *name,
                                 const ps_input_options *options, ps_network *network,
                                 ps_arena *arena, ps_context *context);
ps_status ps_traffic_from_arrays(const ps_traffic_arrays *arrays, const char *name,
                                 const ps_input_options *options, const ps_network *network,
                                 ps_traffic *traffic, ps_arena *arena, ps_context *context);

#endif
