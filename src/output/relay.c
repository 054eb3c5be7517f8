#include "output/relay.h"

/* Writing a block takes some milliseconds, which is far longer than starting a thread. */
enum { HOPS_PER_BLOCK = 1 << 16 };

static void write_block(void *state)
{
    ps_relay *relay = state;
    const ps_hop *hop = relay->blocks[!relay->filling].items;
    const ps_hop *end = hop + relay->blocks[!relay->filling].count;
    const ps_sink *writers = relay->writers;
    ps_status status = PS_OK;
    for (; hop < end && status == PS_OK; hop++)
        status = ps_sink_take(writers, hop);
    relay->status = status;
}

ps_status ps_relay_blame(ps_relay *relay, ps_status status)
{
    if (status != PS_OK)
        ps_set_message(relay->parent, "%s", relay->context.message);
    return status;
}

static ps_status wait_for_writers(ps_relay *relay)
{
    ps_background_wait(&relay->thread);
    return ps_relay_blame(relay, relay->status);
}

static ps_status swap_blocks(ps_relay *relay, bool in_background)
{
    PS_TRY(wait_for_writers(relay));
    relay->filling = !relay->filling;
    relay->blocks[relay->filling].count = 0;
    if (!in_background || !ps_background_start(&relay->thread, write_block, relay))
        write_block(relay);
    return PS_OK;
}

static ps_status take_hop(void *state, const ps_hop *hop)
{
    ps_relay *relay = state;
    if (!PS_PUSH(&relay->arena, relay->blocks[relay->filling], *hop))
        return ps_out_of_memory(relay->parent);
    if (relay->blocks[relay->filling].count < HOPS_PER_BLOCK)
        return PS_OK;
    return swap_blocks(relay, relay->parent->threads > 1);
}

void ps_relay_init(ps_relay *relay, ps_context *context)
{
    *relay = (ps_relay){.sink = {take_hop, relay, NULL}, .context = *context, .parent = context};
}

ps_status ps_relay_finish(ps_relay *relay, ps_status status)
{
    if (status == PS_OK && relay->blocks[relay->filling].count > 0)
        status = swap_blocks(relay, false);
    ps_status written = wait_for_writers(relay);
    ps_arena_free(&relay->arena);
    return written != PS_OK ? written : status;
}
