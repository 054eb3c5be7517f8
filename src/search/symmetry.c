/* A free group grows one generator at a time. The first try takes the network's translations. After
 * those, and in later tries, the next generator is a power of a random symmetry that commutes with
 * the group so far. */
#include "search/symmetry.h"

#include "base/effort.h"
#include "search/coloured_graph.h"

#include <string.h>

enum {
    MOST_DRAWS = 30,  /* of a random symmetry, for each generator */
    BUDGET_SHARE = 8, /* the tries get one part in this many of the search's work */
    POINT_WORK = 2,
};

static ps_status fill_full_group(ps_coloured_graph *graph, ps_group *group)
{
    PS_TRY(ps_can_find_automorphisms(graph) ? ps_find_automorphisms(graph, group)
                                            : ps_find_translations(graph));
    for (size_t i = 0; i < graph->found.count; i++)
        PS_TRY(ps_group_add(group, (ps_symmetry){graph->found.items[i], 0}, graph->space));
    return ps_group_find_orbits(group, graph->space);
}

ps_status ps_find_full_group(ps_workspace *space, ps_group *group)
{
    ps_coloured_graph graph;
    ps_status status = ps_coloured_graph_init(&graph, space);
    if (status == PS_OK)
        status = fill_full_group(&graph, group);
    ps_arena_free(&graph.arena);
    return status;
}

typedef struct {
    ps_workspace *space;
    ps_coloured_graph graph;
    uint32_t points;
    uint32_t hub; /* the only source that no symmetry moves, as in a star; or PS_NONE */
    int64_t work_limit;

    /* The group so far. Its elements are numbered, alike on every orbit. */
    ps_group group;
    uint32_t order;
    uint32_t *representatives; /* by point */
    uint32_t *elements;        /* by point: the element that takes its leader there */

    uint32_t *product, *candidate, *scratch; /* by point */
} group_builder;

static bool must_move(const group_builder *b, uint32_t point)
{
    const ps_network *network = b->space->network;
    if (point >= network->node_count)
        return !network->links[point - network->node_count].failed;
    return point != b->hub &&
           (b->graph.is_source[point] || (b->hub != PS_NONE && b->graph.is_destination[point]));
}

/* The symmetries found are all that there are. */
static uint32_t find_hub(const ps_coloured_graph *graph)
{
    uint32_t hub = PS_NONE, count = 0;
    for (uint32_t v = 0; v < graph->space->network->node_count; v++) {
        bool stays = graph->is_source[v];
        for (size_t i = 0; i < graph->found.count && stays; i++)
            stays = graph->found.items[i][v] == v;
        hub = stays ? v : hub;
        count += stays;
    }
    return count == 1 ? hub : PS_NONE;
}

static void set_identity(const group_builder *b, uint32_t *image)
{
    for (uint32_t p = 0; p < b->points; p++)
        image[p] = p;
}

/* Follows a symmetry by another, which may be itself. */
static void compose(group_builder *b, uint32_t *first, const uint32_t *second)
{
    for (uint32_t p = 0; p < b->points; p++)
        b->scratch[p] = second[first[p]];
    memcpy(first, b->scratch, b->points * sizeof *first);
    b->space->work += b->points;
}

static void raise_to(group_builder *b, uint32_t *power, const uint32_t *base, uint64_t exponent)
{
    set_identity(b, power);
    for (int bit = 63 - __builtin_clzll(exponent); bit >= 0; bit--) {
        compose(b, power, power);
        if (exponent >> bit & 1)
            compose(b, power, base);
    }
}

/* The first power that is the identity; or 0 if that overflows. */
static int64_t order_of(group_builder *b, const uint32_t *image)
{
    int64_t order = 1;
    uint32_t *seen = memset(b->scratch, 0, b->points * sizeof *seen);
    for (uint32_t p = 0; p < b->points && order < PS_OVERFLOW; p++) {
        int64_t cycle = 0;
        for (uint32_t q = p; !seen[q]; q = image[q], cycle++)
            seen[q] = true;
        order = cycle > 0 ? ps_multiply(order / ps_gcd(order, cycle), cycle) : order;
    }
    b->space->work += 2 * (int64_t)b->points * POINT_WORK;
    return order < PS_OVERFLOW ? order : 0;
}

static bool commutes(const group_builder *b, const uint32_t *image)
{
    for (size_t i = 0; i < b->group.generators.count; i++) {
        const uint32_t *other = b->group.generators.items[i].image;
        for (uint32_t p = 0; p < b->points; p++)
            if (image[other[p]] != other[image[p]])
                return false;
        b->space->work += POINT_WORK * (int64_t)b->points;
    }
    return true;
}

/* The group stays free just if the symmetry first brings every orbit back to itself at one power,
 * and that power is then one element of the group on all of them. Returns that power, or else 0. */
