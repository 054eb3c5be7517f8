/* Names keep the order of the rows. Failures, and names too many to show, are ranked worst first,
 * which puts the failures that cut the network at the top. The intact network comes last. */
#include "output/bar_chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 440,
    VALUE_ROOM = 100,
    LOSS_ROOM = 140,
    BELOW = 60,
    BAR = 15,
    GAP = 6,
    LEGEND_ROW = 18
};
enum { MOST_NAMES = 40, MOST_FAILURES = 24, MOST_CUTS = 8 };

#define CUT_COLOUR "#b2182b"

/* The worst of a name's bars. */
typedef struct {
    double lost; /* packets; INFINITY for a cut that no row could run with */
    double value;
} rank;

typedef struct ps_bar {
    const ps_mark *mark;
    rank rank;
    double top; /* below that of the plot */
} bar;

static bool shows_failures(const ps_panel *p)
{
    return strcmp(p->x, "fail") == 0;
}

static bool has_legend(const ps_panel *p)
{
    return p->series.list.count > 1;
}

/* Where the intact network is known, a failure counts by how much worse it is. */
static rank rank_of(const ps_bar_chart *chart, const ps_mark *m, bool counts_loss)
{
    double intact = chart->intact[m->series];
    if (!shows_failures(chart->panel))
        return (rank){0, isfinite(m->y) ? m->y : 0};
    return (rank){m->is_cut     ? INFINITY
                  : counts_loss ? m->lost
                                : 0,
                  intact > 0 ? m->y / intact : m->y};
}

static int compare_bars(const void *left, const void *right)
{
    const bar *a = left, *b = right;
    return a->mark->is_intact != b->mark->is_intact
               ? PS_COMPARE(a->mark->is_intact, b->mark->is_intact)
           : a->rank.lost != b->rank.lost     ? PS_COMPARE(b->rank.lost, a->rank.lost)
           : a->rank.value != b->rank.value   ? PS_COMPARE(b->rank.value, a->rank.value)
           : a->mark->place != b->mark->place ? PS_COMPARE(a->mark->place, b->mark->place)
                                              : PS_COMPARE(a->mark->series, b->mark->series);
}

static void sort_bars(ps_bar_chart *chart, rank *ranks)
{
    const ps_panel *p = chart->panel;
    const ps_mark *marks = p->marks.items;
    bool is_ranked = shows_failures(p) || p->places.list.count > MOST_NAMES;
    bool counts_loss = false; /* it sets no failure apart if all lose packets, as nodes do */
    for (size_t i = 0; i < p->marks.count; i++)
        counts_loss |= !marks[i].is_intact && !marks[i].is_cut && marks[i].lost == 0;
    for (size_t i = 0; i < p->marks.count && is_ranked; i++) {
        rank own = rank_of(chart, &marks[i], counts_loss), *worst = &ranks[marks[i].place];
        *worst = (rank){fmax(worst->lost, own.lost), fmax(worst->value, own.value)};
    }
    for (size_t i = 0; i < p->marks.count; i++)
        chart->bars[i] = (bar){&marks[i], ranks[marks[i].place], 0};
    qsort(chart->bars, p->marks.count, sizeof *chart->bars, compare_bars);
}

static bool starts_group(const bar *bars, size_t i)
{
    return i == 0 || bars[i].mark->place != bars[i - 1].mark->place ||
           bars[i].mark->is_intact != bars[i - 1].mark->is_intact;
}

static void remark_on_rest(ps_bar_chart *chart, size_t cuts, size_t others)
{
    char *text = chart->left_out;
    if (cuts > 0)
        ps_append(text, PS_LABEL_SIZE, "Not shown: %zu more that cut traffic off", cuts);
    if (others > 0)
        ps_append(text, PS_LABEL_SIZE, "%s %zu %s", cuts > 0 ? ", and" : "Not shown:", others,
                  shows_failures(chart->panel) ? "that add no more than these"
                                               : "that are no larger than these");
}

