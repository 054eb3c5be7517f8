#include "problem/attributes.h"

#include "base/units.h"
#include "input/topology/measure.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *option, *plural;
    double (*unit_of)(const char *text);
    const char *names[3]; /* keywords, from the best to the worst attribute to suggest */
} quantity;

/* The Topology Zoo's LinkSpeedRaw is a plain number where its LinkSpeed may be a range. SNDlib's
 * module_capacity is what could be installed. */
static const quantity capacities = {
    "--capacity",
    "capacities",
    ps_capacity_unit,
    {"capacity|linkcapacity|linkspeedraw",
     "cap|bandwidth|linkbandwidth|bw|speed|linkspeed|rate|linkrate|datarate|bitrate",
     "modulecapacity"}};

/* BookSim's latency includes the service time, and its delay does not. */
static const quantity delays = {
    "--delay",
    "delays",
    ps_time_unit,
    {"delay|linkdelay|propagationdelay|propdelay", "latency|linklatency", "dl"}};

/* A name may end in its unit, as in "Capacity (Gbps)" or delay_ms. */
static bool is_named(const char *name, const char *keywords, const quantity *q)
{
    char unit[PS_UNIT_SIZE], stem[PS_NAME_SIZE] = "";
    if (ps_is_keyword(name, keywords))
        return true;
    if (!ps_last_word(name, q == &capacities, unit) || *unit == '\0' || q->unit_of(unit) == 0)
        return false;
    size_t length = strlen(name) - strlen(unit) - (strchr(")]_", name[strlen(name) - 1]) != NULL);
    while (length > 0 && strchr(" _([", name[length - 1]))
        length--;
    ps_append(stem, sizeof stem, "%.*s", (int)length, name);
    return ps_is_keyword(stem, keywords);
}

/* Whether the text starts with a number above 0. */
static bool is_positive(const char *text)
{
    text += strspn(text, " +");
    text += strspn(text, "0.");
    return *text >= '1' && *text <= '9';
}

static bool has_positive_value(const ps_network *network, size_t name)
{
    for (size_t i = 0; i < network->attributes.count; i++)
        if (network->attributes.items[i].name == name &&
            is_positive(network->attributes.items[i].value))
            return true;
    return false;
}

static bool is_used(const char *name, const ps_settings *settings)
{
    const ps_timing_options *timing = &settings->topology.timing;
    const char *weight = settings->routing.weight;
    return (weight && strcasecmp(weight, name) == 0) ||
           strcasecmp(ps_capacity_measure(timing->capacity).attribute, name) == 0 ||
           strcasecmp(ps_delay_measure(timing->delay).attribute, name) == 0;
}

/* The attribute that holds the quantity; NULL if there is none, or if it is all 0 or is in use. */
static const char *find_unused(const ps_network *network, const quantity *q,
                               const ps_settings *settings)
{
    bool is_present = false;
    for (size_t rank = 0; rank < PS_COUNT_OF(q->names) && !is_present; rank++) {
        for (size_t i = 0; i < network->attribute_names.count; i++) {
            const char *name = network->attribute_names.items[i];
            if (!is_named(name, q->names[rank], q))
                continue;
            if (has_positive_value(network, i))
                return is_used(name, settings) ? NULL : name;
            is_present = q == &delays; /* a delay of 0 is a value, and a capacity of 0 is none */
        }
    }
    return NULL;
}

static void add_advice(const quantity *q, const char *name, char lack[PS_MESSAGE_SIZE],
                       char advice[PS_MESSAGE_SIZE])
{
    const char *quote = strpbrk(name, " ()[]") ? "\"" : "";
    ps_append(lack, PS_MESSAGE_SIZE, "%s%s in \"%.100s\"", *lack ? " and " : "", q->plural, name);
    ps_append(advice, PS_MESSAGE_SIZE, " %s %s%.100s%s", q->option, quote, name, quote);
}

/* A placement has no use for capacities. --default-delay alone is meant for all links. */
bool ps_warn_of_unused_attributes(const ps_network *network, const ps_settings *settings,
                                  ps_context *context)
{
    const ps_timing_options *timing = &settings->topology.timing;
    const char *capacity = timing->capacity || timing->delays_only
                               ? NULL
                               : find_unused(network, &capacities, settings);
    const char *delay = ps_has_delays(timing) ? NULL : find_unused(network, &delays, settings);
    char lack[PS_MESSAGE_SIZE] = "", advice[PS_MESSAGE_SIZE] = "";
    if (capacity)
        add_advice(&capacities, capacity, lack, advice);
    if (delay)
        add_advice(&delays, delay, lack, advice);
    if (capacity || delay)
        ps_warn(context, "%.400s: the links' %s are not used; to use them, give%s",
                settings->topology.name, lack, advice);
    return capacity || delay;
}
