/* The full group comes straight from coloured_graph.h. A semiregular group is built greedily, one
 * generator at a time, and the largest of several tries is kept.
 *
 * The first try begins with the network's translations. Each later generator is a power of a
 * random symmetry that commutes with the group so far. A generator is accepted only if the group
 * stays abelian and semiregular. */
#include "symmetry/symmetry.h"

#include "base/effort.h"
#include "symmetry/coloured_graph.h"

#include <string.h>

enum {
    MOST_DRAWS = 30, /* random symmetries tried for each generator */
    POINT_WORK = 2,
};

static ps_status fill_full_group(ps_coloured_graph *graph, ps_group *group)
{
    PS_TRY(ps_can_find_automorphisms(graph) ? ps_find_automorphisms(graph, group)
                                            : ps_find_translations(graph));
    for (size_t i = 0; i < graph->found.count; i++)
        PS_TRY(ps_group_add(group, (ps_symmetry){graph->found.items[i], 0}, graph->search));
    return ps_group_find_orbits(group, graph->search);
}

ps_status ps_find_full_group(ps_group_search *search, ps_group *group)
{
    ps_coloured_graph graph;
    ps_status status = ps_coloured_graph_init(&graph, search);
    if (status == PS_OK)
        status = fill_full_group(&graph, group);
    ps_arena_free(&graph.arena);
    return status;
}

typedef struct {
    ps_group_search *search;
    ps_coloured_graph graph;
    uint32_t points;
    uint32_t hub; /* the only source that no symmetry moves, as in a star; or PS_NONE */
    int64_t work_limit;

    /* The group so far. Its elements are numbered from 0 to order - 1, in mixed radix by their
     * exponents of the generators. An element has the same number on every orbit. */
    ps_group group;
    uint32_t order;
    uint32_t *representatives; /* by point: the least point of its orbit */
    uint32_t *elements;        /* by point: the element that maps its representative to it */

    /* Scratch arrays, by point. */
    uint32_t *product;   /* a random product of the symmetries found */
    uint32_t *candidate; /* a power of `product` */
    uint32_t *scratch;
} group_builder;

/* Whether the group must act freely on this point. */
static bool must_move(const group_builder *b, uint32_t point)
{
    const ps_network *network = b->search->network;
    if (point >= network->node_count)
        return !network->links[point - network->node_count].failed;
    return point != b->hub &&
           (b->graph.is_source[point] || (b->hub != PS_NONE && b->graph.is_destination[point]));
}

/* Returns the source that every symmetry fixes, or PS_NONE unless there is exactly one.
 * `graph->found` must generate the full group. */
