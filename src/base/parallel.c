#include "base/parallel.h"

#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct {
    ps_task *task;
    void *shared;
    size_t count;
    atomic_size_t next_index;
    atomic_uint next_worker;
} batch;

static void work(batch *all, unsigned worker)
{
    for (size_t index; (index = atomic_fetch_add(&all->next_index, 1)) < all->count;)
        all->task(all->shared, worker, index);
}

static void help(void *argument)
{
    batch *all = argument;
    work(all, atomic_fetch_add(&all->next_worker, 1));
}

static void *run_call(void *argument)
{
    ps_background *call = argument;
    uselocale(call->locale);
    call->run(call->state);
    return NULL;
}

/* A thread's stack is by default 8 MiB with glibc, but 512 KiB on macOS and 128 KiB with musl. */
bool ps_background_start(ps_background *call, void (*run)(void *state), void *state)
{
    enum { STACK_SIZE = 8 << 20 };
    pthread_attr_t attributes;
    *call = (ps_background){.run = run, .state = state, .locale = uselocale((locale_t)0)};
    if (pthread_attr_init(&attributes) != 0)
        return false;
    call->is_running = pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0 &&
                       pthread_create(&call->thread, &attributes, run_call, call) == 0;
    pthread_attr_destroy(&attributes);
    return call->is_running;
}

void ps_background_wait(ps_background *call)
{
    if (call->is_running)
        pthread_join(call->thread, NULL);
    call->is_running = false;
}

void ps_parallel(unsigned threads, size_t count, ps_task *task, void *shared)
{
    batch all = {task, shared, count, .next_worker = 1};
    ps_background helpers[PS_MAX_THREADS];
    unsigned started = 0;
    while (started + 1 < threads && started + 1 < count && started < PS_MAX_THREADS &&
           ps_background_start(&helpers[started], help, &all))
        started++;
    work(&all, 0);
    while (started > 0)
        ps_background_wait(&helpers[--started]);
}

unsigned ps_core_count(void)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
#if defined HAVE_SCHED_GETAFFINITY && defined CPU_COUNT
    cpu_set_t allowed; /* a batch scheduler may grant only part of the machine */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = CPU_COUNT(&allowed);
#endif
    return cores < 1 ? 1 : cores > PS_MAX_THREADS ? PS_MAX_THREADS : (unsigned)cores;
}
