// SPDX-License-Identifier: GPL-3.0-or-later
// Threads and time: changes are checked and equipped on the caller's thread, then wait in
// a queue for the stream to reach their sample.

#include "check.h"
#include "engine.h"
#include "flush_denormals.h"
#include "resolve.h"

#include <gnuradio/fading/kernel/channel.h>

#include <mutex>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_pending = 16384;
constexpr double max_pending_bytes = 1 << 30;
constexpr std::size_t samples_per_lock = 16384;

// A plain mutex lets a busy stream take the lock back before a waiting setter wakes.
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

} // namespace

class channel::impl
{
public:
    impl(const layout& wanted_shape, const settings& first)
        : shape(wanted_shape),
          room(reserve_room(shape, first)),
          stream(shape, room, checked(first))
    {
    }

    void process(const engine::buffers& streams)
    {
        const flush_denormals guard;
        for (std::size_t done = 0; done < streams.total;) {
            const std::scoped_lock lock(mutex);
            std::uint64_t count = std::min(samples_per_lock, streams.total - done);
            if (!d_pending.empty())
                count = std::min(count, d_pending.front().at - stream.position());
            stream.run(streams, done, done + count);
            done += count;
            carry_out_due();
        }
    }

    void schedule(const std::vector<change>& changes)
    {
        // All of these are freed after the lock is let go.
        std::list<event> spent;
        bank_list spent_banks, built;
        for (;;) {
            std::unique_lock lock(mutex);
            spent.splice(spent.end(), d_spent);
            stream.take_spent(spent_banks);
            const auto rest = first_affected(changes);
            std::vector<step> steps = plan(changes, rest);
            check_memory(steps, rest);
            const std::vector<settings> lacking = equip(steps, built);
            if (lacking.empty())
                return commit(steps, rest, spent);
            // Building is slow, so the stream goes on meanwhile and the plan is made anew.
            lock.unlock();
            for (step& each : steps)
                built.splice(built.end(), each.bank);
            for (const settings& each : lacking)
                built.emplace_back(each, shape.n_tx * shape.n_rx);
        }
    }

    void clear_schedule()
    {
        std::list<event> dropped;
        const std::scoped_lock lock(mutex);
        dropped.swap(d_pending);
    }

    const layout shape;
    const delay_room room;
    engine stream;
    mutable fair_mutex mutex;

private:
    // One entry of the queue as it would be with the new changes in it.
    struct step {
        std::uint64_t at;
        const change* wanted;
        event* queued; // null for a new change
        settings after{};
        bool needs_bank = false;
        bank_list bank{};

        bool keeps_its_bank() const
        {
            return queued && !queued->bank.empty() && queued->bank.front().suits(after);
        }
    };

    const settings& checked(const settings& wanted) const
    {
        check_fits(wanted, shape, room);
        return wanted;
    }

    std::uint64_t sample_of(const change& wanted) const
    {
        if (wanted.at_s && *wanted.at_s >= 0) // resolve() refuses the others
            return to_samples(*wanted.at_s, stream.current().samp_rate);
        return wanted.at_sample.value_or(0);
    }

    // The first queued change that comes after a new one; those before it stay as they are.
    std::list<event>::iterator first_affected(const std::vector<change>& changes)
    {
        std::uint64_t earliest = UINT64_MAX;
        for (const change& wanted : changes)
            earliest = std::min(earliest, sample_of(wanted));
        auto first = d_pending.end();
        while (first != d_pending.begin() && std::prev(first)->at > earliest)
            --first;
        return first;
    }

