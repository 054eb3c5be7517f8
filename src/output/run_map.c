#include "output/run_map.h"

#include "base/heap.h"
#include "output/labels.h"
#include "output/markup.h"
#include "output/plot.h"

#include <inttypes.h>

enum { LEGEND_HEIGHT = 50 };

#define TIGHT_STYLE "stroke=\"#ffc233\""
#define FAILED_STYLE "stroke=\"#c22\" stroke-width=\"1.3\" stroke-dasharray=\"3 5\""

static const char *const node_fills[] = {"#fff", "#dde1e6"}; /* by is_switch */

typedef struct {
    FILE *stream;
    const ps_run_picture *picture;
    const ps_network *network;
    ps_sketch sketch;
    ps_label *labels;
    ps_entry *by_load;
    size_t marked; /* of the bottleneck's links */
    double pen;    /* the width of a link at a middling load */
} map;

/* Marks on most of the links would single out nothing, and hide the loads. */
static size_t count_marked(const ps_run_picture *p)
{
    enum { FEW = 8, SMALL_SHARE_DIVISOR = 10 };
    size_t links = p->routed.network->link_count;
    bool stands_out =
        p->count <= links / SMALL_SHARE_DIVISOR || (p->count <= FEW && p->count <= links / 2);
    return stands_out && p->listed == p->count ? p->count : 0;
}

static double load_of(const map *m, uint32_t link)
{
    const ps_result *result = m->picture->routed.result;
    ps_time full = ps_is_deadlocked(result) ? result->shop.congestion : result->outcome.makespan;
    return fmin(1, (double)result->shop.work[link] / (double)ps_max(1, full));
}

static double width_of(const map *m, uint32_t link)
{
    const ps_stroke *stroke = &m->sketch.strokes[link];
    return m->pen * (0.65 + 0.9 * load_of(m, link)) * (stroke->is_long ? 0.6 : 1);
}

static unsigned colour_of(double load)
{
    static const double stops[3][3] = {{184, 200, 216}, {66, 146, 198}, {8, 40, 96}};
    int half = load >= 0.5;
    unsigned colour = 0;
    for (int i = 0; i < 3; i++) {
        double from = stops[half][i], to = stops[half + 1][i];
        colour = colour << 8 | (unsigned)lround(from + (2 * load - half) * (to - from));
    }
    return colour;
}

/* A band under each group's routers. */
static void draw_groups(const map *m)
{
    const ps_layout *layout = &m->sketch.layout;
    fprintf(m->stream,
            "<g fill=\"none\" stroke=\"#efe9dc\" stroke-width=\"%.1f\" stroke-linecap=\"round\" "
            "stroke-linejoin=\"round\">\n<path class=\"groups\" d=\"",
            1.1 * m->sketch.spacing);
    for (uint32_t v = 0, last = PS_NONE; v < m->network->node_count; v++) {
        if (layout->groups[v] == PS_NONE)
            continue;
        fprintf(m->stream, "%c%.1f %.1f", layout->groups[v] == last ? 'L' : 'M',
                layout->positions[v].x, layout->positions[v].y);
        last = layout->groups[v];
    }
    fputs("\"/>\n</g>\n", m->stream);
}

/* A link that shares its way with the opposite one keeps to the right. */
static ps_curve lane_of(const map *m, uint32_t link)
{
    ps_curve c = m->sketch.strokes[link].curve;
    if (m->sketch.strokes[link].opposite == PS_NONE)
        return c;
    double share = width_of(m, link) / 2 / fmax(1, ps_distance(c.from, c.to));
    double dx = share * (c.from.y - c.to.y), dy = share * (c.to.x - c.from.x);
    return (ps_curve){{c.from.x + dx, c.from.y + dy},
                      {c.control.x + dx, c.control.y + dy},
                      {c.to.x + dx, c.to.y + dy}};
}

/* An arrow marks a link that has no opposite, or that carries much more than its opposite. */
static bool has_arrow(const map *m, uint32_t link)
{
    const double much_more = 0.3;
    uint32_t opposite = m->sketch.strokes[link].opposite;
    return opposite == PS_NONE || load_of(m, link) > load_of(m, opposite) + much_more;
}

/* Two barbs, a little past the middle. */
static void write_arrowhead(const map *m, const ps_curve *c)
{
    const double share = 0.62;
    double length = fmax(1, ps_distance(c->from, c->to)), size = fmin(length / 5, 2 + 3 * m->pen);
    ps_position tip = ps_along(c, share), base = ps_along(c, share - size / length);
    double dx = 0.5 * (tip.y - base.y), dy = 0.5 * (base.x - tip.x);
    fprintf(m->stream, "M%.2f %.2fL%.2f %.2f %.2f %.2f", base.x + dx, base.y + dy, tip.x, tip.y,
            base.x - dx, base.y - dy);
}

