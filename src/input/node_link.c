/* networkx's node-link JSON, through jansson. TopoHub keeps demands in such a graph. */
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

/* They are an object with a member for each source, which has one for each destination. */
static ps_status copy_demands(const json_t *graph, ps_tally *tally)
{
    json_t *demands = json_object_get(json_object_get(graph, "graph"), "demands"), *row, *amount;
    const char *source, *destination;
    if (!json_is_object(demands))
        return ps_reject(tally->context,
                         "this node-link JSON holds no traffic, since its \"graph\" "
                         "has no \"demands\"; give TOPOLOGY first, then TRAFFIC");
    json_object_foreach(demands, source, row)
    {
        ps_demand demand = {0};
        PS_TRY(ps_network_lookup_id(tally->network, source, &demand.source, tally->context));
        if (!json_is_object(row))
            return ps_reject(tally->context,
                             "the demands of \"%.100s\" must be an object, by destination", source);
        json_object_foreach(row, destination, amount)
        {
            char text[PS_NAME_SIZE + 1];
            PS_TRY(ps_network_lookup_id(tally->network, destination, &demand.destination,
                                        tally->context));
            if (!json_is_null(amount))
                PS_TRY(ps_tally_add_text(tally, demand, text_of(amount, text), PS_DECIMAL_POINT));
        }
    }
    return PS_OK;
}

/* Python writes NaN and Infinity, which JSON lacks. They become null and "inf". */
static bool mend_numbers(const char *text, ps_buffer *mended, ps_arena *arena)
{
    const char *copied = text, *c = text;
    for (bool quoted = false; *c != '\0'; c++) {
        if (quoted && *c == '\\' && c[1] != '\0') {
            c++;
            continue;
        }
        quoted ^= *c == '"';
        bool is_nan = ps_starts_with(c, "NaN");
        if (quoted || !(is_nan || ps_starts_with(c + (*c == '-'), "Infinity")))
            continue;
        const char *stand_in = is_nan ? "null" : "\"inf\"";
        ps_buffer_add(arena, mended, copied, (size_t)(c - copied));
        ps_buffer_add(arena, mended, stand_in, strlen(stand_in));
        copied = c + (is_nan ? strlen("NaN") : strlen("Infinity") + (*c == '-'));
        c = copied - 1;
    }
    return ps_buffer_add(arena, mended, copied, strlen(copied)) && !arena->failed;
}

static ps_status parse(ps_text *text, json_t **graph)
{
    const char *whole;
    PS_TRY(ps_text_peek(text, SIZE_MAX, &whole));
    ps_arena arena = {0};
    ps_buffer mended = {0};
    json_error_t error = {0};
    bool is_odd = strstr(whole, "NaN") || strstr(whole, "Infinity");
    bool has_memory = !is_odd || mend_numbers(whole, &mended, &arena);
    if (has_memory) {
        whole = is_odd ? mended.items : whole;
        *graph = ps_json_parse(whole, strlen(whole), JSON_REJECT_DUPLICATES, &error);
        has_memory = *graph || errno != ENOMEM;
    }
    ps_arena_free(&arena);
    if (!has_memory)
        return ps_out_of_memory(text->context);
    if (*graph)
        return PS_OK;
    text->line = (size_t)ps_max(error.line, 0);
    return ps_text_reject(text, "broken JSON: %s", error.text);
}

ps_status ps_read_node_link(ps_text *text, ps_draft *draft)
{
    json_t *graph;
    PS_TRY(parse(text, &graph));
    ps_status status = ps_text_at(text, copy_graph(graph, draft));
    json_decref(graph);
    return status;
}

ps_status ps_read_node_link_demands(ps_text *text, ps_tally *tally)
{
    json_t *graph;
    PS_TRY(parse(text, &graph));
    ps_status status = ps_text_at(text, copy_demands(graph, tally));
    json_decref(graph);
    return status;
}
