/* A square matrix in the Matrix Market format. Each entry other than 0 is a link or a demand, from
 * its row's node to its column's. A symmetric matrix lists only one triangle, so its entries go
 * both ways. */
#include "input/formats.h"
#include "input/record.h"
#include "input/traffic/numbering.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    ps_draft *draft;    /* of a topology; or NULL */
    ps_tally *tally;    /* of traffic; or NULL */
    ps_numbering nodes; /* of traffic, by row */
    bool is_symmetric, is_pattern;
    int64_t size;
    uint32_t row, column; /* of the next entry of a dense matrix, which goes column by column */
} reader;

/* Some collections start the banner with a single '%'. */
bool ps_is_matrix_market(const char *start)
{
    return *start == '%' &&
           strncasecmp(start + strspn(start, "%"), "MatrixMarket", strlen("MatrixMarket")) == 0;
}

static bool is_zero(const char *value)
{
    return *value != '\0' && strtod(value, NULL) == 0;
}

/* Rows and columns count from 0 here. An entry without a value is one packet. */
static ps_status add_entry(const reader *m, uint32_t row, uint32_t column, const char *value)
{
    if (is_zero(value))
        return PS_OK;
    if (m->draft) {
        PS_TRY(ps_draft_edge(m->draft, row, column, m->is_symmetric));
        return ps_draft_attribute(m->draft, "weight", value);
    }
    if (*value == '\0' && !m->is_pattern)
        return ps_reject(m->tally->context, "the entry has no value; add its amount of traffic");
    ps_demand there = {.source = m->nodes.items[row], .destination = m->nodes.items[column]};
    ps_demand back = {.source = there.destination, .destination = there.source};
    value = *value ? value : "1";
    PS_TRY(ps_tally_add_text(m->tally, there, value, PS_DECIMAL_POINT));
    return m->is_symmetric && row != column
               ? ps_tally_add_text(m->tally, back, value, PS_DECIMAL_POINT)
               : PS_OK;
}

static ps_status take_sparse_entry(const ps_record *r, void *state)
{
    const reader *m = state;
    int64_t place[2];
    for (size_t i = 0; i < 2; i++) {
        PS_TRY(ps_word_count(r, i, &place[i]));
        if (place[i] < 1 || place[i] > m->size)
            return ps_reject(r->context, "there is no %s %lld; number them from 1 to %lld",
                             i == 0 ? "row" : "column", (long long)place[i], (long long)m->size);
    }
    return add_entry(m, (uint32_t)place[0] - 1, (uint32_t)place[1] - 1, ps_word(r, 2));
}

static ps_status take_dense_entry(const ps_record *r, void *state)
{
    reader *m = state;
    PS_TRY(add_entry(m, m->row, m->column, ps_word(r, 0)));
    if (++m->row == m->size) {
        m->column++;
        m->row = m->is_symmetric ? m->column : 0;
    }
    return PS_OK;
}

/* Lists the nodes that are called 1, 2 and so on, as far as the matrix can be over them. */
static ps_status find_nodes_by_number(reader *m)
{
    const ps_network *network = m->tally->network;
    if (ps_network_find(network, "0") != PS_NONE)
        return PS_OK;
    while ((int64_t)m->nodes.count < m->size) {
        char number[24] = "";
        ps_append(number, sizeof number, "%zu", m->nodes.count + 1);
        uint32_t node = ps_network_find(network, number);
        if (node == PS_NONE || (network->nodes[node].is_switch && m->size != network->listed_count))
            break;
        if (!PS_PUSH(&m->tally->scratch, m->nodes, node))
            return ps_out_of_memory(m->tally->context);
    }
    return PS_OK;
}

/* Unless the topology counts from 1 too, the rows are those of any matrix without labels. */
static ps_status number_nodes(reader *m, const ps_record *r)
{
    const ps_network *network = m->tally->network;
    size_t size = (size_t)m->size, hosts = ps_count_hosts(network);
    PS_TRY(find_nodes_by_number(m));
    if (m->nodes.count == size)
        return PS_OK;
    if (size != network->listed_count && size != hosts)
        return ps_reject(r->context,
                         "the matrix has %zu rows, but the topology has %u nodes and %zu hosts; "
                         "give it a row for each node or for each host",
                         size, network->listed_count, hosts);
    m->nodes.count = 0;
    return ps_number_nodes(m->tally, size, r->text->source->name, &m->nodes);
}

static ps_status read_matrix(ps_record *r, void *state)
{
    static const ps_section sparse = {"entries", "%d %d", "a row and a column", take_sparse_entry};
    static const ps_section dense = {"entries", "%f $", "one number", take_dense_entry};
    reader *m = state;
    PS_TRY(ps_expect_record(r, "%s matrix coordinate|array pattern|real|integer general|symmetric",
                            "a matrix that is pattern, real or integer, and general or symmetric"));
    bool is_dense = ps_has_shape(r->line, "%s %s array");
    m->is_symmetric = ps_is_keyword(ps_word(r, 4), "symmetric");
    m->is_pattern = ps_is_keyword(ps_word(r, 3), "pattern");
    r->comment_marks = "%";
    PS_TRY(ps_next_record(r));

    int64_t columns, entries = 0;
    PS_TRY(ps_expect_record(r, is_dense ? "%d %d $" : "%d %d %d $", "the matrix's sizes"));
    PS_TRY(ps_word_count(r, 0, &m->size));
    PS_TRY(ps_word_count(r, 1, &columns));
    if (!is_dense)
        PS_TRY(ps_word_count(r, 2, &entries));
    if (columns != m->size)
        return ps_reject(r->context,
                         "the matrix is not square; give it a row and a column for each node");
    PS_TRY(ps_check_size(m->size, entries, r->context));
    if (is_dense)
        entries = m->is_symmetric ? m->size * (m->size + 1) / 2 : m->size * m->size;
    PS_TRY(m->draft ? ps_add_counted_nodes(r, 1, m->size, m->draft) : number_nodes(m, r));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(r, is_dense ? &dense : &sparse, entries, m));
    return ps_expect_end(r);
}

ps_status ps_read_matrix_market(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_matrix, &(reader){.draft = draft});
}

ps_status ps_read_matrix_market_traffic(ps_text *text, ps_tally *tally)
{
    return ps_read_records(text, "#", read_matrix, &(reader){.tally = tally});
}
