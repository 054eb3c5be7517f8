#include "input/topology/igraph_import.h"

#include "base/entities.h"
#include "base/words.h"

#include <math.h>
#include <string.h>

enum { GRAPH, NODES, EDGES, KINDS };

typedef struct {
    const ps_import *import;
    ps_draft *draft;
    FILE *stream;
    igraph_t graph;
    igraph_strvector_t keys[KINDS]; /* of the attributes */
    igraph_vector_int_t types[KINDS];
} reading;

typedef struct {
    const char *key;
    char name[PS_NAME_SIZE];
    bool is_text;
} attribute;

static bool get_attribute(const reading *r, int kind, igraph_integer_t index, attribute *a)
{
    if (index >= igraph_strvector_size(&r->keys[kind]))
        return false;
    a->key = igraph_strvector_get(&r->keys[kind], index);
    size_t length = (size_t)ps_min((int64_t)strcspn(a->key, "\t"), PS_NAME_SIZE - 1);
    memcpy(a->name, a->key, length);
    a->name[length] = '\0';
    a->is_text = VECTOR(r->types[kind])[index] == IGRAPH_ATTRIBUTE_STRING;
    return true;
}

static ps_status decode(const reading *r, const char **text)
{
    return r->import->is_escaped ? ps_unescape(text, &r->draft->scratch, r->draft->context) : PS_OK;
}

static ps_status copy_node_attributes(const reading *r, int rank)
{
    attribute a;
    for (igraph_integer_t i = 0; get_attribute(r, NODES, i, &a); i++) {
        if (!a.is_text || ps_node_attribute_rank(a.name) != rank)
            continue;
        for (uint32_t v = 0; v < r->draft->nodes.count; v++) {
            const char *value = VAS(&r->graph, a.key, v);
            PS_TRY(decode(r, &value));
            PS_TRY(ps_draft_node_attribute(r->draft, v, rank, value));
        }
    }
    return PS_OK;
}

static ps_status copy_edge(const reading *r, igraph_integer_t e)
{
    const ps_import *import = r->import;
    PS_TRY(ps_draft_edge(r->draft, (uint32_t)IGRAPH_FROM(&r->graph, e),
                         (uint32_t)IGRAPH_TO(&r->graph, e),
                         import->two_way_for ? import->two_way_for[e] : import->two_way));
    attribute a;
    for (igraph_integer_t i = 0; get_attribute(r, EDGES, i, &a); i++) {
        char number[32] = "";
        if (VECTOR(r->types[EDGES])[i] == IGRAPH_ATTRIBUTE_NUMERIC &&
            isfinite(EAN(&r->graph, a.key, e)))
            ps_append(number, sizeof number, "%.15g", EAN(&r->graph, a.key, e));
        const char *name = a.name, *value = a.is_text ? EAS(&r->graph, a.key, e) : number;
        PS_TRY(decode(r, &name));
        PS_TRY(decode(r, &value));
        PS_TRY(ps_draft_attribute(r->draft, name, value));
    }
    return r->import->weights ? ps_draft_attribute(r->draft, "weight", r->import->weights[e])
                              : PS_OK;
}

static ps_status copy_graph(reading *r)
{
    ps_context *context = r->draft->context;
    for (int kind = 0; kind < KINDS; kind++) {
        PS_TRY(ps_igraph_status(igraph_strvector_init(&r->keys[kind], 0), context));
        PS_TRY(ps_igraph_status(igraph_vector_int_init(&r->types[kind], 0), context));
    }
    PS_TRY(ps_igraph_status(igraph_cattribute_list(&r->graph, &r->keys[GRAPH], &r->types[GRAPH],
                                                   &r->keys[NODES], &r->types[NODES],
                                                   &r->keys[EDGES], &r->types[EDGES]),
                            context));
    if ((size_t)igraph_vcount(&r->graph) != r->draft->nodes.count)
        return ps_reject(context, "some of the nodes could not be read");

    attribute a;
    for (igraph_integer_t i = 0; get_attribute(r, GRAPH, i, &a); i++)
        if (a.is_text && strcmp(a.name, "grid") == 0)
            ps_draft_grid(r->draft, GAS(&r->graph, a.key));
    for (int rank = 1; rank <= PS_NODE_ATTRIBUTE_RANKS; rank++)
        PS_TRY(copy_node_attributes(r, rank));
    for (igraph_integer_t e = 0; e < igraph_ecount(&r->graph); e++)
        PS_TRY(copy_edge(r, e));
    return PS_OK;
}

static ps_status read_graph(void *state)
{
    reading *r = state;
    PS_TRY(ps_igraph_status(ps_igraph_parse(r->import->read, &r->graph, r->stream),
                            r->draft->context));
    ps_status status = copy_graph(r);
    for (int kind = 0; kind < KINDS; kind++) {
        if (r->keys[kind].stor_begin)
            igraph_strvector_destroy(&r->keys[kind]);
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
