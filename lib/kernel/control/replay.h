// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Steps a copy of the state through changes that are to come, as the stream will: it checks
// each, and notes the paths and the delay capacity that each needs. It changes nothing else,
// and needs no timeline's lock. The queues must stay as they are while its results are in use.

#include "kernel/control/shared_schedule.h"

namespace gr::fading::kernel {

class replay
{
public:
    //! A change that needs other paths than it has been given.
    struct path_request {
        place due;
        shared_schedule::entry* entry;
        std::shared_ptr<const state> after;
    };

    //! With `may_grow`, timed changes get the capacity that they need.
    replay(const layout& shape, delay_capacity initial, bool may_grow)
        : capacity(std::move(initial)), d_shape(shape), d_may_grow(may_grow)
    {
    }

    //! Goes on from `start` through all that the cursor has; throws std::invalid_argument. The
    //! changes from `first_new` on are a call's `count` new ones, which is how errors name
    //! them.
    void run(const shared_schedule::ending& start,
             shared_schedule::queue::cursor next,
             std::uint64_t first_new,
             std::size_t count);

    shared_schedule::ending end;
    delay_capacity capacity;
    int most_paths = 0;
    std::vector<path_request> requests;

private:
    void step(const place& due, shared_schedule::entry& each);

    const layout& d_shape;
    bool d_may_grow;
};

} // namespace gr::fading::kernel