/* The caller adds attributes, and closes the tag. */
static void open_path(const map *m, const char *class, ps_curve c, bool arrow)
{
    fprintf(m->stream, "<path class=\"%s\" d=\"M%.2f %.2fQ%.2f %.2f %.2f %.2f", class, c.from.x,
            c.from.y, c.control.x, c.control.y, c.to.x, c.to.y);
    if (arrow)
        write_arrowhead(m, &c);
    fputs("\" ", m->stream);
}

static void draw_link(const map *m, uint32_t e)
{
    const ps_result *result = m->picture->routed.result;
    const ps_link *link = &m->network->links[e];
    double load = load_of(m, e);
    open_path(m, link->failed ? "failed" : "link", lane_of(m, e), has_arrow(m, e));
    if (link->failed)
        fputs(FAILED_STYLE, m->stream);
    else
        fprintf(m->stream, "stroke=\"#%06x\" stroke-width=\"%.2f\"", colour_of(load),
                width_of(m, e));
    fprintf(m->stream, " id=\"link-%u\"><title>link %u: ", e, e);
    ps_write_marked_up(m->stream, ps_node_name(m->network, link->from), true);
    fputs(" &#8594; ", m->stream);
    ps_write_marked_up(m->stream, ps_node_name(m->network, link->to), true);
    if (link->failed)
        fputs("\nfailed", m->stream);
    else
        fprintf(m->stream, "\n%" PRId64 " packets, load %.3g%%, max queue %" PRId64,
                result->shop.work[e] / link->service, 100 * load, result->details.max_queues[e]);
    fputs("</title></path>\n", m->stream);
}

/* The fullest links lie on top, and failed ones on those. */
static void draw_links(const map *m)
{
    const ps_time *work = m->picture->routed.result->shop.work;
    fputs("<g id=\"links\" fill=\"none\">\n", m->stream);
    for (size_t i = 0; i < m->marked; i++) {
        open_path(m, "tight", m->sketch.strokes[m->picture->bottleneck[i]].curve, false);
        fprintf(m->stream, TIGHT_STYLE " stroke-width=\"%.2f\"/>\n", 4 * m->pen + 4);
    }
    for (uint32_t e = 0; e < m->network->link_count; e++)
        m->by_load[e] = (ps_entry){m->network->links[e].failed ? INT64_MAX : work[e], e};
    ps_sort_entries(m->by_load, m->network->link_count);
    for (uint32_t i = 0; i < m->network->link_count; i++)
        draw_link(m, m->by_load[i].item);
    fputs("</g>\n", m->stream);
}

/* A host is a circle, and a switch a square with round corners. The caller closes the tag. */
static void open_marker(const map *m, const char *class, ps_position p, double radius,
                        bool is_switch)
{
    fprintf(m->stream,
            "<rect class=\"%s\" x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" rx=\"%.2f\" "
            "fill=\"%s\" stroke=\"#333\" stroke-width=\"%.2f\"",
            class, p.x - radius, p.y - radius, 2 * radius, 2 * radius,
            is_switch ? radius / 4 : radius, node_fills[is_switch], fmin(1, radius / 3.5));
}

static void draw_nodes(const map *m)
{
    for (uint32_t v = 0; v < m->network->node_count; v++) {
        bool is_switch = m->network->nodes[v].is_switch;
        open_marker(m, is_switch ? "node switch" : "node", m->sketch.layout.positions[v],
                    ps_marker_of(&m->sketch, v)->radius, is_switch);
        fputs("><title>", m->stream);
        ps_write_marked_up(m->stream, ps_node_name(m->network, v), true);
        fputs("</title></rect>\n", m->stream);
    }
}

static void draw_labels(const map *m, bool for_page)
{
    fputs(
        "<g id=\"names\" stroke-width=\"2.5\" stroke-linejoin=\"round\" paint-order=\"stroke\">\n",
        m->stream);
    for (const ps_label *l = m->labels; l < m->labels + m->network->node_count; l++) {
        char attributes[160] = "";
        ps_append(attributes, sizeof attributes,
                  "dx=\"%.1f\" dy=\"%.1f\" font-size=\"%.1f\" text-anchor=\"%s\"%s%s", l->offset.x,
                  l->offset.y, l->font_size, l->anchor,
                  ps_marker_of(&m->sketch, l->node)->holds_name ? "" : " stroke=\"#fff\"",
                  l->fits ? "" : " class=\"crowded\"");
        ps_position p = m->sketch.layout.positions[l->node];
        if (l->fits || for_page)
            ps_draw_text(m->stream, p.x, p.y, attributes, l->text);
    }
    fputs("</g>\n", m->stream);
}

/* Writes a legend's text, and moves the pen past it. */
static void write_key(const map *m, ps_position *pen, const char *text, double width)
{
    ps_draw_text(m->stream, pen->x, pen->y + 4, "font-size=\"12\"", text);
    pen->x += width;
}

