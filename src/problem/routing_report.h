/* The report of the routing problem; see problem.h. */
#ifndef PS_ROUTING_REPORT_H
#define PS_ROUTING_REPORT_H

#include "problem/routing_state.h"

void ps_report_routing(const void *problem, const ps_settings *settings, ps_report *report);

#endif
