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
    bool is_like_table; /* so the text is taken for one where this format has no reader */
};

/* The first that recognises a text reads it, and any other text is a table. A capture is not text.
 */
/* clang-format off */
static const ps_file_format formats[] = {
    {{"dot", "Graphviz DOT"}, ps_is_dot, .read_network = ps_read_dot},
    {{"gml", "GML"}, ps_is_gml, .read_network = ps_read_gml},
    {{"graphml", "GraphML"}, ps_is_graphml, .read_network = ps_read_graphml},
    {{"gexf", "GEXF"}, ps_is_gexf, .read_network = ps_read_gexf},
    {{"pajek", "Pajek"}, ps_is_pajek, .read_network = ps_read_pajek},
    {{"json", "node-link JSON"}, ps_is_node_link, ps_read_node_link, .read_traffic = ps_read_node_link_demands},
    {{"sndlib", "SNDlib's native format"}, ps_is_sndlib, ps_read_sndlib_network, .read_traffic = ps_read_sndlib_demands},
    {{"sndlib-xml", "SNDlib's XML"}, ps_is_sndlib_xml, ps_read_sndlib_xml_network, .read_traffic = ps_read_sndlib_xml_demands},
    {{"repetita", "REPETITA"}, ps_is_repetita, ps_read_repetita_graph, .read_traffic = ps_read_repetita_demands},
    {{"mtx", "Matrix Market"}, ps_is_matrix_market, ps_read_matrix_market, .read_traffic = ps_read_matrix_market_traffic},
    {{"dimacs", "DIMACS"}, ps_is_dimacs, .read_network = ps_read_dimacs},
    {{"brite", "BRITE"}, ps_is_brite, .read_network = ps_read_brite},
    {{"inet", "Inet"}, ps_is_inet, .read_network = ps_read_inet},
    {{"rocketfuel", "a map of Rocketfuel's"}, ps_is_rocketfuel, .read_network = ps_read_rocketfuel},
    {{"anynet", "BookSim's anynet"}, ps_is_anynet, .read_network = ps_read_anynet},
    {{"ndnsim", "a topology of ndnSIM's"}, ps_is_ndnsim, .read_network = ps_read_ndnsim},
    {{"hpcc", "a topology of HPCC's or SimAI's"}, ps_is_hpcc_topology, ps_read_hpcc_topology, .is_like_table = true},
    {{"hpcc-flows", "HPCC's flows"}, ps_is_hpcc_flows, .read_traffic = ps_read_hpcc_flows, .is_like_table = true},
    {{"htsim", "a connection matrix of htsim's"}, ps_is_htsim, .read_traffic = ps_read_htsim},
    {{"table", "an edge list or a table"}, NULL, ps_read_link_table, .read_traffic = ps_read_traffic_table},
    {{"adjacency", "an adjacency matrix"}, .read_network = ps_read_adjacency},
    {{"matrix", "a square traffic matrix"}, .read_traffic = ps_read_traffic_matrix},
    {{"series", "a traffic matrix on each line"}, .read_traffic = ps_read_series},
    {{"pcap", "a pcap or pcapng capture"}, .recognise = NULL},
};
/* clang-format on */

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

static bool holds(const ps_file_format *format, bool topology)
{
    return topology ? format->read_network != NULL : format->read_traffic || format == capture;
}

/* NULL for a table, and for what is unknown. */
static const ps_file_format *recognise(const char *start, bool topology)
{
    for (const ps_file_format *format = formats; format->recognise; format++)
        if ((holds(format, topology) || !format->is_like_table) && format->recognise(start))
            return format;
    return NULL;
}

/* Goes on from the message, which says why the text is no table. */
static ps_status refuse_as_unknown(bool topology, ps_context *context)
{
    ps_append(context->message, PS_MESSAGE_SIZE,
              ". The format is unknown; convert the file, or name its format with %s:",
              topology ? "--format" : "--traffic-format");
    for (size_t i = 0, listed = 0; i < PS_COUNT_OF(formats); i++)
        if (holds(&formats[i], topology))
            ps_append(context->message, PS_MESSAGE_SIZE, "%s %s", listed++ > 0 ? "," : "",
                      formats[i].choice.name);
    return PS_BAD_INPUT;
}

static ps_status read_any_table(ps_text *text, ps_draft *draft, ps_tally *tally)
{
    bool is_matrix;
    if (tally) {
        PS_TRY(ps_is_series(text, tally, &is_matrix));
        return is_matrix ? ps_read_series(text, tally) : ps_read_traffic_table(text, tally);
    }
    PS_TRY(ps_is_adjacency(text, &is_matrix));
    PS_TRY(is_matrix ? ps_read_adjacency(text, draft) : ps_read_likely_link_table(text, draft));
    if (is_matrix && draft->nodes.count == 3)
        ps_warn(text->context,
                "%s is read as an adjacency matrix; if it lists three links, give --format table",
                text->source->name);
    return PS_OK;
}

static ps_status refuse_wrong_kind(const ps_source *source, const ps_file_format *format,
                                   bool topology, ps_context *context)
{
    return ps_reject(context,
                     "%s: this is %s, which holds no %s; give TOPOLOGY first, then TRAFFIC",
                     source->name, format->choice.summary, topology ? "topology" : "traffic");
}

static ps_status read_text(ps_text *text, const ps_file_format *format, ps_draft *draft,
                           ps_tally *tally)
{
    const char *start;
    PS_TRY(ps_text_peek(text, PS_PREVIEW, &start));
    if (*start == '\0')
        return ps_text_reject(text, "the file is empty");
    if (tally && tally->options->hosts)
        return ps_text_reject(text, "this is not a capture; leave out --hosts");
    start = skip_comments(start);
    format = format ? format : recognise(start, draft != NULL);
    if (format && !holds(format, draft != NULL))
        return refuse_wrong_kind(text->source, format, draft != NULL, text->context);
    if (format)
        return draft ? format->read_network(text, draft) : format->read_traffic(text, tally);
    text->foreign = *start == '<';
    ps_status status =
        text->foreign ? ps_text_reject(text, "this markup is neither GraphML, GEXF nor SNDlib's")
                      : read_any_table(text, draft, tally);
    return status == PS_BAD_INPUT && text->foreign ? refuse_as_unknown(draft != NULL, text->context)
                                                   : status;
}

/* Fills the draft or the tally, whichever is given. */
static ps_status read_source(ps_source *source, ps_text *text, const ps_file_format *format,
                             ps_draft *draft, ps_tally *tally, ps_context *context)
{
    if (!format && ps_is_capture(source))
        format = capture;
    if (format == capture) {
        if (!tally)
            return refuse_wrong_kind(source, format, true, context);
        if (tally->options->traffic_unit)
            return ps_reject(context, "%s: a capture counts packets; leave out --traffic-unit",
                             source->name);
        return ps_read_capture(source, tally);
    }
    ps_mend_brite(source);
    PS_TRY(ps_text_open(text, source, context));
    return read_text(text, format, draft, tally);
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
