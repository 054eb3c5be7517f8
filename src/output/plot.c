#include "output/plot.h"

#include "output/markup.h"

#include <math.h>

ps_scale ps_round_scale(double low, double high, const char *label)
{
    double least = fmax(1, (high - low) / 7), step = pow(10, floor(log10(least)));
    step *= least <= step ? 1 : least <= 2 * step ? 2 : least <= 5 * step ? 5 : 10;
    low = floor(low / step) * step;
    return (ps_scale){low, fmax(low + step, ceil(high / step) * step), step, label, NULL};
}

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

static void draw_ticks(const ps_plot *p, const ps_scale *scale, bool across)
{
    double first = ceil(scale->low / scale->step);
    int count = (int)fmin(100, floor(scale->high / scale->step) - first + 1);
    for (int i = 0; i < count; i++) {
        double value = (first + i) * scale->step;
        double x = across ? ps_plot_x(p, value) : p->left,
               y = across ? p->top : ps_plot_y(p, value);
        char text[PS_TICK_SIZE] = "";
        if (scale->name)
            scale->name(scale, value, text);
        else
            ps_append(text, sizeof text, "%.15g", value);
        fprintf(p->stream, "<path d=\"M%.1f %.1f%c%.1f\" stroke=\"#e4e4e4\"/>\n", x, y,
                across ? 'v' : 'h', across ? p->height : p->width);
        if (across)
            ps_draw_text(p->stream, x, y + p->height + 19, "text-anchor=\"middle\"", text);
        else
            ps_draw_text(p->stream, x - 8, y + 4.5, "text-anchor=\"end\"", text);
    }
}

void ps_draw_axes(const ps_plot *p)
{
    draw_ticks(p, &p->x, true);
    if (p->y.step > 0)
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
