// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A ZeroMQ socket that sleeps in a wait_set. zmq_poll() would ask the system about every socket
// in every round, and a socket that has been found empty costs a signal between threads with
// its next message. So here one is looked at only when its message is needed.

#include "emulator/endpoint.h"

#include <zmq.h>

namespace gr::fading::emulator {

class zmq_frame
{
public:
    zmq_frame() { zmq_msg_init(&d_message); }
    //! It shares the samples until they have gone out.
    explicit zmq_frame(const piece& samples);
    explicit zmq_frame(std::string_view bytes);
    zmq_frame(zmq_frame&& other) noexcept : zmq_frame() { zmq_msg_move(get(), other.get()); }
    ~zmq_frame() { zmq_msg_close(&d_message); }

    zmq_msg_t* get() { return &d_message; }
    std::string_view bytes()
    {
        return { static_cast<const char*>(zmq_msg_data(get())), zmq_msg_size(get()) };
    }

private:
    zmq_msg_t d_message;
};

using zmq_message = std::vector<zmq_frame>;

//! Its calls throw std::runtime_error with ZeroMQ's words for the cause.
class zmq_socket
{
public:
    explicit zmq_socket(int type);
    zmq_socket(const zmq_socket&) = delete;
    ~zmq_socket();

    void set(int option, int value);
    void bind(const std::string& address);
    void connect(const std::string& address);
    void disconnect(const std::string& address);
    //! A socket that tells of these events. It must outlive this one.
    std::unique_ptr<zmq_socket> monitor(int events);

    //! `events` are ZMQ_POLLIN, ZMQ_POLLOUT, or 0 for none.
    void prepare(wait_set& waits, int events);
    bool is_awaited() const { return d_awaited != 0; }
    //! Whether those events may have come.
    bool has_stirred(const wait_set& waits) const;
    bool is_ready(int events);

    //! Empty if nothing waits.
    zmq_message receive();
    //! False if the peer cannot take it.
    bool send(zmq_frame frame, bool has_more = false);

private:
    void* d_handle;
    int d_descriptor = -1;
    bool d_is_monitored = false;
    std::optional<int> d_events; // as ZeroMQ last gave them; any call outdates them
    int d_awaited = 0, d_wait_number = -1;
};

} // namespace gr::fading::emulator
