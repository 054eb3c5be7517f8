#include "output/line_chart.h"

#include "output/limit_lines.h"

#include <math.h>
#include <string.h>

enum {
    LEFT = PS_LEFT_MARGIN,
    WIDTH = 500,
    HEIGHT = 340,
    BELOW = 60,
    LEGEND_ROW = 20,
    DEADLOCK_ROW = 14,
    MOST_NAMED = 24
};

/* Values that span this factor get a logarithmic axis. */
static const double WIDE = 16;

/* A ratio within this excess of 1 needs a scale that shows the excess. */
static const double CLOSE = 0.01;

typedef struct {
    double low, high;
    bool whole, binary; /* all values are whole numbers; or powers of 2 */
} range;

static void widen(range *r, double value)
{
    int exponent;
    r->low = fmin(r->low, value);
    r->high = fmax(r->high, value);
    r->whole &= value == floor(value);
    r->binary &= value >= 1 && frexp(value, &exponent) == 0.5;
}

/* A linear axis starts at 0, unless that would leave most of it empty. */
static ps_scale scale_for(range r, bool is_wide, const char *label)
{
    if (r.low > r.high)
        return ps_linear_scale(0, 1, true, label);
    if (is_wide && r.low > 0)
        return ps_log_scale(r.low, r.high, r.binary, label);
    double margin = r.high > r.low ? 0.02 * (r.high - r.low) : 0.2 * r.high;
    return ps_linear_scale(r.low < r.high / 3 ? 0 : r.low - margin, r.high + margin, r.whole,
                           label);
}

/* The axis goes on to a limit, unless no load can reach it, or most of the axis would be empty. */
static ps_scale load_scale(const ps_panel *p, double most_offered)
{
    double high = most_offered;
    for (size_t i = 0; i < p->marks.count; i++)
        if (p->marks.items[i].limit <= fmin(1, 2 * most_offered))
            high = fmax(high, p->marks.items[i].limit);
    return ps_linear_scale(0, high, false, p->x_label);
}

/* Buffers start at 0, which a logarithmic axis lacks. */
static ps_scale buffer_scale(const ps_panel *p)
{
    range r = {INFINITY, 0, true, true};
    for (size_t i = 0; i < p->marks.count; i++)
        widen(&r, fmax(1, p->marks.items[i].x));
    return ps_count_scale(r.high, r.binary, p->x_label);
}

/* Values in even steps, such as 1 to 40, keep a linear axis however wide they are. */
static ps_scale choose_x(const ps_panel *p)
{
    range r = {INFINITY, 0, true, true};
    size_t in_lower_half = 0;
    for (size_t i = 0; i < p->marks.count; i++)
        widen(&r, p->marks.items[i].x);
    for (size_t i = 0; i < p->marks.count; i++)
        in_lower_half += p->marks.items[i].x < r.high / 2;
    bool is_crowded = 5 * in_lower_half >= 3 * p->marks.count;
    bool is_uneven = is_crowded || r.high >= WIDE * WIDE * r.low;
    if (p->limits_x)
        return load_scale(p, r.high);
    if (strcmp(p->x, "buffer") == 0 && r.low == 0 && r.high >= WIDE && is_crowded)
        return buffer_scale(p);
    return scale_for(r, (r.high >= WIDE * r.low && is_uneven) || (r.binary && r.high >= 4 * r.low),
                     p->x_label);
}

/* Ratios that close in on 1 are drawn by their excess, so that 1/N and 1/sqrt(N) are straight. That
 * would press large ratios together, so it is not done if a series ends at 2 or more. */
static ps_scale choose_y(const ps_panel *p)
{
    range r = {INFINITY, 0, true, false};
    double nearest = INFINITY;
    bool is_ratio = strcmp(p->y, PS_RATIO) == 0, all_converge = is_ratio;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        if (!p->limits_x && !isnan(m->limit))
            widen(&r, m->limit);
        if (!isfinite(m->y))
            continue;
        widen(&r, m->least);
        widen(&r, m->most);
        nearest = fmin(nearest, m->least > 1 ? m->least : m->y > 1 ? m->y : INFINITY);
        all_converge &= m->y < 2 || (i + 1 < p->marks.count && m[1].series == m->series);
    }
    if (p->ceiling > 0)
        return ps_linear_scale(0, p->ceiling, false, p->y_label);
    if (p->limits_x && r.high > 0 && (r.high < WIDE * r.low || !strstr(p->y, "latency")) &&
        !is_ratio)
        return ps_linear_scale(0, r.high, r.whole, p->y_label);
    if (all_converge && nearest < 1 + CLOSE)
        return ps_excess_scale(nearest, r.high, p->y_label);
    if (is_ratio && r.high < WIDE)
        return ps_linear_scale(1, fmax(1 + CLOSE, r.high), false, p->y_label);
    return scale_for(r, r.high >= WIDE * r.low, p->y_label);
}

