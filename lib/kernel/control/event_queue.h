// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Events that wait for a sample or for a time, in the order in which they will happen. A time
// becomes a sample only when it is next, so a change of rate rewrites nothing. Only add()
// allocates. A cursor must not outlive a change to its queue that it did not make itself.

#include "kernel/settings/state.h"

#include <map>

namespace gr::fading::kernel {

//! When an event is due. A change has the same place in every queue that holds it.
struct place {
    scope reach = scope::noise;
    bool by_time = false;
    double moment = 0;        //!< in seconds if `by_time`, and otherwise in samples
    std::uint64_t number = 0; //!< the order of arrival

    //! A change whose moment is not after `now` waits for `now`.
    static place of(const prepared_change& given,
                    std::uint64_t number,
                    const state& clock,
                    std::uint64_t now)
    {
        const change& wanted = given.wanted;
        if (wanted.at_s && clock.sample_of(*wanted.at_s) > now)
            return { given.reach, true, *wanted.at_s, number };
        return {
            given.reach, false, double(std::max(now, wanted.at_sample.value_or(0))), number
        };
    }

    std::uint64_t sample(const state& clock) const
    {
        return by_time ? clock.sample_of(moment) : std::uint64_t(std::min(moment, 0x1p63));
    }
};

template <class Event>
class event_queue
{
    // Each scope has a list by sample and a list by time, so that narrow ones can be left out.
    static constexpr int lists = 2 * (int(scope::channel) - int(scope::noise) + 1);

public:
    using key = std::pair<double, std::uint64_t>;
    using list = std::map<key, Event>;

    void add(const place& due, Event event)
    {
        list_of(due).emplace(key(due.moment, due.number), std::move(event));
    }
    void add(const place& due, typename list::node_type node)
    {
        list_of(due).insert(std::move(node));
    }

    //! Null if it is not there.
    Event* find(const place& due)
    {
        const auto found = list_of(due).find({ due.moment, due.number });
        return found == list_of(due).end() ? nullptr : &found->second;
    }

    //! Takes all that `other` has.
    void merge(event_queue& other)
    {
        for (int i = 0; i < lists; ++i) {
            if (d_lists[i].size() < other.d_lists[i].size())
                d_lists[i].swap(other.d_lists[i]);
            d_lists[i].merge(other.d_lists[i]);
        }
    }

    //! The events that have this scope or a wider one.
    std::size_t size(scope least = scope::noise) const
    {
        std::size_t total = 0;
        for (int i = first_list(least); i < lists; ++i)
            total += d_lists[i].size();
        return total;
    }

    //! Calls visit(place, event), in no useful order.
    template <class Visit>
    void for_each(Visit visit)
    {
        for (int i = 0; i < lists; ++i)
            for (auto& [when, each] : d_lists[i])
                visit(place_in(i, when), each);
    }

    //! Goes through the events of one queue, or of two in the order that merging would give.
    class cursor
    {
    public:
        cursor(event_queue& queue, scope least = scope::noise) { include(queue, least); }

        void include(event_queue& queue, scope least)
        {
            for (int i = first_list(least); i < lists; ++i)
                if (!queue.d_lists[i].empty())
                    d_heads[i][bool(d_heads[i][0].source)] = { &queue.d_lists[i],
                                                               queue.d_lists[i].begin() };
        }

        //! Finds the next event by this clock; false if there is none.
        bool find(const state& clock)
        {
            d_found = nullptr;
            for (int i = 0; i < lists; ++i) {
                head* each = &d_heads[i][d_heads[i][1].comes_before(d_heads[i][0])];
                if (!each->has_event())
                    continue;
                const place candidate = place_in(i, each->next->first);
                const std::uint64_t at = candidate.sample(clock);
                if (!d_found || std::pair(at, candidate.number) < std::pair(sample, due.number))
                    d_found = each, sample = at, due = candidate;
            }
            return d_found;
        }

        Event& event() const { return d_found->next->second; }
        void pass() { ++d_found->next; }
        //! Passes the event, and takes it out of its queue.
        typename list::node_type extract() { return d_found->source->extract(d_found->next++); }

        std::uint64_t sample = 0; //!< of the event found
        place due;

    private:
        struct head {
            list* source = nullptr;
            typename list::iterator next;
            bool has_event() const { return source && next != source->end(); }
            bool comes_before(const head& other) const
            {
                return has_event() && (!other.has_event() || next->first < other.next->first);
            }
        };
        head d_heads[lists][2]; // by list, and then by queue
        head* d_found = nullptr;
    };

private:
    static constexpr int first_list(scope reach)
    {
        return 2 * (int(reach) - int(scope::noise));
    }
    static place place_in(int index, const key& when)
    {
        return {
            scope(index / 2 + int(scope::noise)), index % 2 == 1, when.first, when.second
        };
    }
    list& list_of(const place& due) { return d_lists[first_list(due.reach) + due.by_time]; }

    std::array<list, lists> d_lists;
};

} // namespace gr::fading::kernel
