/* Each label takes the free place around its node that covers the least of the links. */
#include "output/labels.h"

#include "base/entities.h"
#include "base/heap.h"

#include <string.h>
#include <utf8proc.h>

enum { BLANK, LINE, TAKEN }; /* what a pixel holds */

typedef struct {
    const ps_sketch *sketch;
    uint8_t *pixels;
    int width, height;
} canvas;

typedef struct {
    int left, top, right, bottom; /* the last two are just outside */
} box;

static box box_around(ps_position centre, double width, double height)
{
    return (box){(int)floor(centre.x - width / 2), (int)floor(centre.y - height / 2),
                 (int)ceil(centre.x + width / 2), (int)ceil(centre.y + height / 2)};
}

static void paint(const canvas *c, box b, uint8_t value)
{
    for (int64_t y = ps_max(0, b.top); y < ps_min(c->height, b.bottom); y++)
        for (int64_t x = ps_max(0, b.left); x < ps_min(c->width, b.right); x++)
            c->pixels[y * c->width + x] = value;
}

/* The pixels of lines in a box, or INFINITY if it is not free. */
static double cover(const canvas *c, box b)
{
    if (b.left < 0 || b.top < 0 || b.right > c->width || b.bottom > c->height)
        return INFINITY;
    double lines = 0;
    for (int y = b.top; y < b.bottom; y++) {
        for (int x = b.left; x < b.right; x++) {
            if (c->pixels[y * c->width + x] == TAKEN)
                return INFINITY;
            lines += c->pixels[y * c->width + x] == LINE;
        }
    }
    return lines;
}

static void paint_network(const canvas *c)
{
    const ps_sketch *s = c->sketch;
    for (uint32_t e = 0; e < s->layout.network->link_count; e++) {
        const ps_curve *curve = &s->strokes[e].curve;
        int steps = 1 + (int)ps_distance(curve->from, curve->to);
        for (int i = 0; i < steps; i++)
            paint(c, box_around(ps_along(curve, (double)i / steps), 1, 1), LINE);
    }
    for (uint32_t v = 0; v < s->layout.network->node_count; v++) {
        double side = 2 * ps_marker_of(s, v)->radius;
        paint(c, box_around(s->layout.positions[v], side, side), TAKEN);
    }
}

/* In units of the font's size. It allows for DejaVu Sans, the widest usual stand-in for Helvetica.
 */
static double character_width(utf8proc_int32_t point)
{
    if (ps_xml_lacks(point)) /* it is shown as an escape of six characters */
        return 3.6;
    if (point > '~')
        return utf8proc_charwidth(point) > 1 ? 1.1 : 0.8;
    if (strchr("fijlrtI .,:;'()-/", point))
        return 0.38;
    if (strchr("mwMW@%#&+<=>^~", point))
        return 1;
    return point >= 'A' && point <= 'Z' ? 0.76 : 0.64;
}

/* Copies a name, cut short if it is long, and returns its width in units of the font's size. */
static double take_text(ps_label *label, const char *name)
{
    double width = 0;
    const char *end = name;
    for (int count = 0; *end && count < PS_LABEL_CHARACTERS; count++) {
        utf8proc_int32_t point;
        utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)end, -1, &point);
        width += character_width(bytes > 0 ? point : ' ');
        end += bytes > 0 ? bytes : 1;
    }
    ps_append(label->text, sizeof label->text, "%.*s%s", (int)(end - name), name, *end ? "…" : "");
    return *end ? width + 1 : width;
}

static const double baseline = 0.35; /* below the middle of a line, in units of the font's size */

