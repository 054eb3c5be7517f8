/* Cells of a file under test. What is well formed but cannot be is a violation, not bad input. */
#ifndef PS_VERIFY_CELLS_H
#define PS_VERIFY_CELLS_H

#include "base/table.h"
#include "model/network.h"

static inline ps_status ps_claimed_count(const ps_table *row, size_t column, int64_t *count)
{
    const char *text = ps_field(row, column);
    ps_status status = ps_parse_count(text, row->decimal, count, row->text->context);
    return status != PS_OK && text[0] == '-' && ps_is_number(text) ? PS_VIOLATION : status;
}

static inline ps_status ps_claimed_node(const ps_table *row, size_t column,
                                        const ps_network *network, uint32_t *node)
{
    const char *text = ps_field(row, column);
    ps_status status = ps_network_lookup(network, text, node, row->text->context);
    return status != PS_OK && text[0] != '\0' ? PS_VIOLATION : status;
}

#endif
