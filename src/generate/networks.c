#include "generate/generate.h"

#include "base/igraph_guard.h"
#include "generate/recipe.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RANDOM_TRIES = 1000 };

typedef struct {
    ps_choice choice;
    unsigned fewest, most; /* numbers after the colon */
    ps_status (*build)(const ps_recipe *r);
} generator;

/* Moves a graph that igraph has just made, with this result, into the draft. */
static ps_status adopt(igraph_error_t result, igraph_t *graph, ps_draft *draft)
{
    PS_TRY(ps_igraph_status(result, draft->context));
    ps_status status = PS_OK;
    for (igraph_integer_t v = 0; v < igraph_vcount(graph) && status == PS_OK; v++)
        status = ps_draft_node(draft, NULL);
    bool two_way = !igraph_is_directed(graph);
    for (igraph_integer_t e = 0; e < igraph_ecount(graph) && status == PS_OK; e++) {
        uint32_t from = (uint32_t)IGRAPH_FROM(graph, e), to = (uint32_t)IGRAPH_TO(graph, e);
        if (two_way && from > to)
            status = ps_draft_edge(draft, to, from, true);
        else if (from != to) /* de Bruijn's loops need no warning */
            status = ps_draft_edge(draft, from, to, two_way);
    }
    igraph_destroy(graph);
    return status;
}

static ps_status build_grid(const ps_recipe *r, bool wraps)
{
    igraph_integer_t sides[PS_MAX_DIMENSIONS];
    igraph_bool_t periodic[PS_MAX_DIMENSIONS];
    int64_t nodes = 1;
    for (unsigned d = 0; d < r->count; d++) {
        sides[d] = r->numbers[r->count - 1 - d]; /* igraph's first coordinate changes fastest */
        periodic[d] = wraps;
        nodes = ps_multiply(nodes, sides[d]);
    }
    int64_t links = 0;
    for (unsigned d = 0; d < r->count; d++)
        links = ps_add(
            links, ps_multiply(nodes / sides[d], 2 * (sides[d] - (wraps && sides[d] > 2 ? 0 : 1))));
    PS_TRY(ps_check_recipe(r, nodes, links, 0));
    r->draft->network->dimensions = r->count;
    for (unsigned d = 0; d < r->count; d++)
        r->draft->network->sides[d] = (uint32_t)r->numbers[d];

    igraph_vector_int_t side_view = {sides, sides + r->count, sides + r->count};
    igraph_vector_bool_t periodic_view = {periodic, periodic + r->count, periodic + r->count};
    igraph_t graph;
    return adopt(
        igraph_square_lattice(&graph, &side_view, 1, IGRAPH_UNDIRECTED, false, &periodic_view),
        &graph, r->draft);
}

static ps_status build_mesh(const ps_recipe *r)
{
    return build_grid(r, false);
}

static ps_status build_torus(const ps_recipe *r)
{
    return build_grid(r, true);
}

static ps_status build_hypercube(const ps_recipe *r)
{
    ps_recipe cube = *r;
    cube.count = (unsigned)ps_min(r->numbers[0], PS_MAX_DIMENSIONS);
    for (unsigned d = 0; d < cube.count; d++)
        cube.numbers[d] = 2;
    return build_grid(&cube, false);
}

static ps_status build_tree(const ps_recipe *r)
{
    int64_t nodes = r->numbers[0], children = r->count > 1 ? r->numbers[1] : 2;
    igraph_t graph;
    PS_TRY(ps_check_recipe(r, nodes, 0, 0));
    return adopt(igraph_kary_tree(&graph, nodes, children, IGRAPH_TREE_UNDIRECTED), &graph,
                 r->draft);
}

static ps_status build_star(const ps_recipe *r)
{
    igraph_t graph;
    PS_TRY(ps_check_recipe(r, r->numbers[0], 0, 0));
    return adopt(igraph_star(&graph, r->numbers[0], IGRAPH_STAR_UNDIRECTED, 0), &graph, r->draft);
}

