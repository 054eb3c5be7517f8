#include "output/gantt.h"

#include "output/markup.h"
#include "output/plot.h"
#include "output/rows.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LEFT = 120, TOP = 44, WIDTH = 980, BELOW = 56, MOST_HEIGHT = 1400, LABEL_SIZE = 17 };

static ps_status keep(void *state, const ps_hop *hop)
{
    ps_gantt *g = state;
    g->bars[g->seen < PS_GANTT_HALF ? g->seen : PS_GANTT_HALF + g->seen % PS_GANTT_HALF] = *hop;
    g->seen++;
    return PS_OK;
}

ps_gantt *ps_gantt_new(ps_arena *arena)
{
    ps_gantt *g;
    if (PS_NEW(arena, g, 1))
        g->sink = (ps_sink){keep, g, NULL};
    return g;
}

static double row_height(const ps_gantt *g)
{
    return fmin(26, (double)MOST_HEIGHT / fmax(1, g->machine_count));
}

/* Hues go round by the golden angle. */
static void name_colour(uint32_t type, char colour[PS_TICK_SIZE])
{
    double hue = 2.39996 * type, light = 135 + 22 * (double)(type % 3);
    ps_append(colour, PS_TICK_SIZE, "#%02x%02x%02x", (int)(light + 72 * cos(hue)),
              (int)(light + 72 * cos(hue + 2.1)), (int)(light + 72 * cos(hue + 4.2)));
}

static void draw_bar(const ps_gantt *g, const ps_plot *p, const ps_hop *bar)
{
    double row = row_height(g), y = p->top + row * (bar->machine + 0.1);
    double x = ps_plot_x(p, fmax((double)bar->start, p->x.low));
    double width = fmax(0.4, ps_plot_x(p, fmin((double)bar->end, p->x.high)) - x);
    char colour[PS_TICK_SIZE] = "", label[PS_SHOWN_SIZE];
    name_colour(bar->type, colour);
    fprintf(p->stream,
            "<rect class=\"bar\" x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"%s\" "
            "stroke=\"#fff\" "
            "stroke-width=\"%.2f\"><title>",
            x, y, width, 0.8 * row, colour, fmin(0.8, fmin(width, row) / 8));
    ps_write_marked_up(p->stream, g->type_names[bar->type], true);
    if (g->stages)
        fprintf(p->stream, ", job %" PRId64 ", stage %u", bar->job, bar->stage);
    fprintf(p->stream, ": %" PRId64 " to %" PRId64 "</title></rect>\n", bar->start, bar->end);
    size_t columns = ps_printable(g->type_names[bar->type], label, sizeof label);
    if (row >= 14 && width >= 6.5 * (double)columns + 3)
        ps_draw_text(p->stream, x + width / 2, y + 0.4 * row + 4,
                     "text-anchor=\"middle\" font-size=\"11\" pointer-events=\"none\"", label);
}

static void draw_panel(const ps_gantt *g, ps_plot p, ps_time from, ps_time to, const ps_hop *bars,
                       size_t count)
{
    double row = row_height(g);
    p.x = ps_round_scale((double)from, (double)to, p.x.label);
    p.x.low = (double)from;
    p.x.high = fmax((double)to, (double)from * (1 + 1e-12) + 1);
    p.y = (ps_scale){.label = ""};
    ps_draw_axes(&p);
    for (uint32_t m = 0; m < g->machine_count; m += (uint32_t)ceil(13 / row)) {
        char label[LABEL_SIZE + 4];
        ps_printable(g->machine_names[m], label, sizeof label);
        ps_draw_text(p.stream, p.left - 8, p.top + row * (m + 0.5) + 4,
                     "text-anchor=\"end\" font-size=\"12\"", label);
    }
    for (size_t i = 0; i < count; i++)
        draw_bar(g, &p, &bars[i]);
    if (g->lower_bound > from && g->lower_bound <= to) {
        double x = ps_plot_x(&p, (double)g->lower_bound);
        fprintf(p.stream,
                "<path d=\"M%.1f %.1fv%.1f\" stroke=\"#222\" stroke-dasharray=\"4 3\"/>\n", x,
                p.top - 14, p.height + 14);
        ps_draw_text(p.stream, x - 5, p.top - 5, "text-anchor=\"end\" font-size=\"12\"",
                     "lower bound");
    }
}

static void write_chart(FILE *stream, const ps_gantt *g, const char *title)
{
    bool whole = g->seen <= PS_COUNT_OF(g->bars);
    double height = row_height(g) * g->machine_count, panel = TOP + height + BELOW;
    ps_plot plot = {stream, LEFT,   TOP,
                    WIDTH,  height, .x.label = whole ? "time" : "time: the start"};
    ps_open_svg(stream, LEFT + WIDTH + 40, panel * (whole ? 1 : 2), title);
    ps_draw_text(stream, LEFT, 22, "font-size=\"14\"", title);
    if (whole) {
        draw_panel(g, plot, 0, g->makespan, g->bars, g->seen);
    } else {
        draw_panel(g, plot, 0, g->bars[PS_GANTT_HALF - 1].start, g->bars, PS_GANTT_HALF);
        plot.top += panel;
        plot.x.label = "time: the end";
        draw_panel(g, plot, g->bars[PS_GANTT_HALF + g->seen % PS_GANTT_HALF].start, g->makespan,
                   g->bars + PS_GANTT_HALF, PS_GANTT_HALF);
    }
    fputs("</svg>\n", stream);
}

typedef struct {
    const ps_gantt *gantt;
    const char *title;
    json_t *report;
} page_content;

static ps_status fill(FILE *stream, const char *slot, const void *state, ps_context *context)
{
    const page_content *p = state;
    (void)context;
    if (strcmp(slot, "chart") == 0) {
        write_chart(stream, p->gantt, p->title);
        return PS_OK;
    }
    for (void *at = json_object_iter(p->report); at; at = json_object_iter_next(p->report, at)) {
        char text[PS_SHOWN_SIZE];
        if (json_is_null(json_object_iter_value(at)))
            continue;
        ps_show_value(json_object_iter_value(at), text);
        fprintf(stream, "<tr><td class=\"text\">%s<td>", json_object_iter_key(at));
        ps_write_marked_up(stream, text, true);
        fputc('\n', stream);
    }
    return PS_OK;
}

ps_status ps_draw_gantt(const ps_gantt *gantt, const char *title, const ps_report *report,
                        FILE *chart, FILE *page, ps_context *context)
{
    page_content content = {gantt, title, report->values};
    if (chart)
        write_chart(chart, gantt, title);
    return page ? ps_write_page(page, ps_chart_html, title, fill, &content, context) : PS_OK;
}
