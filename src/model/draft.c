#include "model/draft.h"

#include "base/number.h"
#include "base/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void ps_draft_init(ps_draft *draft, ps_network *network, ps_arena *arena, ps_context *context)
{
    *network = (ps_network){.tick_femtoseconds = 1000000000};
    *draft = (ps_draft){.network = network, .arena = arena, .context = context};
}

void ps_draft_free(ps_draft *draft)
{
    ps_arena_free(&draft->scratch);
}

ps_status ps_check_size(int64_t nodes, int64_t links, ps_context *context)
{
    if (nodes > PS_MAX_NODES)
        return ps_reject(context, "the network exceeds the limit of %d nodes", PS_MAX_NODES);
    if (links > PS_MAX_LINKS)
        return ps_reject(context, "the network exceeds the limit of %d links", PS_MAX_LINKS);
    return PS_OK;
}

static ps_status normalize(const ps_draft *draft, const char *text, char normal[PS_NAME_SIZE])
{
    if (!ps_normalize(text, normal))
        return ps_reject(draft->context, "the name \"%.40s...\" exceeds the limit of %d bytes",
                         text, PS_NAME_SIZE - 1);
    return PS_OK;
}

ps_status ps_draft_node(ps_draft *draft, const char *id)
{
    uint32_t node = (uint32_t)draft->nodes.count;
    char normal[PS_NAME_SIZE];
    normal[0] = '\0';
    PS_TRY(ps_check_size(node + 1, 0, draft->context));
    if (id)
        PS_TRY(normalize(draft, id, normal));
    else
        ps_append(normal, sizeof normal, "%u", node);
    if (normal[0] == '\0')
        return ps_reject(draft->context, "a node has an empty id");
    if (ps_dictionary_find(&draft->network->by_id, normal) != PS_NONE)
        return ps_reject(draft->context, "two nodes have the id \"%.200s\"", normal);

    const char *kept = ps_copy(draft->arena, normal, strlen(normal));
    if (!kept || !PS_PUSH(draft->arena, draft->nodes, (ps_node){kept, kept, .x = NAN, .y = NAN}) ||
        !ps_dictionary_put(draft->arena, &draft->network->by_id, kept, node))
        return ps_out_of_memory(draft->context);
    return PS_OK;
}

ps_status ps_draft_numbered_nodes(ps_draft *draft, int64_t first, int64_t count)
{
    PS_TRY(ps_check_size(count, 0, draft->context));
    for (int64_t number = first; number < first + count; number++) {
        char id[24] = "";
        ps_append(id, sizeof id, "%lld", (long long)number);
        PS_TRY(ps_draft_node(draft, id));
    }
    return PS_OK;
}

ps_status ps_draft_label(ps_draft *draft, uint32_t node, const char *label)
{
    char normal[PS_NAME_SIZE];
    PS_TRY(normalize(draft, label, normal));
    if (normal[0] == '\0')
        return PS_OK;
    draft->nodes.items[node].name = ps_copy(draft->arena, normal, strlen(normal));
    draft->nodes.items[node].is_named_by_drawing = false;
    return ps_arena_check(draft->arena, draft->context);
}

ps_status ps_draft_find(ps_draft *draft, const char *id, uint32_t *node)
{
    char normal[PS_NAME_SIZE];
    PS_TRY(normalize(draft, id, normal));
    *node = ps_dictionary_find(&draft->network->by_id, normal);
    if (*node == PS_NONE)
        return ps_reject(draft->context, "no node has the id \"%.200s\"; declare it", normal);
    return PS_OK;
}

ps_status ps_draft_mention(ps_draft *draft, const char *id, uint32_t *node)
{
    char normal[PS_NAME_SIZE];
    PS_TRY(normalize(draft, id, normal));
    *node = ps_dictionary_find(&draft->network->by_id, normal);
    if (*node != PS_NONE)
        return PS_OK;
    *node = (uint32_t)draft->nodes.count;
    return ps_draft_node(draft, normal);
}