static uint32_t relative_order_of(const group_builder *b, const uint32_t *image)
{
    uint32_t relative_order = 0, element = 0;
    for (uint32_t p = 0; p < b->points; p++) {
        if (!must_move(b, p) || b->representatives[p] != p)
            continue;
        uint32_t power = 1, q = image[p];
        for (; b->representatives[q] != p; q = image[q])
            power++;
        b->space->work += POINT_WORK * (int64_t)power;
        if (power == 1 ||
            (relative_order > 0 && (power != relative_order || b->elements[q] != element)))
            return 0;
        relative_order = power;
        element = b->elements[q];
    }
    return relative_order;
}

/* Adds the symmetry, if that leaves a larger group that is still free. */
static ps_status try_generator(group_builder *b, const uint32_t *image, bool *added)
{
    uint32_t relative_order = relative_order_of(b, image), *joined = b->scratch;
    *added = relative_order > 0 && commutes(b, image);
    if (!*added)
        return PS_OK;
    memcpy(joined, b->representatives, b->points * sizeof *joined);
    for (uint32_t p = 0; p < b->points; p++)
        ps_join_orbits(joined, p, image[p]);
    for (uint32_t p = 0; p < b->points; p++) {
        uint32_t representative = ps_find_representative(joined, p), q = image[p];
        for (uint32_t power = 1;
             power < relative_order && representative == b->representatives[p] && must_move(b, p);
             power++, q = image[q])
            b->elements[q] = b->elements[p] + power * b->order;
        b->representatives[p] = representative;
    }
    b->order *= relative_order;
    return ps_group_add(&b->group, (ps_symmetry){image, relative_order}, b->space);
}

/* Offers the powers of products of the symmetries found, those of low order first. The products are
 * random. But the first may take each symmetry in order, which joins the swaps of like nodes into a
 * cycle. */
static ps_status add_random_generator(group_builder *b, bool in_order, bool *extended)
{
    size_t count = b->graph.found.count;
    *extended = false;
    set_identity(b, b->product);
    for (int draw = 0;
         draw < MOST_DRAWS && count > 0 && !*extended && b->space->work < b->work_limit; draw++) {
        for (size_t i = 0; i < 2 * count; i++)
            if (draw == 0 && in_order ? i < count : ps_random_below(&b->space->random, 2))
                compose(b, b->product, b->graph.found.items[i % count]);
        int64_t order = order_of(b, b->product);
        for (int64_t candidate_order = 2; candidate_order <= ps_min(order, b->points) && !*extended;
             candidate_order++) {
            if (order % candidate_order != 0)
                continue;
            raise_to(b, b->candidate, b->product, (uint64_t)(order / candidate_order));
            PS_TRY(try_generator(b, b->candidate, extended));
        }
    }
    return PS_OK;
}

/* No free group is larger than one that takes a source to every other. */
static bool may_grow(const group_builder *b)
{
    uint32_t sources = 0;
    for (uint32_t v = 0; v < b->space->network->node_count; v++)
        sources += b->graph.is_source[v] && v != b->hub;
    return b->order < sources && b->space->work < b->work_limit &&
           ps_can_find_automorphisms(&b->graph);
}

static ps_status build_group(group_builder *b, bool is_first_try)
{
    bool extended;
    b->group = (ps_group){0};
    b->order = 1;
    set_identity(b, b->representatives);
    memset(b->elements, 0, b->points * sizeof *b->elements);
    if (is_first_try)
        PS_TRY(ps_find_translations(&b->graph));
    for (size_t i = 0; is_first_try && i < b->graph.found.count; i++)
        PS_TRY(try_generator(b, b->graph.found.items[i], &extended));
    for (extended = true; extended && may_grow(b);) {
        PS_TRY(ps_find_automorphisms(&b->graph, &b->group));
        if (b->order == 1)
            b->hub = find_hub(&b->graph);
        PS_TRY(add_random_generator(b, is_first_try, &extended));
    }
    return PS_OK;
}

static ps_status find_largest(group_builder *b, ps_group *largest)
{
    uint32_t **arrays[] = {&b->representatives, &b->elements, &b->product, &b->candidate,
                           &b->scratch};
    PS_TRY(ps_coloured_graph_init(&b->graph, b->space));
    for (size_t i = 0; i < PS_COUNT_OF(arrays); i++)
        PS_NEW(&b->graph.arena, *arrays[i], b->points);
    PS_TRY(ps_arena_check(&b->graph.arena, b->space->context));
    uint32_t order = 1;
    for (int tries = 0; tries == 0 || (tries < PS_SYMMETRY_TRIES && order > 1 && may_grow(b));
         tries++) {
        PS_TRY(build_group(b, tries == 0));
        if (b->order > order) {
            *largest = b->group;
            order = b->order;
        }
    }
    return ps_group_find_orbits(largest, b->space);
}

ps_status ps_find_semiregular_group(ps_workspace *space, ps_group *group)
{
    group_builder b = {space, .points = ps_point_count(space->network), .hub = PS_NONE,
                       .work_limit = space->work + space->budget / BUDGET_SHARE};
    ps_status status = find_largest(&b, group);
    ps_arena_free(&b.graph.arena);
    return status;
}
