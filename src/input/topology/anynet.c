/* BookSim's anynet. A line names a router or a node, and then those that it is connected to, each
 * perhaps with a latency in cycles: "router 0 node 0 router 1 15". A connection goes both ways,
 * whichever end lists it. The latency between two routers is only for the way that is listed.
 * The last listing of a way counts, and one without a latency sets it back to 1. */
#include "input/formats.h"
#include "input/record.h"

#include <stdlib.h>

/* An end is a node's number, or a router's plus this. */
enum { ROUTER = PS_MAX_NODES, ID_SIZE = 16 };

typedef struct {
    ps_draft *draft;
    PS_VECTOR(uint32_t) ends;       /* as they are mentioned */
    PS_VECTOR(ps_edge) connections; /* between ends */
    ps_map latencies;               /* by the way from one end to another */
} reader;

bool ps_is_anynet(const char *start)
{
    while (ps_has_shape(start, "router %d $"))
        start = ps_line_after(start);
    return ps_has_shape(start, "router|node %d router|node %d");
}

static uint64_t way(uint32_t from, uint32_t to)
{
    return (uint64_t)from << 32 | to;
}

static ps_status take_end(reader *a, const ps_record *r, size_t at, uint32_t *end)
{
    int64_t number;
    if (!ps_is_keyword(ps_word(r, at), "router|node"))
        return ps_reject(r->context, "expected router or node, but found \"%.40s\"",
                         ps_word(r, at));
    PS_TRY(ps_word_count(r, at + 1, &number));
    PS_TRY(ps_check_size(ps_add(number, 1), (int64_t)a->connections.count, r->context));
    *end = (uint32_t)number + (ps_is_keyword(ps_word(r, at), "router") ? ROUTER : 0);
    return PS_PUSH(&a->draft->scratch, a->ends, *end) ? PS_OK : ps_out_of_memory(r->context);
}

/* A latency of 0 leaves the way's own, which is at first 1. */
static ps_status set_latency(reader *a, uint32_t from, uint32_t to, int64_t latency)
{
    uint64_t *kept = ps_map_put(&a->draft->scratch, &a->latencies, way(from, to));
    if (!kept)
        return ps_out_of_memory(a->draft->context);
    *kept = latency > 0 ? (uint64_t)latency : *kept > 0 ? *kept : 1;
    return PS_OK;
}

static ps_status connect_ends(reader *a, uint32_t from, uint32_t to, int64_t latency)
{
    if (from < ROUTER && to < ROUTER)
        return ps_reject(a->draft->context, "two nodes are connected; put a router between them");
    if (!ps_map_find(&a->latencies, way(from, to)) &&
        !PS_PUSH(&a->draft->scratch, a->connections, (ps_edge){from, to, true}))
        return ps_out_of_memory(a->draft->context);
    PS_TRY(set_latency(a, from, to, latency));
    return set_latency(a, to, from, from < ROUTER || to < ROUTER ? latency : 0);
}

static ps_status take_line(reader *a, const ps_record *r)
{
    uint32_t head, other;
    PS_TRY(take_end(a, r, 0, &head));
    for (size_t at = 2; at < r->words.count;) {
        int64_t latency = 1;
        PS_TRY(take_end(a, r, at, &other));
        at += 2;
        if (ps_is_number(ps_word(r, at))) {
            PS_TRY(ps_word_count(r, at++, &latency));
            if (latency == 0)
                return ps_reject(r->context, "a latency must be at least 1 cycle");
        }
        PS_TRY(connect_ends(a, head, other, latency));
    }
    return PS_OK;
}

static const char *id_of(uint32_t end, char id[ID_SIZE])
{
    *id = '\0';
    ps_append(id, ID_SIZE, "%s%u", end >= ROUTER ? "r" : "", end % ROUTER);
    return id;
}

static int compare_ends(const void *a, const void *b)
{
    return PS_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* The nodes come first and in order, so that patterns number them as BookSim does. */
static ps_status add_nodes(const reader *a)
{
    ps_draft *draft = a->draft;
    const uint32_t *ends = a->ends.items;
    qsort(a->ends.items, a->ends.count, sizeof *ends, compare_ends);
    for (size_t i = 0; i < a->ends.count; i++) {
        char id[ID_SIZE];
        if (i > 0 && ends[i] == ends[i - 1])
            continue;
        PS_TRY(ps_draft_node(draft, id_of(ends[i], id)));
        draft->nodes.items[draft->nodes.count - 1].is_switch = ends[i] >= ROUTER;
    }
    return PS_OK;
}

/* A link's service takes the first cycle of its latency, and the delay is the rest. */
static ps_status add_edge(const reader *a, uint32_t from, uint32_t to, bool two_way)
{
    char ids[2][ID_SIZE], latency[24] = "", delay[24] = "";
    long long cycles = (long long)*ps_map_find(&a->latencies, way(from, to));
    ps_append(latency, sizeof latency, "%lld", cycles);
    ps_append(delay, sizeof delay, "%lld", cycles - 1);
    PS_TRY(ps_draft_join(a->draft, id_of(from, ids[0]), id_of(to, ids[1]), two_way));
    PS_TRY(ps_draft_attribute(a->draft, "latency", latency));
    return ps_draft_attribute(a->draft, "delay", delay);
}

static ps_status read_anynet(ps_record *r, void *state)
{
    reader *a = state;
    do {
        PS_TRY(take_line(a, r));
        PS_TRY(ps_next_record(r));
    } while (r->words.count > 0);
    PS_TRY(add_nodes(a));
    for (size_t i = 0; i < a->connections.count; i++) {
        uint32_t from = a->connections.items[i].from, to = a->connections.items[i].to;
        bool is_even = *ps_map_find(&a->latencies, way(from, to)) ==
                       *ps_map_find(&a->latencies, way(to, from));
        PS_TRY(add_edge(a, from, to, is_even));
        if (!is_even)
            PS_TRY(add_edge(a, to, from, false));
    }
    return PS_OK;
}

ps_status ps_read_anynet(ps_text *text, ps_draft *draft)
{
    return ps_read_records(text, "#", read_anynet, &(reader){.draft = draft});
}
