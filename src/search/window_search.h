/* Finds the cheapest trip through a graph of paths, where waiting takes room in a buffer.
 *
 * A trip's *shift* at a vertex is the slot in which it left its source, plus the slots that it has
 * chosen to wait since. Only a window of shifts is searched, so the work does not depend on the
 * length of the timetable. */
#ifndef PS_WINDOW_SEARCH_H
#define PS_WINDOW_SEARCH_H

#include "search/path_graph.h"
#include "search/slots.h"

/* Longer waits would fill small buffers, and cost more work than they save. */
enum { PS_LONGEST_WAIT = 6 };

typedef struct {
    int64_t slot;   /* of the start */
    int64_t waited; /* the slots just before it that the packet books in the buffer */
    uint32_t link;
} ps_slotted_leg;

typedef struct {
    int64_t first; /* shift */
    int32_t width; /* at most the slots's window */
    ps_time end;   /* by which the packet must arrive, in ticks; or PS_OVERFLOW */
} ps_shift_window;

/* It starts with only the members up to `arena` set. */
typedef struct {
    const ps_slots *slots;
    const ps_path_graph *graph;
    int longest_wait; /* by choice at one link, in slots; at most PS_LONGEST_WAIT */
    ps_arena *arena;

    /* The result. The cost is PS_OVERFLOW if no trip ends in time. */
    int64_t cost;

    /* Private. */
    ps_shift_window window;
    size_t stride;
    uint32_t best_vertex;
    int32_t best_shift;           /* within the window */
    PS_VECTOR(ps_price) profiles; /* by vertex and shift: the least cost of getting there */
} ps_window_search;

/* Returns false when memory runs out. */
bool ps_search_window(ps_window_search *pricing, ps_shift_window window);

/* Writes the legs of the cheapest trip, which must exist, just before `end`. Returns their number.
 */
uint32_t ps_trace_cheapest(const ps_window_search *pricing, ps_slotted_leg *end);

#endif
