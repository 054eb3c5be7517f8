/* Each swept option other than the one along x, and the seed, splits the rows into series. */
#include "output/panel.h"

#include "base/words.h"
#include "output/scale.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In the order in which they name a series, with the words round their values. */
static const struct {
    const char *key, *before, *after;
} options[] = {
    {"topology", "", ""},      {"traffic", "", ""},       {"algorithm", "", ""},
    {"routing", "", ""},       {"max_hops", "H = ", ""},  {"packet_size", "", " bytes"},
    {"multiplier", "× ", ""},  {"total", "", " packets"}, {"copies", "", " copies"},
    {"matrix", "matrix ", ""}, {"buffer", "B = ", ""},    {"load", "load ", ""},
};

typedef struct {
    ps_panel *panel;
    const ps_sweep_picture *picture;
    bool splits[PS_COUNT_OF(options)];
    bool by_family;       /* each generator is a series */
    const char *size_key; /* NULL unless only the largest size is drawn */
    double largest;
    size_t errors;
    ps_arena *arena;
} gatherer;

static bool is(const char *key, const char *name)
{
    return key && strcmp(key, name) == 0;
}

static const char *word(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static bool ran(const json_t *row)
{
    return json_is_null(json_object_get(row, "error"));
}

/* A truth value counts as 0 or 1. NAN where there is no number. */
static double number(const json_t *row, const char *key)
{
    const json_t *value = json_object_get(row, key);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_number(value) && json_number_value(value) >= 0 ? json_number_value(value) : NAN;
}

static double height(const json_t *row, const char *key)
{
    return is(key, PS_RATIO) ? number(row, "makespan") / number(row, "lower_bound")
                             : number(row, key);
}

/* A stored CSV gives a real number such as 1.0 back as an integer. */
static bool differ(const json_t *a, const json_t *b)
{
    if (json_is_number(a) && json_is_number(b) && json_typeof(a) != json_typeof(b))
        return json_number_value(a) != json_number_value(b);
    return !json_equal(a, b);
}

bool ps_varies(const ps_sweep_picture *picture, const char *key)
{
    const json_t *first = NULL;
    for (size_t i = 0; i < picture->count; i++) {
        const json_t *value = ran(picture->rows[i]) ? json_object_get(picture->rows[i], key) : NULL;
        if (first && value && differ(first, value))
            return true;
        first = first ? first : value;
    }
    return false;
}

const char *ps_size_key(const ps_sweep_picture *picture)
{
    static const char *const keys[] = {"multiplier", "total", "copies"};
    for (size_t i = 0; i < PS_COUNT_OF(keys); i++)
        if (ps_varies(picture, keys[i]))
            return keys[i];
    return NULL;
}

size_t ps_family_length(const char *topology)
{
    size_t length = strcspn(topology, ":./");
    return topology[length] == ':' ? length : 0;
}

bool ps_is_option_key(const char *key)
{
    for (size_t i = 0; i < PS_COUNT_OF(options); i++)
        if (is(key, options[i].key))
            return true;
    return is(key, "fail") || is(key, "seed");
}

static const char *without_folder(const char *key, const char *text)
{
    const char *slash = strrchr(text, '/');
    return slash && (is(key, "topology") || is(key, "traffic")) ? slash + 1 : text;
}

size_t ps_name_place(const ps_panel *panel, uint32_t place, char name[PS_LABEL_SIZE])
{
    enum { LONGEST = 64 };
    return ps_printable(without_folder(panel->along, panel->places.list.items[place]), name,
                        LONGEST);
}

/* Series. */

static bool find_name(ps_names *names, const char *name, uint32_t *place, ps_arena *arena)
{
    *place = ps_dictionary_find(&names->places, name);
    if (*place != PS_NONE)
        return true;
    const char *kept = ps_copy(arena, name, strlen(name));
    *place = (uint32_t)names->list.count;
    return kept && PS_PUSH(arena, names->list, kept) &&
           ps_dictionary_put(arena, &names->places, kept, *place);
}

static void name_series(const gatherer *g, const json_t *row, char name[PS_SHOWN_SIZE])
{
    const char *topology = word(row, "topology");
    name[0] = '\0';
    if (g->by_family)
        ps_append(name, PS_SHOWN_SIZE, "%.*s", (int)ps_family_length(topology), topology);
    for (size_t i = 0; i < PS_COUNT_OF(options); i++) {
        char value[PS_SHOWN_SIZE];
        if (!g->splits[i])
            continue;
        ps_show_value(json_object_get(row, options[i].key), value);
        ps_append(name, PS_SHOWN_SIZE, "%s%s%s%s", *name ? ", " : "", options[i].before, value,
                  options[i].after);
    }
}

/* Topologies make lines if all come from generators. */
static void find_families(gatherer *g)
{
    const char *first = NULL;
    bool several = false;
    g->panel->has_lines = true;
    for (size_t i = 0; i < g->picture->count; i++) {
        const char *topology = word(g->picture->rows[i], "topology");
        if (!ran(g->picture->rows[i]))
            continue;
        first = first ? first : topology;
        several |= strncmp(first, topology, ps_family_length(topology) + 1) != 0;
        g->panel->has_lines &= ps_family_length(topology) > 0;
    }
    g->by_family = several && g->panel->has_lines;
}

static void choose_series(gatherer *g)
{
    ps_panel *p = g->panel;
    const ps_sweep_picture *picture = g->picture;
    g->size_key = p->largest_only ? ps_size_key(picture) : NULL;
    for (size_t i = 0; i < picture->count; i++) {
        const json_t *row = picture->rows[i], *x = json_object_get(row, p->x);
        p->has_bars |= json_is_string(x) || json_is_boolean(x);
        p->has_lines |= p->along && json_is_number(json_object_get(row, p->along));
        if (g->size_key && ran(row))
            g->largest = fmax(g->largest, number(row, g->size_key));
    }
    p->has_lines &= !is(p->along, "seed");
    if (p->has_bars)
        p->along = p->x;
    else if (is(p->along, "topology"))
        find_families(g);
    for (size_t i = 0; i < PS_COUNT_OF(options); i++)
        g->splits[i] = !is(p->along, options[i].key) && !is(g->size_key, options[i].key) &&
                       ps_varies(picture, options[i].key);
}

/* Marks. */

static void choose_limit(ps_panel *p)
{
    p->limits_x = is(p->x, "load");
    if (p->limits_x)
        p->limit_key = "saturation_load";
    else if (is(p->x, "buffer") && is(p->y, "makespan"))
        p->limit_key = "lower_bound";
    else if (is(p->x, "buffer") && is(p->y, "makespan_seconds"))
        p->limit_key = "lower_bound_seconds";
}

double ps_looser_limit(const ps_panel *panel, double a, double b)
{
    return panel->limits_x ? fmax(a, b) : fmin(a, b);
}

/* The arena notes a lack of memory. */
static void add_mark(gatherer *g, const json_t *row, bool is_intact)
{
    ps_panel *p = g->panel;
    char series[PS_SHOWN_SIZE], place[PS_SHOWN_SIZE] = "";
    double x = p->has_bars ? 0 : number(row, p->x), y = ran(row) ? height(row, p->y) : INFINITY;
    const json_t *along = p->along ? json_object_get(row, p->along) : NULL;
    bool shows_error = p->has_bars && json_is_string(along);
    g->errors += !ran(row) && !shows_error;
    bool is_deadlock = isnan(y) && isfinite(x) && json_is_true(json_object_get(row, "deadlock"));
    if (ran(row) ? !isfinite(x + y) && !is_deadlock : !shows_error)
        return;
    ps_mark mark = {.order = json_is_number(along) ? json_number_value(along) : x,
                    .x = x,
                    .y = is_deadlock ? INFINITY : y,
                    .limit = p->limit_key ? number(row, p->limit_key) : NAN,
                    .deadlocks = is_deadlock,
                    .lost = fmax(0, number(row, "lost_packets")),
                    .is_intact = is_intact && is(p->along, "fail"),
                    .is_cut = strstr(word(row, "error"), "unreachable") != NULL};
    name_series(g, row, series);
    if (along)
        ps_show_value(along, place);
    if (find_name(&p->series, series, &mark.series, g->arena) &&
        find_name(&p->places, mark.is_intact ? "intact" : place, &mark.place, g->arena))
        (void)PS_PUSH(g->arena, p->marks, mark);
}

static int compare_places(const void *left, const void *right)
{
    const ps_mark *a = left, *b = right;
    return a->series != b->series         ? PS_COMPARE(a->series, b->series)
           : a->is_intact != b->is_intact ? PS_COMPARE(a->is_intact, b->is_intact)
           : a->place != b->place         ? PS_COMPARE(a->place, b->place)
           : a->y != b->y                 ? PS_COMPARE(a->y, b->y)
                                          : PS_COMPARE(a->x, b->x);
}

static int compare_orders(const void *left, const void *right)
{
    const ps_mark *a = left, *b = right;
    return a->series == b->series && a->order != b->order ? PS_COMPARE(a->order, b->order)
                                                          : compare_places(a, b);
}

/* The marks are in order of y, so those that have none are last. */
static ps_mark merge(const ps_panel *p, const ps_mark *marks, size_t count)
{
    ps_mark sum = marks[0];
    size_t ran = 1;
    for (; ran < count && isfinite(marks[ran].y); ran++) {
        sum.x += marks[ran].x;
        sum.y += marks[ran].y;
        sum.lost = fmax(sum.lost, marks[ran].lost);
    }
    for (size_t i = 1; i < count; i++) {
        sum.deadlocks += marks[i].deadlocks;
        sum.limit = ps_looser_limit(p, sum.limit, marks[i].limit);
    }
    sum.least = marks[0].y;
    sum.most = marks[ran - 1].y;
    sum.x /= (double)ran;
    sum.y = sum.least == sum.most ? sum.least : sum.y / (double)ran;
    sum.is_cut = marks[count - 1].is_cut;
    return sum;
}

static void merge_marks(ps_panel *p)
{
    ps_mark *marks = p->marks.items;
    size_t kept = 0, count = p->marks.count;
    if (count == 0)
        return;
    qsort(marks, count, sizeof *marks, compare_places);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && marks[end].series == marks[first].series &&
               marks[end].place == marks[first].place &&
               marks[end].is_intact == marks[first].is_intact)
            end++;
        marks[kept++] = merge(p, marks + first, end - first);
    }
    p->marks.count = kept;
    qsort(marks, kept, sizeof *marks, compare_orders);
}

