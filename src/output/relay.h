/* A sink that passes its hops on in blocks, from a second thread. Making a schedule and writing it
 * take about as long as each other, and this lets them overlap. */
#ifndef PS_RELAY_H
#define PS_RELAY_H

#include "base/parallel.h"
#include "model/shop.h"

typedef struct {
    ps_sink sink;
    const ps_sink *writers; /* the caller sets this chain */
    ps_context context;     /* for the writers, which may warn only before their first hop */

    /* Private. */
    ps_context *parent;
    PS_VECTOR(ps_hop) blocks[2];
    int filling; /* the other block belongs to the thread */
    ps_status status;
    ps_background thread;
    ps_arena arena;
} ps_relay;

void ps_relay_init(ps_relay *relay, ps_context *context);

/* Passes on the last hops if `status` is PS_OK, and frees the relay. Returns the first failure, of
 * the writers or else `status`. */
ps_status ps_relay_finish(ps_relay *relay, ps_status status);

/* For a failure to open a writer: moves its message to the parent's context. */
ps_status ps_relay_blame(ps_relay *relay, ps_status status);

#endif
