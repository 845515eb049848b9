// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One direction of a channel: an engine, and the events that wait for it. Changes are timed by
// the caller's samples. Where those are gathered in batches the engine runs behind, and meets
// each change at the same sample, later. Whatever can change needs `mutex` held, except run(),
// skip() and position().

#include "kernel/control/batch_buffer.h"
#include "kernel/control/event_queue.h"
#include "kernel/support/fair_mutex.h"

#include <atomic>

namespace gr::fading::kernel {

class timeline
{
public:
    using queue = event_queue<event>;

    //! What the stream has done with, for a caller to free once it has let go of the lock.
    struct garbage {
        queue::list events;
        retired_parts parts;
    };

    timeline(const layout& wanted_shape,
             const state& first,
             const delay_capacity& capacity,
             sum_structure structure);
    ~timeline();

    void run(const engine::buffers& streams);
    //! See channel::skip() and channel::stays_silent().
    void skip(std::uint64_t count);
    bool stays_silent(std::uint64_t count) const;

    //! Takes the events whose sample has come. It must follow any change to `waiting`.
    void catch_up();
    //! Moves on, with no signal, to the next event that waits.
    void skip_to_next_event();
    //! Moves all that waits into `dropped`, except the shared changes up to a sample.
    void drop_after(std::uint64_t sample, queue& dropped);
    void take_garbage(garbage& into);

    //! Only before the first sample.
    void reserve(const delay_capacity& capacity);
    //! Must come before a change to so many paths is added.
    void reserve_paths(int paths);
    //! First takes, at once, the changes that wait for a sample up to `settled`.
    void begin_trial(std::uint64_t seed, std::uint64_t settled);
    void reverse(int direction);
    //! All but what the constructor takes.
    void serialize(archive& store);

    std::uint64_t position() const { return d_position; }
    //! The state at that position.
    const state& latest() const { return d_latest; }
    std::uint64_t over_full_scale() const;
    //! See channel::lost_gains().
    int lost_gains() const
    {
        return int(std::max(d_gains_lost_until, position()) - position());
    }
    //! The gain outputs, in paths, that the next `count` samples need.
    int paths_within(std::uint64_t count);

    const layout shape;
    engine stream;
    queue waiting;
    fair_mutex mutex;

private:
    void make_buffer();
    void run_batch();
    void skip_through_due_events();
    std::uint64_t steady_until() const;
    void take(queue::list::node_type node, std::uint64_t at);
    void apply_first_due();
    void apply_due();
    void serialize_events(archive& store);
    void read_format_1_gains(archive& store);
    void forget_batches();

    std::optional<batch_buffer> d_buffer;
    std::optional<gain_history> d_gains; // of the batches in that buffer
    std::uint64_t d_gains_lost_until = 0;
    std::atomic<std::uint64_t> d_position{ 0 };
    state d_latest;
    int d_paths_in_batch = 0, d_paths_before = 0; // active in the last two batches

    queue::list d_due;     // taken at the caller's position, and waiting for the engine
    queue::list d_retired; // applied
    std::uint64_t d_next_sample = UINT64_MAX, d_taken = 0;
};

} // namespace gr::fading::kernel
