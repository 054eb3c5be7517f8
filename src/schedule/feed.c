#include "schedule/feed.h"

/* Jobs of one type that were released in one tick. */
struct ps_run {
    ps_time release;
    int64_t jobs;
    size_t next; /* in its type's list, or in the free list; 0 at the end */
};

struct ps_run_list {
    size_t oldest, newest; /* `oldest` is 0 if the list is empty */
};

ps_status ps_feed_open(ps_feed *feed, const ps_shop *shop, ps_latency *latency, ps_arena *arena,
                       ps_context *context)
{
    *feed = (ps_feed){.arena = arena};
    if (!PS_NEW(arena, feed->under_way, shop->type_count) ||
        !PS_PUSH(arena, feed->runs, (struct ps_run){0}))
        return ps_out_of_memory(context);
    ps_latency_init(&feed->meter, shop->assignment->releases, latency, arena);
    return ps_path_assigner_open(&feed->assigner, shop->assignment, arena, context);
}

uint32_t ps_feed_release(ps_feed *feed)
{
    ps_time now = ps_path_assigner_time(&feed->assigner);
    uint32_t type = ps_path_assigner_take(&feed->assigner);
    struct ps_run_list *list = &feed->under_way[type];
    if (list->oldest && feed->runs.items[list->newest].release == now) {
        feed->runs.items[list->newest].jobs++;
        return type;
    }
    if (feed->free_list == 0) {
        if (!PS_PUSH(feed->arena, feed->runs, (struct ps_run){0}))
            return PS_NONE;
        feed->free_list = feed->runs.count - 1;
    }
    size_t node = feed->free_list;
    feed->free_list = feed->runs.items[node].next;
    feed->runs.items[node] = (struct ps_run){now, 1, 0};
    if (list->oldest)
        feed->runs.items[list->newest].next = node;
    else
        list->oldest = node;
    list->newest = node;
    return type;
}

bool ps_feed_deliver(ps_feed *feed, uint32_t type, ps_time now)
{
    size_t node = feed->under_way[type].oldest;
    struct ps_run *oldest = &feed->runs.items[node];
    oldest->jobs--;
    if (oldest->jobs == 0) {
        feed->under_way[type].oldest = oldest->next;
        oldest->next = feed->free_list;
        feed->free_list = node;
    }
    return ps_latency_add(&feed->meter, oldest->release, now);
}
