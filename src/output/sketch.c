#include "output/sketch.h"

#include "base/heap.h"

#include <string.h>

enum { MOST_FOR_SMALL = 64, MOST_SEPARATED = 1500 };                           /* nodes */
enum { MARGIN = 24, NAME_MARGIN = 60, NAMED_RADIUS = 10, ROOM_FOR_NAME = 25 }; /* pixels */
enum { LONGEST_INSIDE = 3 };                                                   /* characters */

static bool has_short_names(const ps_network *network, bool switches)
{
    for (uint32_t v = 0; v < network->node_count; v++)
        if (network->nodes[v].is_switch == switches &&
            strlen(ps_node_name(network, v)) > LONGEST_INSIDE)
            return false;
    return true;
}

/* Scales the layout to the canvas, and cuts the canvas to its height. */
static void fit(ps_sketch *s)
{
    const ps_network *network = s->layout.network;
    ps_position *positions = s->layout.positions;
    for (uint32_t v = 0; v < network->node_count; v++)
        if (!isfinite(positions[v].x + positions[v].y))
            positions[v] = (ps_position){0, 0};
    ps_position low, high;
    ps_find_corners(positions, network->node_count, &low, &high);
    double across = high.x - low.x, down = high.y - low.y;
    bool is_large = network->node_count > MOST_FOR_SMALL;
    bool has_long_names = s->layout.arrangement == PS_FREEHAND && !has_short_names(network, false);
    double side = has_long_names ? NAME_MARGIN : MARGIN;
    double top = s->layout.arrangement == PS_GRID ? 2 * MARGIN : MARGIN;
    s->width = is_large && across > 1.2 * down ? 1140 : 760;
    double shrink =
        fmax(across / (s->width - 2 * side), down / (is_large || network->geographic ? 700 : 600));
    shrink = fmax(shrink, s->layout.arrangement == PS_GRID ? 1.0 / 200 : 1e-300);
    s->height = ceil(down / shrink + 2 * top);
    for (uint32_t v = 0; v < network->node_count; v++)
        positions[v] = (ps_position){s->width / 2 + (positions[v].x - low.x - across / 2) / shrink,
                                     top + (high.y - positions[v].y) / shrink};
}

static ps_position keep_inside(const ps_sketch *s, ps_position p)
{
    const double edge = MARGIN / 2.0;
    return (ps_position){fmax(edge, fmin(s->width - edge, p.x)),
                         fmax(edge, fmin(s->height - edge, p.y))};
}

/* Moves two nodes to this distance, if they are nearer. */
static bool push_apart(const ps_sketch *s, uint32_t v, uint32_t w, double least)
{
    const double golden_angle = 2.4, slack = 0.5;
    ps_position *a = &s->layout.positions[v], *b = &s->layout.positions[w];
    if (fabs(a->x - b->x) >= least || ps_distance(*a, *b) >= least)
        return false;
    if (ps_distance(*a, *b) < slack)
        *b = (ps_position){a->x + cos(golden_angle * w), a->y + sin(golden_angle * w)};
    double share = (1 - (least + slack) / ps_distance(*a, *b)) / 2;
    ps_position moved = ps_between(*a, *b, share);
    *b = keep_inside(s, ps_between(*b, *a, share));
    *a = keep_inside(s, moved);
    return true;
}

/* The sites of one city would hide each other, and the links between them. */
static ps_status separate(const ps_sketch *s, ps_context *context)
{
    enum { MOST_ROUNDS = 60 };
    uint32_t nodes = s->layout.network->node_count;
    double least = fmin(38, 260 / sqrt(nodes));
    bool moved = nodes <= MOST_SEPARATED;
    for (int round = 0; moved && round < MOST_ROUNDS; round++) {
        PS_TRY(ps_check_cancelled(context));
        moved = false;
        for (uint32_t v = 0; v < nodes; v++)
            for (uint32_t w = v + 1; w < nodes; w++)
                moved |= push_apart(s, v, w, least);
    }
    return PS_OK;
}

