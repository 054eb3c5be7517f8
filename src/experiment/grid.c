#include "experiment/grid.h"

#include "base/random.h"
#include "generate/generate.h"

#include <stdlib.h>
#include <string.h>

static int64_t value_at(const ps_grid *grid, ps_axis axis, size_t point, int64_t otherwise)
{
    const ps_values *values = &grid->axes[axis];
    return values->count > 0 ? values->items[point / grid->strides[axis] % values->count]
                             : otherwise;
}

static const void *row_at(const ps_grid *grid, ps_axis axis, size_t point, const ps_menu *menu,
                          const void *otherwise)
{
    int64_t place = value_at(grid, axis, point, -1);
    return place >= 0 ? ps_menu_row(menu, (size_t)place) : otherwise;
}

ps_settings ps_grid_point(const ps_grid *grid, size_t point)
{
    ps_settings s = *grid->settings;
    if (grid->failures)
        s.further_failure = &grid->failures[value_at(grid, PS_AXIS_FAILURE, point, 0)];
    s.max_hops = value_at(grid, PS_AXIS_MAX_HOPS, point, s.max_hops);
    s.total = value_at(grid, PS_AXIS_TOTAL, point, s.total);
    s.packets = value_at(grid, PS_AXIS_PACKETS, point, s.packets);
    s.routing = row_at(grid, PS_AXIS_ROUTING, point, &ps_routings, s.routing);
    s.schedule.algorithm =
        row_at(grid, PS_AXIS_ALGORITHM, point, &ps_algorithms, s.schedule.algorithm);
    s.seed = value_at(grid, PS_AXIS_SEED, point, s.seed);
    return s;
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

static ps_status count_points(ps_grid *grid, ps_context *context)
{
    ps_axis order[PS_AXIS_END]; /* fastest first */
    size_t count = 0;
    for (ps_axis axis = PS_AXIS_SEED - grid->redraws; axis > PS_NO_AXIS; axis--)
        order[count++] = axis;
    if (grid->redraws)
        order[count++] = PS_AXIS_SEED;
    grid->points = 1;
    for (size_t i = 0; i < count; i++) {
        grid->strides[order[i]] = grid->points;
        grid->points *= grid->axes[order[i]].count + (grid->axes[order[i]].count == 0);
        if (grid->points > PS_MAX_POINTS)
            return ps_reject(context, "the sweep exceeds the limit of %d points", PS_MAX_POINTS);
    }
    return PS_OK;
}

/* A misspelt --fail is found here, before any row is written. */
static ps_status list_failures(ps_grid *grid, bool each, ps_context *context)
{
    const ps_texts *named = &grid->settings->failures;
    ps_arena *arena = &grid->inputs->arena;
    ps_network network = grid->inputs->network;
    if (grid->settings->shop)
        return PS_OK;
    if (grid->redraws && ps_network_is_random(grid->settings->topology)) {
        bool names_links = each || named->count > 0;
        for (size_t i = 0; i < grid->inputs->base.demands.count; i++)
            names_links |= grid->inputs->base.demands.items[i].links != NULL;
        if (names_links)
            return ps_reject(context, "each seed makes another network, so --fail and given paths "
                                      "cannot apply to all; give one seed");
    }
    for (size_t i = 0; i < named->count; i++) {
        ps_neighbours pair;
        PS_TRY(ps_at(context, "--fail", 0,
                     ps_find_neighbours(&network, named->items[i], &pair, context)));
        PS_TRY(ps_fail_links(&network, pair, arena, context));
    }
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

/* The hash. Stored sweeps are resumed by it, so what goes into it must never change: an option that
 * is added goes in only where it is given. */

static void hash_number(uint64_t *hash, int64_t number)
{
    *hash = ps_mix(*hash + (uint64_t)number) + 1;
}

static void hash_text(uint64_t *hash, const char *text)
{
    do
        hash_number(hash, (unsigned char)*text);
    while (*text++);
}

static void hash_inputs(uint64_t *hash, const ps_experiment *inputs)
{
    const ps_network *network = &inputs->network;
    hash_number(hash, network->tick_femtoseconds);
    for (uint32_t v = 0; v < network->node_count; v++) {
        hash_text(hash, network->nodes[v].name);
        hash_number(hash, network->nodes[v].is_switch);
    }
    for (const ps_link *link = network->links; link < network->links + network->link_count;
         link++) {
        hash_number(hash, (int64_t)link->from << 32 | link->to);
        hash_number(hash, link->service);
        hash_number(hash, link->delay);
    }
    for (size_t i = 0; i < inputs->base.demands.count; i++) {
        const ps_demand *demand = &inputs->base.demands.items[i];
        hash_number(hash, (int64_t)demand->source << 32 | demand->destination);
        hash_number(hash, demand->packets);
        for (uint32_t k = 0; k < demand->hops; k++)
            hash_number(hash, demand->links[k]);
    }
}

static void hash_shop(uint64_t *hash, const ps_shop_template *shop_template)
{
    for (size_t i = 0; i < shop_template->type_count; i++) {
        const ps_job_type *type = &shop_template->types[i];
        const int64_t numbers[] = {type->jobs, type->rate.jobs, type->rate.ticks, type->stages};
        for (size_t n = 0; n < PS_COUNT_OF(numbers); n++)
            hash_number(hash, numbers[n]);
        for (uint32_t k = 0; k < type->stages; k++) {
            hash_number(hash, type->machines[k]);
            hash_number(hash, type->timings[k].service);
        }
    }
}

static void make_id(ps_grid *grid)
{
    const ps_settings *settings = grid->settings;
    const ps_schedule_options *schedule = &settings->schedule;
    uint64_t hash = 0;
    char options[PS_MESSAGE_SIZE] = "";
    hash_inputs(&hash, grid->inputs);
    ps_append(options, sizeof options, "%a %a %lld %d %d %d %d", settings->gap,
              settings->time_limit, (long long)settings->schedule.round, settings->schedule.pace,
              settings->no_bound, grid->redraws, grid->failures != NULL);
    if (settings->shop)
        ps_append(options, sizeof options, " %s", ((const ps_choice *)settings->times)->name);
    if (schedule->tries > 0 || schedule->steps > 0)
        ps_append(options, sizeof options, " %lld %lld", (long long)schedule->tries,
                  (long long)schedule->steps);
    if (settings->effort != 1 || settings->improve_named)
        ps_append(options, sizeof options, " effort %a %d", settings->effort, settings->improve);
    hash_text(&hash, options);
    hash_shop(&hash, &grid->inputs->shop_template);
    for (size_t i = 0; i < schedule->stocks.count; i++)
        hash_number(&hash, schedule->stocks.items[i]);
    for (size_t i = 0; i < settings->failures.count; i++)
        hash_text(&hash, settings->failures.items[i]);
    for (size_t point = 0; point < grid->points; point++) {
        ps_settings s = ps_grid_point(grid, point);
        const int64_t numbers[] = {s.max_hops, s.total, s.packets, s.seed};
        for (size_t i = 0; i < PS_COUNT_OF(numbers); i++)
            hash_number(&hash, numbers[i]);
        hash_text(&hash, ((const ps_choice *)s.routing)->name);
        hash_text(&hash, ((const ps_choice *)s.schedule.algorithm)->name);
    }
    for (size_t i = 0; i + 1 < PS_SWEEP_ID_SIZE; i++, hash /= 26)
        grid->id[i] =
            (char)('a' + hash % 26); /* letters, which no spreadsheet takes for a number */
}

ps_status ps_grid_init(ps_grid *grid, const ps_settings *settings, const ps_grid_options *options,
                       ps_experiment *experiment, ps_context *context)
{
    *grid = (ps_grid){
        .settings = settings, .inputs = experiment, .all_routings = options->all_routings};
    memcpy(grid->axes, options->axes, sizeof grid->axes);
    grid->redraws = grid->axes[PS_AXIS_SEED].count > 1 && ps_inputs_are_random(settings);
    PS_TRY(parse_shard(grid, options->shard ? options->shard : "1/1", context));
    PS_TRY(count_points(grid, context));
    ps_settings first = ps_grid_point(grid, 0);
    PS_TRY(ps_experiment_read(experiment, &first, context));
    PS_TRY(list_failures(grid, options->each_failure, context));
    PS_TRY(count_points(grid, context));
    make_id(grid);
    return PS_OK;
}

/* New routings are added at the end of the list. */
bool ps_grid_take_id(ps_grid *grid, const char *id)
{
    ps_grid earlier = *grid;
    ps_context quiet = {0};
    while (strcmp(earlier.id, id) != 0 && grid->all_routings &&
           earlier.axes[PS_AXIS_ROUTING].count > 1) {
        earlier.axes[PS_AXIS_ROUTING].count--;
        (void)count_points(&earlier, &quiet); /* fewer points are within the limit too */
        make_id(&earlier);
    }
    if (strcmp(earlier.id, id) != 0)
        return false;
    *grid = earlier;
    return true;
}
