// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Takes samples from a PUSH socket or, by asking, from a REP socket. It asks as a DEALER, which
// outlives a request that a peer took with it when it died.

#include "emulator/zmq_connection.h"

#include <chrono>

namespace gr::fading::emulator {

class zmq_inlet final : public inlet, public zmq_connection
{
public:
    zmq_inlet(zmq_options given, bool asks);

    void prepare(wait_set& waits, bool is_wanted) override;
    void poll(const wait_set& waits) override;
    std::optional<chunk> read() override;
    void ask() override;
    bool has_samples() override { return d_socket->is_ready(ZMQ_POLLIN); }
    std::vector<chunk> take_remains() override { return std::exchange(d_remains, {}); }

    bool is_present() const override { return d_is_present; }
    int departures() const override { return d_departures; }
    std::string description() const override { return d_options.description; }

private:
    using clock = std::chrono::steady_clock;

    void follow_peer();
    std::optional<chunk> unpack(zmq_message frames);

    const bool d_asks;
    bool d_is_present = false, d_has_asked = false, d_is_readable = false;
    int d_departures = 0;
    std::vector<chunk> d_remains;
    std::optional<clock::time_point> d_retry_at;
};

} // namespace gr::fading::emulator
