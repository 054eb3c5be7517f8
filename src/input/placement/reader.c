#include "input/placement/reader.h"

#include "input/topology/timing.h"

#include <math.h>
#include <string.h>

/* The first two columns of the tables of times and of windows. */
enum { JOB, MACHINE };

ps_status ps_job_time(ps_job_reader *r, const char *text, ps_decimal decimal, ps_time *time)
{
    if (r->network->real_time && ps_is_number(text) && strcmp(text, "0") != 0 && !r->noted_unit) {
        ps_warn(
            r->context,
            "the delays have units, so the time %.40s and any other without one is in microseconds",
            text);
        r->noted_unit = true;
    }
    double ticks;
    PS_TRY(ps_parse_duration(r->network, text, decimal, &ticks, r->context));
    if (ticks > PS_MAX_HORIZON)
        return ps_reject(r->context, "the time %.40s exceeds the limit of 2^40 ticks", text);
    *time = llround(ticks);
    if (fabs(ticks - (double)*time) > 1e-6 * ticks && !r->noted_rounding) {
        ps_warn(r->context,
                "the time %.40s is rounded to %.9g us, and any other likewise to whole ticks; the "
                "schedule and the bound hold for the rounded times",
                text, (double)*time * 1e6 * ps_tick_seconds(r->network));
        r->noted_rounding = true;
    }
    return PS_OK;
}

ps_status ps_job_node(const ps_job_reader *r, const char *text, uint32_t *node)
{
    PS_TRY(ps_network_lookup(r->network, text, node, r->context));
    return *node < r->network->node_count
               ? PS_OK
               : ps_reject(r->context, "\"%.200s\" is outside the largest component", text);
}

ps_status ps_job_and_machine(const ps_job_reader *r, const ps_table *row, uint32_t *job,
                             uint32_t *machine)
{
    char name[PS_NAME_SIZE];
    *job = ps_cell_name(ps_field(row, JOB), name) ? ps_dictionary_find(&r->instance->by_name, name)
                                                  : PS_NONE;
    if (*job == PS_NONE)
        return ps_reject(r->context, "there is no job named \"%.200s\"", ps_field(row, JOB));
    return ps_job_node(r, ps_field(row, MACHINE), machine);
}
