/* Equal-cost paths must tie exactly, and in doubles 0.1 + 0.2 is not 0.3. So the weights are scaled
 * by a power of ten, and rounded to whole numbers. */
#include "route/weights.h"

#include "base/number.h"
#include "base/words.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* The most that the scaled weights add up to. Below it, the error of a double cannot change how a
 * decimal rounds, and every distance is exact. */
static const double MOST_TOTAL = 1e14;

/* The attribute of this name, or else one that differs only in case; or else PS_NONE. */
static uint32_t find_attribute(const ps_network *network, const char *name)
{
    uint32_t found = PS_NONE;
    for (uint32_t i = 0; i < network->attribute_names.count; i++) {
        const char *own = network->attribute_names.items[i];
        if (strcmp(own, name) == 0 || (found == PS_NONE && strcasecmp(own, name) == 0))
            found = i;
    }
    return found;
}

static ps_status reject_attribute(const ps_network *network, const char *name, ps_context *context)
{
    char names[PS_MESSAGE_SIZE / 3] = "";
    for (size_t i = 0; i < network->attribute_names.count; i++)
        ps_append(names, sizeof names, "%s%s", i > 0 ? ", " : "",
                  network->attribute_names.items[i]);
    return ps_reject(
        context, "--weight: no link has the attribute \"%.100s\"; the links' attributes are: %s",
        name, *names ? names : "none");
}

static ps_status read_weight(const ps_network *network, uint32_t link, uint32_t attribute,
                             double *weight, ps_context *context)
{
    size_t count;
    const ps_attribute *attributes = ps_link_attributes(network, link, &count);
    const char *text = "";
    for (size_t i = 0; i < count; i++)
        if (attributes[i].name == attribute)
            text = attributes[i].value;
    if (ps_is_missing(text))
        return ps_reject(context, "its weight is missing; give every link one");
    ps_amount amount;
    bool is_negative = *text == '-' && ps_is_number(text);
    if (!is_negative)
        PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, context));
    *weight = is_negative ? 0 : ps_amount_value(amount);
    if (*weight == 0)
        return ps_reject(context, "its weight is %.100s, so packets could loop; give more than 0",
                         text);
    return PS_OK;
}

/* Adds the link's name to the message. */
static ps_status blame(const ps_network *network, uint32_t link, ps_context *context)
{
    ps_prefix_message(context, "--weight: link %u, from \"%.100s\" to \"%.100s\": ", link,
                      ps_node_name(network, network->links[link].from),
                      ps_node_name(network, network->links[link].to));
    return PS_BAD_INPUT;
}

static ps_status make_whole(const ps_network *network, double *weights, ps_context *context)
{
    double total = 0, scale = 1;
    for (uint32_t e = 0; e < network->link_count; e++)
        total += weights[e];
    while (total * scale <= MOST_TOTAL / 10 && scale < 1e22) /* higher powers are not exact */
        scale *= 10;
    while (total * scale > MOST_TOTAL)
        scale /= 10;
    for (uint32_t e = 0; e < network->link_count; e++) {
        double whole = round(weights[e] * scale);
        if (whole == 0 && !network->links[e].failed) {
            ps_set_message(context, "its weight %g rounds to 0 in a total of %g; raise it",
                           weights[e], total);
            return blame(network, e, context);
        }
        weights[e] = whole;
    }
    return PS_OK;
}

ps_status ps_read_weights(const ps_network *network, const char *attribute, double *weights,
                          ps_context *context)
{
    uint32_t number = find_attribute(network, attribute);
    if (number == PS_NONE)
        return reject_attribute(network, attribute, context);
    for (uint32_t e = 0; e < network->link_count; e++) {
        weights[e] = 0;
        if (!network->links[e].failed &&
            read_weight(network, e, number, &weights[e], context) != PS_OK)
            return blame(network, e, context);
    }
    return make_whole(network, weights, context);
}