/* Labels. */

/* Names a quantity, in the unit that suits its largest value. Returns the factor to that unit. */
static double choose_unit(const char *key, double largest, char label[PS_LABEL_SIZE])
{
    static const char *const times[] = {"s", "ms", "µs", "ns", "ps"};
    static const char *const labels[][2] = {{"cd_ratio", "makespan / (congestion + dilation)"},
                                            {"makespan", "makespan (ticks)"},
                                            {"max_hops", "hop limit"},
                                            {"buffer", "buffer (packets at each link)"},
                                            {"load", "offered load"},
                                            {"mean_latency", "mean latency (ticks)"},
                                            {"packet_size", "packet size (bytes)"},
                                            {"peak_utilization", "peak utilization (%)"}};
    const char *seconds = strstr(key, "_seconds");
    for (size_t i = 0; i < PS_COUNT_OF(labels); i++)
        if (is(key, labels[i][0])) {
            ps_append(label, PS_LABEL_SIZE, "%s", labels[i][1]);
            return is(key, "peak_utilization") ? 100 : 1;
        }
    for (const char *c = key; *c && c != seconds; c++)
        ps_append(label, PS_LABEL_SIZE, "%c", *c == '_' ? ' ' : *c);
    size_t unit = 0;
    double factor = 1;
    for (; seconds && largest > 0 && largest * factor < 1 && unit + 1 < PS_COUNT_OF(times); unit++)
        factor *= 1000;
    if (seconds)
        ps_append(label, PS_LABEL_SIZE, " (%s)", times[unit]);
    return factor;
}

