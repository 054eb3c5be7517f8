/* What must hold before cgraph may parse a DOT text. */
#ifndef PS_DOT_SCAN_H
#define PS_DOT_SCAN_H

#include "base/text.h"

/* `whole` is all of `text`. Refuses a word that cgraph would split, anything after the graph, and a
 * graph that is nested too deeply or has too many edges. The graph ends after `*length` bytes. */
ps_status ps_scan_dot(const char *whole, ps_text *text, ps_arena *scratch, size_t *length);

#endif
