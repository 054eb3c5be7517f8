/* Wireshark ends a name at a blank or a '#', and keeps only so much of it. */
#include "output/hosts.h"

#include "model/frame.h"
#include "output/output.h"

#include <utf8proc.h>

enum { NUMBER_SIZE = 12 };

static bool is_visible(utf8proc_int32_t point)
{
    utf8proc_category_t category = utf8proc_category(point);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_SO && point != '#';
}

static void make_host_name(const char *name, size_t room, char host[PS_HOST_NAME_SIZE])
{
    host[0] = '\0';
    for (utf8proc_int32_t point; *name;) {
        utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)name, -1, &point);
        if (bytes < 0 || strlen(host) + (size_t)bytes >= room)
            return;
        ps_append(host, room, "%.*s", (int)bytes, is_visible(point) ? name : "_");
        name += bytes;
    }
}

ps_status ps_list_host_names(const ps_network *network, const char ***names, ps_arena *arena,
                             ps_context *context)
{
    ps_dictionary taken = {0};
    PS_NEW(arena, *names, network->node_count);
    for (uint32_t v = 0; v < network->node_count && !arena->failed; v++) {
        PS_TRY(ps_check_cancelled(context));
        char host[PS_HOST_NAME_SIZE];
        make_host_name(ps_node_name(network, v), PS_HOST_NAME_SIZE, host);
        for (uint32_t number = v; ps_dictionary_find(&taken, host) != PS_NONE; number++) {
            make_host_name(ps_node_name(network, v), PS_HOST_NAME_SIZE - NUMBER_SIZE, host);
            ps_append(host, sizeof host, "@%u", number);
        }
        (*names)[v] = ps_copy(arena, host, strlen(host));
        if ((*names)[v])
            ps_dictionary_put(arena, &taken, (*names)[v], v);
    }
    return ps_arena_check(arena, context);
}

ps_status ps_write_hosts(FILE *stream, const ps_network *network, ps_context *context)
{
    ps_arena arena = {0};
    const char **names;
    ps_status status = ps_list_host_names(network, &names, &arena, context);
    for (uint32_t v = 0; v < network->node_count && status == PS_OK; v++) {
        uint32_t address = (uint32_t)PS_FIRST_IPV4 + v;
        fprintf(stream, "%u.%u.%u.%u\t%s\n", address >> 24, address >> 16 & 255, address >> 8 & 255,
                address & 255, names[v]);
    }
    ps_arena_free(&arena);
    return status;
}
