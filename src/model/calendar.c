/* With a period, a calendar holds the time from 0 to the period, and a booking that passes its end
 * goes on at 0. */
#include "model/calendar.h"

static ps_time arrival_after(const ps_visit *v)
{
    return v->start + v->timing.service + v->timing.delay;
}

/* The beginning of the period that holds the time; 0 without a period. */
static ps_time lap_of(const ps_booking_rules *rules, ps_time time)
{
    return rules->period > 0 ? time - time % rules->period : 0;
}

/* It is PS_OVERFLOW if no period has such a gap. */
static ps_time first_gap(const ps_booking_rules *rules, const ps_usage *usage, ps_time from,
                         ps_time length)
{
    ps_time lap = lap_of(rules, from);
    for (int laps = 0; laps < 2; laps++, lap += rules->period, from = lap) {
        ps_time gap = ps_usage_first_gap(usage, from - lap, length);
        ps_time beyond = rules->period > 0 ? gap + length - rules->period : 0;
        if (beyond <= 0 || (gap < rules->period && ps_usage_first_gap(usage, 0, beyond) == 0))
            return lap + gap;
    }
    return PS_OVERFLOW;
}

/* A wait is shorter than the period, so it lies in one lap or two. */
static ps_time room_until(const ps_booking_rules *rules, const ps_usage *usage, ps_time from,
                          ps_time end)
{
    ps_time lap = lap_of(rules, end - 1);
    ps_time room =
        lap + ps_usage_room_until(usage, ps_max(from - lap, 0), end - lap, rules->buffer);
    if (room > lap || from >= lap)
        return room;
    lap -= rules->period;
    return lap + ps_usage_room_until(usage, from - lap, rules->period, rules->buffer);
}

/* Where a buffer has no room for the wait, the packet must arrive later, and so the search goes
 * back a hop. */
bool ps_fit_visits(const ps_booking_rules *rules, ps_visit *visits, size_t count)
{
    ps_time given_up = rules->period > 0 ? visits->start + rules->period : PS_OVERFLOW;
    for (size_t k = 0; k < count;) {
        ps_visit *v = &visits[k];
        ps_time arrival = k > 0 ? arrival_after(v - 1) : 0;
        v->start =
            first_gap(rules, &v->calendar->service, ps_max(v->start, arrival), v->timing.service);
        if (v->start == PS_OVERFLOW || visits->start >= given_up)
            return false;
        ps_time earliest =
            rules->period > 0 ? ps_max(arrival, v->start - rules->period + 1) : arrival;
        ps_time room = k > 0 && v->start > arrival
                           ? room_until(rules, &v->calendar->buffer, earliest, v->start)
                           : arrival;
        if (room > arrival)
            visits[--k].start += room - arrival;
        else
            k++;
    }
    return true;
}

static bool book(const ps_booking_rules *rules, ps_usage *usage, ps_time from, ps_time end)
{
    ps_time lap = lap_of(rules, from), beyond = rules->period > 0 ? end - lap - rules->period : 0;
    return ps_usage_book(usage, from - lap, end - lap - ps_max(0, beyond), rules->now,
                         rules->arena) &&
           (beyond <= 0 || ps_usage_book(usage, 0, beyond, rules->now, rules->arena));
}

bool ps_book_visits(const ps_booking_rules *rules, const ps_visit *visits, size_t count)
{
    for (const ps_visit *v = visits; v < visits + count; v++) {
        ps_time arrival = v > visits ? arrival_after(v - 1) : v->start;
        if (!book(rules, &v->calendar->service, v->start, v->start + v->timing.service) ||
            (arrival < v->start && !book(rules, &v->calendar->buffer, arrival, v->start)))
            return false;
    }
    return true;
}
