/* The travel of each job to each of its machines, and on from there. */
#include "input/placement/reader.h"

#include "model/shortest.h"

#include <math.h>
#include <string.h>

typedef struct {
    ps_job_reader *reader;
    ps_tree tree;
    double *lengths;
    uint32_t *first, *next; /* chains of jobs, by node */
} router;

/* One search serves all the jobs of a node. An assignment that cannot be travelled gets
 * PS_OVERFLOW. */
static ps_status measure(router *t, bool onward)
{
    const ps_job_reader *r = t->reader;
    ps_placement_instance *instance = r->instance;
    memset(t->first, 0xff, r->network->node_count * sizeof *t->first);
    for (uint32_t j = 0; j < instance->job_count; j++) {
        uint32_t node = onward ? r->rows.items[j].destination : r->rows.items[j].origin;
        if (node != PS_NONE) {
            t->next[j] = t->first[node];
            t->first[node] = j;
        }
    }
    t->tree.adjacency = onward ? &r->network->in : &r->network->out;
    for (uint32_t node = 0; node < r->network->node_count; node++) {
        if (t->first[node] == PS_NONE)
            continue;
        instance->has_tails |= onward;
        ps_tree_reset(&t->tree);
        ps_tree_add_root(&t->tree, node);
        if (!ps_tree_grow(&t->tree, t->lengths))
            return ps_out_of_memory(r->context);
        for (uint32_t j = t->first[node]; j != PS_NONE; j = t->next[j]) {
            for (uint32_t w = instance->jobs[j].first; w < instance->jobs[j].end; w++) {
                ps_assignment *assignment = &instance->assignments.items[w];
                double distance = t->tree.distance[assignment->machine];
                *(onward ? &assignment->tail : &assignment->release) =
                    distance < INFINITY ? (ps_time)distance : PS_OVERFLOW;
            }
        }
    }
    return PS_OK;
}

static ps_status measure_both(router *t)
{
    ps_job_reader *r = t->reader;
    const ps_network *network = r->network;
    PS_NEW(&r->scratch, t->lengths, network->link_count);
    PS_NEW(&r->scratch, t->first, network->node_count);
    PS_NEW(&r->scratch, t->next, r->instance->job_count);
    PS_TRY(ps_arena_check(&r->scratch, r->context));
    PS_TRY(ps_tree_init(&t->tree, network, 0, r->context));
    for (uint32_t e = 0; e < network->link_count; e++)
        t->lengths[e] = r->options->by_delay ? (double)network->links[e].delay : 1;
    PS_TRY(measure(t, false));
    return measure(t, true);
}

/* Moves the job's usable assignments down to `*kept`, and adds its slowest and dearest to the sums.
 */
static ps_status keep_usable(const ps_job_reader *r, ps_job *job, uint32_t *kept, ps_score *worst)
{
    ps_assignment *assignments = r->instance->assignments.items;
    uint32_t first = *kept, listed = job->end - job->first;
    ps_score most = {0};
    bool reaches = false;
    for (uint32_t w = job->first; w < job->end; w++) {
        if (ps_add(assignments[w].release, assignments[w].tail) == PS_OVERFLOW)
            continue;
        reaches = true;
        if (assignments[w].time == 0)
            continue;
        most.makespan = ps_max(most.makespan, assignments[w].release + assignments[w].time +
                                                  assignments[w].tail + r->instance->period);
        most.cost = ps_max(most.cost, assignments[w].cost);
        assignments[(*kept)++] = assignments[w];
    }
    *job = (ps_job){job->name, job->weight, first, *kept};
    *worst =
        (ps_score){ps_add(worst->makespan, most.makespan),
                   ps_add(worst->weighted_completion, job->weight), ps_add(worst->cost, most.cost)};
    if (listed == 0 && r->options->machine_times)
        return ps_reject(r->context, "job \"%.200s\" has no machine; give it a row in %s",
                         job->name, r->options->machine_times);
    if (!reaches)
        return ps_reject(r->context, "job \"%.200s\" can reach no machine that may run it%s",
                         job->name,
                         r->rows.items[job - r->instance->jobs].destination != PS_NONE
                             ? ", and from there its destination"
                             : "");
    if (job->first == job->end)
        return ps_reject(r->context, "job \"%.200s\" fits no window of a machine that it can reach",
                         job->name);
    return PS_OK;
}

ps_status ps_finish_assignments(ps_job_reader *r, const char *name)
{
    router t = {.reader = r};
    ps_status status = measure_both(&t);
    ps_tree_free(&t.tree);
    PS_TRY(status);
    ps_score worst = {0};
    uint32_t kept = 0;
    for (uint32_t j = 0; j < r->instance->job_count; j++)
        PS_TRY(ps_at(r->context, name, r->rows.items[j].line,
                     keep_usable(r, &r->instance->jobs[j], &kept, &worst)));
    r->instance->assignments.count = kept;
    if (worst.makespan > PS_MAX_HORIZON)
        return ps_reject(
            r->context,
            "%s: the jobs' times together exceed the limit of 2^40 ticks; use a larger unit", name);
    r->instance->too_heavy =
        ps_multiply(worst.makespan, worst.weighted_completion) > PS_OVERFLOW / 16;
    if (worst.cost > PS_OVERFLOW / 16)
        return ps_reject(r->context,
                         "the costs could overflow 64 bits; make them smaller, or rounder");
    return PS_OK;
}
