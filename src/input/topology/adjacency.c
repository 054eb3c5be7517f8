/* An adjacency matrix, as a table. Each entry other than 0 is a link from its row's node to its
 * column's, and is that link's weight. */
#include "base/table.h"
#include "input/formats.h"
#include "input/topology/cell_attribute.h"

#include <stdlib.h>
#include <string.h>

/* Where a matrix has labels. numpy writes none, pandas and R all, and either can leave some out. */
typedef struct {
    bool has_header, has_corner, has_row_labels;
} labelling;

static const labelling labellings[] = {
    {true, true, true},   {false, false, false}, {true, false, true},
    {true, false, false}, {false, false, true},
};

typedef struct {
    ps_draft *draft;
    labelling labels;
    size_t size, titles; /* the titles are rows above the matrix, such as one with its size */
    size_t rows;         /* that have been read, without the titles */
    bool by_position;    /* the rows' labels are not the columns' */
} reader;

static bool is_no_link(const char *cell)
{
    return ps_is_number(cell) ? strtod(cell, NULL) == 0 && !strpbrk(cell, "123456789")
                              : ps_is_missing(cell) || ps_is_keyword(cell, "inf|infinity");
}

static bool is_entry(const char *cell)
{
    char number[PS_NUMERAL_SIZE];
    ps_split_unit(cell, number);
    return ps_is_number(number) || is_no_link(cell);
}

static bool has_entries(const ps_table *row, const void *state)
{
    (void)state;
    for (size_t i = 1; i < row->cells.count; i++)
        if (!is_entry(row->cells.items[i]))
            return false;
    return row->cells.count > 1;
}

/* The columns are an edge list's, whose header rules out a matrix. */
static const ps_column columns[] = {PS_SOURCE_NAMES, PS_DESTINATION_NAMES};
static const ps_table_layout layout = {columns, 2, 2, has_entries, .wary = false};

/* Recognising. */

/* How far some rows are like a matrix. Links from nodes to themselves are rare, so a diagonal of
 * zeros is a sign of one. So are rows that repeat the columns' labels, and a wide table of bits. */
typedef enum { NOT_SQUARE, SQUARE, EVIDENT } likeness;

/* A symmetric matrix without labels also repeats its first row in its first column. */
static bool may_be_header(const ps_texts *row, labelling labels)
{
    for (size_t i = 1; i < row->count; i++)
        if (strcmp(row->items[i - 1], row->items[i]) == 0)
            return false;
    return !labels.has_corner || *row->items[0] == '\0' || !is_entry(row->items[0]);
}

static likeness judge(const ps_texts *rows, size_t count, bool is_whole, labelling labels)
{
    const ps_texts *body = rows + labels.has_header;
    size_t size = rows->count - (labels.has_header ? labels.has_corner : labels.has_row_labels);
    size_t height = count - labels.has_header, skip = labels.has_row_labels;
    if (size < 2 || height == 0 || height > size || (is_whole && height < size) ||
        (labels.has_header && !may_be_header(rows, labels)))
        return NOT_SQUARE;
    bool zero_diagonal = true, bits = size > 3, repeats = labels.has_header && skip > 0;
    for (size_t i = 0; i < height; i++) {
        bool may_have_gaps = labels.has_corner || (labels.has_header && skip == 0);
        if (body[i].count > size + skip ||
            (!may_have_gaps && body[i].count + (i + 1 == size) < size + skip))
            return NOT_SQUARE;
        repeats = repeats && strcmp(body[i].items[0], rows->items[i + labels.has_corner]) == 0;
        for (size_t j = 0; j + skip < body[i].count; j++) {
            const char *cell = body[i].items[j + skip];
            if (!is_entry(cell))
                return NOT_SQUARE;
            zero_diagonal &= i != j || is_no_link(cell);
            bits &= is_no_link(cell) || strtod(cell, NULL) == 1;
        }
    }
    bool is_numbered = ps_is_number(rows->items[0]);
    if (size < 3)
        return repeats && zero_diagonal && !is_numbered ? EVIDENT : SQUARE;
    return zero_diagonal || bits || (repeats && !is_numbered) ? EVIDENT : SQUARE;
}

/* A title is one cell, or the matrix's two sizes. */
static bool is_title(const ps_texts *row, const ps_texts *last)
{
    return row->count == 1 ||
           (row->count == 2 && last->count > 2 && strcmp(row->items[0], row->items[1]) == 0);
}

