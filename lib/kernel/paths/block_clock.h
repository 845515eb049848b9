// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Block fading: which draw holds, and until when. Blocks follow the input, so each edge comes
// out the channel's latency later, and the first block is that much longer. A frame must end at
// next_edge(), and each one begins with plan(). Only set_latency() and packets use the
// allocator.

#include "kernel/settings/state.h"

#include <deque>

namespace gr::fading::kernel {

class block_clock
{
public:
    void set_latency(int samples);
    //! Goes back to the first draw, at a reset.
    void restart(const state& latest);
    //! Drops the packets that have been marked.
    void forget_packets() { d_packets.clear(); }

    //! Begins a block of the latest length, or smooth fading, with input sample `now`; or, if
    //! `is_timed`, with that output sample.
    void request(const state& latest, std::uint64_t now, bool is_timed);
    //! A block begins with this input sample, if the fading is in blocks by then.
    void mark_packet(std::uint64_t input_sample);

    //! The output sample of the next request or packet.
    std::uint64_t next_edge() const;
    //! The draw for a frame that begins now, which is shortened to end with its block.
    std::optional<std::uint64_t> plan(const state& latest, std::uint64_t now, int& length);

    void serialize(archive& store, const state& latest);

private:
    struct delayed_request {
        std::uint64_t due = 0;
        double length = 0;
        bool is_frozen = false; // when it was made
        void serialize(archive& store) { store(due, length, is_frozen); }
    };

    void begin_block(const state& latest, std::uint64_t now, bool is_frozen);
    std::uint64_t first_sample(const state& latest) const;

    int d_latency = 0;
    double d_length = 0; // in force at the output; not positive while the fading is smooth
    std::uint64_t d_start = 0, d_draw = 0;
    std::vector<delayed_request> d_requests; // at most one for each sample of the latency
    std::deque<std::uint64_t> d_packets;     // input samples, in order
};

} // namespace gr::fading::kernel