ps_status ps_draft_edge(ps_draft *draft, uint32_t from, uint32_t to, bool two_way)
{
    two_way |= draft->undirected;
    draft->network->link_count += from == to ? 0 : two_way ? 2 : 1;
    PS_TRY(ps_check_size(0, ps_max(draft->network->link_count, (int64_t)draft->edges.count),
                         draft->context));
    if (!PS_PUSH(&draft->scratch, draft->edges, (ps_edge){from, to, two_way}))
        return ps_out_of_memory(draft->context);
    return PS_OK;
}

ps_status ps_draft_join(ps_draft *draft, const char *from, const char *to, bool two_way)
{
    uint32_t ends[2];
    PS_TRY(ps_draft_find(draft, from, &ends[0]));
    PS_TRY(ps_draft_find(draft, to, &ends[1]));
    return ps_draft_edge(draft, ends[0], ends[1], two_way);
}

ps_status ps_draft_make_two_way(ps_draft *draft)
{
    for (size_t i = 0; i < draft->edges.count; i++) {
        ps_edge *edge = &draft->edges.items[i];
        draft->network->link_count += !edge->two_way && edge->from != edge->to;
        edge->two_way = true;
    }
    return ps_check_size(0, draft->network->link_count, draft->context);
}

ps_status ps_draft_drop_first_edge(ps_draft *draft)
{
    ps_network *network = draft->network;
    ps_node *nodes = draft->nodes.items;
    size_t count = draft->edges.count;
    draft->nodes.items = NULL;
    draft->nodes.count = draft->nodes.capacity = draft->edges.count = 0;
    network->by_id = (ps_dictionary){0};
    network->link_count = 0;
    for (size_t i = 1; i < count; i++) {
        ps_edge edge = draft->edges.items[i];
        PS_TRY(ps_draft_mention(draft, nodes[edge.from].id, &edge.from));
        PS_TRY(ps_draft_mention(draft, nodes[edge.to].id, &edge.to));
        PS_TRY(ps_draft_edge(draft, edge.from, edge.to, edge.two_way));
    }
    for (size_t i = 0; i < network->attributes.count; i++)
        network->attributes.items[i].edge--;
    ps_release(draft->arena, nodes);
    return PS_OK;
}

ps_status ps_draft_attribute(ps_draft *draft, const char *name, const char *value)
{
    ps_network *network = draft->network;
    size_t length;
    value = ps_bare_value(value, &length);
    if (*name == '\0' || length == 0)
        return PS_OK;
    ps_attribute attribute = {(uint32_t)draft->edges.count - 1,
                              ps_dictionary_find(&draft->attribute_numbers, name),
                              ps_copy(draft->arena, value, length)};
    if (attribute.name == PS_NONE) {
        attribute.name = (uint32_t)network->attribute_names.count;
        const char *kept = ps_copy(draft->arena, name, strlen(name));
        if (!kept || !PS_PUSH(draft->arena, network->attribute_names, kept) ||
            !ps_dictionary_put(&draft->scratch, &draft->attribute_numbers, kept, attribute.name))
            return ps_out_of_memory(draft->context);
    }
    if (!attribute.value || !PS_PUSH(draft->arena, network->attributes, attribute))
        return ps_out_of_memory(draft->context);
    return PS_OK;
}

ps_status ps_draft_quantity(ps_draft *draft, const char *name, const char *number, const char *unit)
{
    char value[2 * PS_NUMERAL_SIZE] = "";
    if (*number != '\0')
        ps_append(value, sizeof value, "%.*s%s", PS_NUMERAL_SIZE, number, unit);
    return ps_draft_attribute(draft, name, value);
}

enum { TYPE = 1, SWITCH, NAME, LABEL, POSITION, X, Y, LONGITUDE, LATITUDE };

static const char *const node_attributes[PS_NODE_ATTRIBUTE_RANKS + 1] = {
    [TYPE] = "type|nodetype|devicetype|device|kind|role",
    [SWITCH] = "switch|isswitch",
    [NAME] = "name",
    [LABEL] = "label",
    [POSITION] = "pos",
    [X] = "x",
    [Y] = "y",
    [LONGITUDE] = "longitude|lon|lng",
    [LATITUDE] = "latitude|lat",
};

