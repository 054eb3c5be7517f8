/* The output of the generator BRITE: a title, its models, and sections of nodes and of edges. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>
#include <string.h>

bool ps_is_brite(const char *start)
{
    return ps_has_shape(start, "topology: (");
}

void ps_mend_brite(ps_source *source)
{
    if (!ps_is_brite((const char *)source->head))
        return;
    for (size_t i = 0; i < source->head_size; i++)
        if (source->head[i] == '\0')
            source->head[i] = ' ';
}

/* The title's punctuation differs among BRITE's versions: "Nodes: ( 4 )" or "Nodes: (4):". */
static ps_status read_title(ps_record *r, const char *shape, const char *meaning, int64_t *count)
{
    char number[PS_NUMERAL_SIZE] = "";
    PS_TRY(ps_expect_record(r, shape, meaning));
    const char *digits = r->line + strcspn(r->line, "0123456789");
    ps_append(number, sizeof number, "%.*s", (int)strspn(digits, "0123456789"), digits);
    return ps_parse_count(number, PS_DECIMAL_POINT, count, r->context);
}

/* The last word is D for a directed edge. One between autonomous systems may have the delay -1,
 * for none. */
static ps_status take_edge(const ps_record *r, void *draft)
{
    bool is_directed = strcmp(ps_word(r, r->words.count - 1), "D") == 0;
    PS_TRY(ps_draft_join(draft, ps_word(r, 1), ps_word(r, 2), !is_directed));
    PS_TRY(ps_draft_attribute(draft, "length", ps_word(r, 3)));
    if (*ps_word(r, 4) != '-')
        PS_TRY(ps_draft_quantity(draft, "delay", ps_word(r, 4), "ms"));
    return ps_draft_quantity(draft, "capacity", ps_word(r, 5), "Mbps");
}

static ps_status read_brite(ps_record *r, void *draft)
{
    static const ps_section nodes = {"nodes", "%s %f %f", "a node's id, x and y",
                                     ps_take_placed_node};
    static const ps_section edges = {"edges", "%s %s %s %f %f %f",
                                     "an edge's id, two nodes, length, delay and bandwidth",
                                     take_edge};
    int64_t count;
    while (r->words.count > 0 && !ps_has_shape(r->line, "nodes:"))
        PS_TRY(ps_next_record(r));
    PS_TRY(read_title(r, "nodes:", "\"Nodes:\" and their count", &count));
    PS_TRY(ps_check_size(count, 0, r->context));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(r, &nodes, count, draft));
    PS_TRY(read_title(r, "edges:", "\"Edges:\" and their count", &count));
    PS_TRY(ps_check_size(0, count, r->context));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(r, &edges, count, draft));
    return ps_expect_end(r);
}

ps_status ps_read_brite(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_brite, draft);
}
