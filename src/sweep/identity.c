/* Stored sweeps are resumed by this hash, so what goes into it must never change. An option that is
 * added goes in only where it is given. */
#include "sweep/identity.h"

#include "base/random.h"

#include <string.h>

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

static void hash_network_and_traffic(uint64_t *hash, const ps_inputs *inputs)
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
    for (size_t i = 0; i < inputs->traffic.demands.count; i++) {
        const ps_demand *demand = &inputs->traffic.demands.items[i];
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

void ps_make_sweep_id(const ps_grid *grid, char id[PS_SWEEP_ID_SIZE])
{
    const ps_settings *settings = grid->settings;
    const ps_schedule_options *schedule = &settings->schedule;
    uint64_t hash = 0;
    char options[PS_MESSAGE_SIZE] = "";
    hash_network_and_traffic(&hash, &grid->inputs);
    ps_append(options, sizeof options, "%a %a %lld %d %d %d %d", settings->routing.gap,
              settings->time_limit, (long long)settings->schedule.round, settings->schedule.pace,
              settings->routing.no_bound, grid->redraws, grid->failures != NULL);
    if (grid->inputs.shop.type_count > 0)
        ps_append(options, sizeof options, " %s", ps_name_of(settings->shop.times));
    if (schedule->tries > 0 || schedule->steps > 0)
        ps_append(options, sizeof options, " %lld %lld", (long long)schedule->tries,
                  (long long)schedule->steps);
    if (settings->effort != 1 || settings->routing.improve_named)
        ps_append(options, sizeof options, " effort %a %d", settings->effort,
                  settings->routing.improve);
    hash_text(&hash, options);
    hash_shop(&hash, &grid->inputs.shop);
    for (size_t i = 0; i < schedule->stocks.count; i++)
        hash_number(&hash, schedule->stocks.items[i]);
    for (size_t i = 0; i < settings->topology.failures.count; i++)
        hash_text(&hash, settings->topology.failures.items[i]);
    for (size_t point = 0; point < grid->points; point++) {
        ps_settings s = ps_grid_point(grid, point);
        const int64_t numbers[] = {s.routing.max_hops, s.traffic.total,
                                   ps_max(s.traffic.packets, s.shop.copies), s.seed};
        for (size_t i = 0; i < PS_COUNT_OF(numbers); i++)
            hash_number(&hash, numbers[i]);
        hash_text(&hash, ps_name_of(s.routing.method));
        hash_text(&hash, ps_name_of(s.schedule.algorithm));
    }
    /* It has only letters, which no spreadsheet takes for a number. */
    for (size_t i = 0; i + 1 < PS_SWEEP_ID_SIZE; i++, hash /= 26)
        id[i] = (char)('a' + hash % 26);
    id[PS_SWEEP_ID_SIZE - 1] = '\0';
}

/* New routings are added at the end of their list. */
bool ps_match_earlier_routings(ps_grid *grid, const char *id)
{
    for (ps_grid earlier = *grid; earlier.axes[PS_AXIS_ROUTING].count > 1;) {
        char earlier_id[PS_SWEEP_ID_SIZE];
        earlier.axes[PS_AXIS_ROUTING].count--;
        ps_grid_renumber(&earlier);
        ps_make_sweep_id(&earlier, earlier_id);
        if (strcmp(earlier_id, id) == 0) {
            *grid = earlier;
            return true;
        }
    }
    return false;
}