/* The lower quartile, over a sample of the hosts or switches, of the distance to the nearest node;
 * NAN if there are none. */
static double find_spacing(const ps_sketch *s, bool switches)
{
    enum { SAMPLE = 256, STEPS_PER_PIXEL = 100 };
    const ps_network *network = s->layout.network;
    ps_entry sample[SAMPLE];
    size_t count = 0;
    for (uint32_t v = 0, seen = 0; v < network->node_count; v++) {
        if (network->nodes[v].is_switch != switches ||
            seen++ % (network->node_count / SAMPLE + 1) != 0)
            continue;
        double nearest = s->width;
        for (uint32_t w = 0; w < network->node_count; w++)
            if (w != v)
                nearest =
                    fmin(nearest, ps_distance(s->layout.positions[v], s->layout.positions[w]));
        sample[count++] = (ps_entry){llround(nearest * STEPS_PER_PIXEL), v};
    }
    ps_sort_entries(sample, count);
    size_t quartile = count / 4;
    return count > 0 ? (double)sample[quartile].key / STEPS_PER_PIXEL : NAN;
}

static void choose_markers(ps_sketch *s)
{
    for (int switches = 0; switches < 2; switches++) {
        double spacing = find_spacing(s, switches);
        if (isnan(spacing))
            continue;
        bool holds_name = spacing >= ROOM_FOR_NAME && has_short_names(s->layout.network, switches);
        double share = s->layout.arrangement == PS_FREEHAND ? 0.18 : 0.32;
        double radius = holds_name ? NAMED_RADIUS : fmax(0.5, fmin(6, share * spacing));
        s->markers[switches] = (ps_marker){radius, holds_name};
        s->spacing = fmax(s->spacing, spacing);
    }
}

/* A line between two nodes, and its bow: how far its middle is to the left of the straight way. */
typedef struct {
    uint32_t from, to;
    double bow;
} way;

/* How deeply the line cuts into other nodes, where it would seem to end. Their radii count times
 * `reach`. */
static double intrusion(const ps_sketch *s, way w, double reach)
{
    const ps_position *positions = s->layout.positions, a = positions[w.from], b = positions[w.to];
    double length = ps_distance(a, b), sum = 0;
    if (length <= 1.5 * s->spacing)
        return 0;
    double dx = (b.x - a.x) / length, dy = (b.y - a.y) / length;
    for (uint32_t v = 0; v < s->layout.network->node_count; v++) {
        double x = positions[v].x - a.x, y = positions[v].y - a.y, ahead = x * dx + y * dy;
        if (ahead <= 0 || ahead >= length || v == w.to)
            continue;
        double share = ahead / length, aside = x * dy - y * dx - 4 * share * (1 - share) * w.bow;
        sum += fmax(0, reach * ps_marker_of(s, v)->radius - fabs(aside));
    }
    return sum;
}

/* The slightest bow that best avoids the other nodes. */
static double bow_around(const ps_sketch *s, uint32_t from, uint32_t to)
{
    static const double bows[] = {0, 6, -6, 12, -12, 20, -20, 30, -30, 45, -45};
    const double reach = 1.4, cost_of_bow = 0.05;
    double length = ps_distance(s->layout.positions[from], s->layout.positions[to]);
    double best = 0, least = INFINITY;
    for (size_t i = 0; i < PS_COUNT_OF(bows) && fabs(bows[i]) < length / 4; i++) {
        double cost = cost_of_bow * fabs(bows[i]);
        if (cost < least)
            cost += intrusion(s, (way){from, to, bows[i]}, reach);
        if (cost < least) {
            least = cost;
            best = bows[i];
        }
    }
    return best;
}

