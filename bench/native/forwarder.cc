// SPDX-License-Identifier: GPL-3.0-or-later
// The least that a cell over ZeroMQ can cost: it copies a base's subframes to its handsets, and
// gives the base the sum of theirs. Its arguments are each node's two addresses, the base's
// first.

#include <zmq.h>

#include <vector>

namespace {

struct node {
    void *from, *to;
};

void ask(const node& sender) { zmq_send(sender.from, "", 1, 0); }

void answer(const node& receiver, const void* samples, std::size_t bytes)
{
    char request[8];
    zmq_recv(receiver.to, request, sizeof request, 0);
    zmq_send(receiver.to, samples, bytes, 0);
}

} // namespace

int main(int count, char** addresses)
{
    void* context = zmq_ctx_new();
    std::vector<node> nodes;
    for (int at = 1; at + 1 < count; at += 2) {
        nodes.push_back({ zmq_socket(context, ZMQ_REQ), zmq_socket(context, ZMQ_REP) });
        if (zmq_connect(nodes.back().from, addresses[at]) != 0 ||
            zmq_bind(nodes.back().to, addresses[at + 1]) != 0)
            return 1;
        ask(nodes.back());
    }
    zmq_msg_t message;
    zmq_msg_init(&message);
    std::vector<float> sum;
    for (;;) {
        for (std::size_t index = 0; index < nodes.size(); ++index) {
            const int bytes = zmq_msg_recv(&message, nodes[index].from, 0);
            if (bytes < 0)
                return 1;
            ask(nodes[index]);
            const auto* parts = static_cast<const float*>(zmq_msg_data(&message));
            if (index == 0)
                for (std::size_t handset = 1; handset < nodes.size(); ++handset)
                    answer(nodes[handset], parts, bytes);
            else if (index == 1)
                sum.assign(parts, parts + bytes / sizeof(float));
            else
                for (std::size_t i = 0; i < sum.size(); ++i)
                    sum[i] += parts[i];
        }
        answer(nodes[0], sum.data(), sum.size() * sizeof(float));
    }
}
