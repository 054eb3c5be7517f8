/* igraph aborts on errors unless told otherwise, and is not thread-safe. */
#ifndef PS_IGRAPH_GUARD_H
#define PS_IGRAPH_GUARD_H

#include "base/context.h"

#include <igraph.h>

/* Runs `body`, on one thread at a time, with attributes and warnings off, and fatal errors turned
 * into PS_FAILURE. Those leave `body` by longjmp, so it must keep its memory in an arena. The
 * host's handlers and random numbers are as before when this returns. */
ps_status ps_with_igraph(ps_status (*body)(void *state), void *state, ps_context *context);

/* Calls one of igraph's file readers from inside `body`, under parser_guard.h's marks. Attributes
 * are on from then to the end of `body`. */
igraph_error_t ps_igraph_parse(igraph_error_t (*parser)(igraph_t *graph, FILE *stream),
                               igraph_t *graph, FILE *stream);

/* Calls BLISS from inside `body`, for generators of the automorphisms that keep the colours. It
 * cannot be cancelled. */
igraph_error_t ps_igraph_automorphisms(const igraph_t *graph, const igraph_vector_int_t *colours,
                                       igraph_vector_int_list_t *generators);

/* The status for a call made inside `body`. The message is igraph's first: later ones mislead. */
ps_status ps_igraph_status(igraph_error_t code, ps_context *context);

#endif
