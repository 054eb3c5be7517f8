/* Feeds the engine with the jobs of a shop that has a path assignment, and measures their latency.
 * A type's jobs never overtake each other, so the one that ends is the oldest under way. Only the
 * releases of the jobs under way are kept. */
#ifndef PS_FEED_H
#define PS_FEED_H

#include "model/path_assignment.h"
#include "schedule/latency.h"

typedef struct {
    ps_path_assigner assigner;
    ps_latency_meter meter;
    struct ps_run_list *under_way; /* by type */
    PS_VECTOR(struct ps_run) runs; /* the nodes of all lists; index 0 is unused */
    size_t free_list;              /* the first node to use again; or 0 */
    ps_arena *arena;
} ps_feed;

ps_status ps_feed_open(ps_feed *feed, const ps_shop *shop, ps_latency *latency, ps_arena *arena,
                       ps_context *context);

/* Releases the next job, and returns its type; or PS_NONE if memory runs out. */
uint32_t ps_feed_release(ps_feed *feed);

/* Counts the end of the type's oldest job. Returns false if memory runs out. */
bool ps_feed_deliver(ps_feed *feed, uint32_t type, ps_time now);

#endif
