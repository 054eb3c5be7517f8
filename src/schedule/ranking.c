/* A class competes for its machine with the rank of its head, which is its first waiting job. Most
 * heads are served as soon as they arrive. So each machine has a *front*, which holds the best of
 * the newcomers, and only the others go into its tournament tree.
 *
 * A step's work is done in short loops over all its classes. Those have few branches to mispredict,
 * and so can wait for the memory of many classes at once. */
#include "schedule/ranking.h"

#include "base/tournament.h"

/* The classes of one machine. A key is a rank, followed by the bits of its class's player. */
typedef struct {
    ps_tournament tree;
    int64_t front;  /* a key, or PS_ABSENT */
    uint32_t first; /* the class that is player 0 */
} contest;

typedef struct {
    contest *contest;
    uint32_t player;
    bool is_needed; /* not where a class leaves the front, and has no more jobs */
    int64_t key;
} tree_change;

typedef struct {
    ps_engine *engine;
    ps_ranking ranking;
    contest *contests; /* by machine */
    int player_bits;
    int lost_bits;  /* the low bits of a rank, for which a key has no room */
    int64_t *ranks; /* by class: its head's, if keys do not settle every match; or else NULL */

    /* Lists, each with room for one item per machine. */
    ps_head *heads;
    tree_change *changes;
    uint32_t *places; /* of each head's item in `changes` */
} dispatcher;

int64_t ps_rank_range(const ps_engine *engine)
{
    return ps_key_range(engine->most_classes);
}

static inline uint32_t player_of(const dispatcher *d, int64_t key)
{
    return (uint32_t)key & ((UINT32_C(1) << d->player_bits) - 1);
}

static inline contest *contest_of(const dispatcher *d, uint32_t c)
{
    return &d->contests[d->engine->classes[c].machine];
}

static inline int64_t key_of(const dispatcher *d, const contest *own, const ps_head *head)
{
    uint64_t rank = (uint64_t)(head->rank >> d->lost_bits);
    return (int64_t)(rank << d->player_bits | (head->class - own->first));
}

/* Settles the matches of one contest. */
typedef struct {
    const dispatcher *dispatcher;
    const contest *contest;
} referee;

static int64_t break_tie(referee r, int64_t a, int64_t b)
{
    const dispatcher *d = r.dispatcher;
    uint32_t first = r.contest->first + player_of(d, a),
             second = r.contest->first + player_of(d, b);
    ps_entry entries[] = {{d->ranks[first], first}, {d->ranks[second], second}};
    return ps_precedes(entries[0], entries[1], &d->ranking.ties) ? a : b;
}

static inline int64_t match_exactly(const void *state, int64_t a, int64_t b)
{
    const referee *r = state;
    uint64_t difference = (uint64_t)(a ^ b); /* which is 0 only if both are absent */
    bool is_tie = difference - 1 < (UINT64_C(1) << r->dispatcher->player_bits) - 1;
    return is_tie ? break_tie(*r, a, b) : ps_min(a, b);
}

static inline int64_t match(const dispatcher *d, const contest *own, int64_t a, int64_t b)
{
    return d->ranks ? match_exactly(&(referee){d, own}, a, b) : ps_min(a, b);
}

static void change_trees(const dispatcher *d, size_t count)
{
    const tree_change *end = d->changes + count;
    if (d->ranks) {
        for (const tree_change *c = d->changes; c < end; c++)
            ps_set_key_with(c->contest->tree, c->player, c->key, match_exactly,
                            &(referee){d, c->contest});
    } else {
        for (const tree_change *c = d->changes; c < end; c++)
            ps_set_key(c->contest->tree, c->player, c->key);
    }
}

static void rank_heads(const dispatcher *d, size_t count)
{
    d->ranking.rank(d->ranking.state, d->heads, count);
    for (size_t i = 0; d->ranks && i < count; i++)
        d->ranks[d->heads[i].class] = d->heads[i].rank;
}

/* Each listed head challenges its machine's front, and the loser goes into the tree. */
static void enter_heads(const dispatcher *d, size_t count)
{
    size_t changes = 0;
    rank_heads(d, count);
    for (const ps_head *head = d->heads; head < d->heads + count; head++) {
        contest *own = contest_of(d, head->class);
        int64_t key = key_of(d, own, head), winner = match(d, own, key, own->front);
        int64_t loser = key ^ own->front ^ winner;
        own->front = winner;
        d->changes[changes] = (tree_change){own, player_of(d, loser), true, loser};
        changes += loser != PS_ABSENT;
    }
    change_trees(d, changes);
}

