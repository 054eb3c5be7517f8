/* Finding the symmetries of a network and its traffic. Traffic that fixes a path counts as having
 * none. */
#ifndef PS_SYMMETRY_H
#define PS_SYMMETRY_H

#include "search/group.h"

/* Each fills a group that is {0}, with its orbits. */

/* All symmetries; or on a large network, only its translations. */
ps_status ps_find_full_group(ps_workspace *space, ps_group *group);

/* A commutative group, as large as can be found, in which none but the identity keeps a link or a
 * source in place. One source, the hub, may be an exception; then no other destination stays. */
ps_status ps_find_semiregular_group(ps_workspace *space, ps_group *group);

#endif
