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

static void hash_demand(uint64_t *hash, const ps_demand *demand)
{
    hash_number(hash, (int64_t)demand->source << 32 | demand->destination);
    hash_number(hash, demand->packets);
    for (uint32_t k = 0; k < demand->hops; k++)
        hash_number(hash, demand->links[k]);
}

static void hash_network_and_traffic(uint64_t *hash, const ps_inputs *inputs)
{
    const ps_network *network = &inputs->network;
    hash_number(hash, network->tick_femtoseconds);
    for (uint32_t v = 0; v < network->node_count; v++) {
        const ps_node *node = &network->nodes[v];
        hash_text(hash, node->is_named_by_drawing ? node->id : node->name);
        hash_number(hash, node->is_switch);
    }
    for (const ps_link *link = network->links; link < network->links + network->link_count;
         link++) {
        hash_number(hash, (int64_t)link->from << 32 | link->to);
        hash_number(hash, link->service);
        hash_number(hash, link->delay);
    }
    for (size_t i = 0; i < inputs->traffic.demands.count; i++)
        hash_demand(hash, &inputs->traffic.demands.items[i]);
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

/* All of the attributes are hashed, so as not to repeat how the weights are found among them. */
static void hash_weights(uint64_t *hash, const ps_network *network)
{
    for (size_t i = 0; i < network->attributes.count; i++) {
        const ps_attribute *attribute = &network->attributes.items[i];
        hash_number(hash, attribute->edge);
        hash_text(hash, network->attribute_names.items[attribute->name]);
        hash_text(hash, attribute->value);
    }
}

static void hash_first_options(uint64_t *hash, const ps_grid *grid, bool is_shop, bool each_link)
{
    const ps_settings *settings = &grid->settings;
    const ps_schedule_options *schedule = &settings->schedule;
    char options[PS_MESSAGE_SIZE] = "";
    ps_append(options, sizeof options, "%a %a %lld %d %d %d %d", settings->routing.gap,
              settings->time_limit, (long long)settings->schedule.round, settings->schedule.pace,
              settings->routing.no_bound, grid->redraws, each_link);
    if (is_shop)
        ps_append(options, sizeof options, " %s", ps_name_of(settings->shop.times));
    if (schedule->tries > 0 || schedule->steps > 0)
        ps_append(options, sizeof options, " %lld %lld", (long long)schedule->tries,
                  (long long)schedule->steps);
    if (settings->effort != 1 || settings->routing.improve_named)
        ps_append(options, sizeof options, " effort %a %d", settings->effort,
                  settings->routing.improve);
    hash_text(hash, options);
}

static void hash_if_given(uint64_t *hash, const char *name, const char *value)
{
    if (value) {
        hash_text(hash, name);
        hash_text(hash, value);
    }
}

static void hash_if_positive(uint64_t *hash, const char *name, int64_t value)
{
    if (value > 0) {
        hash_text(hash, name);
        hash_number(hash, value);
    }
}

/* Capacities, delays and units show in the links' times and in the packets, and so are left out.
 * The packet's size shows only where there are capacities. */
static void hash_later_options(uint64_t *hash, const ps_settings *settings, bool each_node)
{
    const ps_timing_options *timing = &settings->topology.timing;
    for (size_t i = 0; i < settings->topology.failed_nodes.count; i++)
        hash_if_given(hash, "fail-node", settings->topology.failed_nodes.items[i]);
    hash_if_positive(hash, "each node", each_node);
    hash_if_positive(hash, "drop-unreachable", settings->traffic.drop_unreachable);
    hash_if_positive(hash, "message-size", settings->traffic.message_size);
    if (!timing->capacity && !timing->default_capacity)
        hash_if_positive(hash, "packet-size", timing->packet_size);
    hash_if_positive(hash, "matrix", settings->input.matrix);
    hash_if_given(hash, "weight", settings->routing.weight);
}

static void hash_arrivals(uint64_t *hash, const ps_grid *grid, const ps_traffic *traffic)
{
    const ps_settings *settings = &grid->settings;
    ps_time duration = grid->instance.load_duration;
    hash_if_positive(hash, "load for", duration);
    hash_if_positive(hash, "load by capacity",
                     duration > 0 && ps_has_capacities(&settings->topology.timing));
    hash_if_positive(hash, "replay", settings->input.replay);
    for (size_t i = 0; i < traffic->timed.count; i++) {
        const ps_timed_demand *row = &traffic->timed.items[i];
        hash_demand(hash, &row->demand);
        hash_number(hash, row->release);
    }
}

uint64_t ps_hash_instance(const ps_grid *grid, const ps_inputs *inputs,
                          const ps_grid_options *options)
{
    const ps_settings *settings = &grid->settings;
    uint64_t hash = 0;
    hash_network_and_traffic(&hash, inputs);
    hash_first_options(&hash, grid, inputs->shop.type_count > 0, options->each_link);
    hash_shop(&hash, &inputs->shop);
    for (size_t i = 0; i < settings->schedule.stocks.count; i++)
        hash_number(&hash, settings->schedule.stocks.items[i]);
    for (size_t i = 0; i < settings->topology.failures.count; i++)
        hash_text(&hash, settings->topology.failures.items[i]);
    hash_later_options(&hash, settings, options->each_node);
    if (inputs->traffic.duration > 0) {
        char duration[32] = "";
        ps_append(duration, sizeof duration, "%a", inputs->traffic.duration);
        hash_if_given(&hash, "duration", duration);
    }
    hash_if_positive(&hash, "no-relay", inputs->network.no_relay);
    if (settings->routing.weight)
        hash_weights(&hash, &inputs->network);
    hash_arrivals(&hash, grid, &inputs->traffic);
    return hash;
}

static void hash_points(uint64_t *hash, const ps_grid *grid)
{
    for (size_t point = grid->first; point < grid->first + grid->points; point++) {
        ps_settings s = ps_grid_point(grid, point);
        const int64_t numbers[] = {s.routing.max_hops, s.traffic.total,
                                   ps_max(s.traffic.packets, s.shop.copies), s.seed};
        for (size_t i = 0; i < PS_COUNT_OF(numbers); i++)
            hash_number(hash, numbers[i]);
        hash_text(hash, ps_name_of(s.routing.method));
        hash_text(hash, ps_name_of(s.schedule.algorithm));
        hash_if_positive(hash, "load", s.traffic.load);
        if (s.routing.buffer != PS_UNLIMITED) {
            hash_text(hash, "buffer");
            hash_number(hash, s.routing.buffer);
        }
    }
}

/* Release 0.1.0 had no baselines, and they follow from the other grids. */
void ps_make_sweep_id(const ps_study *study, char id[PS_SWEEP_ID_SIZE])
{
    uint64_t hash = 0;
    for (size_t i = 0; i < study->grids.count; i++) {
        const ps_grid *grid = &study->grids.items[i];
        if (grid->is_baseline)
            continue;
        hash += grid->instance.hash;
        hash_points(&hash, grid);
    }
    /* It has only letters, which no spreadsheet takes for a number. */
    for (size_t i = 0; i + 1 < PS_SWEEP_ID_SIZE; i++, hash /= 26)
        id[i] = (char)('a' + hash % 26);
    id[PS_SWEEP_ID_SIZE - 1] = '\0';
}

/* New routings are added at the end of their list. */
bool ps_match_earlier_routings(ps_study *study, const char *id)
{
    size_t all = study->grids.items->axes[PS_AXIS_ROUTING].count;
    for (size_t count = all - 1; count > 0; count--) {
        char earlier_id[PS_SWEEP_ID_SIZE];
        ps_keep_routings(study, count);
        ps_make_sweep_id(study, earlier_id);
        if (strcmp(earlier_id, id) == 0)
            return true;
    }
    ps_keep_routings(study, all);
    return false;
}
