#include "sweep/columns.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

enum { GAP = 2, REAL_WIDTH = sizeof "1.234e-05" - 1, NARROWEST_NAME = 12 };

/* The largest of each over the grids. */
typedef struct {
    int64_t topology, traffic, failure; /* widths of names */
    int64_t axes[PS_AXIS_END];          /* values, or widths of names */
    int64_t jobs, time;
    bool real_time, has_rates;
} extremes;

static void show(ps_row_style *style, const char *key, int64_t width, bool left, int need)
{
    width = ps_max(width, (int64_t)strlen(key));
    style->shown[style->shown_count++] = (struct ps_shown){key, (int)(left ? -width : width), need};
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
    int64_t total = most.axes[PS_AXIS_TOTAL];
    int64_t factor = ps_max(1, ps_max(most.axes[PS_AXIS_PACKETS], most.axes[PS_AXIS_COPIES]));
    for (size_t i = 0; i < study->grids.count; i++) {
        const ps_grid *grid = &study->grids.items[i];
        int64_t jobs = total > 0 ? total : ps_multiply(factor, grid->instance.jobs);
        most.topology = ps_max(most.topology, width_of(grid->settings.topology.name));
        most.traffic = ps_max(most.traffic, width_of(grid->settings.traffic.name));
        most.failure = ps_max(most.failure, (int64_t)grid->instance.failure_width);
        most.jobs = ps_max(most.jobs, jobs);
        most.time = ps_max(most.time, ps_multiply(jobs, ps_multiply(100, grid->instance.slowest)));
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
        else if (options->axes[axis].count > 1)
            show(style, ps_axis_key(axis), is_name ? most->axes[axis] : digits(most->axes[axis]),
                 is_name, PS_NEEDED);
    }
}

/* A table has the swept options and the main results. Each instance with real times has a tick of
 * its own, so several are compared in seconds. */
void ps_choose_columns(const ps_study *study, ps_row_style *style)
{
    const ps_settings *settings = &study->grids.items->settings;
    const ps_timing_options *timing = &settings->topology.timing;
    extremes most = find_extremes(study);
    bool networks = study->options->more_topologies.count > 0;
    bool seconds = most.real_time && study->instances > 1;
    bool loses = settings->traffic.drop_unreachable || study->options->each_node ||
                 settings->topology.failed_nodes.count > 0;
    int64_t time = digits(most.time);
    const struct {
        const char *key;
        int64_t width;
        bool applies;
        int need;
    } results[] = {
        {"nodes", digits(PS_MAX_NODES), networks, 2},
        {study->type->sweep->jobs_key, digits(most.jobs), true, 3},
        {"lost_packets", digits(most.jobs), loses, 8},
        {"lower_bound", time, !seconds, 6},
        {"lower_bound_seconds", REAL_WIDTH, seconds, 6},
        {"congestion", time, !seconds, 5},
        {"dilation", time, !seconds, 4},
        {"makespan", time, !seconds, 10},
        {"makespan_seconds", REAL_WIDTH, seconds, 10},
        {"cd_ratio", 0, networks, 7},
        {"peak_utilization", REAL_WIDTH,
         most.has_rates && (timing->capacity || timing->default_capacity), 9},
        {"max_queue", seconds ? digits(most.jobs) : time, true, 1},
    };
    show_swept(study->options, &most, style);
    for (size_t i = 0; i < PS_COUNT_OF(results); i++)
        if (results[i].applies)
            show(style, results[i].key, results[i].width, false, results[i].need);
}

static int table_width(const ps_row_style *style)
{
    int width = -GAP;
    for (size_t i = 0; i < style->shown_count; i++)
        width += GAP + abs(style->shown[i].width);
    return width;
}

/* False if only swept options and the makespan are left. */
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
