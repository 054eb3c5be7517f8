/* The randomized algorithm of Shmoys, Stein and Wein (1994), as Harvan's report (2006) gives it.
 *
 *   1. Rounding: every operation's length is rounded up to a power of two.
 *   2. Delaying: each job is delayed at random by up to the congestion, and then runs without
 *      waiting. Several jobs may now be on one machine at once.
 *   3. Spreading: time is divided into aligned blocks of each power of two. A block's fragment is
 *      the set of operations that have the block's length and start in it. The fragments run one
 *      after another, each after those of its block's two halves. Empty ones take no time.
 *   4. Flattening: the operations of a fragment that share a machine run one after another.
 *
 * With high probability the makespan is within a factor O(log^2 x / log log x) of the optimum,
 * where x is the machines times the most stages of a job. That bound has no stated constant, so no
 * guarantee is reported. */
#include "shop/shmoys.h"

#include "schedule/order.h"
#include "shop/algorithms.h"

#include <stdlib.h>

/* The end of the aligned block, of the piece's own length, in which the delayed piece starts. */
static ps_time block_end(const ps_piece *piece)
{
    return (piece->delayed | (piece->length - 1)) + 1;
}

static int compare_fragments(const ps_piece *a, const ps_piece *b)
{
    return block_end(a) != block_end(b) ? PS_COMPARE(block_end(a), block_end(b))
                                        : PS_COMPARE(a->length, b->length);
}

/* By fragment, and then by machine, since classes are numbered by machine. */
static int compare_pieces(const void *left, const void *right)
{
    const ps_piece *a = left, *b = right;
    return compare_fragments(a, b) ? compare_fragments(a, b) : PS_COMPARE(a->class, b->class);
}

static void delay_jobs(const ps_engine *engine, ps_random *random, ps_piece *pieces)
{
    for (uint32_t i = 0; i < engine->shop->type_count; i++) {
        ps_time time = engine->shop->types[i].release +
                       (ps_time)(ps_random_bits(random) % ((uint64_t)engine->shop->congestion + 1));
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next) {
            ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
            pieces[c] = (ps_piece){
                .length = 1, .delayed = time, .class = c, .machine = engine->classes[c].machine};
            while (pieces[c].length < timing.service + timing.delay)
                pieces[c].length *= 2;
            time += pieces[c].length;
        }
    }
}

ps_time ps_shmoys_try(const ps_engine *engine, ps_random *random, ps_piece *pieces)
{
    size_t count = engine->shop->stage_count;
    ps_time spread = 0, flattened = 0, makespan = 0;
    delay_jobs(engine, random, pieces);
    qsort(pieces, count, sizeof *pieces, compare_pieces);
    /* Each turn takes one fragment, from `first` to before `end`. The fragment starts when the one
     * before it has ended and all its jobs are released. */
    for (ps_piece *first = pieces, *end = pieces; first < pieces + count; first = end) {
        ps_time start = flattened;
        for (; end < pieces + count && compare_fragments(first, end) == 0; end++)
            start = ps_max(start, engine->shop->types[engine->classes[end->class].type].release);
        for (ps_piece *piece = first; piece < end; piece++) {
            ps_timing timing = ps_class_timing(engine, &engine->classes[piece->class]);
            piece->spread = spread;
            piece->start = piece > first && piece[-1].machine == piece->machine
                               ? piece[-1].start + piece->length
                               : start;
            flattened = ps_max(flattened, piece->start + piece->length);
            makespan = ps_max(makespan, piece->start + timing.service + timing.delay);
        }
        spread += first->length;
    }
    return makespan;
}

ps_status ps_run_shmoys(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    ps_piece *pieces;
    uint32_t *order;
    ps_time *starts, best = PS_NEVER;
    if (ps_add(shop->last_release,
               ps_multiply(shop->jobs, ps_add(shop->dilation, shop->operations))) > PS_OVERFLOW / 8)
        return ps_reject(engine->context, "the schedule could overflow 64 bits; use shorter times");
    PS_NEW(&engine->arena, pieces, shop->stage_count);
    PS_NEW(&engine->arena, order, shop->stage_count);
    PS_NEW(&engine->arena, starts, shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    ps_random random = {ps_mix(engine->options->seed)};
    int64_t tries = ps_max(1, engine->options->tries);
    ps_warn_if_slow(engine->context, (double)tries * (double)shop->stage_count,
                    "use fewer --tries");
    for (int64_t attempt = 0; attempt < tries; attempt++) {
        ps_time makespan = ps_shmoys_try(engine, &random, pieces);
        if (makespan < best) {
            best = makespan;
            for (size_t i = 0; i < shop->stage_count; i++) {
                order[i] = pieces[i].class;
                starts[pieces[i].class] = pieces[i].start;
            }
        }
        PS_TRY(ps_progress(engine->context, "trying", (double)attempt / (double)tries));
    }
    return ps_order_follow(engine, order, starts);
}
