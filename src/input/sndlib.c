/* SNDlib, native and XML. One file holds both a network and its demands. It does not say whether
 * links are directed, and they are only if each is listed both ways. Capacities are in Mbit/s. Most
 * networks have no capacity installed, so the first module that could be is an attribute too.
 * Admissible paths are ignored. */
#include "input/formats.h"
#include "input/topology/directions.h"
#include "input/xml.h"

#include <string.h>

static ps_status add_link(ps_draft *draft, const char *source, const char *target,
                          const char *installed, const char *module)
{
    uint32_t from, to;
    PS_TRY(ps_draft_find(draft, source, &from));
    PS_TRY(ps_draft_find(draft, target, &to));
    PS_TRY(ps_draft_edge(draft, from, to, false));
    const char *capacities[][2] = {{"capacity", installed}, {"module_capacity", module}};
    for (size_t i = 0; i < PS_COUNT_OF(capacities); i++) {
        char value[128] = "";
        ps_append(value, sizeof value, "%sMbps", capacities[i][1]);
        PS_TRY(ps_draft_attribute(draft, capacities[i][0], *capacities[i][1] ? value : ""));
    }
    return PS_OK;
}

static ps_status add_node(ps_draft *draft, const char *id, const char *x, const char *y)
{
    PS_TRY(ps_draft_node(draft, id));
    ps_draft_place(draft, (uint32_t)draft->nodes.count - 1, x, y);
    return PS_OK;
}

static ps_status add_demand(ps_tally *tally, const char *source, const char *target,
                            const char *value)
{
    ps_demand demand = {0};
    ps_amount amount;
    PS_TRY(ps_network_lookup(tally->network, source, &demand.source, tally->context));
    PS_TRY(ps_network_lookup(tally->network, target, &demand.destination, tally->context));
    PS_TRY(ps_parse_amount(value, PS_DECIMAL_POINT, &amount, tally->context));
    return ps_tally_add(tally, demand, amount);
}

/* Just one of `draft` and `tally` is set. */
typedef struct {
    ps_text *text;
    ps_draft *draft;
    ps_tally *tally;
} reader;

/* The native format has sections "NAME ( ... )", with a line for each entry. */

enum { MOST_WORDS = 8 };

bool ps_is_sndlib(const char *start)
{
    return ps_starts_with(start, "?SNDlib") ||
           (ps_starts_with(start, "NODES") && start[5 + strspn(start + 5, " \t")] == '(');
}

/* An entry, without its brackets: "id x y", "id source target capacity cost cost cost module ..."
 * or "id source target unit value length". */
static ps_status take_entry(const reader *r, const char *section, const char *const *words,
                            size_t count)
{
    bool link = r->draft && strcmp(section, "LINKS") == 0;
    bool demand = r->tally && strcmp(section, "DEMANDS") == 0;
    if (r->draft && strcmp(section, "NODES") == 0)
        return add_node(r->draft, words[0], words[1], words[2]);
    if ((link && count < 3) || (demand && count < 5))
        return ps_reject(r->text->context, "the entry of %s is cut short", section);
    if (link)
        return add_link(r->draft, words[1], words[2], words[3], words[7]);
    return demand ? add_demand(r->tally, words[1], words[2], words[4]) : PS_OK;
}

/* Returns how many more brackets the line opens than it closes. */
static int split_entry(char *line, const char *words[MOST_WORDS], size_t *count)
{
    int opened = 0;
    line[strcspn(line, "#")] = '\0';
    for (char *c = line; (c = strpbrk(c, "()")); *c = ' ')
        opened += *c == '(' ? 1 : -1;
    *count = 0;
    for (size_t i = 0; i < MOST_WORDS; i++) {
        const char *word = ps_next_word(&line);
        words[i] = word ? word : "";
        *count += word != NULL;
    }
    return opened;
}

