/* Reading topologies and traffic. The format is recognised by content. */
#ifndef PS_INPUT_H
#define PS_INPUT_H

#include "input/options.h"
#include "model/traffic.h"

extern const ps_menu ps_file_formats;

/* "-" is standard input. What is read lives in `arena`. */
ps_status ps_read_network(const char *path, const ps_input_options *options, ps_network *network,
                          ps_arena *arena, ps_context *context);

/* With `fractions`, the counts come out multiplied by a common factor that makes them whole. */
ps_status ps_read_traffic(const char *path, const ps_input_options *options,
                          const ps_network *network, ps_traffic *traffic, ps_arena *arena,
                          ps_context *context);

/* The format that the user named for the topology or for the traffic, or NULL. --format is the
 * topology's, unless it names a format that only traffic has. */
const ps_file_format *ps_format_for(const ps_input_options *options, bool topology);

#endif
