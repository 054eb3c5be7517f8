/* A square matrix in the Matrix Market format, as the graph that has a link for each entry other
 * than 0. A symmetric matrix lists only one triangle, so its entries go both ways. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    ps_draft *draft;
    bool is_symmetric;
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

static ps_status take_sparse_entry(const ps_record *r, void *state)
{
    const reader *m = state;
    if (is_zero(ps_word(r, 2)))
        return PS_OK;
    PS_TRY(ps_draft_join(m->draft, ps_word(r, 0), ps_word(r, 1), m->is_symmetric));
    return ps_draft_attribute(m->draft, "weight", ps_word(r, 2));
}

static ps_status take_dense_entry(const ps_record *r, void *state)
{
    reader *m = state;
    if (!is_zero(ps_word(r, 0))) {
        PS_TRY(ps_draft_edge(m->draft, m->row, m->column, m->is_symmetric));
        PS_TRY(ps_draft_attribute(m->draft, "weight", ps_word(r, 0)));
    }
    if (++m->row == m->size) {
        m->column++;
        m->row = m->is_symmetric ? m->column : 0;
    }
    return PS_OK;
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
    r->comment_marks = "%";
    PS_TRY(ps_next_record(r));

    int64_t columns, entries = 0;
    PS_TRY(ps_expect_record(r, is_dense ? "%d %d $" : "%d %d %d $", "the matrix's sizes"));
    PS_TRY(ps_word_count(r, 0, &m->size));
    PS_TRY(ps_word_count(r, 1, &columns));
    if (!is_dense)
        PS_TRY(ps_word_count(r, 2, &entries));
    if (columns != m->size)
        return ps_reject(r->context, "the matrix is not square, so it is no network's");
    PS_TRY(ps_check_size(m->size, entries, r->context));
    if (is_dense)
        entries = m->is_symmetric ? m->size * (m->size + 1) / 2 : m->size * m->size;
    PS_TRY(ps_add_counted_nodes(r, 1, m->size, m->draft));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(r, is_dense ? &dense : &sparse, entries, m));
    return ps_expect_end(r);
}

ps_status ps_read_matrix_market(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_matrix, &(reader){.draft = draft});
}
