/* One frame of a capture, in either format. */
#ifndef PS_CAPTURED_FRAME_H
#define PS_CAPTURED_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int link_type; /* DLT_... */
    int64_t seconds, nanoseconds;
    const uint8_t *bytes;
    size_t size;     /* as captured */
    uint32_t length; /* as it was on the link */
    bool lacks_time; /* as a simple packet of pcapng does; it then reads as 0 */
} ps_frame;

#endif
