/* Raises the bound by the links at each source and each destination; see route/end_links.c. */
#include "solve/solver.h"

static ps_status improve(ps_turn *turn)
{
    return ps_lp_bound_end_links(turn->input->lp, turn->input->instance.traffic,
                                 &turn->candidate.bounds, turn->proofs, turn->context);
}

const ps_solver ps_end_links_solver = {"end-links", ps_has_gap, .improve = improve};
