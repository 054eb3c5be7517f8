#include "fluid/balance.h"

#include <math.h>
#include <string.h>

enum { TRIP_WORK = 8, HOP_WORK = 2, MOVE_WORK = 25, MOVED_HOP_WORK = 5 };
enum { MOST_NEWTON_STEPS = 4 };

/* Costs that differ by less than this share count as equal. */
static const double TOLERANCE = 1e-5;

bool ps_open_bundle(ps_trip_list *list, uint32_t demand)
{
    uint32_t next = (uint32_t)list->trips.count;
    return PS_PUSH(&list->arena, list->bundles, (ps_bundle){demand, next, next});
}

bool ps_add_fluid_trip(ps_trip_list *list, const uint32_t *slots, const uint32_t *links,
                       uint32_t hops, double flow)
{
    if (!PS_RESERVE(&list->arena, list->slots, 2 * (size_t)hops) ||
        !PS_PUSH(&list->arena, list->trips,
                 (ps_fluid_trip){flow, (uint32_t)list->slots.count, hops}))
        return false;
    memcpy(list->slots.items + list->slots.count, slots, hops * sizeof *slots);
    memcpy(list->slots.items + list->slots.count + hops, links, hops * sizeof *links);
    list->slots.count += 2 * (size_t)hops;
    list->bundles.items[list->bundles.count - 1].end++;
    return true;
}

/* Moves flow from a dearer trip to a cheaper one, by Newton's method on the difference of their
 * costs. Slots that both have do not count. The dearer cost is taken to fall along a line, so a
 * move may stop short. */
static void move_flow(const ps_trip_list *list, ps_fluid_trip *from, ps_fluid_trip *to,
                      ps_slot_load *loads)
{
    enum { LEFT = 1, ENTERED = 2 };
    const uint32_t *left = ps_slots_of(list, from), *entered = ps_slots_of(list, to);
    for (uint32_t k = 0; k < to->hops; k++)
        loads[entered[k]].mark = ENTERED;
    double cost = 0, fall = 0;
    for (uint32_t k = 0; k < from->hops; k++) {
        ps_slot_load *load = &loads[left[k]];
        bool counts = load->mark == 0 && load->excess > 0;
        cost += counts ? load->excess : 0;
        fall += counts ? load->share : 0;
        load->mark |= LEFT;
    }
    double moved = fall > 0 ? fmin(from->flow, cost / fall) : 0;
    for (int n = 0; n < MOST_NEWTON_STEPS; n++) {
        double overshoot = fall * moved - cost, slope = fall;
        for (uint32_t k = 0; k < to->hops; k++) {
            const ps_slot_load *load = &loads[entered[k]];
            double excess = load->excess + moved * load->share;
            bool counts = load->mark == ENTERED && excess > 0;
            overshoot += counts ? excess : 0;
            slope += counts ? load->share : 0;
        }
        if (overshoot <= TOLERANCE * cost || moved <= 0)
            break;
        moved -= overshoot / slope;
    }
    moved = moved > 0 ? moved : 0;
    for (uint32_t k = 0; k < from->hops; k++) {
        loads[left[k]].excess -= moved * loads[left[k]].share;
        loads[left[k]].mark = 0;
    }
    for (uint32_t k = 0; k < to->hops; k++) {
        loads[entered[k]].excess += moved * loads[entered[k]].share;
        loads[entered[k]].mark = 0;
    }
    from->flow -= moved;
    to->flow += moved;
}

/* Each trip in turn is levelled with a partner, which is the latest that has flow. The turns go
 * round the bundle in a random stride, so that every sweep pairs the trips anew. */
int64_t ps_balance(ps_trip_list *list, ps_bundle bundle, ps_slot_load *loads, ps_random *random)
{
    uint32_t count = bundle.end - bundle.first, stride = 1;
    if (count < 2)
        return 1;
    uint32_t turn = ps_random_below(random, count);
    if (count > 3)
        for (stride = 1 + ps_random_below(random, count - 1); ps_gcd(count, stride) > 1;)
            stride--;
    ps_fluid_trip *trips = list->trips.items + bundle.first, *partner = &trips[turn];
    double partners_cost = ps_trip_cost(loads, ps_slots_of(list, partner), partner->hops);
    int64_t work = TRIP_WORK;
    for (uint32_t n = count > 2 ? 0 : 1; n < count; n++) {
        turn += turn + stride < count ? stride : stride - count;
        ps_fluid_trip *trip = &trips[turn];
        double cost = ps_trip_cost(loads, ps_slots_of(list, trip), trip->hops);
        ps_fluid_trip *dearer = cost > partners_cost ? trip : partner;
        bool moves = dearer->flow > 0 && fabs(cost - partners_cost) > TOLERANCE * cost;
        work += TRIP_WORK + HOP_WORK * trip->hops;
        if (moves) {
            move_flow(list, dearer, dearer == trip ? partner : trip, loads);
            work += MOVE_WORK + MOVED_HOP_WORK * (trip->hops + partner->hops);
        }
        if (trip->flow > 0 || (partner->flow == 0 && cost < partners_cost)) {
            partner = trip;
            partners_cost = cost;
        }
        if (moves)
            partners_cost = ps_trip_cost(loads, ps_slots_of(list, partner), partner->hops);
    }
    return work;
}
