/* Prints the makespan and its lower bound for more and more packets on a torus.
 *
 *     cc makespan.c $(pkg-config --cflags --libs pktsync) -o makespan
 */
#include <pktsync.h>

#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    const char *const counts[] = {"1", "1000", "1e6", "1e9"};
    pktsync_task *task = pktsync_new("run");
    pktsync_add_input(task, "torus:4x4");
    pktsync_add_input(task, "transpose");

    pktsync_status status = PKTSYNC_OK;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        pktsync_set(task, "packets", counts[i]);
        status = pktsync_solve(task); /* it also reports a failure of any call above */
        if (status != PKTSYNC_OK) {
            fprintf(stderr, "makespan: %s\n", pktsync_error(task));
            break;
        }
        const pktsync_report *report = pktsync_result(task);
        printf("%" PRId64 " packets: makespan %" PRId64 ", lower bound %" PRId64 "\n",
               pktsync_report_integer(report, "packets"),
               pktsync_report_integer(report, "makespan"),
               pktsync_report_integer(report, "lower_bound"));
    }
    pktsync_free(task);
    return (int)status;
}
