/* A topology as a table with a row per directed link: an edge list. With a header, any further
 * columns are attributes. Without one, the third is the weight, or networkx's dictionary, and
 * the first row may count the nodes and the edges. */
#include "base/table.h"
#include "input/formats.h"
#include "input/topology/cell_attribute.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FROM, TO };

static const ps_column columns[] = {PS_SOURCE_NAMES "|nodea|sitea|aend",
                                    PS_DESTINATION_NAMES "|nodeb|siteb|bend|zend"};

typedef struct {
    ps_draft *draft;
    ps_text *text;
    size_t width; /* of the first row, without a header */

    /* A first row of two whole numbers is added as a link, and judged when all rows are known. */
    struct {
        size_t line; /* 0 if there is no such row */
        int64_t nodes, edges;
        size_t wider_line; /* of the second row, if that has more cells; or 0 */
    } counts;
} reader;

/* A number, with or without a unit. */
static bool is_value(const char *cell)
{
    return ps_is_number(cell) || (*cell >= '0' && *cell <= '9' && !strchr(cell, ','));
}

static bool is_link(const ps_table *row, const void *state)
{
    (void)state;
    const char *third = ps_cell(row, 2);
    /* A separator inside a name mostly means that the row is split at the wrong one. */
    bool split = !strpbrk(ps_cell(row, FROM), "\t;") && !strpbrk(ps_cell(row, TO), "\t;{");
    return split && (row->cells.count == 2 || *third == '{' || is_value(third));
}

/* Gephi has a column Type. */
static bool says_undirected(const ps_table *row)
{
    for (size_t i = 0; i < row->header.width; i++)
        if (ps_is_keyword(row->header.names[i], "type"))
            return ps_is_keyword(ps_cell(row, (int)i), "undirected");
    return false;
}

/* pandas writes 2 as 2.0 in a column that has had a gap. */
static ps_status check_no_twins(const ps_draft *draft)
{
    for (size_t v = 0; v < draft->nodes.count; v++) {
        const char *id = draft->nodes.items[v].id;
        size_t digits = strspn(id, "0123456789");
        char whole[PS_NAME_SIZE];
        memcpy(whole, id, digits);
        whole[digits] = '\0';
        if (strcmp(id + digits, ".0") == 0 &&
            ps_dictionary_find(&draft->network->by_id, whole) != PS_NONE)
            return ps_reject(draft->context,
                             "%s and %s may be one node or two; write each node one way", whole,
                             id);
    }
    return PS_OK;
}

static bool is_count(const char *cell, int64_t *count)
{
    size_t digits = strspn(cell, "0123456789");
    *count = strtoll(cell, NULL, 10);
    return digits > 0 && digits < 10 && cell[digits] == '\0';
}

static ps_status reject_width(const reader *r, size_t width, size_t first_width)
{
    r->text->foreign = true;
    return ps_reject(r->draft->context,
                     "the row has %zu cells but the first has %zu; an edge list has one link to a "
                     "row, and quotes around names with blanks",
                     width, first_width);
}

static ps_status check_plain_row(reader *r, const ps_table *row)
{
    size_t width = *ps_cell(row, 2) == '{' ? 2 : row->cells.count, index = r->draft->edges.count;
    r->text->foreign = !is_link(row, NULL);
    if (r->text->foreign)
        return ps_reject(r->draft->context,
                         "expected two nodes and perhaps a weight, or a header with source and "
                         "target");
    if (index == 0 && row->cells.count == 2 && is_count(ps_cell(row, 0), &r->counts.nodes) &&
        is_count(ps_cell(row, 1), &r->counts.edges))
        r->counts.line = row->line;
    if (index == 1 && r->counts.line > 0 && width > r->width)
        r->counts.wider_line = row->line;
    index -= r->counts.wider_line > 0; /* the links start below the counts */
    if (index == 0)
        r->width = width;
    if (width != r->width)
        return reject_width(r, width, r->width);
    return PS_OK;
}

static ps_status take_link(void *state, const ps_table *row)
{
    reader *r = state;
    const ps_header *header = &row->header;
    uint32_t from, to;
    if (header->width == 0)
        PS_TRY(check_plain_row(r, row));
    PS_TRY(ps_draft_mention(r->draft, ps_field(row, FROM), &from));
    PS_TRY(ps_draft_mention(r->draft, ps_field(row, TO), &to));
    PS_TRY(ps_draft_edge(r->draft, from, to, says_undirected(row)));
    for (int i = 0; (size_t)i < row->cells.count; i++) {
        char name[32] = "weight";
        if (i == header->position[FROM] || i == header->position[TO])
            continue;
        if (header->width == 0 && i > 2)
            (void)snprintf(name, sizeof name, "column%d", i + 1);
        PS_TRY(
            ps_take_cell_attribute(r->draft, row, i, header->width > 0 ? header->names[i] : name));
    }
    return PS_OK;
}

/* How many of the first edge's nodes, which are numbered first, no other edge has. */
static size_t count_strangers(const ps_draft *draft)
{
    const ps_edge *edges = draft->edges.items;
    size_t strangers = 0;
    for (uint32_t node = 0; node <= edges[0].to; node++) {
        bool met = false;
        for (size_t i = 1; i < draft->edges.count && !met; i++)
            met = edges[i].from == node || edges[i].to == node;
        strangers += !met;
    }
    return strangers;
}

