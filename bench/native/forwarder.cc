// SPDX-License-Identifier: GPL-3.0-or-later
// The least that a cell over ZeroMQ can cost: it copies a base's subframes to its handsets, and
// gives the base the sum of theirs. Its arguments are each node's two addresses, the base's
// first.

#include <zmq.h>

#include <cstdlib>
#include <deque>
#include <vector>

namespace {

constexpr int subframes_ahead = 4; // as its peers send

class node
{
public:
    node(void* context, const char* sends_on, const char* hears_on)
        : d_from(zmq_socket(context, ZMQ_REQ)), d_to(zmq_socket(context, ZMQ_REP))
    {
        if (zmq_connect(d_from, sends_on) != 0 || zmq_bind(d_to, hears_on) != 0)
            std::exit(1);
        for (zmq_msg_t& each : d_subframes)
            zmq_msg_init(&each);
        zmq_send(d_from, "", 1, 0);
    }

    void take(int slot)
    {
        if (zmq_msg_recv(&d_subframes[slot], d_from, 0) < 0)
            std::exit(1);
        zmq_send(d_from, "", 1, 0);
    }

    void give(const float* first, const float* end)
    {
        char request[8];
        zmq_recv(d_to, request, sizeof request, 0);
        zmq_send(d_to, first, (end - first) * sizeof(float), 0);
    }

    float* begin(int slot) { return static_cast<float*>(zmq_msg_data(&d_subframes[slot])); }
    float* end(int slot)
    {
        return begin(slot) + zmq_msg_size(&d_subframes[slot]) / sizeof(float);
    }

private:
    void *d_from, *d_to;
    zmq_msg_t d_subframes[subframes_ahead];
};

void forward(std::deque<node>& nodes, int slot)
{
    std::vector<float> sum(nodes[1].begin(slot), nodes[1].end(slot));
    for (std::size_t handset = 2; handset < nodes.size(); ++handset) {
        const float* parts = nodes[handset].begin(slot);
        for (std::size_t i = 0; i < sum.size(); ++i)
            sum[i] += parts[i];
    }
    nodes[0].give(sum.data(), sum.data() + sum.size());
    for (std::size_t handset = 1; handset < nodes.size(); ++handset)
        nodes[handset].give(nodes[0].begin(slot), nodes[0].end(slot));
}

} // namespace

int main(int count, char** addresses)
{
    void* context = zmq_ctx_new();
    std::deque<node> nodes;
    for (int at = 1; at + 1 < count; at += 2)
        nodes.emplace_back(context, addresses[at], addresses[at + 1]);
    for (long subframe = 0;; ++subframe) {
        const int slot = subframe % subframes_ahead;
        if (subframe >= subframes_ahead)
            forward(nodes, slot);
        for (node& each : nodes)
            each.take(slot);
    }
}
