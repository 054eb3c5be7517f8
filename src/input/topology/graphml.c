/* GraphML. igraph reads it, once we have rewritten what igraph rejects or misreads: every key gets
 * the type "string", a name of its own and one domain, ids become numbers, and edges come after the
 * nodes. Keys that are repeated go, and the namespace becomes the standard one. */
#include "input/formats.h"
#include "input/topology/igraph_import.h"
#include "input/topology/yed.h"
#include "input/xml.h"

#include "base/entities.h"

#include <string.h>

/* The elements that a key can be for, and whose data we read. */
enum { GRAPH, NODE, EDGE, DOMAINS };
static const char *const domains[DOMAINS] = {"graph", "node", "edge"};

typedef struct {
    ps_text *text;
    ps_draft *draft;
    PS_VECTOR(bool) two_way;
    ps_dictionary keys[DOMAINS]; /* the ids that are declared for each domain */
    bool warned, is_escaped;
    size_t drawn_otherwise; /* directed edges that yEd does not draw as such */
    xmlChar *clean;
    int clean_size;
    ps_arena arena;
} rewriter;

bool ps_is_graphml(const char *start)
{
    return ps_xml_has_root(start, "graphml");
}

static ps_status set(rewriter *r, xmlNode *element, const char *name, const char *value)
{
    if (!xmlSetProp(element, (const xmlChar *)name, (const xmlChar *)value))
        return ps_out_of_memory(r->draft->context);
    return PS_OK;
}

static ps_status declare_key(rewriter *r, xmlNode *key, int domain)
{
    if (ps_dictionary_find(&r->keys[domain], ps_xml_attribute(key, "id")) != PS_NONE) {
        xmlNodeSetName(key, (const xmlChar *)"desc"); /* Cytoscape repeats it; igraph skips this */
        return PS_OK;
    }
    PS_TRY(set(r, key, "for", domains[domain]));
    if (!ps_dictionary_put(&r->arena, &r->keys[domain], ps_xml_attribute(key, "id"), 0))
        return ps_out_of_memory(r->draft->context);
    return PS_OK;
}

/* igraph skips a key for "all", which is also the default. So each domain gets a copy of that key,
 * with its default value. */
static ps_status split_key(rewriter *r, xmlNode *key)
{
    for (int domain = 1; domain < DOMAINS; domain++) {
        xmlNode *copy = xmlDocCopyNode(key, key->doc, 1);
        if (!copy || !xmlAddPrevSibling(key, copy)) {
            xmlFreeNode(copy);
            return ps_out_of_memory(r->draft->context);
        }
        PS_TRY(declare_key(r, copy, domain));
    }
    return declare_key(r, key, 0);
}

static ps_status rewrite_key(rewriter *r, xmlNode *key)
{
    const char *id = ps_xml_attribute(key, "id"), *name = ps_xml_attribute(key, "attr.name");
    char own[PS_NAME_SIZE] = "";
    r->is_escaped |= strcmp(name, PS_ESCAPES_KEY) == 0;
    if (*name == '\0' && ps_is_keyword(ps_xml_attribute(key, "yfiles.type"), "edgegraphics"))
        name = "label";
    ps_append(own, sizeof own, "%.500s\t%s", *name ? name : id, id);
    PS_TRY(set(r, key, "attr.name", own));
    PS_TRY(set(r, key, "attr.type", "string"));

    const char *purpose = ps_xml_attribute(key, "for");
    for (int domain = 0; domain < DOMAINS; domain++)
        if (ps_is_keyword(purpose, domains[domain]))
            return declare_key(r, key, domain);
    return *purpose == '\0' || ps_is_keyword(purpose, "all") ? split_key(r, key) : PS_OK;
}

/* igraph skips data whose key is not declared for the element's domain. */
static void check_data(rewriter *r, const xmlNode *element, int domain)
{
    PS_XML_EACH (data, element, "data") {
        const char *key = ps_xml_attribute(data, "key");
        if (r->warned || ps_dictionary_find(&r->keys[domain], key) != PS_NONE)
            continue;
        ps_warn(r->draft->context,
                "%s:%ld: the data of \"%.100s\" is left out, like any without a key; declare it in "
                "a <key for=\"%s\">",
                r->text->source->name, xmlGetLineNo(data), key, domains[domain]);
        r->warned = true;
    }
}

static ps_status rewrite_id(rewriter *r, xmlNode *element, const char *attribute)
{
    uint32_t node;
    const char *id = ps_xml_attribute(element, attribute);
    if (r->is_escaped)
        PS_TRY(ps_unescape(&id, &r->arena, r->draft->context));
    PS_TRY(ps_draft_find(r->draft, id, &node));
    char number[16] = "";
    ps_append(number, sizeof number, "%u", node);
    return set(r, element, attribute, number);
}

