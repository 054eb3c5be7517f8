/* Each series has a limit. Series of one instance share theirs, which is then drawn once, in grey.
 */
#include "output/limit_lines.h"

#include <math.h>

enum { MOST_LIMITS = 8, LABEL_HEIGHT = 13 };

typedef struct {
    double value;
    const char *colour;
} limit;

static const char *const shared_colour = "#555";

/* A stored row has fewer digits than a new one. */
static bool are_alike(double a, double b)
{
    return fabs(a - b) <= 1e-12 * a;
}

/* Returns how many differ, or 0 if there are too many to tell apart. */
static size_t list_limits(const ps_panel *p, limit limits[MOST_LIMITS])
{
    size_t count = 0;
    double value = NAN;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        value = ps_looser_limit(p, value, m->limit);
        if (isnan(value) || (i + 1 < p->marks.count && m[1].series == m->series))
            continue;
        size_t same = 0;
        while (same < count && !are_alike(limits[same].value, value))
            same++;
        if (same == MOST_LIMITS)
            return 0;
        limits[same] = (limit){value, same < count ? shared_colour : ps_colour(m->series)};
        count += same == count;
        value = NAN;
    }
    if (count == 1)
        limits->colour = shared_colour;
    return count;
}

/* A load beyond the axis is at the plot's right edge. */
static double position(const ps_panel *p, const ps_plot *plot, double value)
{
    return p->limits_x ? ps_plot_x(plot, fmin(value, plot->x.high)) : ps_plot_y(plot, value);
}

/* A label stands on the side that the lines avoid: to the right of a load's limit, and below a
 * lower bound if there is room. */
static void draw_label(const ps_panel *p, const ps_plot *plot, limit l, bool is_beyond)
{
    char text[PS_LABEL_SIZE] = "", style[PS_LABEL_SIZE] = "";
    double at = position(p, plot, l.value);
    ps_append(text, sizeof text, "%s ", p->limits_x ? "LP's limit" : "lower bound");
    ps_append(text, sizeof text, l.value >= 1e4 && l.value < 1e15 ? "%.0f" : "%.4g", l.value);
    ps_append(text, sizeof text, "%s", is_beyond ? ", further right" : "");
    ps_append(style, sizeof style, "class=\"limit\" font-size=\"12\" fill=\"%s\"%s", l.colour,
              p->limits_x ? " transform=\"rotate(-90)\"" : "");
    if (p->limits_x)
        ps_draw_text(plot->stream, 6 - plot->top - plot->height, at + LABEL_HEIGHT, style, text);
    else if (at + LABEL_HEIGHT + 4 < plot->top + plot->height)
        ps_draw_text(plot->stream, plot->left + 8, at + LABEL_HEIGHT + 1, style, text);
    else
        ps_draw_text(plot->stream, plot->left + 8, at - 5, style, text);
}

void ps_draw_limits(const ps_panel *panel, const ps_plot *plot)
{
    limit limits[MOST_LIMITS];
    size_t count = list_limits(panel, limits);
    for (size_t i = 0; i < count; i++) {
        double at = position(panel, plot, limits[i].value);
        bool is_beyond = panel->limits_x && ps_plot_x(plot, limits[i].value) > at + 0.5;
        bool has_room = true;
        for (size_t k = 0; k < i; k++)
            has_room &= fabs(at - position(panel, plot, limits[k].value)) >= LABEL_HEIGHT;
        if (!is_beyond)
            fprintf(plot->stream,
                    "<path class=\"limit\" d=\"M%.1f %.1f%c%.1f\" stroke=\"%s\" "
                    "stroke-dasharray=\"6 4\"/>\n",
                    panel->limits_x ? at : plot->left, panel->limits_x ? plot->top : at,
                    panel->limits_x ? 'v' : 'h', panel->limits_x ? plot->height : plot->width,
                    limits[i].colour);
        if (has_room)
            draw_label(panel, plot, limits[i], is_beyond);
    }
}
