/* networkx's node-link JSON, through jansson. */
#include "input/formats.h"

#include "base/json_guard.h"

#include <errno.h>
#include <string.h>

bool ps_is_node_link(const char *start)
{
    return (*start == '{' || *start == '[') &&
           strchr("\"{[]}", start[1 + strspn(start + 1, " \t\n")]);
}

/* A string as it is, null as "", and anything else as JSON: networkx writes tuples as arrays. */
static const char *text_of(const json_t *value, char text[PS_NAME_SIZE + 1])
{
    if (!value || json_is_null(value) || json_is_string(value))
        return json_is_string(value) ? json_string_value(value) : "";
    size_t size = json_dumpb(value, text, PS_NAME_SIZE, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    text[size <= PS_NAME_SIZE ? size : 0] = '\0';
    return text;
}

static ps_status copy_node(json_t *node, ps_draft *draft)
{
    char text[PS_NAME_SIZE + 1];
    const json_t *id = json_is_object(node) ? json_object_get(node, "id") : node;
    PS_TRY(ps_draft_node(draft, id ? text_of(id, text) : NULL));
    for (int rank = 1; rank <= PS_NODE_ATTRIBUTE_RANKS; rank++)
        for (void *at = json_object_iter(node); at; at = json_object_iter_next(node, at))
            if (ps_node_attribute_rank(json_object_iter_key(at)) == rank)
                PS_TRY(ps_draft_node_attribute(draft, (uint32_t)draft->nodes.count - 1, rank,
                                               text_of(json_object_iter_value(at), text)));
    return PS_OK;
}

/* networkx 1 and d3 give an end by position. That is plain only where no id is a number. */
static ps_status find_end(const json_t *link, const char *key, bool by_position, ps_draft *draft,
                          uint32_t *node)
{
    char text[PS_NAME_SIZE + 1];
    const json_t *end = json_object_get(link, key);
    if (!end)
        return ps_reject(draft->context, "link %zu has no \"%s\"", draft->edges.count, key);
    if (by_position && json_is_integer(end) &&
        (size_t)json_integer_value(end) < draft->nodes.count) {
        *node = (uint32_t)json_integer_value(end);
        return PS_OK;
    }
    return ps_draft_find(draft, text_of(end, text), node);
}

static ps_status copy_link(json_t *link, bool two_way, bool by_position, ps_draft *draft)
{
    uint32_t from, to;
    PS_TRY(find_end(link, "source", by_position, draft, &from));
    PS_TRY(find_end(link, "target", by_position, draft, &to));
    PS_TRY(ps_draft_edge(draft, from, to, two_way));
    for (void *at = json_object_iter(link); at; at = json_object_iter_next(link, at)) {
        char text[PS_NAME_SIZE + 1];
        const char *key = json_object_iter_key(at);
        if (strcmp(key, "source") != 0 && strcmp(key, "target") != 0)
            PS_TRY(ps_draft_attribute(draft, key, text_of(json_object_iter_value(at), text)));
    }
    return PS_OK;
}

static ps_status copy_graph(const json_t *graph, ps_draft *draft)
{
    const json_t *nodes = json_object_get(graph, "nodes"),
                 *directed = json_object_get(graph, "directed");
    const json_t *links = json_object_get(graph, "links"), *edges = json_object_get(graph, "edges");
    if (!json_is_array(nodes) || json_is_array(links) == json_is_array(edges))
        return ps_reject(draft->context,
                         "expected a list \"nodes\", and one of \"links\" and \"edges\", "
                         "as networkx's node_link_data writes them");
    if (directed && !json_is_boolean(directed))
        return ps_reject(draft->context, "\"directed\" must be true or false");
    links = json_is_array(links) ? links : edges;

    bool by_position = true;
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        PS_TRY(copy_node(json_array_get(nodes, i), draft));
        by_position &= !ps_is_number(draft->nodes.items[i].id);
    }
    for (size_t i = 0; i < json_array_size(links); i++)
        PS_TRY(copy_link(json_array_get(links, i), !json_is_true(directed), by_position, draft));
    return PS_OK;
}

ps_status ps_read_node_link(ps_text *text, ps_draft *draft)
{
    const char *whole;
    PS_TRY(ps_text_peek(text, SIZE_MAX, &whole));
    json_error_t error;
    json_t *graph = ps_json_parse(whole, strlen(whole), JSON_REJECT_DUPLICATES, &error);
    if (!graph && errno == ENOMEM)
        return ps_out_of_memory(text->context);
    if (!graph) {
        text->line = (size_t)ps_max(error.line, 0);
        return ps_text_reject(text, "broken JSON: %s", error.text);
    }
    ps_status status = ps_text_at(text, copy_graph(graph, draft));
    json_decref(graph);
    return status;
}
