/* REPETITA's .graph and .demands. A section is a line such as "EDGES 322", a line of column names,
 * and that many rows. Links are directed, and nodes are named by position. */
#include "input/formats.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_WORDS = 16 };

typedef struct {
    ps_text *text;
    const char *words[MOST_WORDS];
    size_t count; /* 0 at the end of the file */
} row;

bool ps_is_repetita(const char *start)
{
    size_t length = strcspn(start, " \t\n");
    const char *count = start + length + strspn(start + length, " \t");
    const char *rest = count + strspn(count, "0123456789");
    bool titled = (length == 5 && ps_starts_with(start, "NODES")) ||
                  (length == 7 && ps_starts_with(start, "DEMANDS"));
    return titled && rest > count && strchr("\n", rest[strspn(rest, " \t")]);
}

static ps_status next_row(row *r)
{
    for (r->count = 0; r->count == 0;) {
        char *line;
        PS_TRY(ps_text_line(r->text, &line));
        if (!line)
            break;
        if (line[strspn(line, " \t")] != '#')
            while (r->count < MOST_WORDS && (r->words[r->count] = ps_next_word(&line)))
                r->count++;
    }
    return PS_OK;
}

static bool is_title(const row *r)
{
    return r->count == 2 && ps_is_keyword(r->words[0], "nodes|edges|demands");
}

/* Starts at the section's title, and ends at the row after the section. */
static ps_status read_section(row *r, const char *title, size_t width,
                              ps_status (*take)(const row *r, void *state), void *state)
{
    ps_text *text = r->text;
    int64_t declared, rows = 0;
    if (r->count != 2 || strcmp(r->words[0], title) != 0)
        return ps_text_reject(text, "expected the line \"%s count\" of REPETITA", title);
    PS_TRY(
        ps_text_at(text, ps_parse_count(r->words[1], PS_DECIMAL_POINT, &declared, text->context)));
    size_t title_line = text->line;

    PS_TRY(next_row(r));
    if (r->count > 1 && strcmp(r->words[0], "label") == 0 && isalpha((unsigned char)*r->words[1]))
        PS_TRY(next_row(r));
    for (; r->count > 0 && !is_title(r); rows++) {
        if (r->count < width)
            return ps_text_reject(text, "a row of %s needs %zu columns", title, width);
        PS_TRY(ps_text_at(text, take(r, state)));
        PS_TRY(next_row(r));
    }
    if (rows == declared)
        return PS_OK;
    text->line = title_line;
    return ps_text_reject(text,
                          "%s declares %" PRId64 " rows, but %" PRId64 " follow; correct the count",
                          title, declared, rows);
}

static ps_status parse_ends(const row *r, size_t nodes, uint32_t ends[2])
{
    for (int i = 0; i < 2; i++) {
        int64_t position;
        PS_TRY(ps_parse_count(r->words[1 + i], PS_DECIMAL_POINT, &position, r->text->context));
        if ((uint64_t)position >= nodes)
            return ps_reject(r->text->context,
                             "there is no node %" PRId64 "; the %zu nodes are numbered from 0",
                             position, nodes);
        ends[i] = (uint32_t)position;
    }
    return PS_OK;
}

static ps_status take_node(const row *r, void *state)
{
    ps_draft *draft = state;
    PS_TRY(ps_draft_node(draft, NULL));
    if (r->count >= 3)
        ps_draft_place(draft, (uint32_t)draft->nodes.count - 1, r->words[1], r->words[2]);
    return ps_draft_label(draft, (uint32_t)draft->nodes.count - 1, r->words[0]);
}

static ps_status take_edge(const row *r, void *state)
{
    ps_draft *draft = state;
    uint32_t ends[2];
    PS_TRY(parse_ends(r, draft->nodes.count, ends));
    PS_TRY(ps_draft_edge(draft, ends[0], ends[1], false));

    /* The unit of `delay` differs from one of REPETITA's data sets to another. */
    static const char *const attributes[][2] = {{"weight", ""}, {"bw", "kbps"}, {"delay", ""}};
    for (size_t i = 0; i < PS_COUNT_OF(attributes) && 3 + i < r->count; i++) {
        char value[128] = "";
        ps_append(value, sizeof value, "%s%s", r->words[3 + i], attributes[i][1]);
        PS_TRY(ps_draft_attribute(draft, attributes[i][0], value));
    }
    return PS_OK;
}

static ps_status take_demand(const row *r, void *state)
{
    ps_tally *tally = state;
    uint32_t ends[2];
    ps_amount amount;
    PS_TRY(parse_ends(r, tally->network->listed_count, ends));
    PS_TRY(ps_parse_amount(r->words[3], PS_DECIMAL_POINT, &amount, tally->context));
    return ps_tally_add(tally,
                        (ps_demand){.source = ps_node_at(tally->network, ends[0]),
                                    .destination = ps_node_at(tally->network, ends[1])},
                        amount);
}

static ps_status expect_end(const row *r)
{
    return r->count == 0 ? PS_OK : ps_text_reject(r->text, "expected the end of the file");
}

ps_status ps_read_repetita_graph(ps_text *text, ps_draft *draft)
{
    row r = {.text = text};
    PS_TRY(next_row(&r));
    PS_TRY(read_section(&r, "NODES", 1, take_node, draft));
    PS_TRY(read_section(&r, "EDGES", 3, take_edge, draft));
    return expect_end(&r);
}

ps_status ps_read_repetita_demands(ps_text *text, ps_tally *tally)
{
    row r = {.text = text};
    PS_TRY(next_row(&r));
    PS_TRY(read_section(&r, "DEMANDS", 4, take_demand, tally));
    return expect_end(&r);
}
