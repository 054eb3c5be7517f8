/* A topology as GML, GraphML or DOT. Nodes and links keep their numbers, names, coordinates and
 * attributes. */
#include "output/output.h"

#include "base/entities.h"
#include "output/markup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DECIMALS = 54, COORDINATE_SIZE = 100 }; /* enough for any float */

typedef struct {
    FILE *stream;
    const ps_network *network;
    bool two_way;                          /* every edge is, so the file is undirected */
    char grid[11 * PS_MAX_DIMENSIONS + 1]; /* its sides, or "" */
    const char *axes[2];                   /* the names of the nodes' coordinates */
    bool is_escaped;                       /* some text needs escapes in XML */
} drawing;

struct ps_graph_format {
    ps_choice choice;
    void (*write)(const drawing *d);
};

static void write_between(const drawing *d, const char *before, const char *text, bool xml,
                          const char *after)
{
    fputs(before, d->stream);
    if (xml && d->is_escaped)
        ps_write_escaped(d->stream, text);
    else /* without any escapes */
        ps_write_marked_up(d->stream, text, false);
    fputs(after, d->stream);
}

static bool is_small_number(const char *text)
{
    size_t digits = strspn(text, "0123456789");
    return text[digits] == '\0' && digits < 10 && (text[0] != '0' || digits == 1);
}

/* Other programs want numbers for ids in GML. Ids that are also the names can give way to those. */
static void write_gml_id(const drawing *d, const char *key, uint32_t node, bool renumber)
{
    const char *id = d->network->nodes[node].id;
    fprintf(d->stream, " %s ", key);
    if (renumber)
        fprintf(d->stream, "%u", node);
    else
        write_between(d, is_small_number(id) ? "" : "\"", id, false,
                      is_small_number(id) ? "" : "\"");
}

static void write_gml_attribute(const drawing *d, const char *name, const char *value)
{
    char key[PS_NAME_SIZE];
    fprintf(d->stream, " %s ", ps_gml_key(name, key));
    const char *quote = is_small_number(value) ? "" : "\"";
    write_between(d, quote, value, false, quote);
}

/* Writes the shortest text that reads back as this float. GML wants a point in a real number. */
static const char *coordinate_text(float value, char text[COORDINATE_SIZE])
{
    for (int decimals = 1; decimals <= MOST_DECIMALS; decimals++) {
        snprintf(text, COORDINATE_SIZE, "%.*f", decimals, (double)value);
        if ((float)strtod(text, NULL) == value)
            break;
    }
    return text;
}

/* Writes each coordinate that the node has: its name and its value, amid the three texts. */
static void write_coordinates(const drawing *d, uint32_t node, const char *before,
                              const char *between, const char *after)
{
    const float values[] = {d->network->nodes[node].x, d->network->nodes[node].y};
    char text[COORDINATE_SIZE];
    for (int axis = 0; axis < 2; axis++)
        if (!isnan(values[axis]))
            fprintf(d->stream, "%s%s%s%s%s", before, d->axes[axis], between,
                    coordinate_text(values[axis], text), after);
}

static void write_gml(const drawing *d)
{
    const ps_network *network = d->network;
    bool numbers = true, redundant = true;
    for (uint32_t v = 0; v < network->node_count; v++) {
        numbers &= is_small_number(network->nodes[v].id);
        redundant &= strcmp(network->nodes[v].id, network->nodes[v].name) == 0;
    }
    fprintf(d->stream, "graph [\n  directed %d\n  multigraph 1\n", !d->two_way);
    if (*d->grid)
        fprintf(d->stream, "  grid \"%s\"\n", d->grid);
    for (uint32_t v = 0; v < network->node_count; v++) {
        fputs("  node [", d->stream);
        write_gml_id(d, "id", v, !numbers && redundant);
        write_between(d, " label \"", network->nodes[v].name, false, "\"");
        write_coordinates(d, v, " ", " ", "");
        fputs(network->nodes[v].is_switch ? " switch 1 ]\n" : " ]\n", d->stream);
    }
    for (uint32_t e = 0; e < network->link_count; e += 1U + d->two_way) {
        fputs("  edge [", d->stream);
        write_gml_id(d, "source", network->links[e].from, !numbers && redundant);
        write_gml_id(d, "target", network->links[e].to, !numbers && redundant);
        size_t count;
        for (const ps_attribute *a = ps_link_attributes(network, e, &count); count > 0;
             count--, a++)
            write_gml_attribute(d, network->attribute_names.items[a->name], a->value);
        fputs(" ]\n", d->stream);
    }
    fputs("]\n", d->stream);
}

static bool has_coordinates(const ps_network *network)
{
    for (uint32_t v = 0; v < network->node_count; v++)
        if (!isnan(network->nodes[v].x) || !isnan(network->nodes[v].y))
            return true;
    return false;
}

