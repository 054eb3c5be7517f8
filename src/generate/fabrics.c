/* Networks of hosts and switches. The hosts have the lowest numbers. */
#include "generate/galois.h"
#include "generate/recipe.h"

static ps_status add_nodes(const ps_recipe *recipe, int64_t hosts, int64_t switches, int64_t edges)
{
    ps_draft *draft = recipe->draft;
    PS_TRY(ps_check_recipe(recipe, ps_add(hosts, switches), ps_multiply(2, edges), switches));
    for (int64_t v = 0; v < hosts + switches; v++) {
        PS_TRY(ps_draft_node(draft, NULL));
        draft->nodes.items[v].is_switch = v >= hosts;
    }
    return PS_OK;
}

static ps_status join(ps_draft *draft, int64_t a, int64_t b)
{
    return ps_draft_edge(draft, (uint32_t)a, (uint32_t)b, true);
}

/* Adds the nodes, and joins host h to switch h / `each`, for the first `edge_switches` switches.
 * `edges` counts those between switches. */
static ps_status add_hosts(const ps_recipe *recipe, int64_t each, int64_t edge_switches,
                           int64_t switches, int64_t edges)
{
    int64_t hosts = ps_multiply(each, edge_switches);
    PS_TRY(add_nodes(recipe, hosts, switches, ps_add(hosts, edges)));
    for (int64_t host = 0; host < hosts; host++)
        PS_TRY(join(recipe->draft, host, hosts + host / each));
    return PS_OK;
}

static void set_translations(ps_draft *draft,
                             uint32_t (*translate)(const ps_network *, unsigned, uint32_t),
                             int64_t axes)
{
    draft->network->translate = translate;
    draft->network->axes = (unsigned)axes;
}

static uint32_t flip_row_bit(const ps_network *network, unsigned axis, uint32_t node)
{
    (void)network;
    return node ^ UINT32_C(1) << axis;
}

/* Levels 0 to D, of 2^D rows each. Between levels l and l + 1, a row is joined to itself and to the
 * row that differs in bit l. Level 0 is the hosts. */
ps_status ps_build_butterfly(const ps_recipe *recipe)
{
    int64_t depth = ps_min(recipe->numbers[0], 40), rows = INT64_C(1) << depth;
    PS_TRY(add_nodes(recipe, rows, depth * rows, 2 * depth * rows));
    set_translations(recipe->draft, flip_row_bit, depth);
    for (int64_t node = 0; node < depth * rows; node++) {
        PS_TRY(join(recipe->draft, node, node + rows));
        PS_TRY(join(recipe->draft, node, (node ^ INT64_C(1) << node / rows) + rows));
    }
    return PS_OK;
}

/* Axis 0 turns the pods. Axis 1 turns a pod's edge switches, and the cores above each aggregation
 * switch. Axis 2 turns the hosts of an edge switch, and the aggregation switches with their cores.
 */
static uint32_t turn_fat_tree(const ps_network *network, unsigned axis, uint32_t node)
{
    uint32_t half = 1;
    while (half * half * (2 * half + 5) < network->node_count)
        half++;
    /* By tier, from the hosts up: its size, and the place value of the digit that each axis turns.
     */
    uint32_t tier = 2 * half * half;
    const uint32_t sizes[] = {tier * half, tier, tier, half * half};
    const uint32_t places[][3] = {{half * half, half, 1}, {half, 1, 0}, {half, 0, 1}, {0, 1, half}};
    uint32_t level = 0, first = 0;
    while (level < 3 && node - first >= sizes[level])
        first += sizes[level++];
    uint32_t place = places[level][axis];
    return place == 0 ? node
                      : first + ps_step_digit(node - first, place, axis == 0 ? 2 * half : half);
}

/* Switches of K ports: K pods, each of K/2 edge and K/2 aggregation switches, under (K/2)^2
 * cores. */
