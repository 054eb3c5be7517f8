/* IGP weights: the link lengths by which a routing protocol such as OSPF or IS-IS picks paths. */
#ifndef PS_WEIGHTS_H
#define PS_WEIGHTS_H

#include "model/network.h"

/* Sets `weights`, by link, to whole numbers in proportion to the attribute's values. Every link
 * that has not failed needs a value above 0. */
ps_status ps_read_weights(const ps_network *network, const char *attribute, double *weights,
                          ps_context *context);

#endif
