/* Runs `sync` on the paths of `shortest` and `ecmp`, so that the result never loses to them. */
#include "base/effort.h"
#include "solve/solver.h"

#include <math.h>

/* `ecmp` may give every packet a path of its own, but no more paths to a pair than there are links.
 */
static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_instance *instance = &input->instance;
    double classes = fmin((double)input->shop->operations,
                          (double)instance->traffic->demands.count * instance->network->link_count);
    double most = ps_is_within(best, PS_GAP_WORTH_A_BASELINE) ? PS_BASELINE_CLASSES / 10
                                                              : PS_BASELINE_CLASSES;
    bool repeats_first = input->is_forest && ps_is_plain_sync(&input->policy);
    return ps_has_gap(input, best) && !repeats_first &&
           classes <= most * fmax(1, input->policy.effort);
}

static ps_status improve(ps_turn *turn)
{
    PS_TRY(ps_offer_routing(turn, "shortest"));
    if (turn->input->has_free_paths && !ps_is_within(&turn->candidate, 0) && !ps_is_late(turn))
        PS_TRY(ps_offer_routing(turn, "ecmp"));
    return PS_OK;
}

const ps_solver ps_baselines_solver = {"baselines", applies, .improve = improve};
