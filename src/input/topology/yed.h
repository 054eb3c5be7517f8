/* What yEd draws for the nodes and edges of a GraphML file. It keeps that as elements of its own
 * inside their data, where igraph does not look. */
#ifndef PS_YED_H
#define PS_YED_H

#include "input/xml.h"
#include "model/draft.h"

/* Gives the draft's last node the label and the place that it is drawn with, if any. */
ps_status ps_take_yed_node(const xmlNode *node, ps_draft *draft);

/* Whether an edge is drawn with other arrowheads than just one at its target. */
bool ps_has_other_arrows(const xmlNode *edge);

/* Replaces an edge's drawing by the text of its label. */
ps_status ps_unwrap_yed_edge(xmlNode *edge, ps_context *context);

#endif
