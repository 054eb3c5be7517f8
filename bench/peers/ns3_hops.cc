// The peer for emulation speed: ns-3 forwards UDP packets over point-to-point links by global
// routing. Prints the link crossings and the seconds spent in the event loop; set-up is not timed.
//
// usage: ns3_hops < instance
// The instance is "NODES EDGES DEMANDS", a line "a b" per edge, and "source destination packets"
// per demand.

#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <chrono>
#include <iostream>

namespace
{

constexpr uint16_t port = 61000;
constexpr uint32_t payload = 20; // bytes, as in pktsync's traces

struct Counts {
    uint64_t hops = 0, sent = 0, received = 0;
};

void count_hop(Counts *counts, ns3::Ptr<const ns3::Packet> /*packet*/)
{
    counts->hops++;
}

void drain(Counts *counts, ns3::Ptr<ns3::Socket> socket)
{
    while (socket->Recv())
        counts->received++;
}

// Packets are spread over one second, so that queues stay short and nothing is dropped.
void send(ns3::Ptr<ns3::Socket> socket, uint64_t left, ns3::Time gap)
{
    socket->Send(ns3::Create<ns3::Packet>(payload));
    if (left > 1)
        ns3::Simulator::Schedule(gap, &send, socket, left - 1, gap);
}

void add_links(const ns3::NodeContainer &nodes, size_t edges, Counts *counts)
{
    ns3::PointToPointHelper links;
    links.SetDeviceAttribute("DataRate", ns3::StringValue("10Gbps"));
    links.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("1000000p"));
    links.DisableFlowControl(); // no queue discipline, which would only slow ns-3 down
    ns3::Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
    for (uint32_t a, b; edges > 0 && std::cin >> a >> b; edges--) {
        ns3::NetDeviceContainer devices = links.Install(nodes.Get(a), nodes.Get(b));
        addresses.Assign(devices);
        addresses.NewNetwork();
        for (uint32_t end = 0; end < 2; end++)
            devices.Get(end)->TraceConnectWithoutContext(
                "PhyTxEnd", ns3::MakeBoundCallback(&count_hop, counts));
    }
}

void add_traffic(const ns3::NodeContainer &nodes, size_t demands, Counts *counts)
{
    ns3::TypeId udp = ns3::UdpSocketFactory::GetTypeId();
    for (uint32_t v = 0; v < nodes.GetN(); v++) {
        ns3::Ptr<ns3::Socket> sink = ns3::Socket::CreateSocket(nodes.Get(v), udp);
        sink->Bind(ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), port));
        sink->SetRecvCallback(ns3::MakeBoundCallback(&drain, counts));
    }
    uint64_t packets;
    for (uint32_t from, to; demands > 0 && std::cin >> from >> to >> packets; demands--) {
        ns3::Ptr<ns3::Socket> socket = ns3::Socket::CreateSocket(nodes.Get(from), udp);
        ns3::Ipv4Address address =
            nodes.Get(to)->GetObject<ns3::Ipv4>()->GetAddress(1, 0).GetLocal();
        socket->Connect(ns3::InetSocketAddress(address, port));
        ns3::Time gap = ns3::Seconds(1.0 / static_cast<double>(packets));
        ns3::Simulator::Schedule(gap, &send, socket, packets, gap);
        counts->sent += packets;
    }
}

} // namespace

int main()
{
    uint32_t node_count;
    size_t edges, demands;
    if (!(std::cin >> node_count >> edges >> demands))
        return 2;

    Counts counts;
    ns3::NodeContainer nodes(node_count);
    ns3::InternetStackHelper().Install(nodes);
    add_links(nodes, edges, &counts);
    ns3::Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    add_traffic(nodes, demands, &counts);

    auto start = std::chrono::steady_clock::now();
    ns3::Simulator::Run();
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    ns3::Simulator::Destroy();

    if (!std::cin || counts.received != counts.sent) {
        std::cerr << "ns-3 delivered " << counts.received << " of " << counts.sent << " packets\n";
        return 1;
    }
    std::cout << counts.hops << ' ' << seconds.count() << '\n';
    return 0;
}
