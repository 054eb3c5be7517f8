#include "sweep/grid.h"

#include "base/random.h"

#include <string.h>

static const struct {
    const char *key;
    size_t offset; /* in ps_settings: of a count, or of a pointer to a row of the menu */
    const ps_menu *menu;
} axes[PS_AXIS_END] = {
    [PS_AXIS_MATRIX] = {"matrix", offsetof(ps_settings, input.matrix), NULL},
    [PS_AXIS_PACKET_SIZE] = {"packet_size", offsetof(ps_settings, topology.timing.packet_size),
                             NULL},
    [PS_AXIS_FAILURE] = {.key = "fail"},
    [PS_AXIS_MAX_HOPS] = {"max_hops", offsetof(ps_settings, routing.max_hops), NULL},
    [PS_AXIS_TOTAL] = {"total", offsetof(ps_settings, traffic.total), NULL},
    [PS_AXIS_PACKETS] = {"multiplier", offsetof(ps_settings, traffic.packets), NULL},
    [PS_AXIS_COPIES] = {"copies", offsetof(ps_settings, shop.copies), NULL},
    [PS_AXIS_LOAD] = {"load", offsetof(ps_settings, traffic.load), NULL},
    [PS_AXIS_BUFFER] = {"buffer", offsetof(ps_settings, routing.buffer), NULL},
    [PS_AXIS_ROUTING] = {"routing", offsetof(ps_settings, routing.method), &ps_routings},
    [PS_AXIS_ALGORITHM] = {"algorithm", offsetof(ps_settings, schedule.algorithm), &ps_algorithms},
    [PS_AXIS_SEED] = {"seed", offsetof(ps_settings, seed), NULL},
};

const char *ps_axis_key(ps_axis axis)
{
    return axes[axis].key;
}

const ps_menu *ps_axis_menu(ps_axis axis)
{
    return axes[axis].menu;
}

void ps_set_axis(ps_settings *settings, ps_axis axis, int64_t value)
{
    char *member = (char *)settings + axes[axis].offset;
    if (axes[axis].menu) {
        const void *row = ps_menu_row(axes[axis].menu, (size_t)value);
        memcpy(member, &row, sizeof row);
    } else {
        memcpy(member, &value, sizeof value);
    }
}

ps_settings ps_grid_point(const ps_grid *grid, size_t point)
{
    ps_settings settings = grid->settings;
    for (ps_axis axis = PS_AXIS_FAILURE; axis < PS_AXIS_END; axis++) {
        const ps_values *values = &grid->axes[axis];
        if (values->count == 0)
            continue;
        int64_t value = values->items[(point - grid->first) / grid->strides[axis] % values->count];
        if (axis == PS_AXIS_FAILURE)
            settings.topology.further_failure = &grid->failures[value];
        else
            ps_set_axis(&settings, axis, value);
    }
    return settings;
}

int64_t ps_scale_count(int64_t count, const ps_settings *point)
{
    const ps_traffic_settings *traffic = &point->traffic;
    if (traffic->load > 0)
        return ps_divide_up((ps_wide)count * traffic->load, PS_FULL_LOAD);
    return ps_multiply(traffic->total > 0 ? traffic->total : count,
                       ps_max(1, ps_max(traffic->packets, point->shop.copies)));
}

void ps_number_grid(ps_grid *grid, size_t first)
{
    ps_axis order[PS_AXIS_END]; /* fastest first */
    size_t count = 0;
    for (ps_axis axis = PS_AXIS_SEED - grid->redraws; axis >= PS_AXIS_FAILURE; axis--)
        order[count++] = axis;
    if (grid->redraws)
        order[count++] = PS_AXIS_SEED;
    grid->first = first;
    grid->points = 1;
    for (size_t i = 0; i < count; i++) {
        int64_t values = ps_max(1, (int64_t)grid->axes[order[i]].count);
        grid->strides[order[i]] = grid->points;
        grid->points = (size_t)ps_min((int64_t)grid->points * values, PS_MAX_POINTS + 1);
    }
}

void ps_keep_routings(ps_study *study, size_t count)
{
    study->points = 0;
    for (size_t i = 0; i < study->grids.count; i++) {
        study->grids.items[i].axes[PS_AXIS_ROUTING].count = count;
        ps_number_grid(&study->grids.items[i], study->points);
        study->points += study->grids.items[i].points;
    }
}

const ps_grid *ps_grid_of(const ps_study *study, size_t point)
{
    size_t low = 0, high = study->grids.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (study->grids.items[middle].first <= point)
            low = middle;
        else
            high = middle;
    }
    return &study->grids.items[low];
}

/* Neighbouring points cost about the same, so each N of them are dealt to the N shards. The deal
 * starts at a different shard each time, or one shard might get all the runs of one algorithm. */
bool ps_is_in_shard(const ps_study *study, size_t point)
{
    return (point + ps_mix(point / study->shards) % study->shards) % study->shards == study->shard;
}
