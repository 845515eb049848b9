// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/planner.h"

#include "kernel/control/validation.h"
#include "kernel/support/check.h"

#include <gnuradio/fading/kernel/setting_table.h>

#include <functional>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_waiting = 16384;
constexpr double max_waiting_bytes = 1 << 30;
constexpr int events_per_lock = 128;
// So many times a plan lets the stream overtake it; then it keeps the lock.
constexpr int polite_attempts = 3;

[[noreturn]] void refuse_in(const std::string& place, const std::exception& refusal)
{
    throw std::invalid_argument(place + ": " + refusal.what());
}

std::uint64_t moment_of(const change& wanted, const state& clock)
{
    return wanted.at_s ? clock.sample_of(*wanted.at_s) : wanted.at_sample.value_or(0);
}

void check_each(const std::vector<change>& changes, const layout& shape)
{
    for (const change& wanted : changes) {
        try {
            check_alone(wanted, shape);
        } catch (const std::invalid_argument& refusal) {
            if (changes.size() == 1)
                throw;
            refuse_in("entry " + std::to_string(&wanted - changes.data() + 1), refusal);
        }
    }
}

// Takes out the words that each direction has for itself; false if no other is left.
bool strip_noise(change& wanted)
{
    wanted.noise_db = wanted.snr_db = wanted.snr_bandwidth_hz = wanted.input_db = std::nullopt;
    wanted.measure_input = false;
    for (const auto& [row, member] : number_members())
        if (wanted.*member && row->life == setting::lives::live)
            return true;
    return event_queue::lane_of(wanted) != event_queue::plain || wanted.frozen || wanted.redraw;
}

class planner
{
public:
    explicit planner(timeline& line) : d_line(line) {}

    bool may_reserve = false;

    //! Where the stream stands, for arrange(); needs the lock.
    void note_position(std::size_t count)
    {
        d_count = count;
        if (!d_first_number)
            d_first_number = (d_line.arrivals += count) - count + 1;
        d_clock = d_line.latest;
        d_now = d_line.position;
    }

    void arrange(const std::vector<change>& changes)
    {
        d_fresh = event_queue();
        d_later = 0;
        std::uint64_t number = d_first_number;
        for (const change& wanted : changes) {
            d_fresh.add(prepared_change(wanted), number++, d_clock, d_now);
            d_later += moment_of(wanted, d_clock) > d_now;
            d_moves_clock = d_moves_clock || wanted.samp_rate;
        }
    }

    bool is_equipped() const { return d_lacking.empty(); }

    //! Slow, so the stream goes on meanwhile, and the plan is then made anew.
    void build()
    {
        for (const auto& [number, wanted] : d_lacking)
            d_built[number] = prebuilt_paths(wanted, links());
    }

    int links() const { return d_line.shape.n_tx * d_line.shape.n_rx; }

    int lanes_that_matter() const
    {
        const int fresh = d_fresh.lanes() & ~event_queue::plain;
        if (fresh && ((fresh | d_line.waiting.lanes()) & event_queue::everything ||
                      !d_line.latest.has_doppler))
            return event_queue::all_lanes & ~event_queue::plain;
        return fresh & event_queue::paths;
    }

    // Steps a copy of the state through the events to come, since an earlier change can
    // invalidate a later one. False if the stream, given its turns, has overtaken it.
    bool replay(lock_type* lock)
    {
        check_range("the number of scheduled changes",
                    double(d_line.waiting.size() + d_later),
                    0,
                    max_waiting);
        const std::uint64_t version = d_line.version, now = d_line.position;
        d_lacking.clear();
        d_to_equip.clear();
        d_capacity = d_line.stream.capacity();
        d_end = { d_line.latest, now, 0, lanes_that_matter() };

        event_queue::cursor next;
        next.include(d_fresh, event_queue::all_lanes);
        const auto& earlier = d_line.planned;
        if (earlier && earlier->lanes == d_end.lanes && earlier->sample > now &&
            next.find(earlier->last) && next.sample > earlier->sample &&
            earlier->supply_bytes < max_waiting_bytes / 2)
            d_end = *earlier;
        else
            next.include(d_line.waiting, d_end.lanes);

        for (int done = 1; next.find(d_end.last); next.pass(), ++done) {
            d_end.sample = std::max(d_end.sample, next.sample);
            step(next.found()->first.second, next.found()->second, now);
            // A new rate counts from its very sample, and room is made only before the first.
            if (lock && done % events_per_lock == 0 && !d_moves_clock && now > 0) {
                lock->unlock();
                lock->lock();
                if (d_line.version != version)
                    return false;
            }
        }
        if (d_end.supply_bytes > max_waiting_bytes)
            throw std::invalid_argument(
                "the scheduled profiles need more than 1024 MiB; schedule fewer at once");
        return true;
    }

