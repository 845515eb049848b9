// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/zmq_inlet.h"

namespace gr::fading::emulator {
namespace {

constexpr std::chrono::milliseconds retry_after(500);

zmq_frame as_one_frame(zmq_message frames)
{
    const auto is_empty = [](zmq_frame& each) { return each.bytes().empty(); };
    if (std::all_of(frames.begin(), frames.end() - 1, is_empty))
        return std::move(frames.back());
    std::string joined;
    for (zmq_frame& each : frames)
        joined += each.bytes();
    return zmq_frame(joined);
}

piece samples_in(zmq_frame frame)
{
    const auto owner = std::make_shared<zmq_frame>(std::move(frame));
    const std::string_view bytes = owner->bytes();
    if (bytes.size() % sizeof(sample) != 0)
        throw std::invalid_argument(
            "it is not whole complex float32 samples; do the peers agree on Pass Tags?");
    const sample_count count = bytes.size() / sizeof(sample);
    if (reinterpret_cast<std::uintptr_t>(bytes.data()) % sizeof(sample) != 0)
        return copy_of(bytes.data(), count);
    return { { owner, reinterpret_cast<const sample*>(bytes.data()) }, count };
}

} // namespace

zmq_inlet::zmq_inlet(zmq_options given, bool asks)
    : zmq_connection(std::move(given), asks ? ZMQ_DEALER : ZMQ_PULL, false), d_asks(asks)
{
}

void zmq_inlet::ask()
{
    if (d_asks && d_is_present && !d_has_asked) {
        const std::string_view request(reinterpret_cast<const char*>(&max_message_samples),
                                       sizeof max_message_samples);
        d_has_asked = d_socket->send({}, true) && d_socket->send(zmq_frame(request));
    }
}

void zmq_inlet::prepare(wait_set& waits, bool is_wanted)
{
    if (is_wanted)
        ask();
    d_monitor->prepare(waits, ZMQ_POLLIN);
    d_socket->prepare(waits, is_wanted ? ZMQ_POLLIN : 0);
}

void zmq_inlet::poll(const wait_set& waits)
{
    d_is_readable = d_socket->has_stirred(waits);
    if (d_monitor->has_stirred(waits))
        follow_peer();
    if (d_retry_at && clock::now() > *d_retry_at) {
        d_retry_at.reset();
        d_socket->disconnect(d_options.address);
        d_socket->connect(d_options.address);
    }
}

void zmq_inlet::follow_peer()
{
    while (const auto event = next_event()) {
        d_retry_at.reset();
        if (!event->has_come && d_is_present) {
            ++d_departures;
            d_has_asked = false;
            for (zmq_message frames; !(frames = d_socket->receive()).empty();)
                if (auto left = unpack(std::move(frames)))
                    d_remains.push_back(std::move(*left));
        } else if (!event->has_come) {
            warn_once(d_options.address + " hung up at once; is it a " +
                      (d_asks ? "REP" : "PUSH") + " socket?");
            // After a peer of the wrong kind, ZeroMQ would never try again.
            d_retry_at = clock::now() + retry_after;
        }
        d_is_present = event->has_come;
    }
}

std::optional<chunk> zmq_inlet::read()
{
    zmq_message frames = d_is_readable ? d_socket->receive() : zmq_message();
    if (frames.empty())
        return {};
    d_has_asked = false;
    d_is_readable = !d_asks;
    return unpack(std::move(frames));
}

std::optional<chunk> zmq_inlet::unpack(zmq_message frames)
try {
    zmq_frame whole = as_one_frame(std::move(frames));
    if (d_options.tags)
        return d_options.tags->unpack(whole.bytes());
    return chunk{ samples_in(std::move(whole)), {} };
} catch (const std::invalid_argument& error) {
    warn_once("dropping a message from " + d_options.address + ": " + error.what());
    return {};
}

} // namespace gr::fading::emulator
