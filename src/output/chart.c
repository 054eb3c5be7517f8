/* A sweep's chart has the panel that the user asks for; or else one for each question that the
 * swept options raise. */
#include "output/chart.h"

#include "base/words.h"
#include "output/bar_chart.h"
#include "output/line_chart.h"
#include "output/panel_rows.h"

#include <math.h>
#include <string.h>

enum { MOST_PANELS = 7, MOST_BARS = 40, TITLE_HEIGHT = 28, ABOVE = 12, NOTE_HEIGHT = 16 };

typedef struct {
    const ps_sweep_picture *picture;
    const char *size_key; /* of the option that scales the packets or the jobs; or NULL */
    bool on_page;
    ps_panel panels[MOST_PANELS];
    ps_bar_chart bars[MOST_PANELS]; /* of the panels that have bars */
    size_t count;
} chart;

static bool is(const char *key, const char *name)
{
    return key && strcmp(key, name) == 0;
}

static ps_status check_key(const char *option, const char *key, json_t *model, ps_context *context)
{
    if (!key || json_object_get(model, key))
        return PS_OK;
    ps_guess guess = {.typed = key};
    for (void *at = json_object_iter(model); at; at = json_object_iter_next(model, at))
        ps_guess_consider(&guess, json_object_iter_key(at));
    if (guess.best)
        return ps_reject(context, "--%s: no column is named \"%.64s\"; did you mean %s?", option,
                         key, guess.best);
    return ps_reject(context,
                     "--%s: no column is named \"%.64s\"; give one of the CSV's, such as makespan",
                     option, key);
}

ps_status ps_check_chart_keys(const char *x, const char *y, json_t *model, ps_context *context)
{
    PS_TRY(check_key("x", x, model, context));
    PS_TRY(check_key("y", y, model, context));
    if (y && (json_is_string(json_object_get(model, y)) || is(y, "fail")))
        return ps_reject(context, "--y: %s has names, not numbers; give it to --x", y);
    return PS_OK;
}

/* Choosing panels. */

static bool has_number(const ps_sweep_picture *picture, const char *key)
{
    size_t column = ps_column_of(picture->store, key);
    for (size_t i = 0; i < picture->store->count; i++)
        if (ps_is_stored_number(ps_value_at(picture->store, i, column)))
            return true;
    return false;
}

static bool varies(const ps_sweep_picture *picture, const char *key)
{
    return ps_column_varies(picture->store, key);
}

/* Ticks differ between runs with real times, so those are compared in seconds. */
static const char *default_y(const chart *c, const char *along)
{
    const char *makespan = c->picture->real_time ? "makespan_seconds" : "makespan";
    if (has_number(c->picture, "load"))
        return c->picture->real_time ? "mean_latency_seconds" : "mean_latency";
    if (is(along, "buffer"))
        return makespan;
    if (c->size_key && is(along, c->size_key) && has_number(c->picture, "lower_bound"))
        return PS_RATIO;
    if (is(along, "topology"))
        return "cd_ratio";
    return has_number(c->picture, "peak_utilization") ? "peak_utilization" : makespan;
}

/* Where sizes vary and the chart has several panels, the others are drawn for the largest. */
static void add_panel(chart *c, const char *x, const char *y, const char *along)
{
    y = c->picture->y ? c->picture->y : y ? y : default_y(c, along);
    c->panels[c->count] = (ps_panel){x, y, along, .largest_only = c->count > 0};
    c->count++;
}

static const char *first_that_varies(const chart *c, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (keys[i] && varies(c->picture, keys[i]))
            return keys[i];
    return NULL;
}

/* The swept option that most likely moves a column. */
static const char *option_behind(const chart *c, const char *x)
{
    const char *const keys[] = {"load",        c->size_key, "buffer",    "max_hops",
                                "packet_size", "matrix",    "topology",  "traffic",
                                "fail",        "routing",   "algorithm", "seed"};
    if (ps_is_option_key(x))
        return x;
    if ((is(x, "nodes") || is(x, "links") || is(x, "pairs")) && varies(c->picture, "topology"))
        return "topology";
    return first_that_varies(c, keys, PS_COUNT_OF(keys));
}

/* Sizes of one generator make a line against their nodes, and so do too many topologies to name. */
static bool topologies_go_by_nodes(const ps_sweep_picture *picture)
{
    const char *before = "";
    size_t count = 0, column = ps_column_of(picture->store, "topology");
    bool all_generated = true, has_family = false;
    for (size_t i = 0; i < picture->store->count; i++) {
        ps_stored_value topology = ps_value_at(picture->store, i, column);
        const char *name = topology.type == JSON_STRING ? topology.text : NULL;
        if (!name || is(name, before))
            continue;
        all_generated &= ps_family_length(name) > 0;
        has_family |= strncmp(name, before, ps_family_length(name) + 1) == 0;
        before = name;
        count++;
    }
    return count > MOST_BARS || (all_generated && has_family && varies(picture, "nodes"));
}

