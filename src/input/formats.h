/* The readers, one file per format. input.c has the table of them. A recogniser sees the start of
 * the text, from its first character that is neither blank nor in a comment. */
#ifndef PS_FORMATS_H
#define PS_FORMATS_H

#include "base/text.h"
#include "input/tally.h"
#include "model/draft.h"

bool ps_is_gml(const char *start);
ps_status ps_read_gml(ps_text *text, ps_draft *draft);

bool ps_is_graphml(const char *start);
ps_status ps_read_graphml(ps_text *text, ps_draft *draft);

bool ps_is_repetita(const char *start);
ps_status ps_read_repetita_graph(ps_text *text, ps_draft *draft);
ps_status ps_read_repetita_demands(ps_text *text, ps_tally *tally);

ps_status ps_read_traffic_table(ps_text *text, ps_tally *tally);

#endif