static const char true_words[] = "1|1.0|true|yes", false_words[] = "0|0.0|false|no";

static const char switch_types[] =
    "switch|switches|sw|coreswitch|aggregationswitch|aggswitch|edgeswitch|accessswitch|torswitch|"
    "leafswitch|spineswitch|ethernetswitch|l2switch|l3switch|ovsswitch|ovskernelswitch|nvswitch";

int ps_node_attribute_rank(const char *name)
{
    int rank = PS_NODE_ATTRIBUTE_RANKS;
    while (rank > 0 && !ps_is_keyword(name, node_attributes[rank]))
        rank--;
    return rank;
}

bool ps_rank_marks_switches(int rank)
{
    return rank == TYPE || rank == SWITCH;
}

static bool mentions_switch(const char *type)
{
    while (*type != '\0' && strncasecmp(type, "switch", strlen("switch")) != 0)
        type++;
    return *type != '\0';
}

static ps_status take_type(ps_draft *draft, ps_node *node, const char *type)
{
    if (ps_is_keyword(type, switch_types))
        node->is_switch = true;
    else if (ps_is_keyword(type, "host|endhost|server"))
        draft->has_host_type = true;
    else if (!draft->doubtful_type && mentions_switch(type))
        draft->doubtful_type = ps_copy(&draft->scratch, type, strlen(type));
    else if (*type != '\0' && !draft->other_type)
        draft->other_type = ps_copy(&draft->scratch, type, strlen(type));
    draft->has_router_type |= ps_is_keyword(type, "router");
    return ps_arena_check(&draft->scratch, draft->context);
}

/* A flag that is true or false overrides the node's type. Any other value is no flag: it may name
 * the switch that a host is attached to. */
static void take_switch_flag(ps_draft *draft, ps_node *node, const char *flag)
{
    if (ps_is_keyword(flag, true_words))
        node->is_switch = draft->has_switch_flag = true;
    else if (ps_is_keyword(flag, false_words))
        node->is_switch = false;
}

/* Returns what follows the number. */
static const char *read_coordinate(const char *text, float *coordinate)
{
    char *end;
    size_t length;
    text = ps_bare_value(text + strspn(text, "[(, "), &length);
    double value = strtod(text, &end);
    if (end > text && fabs(value) < 1e30)
        *coordinate = (float)value;
    return end;
}

bool ps_is_node_value(int rank, const char *value)
{
    float coordinate = NAN;
    if (rank == SWITCH)
        return ps_is_keyword(value, true_words) || ps_is_keyword(value, false_words);
    return rank <= POSITION || (*read_coordinate(value, &coordinate) == '\0' && !isnan(coordinate));
}

void ps_draft_place(ps_draft *draft, uint32_t node, const char *x, const char *y)
{
    read_coordinate(x, &draft->nodes.items[node].x);
    read_coordinate(y, &draft->nodes.items[node].y);
}

ps_status ps_draft_node_attribute(ps_draft *draft, uint32_t node, int rank, const char *value)
{
    ps_node *n = &draft->nodes.items[node];
    if (ps_rank_marks_switches(rank)) {
        char word[PS_NAME_SIZE];
        if (!ps_normalize(value, word)) /* it is too long to be a word that we know */
            return PS_OK;
        if (rank == TYPE)
            return take_type(draft, n, word);
        take_switch_flag(draft, n, word);
    }
    if (rank == POSITION)
        read_coordinate(read_coordinate(value, &n->x), &n->y);
    else if (rank > POSITION)
        read_coordinate(value, rank == X || rank == LONGITUDE ? &n->x : &n->y);
    draft->network->geographic |= rank == LATITUDE && *value != '\0';
    return rank == NAME || rank == LABEL ? ps_draft_label(draft, node, value) : PS_OK;
}