static void write_graphml(const drawing *d)
{
    const ps_network *network = d->network;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n"
          "  <key id=\"grid\" for=\"graph\" attr.name=\"grid\" attr.type=\"string\"/>\n"
          "  <key id=\"label\" for=\"node\" attr.name=\"label\" attr.type=\"string\"/>\n"
          "  <key id=\"switch\" for=\"node\" attr.name=\"switch\" attr.type=\"boolean\"/>\n",
          d->stream);
    if (d->is_escaped)
        fputs("  <key id=\"escapes\" for=\"graph\" attr.name=\"" PS_ESCAPES_KEY
              "\" attr.type=\"string\"/>\n",
              d->stream);
    for (int axis = 0; axis < 2 && has_coordinates(network); axis++)
        fprintf(d->stream,
                "  <key id=\"%s\" for=\"node\" attr.name=\"%s\" attr.type=\"double\"/>\n",
                d->axes[axis], d->axes[axis]);
    for (size_t i = 0; i < network->attribute_names.count; i++) {
        fprintf(d->stream, "  <key id=\"e%zu\" for=\"edge\"", i);
        write_between(d, " attr.name=\"", network->attribute_names.items[i], true,
                      "\" attr.type=\"string\"/>\n");
    }
    fprintf(d->stream, "  <graph edgedefault=\"%sdirected\">\n", d->two_way ? "un" : "");
    if (*d->grid)
        fprintf(d->stream, "    <data key=\"grid\">%s</data>\n", d->grid);
    for (uint32_t v = 0; v < network->node_count; v++) {
        write_between(d, "    <node id=\"", network->nodes[v].id, true, "\">");
        write_between(d, "<data key=\"label\">", network->nodes[v].name, true, "</data>");
        write_coordinates(d, v, "<data key=\"", "\">", "</data>");
        fputs(network->nodes[v].is_switch ? "<data key=\"switch\">true</data></node>\n"
                                          : "</node>\n",
              d->stream);
    }
    for (uint32_t e = 0; e < network->link_count; e += 1U + d->two_way) {
        write_between(d, "    <edge source=\"", network->nodes[network->links[e].from].id, true,
                      "\"");
        write_between(d, " target=\"", network->nodes[network->links[e].to].id, true, "\">");
        size_t count;
        for (const ps_attribute *a = ps_link_attributes(network, e, &count); count > 0;
             count--, a++) {
            fprintf(d->stream, "<data key=\"e%u\"", a->name);
            write_between(d, ">", a->value, true, "</data>");
        }
        fputs("</edge>\n", d->stream);
    }
    fputs("  </graph>\n</graphml>\n", d->stream);
}

static void write_quoted(const drawing *d, const char *before, const char *text)
{
    fprintf(d->stream, "%s\"", before);
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            fputc('\\', d->stream);
        fputc(*text, d->stream);
    }
    fputc('"', d->stream);
}

/* Graphviz reads `pos`, but only the names of the axes can say that they are degrees. */
static void write_dot_place(const drawing *d, uint32_t node)
{
    const ps_node *n = &d->network->nodes[node];
    char x[COORDINATE_SIZE], y[COORDINATE_SIZE];
    if (d->network->geographic || isnan(n->x + n->y))
        write_coordinates(d, node, " ", "=", "");
    else
        fprintf(d->stream, " pos=\"%s,%s\"", coordinate_text(n->x, x), coordinate_text(n->y, y));
}

static void write_dot(const drawing *d)
{
    const ps_network *network = d->network;
    fputs(d->two_way ? "graph {\n" : "digraph {\n", d->stream);
    if (*d->grid)
        fprintf(d->stream, "  grid=\"%s\"\n", d->grid);
    for (uint32_t v = 0; v < network->node_count; v++) {
        write_quoted(d, "  ", network->nodes[v].id);
        write_quoted(d, " [label=", network->nodes[v].name);
        write_dot_place(d, v);
        fputs(network->nodes[v].is_switch ? " switch=1]\n" : "]\n", d->stream);
    }
    for (uint32_t e = 0; e < network->link_count; e += 1U + d->two_way) {
        write_quoted(d, "  ", network->nodes[network->links[e].from].id);
        write_quoted(d, d->two_way ? " -- " : " -> ", network->nodes[network->links[e].to].id);
        size_t count;
        for (const ps_attribute *a = ps_link_attributes(network, e, &count); count > 0;
             count--, a++) {
            const char *name = network->attribute_names.items[a->name];
            write_quoted(d, " [",
                         strcmp(name, "key") == 0 ? "xkey" : name); /* equal keys merge edges */
            write_quoted(d, "=", a->value);
            fputc(']', d->stream);
        }
        fputc('\n', d->stream);
    }
    fputs("}\n", d->stream);
}

static const ps_graph_format formats[] = {
    {{"gml", "GML"}, write_gml},
    {{"graphml", "GraphML"}, write_graphml},
    {{"dot", "Graphviz DOT"}, write_dot},
};

const ps_menu ps_graph_formats = PS_MENU("format", formats);

static bool needs_escapes(const ps_network *network)
{
    bool needs = false;
    for (uint32_t v = 0; v < network->node_count; v++)
        needs |= ps_needs_escapes(network->nodes[v].id) || ps_needs_escapes(network->nodes[v].name);
    for (size_t i = 0; i < network->attribute_names.count; i++)
        needs |= ps_needs_escapes(network->attribute_names.items[i]);
    for (size_t i = 0; i < network->attributes.count; i++)
        needs |= ps_needs_escapes(network->attributes.items[i].value);
    return needs;
}

void ps_write_graph(FILE *stream, const ps_network *network, const ps_graph_format *format)
{
    drawing d = {stream,
                 network,
                 network->link_count % 2 == 0,
                 "",
                 {network->geographic ? "Longitude" : "x", network->geographic ? "Latitude" : "y"},
                 needs_escapes(network)};
    for (uint32_t e = 0; e < network->link_count && d.two_way; e += 2)
        d.two_way = network->links[e].edge == network->links[e + 1].edge;
    for (unsigned i = 0; i < network->dimensions; i++)
        ps_append(d.grid, sizeof d.grid, "%s%u", i > 0 ? "x" : "", network->sides[i]);
    format->write(&d);
}
