/* A demand's fixed path, from the `path` and `links` cells of a traffic table. */
#ifndef PS_PATH_H
#define PS_PATH_H

#include "input/traffic/tally.h"

/* Room for the longest simple path. It starts as {0}, and lives in the tally's scratch arena. */
typedef struct {
    uint32_t *links;
    bool *visited;
} ps_path_parser;

/* Sets the demand's links and hops. Either cell may be empty; if both are given, they must agree.
 * Among parallel links, `nodes` alone picks the first. */
ps_status ps_parse_path(ps_path_parser *parser, ps_tally *tally, const char *nodes,
                        const char *links, ps_demand *demand);

#endif
