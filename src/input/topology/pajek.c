/* Pajek. igraph reads the graph, once we have taken out what it rejects or misreads: it gives a
 * whole file the direction of its last section, takes a missing value for 0, and is strict about
 * drawing hints. */
#include "base/number.h"
#include "input/formats.h"
#include "input/topology/igraph_import.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    ps_draft *draft;
    enum { NOTHING, VERTICES, PAIRS, LISTS, MATRIX } section;
    bool two_way;
    uint32_t matrix_row;
    ps_buffer arcs;             /* their ends, for igraph */
    PS_VECTOR(bool) directions; /* by arc */
    ps_texts values;            /* by arc; "" where it has none */
    ps_arena arena;
} reader;

bool ps_is_pajek(const char *start)
{
    while (*start == '%') {
        start += strcspn(start, "\n");
        start += strspn(start, " \t\n");
    }
    return strncasecmp(start, "*vertices", 9) == 0 || strncasecmp(start, "*network", 8) == 0;
}

static ps_status start_section(reader *r, const char *title, char *rest)
{
    ps_context *context = r->draft->context;
    if (ps_is_keyword(title, "network"))
        return PS_OK;
    if (r->section == NOTHING && ps_is_keyword(title, "vertices")) {
        const char *word = ps_next_word(&rest);
        int64_t count;
        PS_TRY(ps_parse_count(word ? word : "", PS_DECIMAL_POINT, &count, context));
        PS_TRY(ps_draft_numbered_nodes(r->draft, 1, count));
        r->section = VERTICES;
        return PS_OK;
    }
    if (r->section == NOTHING || !ps_is_keyword(title, "arcs|edges|arcslist|edgeslist|matrix"))
        return ps_reject(context, "unexpected *%.40s; give *Vertices, then *Arcs or *Edges", title);
    r->two_way = ps_is_keyword(title, "edges|edgeslist");
    r->section = ps_is_keyword(title, "matrix")       ? MATRIX
                 : ps_is_keyword(title, "arcs|edges") ? PAIRS
                                                      : LISTS;
    r->matrix_row = 0;
    return PS_OK;
}

/* Splits off the next word, or text in quotes, in place; "" after the last. */
static const char *next_item(char **cursor)
{
    *cursor += strspn(*cursor, " \t");
    bool quoted = **cursor == '"';
    char *item = *cursor + quoted, *end = item + strcspn(item, quoted ? "\"" : " \t");
    *cursor = end + (*end != '\0');
    *end = '\0';
    return item;
}

/* A vertex has a label, and then any coordinates and drawing hints. networkx adds its attributes
 * to those, as pairs of a name and a value. */
static ps_status add_vertex(reader *r, uint32_t node, char *rest)
{
    PS_TRY(ps_draft_label(r->draft, node, next_item(&rest)));
    const char *first = next_item(&rest), *second = next_item(&rest);
    if (ps_is_number(first) && ps_is_number(second)) {
        ps_draft_place(r->draft, node, first, second);
        r->draft->nodes.items[node].y *= -1; /* Pajek's goes down */
    }
    for (; *second || *rest; first = second, second = next_item(&rest)) {
        int rank = ps_node_attribute_rank(first);
        if (ps_rank_marks_switches(rank))
            PS_TRY(ps_draft_node_attribute(r->draft, node, rank, second));
    }
    return PS_OK;
}

/* `value` is the word after the link's ends, which may instead be a drawing hint, or NULL. */
static ps_status add_arc(reader *r, uint32_t from, uint32_t to, const char *value)
{
    const char *kept = "";
    if (value && ps_is_number(value)) {
        char *rest;
        kept = ps_format(&r->arena, "%.15g", strtod(value, &rest));
        if (*rest)
            return ps_reject(r->draft->context,
                             "write %.40s with a decimal point and no other mark", value);
    } else if (value && isdigit((unsigned char)*value)) { /* a number with a unit */
        kept = ps_copy(&r->arena, value, strlen(value));
    }
    char line[32] = "";
    ps_append(line, sizeof line, "%u %u\n", from + 1, to + 1);
    if (!kept || !ps_buffer_add(&r->arena, &r->arcs, line, strlen(line)) ||
        !PS_PUSH(&r->arena, r->directions, r->two_way) || !PS_PUSH(&r->arena, r->values, kept))
        return ps_out_of_memory(r->draft->context);
    return PS_OK;
}

static ps_status add_matrix_row(reader *r, const char *word, char *rest)
{
    size_t size = r->draft->nodes.count;
    uint32_t column = 0;
    for (; word && ps_is_number(word) && column < size && r->matrix_row < size;
         word = ps_next_word(&rest), column++)
        if (strtod(word, NULL) != 0)
            PS_TRY(add_arc(r, r->matrix_row, column, word));
    r->matrix_row++;
    if (word || column < size)
        return ps_reject(r->draft->context, "the matrix must have %zu rows of %zu numbers", size,
                         size);
    return PS_OK;
}

static ps_status take_line(reader *r, char *line)
{
    const char *word = ps_next_word(&line);
    if (!word || *word == '%' || *word == '#')
        return PS_OK;
    if (*word == '*')
        return start_section(r, word + 1, line);
    if (r->section == MATRIX)
        return add_matrix_row(r, word, line);

    uint32_t from, to;
    PS_TRY(ps_draft_find(r->draft, word, &from));
    if (r->section == VERTICES)
        return add_vertex(r, from, line);
    word = ps_next_word(&line);
    if (!word && r->section == PAIRS)
        return ps_reject(r->draft->context, "a link needs two nodes");
    for (; word; word = r->section == LISTS ? ps_next_word(&line) : NULL) {
        PS_TRY(ps_draft_find(r->draft, word, &to));
        PS_TRY(add_arc(r, from, to, r->section == PAIRS ? ps_next_word(&line) : NULL));
    }
    return PS_OK;
}

static ps_status read_pajek(reader *r, ps_text *text)
{
    for (char *line;;) {
        PS_TRY(ps_text_line(text, &line));
        if (!line)
            break;
        PS_TRY(ps_text_at(text, take_line(r, line)));
    }
    text->line = 0;
    char *clean = ps_format(&r->arena, "*Vertices %zu\n*Arcs\n%s", r->draft->nodes.count,
                            r->arcs.items ? r->arcs.items : "");
    if (!clean)
        return ps_out_of_memory(text->context);
    ps_import import = {igraph_read_graph_pajek, clean, strlen(clean),
                        .two_way_for = r->directions.items, .weights = r->values.items};
    return ps_text_at(text, ps_import_graph(&import, r->draft));
}

ps_status ps_read_pajek(ps_text *text, ps_draft *draft)
{
    reader r = {.draft = draft};
    ps_status status = read_pajek(&r, text);
    ps_arena_free(&r.arena);
    return status;
}
