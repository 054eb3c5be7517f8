/* The topologies and flows of HPCC's simulator, and of SimAI and the others that descend from it.
 * Each reads only as many links or flows as its first line counts, and HPCC's own samples keep
 * spare ones and notes below those. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>
#include <string.h>

/* HPCC counts nodes, switches and links. SimAI counts nodes, GPUs per server, NVSwitches, other
 * switches and links, and then names the GPU. */
static const char hpcc_counts[] = "%d %d %d $", simai_counts[] = "%d %d %d %d %d %s";

static const char link_shape[] = "%d %d %s %s", flow_shape[] = "%d %d %d %f %f";

static long count_words(const char *line)
{
    long count = 0;
    for (line += strspn(line, " \t"); *line != '\0' && *line != '\n'; count++) {
        line += strcspn(line, " \t\n");
        line += strspn(line, " \t");
    }
    return count;
}

/* The switches may take a line each, or fill all that a recogniser sees. */
bool ps_is_hpcc_topology(const char *start)
{
    if (!ps_has_shape(start, hpcc_counts) && !ps_has_shape(start, simai_counts))
        return false;
    const char *line = ps_line_after(start);
    size_t length = strspn(line, "0123456789 \t");
    if (line[length] == '\0' && length >= PS_PREVIEW / 2)
        return count_words(line) < strtol(start, NULL, 10);
    if (!ps_has_shape(line, link_shape) || ps_has_shape(line, "%d %d %d"))
        line = ps_line_after(line);
    while (ps_has_shape(line, "%d $"))
        line = ps_line_after(line);
    return ps_has_shape(line, link_shape) && !ps_has_shape(line, "%d %d %f");
}

/* A flow joins two nodes, and its size in bytes exceeds their numbers and its priority. */
static bool is_likely_flow(const char *line, size_t size_at)
{
    double numbers[5];
    for (size_t i = 0; i <= size_at; i++) {
        char *rest;
        numbers[i] = strtod(line, &rest);
        line = rest;
    }
    double size = numbers[size_at];
    return numbers[0] != numbers[1] && size > numbers[0] && size > numbers[1] && size > numbers[2];
}

/* A traffic matrix of 5 to 7 nodes, below its size, has the shape of flows too. */
static bool is_likely_matrix(const char *start)
{
    long count = strtol(start, NULL, 10), rows = 0;
    bool are_flows = true;
    for (const char *line = ps_line_after(start); *line; line = ps_line_after(line)) {
        if (*line == '%') /* a table's comment */
            continue;
        if (++rows > count || count_words(line) > count)
            return false;
        are_flows &= is_likely_flow(line, count > 5 ? 4 : 3);
    }
    return rows == count && count_words(ps_line_after(start)) == count && !are_flows;
}

bool ps_is_hpcc_flows(const char *start)
{
    const char *first = ps_line_after(start);
    return ps_has_shape(start, "%d $") && ps_has_shape(first, flow_shape) &&
           count_words(first) <= 7 && !is_likely_matrix(start);
}

static void warn_of_rest(const ps_record *r, const char *plural, int64_t count)
{
    if (r->words.count > 0)
        ps_warn(r->context, "%s:%zu: the rest is left out, since the first line counts %lld %s",
                r->text->source->name, r->text->line, (long long)count, plural);
}

static ps_status read_switches(ps_record *r, int64_t count, ps_draft *draft)
{
    for (int64_t listed = 0; listed < count;) {
        PS_TRY(ps_expect_record(r, "%d", "the switches' numbers"));
        for (size_t i = 0; i < r->words.count; i++) {
            uint32_t node;
            if (listed++ == count || !ps_has_shape(ps_word(r, i), "%d"))
                return ps_reject(r->context, "the first line counts %lld switches; list so many",
                                 (long long)count);
            PS_TRY(ps_draft_find(draft, ps_word(r, i), &node));
            draft->nodes.items[node].is_switch = draft->has_switch_flag = true;
        }
        PS_TRY(ps_next_record(r));
    }
    return PS_OK;
}

typedef struct {
    ps_draft *draft;
    int64_t lossy; /* the links whose error rate is not 0 */
} link_reader;

