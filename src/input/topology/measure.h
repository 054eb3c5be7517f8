/* The links' capacities or delays, from the text of an attribute to bit/s or seconds. */
#ifndef PS_MEASURE_H
#define PS_MEASURE_H

#include "base/units.h"
#include "base/words.h"
#include "model/network.h"

typedef struct {
    const char *noun, *example; /* for messages */
    double (*unit_of)(const char *text);
    char attribute[PS_NAME_SIZE];
    char unit[PS_UNIT_SIZE]; /* of plain numbers; may be empty */

    /* What the values so far have shown. */
    bool dimensioned;   /* some value has a unit */
    double plain;       /* the largest that has none at all; or 0 */
    double least_plain; /* the smallest such value above 0; or 0 */
} ps_measure;

/* `argument` is ATTRIBUTE or ATTRIBUTE:UNIT, or NULL for none. The attribute's name may end in its
 * unit, as in delay_ms or "Capacity (Gbps)". */
ps_measure ps_capacity_measure(const char *argument);
ps_measure ps_delay_measure(const char *argument);

/* One value, as from an option. */
ps_status ps_measure_parse(ps_measure *measure, const char *text, double *value,
                           ps_context *context);

bool ps_has_link_attribute(const ps_network *network, const char *name);

/* Fills in each link's value that is NAN. A link that lacks the attribute, or has a capacity of 0,
 * gets `fallback`, unless that is NAN. */
ps_status ps_measure_links(ps_measure *measure, const ps_network *network, double fallback,
                           double *values, ps_context *context);

#endif