ps_status ps_build_fat_tree(const ps_recipe *recipe)
{
    ps_draft *draft = recipe->draft;
    if (recipe->numbers[0] % 2 != 0)
        return ps_reject(draft->context, "K must be even, since half of a switch's ports face up");
    int64_t half = recipe->numbers[0] / 2, tier = 2 * half * half, hosts = ps_multiply(tier, half);
    PS_TRY(add_nodes(recipe, hosts, 2 * tier + half * half, ps_multiply(3, hosts)));
    set_translations(draft, turn_fat_tree, 3);
    int64_t edge = hosts, aggregation = edge + tier, core = aggregation + tier;
    for (int64_t s = 0; s < tier; s++) {
        for (int64_t port = 0; port < half; port++) {
            PS_TRY(join(draft, s * half + port, edge + s));
            PS_TRY(join(draft, edge + s, aggregation + s / half * half + port));
            PS_TRY(join(draft, aggregation + s, core + s % half * half + port));
        }
    }
    return PS_OK;
}

/* A*H + 1 groups of A routers, each with P hosts and H global links. The routers of a group are
 * all joined, and one global link joins any two groups. */
ps_status ps_build_dragonfly(const ps_recipe *recipe)
{
    ps_draft *draft = recipe->draft;
    int64_t each = recipe->numbers[0], size = recipe->numbers[1], global = recipe->numbers[2];
    int64_t groups = size * global + 1, routers = ps_multiply(groups, size);
    int64_t hosts = ps_multiply(routers, each);
    PS_TRY(add_hosts(recipe, each, routers, routers, ps_multiply(routers, size - 1 + global) / 2));
    for (int64_t a = 0; a < routers; a++)
        for (int64_t b = a + 1; b % size != 0; b++)
            PS_TRY(join(draft, hosts + a, hosts + b));
    for (int64_t g = 0; g < groups; g++) /* a group's ports lead to the other groups in order */
        for (int64_t h = g + 1; h < groups; h++)
            PS_TRY(join(draft, hosts + g * size + (h - 1) / global, hosts + h * size + g / global));
    return PS_OK;
}

/* Axis 0 turns the leaves, axis 1 the spines, and axis 2 the hosts of a leaf. `sides` has their
 * numbers. */
static uint32_t turn_leaf_spine(const ps_network *network, unsigned axis, uint32_t node)
{
    const uint32_t *sides = network->sides;
    uint32_t leaf = sides[0] * sides[2], spine = leaf + sides[0];
    if (node < leaf)
        return axis == 1 ? node : ps_step_digit(node, axis == 0 ? sides[2] : 1, sides[axis]);
    uint32_t first = node < spine ? leaf : spine;
    return axis == (node < spine ? 0 : 1) ? first + (node - first + 1) % sides[axis] : node;
}

/* L leaves with H hosts each, and each joined to all of S spines. The oversubscription is H:S. */
ps_status ps_build_leaf_spine(const ps_recipe *recipe)
{
    ps_draft *draft = recipe->draft;
    int64_t leaves = recipe->numbers[0], spines = recipe->numbers[1];
    int64_t each = recipe->count > 2 ? recipe->numbers[2] : spines, hosts = leaves * each;
    PS_TRY(add_hosts(recipe, each, leaves, leaves + spines, leaves * spines));
    set_translations(draft, turn_leaf_spine, 3);
    draft->network->sides[0] = (uint32_t)leaves;
    draft->network->sides[1] = (uint32_t)spines;
    draft->network->sides[2] = (uint32_t)each;
    for (int64_t leaf = 0; leaf < leaves; leaf++)
        for (int64_t spine = 0; spine < spines; spine++)
            PS_TRY(join(draft, hosts + leaf, hosts + leaves + spine));
    return PS_OK;
}

/* For networks with as many hosts on every switch. Each axis turns one of the last digits of a
 * host's number, whose bases are in `sides`. The very last is the host's port, and the others turn
 * its switch too. */
static uint32_t turn_digit(const ps_network *network, unsigned axis, uint32_t node)
{
    uint32_t each = network->sides[network->axes - 1], place = 1;
    uint32_t hosts = network->node_count / (each + 1) * each;
    for (unsigned later = axis + 1; later < network->axes; later++)
        place *= network->sides[later];
    if (node < hosts)
        return ps_step_digit(node, place, network->sides[axis]);
    return hosts + ps_step_digit((node - hosts) * each, place, network->sides[axis]) / each;
}

static void add_digit(ps_draft *draft, int64_t base)
{
    draft->network->sides[draft->network->axes] = (uint32_t)base;
    set_translations(draft, turn_digit, draft->network->axes + 1);
}

