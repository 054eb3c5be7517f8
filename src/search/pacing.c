/* Iterative proportional fitting (Deming and Stephan, 1940). Each step of each link has a factor of
 * at most 1, which falls while the step is overloaded. A route's rate in a step is in proportion to
 * the factors on its way. A factor moves in larger strides for as long as it keeps its direction.
 */
#include "search/pacing.h"

#include "base/clock.h"

#include <math.h>

enum { LANES = 4, MOST_STEPS = 128, MOST_ROUNDS = 400 };

/* In steps of one hop of one route: the most in one round, and in all rounds together. */
static const double ROUND_SIZE = 8e6, ALL_ROUNDS_SIZE = 6e8;

static const double NEGLIGIBLE_OVERLOAD = 0.0005; /* as a share of the horizon */

static const float LEAST_STRIDE = 0.1F, MOST_STRIDE = 10, STRIDE_GROWTH = 1.2F, STRIDE_CUT = 0.5F;
static const float LEAST_FACTOR = 1e-20F, MOST_CHANGE = 1.5F;
static const float LEAST_SHARE = 1e-9F; /* of its pair, that a rate keeps so that it can recover */

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));

typedef struct {
    float factor, stride, last_error;
} link_step;

typedef struct {
    const ps_pacing_options *options;
    ps_pacing *pacing;
    size_t row;       /* the steps of one link, with room for a route's last lanes */
    uint32_t *places; /* by hop: the link's step that its route's step 0 reaches */

    /* By link and step. */
    link_step *states;
    float *loads, *changes;
} fitter;

static void start(fitter *f)
{
    const ps_shop *shop = f->options->shop;
    uint32_t steps = f->pacing->steps, *place = f->places;
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        double travel = (double)ps_type_time(shop, type) / (double)f->options->horizon;
        uint32_t own = f->pacing->route_steps[i] = (uint32_t)fmax(1, round((1 - travel) * steps));
        for (uint32_t step = 0; step < own; step++)
            f->pacing->rates[i * steps + step] = (float)type->jobs / (float)own;
        double time = 0;
        for (uint32_t k = 0; k < type->stages; k++) {
            ps_timing timing = ps_stage_timing(shop, type, k);
            *place++ = (uint32_t)(type->machines[k] * f->row) +
                       (uint32_t)round(time / (double)f->options->horizon * steps);
            time += (double)(timing.service + timing.delay);
        }
    }
    for (size_t i = 0; i < shop->machine_count * f->row; i++) {
        f->states[i] = (link_step){1, .stride = LEAST_STRIDE};
        f->changes[i] = 1;
    }
}

/* One past the last route that shares its packets with this one. */
static size_t end_of_pair(const ps_pacing_options *options, size_t first)
{
    size_t end = first + 1;
    if (options->may_reroute)
        ps_find_pair(options->routes, first, &first, &end);
    return end;
}

/* Applies the changes to one pair's rates, scales them to its packets, and adds their loads. */
static void fit_pair(fitter *f, size_t first, size_t end, const uint32_t *places)
{
    const ps_job_type *types = f->options->shop->types;
    uint32_t steps = f->pacing->steps;
    const uint32_t *place = places;
    lanes sums = {0};
    float packets = 0;
    for (size_t i = first; i < end; place += types[i++].stages) {
        lanes *rates = (lanes *)(f->pacing->rates + i * steps);
        packets += (float)types[i].jobs;
        for (uint32_t n = 0; n < steps / LANES; n++) {
            lanes rate = rates[n];
            for (uint32_t k = 0; k < types[i].stages; k++)
                rate *= ((const lanes *)(f->changes + place[k]))[n];
            sums += rates[n] = rate;
        }
    }
    float scale = packets / (sums[0] + sums[1] + sums[2] + sums[3]), least = LEAST_SHARE * packets;
    place = places;
    for (size_t i = first; i < end; place += types[i++].stages) {
        lanes *rates = (lanes *)(f->pacing->rates + i * steps);
        for (uint32_t n = 0; n < steps / LANES; n++) {
            lanes rate = rates[n] * scale;
            for (int lane = 0; lane < LANES; lane++)
                rate[lane] = rate[lane] > 0 && rate[lane] < least ? least : rate[lane];
            rates[n] = rate;
            for (uint32_t k = 0; k < types[i].stages; k++)
                ((lanes *)(f->loads + place[k]))[n] += rate;
        }
    }
}

