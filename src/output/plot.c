#include "output/plot.h"

#include "output/markup.h"

#include <string.h>

void ps_open_svg(FILE *stream, double width, double height, const char *title)
{
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"13\" fill=\"#222\">\n<title>",
            width, height, width, height);
    ps_write_marked_up(stream, title, true);
    fputs("</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", stream);
}

void ps_draw_text(FILE *stream, double x, double y, const char *attributes, const char *text)
{
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    ps_write_marked_up(stream, text, true);
    fputs("</text>\n", stream);
}

/* By the widths of Helvetica's letters, and a little more. Other scripts may be square. */
double ps_text_width(const char *text)
{
    double width = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        width += *c >= 0xe0                  ? 13
                 : *c >= 0xc0                ? 8.5
                 : *c >= 0x80                ? 0
                 : strchr("ijlft.,:;/ ", *c) ? 4.2
                 : strchr("mwMW", *c)        ? 12
                 : *c >= 'A' && *c <= 'Z'    ? 9.6
                                             : 7.5;
    return width;
}

static void draw_ticks(const ps_plot *p, const ps_scale *scale, bool across)
{
    for (const struct ps_tick *tick = scale->ticks; tick < scale->ticks + scale->tick_count;
         tick++) {
        if (tick->at < scale->low || tick->at > scale->high)
            continue;
        double span = scale->high - scale->low;
        double x = p->left + (across ? p->width * (tick->at - scale->low) / span : 0),
               y = p->top + (across ? 0 : p->height * (scale->high - tick->at) / span);
        fprintf(p->stream, "<path d=\"M%.1f %.1f%c%.1f\" stroke=\"#e4e4e4\"/>\n", x, y,
                across ? 'v' : 'h', across ? p->height : p->width);
        if (across)
            ps_draw_text(p->stream, x, y + p->height + 19, "text-anchor=\"middle\"", tick->name);
        else
            ps_draw_text(p->stream, x - 8, y + 4.5, "text-anchor=\"end\"", tick->name);
    }
}

void ps_draw_axes(const ps_plot *p)
{
    draw_ticks(p, &p->x, true);
    draw_ticks(p, &p->y, false);
    fprintf(p->stream, "<path d=\"M%.1f %.1fv%.1fh%.1f\" fill=\"none\" stroke=\"#555\"/>\n",
            p->left, p->top, p->height, p->width);
    ps_draw_text(p->stream, p->left + p->width / 2, p->top + p->height + 42,
                 "text-anchor=\"middle\" font-size=\"14\"", p->x.label);
    ps_draw_text(p->stream, -(p->top + p->height / 2), 18,
                 "text-anchor=\"middle\" font-size=\"14\" transform=\"rotate(-90)\"", p->y.label);
}

const char *ps_colour(size_t index)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#333333", "#999999"};
    return colours[index % PS_COUNT_OF(colours)];
}