static uint32_t find_hub(const ps_coloured_graph *graph)
{
    uint32_t hub = PS_NONE, count = 0;
    for (uint32_t v = 0; v < graph->search->network->node_count; v++) {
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

/* Replaces `first` by the permutation that applies `first` and then `second`. The two may be the
 * same array. */
static void compose(group_builder *b, uint32_t *first, const uint32_t *second)
{
    for (uint32_t p = 0; p < b->points; p++)
        b->scratch[p] = second[first[p]];
    memcpy(first, b->scratch, b->points * sizeof *first);
    *b->search->work += b->points;
}

/* Sets `power` to `base` raised to a positive exponent, by repeated squaring. */
static void raise_to(group_builder *b, uint32_t *power, const uint32_t *base, uint64_t exponent)
{
    set_identity(b, power);
    for (int bit = 63 - __builtin_clzll(exponent); bit >= 0; bit--) {
        compose(b, power, power);
        if (exponent >> bit & 1)
            compose(b, power, base);
    }
}

/* The order of a permutation, which is the least common multiple of its cycles' lengths; or 0 if
 * that overflows. */
static int64_t order_of(group_builder *b, const uint32_t *image)
{
    int64_t order = 1;
    uint32_t *seen = b->scratch;
    memset(seen, 0, b->points * sizeof *seen);
    for (uint32_t p = 0; p < b->points && order < PS_OVERFLOW; p++) {
        int64_t cycle = 0;
        for (uint32_t q = p; !seen[q]; q = image[q], cycle++)
            seen[q] = true;
        order = cycle > 0 ? ps_multiply(order / ps_gcd(order, cycle), cycle) : order;
    }
    *b->search->work += 2 * (int64_t)b->points * POINT_WORK;
    return order < PS_OVERFLOW ? order : 0;
}

static bool commutes(const group_builder *b, const uint32_t *image)
{
    for (size_t i = 0; i < b->group.generators.count; i++) {
        const uint32_t *other = b->group.generators.items[i].image;
        for (uint32_t p = 0; p < b->points; p++)
            if (image[other[p]] != other[image[p]])
                return false;
        *b->search->work += POINT_WORK * (int64_t)b->points;
    }
    return true;
}

/* Returns the symmetry's order relative to the group so far, or 0 if adding the symmetry would not
 * give a larger semiregular group. The result is meaningful only if the symmetry commutes with the
 * group.
 *
 * For each orbit on which the group must act freely, take the least power of the symmetry that maps
 * the orbit to itself. The group stays semiregular exactly when all these orbits have the same
 * exponent, and that power acts on all of them as the same element of the group. */
static uint32_t relative_order_of(const group_builder *b, const uint32_t *image)
{
    uint32_t relative_order = 0, element = 0;
    for (uint32_t p = 0; p < b->points; p++) {
        if (!must_move(b, p) || b->representatives[p] != p)
            continue;
        uint32_t power = 1, q = image[p];
        for (; b->representatives[q] != p; q = image[q])
            power++;
        *b->search->work += POINT_WORK * (int64_t)power;
        if (power == 1 ||
            (relative_order > 0 && (power != relative_order || b->elements[q] != element)))
            return 0;
        relative_order = power;
        element = b->elements[q];
    }
    return relative_order;
}

/* Adds the symmetry as a generator, if that gives a larger group that is still abelian and
 * semiregular. */
static ps_status try_generator(group_builder *b, const uint32_t *image, bool *added)
{
    uint32_t relative_order = relative_order_of(b, image);
    *added = relative_order > 0 && commutes(b, image);
    if (!*added)
        return PS_OK;
    uint32_t *joined = b->scratch;
    memcpy(joined, b->representatives, b->points * sizeof *joined);
    for (uint32_t p = 0; p < b->points; p++)
        ps_join_orbits(joined, p, image[p]);
    for (uint32_t p = 0; p < b->points; p++) {
        uint32_t representative = ps_find_representative(joined, p);
        /* Of the old orbits that merge, the one that keeps its representative keeps its element
         * numbers. The others are its images under the new generator's powers. */
        if (representative == b->representatives[p] && must_move(b, p))
            for (uint32_t power = 1, q = image[p]; power < relative_order; power++, q = image[q])
                b->elements[q] = b->elements[p] + power * b->order;
        b->representatives[p] = representative;
    }
    b->order *= relative_order;
    return ps_group_add(&b->group, (ps_symmetry){image, relative_order}, b->search);
}

/* Tries to add one generator. Each draw multiplies `product` by a random selection from two
 * passes over the symmetries found, and tries the powers of `product`, lowest order first.
 *
 * With `in_order`, the first draw instead takes each symmetry once, in order. That turns the
 * transpositions of interchangeable nodes into one long cycle. */
static ps_status add_random_generator(group_builder *b, bool in_order, bool *extended)
{
    size_t count = b->graph.found.count;
    *extended = false;
    set_identity(b, b->product);
    for (int draw = 0;
         draw < MOST_DRAWS && count > 0 && !*extended && *b->search->work < b->work_limit; draw++) {
        for (size_t i = 0; i < 2 * count; i++) {
            bool selected =
                draw == 0 && in_order ? i < count : ps_random_below(b->search->random, 2);
            if (selected)
                compose(b, b->product, b->graph.found.items[i % count]);
        }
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

/* Whether to go on looking for a larger group. A semiregular group has at most as many elements as
 * there are sources other than the hub. */
static bool may_grow(const group_builder *b)
{
    uint32_t sources = 0;
    for (uint32_t v = 0; v < b->search->network->node_count; v++)
        sources += b->graph.is_source[v] && v != b->hub;
    return b->order < sources && *b->search->work < b->work_limit &&
           ps_can_find_automorphisms(&b->graph);
}

/* Makes one try: starts from the trivial group, and adds generators until no more are found. */
static ps_status build_group(group_builder *b, bool is_first_try)
{
    bool extended;
    b->group = (ps_group){0};
    b->order = 1;
    set_identity(b, b->representatives);
    memset(b->elements, 0, b->points * sizeof *b->elements);
    if (is_first_try) {
        PS_TRY(ps_find_translations(&b->graph));
        for (size_t i = 0; i < b->graph.found.count; i++)
            PS_TRY(try_generator(b, b->graph.found.items[i], &extended));
    }
    extended = true;
    while (extended && may_grow(b)) {
        PS_TRY(ps_find_automorphisms(&b->graph, &b->group));
        if (b->order == 1)
            b->hub = find_hub(&b->graph);
        PS_TRY(add_random_generator(b, is_first_try, &extended));
    }
    return PS_OK;
}

/* Keeps the largest group of all tries. There is only one try if the first finds no generator. */
static ps_status find_largest(group_builder *b, ps_group *largest)
{
    uint32_t **arrays[] = {&b->representatives, &b->elements, &b->product, &b->candidate,
                           &b->scratch};
    PS_TRY(ps_coloured_graph_init(&b->graph, b->search));
    for (size_t i = 0; i < PS_COUNT_OF(arrays); i++)
        PS_NEW(&b->graph.arena, *arrays[i], b->points);
    PS_TRY(ps_arena_check(&b->graph.arena, b->search->context));
    uint32_t order = 1;
    for (int tries = 0; tries == 0 || (tries < PS_SYMMETRY_TRIES && order > 1 && may_grow(b));
         tries++) {
        PS_TRY(build_group(b, tries == 0));
        if (b->order > order) {
            *largest = b->group;
            order = b->order;
        }
    }
    return ps_group_find_orbits(largest, b->search);
}

ps_status ps_find_semiregular_group(ps_group_search *search, ps_group *group)
{
    group_builder b = {search, .points = ps_point_count(search->network), .hub = PS_NONE,
                       .work_limit = *search->work + search->work_allowed};
    ps_status status = find_largest(&b, group);
    ps_arena_free(&b.graph.arena);
    return status;
}