    void step(std::uint64_t number, event& each, std::uint64_t now)
    {
        const change& wanted = each.given.wanted;
        const state before = d_end.last;
        state& after = d_end.last;
        try {
            check_lists(before, each.given);
            after.take(each.given, d_end.sample);
            check_result(after, wanted, d_line.shape);
            if (wanted.samp_rate && d_line.shape.audio)
                check_audio_rate(after.samp_rate, d_capacity);
            if (wanted.profile || wanted.samp_rate || wanted.delays_s) {
                const bool slides =
                    wanted.delays_s && after.ramp_length(wanted, d_end.sample) > 0;
                if (may_reserve && now == 0 &&
                    (wanted.at_s || wanted.at_sample || wanted.delays_s))
                    grow_to_fit(d_capacity, after, slides);
                check_fits(after, d_capacity, slides);
            }
        } catch (const std::invalid_argument& refusal) {
            const bool is_new = number - d_first_number < d_count;
            if (is_new && d_count == 1)
                throw;
            refuse_in((is_new ? "entry " + std::to_string(number - d_first_number + 1) + ", "
                              : std::string("in the change ")) +
                          "scheduled for sample " + std::to_string(d_end.sample),
                      refusal);
        }
        if (!prebuilt_paths::is_needed(before, after, wanted))
            return;
        d_end.supply_bytes += prebuilt_paths::bytes(after, links());
        if (each.prebuilt.suits(after))
            return;
        const auto built = d_built.find(number);
        if (built != d_built.end() && built->second.suits(after))
            d_to_equip.emplace_back(&each.prebuilt, &built->second);
        else
            d_lacking.emplace_back(number, after);
    }

    void commit()
    {
        const delay_capacity& capacity = d_line.stream.capacity();
        if (d_capacity.samples != capacity.samples ||
            d_capacity.fractional != capacity.fractional) {
            d_line.stream.reserve(d_capacity);
            d_line.make_buffer();
        }
        for (const auto& [needed, built] : d_to_equip)
            std::swap(*needed, *built);
        if (d_end.lanes)
            d_line.planned = d_end;
        else if (d_line.planned && d_fresh.lanes() & d_line.planned->lanes)
            d_line.planned.reset();
        d_line.version += d_fresh.lanes() != event_queue::plain;
        d_line.waiting.merge(d_fresh);
        d_line.catch_up();
        d_spent.swap(d_line.retired);
        d_line.stream.take_retired(d_spent_parts);
    }

private:
    timeline& d_line;
    std::size_t d_count = 0;
    std::uint64_t d_first_number = 0;
    state d_clock;
    std::uint64_t d_now = 0;
    std::size_t d_later = 0;
    bool d_moves_clock = false;
    event_queue d_fresh;

    timeline::ending d_end;
    delay_capacity d_capacity;
    std::vector<std::pair<std::uint64_t, state>> d_lacking;
    std::map<std::uint64_t, prebuilt_paths> d_built;
    std::vector<std::pair<prebuilt_paths*, prebuilt_paths*>> d_to_equip;

    // Freed with the planner, after the lock is let go.
    event_queue::events d_spent;
    retired_parts d_spent_parts;
};

} // namespace

void plan(timeline& line, const std::vector<change>& changes, bool may_reserve)
{
    check_each(changes, line.shape);
    planner own(line);
    own.may_reserve = may_reserve;
    {
        const lock_type lock(line.mutex);
        own.note_position(changes.size());
    }
    own.arrange(changes);
    for (int overtaken = 0;; own.build()) {
        lock_type lock(line.mutex);
        while (!own.replay(overtaken < polite_attempts ? &lock : nullptr))
            ++overtaken;
        if (own.is_equipped())
            return own.commit();
    }
}

void plan_together(const std::vector<timeline*>& lines,
                   timeline& asked,
                   const std::vector<change>& changes,
                   bool may_reserve)
{
    check_each(changes, asked.shape);
    std::list<planner> planners;
    for (timeline* each : lines)
        planners.emplace_back(*each);
    for (;;) {
        std::vector<lock_type> locks = lock_all(lines);
        const timeline& leader = leader_of(lines);
        std::vector<change> own = changes, shared;
        for (change& wanted : own) {
            change words = wanted;
            if (!strip_noise(words))
                continue;
            if (leader.position > 0 && moment_of(wanted, leader.latest) <= leader.position) {
                wanted.at_s = words.at_s = std::nullopt;
                wanted.at_sample = words.at_sample = leader.position;
            }
            shared.push_back(std::move(words));
        }

        bool is_equipped = true;
        auto line = lines.begin();
        for (planner& each : planners) {
            const auto& words = *line++ == &asked ? own : shared;
            each.may_reserve = may_reserve && leader.position == 0;
            each.note_position(words.size());
            each.arrange(words);
            each.replay(nullptr);
            is_equipped = is_equipped && each.is_equipped();
        }
        if (is_equipped) {
            std::for_each(planners.begin(), planners.end(), std::mem_fn(&planner::commit));
            return;
        }
        locks.clear();
        std::for_each(planners.begin(), planners.end(), std::mem_fn(&planner::build));
    }
}

} // namespace gr::fading::kernel
