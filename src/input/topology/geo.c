#include "input/topology/geo.h"

#include <math.h>

static const double EARTH_RADIUS = 6371e3;             /* the mean, in metres */
static const double FIBRE_SPEED = 299792458.0 * 2 / 3; /* in metres per second */
static const double DEGREE = 3.14159265358979323846 / 180;

static bool is_placed(const ps_node *node)
{
    return !isnan(node->x) && !isnan(node->y);
}

static double haversine(double degrees)
{
    double sine = sin(degrees * DEGREE / 2);
    return sine * sine;
}

/* The delay is rounded to nanoseconds, so that C libraries whose sines differ in the last bit
 * agree on it. */
static double fibre_delay(const ps_node *a, const ps_node *b)
{
    double of_angle = haversine((double)a->y - b->y) +
                      cos(a->y * DEGREE) * cos(b->y * DEGREE) * haversine((double)a->x - b->x);
    double metres = 2 * EARTH_RADIUS * asin(sqrt(fmax(0, fmin(1, of_angle))));
    return round(metres / FIBRE_SPEED * 1e9) / 1e9;
}

/* SNDlib and REPETITA call longitude and latitude x and y, but so does any drawing. */
static ps_status check_coordinates(const ps_network *network, bool has_default, ps_context *context)
{
    bool any = false;
    for (const ps_node *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        if (is_placed(node) && (fabsf(node->x) > 360 || fabsf(node->y) > 90))
            return ps_reject(context,
                             "\"%.100s\" has the longitude %g and the latitude %g, which is not on "
                             "the Earth; give both in degrees",
                             node->name, node->x, node->y);
        any |= is_placed(node);
    }
    if (!any && !has_default)
        return ps_reject(context, "no node has a longitude and a latitude; add them, or give "
                                  "--default-delay");
    if (!any)
        ps_warn(context, "no node has coordinates; all links get the default delay");
    else if (!network->geographic)
        ps_warn(context, "--delay geo takes the nodes' x and y for longitude and latitude");
    return PS_OK;
}

ps_status ps_geographic_delays(const ps_network *network, double fallback, double *delays,
                               ps_context *context)
{
    PS_TRY(check_coordinates(network, !isnan(fallback), context));
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_node *from = &network->nodes[network->links[e].from];
        const ps_node *to = &network->nodes[network->links[e].to];
        delays[e] = is_placed(from) && is_placed(to) ? fibre_delay(from, to) : fallback;
        if (isnan(delays[e]))
            return ps_reject(context,
                             "\"%.100s\" has no coordinates; give --default-delay for its links",
                             (is_placed(from) ? to : from)->name);
    }
    return PS_OK;
}
