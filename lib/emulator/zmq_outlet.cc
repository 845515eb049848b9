// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/zmq_outlet.h"

#include <cstring>

namespace gr::fading::emulator {

std::vector<int> zmq_outlet::follow_connections()
{
    std::vector<int> ended;
    while (const auto event = next_event()) {
        if (event->has_come) {
            d_connections.insert(event->descriptor);
        } else {
            d_connections.erase(event->descriptor);
            ended.push_back(event->descriptor);
        }
    }
    return ended;
}

bool zmq_outlet::send(zmq_message route, const chunk& samples)
{
    route.push_back(d_options.tags ? zmq_frame(d_options.tags->pack(samples, d_written))
                                   : zmq_frame(samples.samples));
    try {
        for (zmq_frame& each : route)
            if (!d_socket->send(std::move(each), &each != &route.back()))
                return false;
    } catch (const std::runtime_error& error) {
        throw std::runtime_error("cannot write to " + description() + ": " + error.what());
    }
    d_written += samples.samples.count;
    return true;
}

void zmq_pusher::prepare(wait_set& waits, bool)
{
    d_monitor->prepare(waits, ZMQ_POLLIN);
    d_socket->prepare(waits, d_is_full ? ZMQ_POLLOUT : 0);
}

void zmq_pusher::poll(const wait_set& waits)
{
    if (d_socket->has_stirred(waits))
        d_is_full = !d_socket->is_ready(ZMQ_POLLOUT);
    if (!d_monitor->has_stirred(waits))
        return;
    // A connection that was given nothing was no receiver.
    if (!follow_connections().empty() && d_written > d_written_to_earlier_peers) {
        ++d_departures;
        d_written_to_earlier_peers = d_written;
    }
    if (d_connections.size() > 1)
        warn_once("a second client pulls from " + d_options.address +
                  ", so each gets only a part of the samples; give each receiver an output of "
                  "its own");
}

bool zmq_pusher::write(const chunk& samples)
{
    d_is_full = !send({}, samples);
    return !d_is_full;
}

void zmq_replier::prepare(wait_set& waits, bool has_samples)
{
    if (d_departures != d_departures_polled)
        waits.cancel_sleep();
    d_monitor->prepare(waits, ZMQ_POLLIN);
    d_socket->prepare(waits, has_samples && !has_request() ? ZMQ_POLLIN : 0);
}

// GNU Radio asks with the most samples that it wants; srsRAN and OpenAirInterface, with a byte.
zmq_replier::request zmq_replier::read_request(zmq_message frames)
{
    std::uint32_t count = 0;
    if (const std::string_view bytes = frames.back().bytes(); bytes.size() >= sizeof count)
        std::memcpy(&count, bytes.data(), sizeof count);
    frames.pop_back();
    return { std::move(frames),
             count ? std::min(count, max_message_samples) : max_message_samples };
}

void zmq_replier::poll(const wait_set& waits)
{
    if (d_monitor->has_stirred(waits))
        follow_clients();
    d_may_have_request = d_socket->has_stirred(waits) || !d_socket->is_awaited();
    d_departures_polled = d_departures;
}

void zmq_replier::take_request()
{
    zmq_message frames = d_socket->receive();
    if (frames.empty())
        return;
    const int asker = zmq_msg_get(frames.back().get(), ZMQ_SRCFD);
    if (!d_connections.count(asker))
        follow_clients();
    if (d_connections.count(asker))
        (d_requests[asker] = read_request(std::move(frames))).number = ++d_requests_taken;
    choose_client();
}

void zmq_replier::follow_clients()
{
    for (const int ended : follow_connections()) {
        d_requests.erase(ended);
        if (ended == d_client) {
            ++d_departures;
            d_client = nobody;
        }
    }
    choose_client();
}

void zmq_replier::choose_client()
{
    if (d_client == nobody && !d_requests.empty())
        d_client = std::min_element(d_requests.begin(), d_requests.end(), [](auto& a, auto& b) {
                       return a.second.number < b.second.number;
                   })->first;
    if (d_requests.size() > d_requests.count(d_client))
        warn_once("a second client asks " + d_options.address +
                  " for samples, and gets none until the first has gone; give each receiver an "
                  "output of its own");
}

sample_count zmq_replier::capacity()
{
    if (!has_request() && std::exchange(d_may_have_request, false))
        take_request();
    return has_request() && d_departures == d_departures_polled ? d_requests[d_client].samples
                                                                : 0;
}

bool zmq_replier::is_asked()
{
    if (!has_request() || d_connections.size() > 1) // a second client is told of
        take_request();
    return has_request();
}

bool zmq_replier::write(const chunk& samples)
{
    return send(std::move(d_requests.extract(d_client).mapped().route), samples);
}

} // namespace gr::fading::emulator
