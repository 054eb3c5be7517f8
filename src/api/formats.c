#include "api/formats.h"

#include "api/checks.h"
#include "output/endings.h"

/* What can be written to one of the files. */
typedef struct {
    unsigned endings;  /* a bit for each ps_ending */
    const char *usual; /* the format for any other ending */
    const char *advice;
} writer;

#define BIT(ending) (1U << (ending))

static const writer table = {BIT(PS_ENDS_CSV), "CSV", ".csv"};
static const writer rows = {BIT(PS_ENDS_CSV) | BIT(PS_ENDS_JSON) | BIT(PS_ENDS_JSON_LINES), "CSV",
                            ".csv, .json or .jsonl"};
static const writer graph = {BIT(PS_ENDS_GML) | BIT(PS_ENDS_GRAPHML) | BIT(PS_ENDS_DOT), "GML",
                             ".gml, .graphml, .dot or .gv"};
static const writer trace = {BIT(PS_ENDS_PCAP) | BIT(PS_ENDS_PCAPNG), "pcap", ".pcap or .pcapng"};
static const writer hosts = {0, "a hosts file", ".hosts or .txt"};
static const writer svg = {BIT(PS_ENDS_SVG), "SVG", ".svg or .html"};
static const writer html = {BIT(PS_ENDS_HTML), "HTML", ".html or .svg"};

/* NULL where an option has named the format. */
static const writer *writer_of(const ps_request *request, ps_file file)
{
    switch (file) {
    case PS_PCAP:
        return &trace;
    case PS_HOSTS:
        return &hosts;
    case PS_SVG:
        return &svg;
    case PS_HTML:
        return &html;
    case PS_OUTPUT:
        if (request->json || request->to)
            return NULL;
        return ps_is_sweep(request) ? &rows : request->settings.traffic.name ? &table : &graph;
    default:
        return &table;
    }
}

static void warn_of_name(const ps_request *request, ps_file file, ps_context *context)
{
    const char *path = request->files[file];
    const writer *w = writer_of(request, file);
    ps_ending ending = ps_ending_of(path);
    if (!w || ending == PS_ENDS_UNKNOWN || w->endings & BIT(ending))
        return;
    if ((w == &svg && ending == PS_ENDS_HTML) || (w == &html && ending == PS_ENDS_SVG))
        ps_warn(context,
                "%.500s: this will be %s, since --svg and --html write one picture of each kind; "
                "end one name in .svg and the other in .html",
                path, w->usual);
    else
        ps_warn(context,
                "%.500s: this will be %s, whatever its name says; end the name in %s, and add "
                ".gz, .xz, .bz2 or .zst to compress it",
                path, w->usual, w->advice);
}

static void place_pictures(const char *files[PS_FILE_COUNT])
{
    const char *picture = files[PS_SVG], *page = files[PS_HTML];
    if ((!picture || ps_ending_of(picture) == PS_ENDS_HTML) &&
        (!page || ps_ending_of(page) == PS_ENDS_SVG)) {
        files[PS_SVG] = page;
        files[PS_HTML] = picture;
    }
}

static const ps_graph_format *graph_format_of(const char *path)
{
    ps_ending ending = ps_ending_of(path);
    return ps_menu_find(&ps_graph_formats, ending == PS_ENDS_DOT       ? "dot"
                                           : ending == PS_ENDS_GRAPHML ? "graphml"
                                                                       : "gml");
}

void ps_settle_formats(ps_request *request, ps_context *context)
{
    place_pictures(request->files);
    for (ps_file file = 0; file < PS_FILE_COUNT; file++)
        warn_of_name(request, file, context);
    if (!request->to)
        request->to = graph_format_of(request->files[PS_OUTPUT]);
}
