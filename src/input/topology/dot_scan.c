/* A look at DOT before cgraph parses it, for what cgraph would misread or could not bear:
 * - It splits words such as 1a and sw-1 into two nodes, the second without even a warning.
 * - It replaces a name that starts with % by a number of its own.
 * - Its newer versions ignore the rest of the line on which the graph ends.
 * - It recurses over subgraphs, and takes time for each node in each.
 * - An edge between two subgraphs or lists is an edge between every two of their nodes, so a short
 *   file can ask for billions.
 * - Its older versions corrupt memory when they pass a message of 1 KiB or more to a callback. A
 *   message may quote a bare word, or the file's name from a line such as: # 1 "name". */
#include "input/topology/dot_scan.h"
#include "input/formats.h"

#include "base/random.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { DEEPEST = 32, LONGEST_BARE_WORD = 400 };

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
    while (is_word(c) && *skip_token(c) == '-' && !is_edge(skip_token(c)))
        c = skip_token(c); /* my-net is no name, but cgraph can say so */
    return *c == '{' || (is_word(c) && *skip_filler(skip_token(c)) == '{');
}

/* To DOT, an underscore and every byte beyond ASCII are letters. */
static bool is_letter(char c)
{
    return isalpha((unsigned char)c) || c == '_' || (unsigned char)c >= 0x80;
}

static bool is_alphanumeric(char c)
{
    return is_letter(c) || isdigit((unsigned char)c);
}

/* The end of what a person would take for one word. */
static const char *skip_written_word(const char *c)
{
    while (is_alphanumeric(*c) || *c == '.' || (*c == '-' && !is_edge(c)))
        c++;
    return c;
}

/* The end of what cgraph takes for one: a name such as a1, or a number such as -1.5. */
static const char *skip_name_or_number(const char *c)
{
    static const char digits[] = "0123456789";
    if (is_letter(*c)) {
        while (is_alphanumeric(*c))
            c++;
        return c;
    }
    c += *c == '-';
    c += strspn(c, digits);
    return *c == '.' ? c + 1 + strspn(c + 1, digits) : c;
}

/* Passes `status` on, placed at the line of `c`. */
static ps_status at_line_of(const char *c, const char *whole, const ps_text *text, ps_status status)
{
    size_t line = 1;
    for (; whole < c; whole++)
        line += *whole == '\n';
    return ps_at(text->context, text->source->name, line, status);
}

static ps_status reject_split(const char *word, const char *end, ps_context *context)
{
    int length = (int)ps_min(end - word, 200);
    return ps_reject(context,
                     "broken DOT: Graphviz would split %.*s into several words; put it in quotes, "
                     "as \"%.*s\"",
                     length, word, length, word);
}

/* Of blanks and comments, only the line ends are kept. The arena remembers a failure. */
static void copy_filler(const char *c, const char *end, ps_arena *arena, ps_buffer *safe)
{
    (void)ps_buffer_add(arena, safe, " ", c < end);
    for (; c < end; c++)
        if (*c == '\n')
            (void)ps_buffer_add(arena, safe, c, 1);
}

/* A long word gets quotes. Any other long bare token is a syntax error, and is cut short. A name's
 * leading % gets a blank before it, which the draft trims. `last` is the token before. */
static void copy_token(const char *last, const char *c, const char *end, ps_arena *arena,
                       ps_buffer *safe)
{
    if (ps_starts_with(c, "\"%") && *last != '+' && *skip_filler(end) != '=') {
        (void)ps_buffer_add(arena, safe, "\" ", 2);
        (void)ps_buffer_add(arena, safe, c + 1, (size_t)(end - c - 1));
        return;
    }
    bool is_long = end - c > LONGEST_BARE_WORD && !strchr("\"<", *c);
    bool quoted = is_long && skip_written_word(c) == end;
    (void)ps_buffer_add(arena, safe, "\"", quoted);
    (void)ps_buffer_add(arena, safe, c, is_long && !quoted ? LONGEST_BARE_WORD : (size_t)(end - c));
    (void)ps_buffer_add(arena, safe, "\"", quoted);
}

/* Checks and copies the words up to the graph's closing brace. `*end` is past that, or at the
 * text's end. */
