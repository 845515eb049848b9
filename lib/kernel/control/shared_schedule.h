// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The callers' view of a channel and its reverses: the settings that they share, as of the
// direction that is ahead, and the shared changes that are still to come. Each timeline has
// those changes too, and one that is behind also has a backlog of earlier ones.
//
// Every call needs `mutex` held, and it is taken before any timeline's. channel::process()
// never takes it, so a caller may keep it through long work; a block waits for it only to obey
// a message or a tag.

#include "kernel/control/timeline.h"

namespace gr::fading::kernel {

using timelines = std::vector<std::shared_ptr<timeline>>;
using timeline_locks = std::vector<std::unique_lock<fair_mutex>>;

timeline_locks lock_all(const timelines& lines);
std::uint64_t leading_position(const timelines& lines);

class shared_schedule
{
public:
    struct entry {
        std::shared_ptr<const prepared_change> given;
        std::shared_ptr<const state> paths_built_for{};
    };
    using queue = event_queue<entry>;

    //! Where the last plan ended, so that one more change at the end needs no replay.
    struct ending {
        state last;
        std::uint64_t sample = 0;
        double prebuilt_bytes = 0;
    };

    //! Starts over from one timeline, which needs its lock. The changes that it has up to
    //! `settled` are a backlog.
    void adopt(const std::shared_ptr<timeline>& line, std::uint64_t settled);
    //! Makes a copy of one of the directions into a new reverse.
    void add_reverse(const std::shared_ptr<timeline>& copy);
    //! Those that are still in use, always in the same order.
    timelines directions() const;

    //! Takes the changes that the leading direction has reached.
    void advance() { advance_to(leading_position(directions())); }
    void advance_to(std::uint64_t sample);
    //! Drops the changes that have not begun, in every direction.
    void clear();

    const state& latest() const { return d_latest; }
    //! The sample of the last change taken. No new one may come before it.
    std::uint64_t settled() const { return d_settled; }

    // These two need the timeline's lock, and an advance() under it.
    //! The changes that have not begun, shared or its own.
    std::size_t scheduled(const timeline& line) const;
    //! The changes that it has yet to take, though another direction has.
    std::size_t backlog(const timeline& line) const;

    std::mutex mutex;
    queue waiting;
    std::uint64_t next_number = 0;
    std::optional<ending> planned; //!< empty if all that waits must be planned again

private:
    std::vector<std::weak_ptr<timeline>> d_directions;
    int d_last_number = 0; // a direction's number picks its noise, so none is used twice
    state d_latest;
    std::uint64_t d_settled = 0;
};

} // namespace gr::fading::kernel
