/* The output of the generator Inet: the counts of nodes and of links, a line "id x y" for each
 * node, and a line "from to weight" for each link. Links go both ways. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>
#include <string.h>

static const char counts_shape[] = "%d %d $", node_shape[] = "%d %f %f $";

/* An edge list with weights may start with the same counts. Inet's first rows are numbered from 0,
 * and it has as many rows as both counts together. An edge list that has each link both ways has
 * so many too if the counts are equal, but then its second column holds only nodes. */
bool ps_is_inet(const char *start)
{
    if (!ps_has_shape(start, counts_shape))
        return false;
    char *rest;
    int64_t nodes = strtoll(start, &rest, 10), links = strtoll(rest, NULL, 10), rows = 0;
    bool has_far_x = false, is_chain = true; /* each row would link a node to the next */
    for (const char *line = ps_line_after(start); *line; line = ps_line_after(line), rows++) {
        if (rows >= nodes || !strchr(line, '\n'))
            continue;
        if (!ps_has_shape(line, node_shape) || strtoll(line, &rest, 10) != rows)
            return false;
        double x = strtod(rest, NULL);
        has_far_x |= x > (double)nodes;
        is_chain &= x == (double)(rows + 1) || rows + 1 == nodes;
    }
    if (strlen(start) >= PS_PREVIEW / 2 && rows - nodes < links) /* we see only the start */
        return has_far_x || (links > nodes && !is_chain);
    return rows - nodes == links && nodes > 0 && (has_far_x || nodes != links);
}

static ps_status take_link(const ps_record *r, void *draft)
{
    PS_TRY(ps_draft_join(draft, ps_word(r, 0), ps_word(r, 1), true));
    return ps_draft_attribute(draft, "weight", ps_word(r, 2));
}

static ps_status read_inet(ps_record *r, void *draft)
{
    int64_t nodes, links;
    PS_TRY(ps_expect_record(r, counts_shape, "the counts of nodes and links"));
    PS_TRY(ps_word_count(r, 0, &nodes));
    PS_TRY(ps_word_count(r, 1, &links));
    PS_TRY(ps_check_size(nodes, ps_multiply(2, links), r->context));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(
        r, &(ps_section){"nodes", node_shape, "a node's id, x and y", ps_take_placed_node}, nodes,
        draft));
    PS_TRY(ps_read_section(r, &(ps_section){"links", "%d %d", "a link's two nodes", take_link},
                           links, draft));
    return ps_expect_end(r);
}

ps_status ps_read_inet(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_inet, draft);
}