static void choose_units(ps_panel *p)
{
    double right = 0, top = 0;
    for (size_t i = 0; i < p->marks.count; i++) {
        right = fmax(right, p->marks.items[i].x);
        top = isfinite(p->marks.items[i].y) ? fmax(top, p->marks.items[i].most) : top;
    }
    double across = choose_unit(p->x, right, p->x_label), up = choose_unit(p->y, top, p->y_label);
    for (size_t i = 0; i < p->marks.count; i++) {
        ps_mark *m = &p->marks.items[i];
        m->x *= across;
        m->y *= up;
        m->least *= up;
        m->most *= up;
        m->limit *= p->limits_x ? across : up;
    }
}

/* Past saturation a latency grows with the duration, and would flatten the rest of a linear axis.
 * So the axis ends at a multiple of the least latency, unless that hides a whole series. */
static void choose_ceiling(ps_panel *p)
{
    const double multiple = 8;
    double least = INFINITY, most = 0, highest_start = 0, start = INFINITY;
    if (!is(p->x, "load") || !strstr(p->y, "latency"))
        return;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        start = fmin(start, m->y);
        most = isfinite(m->y) ? fmax(most, m->most) : most;
        if (i + 1 < p->marks.count && m[1].series == m->series)
            continue;
        least = fmin(least, start);
        highest_start = isfinite(start) ? fmax(highest_start, start) : highest_start;
        start = INFINITY;
    }
    if (least > 0 && most > multiple * least && highest_start < multiple * least)
        p->ceiling = ps_linear_scale(0, multiple * least, false, "").high;
}

