/* The name by which a sweep's stored rows are known to be its own. */
#ifndef PS_IDENTITY_H
#define PS_IDENTITY_H

#include "sweep/grid.h"

enum { PS_SWEEP_ID_SIZE = 13 };

/* A hash of a grid's inputs, and of the options that all its points share. */
uint64_t ps_hash_instance(const ps_grid *grid, const ps_inputs *inputs,
                          const ps_grid_options *options);

/* A hash of the inputs and of every option that shapes the rows. */
void ps_make_sweep_id(const ps_study *study, char id[PS_SWEEP_ID_SIZE]);

/* For a study whose routings are "all": whether it had this id in a release that had fewer. It then
 * keeps to that release's routings. */
bool ps_match_earlier_routings(ps_study *study, const char *id);

#endif
