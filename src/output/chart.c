/* A sweep's chart has up to three panels: makespan over lower bound against the packets or jobs;
 * congestion against dilation, where the hop limit varies; and the makespan under each failure.
 * Rows that fall on one place of one line, as those of several seeds do, become their mean and
 * their range. */
#include "output/chart.h"

#include "output/markup.h"
#include "output/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEFT = 88,
    TOP = 40,
    WIDTH = 500,
    HEIGHT = 340,
    BELOW = 60,
    LEGEND_ROW = 20,
    LABEL_SIZE = 64
};

typedef struct {
    size_t line;
    double place; /* which orders the line: the packets, the hop limit or the failure */
    double x, y, least, most;
} mark;

typedef struct {
    enum { RATIO, TRADE_OFF, FAILURES, KINDS } kind;
    const char *size;  /* "packets" or "jobs" */
    const char *worst; /* failure */
    PS_VECTOR(mark) marks;
    ps_texts labels; /* by line */
    ps_dictionary lines;
    ps_plot plot;
} panel;

static double number(const json_t *row, const char *key)
{
    return json_number_value(json_object_get(row, key));
}

static const char *word(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static bool varies(const ps_sweep_picture *picture, const char *key)
{
    const json_t *first = NULL;
    for (size_t i = 0; i < picture->count; i++) {
        const json_t *value = json_object_get(picture->rows[i], key);
        if (first && value && !json_equal(first, value))
            return true;
        first = first ? first : value;
    }
    return false;
}

static bool add_mark(panel *p, const char *label, mark m, ps_arena *arena)
{
    m.line = ps_dictionary_find(&p->lines, label);
    if (m.line == PS_NONE) {
        const char *kept = ps_copy(arena, label, strlen(label));
        m.line = p->labels.count;
        if (!kept || !PS_PUSH(arena, p->labels, kept) ||
            !ps_dictionary_put(arena, &p->lines, kept, (uint32_t)m.line))
            return false;
    }
    m.least = m.most = m.y;
    return PS_PUSH(arena, p->marks, m);
}

/* The other panels are drawn for the most packets. */
static void collect(panel *p, const ps_sweep_picture *picture, ps_arena *arena)
{
    bool routings = varies(picture, "routing"), limits = varies(picture, "max_hops");
    double most = 0, longest = 0;
    ps_dictionary failures = {0};
    for (size_t i = 0; i < picture->count; i++)
        most = fmax(most, number(picture->rows[i], p->size));
    for (size_t i = 0; i < picture->count && !arena->failed; i++) {
        const json_t *row = picture->rows[i];
        double size = number(row, p->size), bound = number(row, "lower_bound"),
               makespan = number(row, "makespan");
        const char *failure = word(row, "fail");
        char label[LABEL_SIZE] = "";
        if (row && ps_dictionary_find(&failures, failure) == PS_NONE)
            ps_dictionary_put(arena, &failures, failure, (uint32_t)failures.words.count + 1);
        if (bound <= 0 || (p->kind != RATIO && size < most))
            continue;
        ps_append(label, sizeof label, "%s",
                  word(row, p->kind == TRADE_OFF ? "routing" : "algorithm"));
        if (routings && p->kind != TRADE_OFF)
            ps_append(label, sizeof label, ", %s", word(row, "routing"));
        if (limits && p->kind != TRADE_OFF)
            ps_append(label, sizeof label, ", H = %.0f", number(row, "max_hops"));
        if (p->kind != RATIO)
            ps_append(label, sizeof label, ", %.0f packets", size);
        double place = ps_dictionary_find(&failures, failure);
        const mark marks[KINDS] = {
            [RATIO] = {.place = size, log10(size), (makespan - bound) / bound},
            [TRADE_OFF] = {.place = number(row, "max_hops"),
                           number(row, "dilation"),
                           number(row, "congestion")},
            [FAILURES] = {.place = place, place, makespan}};
        add_mark(p, label, marks[p->kind], arena);
        p->worst = makespan > longest ? failure : p->worst;
        longest = fmax(longest, makespan);
    }
}

static int compare_marks(const void *left, const void *right)
{
    const mark *a = left, *b = right;
    return a->line != b->line     ? PS_COMPARE(a->line, b->line)
           : a->place != b->place ? PS_COMPARE(a->place, b->place)
                                  : PS_COMPARE(a->y, b->y);
}

static void merge_marks(panel *p)
{
    mark *marks = p->marks.items;
    size_t kept = 0;
    if (p->marks.count > 0)
        qsort(marks, p->marks.count, sizeof *marks, compare_marks);
    for (size_t first = 0, end; first < p->marks.count; first = end) {
        mark sum = marks[first];
        for (end = first + 1;
             end < p->marks.count && marks[end].line == sum.line && marks[end].place == sum.place;
             end++) {
            sum.x += marks[end].x;
            sum.y += marks[end].y;
            sum.most = marks[end].y;
        }
        sum.x /= (double)(end - first);
        sum.y /= (double)(end - first);
        marks[kept++] = sum;
    }
    p->marks.count = kept;
}

static void name_power(const ps_scale *scale, double value, char text[PS_TICK_SIZE])
{
    (void)scale;
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    int power = (int)value;
    ps_append(text, PS_TICK_SIZE, "10%s%s", power > 9 ? raised[power / 10 % 10] : "",
              raised[power % 10]);
}

static void name_ratio(const ps_scale *scale, double value, char text[PS_TICK_SIZE])
{
    if (value == scale->low)
        ps_append(text, PS_TICK_SIZE, "1");
    else if (value < -5)
        ps_append(text, PS_TICK_SIZE, "1+1e%.0f", value);
    else
        ps_append(text, PS_TICK_SIZE, "%.9g", 1 + pow(10, value));
}

/* The ratio's axis is logarithmic in the excess over 1, so that 1/N and 1/sqrt(N) are straight.
 * Exactly 1 has the line below the others. */
static void choose_scales(panel *p)
{
    double left = INFINITY, right = 0, bottom = INFINITY, top = 0;
    for (const mark *m = p->marks.items; m && m < p->marks.items + p->marks.count; m++) {
        left = fmin(left, m->x);
        right = fmax(right, m->x);
        bottom = fmin(bottom, m->least > 0 ? m->least : m->y > 0 ? m->y : INFINITY);
        top = fmax(top, m->most);
    }
    left = fmin(left, right);
    if (p->kind != RATIO) {
        p->plot.x =
            ps_round_scale(fmax(0, left - 1), right + 1,
                           p->kind == FAILURES ? "failure, in the order of the rows" : "dilation");
        p->plot.y = ps_round_scale(0, 1.08 * top, p->kind == FAILURES ? "makespan" : "congestion");
        return;
    }
    double low = top > 0 ? floor(log10(bottom)) : -2, high = top > 0 ? ceil(log10(top)) : 0;
    p->plot.x = (ps_scale){floor(left), fmax(floor(left) + 1, ceil(right)), 1, p->size, name_power};
    p->plot.y = (ps_scale){low - 1, high, 1, "makespan / lower bound", name_ratio};
}

static double height_of(const panel *p, double y)
{
    return ps_plot_y(&p->plot, p->kind != RATIO ? y : y > 0 ? log10(y) : p->plot.y.low);
}

/* Slopes to compare the lines with, from the top left corner. */
static void draw_guides(const panel *p)
{
    const ps_plot *plot = &p->plot;
    double across = plot->x.high - plot->x.low, down = plot->y.high - plot->y.low - 1;
    for (int root = 1; root <= 2 && across >= 2 && down >= 2; root++) {
        double run = fmin(across, down * root);
        double x = ps_plot_x(plot, plot->x.low + run),
               y = ps_plot_y(plot, plot->y.high - run / root);
        fprintf(plot->stream,
                "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#999\" stroke-dasharray=\"2 4\"/>\n",
                plot->left, plot->top, x, y);
        ps_draw_text(plot->stream, x - 14, y + 12, "text-anchor=\"end\" fill=\"#777\"",
                     root == 1 ? "1/N" : "1/√N");
    }
}

/* Each line has a shape as well as a colour, for print. */
static void draw_symbol(FILE *stream, size_t line, double x, double y)
{
    static const char *const shapes[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7",
                                         "m0-5l4.5 8h-9", "m0-5l5 5l-5 5l-5-5", "m0 5l4.5-8h-9"};
    fprintf(stream, "<path d=\"M%.1f %.1f%sz\" stroke=\"none\"/>\n", x, y,
            shapes[line % PS_COUNT_OF(shapes)]);
}

static void draw_line(const panel *p, const mark *marks, size_t count)
{
    const ps_plot *plot = &p->plot;
    FILE *stream = plot->stream;
    size_t line = marks->line;
    double legend_x = plot->left + plot->width + 24,
           legend_y = plot->top + 8 + LEGEND_ROW * (double)line;
    fprintf(stream,
            "<g class=\"line\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.8\">\n<path "
            "fill=\"none\" d=\"M%.1f %.1fh26",
            ps_colour(line), ps_colour(line), legend_x, legend_y);
    for (size_t i = 0; i < count && p->kind != FAILURES; i++)
        fprintf(stream, "%c%.1f %.1f", i == 0 ? 'M' : 'L', ps_plot_x(plot, marks[i].x),
                height_of(p, marks[i].y));
    fputs("\"/>\n", stream);
    for (const mark *m = marks; m < marks + count; m++) {
        double x = ps_plot_x(plot, m->x), y = height_of(p, m->y);
        char limit[LABEL_SIZE] = "";
        if (m->least < m->most)
            fprintf(
                stream,
                "<path class=\"spread\" stroke-width=\"1\" d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\"/>\n",
                x - 4, height_of(p, m->least), height_of(p, m->most));
        draw_symbol(stream, line, x, y);
        ps_append(limit, sizeof limit, "H = %.0f", m->place);
        if (p->kind == TRADE_OFF && (m == marks || m[-1].x != m->x))
            ps_draw_text(stream, x + 5, y - 8, "stroke=\"none\" fill=\"#555\" font-size=\"11\"",
                         limit);
    }
    draw_symbol(stream, line, legend_x + 13, legend_y);
    ps_draw_text(stream, legend_x + 34, legend_y + 4.5, "stroke=\"none\" fill=\"#222\"",
                 p->labels.items[line]);
    fputs("</g>\n", stream);
}

static void draw_panel(const panel *p)
{
    const mark *marks = p->marks.items;
    ps_draw_axes(&p->plot);
    if (p->kind == RATIO)
        draw_guides(p);
    char note[PS_MESSAGE_SIZE] = "worst: ";
    ps_printable(p->worst ? p->worst : "", note + strlen(note), LABEL_SIZE);
    if (p->kind == FAILURES && p->worst)
        ps_draw_text(p->plot.stream, LEFT + WIDTH - 6, p->plot.top + HEIGHT - 10,
                     "text-anchor=\"end\"", note);
    for (size_t first = 0, end = 0; first < p->marks.count; first = end) {
        while (end < p->marks.count && marks[end].line == marks[first].line)
            end++;
        draw_line(p, marks + first, end - first);
    }
}

ps_status ps_write_sweep_chart(FILE *stream, const ps_sweep_picture *picture, ps_context *context)
{
    ps_arena arena = {0};
    panel panels[KINDS] = {0}, *first = panels, *end = panels;
    bool limits = varies(picture, "max_hops"), failures = varies(picture, "fail");
    bool others =
        varies(picture, "multiplier") || varies(picture, "total") || varies(picture, "algorithm");
    if (others || !(limits || failures))
        end++->kind = RATIO;
    if (limits)
        end++->kind = TRADE_OFF;
    if (failures)
        end++->kind = FAILURES;
    double height = 0, longest_label = 0;
    for (panel *p = first; p < end; p++) {
        p->size = json_object_get(picture->style->model, "jobs") ? "jobs" : "packets";
        collect(p, picture, &arena);
        merge_marks(p);
        p->plot = (ps_plot){.stream = stream, LEFT, height + TOP, WIDTH, HEIGHT};
        choose_scales(p);
        height += TOP + fmax(HEIGHT + BELOW, LEGEND_ROW * (double)p->labels.count + 8);
        for (size_t i = 0; i < p->labels.count; i++)
            longest_label = fmax(longest_label, (double)strlen(p->labels.items[i]));
    }
    ps_status status = ps_arena_check(&arena, context);
    if (status == PS_OK) {
        ps_open_svg(stream, LEFT + WIDTH + 72 + 7 * longest_label, height, picture->title);
        ps_draw_text(stream, LEFT, 22, "font-size=\"14\"", picture->title);
        for (const panel *p = first; p < end; p++)
            draw_panel(p);
        fputs("</svg>\n", stream);
    }
    ps_arena_free(&arena);
    return status;
}
