#include "sweep/columns.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

enum { GAP = 2, REAL_WIDTH = sizeof "1.234e-05" - 1, NARROWEST_NAME = 12 };

/* The largest of each over the grids. */
typedef struct {
    int64_t topology, traffic, failure; /* widths of names */
    int64_t axes[PS_AXIS_END];          /* values, or widths of names */
    int64_t jobs, time;
    bool real_time, has_rates, has_releases;
} extremes;

static void show(ps_row_style *style, const char *key, int64_t width, bool left, int need)
{
    assert(style->shown_count < PS_MAX_SHOWN);
    width = ps_max(width, (int64_t)strlen(key));
    style->shown[style->shown_count++] =
        (struct ps_shown){key, (int)(left ? -width : width), .need = need};
}

/* A column of real numbers, with their points in line. */
static void show_decimals(ps_row_style *style, const char *key, int64_t whole_digits, int decimals,
                          int need)
{
    show(style, key, whole_digits + 1 + decimals, false, need);
    style->shown[style->shown_count - 1].decimals = decimals;
}

/* Enough to write each load in full. */
static int load_decimals(const ps_values *loads)
{
    int decimals = 1;
    int64_t unit = PS_FULL_LOAD / 10;
    for (size_t i = 0; i < loads->count; i++)
        for (; loads->items[i] % unit != 0; unit /= 10)
            decimals++;
    return decimals;
}

static int64_t digits(int64_t number)
{
    return snprintf(NULL, 0, "%lld", (long long)number);
}

static int64_t width_of(const char *name)
{
    char text[PS_SHOWN_SIZE];
    return name ? (int64_t)ps_printable(name, text, sizeof text) : 0;
}

/* The rows are not known yet, so times allow for a schedule of a hundred hops a packet. */
static extremes find_extremes(const ps_study *study)
{
    extremes most = {0};
    for (ps_axis axis = PS_NO_AXIS; axis < PS_AXIS_END; axis++) {
        const ps_menu *menu = ps_axis_menu(axis);
        for (size_t i = 0; i < study->options->axes[axis].count; i++) {
            int64_t value = study->options->axes[axis].items[i];
            most.axes[axis] = ps_max(
                most.axes[axis], menu ? width_of(ps_menu_row(menu, (size_t)value)->name) : value);
        }
    }
    ps_settings largest = {.traffic = {.packets = most.axes[PS_AXIS_PACKETS],
                                       .total = most.axes[PS_AXIS_TOTAL],
                                       .load = most.axes[PS_AXIS_LOAD]},
                           .shop.copies = most.axes[PS_AXIS_COPIES]};
    for (size_t i = 0; i < study->grids.count; i++) {
        const ps_grid *grid = &study->grids.items[i];
        int64_t jobs = ps_scale_count(grid->instance.jobs, &largest);
        most.topology = ps_max(most.topology, width_of(grid->settings.topology.name));
        most.traffic = ps_max(most.traffic, width_of(grid->settings.traffic.name));
        most.failure = ps_max(most.failure, (int64_t)grid->instance.failure_width);
        most.jobs = ps_max(most.jobs, jobs);
        most.time = ps_max(most.time, ps_multiply(jobs, ps_multiply(100, grid->instance.slowest)));
        most.time = ps_max(most.time, grid->instance.time_to_release);
        most.has_releases |= grid->instance.has_releases;
        most.real_time |= grid->instance.real_time;
        most.has_rates |= grid->instance.has_rates;
    }
    return most;
}

static void show_swept(const ps_grid_options *options, const extremes *most, ps_row_style *style)
{
    if (options->more_topologies.count > 0)
        show(style, "topology", most->topology, true, PS_NEEDED);
    if (options->more_traffic.count > 0)
        show(style, "traffic", most->traffic, true, PS_NEEDED);
    for (ps_axis axis = PS_NO_AXIS; axis < PS_AXIS_END; axis++) {
        bool is_name = ps_axis_menu(axis);
        if (axis == PS_AXIS_FAILURE && (options->each_link || options->each_node))
            show(style, ps_axis_key(axis), most->failure, true, PS_NEEDED);
        else if (axis == PS_AXIS_LOAD && options->axes[axis].count > 1)
            show_decimals(style, ps_axis_key(axis), 1, load_decimals(&options->axes[axis]),
                          PS_NEEDED);
        else if (options->axes[axis].count > 1)
            show(style, ps_axis_key(axis), is_name ? most->axes[axis] : digits(most->axes[axis]),
                 is_name, PS_NEEDED);
    }
}

/* Each instance with real times has a tick of its own, so several are compared in seconds. */
static bool is_in_seconds(const ps_study *study, const extremes *most)
{
    return most->real_time && study->instances > 1;
}

