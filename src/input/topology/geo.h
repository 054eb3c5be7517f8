/* Delays from the nodes' places on the Earth. */
#ifndef PS_GEO_H
#define PS_GEO_H

#include "model/network.h"

/* Gives each link the seconds that light in fibre takes along the great circle between its ends.
 * Where an end has no coordinates, the link gets `fallback`, unless that is NAN. */
ps_status ps_geographic_delays(const ps_network *network, double fallback, double *delays,
                               ps_context *context);

#endif
