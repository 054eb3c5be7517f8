/* `sync` for a large batch. A small sample of the batch (see sample.h) is emulated, and the rest is
 * spliced into the sample's schedule as steady flow (see steady.h).
 *
 *   1. Fill: the sample runs, and each class sets some of its early arrivals aside as a stock.
 *   2. Flow: it starts once every stock is full, and each path in it has delivered a job.
 *   3. Drain: the flow ends in the state in which it began, so the emulation simply goes on, now
 *      with the stocks released. All its later hops are shifted by the flow's length.
 *
 * Guarantee: the makespan is at most the flow's length, plus twice the dilation, plus the time of
 * the sample's jobs one after another. */
#include "schedule/splice.h"

#include "schedule/due_dates.h"
#include "schedule/estimate.h"
#include "schedule/sample.h"

/* The progress of filling one class's stock. */
typedef struct {
    int64_t to_pass; /* the arrivals still to let through, before any is set aside */
    int64_t missing; /* the arrivals still to set aside after those */
} stock;

typedef struct {
    ps_engine *batch;
    ps_shop sample_shop;
    ps_engine sample; /* its classes are numbered like the batch's */
    ps_steady_flow flow;
    ps_estimate estimate;
    stock *stocks;       /* by class */
    ps_time *stock_work; /* by machine: the service of all its stocks */
    int64_t awaited;     /* the missing jobs and first deliveries that the flow waits for */
    bool has_flowed;
} splicer;

static int64_t stock_of(const splicer *s, const ps_class *class)
{
    const ps_shop *shop = s->batch->shop;
    return ps_stock(shop, &shop->types[class->type], class->stage, s->flow.jobs[class->type],
                    s->flow.length);
}

/* Returns the stocks' jobs to the sample's engine. After the flow, a stock stands for the last jobs
 * that the flow brought from the stage before. So each job is returned at the time by which its
 * counterpart is sure to have arrived; `n` counts back from the flow's last job. Returns false if
 * memory runs out. */
static bool release_stocks(splicer *s)
{
    const ps_shop *shop = s->batch->shop;
    for (uint32_t c = 0; c < shop->stage_count; c++) {
        const ps_class *class = &s->sample.classes[c];
        ps_time handover = ps_handover_time(shop, &shop->types[class->type], class->stage);
        for (int64_t n = stock_of(s, class); n-- > 0;) {
            ps_time earlier = ps_narrow((ps_wide)n * s->flow.length / s->flow.jobs[class->type]);
            ps_time time = s->flow.start + ps_max(0, handover - earlier);
            if (!ps_engine_return_job(&s->sample, c, time))
                return false;
        }
    }
    return true;
}

/* Counts a stocked job or a first delivery. After the last that was awaited, the flow starts at the
 * next tick. Returns false if memory runs out. */
static bool count_down(splicer *s)
{
    s->awaited--;
    if (s->awaited > 0)
        return true;
    s->flow.start = s->sample.now + 1;
    return release_stocks(s);
}

/* Sets a job that has arrived in the sample aside, if it belongs to the class's stock. */
static bool fill_stock(splicer *s, uint32_t c)
{
    if (s->stocks[c].missing == 0)
        return true;
    if (s->stocks[c].to_pass > 0) {
        s->stocks[c].to_pass--;
        return true;
    }
    s->stocks[c].missing--;
    ps_engine_set_job_aside(&s->sample, c);
    return count_down(s);
}

static bool fill_stocks(void *state, const ps_arrivals *arrivals)
{
    splicer *s = state;
    for (size_t i = 0; i < arrivals->count && s->awaited > 0; i++)
        if (!fill_stock(s, arrivals->classes[i]))
            return false;
    return true;
}

/* Counts the flow in the statistics, and gives its hops to any sinks. Until now, `lags` has held
 * the end of each machine's latest service. */
static ps_status send_flow(splicer *s)
{
    const ps_shop *shop = s->batch->shop;
    s->has_flowed = true;
    for (uint32_t m = 0; m < shop->machine_count; m++)
        s->flow.lags[m] = ps_max(0, s->flow.lags[m] - s->flow.start);
    for (uint32_t c = 0; c < shop->stage_count; c++)
        s->flow.sent[c] = s->sample.classes[c].sent;
    ps_estimate_flow(&s->estimate, &s->sample);
    return s->batch->options->sink ? ps_steady_flow_emit(&s->flow, s->batch) : PS_OK;
}

/* Puts a hop of the sample in its place in the batch's schedule. */
static ps_status take_hop(void *state, const ps_hop *sample_hop)
{
    splicer *s = state;
    ps_hop hop = *sample_hop;
    const ps_job_type *type = &s->batch->shop->types[hop.type];
    bool is_last_stage = hop.stage + 1 == type->stages;
    hop.job += type->first_job - s->sample_shop.types[hop.type].first_job;
    if (hop.start < s->flow.start) {
        s->flow.lags[hop.machine] = hop.end;
        bool is_awaited = is_last_stage && hop.job == type->first_job && s->flow.jobs[hop.type] > 0;
        if (is_awaited && !count_down(s))
            return ps_out_of_memory(s->batch->context);
    } else {
        if (!s->has_flowed)
            PS_TRY(send_flow(s));
        hop.start += s->flow.length;
        hop.end += s->flow.length;
        hop.job += s->flow.jobs[hop.type];
    }
    if (is_last_stage)
        PS_TRY(ps_estimate_add_delivery(
            &s->estimate, hop.type,
            hop.end + ps_stage_timing(s->batch->shop, type, hop.stage).delay));
    return ps_sink_take(s->batch->options->sink, &hop);
}

