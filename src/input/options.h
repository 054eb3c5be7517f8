/* How a topology or a traffic file is to be read. */
#ifndef PS_INPUT_OPTIONS_H
#define PS_INPUT_OPTIONS_H

#include "base/words.h"

typedef struct ps_file_format ps_file_format; /* a row of ps_file_formats */

typedef struct {
    const ps_file_format *format, *traffic_format; /* NULL to go by content */
    bool undirected;
    const char *hosts;        /* the file that maps a capture's addresses to nodes */
    const char *traffic_unit; /* of the amounts in a file that names none; or NULL */
    const char *duration;     /* of rates; NULL for one second */
    const char *time_unit;    /* of the flows' starts that name none; NULL for the format's own */
    int64_t matrix;           /* which of a series, from 1; or 0 */
    bool replay;              /* a capture's times, or the flows' starts, become releases */
    bool under_test; /* a path that the network does not have is a violation, not bad input */
    bool fractions;  /* the traffic will be scaled, so its counts need not be whole */
} ps_input_options;

#endif
