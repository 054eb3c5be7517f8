/* A program that uses what the library offers and the command does not: arrays, hops, and a GLPK of
 * its own. */
#include "host.h"

#include <pktsync.h>

#include <glpk.h>
#include <stdio.h>

void prepare_host(void)
{
    glp_create_prob();
}

static int print_hop(void *user, const pktsync_hop *hop)
{
    (void)user;
    return printf("%s %s\n", hop->from, hop->to) < 0;
}

int run_host(void)
{
    const uint32_t from[] = {0, 1, 0}, to[] = {1, 2, 2};
    pktsync_task *task = pktsync_new("run");
    pktsync_add_network(task, 3, 3, from, to);
    pktsync_add_node_attribute(task, "label", (const char *[]){"a", "b", "c"});
    pktsync_add_link_attribute(task, "rate", (const char *[]){"2Gbps", "2Gbps", "1Gbps"});
    pktsync_add_traffic(task, 3, from, to, (double[]){0.5, 0.25, 4});
    pktsync_set(task, "total", "6");
    pktsync_set(task, "capacity", "rate");
    pktsync_set(task, "threads", "1");
    pktsync_on_hop(task, print_hop, NULL);
    pktsync_status status = pktsync_solve(task);
    if (status == PKTSYNC_OK)
        status = pktsync_solve(task);
    if (status == PKTSYNC_OK)
        fputs(pktsync_report_text(pktsync_result(task)), stdout);
    else
        fprintf(stderr, "pktsync: %s\n", pktsync_error(task));
    pktsync_free(task);
    return (int)status;
}