/* Sets the sizes of a type's stocks. Before a class fills its own stock, it lets pass the jobs for
 * the stocks of the later stages, and the one job that is to be delivered. */
static void plan_stocks(splicer *s, uint32_t type)
{
    const ps_class *classes = s->sample.classes;
    uint32_t entry = s->sample.first_classes[type];
    int64_t later_stocks = 0;
    for (uint32_t c = entry; c != PS_NONE; c = classes[c].next) {
        s->stocks[c].missing = stock_of(s, &classes[c]);
        s->stock_work[classes[c].machine] +=
            s->stocks[c].missing * ps_class_timing(s->batch, &classes[c]).service;
        later_stocks += s->stocks[c].missing;
    }
    s->awaited += later_stocks + (later_stocks > 0);
    /* A path of one link has its stock at its first stage, where no job arrives. This call cannot
     * fail, since a delivery is still awaited. */
    (void)fill_stock(s, entry);
    for (uint32_t c = classes[entry].next; c != PS_NONE; c = classes[c].next) {
        later_stocks -= s->stocks[c].missing;
        s->stocks[c].to_pass = later_stocks + 1;
    }
}

/* A weight that is near 1 only for a machine with no time to spare. The fourth power was fitted on
 * backbone networks. */
static double tightness(double utilization)
{
    return utilization * utilization * utilization * utilization;
}

/* How much earlier a job must leave the stages before class `c`, because of stocks. The class's own
 * stock must arrive ahead of the job. A tight machine must also receive the stocks of all its
 * classes on top of its regular work. */
static double lead_for_stocks(const splicer *s, uint32_t c, double spacing)
{
    const ps_class *class = &s->sample.classes[c];
    double utilization =
        (double)s->sample_shop.work[class->machine] / (double)s->sample_shop.congestion;
    return (double)stock_of(s, class) * spacing +
           tightness(utilization) * (double)s->stock_work[class->machine];
}

/* Adds to each class's lead the lead_for_stocks of all later stages of its type. */
static void add_leads(const splicer *s, uint32_t type, ps_due_dates *due_dates)
{
    const ps_class *classes = s->sample.classes;
    double lead = 0;
    for (uint32_t c = s->sample.first_classes[type]; c != PS_NONE; c = classes[c].next)
        lead += lead_for_stocks(s, c, due_dates[c].spacing);
    for (uint32_t c = s->sample.first_classes[type]; c != PS_NONE; c = classes[c].next) {
        lead -= lead_for_stocks(s, c, due_dates[c].spacing);
        due_dates[c].lead += lead;
    }
}

/* The bound at the top of this file. It holds because at every moment outside the flow, the sample
 * either has a job in service or in transit, or waits for the stocks to be released. */
static ps_time guarantee(const splicer *s)
{
    const ps_shop *sample = &s->sample_shop;
    ps_time ticks = ps_add(s->flow.length, ps_multiply(2, sample->dilation));
    for (size_t i = 0; i < sample->type_count; i++)
        ticks = ps_add(ticks, sample->types[i].jobs * ps_type_time(sample, &sample->types[i]));
    return ticks;
}

static ps_status splice(splicer *s)
{
    ps_engine *batch = s->batch;
    const ps_shop *shop = batch->shop;
    ps_due_dates *due_dates;
    PS_NEW(&batch->arena, due_dates, shop->stage_count);
    PS_NEW(&batch->arena, s->stocks, shop->stage_count);
    PS_NEW(&batch->arena, s->stock_work, shop->machine_count);
    PS_NEW(&batch->arena, s->flow.sent, shop->stage_count);
    PS_NEW(&batch->arena, s->flow.lags, shop->machine_count);
    PS_TRY(ps_estimate_init(&s->estimate, batch, &s->flow));

    ps_schedule_options options = {.sink = &(ps_sink){take_hop, s, NULL},
                                   .details = &s->estimate.sample_details,
                                   .general = batch->options->general};
    PS_TRY(ps_engine_init(&s->sample, &s->sample_shop, &options, batch->context));
    ps_initial_due_dates(&s->sample, false, due_dates);
    for (uint32_t i = 0; i < shop->type_count; i++)
        plan_stocks(s, i);
    for (uint32_t i = 0; i < shop->type_count; i++)
        add_leads(s, i, due_dates);
    PS_TRY(ps_run_edd_with(&s->sample, due_dates, fill_stocks, s));
    ps_estimate_finish(&s->estimate);
    batch->outcome.guarantee = guarantee(s);
    return PS_OK;
}

ps_status ps_run_spliced(ps_engine *engine, bool *spliced)
{
    splicer s = {.batch = engine, .flow.start = PS_NEVER};
    PS_TRY(ps_take_sample(engine->shop, &s.sample_shop, &s.flow, &engine->arena, engine->context));
    *spliced = s.flow.length > 0;
    ps_status status = *spliced ? splice(&s) : PS_OK;
    ps_arena_free(&s.sample.arena);
    return status;
}
