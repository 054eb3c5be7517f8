/* Builds a network and its traffic from arrays, and prints each hop of the schedule and the report.
 *
 *     cc hops.c $(pkg-config --cflags --libs pktsync) -o hops
 */
#include <pktsync.h>

#include <inttypes.h>
#include <stdio.h>

static int print_hop(void *user, const pktsync_hop *hop)
{
    (void)user;
    printf("tick %" PRId64 ": packet %" PRId64 " goes from %s to %s\n", hop->start, hop->job,
           hop->from, hop->to);
    return 0; /* anything else would cancel the run */
}

int main(void)
{
    /* A triangle whose direct link from Oslo to Rome is the slowest. */
    const char *const labels[] = {"Oslo", "Berlin", "Rome"};
    const uint32_t from[] = {0, 1, 0}, to[] = {1, 2, 2};
    const char *const speeds[] = {"2Gbps", "2Gbps", "1Gbps"};

    /* Five packets from Oslo to Rome, and one from Rome to Berlin. */
    const uint32_t sources[] = {0, 2}, destinations[] = {2, 1};
    const double packets[] = {5, 1};

    pktsync_task *task = pktsync_new("run");
    pktsync_add_network(task, 3, 3, from, to);
    pktsync_add_node_attribute(task, "label", labels);
    pktsync_add_link_attribute(task, "speed", speeds);
    pktsync_add_traffic(task, 2, sources, destinations, packets);
    pktsync_set(task, "undirected", NULL);
    pktsync_set(task, "capacity", "speed");
    pktsync_on_hop(task, print_hop, NULL);

    pktsync_status status = pktsync_solve(task);
    if (status == PKTSYNC_OK)
        printf("\n%s", pktsync_report_text(pktsync_result(task)));
    else
        fprintf(stderr, "hops: %s\n", pktsync_error(task));
    pktsync_free(task);
    return (int)status;
}
