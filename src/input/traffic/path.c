#include "input/traffic/path.h"

#include <inttypes.h>
#include <string.h>

/* Copies the text up to `end`, without blanks around it. */
static void copy_piece(const char *text, const char *end, char piece[PS_NAME_SIZE])
{
    text += strspn(text, " ");
    while (end > text && end[-1] == ' ')
        end--;
    size_t length = (size_t)ps_max(0, ps_min(end - text, PS_NAME_SIZE - 1));
    memcpy(piece, text, length);
    piece[length] = '\0';
}

static const char *past(const char *end)
{
    return *end ? end + 1 : NULL;
}

/* Takes the next node from `*cursor`, which becomes NULL after the last. A name may itself hold a
 * '>': the node that is expected, if any, is matched whole, and otherwise the shortest name. */
static ps_status take_node(const ps_tally *tally, const char **cursor, uint32_t expected,
                           uint32_t *node)
{
    char piece[PS_NAME_SIZE];
    const char *first_end = *cursor + strcspn(*cursor, ">");
    for (const char *end = first_end; end - *cursor < PS_NAME_SIZE;
         end += 1 + strcspn(end + 1, ">")) {
        copy_piece(*cursor, end, piece);
        *node = ps_network_find(tally->network, piece);
        if (*node != PS_NONE && (expected == PS_NONE || *node == expected)) {
            *cursor = past(end);
            return PS_OK;
        }
        if (*end == '\0')
            break;
    }
    copy_piece(*cursor, first_end, piece);
    PS_TRY(ps_network_lookup(tally->network, piece, node, tally->context));
    return ps_reject(tally->context, "the path has \"%s\" where \"%s\" belongs", piece,
                     ps_node_name(tally->network, expected == PS_NONE ? *node : expected));
}

static ps_status take_link(const ps_tally *tally, const char **cursor, uint32_t from,
                           uint32_t *link)
{
    const ps_network *network = tally->network;
    const char *end = *cursor + strcspn(*cursor, ">");
    char piece[PS_NAME_SIZE];
    copy_piece(*cursor, end, piece);
    *cursor = past(end);
    int64_t number;
    PS_TRY(ps_parse_count(piece, PS_DECIMAL_POINT, &number, tally->context));
    if (number >= network->link_count || network->links[number].from != from)
        return ps_reject(tally->context, "no link numbered %" PRId64 " leaves \"%s\"", number,
                         ps_node_name(network, from));
    *link = (uint32_t)number;
    return PS_OK;
}

static ps_status first_link(const ps_tally *tally, uint32_t from, uint32_t to, uint32_t *link)
{
    const ps_network *network = tally->network;
    for (uint32_t i = network->out.first[from]; i < network->out.first[from + 1]; i++) {
        *link = network->out.arcs[i].link;
        if (network->out.arcs[i].node == to)
            return PS_OK;
    }
    return ps_reject(tally->context, "the path goes from \"%s\" to \"%s\", but no link does",
                     ps_node_name(network, from), ps_node_name(network, to));
}

/* Each cursor is NULL where its cell is empty or used up. */
static ps_status walk(ps_path_parser *parser, const ps_tally *tally, const char *nodes,
                      const char *links, ps_demand *demand)
{
    const ps_network *network = tally->network;
    bool both = nodes && links;
    uint32_t at = demand->source, link = 0;
    if (nodes)
        PS_TRY(take_node(tally, &nodes, at, &at));
    while (nodes || links) {
        if (both && !(nodes && links))
            return ps_reject(tally->context, "the path and its links differ in length");
        uint32_t next = PS_NONE;
        if (links) {
            PS_TRY(take_link(tally, &links, at, &link));
            next = network->links[link].to;
        }
        bool chosen = next != PS_NONE;
        if (nodes)
            PS_TRY(take_node(tally, &nodes, next, &next));
        if (!chosen)
            PS_TRY(first_link(tally, at, next, &link));
        if (next == demand->source || parser->visited[next])
            return ps_reject(tally->context, "the path visits \"%s\" twice; remove the loop",
                             ps_node_name(network, next));
        parser->visited[next] = true;
        parser->links[demand->hops++] = link;
        at = next;
    }
    if (at != demand->destination)
        return ps_reject(tally->context, "the path ends at \"%s\", not at its destination \"%s\"",
                         ps_node_name(network, at), ps_node_name(network, demand->destination));
    return PS_OK;
}

ps_status ps_parse_path(ps_path_parser *parser, ps_tally *tally, const char *nodes,
                        const char *links, ps_demand *demand)
{
    if (ps_max(demand->source, demand->destination) >= tally->network->node_count)
        return PS_OK; /* the tally drops it */
    if (!parser->links) {
        PS_NEW(&tally->scratch, parser->links, tally->network->node_count);
        PS_NEW(&tally->scratch, parser->visited, tally->network->listed_count);
        PS_TRY(ps_arena_check(&tally->scratch, tally->context));
    }
    ps_status status = walk(parser, tally, *nodes ? nodes : NULL, *links ? links : NULL, demand);
    if (status != PS_OK)
        return tally->options->under_test ? PS_VIOLATION : status;

    uint32_t *kept;
    if (!PS_NEW(tally->arena, kept, demand->hops))
        return ps_out_of_memory(tally->context);
    for (uint32_t k = 0; k < demand->hops; k++) {
        kept[k] = parser->links[k];
        parser->visited[tally->network->links[kept[k]].to] = false;
    }
    demand->links = kept;
    return PS_OK;
}