static void show_packets(const ps_study *study, const extremes *most, ps_row_style *style)
{
    const ps_settings *settings = &study->grids.items->settings;
    if (study->options->more_topologies.count > 0)
        show(style, "nodes", digits(PS_MAX_NODES), false, 2);
    show(style, study->type->sweep->jobs_key, digits(most->jobs), false, 3);
    if (settings->traffic.drop_unreachable || study->options->each_node ||
        settings->topology.failed_nodes.count > 0)
        show(style, "lost_packets", digits(most->jobs), false, 8);
}

static void show_mean_latency(const ps_study *study, const extremes *most, int need,
                              ps_row_style *style)
{
    if (is_in_seconds(study, most))
        show(style, "mean_latency_seconds", REAL_WIDTH, false, need);
    else
        show_decimals(style, "mean_latency", digits(most->time), 2, need);
}

static void show_load_results(const ps_study *study, const extremes *most, ps_row_style *style)
{
    int decimals = (int)ps_max(4, load_decimals(&study->options->axes[PS_AXIS_LOAD]) + 1);
    show_mean_latency(study, most, PS_MAIN_RESULT, style);
    if (!is_in_seconds(study, most))
        show(style, "p99_latency", digits(most->time), false, 6);
    show_decimals(style, "accepted_throughput", 1, decimals, 9);
    if (!study->grids.items->settings.routing.no_bound)
        show_decimals(style, "saturation_load", 1, decimals, 7);
}

static void show_batch_results(const ps_study *study, const extremes *most, ps_row_style *style)
{
    const ps_timing_options *timing = &study->grids.items->settings.topology.timing;
    bool seconds = is_in_seconds(study, most);
    int64_t time = digits(most->time);
    const struct {
        const char *key;
        int64_t width;
        bool applies;
        int need;
    } results[] = {
        {"lower_bound", time, !seconds, 6},
        {"lower_bound_seconds", REAL_WIDTH, seconds, 6},
        {"congestion", time, !seconds, 5},
        {"dilation", time, !seconds, 4},
        {"makespan", time, !seconds, PS_MAIN_RESULT},
        {"makespan_seconds", REAL_WIDTH, seconds, PS_MAIN_RESULT},
        {"cd_ratio", 0, study->options->more_topologies.count > 0, 7},
        {"peak_utilization", REAL_WIDTH, most->has_rates && ps_has_capacities(timing), 9},
    };
    for (size_t i = 0; i < PS_COUNT_OF(results); i++)
        if (results[i].applies)
            show(style, results[i].key, results[i].width, false, results[i].need);
    if (most->has_releases)
        show_mean_latency(study, most, 9, style);
}

/* A table has the swept options and the main results. The default algorithm never deadlocks. */
void ps_choose_columns(const ps_study *study, ps_row_style *style)
{
    const ps_values *axes = study->options->axes;
    extremes most = find_extremes(study);
    show_swept(study->options, &most, style);
    show_packets(study, &most, style);
    if (axes[PS_AXIS_LOAD].count > 0)
        show_load_results(study, &most, style);
    else
        show_batch_results(study, &most, style);
    show(style, "max_queue", digits(is_in_seconds(study, &most) ? most.jobs : most.time), false, 1);
    if (axes[PS_AXIS_BUFFER].count > 0 && axes[PS_AXIS_ALGORITHM].count > 0)
        show(style, "deadlock_tick", digits(most.time), false, 5);
}

static int table_width(const ps_row_style *style)
{
    int width = -GAP;
    for (size_t i = 0; i < style->shown_count; i++)
        width += GAP + abs(style->shown[i].width);
    return width;
}

/* False if only swept options and the main result are left. */
static bool drop_least_needed(ps_row_style *style)
{
    size_t least = 0, results = 0;
    for (size_t i = 0; i < style->shown_count; i++) {
        results += style->shown[i].need < PS_NEEDED;
        least = style->shown[i].need < style->shown[least].need ? i : least;
    }
    if (results <= 1)
        return false;
    style->shown_count--;
    memmove(&style->shown[least], &style->shown[least + 1],
            (style->shown_count - least) * sizeof *style->shown);
    return true;
}

/* False if no name is wider than `width`. */
static bool narrow_widest_name(ps_row_style *style, int width)
{
    struct ps_shown *widest = style->shown;
    for (size_t i = 0; i < style->shown_count; i++)
        widest = style->shown[i].width < widest->width ? &style->shown[i] : widest;
    if (-widest->width <= width)
        return false;
    widest->width++;
    return true;
}

void ps_fit_columns(ps_row_style *style, FILE *terminal)
{
    struct winsize size = {0};
    if (ioctl(fileno(terminal), TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
        return;
    int generous = (int)ps_max(NARROWEST_NAME, size.ws_col / 3);
    while (table_width(style) > size.ws_col)
        if (!narrow_widest_name(style, generous) && !drop_least_needed(style) &&
            !narrow_widest_name(style, NARROWEST_NAME))
            return;
}
