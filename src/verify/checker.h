/* Replays hops, in order of time, against the model. */
#ifndef PS_CHECKER_H
#define PS_CHECKER_H

#include "verify/claim.h"
#include "verify/verify.h"

typedef struct ps_checker ps_checker;

/* Runs `feed`, which calls ps_check_hop for each hop, and then checks that every packet arrived.
 * `name` is the file's, for messages. */
ps_status ps_check_hops(ps_status (*feed)(ps_checker *checker, void *state), void *state,
                        const char *name, const ps_instance *instance, ps_findings *findings,
                        ps_context *context);
ps_status ps_check_hop(ps_checker *checker, const ps_claim *hop);

/* Whether the link exists and joins these nodes. */
ps_status ps_check_link(const ps_network *network, int64_t link, uint32_t from, uint32_t to,
                        ps_context *context);

#endif
