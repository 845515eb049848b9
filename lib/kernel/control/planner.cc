// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/planner.h"

#include "kernel/control/replay.h"
#include "kernel/control/validation.h"
#include "kernel/support/check.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_scheduled = 16384;
// A direction with a longer backlog is moved on, so that an idle one takes bounded memory.
constexpr std::size_t max_backlog = 131072;
// Nor are paths built for one whose backlog would then hold more. It builds its own.
constexpr double max_backlog_bytes = 64 << 20;
// The streams run on while more changes than this are gone through.
constexpr std::size_t max_steps_under_lock = 128;

using change_ptr = std::shared_ptr<const prepared_change>;

// A change, and the two parts that it has if it is both shared and a direction's own.
struct parted_change {
    explicit parted_change(const change& wanted)
        : whole(std::make_shared<prepared_change>(wanted)), shared(whole)
    {
        if (whole->reach == scope::noise) {
            own = std::exchange(shared, nullptr);
        } else if (whole->has_own) {
            own = std::make_shared<prepared_change>(own_part(wanted));
            shared = std::make_shared<prepared_change>(shared_part(wanted));
        }
    }
    change_ptr whole, shared, own;
};

// One call's changes. An attempt plans them for an exact sample, and is thrown away if a stream
// passes that sample first.
class planner
{
public:
    planner(shared_schedule& schedule,
            timeline& asked,
            const std::vector<change>& changes,
            bool may_reserve)
        : d_schedule(schedule),
          d_asked(asked),
          d_changes(changes.begin(), changes.end()),
          d_may_reserve(may_reserve)
    {
    }

    //! Needs the schedule's lock. False if build() must come first.
    bool try_commit()
    {
        d_lines = d_schedule.directions();
        d_schedule.advance(); // the bulk of it, while the streams run
        // Ahead of a long schedule a busy stream always wins the race, until it is given a
        // lead.
        for (std::uint64_t lead = 0;;) {
            attempt draft = start_attempt(lead);
            arrange(draft);
            replay found = check(draft);
            if (!has_paths(draft, found))
                return false;
            if (draft.locks.empty())
                draft.locks = lock_all(d_lines);
            const std::uint64_t position = leading_position(d_lines);
            if (position == draft.position || !(is_overtaken(draft) || grows(draft, found))) {
                commit(draft, found);
                return true;
            }
            lead = 2 * (position - draft.position);
        }
    }

    //! Needs the schedule's lock.
    void rehearse()
    {
        d_lines = d_schedule.directions();
        attempt draft = start_attempt(0);
        arrange(draft);
        check(draft);
    }

    //! Slow, so it needs no lock, and the plan is then made anew.
    void build()
    {
        for (const auto& [key, after] : std::exchange(d_to_build, {}))
            d_built[key] = prebuilt_paths(after, links());
    }

private:
    struct direction {
        timeline* line;
        std::size_t backlog;
        timeline::queue fresh{};
    };

    struct attempt {
        std::vector<direction> directions;
        shared_schedule::queue fresh;
        std::uint64_t position = 0; // of the leading direction
        std::uint64_t start = 0;    // of the changes that have no later time

        std::uint64_t own_position = 0;
        state own_clock;
        std::size_t scheduled = 0;
        delay_capacity capacity;
        timeline_locks locks; // last, so that they go before anything is freed
    };

    // The change, and then the direction. New changes get new numbers in each attempt.
    using paths_key = std::tuple<bool, std::uint64_t, const timeline*>;
    paths_key key_of(const place& due, const direction& target) const
    {
        const bool is_new = due.number >= d_schedule.next_number;
        return { is_new, due.number - (is_new ? d_schedule.next_number : 0), target.line };
    }

    int links() const { return d_asked.shape.n_tx * d_asked.shape.n_rx; }

    attempt start_attempt(std::uint64_t lead)
    {
        attempt draft;
        draft.locks = lock_all(d_lines);
        draft.position = leading_position(d_lines);
        d_schedule.advance_to(draft.position);
        draft.start = std::max(draft.position + lead, d_schedule.settled());
        draft.own_position = d_asked.position();
        draft.own_clock = d_asked.latest();
        draft.scheduled = d_schedule.scheduled(d_asked);
        draft.capacity = d_asked.stream.capacity();
        draft.directions.reserve(d_lines.size());
        for (const auto& each : d_lines)
            draft.directions.push_back({ each.get(), d_schedule.backlog(*each) });
        return draft;
    }

    // Gives each change its place in each queue.
    void arrange(attempt& draft) const
    {
        if (d_changes.size() > max_steps_under_lock)
            draft.locks.clear();
        const state& clock = d_schedule.latest();
        std::uint64_t number = d_schedule.next_number;
        std::size_t later = 0;
        for (const parted_change& each : d_changes) {
            const place due = place::of(*each.whole, number, clock, draft.start);
            const place own_due = place::of(each.own ? *each.own : *each.whole,
                                            number++,
                                            draft.own_clock,
                                            draft.own_position);
            const bool stays_whole =
                due.by_time == own_due.by_time && due.moment == own_due.moment;
            for (direction& target : draft.directions) {
                const bool is_asked = target.line == &d_asked;
                if (each.shared)
                    target.fresh.add(
                        due, event{ is_asked && stays_whole ? each.whole : each.shared });
                if (each.own && is_asked && !(each.shared && stays_whole))
                    target.fresh.add(own_due, event{ each.own });
            }
            if (each.shared) {
                draft.fresh.add(due, shared_schedule::entry{ each.shared });
            }
            later += each.shared ? due.sample(clock) > draft.start
                                 : own_due.sample(draft.own_clock) > draft.own_position;
        }
        if (later > 0)
            check_range("the number of scheduled changes",
                        double(draft.scheduled + later),
                        0,
                        max_scheduled);
    }

