/* A series of traffic matrices, as YATES and TEAVAR keep them: each line is one matrix, row after
 * row, over all nodes or over the hosts. */
#include "base/table.h"
#include "input/formats.h"
#include "input/traffic/numbering.h"

typedef struct {
    ps_tally *tally;
    int64_t wanted, seen; /* matrices are counted from 1 */
    bool is_done;
} reader;

static bool is_matrix(const ps_table *row, const void *state)
{
    (void)state;
    return row->cells.count >= 4 && ps_is_all_numbers(row);
}

static const ps_column columns[] = {PS_SOURCE_NAMES, PS_DESTINATION_NAMES};
static const ps_table_layout layout = {columns, 2, 2, is_matrix, .wary = false};

/* The size of a matrix with so many cells, if that suits the network; or 0. */
static size_t size_for(size_t cells, const ps_network *network)
{
    size_t nodes = network->listed_count, hosts = ps_count_hosts(network);
    return cells == nodes * nodes ? nodes : cells == hosts * hosts ? hosts : 0;
}

/* On a network with 4 hosts among 16 nodes, 16 lines of 16 numbers are one matrix over all nodes.
 */
ps_status ps_is_series(ps_text *text, const ps_tally *tally, bool *is_series)
{
    ps_table_preview preview;
    ps_status status = ps_preview_table(text, &layout, &preview);
    const ps_texts *first = preview.rows.items;
    size_t rows = status == PS_OK ? preview.rows.count : 0;
    for (; rows > 1 && first->count == 1; rows--) /* a title */
        first++;
    *is_series = rows > 0 && first->count >= 4 && size_for(first->count, tally->network) > 0;
    for (size_t i = 0; *is_series && i < first->count; i++)
        *is_series = ps_is_number(first->items[i]) || (i > 0 && ps_is_missing(first->items[i]));
    if (*is_series && first->count == tally->network->listed_count)
        *is_series = tally->options->matrix > 0 || rows > first->count ||
                     (preview.is_whole && rows < first->count);
    ps_arena_free(&preview.arena);
    return status;
}

static ps_status take_matrix(ps_tally *tally, const ps_table *row)
{
    size_t size = size_for(row->cells.count, tally->network);
    ps_numbering nodes = {0};
    if (size == 0)
        return ps_reject(tally->context,
                         "the line has %zu numbers, which is not the square of the %u nodes or of "
                         "the %zu hosts",
                         row->cells.count, tally->network->listed_count,
                         ps_count_hosts(tally->network));
    PS_TRY(ps_number_nodes(tally, size, row->text->source->name, &nodes));
    for (size_t i = 0; i < row->cells.count; i++) {
        ps_demand demand = {.source = nodes.items[i / size], .destination = nodes.items[i % size]};
        if (!ps_is_missing(row->cells.items[i]))
            PS_TRY(ps_tally_add_text(tally, demand, row->cells.items[i], row->decimal));
    }
    return PS_OK;
}

/* The lines after the wanted one are read only to count them for the warning. */
static ps_status take_line(void *state, const ps_table *row)
{
    reader *r = state;
    if (++r->seen != r->wanted)
        return PS_OK;
    r->is_done = r->tally->options->matrix > 0;
    return take_matrix(r->tally, row);
}

ps_status ps_read_series(ps_text *text, ps_tally *tally)
{
    reader r = {tally, .wanted = ps_max(1, tally->options->matrix)};
    ps_table_layout until_done = layout;
    until_done.is_done = &r.is_done;
    tally->is_of_series = true;
    PS_TRY(ps_table_read(text, &until_done, take_line, &r));
    if (r.seen < r.wanted)
        return ps_reject(text->context, "%s: there is no matrix %lld; give --matrix from 1 to %lld",
                         text->source->name, (long long)r.wanted, (long long)r.seen);
    if (r.seen > r.wanted)
        ps_warn(text->context,
                "%s has %lld matrices, and only the first is read; pick one with --matrix N, or "
                "sweep over --matrix 1..%lld",
                text->source->name, (long long)r.seen, (long long)r.seen);
    return PS_OK;
}
