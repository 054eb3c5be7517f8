/* Runs `sync` on the paths of `shortest` and `ecmp`, so that the result never loses to them. */
#include "base/effort.h"
#include "solve/solver.h"

#include <math.h>

enum { CLASS_WORK = 200 }; /* of listing one hop of one path */

/* `ecmp` may give each packet a path of its own, but no pair more paths than there are links. */
static double most_classes(const ps_solver_input *input)
{
    const ps_instance *instance = &input->instance;
    return fmin((double)input->shop->operations,
                (double)instance->traffic->demands.count * instance->network->link_count);
}

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    double most = ps_is_within(best, PS_GAP_WORTH_A_BASELINE) ? PS_BASELINE_CLASSES / 10
                                                              : PS_BASELINE_CLASSES;
    bool repeats_first = input->is_forest && ps_is_plain_sync(&input->policy);
    return ps_has_gap(input, best) && !repeats_first &&
           most_classes(input) <= most * fmax(1, input->policy.effort);
}

static ps_status improve(ps_turn *turn)
{
    PS_TRY(ps_offer_routing(turn, "shortest"));
    if (turn->input->has_free_paths && !ps_is_within(&turn->candidate, 0) &&
        ps_has_time_for(turn, CLASS_WORK * most_classes(turn->input)))
        PS_TRY(ps_offer_routing(turn, "ecmp"));
    return PS_OK;
}

const ps_solver ps_baselines_solver = {"baselines", applies, .improve = improve};
