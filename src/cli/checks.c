/* What the operands mean, and which options go together. */
#include "cli/options.h"

#include "verify/verify.h"

#include <string.h>

static bool is_piped(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static const ps_algorithm *algorithm_at(int64_t place)
{
    return (const void *)ps_menu_row(&ps_algorithms, (size_t)place);
}

static ps_status check_algorithm_takes(const ps_option *option, const ps_arguments *arguments,
                                       ps_context *context)
{
    const ps_values *swept = &arguments->grid.axes[PS_AXIS_ALGORITHM];
    bool taken = swept->count == 0 &&
                 ps_algorithm_takes(arguments->settings.schedule.algorithm, option->needs);
    for (size_t i = 0; i < swept->count; i++)
        taken |= ps_algorithm_takes(algorithm_at(swept->items[i]), option->needs);
    if (taken)
        return PS_OK;
    ps_set_message(context, "--%s applies only to", option->name);
    for (size_t i = 0, listed = 0; i < ps_algorithms.count; i++)
        if (ps_algorithm_takes(algorithm_at((int64_t)i), option->needs))
            ps_append(context->message, PS_MESSAGE_SIZE, " %s%s", listed++ > 0 ? "and " : "",
                      ps_menu_row(&ps_algorithms, i)->name);
    return PS_BAD_INPUT;
}

static ps_status check_applies(const ps_option *option, const ps_arguments *arguments,
                               ps_context *context)
{
    if (arguments->settings.shop && !(option->commands & PS_SHOP))
        return ps_reject(context, "--%s does not apply to a shop", option->name);
    if (arguments->settings.jobs && !(option->commands & PS_PLACE) &&
        option->offset != offsetof(ps_arguments, placement))
        return ps_reject(context, "--%s does not apply to a placement", option->name);
    if (arguments->settings.traffic && option->networkless)
        return ps_reject(context, "--%s needs %s, not a network's traffic", option->name,
                         option->commands & PS_SHOP ? "a SHOP" : "a placement");
    return option->needs ? check_algorithm_takes(option, arguments, context) : PS_OK;
}

/* One operand is a shop, where the command takes those. For a placement, the second is its jobs. */
static ps_status check_operands(const ps_command *command, ps_arguments *arguments,
                                ps_context *context)
{
    ps_settings *settings = &arguments->settings;
    const char *schedule = arguments->files[PS_SCHEDULE];
    bool places =
        command->bit == PS_PLACE || arguments->placement ||
        (command->bit == PS_VERIFY && settings->traffic && schedule && ps_is_placement(schedule));
    const char *name = command->choice.name;
    if (command->bit == PS_SHOP && (!settings->topology || settings->traffic))
        return ps_reject(context, "shop needs one SHOP; see pktsync shop --help");
    if (places && !settings->traffic)
        return ps_reject(context, "%s needs a TOPOLOGY and JOBS; see pktsync %s --help", name,
                         name);
    if (places) {
        settings->jobs = settings->traffic;
        settings->traffic = NULL;
        settings->timing.delays_only = true;
    } else if (settings->topology && !settings->traffic && strstr(command->operands, "SHOP") &&
               (command->bit == PS_SHOP || ps_names_file(settings->topology, true))) {
        settings->shop = settings->topology;
        settings->topology = NULL;
    } else if (!(command->bit == PS_EXPORT ? settings->topology : settings->traffic)) {
        return ps_reject(context, "%s needs a TOPOLOGY%s; see pktsync %s --help", name,
                         command->bit == PS_EXPORT ? "" : " and a TRAFFIC", name);
    }
    if (!settings->schedule.algorithm)
        settings->schedule.algorithm =
            settings->shop ? ps_menu_find(&ps_algorithms, "fsa") : ps_algorithms.rows;
    return PS_OK;
}

/* Lists of one value make one run, unless an option asks for a sweep's rows. */
static ps_status settle_shop(ps_arguments *arguments, ps_context *context)
{
    const ps_values *axes = arguments->grid.axes;
    ps_settings *settings = &arguments->settings;
    arguments->sweeps = arguments->files[PS_OUTPUT] || arguments->resume || arguments->grid.shard;
    for (ps_axis axis = PS_NO_AXIS; axis < PS_AXIS_END; axis++)
        arguments->sweeps |= axes[axis].count > 1;
    if (arguments->sweeps && (arguments->files[PS_SCHEDULE] || arguments->files[PS_MACHINE_STATS]))
        return ps_reject(context, "--schedule and --machine-stats are for one run, not a sweep");
    if (axes[PS_AXIS_PACKETS].count == 1)
        settings->packets = axes[PS_AXIS_PACKETS].items[0];
    if (axes[PS_AXIS_ALGORITHM].count == 1)
        settings->schedule.algorithm = algorithm_at(axes[PS_AXIS_ALGORITHM].items[0]);
    if (axes[PS_AXIS_SEED].count == 1)
        settings->seed = axes[PS_AXIS_SEED].items[0];
    return PS_OK;
}

/* Whoever names a method, or says how it is to run, gets just that. */
static ps_status settle_improve(const ps_command *command, bool algorithm_named,
                                ps_arguments *arguments, ps_context *context)
{
    ps_settings *settings = &arguments->settings;
    if (arguments->improve && arguments->no_improve)
        return ps_reject(context, "--improve and --no-improve contradict each other; give one");
    if (arguments->improve && settings->schedule.pace)
        return ps_reject(context, "--improve would undo --pace; give one");
    bool is_default = command->bit & (PS_RUN | PS_SWEEP) && !settings->shop &&
                      !settings->routing_named && !algorithm_named &&
                      settings->schedule.round == 0 && !settings->schedule.pace;
    settings->improve = arguments->improve || (is_default && !arguments->no_improve);
    settings->improve_named = arguments->improve || arguments->no_improve;
    return PS_OK;
}

static ps_status check_together(const ps_command *command, const ps_arguments *arguments,
                                ps_context *context)
{
    const ps_settings *settings = &arguments->settings;
    int piped = is_piped(settings->topology) + is_piped(settings->traffic) +
                is_piped(settings->shop) + is_piped(settings->jobs) +
                is_piped(settings->placing.machine_times) + is_piped(settings->placing.windows) +
                is_piped(settings->input.hosts);
    for (size_t i = 0; i < PS_FILE_COUNT && command->bit == PS_VERIFY; i++)
        piped += is_piped(arguments->files[i]);
    if (piped > 1)
        return ps_reject(context, "only one input can come from standard input");
    if (settings->timing.packet_size > 0 && !settings->timing.capacity &&
        !settings->timing.default_capacity)
        return ps_reject(context, "--packet-size needs --capacity or --default-capacity");
    if (settings->timing.tick && !settings->timing.capacity && !settings->timing.default_capacity &&
        !settings->timing.delay)
        return ps_reject(context, "--tick needs --capacity, --default-capacity or --delay");
    const ps_values *axes = arguments->grid.axes;
    if ((settings->packets > 0 && settings->total > 0) ||
        (axes[PS_AXIS_PACKETS].count > 0 && axes[PS_AXIS_TOTAL].count > 0))
        return ps_reject(context, "--packets and --total both set the packets; give one");

    if (!settings->placing.windows != !settings->placing.period)
        return ps_reject(context, "--windows and --period go together");
    const ps_trace_options *trace = &arguments->trace;
    if (!arguments->files[PS_PCAP] &&
        (trace->nodes.count + trace->links.count > 0 || trace->snaplen > 0))
        return ps_reject(context, "--pcap-node, --pcap-link and --snaplen need --pcap");
    if (settings->no_bound && (arguments->files[PS_CERTIFICATE] || arguments->files[PS_PROOF]))
        return ps_reject(context, "--%s proves a bound; leave out --no-bound",
                         arguments->files[PS_PROOF] ? "proof" : "certificate");
    return PS_OK;
}

ps_status ps_settle_arguments(const ps_command *command, const bool *given, ps_arguments *arguments,
                              ps_context *context)
{
    ps_settings *settings = &arguments->settings;
    settings->snapshots = command->bit == PS_RUN && arguments->files[PS_HTML];
    settings->details = settings->snapshots || arguments->files[PS_LINK_STATS] ||
                        arguments->files[PS_FLOW_STATS] || arguments->files[PS_MACHINE_STATS];
    PS_TRY(check_operands(command, arguments, context));
    bool algorithm_named = false;
    for (size_t i = 0; i < ps_option_count; i++) {
        if (given[i])
            PS_TRY(check_applies(&ps_options[i], arguments, context));
        settings->routing_named |= given[i] && ps_options[i].axis == PS_AXIS_ROUTING;
        algorithm_named |= given[i] && ps_options[i].axis == PS_AXIS_ALGORITHM;
    }
    PS_TRY(settle_improve(command, algorithm_named, arguments, context));
    if (command->bit == PS_SHOP)
        PS_TRY(settle_shop(arguments, context));
    if (!arguments->files[PS_OUTPUT] &&
        (arguments->sweeps || command->bit & (PS_SWEEP | PS_EXPORT)))
        arguments->files[PS_OUTPUT] = "-";
    return check_together(command, arguments, context);
}
