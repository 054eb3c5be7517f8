/* Each algorithm against its paper. */
#include "tests.h"

/* Bertsimas and Sethuraman, figure 2 and table 9. */
TEST(fsa_gives_the_papers_example)
{
    static const uint32_t machines[2][2] = {{0, 1}, {1, 0}};
    static const ps_timing timings[2][2] = {{{2, 0}, {4, 0}}, {{1, 0}, {4, 0}}};
    static const ps_time starts[2][2][6] = {{{0, 10, 20}, {2, 12, 22}},
                                            {{0, 1, 6, 7, 8, 9}, {2, 6, 12, 16, 22, 26}}};
    ps_job_type types[] = {{3, 0, machines[0], 2, .timings = timings[0]},
                           {6, 0, machines[1], 2, .timings = timings[1]}};
    ps_shop shop = {.machine_count = 2, .type_count = 2, .types = types};
    recording r = {0};
    MUST(ps_shop_measure(&shop, &r.arena, &context));
    record(&shop, "fsa", (ps_schedule_options){0}, &r);
    for (size_t i = 0; i < r.hops.count; i++) {
        const ps_hop *hop = &r.hops.items[i];
        assert_int_equal(hop->start,
                         starts[hop->type][hop->stage][hop->job - types[hop->type].first_job]);
    }
    assert_int_equal(r.outcome.makespan, 30);
    assert_int_equal(r.outcome.guarantee, 30 + (2 * 4 + 6) + (2 * 4 + 5)); /* bound (54) */
    ps_arena_free(&r.arena);
}

typedef struct {
    ps_hop hop;
    ps_time arrival;
    uint32_t came_by;
    int64_t nominal, jobs; /* the nominal start is their quotient */
} visit;

/* Equations (15) to (17), for every job by itself. Hops are in order of time, and a class's jobs
 * in order of number. */
static visit *list_visits(const ps_routing_problem *e, recording *r)
{
    const ps_shop *shop = &e->result.shop;
    visit *visits;
    REQUIRE(PS_NEW(&r->arena, visits, r->hops.count));
    for (size_t i = 0; i < r->hops.count; i++) {
        visit *v = &visits[i];
        *v = (visit){.hop = r->hops.items[i], .jobs = shop->types[r->hops.items[i].type].jobs};
        for (const visit *earlier = visits; earlier < v; earlier++) {
            if (earlier->hop.job == v->hop.job) {
                v->came_by = earlier->hop.machine;
                v->arrival = earlier->hop.start + ps_link_time(&e->network.links[v->came_by]);
            }
            if (earlier->hop.type == v->hop.type && earlier->hop.stage == v->hop.stage)
                v->nominal = earlier->nominal + shop->congestion;
        }
        v->nominal = ps_max(v->nominal, v->arrival * v->jobs);
    }
    return visits;
}

static bool goes_first(const visit *a, const visit *b, bool fsa)
{
    if (fsa && a->nominal * b->jobs != b->nominal * a->jobs)
        return a->nominal * b->jobs < b->nominal * a->jobs;
    if (!fsa && (a->arrival != b->arrival || a->came_by != b->came_by))
        return a->arrival != b->arrival ? a->arrival < b->arrival : a->came_by < b->came_by;
    return a->hop.job < b->hop.job;
}

TEST(fsa_and_fifo_follow_their_definitions)
{
    for (uint32_t seed = 0; seed < 400; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){7, 12, 15, seed % 3 * 2, 3, 50}, &e, &settings);
        MUST(route(&e, &settings));
        bool fsa = seed % 4 != 0;
        recording r = {0};
        record(&e.result.shop, fsa ? "fsa" : "fifo", (ps_schedule_options){0}, &r);
        const visit *visits = list_visits(&e, &r), *end = visits + r.hops.count;
        for (const visit *chosen = visits; chosen < end; chosen++)
            for (const visit *passed = chosen + 1; passed < end; passed++)
                if (passed->hop.machine == chosen->hop.machine &&
                    passed->arrival <= chosen->hop.start)
                    REQUIRE(goes_first(chosen, passed, fsa));
        ps_arena_free(&r.arena);
        ps_routing_problem_type.free(&e);
    }
}

/* Nine packets over two links, and seven over the second alone: C = 16. */
TEST(sync_paper_gives_examples_worked_by_hand)
{
    static const uint32_t links[] = {0, 1};
    ps_job_type types[] = {{9, 0, links, 2, .timings = NULL},
                           {7, 0, links + 1, 1, .timings = NULL}};
    ps_shop shop = {.machine_count = 2, .type_count = 2, .types = types};
    recording given = {0}, chosen = {0};
    MUST(ps_shop_measure(&shop, &given.arena, &context));

    /* Section 4: U = J = 2, so omega is 4, a round is 6, and the quotas are 3 and 2. The nine leave
     * in rounds 0 to 2. In round 3, from 18, link 1 sends the last three, and the last of the
     * seven. */
    record(&shop, "sync-paper", (ps_schedule_options){0}, &given);
    assert_int_equal(given.outcome.round, 6);
    assert_int_equal(given.outcome.makespan, 22);
    assert_int_equal(given.outcome.guarantee, 16 + 2 * 8 + 4); /* C + 2 sqrt(C U J) + U J */

    /* Section 6: omega is sqrt(32), rounded up to 6, and the quotas are 3 and 2. Three rounds end
     * at 18, and leave three of the nine and one of the seven with a hop each to go. */
    record(&shop, "sync-paper", (ps_schedule_options){.routed = {.nodes = 3, .pairs = 2}}, &chosen);
    assert_int_equal(chosen.outcome.round, 6);
    assert_int_equal(chosen.outcome.makespan, 18 + 4);
    assert_int_equal(chosen.outcome.guarantee, 16 + 6 + 3 * (11 + 4 + 12));
    ps_arena_free(&given.arena);
    ps_arena_free(&chosen.arena);
}
