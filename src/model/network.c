#include "model/network.h"

#include "base/words.h"

#include <string.h>

static void fill_adjacency(const ps_network *network, ps_adjacency *adjacency, bool outward)
{
    const ps_link *links = network->links;
    for (uint32_t e = 0; e < network->link_count; e++)
        adjacency->first[outward ? links[e].from : links[e].to] += !links[e].failed;
    for (uint32_t v = 0; v < network->node_count; v++)
        adjacency->first[v + 1] += adjacency->first[v];
    for (uint32_t e = network->link_count; e-- > 0;)
        if (!links[e].failed)
            adjacency->arcs[--adjacency->first[outward ? links[e].from : links[e].to]] =
                (struct ps_arc){e, outward ? links[e].to : links[e].from};
}

ps_status ps_network_connect(ps_network *network, ps_arena *arena, ps_context *context)
{
    PS_NEW(arena, network->out.first, network->node_count + 1);
    PS_NEW(arena, network->in.first, network->node_count + 1);
    PS_NEW(arena, network->out.arcs, network->link_count);
    PS_NEW(arena, network->in.arcs, network->link_count);
    PS_TRY(ps_arena_check(arena, context));
    fill_adjacency(network, &network->out, true);
    fill_adjacency(network, &network->in, false);
    return PS_OK;
}

bool ps_network_is_unit(const ps_network *network)
{
    for (uint32_t e = 0; e < network->link_count; e++)
        if (!network->links[e].failed && ps_link_time(&network->links[e]) != 1)
            return false;
    return true;
}

ps_status ps_network_lookup_id(const ps_network *network, const char *text, uint32_t *node,
                               ps_context *context)
{
    *node = ps_dictionary_find(&network->by_id, text);
    return *node != PS_NONE ? PS_OK : ps_network_lookup(network, text, node, context);
}

unsigned ps_translation_count(const ps_network *network)
{
    return network->translate ? network->axes : network->dimensions;
}

uint32_t ps_translate(const ps_network *network, unsigned axis, uint32_t node)
{
    if (network->translate)
        return network->translate(network, axis, node);
    uint32_t stride = 1;
    for (unsigned d = axis + 1; d < network->dimensions; d++)
        stride *= network->sides[d];
    return ps_step_digit(node, stride, network->sides[axis]);
}

const ps_attribute *ps_link_attributes(const ps_network *network, uint32_t link, size_t *count)
{
    const ps_attribute *all = network->attributes.items;
    uint32_t edge = network->links[link].edge;
    size_t first = 0, end = network->attributes.count;
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (all[middle].edge < edge)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < network->attributes.count && all[end].edge == edge)
        end++;
    *count = end - first;
    return *count > 0 ? all + first : NULL;
}

static uint32_t find_exactly(const ps_network *network, const char *text)
{
    uint32_t node = ps_dictionary_find(&network->by_name, text);
    return node != PS_NONE ? node : ps_dictionary_find(&network->by_id, text);
}

static uint32_t find_equivalent(const ps_network *network, const char *text)
{
    uint32_t node = find_exactly(network, text);
    char normal[PS_NAME_SIZE];
    if (node == PS_NONE && ps_normalize(text, normal))
        node = find_exactly(network, normal);
    return node;
}

uint32_t ps_network_find(const ps_network *network, const char *text)
{
    uint32_t node = ps_is_guarded(text) ? find_equivalent(network, text + 1) : PS_NONE;
    return node != PS_NONE ? node : find_equivalent(network, text);
}

/* Lists the nodes named label@id for this label; false if there are none. */
static bool list_namesakes(const ps_network *network, const char *label, char *list, size_t size)
{
    size_t length = strlen(label);
    list[0] = '\0';
    for (uint32_t v = 0; v < network->node_count; v++) {
        const ps_node *node = &network->nodes[v];
        if (strncmp(node->name, label, length) == 0 && node->name[length] == '@' &&
            strcmp(node->name + length + 1, node->id) == 0)
            ps_append(list, size, "%s\"%s\"", list[0] ? " or " : "", node->name);
    }
    return list[0] != '\0';
}

ps_status ps_network_lookup(const ps_network *network, const char *text, uint32_t *node,
                            ps_context *context)
{
    *node = ps_network_find(network, text);
    if (*node != PS_NONE)
        return PS_OK;
    if (text[0] == '\0')
        return ps_reject(context, "a node's name is missing");

    char namesakes[PS_MESSAGE_SIZE / 2];
    if (list_namesakes(network, text, namesakes, sizeof namesakes))
        return ps_reject(context, "several nodes have the label \"%.200s\"; write %s", text,
                         namesakes);

    ps_guess guess = {.typed = text};
    for (uint32_t v = 0; v < network->node_count; v++)
        ps_guess_consider(&guess, network->nodes[v].name);
    if (guess.best)
        return ps_reject(context, "no node named \"%.200s\"; did you mean \"%s\"?", text,
                         guess.best);
    return ps_reject(context, "no node named \"%.200s\"; the topology has names such as \"%s\"",
                     text, network->nodes[0].name);
}

bool ps_links_are_alike(const ps_network *network)
{
    const ps_link *model = NULL;
    for (const ps_link *link = network->links; link < network->links + network->link_count;
         link++) {
        if (link->failed)
            continue;
        if (model && (link->service != model->service || link->delay != model->delay))
            return false;
        model = link;
    }
    return true;
}

/* A breadth-first search that ignores directions gives each node a parent. In a forest every link
 * joins a node and its parent, and no two do so in the same direction. */
static void find_parents(const ps_network *network, uint32_t *parents, uint32_t *queue)
{
    const ps_adjacency *sides[] = {&network->out, &network->in};
    memset(parents, 0xff, network->node_count * sizeof *parents); /* PS_NONE */
    for (uint32_t root = 0, done = 0, queued = 0; root < network->node_count; root++) {
        if (parents[root] == PS_NONE)
            queue[queued++] = parents[root] = root;
        for (; done < queued; done++) {
            uint32_t v = queue[done];
            for (size_t side = 0; side < 2; side++) {
                for (uint32_t a = sides[side]->first[v]; a < sides[side]->first[v + 1]; a++) {
                    uint32_t next = sides[side]->arcs[a].node;
                    if (parents[next] == PS_NONE) {
                        parents[next] = v;
                        queue[queued++] = next;
                    }
                }
            }
        }
    }
}

ps_status ps_network_is_forest(const ps_network *network, bool *is_forest, ps_context *context)
{
    ps_arena scratch = {0};
    uint32_t *parents, *queue;
    bool *is_joined; /* to the parent and from it, by node */
    PS_NEW(&scratch, parents, network->node_count);
    PS_NEW(&scratch, queue, network->node_count);
    PS_NEW(&scratch, is_joined, 2 * (size_t)network->node_count);
    ps_status status = ps_arena_check(&scratch, context);
    *is_forest = status == PS_OK;
    if (status == PS_OK)
        find_parents(network, parents, queue);
    for (uint32_t e = 0; e < network->link_count && *is_forest; e++) {
        const ps_link *link = &network->links[e];
        if (link->failed)
            continue;
        bool goes_up = parents[link->from] == link->to;
        bool *joined = &is_joined[goes_up ? 2 * (size_t)link->from : 2 * (size_t)link->to + 1];
        *is_forest = (goes_up || parents[link->to] == link->from) && !*joined;
        *joined = true;
    }
    ps_arena_free(&scratch);
    return status;
}
