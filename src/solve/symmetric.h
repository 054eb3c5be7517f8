/* Schedules with a symmetry. Under a semiregular group, only the routes of one pair in each orbit
 * are scheduled, and all links of an orbit count as one machine. The other packets make the images
 * of those hops, at the same times. No two of them meet, since just one element of the group takes
 * a link to each other link of its orbit. */
#ifndef PS_SYMMETRIC_H
#define PS_SYMMETRIC_H

#include "model/result.h"
#include "symmetry/group.h"

typedef struct {
    const ps_group *group; /* NULL for a schedule without symmetry */
    ps_shop shop;          /* of the representatives' routes, on the least link of each orbit */
    uint32_t *images; /* by element of the group, and then by type: its route among all routes */
} ps_quotient;

/* Fills a quotient that has its group, and replaces the representatives' routes by all routes. */
ps_status ps_lift_routes(ps_quotient *quotient, const ps_network *network, ps_traffic *routes,
                         ps_arena *arena, ps_context *context);

typedef struct {
    const ps_quotient *quotient;
    const ps_shop *whole;
    const ps_sink *sink;
} ps_lifter;

/* Takes the quotient's hops, and gives all their images to the lifter's sink. */
ps_sink ps_lifting_sink(ps_lifter *lifter);

/* Turns the quotient's statistics into those of all packets. `details` may be NULL. */
ps_status ps_lift_statistics(const ps_quotient *quotient, ps_outcome *outcome, ps_details *details,
                             ps_context *context);

#endif
