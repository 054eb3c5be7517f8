// The peer for a load sweep: ns-3 carries uniform random UDP traffic across a square mesh, on
// dimension-order paths with FIFO queues. A link sends one packet in a tick, and has no delay.
// Prints the packets and their mean latency in ticks.
//
// usage: ns3_load SIDE LOAD TICKS

#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <iostream>
#include <random>
#include <string>

namespace
{

constexpr uint16_t port = 61000;

// With UDP, IP and PPP a packet has 400 bits, so a tick is a microsecond.
constexpr uint32_t payload = 20;
constexpr const char *link_rate = "400Mbps";

struct Study {
    uint32_t side;
    double load;
    int64_t ticks;
    ns3::NodeContainer nodes;
    std::mt19937_64 random{1};
    int64_t sent = 0, received = 0;
    int64_t latency = 0; // the sum of the arrivals, less that of the releases
};

// 11.COLUMN.ROW.1, so that one route serves a whole column.
ns3::Ipv4Address address_of(uint32_t row, uint32_t column)
{
    return ns3::Ipv4Address(11U << 24 | column << 16 | row << 8 | 1);
}

// Gives one end of a link the routes that leave by it: along the row first, and then the column.
void add_routes(const Study &study, uint32_t from, uint32_t to, uint32_t interface,
                ns3::Ipv4Address gateway)
{
    auto routing = ns3::Ipv4StaticRoutingHelper().GetStaticRouting(
        study.nodes.Get(from)->GetObject<ns3::Ipv4>());
    uint32_t row = from / study.side, column = from % study.side;
    bool is_along_row = to / study.side == row;
    uint32_t here = is_along_row ? column : row;
    for (uint32_t there = 0; there < study.side; there++) {
        if (there == here || (there > here) != (to > from))
            continue;
        if (is_along_row)
            routing->AddNetworkRouteTo(address_of(0, there), "255.255.0.0", gateway, interface);
        else
            routing->AddHostRouteTo(address_of(there, column), gateway, interface);
    }
}

void add_links(const Study &study)
{
    ns3::PointToPointHelper links;
    links.SetDeviceAttribute("DataRate", ns3::StringValue(link_rate));
    links.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("1000000p"));
    links.DisableFlowControl(); // no queue discipline, which would only slow ns-3 down
    ns3::Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
    auto join = [&](uint32_t a, uint32_t b) {
        auto ends = addresses.Assign(links.Install(study.nodes.Get(a), study.nodes.Get(b)));
        addresses.NewNetwork();
        add_routes(study, a, b, ends.Get(0).second, ends.GetAddress(1));
        add_routes(study, b, a, ends.Get(1).second, ends.GetAddress(0));
    };
    for (uint32_t v = 0; v < study.nodes.GetN(); v++) {
        if (v % study.side + 1 < study.side)
            join(v, v + 1);
        if (v + study.side < study.nodes.GetN())
            join(v, v + study.side);
    }
}

void drain(Study *study, ns3::Ptr<ns3::Socket> socket)
{
    while (socket->Recv()) {
        study->received++;
        study->latency += ns3::Simulator::Now().GetMicroSeconds();
    }
}

void release(Study *study, uint32_t source, ns3::Ptr<ns3::Socket> socket);

// The idle ticks of a Bernoulli process are drawn at once, so that they cost no events.
void plan_release(Study *study, uint32_t source, ns3::Ptr<ns3::Socket> socket, int64_t earliest)
{
    int64_t tick = earliest + std::geometric_distribution<int64_t>(study->load)(study->random);
    if (tick < study->ticks)
        ns3::Simulator::Schedule(ns3::MicroSeconds(tick) - ns3::Simulator::Now(), &release, study,
                                 source, socket);
}

void release(Study *study, uint32_t source, ns3::Ptr<ns3::Socket> socket)
{
    int64_t now = ns3::Simulator::Now().GetMicroSeconds();
    uint32_t count = study->nodes.GetN();
    uint32_t to =
        (source + std::uniform_int_distribution<uint32_t>(1, count - 1)(study->random)) % count;
    socket->SendTo(ns3::Create<ns3::Packet>(payload), 0,
                   ns3::InetSocketAddress(address_of(to / study->side, to % study->side), port));
    study->sent++;
    study->latency -= now;
    plan_release(study, source, socket, now + 1);
}

void add_hosts(Study *study)
{
    for (uint32_t v = 0; v < study->nodes.GetN(); v++) {
        ns3::Ptr<ns3::Node> node = study->nodes.Get(v);
        node->GetObject<ns3::Ipv4>()->AddAddress(
            1, {address_of(v / study->side, v % study->side), ns3::Ipv4Mask::GetOnes()});
        auto socket = ns3::Socket::CreateSocket(node, ns3::UdpSocketFactory::GetTypeId());
        socket->Bind(ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), port));
        socket->SetRecvCallback(ns3::MakeBoundCallback(&drain, study));
        plan_release(study, v, socket, 0);
    }
}

} // namespace

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    Study study{static_cast<uint32_t>(std::stoul(argv[1])), std::stod(argv[2]),
                std::stoll(argv[3])};
    study.nodes.Create(study.side * study.side);
    ns3::InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(ns3::Ipv4StaticRoutingHelper());
    stack.Install(study.nodes);
    add_links(study);
    add_hosts(&study);
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();

    if (study.sent == 0 || study.received != study.sent) {
        std::cerr << "ns-3 delivered " << study.received << " of " << study.sent << " packets\n";
        return 1;
    }
    std::cout << study.sent << ' '
              << static_cast<double>(study.latency) / static_cast<double>(study.sent) << '\n';
    return 0;
}
