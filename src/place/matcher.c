/* The Hungarian method, one job at a time. A seat has a price, such that every seated job is where
 * its cost plus the price is least; free seats have none. So only taken seats are stored. */
#include "place/matcher.h"

typedef struct {
    uint64_t seat;
    int64_t cost;
    ps_slot slot;
    uint32_t job;
} bid;

typedef struct {
    bid held, best; /* its job's; and the one by which this search reaches it */
    int64_t price, distance;
    size_t search; /* to which the last two belong */
    bool settled;
} seat;

struct ps_matcher {
    ps_map numbers; /* of the taken seats */
    PS_VECTOR(seat) seats;
    PS_VECTOR(ps_entry) heap;
    PS_VECTOR(uint32_t) settled;
    uint32_t *seat_of; /* by job; or PS_NONE */
    size_t search;
    uint32_t job; /* that is being offered seats */
    int64_t base; /* its distance, less what it pays now */
    bid free;     /* the nearest free seat */
    int64_t free_distance;
    ps_arena arena;
};

bool ps_offer(ps_matcher *m, uint64_t key, int64_t cost, ps_slot slot)
{
    const uint64_t *number = ps_map_find(&m->numbers, key);
    bid offer = {key, cost, slot, m->job};
    if (!number) {
        if (m->base + cost < m->free_distance) {
            m->free_distance = m->base + cost;
            m->free = offer;
        }
        return false;
    }
    seat *s = &m->seats.items[*number];
    int64_t distance = m->base + cost + s->price;
    if (distance < m->free_distance && (s->search != m->search || distance < s->distance) &&
        PS_RESERVE(&m->arena, m->heap, 1)) {
        *s = (seat){s->held, offer, s->price, distance, m->search, false};
        ps_heap_push(m->heap.items, m->heap.count++, (ps_entry){distance, (uint32_t)*number}, NULL);
    }
    return true;
}

/* False if no free seat can be reached. */
static bool search(ps_matcher *m, uint32_t job, ps_offerer *offer, const void *state)
{
    m->search++;
    m->heap.count = m->settled.count = 0;
    m->free_distance = PS_OVERFLOW;
    m->job = job;
    m->base = 0;
    offer(m, job, state);
    while (m->heap.count > 0 && m->heap.items[0].key < m->free_distance) {
        uint32_t number = ps_heap_pop(m->heap.items, m->heap.count--, NULL).item;
        seat *s = &m->seats.items[number];
        if (s->settled || !PS_PUSH(&m->arena, m->settled, number))
            continue;
        s->settled = true;
        m->job = s->held.job;
        m->base = s->distance - s->held.cost - s->price;
        offer(m, m->job, state);
    }
    return m->free_distance < PS_OVERFLOW;
}

static void move_along(ps_matcher *m)
{
    for (size_t i = 0; i < m->settled.count; i++) {
        seat *s = &m->seats.items[m->settled.items[i]];
        s->price += m->free_distance - s->distance;
    }
    uint64_t *number = ps_map_put(&m->arena, &m->numbers, m->free.seat);
    if (!number || !PS_PUSH(&m->arena, m->seats, (seat){.best = m->free}))
        return;
    *number = m->seats.count - 1;
    for (uint32_t at = (uint32_t)*number; at != PS_NONE;) {
        seat *s = &m->seats.items[at];
        uint32_t vacated = m->seat_of[s->best.job];
        s->held = s->best;
        m->seat_of[s->held.job] = at;
        at = vacated;
    }
}

ps_status ps_match(const ps_plan *plan, const ps_entry *jobs, size_t count, ps_offerer *offer,
                   const void *state, ps_slot *slots, bool *complete)
{
    ps_matcher m = {0};
    PS_NEW(&m.arena, m.seat_of, plan->instance->job_count);
    *complete = true;
    ps_status status = ps_arena_check(&m.arena, plan->context);
    for (size_t i = 0; i < count && *complete && status == PS_OK; i++) {
        m.seat_of[jobs[i].item] = PS_NONE;
        *complete = search(&m, jobs[i].item, offer, state);
        if (*complete && !m.arena.failed)
            move_along(&m);
        status = m.arena.failed ? ps_out_of_memory(plan->context)
                                : ps_progress(plan->context, "matching", (double)i / (double)count);
    }
    for (size_t s = 0; s < m.seats.count && *complete; s++)
        slots[m.seats.items[s].held.job] = m.seats.items[s].held.slot;
    ps_arena_free(&m.arena);
    return status;
}
