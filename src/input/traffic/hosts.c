#include "input/traffic/hosts.h"

#include "base/table.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* Branches 0 and 1 are the roots for IPv4 and IPv6, so no branch has them as children. */
struct ps_branch {
    uint32_t children[2], node;
};

enum { PREFIX, NODE, MASK };

static const ps_column columns[] = {"prefix|address|ip|ipaddress|subnet|network|cidr",
                                    "node|name|host|hostname|router|site",
                                    "netmask|mask|length|prefixlength"};

typedef struct {
    uint8_t bytes[16];
    size_t size;
    unsigned long bits;
} prefix;

typedef struct {
    ps_hosts *hosts;
    ps_tally *tally;
} reader;

static bool parse_prefix(const char *text, prefix *p)
{
    char address[INET6_ADDRSTRLEN + 1] = "", *end = NULL;
    const char *slash = strchr(text, '/');
    ps_append(address, sizeof address, "%.*s", (int)strcspn(text, "/"), text);
    p->size = strchr(address, ':') ? 16 : 4;
    p->bits = slash ? strtoul(slash + 1, &end, 10) : 8 * p->size;
    return inet_pton(p->size == 4 ? AF_INET : AF_INET6, address, p->bytes) == 1 &&
           p->bits <= 8 * p->size && (!slash || (end > slash + 1 && *end == '\0'));
}

static unsigned bit_of(const uint8_t *bytes, size_t index)
{
    return (unsigned)bytes[index / 8] >> (7 - index % 8) & 1;
}

static bool is_entry(const ps_table *row, const void *state)
{
    (void)state;
    prefix p;
    return row->cells.count > 1 &&
           (parse_prefix(ps_cell(row, 0), &p) || parse_prefix(ps_cell(row, 1), &p));
}

/* Without a header the two columns may be in either order. As in /etc/hosts, blanks may separate
 * them; a name with blanks is then the rest of the row, if there is such a node. */
static ps_status find_node(const reader *r, const ps_table *row, bool swapped, uint32_t *node)
{
    char rest[PS_NAME_SIZE] = "";
    for (size_t i = 1; row->separator == ' ' && !swapped && i < row->cells.count; i++)
        ps_append(rest, sizeof rest, "%s%s", i > 1 ? " " : "", row->cells.items[i]);
    *node = row->header.width == 0 ? ps_network_find(r->tally->network, rest) : PS_NONE;
    if (*node != PS_NONE)
        return PS_OK;
    return ps_network_lookup(r->tally->network, ps_field(row, swapped ? PREFIX : NODE), node,
                             r->tally->context);
}

static ps_status take_entry(void *state, const ps_table *row)
{
    const reader *r = state;
    ps_context *context = r->tally->context;
    if (row->header.width > 0 && *ps_field(row, MASK))
        return ps_reject(context, "write the mask in the prefix, as in 10.1.0.0/16");
    prefix p;
    bool swapped = !parse_prefix(ps_field(row, PREFIX), &p);
    if (swapped && !parse_prefix(ps_field(row, NODE), &p))
        return ps_reject(context, "\"%.100s\" is not an address or a prefix such as 10.1.0.0/16",
                         ps_field(row, PREFIX));
    uint32_t node, at = p.size == 16;
    PS_TRY(find_node(r, row, swapped, &node));

    if (!PS_RESERVE(&r->tally->scratch, r->hosts->branches, p.bits) ||
        r->hosts->branches.count > INT32_MAX)
        return ps_out_of_memory(context);
    struct ps_branch *branches = r->hosts->branches.items;
    for (size_t i = 0; i < p.bits; i++) {
        uint32_t *next = &branches[at].children[bit_of(p.bytes, i)];
        if (*next == 0) {
            *next = (uint32_t)r->hosts->branches.count++;
            branches[*next] = (struct ps_branch){.node = PS_NONE};
        }
        at = *next;
    }
    if (branches[at].node != PS_NONE && branches[at].node != node)
        return ps_reject(context, "this prefix belongs to \"%s\" already",
                         ps_node_name(r->tally->network, branches[at].node));
    branches[at].node = node;
    return PS_OK;
}

ps_status ps_hosts_read(ps_hosts *hosts, const char *path, ps_tally *tally)
{
    for (int root = 0; root < 2; root++)
        if (!PS_PUSH(&tally->scratch, hosts->branches, (struct ps_branch){.node = PS_NONE}))
            return ps_out_of_memory(tally->context);
    return ps_table_read_file(
        path, &(ps_table_layout){columns, PS_COUNT_OF(columns), 2, is_entry, .wary = true},
        take_entry, &(reader){hosts, tally}, tally->context);
}

uint32_t ps_hosts_find(const ps_hosts *hosts, const uint8_t *address, size_t size)
{
    const struct ps_branch *branches = hosts->branches.items;
    uint32_t at = size == 16, node = branches[at].node;
    for (size_t i = 0; i < 8 * size && (at = branches[at].children[bit_of(address, i)]) != 0; i++)
        node = branches[at].node != PS_NONE ? branches[at].node : node;
    return node;
}
