/* From capacities and delays, as text, to service times and delays in ticks. */
#include "input/topology/timing.h"

#include "base/units.h"
#include "base/words.h"
#include "input/topology/tick.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* One of --capacity and --delay. */
typedef struct {
    const char *option, *example;
    double (*unit_of)(const char *text);
    char attribute[PS_NAME_SIZE];
    const char *unit;    /* of plain numbers; may be empty */
    char named_unit[16]; /* as in delay_ms or Capacity (Gbps) */
    bool dimensioned;    /* some value has a unit */
    double plain;        /* the largest that has none at all; or 0 */
    double least_plain;  /* the smallest such value above 0; or 0 */
    double *values;      /* by link, in bit/s or seconds */
} measure;

static ps_status parse_value(measure *m, const char *text, const char *own_unit, double *value,
                             ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *written = ps_split_unit(text, number);
    const char *name = *written ? written : *m->unit ? m->unit : own_unit;
    double factor = *name ? m->unit_of(name) : 1;
    if (factor == 0 || !ps_is_number(number))
        return ps_reject(context, "\"%.100s%.20s\" is not a %s such as %s", text,
                         *written ? "" : name, m->option, m->example);
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, PS_DECIMAL_POINT, &amount, context));
    *value = ps_amount_value(amount) * factor;
    m->dimensioned |= *name != '\0';
    if (*name == '\0' && *value > 0) {
        m->least_plain = m->plain > 0 ? fmin(m->least_plain, *value) : *value;
        m->plain = fmax(m->plain, *value);
    }
    return PS_OK;
}

/* The link's value of the attribute whose name is these two joined, or "". */
static const char *value_of(const ps_network *network, uint32_t link, const char *name,
                            const char *ending)
{
    size_t count, length = strlen(name);
    const ps_attribute *attributes = ps_link_attributes(network, link, &count);
    const char *found = "";
    for (size_t i = 0; i < count; i++) {
        const char *own = network->attribute_names.items[attributes[i].name];
        if (strncasecmp(own, name, length) == 0 && ps_is_keyword(own + length, ending) &&
            (!*found || strcmp(own, name) == 0))
            found = attributes[i].value;
    }
    return found;
}

static void name_link(const ps_network *network, uint32_t e, ps_context *context)
{
    ps_prefix_message(context, "link %u, from \"%.100s\" to \"%.100s\": ", e,
                      ps_node_name(network, network->links[e].from),
                      ps_node_name(network, network->links[e].to));
}

static ps_status lacks_value(const ps_network *network, const measure *m, bool zero,
                             ps_context *context)
{
    char names[PS_MESSAGE_SIZE / 3] = "";
    for (size_t i = 0; i < network->attribute_names.count; i++)
        ps_append(names, sizeof names, "%s%s", i > 0 ? ", " : "",
                  network->attribute_names.items[i]);
    return ps_reject(
        context, "its %s \"%.100s\" is %s; %sthe links' attributes are: %s", m->option,
        m->attribute, zero ? "0" : "missing",
        m->unit_of == ps_capacity_unit ? "give --default-capacity, or another attribute; " : "",
        *names ? names : "none");
}

static void take_argument(measure *m, const char *argument)
{
    const char *colon = strrchr(argument, ':');
    m->unit = colon && colon[1] && m->unit_of(colon + 1) > 0 ? colon + 1 : "";
    size_t length = *m->unit ? (size_t)(colon - argument) : strlen(argument), start;
    ps_append(m->attribute, sizeof m->attribute, "%.*s", (int)length, argument);

    length -= length > 0 && strchr(")]_", argument[length - 1]);
    char name[PS_NAME_SIZE] = "";
    ps_append(name, sizeof name, "%.*s", (int)length, argument);
    char *last = strrchr(name, '_');
    if (m->unit_of == ps_capacity_unit && last && ps_is_keyword(last, "s|sec")) /* GML's Mbit_s */
        *last = '/';
    for (start = length = strlen(name); start > 0 && !strchr(" _([", name[start - 1]);)
        start--;
    ps_append(m->named_unit, sizeof m->named_unit, "%s", name + start);
    if (!*m->unit && start > 0 && length - start > 1 && m->unit_of(m->named_unit) > 0)
        m->unit = m->named_unit;
}

/* A network that went through GML has the attribute under another spelling. */
static void respell(const ps_network *network, measure *m)
{
    char key[PS_NAME_SIZE];
    bool has_key = false;
    ps_gml_key(m->attribute, key);
    for (size_t i = 0; i < network->attribute_names.count; i++) {
        if (strcasecmp(network->attribute_names.items[i], m->attribute) == 0)
            return;
        has_key |= strcasecmp(network->attribute_names.items[i], key) == 0;
    }
    if (has_key)
        memcpy(m->attribute, key, sizeof key);
}

/* A capacity of 0 is missing, and `fallback` stands in if it is positive. The Topology Zoo keeps
 * the unit of LinkSpeed in LinkSpeedUnits. */
static ps_status read_values(const ps_network *network, measure *m, double fallback,
                             ps_context *context)
{
    bool any = false;
    respell(network, m);
    for (uint32_t e = 0; e < network->link_count; e++) {
        const char *text = value_of(network, e, m->attribute, "");
        text = ps_is_missing(text) ? "" : text;
        ps_status status = PS_OK;
        any |= *text != '\0';
        if (*text)
            status = parse_value(m, text, value_of(network, e, m->attribute, "unit|units"),
                                 &m->values[e], context);
        if (status == PS_OK && (!*text || (m->values[e] == 0 && m->unit_of == ps_capacity_unit)))
            status =
                (m->values[e] = fallback) > 0 ? PS_OK : lacks_value(network, m, *text, context);
        if (status != PS_OK) {
            name_link(network, e, context);
            return status;
        }
    }
    if (!any && network->link_count > 0)
        ps_warn(context, "no link has the attribute \"%s\"; all get the default capacity",
                m->attribute);
    return PS_OK;
}

