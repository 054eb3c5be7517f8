/* A placement as CSV, in any order. */
#include "base/words.h"
#include "verify/cells.h"
#include "verify/turns.h"
#include "verify/verify.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

enum { JOB, MACHINE, START, END };

static const ps_column columns[] = {"job", "machine", "start", "end"};

typedef struct {
    const ps_placement_instance *instance;
    const ps_network *network;
    ps_context *context;
    ps_turn *turns; /* by job */
    ps_score *score;
} checker;

static bool is_within_window(const ps_placement_instance *instance, const ps_assignment *assignment,
                             ps_time start)
{
    for (uint32_t i = 0; i < assignment->window_count; i++) {
        ps_window window = instance->windows.items[assignment->first_window + i];
        ps_time late =
            (start % instance->period + instance->period - window.open) % instance->period;
        if (late + assignment->time <= window.close - window.open)
            return true;
    }
    return assignment->window_count == 0;
}

static ps_status take_row(void *state, const ps_table *row)
{
    const checker *c = state;
    const char *cell = ps_field(row, JOB);
    char name[PS_NAME_SIZE];
    ps_turn turn = {.line = (uint32_t)ps_min((int64_t)row->line, UINT32_MAX)};
    PS_TRY(ps_claimed_node(row, MACHINE, c->network, &turn.machine));
    PS_TRY(ps_claimed_count(row, START, &turn.start));
    PS_TRY(ps_claimed_count(row, END, &turn.end));
    uint32_t job =
        ps_cell_name(cell, name) ? ps_dictionary_find(&c->instance->by_name, name) : PS_NONE;
    if (job == PS_NONE)
        return ps_violation(c->context, "there is no job named \"%.200s\"", cell);
    const ps_assignment *assignment = ps_find_assignment(c->instance, job, turn.machine);
    if (c->turns[job].line > 0)
        return ps_violation(c->context, "line %u has this job already", c->turns[job].line);
    if (!assignment)
        return ps_violation(c->context, "job \"%.200s\" cannot run on \"%.200s\"", name,
                            ps_node_name(c->network, turn.machine));
    if (turn.end - turn.start != assignment->time)
        return ps_violation(c->context, "the job takes %" PRId64 " there, not %" PRId64,
                            assignment->time, turn.end - turn.start);
    if (turn.start < assignment->release)
        return ps_violation(c->context,
                            "the job starts at %" PRId64 ", before it can arrive at %" PRId64,
                            turn.start, assignment->release);
    if (!is_within_window(c->instance, assignment, turn.start))
        return ps_violation(c->context, "the job does not run within a window");
    ps_time done = ps_add(turn.end, assignment->tail);
    c->turns[job] = turn;
    *c->score = (ps_score){
        ps_max(c->score->makespan, done),
        ps_add(c->score->weighted_completion, ps_multiply(c->instance->jobs[job].weight, done)),
        c->score->cost + assignment->cost};
    return done < PS_OVERFLOW ? PS_OK : ps_reject(c->context, "the time overflows 64 bits");
}

static ps_status check(checker *c, const char *path)
{
    const ps_placement_instance *instance = c->instance;
    ps_table_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = false};
    PS_TRY(ps_table_read_file(path, &layout, take_row, c, c->context));
    for (uint32_t j = 0; j < instance->job_count; j++)
        if (c->turns[j].line == 0)
            return ps_violation(c->context, "%s: job \"%.200s\" is missing", path,
                                instance->jobs[j].name);
    if (c->score->cost > instance->budget)
        return ps_violation(c->context, "%s: the cost of %.15g exceeds the budget", path,
                            (double)c->score->cost / (double)instance->cost_unit);
    return ps_check_turns(c->turns, instance->job_count, path, c->context);
}

ps_status ps_verify_placement(const char *path, const ps_placement_instance *instance,
                              const ps_network *network, ps_score *score, ps_context *context)
{
    ps_arena arena = {0};
    checker c = {instance, network, context, .score = score};
    *score = (ps_score){0};
    ps_status status =
        PS_NEW(&arena, c.turns, instance->job_count) ? check(&c, path) : ps_out_of_memory(context);
    ps_arena_free(&arena);
    return status;
}

bool ps_is_placement(const char *path)
{
    struct stat kind;
    ps_context quiet = {0};
    ps_source source = {0};
    ps_text text = {0};
    char *line = NULL;
    bool found = stat(path, &kind) == 0 && S_ISREG(kind.st_mode) &&
                 ps_source_open(&source, path, &quiet) == PS_OK &&
                 ps_text_open(&text, &source, &quiet) == PS_OK &&
                 ps_text_line(&text, &line) == PS_OK && line && strcasestr(line, "job") &&
                 strcasestr(line, "machine");
    ps_text_close(&text);
    ps_source_close(&source);
    return found;
}
