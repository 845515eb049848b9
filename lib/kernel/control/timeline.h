// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/control/batch_buffer.h"
#include "kernel/control/event_queue.h"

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

/*!
 * \brief An engine and the events that wait for it. All but run() need the mutex held.
 *
 * Changes are timed by the caller's samples. Where those are gathered in batches the engine
 * runs behind, and meets each change at the same sample, later.
 */
struct timeline {
    timeline(const layout& wanted_shape,
             const state& first,
             const delay_capacity& capacity,
             sum_structure structure);
    ~timeline();
    void make_buffer();

    void run(const engine::buffers& streams);
    void run_batch();
    //! Takes the events whose sample has come, and notes when the next one's will.
    void catch_up();
    void apply_due();
    void begin_trial(std::uint64_t seed);
    void reverse(int direction);
    //! Moves the events after a sample into `dropped`.
    void drop_after(std::uint64_t sample, event_queue::events& dropped);
    //! The gain outputs, in paths, that the next `count` samples need.
    int paths_within(std::uint64_t count);

    const layout shape;
    engine stream;
    std::optional<batch_buffer> buffer;
    mutable fair_mutex mutex;

    std::uint64_t position = 0;               //!< of the caller
    state latest;                             //!< at that position
    int paths_in_batch = 0, paths_before = 0; //!< heard in the last two batches

    event_queue waiting;
    event_queue::events due;     //!< said, and waiting for the engine
    event_queue::events retired; //!< kept for the next caller to free, so the stream need not
    std::uint64_t next_sample = UINT64_MAX;
    std::uint64_t arrivals = 0, departures = 0;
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
const timeline& leader_of(const std::vector<timeline*>& lines);

} // namespace gr::fading::kernel
