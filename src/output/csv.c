/* The CSV files; see pktsync-formats(5). */
#include "output/output.h"

#include "base/words.h"

#include <string.h>

/* A brace or a leading '#' means something to our own table reader. */
static bool needs_quotes(const char *text)
{
    return text[0] == '#' || strpbrk(text, ",\"\n\r\t;|{");
}

static void write_text(FILE *stream, const char *text)
{
    if (ps_needs_guard(text))
        putc_unlocked('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            putc_unlocked('"', stream);
        putc_unlocked(*text, stream);
    }
}

/* Each of these writes a cell and the character after it. */

static void write_node(FILE *stream, const ps_network *network, uint32_t node, char after)
{
    const char *name = ps_node_name(network, node);
    bool quoted = needs_quotes(name);
    if (quoted)
        putc_unlocked('"', stream);
    write_text(stream, name);
    if (quoted)
        putc_unlocked('"', stream);
    putc_unlocked(after, stream);
}

/* A schedule has millions of rows, and this is several times faster than fprintf. */
static void write_count(FILE *stream, int64_t count, char after)
{
    char digits[20];
    int length = 0;
    do
        digits[length++] = (char)('0' + count % 10);
    while ((count /= 10) > 0);
    while (length > 0)
        putc_unlocked(digits[--length], stream);
    putc_unlocked(after, stream);
}

static void write_link(FILE *stream, const ps_network *network, uint32_t link)
{
    write_count(stream, link, ',');
    write_node(stream, network, network->links[link].from, ',');
    write_node(stream, network, network->links[link].to, ',');
}

static void write_path(FILE *stream, const ps_network *network, const ps_demand *demand)
{
    bool quoted = needs_quotes(ps_node_name(network, demand->source));
    for (uint32_t k = 0; k < demand->hops; k++)
        quoted |= needs_quotes(ps_node_name(network, network->links[demand->links[k]].to));
    fputs(quoted ? "\"" : "", stream);
    write_text(stream, ps_node_name(network, demand->source));
    for (uint32_t k = 0; k < demand->hops; k++) {
        putc_unlocked('>', stream);
        write_text(stream, ps_node_name(network, network->links[demand->links[k]].to));
    }
    fputs(quoted ? "\"," : ",", stream);
    for (uint32_t k = 0; k < demand->hops; k++)
        write_count(stream, demand->links[k], k + 1 < demand->hops ? '>' : '\n');
}

void ps_write_traffic(FILE *stream, const ps_network *network, const ps_traffic *traffic)
{
    bool paths = false;
    for (size_t i = 0; i < traffic->demands.count; i++)
        paths |= traffic->demands.items[i].links != NULL;
    fprintf(stream, "source,destination,packets%s\n", paths ? ",path,links" : "");
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        write_node(stream, network, demand->source, ',');
        write_node(stream, network, demand->destination, ',');
        write_count(stream, demand->packets, paths ? ',' : '\n');
        if (demand->links)
            write_path(stream, network, demand);
        else if (paths)
            fputs(",\n", stream);
    }
}

void ps_write_certificate(FILE *stream, const ps_network *network, const int64_t *lengths)
{
    fputs("link,from,to,length\n", stream);
    for (uint32_t e = 0; e < network->link_count; e++) {
        write_link(stream, network, e);
        write_count(stream, lengths[e], '\n');
    }
}

typedef struct {
    ps_sink sink;
    ps_outfile *file;
    const ps_result *result;
    ps_context *context;
} schedule_writer;

static ps_status write_hop(void *state, const ps_hop *hop)
{
    const schedule_writer *writer = state;
    const ps_network *network = writer->result->network;
    const ps_demand *route = &writer->result->routes.demands.items[hop->type];
    FILE *stream = writer->file->stream;
    write_count(stream, hop->start, ',');
    write_link(stream, network, hop->machine);
    write_count(stream, hop->job, ',');
    write_node(stream, network, route->source, ',');
    write_node(stream, network, route->destination, '\n');
    return ps_outfile_check(writer->file, writer->context);
}

ps_status ps_open_schedule_sink(ps_outfile *file, const ps_result *result, ps_sink **sink,
                                ps_context *context)
{
    schedule_writer *writer;
    if (!PS_NEW(&file->arena, writer, 1))
        return ps_out_of_memory(context);
    *writer = (schedule_writer){{write_hop, writer, NULL}, file, result, context};
    *sink = &writer->sink;
    fputs("start,link,from,to,packet,source,destination\n", file->stream);
    return PS_OK;
}
