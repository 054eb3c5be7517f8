/* The name by which a sweep's stored rows are known to be its own. */
#ifndef PS_IDENTITY_H
#define PS_IDENTITY_H

#include "sweep/grid.h"

enum { PS_SWEEP_ID_SIZE = 13 };

/* A hash of the inputs and of every option that shapes the rows. */
void ps_make_sweep_id(const ps_grid *grid, char id[PS_SWEEP_ID_SIZE]);

/* For a grid whose routings are "all": whether it had this id in a release that had fewer. It then
 * becomes that release's grid. */
bool ps_match_earlier_routings(ps_grid *grid, const char *id);

#endif
