/* ndnSIM's annotated topology. After the line "router", each line has a node's name, a comment, and
 * its y and x. After the line "link", each has two nodes, and then as many as it likes of a rate,
 * a metric, a delay and a queue. Links go both ways. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>

/* The nodes may fill all that a recogniser sees. */
bool ps_is_ndnsim(const char *start)
{
    if (!ps_has_shape(start, "router $"))
        return false;
    const char *first = ps_line_after(start), *line = first;
    while (*line && !ps_has_shape(line, "link $") && !ps_has_shape(line, "%s na %f %f"))
        line = ps_line_after(line);
    return *line != '\0' || (line - start >= PS_PREVIEW / 2 &&
                             (ps_has_shape(first, "%s $") || ps_has_shape(first, "%s %s %f %f $")));
}

/* ndnSIM takes the place 0,0 for none. */
static ps_status take_router(const ps_record *r, ps_draft *draft)
{
    PS_TRY(ps_draft_node(draft, ps_word(r, 0)));
    if (strtod(ps_word(r, 2), NULL) != 0 || strtod(ps_word(r, 3), NULL) != 0)
        ps_draft_place(draft, (uint32_t)draft->nodes.count - 1, ps_word(r, 3), ps_word(r, 2));
    return PS_OK;
}

/* ndnSIM skips a link that has been listed the other way. */
static ps_status take_link(const ps_record *r, ps_draft *draft, ps_map *listed, size_t *skipped)
{
    static const char *const attributes[] = {"capacity", "metric", "delay", "queue"};
    uint32_t from, to;
    PS_TRY(ps_expect_record(r, "%s %s", "a link's two nodes"));
    PS_TRY(ps_draft_find(draft, ps_word(r, 0), &from));
    PS_TRY(ps_draft_find(draft, ps_word(r, 1), &to));
    if (ps_map_find(listed, (uint64_t)to << 32 | from)) {
        ++*skipped;
        return PS_OK;
    }
    if (!ps_map_put(&draft->scratch, listed, (uint64_t)from << 32 | to))
        return ps_out_of_memory(r->context);
    PS_TRY(ps_draft_edge(draft, from, to, true));
    for (size_t i = 0; i < PS_COUNT_OF(attributes); i++)
        PS_TRY(ps_draft_attribute(draft, attributes[i], ps_word(r, 2 + i)));
    return PS_OK;
}

static ps_status read_ndnsim(ps_record *r, void *draft)
{
    ps_map listed = {0};
    size_t skipped = 0;
    PS_TRY(ps_expect_record(r, "router $", "the line \"router\""));
    PS_TRY(ps_next_record(r));
    while (r->words.count > 0 && !ps_has_shape(r->line, "link $")) {
        PS_TRY(take_router(r, draft));
        PS_TRY(ps_next_record(r));
    }
    PS_TRY(ps_expect_record(r, "link $", "the line \"link\""));
    PS_TRY(ps_next_record(r));
    while (r->words.count > 0) {
        PS_TRY(take_link(r, draft, &listed, &skipped));
        PS_TRY(ps_next_record(r));
    }
    if (skipped > 0)
        ps_warn(r->context, "%s: skipped %zu links that were listed the other way, as ndnSIM does",
                r->text->source->name, skipped);
    return PS_OK;
}

ps_status ps_read_ndnsim(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_ndnsim, draft);
}
