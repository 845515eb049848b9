// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "event_queue.h"

#include <mutex>

namespace gr::fading::kernel {

//! A plain mutex lets a busy stream take the lock back before a waiting setter wakes.
class fair_mutex
{
public:
    void lock()
    {
        const std::scoped_lock queue(d_turnstile);
        d_held.lock();
    }
    void unlock() { d_held.unlock(); }

private:
    std::mutex d_turnstile, d_held;
};

using lock_type = std::unique_lock<fair_mutex>;

//! An engine and the events that wait for it. All but run() need the mutex held.
struct timeline {
    timeline(const layout& wanted_shape, const state& first, const delay_room& room);

    void run(const engine::buffers& streams);
    //! Carries out what is due, and notes when more will be.
    void catch_up();
    //! Moves the events after a sample into `dropped`.
    void drop_after(std::uint64_t sample, event_queue::events& dropped);
    //! The gain outputs, in paths, that the next `count` samples need.
    int paths_within(std::uint64_t count);

    const layout shape;
    engine stream;
    mutable fair_mutex mutex;

    event_queue waiting;
    event_queue::events spent; //!< kept for the next caller to free, so the stream need not
    std::uint64_t next_sample = UINT64_MAX;
    std::uint64_t arrivals = 0;
    //! Counts all that can spoil a plan in progress.
    std::uint64_t version = 0;

    //! Where the last plan ended, so that one more change at the end needs no replay.
    struct ending {
        state last;
        std::uint64_t sample = 0;
        double supply_bytes = 0;
        int lanes = 0;
    };
    std::optional<ending> planned;
};

//! Every caller gives the lines in the same order.
std::vector<lock_type> lock_all(const std::vector<timeline*>& lines);
//! The stream that has come furthest.
const engine& leader_of(const std::vector<timeline*>& lines);

} // namespace gr::fading::kernel
