/* The points' numbers and the sweep's identity depend on every instance, so each is read before any
 * point runs. Only a summary is kept, so that memory need not hold them all. */
#include "sweep/survey.h"

#include "model/instant.h"
#include "model/releases.h"
#include "problem/inputs.h"
#include "sweep/identity.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    ps_study *study;
    void *problem;
    ps_dictionary warnings; /* those that have been passed on */
    size_t routings;        /* how many, from the first of the menu, suit every network so far */
    ps_arena *arena;
    ps_context *context;
} survey;

static ps_status parse_shard(ps_study *study, const char *text, ps_context *context)
{
    char *slash, *end = NULL;
    study->shard = strtoull(text, &slash, 10) - 1;
    study->shards = *slash == '/' ? strtoull(slash + 1, &end, 10) : 0;
    if (!end || *end || study->shard >= study->shards || study->shards > PS_MAX_POINTS)
        return ps_reject(context, "--shard: write I/N, with I from 1 to N, and N up to %d",
                         PS_MAX_POINTS);
    return PS_OK;
}

static ps_status check_points(int64_t points, ps_context *context)
{
    if (points > PS_MAX_POINTS)
        return ps_reject(context, "the sweep exceeds the limit of %d points", PS_MAX_POINTS);
    return PS_OK;
}

/* Failures. */

static ps_status check_one_network(const ps_grid *grid, const ps_traffic *traffic, bool each,
                                   ps_context *context)
{
    const ps_topology_settings *topology = &grid->settings.topology;
    if (!grid->redraws || !ps_topology_is_random(topology))
        return PS_OK;
    bool names_links = each || topology->failures.count > 0;
    for (size_t i = 0; i < traffic->demands.count; i++)
        names_links |= traffic->demands.items[i].links != NULL;
    if (names_links)
        return ps_reject(context, "each seed makes another network, so --fail and given paths "
                                  "cannot apply to all; give one seed");
    return PS_OK;
}

static bool has_working_link(const ps_network *network, uint32_t node)
{
    return network->out.first[node] < network->out.first[node + 1] ||
           network->in.first[node] < network->in.first[node + 1];
}

static size_t failure_width(const ps_network *network, ps_neighbours failure)
{
    char text[4 * PS_NAME_SIZE];
    size_t width = ps_printable(ps_node_name(network, failure.a), text, sizeof text);
    if (failure.a == failure.b)
        return width;
    return width + 1 + ps_printable(ps_node_name(network, failure.b), text, sizeof text);
}

/* Links come before nodes. A misspelt --fail is found here, before any row is written. */
static ps_status list_failures(const survey *s, ps_grid *grid, ps_network network,
                               ps_arena *scratch, ps_context *context)
{
    const ps_grid_options *options = s->study->options;
    const char *names;
    ps_neighbours *links = NULL;
    size_t count = 0;
    PS_TRY(ps_apply_failures(&grid->settings.topology, &network, &names, scratch, context));
    if (!options->each_link && !options->each_node)
        return PS_OK;
    if (options->each_link)
        PS_TRY(ps_list_neighbours(&network, &links, &count, scratch, context));
    if (!PS_NEW(s->arena, grid->failures, count + network.node_count))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < count; i++)
        grid->failures[i] = links[i];
    for (uint32_t v = 0; options->each_node && v < network.node_count; v++)
        if (has_working_link(&network, v))
            grid->failures[count++] = (ps_neighbours){v, v};
    if (count == 0)
        return ps_reject(context, "--fail%s each: no link is left to fail",
                         options->each_link ? "" : "-node");
    size_t widest = 0;
    for (size_t i = 0; i < count; i++) {
        size_t width = failure_width(&network, grid->failures[i]);
        widest = width > widest ? width : widest;
        if (!PS_PUSH(s->arena, grid->axes[PS_AXIS_FAILURE], (int64_t)i))
            return ps_out_of_memory(context);
    }
    grid->instance.failure_width = widest + (names ? strlen(names) + 1 : 0);
    return PS_OK;
}

/* Instances. */

static ps_instance_summary summarize(const ps_inputs *inputs)
{
    const ps_shop_template *shop = &inputs->shop;
    int64_t packets = ps_traffic_packets(&inputs->traffic);
    ps_instance_summary summary = {.jobs = packets,
                                   .size = ps_add(packets, ps_template_operations(shop)),
                                   .slowest = 1,
                                   .real_time = inputs->network.real_time,
                                   .has_rates = inputs->has_rates,
                                   .has_releases = inputs->traffic.timed.count > 0};
    for (size_t i = 0; i < shop->type_count; i++) {
        summary.jobs = ps_add(summary.jobs, shop->types[i].jobs);
        summary.slowest = ps_max(summary.slowest, ps_type_time(shop, &shop->types[i]) / 100);
    }
    for (uint32_t e = 0; e < inputs->network.link_count; e++)
        summary.slowest = ps_max(summary.slowest, ps_link_time(&inputs->network.links[e]));
    for (size_t i = 0; i < inputs->traffic.timed.count; i++)
        summary.time_to_release =
            ps_max(summary.time_to_release, inputs->traffic.timed.items[i].release);
    return summary;
}

