/* Turns on machines, from a file whose rows may be in any order. */
#ifndef PS_TURNS_H
#define PS_TURNS_H

#include "model/network.h"

typedef struct {
    ps_time start, end;
    uint32_t machine;
    uint32_t line; /* in the file; 0 until a row gives the turn */
} ps_turn;

/* Whether no machine has two turns at once; one of no length may touch another, but not lie within
 * it. It reorders the turns. `name` is the file's. */
ps_status ps_check_turns(ps_turn *turns, size_t count, const char *name, ps_context *context);

#endif
