/* Traffic as a table with a row per demand. Without a header, the columns are in this order. */
#include "base/table.h"
#include "input/formats.h"
#include "input/traffic/matrix.h"
#include "input/traffic/path.h"

#include <stdlib.h>
#include <string.h>

enum { SOURCE, DESTINATION, PACKETS, PATH, LINKS };

static const ps_column columns[] = {
    [SOURCE] = PS_SOURCE_NAMES,
    [DESTINATION] = (PS_DESTINATION_NAMES),
    [PACKETS] = ("packets|pkts|packetcount|numpackets|count|demand|demands|demandvalue|value|"
                 "volume|traffic|amount|load|weight|rate|bw|bandwidth"),
    [PATH] = "path|paths|route",
    [LINKS] = "links",
};

static bool is_demand(const ps_table *row, const void *network)
{
    return row->cells.count >= 2 &&
           (ps_network_find(network, ps_cell(row, 0)) != PS_NONE ||
            ps_network_find(network, ps_cell(row, 1)) != PS_NONE || ps_is_all_numbers(row));
}

static bool is_node(const char *cell, const void *network)
{
    return ps_network_find(network, cell) != PS_NONE;
}

typedef struct {
    ps_tally *tally;
    ps_path_parser paths;
    ps_matrix matrix;
    bool is_matrix;
    bool started, counted; /* whether the table has counts */
    size_t rows;

    /* The second cell of a first row that may count the nodes and the demands; or 0. */
    size_t claimed_rows;
} reader;

/* A table without counts has one packet a row. But a column that we do not know might be them. */
static ps_status start(reader *r, const ps_table *row)
{
    const ps_header *header = &row->header;
    r->started = true;
    r->is_matrix |= header->width == 0 && ps_starts_matrix(row, r->tally->network);
    r->counted =
        header->width > 0 ? header->position[PACKETS] != PS_ABSENT : row->cells.count > PACKETS;
    if (header->width == 0 && row->cells.count == 2 && ps_is_all_numbers(row) &&
        strtoull(ps_cell(row, 0), NULL, 10) == r->tally->network->listed_count)
        r->claimed_rows = (size_t)strtoull(ps_cell(row, 1), NULL, 10);
    for (int i = 0; (size_t)i < header->width; i++) {
        bool known = header->names[i][0] == '\0';
        for (size_t c = 0; c < PS_COUNT_OF(columns); c++)
            known |= header->position[c] == i;
        if (!known && !r->counted)
            return ps_reject(
                r->tally->context,
                "no column is named packets, and \"%.100s\" is unknown; name the counts so, or for "
                "one packet a row keep only the source and destination",
                header->names[i]);
        if (!known)
            ps_warn(r->tally->context, "%s: the column \"%.100s\" is unknown, and left out",
                    row->text->source->name, header->names[i]);
    }
    return PS_OK;
}

static ps_status take_demand(void *state, const ps_table *row)
{
    reader *r = state;
    const ps_network *network = r->tally->network;
    ps_context *context = r->tally->context;
    if (!r->started)
        PS_TRY(start(r, row));
    if (r->is_matrix)
        return ps_matrix_take_row(&r->matrix, row, r->tally);
    r->rows++;
    ps_matrix_watch_row(&r->matrix, row, network);
    if (row->cells.count < 2)
        return ps_reject(context, "expected source,destination,packets, but found \"%.100s\"",
                         ps_cell(row, 0));

    ps_demand demand = {0};
    ps_amount amount = {.whole = 1};
    PS_TRY(ps_network_lookup(network, ps_field(row, SOURCE), &demand.source, context));
    PS_TRY(ps_network_lookup(network, ps_field(row, DESTINATION), &demand.destination, context));
    const char *nodes = ps_field(row, PATH), *links = ps_field(row, LINKS);
    if (row->header.width == 0 && (row->cells.count > (r->counted ? PS_COUNT_OF(columns) : 2) ||
                                   (*nodes && !strchr(nodes, '>'))))
        return ps_reject(context, "the row has too many cells; quote any that holds the separator, "
                                  "or name the columns in a header");
    if (r->counted)
        PS_TRY(ps_parse_amount(ps_field(row, PACKETS), row->decimal, &amount, context));
    if ((*nodes || *links) && demand.source != demand.destination)
        PS_TRY(ps_parse_path(&r->paths, r->tally, nodes, links, &demand));
    return ps_tally_add(r->tally, demand, amount);
}

static ps_status read_table(ps_text *text, ps_tally *tally, bool is_matrix)
{
    ps_layout layout = {columns, PS_COUNT_OF(columns), 2, is_demand, tally->network, is_node,
                        false};
    reader r = {.tally = tally, .is_matrix = is_matrix};
    PS_TRY(ps_table_read(text, &layout, take_demand, &r));
    if (r.claimed_rows > 1 && r.claimed_rows == r.rows - 1)
        ps_warn(text->context,
                "%s: the first row is read as a demand; if it counts the nodes and the other rows, "
                "delete it",
                text->source->name);
    return ps_at(text->context, text->source->name, 0,
                 ps_matrix_finish(&r.matrix, r.is_matrix, tally));
}

ps_status ps_read_traffic_table(ps_text *text, ps_tally *tally)
{
    return read_table(text, tally, false);
}

ps_status ps_read_traffic_matrix(ps_text *text, ps_tally *tally)
{
    return read_table(text, tally, true);
}
