/* The files of the routing problem, written and checked; see problem.h for the last two. */
#ifndef PS_ROUTING_FILES_H
#define PS_ROUTING_FILES_H

#include "output/relay.h"
#include "problem/routing_state.h"

/* Starts the files that take hops, behind the relay, and says what the others need of the schedule.
 */
ps_status ps_open_routing_sinks(const ps_routing_problem *problem, const ps_settings *settings,
                                ps_outputs *outputs, ps_relay *relay, ps_schedule_request *request);

ps_status ps_write_routing_files(void *problem, const ps_settings *settings,
                                 const ps_report *report, ps_outputs *outputs, ps_context *context);
ps_status ps_check_routing_files(void *problem, const ps_settings *settings,
                                 const char *const paths[PS_FILE_COUNT], ps_report *report,
                                 ps_context *context);

#endif