static void enter_classes(const dispatcher *d, const uint32_t *classes, size_t count)
{
    size_t listed = 0, room = d->engine->shop->machine_count;
    for (size_t i = 0; i < count; i++) {
        const ps_class *class = &d->engine->classes[classes[i]];
        d->heads[listed] = (ps_head){.class = classes[i], .job = class->sent};
        listed += class->waiting > 0; /* the job may have been set aside */
        if (listed == room || i + 1 == count) {
            enter_heads(d, listed);
            listed = 0;
        }
    }
}

static bool arrive(void *state, const ps_arrivals *arrivals)
{
    dispatcher *d = state;
    if (d->ranking.arrive && !d->ranking.arrive(d->ranking.state, arrivals))
        return false;
    enter_classes(d, arrivals->woken, arrivals->woken_count);
    return true;
}

/* A chosen class goes into the tree with its next head, or leaves the tree if it has none. */
static void replace_heads(const dispatcher *d, const uint32_t *chosen, size_t count)
{
    size_t heads = 0, changes = 0;
    for (size_t i = 0; i < count; i++) {
        const ps_class *class = &d->engine->classes[chosen[i]];
        d->heads[heads] = (ps_head){.class = chosen[i], .job = class->sent + 1};
        d->places[heads] = (uint32_t)i;
        heads += class->waiting > 1;
    }
    rank_heads(d, heads);
    for (size_t i = 0; i < heads; i++) {
        tree_change *c = &d->changes[d->places[i]];
        c->key = key_of(d, c->contest, &d->heads[i]);
        c->is_needed = true;
    }
    for (size_t i = 0; i < count; i++) {
        tree_change c = d->changes[i];
        d->changes[changes] = c;
        changes += c.is_needed;
    }
    change_trees(d, changes);
}

static size_t pick_all(void *state, const uint32_t *machines, size_t machine_count,
                       uint32_t *chosen)
{
    const dispatcher *d = state;
    size_t count = 0;
    for (size_t i = 0; i < machine_count; i++) {
        contest *own = &d->contests[machines[i]];
        int64_t front = own->front, key = match(d, own, front, ps_least_key(own->tree));
        own->front = ps_select(key == front, PS_ABSENT, front);
        d->changes[count] = (tree_change){own, player_of(d, key), key != front, PS_ABSENT};
        chosen[count] = own->first + player_of(d, key);
        count += key != PS_ABSENT;
    }
    replace_heads(d, chosen, count);
    return count;
}

ps_status ps_run_ranking(ps_engine *engine, const ps_ranking *ranking)
{
    if (engine->options->buffer)
        return ps_run_gated_ranking(engine, ranking);
    const ps_shop *shop = engine->shop;
    dispatcher d = {
        .engine = engine, .ranking = *ranking, .player_bits = ps_player_bits(engine->most_classes)};
    while (ranking->range >> d.lost_bits > ps_rank_range(engine))
        d.lost_bits++;
    if (d.lost_bits > 0 || ranking->ties.compare)
        PS_NEW(&engine->arena, d.ranks, shop->stage_count);
    int64_t *room;
    PS_NEW(&engine->arena, room, 2 * (shop->stage_count + shop->machine_count));
    PS_NEW(&engine->arena, d.contests, shop->machine_count);
    PS_NEW(&engine->arena, d.heads, shop->machine_count);
    PS_NEW(&engine->arena, d.places, shop->machine_count);
    PS_NEW(&engine->arena, d.changes, shop->machine_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        const ps_machine *machine = &engine->machines[m];
        uint32_t players = (uint32_t)ps_max(1, machine->end - machine->first);
        d.contests[m] = (contest){ps_tournament_in(room, players), PS_ABSENT, machine->first};
        room += 2 * (size_t)players;
    }
    enter_classes(&d, engine->first_classes, shop->type_count);
    return ps_engine_run(engine, &(ps_policy){.state = &d, .arrive = arrive, .pick_all = pick_all});
}
