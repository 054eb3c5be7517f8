#include "input/traffic/numbering.h"

#include <stdlib.h>
#include <string.h>

size_t ps_count_hosts(const ps_network *network)
{
    size_t hosts = 0;
    for (uint32_t v = 0; v < network->listed_count; v++)
        hosts += !network->nodes[v].is_switch;
    return hosts;
}

typedef struct {
    double number;
    uint32_t node;
} numbered_node;

static int compare_numbers(const void *a, const void *b)
{
    return PS_COMPARE(((const numbered_node *)a)->number, ((const numbered_node *)b)->number);
}

/* False if some node's name, or id, is no number. */
static bool read_numbers(const ps_network *network, const ps_numbering *nodes, bool from_ids,
                         numbered_node *numbered)
{
    for (size_t i = 0; i < nodes->count; i++) {
        const ps_node *node = &network->nodes[nodes->items[i]];
        const char *text = from_ids ? node->id : node->name;
        if (!ps_is_number(text))
            return false;
        numbered[i] = (numbered_node){strtod(text, NULL), nodes->items[i]};
    }
    return true;
}

/* Names are what users see, so they come before ids. */
static ps_status order_by_number(ps_tally *tally, const char *file, ps_numbering *nodes,
                                 numbered_node *numbered)
{
    bool by_name = read_numbers(tally->network, nodes, false, numbered);
    if (!by_name && !read_numbers(tally->network, nodes, true, numbered))
        return PS_OK;
    bool is_ascending = true, is_unbroken = true;
    for (size_t i = 1; i < nodes->count; i++)
        is_ascending &= numbered[i].number > numbered[i - 1].number;
    if (is_ascending)
        return PS_OK;
    qsort(numbered, nodes->count, sizeof *numbered, compare_numbers);
    double first = by_name && numbered->number == 1 ? 1 : 0;
    for (size_t i = 0; i < nodes->count; i++)
        is_unbroken &= numbered[i].number == first + (double)i;
    if (!is_unbroken && by_name)
        return ps_reject(tally->context, "this is ambiguous: the topology lists its numbered nodes "
                                         "out of order; label the matrix's rows and columns");
    if (!is_unbroken)
        return PS_OK;
    ps_warn(tally->context,
            "%s: its nodes are taken to be those numbered %.0f to %.0f, in that order, though the "
            "topology lists them in another",
            file, first, first + (double)nodes->count - 1);
    for (size_t i = 0; i < nodes->count; i++)
        nodes->items[i] = numbered[i].node;
    return PS_OK;
}

ps_status ps_number_nodes(ps_tally *tally, size_t size, const char *file, ps_numbering *nodes)
{
    const ps_network *network = tally->network;
    numbered_node *numbered;
    if (!PS_RESERVE(&tally->scratch, *nodes, size) || !PS_NEW(&tally->scratch, numbered, size))
        return ps_out_of_memory(tally->context);
    for (uint32_t i = 0; i < network->listed_count; i++) {
        uint32_t node = ps_node_at(network, i);
        if (size == network->listed_count || !network->nodes[node].is_switch)
            nodes->items[nodes->count++] = node;
    }
    return order_by_number(tally, file, nodes, numbered);
}
