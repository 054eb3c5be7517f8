/* The format that a file's name asks for. */
#ifndef PS_ENDINGS_H
#define PS_ENDINGS_H

#include <stdbool.h>

typedef enum {
    PS_ENDS_UNKNOWN, /* no ending, or one that promises no format, such as .txt */
    PS_ENDS_FOREIGN, /* a well-known format that nothing here writes */
    PS_ENDS_CSV,
    PS_ENDS_JSON,
    PS_ENDS_JSON_LINES,
    PS_ENDS_PCAP,
    PS_ENDS_PCAPNG,
    PS_ENDS_SVG,
    PS_ENDS_HTML,
    PS_ENDS_GML,
    PS_ENDS_GRAPHML,
    PS_ENDS_DOT,
} ps_ending;

/* It goes by the last ending, in any case, before any that asks for compression. NULL has none. */
ps_ending ps_ending_of(const char *path);

#endif
