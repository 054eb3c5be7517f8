#include "search/slotting.h"

/* The busiest link's service is cut into at most this many slots. */
enum { FINEST_CUT = 24 };

/* A finer cut makes the search slower, which is taken to cost this share of the makespan a slot. */
static const double COST_OF_FINER_CUT = 0.003;

typedef struct {
    const ps_network *network;
    int64_t buffer;
    double *packets; /* by link */
    ps_time exact;   /* the longest slot that divides the times of all links with packets */
} chooser;

static ps_slotted_link slot_link(const chooser *c, const ps_link *link, ps_time ticks)
{
    ps_time time = ps_link_time(link);
    ps_time advance = c->buffer > 0 ? ps_multiply(ps_divide_up(time, ticks), ticks) : time;
    bool is_shifted = c->buffer == 0 && c->exact % ticks != 0;
    return (ps_slotted_link){PS_NONE, advance > time,
                             ps_divide_up(link->service, ticks) + is_shifted, advance};
}

static double booked_congestion(const chooser *c, ps_time ticks)
{
    double most = 0;
    for (uint32_t e = 0; e < c->network->link_count; e++) {
        double slots = c->packets[e] * (double)slot_link(c, &c->network->links[e], ticks).span;
        most = slots > most ? slots : most;
    }
    return most * (double)ticks;
}

static ps_time choose_ticks(const chooser *c, ps_time service, bool exact_is_best)
{
    ps_time best = c->exact;
    bool is_exact_allowed = service / c->exact <= FINEST_CUT;
    if (is_exact_allowed && exact_is_best)
        return best;
    double least = 0;
    for (int64_t cut = 1; cut <= ps_min(FINEST_CUT, service); cut++) {
        ps_time ticks = ps_divide_up(service, cut);
        double cost = booked_congestion(c, ticks) * (1 + COST_OF_FINER_CUT * (double)cut);
        if (cut == 1 || cost < least) {
            least = cost;
            best = ticks;
        }
    }
    return best;
}

/* Counts the packets, and returns the link with the most work. */
static uint32_t find_busiest(chooser *c, const ps_traffic *routes)
{
    const ps_link *links = c->network->links;
    for (size_t i = 0; i < routes->demands.count; i++)
        for (uint32_t k = 0; k < routes->demands.items[i].hops; k++)
            c->packets[routes->demands.items[i].links[k]] +=
                (double)routes->demands.items[i].packets;
    uint32_t busiest = 0;
    for (uint32_t e = 0; e < c->network->link_count; e++) {
        if (c->packets[e] > 0)
            c->exact = ps_gcd(c->exact, ps_gcd(links[e].service, links[e].delay));
        if (c->packets[e] * (double)links[e].service >
            c->packets[busiest] * (double)links[busiest].service)
            busiest = e;
    }
    return busiest;
}

static ps_slotted_link *first_of_orbit(const ps_slotting *slotting, const ps_group *group,
                                       uint32_t link)
{
    return &slotting->links[ps_representative_link(group, link)];
}

static void add_row(ps_slotting *slotting, const ps_group *group, uint32_t link)
{
    ps_slotted_link *first = first_of_orbit(slotting, group, link);
    if (first->row == PS_NONE)
        first->row = slotting->row_count++;
}

static void spread_rows(ps_slotting *slotting, const ps_network *network, const ps_group *group)
{
    for (uint32_t e = 0; e < network->link_count; e++)
        slotting->links[e].row = first_of_orbit(slotting, group, e)->row;
}

ps_status ps_choose_slotting(const ps_network *network, const ps_traffic *routes,
                             const ps_group *group, int64_t buffer, bool exact_is_best,
                             ps_slotting *slotting, ps_arena *arena, ps_context *context)
{
    chooser c = {network, buffer, .exact = 0};
    *slotting = (ps_slotting){0};
    PS_NEW(arena, c.packets, network->link_count);
    PS_NEW(arena, slotting->links, network->link_count);
    PS_TRY(ps_arena_check(arena, context));
    uint32_t busiest = find_busiest(&c, routes);
    c.exact = ps_max(1, c.exact);
    slotting->ticks = choose_ticks(&c, network->links[busiest].service, exact_is_best);
    slotting->inflation = booked_congestion(&c, slotting->ticks) / booked_congestion(&c, c.exact);
    for (uint32_t e = 0; e < network->link_count; e++)
        slotting->links[e] = slot_link(&c, &network->links[e], slotting->ticks);
    for (uint32_t e = 0; e < network->link_count; e++)
        if (c.packets[e] > 0)
            add_row(slotting, group, e);
    spread_rows(slotting, network, group);
    slotting->usual_span = slotting->links[busiest].span;
    return PS_OK;
}

ps_status ps_slot_by_tick(const ps_network *network, const ps_group *group, ps_slotting *slotting,
                          ps_arena *arena, ps_context *context)
{
    *slotting = (ps_slotting){.ticks = 1, .row_count = group->orbit_count};
    if (!PS_NEW(arena, slotting->links, network->link_count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++)
        slotting->links[e] =
            (ps_slotted_link){group->orbit_of_link[e], false, network->links[e].service,
                              ps_link_time(&network->links[e])};
    return PS_OK;
}

void ps_open_slotting(ps_slotting *slotting, const ps_network *network, const ps_group *group)
{
    if (!ps_links_are_alike(network))
        return;
    slotting->is_open = true;
    for (uint32_t e = 0; e < network->link_count; e++)
        if (!network->links[e].failed)
            add_row(slotting, group, e);
    spread_rows(slotting, network, group);
}