/* Returns the box that the label would take. */
static box place_beside(const canvas *c, ps_label *label, double width)
{
    /* In order of preference. The later ones hang over a corner, or slide along a side. */
    static const ps_position sides[] = {{0, -1},   {0, 1},     {1, 0},   {-1, 0},
                                        {1, -1},   {-1, -1},   {1, 1},   {-1, 1},
                                        {1, -0.5}, {-1, -0.5}, {1, 0.5}, {-1, 0.5}};
    static const char *const anchors[] = {"end", "middle", "start"};
    ps_position node = c->sketch->layout.positions[label->node];
    double gap = ps_marker_of(c->sketch, label->node)->radius + 2, height = 1.15 * label->font_size;
    double least = INFINITY;
    box best = {0};
    for (size_t i = 0; i < PS_COUNT_OF(sides); i++) {
        ps_position side = sides[i];
        ps_position offset = {side.x * (fabs(side.y) == 1 ? 0 : gap), side.y * (gap + height / 2)};
        box b = box_around((ps_position){node.x + offset.x + side.x * width / 2, node.y + offset.y},
                           width, height);
        double cost = cover(c, b) + (double)i;
        if (cost < least || i == 0) {
            least = cost;
            best = b;
            label->offset = (ps_position){offset.x, offset.y + baseline * label->font_size};
            label->anchor = anchors[(int)side.x + 1];
        }
    }
    label->fits = isfinite(least);
    return best;
}

/* A scattering of numbers over a crowded picture tells nothing. Nor do the names of a map's
 * junctions, which have no coordinates and all the same label. */
static bool is_telling(const ps_sketch *s, const ps_label *label)
{
    const ps_network *network = s->layout.network;
    if (network->geographic && isnan(network->nodes[label->node].x) && strchr(label->text, '@'))
        return false;
    bool is_number = label->text[strspn(label->text, "0123456789")] == '\0';
    return !is_number || (s->layout.arrangement == PS_FREEHAND && s->spacing >= 15);
}

static void place(const canvas *c, ps_label *label)
{
    const ps_sketch *s = c->sketch;
    const ps_marker *marker = ps_marker_of(s, label->node);
    double width = take_text(label, ps_node_name(s->layout.network, label->node));
    if (marker->holds_name) {
        label->font_size = fmin(10.5, 1.75 * marker->radius / fmax(1, width));
        label->offset = (ps_position){0, baseline * label->font_size};
        label->anchor = "middle";
        label->fits = true;
        return;
    }
    label->font_size = s->spacing < 30 ? 9.5 : 12;
    box b = place_beside(c, label, width * label->font_size);
    label->fits &= is_telling(s, label);
    if (label->fits)
        paint(c, b, TAKEN);
}

static void rank_nodes(const ps_network *network, const uint32_t *chief, size_t chief_count,
                       ps_entry *order)
{
    for (uint32_t v = 0; v < network->node_count; v++)
        order[v] = (ps_entry){0, v};
    for (uint32_t e = 0; e < network->link_count; e++) {
        order[network->links[e].from].key--;
        order[network->links[e].to].key--;
    }
    for (size_t i = 0; i < chief_count; i++) {
        order[network->links[chief[i]].from].key -= network->link_count;
        order[network->links[chief[i]].to].key -= network->link_count;
    }
    ps_sort_entries(order, network->node_count);
}

ps_status ps_place_labels(const ps_sketch *sketch, const uint32_t *chief, size_t chief_count,
                          ps_label **labels, ps_arena *arena, ps_context *context)
{
    const ps_network *network = sketch->layout.network;
    canvas c = {sketch, NULL, (int)sketch->width, (int)sketch->height};
    ps_entry *order;
    if (!PS_NEW(arena, c.pixels, (size_t)c.width * (size_t)c.height) ||
        !PS_NEW(arena, order, network->node_count) || !PS_NEW(arena, *labels, network->node_count))
        return ps_out_of_memory(context);
    paint_network(&c);
    rank_nodes(network, chief, chief_count, order);
    for (uint32_t i = 0; i < network->node_count; i++) {
        PS_TRY(ps_check_cancelled(context));
        (*labels)[i].node = order[i].item;
        place(&c, &(*labels)[i]);
    }
    return PS_OK;
}
