/* GML. igraph reads it, once we have rewritten what igraph rejects or misreads: comments go, ids of
 * any kind become small numbers, every other value becomes a string, and entities are decoded. */
#include "input/formats.h"
#include "input/topology/igraph_import.h"

#include "base/entities.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { DEEPEST = 32 };

typedef struct {
    const char *text;
    size_t length;
    enum { END, OPEN, CLOSE, WORD, STRING } kind;
} token;

typedef struct {
    const char *cursor;
    ps_text *text;
    ps_draft *draft;
    bool declaring; /* the first pass only adds the nodes, since an edge may come before them */
    bool directed;
    unsigned graphs;
    ps_buffer value, clean;
    ps_arena arena;
} rewriter;

typedef enum { TOP, GRAPH, NODE, EDGE, GRAPHICS, OTHER } place;

static const char *skip_blanks(const char *c, size_t *line)
{
    for (;; c++) {
        if (*c == '#')
            c += strcspn(c, "\n");
        if (*c == '\0' || !strchr(" \t\n", *c))
            return c;
        *line += *c == '\n';
    }
}

static token next_token(const char **cursor, size_t *line)
{
    const char *c = skip_blanks(*cursor, line), *quote = *c == '"' ? strchr(c + 1, '"') : NULL;
    token found = {c, strcspn(c, " \t\n[]\""), WORD};
    if (quote)
        found = (token){c + 1, (size_t)(quote - c - 1), STRING};
    else if (*c == '[' || *c == ']')
        found = (token){c, 1, *c == '[' ? OPEN : CLOSE};
    else if (found.length == 0)
        found.kind = END;
    for (size_t i = 0; i < found.length; i++)
        *line += found.text[i] == '\n';
    *cursor = found.text + found.length + (quote != NULL);
    return found;
}

static bool is_word(token t, const char *word)
{
    return t.kind == WORD && t.length == strlen(word) && memcmp(t.text, word, t.length) == 0;
}

/* "graph [", after any pairs such as Creator "yFiles". In DOT, a brace comes first. */
bool ps_is_gml(const char *start)
{
    for (size_t line = 0, pairs = 0; pairs < 10; pairs++) {
        token key = next_token(&start, &line), value = next_token(&start, &line);
        if (key.kind != WORD || value.kind < OPEN || (value.kind == WORD && *value.text == '{'))
            return false;
        if (value.kind == OPEN)
            return is_word(key, "graph");
    }
    return false;
}

/* The character of the entity at `text`, such as &#252; or &uuml;, or else 0. */
static int32_t entity_at(const char *text, size_t left, size_t *length)
{
    const char *end = *text == '&' ? memchr(text, ';', left < 12 ? left : 12) : NULL;
    if (!end)
        return 0;
    char name[12] = "", *rest;
    memcpy(name, text + 1, (size_t)(end - text - 1));
    *length = (size_t)(end - text + 1);
    if (name[0] != '#')
        return ps_named_character(name);
    bool hex = tolower((unsigned char)name[1]) == 'x';
    long point = strtol(name + 1 + hex, &rest, hex ? 16 : 10);
    return !*rest && point > 0 && point < 0x110000 && utf8proc_codepoint_valid((int32_t)point)
               ? (int32_t)point
               : 0;
}

static ps_status decode(rewriter *r, token value)
{
    r->value.count = 0;
    if (!ps_buffer_add(&r->arena, &r->value, value.text, value.length)) /* it can only shrink */
        return ps_out_of_memory(r->draft->context);
    utf8proc_uint8_t *out = (utf8proc_uint8_t *)r->value.items;
    for (size_t i = 0, length; i < value.length; i += length) {
        int32_t point = entity_at(value.text + i, value.length - i, &length);
        if (point > 0) {
            out += utf8proc_encode_char(point, out);
        } else {
            *out++ = (utf8proc_uint8_t)value.text[i];
            length = 1;
        }
    }
    *out = '\0';
    return PS_OK;
}

/* Failures show in the arena. */
static void emit(rewriter *r, const char *text, size_t length)
{
    if (!r->declaring)
        ps_buffer_add(&r->arena, &r->clean, text, length);
}

static void emit_text(rewriter *r, const char *text)
{
    emit(r, text, strlen(text));
}

static ps_status rewrite_id(rewriter *r, token key, bool declares)
{
    if (r->declaring)
        return declares ? ps_draft_node(r->draft, r->value.items) : PS_OK;
    uint32_t node;
    PS_TRY(ps_draft_find(r->draft, r->value.items, &node));
    char pair[32] = "";
    ps_append(pair, sizeof pair, "%.*s %u\n", (int)key.length, key.text, node);
    emit_text(r, pair);
    return PS_OK;
}

static void rewrite_attribute(rewriter *r, token key)
{
    emit(r, key.text, key.length);
    emit_text(r, " \"");
    for (const char *c = r->value.items; *c; c++) {
        if (*c == '&' || *c == '"')
            emit_text(r, *c == '&' ? "&amp;" : "&quot;");
        else
            emit(r, c, 1);
    }
    emit_text(r, "\"\n");
}