void ps_draft_grid(ps_draft *draft, const char *sides)
{
    ps_network *network = draft->network;
    int64_t nodes = 1;
    unsigned count = 0;
    for (char *end; count < PS_MAX_DIMENSIONS && *sides >= '1' && *sides <= '9';
         sides = end + (*end == 'x')) {
        network->sides[count] = (uint32_t)ps_min(strtoll(sides, &end, 10), INT32_MAX);
        nodes = ps_multiply(nodes, network->sides[count++]);
    }
    network->dimensions = *sides == '\0' && (size_t)nodes == draft->nodes.count ? count : 0;
}

/* Labels that stand alone are taken first. The others get "@id", again if that is taken too. */
static ps_status name_nodes(ps_draft *draft)
{
    ps_network *network = draft->network;
    ps_dictionary uses = {0};
    for (uint32_t v = 0; v < network->node_count; v++) {
        const char *label = network->nodes[v].name;
        uint32_t count = ps_dictionary_find(&uses, label) == PS_NONE ? 1 : 2;
        if (!ps_dictionary_put(&draft->scratch, &uses, label, count))
            return ps_out_of_memory(draft->context);
    }
    for (uint32_t v = 0; v < network->node_count; v++) {
        ps_node *node = &network->nodes[v];
        bool taken = node->name != node->id && ps_dictionary_find(&uses, node->name) > 1;
        while (taken) {
            node->name = ps_format(draft->arena, "%s@%s", node->name, node->id);
            PS_TRY(ps_arena_check(draft->arena, draft->context));
            taken = ps_dictionary_find(&uses, node->name) != PS_NONE ||
                    ps_dictionary_find(&network->by_name, node->name) != PS_NONE;
        }
        if (!ps_dictionary_put(draft->arena, &network->by_name, node->name, v))
            return ps_out_of_memory(draft->context);
    }
    return PS_OK;
}

/* A file of switches alone leaves its hosts out, so the switches stand for them. So does a map of
 * sites, as in the Topology Zoo, whose types tell switches from routers and name no host. A file
 * that uses the attribute "switch" is taken at its word. */
static void settle_hosts(ps_draft *draft, const char *name)
{
    size_t switches = 0;
    for (size_t v = 0; v < draft->nodes.count; v++)
        switches += draft->nodes.items[v].is_switch;
    bool is_map = switches > 0 && draft->has_router_type && !draft->has_host_type;
    if ((switches == draft->nodes.count || is_map) && !draft->has_switch_flag) {
        ps_warn(draft->context, "%s: %s, so all count as hosts", name,
                is_map ? "the nodes' types name switches and routers but no host"
                       : "every node has the type of a switch");
        for (size_t v = 0; v < draft->nodes.count; v++)
            draft->nodes.items[v].is_switch = false;
    }
    const char *doubtful = draft->doubtful_type;
    if (!doubtful && draft->has_host_type)
        doubtful = draft->other_type;
    if (doubtful && !draft->has_switch_flag)
        ps_warn(draft->context,
                "%s: nodes of the type \"%.100s\" count as hosts too; if they only forward, give "
                "them the type switch",
                name, doubtful);
}

ps_status ps_draft_finish(ps_draft *draft, const char *name)
{
    ps_network *network = draft->network;
    if (draft->nodes.count == 0)
        return ps_reject(draft->context, "%s: the network has no nodes", name);
    network->nodes = draft->nodes.items;
    network->node_count = network->listed_count = (uint32_t)draft->nodes.count;
    PS_TRY(name_nodes(draft));
    settle_hosts(draft, name);

    ps_link *link = PS_NEW(draft->arena, network->links, network->link_count);
    if (!link)
        return ps_out_of_memory(draft->context);
    size_t loops = 0;
    for (uint32_t i = 0; i < draft->edges.count; i++) {
        const ps_edge *edge = &draft->edges.items[i];
        if (edge->from == edge->to) {
            loops++;
            continue;
        }
        *link++ = (ps_link){.from = edge->from, .to = edge->to, .service = 1, .edge = i};
        if (edge->two_way)
            *link++ = (ps_link){.from = edge->to, .to = edge->from, .service = 1, .edge = i};
    }
    if (loops > 0)
        ps_warn(draft->context, "%s: dropped %zu self-loop%s", name, loops, loops > 1 ? "s" : "");
    return ps_network_connect(network, draft->arena, draft->context);
}
