/* A free group grows one generator at a time. The first try takes the network's translations. After
 * those, and in later tries, the next generator is a power of a random symmetry that commutes with
 * the group so far. */
#include "search/symmetry.h"

#include "base/effort.h"
#include "search/drawing.h"

#include <string.h>

enum {
    MOST_DRAWS = 30,  /* of a random symmetry, for each generator */
    BUDGET_SHARE = 8, /* the tries get one part in this many of the search's work */
    POINT_WORK = 2,
};

static ps_status add_all_found(ps_drawing *drawing, ps_group *group)
{
    PS_TRY(ps_is_drawable(drawing) ? ps_find_automorphisms(drawing, group)
                                   : ps_find_translations(drawing));
    for (size_t g = 0; g < drawing->found.count; g++)
        PS_TRY(ps_group_add(group, (ps_symmetry){drawing->found.items[g], 0}, drawing->space));
    return ps_group_find_orbits(group, drawing->space);
}

ps_status ps_find_whole_group(ps_space *space, ps_group *group)
{
    ps_drawing drawing;
    ps_status status = ps_drawing_init(&drawing, space);
    if (status == PS_OK)
        status = add_all_found(&drawing, group);
    ps_arena_free(&drawing.arena);
    return status;
}

typedef struct {
    ps_space *space;
    ps_drawing drawing;
    uint32_t points;
    uint32_t hub; /* the only source that no symmetry moves, as in a star; or PS_NONE */
    int64_t work_limit;

    /* The group so far. Its elements are numbered, alike on every orbit. */
    ps_group group;
    uint32_t order;
    uint32_t *leaders;  /* by point */
    uint32_t *elements; /* by point: the element that takes its leader there */

    uint32_t *drawn, *candidate, *scratch; /* by point */
} grower;

static bool must_move(const grower *g, uint32_t point)
{
    const ps_network *network = g->space->network;
    if (point >= network->node_count)
        return !network->links[point - network->node_count].failed;
    return point != g->hub &&
           (g->drawing.is_source[point] || (g->hub != PS_NONE && g->drawing.is_destination[point]));
}

/* The symmetries found are all that there are. */
static uint32_t find_hub(const ps_drawing *drawing)
{
    uint32_t hub = PS_NONE, count = 0;
    for (uint32_t v = 0; v < drawing->space->network->node_count; v++) {
        bool stays = drawing->is_source[v];
        for (size_t i = 0; i < drawing->found.count && stays; i++)
            stays = drawing->found.items[i][v] == v;
        hub = stays ? v : hub;
        count += stays;
    }
    return count == 1 ? hub : PS_NONE;
}

static void set_identity(const grower *g, uint32_t *image)
{
    for (uint32_t p = 0; p < g->points; p++)
        image[p] = p;
}

/* Follows a symmetry by another, which may be itself. */
static void compose(grower *g, uint32_t *first, const uint32_t *second)
{
    for (uint32_t p = 0; p < g->points; p++)
        g->scratch[p] = second[first[p]];
    memcpy(first, g->scratch, g->points * sizeof *first);
    g->space->work += g->points;
}

static void raise_to(grower *g, uint32_t *power, const uint32_t *base, uint64_t exponent)
{
    set_identity(g, power);
    for (int bit = 63 - __builtin_clzll(exponent); bit >= 0; bit--) {
        compose(g, power, power);
        if (exponent >> bit & 1)
            compose(g, power, base);
    }
}

/* The first power that is the identity; or 0 if that overflows. */
static int64_t order_of(grower *g, const uint32_t *image)
{
    int64_t order = 1;
    uint32_t *seen = memset(g->scratch, 0, g->points * sizeof *seen);
    for (uint32_t p = 0; p < g->points && order < PS_OVERFLOW; p++) {
        int64_t cycle = 0;
        for (uint32_t q = p; !seen[q]; q = image[q], cycle++)
            seen[q] = true;
        order = cycle > 0 ? ps_multiply(order / ps_gcd(order, cycle), cycle) : order;
    }
    g->space->work += 2 * (int64_t)g->points * POINT_WORK;
    return order < PS_OVERFLOW ? order : 0;
}

static bool commutes(const grower *g, const uint32_t *image)
{
    for (size_t i = 0; i < g->group.generators.count; i++) {
        const uint32_t *other = g->group.generators.items[i].image;
        for (uint32_t p = 0; p < g->points; p++)
            if (image[other[p]] != other[image[p]])
                return false;
        g->space->work += POINT_WORK * (int64_t)g->points;
    }
    return true;
}

/* The group stays free just if the symmetry first brings every orbit back to itself at one power,
 * and that power is then one element of the group on all of them. Returns that power, or else 0. */
