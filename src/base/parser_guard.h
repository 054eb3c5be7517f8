/* The parsers of igraph, cgraph, libxml2 and jansson crash or exit when an allocation fails, and so
 * does BLISS, inside GMP. Calls to them are marked, so that the program can report such an ending
 * as a lack of memory. Keep our own code outside the marks: a crash there is a bug, and must look
 * like one. */
#ifndef PS_PARSER_GUARD_H
#define PS_PARSER_GUARD_H

#include <stdbool.h>

void ps_enter_parser(void);
void ps_leave_parser(void);

/* Whether this thread is between the two, and an allocation has failed there. A signal handler may
 * ask. */
bool ps_parser_lacks_memory(void);

#endif