/* A grid of switches with P hosts each. Two are joined if they differ in just one coordinate. */
ps_status ps_build_hyperx(const ps_recipe *recipe)
{
    ps_draft *draft = recipe->draft;
    const int64_t *sides = recipe->numbers;
    unsigned dimensions = recipe->sides;
    if (recipe->count > dimensions + 1)
        return ps_reject(draft->context,
                         "write the sides with x between them, then any hosts a switch, as in "
                         "hyperx:4x4,2");
    int64_t each = recipe->count > dimensions ? sides[dimensions] : 1, switches = 1, degree = 0;
    for (unsigned d = 0; d < dimensions; d++) {
        switches = ps_multiply(switches, sides[d]);
        degree += sides[d] - 1;
        add_digit(draft, sides[d]);
    }
    add_digit(draft, each);
    PS_TRY(add_hosts(recipe, each, switches, switches, ps_multiply(switches, degree) / 2));
    int64_t first = switches * each;
    for (int64_t s = 0; s < switches; s++) {
        int64_t stride = 1;
        for (unsigned d = dimensions; d-- > 0; stride *= sides[d])
            for (int64_t step = 1; s / stride % sides[d] + step < sides[d]; step++)
                PS_TRY(join(draft, first + s, first + s + step * stride));
    }
    return PS_OK;
}

/* How many neighbours a Slim Fly's switch has in its own group: (q - d) / 2, where q = 4w + d and d
 * is -1, 0 or 1. */
static int64_t group_degree(int64_t order)
{
    return (order + 1) / 4 * 2;
}

/* Joins the switches of a group whose numbers differ by a member of the side's set. For side 0 that
 * has every other power of the primitive element, but if q = 4w - 1, the second half of the
 * exponents are 1 lower, so that the set has its negatives. For side 1 all are 1 higher. */
static ps_status join_group(ps_draft *draft, const ps_galois_field *field, int64_t first,
                            uint32_t side)
{
    uint32_t q = field->order, members = (uint32_t)group_degree(q);
    for (uint32_t y = 0; y < q; y++) {
        for (uint32_t i = 0; i < members; i++) {
            uint32_t exponent = 2 * i + side - (q % 4 == 3 && 2 * i >= members);
            uint32_t other = ps_galois_add(field, y, field->power[exponent % (q - 1)]);
            if (y < other)
                PS_TRY(join(draft, first + y, first + other));
        }
    }
    return PS_OK;
}

/* Joins the point (x, y) of side 0 to the line (m, c) of side 1 wherever y = m x + c. */
static ps_status join_sides(ps_draft *draft, const ps_galois_field *field, int64_t first)
{
    uint32_t q = field->order, points = q * q;
    for (uint32_t line = 0; line < points; line++) {
        for (uint32_t x = 0; x < q; x++) {
            uint32_t y = ps_galois_add(field, ps_galois_multiply(field, line / q, x), line % q);
            uint32_t point = x * q + y;
            PS_TRY(join(draft, first + point, first + points + line));
        }
    }
    return PS_OK;
}

/* The McKay-Miller-Siran graph of diameter 2, with P hosts on each switch. It has two sides of Q
 * groups of Q switches, numbered by the elements of a finite field. By default P is half of a
 * switch's links to other switches, which balances the two kinds of link. */
ps_status ps_build_slim_fly(const ps_recipe *recipe)
{
    ps_draft *draft = recipe->draft;
    int64_t q = recipe->numbers[0], degree = q + group_degree(q);
    int64_t each = recipe->count > 1 ? recipe->numbers[1] : (degree + 1) / 2;
    int64_t switches = ps_multiply(2 * q, q), edges = ps_multiply(q * q, degree);
    ps_galois_field field;
    PS_TRY(ps_check_size(switches, ps_multiply(2, edges), draft->context));
    if (q < 3 || !ps_galois_init(&field, (uint32_t)q))
        return ps_reject(draft->context,
                         "Q must be a prime power from 3, such as 3, 4, 5, 7, 8, 9, 11, 13 or 16");
    PS_TRY(add_hosts(recipe, each, switches, switches, edges));
    for (uint32_t d = 0; d < field.degree; d++) /* these add one element to every y and c */
        add_digit(draft, field.prime);
    add_digit(draft, each);
    for (int64_t group = 0; group < 2 * q; group++)
        PS_TRY(join_group(draft, &field, switches * each + group * q, group >= q));
    return join_sides(draft, &field, switches * each);
}