static ps_status take_words(const char *whole, const ps_text *text, ps_arena *arena,
                            ps_buffer *safe, const char **end)
{
    size_t depth = 0;
    const char *last = ";";
    for (const char *c = skip_filler(*end = whole); *c && !arena->failed; c = skip_filler(*end)) {
        copy_filler(*end, c, arena, safe);
        *end = skip_written_word(c);
        if (*end == c)
            *end = skip_token(c);
        else if (skip_name_or_number(c) < *end)
            return at_line_of(c, whole, text, reject_split(c, *end, text->context));
        copy_token(last, c, *end, arena, safe);
        last = c;
        depth += *c == '{';
        if (*c == '}' && depth > 0 && --depth == 0)
            return ps_arena_check(arena,
                                  text->context); /* cgraph would keep more for its next file */
    }
    copy_filler(*end, skip_filler(*end), arena, safe);
    return ps_arena_check(arena, text->context);
}

static ps_status reject_rest(const char *rest, ps_context *context)
{
    if (ps_is_dot(rest))
        return ps_reject(context, "there is a second graph; keep one to a file");
    return ps_reject(context, "broken DOT: text follows the graph's closing brace");
}

typedef struct {
    uint64_t key;        /* the same each time that it is opened */
    int64_t left, right; /* the nodes at the two ends of the latest edge */
} subgraph;

typedef struct {
    subgraph open[DEEPEST], *at; /* the graph itself is the second */
    ps_map counts; /* by a subgraph's key, its nodes; by that of a node in it, the mentions */
    int64_t edges;
    ps_arena *arena; /* which remembers a failure */
} scan;

static uint64_t key_in(const subgraph *parent, const char *token, bool node)
{
    size_t quoted = *token == '"' && token[1], length = (size_t)(skip_token(token) - token);
    return ps_mix(2 * parent->key + node + ps_hash_text(token + quoted, length - 2 * quoted)) >> 1;
}

/* `after` is the token before it: a comma continues the end of an edge. */
static void begin_end(subgraph *at, const char *after)
{
    if (*after != ',') {
        at->left = is_edge(after) ? at->right : 0;
        at->right = 0;
    }
}

static void widen_end(scan *s, int64_t nodes)
{
    s->at->right += nodes;
    s->edges = ps_add(s->edges, ps_multiply(s->at->left, nodes));
}

/* A subgraph's node is in those around it too. */
static void mention(scan *s, const char *node)
{
    widen_end(s, 1);
    for (const subgraph *in = s->at; in > &s->open[1]; in--) {
        uint64_t *count = ps_map_put(s->arena, &s->counts, key_in(in, node, true));
        if (!count || (*count)++ > 0)
            return;
        if ((count = ps_map_put(s->arena, &s->counts, in->key)))
            ++*count;
    }
}

static ps_status check_limits(const char *whole, ps_arena *scratch, ps_context *context)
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
            s.at[1] = (subgraph){.key = in_header && name ? key_in(s.at, name, false)
                                                          : (uint64_t)(c - whole)};
            s.at++;
            in_header = false;
        } else if (*c == '}' && s.at > s.open) {
            const uint64_t *nodes = ps_map_find(&s.counts, (s.at--)->key);
            widen_end(&s, nodes ? (int64_t)*nodes : 0);
        } else if (in_header) {
            name = c;
        } else if (is_word(c) && !strchr(":+=", *last)) {
            begin_end(s.at, last);
            in_header = strncasecmp(c, "subgraph", 8) == 0 && skip_token(c) == c + 8;
            name = NULL;
            if (!in_header)
                mention(&s, c);
        }
    }
    PS_TRY(ps_arena_check(scratch, context));
    return ps_check_size(0, s.edges, context);
}

ps_status ps_scan_dot(const char *whole, ps_text *text, ps_arena *scratch, ps_buffer *safe)
{
    const char *end;
    PS_TRY(take_words(whole, text, scratch, safe, &end));
    const char *rest = skip_filler(end);
    if (*rest)
        return at_line_of(rest, whole, text, reject_rest(rest, text->context));
    return ps_text_at(text, check_limits(whole, scratch, text->context));
}