static ps_status read_native(const reader *r)
{
    char section[32] = "", *line;
    for (int64_t depth = 0;;) {
        PS_TRY(ps_text_line(r->text, &line));
        if (!line || depth < 0)
            return depth == 0
                       ? PS_OK
                       : ps_text_reject(r->text,
                                        "the brackets of %s do not match; is the file cut short?",
                                        section);
        const char *words[MOST_WORDS];
        size_t count;
        int opened = *line == '?' ? (count = 0, 0) : split_entry(line, words, &count);
        if (count > 0 && depth == 0) {
            section[0] = '\0';
            ps_append(section, sizeof section, "%s", words[0]);
            if (count > 1)
                return ps_text_reject(
                    r->text, "expected a section such as \"NODES (\" on a line of its own");
        } else if (count > 0 && depth == 1) {
            PS_TRY(ps_text_at(r->text, take_entry(r, section, words, count)));
        }
        depth += opened;
    }
}

ps_status ps_read_sndlib_network(ps_text *text, ps_draft *draft)
{
    PS_TRY(read_native(&(reader){text, draft, NULL}));
    return ps_infer_directions(draft, text->source->name);
}

ps_status ps_read_sndlib_demands(ps_text *text, ps_tally *tally)
{
    return read_native(&(reader){text, NULL, tally});
}

/* XML. */

bool ps_is_sndlib_xml(const char *start)
{
    return ps_xml_has_root(start, "network");
}

static xmlNode *child(const xmlNode *parent, const char *name)
{
    return parent ? ps_xml_find(parent->children, name) : NULL;
}

static ps_status read_xml_network(xmlNode *root, void *state)
{
    const reader *r = state;
    const xmlNode *structure = child(root, "networkStructure");
    const xmlNode *nodes = child(structure, "nodes"), *links = child(structure, "links");
    if (!nodes || !child(links, "link"))
        return ps_text_reject(r->text, "there are no links; if this is a demand matrix, give it as "
                                       "TRAFFIC, after its network");
    PS_XML_EACH (node, nodes, "node") {
        char x[PS_NAME_SIZE], y[PS_NAME_SIZE];
        const xmlNode *place = child(node, "coordinates");
        PS_TRY(ps_xml_at(r->text, node,
                         add_node(r->draft, ps_xml_attribute(node, "id"),
                                  ps_xml_text(place, "x", x), ps_xml_text(place, "y", y))));
    }
    PS_XML_EACH (link, links, "link") {
        char text[4][PS_NAME_SIZE];
        const xmlNode *module = child(child(link, "additionalModules"), "addModule");
        PS_TRY(
            ps_xml_at(r->text, link,
                      add_link(r->draft, ps_xml_text(link, "source", text[0]),
                               ps_xml_text(link, "target", text[1]),
                               ps_xml_text(child(link, "preInstalledModule"), "capacity", text[2]),
                               ps_xml_text(module, "capacity", text[3]))));
    }
    return PS_OK;
}

static ps_status read_xml_demands(xmlNode *root, void *state)
{
    const reader *r = state;
    PS_XML_EACH (demands, root, "demands") {
        PS_XML_EACH (demand, demands, "demand") {
            char text[3][PS_NAME_SIZE];
            PS_TRY(ps_xml_at(r->text, demand,
                             add_demand(r->tally, ps_xml_text(demand, "source", text[0]),
                                        ps_xml_text(demand, "target", text[1]),
                                        ps_xml_text(demand, "demandValue", text[2]))));
        }
    }
    return PS_OK;
}

ps_status ps_read_sndlib_xml_network(ps_text *text, ps_draft *draft)
{
    PS_TRY(ps_xml_read(text, read_xml_network, &(reader){text, draft, NULL}));
    return ps_infer_directions(draft, text->source->name);
}

ps_status ps_read_sndlib_xml_demands(ps_text *text, ps_tally *tally)
{
    return ps_xml_read(text, read_xml_demands, &(reader){text, NULL, tally});
}