/* Slopes to compare the lines with, from the top left corner. */
static void draw_guides(const ps_plot *plot)
{
    double across = plot->x.high - plot->x.low, down = plot->y.high - plot->y.low - 1;
    for (int root = 1; root <= 2 && across >= 2 && down >= 2; root++) {
        double run = fmin(across, down * root);
        double x = plot->left + plot->width * run / across,
               y = plot->top + plot->height * run / root / (down + 1);
        fprintf(plot->stream,
                "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#999\" stroke-dasharray=\"2 4\"/>\n",
                plot->left, plot->top, x, y);
        ps_draw_text(plot->stream, x - 14, y + 12, "text-anchor=\"end\" fill=\"#777\"",
                     root == 1 ? "1/N" : "1/√N");
    }
}

/* Each series has a shape as well as a colour, for print. */
static void draw_symbol(FILE *stream, size_t series, double x, double y)
{
    static const char *const shapes[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7",
                                         "m0-5l4.5 8h-9", "m0-5l5 5l-5 5l-5-5", "m0 5l4.5-8h-9"};
    fprintf(stream, "<path d=\"M%.1f %.1f%sz\" stroke=\"none\"/>\n", x, y,
            shapes[series % PS_COUNT_OF(shapes)]);
}

static void draw_legend_entry(const ps_panel *p, const ps_plot *plot, uint32_t series)
{
    double x = plot->left + plot->width + 24, y = plot->top + 8 + LEGEND_ROW * (double)series;
    if (p->has_lines)
        fprintf(plot->stream, "<path d=\"M%.1f %.1fh26\"/>\n", x, y);
    draw_symbol(plot->stream, series, x + 13, y);
    ps_draw_text(plot->stream, x + 34, y + 4.5, "stroke=\"none\" fill=\"#222\"",
                 p->series.list.items[series]);
}

static bool is_in_view(const ps_panel *p, double y)
{
    return isfinite(y) && (p->ceiling == 0 || y <= p->ceiling);
}

/* Where the line between a mark in view and one above the ceiling leaves the plot. */
static void draw_to_ceiling(const ps_panel *p, const ps_plot *plot, char command, const ps_mark *a,
                            const ps_mark *b)
{
    double x = a->x + (b->x - a->x) * (p->ceiling - a->y) / (b->y - a->y);
    fprintf(plot->stream, "%c%.1f %.1f", command, ps_plot_x(plot, x), ps_plot_y(plot, p->ceiling));
}

/* The line breaks at a deadlock. */
static void draw_line(const ps_panel *p, const ps_plot *plot, const ps_mark *marks, size_t count)
{
    fputs("<path class=\"line\" fill=\"none\" d=\"", plot->stream);
    for (const ps_mark *m = marks; m < marks + count; m++) {
        bool is_joined = m > marks && isfinite(m[-1].y) && isfinite(m->y);
        bool is_seen = is_in_view(p, m->y);
        if (is_joined && is_seen != is_in_view(p, m[-1].y))
            draw_to_ceiling(p, plot, is_seen ? 'M' : 'L', m - 1, m);
        if (is_seen)
            fprintf(plot->stream, "%c%.1f %.1f", is_joined ? 'L' : 'M', ps_plot_x(plot, m->x),
                    ps_plot_y(plot, m->y));
    }
    fputs("\"/>\n", plot->stream);
}

static void draw_mark(const ps_panel *p, const ps_plot *plot, const ps_mark *m)
{
    double x = ps_plot_x(plot, m->x);
    bool is_whole = is_in_view(p, m->most);
    if (m->least < m->most)
        fprintf(plot->stream,
                "<path class=\"spread\" stroke-width=\"1\" d=\"M%.1f %.1fh8m-4 0V%.1f%s\"/>\n",
                x - 4, ps_plot_y(plot, m->least), ps_plot_y(plot, is_whole ? m->most : p->ceiling),
                is_whole ? "m-4 0h8" : "");
    draw_symbol(plot->stream, m->series, x, ps_plot_y(plot, m->y));
}

static void draw_series(const ps_panel *p, const ps_plot *plot, const ps_mark *marks, size_t count)
{
    FILE *stream = plot->stream;
    const char *colour = ps_colour(marks->series);
    fprintf(stream, "<g class=\"series\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.8\">\n", colour,
            colour);
    if (p->has_lines)
        draw_line(p, plot, marks, count);
    for (const ps_mark *m = marks; m < marks + count; m++)
        if (is_in_view(p, m->y))
            draw_mark(p, plot, m);
    if (*p->series.list.items[marks->series])
        draw_legend_entry(p, plot, marks->series);
    fputs("</g>\n", stream);
}

/* Deadlocks have no height, so they are crosses above the plot, in a row for each series. */
static double deadlocks_height(const ps_panel *p)
{
    uint32_t rows = 0, series = PS_NONE;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        rows += m->deadlocks > 0 && m->series != series;
        series = m->deadlocks > 0 ? m->series : series;
    }
    return rows > 0 ? DEADLOCK_ROW * (rows + 1.0) : 0;
}

