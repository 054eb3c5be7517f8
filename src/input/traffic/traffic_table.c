/* Traffic as a table with a row per demand. Without a header, the columns are in this order. */
#include "base/table.h"
#include "input/formats.h"
#include "input/traffic/matrix.h"
#include "input/traffic/path.h"
#include "input/traffic/release_column.h"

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
    ps_release_column releases;
    size_t rows;

    /* The second cell of a first row that may count the nodes and the demands; or 0. */
    size_t claimed_rows;
} reader;

static bool is_unknown(const reader *r, const ps_header *header, int position)
{
    bool known = header->names[position][0] == '\0' || position == r->releases.position ||
                 position == r->releases.unit_position;
    for (size_t c = 0; c < PS_COUNT_OF(columns); c++)
        known |= header->position[c] == position;
    return !known;
}

/* A link's capacity and a packet's size have the units of traffic, but are none. */
static bool is_other_quantity(const char *name)
{
    static const char *const words[] = {"capacity", "mtu",       "packetsize",
                                        "pktsize",  "packetlen", "perpacket"};
    char letters[PS_NAME_SIZE] = "";
    for (size_t count = 0; *name && count + 1 < sizeof letters; name++)
        if (isalpha((unsigned char)*name))
            letters[count++] = (char)tolower((unsigned char)*name);
    for (size_t i = 0; i < PS_COUNT_OF(words); i++)
        if (strstr(letters, words[i]))
            return true;
    return false;
}

/* Without a column of a known name, the amounts are in the one that has a unit in its heading or
 * its first cell; or else, given --traffic-unit, in the only one that is left. */
static ps_status find_amounts(reader *r, const ps_table *row)
{
    const ps_header *header = &row->header;
    int others = 0, other = PS_ABSENT;
    for (int i = 0; (size_t)i < header->width; i++) {
        if (!is_unknown(r, header, i) || is_other_quantity(header->names[i]))
            continue;
        if (ps_traffic_unit_of_heading(header->names[i]).factor == 0 &&
            !ps_has_traffic_unit(ps_cell(row, i))) {
            other = others++ == 0 ? i : PS_ABSENT;
            continue;
        }
        if (r->amounts != PS_ABSENT)
            return ps_reject(
                r->tally->context,
                "the columns \"%.100s\" and \"%.100s\" may both be the traffic; keep one",
                header->names[r->amounts], header->names[i]);
        r->amounts = i;
    }
    if (r->amounts == PS_ABSENT && r->tally->options->traffic_unit)
        r->amounts = other;
    return PS_OK;
}

/* Where blanks separate the cells, the heading "traffic (Mbit/s)" is two of them. */
static int find_heading(const ps_table *row, int amounts)
{
    const char *next =
        (size_t)amounts + 1 == row->cells.count && row->cells.count < row->header.width
            ? row->header.names[amounts + 1]
            : "";
    bool apart = (*next == '(' || *next == '[') && ps_traffic_unit_of_heading(next).factor > 0;
    return amounts + apart;
}

/* A table without amounts has one packet a row. But a column that we do not know might be them. */
static ps_status take_header(reader *r, const ps_table *row)
{
    const ps_header *header = &row->header;
    PS_TRY(ps_find_release_column(row, r->tally->options->time_unit, &r->releases));
    r->amounts = header->position[PACKETS];
    if (r->amounts == PS_ABSENT)
        PS_TRY(find_amounts(r, row));
    int heading = r->amounts == PS_ABSENT ? PS_ABSENT : find_heading(row, r->amounts);
    for (int i = 0; (size_t)i < header->width; i++) {
        bool known = !is_unknown(r, header, i) || i == r->amounts || i == heading;
        if (i == heading)
            PS_TRY(ps_tally_take_heading(r->tally, header->names[i]));
        if (!known && r->amounts == PS_ABSENT)
            return ps_reject(
                r->tally->context,
                "no column is named packets, and \"%.100s\" is unknown; name the counts so, or by "
                "a unit such as bytes or Mbps, or for one packet a row keep only the source and "
                "destination",
                header->names[i]);
        bool hint = r->releases.position == PS_ABSENT && ps_is_like_release(header->names[i]);
        if (!known)
            ps_warn(r->tally->context, "%s: the column \"%.100s\" is unknown, and left out%s",
                    row->text->source->name, header->names[i],
                    hint ? "; if it says when packets may set out, name it release" : "");
    }
    return PS_OK;
}

static ps_status start(reader *r, const ps_table *row)
{
    r->started = true;
    if (row->header.width > 0)
        return take_header(r, row);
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
    if (!counted && r->tally->options->traffic_unit)
        return ps_reject(context,
                         "the rows have no amounts; add them, or leave out --traffic-unit");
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
    const char *amount = counted ? ps_cell(row, r->amounts) : "1";
    if (r->releases.position == PS_ABSENT)
        return ps_tally_add_text(r->tally, demand, amount, row->decimal);
    ps_timed_demand timed = {.demand = demand};
    PS_TRY(ps_read_release(&r->releases, row, r->tally, &timed));
    return ps_tally_add_timed(r->tally, timed, amount, row->decimal);
}

static ps_status read_table(ps_text *text, ps_tally *tally, bool is_matrix)
{
    ps_table_layout layout = {columns,   PS_COUNT_OF(columns), 2,
                              is_demand, tally->network,       .is_name = is_node};
    reader r = {.tally = tally, .is_matrix = is_matrix, .releases = {.position = PS_ABSENT}};
    PS_TRY(ps_table_read(text, &layout, take_demand, &r));
    if (r.claimed_rows > 1 && r.claimed_rows == r.rows - 1)
        ps_warn(text->context,
                "%s: the first row is read as a demand; if it counts the nodes and the other rows, "
                "delete it",
                text->source->name);
    return ps_at(text->context, text->source->name, 0,
                 ps_matrix_finish(&r.matrix, r.is_matrix, text->source->name, tally));
}

ps_status ps_read_traffic_table(ps_text *text, ps_tally *tally)
{
    return read_table(text, tally, false);
}

ps_status ps_read_traffic_matrix(ps_text *text, ps_tally *tally)
{
    return read_table(text, tally, true);
}
