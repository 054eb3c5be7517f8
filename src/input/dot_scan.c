/* A look at DOT before cgraph parses it. cgraph recurses over subgraphs, and takes time for each
 * node in each. And an edge between two subgraphs or lists is an edge between every two of their
 * nodes, so a short file can ask for billions. */
#include "input/formats.h"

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

static bool is_edge(const char *c)
{
    return *c == '-' && (c[1] == '-' || c[1] == '>');
}

static bool is_word(const char *c)
{
    return !strchr(" \t\n{}[];,:=+/#", *c) && !is_edge(c);
}

static const char *skip_token(const char *c)
{
    if (*c == '"') {
        for (c++; *c && *c != '"'; c++)
            c += *c == '\\' && c[1];
    } else if (*c == '<') {
        for (size_t open = 0; *c && (open += (size_t)((*c == '<') - (*c == '>'))) > 0;)
            c++;
    } else if (is_word(c)) {
        while (is_word(c + 1) && !strchr("\"<-", c[1]))
            c++;
    } else {
        c += is_edge(c);
    }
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

/* Nodes are counted by their mentions. */
typedef struct {
    const char *name;     /* or NULL */
    int64_t nodes, known; /* the second: from where it was open before */
    int64_t left, right;  /* the nodes at the two ends of the latest edge */
} subgraph;

typedef struct {
    subgraph open[DEEPEST], *at;
    ps_dictionary sizes; /* of named subgraphs */
    int64_t edges;
    ps_arena *arena;
} scan;

/* `after` is the token before it: a comma continues the end of an edge. */
static void begin_end(subgraph *at, const char *after)
{
    if (*after != ',') {
        at->left = is_edge(after) ? at->right : 0;
        at->right = 0;
    }
}

static void add_nodes(scan *s, int64_t count, int64_t mentions)
{
    s->at->nodes += mentions;
    s->at->right += count;
    s->edges = ps_add(s->edges, ps_multiply(s->at->left, count));
}

static void enter(scan *s, const char *name)
{
    *++s->at = (subgraph){0};
    if (!name)
        return;
    size_t quoted = *name == '"', length = (size_t)(skip_token(name) - name);
    s->at->name = ps_copy(s->arena, name + quoted, length - 2 * quoted);
    uint32_t known = s->at->name ? ps_dictionary_find(&s->sizes, s->at->name) : PS_NONE;
    s->at->known = known == PS_NONE ? 0 : known;
}

static void leave(scan *s)
{
    const subgraph *done = s->at--;
    int64_t size = done->known + done->nodes;
    if (done->name) /* the arena remembers a failure */
        (void)ps_dictionary_put(s->arena, &s->sizes, done->name, (uint32_t)size);
    add_nodes(s, size, done->nodes);
}

ps_status ps_check_dot(const char *whole, ps_arena *scratch, ps_context *context)
{
    scan s = {.at = s.open, .arena = scratch};
    const char *last = ";", *name = NULL;
    bool in_attributes = false, in_header = false; /* from "subgraph" up to its brace */
    for (const char *c = skip_filler(whole); *c; last = c, c = skip_filler(skip_token(c))) {
        if (in_attributes || *c == '[') {
            in_attributes = *c != ']';
        } else if (*c == '{') {
            if (s.at == &s.open[DEEPEST - 1])
                return ps_reject(context, "subgraphs are nested past the limit of %d", DEEPEST - 1);
            if (!in_header)
                begin_end(s.at, last);
            enter(&s, in_header ? name : NULL);
            in_header = false;
        } else if (*c == '}' && s.at > s.open) {
            leave(&s);
        } else if (in_header) {
            name = c;
        } else if (is_word(c) && !strchr(":+=", *last)) {
            begin_end(s.at, last);
            in_header = strncasecmp(c, "subgraph", 8) == 0 && skip_token(c) == c + 8;
            name = NULL;
            add_nodes(&s, !in_header, !in_header);
        }
    }
    PS_TRY(ps_arena_check(scratch, context));
    return ps_check_size(0, s.edges, context);
}
