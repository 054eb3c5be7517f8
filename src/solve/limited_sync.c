#include "solve/limited_sync.h"

#include "base/clock.h"
#include "base/effort.h"
#include "schedule/algorithms.h"
#include "schedule/due_dates.h"
#include "schedule/trains.h"
#include "schedule/tuning.h"
#include "solve/algorithms.h"

#include <math.h>

/* Rounding may load the representatives' links less evenly than all links. Their routes are taken
 * only if the congestion stays within this factor. */
static const double CONGESTION_TOLERANCE = 1.005;

/* The trains get this part of the budget, and are cut so that it pays for about so many runs. */
enum { TRAIN_WORK_DIVISOR = 3, TRAIN_RUNS = 8 };

/* Very many classes make trains slow too, and long. So the emulation may exceed the budget by this
 * much for each, up to twice the budget. */
enum { TRAIN_WORK_PER_CLASS = 3000 };

enum { LEAST_TRAIN_PACKETS = 3 }; /* of the mean route; with fewer, emulation is as quick */

ps_schedule_options ps_plain_sync(uint64_t seed)
{
    return (ps_schedule_options){ps_algorithms.rows, .time_limit = INFINITY, .seed = seed};
}

bool ps_is_plain_sync(const ps_schedule_options *policy)
{
    return policy->algorithm == ps_algorithms.rows && policy->round == 0 && !policy->pace;
}

int64_t ps_sync_work(const ps_shop *shop)
{
    return ps_multiply(PS_SYNC_HOP_WORK, ps_sync_hops(shop));
}

ps_status ps_make_symmetric(ps_schedule *s, const ps_instance *instance, const ps_group *group,
                            ps_context *context)
{
    if (group->generators.count == 0 || s->quotient.group)
        return PS_OK;
    ps_traffic routes = s->routes, representatives;
    ps_shop shop = s->shop;
    PS_TRY(ps_representative_traffic(group, &routes, &representatives, &s->arena, context));
    s->quotient.group = group;
    PS_TRY(ps_schedule_by_policy(s, instance, &representatives, s->policy, context));
    if ((double)s->shop.congestion > CONGESTION_TOLERANCE * (double)shop.congestion) {
        s->quotient.group = NULL;
        s->routes = routes;
        s->shop = shop;
    }
    return PS_OK;
}

static ps_status make_trains(ps_schedule *s, ps_budget budget, int64_t *work, ps_context *context)
{
    const ps_shop *shop = ps_timed_shop(s);
    ps_streams streams = {0};
    int64_t allowed = budget.work / TRAIN_WORK_DIVISOR;
    ps_train_options options = {shop,
                                &streams,
                                .legs = allowed / TRAIN_RUNS / PS_TRAIN_LEG_WORK,
                                .work = allowed,
                                .good_enough =
                                    shop->lower_bound +
                                    (ps_time)((double)shop->lower_bound * PS_GAP_WORTH_A_SEARCH),
                                .deadline = budget.deadline};
    *work = 0;
    s->kind = PS_BY_TIMETABLE;
    ps_status status = ps_streams_of_shop(shop, &streams, context);
    if (status == PS_OK)
        status = ps_schedule_trains(&options, &s->timetable, work, context);
    ps_arena_free(&streams.timetable.trips.arena);
    return status;
}

ps_status ps_limit_sync(ps_schedule *s, const ps_instance *instance, const ps_group *group,
                        ps_budget budget, int64_t *work, ps_context *context)
{
    double seconds = fmax(0, budget.deadline - ps_seconds());
    budget.work = (int64_t)fmin((double)budget.work, seconds * PS_WORK_PER_SECOND);
    if (ps_sync_work(&s->shop) > budget.work)
        PS_TRY(ps_make_symmetric(s, instance, group, context));
    const ps_shop *shop = ps_timed_shop(s);
    *work = ps_sync_work(shop);
    if (*work <=
        budget.work + ps_min(budget.work, TRAIN_WORK_PER_CLASS * (int64_t)shop->stage_count))
        return PS_OK;
    /* The budget, in the hops of one run. */
    int64_t weighted = ps_weighted_hops(shop, shop->operations);
    int64_t hops = (int64_t)((double)budget.work / (double)*work *
                             (double)ps_max(weighted, ps_tuning_hops(shop)));
    bool trains_pay =
        weighted > hops && shop->operations / LEAST_TRAIN_PACKETS > (int64_t)shop->stage_count;
    if (trains_pay && !instance->releases && ps_trains_can_hold(shop, shop->lower_bound))
        return make_trains(s, budget, work, context);
    *work = budget.work;
    s->policy.trial_hops = ps_max(1, ps_min(hops, PS_TRIAL_HOPS));
    return PS_OK;
}