    // Replays every change of scope `channel` that comes after a new one. No other can matter.
    replay check(attempt& draft) const
    {
        replay found(d_asked.shape, draft.capacity, d_may_reserve && draft.start == 0);
        shared_schedule::queue::cursor next(draft.fresh, scope::channel);
        const auto& planned = d_schedule.planned;
        const std::size_t waiting = d_schedule.waiting.size(scope::channel);
        const bool comes_last = planned && waiting > 0 &&
                                (!next.find(planned->last) ||
                                 (next.sample > planned->sample &&
                                  planned->prebuilt_bytes < prebuilt_paths::max_bytes / 2));

        if (!comes_last) {
            next.include(d_schedule.waiting, scope::channel);
            if (waiting > max_steps_under_lock)
                draft.locks.clear();
        }
        const shared_schedule::ending present{ d_schedule.latest(),
                                               std::max(draft.position, d_schedule.settled()) };
        found.run(
            comes_last ? *planned : present, next, d_schedule.next_number, d_changes.size());
        return found;
    }

    bool gets_paths(const direction& target, const state& after) const
    {
        return double(target.backlog) * prebuilt_paths::bytes(after, links()) <=
               max_backlog_bytes;
    }

    bool has_paths(const attempt& draft, const replay& found)
    {
        for (const auto& request : found.requests) {
            for (const direction& target : draft.directions) {
                const paths_key key = key_of(request.due, target);
                if (gets_paths(target, *request.after) && !d_built[key].suits(*request.after))
                    d_to_build.emplace_back(key, request.after);
            }
        }
        return d_to_build.empty();
    }

    // Needs the locks. Only a stream's own clock knows of every change of rate so far.
    bool is_overtaken(attempt& draft) const
    {
        return std::any_of(d_lines.begin(), d_lines.end(), [&](const auto& line) {
            shared_schedule::queue::cursor first(draft.fresh);
            return first.find(line->latest()) && first.sample <= line->position();
        });
    }

    static bool grows(const attempt& draft, const replay& found)
    {
        return found.capacity.samples != draft.capacity.samples ||
               found.capacity.fractional != draft.capacity.fractional;
    }

    void commit(attempt& draft, const replay& found)
    {
        for (const auto& each : d_lines) // first, because it can fail
            each->reserve_paths(found.most_paths);
        for (direction& target : draft.directions) {
            timeline& line = *target.line;
            if (grows(draft, found))
                line.reserve(found.capacity);
            line.waiting.merge(target.fresh);
            for (const auto& request : found.requests)
                if (event* needy = line.waiting.find(request.due))
                    std::swap(needy->prebuilt, d_built[key_of(request.due, target)]);
            line.catch_up();
            line.take_garbage(d_garbage.emplace_back());
        }
        draft.locks.clear();

        for (const auto& request : found.requests)
            request.entry->paths_built_for = request.after;
        d_schedule.waiting.merge(draft.fresh);
        d_schedule.next_number += d_changes.size();
        d_schedule.planned = found.end;
        d_schedule.advance_to(draft.start);
        for (const direction& target : draft.directions)
            if (target.backlog + d_changes.size() > max_backlog)
                shorten_backlog(*target.line);
    }

    void shorten_backlog(timeline& line) const
    {
        const std::scoped_lock lock(line.mutex);
        d_schedule.advance();
        while (d_schedule.backlog(line) > max_backlog)
            line.skip_to_next_event();
    }

    shared_schedule& d_schedule;
    timeline& d_asked;
    const std::vector<parted_change> d_changes;
    const bool d_may_reserve;

    // These are freed with the planner, after every lock has been let go.
    timelines d_lines;
    std::vector<std::pair<paths_key, std::shared_ptr<const state>>> d_to_build;
    std::map<paths_key, prebuilt_paths> d_built;
    std::list<timeline::garbage> d_garbage;
};

} // namespace

void plan(shared_schedule& schedule,
          timeline& asked,
          const std::vector<change>& changes,
          bool may_reserve)
{
    check_each(changes, asked.shape);
    for (planner call(schedule, asked, changes, may_reserve);; call.build()) {
        const std::scoped_lock lock(schedule.mutex);
        if (call.try_commit())
            return;
    }
}

void check_plan(shared_schedule& schedule, timeline& asked, const std::vector<change>& changes)
{
    check_each(changes, asked.shape);
    planner call(schedule, asked, changes, true);
    const std::scoped_lock lock(schedule.mutex);
    call.rehearse();
}

} // namespace gr::fading::kernel
