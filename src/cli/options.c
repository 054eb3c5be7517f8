#include "cli/options.h"

#include "base/parallel.h"

#define AT(member) offsetof(ps_arguments, member)

enum {
    SCHEDULING = PS_RUN | PS_SWEEP,
    ROUTING = SCHEDULING | PS_ROUTE,
    ONE_RUN = PS_RUN | PS_ROUTE | PS_VERIFY,
    SOLVING = ROUTING | PS_VERIFY,
    ALL = SOLVING | PS_EXPORT,
    SHOPS = PS_SHOP | PS_SWEEP | PS_VERIFY
};

/* clang-format off */
const ps_option ps_options[] = {
    {"packets", "N", ALL, PS_COUNT, AT(settings.packets),
     .help = "multiply every count by N", .least = 1, .axis = PS_AXIS_PACKETS},
    {"total", "N", ALL, PS_COUNT, AT(settings.total),
     .help = "scale the traffic to exactly N packets", .least = 1, .axis = PS_AXIS_TOTAL},

    {"copies", "N", SHOPS, PS_COUNT, AT(settings.packets),
     .help = "multiply a shop's jobs by N", .least = 1, .shop_only = true, .axis = PS_AXIS_PACKETS},
    {"times", "NAME", SHOPS, PS_NAME, AT(settings.times),
     .help = "each job's times in a shop (default fixed):", .menu = &ps_distributions,
     .shop_only = true},
    {"instance", "NAME", SHOPS, PS_TEXT, AT(settings.instance),
     .help = "which shop of a file with several: its name, or its place from 1", .shop_only = true},

    {"format", "NAME", ALL, PS_NAME, AT(settings.input.format),
     .help = "the input's format (default: by content):", .menu = &ps_file_formats},
    {"traffic-format", "NAME", ALL, PS_NAME, AT(settings.input.traffic_format),
     .help = "the same, for TRAFFIC", .menu = &ps_file_formats},
    {"undirected", NULL, ALL, PS_FLAG, AT(settings.input.undirected),
     .help = "take each edge of the file as two links"},
    {"largest-component", NULL, ALL, PS_FLAG, AT(settings.largest_component),
     .help = "keep only the largest part in which all nodes connect"},
    {"hosts", "FILE", ALL, PS_TEXT, AT(settings.input.hosts),
     .help = "prefix,node rows that place a capture's addresses"},
    {"fail", "A,B", SOLVING, PS_TEXTS, AT(settings.failures),
     .help = "remove the links between two nodes; a sweep also takes \"each\""},

    {"capacity", "ATTR[:UNIT]", SOLVING, PS_TEXT, AT(settings.timing.capacity),
     .help = "the link attribute with capacities, such as 10Gbps"},
    {"default-capacity", "RATE", SOLVING, PS_TEXT, AT(settings.timing.default_capacity),
     .help = "the capacity of links that have none"},
    {"packet-size", "BYTES", SOLVING, PS_COUNT, AT(settings.timing.packet_size),
     .help = "with capacities: the size of a packet (default 1500)", .least = 1},
    {"delay", "ATTR[:UNIT]", SOLVING, PS_TEXT, AT(settings.timing.delay),
     .help = "the link attribute with delays, such as 2ms"},

    {"routing", "NAME", ROUTING, PS_NAME, AT(settings.routing),
     .help = "how paths are chosen (default lp):", .menu = &ps_routings, .axis = PS_AXIS_ROUTING},
    {"max-hops", "H", SOLVING, PS_COUNT, AT(settings.max_hops),
     .help = "allow only paths of at most H links", .least = 1, .most = PS_MAX_NODES,
     .axis = PS_AXIS_MAX_HOPS},
    {"gap", "X", ROUTING, PS_REAL, AT(settings.gap),
     .help = "solve the LP to this relative gap, with no effort limit", .most = 1},
    {"time-limit", "SECONDS", ROUTING | PS_SHOP, PS_REAL, AT(settings.time_limit),
     .help = "stop the LP, and exact, after this long"},
    {"no-bound", NULL, ROUTING, PS_FLAG, AT(settings.no_bound),
     .help = "give no lower bound, and skip the LP if the routing can"},

    {"algorithm", "NAME", SCHEDULING | PS_SHOP, PS_NAME, AT(settings.schedule.algorithm),
     .help = "what goes next (default sync, or fsa in a shop):", .menu = &ps_algorithms,
     .axis = PS_AXIS_ALGORITHM},
    {"round", "N", SCHEDULING | PS_SHOP, PS_COUNT, AT(settings.schedule.round),
     .help = "the round length of sync and sync-paper, in ticks", .least = 1,
     .needs = PS_TAKES_ROUND},
    {"steps", "N", SCHEDULING | PS_SHOP, PS_COUNT, AT(settings.schedule.steps),
     .help = "the steps of refine's search, and of the one that starts exact", .least = 1,
     .needs = PS_TAKES_STEPS},
    {"tries", "N", SCHEDULING | PS_SHOP, PS_COUNT, AT(settings.schedule.tries),
     .help = "keep the best of N runs of shmoys (default 1)", .least = 1, .needs = PS_TAKES_TRIES},
    {"stocks", "LIST", SCHEDULING | PS_SHOP, PS_COUNTS, AT(settings.schedule.stocks),
     .help = "the stock of safety-stock, or one for each buffer", .needs = PS_TAKES_STOCKS},
    {"pace", NULL, SCHEDULING | PS_SHOP, PS_FLAG, AT(settings.schedule.pace),
     .help = "release packets or jobs at the fluid rate"},

    {"json", NULL, SOLVING | PS_SHOP, PS_FLAG, AT(json),
     .help = "print the report as a JSON object; a sweep's, one to a line"},
    {"pcap", "FILE", PS_RUN | PS_VERIFY, PS_TEXT, AT(files[PS_PCAP]),
     .help = "a trace for Wireshark, with one frame per hop"},
    {"schedule", "FILE", PS_RUN | PS_VERIFY | PS_SHOP, PS_TEXT, AT(files[PS_SCHEDULE]),
     .help = "every hop or step and its start, as CSV"},
    {"paths", "FILE", ONE_RUN, PS_TEXT, AT(files[PS_PATHS]),
     .help = "the paths, as CSV that also serves as TRAFFIC"},
    {"certificate", "FILE", ONE_RUN, PS_TEXT, AT(files[PS_CERTIFICATE]),
     .help = "link lengths that prove the lower bound, as CSV"},
    {"link-stats", "FILE", PS_RUN, PS_TEXT, AT(files[PS_LINK_STATS]),
     .help = "each link's load, longest queue and price, as CSV"},
    {"flow-stats", "FILE", PS_RUN, PS_TEXT, AT(files[PS_FLOW_STATS]),
     .help = "each pair's paths and arrival times, as CSV"},
    {"machine-stats", "FILE", PS_SHOP, PS_TEXT, AT(files[PS_MACHINE_STATS]),
     .help = "each machine's work and longest queue, as CSV"},
    {"html", "FILE", SCHEDULING | PS_SHOP, PS_TEXT, AT(files[PS_HTML]),
     .help = "a page with pictures, which needs no network"},
    {"svg", "FILE", PS_SWEEP | PS_SHOP, PS_TEXT, AT(files[PS_SVG]),
     .help = "the page's chart alone"},

    {"pcap-node", "NODE", PS_RUN, PS_TEXTS, AT(trace.nodes),
     .help = "trace only the links into and out of this node"},
    {"pcap-link", "LINK", PS_RUN, PS_TEXTS, AT(trace.links),
     .help = "trace only the link of this number, or those between A,B"},
    {"snaplen", "BYTES", PS_RUN, PS_COUNT, AT(trace.snaplen),
     .help = "keep only so much of each frame", .most = 262144},
    {"write-hosts", "FILE", PS_RUN, PS_TEXT, AT(files[PS_HOSTS]),
     .help = "the nodes' names, as a hosts file for Wireshark"},

    {"to", "NAME", PS_EXPORT, PS_NAME, AT(to),
     .help = "the format to write (default: by FILE's ending, or gml):", .menu = &ps_graph_formats},
    {"output", "FILE", PS_EXPORT | PS_SWEEP | PS_SHOP, PS_TEXT, AT(files[PS_OUTPUT]),
     .help = "where to write (default: standard output)"},
    {"resume", NULL, PS_SWEEP | PS_SHOP, PS_FLAG, AT(resume),
     .help = "keep the rows that --output has, and run the rest"},
    {"shard", "I/N", PS_SWEEP | PS_SHOP, PS_TEXT, AT(grid.shard),
     .help = "run only the I-th of N even shares of the points"},

    {"seed", "N", ALL | PS_SHOP, PS_COUNT, AT(settings.seed),
     .help = "the seed of any random choice (default 1)", .axis = PS_AXIS_SEED},
    {"threads", "N", ALL | PS_SHOP, PS_COUNT, AT(threads),
     .help = "use N threads (default: one per core)", .least = 1, .most = PS_MAX_THREADS},
    {"help", NULL, ALL | PS_SHOP, PS_FLAG, AT(help),
     .help = "print this help"},
};
/* clang-format on */

const size_t ps_option_count = PS_COUNT_OF(ps_options);
