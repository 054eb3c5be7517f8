/* Random times. A job's do not depend on how many jobs there are, nor on when they are asked
 * for. */
#include "model/distribution.h"

#include "base/random.h"

#include <math.h>

static ps_random random_for(const ps_shop *shop, uint32_t type, uint32_t stage, int64_t job)
{
    return (ps_random){
        ps_mix(ps_mix(ps_mix(shop->seed + 1) + ((uint64_t)type << 32 | stage)) + (uint64_t)job)};
}

/* Of mean 1; below 37, since the even draw has 53 bits. */
static double standard_exponential(ps_random *random)
{
    return -log1p(-ps_random_real(random));
}

/* The trials up to the first success: 1 or more. */
static ps_time geometric(const ps_shop *shop, uint32_t type, uint32_t stage, int64_t job)
{
    ps_time mean = shop->types[type].timings[stage].service;
    ps_random random = random_for(shop, type, stage, job);
    return mean <= 1 ? mean
                     : 1 + (ps_time)(standard_exponential(&random) / -log1p(-1 / (double)mean));
}

/* Rounded up or down at random, which keeps the mean. */
static ps_time exponential(const ps_shop *shop, uint32_t type, uint32_t stage, int64_t job)
{
    ps_random random = random_for(shop, type, stage, job);
    double time = (double)shop->types[type].timings[stage].service * standard_exponential(&random);
    return (ps_time)(time + ps_random_real(&random));
}

static const ps_distribution distributions[] = {
    {{"fixed", "every job takes the file's times"}, NULL},
    {{"geometric", "1 tick or more, with the file's times as means"}, geometric},
    {{"exponential", "likewise, rounded to whole ticks"}, exponential},
};

const ps_menu ps_distributions = PS_MENU("distribution", distributions);