/* The first row is counts if both fit the other rows, which may list each edge both ways. It is
 * ambiguous if it also makes a sound link between nodes of those rows. */
static ps_status judge_counts(const reader *r, const char *name)
{
    ps_draft *draft = r->draft;
    ps_context *context = draft->context;
    size_t strangers = count_strangers(draft);
    int64_t rows = (int64_t)draft->edges.count - 1,
            nodes = (int64_t)(draft->nodes.count - strangers);
    bool nodes_fit = nodes == r->counts.nodes;
    bool edges_fit = rows == r->counts.edges || rows == 2 * r->counts.edges;
    bool sound = strangers == 0 && r->counts.nodes != r->counts.edges && !r->counts.wider_line;

    if (nodes_fit && edges_fit && rows > 0 && !sound) {
        ps_warn(context,
                "%s:%zu: skipped the counts of nodes and edges; if this is a link, start the file "
                "with the header source,target",
                name, r->counts.line);
        return ps_draft_drop_first_edge(draft);
    }
    if (r->counts.wider_line > 0)
        return ps_at(context, name, r->counts.wider_line, reject_width(r, r->width, 2));
    if (nodes_fit && edges_fit && rows > 1) /* "2 1" above "1 2" is just a link and its reverse */
        return ps_at(context, name, r->counts.line,
                     ps_reject(context, "this is ambiguous: it may be a link, or the counts of "
                                        "nodes and edges; start the file with the header "
                                        "source,target, or delete the counts"));
    if (strangers > 0 && rows > 1 && (nodes_fit || (edges_fit && nodes < r->counts.nodes)))
        ps_warn(context,
                "%s:%zu: read as a link, since the other rows have %" PRId64 " nodes and %" PRId64
                " edges; if it is meant to count them, delete it",
                name, r->counts.line, nodes, rows);
    return PS_OK;
}

/* A header that we do not know would be read as a link between two nodes of its own. */
static ps_status check_first_link(const ps_draft *draft, const char *name)
{
    const ps_node *nodes = draft->nodes.items;
    if (draft->edges.count <= 2 || count_strangers(draft) < 2 || ps_is_number(nodes[0].id))
        return PS_OK;
    for (int end = FROM; end <= TO; end++)
        if (ps_is_keyword(nodes[0].id, columns[end]) || ps_is_keyword(nodes[1].id, columns[end]))
            return ps_at(draft->context, name, 0, ps_lacks_column(columns[!end], draft->context));
    ps_warn(draft->context,
            "%s: the first row links \"%s\", which no other row has; if it is a header, name the "
            "columns source and target",
            name, nodes[0].id);
    return PS_OK;
}

static uint32_t piece_of(uint32_t *parents, uint32_t node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* Any text with two words to a line can be read as links. In a real list, the nodes are numbers, or
 * a tenth of them stand in both columns, or half of them hang together. In settings and the like,
 * the keys are on the left, and their values on the right join few of them. */
static ps_status looks_like_links(ps_draft *draft, bool *is_likely)
{
    size_t count = draft->nodes.count, numbers = 0, in_both = 0, largest = 0;
    uint32_t *parents, *sizes;
    uint8_t *sides; /* a bit for each column that has the node */
    PS_NEW(&draft->scratch, parents, count);
    PS_NEW(&draft->scratch, sizes, count);
    PS_NEW(&draft->scratch, sides, count);
    PS_TRY(ps_arena_check(&draft->scratch, draft->context));
    for (uint32_t v = 0; v < count; v++)
        parents[v] = v;
    for (size_t i = 0; i < draft->edges.count; i++) {
        const ps_edge *edge = &draft->edges.items[i];
        uint32_t piece = piece_of(parents, edge->from);
        parents[piece] = piece_of(parents, edge->to);
        sides[edge->from] |= 1;
        sides[edge->to] |= 2;
    }
    for (uint32_t v = 0; v < count; v++) {
        numbers += ps_is_number(draft->nodes.items[v].id);
        in_both += sides[v] == 3;
        largest = (size_t)ps_max((int64_t)largest, ++sizes[piece_of(parents, v)]);
    }
    *is_likely = numbers == count || 10 * in_both >= count || 2 * largest >= count;
    return PS_OK;
}

static ps_status read_links(ps_text *text, ps_draft *draft, bool is_sceptical)
{
    static const ps_table_layout layout = {columns, 2, 2, is_link, .takes_row_names = true};
    reader r = {.draft = draft, .text = text};
    const char *name = text->source->name;
    PS_TRY(ps_table_read(text, &layout, take_link, &r));
    if (r.counts.line > 0)
        PS_TRY(judge_counts(&r, name));
    PS_TRY(ps_at(draft->context, name, 0, check_no_twins(draft)));
    if (r.width == 0)
        return PS_OK;
    bool is_likely = true;
    if (is_sceptical)
        PS_TRY(looks_like_links(draft, &is_likely));
    text->foreign = !is_likely;
    if (!is_likely)
        return ps_reject(draft->context, "%s: as a list of links, this falls into small pieces",
                         name);
    return check_first_link(draft, name);
}

ps_status ps_read_link_table(ps_text *text, ps_draft *draft)
{
    return read_links(text, draft, false);
}

ps_status ps_read_likely_link_table(ps_text *text, ps_draft *draft)
{
    return read_links(text, draft, true);
}
