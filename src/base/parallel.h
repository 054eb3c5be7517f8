#ifndef PS_PARALLEL_H
#define PS_PARALLEL_H

#include <locale.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum { PS_MAX_THREADS = 256 };

typedef void ps_task(void *shared, unsigned worker, size_t index);

/* Calls `task` for each index below `count`, in no set order, on workers numbered below `threads`.
 * The calling thread is worker 0, and takes on the share of any thread that cannot be started. Here
 * and below, a new thread has the locale of its caller. */
void ps_parallel(unsigned threads, size_t count, ps_task *task, void *shared);

/* One call on a thread of its own. It starts out all 0. */
typedef struct {
    void (*run)(void *state);
    void *state;
    locale_t locale;
    pthread_t thread;
    bool is_running;
} ps_background;

/* False if no thread can be started. */
bool ps_background_start(ps_background *call, void (*run)(void *state), void *state);

/* Returns once the call has ended, or at once if none was started. */
void ps_background_wait(ps_background *call);

/* The cores that this process may use. */
unsigned ps_core_count(void);

#endif
