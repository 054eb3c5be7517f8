#ifndef PS_PARALLEL_H
#define PS_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

enum { PS_MAX_THREADS = 256 };

typedef void ps_task(void *shared, unsigned worker, size_t index);

/* Calls `task` for each index below `count`, in no set order, on workers numbered below `threads`.
 * The calling thread is worker 0, and takes on the share of any thread that cannot be started. Here
 * and below, a new thread has the locale of its caller. */
void ps_parallel(unsigned threads, size_t count, ps_task *task, void *shared);

/* Calls `task` once, on a thread of its own, and waits for it. False if none can be started. */
bool ps_run_on_new_thread(ps_task *task, void *shared);

/* The cores that this process may use. */
unsigned ps_core_count(void);

#endif
