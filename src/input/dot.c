/* Graphviz DOT, through cgraph, which is not thread-safe. */
#include "input/formats.h"

#include <cgraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEEPEST = 32 };

/* Past blanks and comments. */
static const char *skip_filler(const char *c)
{
    for (;;) {
        c += strspn(c, " \t\n");
        const char *end = ps_starts_with(c, "/*") ? strstr(c + 2, "*/") : NULL;
        if (end)
            c = end + 2;
        else if (*c == '#' || ps_starts_with(c, "//"))
            c += strcspn(c, "\n");
        else
            return c;
    }
}

static const char *skip_token(const char *c)
{
    if (*c != '"')
        return c + ps_max(*c != '\0', (int64_t)strcspn(c, " \t\n{}[]\"/"));
    for (c++; *c && *c != '"'; c++)
        c += *c == '\\' && c[1];
    return c + (*c != '\0');
}

bool ps_is_dot(const char *start)
{
    const char *c = skip_filler(start);
    if (strncasecmp(c, "strict", 6) == 0)
        c = skip_filler(c + 6);
    c += strncasecmp(c, "di", 2) == 0 ? 2 : 0;
    if (strncasecmp(c, "graph", 5) != 0 || skip_token(c) != c + 5)
        return false;
    c = skip_filler(c + 5);
    return *c == '{' || (*c != '[' && *skip_filler(skip_token(c)) == '{');
}

/* cgraph recurses over subgraphs, and takes time for each node in each. And an edge between two of
 * them is an edge between every two of their nodes, so a short file can ask for billions. */
static ps_status check_subgraphs(const char *c, ps_context *context)
{
    struct {
        int64_t words, before; /* the second: those of the subgraph that an edge joins it to */
    } open[DEEPEST] = {{0}};
    int64_t last_words = 0, edges = 0;
    int depth = 0;
    for (c = skip_filler(c); *c; c = skip_filler(*c == '{' || *c == '}' ? c + 1 : skip_token(c))) {
        if (*c == '{' && ++depth == DEEPEST)
            return ps_reject(context, "subgraphs are nested past the limit of %d", DEEPEST - 1);
        if (*c == '{') {
            open[depth].words = 0;
            open[depth].before = last_words;
            last_words = 0;
        } else if (*c == '}' && depth > 0) {
            edges = ps_add(edges, ps_multiply(open[depth].words, open[depth].before));
            last_words = *skip_filler(c + 1) == '-' ? open[depth].words : 0;
            open[depth - 1].words += open[depth].words;
            depth--;
        } else {
            open[depth].words++;
            for (const char *at = c + 1, *end = skip_token(c); *c != '"' && at + 1 < end; at++)
                open[depth].words += *at == ';' || *at == ',';
            last_words = *c == '-' ? last_words : 0;
        }
    }
    return ps_check_size(0, edges, context);
}

/* cgraph leaves every escape but \" alone. A label's \N is the node's id. */
static const char *unescape(const char *text, const char *id, char plain[2 * PS_NAME_SIZE])
{
    size_t size = 2 * (size_t)PS_NAME_SIZE, used = 0;
    for (; *text && used + 1 < size; text++) {
        plain[used] = '\0';
        if (*text == '\\' && text[1] == 'N' && id) {
            ps_append(plain, size, "%s", id);
            used = strlen(plain);
            text++;
        } else if (*text == '\\' &&
                   (text[1] == '\\' || (id && text[1] && strchr("nlr", text[1])))) {
            plain[used++] = *++text == '\\' ? '\\' : ' ';
        } else {
            plain[used++] = *text;
        }
    }
    plain[used] = '\0';
    return plain;
}