/* Within a group, links arch inwards. In a row, they arch over the nodes that they skip. */
static double find_bow(const ps_sketch *s, uint32_t from, uint32_t to)
{
    const ps_layout *layout = &s->layout;
    double length = ps_distance(layout->positions[from], layout->positions[to]);
    if (layout->groups && layout->groups[from] != PS_NONE &&
        layout->groups[from] == layout->groups[to])
        return -0.45 * fmax(0, length - 1.1 * s->spacing);
    if (layout->arrangement == PS_FREEHAND || layout->groups)
        return layout->network->node_count <= MOST_SEPARATED ? bow_around(s, from, to) : 0;
    if (layout->arrangement == PS_CIRCLE)
        return 0;
    const double dead_centre = 0.01;
    bool joins_tiers =
        layout->arrangement == PS_TIERS && layout->positions[from].y != layout->positions[to].y;
    if (joins_tiers || intrusion(s, (way){from, to, 0}, dead_centre) == 0)
        return 0;
    return fmin(0.55 * s->spacing, 1.5 * MARGIN) * (1 - s->spacing / length);
}

static ps_curve bow_between(ps_position a, ps_position b, double bow)
{
    double reach = 2 * bow / fmax(1e-9, ps_distance(a, b));
    ps_position middle = ps_between(a, b, 0.5);
    return (ps_curve){a, {middle.x + reach * (b.y - a.y), middle.y - reach * (b.x - a.x)}, b};
}

/* `links` are all those between two nodes: first the `ups` that leave the lower-numbered one. */
static void draw_bundle(const ps_sketch *s, const ps_entry *links, size_t ups, size_t downs)
{
    const ps_link *first = &s->layout.network->links[links[0].item];
    uint32_t low = (uint32_t)ps_min(first->from, first->to), high = first->from + first->to - low;
    double lines = (double)(ups > downs ? ups : downs), bow = find_bow(s, low, high);
    double gap = fmin(9, s->spacing / lines);
    double length = ps_distance(s->layout.positions[low], s->layout.positions[high]);
    bool is_long = s->layout.arrangement == PS_GRID && length > 3 * s->spacing;
    for (size_t i = 0; i < ups + downs; i++) {
        size_t line = i < ups ? i : i - ups;
        ps_curve c = bow_between(s->layout.positions[low], s->layout.positions[high],
                                 bow + gap * ((double)line - (lines - 1) / 2));
        if (i >= ups)
            c = (ps_curve){c.to, c.control, c.from};
        uint32_t opposite =
            line < ups && line < downs ? links[i < ups ? ups + line : line].item : PS_NONE;
        s->strokes[links[i].item] = (ps_stroke){c, opposite, is_long};
    }
}

static ps_status draw_strokes(ps_sketch *s, ps_arena *arena, ps_context *context)
{
    const ps_network *network = s->layout.network;
    size_t count = network->link_count;
    ps_entry *order;
    if (!PS_NEW(arena, order, count) || !PS_NEW(arena, s->strokes, count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < count; e++) {
        uint32_t from = network->links[e].from, to = network->links[e].to;
        int64_t pair = ps_min(from, to) * network->node_count + ps_max(from, to);
        order[e] = (ps_entry){2 * pair + (from > to), e};
    }
    ps_sort_entries(order, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        PS_TRY(ps_check_cancelled(context));
        size_t downs = 0;
        for (; end < count && order[end].key / 2 == order[first].key / 2; end++)
            downs += (size_t)(order[end].key % 2);
        draw_bundle(s, order + first, end - first - downs, downs);
    }
    return PS_OK;
}

ps_status ps_sketch_network(const ps_network *network, ps_sketch *sketch, ps_arena *arena,
                            ps_context *context)
{
    *sketch = (ps_sketch){0};
    PS_TRY(ps_lay_out(network, &sketch->layout, arena, context));
    fit(sketch);
    if (sketch->layout.arrangement == PS_FREEHAND)
        PS_TRY(separate(sketch, context));
    choose_markers(sketch);
    return draw_strokes(sketch, arena, context);
}
