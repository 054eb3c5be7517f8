#include "api/checks.h"

#include "api/options.h"
#include "verify/verify.h"

#include <string.h>

bool ps_is_sweep(const ps_request *request)
{
    bool has_rows = request->files[PS_OUTPUT] || request->resume || request->grid.shard;
    for (ps_axis axis = PS_NO_AXIS; axis < PS_AXIS_END; axis++)
        has_rows |= request->grid.axes[axis].count > 1;
    return request->command->bit == PS_SWEEP || (request->command->bit == PS_SHOP && has_rows);
}

/* `sweep` and `verify` take a shop too: one input, which is not a generator of networks. */
static const ps_problem_type *type_of(const ps_request *request)
{
    ps_command_bit command = request->command->bit;
    const char *schedule = request->files[PS_SCHEDULE];
    ps_topology_settings first = request->settings.topology;
    first.name = request->inputs.count > 0 ? request->inputs.items[0] : NULL;
    if (command == PS_PLACE || request->placement ||
        (command == PS_VERIFY && request->inputs.count == 2 && schedule &&
         ps_is_placement(schedule)))
        return &ps_placement_problem_type;
    if (command == PS_SHOP || (command & (PS_SWEEP | PS_VERIFY) && request->inputs.count == 1 &&
                               ps_topology_is_file(&first)))
        return &ps_shop_problem_type;
    return &ps_routing_problem_type;
}

static ps_status settle_shop(ps_request *request, ps_context *context)
{
    ps_settings *settings = &request->settings;
    if (request->inputs.count != 1 || settings->topology.arrays)
        return ps_reject(context, "shop needs one SHOP; see pktsync shop --help");
    settings->shop.name = request->inputs.items[0];
    if (!settings->schedule.algorithm)
        settings->schedule.algorithm = ps_menu_find(&ps_algorithms, "fsa");
    return PS_OK;
}

static ps_status settle_placement(ps_request *request, ps_context *context)
{
    ps_settings *settings = &request->settings;
    const char *name = request->command->choice.name;
    if (settings->traffic.arrays)
        return ps_reject(context, "JOBS come from a file, not from a traffic's arrays");
    if (request->inputs.count != 2)
        return ps_reject(context, "%s needs a TOPOLOGY and JOBS; see pktsync %s --help", name,
                         name);
    settings->topology.name = request->inputs.items[0];
    settings->topology.timing.delays_only = true;
    settings->topology.relay = true; /* a job may travel by way of any node */
    settings->placement.jobs = request->inputs.items[1];
    return PS_OK;
}

static bool has_axis(const ps_request *request, ps_axis axis)
{
    for (size_t i = 0; i < ps_option_count; i++)
        if (request->given[i] && ps_options[i].axis == axis)
            return true;
    return false;
}

/* Whoever names a method, or says how it is to run, gets just that, without the search. */
static ps_status settle_routing(ps_request *request, ps_context *context)
{
    ps_settings *settings = &request->settings;
    ps_routing_settings *routing = &settings->routing;
    ps_command_bit command = request->command->bit;
    const char *name = request->command->choice.name;
    if (request->inputs.count < (command == PS_EXPORT ? 1 : 2))
        return ps_reject(context, "%s needs a TOPOLOGY%s; see pktsync %s --help", name,
                         command == PS_EXPORT ? "" : " and a TRAFFIC", name);
    settings->topology.name = request->inputs.items[0];
    if (request->inputs.count > 1) {
        settings->traffic.name = request->inputs.items[request->inputs.count - 1];
        request->grid.more_topologies =
            (ps_texts){request->inputs.items + 1, request->inputs.count - 2, 0};
    }

    /* A load is a study of latency, which the due dates of `sync` take no heed of. With buffers,
     * `fifo` could deadlock. */
    bool has_load = has_axis(request, PS_AXIS_LOAD);
    if (!settings->schedule.algorithm)
        settings->schedule.algorithm = has_load && !has_axis(request, PS_AXIS_BUFFER)
                                           ? ps_menu_find(&ps_algorithms, "fifo")
                                           : ps_algorithms.rows;

    routing->paths_only = command == PS_ROUTE;
    routing->method_named = has_axis(request, PS_AXIS_ROUTING);
    bool is_default = command & (PS_RUN | PS_SWEEP) && !routing->method_named &&
                      !has_axis(request, PS_AXIS_ALGORITHM) && settings->schedule.round == 0 &&
                      !settings->schedule.pace && !has_load;
    routing->improve = request->improve || (is_default && !request->no_improve);
    routing->improve_named = request->improve || request->no_improve;
    return PS_OK;
}

static const ps_algorithm *algorithm_at(int64_t place)
{
    return (const void *)ps_menu_row(&ps_algorithms, (size_t)place);
}

