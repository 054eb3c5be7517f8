/* Traffic as a table, which reads back the same. */
#include "output/output.h"

#include "model/instant.h"
#include "model/releases.h"
#include "output/cells.h"

#include <math.h>
#include <stdlib.h>

static void write_path(FILE *stream, const ps_network *network, const ps_demand *demand, char after)
{
    bool quoted = ps_needs_quotes(ps_node_name(network, demand->source));
    for (uint32_t k = 0; k < demand->hops; k++)
        quoted |= ps_needs_quotes(ps_node_name(network, network->links[demand->links[k]].to));
    fputs(quoted ? "\"" : "", stream);
    ps_write_cell_text(stream, ps_node_name(network, demand->source));
    for (uint32_t k = 0; k < demand->hops; k++) {
        putc_unlocked('>', stream);
        ps_write_cell_text(stream, ps_node_name(network, network->links[demand->links[k]].to));
    }
    fputs(quoted ? "\"," : ",", stream);
    for (uint32_t k = 0; k < demand->hops; k++)
        ps_write_count(stream, demand->links[k], (char)(k + 1 < demand->hops ? '>' : after));
}

static bool has_paths(const ps_traffic *traffic)
{
    for (size_t i = 0; i < traffic->demands.count; i++)
        if (traffic->demands.items[i].links)
            return true;
    return false;
}

static void write_demand(FILE *stream, const ps_network *network, const ps_demand *demand,
                         bool paths, char after)
{
    ps_write_cell(stream, ps_node_name(network, demand->source), ',');
    ps_write_cell(stream, ps_node_name(network, demand->destination), ',');
    ps_write_count(stream, demand->packets, (char)(paths ? ',' : after));
    if (demand->links)
        write_path(stream, network, demand, after);
    else if (paths)
        fprintf(stream, ",%c", after);
}

void ps_write_traffic(FILE *stream, const ps_network *network, const ps_traffic *traffic)
{
    bool paths = has_paths(traffic);
    fprintf(stream, "source,destination,packets%s\n", paths ? ",path,links" : "");
    for (size_t i = 0; i < traffic->demands.count; i++)
        write_demand(stream, network, &traffic->demands.items[i], paths, '\n');
}

/* The file's own time suits any other tick too. Where its 15 digits would not lead to the same tick
 * again, the tick's exact time stands in. */
static void write_time(FILE *stream, const ps_network *network, const ps_timed_demand *row,
                       ps_context *scratch)
{
    static const struct {
        const char *name;
        double in_a_second;
    } units[] = {{"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}};
    size_t u = 0;
    while (u + 1 < PS_COUNT_OF(units) && row->seconds > 0 &&
           row->seconds * units[u].in_a_second < 1)
        u++;
    char text[PS_NUMERAL_SIZE] = "";
    ps_append(text, sizeof text, "%.15g%s", row->seconds * units[u].in_a_second, units[u].name);
    ps_time tick;
    const int64_t second = INT64_C(1000000000000000); /* in femtoseconds */
    ps_wide exact = (ps_wide)row->release * network->tick_femtoseconds;
    if (ps_parse_instant(text, "", PS_DECIMAL_POINT, network, &tick, scratch) == PS_OK &&
        tick == row->release)
        fprintf(stream, "%s\n", text);
    else
        fprintf(stream, "%lld.%015llds\n", (long long)ps_narrow(exact / second),
                (long long)(exact % second));
}

static int by_time(const void *left, const void *right)
{
    const ps_timed_demand *a = left, *b = right;
    return a->release != b->release ? PS_COMPARE(a->release, b->release)
                                    : PS_COMPARE(fmax(a->seconds, -1), fmax(b->seconds, -1));
}

/* The rows are scaled as in a run. But a run merges those of one tick, so here the release of each
 * is replaced by the place, in `sorted`, of the first row with the same time. */
static ps_status scale_rows(const ps_network *network, const ps_traffic *traffic,
                            ps_timed_demand **sorted, ps_releases *releases, ps_arena *arena,
                            ps_context *context)
{
    size_t count = traffic->timed.count;
    ps_traffic ranked = *traffic;
    if (!PS_NEW(arena, *sorted, count) || !PS_NEW(arena, ranked.timed.items, count))
        return ps_out_of_memory(context);
    ps_timed_demand *rows = memcpy(*sorted, traffic->timed.items, count * sizeof *rows);
    qsort(rows, count, sizeof *rows, by_time);
    for (size_t i = 0, first = 0; i < count; i++) {
        first = by_time(&rows[first], &rows[i]) == 0 ? first : i;
        ranked.timed.items[i] = (ps_timed_demand){rows[i].demand, (ps_time)first, NAN};
    }
    return ps_releases_from_rows(network, &ranked, false, releases, arena, context);
}

static ps_status write_bursts(FILE *stream, const ps_network *network, const ps_traffic *traffic,
                              ps_arena *arena, ps_context *context)
{
    ps_timed_demand *sorted;
    ps_releases releases;
    ps_burst_reader reader;
    ps_context scratch = {0};
    PS_TRY(scale_rows(network, traffic, &sorted, &releases, arena, context));
    PS_TRY(ps_bursts_open(&reader, &releases, arena, context));
    bool paths = has_paths(traffic);
    fprintf(stream, "source,destination,packets%s,release\n", paths ? ",path,links" : "");
    for (; reader.next.time < PS_OVERFLOW; ps_bursts_advance(&reader)) {
        const ps_timed_demand *row = &sorted[reader.next.time];
        ps_demand demand = traffic->demands.items[reader.next.demand];
        demand.packets = reader.next.packets;
        write_demand(stream, network, &demand, paths, ',');
        if (isnan(row->seconds))
            ps_write_count(stream, row->release, '\n');
        else
            write_time(stream, network, row, &scratch);
    }
    return PS_OK;
}

ps_status ps_write_timed_traffic(FILE *stream, const ps_network *network, const ps_traffic *traffic,
                                 ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = write_bursts(stream, network, traffic, &arena, context);
    ps_arena_free(&arena);
    return status;
}