/* Takes the labelling under which the text is most like a matrix. */
static ps_status choose_labelling(ps_text *text, reader *m, likeness *best)
{
    ps_table_preview preview;
    ps_status status = ps_preview_table(text, &layout, &preview);
    const ps_texts *rows = preview.rows.items;
    size_t count = status == PS_OK ? preview.rows.count : 0, titles = 0;
    while (titles + 1 < count && is_title(&rows[titles], &rows[count - 1]))
        titles++;
    *best = NOT_SQUARE;
    for (size_t i = 0; i < PS_COUNT_OF(labellings) && count > 0; i++) {
        likeness found = judge(rows + titles, count - titles, preview.is_whole, labellings[i]);
        if (found <= *best)
            continue;
        *best = found;
        m->labels = labellings[i];
        m->size = rows[titles].count -
                  (m->labels.has_header ? m->labels.has_corner : m->labels.has_row_labels);
    }
    for (size_t i = 0; i < titles; i++) /* the table itself skips a title of one cell */
        m->titles += rows[i].count > 1;
    ps_arena_free(&preview.arena);
    return status;
}

ps_status ps_is_adjacency(ps_text *text, bool *is_evident)
{
    likeness found;
    PS_TRY(choose_labelling(text, &(reader){0}, &found));
    *is_evident = found == EVIDENT;
    return PS_OK;
}

/* Reading. */

static ps_status add_nodes(const reader *m, const ps_table *row)
{
    if (!m->labels.has_header)
        return ps_draft_numbered_nodes(m->draft, 0, (int64_t)m->size);
    for (size_t i = m->labels.has_corner; i < row->cells.count; i++)
        PS_TRY(ps_draft_node(m->draft, row->cells.items[i]));
    return PS_OK;
}

/* Where the first row's label is no column's, as with R's V1, V2, the rows' labels are the names.
 */
static ps_status find_source(reader *m, const ps_table *row, size_t index, uint32_t *source)
{
    *source = (uint32_t)index;
    if (!m->labels.has_row_labels)
        return PS_OK;
    if (index == 0)
        m->by_position = !m->labels.has_header ||
                         ps_draft_find(m->draft, ps_cell(row, 0), &(uint32_t){0}) != PS_OK;
    return m->by_position ? ps_draft_label(m->draft, *source, ps_cell(row, 0))
                          : ps_draft_find(m->draft, ps_cell(row, 0), source);
}

static ps_status take_row(void *state, const ps_table *row)
{
    reader *m = state;
    ps_context *context = m->draft->context;
    if (m->titles > 0) {
        m->titles--;
        ps_warn(context, "%s:%zu: skipped the row above the matrix", row->text->source->name,
                row->line);
        return PS_OK;
    }
    if (m->rows == 0)
        PS_TRY(add_nodes(m, row));
    if (m->rows++ == 0 && m->labels.has_header)
        return PS_OK;
    size_t index = m->rows - 1 - m->labels.has_header, skip = m->labels.has_row_labels;
    if (index >= m->size || row->cells.count > m->size + skip || m->draft->nodes.count != m->size)
        return ps_reject(context, "this is outside the matrix of %zu by %zu", m->size, m->size);
    uint32_t source;
    PS_TRY(find_source(m, row, index, &source));
    for (size_t i = skip; i < row->cells.count; i++) {
        const char *cell = row->cells.items[i];
        if (is_no_link(cell))
            continue;
        if (!is_entry(cell) || *cell == '-')
            return ps_reject(context, "\"%.40s\" is no weight; write 0 where there is no link",
                             cell);
        PS_TRY(ps_draft_edge(m->draft, source, (uint32_t)(i - skip), false));
        PS_TRY(ps_take_cell_attribute(m->draft, row, (int)i, "weight"));
    }
    return PS_OK;
}

ps_status ps_read_adjacency(ps_text *text, ps_draft *draft)
{
    reader m = {.draft = draft};
    likeness found;
    PS_TRY(choose_labelling(text, &m, &found));
    if (found == NOT_SQUARE)
        return ps_text_reject(text, "an adjacency matrix needs as many rows of numbers as columns");
    PS_TRY(ps_table_read(text, &layout, take_row, &m));
    size_t height = m.rows - (m.rows > 0 && m.labels.has_header);
    if (height != m.size)
        return ps_text_reject(text, "the matrix has %zu columns but %zu rows; make it square",
                              m.size, height);
    return PS_OK;
}
