#include "sweep/columns.h"

#include <string.h>

static void show(ps_row_style *style, const char *key, int64_t width, bool left)
{
    width = ps_max(width, (int64_t)strlen(key));
    style->shown[style->shown_count++] = (struct ps_shown){key, (int)(left ? -width : width)};
}

static int64_t digits(int64_t number)
{
    return snprintf(NULL, 0, "%lld", (long long)number);
}

static int64_t widest_failure(const ps_grid *grid)
{
    const ps_network *network = &grid->inputs.network;
    char text[PS_SHOWN_SIZE];
    size_t widest = 0, named = 0;
    for (size_t i = 0; i < grid->axes[PS_AXIS_FAILURE].count; i++) {
        size_t width = ps_printable(ps_node_name(network, grid->failures[i].a), text, sizeof text) +
                       1 +
                       ps_printable(ps_node_name(network, grid->failures[i].b), text, sizeof text);
        widest = width > widest ? width : widest;
    }
    for (size_t i = 0; i < grid->settings->topology.failures.count; i++)
        named += strlen(grid->settings->topology.failures.items[i]) + 1;
    return (int64_t)(widest + named);
}

/* A table has the swept options and the main results. Its rows are not known yet, so the results'
 * widths allow for a schedule of a hundred ticks a packet. */
void ps_choose_columns(const ps_grid *grid, ps_row_style *style)
{
    static const char *const results[] = {"lower_bound", "congestion", "dilation", "makespan",
                                          "max_queue"};
    const ps_shop_template *shop_template = &grid->inputs.shop;
    int64_t largest[PS_AXIS_END] = {0};
    for (ps_axis axis = PS_AXIS_FAILURE; axis < PS_AXIS_END; axis++) {
        const ps_menu *menu = ps_axis_menu(axis);
        for (size_t i = 0; i < grid->axes[axis].count; i++) {
            int64_t value = grid->axes[axis].items[i];
            largest[axis] =
                ps_max(largest[axis],
                       menu ? (int64_t)strlen(ps_menu_row(menu, (size_t)value)->name) : value);
        }
        if (axis == PS_AXIS_FAILURE && grid->failures)
            show(style, ps_axis_key(axis), widest_failure(grid), true);
        else if (grid->axes[axis].count > 1)
            show(style, ps_axis_key(axis), menu ? largest[axis] : digits(largest[axis]), menu);
    }
    int64_t base = ps_traffic_packets(&grid->inputs.traffic);
    ps_time slowest = 1;
    for (size_t i = 0; i < shop_template->type_count; i++) {
        base = ps_add(base, shop_template->types[i].jobs);
        slowest = ps_max(slowest, ps_type_time(shop_template, &shop_template->types[i]) / 100);
    }
    int64_t packets =
        largest[PS_AXIS_TOTAL] > 0
            ? largest[PS_AXIS_TOTAL]
            : ps_multiply(ps_max(1, ps_max(largest[PS_AXIS_PACKETS], largest[PS_AXIS_COPIES])),
                          base);
    for (uint32_t e = 0; e < grid->inputs.network.link_count; e++)
        slowest = ps_max(slowest, ps_link_time(&grid->inputs.network.links[e]));
    show(style, grid->type->sweep->jobs_key, digits(packets), false);
    for (size_t i = 0; i < PS_COUNT_OF(results); i++)
        show(style, results[i], digits(ps_multiply(packets, ps_multiply(100, slowest))), false);
}
