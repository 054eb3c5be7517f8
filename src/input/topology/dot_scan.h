/* What must hold before cgraph may parse a DOT text. */
#ifndef PS_DOT_SCAN_H
#define PS_DOT_SCAN_H

#include "base/text.h"

/* `whole` is all of `text`. Refuses a word that cgraph would split, anything after the graph, and a
 * graph that is nested too deeply or has too many edges. `safe` starts empty, and gets the same
 * graph on the same lines, in a form that cgraph can bear. */
ps_status ps_scan_dot(const char *whole, ps_text *text, ps_arena *scratch, ps_buffer *safe);

#endif