    // Replays the rest of the queue, since an earlier change can invalidate a later one.
    std::vector<step> plan(const std::vector<change>& changes, std::list<event>::iterator rest)
    {
        const auto waits = [&](const change& each) {
            return sample_of(each) > stream.position();
        };
        check_range(
            "the number of scheduled changes",
            double(d_pending.size() + std::count_if(changes.begin(), changes.end(), waits)),
            0,
            max_pending);
        std::vector<step> steps;
        for (auto queued = rest; queued != d_pending.end(); ++queued)
            steps.push_back({ queued->at, &queued->wanted, &*queued });
        for (const change& wanted : changes)
            steps.push_back(
                { std::max(sample_of(wanted), stream.position()), &wanted, nullptr });
        std::stable_sort(steps.begin(), steps.end(), [](const step& a, const step& b) {
            return a.at < b.at;
        });

        const settings* before =
            rest == d_pending.begin() ? &stream.current() : &std::prev(rest)->after;
        for (step& each : steps) {
            try {
                each.after = resolve(*before, *each.wanted);
                each.needs_bank = path_bank::differ(*before, each.after);
                if (each.needs_bank || each.wanted->mixing)
                    checked(each.after);
            } catch (const std::invalid_argument& refusal) {
                if (!each.queued && changes.size() == 1)
                    throw;
                throw std::invalid_argument("in the change scheduled for sample " +
                                            std::to_string(each.at) + ": " + refusal.what());
            }
            before = &each.after;
        }
        return steps;
    }

    void check_memory(const std::vector<step>& steps, std::list<event>::iterator rest) const
    {
        double bytes = 0;
        const auto add = [&](const auto& each) {
            bytes +=
                each.needs_bank ? path_bank::bytes(each.after, shape.n_tx * shape.n_rx) : 0;
        };
        std::for_each(steps.begin(), steps.end(), add);
        if (bytes > 0)
            std::for_each(d_pending.begin(), std::list<event>::const_iterator(rest), add);
        if (bytes > max_pending_bytes)
            throw std::invalid_argument(
                "the scheduled profiles need more than 1024 MiB; schedule fewer at once");
    }

    // Hands out the banks already built, and returns the settings still without one.
    static std::vector<settings> equip(std::vector<step>& steps, bank_list& built)
    {
        std::vector<settings> lacking;
        for (step& each : steps) {
            if (!each.needs_bank || each.keeps_its_bank())
                continue;
            const auto found = std::find_if(
                built.begin(), built.end(), [&](auto& bank) { return bank.suits(each.after); });
            if (found == built.end())
                lacking.push_back(each.after);
            else
                each.bank.splice(each.bank.end(), built, found);
        }
        return lacking;
    }

    void
    commit(std::vector<step>& steps, std::list<event>::iterator rest, std::list<event>& spent)
    {
        std::list<event> queue;
        for (step& each : steps)
            queue.push_back({ each.at, *each.wanted, each.after, each.needs_bank, {} });
        auto entry = queue.begin();
        for (step& each : steps)
            (entry++)->bank.swap(each.keeps_its_bank() ? each.queued->bank : each.bank);
        spent.splice(spent.end(), d_pending, rest, d_pending.end());
        d_pending.splice(d_pending.end(), queue);
        carry_out_due();
    }

    void carry_out_due()
    {
        while (!d_pending.empty() && d_pending.front().at <= stream.position()) {
            stream.carry_out(d_pending.front());
            d_spent.splice(d_spent.end(), d_pending, d_pending.begin());
        }
    }

    std::list<event> d_pending;
    std::list<event> d_spent; // kept for the next caller to free, so the stream need not
};

channel::channel(const layout& shape, const change& initial)
    : d_impl(std::make_unique<impl>(shape, first_settings(initial)))
{
}

channel::~channel() = default;

void channel::process(const sample* const* in,
                      sample* const* out,
                      std::size_t count,
                      sample* const* gains,
                      int gain_count)
{
    d_impl->process({ in, out, gains, gain_count, count });
}

void channel::configure(const change& wanted) { d_impl->schedule({ wanted }); }

void channel::schedule(const std::vector<change>& changes) { d_impl->schedule(changes); }

void channel::clear_schedule() { d_impl->clear_schedule(); }

settings channel::current() const
{
    const std::scoped_lock lock(d_impl->mutex);
    return d_impl->stream.current();
}

readings channel::read() const
{
    const std::scoped_lock lock(d_impl->mutex);
    return d_impl->stream.read();
}

std::uint64_t channel::position() const
{
    const std::scoped_lock lock(d_impl->mutex);
    return d_impl->stream.position();
}

std::uint64_t channel::over_full_scale() const
{
    const std::scoped_lock lock(d_impl->mutex);
    return d_impl->stream.over_full_scale();
}

int channel::n_tx() const { return d_impl->shape.n_tx; }

int channel::n_rx() const { return d_impl->shape.n_rx; }

int channel::latency() const { return d_impl->stream.latency(); }

} // namespace gr::fading::kernel
