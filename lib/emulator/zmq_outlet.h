// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Gives samples to a PULL socket, or to a REQ socket that asks for them.

#include "emulator/zmq_connection.h"

#include <map>

namespace gr::fading::emulator {

class zmq_outlet : public outlet, public zmq_connection
{
public:
    bool is_present() const override { return !d_connections.empty(); }
    int departures() const override { return d_departures; }
    std::string description() const override { return d_options.description; }

protected:
    zmq_outlet(zmq_options given, int type) : zmq_connection(std::move(given), type, true) {}

    //! Returns those that have ended.
    std::vector<int> follow_connections();
    bool send(zmq_message route, const chunk& samples);

    std::set<int> d_connections; // by their descriptors
    int d_departures = 0;
    sample_count d_written = 0;
};

class zmq_pusher final : public zmq_outlet
{
public:
    explicit zmq_pusher(zmq_options given) : zmq_outlet(std::move(given), ZMQ_PUSH) {}

    void prepare(wait_set& waits, bool has_samples) override;
    void poll(const wait_set& waits) override;
    sample_count capacity() override { return d_is_full ? 0 : max_message_samples; }
    bool write(const chunk& samples) override;

private:
    bool d_is_full = false;
    sample_count d_written_to_earlier_peers = 0;
};

//! It serves the first client that asks, until that one goes. It is a ROUTER, which outlives a
//! client that dies between its request and the reply.
class zmq_replier final : public zmq_outlet
{
public:
    explicit zmq_replier(zmq_options given) : zmq_outlet(std::move(given), ZMQ_ROUTER) {}

    void prepare(wait_set& waits, bool has_samples) override;
    void poll(const wait_set& waits) override;
    sample_count capacity() override;
    bool is_asked() override;
    bool write(const chunk& samples) override;

private:
    struct request {
        zmq_message route;
        std::uint32_t samples;
        std::uint64_t number = 0; //!< in the order of arrival
    };
    static request read_request(zmq_message frames);
    void take_request();
    void follow_clients();
    void choose_client();
    bool has_request() const { return d_requests.count(d_client) > 0; }

    static constexpr int nobody = -1;
    std::map<int, request> d_requests; // by connection
    std::uint64_t d_requests_taken = 0;
    int d_client = nobody;
    bool d_may_have_request = false;
    int d_departures_polled = 0; // after another, the node must first decide where to go on
};

} // namespace gr::fading::emulator
