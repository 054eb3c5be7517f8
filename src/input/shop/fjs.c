/* The format of flexible job shops, for those in which every step has one machine. The first line
 * counts the jobs and the machines. A job's line counts its steps, and then for each step counts
 * its machines and gives each of them with its time. */
#include "input/record.h"
#include "input/shop/reader.h"

#include <stdlib.h>
#include <string.h>

/* The next whole number of a line, or -1 at its end or at anything else. */
static long long next_number(const char **line)
{
    *line += strspn(*line, " \t");
    if (**line < '0' || **line > '9')
        return -1;
    char *end;
    long long number = strtoll(*line, &end, 10);
    *line = end;
    return number;
}

static bool has_counts_that_add_up(const char *line)
{
    long long steps = next_number(&line);
    for (long long step = 0; step < steps; step++) {
        long long machines = next_number(&line);
        for (long long i = 0; i / 2 < machines; i++)
            if (next_number(&line) < 0)
                return false;
        if (machines < 1)
            return false;
    }
    return steps > 0 && ps_has_shape(line, "$");
}

/* Whether the line could be the OR-Library's: pairs of a machine and a time. */
static bool has_pairs(const char *line, long long machines)
{
    for (long long machine; (machine = next_number(&line)) >= 0;)
        if (machine > machines || next_number(&line) < 0)
            return false;
    return true;
}

/* Most files have a third number in their first line: the mean of a step's machines. Without it,
 * the OR-Library's reading wins if there is one. */
bool ps_is_fjs(const char *start)
{
    start += strspn(start, " \t\n");
    start = *start == '#' ? ps_line_after(start) : start;
    bool may_be_orlib = ps_has_shape(start, "%d %d $"), is_long = strlen(start) >= PS_PREVIEW / 2;
    if (!may_be_orlib && !ps_has_shape(start, "%d %d %f $"))
        return false;
    const char *counts = start;
    long long jobs = next_number(&counts), machines = next_number(&counts), seen = 0;
    for (const char *line = ps_line_after(start); *line; line = ps_line_after(line), seen++) {
        if (is_long && !strchr(line, '\n')) /* we may see only a part of it */
            break;
        if (!has_counts_that_add_up(line))
            return false;
        may_be_orlib &= has_pairs(line, machines);
    }
    return seen > 0 && seen <= jobs && !may_be_orlib;
}

typedef struct {
    ps_shop_reader *reader;
    int64_t machines;
    size_t jobs; /* so far */
} parser;

static ps_status take_job(const ps_record *r, void *state)
{
    parser *p = state;
    int64_t steps, choices, machine, time;
    PS_TRY(ps_word_count(r, 0, &steps));
    for (size_t step = 0; step < (uint64_t)steps; step++) {
        PS_TRY(ps_word_count(r, 1 + 3 * step, &choices));
        if (choices != 1)
            return ps_reject(r->context,
                             "this is a flexible job shop, since step %zu has a choice of %lld "
                             "machines; give each step one machine",
                             step + 1, (long long)choices);
        PS_TRY(ps_word_count(r, 2 + 3 * step, &machine));
        PS_TRY(ps_parse_time(ps_word(r, 3 + 3 * step), PS_DECIMAL_POINT, &time, r->context));
        if (machine > p->machines)
            return ps_reject(r->context, "there is no machine %lld; the shop has %lld",
                             (long long)machine, (long long)p->machines);
        PS_TRY(ps_add_step(p->reader, p->jobs, machine, time));
    }
    p->jobs++;
    if (steps == 0 || r->words.count != 1 + 3 * (size_t)steps)
        return ps_reject(r->context, "the line does not have the %lld steps that it counts",
                         (long long)steps);
    return PS_OK;
}

static ps_status read_shop(ps_record *r, void *state)
{
    parser *p = state;
    int64_t jobs;
    PS_TRY(ps_word_count(r, 0, &jobs));
    PS_TRY(ps_word_count(r, 1, &p->machines));
    PS_TRY(ps_check_shop_counts(jobs, p->machines, r->context));
    PS_TRY(ps_next_record(r));
    PS_TRY(ps_read_section(r, &(ps_section){"jobs", "%d", "a job's steps", take_job}, jobs, p));
    PS_TRY(ps_expect_end(r));
    return ps_build_numbered_shop(p->reader, jobs, p->machines);
}

ps_status ps_read_fjs(ps_shop_reader *reader)
{
    return ps_read_records(reader->text, "#", read_shop, &(parser){.reader = reader});
}
