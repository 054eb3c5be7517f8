/* htsim's connection matrix: counts in any order, and then a line for each flow, such as
 * "0->13 id 1 start 0 size 2000000". Its nodes are the hosts, numbered from 0. */
#include "input/formats.h"
#include "input/record.h"
#include "input/traffic/numbering.h"

#include <string.h>

enum { PICOSECOND = 1000 }; /* the default unit of a start, in femtoseconds */

static const char count_shape[] = "nodes|connections|triggers|failures %d $";

typedef struct {
    ps_tally *tally;
    int64_t nodes, connections;
    ps_numbering hosts;
    int64_t flows, triggered, failures;
    bool has_late_start;
} reader;

bool ps_is_htsim(const char *start)
{
    bool has_nodes = false, has_connections = false;
    for (; ps_has_shape(start, count_shape); start = ps_line_after(start)) {
        has_nodes |= ps_has_shape(start, "nodes");
        has_connections |= ps_has_shape(start, "connections");
    }
    return has_nodes && has_connections;
}

static ps_status find_host(const reader *m, const char *text, uint32_t *node)
{
    int64_t number;
    PS_TRY(ps_parse_count(text, PS_DECIMAL_POINT, &number, m->tally->context));
    if (number >= m->nodes)
        return ps_reject(m->tally->context, "there is no node %s; the %lld are numbered from 0",
                         text, (long long)m->nodes);
    *node = m->hosts.items[number];
    return PS_OK;
}

static ps_status take_flow(reader *m, const ps_record *r)
{
    char source[PS_NUMERAL_SIZE] = "";
    const char *arrow = strstr(ps_word(r, 0), "->"), *size = "";
    ps_demand demand = {0};
    ps_amount start = {0};
    bool has_start = false;
    ps_append(source, sizeof source, "%.*s", (int)(arrow - ps_word(r, 0)), ps_word(r, 0));
    PS_TRY(find_host(m, source, &demand.source));
    PS_TRY(find_host(m, arrow + 2, &demand.destination));
    for (size_t i = 1; i < r->words.count; i++) {
        const char *key = ps_word(r, i), *value = ps_word(r, i + 1);
        if (ps_is_keyword(key, "addon|msg")) { /* these need no value */
            i += ps_is_number(value);
            continue;
        }
        i++;
        if (ps_is_keyword(key, "start"))
            PS_TRY(ps_parse_amount(value, PS_DECIMAL_POINT, &start, r->context));
        else if (ps_is_keyword(key, "size"))
            size = value;
        else if (!ps_is_keyword(key, "id|prio|trigger|senddonetrigger|recvdonetrigger"))
            return ps_reject(r->context, "a flow has no \"%.40s\"; give its size and its start",
                             key);
        has_start |= ps_is_keyword(key, "start");
        m->triggered += ps_is_keyword(key, "trigger");
    }
    if (*size == '\0' || strcmp(size, "0") == 0)
        return ps_reject(r->context, "a flow without a size never ends; give it one");
    m->flows++;
    m->has_late_start |= ps_amount_value(start) > 0;
    return ps_tally_add_flow(m->tally, demand, size, has_start ? &start : NULL, PICOSECOND);
}

static ps_status take_node_count(reader *m, const ps_record *r)
{
    const ps_network *network = m->tally->network;
    PS_TRY(ps_word_count(r, 1, &m->nodes));
    size_t size =
        m->nodes == network->listed_count ? network->listed_count : ps_count_hosts(network);
    if ((uint64_t)m->nodes > size)
        return ps_reject(r->context, "the file is for %lld hosts, but the topology has %zu",
                         (long long)m->nodes, size);
    return ps_number_nodes(m->tally, size, r->text->source->name, &m->hosts);
}

static ps_status read_counts(reader *m, ps_record *r)
{
    for (m->nodes = m->connections = -1; m->nodes < 0 || m->connections < 0;) {
        PS_TRY(ps_expect_record(r, count_shape,
                                m->nodes < 0 ? "\"Nodes\" and their count"
                                             : "\"Connections\" and their count"));
        bool of_nodes = ps_has_shape(r->line, "nodes");
        bool of_flows = ps_has_shape(r->line, "connections");
        if ((of_nodes && m->nodes >= 0) || (of_flows && m->connections >= 0))
            return ps_reject(r->context, "%.40s are counted twice; keep one line", ps_word(r, 0));
        if (of_nodes)
            PS_TRY(take_node_count(m, r));
        if (of_flows) {
            PS_TRY(ps_word_count(r, 1, &m->connections));
            PS_TRY(ps_tally_expect_flows(m->tally, m->connections));
        }
        PS_TRY(ps_next_record(r));
    }
    return PS_OK;
}

static ps_status read_matrix(ps_record *r, void *state)
{
    reader *m = state;
    const char *name = r->text->source->name;
    PS_TRY(read_counts(m, r));
    while (r->words.count > 0) {
        if (strstr(ps_word(r, 0), "->"))
            PS_TRY(take_flow(m, r));
        else
            PS_TRY(ps_expect_record(r, "triggers|trigger|failures|failure",
                                    "a flow such as \"0->1 start 0 size 4000\""));
        m->failures += ps_has_shape(r->line, "failure");
        PS_TRY(ps_next_record(r));
    }
    if (m->flows != m->connections)
        return ps_reject(r->context,
                         "the file declares %lld connections, but has %lld; correct the count",
                         (long long)m->connections, (long long)m->flows);
    if (m->triggered > 0)
        ps_warn(r->context, "%s: triggers are left out, so %lld flows need not wait for others",
                name, (long long)m->triggered);
    if (m->has_late_start && m->tally->options->replay && !m->tally->options->time_unit)
        ps_warn(r->context,
                "%s: the starts are read as picoseconds, as for NDP; give --time-unit ps to "
                "confirm that, or --time-unit us for uet-htsim's microseconds",
                name);
    if (m->failures > 0)
        ps_warn(r->context, "%s: its failures are left out; give them with --fail", name);
    return PS_OK;
}

ps_status ps_read_htsim(ps_text *text, ps_tally *tally)
{
    return ps_read_records(text, "#", read_matrix, &(reader){.tally = tally});
}
