#include "schedule/backpressure.h"

#include <assert.h>

struct ps_turn {
    uint32_t machine, next_machine; /* the latter is PS_NONE where the jobs end */
    uint32_t behind;                /* the turn after it in the line for room, or PS_NONE */
    bool is_in_line;
};

/* A machine with its buffer. */
struct ps_port {
    int64_t held;         /* places, by jobs that wait here or are on their way here */
    uint32_t front, back; /* of the line of turns that wait for a place; `front` may be PS_NONE */
    uint32_t needs;       /* the machine at which it last found no room */
    ps_time last_arrival; /* of a job in transit */
    bool is_idle;
    bool is_visited; /* in the search for a deadlock's cycle */
};

static uint32_t next_machine(const ps_engine *engine, uint32_t class)
{
    uint32_t next = engine->classes[class].next;
    return next == PS_NONE ? PS_NONE : engine->classes[next].machine;
}

ps_status ps_gate_init(ps_gate *gate, ps_engine *engine)
{
    uint32_t machines = engine->shop->machine_count, count = 0;
    uint32_t *turn_to; /* by next machine, and last for none: 1 plus the latest turn to it */
    *gate = (ps_gate){.engine = engine};
    PS_NEW(&engine->arena, gate->turn_of_class, engine->shop->stage_count);
    PS_NEW(&engine->arena, gate->turns, engine->shop->stage_count);
    PS_NEW(&engine->arena, gate->first_turn, machines + 1);
    PS_NEW(&engine->arena, gate->ports, machines);
    PS_NEW(&engine->arena, turn_to, machines + 1);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t m = 0; m < machines; m++) {
        gate->ports[m].front = PS_NONE;
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++) {
            uint32_t next = next_machine(engine, c), *latest = &turn_to[ps_min(next, machines)];
            if (*latest <= gate->first_turn[m]) {
                gate->turns[count++] = (struct ps_turn){.machine = m, .next_machine = next};
                *latest = count;
            }
            gate->turn_of_class[c] = *latest - 1;
        }
        gate->first_turn[m + 1] = count;
    }
    return PS_OK;
}

static bool has_room(const ps_gate *gate, uint32_t machine)
{
    return machine == PS_NONE || gate->ports[machine].held < *gate->engine->options->buffer;
}

bool ps_gate_admits(ps_gate *gate, uint32_t index)
{
    struct ps_turn *turn = &gate->turns[index];
    if (has_room(gate, turn->next_machine))
        return true;
    gate->ports[turn->machine].needs = turn->next_machine;
    if (turn->is_in_line)
        return false;
    struct ps_port *port = &gate->ports[turn->next_machine];
    if (port->front == PS_NONE)
        port->front = index;
    else
        gate->turns[port->back].behind = index;
    port->back = index;
    turn->behind = PS_NONE;
    turn->is_in_line = true;
    return false;
}

/* Asks the policy for an idle machine, and takes a place for the job that it picks. */
static void ask(ps_gate *gate, uint32_t machine)
{
    if (!gate->ports[machine].is_idle)
        return;
    uint32_t class = gate->policy->pick(gate->policy->state, machine);
    if (class == PS_NONE)
        return;
    gate->ports[machine].is_idle = false;
    gate->chosen[gate->chosen_count++] = class;
    uint32_t next = gate->turns[gate->turn_of_class[class]].next_machine;
    if (next != PS_NONE)
        gate->ports[next].held++;
}

/* Gives up the place of a job that starts, and offers it to the machines in line. */
static void pass_place_on(ps_gate *gate, uint32_t machine)
{
    struct ps_port *port = &gate->ports[machine];
    port->held--;
    while (port->front != PS_NONE && has_room(gate, machine)) {
        struct ps_turn *turn = &gate->turns[port->front];
        port->front = turn->behind;
        turn->is_in_line = false;
        ask(gate, turn->machine);
    }
}

/* Each start may let another machine start, so the list of chosen classes grows as it is read. */
static size_t pick_all(void *state, const uint32_t *machines, size_t count, uint32_t *chosen)
{
    ps_gate *gate = state;
    gate->chosen = chosen;
    gate->chosen_count = 0;
    for (size_t i = 0; i < count; i++) {
        gate->ports[machines[i]].is_idle = true;
        ask(gate, machines[i]);
    }
    for (size_t i = 0; i < gate->chosen_count; i++) {
        const ps_class *class = &gate->engine->classes[chosen[i]];
        if (class->stage > 0)
            pass_place_on(gate, class->machine);
    }
    return gate->chosen_count;
}

static bool arrive(void *state, const ps_arrivals *arrivals)
{
    const ps_gate *gate = state;
    for (size_t i = 0; i < arrivals->count; i++) {
        const ps_class *class = &gate->engine->classes[arrivals->classes[i]];
        if (class->stage > 0)
            gate->ports[class->machine].last_arrival = gate->engine->now;
    }
    return gate->policy->arrive(gate->policy->state, arrivals);
}

static ps_time release(void *state, uint32_t type, int64_t job)
{
    const ps_policy *policy = ((const ps_gate *)state)->policy;
    return policy->release ? policy->release(policy->state, type, job) : 0;
}

/* The full machine that a stuck one waits for. A job in its buffer that needs room is the better
 * witness. If there is none, those jobs stand behind one that is still at its source. */
static uint32_t waited_for(const ps_gate *gate, uint32_t m)
{
    const ps_engine *engine = gate->engine;
    for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++)
        if (engine->classes[c].stage > 0 && engine->classes[c].waiting > 0 &&
            !has_room(gate, next_machine(engine, c)))
            return next_machine(engine, c);
    return gate->ports[m].needs;
}

/* Once nothing moves, each machine with a job waits for a full one, which has jobs too. So a walk
 * from any of them runs into a cycle. */
static void find_deadlock(ps_gate *gate, ps_deadlock *deadlock)
{
    const ps_engine *engine = gate->engine;
    uint32_t m = 0;
    while (engine->machines[m].waiting == 0)
        m++;
    for (; !gate->ports[m].is_visited; m = gate->ports[m].needs) {
        gate->ports[m].is_visited = true;
        gate->ports[m].needs = waited_for(gate, m);
    }
    uint32_t lowest = m;
    for (uint32_t other = gate->ports[m].needs; other != m; other = gate->ports[other].needs)
        lowest = (uint32_t)ps_min(lowest, other);
    *deadlock = (ps_deadlock){.delivered = engine->meter.delivered};
    for (m = lowest; deadlock->length == 0 || m != lowest; m = gate->ports[m].needs) {
        assert(!has_room(gate, m));
        if (deadlock->length < PS_MOST_CYCLE_LINKS)
            deadlock->links[deadlock->length] = m;
        deadlock->length++;
        deadlock->tick = ps_max(deadlock->tick, gate->ports[m].last_arrival);
    }
}

ps_status ps_run_gated(ps_gate *gate, const ps_policy *policy)
{
    ps_engine *engine = gate->engine;
    gate->policy = policy;
    PS_TRY(ps_engine_run(engine,
                         &(ps_policy){gate, arrive, .pick_all = pick_all, .release = release}));
    if (engine->meter.delivered < engine->shop->jobs) {
        find_deadlock(gate, &engine->outcome.deadlock);
        engine->outcome.makespan = engine->now;
    }
    return PS_OK;
}
