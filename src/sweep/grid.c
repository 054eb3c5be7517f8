#include "sweep/grid.h"

#include "base/random.h"
#include "problem/inputs.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *key;
    size_t offset; /* in ps_settings: of a count, or of a pointer to a row of the menu */
    const ps_menu *menu;
} axes[PS_AXIS_END] = {
    [PS_AXIS_FAILURE] = {.key = "fail"},
    [PS_AXIS_MAX_HOPS] = {"max_hops", offsetof(ps_settings, routing.max_hops), NULL},
    [PS_AXIS_TOTAL] = {"total", offsetof(ps_settings, traffic.total), NULL},
    [PS_AXIS_PACKETS] = {"multiplier", offsetof(ps_settings, traffic.packets), NULL},
    [PS_AXIS_COPIES] = {"copies", offsetof(ps_settings, shop.copies), NULL},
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
    ps_settings settings = *grid->settings;
    for (ps_axis axis = PS_AXIS_FAILURE; axis < PS_AXIS_END; axis++) {
        const ps_values *values = &grid->axes[axis];
        if (values->count == 0)
            continue;
        int64_t value = values->items[point / grid->strides[axis] % values->count];
        if (axis == PS_AXIS_FAILURE)
            settings.topology.further_failure = &grid->failures[value];
        else
            ps_set_axis(&settings, axis, value);
    }
    return settings;
}

/* Neighbouring points cost about the same, so each N of them are dealt to the N shards. The deal
 * starts at a different shard each time, or one shard might get all the runs of one algorithm. */
bool ps_grid_has_in_shard(const ps_grid *grid, size_t point)
{
    return (point + ps_mix(point / grid->shards) % grid->shards) % grid->shards == grid->shard;
}

static ps_status parse_shard(ps_grid *grid, const char *text, ps_context *context)
{
    char *slash, *end = NULL;
    grid->shard = strtoull(text, &slash, 10) - 1;
    grid->shards = *slash == '/' ? strtoull(slash + 1, &end, 10) : 0;
    if (!end || *end || grid->shard >= grid->shards || grid->shards > PS_MAX_POINTS)
        return ps_reject(context, "--shard: write I/N, with I from 1 to N, and N up to %d",
                         PS_MAX_POINTS);
    return PS_OK;
}

/* Too many points count as one more than the limit. */
void ps_grid_renumber(ps_grid *grid)
{
    ps_axis order[PS_AXIS_END]; /* fastest first */
    size_t count = 0;
    for (ps_axis axis = PS_AXIS_SEED - grid->redraws; axis > PS_NO_AXIS; axis--)
        order[count++] = axis;
    if (grid->redraws)
        order[count++] = PS_AXIS_SEED;
    grid->points = 1;
    for (size_t i = 0; i < count; i++) {
        int64_t values = ps_max(1, (int64_t)grid->axes[order[i]].count);
        grid->strides[order[i]] = grid->points;
        grid->points = (size_t)ps_min((int64_t)grid->points * values, PS_MAX_POINTS + 1);
    }
}

static ps_status count_points(ps_grid *grid, ps_context *context)
{
    ps_grid_renumber(grid);
    if (grid->points > PS_MAX_POINTS)
        return ps_reject(context, "the sweep exceeds the limit of %d points", PS_MAX_POINTS);
    return PS_OK;
}

/* A misspelt --fail is found here, before any row is written. */
static ps_status list_failures(ps_grid *grid, bool each, ps_arena *arena, ps_context *context)
{
    const ps_topology_settings *topology = &grid->settings->topology;
    const ps_traffic *traffic = &grid->inputs.traffic;
    if (grid->redraws && ps_topology_is_random(topology)) {
        bool names_links = each || topology->failures.count > 0;
        for (size_t i = 0; i < traffic->demands.count; i++)
            names_links |= traffic->demands.items[i].links != NULL;
        if (names_links)
            return ps_reject(context, "each seed makes another network, so --fail and given paths "
                                      "cannot apply to all; give one seed");
    }
    ps_network network = grid->inputs.network;
    const char *names;
    PS_TRY(ps_apply_failures(topology, &network, &names, arena, context));
    size_t count = 0;
    if (each)
        PS_TRY(ps_list_neighbours(&network, &grid->failures, &count, arena, context));
    if (each && count == 0)
        return ps_reject(context, "--fail each: no link is left to fail");
    for (size_t i = 0; i < count; i++)
        if (!PS_PUSH(arena, grid->axes[PS_AXIS_FAILURE], (int64_t)i))
            return ps_out_of_memory(context);
    return PS_OK;
}

ps_status ps_grid_init(ps_grid *grid, const ps_problem_type *type, void *problem,
                       const ps_settings *settings, const ps_grid_options *options, ps_arena *arena,
                       ps_context *context)
{
    *grid = (ps_grid){.type = type, .settings = settings, .problem = problem};
    memcpy(grid->axes, options->axes, sizeof grid->axes);
    grid->redraws = grid->axes[PS_AXIS_SEED].count > 1 && type->sweep->is_random(settings);
    PS_TRY(parse_shard(grid, options->shard ? options->shard : "1/1", context));
    PS_TRY(count_points(grid, context));
    ps_settings first = ps_grid_point(grid, 0);
    PS_TRY(type->sweep->read(problem, &first, context));
    grid->inputs = type->sweep->inputs(problem);
    PS_TRY(list_failures(grid, options->each_failure, arena, context));
    return count_points(grid, context);
}
