/* Graphviz DOT, through cgraph, which is not thread-safe. */
#include "input/formats.h"
#include "input/topology/dot_scan.h"

#include "base/parser_guard.h"

#include <cgraph.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* cgraph's error callback has no argument for our state, so the reader's lock guards this. */
static char first_message[PS_MESSAGE_SIZE];

/* cgraph calls this three times for a message: with its level, with a colon, and with its text. */
static int keep_first_message(char *part)
{
    if (*first_message == '\0' && !ps_is_keyword(part, "error|warning|:"))
        ps_append(first_message, sizeof first_message, "%.*s", (int)strcspn(part, "\n"), part);
    return 0;
}

/* cgraph warns only when it reads something other than what is written, so a warning is an error
 * too. Its messages read "syntax error in line 3 near 'x'". They come through a callback, since
 * aglasterr keeps them in a temporary file, which forked processes would share. The caller closes
 * any `*graph`. */
static ps_status parse(FILE *stream, ps_text *text, Agraph_t **graph)
{
    ps_enter_parser();
    agerrlevel_t hosts_level = agseterr(AGWARN);
    agusererrf hosts_callback = agseterrf(keep_first_message);
    *first_message = '\0';
    agreseterrors();
#ifdef HAVE_AGREADLINE
    agreadline(1); /* or the count of lines goes on from an earlier file */
#endif
    *graph = agread(stream, NULL);
    agseterrf(hosts_callback);
    agseterr(hosts_level);
    bool lacked_memory = ps_parser_lacks_memory();
    ps_leave_parser();

    if (lacked_memory) {
        *graph = NULL; /* it may lack parts, and then even closing it crashes */
        return ps_out_of_memory(text->context);
    }
    if (*first_message != '\0')
        return ps_text_reject(text, "broken DOT: %s", first_message);
    return *graph && agerrors() < AGERR ? PS_OK : ps_text_reject(text, "broken DOT: no graph");
}

ps_status ps_read_dot(ps_text *text, ps_draft *draft)
{
    const char *whole;
    ps_buffer safe = {0};
    PS_TRY(ps_text_peek(text, SIZE_MAX, &whole));
    PS_TRY(ps_scan_dot(whole, text, &draft->scratch, &safe));
    FILE *stream = fmemopen(safe.items, safe.count, "r");
    if (!stream)
        return ps_out_of_memory(text->context);

    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    Agraph_t *graph;
    pthread_mutex_lock(&lock);
    ps_status status = parse(stream, text, &graph);
    if (status == PS_OK)
        status = ps_text_at(text, copy_graph(graph, draft, text->source->name));
    if (graph)
        agclose(graph);
    pthread_mutex_unlock(&lock);
    (void)fclose(stream);
    return status;
}