static ps_status take_link(const ps_record *r, void *state)
{
    link_reader *links = state;
    ps_draft *draft = links->draft;
    links->lossy += strtod(ps_word(r, 4), NULL) != 0;
    PS_TRY(ps_draft_join(draft, ps_word(r, 0), ps_word(r, 1), true));
    PS_TRY(ps_draft_attribute(draft, "capacity", ps_word(r, 2)));
    PS_TRY(ps_draft_attribute(draft, "delay", ps_word(r, 3)));
    return ps_draft_attribute(draft, "error_rate", ps_word(r, 4));
}

static ps_status read_topology(ps_record *r, void *draft)
{
    static const ps_section section = {"links", link_shape, "two nodes, a rate and a delay",
                                       take_link};
    bool is_simai = ps_has_shape(r->line, simai_counts);
    int64_t nodes, nvswitches = 0, switches, links;
    if (is_simai)
        PS_TRY(ps_word_count(r, 2, &nvswitches));
    else
        PS_TRY(ps_expect_record(r, hpcc_counts, "the counts of nodes, switches and links"));
    PS_TRY(ps_word_count(r, 0, &nodes));
    PS_TRY(ps_word_count(r, is_simai ? 3 : 1, &switches));
    PS_TRY(ps_word_count(r, is_simai ? 4 : 2, &links));
    switches = ps_add(switches, nvswitches);
    PS_TRY(ps_check_size(ps_max(nodes, switches), ps_multiply(2, links), r->context));
    PS_TRY(ps_add_counted_nodes(r, 0, nodes, draft));
    PS_TRY(ps_next_record(r));
    PS_TRY(read_switches(r, switches, draft));
    link_reader reader = {.draft = draft};
    PS_TRY(ps_read_section(r, &section, links, &reader));
    if (reader.lossy > 0)
        ps_warn(r->context,
                "%s: the error rate of %lld of its links has no effect, since no packet is lost; "
                "to take a link out, give --fail",
                r->text->source->name, (long long)reader.lossy);
    warn_of_rest(r, "links", links);
    return PS_OK;
}

typedef struct {
    ps_tally *tally;
    int64_t spans; /* the flows whose size and start could be a start and an end */
} flow_reader;

/* A flow has a source, a destination, a priority, a port, a size and a start in seconds. Some
 * descendants leave out the port. */
static ps_status take_flow(const ps_record *r, void *state)
{
    flow_reader *f = state;
    ps_tally *tally = f->tally;
    size_t size_at = r->words.count > 5 ? 4 : 3;
    ps_demand demand = {0};
    ps_amount start;
    PS_TRY(ps_network_lookup_id(tally->network, ps_word(r, 0), &demand.source, r->context));
    PS_TRY(ps_network_lookup_id(tally->network, ps_word(r, 1), &demand.destination, r->context));
    PS_TRY(ps_parse_amount(ps_word(r, size_at + 1), PS_DECIMAL_POINT, &start, r->context));
    f->spans += size_at == 4 && strtod(ps_word(r, size_at), NULL) < ps_amount_value(start);
    return ps_tally_add_flow(tally, demand, ps_word(r, size_at), &start, PS_FEMTOSECONDS);
}

/* HPCC's ancestor, ns3-rdma, has packets, a start and an end for the port, the size and the start.
 */
static ps_status read_flows(ps_record *r, void *tally)
{
    static const ps_section section = {
        "flows", flow_shape, "a flow's two nodes, priority, port, size and start", take_flow};
    int64_t flows;
    PS_TRY(ps_expect_record(r, "%d $", "the count of flows"));
    PS_TRY(ps_word_count(r, 0, &flows));
    PS_TRY(ps_tally_expect_flows(tally, flows));
    PS_TRY(ps_next_record(r));
    flow_reader f = {.tally = tally};
    PS_TRY(ps_read_section(r, &section, flows, &f));
    if (flows > 0 && f.spans == flows)
        return ps_reject(r->context,
                         "these flows seem to end with a start and an end, as ns3-rdma's do, not "
                         "with a size and a start; write a table of source,destination,packets");
    warn_of_rest(r, "flows", flows);
    return PS_OK;
}

ps_status ps_read_hpcc_topology(ps_text *text, ps_draft *draft)
{
    draft->network->no_relay = true; /* these simulators never route through a host */
    return ps_read_records(text, "#", read_topology, draft);
}

ps_status ps_read_hpcc_flows(ps_text *text, ps_tally *tally)
{
    return ps_read_records(text, "#", read_flows, tally);
}