static ps_status rewrite_node(rewriter *r, xmlNode *node)
{
    if (ps_xml_find(node->children, "graph"))
        return ps_reject(r->draft->context, "a node holds a graph; ungroup the nodes");
    check_data(r, node, NODE);
    const char *id = ps_xml_attribute(node, "id");
    if (r->is_escaped)
        PS_TRY(ps_unescape(&id, &r->arena, r->draft->context));
    PS_TRY(ps_draft_node(r->draft, id));
    PS_TRY(ps_take_yed_node(node, r->draft));
    return rewrite_id(r, node, "id");
}

static ps_status rewrite_edge(rewriter *r, xmlNode *edge, bool two_way)
{
    const char *directed = ps_xml_attribute(edge, "directed");
    two_way = *directed ? !ps_is_keyword(directed, "true|1") : two_way;
    r->drawn_otherwise += !two_way && ps_has_other_arrows(edge);
    PS_TRY(ps_unwrap_yed_edge(edge, r->draft->context));
    if (!PS_PUSH(&r->arena, r->two_way, two_way))
        return ps_out_of_memory(r->draft->context);
    check_data(r, edge, EDGE);
    PS_TRY(rewrite_id(r, edge, "source"));
    return rewrite_id(r, edge, "target");
}

static ps_status rewrite_graph(rewriter *r, xmlNode *graph)
{
    ps_context *context = r->draft->context;
    xmlNode *extra = ps_xml_find(graph->next, "graph");
    if (extra)
        return ps_xml_at(r->text, extra, ps_reject(context, "a second graph; keep one to a file"));
    extra = ps_xml_find(graph->children, "hyperedge");
    if (extra)
        return ps_xml_at(r->text, extra, ps_reject(context, "a link must join just two nodes"));

    bool two_way = strcmp(ps_xml_attribute(graph, "edgedefault"), "directed") != 0;
    PS_TRY(set(r, graph, "edgedefault", "directed"));
    check_data(r, graph, GRAPH);
    PS_XML_EACH (node, graph, "node")
        PS_TRY(ps_xml_at(r->text, node, rewrite_node(r, node)));
    PS_XML_EACH (edge, graph, "edge")
        PS_TRY(ps_xml_at(r->text, edge, rewrite_edge(r, edge, two_way)));
    if (r->drawn_otherwise > 0 && !r->draft->undirected)
        ps_warn(context,
                "%s: each edge is one link from its source to its target, though the arrows of %zu "
                "do not show that; for links both ways, give --undirected",
                r->text->source->name, r->drawn_otherwise);

    xmlNode *edge = ps_xml_find(graph->children, "edge");
    for (size_t moved = 0; edge && moved < r->two_way.count; moved++) {
        xmlNode *next = ps_xml_find(edge->next, "edge");
        xmlUnlinkNode(edge);
        xmlAddChild(graph, edge);
        edge = next;
    }
    return PS_OK;
}

/* JUNG has a namespace of its own, in which igraph finds no graph. */
static ps_status rewrite_namespace(const rewriter *r, xmlNs *space)
{
    xmlChar *standard = xmlCharStrdup("http://graphml.graphdrawing.org/xmlns");
    if (!standard)
        return ps_out_of_memory(r->draft->context);
    xmlFree((void *)space->href);
    space->href = standard;
    return PS_OK;
}

static ps_status rewrite(xmlNode *root, void *state)
{
    rewriter *r = state;
    xmlNode *graph = ps_xml_find(root->children, "graph");
    if (!graph)
        return ps_text_reject(r->text, "there is no <graph> in this GraphML");
    if (root->ns)
        PS_TRY(rewrite_namespace(r, root->ns));
    PS_XML_EACH (key, root, "key")
        PS_TRY(rewrite_key(r, key));
    PS_TRY(rewrite_graph(r, graph));
    xmlUnlinkNode(graph); /* igraph sees only the keys that come before the graph */
    xmlAddChild(root, graph);
    xmlDocDumpMemoryEnc(root->doc, &r->clean, &r->clean_size, "UTF-8");
    return r->clean ? PS_OK : ps_out_of_memory(r->draft->context);
}

static igraph_error_t read_first_graph(igraph_t *graph, FILE *stream)
{
    return igraph_read_graph_graphml(graph, stream, 0);
}

ps_status ps_read_graphml(ps_text *text, ps_draft *draft)
{
    rewriter r = {.text = text, .draft = draft};
    ps_status status = ps_xml_read(text, rewrite, &r);
    if (status == PS_OK) {
        ps_import import = {read_first_graph, (const char *)r.clean, (size_t)r.clean_size,
                            .two_way_for = r.two_way.items, .is_escaped = r.is_escaped};
        status = ps_text_at(text, ps_import_graph(&import, draft));
    }
    xmlFree(r.clean);
    ps_arena_free(&r.arena);
    return status;
}
