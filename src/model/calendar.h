/* The bookings of a link and its buffer, at exact times, and the earliest trip that they allow. */
#ifndef PS_CALENDAR_H
#define PS_CALENDAR_H

#include "model/shop.h"
#include "model/usage.h"

/* It starts as {0}. */
typedef struct {
    ps_usage service, buffer;
} ps_calendar;

/* One hop of the packet that is booking. */
typedef struct {
    ps_calendar *calendar;
    ps_timing timing;
    ps_time start; /* the earliest that has not been ruled out */
} ps_visit;

typedef struct {
    int64_t buffer;
    ps_time period; /* with one, every booking recurs after it; or 0 */
    ps_time now;    /* without a period, the time before it may be forgotten */
    ps_arena *arena;
} ps_booking_rules;

/* Moves a trip's starts on until they fit. Returns false if they never do, which needs a period. */
bool ps_fit_visits(const ps_booking_rules *rules, ps_visit *visits, size_t count);

/* Books visits that fit. Returns false if memory runs out. */
bool ps_book_visits(const ps_booking_rules *rules, const ps_visit *visits, size_t count);

#endif
