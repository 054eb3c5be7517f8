#include "base/parallel.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

typedef struct {
    ps_task *task;
    void *shared;
    size_t count;
    locale_t locale;
    atomic_size_t next_index;
    atomic_uint next_worker;
} batch;

static void work(batch *all, unsigned worker)
{
    for (size_t index; (index = atomic_fetch_add(&all->next_index, 1)) < all->count;)
        all->task(all->shared, worker, index);
}

static void *help(void *argument)
{
    batch *all = argument;
    uselocale(all->locale);
    work(all, atomic_fetch_add(&all->next_worker, 1));
    return NULL;
}

/* A thread's stack is by default 8 MiB with glibc, but 512 KiB on macOS and 128 KiB with musl. */
static bool start_helper(pthread_t *helper, batch *all)
{
    enum { STACK_SIZE = 8 << 20 };
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0 &&
                   pthread_create(helper, &attributes, help, all) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void ps_parallel(unsigned threads, size_t count, ps_task *task, void *shared)
{
    batch all = {task, shared, count, uselocale((locale_t)0), .next_worker = 1};
    pthread_t helpers[PS_MAX_THREADS];
    unsigned started = 0;
    while (started + 1 < threads && started + 1 < count && started < PS_MAX_THREADS &&
           start_helper(&helpers[started], &all))
        started++;
    work(&all, 0);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}

bool ps_run_on_new_thread(ps_task *task, void *shared)
{
    batch one = {task, shared, 1, uselocale((locale_t)0), .next_worker = 0};
    pthread_t helper;
    return start_helper(&helper, &one) && pthread_join(helper, NULL) == 0;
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
