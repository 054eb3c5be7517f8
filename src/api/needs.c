/* An option that only restates a default, or that guards against a fault which this input happens
 * not to have, has done what was asked. It gets no warning. */
#include "api/needs.h"

#include "api/options.h"
#include "input/input.h"
#include "problem/attributes.h"
#include "problem/inputs.h"

#include <math.h>
#include <string.h>

typedef struct {
    const ps_request *request;
    const ps_settings *settings;
    const ps_inputs *inputs;
} situation;

/* The network. */

static bool has_topology_source(const situation *s)
{
    return s->settings->topology.arrays || ps_topology_is_file(&s->settings->topology);
}

static bool has_switches(const situation *s)
{
    return ps_has_switches(&s->inputs->network);
}

/* The traffic. */

static bool has_traffic(const situation *s)
{
    return s->settings->traffic.name != NULL;
}

static bool has_traffic_file(const situation *s)
{
    return ps_traffic_is_file(&s->settings->traffic);
}

static bool has_amounts(const situation *s)
{
    return s->settings->traffic.arrays || has_traffic_file(s);
}

static bool has_pattern(const situation *s)
{
    return !has_amounts(s);
}

/* --format is the traffic's if only traffic has that format, unless --traffic-format is given. */
static bool has_file_in_format(const situation *s)
{
    const ps_input_options *input = &s->settings->input;
    return ps_format_for(input, true) ? ps_topology_is_file(&s->settings->topology)
                                      : has_traffic_file(s) && !input->traffic_format;
}

static bool has_rates(const situation *s)
{
    return s->inputs->has_rates || s->settings->traffic.load > 0;
}

static bool has_times(const situation *s)
{
    const ps_traffic *traffic = &s->inputs->traffic;
    return traffic->timed.count > 0 || traffic->demands.count == 0;
}

/* The commands that solve refuse a packet size that nothing uses. Scaled traffic keeps only the
 * proportions of its bytes. */
static bool has_bytes(const situation *s)
{
    if (!(s->request->command->bit & (PS_EXPORT | PS_VERIFY)))
        return true;
    return ps_has_capacities(&s->settings->topology.timing) || s->request->files[PS_PCAP] ||
           (s->inputs->traffic.from_bytes && s->settings->traffic.total == 0);
}

static bool has_free_paths(const situation *s)
{
    const ps_traffic *traffic = &s->inputs->traffic;
    return traffic->demands.count == 0 || !ps_traffic_is_routed(traffic);
}

/* The methods. In a sweep it is enough that one of the listed ones has a use for the option. */

static bool runs_algorithm(const situation *s, const char *name)
{
    const ps_values *swept = &s->request->grid.axes[PS_AXIS_ALGORITHM];
    bool found =
        swept->count == 0 && strcmp(ps_name_of(s->settings->schedule.algorithm), name) == 0;
    for (size_t i = 0; i < swept->count; i++)
        found |= strcmp(ps_menu_row(&ps_algorithms, (size_t)swept->items[i])->name, name) == 0;
    return found;
}

static bool solves_lp(const situation *s)
{
    const ps_routing_settings *routing = &s->settings->routing;
    const ps_values *swept = &s->request->grid.axes[PS_AXIS_ROUTING];
    bool needed = !routing->no_bound || routing->improve || ps_routing_needs_lp(routing->method);
    for (size_t i = 0; i < swept->count; i++)
        needed |=
            ps_routing_needs_lp((const void *)ps_menu_row(&ps_routings, (size_t)swept->items[i]));
    return needed && !s->settings->shop.name;
}

/* The search for a better schedule runs only where the LP is solved. */
static bool searches_network(const situation *s)
{
    const ps_settings *settings = s->settings;
    return solves_lp(s) || (settings->routing.buffer != PS_UNLIMITED &&
                            settings->traffic.load == 0 && runs_algorithm(s, "sync"));
}

static bool has_timed_work(const situation *s)
{
    return searches_network(s) || runs_algorithm(s, "exact");
}

/* A time limit takes the place of exact's limit on work, and --steps that of refine's. */
static bool has_counted_work(const situation *s)
{
    return searches_network(s) || (runs_algorithm(s, "exact") && isinf(s->settings->time_limit)) ||
           (runs_algorithm(s, "refine") && s->settings->schedule.steps == 0);
}

/* Files and shops. */

static bool has_trace(const situation *s)
{
    return s->request->files[PS_PCAP] != NULL;
}

static bool has_hops(const situation *s)
{
    return s->request->command->bit != PS_VERIFY || s->request->files[PS_SCHEDULE] || has_trace(s);
}

