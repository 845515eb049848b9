// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What ZeroMQ's inlets and outlets have in common: a socket, and a monitor that tells when its
// peers come and go. As in GNU Radio, an inlet connects and an outlet binds.

#include "emulator/zmq_socket.h"

#include <set>

namespace gr::fading::emulator {

constexpr std::uint32_t max_message_samples = 1 << 17; // OpenAirInterface takes 300,000

//! Messages that carry tags. Without it a message is samples alone.
class tag_format
{
public:
    virtual ~tag_format() = default;
    //! std::invalid_argument tells what is wrong with the message.
    virtual chunk unpack(std::string_view message) = 0;
    //! `first` is the number of its first sample in the stream.
    virtual std::string pack(const chunk& samples, sample_count first) = 0;
};

struct zmq_options {
    std::string description, address;
    std::shared_ptr<tag_format> tags;
    warner warn;
};

class zmq_connection
{
public:
    virtual ~zmq_connection() = default;

    void open();
    void close();

protected:
    zmq_connection(zmq_options given, int type, bool binds);

    struct peer_event {
        bool has_come;
        int descriptor; //!< of its connection
    };
    std::optional<peer_event> next_event();
    void warn_once(const std::string& text);

    const zmq_options d_options;
    std::unique_ptr<zmq_socket> d_monitor, d_socket; // the socket ends first

private:
    const int d_type;
    const bool d_binds;
    std::set<std::string> d_warnings;
};

} // namespace gr::fading::emulator