/* Sets the changes, and empties the loads. Returns the most by which a link's overloads add up. */
static double update_factors(fitter *f)
{
    const ps_shop *shop = f->options->shop;
    double worst = 0, step_length = (double)f->options->horizon / f->pacing->steps;
    for (uint32_t e = 0; e < shop->machine_count; e++) {
        float share = (float)((double)ps_machine_timing(shop, e).service / step_length /
                              f->options->utilization);
        double overload = 0;
        for (size_t i = e * f->row; i < (e + 1) * f->row; i++) {
            link_step *s = &f->states[i];
            float error = f->loads[i] * share - 1, stride = s->stride;
            f->loads[i] = 0;
            f->changes[i] = 1;
            if (error <= 0 && s->factor == 1)
                continue;
            overload += fmaxf(0, error);
            stride *= error * s->last_error > 0 ? STRIDE_GROWTH : STRIDE_CUT;
            stride = fmaxf(LEAST_STRIDE, fminf(stride, MOST_STRIDE));
            float change = fminf(MOST_CHANGE, 1 + stride * fabsf(error));
            float factor =
                fmaxf(LEAST_FACTOR, fminf(1, error > 0 ? s->factor / change : s->factor * change));
            f->changes[i] = factor / s->factor;
            *s = (link_step){factor, stride, error};
        }
        worst = fmax(worst, overload / f->pacing->steps);
    }
    return worst;
}

/* The rounding errors of a pair's routes cancel. */
static void count_packets(const fitter *f, size_t first, size_t end)
{
    uint32_t steps = f->pacing->steps;
    int64_t packets = 0, given = 0;
    double all = 0, sum = 0;
    for (size_t i = first; i < end; i++)
        packets += f->options->shop->types[i].jobs;
    for (size_t i = first * steps; i < end * steps; i++)
        all += f->pacing->rates[i];
    for (size_t i = first; i < end; given += f->pacing->packets[i++]) {
        for (uint32_t step = 0; step < steps; step++)
            sum += f->pacing->rates[i * steps + step];
        double due = round(sum / all * (double)packets);
        f->pacing->packets[i] =
            (i + 1 < end && due < (double)packets ? (int64_t)due : packets) - given;
    }
}

ps_status ps_pace(const ps_pacing_options *options, ps_pacing *pacing, int64_t *work,
                  ps_arena *arena, ps_context *context)
{
    const ps_shop *shop = options->shop;
    double size = (double)shop->stage_count + 8.0 * shop->machine_count;
    *pacing = (ps_pacing){.steps = MOST_STEPS};
    while (pacing->steps > LANES && size * pacing->steps > ROUND_SIZE)
        pacing->steps /= 2;
    fitter f = {options, pacing, .row = 2 * (size_t)pacing->steps};
    PS_NEW(arena, pacing->rates, shop->type_count * pacing->steps);
    PS_NEW(arena, pacing->packets, shop->type_count);
    PS_NEW(arena, pacing->route_steps, shop->type_count);
    PS_NEW(arena, f.places, shop->stage_count);
    PS_NEW(arena, f.states, shop->machine_count * f.row);
    PS_NEW(arena, f.loads, shop->machine_count * f.row);
    PS_NEW(arena, f.changes, shop->machine_count * f.row);
    PS_TRY(ps_arena_check(arena, context));
    start(&f);
    int rounds =
        pacing->steps > LANES ? (int)fmin(MOST_ROUNDS, ALL_ROUNDS_SIZE / size / pacing->steps) : 0;
    for (int n = 0; n < rounds; n++) {
        const uint32_t *places = f.places;
        for (size_t first = 0, end; first < shop->type_count; first = end) {
            fit_pair(&f, first, end = end_of_pair(options, first), places);
            for (size_t i = first; i < end; i++)
                places += shop->types[i].stages;
        }
        *work += (int64_t)size * pacing->steps;
        PS_TRY(ps_check_cancelled(context));
        double overload = update_factors(&f);
        if (overload < NEGLIGIBLE_OVERLOAD || ps_seconds() >= options->deadline)
            break;
    }
    for (size_t first = 0, end; first < shop->type_count; first = end)
        count_packets(&f, first, end = end_of_pair(options, first));
    return PS_OK;
}
