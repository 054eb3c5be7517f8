#include "input/igraph_import.h"

#include "base/words.h"

#include <string.h>

typedef struct {
    const ps_import *import;
    ps_draft *draft;
    FILE *stream;
    igraph_t graph;
    igraph_strvector_t names[2]; /* of the attributes of nodes, and of edges */
    igraph_vector_int_t types[2];
} reading;

enum { NODES, EDGES };

/* Labels come from the text attribute of this name. */
static ps_status copy_labels(reading *r, const char *wanted)
{
    for (igraph_integer_t a = 0; a < igraph_strvector_size(&r->names[NODES]); a++) {
        const char *key = igraph_strvector_get(&r->names[NODES], a);
        char name[PS_NAME_SIZE] = "";
        ps_append(name, sizeof name, "%.*s", (int)strcspn(key, "\t"), key);
        if (VECTOR(r->types[NODES])[a] != IGRAPH_ATTRIBUTE_STRING || !ps_is_keyword(name, wanted))
            continue;
        for (uint32_t v = 0; v < r->draft->nodes.count; v++)
            PS_TRY(ps_draft_label(r->draft, v, VAS(&r->graph, key, v)));
    }
    return PS_OK;
}

static ps_status copy_graph(reading *r)
{
    ps_context *context = r->draft->context;
    for (int kind = NODES; kind <= EDGES; kind++) {
        PS_TRY(ps_igraph_status(igraph_strvector_init(&r->names[kind], 0), context));
        PS_TRY(ps_igraph_status(igraph_vector_int_init(&r->types[kind], 0), context));
    }
    PS_TRY(ps_igraph_status(igraph_cattribute_list(&r->graph, NULL, NULL, &r->names[NODES],
                                                   &r->types[NODES], &r->names[EDGES],
                                                   &r->types[EDGES]),
                            context));
    if ((size_t)igraph_vcount(&r->graph) != r->draft->nodes.count)
        return ps_reject(context, "some of the nodes could not be read");
    PS_TRY(copy_labels(r, "name"));
    PS_TRY(copy_labels(r, "label"));

    const ps_import *import = r->import;
    for (igraph_integer_t e = 0; e < igraph_ecount(&r->graph); e++)
        PS_TRY(ps_draft_edge(r->draft, (uint32_t)IGRAPH_FROM(&r->graph, e),
                             (uint32_t)IGRAPH_TO(&r->graph, e),
                             import->two_way_for ? import->two_way_for[e] : import->two_way));
    return PS_OK;
}

static ps_status read_graph(void *state)
{
    reading *r = state;
    PS_TRY(ps_igraph_status(r->import->read(&r->graph, r->stream), r->draft->context));
    ps_status status = copy_graph(r);
    for (int kind = NODES; kind <= EDGES; kind++) {
        if (r->names[kind].stor_begin)
            igraph_strvector_destroy(&r->names[kind]);
        igraph_vector_int_destroy(&r->types[kind]);
    }
    igraph_destroy(&r->graph);
    return status;
}

ps_status ps_import_graph(const ps_import *import, ps_draft *draft)
{
    reading r = {.import = import, .draft = draft};
    r.stream = fmemopen((void *)import->text, import->size, "r");
    if (!r.stream)
        return ps_out_of_memory(draft->context);
    ps_status status = ps_with_igraph(read_graph, &r, draft->context);
    (void)fclose(r.stream);
    return status;
}