/* The other swept options make the series. */
static void add_load_panels(chart *c)
{
    add_panel(c, "load", NULL, "load");
    if (c->on_page && !c->picture->y)
        add_panel(c, "load", "accepted_throughput", "load");
}

static void add_option_panels(chart *c)
{
    const ps_sweep_picture *picture = c->picture;
    if (c->size_key)
        add_panel(c, json_object_get(picture->style->model, "jobs") ? "jobs" : "packets", NULL,
                  c->size_key);
    if (varies(picture, "topology"))
        add_panel(c, topologies_go_by_nodes(picture) ? "nodes" : "topology", NULL, "topology");
    if (varies(picture, "matrix"))
        add_panel(c, "matrix", NULL, "matrix");
    if (varies(picture, "packet_size"))
        add_panel(c, "packet_size", NULL, "packet_size");
    if (varies(picture, "max_hops"))
        add_panel(c, picture->y ? "max_hops" : "dilation", "congestion", "max_hops");
    if (varies(picture, "buffer"))
        add_panel(c, "buffer", NULL, "buffer");
}

static void choose_panels(chart *c)
{
    static const char *const others[] = {"routing", "algorithm", "traffic", "seed"};
    const ps_sweep_picture *picture = c->picture;
    if (picture->x) {
        add_panel(c, picture->x, NULL, option_behind(c, picture->x));
        return;
    }
    if (varies(picture, "load"))
        add_load_panels(c);
    else
        add_option_panels(c);
    if (picture->intact)
        add_panel(c, "fail", NULL, "fail");
    if (c->count == 0) {
        const char *x = first_that_varies(c, others, PS_COUNT_OF(others));
        add_panel(c, x ? x : "algorithm", NULL, x ? x : "algorithm");
    }
}

/* Drawing. */

static ps_extent extent_of(const chart *c, size_t i)
{
    const ps_panel *p = &c->panels[i];
    ps_extent extent = p->has_bars ? c->bars[i].extent : ps_measure_lines(p);
    extent.width = fmax(extent.width, (p->has_bars ? c->bars[i].left : PS_LEFT_MARGIN) +
                                          ps_text_width(p->note) * 12 / 13);
    extent.height += ABOVE + (*p->note ? NOTE_HEIGHT : 0);
    return extent;
}

static void draw(FILE *stream, const chart *c)
{
    double left = c->panels->has_bars ? c->bars->left : PS_LEFT_MARGIN;
    ps_extent all = {left + 1.1 * ps_text_width(c->picture->title), TITLE_HEIGHT};
    for (size_t i = 0; i < c->count; i++)
        all = (ps_extent){fmax(all.width, extent_of(c, i).width),
                          all.height + extent_of(c, i).height};
    ps_open_svg(stream, all.width, all.height, c->picture->title);
    ps_draw_text(stream, left, 22, "font-size=\"14\"", c->picture->title);
    double top = TITLE_HEIGHT;
    for (size_t i = 0; i < c->count; i++) {
        const ps_panel *p = &c->panels[i];
        double below_note = top + ABOVE + (*p->note ? NOTE_HEIGHT : 0);
        if (*p->note)
            ps_draw_text(stream, p->has_bars ? c->bars[i].left : PS_LEFT_MARGIN, top + 13,
                         "font-size=\"12\" fill=\"#555\"", p->note);
        if (p->has_bars)
            ps_draw_bars(stream, &c->bars[i], below_note);
        else
            ps_draw_lines(stream, p, below_note);
        top += extent_of(c, i).height;
    }
    fputs("</svg>\n", stream);
}

static ps_status write_chart(FILE *stream, const ps_sweep_picture *picture, bool on_page,
                             ps_arena *arena, ps_context *context)
{
    static const char *const sizes[] = {"multiplier", "total", "copies"};
    chart c = {picture, .on_page = on_page};
    c.size_key = first_that_varies(&c, sizes, PS_COUNT_OF(sizes));
    choose_panels(&c);
    for (size_t i = 0; i < c.count; i++) {
        ps_panel *p = &c.panels[i];
        PS_TRY(ps_gather_from_store(p, picture, arena, context));
        if (p->marks.count == 0)
            ps_warn(context, "the chart is empty, since no row has both %s and %s", p->x, p->y);
        if (p->has_bars)
            PS_TRY(ps_lay_out_bars(&c.bars[i], p, arena, context));
    }
    draw(stream, &c);
    return PS_OK;
}

ps_status ps_write_sweep_chart(FILE *stream, const ps_sweep_picture *picture, bool on_page,
                               ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = write_chart(stream, picture, on_page, &arena, context);
    ps_arena_free(&arena);
    return status;
}
