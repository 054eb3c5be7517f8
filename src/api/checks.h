/* What a request's inputs mean, and which options go together. */
#ifndef PS_CHECKS_H
#define PS_CHECKS_H

#include "api/request.h"

/* `shop` is a sweep if it has a list of several values, or an option that only a sweep has. */
bool ps_is_sweep(const ps_request *request);

/* Finds the type of the problem, completes the settings, and refuses what does not go together. */
ps_status ps_settle_request(ps_request *request, const ps_problem_type **type, ps_context *context);

#endif
