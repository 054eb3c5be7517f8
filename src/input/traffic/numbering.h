/* The nodes that the rows and columns of a matrix stand for, where it has no labels. */
#ifndef PS_NUMBERING_H
#define PS_NUMBERING_H

#include "input/traffic/tally.h"

typedef PS_VECTOR(uint32_t) ps_numbering;

/* The hosts that the topology lists, whether or not they were dropped. */
size_t ps_count_hosts(const ps_network *network);

/* `size` is the number of all nodes, or else of the hosts. Those are taken in the topology's order,
 * unless they are numbered from 0 or 1: then in the order of their numbers, with a warning about
 * `file` if the two differ. The result lives in the tally's scratch arena. */
ps_status ps_number_nodes(ps_tally *tally, size_t size, const char *file, ps_numbering *nodes);

#endif
