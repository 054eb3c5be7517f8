/* The second opinion: it shares no code with the folders that solve. A file that
 * breaks the model gives PS_VIOLATION, with the first fault as the message. */
#ifndef PS_VERIFY_H
#define PS_VERIFY_H

#include "model/instance.h"
#include "model/placement.h"
#include "model/result.h"

/* Each fills in what its file shows. */

/* These two stream: they keep the packets under way, and a bit for each of the others. Only they
 * heed the buffer. */
ps_status ps_verify_schedule(const char *path, const ps_instance *instance, ps_findings *findings,
                             ps_context *context);
ps_status ps_verify_trace(const char *path, const ps_instance *instance, ps_findings *findings,
                          ps_context *context);

ps_status ps_verify_certificate(const char *path, const ps_instance *instance,
                                ps_findings *findings, ps_context *context);

/* It keeps the rows. It raises the findings' lower bound to the proof's, for which no trip starts
 * before its release. */
ps_status ps_verify_proof(const char *path, const ps_instance *instance, ps_findings *findings,
                          ps_context *context);

/* It keeps 24 bytes for each step. */
ps_status ps_verify_shop_schedule(const char *path, const ps_shop *shop, ps_findings *findings,
                                  ps_context *context);

ps_status ps_verify_placement(const char *path, const ps_placement_instance *instance,
                              const ps_network *network, ps_score *score, ps_context *context);

/* Whether it is an ordinary file whose first line names a job and a machine, as a network's
 * schedule does not. */
bool ps_is_placement(const char *path);

/* Whether the routes carry just the instance's traffic. */
ps_status ps_verify_routes(const ps_traffic *routes, const ps_instance *instance,
                           ps_findings *findings, ps_context *context);

#endif
