// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/zmq_connection.h"

#include <cstring>

namespace gr::fading::emulator {
namespace {

constexpr int queued_messages = 8;

} // namespace

zmq_connection::zmq_connection(zmq_options given, int type, bool binds)
    : d_options(std::move(given)), d_type(type), d_binds(binds)
{
}

void zmq_connection::open()
try {
    d_socket = std::make_unique<zmq_socket>(d_type);
    d_socket->set(ZMQ_SNDHWM, queued_messages);
    d_socket->set(ZMQ_RCVHWM, queued_messages);
    if (d_type == ZMQ_ROUTER)
        d_socket->set(ZMQ_ROUTER_MANDATORY, 1);
    const int arrival = d_binds ? ZMQ_EVENT_ACCEPTED : ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
    d_monitor = d_socket->monitor(arrival | ZMQ_EVENT_DISCONNECTED);
    if (d_binds)
        d_socket->bind(d_options.address);
    else
        d_socket->connect(d_options.address);
} catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot open the endpoint " + d_options.description + ": " +
                             error.what());
}

void zmq_connection::close()
{
    d_socket.reset();
    d_monitor.reset();
}

std::optional<zmq_connection::peer_event> zmq_connection::next_event()
{
    zmq_message frames = d_monitor->receive();
    if (frames.empty())
        return {};
    std::uint16_t event;
    std::int32_t descriptor;
    const char* bytes = frames[0].bytes().data();
    std::memcpy(&event, bytes, sizeof event);
    std::memcpy(&descriptor, bytes + sizeof event, sizeof descriptor);
    return peer_event{ event != ZMQ_EVENT_DISCONNECTED, descriptor };
}

void zmq_connection::warn_once(const std::string& text)
{
    if (d_warnings.insert(text).second)
        d_options.warn(text);
}

} // namespace gr::fading::emulator
