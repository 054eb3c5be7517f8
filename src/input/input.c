#include "input/input.h"

#include "base/capture.h"
#include "input/formats.h"
#include "input/spelling.h"
#include "input/topology/directions.h"

#include <string.h>

struct ps_file_format {
    ps_choice choice;
    bool (*recognise)(const char *start);
    ps_status (*read_network)(ps_text *text, ps_draft *draft);
    ps_status (*read_traffic)(ps_text *text, ps_tally *tally);
};

/* The first that recognises a text reads it; a table is anything. A capture is not text. */
static const ps_file_format formats[] = {
    {{"dot", "Graphviz DOT"}, ps_is_dot, ps_read_dot, NULL},
    {{"gml", "GML"}, ps_is_gml, ps_read_gml, NULL},
    {{"graphml", "GraphML"}, ps_is_graphml, ps_read_graphml, NULL},
    {{"pajek", "Pajek"}, ps_is_pajek, ps_read_pajek, NULL},
    {{"json", "node-link JSON"}, ps_is_node_link, ps_read_node_link, NULL},
    {{"sndlib", "SNDlib's native format"},
     ps_is_sndlib,
     ps_read_sndlib_network,
     ps_read_sndlib_demands},
    {{"sndlib-xml", "SNDlib's XML"},
     ps_is_sndlib_xml,
     ps_read_sndlib_xml_network,
     ps_read_sndlib_xml_demands},
    {{"repetita", "REPETITA"}, ps_is_repetita, ps_read_repetita_graph, ps_read_repetita_demands},
    {{"table", "an edge list or a table"}, NULL, ps_read_link_table, ps_read_traffic_table},
    {{"matrix", "a square traffic matrix"}, NULL, NULL, ps_read_traffic_matrix},
    {{"pcap", "a pcap or pcapng capture"}, NULL, NULL, NULL},
};

const ps_menu ps_file_formats = PS_MENU("format", formats);

static const ps_file_format *const capture = &formats[PS_COUNT_OF(formats) - 1];

static const char *skip_comments(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\n");
        if (*text != '#')
            return text;
        text += strcspn(text, "\n");
    }
}

static ps_status recognise(ps_text *text, const ps_file_format **format)
{
    const char *start;
    PS_TRY(ps_text_peek(text, PS_PREVIEW, &start));
    if (*start == '\0')
        return ps_text_reject(text, "the file is empty");
    if (*format)
        return PS_OK;
    start = skip_comments(start);
    for (*format = formats; (*format)->recognise; ++*format)
        if ((*format)->recognise(start))
            return PS_OK;
    if (*start == '<')
        return ps_text_reject(text, "this XML or HTML is neither GraphML nor SNDlib's; convert it");
    return PS_OK;
}

/* Fills the draft or the tally, whichever is given. */
static ps_status read_source(ps_source *source, ps_text *text, const ps_file_format *format,
                             ps_draft *draft, ps_tally *tally, ps_context *context)
{
    if (!format && ps_is_capture(source))
        format = capture;
    if (format == capture && tally && tally->options->traffic_unit)
        return ps_reject(context, "%s: a capture counts packets; leave out --traffic-unit",
                         source->name);
    if (format == capture && tally)
        return ps_read_capture(source, tally);
    if (format != capture) {
        PS_TRY(ps_text_open(text, source, context));
        PS_TRY(recognise(text, &format));
    }
    if (tally && tally->options->hosts)
        return ps_reject(context, "%s: this is not a capture; leave out --hosts", source->name);
    if (draft && format->read_network)
        return format->read_network(text, draft);
    if (tally && format->read_traffic)
        return format->read_traffic(text, tally);
    return ps_reject(context,
                     "%s: this is %s, which holds no %s; give TOPOLOGY first, then TRAFFIC",
                     source->name, format->choice.summary, draft ? "topology" : "traffic");
}

static const char *node_name_at(const void *network, size_t node)
{
    return ps_node_name(network, (uint32_t)node);
}

static ps_status finish_network(ps_draft *draft, const char *file)
{
    PS_TRY(ps_warn_if_doubled(draft, file));
    PS_TRY(ps_draft_finish(draft, file));
    ps_name_list names = {file, "nodes", node_name_at, draft->network, draft->network->node_count};
    return ps_warn_of_case(&names, draft->context);
}

static ps_status read_file(const char *path, const ps_file_format *format, ps_draft *draft,
                           ps_tally *tally, ps_context *context)
{
    ps_source source;
    ps_text text = {0};
    ps_status status = ps_source_open(&source, path, context);
    if (status == PS_OK)
        status = read_source(&source, &text, format, draft, tally, context);
    ps_text_close(&text);
    ps_source_close(&source);
    if (status != PS_OK)
        return status;
    return draft ? finish_network(draft, source.name) : ps_tally_finish(tally, source.name);
}

const ps_file_format *ps_format_for(const ps_input_options *options, bool topology)
{
    if (!topology && options->traffic_format)
        return options->traffic_format;
    bool of_topology = options->format && options->format->read_network;
    return of_topology == topology ? options->format : NULL;
}

ps_status ps_read_network(const char *path, const ps_input_options *options, ps_network *network,
                          ps_arena *arena, ps_context *context)
{

    ps_draft draft;
    ps_draft_init(&draft, network, arena, context);
    draft.undirected = options->undirected;
    ps_status status = read_file(path, ps_format_for(options, true), &draft, NULL, context);
    ps_draft_free(&draft);
    return status;
}

ps_status ps_read_traffic(const char *path, const ps_input_options *options,
                          const ps_network *network, ps_traffic *traffic, ps_arena *arena,
                          ps_context *context)
{
    *traffic = (ps_traffic){0};
    ps_tally tally = {.network = network,
                      .options = options,
                      .may_be_empty = options->under_test,
                      .traffic = traffic,
                      .arena = arena,
                      .context = context};
    PS_TRY(ps_tally_start(&tally));
    ps_status status = read_file(path, ps_format_for(options, false), NULL, &tally, context);
    ps_arena_free(&tally.scratch);
    return status;
}