static uint32_t period_of(const grower *g, const uint32_t *image)
{
    uint32_t period = 0, element = 0;
    for (uint32_t p = 0; p < g->points; p++) {
        if (!must_move(g, p) || g->leaders[p] != p)
            continue;
        uint32_t power = 1, q = image[p];
        for (; g->leaders[q] != p; q = image[q])
            power++;
        g->space->work += POINT_WORK * (int64_t)power;
        if (power == 1 || (period > 0 && (power != period || g->elements[q] != element)))
            return 0;
        period = power;
        element = g->elements[q];
    }
    return period;
}

/* Adds the symmetry, if that leaves a larger group that is still free. */
static ps_status offer(grower *g, const uint32_t *image, bool *taken)
{
    uint32_t period = period_of(g, image), *joined = g->scratch;
    *taken = period > 0 && commutes(g, image);
    if (!*taken)
        return PS_OK;
    memcpy(joined, g->leaders, g->points * sizeof *joined);
    for (uint32_t p = 0; p < g->points; p++)
        ps_join_orbits(joined, p, image[p]);
    for (uint32_t p = 0; p < g->points; p++) {
        uint32_t leader = ps_find_leader(joined, p), q = image[p];
        for (uint32_t power = 1; power < period && leader == g->leaders[p] && must_move(g, p);
             power++, q = image[q])
            g->elements[q] = g->elements[p] + power * g->order;
        g->leaders[p] = leader;
    }
    g->order *= period;
    return ps_group_add(&g->group, (ps_symmetry){image, period}, g->space);
}

/* Offers the powers of products of the symmetries found, those of low order first. The products are
 * random. But the first may take each symmetry in order, which joins the swaps of like nodes into a
 * cycle. */
static ps_status extend(grower *g, bool in_order, bool *extended)
{
    size_t count = g->drawing.found.count;
    *extended = false;
    set_identity(g, g->drawn);
    for (int draw = 0;
         draw < MOST_DRAWS && count > 0 && !*extended && g->space->work < g->work_limit; draw++) {
        for (size_t i = 0; i < 2 * count; i++)
            if (draw == 0 && in_order ? i < count : ps_random_below(&g->space->random, 2))
                compose(g, g->drawn, g->drawing.found.items[i % count]);
        int64_t order = order_of(g, g->drawn);
        for (int64_t low = 2; low <= ps_min(order, g->points) && !*extended; low++) {
            if (order % low != 0)
                continue;
            raise_to(g, g->candidate, g->drawn, (uint64_t)(order / low));
            PS_TRY(offer(g, g->candidate, extended));
        }
    }
    return PS_OK;
}

/* No free group is larger than one that takes a source to every other. */
static bool may_grow(const grower *g)
{
    uint32_t sources = 0;
    for (uint32_t v = 0; v < g->space->network->node_count; v++)
        sources += g->drawing.is_source[v] && v != g->hub;
    return g->order < sources && g->space->work < g->work_limit && ps_is_drawable(&g->drawing);
}

static ps_status grow(grower *g, bool is_first)
{
    bool extended;
    g->group = (ps_group){0};
    g->order = 1;
    set_identity(g, g->leaders);
    memset(g->elements, 0, g->points * sizeof *g->elements);
    if (is_first)
        PS_TRY(ps_find_translations(&g->drawing));
    for (size_t i = 0; is_first && i < g->drawing.found.count; i++)
        PS_TRY(offer(g, g->drawing.found.items[i], &extended));
    for (extended = true; extended && may_grow(g);) {
        PS_TRY(ps_find_automorphisms(&g->drawing, &g->group));
        if (g->order == 1)
            g->hub = find_hub(&g->drawing);
        PS_TRY(extend(g, is_first, &extended));
    }
    return PS_OK;
}

static ps_status find_largest(grower *g, ps_group *largest)
{
    uint32_t **arrays[] = {&g->leaders, &g->elements, &g->drawn, &g->candidate, &g->scratch};
    PS_TRY(ps_drawing_init(&g->drawing, g->space));
    for (size_t i = 0; i < PS_COUNT_OF(arrays); i++)
        PS_NEW(&g->drawing.arena, *arrays[i], g->points);
    PS_TRY(ps_arena_check(&g->drawing.arena, g->space->context));
    uint32_t order = 1;
    for (int tries = 0; tries == 0 || (tries < PS_SYMMETRY_TRIES && order > 1 && may_grow(g));
         tries++) {
        PS_TRY(grow(g, tries == 0));
        if (g->order > order) {
            *largest = g->group;
            order = g->order;
        }
    }
    return ps_group_find_orbits(largest, g->space);
}

ps_status ps_find_free_group(ps_space *space, ps_group *group)
{
    grower g = {space, .points = ps_point_count(space->network), .hub = PS_NONE,
                .work_limit = space->work + space->budget / BUDGET_SHARE};
    ps_status status = find_largest(&g, group);
    ps_arena_free(&g.drawing.arena);
    return status;
}