static void draw_deadlocks(const ps_panel *p, const ps_plot *plot, double top)
{
    double y = top - DEADLOCK_ROW / 2.0;
    uint32_t series = PS_NONE;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        if (m->deadlocks == 0)
            continue;
        y += m->series != series ? DEADLOCK_ROW : 0;
        series = m->series;
        fprintf(plot->stream,
                "<path class=\"deadlock\" stroke=\"%s\" stroke-width=\"2\" "
                "d=\"M%.1f %.1fm-4-4l8 8m0-8l-8 8\"/>\n",
                ps_colour(series), ps_plot_x(plot, m->x), y);
    }
    if (series != PS_NONE)
        ps_draw_text(plot->stream, plot->left - 12, (top + DEADLOCK_ROW / 2.0 + y) / 2 + 4.5,
                     "text-anchor=\"end\"", "deadlock");
}

typedef struct {
    double left, right, y;
} label_box;

static bool overlaps(label_box box, const label_box *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (box.left < others[i].right && others[i].left < box.right &&
            fabs(box.y - others[i].y) < 12)
            return true;
    return false;
}

static bool covers_a_point(label_box box, const ps_panel *p, const ps_plot *plot)
{
    for (size_t i = 0; i < p->marks.count; i++) {
        double x = ps_plot_x(plot, p->marks.items[i].x), y = ps_plot_y(plot, p->marks.items[i].y);
        if (x > box.left - 4 && x < box.right + 4 && y > box.y - 12 && y < box.y + 5)
            return true;
    }
    return false;
}

/* The four corners of a point, from the upper right. */
static label_box box_beside(const ps_plot *plot, const ps_mark *m, double width, int corner)
{
    double left = ps_plot_x(plot, m->x) + (corner % 2 == 0 ? 5 : -5 - width);
    return (label_box){left, left + width, ps_plot_y(plot, m->y) + (corner < 2 ? -7 : 14)};
}

/* Points get their names where the axis does not give them, as far as there is room. Of many, only
 * those of the first series are named. */
static void name_points(const ps_panel *p, const ps_plot *plot)
{
    bool is_limit = p->along && strcmp(p->along, "max_hops") == 0;
    if (!p->along || strcmp(p->along, p->x) == 0 || (p->has_lines && !is_limit) ||
        p->places.list.count > MOST_NAMED)
        return;
    label_box boxes[MOST_NAMED];
    size_t count = 0;
    for (size_t i = 0; i < p->marks.count && count < MOST_NAMED; i++) {
        const ps_mark *m = &p->marks.items[i];
        if (m->series > 0 && p->marks.count > MOST_NAMED)
            return;
        char name[PS_LABEL_SIZE], text[PS_LABEL_SIZE] = "";
        ps_name_place(p, m->place, name);
        ps_append(text, sizeof text, "%s%s", is_limit ? "H = " : "", name);
        for (int corner = 0; corner < 4 && is_in_view(p, m->y); corner++) {
            label_box box = box_beside(plot, m, ps_text_width(text) * 11 / 13, corner);
            if (box.left < plot->left || box.right > plot->left + plot->width + 20 ||
                overlaps(box, boxes, count) || covers_a_point(box, p, plot))
                continue;
            boxes[count++] = box;
            ps_draw_text(plot->stream, box.left, box.y, "fill=\"#555\" font-size=\"11\"", text);
            break;
        }
    }
}

ps_extent ps_measure_lines(const ps_panel *p)
{
    double legend = 0;
    for (size_t i = 0; i < p->series.list.count; i++)
        if (*p->series.list.items[i])
            legend = fmax(legend, 40 + ps_text_width(p->series.list.items[i]));
    return (ps_extent){LEFT + WIDTH + 32 + legend,
                       deadlocks_height(p) +
                           fmax(HEIGHT + BELOW, LEGEND_ROW * (double)p->series.list.count + 8)};
}

void ps_draw_lines(FILE *stream, const ps_panel *p, double top)
{
    const ps_mark *marks = p->marks.items;
    ps_plot plot = {stream,      LEFT,       top + deadlocks_height(p), WIDTH, HEIGHT,
                    choose_x(p), choose_y(p)};
    ps_draw_axes(&plot);
    ps_draw_limits(p, &plot);
    draw_deadlocks(p, &plot, top);
    if (plot.y.spacing == PS_EXCESS && plot.x.spacing == PS_LOGARITHMIC)
        draw_guides(&plot);
    for (size_t first = 0, end = 0; first < p->marks.count; first = end) {
        while (end < p->marks.count && marks[end].series == marks[first].series)
            end++;
        draw_series(p, &plot, marks + first, end - first);
    }
    name_points(p, &plot);
}