static ps_status build_complete(const ps_recipe *r)
{
    int64_t nodes = r->numbers[0];
    igraph_t graph;
    PS_TRY(ps_check_recipe(r, nodes, nodes * (nodes - 1), 0));
    return adopt(igraph_full(&graph, nodes, IGRAPH_UNDIRECTED, false), &graph, r->draft);
}

/* The words of this length over two letters or more; at most PS_OVERFLOW. */
static int64_t count_words(int64_t letters, int64_t length)
{
    int64_t words = 1;
    for (int64_t i = 0; i < length && words < PS_OVERFLOW; i++)
        words = ps_multiply(words, letters);
    return words;
}

static ps_status build_de_bruijn(const ps_recipe *r)
{
    int64_t length = r->numbers[0], letters = r->count > 1 ? r->numbers[1] : 2;
    if (letters < 2)
        return ps_reject(r->draft->context, "K must be at least 2");
    int64_t nodes = count_words(letters, length);
    igraph_t graph;
    PS_TRY(ps_check_recipe(r, nodes, ps_multiply(nodes, letters), 0));
    return adopt(igraph_de_bruijn(&graph, letters, length), &graph, r->draft);
}

/* Adds 1 to every letter of a Kautz word. */
static uint32_t turn_letters(const ps_network *network, unsigned axis, uint32_t node)
{
    (void)axis;
    uint32_t nodes = network->node_count, letters = network->link_count / nodes + 1;
    return (node + nodes / letters) % nodes;
}

/* Words of D letters from K + 1, with no letter twice in a row. A link drops the first letter and
 * adds a last. A word's number is its first letter, followed by a digit in base K for each step to
 * the next letter: the step modulo K + 1, less 1. igraph's would take memory for (K + 1)^D words.
 */
static ps_status build_kautz(const ps_recipe *r)
{
    int64_t length = r->numbers[0], degree = r->count > 1 ? r->numbers[1] : 2;
    if (degree < 2)
        return ps_reject(r->draft->context, "K must be at least 2");
    int64_t tails = count_words(degree, length - 1);
    int64_t nodes = ps_multiply(degree + 1, tails);
    PS_TRY(ps_check_recipe(r, nodes, ps_multiply(nodes, degree), 0));
    r->draft->network->translate = turn_letters;
    r->draft->network->axes = 1;
    for (int64_t v = 0; v < nodes; v++)
        PS_TRY(ps_draft_node(r->draft, NULL));
    for (int64_t v = 0; v < nodes; v++) {
        for (int64_t digit = 0; digit < degree; digit++) {
            int64_t steps = v % tails * degree + digit;
            int64_t letter = (v / tails + steps / tails + 1) % (degree + 1);
            PS_TRY(ps_draft_edge(r->draft, (uint32_t)v, (uint32_t)(letter * tails + steps % tails),
                                 false));
        }
    }
    return PS_OK;
}

static ps_status build_regular(const ps_recipe *r)
{
    ps_context *context = r->draft->context;
    int64_t nodes = r->numbers[0], degree = r->numbers[1];
    if (degree < 3 || degree >= nodes || nodes * degree % 2 != 0)
        return ps_reject(context, "D must be from 3 to N-1, and N times D must be even");
    PS_TRY(ps_check_recipe(r, nodes, nodes * degree, 0));
    /* On a dense graph igraph keeps starting anew. */
    if (nodes >= 50 && 5 * degree >= 4 * nodes && degree < nodes - 1)
        ps_warn(context, "this may take days, since D is so near N; lower D, or use complete:N");
    PS_TRY(ps_igraph_status(igraph_rng_seed(igraph_rng_default(), r->seed), context));
    for (int tries = 0; tries < MOST_RANDOM_TRIES; tries++) {
        igraph_t graph;
        igraph_bool_t connected = false;
        PS_TRY(ps_igraph_status(
            igraph_k_regular_game(&graph, nodes, degree, IGRAPH_UNDIRECTED, false), context));
        igraph_error_t code = igraph_is_connected(&graph, &connected, IGRAPH_WEAK);
        if (code == IGRAPH_SUCCESS && connected)
            return adopt(code, &graph, r->draft);
        igraph_destroy(&graph);
        PS_TRY(ps_igraph_status(code, context));
    }
    return ps_reject(context, "no connected network came up; try another --seed");
}