/* A load's packets follow from its duration and the sources' capacity. A misspelt duration is found
 * here, before any row is written. */
static ps_status summarize_load(ps_grid *grid, const ps_inputs *inputs, ps_context *context)
{
    const ps_settings *settings = &grid->settings;
    ps_instance_summary *summary = &grid->instance;
    PS_TRY(ps_at(context, "--duration", 0,
                 ps_parse_instant(settings->input.duration, "", PS_DECIMAL_POINT, &inputs->network,
                                  &summary->load_duration, context)));
    size_t count = inputs->traffic.demands.count;
    double *rates = calloc(count + 1, sizeof *rates), packets = 0;
    if (!rates)
        return ps_out_of_memory(context);
    ps_load_rates(&inputs->network, &inputs->traffic,
                  (ps_load){.by_capacity = ps_has_capacities(&settings->topology.timing)}, rates);
    for (size_t i = 0; i < count; i++)
        packets += rates[i] * (double)summary->load_duration;
    free(rates);
    summary->time_to_release = summary->load_duration;
    summary->jobs = summary->size = packets < 0x1p62 ? (int64_t)packets : PS_OVERFLOW;
    return PS_OK;
}

static ps_status read_instance(const ps_study *study, const ps_grid *grid, void *problem,
                               ps_context *context)
{
    ps_settings first = ps_grid_point(grid, grid->first);
    errno = 0;
    ps_status status = study->type->sweep->read(problem, &first, context);
    if (status == PS_BAD_INPUT && errno == ENOMEM) /* libraries' parsers blame the input for this */
        return ps_out_of_memory(context);
    return status;
}

/* The routings that need a special network are at the end of their menu. */
static size_t count_suited_routings(const ps_grid *grid, const ps_network *network)
{
    const ps_topology_settings *topology = &grid->settings.topology;
    bool fails = grid->failures || topology->failures.count + topology->failed_nodes.count > 0;
    size_t count = 0;
    for (; count < ps_routings.count; count++) {
        const ps_routing *routing = (const void *)ps_menu_row(&ps_routings, count);
        if (fails ? !ps_routing_is_general(routing) : !ps_routing_suits(routing, network))
            break;
    }
    return count;
}

static ps_status examine(survey *s, ps_grid *grid, ps_context *context)
{
    const ps_grid_options *options = s->study->options;
    PS_TRY(read_instance(s->study, grid, s->problem, context));
    ps_inputs inputs = s->study->type->sweep->inputs(s->problem);
    ps_settings first = ps_grid_point(grid, grid->first);
    if (options->inspect)
        options->inspect(options->inspector, &first, &inputs);
    grid->instance = summarize(&inputs);
    if (grid->axes[PS_AXIS_LOAD].count > 0)
        PS_TRY(summarize_load(grid, &inputs, context));
    grid->instance.hash = ps_hash_instance(grid, &inputs, options);
    PS_TRY(check_one_network(grid, &inputs.traffic, options->each_link || options->each_node,
                             context));
    ps_arena scratch = {0};
    ps_status status = list_failures(s, grid, inputs.network, &scratch, context);
    ps_arena_free(&scratch);
    if (status == PS_OK && options->all_routings)
        s->routings = (size_t)ps_min((int64_t)s->routings,
                                     (int64_t)count_suited_routings(grid, &inputs.network));
    return status;
}

/* A file that several instances share would give its warnings for each. */
static void warn_once(void *state, const char *message)
{
    survey *s = state;
    if (ps_dictionary_find(&s->warnings, message) != PS_NONE)
        return;
    const char *kept = ps_copy(s->arena, message, strlen(message));
    if (kept)
        (void)ps_dictionary_put(s->arena, &s->warnings, kept, 0); /* the arena notes a failure */
    ps_warn(s->context, "%s", message);
}

ps_status ps_check_can_read_again(const ps_settings *settings, ps_context *context)
{
    const char *paths[PS_MOST_INPUT_FILES];
    size_t count = ps_list_input_files(settings, paths);
    for (size_t i = 0; i < count; i++) {
        struct stat kind;
        if (strcmp(paths[i], "-") == 0 || (stat(paths[i], &kind) == 0 && S_ISFIFO(kind.st_mode)))
            return ps_reject(
                context,
                "%s: a sweep of several topologies, traffics, matrices or packet sizes "
                "reads its inputs more than once; give a file, not a pipe",
                paths[i]);
    }
    return PS_OK;
}

