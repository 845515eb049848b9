// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/zmq_socket.h"

#include <atomic>
#include <thread>

namespace gr::fading::emulator {
namespace {

constexpr int max_sockets = 8192; // three for each antenna and direction
constexpr unsigned cores_per_io_thread = 4, max_io_threads = 8;

// It is never ended, which could hold up the program's exit.
void* context()
{
    static void* const made = [] {
        void* fresh = zmq_ctx_new();
        const unsigned cores = std::thread::hardware_concurrency();
        zmq_ctx_set(fresh, ZMQ_MAX_SOCKETS, max_sockets);
        zmq_ctx_set(
            fresh, ZMQ_IO_THREADS, std::clamp(cores / cores_per_io_thread, 1u, max_io_threads));
        return fresh;
    }();
    return made;
}

void check(bool has_worked)
{
    if (!has_worked)
        throw std::runtime_error(zmq_strerror(zmq_errno()));
}

// A signal can interrupt even a call that does not wait.
template <class Call>
bool succeeds(Call call)
{
    while (call() < 0)
        if (zmq_errno() != EINTR)
            return false;
    return true;
}

int option_of(void* handle, int option)
{
    int value = 0;
    std::size_t size = sizeof value;
    check(succeeds([&] { return zmq_getsockopt(handle, option, &value, &size); }));
    return value;
}

} // namespace

zmq_frame::zmq_frame(const piece& samples)
{
    const auto release = [](void*, void* owner) { delete static_cast<piece*>(owner); };
    auto owner = std::make_unique<piece>(samples);
    check(zmq_msg_init_data(get(),
                            const_cast<sample*>(samples.data.get()),
                            samples.count * sizeof(sample),
                            release,
                            owner.get()) == 0);
    owner.release();
}

zmq_frame::zmq_frame(std::string_view bytes)
{
    check(zmq_msg_init_size(get(), bytes.size()) == 0);
    std::copy(bytes.begin(), bytes.end(), static_cast<char*>(zmq_msg_data(get())));
}

zmq_socket::zmq_socket(int type) : d_handle(::zmq_socket(context(), type))
{
    check(d_handle);
    set(ZMQ_LINGER, 0);
    d_descriptor = option_of(d_handle, ZMQ_FD);
}

zmq_socket::~zmq_socket()
{
    if (d_is_monitored) // or an event that nobody reads would block ZeroMQ's thread
        zmq_socket_monitor(d_handle, nullptr, 0);
    zmq_close(d_handle);
}

void zmq_socket::set(int option, int value)
{
    check(zmq_setsockopt(d_handle, option, &value, sizeof value) == 0);
}

void zmq_socket::bind(const std::string& address)
{
    d_events.reset();
    check(succeeds([&] { return zmq_bind(d_handle, address.c_str()); }));
}

void zmq_socket::connect(const std::string& address)
{
    d_events.reset();
    check(succeeds([&] { return zmq_connect(d_handle, address.c_str()); }));
}

void zmq_socket::disconnect(const std::string& address)
{
    d_events.reset();
    succeeds([&] { return zmq_disconnect(d_handle, address.c_str()); }); // it may be, already
}

std::unique_ptr<zmq_socket> zmq_socket::monitor(int events)
{
    static std::atomic<int> monitors{ 0 };
    const std::string address = "inproc://monitor-" + std::to_string(monitors++);
    auto made = std::make_unique<zmq_socket>(ZMQ_PAIR);
    check(zmq_socket_monitor(d_handle, address.c_str(), events) == 0);
    d_is_monitored = true;
    made->connect(address);
    return made;
}

// The descriptor tells only of news, and a call may have taken the news from it. Then the
// owner must look again before a sleep.
void zmq_socket::prepare(wait_set& waits, int events)
{
    d_awaited = events;
    if (events == 0)
        return;
    if (!d_events || (*d_events & events))
        waits.cancel_sleep();
    d_wait_number = waits.add(d_descriptor);
}

bool zmq_socket::has_stirred(const wait_set& waits) const
{
    return d_awaited != 0 &&
           (!d_events || (*d_events & d_awaited) || waits.has_stirred(d_wait_number));
}

bool zmq_socket::is_ready(int events)
{
    d_events = option_of(d_handle, ZMQ_EVENTS);
    return *d_events & events;
}

zmq_message zmq_socket::receive()
{
    d_events.reset();
    zmq_message frames;
    while (frames.empty() || zmq_msg_more(frames.back().get())) {
        zmq_frame& next = frames.emplace_back();
        if (!succeeds([&] { return zmq_msg_recv(next.get(), d_handle, ZMQ_DONTWAIT); })) {
            check(zmq_errno() == EAGAIN);
            d_events =
                0; // it has taken in all news; a socket that receives never waits to send
            return {};
        }
    }
    return frames;
}

bool zmq_socket::send(zmq_frame frame, bool has_more)
{
    d_events.reset();
    const int flags = ZMQ_DONTWAIT | (has_more ? ZMQ_SNDMORE : 0);
    const auto attempt = [&] {
        const bool is_sent =
            succeeds([&] { return zmq_msg_send(frame.get(), d_handle, flags); });
        check(is_sent || zmq_errno() == EAGAIN || zmq_errno() == EHOSTUNREACH);
        return is_sent;
    };
    if (attempt())
        return true;
    // A send takes in news only now and then, so it may not know that its queue has emptied.
    option_of(d_handle, ZMQ_EVENTS);
    return attempt();
}

} // namespace gr::fading::emulator
