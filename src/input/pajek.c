/* Pajek. igraph reads it, once we have rewritten what igraph rejects or misreads: it gives a whole
 * file the direction of its last section, and is strict about drawing hints. */
#include "base/number.h"
#include "input/formats.h"
#include "input/igraph_import.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    ps_draft *draft;
    enum { NOTHING, VERTICES, PAIRS, LISTS, MATRIX } section;
    bool two_way;
    uint32_t matrix_row;
    PS_VECTOR(bool) directions;
    ps_buffer vertices, arcs;
    ps_arena arena;
} rewriter;

bool ps_is_pajek(const char *start)
{
    while (*start == '%') {
        start += strcspn(start, "\n");
        start += strspn(start, " \t\n");
    }
    return strncasecmp(start, "*vertices", 9) == 0 || strncasecmp(start, "*network", 8) == 0;
}

static ps_status start_section(rewriter *r, const char *title, char *rest)
{
    ps_context *context = r->draft->context;
    if (ps_is_keyword(title, "network"))
        return PS_OK;
    if (r->section == NOTHING && ps_is_keyword(title, "vertices")) {
        const char *word = ps_next_word(&rest);
        int64_t count;
        PS_TRY(ps_parse_count(word ? word : "", PS_DECIMAL_POINT, &count, context));
        PS_TRY(ps_check_size(count, 0, context));
        for (int v = 1; v <= count; v++) {
            char id[16] = "";
            ps_append(id, sizeof id, "%d", v);
            PS_TRY(ps_draft_node(r->draft, id));
        }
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

static ps_status add_vertex(rewriter *r, uint32_t node, char *rest)
{
    rest += strspn(rest, " \t");
    const char *label = rest + (*rest == '"');
    size_t length = strcspn(label, *rest == '"' ? "\"" : " \t\"");
    char line[PS_NAME_SIZE + 32] = "";
    ps_append(line, sizeof line, "%u \"%.*s\"\n", node + 1,
              (int)ps_min((int64_t)length, PS_NAME_SIZE), label);
    rest += *rest == '"' ? 1 + length + (label[length] == '"') : length;
    const char *x = ps_next_word(&rest), *y = ps_next_word(&rest);
    if (y) {
        ps_draft_place(r->draft, node, x, y);
        r->draft->nodes.items[node].y *= -1; /* Pajek's goes down */
    }
    return ps_buffer_add(&r->arena, &r->vertices, line, strlen(line))
               ? PS_OK
               : ps_out_of_memory(r->draft->context);
}

static ps_status add_arc(rewriter *r, uint32_t from, uint32_t to, const char *weight)
{
    char line[64] = "";
    ps_append(line, sizeof line, "%u %u", from + 1, to + 1);
    char *rest = NULL;
    double value = weight && ps_is_number(weight) ? strtod(weight, &rest) : 0;
    if (rest && *rest)
        return ps_reject(r->draft->context, "write %.40s with a decimal point and no other mark",
                         weight);
    if (rest)
        ps_append(line, sizeof line, " %.17g", value);
    if (!ps_buffer_add(&r->arena, &r->arcs, line, strlen(line)) ||
        !ps_buffer_add(&r->arena, &r->arcs, "\n", 1) ||
        !PS_PUSH(&r->arena, r->directions, r->two_way))
        return ps_out_of_memory(r->draft->context);
    return PS_OK;
}

static ps_status add_matrix_row(rewriter *r, const char *word, char *rest)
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

static ps_status rewrite_line(rewriter *r, char *line)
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

static ps_status read_pajek(rewriter *r, ps_text *text)
{
    for (char *line;;) {
        PS_TRY(ps_text_line(text, &line));
        if (!line)
            break;
        PS_TRY(ps_text_at(text, rewrite_line(r, line)));
    }
    text->line = 0;
    char *clean =
        ps_format(&r->arena, "*Vertices %zu\n%s*Arcs\n%s", r->draft->nodes.count,
                  r->vertices.items ? r->vertices.items : "", r->arcs.items ? r->arcs.items : "");
    if (!clean)
        return ps_out_of_memory(text->context);
    ps_import import = {igraph_read_graph_pajek, clean, strlen(clean), false,
                        r->directions.items,     "id"};
    return ps_text_at(text, ps_import_graph(&import, r->draft));
}

ps_status ps_read_pajek(ps_text *text, ps_draft *draft)
{
    rewriter r = {.draft = draft};
    ps_status status = read_pajek(&r, text);
    ps_arena_free(&r.arena);
    return status;
}
