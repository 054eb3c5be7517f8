/* REPETITA's .graph and .demands. A section is a line such as "EDGES 322", a line of column names,
 * and that many rows. Links are directed, and nodes are named by position. */
#include "input/formats.h"
#include "input/record.h"

#include <inttypes.h>
#include <string.h>

bool ps_is_repetita(const char *start)
{
    return (ps_starts_with(start, "NODES") || ps_starts_with(start, "DEMANDS")) &&
           ps_has_shape(start, "nodes|demands %d $");
}

static bool is_title(const ps_record *r)
{
    return ps_has_shape(r->line, "nodes|edges|demands %s $");
}

/* Starts at the section's title, and ends at the row after the section. */
static ps_status read_section(ps_record *r, const ps_section *section, void *state)
{
    int64_t declared, rows = 0;
    if (r->words.count != 2 || strcmp(ps_word(r, 0), section->plural) != 0)
        return ps_reject(r->context, "expected the line \"%s count\" of REPETITA", section->plural);
    PS_TRY(ps_word_count(r, 1, &declared));
    size_t title_line = r->text->line;

    PS_TRY(ps_next_record(r));
    if (ps_has_shape(r->line, "label %s") && !ps_has_shape(r->line, "label %f"))
        PS_TRY(ps_next_record(r));
    for (; r->words.count > 0 && !is_title(r); rows++)
        PS_TRY(ps_read_section(r, section, 1, state));
    if (rows == declared)
        return PS_OK;
    r->text->line = title_line;
    return ps_reject(r->context,
                     "%s declares %" PRId64 " rows, but %" PRId64 " follow; correct the count",
                     section->plural, declared, rows);
}

static ps_status parse_ends(const ps_record *r, size_t nodes, uint32_t ends[2])
{
    for (size_t i = 0; i < 2; i++) {
        int64_t position;
        PS_TRY(ps_word_count(r, 1 + i, &position));
        if ((uint64_t)position >= nodes)
            return ps_reject(r->context,
                             "there is no node %" PRId64 "; the %zu nodes are numbered from 0",
                             position, nodes);
        ends[i] = (uint32_t)position;
    }
    return PS_OK;
}

static ps_status take_node(const ps_record *r, void *state)
{
    ps_draft *draft = state;
    PS_TRY(ps_draft_node(draft, NULL));
    if (r->words.count >= 3)
        ps_draft_place(draft, (uint32_t)draft->nodes.count - 1, ps_word(r, 1), ps_word(r, 2));
    return ps_draft_label(draft, (uint32_t)draft->nodes.count - 1, ps_word(r, 0));
}

/* The unit of `delay` differs from one of REPETITA's data sets to another. */
static ps_status take_edge(const ps_record *r, void *state)
{
    ps_draft *draft = state;
    uint32_t ends[2];
    PS_TRY(parse_ends(r, draft->nodes.count, ends));
    PS_TRY(ps_draft_edge(draft, ends[0], ends[1], false));
    PS_TRY(ps_draft_attribute(draft, "weight", ps_word(r, 3)));
    PS_TRY(ps_draft_quantity(draft, "bw", ps_word(r, 4), "kbps"));
    return ps_draft_attribute(draft, "delay", ps_word(r, 5));
}

static ps_status take_demand(const ps_record *r, void *state)
{
    ps_tally *tally = state;
    uint32_t ends[2];
    ps_amount amount;
    PS_TRY(parse_ends(r, tally->network->listed_count, ends));
    PS_TRY(ps_parse_amount(ps_word(r, 3), PS_DECIMAL_POINT, &amount, tally->context));
    return ps_tally_add(tally,
                        (ps_demand){.source = ps_node_at(tally->network, ends[0]),
                                    .destination = ps_node_at(tally->network, ends[1])},
                        amount);
}

static ps_status read_graph(ps_record *r, void *draft)
{
    PS_TRY(read_section(r, &(ps_section){"NODES", "%s", "a node", take_node}, draft));
    PS_TRY(read_section(
        r, &(ps_section){"EDGES", "%s %s %s", "a link's label and its two nodes", take_edge},
        draft));
    return ps_expect_end(r);
}

static ps_status read_demands(ps_record *r, void *tally)
{
    static const ps_section demands = {"DEMANDS", "%s %s %s %s",
                                       "a demand's label, its two nodes and its size", take_demand};
    PS_TRY(read_section(r, &demands, tally));
    return ps_expect_end(r);
}

ps_status ps_read_repetita_graph(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_graph, draft);
}

ps_status ps_read_repetita_demands(ps_text *text, ps_tally *tally)
{
    return ps_read_records(text, "#", read_demands, tally);
}
