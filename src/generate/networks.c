#include "generate/generate.h"

#include "base/igraph_guard.h"
#include "model/draft.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct recipe recipe;

typedef struct {
    ps_choice choice;
    unsigned fewest, most; /* numbers after the colon */
    ps_status (*build)(const recipe *r);
} generator;

struct recipe {
    const generator *generator;
    int64_t numbers[PS_MAX_DIMENSIONS]; /* each at least 1 */
    unsigned count;
    ps_draft *draft;
};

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
        else
            status = ps_draft_edge(draft, from, to, two_way);
    }
    igraph_destroy(graph);
    return status;
}

static ps_status build_grid(const recipe *r, bool wraps)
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
    PS_TRY(ps_check_size(nodes, links, r->draft->context));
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

static ps_status build_mesh(const recipe *r)
{
    return build_grid(r, false);
}

static ps_status build_torus(const recipe *r)
{
    return build_grid(r, true);
}

static const generator generators[] = {
    {{"line:N", "N nodes in a row"}, 1, 1, build_mesh},
    {{"ring:N", "N nodes in a cycle"}, 1, 1, build_torus},
    {{"mesh:AxB", "A rows of B nodes; any number of sides"}, 1, PS_MAX_DIMENSIONS, build_mesh},
    {{"torus:AxB", "a mesh that wraps around"}, 1, PS_MAX_DIMENSIONS, build_torus},
};

const ps_menu ps_generators = PS_MENU("generator", generators);

static bool parse_numbers(const char *text, recipe *r)
{
    text += strcspn(text, ":");
    while (*text && r->count < r->generator->most && strchr(r->count ? "xX," : ":", *text) &&
           isdigit((unsigned char)text[1])) {
        char *end;
        int64_t number = ps_min(strtoll(text + 1, &end, 10), INT32_MAX);
        if (number == 0)
            return false;
        r->numbers[r->count++] = number;
        text = end;
    }
    return *text == '\0' && r->count >= r->generator->fewest;
}

static ps_status build(void *state)
{
    const recipe *r = state;
    return r->generator->build(r);
}

ps_status ps_generate_network(const char *text, ps_network *network, ps_arena *arena,
                              ps_context *context)
{
    ps_draft draft;
    recipe r = {.generator = ps_menu_find(&ps_generators, text), .draft = &draft};
    if (!parse_numbers(text, &r))
        return ps_reject(context, "%s: write %s, with whole numbers from 1", text,
                         r.generator->choice.name);
    ps_draft_init(&draft, network, arena, context);
    ps_status status = ps_at(context, text, 0, ps_with_igraph(build, &r, context));
    if (status == PS_OK)
        status = ps_draft_finish(&draft, text);
    ps_draft_free(&draft);
    return status;
}
