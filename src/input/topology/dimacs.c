/* The graphs of the DIMACS challenges. A line's first letter says what it is: a comment, the
 * problem with its counts, a node's role, an arc or an edge. igraph's reader would not do: it lacks
 * the problems sp and min, trusts the counts, and writes past its array for a bad node line. */
#include "input/formats.h"
#include "input/record.h"
#include "input/topology/directions.h"

static const struct problem {
    const char *names;
    const char *shape, *meaning; /* of a link's line */
    const char *attributes[3];   /* of the numbers after its two nodes */
    bool is_undirected;
} problems[] = {
    {"max", "a %d %d %f", "\"a\", two nodes and a capacity", {"capacity"}, false},
    {"min",
     "a %d %d %f %f %f",
     "\"a\", two nodes, two bounds and a cost",
     {"least", "capacity", "cost"},
     false},
    {"sp", "a %d %d %f", "\"a\", two nodes and a weight", {"weight"}, false},
    {"edge|edges|col", "e %d %d", "\"e\" and two nodes", {"weight"}, true},
};

typedef struct {
    ps_draft *draft;
    const struct problem *problem;
} reader;

/* NULL if the line states none that we know. */
static const struct problem *find_problem(const char *line)
{
    for (size_t i = 0; i < PS_COUNT_OF(problems); i++) {
        char shape[32] = "";
        ps_append(shape, sizeof shape, "p %s %%d %%d $", problems[i].names);
        if (ps_has_shape(line, shape))
            return &problems[i];
    }
    return NULL;
}

bool ps_is_dimacs(const char *start)
{
    while (*start == 'c')
        start = ps_line_after(start);
    return find_problem(start) && ps_has_shape(ps_line_after(start), "c|n|a|e");
}

static ps_status take_link(const ps_record *r, void *state)
{
    const reader *d = state;
    const char *const *attributes = d->problem->attributes;
    PS_TRY(ps_draft_join(d->draft, ps_word(r, 1), ps_word(r, 2), false));
    for (size_t i = 0; i < PS_COUNT_OF(d->problem->attributes) && attributes[i]; i++)
        PS_TRY(ps_draft_attribute(d->draft, attributes[i], ps_word(r, 3 + i)));
    return PS_OK;
}

static ps_status read_problem(ps_record *r, void *state)
{
    reader *d = state;
    PS_TRY(ps_expect_record(r, "p %s %d %d $", "\"p\", the problem, and its two counts"));
    const struct problem *problem = find_problem(r->line);
    if (!problem)
        return ps_reject(r->context, "the problem is \"%.40s\"; give max, min, sp or edge",
                         ps_word(r, 1));
    d->problem = problem;
    int64_t nodes, links;
    PS_TRY(ps_word_count(r, 2, &nodes));
    PS_TRY(ps_word_count(r, 3, &links));
    PS_TRY(ps_check_size(nodes, links, r->context));
    PS_TRY(ps_add_counted_nodes(r, 1, nodes, d->draft));
    r->comment_marks = "cn#"; /* a node's role in the problem is no part of the network */
    PS_TRY(ps_next_record(r));
    ps_section section = {"links", d->problem->shape, d->problem->meaning, take_link};
    PS_TRY(ps_read_section(r, &section, links, d));
    return ps_expect_end(r);
}

ps_status ps_read_dimacs(ps_text *text, ps_draft *draft)
{
    reader d = {draft, problems};
    PS_TRY(ps_read_records(text, "c#", read_problem, &d));
    return d.problem->is_undirected ? ps_infer_directions(draft, text->source->name) : PS_OK;
}
