/* The parts of a report that routed traffic and shops share. Keys are only ever added at the end of
 * a report, so their order is that of the releases. */
#ifndef PS_RESULT_REPORT_H
#define PS_RESULT_REPORT_H

#include "problem/settings.h"

/* A result, and how it came about. */
typedef struct {
    const ps_result *result;
    const char *algorithm; /* NULL where no schedule was asked for */
    bool paced, improved;
    const char *search_stopped_by, *schedule_by;
} ps_run_summary;

/* The keys from `lower_bound` to `pace`, and those that came after release 0.1.0. */
void ps_report_outcome_keys(ps_report *report, const ps_run_summary *run);
void ps_report_later_keys(ps_report *report, const ps_run_summary *run);

/* The keys that name what is behind each end of the gap. */
void ps_report_solver_keys(ps_report *report, const ps_run_summary *run);

/* Lays the lines out for this result's figures, and for one more. */
void ps_report_fit_result(ps_report *report, const ps_result *result, ps_time other);

/* `scope` says for which schedules the lower bound holds. */
void ps_report_bound_lines(ps_report *report, const ps_run_summary *run, const char *scope);
void ps_report_makespan_lines(ps_report *report, const ps_run_summary *run);
void ps_report_statistics_lines(ps_report *report, const ps_result *result);

/* Lists the machines with the most work, most first, and returns their number. */
enum { PS_BUSIEST_SHOWN = 3 };
size_t ps_list_busiest(const ps_shop *shop, uint32_t machines[PS_BUSIEST_SHOWN]);

/* The links' numbers, joined by semicolons; null if there are none, and NULL if memory runs out. */
json_t *ps_link_list(const uint32_t *links, size_t count);

/* A line for a time that need not be whole. */
void ps_report_mean_time(ps_report *report, const char *label, double mean);

void ps_append_link(char remark[PS_REMARK_SIZE], const ps_network *network, uint32_t link);
void ps_append_hop_limit(char remark[PS_REMARK_SIZE], uint32_t max_hops);

/* The whole report of files that hold up. The two words name the problem's jobs and operations. */
void ps_report_findings(ps_report *report, const ps_findings *findings, const char *jobs,
                        const char *operations);

#endif
