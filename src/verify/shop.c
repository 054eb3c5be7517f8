/* A shop's schedule as CSV. Other solvers list theirs job by job, so the rows may come in any
 * order. */
#include "verify/bounds.h"
#include "verify/cells.h"
#include "verify/turns.h"
#include "verify/verify.h"

#include <inttypes.h>

enum { START, END, MACHINE, TYPE, JOB, STAGE };

static const ps_column columns[] = {"start", "end", "machine", "type", "job", "stage"};

typedef struct {
    const ps_shop *shop;
    ps_context *context;
    ps_turn *turns; /* type by type, job by job, stage by stage */
    size_t *firsts; /* by type */
} checker;

static ps_status take_row(void *state, const ps_table *row)
{
    const checker *c = state;
    int64_t cells[PS_COUNT_OF(columns)];
    for (size_t i = 0; i < PS_COUNT_OF(columns); i++)
        PS_TRY(ps_claimed_count(row, i, &cells[i]));
    if ((size_t)cells[TYPE] >= c->shop->type_count)
        return ps_violation(c->context, "there is no type %" PRId64, cells[TYPE]);
    const ps_job_type *type = &c->shop->types[cells[TYPE]];
    int64_t job = cells[JOB] - type->first_job;
    if (job < 0 || job >= type->jobs)
        return ps_violation(c->context,
                            "type %" PRId64 " has the jobs from %" PRId64 " to before %" PRId64
                            ", not job %" PRId64,
                            cells[TYPE], type->first_job, type->first_job + type->jobs, cells[JOB]);
    if (cells[STAGE] >= type->stages)
        return ps_violation(c->context, "type %" PRId64 " has no stage %" PRId64, cells[TYPE],
                            cells[STAGE]);
    uint32_t stage = (uint32_t)cells[STAGE];
    ps_time service = ps_job_timing(c->shop, (uint32_t)cells[TYPE], stage, job).service;
    if (cells[MACHINE] != type->machines[stage])
        return ps_violation(c->context, "this step is on machine %u, not %" PRId64,
                            type->machines[stage], cells[MACHINE]);
    if (cells[END] - cells[START] != service)
        return ps_violation(c->context, "this step takes %" PRId64 ", not %" PRId64, service,
                            cells[END] - cells[START]);
    ps_turn *turn = &c->turns[c->firsts[cells[TYPE]] + (size_t)job * type->stages + stage];
    if (turn->line > 0)
        return ps_violation(c->context, "line %u has this step already", turn->line);
    *turn = (ps_turn){cells[START], cells[END], type->machines[stage],
                      (uint32_t)ps_min((int64_t)row->line, UINT32_MAX)};
    return PS_OK;
}

static ps_status check_job(const checker *c, const ps_turn *turns, const ps_job_type *type,
                           int64_t job, const char *path)
{
    for (uint32_t k = 0; k < type->stages; k++) {
        ps_time ready = k > 0 ? turns[k - 1].end : ps_release_time(type, job);
        if (turns[k].line == 0)
            return ps_at(c->context, path, 0,
                         ps_violation(c->context, "stage %u of job %" PRId64 " is missing", k,
                                      type->first_job + job));
        if (turns[k].start < ready)
            return ps_at(c->context, path, turns[k].line,
                         ps_violation(c->context,
                                      "job %" PRId64 " starts this at %" PRId64
                                      ", before it %s at %" PRId64,
                                      type->first_job + job, turns[k].start,
                                      k > 0 ? "ends the stage before" : "arrives", ready));
    }
    return PS_OK;
}

static ps_status check(checker *c, const char *path, ps_findings *findings)
{
    const ps_shop *shop = c->shop;
    for (size_t i = 1; i < shop->type_count; i++)
        c->firsts[i] =
            c->firsts[i - 1] + (size_t)shop->types[i - 1].jobs * shop->types[i - 1].stages;
    ps_table_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = false};
    PS_TRY(ps_table_read_file(path, &layout, take_row, c, c->context));

    const ps_turn *turns = c->turns;
    ps_wide ends = 0;
    *findings = (ps_findings){.lp_lower = PS_UNKNOWN};
    for (const ps_job_type *type = shop->types; type < shop->types + shop->type_count; type++) {
        for (int64_t job = 0; job < type->jobs; job++, turns += type->stages) {
            PS_TRY(check_job(c, turns, type, job, path));
            findings->packets++;
            ends += turns[type->stages - 1].end;
            findings->makespan = ps_max(findings->makespan, turns[type->stages - 1].end);
        }
    }
    findings->mean_delivery =
        (double)((long double)ends / (long double)ps_max(1, findings->packets));
    PS_TRY(ps_check_turns(c->turns, (size_t)shop->operations, path, c->context));
    return ps_bound_shop(shop, findings, c->context);
}

ps_status ps_verify_shop_schedule(const char *path, const ps_shop *shop, ps_findings *findings,
                                  ps_context *context)
{
    ps_arena arena = {0};
    checker c = {.shop = shop, .context = context};
    PS_NEW(&arena, c.turns, (size_t)shop->operations);
    PS_NEW(&arena, c.firsts, shop->type_count);
    ps_status status = arena.failed ? ps_out_of_memory(context) : check(&c, path, findings);
    ps_arena_free(&arena);
    return status;
}