static const generator generators[] = {
    {{"line:N", "N nodes in a row"}, 1, 1, build_mesh},
    {{"ring:N", "N nodes in a cycle"}, 1, 1, build_torus},
    {{"star:N", "node 0 joined to N-1 others"}, 1, 1, build_star},
    {{"complete:N", "every node joined to every other"}, 1, 1, build_complete},
    {{"tree:N[,K]", "N nodes with K children each (default 2)"}, 1, 2, build_tree},
    {{"mesh:AxB", "A rows of B nodes; any number of sides"}, 1, PS_MAX_DIMENSIONS, build_mesh},
    {{"torus:AxB", "a mesh that wraps around"}, 1, PS_MAX_DIMENSIONS, build_torus},
    {{"hypercube:D", "2^D nodes"}, 1, 1, build_hypercube},
    {{"butterfly:D", "2^D hosts under D levels of switches"}, 1, 1, ps_build_butterfly},
    {{"debruijn:D[,K]", "words of D letters from K (default 2); directed"}, 1, 2, build_de_bruijn},
    {{"fattree:K", "K^3/4 hosts under switches of K ports"}, 1, 1, ps_build_fat_tree},
    {{"dragonfly:P,A,H", "P hosts and H global links a router, A routers a group"},
     3,
     3,
     ps_build_dragonfly},
    {{"regular:N,D", "N nodes of degree D, at random"}, 2, 2, build_regular},
    {{"leafspine:L,S[,H]", "L leaves of H hosts (default S) under S spines"},
     2,
     3,
     ps_build_leaf_spine},
    {{"hyperx:AxB[,P]", "rows and columns fully joined; P hosts a switch"},
     1,
     PS_MAX_DIMENSIONS - 1,
     ps_build_hyperx},
    {{"slimfly:Q[,P]", "2Q^2 switches, Q a prime power; P hosts a switch"},
     1,
     2,
     ps_build_slim_fly},
    {{"kautz:D[,K]", "diameter D, out-degree K (default 2); directed"}, 1, 2, build_kautz},
};

const ps_menu ps_generators = PS_MENU("generator", generators);

typedef struct {
    const generator *generator;
    ps_recipe recipe;
} order;

static bool parse_numbers(const char *text, order *o)
{
    ps_recipe *r = &o->recipe;
    text += strcspn(text, ":");
    while (*text && r->count < o->generator->most && strchr(r->count ? "xX," : ":", *text) &&
           isdigit((unsigned char)text[1])) {
        char *end;
        int64_t number = ps_min(strtoll(text + 1, &end, 10), INT32_MAX);
        if (number == 0)
            return false;
        r->sides += r->sides == r->count && *text != ',';
        r->numbers[r->count++] = number;
        text = end;
    }
    return *text == '\0' && r->count >= o->generator->fewest;
}

static ps_status build(void *state)
{
    const order *o = state;
    return o->generator->build(&o->recipe);
}

ps_status ps_generate_network(const char *text, const char *traffic, uint64_t seed,
                              ps_network *network, ps_arena *arena, ps_context *context)
{
    ps_draft draft;
    order o = {ps_menu_find(&ps_generators, text),
               {.seed = seed, .traffic = traffic, .draft = &draft}};
    if (!parse_numbers(text, &o))
        return ps_reject(context, "%s: write %s, with whole numbers from 1", text,
                         o.generator->choice.name);
    ps_draft_init(&draft, network, arena, context);
    ps_status status = ps_at(context, text, 0, ps_with_igraph(build, &o, context));
    if (status == PS_OK)
        status = ps_draft_finish(&draft, text);
    ps_draft_free(&draft);
    return status;
}

bool ps_network_is_random(const char *text)
{
    const generator *row = ps_menu_find(&ps_generators, text);
    return row && row->build == build_regular;
}
