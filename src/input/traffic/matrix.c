#include "input/traffic/matrix.h"

#include "base/units.h"

#include <stdlib.h>
#include <string.h>

static bool is_node(const ps_table *row, size_t position, const ps_network *network)
{
    return ps_network_find(network, row->cells.items[position]) != PS_NONE;
}

/* A node may have a name such as 2B, which also reads as a size. */
static bool is_amount(const char *cell, const ps_network *network)
{
    return ps_is_missing(cell) || ps_is_number(cell) ||
           (ps_has_traffic_unit(cell) && ps_network_find(network, cell) == PS_NONE);
}

static bool is_unlabelled(const ps_table *row, const ps_network *network)
{
    for (size_t i = 0; i < row->cells.count; i++)
        if (!is_amount(row->cells.items[i], network))
            return false;
    return row->cells.count == network->listed_count || row->cells.count == ps_count_hosts(network);
}

/* The label of a spreadsheet's or pandas's sums. */
static bool is_total(const char *cell, const ps_network *network)
{
    return ps_is_keyword(cell, "total|totals|sum|grandtotal|all|rowtotal|columntotal") &&
           ps_network_find(network, cell) == PS_NONE;
}

static ps_status check_first_row(const ps_matrix *matrix, const ps_table *row,
                                 const ps_tally *tally)
{
    char word[16] = "";
    const char *first = row->cells.items[0];
    ps_append(word, sizeof word, "%.*s", (int)strcspn(first, "\\/ "), first);
    if (matrix->corner && ps_is_keyword(word, "to|dst|dest|destination|target"))
        return ps_reject(tally->context, "a matrix's rows must be sources; transpose it");
    if (row->cells.count == 4 && !*first && strcmp(ps_cell(row, 1), "0") == 0 &&
        strcmp(ps_cell(row, 2), "1") == 0 && strcmp(ps_cell(row, 3), "2") == 0 &&
        tally->network->listed_count > 3)
        return ps_reject(tally->context,
                         "this is ambiguous: it may be a matrix, or a table with numbered rows and "
                         "columns; name the columns source,destination,packets");
    return PS_OK;
}

bool ps_starts_matrix(const ps_table *row, const ps_network *network)
{
    size_t width = row->cells.count;
    if (width >= 2 && is_unlabelled(row, network) &&
        (width > 3 || (!is_node(row, 0, network) && !is_node(row, 1, network))))
        return true;
    if (width < 3)
        return false;
    if (ps_is_missing(row->cells.items[0]))
        return true;
    width -= width > 3 && is_total(row->cells.items[width - 1], network);
    for (size_t i = 1; i < width; i++)
        if (!is_node(row, i, network))
            return false;
    return !ps_is_number(row->cells.items[2]) || (width > 3 && !is_node(row, 0, network));
}

/* A corner may hold any text, but one such as "traffic (Gb)" is meant to name a unit. */
static ps_status take_corner(const ps_table *row, ps_tally *tally)
{
    const char *corner = row->cells.items[0];
    char word[PS_UNIT_SIZE];
    PS_TRY(ps_tally_take_heading(tally, corner));
    ps_last_word(corner, true, word);
    if (tally->plain_unit.factor == 0 && strlen(word) > 1 && ps_capacity_unit(word) > 1)
        ps_warn(
            tally->context,
            "%s: \"%s\" may be a size or a rate, and is left out; write a unit such as MB or Mbps",
            row->text->source->name, word);
    return PS_OK;
}

static ps_status take_columns(ps_matrix *matrix, const ps_table *row, ps_tally *tally)
{
    const ps_network *network = tally->network;
    matrix->labelled = !is_unlabelled(row, network);
    matrix->corner = matrix->labelled && !is_node(row, 0, network);
    PS_TRY(check_first_row(matrix, row, tally));
    if (matrix->corner)
        PS_TRY(take_corner(row, tally));
    if (!matrix->labelled)
        return ps_number_nodes(tally, row->cells.count, row->text->source->name, &matrix->columns);
    matrix->has_totals = is_total(row->cells.items[row->cells.count - 1], network);
    for (size_t i = matrix->corner; i < row->cells.count - matrix->has_totals; i++) {
        uint32_t node;
        PS_TRY(ps_network_lookup(network, row->cells.items[i], &node, tally->context));
        if (!PS_PUSH(&tally->scratch, matrix->columns, node))
            return ps_out_of_memory(tally->context);
    }
    return PS_OK;
}

ps_status ps_matrix_take_row(ps_matrix *matrix, const ps_table *row, ps_tally *tally)
{
    ps_context *context = tally->context;
    if (matrix->width == 0) {
        matrix->width = row->cells.count;
        PS_TRY(take_columns(matrix, row, tally));
        if (matrix->labelled)
            return PS_OK;
    }
    const char *first = row->cells.items[0];
    size_t size = matrix->columns.count, width = size + matrix->has_totals;
    bool named =
        matrix->corner ||
        (matrix->labelled && (row->cells.count > width || !is_amount(first, tally->network)));
    if (named && is_total(first, tally->network)) {
        matrix->has_total_row = true;
        return PS_OK;
    }
    if (row->cells.count - named > width || (!named && matrix->rows >= size))
        return ps_reject(context, "this is outside the matrix of %zu by %zu", size, size);

    ps_demand demand = {.source = named ? PS_NONE : matrix->columns.items[matrix->rows]};
    if (named)
        PS_TRY(ps_network_lookup(tally->network, first, &demand.source, context));
    matrix->rows++;
    for (size_t i = named; i < row->cells.count && i - named < size; i++) {
        demand.destination = matrix->columns.items[i - named];
        if (!ps_is_missing(row->cells.items[i]))
            PS_TRY(ps_tally_add_text(tally, demand, row->cells.items[i], row->decimal));
    }
    return PS_OK;
}

void ps_matrix_watch_row(ps_matrix *matrix, const ps_table *row, const ps_network *network)
{
    matrix->width = row->cells.count;
    const char *diagonal = matrix->ruled_out ? "" : ps_cell(row, (int)matrix->rows++);
    matrix->ruled_out = row->header.width > 0 ||
                        !(ps_is_number(diagonal) || ps_has_traffic_unit(diagonal)) ||
                        strtod(diagonal, NULL) != 0 || !is_unlabelled(row, network);
}

ps_status ps_matrix_finish(const ps_matrix *matrix, bool taken, const char *file,
                           const ps_tally *tally)
{
    if (matrix->has_totals || matrix->has_total_row)
        ps_warn(tally->context, "%s: the totals are left out", file);
    if (!taken && !matrix->ruled_out && matrix->rows > 0 && matrix->rows == matrix->width)
        return ps_reject(tally->context,
                         "this is ambiguous: it may be a matrix or a row per demand; "
                         "add a header, or give --traffic-format matrix");
    if (taken && !matrix->corner && matrix->rows != matrix->columns.count)
        return ps_reject(tally->context, "the matrix has %zu columns but %zu rows; make it square",
                         matrix->columns.count, matrix->rows);
    return PS_OK;
}