/* Cuts have a share of the room, so that they leave some for the worst of the other failures. */
static void keep_what_fits(ps_bar_chart *chart)
{
    const ps_panel *p = chart->panel;
    size_t room = shows_failures(p) ? MOST_FAILURES : MOST_NAMES, all_others = 0;
    for (size_t i = 0; i < p->marks.count; i++)
        all_others += starts_group(chart->bars, i) && chart->bars[i].rank.lost == 0 &&
                      !chart->bars[i].mark->is_intact;
    size_t cut_room = all_others + MOST_CUTS < room ? room - all_others : MOST_CUTS;
    size_t shown = 0, hidden[2] = {0};
    bool keeps = false;
    for (size_t i = 0; i < p->marks.count; i++) {
        bar b = chart->bars[i];
        if (starts_group(chart->bars, i)) {
            keeps = b.mark->is_intact || shown < (b.rank.lost > 0 ? cut_room : room);
            shown += keeps;
            hidden[b.rank.lost == 0] += !keeps;
        }
        if (keeps)
            chart->bars[chart->count++] = b;
    }
    remark_on_rest(chart, hidden[0], hidden[1]);
}

static double legend_height(const ps_panel *p)
{
    return has_legend(p) ? LEGEND_ROW * (double)p->series.list.count : 0;
}

static double plot_height(const ps_bar_chart *chart)
{
    return GAP + (chart->count > 0 ? chart->bars[chart->count - 1].top + BAR : 0);
}

static void place_bars(ps_bar_chart *chart)
{
    const ps_panel *p = chart->panel;
    double top = 0, names = 0, legend = 0;
    bool loses = false;
    for (size_t i = 0; i < chart->count; i++) {
        char name[PS_LABEL_SIZE];
        ps_name_place(p, chart->bars[i].mark->place, name);
        names = fmax(names, ps_text_width(name));
        top += starts_group(chart->bars, i) ? GAP : 0;
        chart->bars[i].top = top;
        top += BAR;
        loses |= chart->bars[i].mark->lost > 0;
    }
    for (size_t i = 0; i < p->series.list.count && has_legend(p); i++)
        legend = fmax(legend, 30 + ps_text_width(p->series.list.items[i]));
    chart->left = fmax(PS_LEFT_MARGIN, names + 20);
    chart->legend_left = chart->left + WIDTH + VALUE_ROOM + (loses ? LOSS_ROOM : 0);
    chart->extent = (ps_extent){
        chart->legend_left + legend + 10,
        fmax(legend_height(p), plot_height(chart) + BELOW + (*chart->left_out ? LEGEND_ROW : 0))};
}

ps_status ps_lay_out_bars(ps_bar_chart *chart, const ps_panel *panel, ps_arena *arena,
                          ps_context *context)
{
    rank *ranks;
    *chart = (ps_bar_chart){.panel = panel};
    PS_NEW(arena, ranks, panel->places.list.count);
    PS_NEW(arena, chart->bars, panel->marks.count);
    PS_NEW(arena, chart->intact, panel->series.list.count);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < panel->series.list.count; i++)
        chart->intact[i] = NAN;
    for (size_t i = 0; i < panel->marks.count; i++)
        if (panel->marks.items[i].is_intact && isfinite(panel->marks.items[i].y))
            chart->intact[panel->marks.items[i].series] = panel->marks.items[i].y;
    sort_bars(chart, ranks);
    keep_what_fits(chart);
    place_bars(chart);
    return PS_OK;
}

/* Drawing. */

static void draw_box(FILE *stream, const char *kind, double left, double right, double top,
                     const char *colour, double opacity)
{
    fprintf(stream,
            "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" "
            "fill-opacity=\"%.2f\"/>\n",
            kind, left, top, right - left, BAR - 1, colour, opacity);
}

static void describe(const ps_mark *m, double intact, char text[PS_LABEL_SIZE])
{
    double change = 100 * (m->y / intact - 1);
    ps_append(text, PS_LABEL_SIZE, m->y >= 1e4 && m->y < 1e9 ? "%.0f" : "%.4g", m->y);
    if (!m->is_intact && intact > 0 && fabs(change) >= 0.05)
        ps_append(text, PS_LABEL_SIZE, " (%+.*f%%)", fabs(change) < 9.95, change);
    if (m->deadlocks > 0)
        ps_append(text, PS_LABEL_SIZE, ", or deadlock");
}