/* `text` is the argument of --tick. A plain number is in seconds, like the report's. */
static ps_status take_tick(ps_network *network, const ps_link_times *times, const char *text,
                           ps_context *context)
{
    if (!network->real_time)
        return ps_reject(context, "the delays are plain ticks; give their unit, or leave this out");
    if (strcmp(text, "0.1.0") == 0)
        return ps_choose_first_release_tick(network, times, context);
    measure tick = {"time", "250ns", ps_time_unit, .unit = ""};
    double seconds;
    PS_TRY(parse_value(&tick, text, "", &seconds, context));
    return ps_impose_tick(network, times, seconds, context);
}

/* Plain delays are ticks where nothing has a unit, and otherwise seconds. But a delay of 3 is
 * far more often meant in milliseconds, so it is refused. */
static ps_status check_plain_delays(const ps_network *network, const measure *delay,
                                    ps_context *context)
{
    for (uint32_t e = 0; e < network->link_count; e++) {
        double value = network->real_time ? delay->plain : delay->values[e];
        if (network->real_time ? value >= 1 : value != floor(value))
            return ps_reject(
                context, "the delay %g is ambiguous without a unit; give one, as in --delay %s:ms",
                value, delay->attribute);
    }
    return PS_OK;
}

/* Plain capacities are in bit/s, but people often mean Mbit/s or Gbit/s. The signs are a link
 * slower than a modem, or a network with no link as fast as 1 Mbit/s. */
static bool seems_too_slow(const measure *capacity)
{
    return capacity->plain > 0 && (capacity->least_plain < 1e4 || capacity->plain < 1e6);
}

static ps_status read_capacities(const ps_network *network, const ps_timing_options *options,
                                 measure *capacity, ps_context *context)
{
    double fallback = 0;
    if (options->default_capacity) {
        measure given = *capacity;
        PS_TRY(ps_at(context, "--default-capacity", 0,
                     parse_value(&given, options->default_capacity, "", &fallback, context)));
        if (fallback == 0)
            return ps_reject(context, "--default-capacity: give more than 0");
        if (seems_too_slow(&given))
            ps_warn(context,
                    "--default-capacity is read as just %g bit/s; give its unit, as in %gMbps or "
                    "%gbps",
                    fallback, fallback, fallback);
    }
    if (!options->capacity) {
        for (uint32_t e = 0; e < network->link_count; e++)
            capacity->values[e] = fallback;
        return PS_OK;
    }
    PS_TRY(read_values(network, capacity, fallback, context));
    if (seems_too_slow(capacity))
        ps_warn(context,
                "a capacity without a unit is read as just %g bit/s; give the unit, as in "
                "--capacity %.100s:Mbps or %.100s:bps",
                capacity->least_plain, capacity->attribute, capacity->attribute);
    return PS_OK;
}

static ps_status time_links(ps_network *network, const ps_timing_options *options, double *services,
                            double *delays, ps_context *context)
{
    measure capacity = {"capacity", "10Gbps", ps_capacity_unit, .unit = "", .values = services};
    measure delay = {"delay", "2ms", ps_time_unit, .unit = "", .values = delays};
    double tick = ps_tick_seconds(network);
    take_argument(&capacity, options->capacity ? options->capacity : "");
    take_argument(&delay, options->delay ? options->delay : "");
    PS_TRY(read_capacities(network, options, &capacity, context));
    if (options->delay)
        PS_TRY(read_values(network, &delay, 0, context));
    bool rated = options->capacity || options->default_capacity;
    network->real_time = rated || delay.dimensioned;
    PS_TRY(check_plain_delays(network, &delay, context));

    if (rated)
        network->packet_size = ps_packet_size(network);
    double bits = 8 * (double)network->packet_size;
    for (uint32_t e = 0; e < network->link_count; e++) {
        services[e] = rated ? bits / services[e] : tick;
        delays[e] *= network->real_time ? 1 : tick;
    }
    ps_link_times times = {services, delays, options->delays_only};
    return options->tick
               ? ps_at(context, "--tick", 0, take_tick(network, &times, options->tick, context))
               : ps_choose_tick(network, &times, context);
}

ps_status ps_time_links(ps_network *network, const ps_timing_options *options, ps_context *context)
{
    network->packet_size = options->packet_size;
    if (network->link_count == 0 ||
        (!options->capacity && !options->default_capacity && !options->delay))
        return PS_OK;
    ps_arena arena = {0};
    double *values;
    ps_status status =
        PS_NEW(&arena, values, 2 * (size_t)network->link_count)
            ? time_links(network, options, values, values + network->link_count, context)
            : ps_out_of_memory(context);
    ps_arena_free(&arena);
    return status;
}

ps_status ps_parse_duration(const ps_network *network, const char *text, ps_decimal decimal,
                            double *ticks, ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *written = ps_split_unit(text, number);
    double factor = *written ? ps_time_unit(written) : 1e-6;
    if (factor > 0 && *written && ps_is_number(number) && !network->real_time)
        return ps_reject(
            context,
            "%.40s has a unit, but the distances have none; give --delay ATTR:UNIT, or plain ticks",
            text);
    if (factor == 0 || !network->real_time) {
        ps_time time;
        PS_TRY(ps_parse_time(text, decimal, &time, context));
        *ticks = (double)time;
        return PS_OK;
    }
    ps_amount amount;
    PS_TRY(ps_parse_amount(number, decimal, &amount, context));
    *ticks = ps_amount_value(amount) * factor / ps_tick_seconds(network);
    return PS_OK;
}
