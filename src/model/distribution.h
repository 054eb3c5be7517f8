#ifndef PS_DISTRIBUTION_H
#define PS_DISTRIBUTION_H

#include "base/words.h"
#include "model/shop.h"

/* How a shop's jobs get their times. */
typedef struct {
    ps_choice choice;
    ps_time (*draw)(const ps_shop *shop, uint32_t type, uint32_t stage, int64_t job); /* or NULL */
} ps_distribution;

extern const ps_menu ps_distributions; /* the first is fixed times */

#endif