/* `*ends` gets a bit for each id, source or target. */
static ps_status rewrite_pair(rewriter *r, place where, token key, token value, unsigned *ends)
{
    PS_TRY(decode(r, value));
    unsigned end = where == NODE   ? is_word(key, "id")
                   : where == EDGE ? 2U * is_word(key, "source") + 4U * is_word(key, "target")
                                   : 0;
    if (*ends & end)
        return ps_reject(r->draft->context, "%.*s is given twice", (int)key.length, key.text);
    *ends |= end;
    if (end)
        return rewrite_id(r, key, where == NODE);
    char name[16] = "";
    memcpy(name, key.text, (size_t)ps_min((int64_t)key.length, sizeof name - 1));
    if (where == EDGE || (where == NODE && ps_node_attribute_rank(name) > 0) ||
        (where == GRAPHICS && (is_word(key, "x") || is_word(key, "y"))) ||
        (where == GRAPH && is_word(key, "grid")))
        rewrite_attribute(r, key);
    if (where == GRAPH && is_word(key, "directed")) {
        if (!ps_is_keyword(r->value.items, "0|1|false|true"))
            return ps_reject(r->draft->context, "directed must be 0 or 1");
        r->directed = ps_is_keyword(r->value.items, "1|true");
    }
    return PS_OK;
}

static bool is_key(token t)
{
    for (size_t i = 0; i < t.length; i++)
        if (!isalpha((unsigned char)t.text[i]) && t.text[i] != '_' &&
            (i == 0 || !isdigit((unsigned char)t.text[i])))
            return false;
    return t.kind == WORD;
}

static place place_within(place where, token key)
{
    if (where == TOP && is_word(key, "graph"))
        return GRAPH;
    if (where == GRAPH && (is_word(key, "node") || is_word(key, "edge")))
        return is_word(key, "node") ? NODE : EDGE;
    return where == NODE && is_word(key, "graphics") ? GRAPHICS : OTHER;
}

static ps_status close_list(rewriter *r, place where, unsigned ends)
{
    if (where == NODE && ends == 0)
        return ps_reject(r->draft->context, "a node has no id");
    if (where == EDGE && ends != 2 + 4)
        return ps_reject(r->draft->context, "an edge lacks its source or its target");
    if (where != GRAPHICS && where != OTHER)
        emit_text(r, "]\n");
    return PS_OK;
}

static ps_status rewrite(rewriter *r)
{
    static const char *const openings[] = {"", "graph [ directed 1\n", "node [\n", "edge [\n", "",
                                           ""};
    ps_context *context = r->draft->context;
    place places[DEEPEST] = {TOP};
    unsigned ends[DEEPEST] = {0};
    for (size_t depth = 0;;) {
        token key = next_token(&r->cursor, &r->text->line);
        if (key.kind == CLOSE && depth > 0) {
            PS_TRY(close_list(r, places[depth], ends[depth]));
            depth--;
            continue;
        }
        if (key.kind == END && *key.text == '\0' && depth == 0)
            return ps_arena_check(&r->arena, context);
        if (key.kind != END && !is_key(key))
            return ps_reject(context, "expected a GML key, but found \"%.*s\"",
                             (int)ps_min((int64_t)key.length, 40), key.text);

        token value = next_token(&r->cursor, &r->text->line);
        if (value.kind == END)
            return ps_reject(context, "the file ends before a \" or [ is closed; is it cut short?");
        if (value.kind == CLOSE)
            return ps_reject(context, "%.*s has no value", (int)key.length, key.text);
        if (value.kind != OPEN) {
            PS_TRY(rewrite_pair(r, places[depth], key, value, &ends[depth]));
            continue;
        }
        if (++depth == DEEPEST)
            return ps_reject(context, "lists are nested past the limit of %d", DEEPEST - 1);
        places[depth] = place_within(places[depth - 1], key);
        ends[depth] = 0;
        if (places[depth] == GRAPH && r->declaring && ++r->graphs > 1)
            return ps_reject(context, "a second graph starts here; keep one to a file");
        emit_text(r, openings[places[depth]]);
    }
}

static ps_status read_gml(rewriter *r)
{
    const char *whole;
    PS_TRY(ps_text_peek(r->text, SIZE_MAX, &whole));
    for (int pass = 0; pass < 2; pass++) {
        r->declaring = pass == 0;
        r->cursor = whole;
        r->text->line = 1;
        PS_TRY(ps_text_at(r->text, rewrite(r)));
    }
    r->text->line = 0;
    if (r->graphs == 0)
        return ps_text_reject(r->text, "there is no \"graph [\" in this GML");
    ps_import import = {igraph_read_graph_gml, r->clean.items, r->clean.count,
                        .two_way = !r->directed};
    return ps_text_at(r->text, ps_import_graph(&import, r->draft));
}

ps_status ps_read_gml(ps_text *text, ps_draft *draft)
{
    rewriter r = {.text = text, .draft = draft};
    ps_status status = read_gml(&r);
    ps_arena_free(&r.arena);
    return status;
}