static bool has_first_jobs(const situation *s)
{
    return ps_template_operations(&s->inputs->shop) > 0;
}

typedef enum { NO_INPUT, TOPOLOGY, TRAFFIC, SHOP } input_kind;

/* A warning is "INPUT LACK, so --OPTION has no effect; ADVICE", for the first need that is not met.
 */
/* clang-format off */
static const struct need {
    unsigned bit;
    input_kind input;
    bool (*is_met)(const situation *s);
    const char *lack, *advice;
} needs[] = {
    {PS_NEEDS_TOPOLOGY_SOURCE, TOPOLOGY, has_topology_source, "is a generator",
     "give it only with a file"},
    {PS_NEEDS_SWITCHES, TOPOLOGY, has_switches, "has no switches, and all its nodes forward",
     "leave it out"},
    {PS_NEEDS_PARTS, TOPOLOGY, has_topology_source, "is connected until links fail",
     "for what failures cut off, give --drop-unreachable"},
    {PS_NEEDS_FILE_IN_FORMAT, NO_INPUT, has_file_in_format,
     "no input is a file to be read in that format", "leave it out"},
    {PS_NEEDS_TRAFFIC, NO_INPUT, has_traffic, "there is no TRAFFIC", "give one, or leave it out"},
    {PS_NEEDS_TRAFFIC_FILE, TRAFFIC, has_traffic_file, "is not a file", "leave it out"},
    {PS_NEEDS_AMOUNTS, TRAFFIC, has_amounts, "is a pattern", "give --message-size"},
    {PS_NEEDS_PATTERN, TRAFFIC, has_pattern, "is not a pattern", "give --traffic-unit"},
    {PS_NEEDS_RATES, TRAFFIC, has_rates, "is not in rates",
     "give --load, or a file with a --traffic-unit such as Mbps"},
    {PS_NEEDS_TIMES, TRAFFIC, has_times, "has no times",
     "give a capture, a file of flows, or a column named release"},
    {PS_NEEDS_BYTES, TRAFFIC, has_bytes, "is not counted out in bytes",
     "give traffic in bytes, without --total"},
    {PS_NEEDS_FREE_PATHS, TRAFFIC, has_free_paths, "fixes every path",
     "remove the columns path and links to route anew"},
    {PS_NEEDS_LP, NO_INPUT, solves_lp, "no LP is solved", "leave out --no-bound"},
    {PS_NEEDS_TIMED_WORK, NO_INPUT, has_timed_work, "nothing that runs has a limit on time",
     "it is for the LP, the search and exact"},
    {PS_NEEDS_COUNTED_WORK, NO_INPUT, has_counted_work, "nothing that runs has a limit on work",
     "it is for the LP, the search, refine without --steps, and exact without --time-limit"},
    {PS_NEEDS_HOPS, NO_INPUT, has_hops, "no hops are checked", "give --schedule or --pcap"},
    {PS_NEEDS_TRACE, NO_INPUT, has_trace, "no trace is written", "give --pcap"},
    {PS_NEEDS_FIRST_JOBS, SHOP, has_first_jobs, "starts with no jobs",
     "it does not multiply those that arrive"},
};
/* clang-format on */

/* Returns whether it warned. */
static bool warn_if_idle(const ps_option *option, const situation *s, ps_context *context)
{
    const char *const names[] = {[NO_INPUT] = "",
                                 [TOPOLOGY] = s->settings->topology.name,
                                 [TRAFFIC] = s->settings->traffic.name,
                                 [SHOP] = s->settings->shop.name};
    for (const struct need *need = needs; need < needs + PS_COUNT_OF(needs); need++) {
        if (!(option->needs & need->bit) || need->is_met(s))
            continue;
        ps_warn(context, "%.500s%s%s, so --%s has no effect; %s", names[need->input],
                need->input == NO_INPUT ? "" : " ", need->lack, option->name, need->advice);
        return true;
    }
    return false;
}

void ps_check_needs(void *check, const ps_settings *settings, const ps_inputs *inputs)
{
    ps_needs_check *c = check;
    situation s = {c->request, settings, inputs};
    for (size_t i = 0; i < ps_option_count; i++)
        if (c->request->given[i] && !c->warned[i])
            c->warned[i] = warn_if_idle(&ps_options[i], &s, c->context);
    if (c->request->command->bit != PS_EXPORT && !c->warned_of_attributes)
        c->warned_of_attributes =
            ps_warn_of_unused_attributes(&inputs->network, settings, c->context);
}
