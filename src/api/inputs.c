/* Giving a task its inputs: by name, or as arrays, which are copied. */
#include "api/task.h"

#include "model/draft.h"

#include <string.h>

static ps_status add_input(pktsync_task *task, const char *input)
{
    ps_request *request = &task->request;
    if (!input)
        return ps_reject(&task->context, "the input is NULL");
    if (request->inputs.count == 2 && request->command->bit != PS_SWEEP)
        return ps_reject(&task->context,
                         "\"%.200s\" is one argument too many; see pktsync %s --help", input,
                         request->command->choice.name);
    if (request->settings.traffic.arrays)
        return ps_reject(&task->context, "a traffic must be the last input");
    const char *copy = ps_copy(&task->arena, input, strlen(input));
    if (copy)
        (void)PS_PUSH(&task->arena, request->inputs, copy);
    return ps_arena_check(&task->arena, &task->context); /* which also covers copied arrays */
}

pktsync_status pktsync_add_input(pktsync_task *task, const char *input)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(task, add_input(task, input));
}

/* The arena notes a lack of memory. */
static const void *copy_array(pktsync_task *task, const void *items, size_t count, size_t size)
{
    void *copy = ps_alloc(&task->arena, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

static int64_t as_count(size_t size)
{
    return size < PS_OVERFLOW ? (int64_t)size : PS_OVERFLOW;
}

static ps_status add_network(pktsync_task *task, ps_network_arrays given)
{
    ps_context *context = &task->context;
    if (task->request.inputs.count > 0)
        return ps_reject(context, "a network must be the first input");
    if (given.link_count > 0 && (!given.from || !given.to))
        return ps_reject(context, "an array of the network is NULL");
    PS_TRY(ps_check_size(as_count(given.node_count), as_count(given.link_count), context));
    task->network = given;
    task->network.from = copy_array(task, given.from, given.link_count, sizeof *given.from);
    task->network.to = copy_array(task, given.to, given.link_count, sizeof *given.to);
    task->request.settings.topology.arrays = &task->network;
    return add_input(task, "the network");
}

pktsync_status pktsync_add_network(pktsync_task *task, size_t node_count, size_t link_count,
                                   const uint32_t *from, const uint32_t *to)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(
        task, add_network(task, (ps_network_arrays){node_count, link_count, from, .to = to}));
}

/* A file's text is decoded and tidied as it is read. This does the same for a program's. */
static ps_status copy_text(pktsync_task *task, const char *text, const char **copy)
{
    char normal[PS_NAME_SIZE];
    if (!ps_normalize(text, normal))
        return ps_reject(&task->context, "\"%.40s\" is not UTF-8, or exceeds the limit of %d bytes",
                         text, PS_NAME_SIZE - 1);
    *copy = ps_copy(&task->arena, normal, strlen(normal));
    return ps_arena_check(&task->arena, &task->context);
}

static ps_status add_attribute(pktsync_task *task, ps_attribute_arrays *attributes, size_t count,
                               ps_attribute_array given)
{
    ps_context *context = &task->context;
    if (!task->request.settings.topology.arrays)
        return ps_reject(context, "an attribute needs a network from arrays; add that first");
    if (!given.name || !*given.name || (count > 0 && !given.values))
        return ps_reject(context, "an attribute needs a name and an array of values");
    const char *name, **values;
    PS_TRY(copy_text(task, given.name, &name));
    size_t place = 0;
    while (place < attributes->count && strcmp(attributes->items[place].name, name) != 0)
        place++;
    if (!PS_NEW(&task->arena, values, count) || !PS_RESERVE(&task->arena, *attributes, 1))
        return ps_out_of_memory(context);
    attributes->count += place == attributes->count;
    attributes->items[place] = (ps_attribute_array){name, values};
    for (size_t i = 0; i < count; i++)
        if (given.values[i])
            PS_TRY(ps_at(context, name, 0, copy_text(task, given.values[i], &values[i])));
    return PS_OK;
}

pktsync_status pktsync_add_node_attribute(pktsync_task *task, const char *name,
                                          const char *const *values)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(task, add_attribute(task, &task->network.node_attributes,
                                               task->network.node_count,
                                               (ps_attribute_array){name, values}));
}

pktsync_status pktsync_add_link_attribute(pktsync_task *task, const char *name,
                                          const char *const *values)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(task, add_attribute(task, &task->network.link_attributes,
                                               task->network.link_count,
                                               (ps_attribute_array){name, values}));
}

static ps_status add_traffic(pktsync_task *task, ps_traffic_arrays given)
{
    ps_context *context = &task->context;
    size_t count = given.count;
    if (task->request.inputs.count == 0 ||
        (task->request.inputs.count > 1 && task->request.command->bit != PS_SWEEP))
        return ps_reject(context, "a traffic must be the second input, after its topology");
    if (count > 0 && (!given.sources || !given.destinations || !given.packets))
        return ps_reject(context, "an array of the traffic is NULL");
    if (count > PS_MAX_DEMANDS)
        return ps_reject(context, "the traffic exceeds the limit of %d rows", PS_MAX_DEMANDS);
    task->traffic =
        (ps_traffic_arrays){count, copy_array(task, given.sources, count, sizeof *given.sources),
                            copy_array(task, given.destinations, count, sizeof *given.destinations),
                            copy_array(task, given.packets, count, sizeof *given.packets)};
    PS_TRY(add_input(task, "the traffic"));
    task->request.settings.traffic.arrays = &task->traffic;
    return PS_OK;
}

pktsync_status pktsync_add_traffic(pktsync_task *task, size_t count, const uint32_t *sources,
                                   const uint32_t *destinations, const double *packets)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(
        task, add_traffic(task, (ps_traffic_arrays){count, sources, destinations, packets}));
}
