#ifndef PS_CLOCK_H
#define PS_CLOCK_H

#include <time.h>

/* Seconds since some fixed moment. */
static inline double ps_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