static void write_note(const gatherer *g)
{
    ps_panel *p = g->panel;
    if (g->size_key)
        ps_append(p->note, sizeof p->note, "For %s %.0f. ", g->size_key, g->largest);
    if (!is(p->along, "seed") && ps_varies(g->picture, "seed"))
        ps_append(p->note, sizeof p->note, "Mean and range over the seeds. ");
    size_t above = 0, mixed = 0;
    for (size_t i = 0; i < p->marks.count; i++) {
        const ps_mark *m = &p->marks.items[i];
        above += p->ceiling > 0 && isfinite(m->y) && m->y > p->ceiling;
        mixed += m->deadlocks > 0 && isfinite(m->y);
    }
    if (mixed > 0)
        ps_append(p->note, sizeof p->note, "Means leave out deadlocks. ");
    if (above > 0)
        ps_append(p->note, sizeof p->note, "%zu point%s above the chart. ", above,
                  above > 1 ? "s lie" : " lies");
    if (g->errors > 0)
        ps_append(p->note, sizeof p->note, "%zu point%s could not run.", g->errors,
                  g->errors > 1 ? "s" : "");
}

/* A panel that is not about the failures shows the intact network. */
ps_status ps_gather(ps_panel *panel, const ps_sweep_picture *picture, ps_arena *arena,
                    ps_context *context)
{
    gatherer g = {panel, picture, .arena = arena};
    choose_series(&g);
    choose_limit(panel);
    for (size_t i = 0; i < picture->count && !arena->failed; i++) {
        const json_t *row = picture->rows[i];
        bool is_intact = picture->intact && picture->intact[i];
        PS_TRY(ps_check_cancelled(context));
        if (row && (!picture->intact || is_intact || is(panel->along, "fail")) &&
            (!g.size_key || number(row, g.size_key) == g.largest))
            add_mark(&g, row, is_intact);
    }
    PS_TRY(ps_arena_check(arena, context));
    merge_marks(panel);
    choose_units(panel);
    choose_ceiling(panel);
    write_note(&g);
    return PS_OK;
}
