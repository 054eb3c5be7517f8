#include "input/topology/directions.h"

/* Self-loops count in neither number. */
typedef struct {
    size_t edges;
    size_t mirrored; /* those whose ends some other edge lists in the opposite order */
} census;

static uint64_t pair_key(uint32_t from, uint32_t to)
{
    return (uint64_t)from << 32 | to;
}

static ps_status take_census(const ps_draft *draft, census *found)
{
    ps_arena arena = {0};
    ps_map listed = {0};
    const ps_edge *edges = draft->edges.items;
    *found = (census){0};
    for (size_t i = 0; i < draft->edges.count && !arena.failed; i++)
        ps_map_put(&arena, &listed, pair_key(edges[i].from, edges[i].to));
    ps_status status = ps_arena_check(&arena, draft->context);
    for (size_t i = 0; i < draft->edges.count && status == PS_OK; i++) {
        if (edges[i].from != edges[i].to) {
            found->edges++;
            found->mirrored += ps_map_find(&listed, pair_key(edges[i].to, edges[i].from)) != NULL;
        }
    }
    ps_arena_free(&arena);
    return status;
}

ps_status ps_infer_directions(ps_draft *draft, const char *file)
{
    if (draft->undirected)
        return PS_OK;
    census found;
    PS_TRY(take_census(draft, &found));
    if (found.mirrored > 0 && found.mirrored == found.edges) {
        ps_warn(draft->context,
                "%s lists every link both ways, so it is read as directed; to take each entry as "
                "two links, give --undirected",
                file);
        return PS_OK;
    }
    if (found.mirrored > 0)
        ps_warn(draft->context,
                "%s lists only %zu of its %zu links both ways, so it is read as undirected, and "
                "those are parallel links; give --undirected to confirm that, or write one-way "
                "links as an edge list",
                file, found.mirrored, found.edges);
    return ps_at(draft->context, file, 0, ps_draft_make_two_way(draft));
}

ps_status ps_warn_if_doubled(ps_draft *draft, const char *file)
{
    for (size_t i = 0; i < draft->edges.count; i++)
        if (!draft->edges.items[i].two_way)
            return PS_OK;
    census found;
    PS_TRY(take_census(draft, &found));
    if (found.mirrored > 0 && found.mirrored == found.edges)
        ps_warn(draft->context, "%s lists every link both ways already; %s", file,
                draft->undirected ? "--undirected doubles them"
                                  : "being undirected doubles them, so mark the graph as directed "
                                    "unless they are parallel links");
    return PS_OK;
}