static ps_status check_algorithm_takes(const ps_option *option, const ps_request *request,
                                       ps_context *context)
{
    const ps_values *swept = &request->grid.axes[PS_AXIS_ALGORITHM];
    bool taken = swept->count == 0 &&
                 ps_algorithm_takes(request->settings.schedule.algorithm, option->taken_by);
    for (size_t i = 0; i < swept->count; i++)
        taken |= ps_algorithm_takes(algorithm_at(swept->items[i]), option->taken_by);
    if (taken)
        return PS_OK;
    ps_set_message(context, "--%s applies only to", option->name);
    for (size_t i = 0, listed = 0; i < ps_algorithms.count; i++)
        if (ps_algorithm_takes(algorithm_at((int64_t)i), option->taken_by))
            ps_append(context->message, PS_MESSAGE_SIZE, " %s%s", listed++ > 0 ? "and " : "",
                      ps_menu_row(&ps_algorithms, i)->name);
    return PS_BAD_INPUT;
}

static ps_status check_applies(const ps_option *option, const ps_request *request,
                               const ps_problem_type *type, ps_context *context)
{
    if (type == &ps_shop_problem_type && !(option->commands & PS_SHOP))
        return ps_reject(context, "--%s does not apply to a shop", option->name);
    if (type == &ps_placement_problem_type && !(option->commands & PS_PLACE) &&
        option->offset != offsetof(ps_request, placement))
        return ps_reject(context, "--%s does not apply to a placement", option->name);
    if (type == &ps_routing_problem_type && option->not_for_traffic)
        return ps_reject(context, "--%s needs %s, not a network's traffic", option->name,
                         option->commands & PS_SHOP ? "a SHOP" : "a placement");
    return option->taken_by ? check_algorithm_takes(option, request, context) : PS_OK;
}

static ps_status check_standard_input(const ps_request *request, ps_context *context)
{
    const char *paths[PS_MOST_INPUT_FILES + PS_FILE_COUNT];
    size_t count = ps_list_input_files(&request->settings, paths), piped = 0;
    for (size_t i = 0; i < PS_FILE_COUNT && request->command->bit == PS_VERIFY; i++)
        if (request->files[i])
            paths[count++] = request->files[i];
    for (size_t i = 0; i < count; i++)
        piped += strcmp(paths[i], "-") == 0;
    return piped > 1 ? ps_reject(context, "only one input can come from standard input") : PS_OK;
}

/* Only reading a file of traffic shows whether it is in bytes. */
static ps_status check_units(const ps_request *request, ps_context *context)
{
    const ps_settings *settings = &request->settings;
    const ps_timing_options *timing = &settings->topology.timing;
    bool has_capacities = timing->capacity || timing->default_capacity;
    bool may_have_bytes = ps_traffic_is_file(&settings->traffic) || settings->input.traffic_unit ||
                          settings->traffic.message_size > 0;
    for (size_t i = 0; i < request->grid.more_traffic.count; i++)
        may_have_bytes |=
            ps_traffic_is_file(&(ps_traffic_settings){.name = request->grid.more_traffic.items[i]});
    if (has_axis(request, PS_AXIS_PACKET_SIZE) && !has_capacities && !may_have_bytes &&
        !request->files[PS_PCAP])
        return ps_reject(context, "--packet-size needs --capacity, --default-capacity, --pcap or "
                                  "traffic in bytes");
    if (timing->set_capacities.count > 0 && !has_capacities)
        return ps_reject(context, "--set-capacity needs --capacity or --default-capacity");
    if (timing->tick && !has_capacities && !timing->delay && !timing->default_delay)
        return ps_reject(context,
                         "--tick needs --capacity, --default-capacity, --delay or --default-delay");
    return PS_OK;
}

static ps_status check_weight(const ps_request *request, ps_context *context)
{
    const ps_values *swept = &request->grid.axes[PS_AXIS_ROUTING];
    bool taken = swept->count == 0 && ps_routing_takes_weights(request->settings.routing.method);
    for (size_t i = 0; i < swept->count; i++)
        taken |= ps_routing_takes_weights(
            (const void *)ps_menu_row(&ps_routings, (size_t)swept->items[i]));
    if (request->settings.routing.weight && !taken)
        return ps_reject(context, "--weight applies only to shortest and ecmp; give --routing");
    return PS_OK;
}

static ps_status check_load(const ps_request *request, ps_context *context)
{
    const ps_settings *settings = &request->settings;
    if (!has_axis(request, PS_AXIS_LOAD))
        return PS_OK;
    if (!settings->input.duration)
        return ps_reject(context, "--load needs --duration, in ticks or with a unit, such as 1e4");
    if (request->improve)
        return ps_reject(context, "--improve shortens a makespan, which --load does not study; "
                                  "give one");
    if (settings->input.replay)
        return ps_reject(context, "--load and --replay both set the releases; give one");
    if (has_axis(request, PS_AXIS_PACKETS) || has_axis(request, PS_AXIS_TOTAL) ||
        settings->traffic.message_size > 0)
        return ps_reject(context, "--load and --duration set the packets; leave out --packets, "
                                  "--total and --message-size");
    return PS_OK;
}

