/* Networks of hosts and switches. The hosts have the lowest numbers. */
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
    PS_TRY(add_nodes(recipe, hosts, routers,
                     ps_add(hosts, ps_multiply(routers, size - 1 + global) / 2)));
    for (int64_t host = 0; host < hosts; host++)
        PS_TRY(join(draft, host, hosts + host / each));
    for (int64_t a = 0; a < routers; a++)
        for (int64_t b = a + 1; b % size != 0; b++)
            PS_TRY(join(draft, hosts + a, hosts + b));
    for (int64_t g = 0; g < groups; g++) /* a group's ports lead to the other groups in order */
        for (int64_t h = g + 1; h < groups; h++)
            PS_TRY(join(draft, hosts + g * size + (h - 1) / global, hosts + h * size + g / global));
    return PS_OK;
}
