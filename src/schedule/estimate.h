/* The statistics of a schedule whose steady flow is not emulated. The makespan and each path's
 * first and last arrival are exact. The longest queues are upper bounds, and the other times have a
 * known error, since a job of the flow may be anywhere in its window. */
#ifndef PS_ESTIMATE_H
#define PS_ESTIMATE_H

#include "schedule/steady.h"

typedef struct {
    ps_details sample_details; /* for the sample's engine to fill */

    /* Private. */
    ps_engine *batch;
    const ps_steady_flow *flow;
    ps_values delivery_times;       /* of the sample's jobs, in the batch's time */
    struct ps_link_estimate *links; /* by machine */
    ps_wide doubled_error;          /* twice the most error in the sum of the delivery times */
} ps_estimate;

/* `batch` is the engine of the whole batch, and the estimate allocates from its arena. */
ps_status ps_estimate_init(ps_estimate *estimate, ps_engine *batch, const ps_steady_flow *flow);

/* Records the delivery of a job of the sample. Calls for one type must come in order of time. */
ps_status ps_estimate_add_delivery(ps_estimate *estimate, uint32_t type, ps_time time);

/* Records the flow's deliveries and queues. Call it before the sample's engine counts any job as
 * started at or after the flow's start. */
void ps_estimate_flow(ps_estimate *estimate, const ps_engine *sample);

/* Completes the batch's outcome and details. */
void ps_estimate_finish(ps_estimate *estimate);

#endif