static ps_status copy_node(Agraph_t *graph, Agnode_t *node, ps_draft *draft)
{
    char id[2 * PS_NAME_SIZE], value[2 * PS_NAME_SIZE];
    PS_TRY(ps_draft_node(draft, unescape(agnameof(node), NULL, id)));
    for (int rank = 1; rank <= PS_NODE_ATTRIBUTE_RANKS; rank++)
        for (Agsym_t *key = NULL; (key = agnxtattr(graph, AGNODE, key));)
            if (ps_node_attribute_rank(key->name) == rank && !aghtmlstr(agxget(node, key)))
                PS_TRY(ps_draft_node_attribute(draft, (uint32_t)draft->nodes.count - 1, rank,
                                               unescape(agxget(node, key), id, value)));
    return PS_OK;
}

static ps_status copy_edge(Agraph_t *graph, Agedge_t *edge, ps_draft *draft, bool *drawn_otherwise)
{
    char text[2 * PS_NAME_SIZE];
    uint32_t from, to;
    PS_TRY(ps_draft_find(draft, unescape(agnameof(agtail(edge)), NULL, text), &from));
    PS_TRY(ps_draft_find(draft, unescape(agnameof(aghead(edge)), NULL, text), &to));
    PS_TRY(ps_draft_edge(draft, from, to, !agisdirected(graph)));
    for (Agsym_t *key = NULL; (key = agnxtattr(graph, AGEDGE, key));) {
        *drawn_otherwise |=
            strcmp(key->name, "dir") == 0 && ps_is_keyword(agxget(edge, key), "both|none|back");
        PS_TRY(ps_draft_attribute(draft, key->name, unescape(agxget(edge, key), NULL, text)));
    }
    return PS_OK;
}

static int in_file_order(const void *a, const void *b)
{
    return PS_COMPARE(AGSEQ(*(Agedge_t *const *)a), AGSEQ(*(Agedge_t *const *)b));
}

static ps_status copy_graph(Agraph_t *graph, ps_draft *draft, const char *name)
{
    PS_VECTOR(Agedge_t *) edges = {0};
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node)) {
        PS_TRY(copy_node(graph, node, draft));
        for (Agedge_t *edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge))
            if (!PS_PUSH(&draft->scratch, edges, edge))
                return ps_out_of_memory(draft->context);
    }
    if (edges.count > 0)
        qsort(edges.items, edges.count, sizeof(Agedge_t *), in_file_order);
    bool drawn_otherwise = false;
    for (size_t i = 0; i < edges.count; i++)
        PS_TRY(copy_edge(graph, edges.items[i], draft, &drawn_otherwise));
    if (drawn_otherwise && agisdirected(graph) && !draft->undirected)
        ps_warn(draft->context, "%s: dir only changes how an edge is drawn; each -> is one link",
                name);

    char key[] = "grid";
    const char *sides = agget(graph, key);
    ps_draft_grid(draft, sides ? sides : "");
    return PS_OK;
}

/* cgraph's messages read "syntax error in line 3 near 'x'". */
static ps_status explain(ps_text *text)
{
    char *message = aglasterr();
    const char *reason = message ? message : "no graph";
    ps_status status = ps_text_reject(text, "broken DOT: %.*s", (int)strcspn(reason, "\n"), reason);
    free(message);
    return status;
}

ps_status ps_read_dot(ps_text *text, ps_draft *draft)
{
    const char *whole;
    PS_TRY(ps_text_peek(text, SIZE_MAX, &whole));
    PS_TRY(ps_text_at(text, check_subgraphs(whole, text->context)));
    FILE *stream = fmemopen((void *)whole, strlen(whole), "r");
    if (!stream)
        return ps_out_of_memory(text->context);

    agseterr(AGMAX); /* keep messages for aglasterr, and print none */
    agreseterrors();
    agreadline(1);
    Agraph_t *graph = agread(stream, NULL), *second = graph ? agread(stream, NULL) : NULL;
    ps_status status;
    if (!graph || agerrors() >= AGERR)
        status = explain(text);
    else if (second)
        status = ps_text_reject(text, "there is a second graph; keep one to a file");
    else
        status = ps_text_at(text, copy_graph(graph, draft, text->source->name));
    if (second)
        agclose(second);
    if (graph)
        agclose(graph);
    (void)fclose(stream);
    return status;
}