/* Bad inputs become the grid's error. The problem is left fresh. */
static ps_status examine_one_of_several(survey *s, ps_grid *grid)
{
    ps_context own = {.threads = s->context->threads,
                      .warn = warn_once,
                      .user = s,
                      .cancellation = s->context->cancellation};
    PS_TRY(ps_check_can_read_again(&grid->settings, s->context));
    ps_status status = examine(s, grid, &own);
    ps_reset_problem(s->study->type, s->problem);
    if (status == PS_BAD_INPUT) {
        grid->failures = NULL;
        grid->instance.error = ps_copy(s->arena, own.message, strlen(own.message));
    } else if (status != PS_OK) {
        ps_set_message(s->context, "%s", own.message);
        return status;
    }
    return ps_arena_check(s->arena, s->context);
}

static ps_status add_grid(const survey *s, ps_grid grid)
{
    ps_study *study = s->study;
    ps_number_grid(&grid, study->points);
    study->points += grid.points;
    PS_TRY(check_points((int64_t)study->points, s->context));
    return PS_PUSH(s->arena, study->grids, grid) ? PS_OK : ps_out_of_memory(s->context);
}

/* The intact network has a grid of its own, so that the failures' points keep the numbers that
 * release 0.1.0 gave them. */
static ps_status add_instance(survey *s, const ps_settings *settings)
{
    const ps_study *study = s->study;
    ps_grid grid = {.settings = *settings};
    memcpy(grid.axes, study->options->axes, sizeof grid.axes);
    grid.redraws = grid.axes[PS_AXIS_SEED].count > 1 && study->type->sweep->is_random(settings);
    ps_number_grid(&grid, 0);
    PS_TRY(check_points(ps_multiply((int64_t)grid.points, (int64_t)study->instances), s->context));
    PS_TRY(study->instances > 1 ? examine_one_of_several(s, &grid) : examine(s, &grid, s->context));
    PS_TRY(add_grid(s, grid));
    if (!grid.failures)
        return PS_OK;
    grid.is_baseline = true;
    grid.failures = NULL;
    grid.axes[PS_AXIS_FAILURE].count = 0;
    return add_grid(s, grid);
}

/* The topology changes slowest, and then the traffic. */
static ps_settings instance_at(ps_settings settings, const ps_grid_options *options, size_t index)
{
    for (ps_axis axis = PS_AXIS_FAILURE - 1; axis > PS_NO_AXIS; axis--) {
        const ps_values *values = &options->axes[axis];
        if (values->count > 0) {
            ps_set_axis(&settings, axis, values->items[index % values->count]);
            index /= values->count;
        }
    }
    size_t traffics = options->more_traffic.count + 1;
    if (index % traffics > 0) {
        settings.traffic.name = options->more_traffic.items[index % traffics - 1];
        settings.traffic.arrays = NULL;
    }
    if (index / traffics > 0) {
        settings.topology.name = options->more_topologies.items[index / traffics - 1];
        settings.topology.arrays = NULL;
    }
    return settings;
}

static ps_status check_any_was_read(const ps_study *study, ps_context *context)
{
    for (size_t i = 0; i < study->grids.count; i++)
        if (!study->grids.items[i].instance.error)
            return PS_OK;
    return ps_reject(context, "%s", study->grids.items->instance.error);
}

ps_status ps_survey(ps_study *study, const ps_problem_type *type, void *problem,
                    const ps_settings *settings, const ps_grid_options *options, ps_arena *arena,
                    ps_context *context)
{
    int64_t instances = ps_multiply((int64_t)options->more_topologies.count + 1,
                                    (int64_t)options->more_traffic.count + 1);
    for (ps_axis axis = PS_AXIS_FAILURE - 1; axis > PS_NO_AXIS; axis--)
        instances = ps_multiply(instances, ps_max(1, (int64_t)options->axes[axis].count));
    *study = (ps_study){type, options, .problem = problem, .instances = (size_t)instances};
    PS_TRY(parse_shard(study, options->shard ? options->shard : "1/1", context));
    PS_TRY(check_points(instances, context));
    survey s = {study, problem, .routings = ps_routings.count, .arena = arena, .context = context};
    for (size_t i = 0; i < study->instances; i++) {
        ps_settings instance = instance_at(*settings, options, i);
        PS_TRY(add_instance(&s, &instance));
        if (instances > 1)
            PS_TRY(ps_progress(context, "reading", (double)(i + 1) / (double)instances));
    }
    if (options->all_routings)
        ps_keep_routings(study, s.routings);
    return check_any_was_read(study, context);
}

/* The survey has given the warnings. */
ps_status ps_read_again(const ps_study *study, const ps_grid *grid, void *problem,
                        ps_context *context)
{
    if (grid->instance.error)
        return ps_reject(context, "%s", grid->instance.error);
    if (study->instances == 1)
        return PS_OK;
    context->warn = NULL;
    PS_TRY(read_instance(study, grid, problem, context));
    ps_inputs inputs = study->type->sweep->inputs(problem);
    if (ps_hash_instance(grid, &inputs, study->options) != grid->instance.hash)
        return ps_fail(context, "%s or %s changed while the sweep ran",
                       grid->settings.topology.name, grid->settings.traffic.name);
    return PS_OK;
}