/* A bar is pale as far as the intact network's, so that what the failure adds stands out. */
static void draw_bar(const ps_bar_chart *chart, const ps_plot *plot, const bar *b)
{
    FILE *stream = plot->stream;
    const ps_mark *m = b->mark;
    const char *colour = ps_colour(m->series);
    double top = plot->top + b->top, intact = chart->intact[m->series];
    char text[PS_LABEL_SIZE] = "";
    if (!isfinite(m->y)) {
        if (m->is_cut)
            draw_box(stream, "cut", plot->left, plot->left + WIDTH, top, CUT_COLOUR, 0.16);
        ps_draw_text(stream, plot->left + 6, top + 11, "font-size=\"11\" fill=\"" CUT_COLOUR "\"",
                     m->is_cut          ? "cuts the network"
                     : m->deadlocks > 0 ? "deadlock"
                                        : "could not run");
        return;
    }
    double end = ps_plot_x(plot, m->y), split = intact >= 0 ? ps_plot_x(plot, intact) : plot->left;
    draw_box(stream, "bar", plot->left, end, top, colour, intact >= 0 ? 0.35 : 1);
    if (intact >= 0 && end > split)
        draw_box(stream, "excess", split, end, top, colour, 1);
    if (m->least < m->most)
        fprintf(stream,
                "<path class=\"spread\" stroke=\"#222\" d=\"M%.1f %.1fv8m0-4H%.1fm0-4v8\"/>\n",
                ps_plot_x(plot, m->least), top + 3, ps_plot_x(plot, m->most));
    describe(m, intact, text);
    ps_draw_text(stream, fmax(has_legend(chart->panel) ? 0 : split, ps_plot_x(plot, m->most)) + 5,
                 top + 11, "font-size=\"11\"", text);
    if (m->lost > 0) {
        text[0] = '\0';
        ps_append(text, sizeof text, "%.0f packet%s lost", m->lost, m->lost > 1 ? "s" : "");
        ps_draw_text(stream, chart->legend_left - 16, top + 11,
                     "font-size=\"11\" fill=\"" CUT_COLOUR "\" text-anchor=\"end\"", text);
    }
}

static void draw_names(const ps_bar_chart *chart, const ps_plot *plot)
{
    for (size_t first = 0, end = 1; first < chart->count; first = end++) {
        char name[PS_LABEL_SIZE];
        while (end < chart->count && !starts_group(chart->bars, end))
            end++;
        ps_name_place(chart->panel, chart->bars[first].mark->place, name);
        ps_draw_text(plot->stream, plot->left - 8,
                     plot->top + (chart->bars[first].top + chart->bars[end - 1].top) / 2 + 11.5,
                     chart->bars[first].mark->is_intact
                         ? "class=\"name\" text-anchor=\"end\" font-weight=\"bold\""
                         : "class=\"name\" text-anchor=\"end\"",
                     name);
    }
}

static void draw_legend(const ps_bar_chart *chart, const ps_plot *plot)
{
    const ps_panel *p = chart->panel;
    for (size_t i = 0; i < p->series.list.count && has_legend(p); i++) {
        double x = chart->legend_left, y = plot->top + LEGEND_ROW * (double)i;
        draw_box(plot->stream, "key", x, x + BAR, y, ps_colour(i), 1);
        ps_draw_text(plot->stream, x + BAR + 6, y + 11.5, "", p->series.list.items[i]);
    }
}

void ps_draw_bars(FILE *stream, const ps_bar_chart *chart, double top)
{
    const ps_panel *p = chart->panel;
    double longest = 0;
    bool whole = true;
    for (size_t i = 0; i < chart->count; i++) {
        const ps_mark *m = chart->bars[i].mark;
        longest = isfinite(m->y) ? fmax(longest, m->most) : longest;
        whole &= m->y == floor(m->y);
    }
    ps_plot plot = {
        stream,       chart->left,        top,
        WIDTH,        plot_height(chart), ps_linear_scale(0, longest, whole, p->y_label),
        .y.label = ""};
    ps_draw_axes(&plot);
    for (size_t i = 0; i < chart->count; i++)
        draw_bar(chart, &plot, &chart->bars[i]);
    if (p->series.list.count == 1 && chart->intact[0] >= 0)
        fprintf(stream, "<path d=\"M%.1f %.1fv%.1f\" stroke=\"#222\" stroke-dasharray=\"4 3\"/>\n",
                ps_plot_x(&plot, chart->intact[0]), top, plot.height);
    draw_names(chart, &plot);
    draw_legend(chart, &plot);
    if (*chart->left_out)
        ps_draw_text(stream, plot.left, top + plot.height + BELOW + 4,
                     "font-size=\"12\" fill=\"#555\"", chart->left_out);
}
