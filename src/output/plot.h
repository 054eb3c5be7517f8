/* What charts share: an SVG canvas, axes and colours. A chart sets all its own styles, so that it
 * looks the same alone, in a page and in a paper. */
#ifndef PS_PLOT_H
#define PS_PLOT_H

#include "output/scale.h"

#include <stdio.h>

enum { PS_LEFT_MARGIN = 88 }; /* room for the vertical axis's ticks and label */

typedef struct {
    double width, height;
} ps_extent;

typedef struct {
    FILE *stream;
    double left, top, width, height; /* of the area within the axes */
    ps_scale x, y;
} ps_plot;

static inline double ps_plot_x(const ps_plot *p, double x)
{
    return p->left + p->width * (ps_scale_place(&p->x, x) - p->x.low) / (p->x.high - p->x.low);
}

static inline double ps_plot_y(const ps_plot *p, double y)
{
    return p->top + p->height * (p->y.high - ps_scale_place(&p->y, y)) / (p->y.high - p->y.low);
}

/* The caller writes "</svg>". */
void ps_open_svg(FILE *stream, double width, double height, const char *title);

/* `attributes` are written as they are, and the text is escaped. */
void ps_draw_text(FILE *stream, double x, double y, const char *attributes, const char *text);

/* About how wide the text is in the usual size. */
double ps_text_width(const char *text);

void ps_draw_axes(const ps_plot *plot);

/* Okabe and Ito's colours, which most colour-blind readers can tell apart, and then again. */
const char *ps_colour(size_t index);

#endif
