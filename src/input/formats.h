/* The readers, one file per format. input.c has the table of them. A recogniser sees the start of
 * the text, from its first character that is neither blank nor in a comment. */
#ifndef PS_FORMATS_H
#define PS_FORMATS_H

#include "base/text.h"
#include "input/traffic/tally.h"
#include "model/draft.h"

bool ps_is_gml(const char *start);
ps_status ps_read_gml(ps_text *text, ps_draft *draft);

bool ps_is_graphml(const char *start);
ps_status ps_read_graphml(ps_text *text, ps_draft *draft);

bool ps_is_repetita(const char *start);
ps_status ps_read_repetita_graph(ps_text *text, ps_draft *draft);
ps_status ps_read_repetita_demands(ps_text *text, ps_tally *tally);

bool ps_is_pajek(const char *start);
ps_status ps_read_pajek(ps_text *text, ps_draft *draft);

bool ps_is_dot(const char *start);
ps_status ps_read_dot(ps_text *text, ps_draft *draft);

bool ps_is_node_link(const char *start);
ps_status ps_read_node_link(ps_text *text, ps_draft *draft);
ps_status ps_read_node_link_demands(ps_text *text, ps_tally *tally);

bool ps_is_sndlib(const char *start);
ps_status ps_read_sndlib_network(ps_text *text, ps_draft *draft);
ps_status ps_read_sndlib_demands(ps_text *text, ps_tally *tally);

bool ps_is_sndlib_xml(const char *start);
ps_status ps_read_sndlib_xml_network(ps_text *text, ps_draft *draft);
ps_status ps_read_sndlib_xml_demands(ps_text *text, ps_tally *tally);

bool ps_is_gexf(const char *start);
ps_status ps_read_gexf(ps_text *text, ps_draft *draft);

bool ps_is_matrix_market(const char *start);
ps_status ps_read_matrix_market(ps_text *text, ps_draft *draft);
ps_status ps_read_matrix_market_traffic(ps_text *text, ps_tally *tally);

bool ps_is_dimacs(const char *start);
ps_status ps_read_dimacs(ps_text *text, ps_draft *draft);

bool ps_is_brite(const char *start);
ps_status ps_read_brite(ps_text *text, ps_draft *draft);

/* BRITE's C++ version ends each model's line with a NUL, which no text may have. If the unread
 * source is BRITE's, this turns the NULs in its head into blanks. */
void ps_mend_brite(ps_source *source);

bool ps_is_inet(const char *start);
ps_status ps_read_inet(ps_text *text, ps_draft *draft);

bool ps_is_rocketfuel(const char *start);
ps_status ps_read_rocketfuel(ps_text *text, ps_draft *draft);

bool ps_is_anynet(const char *start);
ps_status ps_read_anynet(ps_text *text, ps_draft *draft);

bool ps_is_ndnsim(const char *start);
ps_status ps_read_ndnsim(ps_text *text, ps_draft *draft);

bool ps_is_hpcc_topology(const char *start);
ps_status ps_read_hpcc_topology(ps_text *text, ps_draft *draft);

bool ps_is_hpcc_flows(const char *start);
ps_status ps_read_hpcc_flows(ps_text *text, ps_tally *tally);

bool ps_is_htsim(const char *start);
ps_status ps_read_htsim(ps_text *text, ps_tally *tally);

/* Tables differ in their shape, so their recognisers split the start of the text into cells. */
ps_status ps_is_adjacency(ps_text *text, bool *is_evident);
ps_status ps_read_adjacency(ps_text *text, ps_draft *draft);

ps_status ps_is_series(ps_text *text, const ps_tally *tally, bool *is_series);
ps_status ps_read_series(ps_text *text, ps_tally *tally);

/* The second refuses text that does not look like a list of links. */
ps_status ps_read_link_table(ps_text *text, ps_draft *draft);
ps_status ps_read_likely_link_table(ps_text *text, ps_draft *draft);

ps_status ps_read_traffic_table(ps_text *text, ps_tally *tally); /* be it a matrix or not */
ps_status ps_read_traffic_matrix(ps_text *text, ps_tally *tally);

ps_status ps_read_capture(ps_source *source, ps_tally *tally);

/* Names for the first two columns of a table. */
#define PS_SOURCE_NAMES "source|src|from|origin|sender|sourcenode|srcnode|fromnode|ingress"
#define PS_DESTINATION_NAMES                                                                       \
    "destination|dest|dst|to|target|sink|receiver|destinationnode|dstnode|"                        \
    "targetnode|tonode|egress"

#endif
