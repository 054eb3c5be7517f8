/* A schedule as CSV. */
#include "verify/cells.h"
#include "verify/checker.h"

enum { START, LINK, FROM, TO, PACKET, SOURCE, DESTINATION };

static const ps_column columns[] = {"start",  "link",   "from",       "to",
                                    "packet", "source", "destination"};

typedef struct {
    const char *path;
    const ps_network *network;
    ps_context *context;
    ps_checker *checker;
} reader;

static ps_status take_row(void *state, const ps_table *row)
{
    const reader *r = state;
    ps_claim hop = {.number = PS_UNKNOWN, .line = row->line};
    PS_TRY(ps_claimed_count(row, START, &hop.start));
    PS_TRY(ps_claimed_count(row, LINK, &hop.link));
    PS_TRY(ps_claimed_count(row, PACKET, &hop.packet));
    PS_TRY(ps_claimed_node(row, FROM, r->network, &hop.from));
    PS_TRY(ps_claimed_node(row, TO, r->network, &hop.to));
    PS_TRY(ps_claimed_node(row, SOURCE, r->network, &hop.source));
    PS_TRY(ps_claimed_node(row, DESTINATION, r->network, &hop.destination));
    return ps_check_hop(r->checker, &hop);
}

static ps_status feed(ps_checker *checker, void *state)
{
    reader *r = state;
    r->checker = checker;
    ps_table_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = false};
    return ps_table_read_file(r->path, &layout, take_row, r, r->context);
}

ps_status ps_verify_schedule(const char *path, const ps_instance *instance, ps_findings *findings,
                             ps_context *context)
{
    reader r = {path, instance->network, context, NULL};
    return ps_check_hops(feed, &r, path, instance, findings, context);
}