static ps_status check_chart(const ps_request *request, ps_context *context)
{
    if (!request->grid.x && !request->grid.y)
        return PS_OK;
    if (!ps_is_sweep(request))
        return ps_reject(context,
                         "--x and --y are for a sweep; give a list, such as --copies 1,10");
    if (!request->files[PS_SVG] && !request->files[PS_HTML])
        return ps_reject(context, "--x and --y need a chart; give --svg or --html");
    return PS_OK;
}

static ps_status check_together(const ps_request *request, ps_context *context)
{
    const ps_settings *settings = &request->settings;
    const char *const *files = request->files;
    if (request->improve && request->no_improve)
        return ps_reject(context, "--improve and --no-improve contradict each other; give one");
    if (settings->topology.relay && settings->topology.no_relay)
        return ps_reject(context, "--relay and --no-relay contradict each other; give one");
    if (request->improve && settings->schedule.pace)
        return ps_reject(context, "--improve would undo --pace; give one");
    if (ps_is_sweep(request) && (files[PS_SCHEDULE] || files[PS_MACHINE_STATS]))
        return ps_reject(context, "--schedule and --machine-stats are for one run, not a sweep");
    PS_TRY(check_standard_input(request, context));
    PS_TRY(check_units(request, context));
    PS_TRY(check_weight(request, context));
    PS_TRY(check_load(request, context));
    if (request->improve && has_axis(request, PS_AXIS_BUFFER) &&
        has_axis(request, PS_AXIS_ALGORITHM))
        return ps_reject(context,
                         "with --buffer, --improve plans a timetable; leave out --algorithm");
    PS_TRY(check_chart(request, context));
    if (has_axis(request, PS_AXIS_PACKETS) && has_axis(request, PS_AXIS_TOTAL))
        return ps_reject(context, "--packets and --total both set the packets; give one");
    if (!settings->placement.input.windows != !settings->placement.input.period)
        return ps_reject(context, "--windows and --period go together");

    const ps_trace_options *trace = &settings->routing.trace;
    if (!files[PS_PCAP] && (trace->nodes.count + trace->links.count > 0 || trace->snaplen > 0))
        return ps_reject(context, "--pcap-node, --pcap-link and --snaplen need --pcap");
    if (!files[PS_PCAP] && trace->window)
        return ps_reject(context, "--pcap-window needs --pcap");
    if (settings->routing.no_bound && (files[PS_CERTIFICATE] || files[PS_PROOF]))
        return ps_reject(context, "--%s proves a bound; leave out --no-bound",
                         files[PS_PROOF] ? "proof" : "certificate");
    return PS_OK;
}

static ps_status check_export(const ps_request *request, ps_context *context)
{
    const ps_settings *settings = &request->settings;
    const ps_traffic_settings *traffic = &settings->traffic;
    if (traffic->name && request->to)
        return ps_reject(context, "traffic is written as CSV; leave out --to, or the TRAFFIC");
    if (!traffic->name && (traffic->packets > 0 || traffic->total > 0))
        return ps_reject(context, "--packets and --total need a TRAFFIC");
    if (!traffic->name &&
        (traffic->message_size > 0 || settings->input.traffic_unit || settings->input.duration ||
         settings->input.matrix > 0 || settings->input.replay))
        return ps_reject(context, "--matrix, --traffic-unit, --duration, --replay and "
                                  "--message-size need a TRAFFIC");
    if (!traffic->name && settings->input.format && !ps_topology_is_file(&settings->topology))
        return ps_reject(context, "--format is the input's; give the output's with --to");
    return request->files[PS_OUTPUT] ? PS_OK : ps_reject(context, "export needs --output");
}

static ps_status check_verify(const ps_request *request, ps_context *context)
{
    for (size_t i = 0; i < PS_FILE_COUNT; i++)
        if (request->files[i])
            return PS_OK;
    return ps_reject(
        context, "nothing to verify; give --schedule, --pcap, --paths, --proof or --certificate");
}

ps_status ps_settle_request(ps_request *request, const ps_problem_type **type, ps_context *context)
{
    *type = type_of(request);
    PS_TRY(*type == &ps_shop_problem_type        ? settle_shop(request, context)
           : *type == &ps_placement_problem_type ? settle_placement(request, context)
                                                 : settle_routing(request, context));
    for (size_t i = 0; i < ps_option_count; i++)
        if (request->given[i])
            PS_TRY(check_applies(&ps_options[i], request, *type, context));
    PS_TRY(check_together(request, context));

    /* Lists of one value make one run. */
    for (ps_axis axis = PS_NO_AXIS; axis < PS_AXIS_END && !ps_is_sweep(request); axis++)
        if (request->grid.axes[axis].count == 1)
            ps_set_axis(&request->settings, axis, request->grid.axes[axis].items[0]);
    if (request->command->bit == PS_EXPORT)
        return check_export(request, context);
    return request->command->bit == PS_VERIFY ? check_verify(request, context) : PS_OK;
}
