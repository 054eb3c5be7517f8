/* Traffic as a table with a row per demand. Without a header, the columns are in this order. */
#include "base/table.h"
#include "input/formats.h"
#include "input/traffic/matrix.h"
#include "input/traffic/path.h"

#include <ctype.h>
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

static bool is_all_amounts(const ps_table *row)
{
    for (size_t i = 0; i < row->cells.count; i++) {
        const char *cell = row->cells.items[i];
        if (*cell && !ps_is_number(cell) && !ps_has_traffic_unit(cell))
            return false;
    }
    return true;
}

static bool is_demand(const ps_table *row, const void *network)
{
    return row->cells.count >= 2 &&
           (ps_network_find(network, ps_cell(row, 0)) != PS_NONE ||
            ps_network_find(network, ps_cell(row, 1)) != PS_NONE || is_all_amounts(row));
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
    bool started;
    int amounts; /* the position of their column; or PS_ABSENT for one packet a row */
    size_t rows;

    /* The second cell of a first row that may count the nodes and the demands; or 0. */
    size_t claimed_rows;
} reader;

/* A link's capacity and a packet's size have the units of traffic, but are none. */
static bool is_heading_with_unit(const char *name)
{
    char lower[PS_NAME_SIZE] = "";
    for (size_t i = 0; name[i] && i + 1 < sizeof lower; i++)
        lower[i] = (char)tolower((unsigned char)name[i]);
    ps_traffic_unit unit = ps_traffic_unit_of_heading(name);
    bool of_packet = unit.in_bytes && (strstr(lower, "packet") || strstr(lower, "mtu"));
    return unit.factor > 0 && !of_packet && !strstr(lower, "capacity");
}

/* The amounts are in the column with a known name, or else in the one whose name has a unit. */
static ps_status find_amounts(reader *r, const ps_header *header)
{
    r->amounts = header->position[PACKETS];
    for (int i = 0; header->position[PACKETS] == PS_ABSENT && (size_t)i < header->width; i++) {
        if (!is_heading_with_unit(header->names[i]))
            continue;
        if (r->amounts != PS_ABSENT)
            return ps_reject(
                r->tally->context,
                "the columns \"%.100s\" and \"%.100s\" may both be the traffic; keep one",
                header->names[r->amounts], header->names[i]);
        r->amounts = i;
    }
    return r->amounts == PS_ABSENT ? PS_OK
                                   : ps_tally_take_heading(r->tally, header->names[r->amounts]);
}

/* A table without amounts has one packet a row. But a column that we do not know might be them. */
static ps_status check_columns(const reader *r, const ps_table *row)
{
    const ps_header *header = &row->header;
    for (int i = 0; (size_t)i < header->width; i++) {
        bool known = header->names[i][0] == '\0' || i == r->amounts;
        for (size_t c = 0; c < PS_COUNT_OF(columns); c++)
            known |= header->position[c] == i;
        if (!known && r->amounts == PS_ABSENT)
            return ps_reject(
                r->tally->context,
                "no column is named packets, and \"%.100s\" is unknown; name the counts so, or by "
                "a unit such as bytes or Mbps, or for one packet a row keep only the source and "
                "destination",
                header->names[i]);
        if (!known)
            ps_warn(r->tally->context, "%s: the column \"%.100s\" is unknown, and left out",
                    row->text->source->name, header->names[i]);
    }
    return PS_OK;
}

static ps_status start(reader *r, const ps_table *row)
{
    r->started = true;
    if (row->header.width > 0) {
        PS_TRY(find_amounts(r, &row->header));
        return check_columns(r, row);
    }
    r->is_matrix |= ps_starts_matrix(row, r->tally->network);
    r->amounts = row->cells.count > PACKETS ? PACKETS : PS_ABSENT;
    if (row->cells.count == 2 && ps_is_all_numbers(row) &&
        strtoull(ps_cell(row, 0), NULL, 10) == r->tally->network->listed_count)
        r->claimed_rows = (size_t)strtoull(ps_cell(row, 1), NULL, 10);
    return PS_OK;
}

/* Where blanks separate the cells, "10 Mbps" is two of them. */
static bool has_unit_apart(const ps_table *row)
{
    return row->header.width == 0 && row->cells.count == PACKETS + 2 &&
           ps_is_number(ps_cell(row, PACKETS)) &&
           ps_traffic_unit_named(ps_cell(row, PACKETS + 1)).factor > 0;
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
    bool counted = r->amounts != PS_ABSENT;
    PS_TRY(ps_network_lookup(network, ps_field(row, SOURCE), &demand.source, context));
    PS_TRY(ps_network_lookup(network, ps_field(row, DESTINATION), &demand.destination, context));
    if (counted && has_unit_apart(row)) {
        char amount[2 * PS_NUMERAL_SIZE] = "";
        ps_append(amount, sizeof amount, "%s%s", ps_cell(row, PACKETS), ps_cell(row, PACKETS + 1));
        return ps_tally_add_text(r->tally, demand, amount, row->decimal);
    }
    const char *nodes = ps_field(row, PATH), *links = ps_field(row, LINKS);
    if (row->header.width == 0 && (row->cells.count > (counted ? PS_COUNT_OF(columns) : 2) ||
                                   (*nodes && !strchr(nodes, '>'))))
        return ps_reject(context, "the row has too many cells; quote any that holds the separator, "
                                  "or name the columns in a header");
    if ((*nodes || *links) && demand.source != demand.destination)
        PS_TRY(ps_parse_path(&r->paths, r->tally, nodes, links, &demand));
    return ps_tally_add_text(r->tally, demand, counted ? ps_cell(row, r->amounts) : "1",
                             row->decimal);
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
