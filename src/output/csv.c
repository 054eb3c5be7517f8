/* The CSV files of a run; see pktsync-formats(5). */
#include "output/output.h"

#include "output/cells.h"

static void write_node(FILE *stream, const ps_network *network, uint32_t node, char after)
{
    ps_write_cell(stream, ps_node_name(network, node), after);
}

static void write_link(FILE *stream, const ps_network *network, uint32_t link)
{
    ps_write_count(stream, link, ',');
    write_node(stream, network, network->links[link].from, ',');
    write_node(stream, network, network->links[link].to, ',');
}

void ps_write_certificate(FILE *stream, const ps_network *network, const int64_t *lengths)
{
    fputs("link,from,to,length\n", stream);
    for (uint32_t e = 0; e < network->link_count; e++) {
        if (network->links[e].failed)
            continue;
        write_link(stream, network, e);
        ps_write_count(stream, lengths[e], '\n');
    }
}

static void write_stretch(FILE *stream, ps_stretch stretch)
{
    const int64_t cells[] = {stretch.link, stretch.first, stretch.last, stretch.length};
    for (size_t i = 0; i < PS_COUNT_OF(cells); i++)
        ps_write_count(stream, cells[i], i + 1 < PS_COUNT_OF(cells) ? ',' : '\n');
}

/* The latest tick of any row sets the horizon, so a row without a length may have to. */
void ps_write_proof(FILE *stream, const ps_proof *proof)
{
    ps_time last = proof->bound - 2, latest = -1;
    fputs("link,first,last,length\n", stream);
    for (size_t i = 0; i < proof->stretches.count; i++) {
        write_stretch(stream, proof->stretches.items[i]);
        latest = ps_max(latest, proof->stretches.items[i].last);
    }
    if (latest < last)
        write_stretch(stream, (ps_stretch){0, last, last, 0});
}

void ps_write_link_stats(FILE *stream, ps_routed routed)
{
    const ps_network *network = routed.network;
    const ps_result *result = routed.result;
    double all_lengths = ps_length_sum(result),
           makespan = (double)ps_max(1, result->outcome.makespan);
    fputs("link,from,to,packets,utilization,max_queue,dual_price\n", stream);
    for (uint32_t e = 0; e < network->link_count; e++) {
        if (network->links[e].failed)
            continue;
        write_link(stream, network, e);
        ps_write_count(stream, result->shop.work[e] / network->links[e].service, ',');
        if (!ps_is_deadlocked(result))
            fprintf(stream, "%.15g", (double)result->shop.work[e] / makespan);
        fputc(',', stream);
        ps_write_count(stream, result->details.max_queues[e], ',');
        if (all_lengths > 0)
            fprintf(stream, "%.15g", (double)result->bounds.lengths[e] / all_lengths);
        fputc('\n', stream);
    }
}

void ps_write_machine_stats(FILE *stream, const ps_result *result)
{
    const ps_shop *shop = &result->shop;
    fputs("machine,name,work,utilization,max_queue,max_backlog\n", stream);
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        ps_write_count(stream, m, ',');
        ps_write_cell(stream, shop->machine_names[m], ',');
        ps_write_count(stream, shop->work[m], ',');
        fprintf(stream, "%.15g,",
                (double)shop->work[m] / (double)ps_max(1, result->outcome.makespan));
        ps_write_count(stream, result->details.max_queues[m], ',');
        if (result->outcome.has_stocks)
            fprintf(stream, "%lld", (long long)result->details.max_backlogs[m]);
        fputc('\n', stream);
    }
}

void ps_write_flow_stats(FILE *stream, ps_routed routed)
{
    const ps_result *result = routed.result;
    const ps_demand *routes = routed.routes->demands.items;
    fputs("source,destination,packets,paths,first_arrival,mean_arrival,last_arrival\n", stream);
    for (size_t first = 0, end; first < result->shop.type_count; first = end) {
        ps_deliveries all = {.first = PS_OVERFLOW};
        for (end = first;
             end < result->shop.type_count && routes[end].source == routes[first].source &&
             routes[end].destination == routes[first].destination;
             end++) {
            const ps_deliveries *own = &result->details.deliveries[end];
            all = (ps_deliveries){own->jobs > 0 ? ps_min(all.first, own->first) : all.first,
                                  ps_max(all.last, own->last), all.sum + own->sum,
                                  all.jobs + own->jobs};
        }
        write_node(stream, routed.network, routes[first].source, ',');
        write_node(stream, routed.network, routes[first].destination, ',');
        ps_write_count(stream, all.jobs, ',');
        ps_write_count(stream, (int64_t)(end - first), ',');
        if (all.jobs == 0) { /* a deadlock came first */
            fputs(",,\n", stream);
            continue;
        }
        ps_write_count(stream, all.first, ',');
        fprintf(stream, "%.15g,", (double)((long double)all.sum / (long double)all.jobs));
        ps_write_count(stream, all.last, '\n');
    }
}

typedef struct {
    ps_sink sink;
    ps_outfile *file;
    ps_context *context;
    ps_routed routed; /* unless the schedule is a shop's */
} schedule_writer;

static ps_status write_hop(void *state, const ps_hop *hop)
{
    const schedule_writer *writer = state;
    const ps_network *network = writer->routed.network;
    const ps_demand *route = &writer->routed.routes->demands.items[hop->type];
    FILE *stream = writer->file->stream;
    ps_write_count(stream, hop->start, ',');
    write_link(stream, network, hop->machine);
    ps_write_count(stream, hop->job, ',');
    write_node(stream, network, route->source, ',');
    write_node(stream, network, route->destination, '\n');
    return ps_outfile_check(writer->file, writer->context);
}

static ps_status write_step(void *state, const ps_hop *hop)
{
    const schedule_writer *writer = state;
    const int64_t cells[] = {hop->start, hop->end, hop->machine, hop->type, hop->job, hop->stage};
    for (size_t i = 0; i < PS_COUNT_OF(cells); i++)
        ps_write_count(writer->file->stream, cells[i], i + 1 < PS_COUNT_OF(cells) ? ',' : '\n');
    return ps_outfile_check(writer->file, writer->context);
}

static ps_status open_sink(schedule_writer writer, const char *header, int64_t rows, ps_sink **sink)
{
    enum { SHORTEST_ROW = 12 };
    schedule_writer *kept;
    PS_TRY(ps_outfile_check_room(writer.file, ps_multiply(rows, SHORTEST_ROW), writer.context));
    if (!PS_NEW(&writer.file->arena, kept, 1))
        return ps_out_of_memory(writer.context);
    *kept = writer;
    kept->sink.state = kept;
    *sink = &kept->sink;
    fputs(header, writer.file->stream);
    return PS_OK;
}

ps_status ps_open_schedule_sink(ps_outfile *file, ps_routed routed, ps_sink **sink,
                                ps_context *context)
{
    return open_sink(
        (schedule_writer){
            .sink.take = write_hop, .file = file, .context = context, .routed = routed},
        "start,link,from,to,packet,source,destination\n", routed.result->shop.operations, sink);
}

ps_status ps_open_shop_schedule_sink(ps_outfile *file, const ps_shop *shop, ps_sink **sink,
                                     ps_context *context)
{
    return open_sink((schedule_writer){.sink.take = write_step, .file = file, .context = context},
                     "start,end,machine,type,job,stage\n", shop->operations, sink);
}