static void draw_sample(const map *m, ps_position *pen, const char *style)
{
    fprintf(m->stream, "<path d=\"M%.0f %.0fh25\" %s/>\n", pen->x, pen->y, style);
    pen->x += 31;
}

static void draw_load_key(const map *m, ps_position pen)
{
    enum { SHADES = 11, SHADE_WIDTH = 10 };
    write_key(m, &pen, "load 0", 44);
    for (int i = 0; i < SHADES; i++)
        fprintf(m->stream, "<path d=\"M%.0f %.0fh%d\" stroke=\"#%06x\" stroke-width=\"8\"/>\n",
                pen.x + i * SHADE_WIDTH, pen.y, SHADE_WIDTH, colour_of(i / (SHADES - 1.0)));
    pen.x += SHADES * SHADE_WIDTH + 6;
    bool has_lanes = false;
    for (uint32_t e = 0; e < m->network->link_count; e++)
        has_lanes |= m->sketch.strokes[e].opposite != PS_NONE;
    char key[80] = "";
    ps_append(key, sizeof key, "100%% of the %s%s",
              ps_is_deadlocked(m->picture->routed.result) ? "congestion" : "makespan",
              has_lanes ? "; each direction keeps to its right" : "");
    write_key(m, &pen, key, 0);
}

static void draw_other_keys(const map *m, ps_position pen)
{
    bool has_switches = m->sketch.markers[true].radius > 0;
    for (int is_switch = 0; has_switches && is_switch < 2; is_switch++) {
        open_marker(m, "key", (ps_position){pen.x + 5, pen.y}, 5, is_switch);
        fputs("/>\n", m->stream);
        pen.x += 16;
        write_key(m, &pen, is_switch ? "switch" : "host", is_switch ? 56 : 44);
    }
    if (m->sketch.layout.groups) {
        draw_sample(m, &pen, "stroke=\"#efe9dc\" stroke-width=\"12\"");
        write_key(m, &pen, "group", 52);
    }
    if (m->network->failed_count > 0) {
        draw_sample(m, &pen, FAILED_STYLE);
        write_key(m, &pen, "failed", 50);
    }
    char text[96] = "";
    if (m->marked > 0) {
        draw_sample(m, &pen, TIGHT_STYLE " stroke-width=\"8\"");
        write_key(m, &pen,
                  m->picture->proves_bound ? "bottleneck: it proves the lower bound"
                                           : "bottleneck: it limits the LP's value",
                  0);
    } else if (m->picture->count > 0) {
        uint32_t links = m->network->link_count - m->network->failed_count;
        if (m->picture->count < links)
            ps_append(text, sizeof text, "The bottleneck is spread over %zu of the %u links.",
                      m->picture->count, links);
        else
            ps_append(text, sizeof text, "The bottleneck is spread over all links.");
        write_key(m, &pen, text, 0);
    }
}

/* The network is in an inner <svg>, whose viewBox a page changes to zoom. */
static void draw(const map *m, bool for_page)
{
    double width = m->sketch.width, height = m->sketch.height;
    ps_open_svg(m->stream, width, height + LEGEND_HEIGHT, m->picture->title);
    fprintf(m->stream,
            "<svg id=\"view\" width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\">\n", width,
            height, width, height);
    if (m->sketch.layout.groups)
        draw_groups(m);
    draw_links(m);
    draw_nodes(m);
    draw_labels(m, for_page);
    fputs("</svg>\n", m->stream);
    draw_load_key(m, (ps_position){20, height + 14});
    draw_other_keys(m, (ps_position){20, height + 35});
    fputs("</svg>\n", m->stream);
}

/* The more dark line there is to draw, the finer the pen. */
static double choose_pen(const map *m)
{
    double length = 1;
    for (uint32_t e = 0; e < m->network->link_count; e++)
        length += ps_distance(m->sketch.strokes[e].curve.from, m->sketch.strokes[e].curve.to) *
                  (0.25 + 0.75 * load_of(m, e));
    return fmax(0.15, fmin(1.6, 150 / sqrt(length)));
}

static ps_status prepare(map *m, ps_arena *arena, ps_context *context)
{
    m->marked = count_marked(m->picture);

    if (!PS_NEW(arena, m->by_load, m->network->link_count))
        return ps_out_of_memory(context);
    PS_TRY(ps_sketch_network(m->network, &m->sketch, arena, context));
    m->pen = choose_pen(m);
    return ps_place_labels(&m->sketch, m->picture->bottleneck, m->marked, &m->labels, arena,
                           context);
}

ps_status ps_write_run_map(FILE *stream, const ps_run_picture *picture, bool for_page,
                           ps_context *context)
{
    ps_arena arena = {0};
    map m = {.stream = stream, .picture = picture, .network = picture->routed.network};
    ps_status status = prepare(&m, &arena, context);
    if (status == PS_OK)
        draw(&m, for_page);
    ps_arena_free(&arena);
    return status;
}
