/* The nodes' names in a form that Wireshark keeps whole and apart. */
#ifndef PS_OUTPUT_HOSTS_H
#define PS_OUTPUT_HOSTS_H

#include "model/network.h"

enum { PS_HOST_NAME_SIZE = 64 };

/* Lists them by node. They are unique and valid UTF-8, and fit in PS_HOST_NAME_SIZE. */
ps_status ps_list_host_names(const ps_network *network, const char ***names, ps_arena *arena,
                             ps_context *context);

#endif
