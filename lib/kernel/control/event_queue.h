// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/engine.h"

#include <map>

namespace gr::fading::kernel {

/*!
 * \brief Events that wait for a sample or for a time, in lanes by what they can invalidate.
 *
 * A time becomes a sample only when it is next, so a change of rate rewrites nothing. A new
 * change is checked against the lanes that bear on it, however long the others are.
 */
class event_queue
{
public:
    enum lane_bit { plain = 1, motion = 2, paths = 4, everything = 8, all_lanes = 15 };
    static lane_bit lane_of(const change& wanted);

    using key = std::pair<double, std::uint64_t>; //!< when, and then the order of arrival
    using events = std::map<key, event>;

    //! A change whose moment is not after `now` waits for `now`.
    void
    add(prepared_change given, std::uint64_t number, const state& clock, std::uint64_t now);
    void merge(event_queue& other);
    std::size_t size() const;
    //! The changes, in the order of their arrival.
    std::vector<change> changes() const;
    //! The lanes that hold events.
    int lanes() const;

    //! Goes through events in the order in which they will happen.
    class cursor
    {
    public:
        void include(event_queue& queue, int lanes);
        //! Finds the next event by this clock; false if there is none.
        bool find(const state& clock);
        void pass() { ++d_next->next; }

        std::uint64_t sample = 0;
        events::iterator found() const { return d_next->next; }
        events& source() const { return *d_next->list; }
        lane_bit lane() const { return d_next->lane; }

    private:
        struct strand {
            events* list;
            events::iterator next;
            lane_bit lane;
            bool by_time;
        };
        std::array<strand, 16> d_strands;
        int d_count = 0;
        strand* d_next = nullptr;
    };

private:
    std::array<events, 8> d_lists; // for each lane: by sample, and by time
};

} // namespace gr::fading::kernel
