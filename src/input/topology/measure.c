#include "input/topology/measure.h"

#include "base/number.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static bool is_capacity(const ps_measure *m)
{
    return m->unit_of == ps_capacity_unit;
}

static void take_argument(ps_measure *m, const char *argument)
{
    const char *colon = strrchr(argument, ':');
    bool has_unit = colon && colon[1] && m->unit_of(colon + 1) > 0;
    size_t length = has_unit ? (size_t)(colon - argument) : strlen(argument);
    ps_append(m->attribute, sizeof m->attribute, "%.*s", (int)length, argument);
    char word[PS_UNIT_SIZE];
    if (has_unit)
        ps_append(m->unit, sizeof m->unit, "%s", colon + 1);
    else if (ps_last_word(m->attribute, is_capacity(m), word) && strlen(word) > 1 &&
             m->unit_of(word) > 0)
        memcpy(m->unit, word, sizeof word);
}

ps_measure ps_capacity_measure(const char *argument)
{
    ps_measure m = {"capacity", "10Gbps", .unit_of = ps_capacity_unit};
    take_argument(&m, argument ? argument : "");
    return m;
}

ps_measure ps_delay_measure(const char *argument)
{
    ps_measure m = {"delay", "2ms", .unit_of = ps_time_unit};
    take_argument(&m, argument ? argument : "");
    return m;
}

static ps_status parse_value(ps_measure *m, const char *text, const char *own_unit, double *value,
                             ps_context *context)
{
    char number[PS_NUMERAL_SIZE];
    const char *written = ps_split_unit(text, number);
    const char *name = *written ? written : *m->unit ? m->unit : own_unit;
    double factor = *name ? m->unit_of(name) : 1;
    if (factor == 0 || !ps_is_number(number))
        return ps_reject(context, "\"%.100s%.20s\" is not a %s such as %s", text,
                         *written ? "" : name, m->noun, m->example);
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

ps_status ps_measure_parse(ps_measure *measure, const char *text, double *value,
                           ps_context *context)
{
    return parse_value(measure, text, "", value, context);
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

static ps_status lacks_value(const ps_network *network, const ps_measure *m, bool zero,
                             ps_context *context)
{
    char names[PS_MESSAGE_SIZE / 3] = "";
    for (size_t i = 0; i < network->attribute_names.count; i++)
        ps_append(names, sizeof names, "%s%s", i > 0 ? ", " : "",
                  network->attribute_names.items[i]);
    return ps_reject(context,
                     "its %s \"%.100s\" is %s; give %s, or another attribute; the links' "
                     "attributes are: %s",
                     m->noun, m->attribute, zero ? "0" : "missing",
                     is_capacity(m) ? "--default-capacity" : "--default-delay",
                     *names ? names : "none");
}

bool ps_has_link_attribute(const ps_network *network, const char *name)
{
    for (size_t i = 0; i < network->attribute_names.count; i++)
        if (strcasecmp(network->attribute_names.items[i], name) == 0)
            return true;
    return false;
}

/* A network that went through GML has the attribute under another spelling. */
static void respell(const ps_network *network, ps_measure *m)
{
    char key[PS_NAME_SIZE];
    ps_gml_key(m->attribute, key);
    if (!ps_has_link_attribute(network, m->attribute) && ps_has_link_attribute(network, key))
        memcpy(m->attribute, key, sizeof key);
}

/* The Topology Zoo keeps the unit of LinkSpeed in LinkSpeedUnits. */
static ps_status measure_link(ps_measure *m, const ps_network *network, uint32_t link,
                              double fallback, double *value, ps_context *context)
{
    const char *text = value_of(network, link, m->attribute, "");
    bool given = !ps_is_missing(text);
    if (given)
        PS_TRY(parse_value(m, text, value_of(network, link, m->attribute, "unit|units"), value,
                           context));
    if (!given || (*value == 0 && is_capacity(m)))
        *value = fallback;
    return isnan(*value) ? lacks_value(network, m, given, context) : PS_OK;
}

ps_status ps_measure_links(ps_measure *measure, const ps_network *network, double fallback,
                           double *values, ps_context *context)
{
    bool any = false;
    respell(network, measure);
    for (uint32_t e = 0; e < network->link_count; e++) {
        any = any || !ps_is_missing(value_of(network, e, measure->attribute, ""));
        if (isnan(values[e]) &&
            measure_link(measure, network, e, fallback, &values[e], context) != PS_OK) {
            name_link(network, e, context);
            return PS_BAD_INPUT;
        }
    }
    if (!any)
        ps_warn(context, "no link has the attribute \"%s\"; all get the default %s",
                measure->attribute, measure->noun);
    return PS_OK;
}
