/* Rocketfuel's maps, the .cch files. A router's line has its number, its place and its neighbours:
 *
 *     7 @Sydney,+Australia + bb (2) &1 -> <8> <9> {-40} =name r0
 *
 * Each link is listed at both ends. Negative numbers are addresses outside the provider. */
#include "input/formats.h"
#include "input/record.h"

#include <string.h>

typedef struct {
    uint32_t router;
    size_t neighbour; /* where its id starts in `ids` */
} mention;

/* A neighbour may come before its own line, so the links are added when all routers are known. */
typedef struct {
    ps_draft *draft;
    PS_VECTOR(mention) mentions;
    ps_buffer ids;
    size_t outside; /* links to other providers */
} reader;

static bool is_outside_address(const char *line)
{
    return *line == '-' && ps_has_shape(line + 1, "%d %s");
}

static bool is_router(const char *line)
{
    const char *place = line + strspn(line, "0123456789");
    if (!ps_has_shape(line, "%d %s") || place[strspn(place, " \t")] != '@')
        return false;
    const char *arrow = strstr(place, "->");
    return arrow && arrow < place + strcspn(place, "\n");
}

bool ps_is_rocketfuel(const char *start)
{
    while (is_outside_address(start))
        start = ps_line_after(start);
    return is_router(start);
}

/* A place has '+' for blanks, and is "?" or "T" if it is not known. */
static ps_status label_with_place(ps_draft *draft, uint32_t router, const char *place)
{
    char label[PS_NAME_SIZE] = "";
    ps_append(label, sizeof label, "%s", place);
    for (char *plus = label; (plus = strchr(plus, '+'));)
        *plus = ' ';
    return strlen(label) > 1 ? ps_draft_label(draft, router, label) : PS_OK;
}

static ps_status take_router(reader *m, const ps_record *r)
{
    ps_arena *scratch = &m->draft->scratch;
    uint32_t router = (uint32_t)m->draft->nodes.count;
    if (!is_router(r->line))
        return ps_reject(r->context, "expected a router, such as \"7 @Oslo (1) -> <8> =name r0\"");
    PS_TRY(ps_draft_node(m->draft, ps_word(r, 0)));
    PS_TRY(label_with_place(m->draft, router, ps_word(r, 1) + 1));
    for (const char *c = strstr(r->line, "->"); *c != '\0' && *c != '='; c++) {
        m->outside += *c == '{';
        if (*c != '<')
            continue;
        size_t digits = strspn(c + 1, "0123456789");
        if (digits == 0 || c[1 + digits] != '>')
            return ps_reject(r->context, "expected a neighbour such as <8>, but found \"%.20s\"",
                             c);
        if (!PS_PUSH(scratch, m->mentions, (mention){router, m->ids.count}) ||
            !ps_buffer_add(scratch, &m->ids, c + 1, digits))
            return ps_out_of_memory(r->context);
        m->ids.count++; /* past the NUL */
    }
    return PS_OK;
}

static ps_status add_links(const reader *m)
{
    ps_map linked = {0};
    for (size_t i = 0; i < m->mentions.count; i++) {
        uint32_t from = m->mentions.items[i].router, to;
        PS_TRY(ps_draft_mention(m->draft, m->ids.items + m->mentions.items[i].neighbour, &to));
        uint64_t *times = ps_map_put(&m->draft->scratch, &linked,
                                     (uint64_t)(ps_min(from, to) << 32 | ps_max(from, to)));
        if (!times)
            return ps_out_of_memory(m->draft->context);
        if (++*times == 1)
            PS_TRY(ps_draft_edge(m->draft, from, to, true));
    }
    return PS_OK;
}

static ps_status read_map(ps_record *r, void *state)
{
    reader *m = state;
    while (r->words.count > 0) {
        if (!is_outside_address(r->line))
            PS_TRY(take_router(m, r));
        PS_TRY(ps_next_record(r));
    }
    if (m->outside > 0)
        ps_warn(r->context, "%s: left out %zu links to addresses outside the provider",
                r->text->source->name, m->outside);
    return add_links(m);
}

ps_status ps_read_rocketfuel(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_map, &(reader){.draft = draft});
}
