// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/planner.h"
#include "kernel/control/snapshots.h"
#include "kernel/control/validation.h"
#include "kernel/support/check.h"

#include <gnuradio/fading/kernel/channel.h>

#include <functional>

namespace gr::fading::kernel {

// The directions of one channel. Each has a slot for good, whose number picks its noise.
struct family {
    std::mutex mutex; // taken before any stream's
    std::vector<std::weak_ptr<timeline>> slots;
    int first_number = 0;
};

namespace {

// Those that are still there, kept alive for a call.
struct members {
    explicit members(family& all)
    {
        const std::scoped_lock lock(all.mutex);
        for (const auto& slot : all.slots)
            if (auto line = slot.lock())
                lines.push_back(held.emplace_back(std::move(line)).get());
    }
    std::vector<timeline*> lines;
    std::vector<std::shared_ptr<timeline>> held;
};

std::shared_ptr<timeline> first_timeline(const layout& shape, const change& initial)
{
    const state first = first_state(initial, shape);
    const delay_capacity capacity = initial_capacity(shape, first);
    return std::make_shared<timeline>(
        shape, first, capacity, choose_structure(shape, first, capacity));
}

} // namespace

class channel::impl
{
public:
    explicit impl(std::shared_ptr<timeline> own) : line(std::move(own))
    {
        directions->slots = { line };
        directions->first_number = line->stream.direction();
    }

    template <class Read>
    auto locked(Read read)
    {
        const std::scoped_lock lock(line->mutex);
        return read(*line);
    }

    const std::shared_ptr<timeline> line;
    std::shared_ptr<family> directions = std::make_shared<family>();
};

channel::channel(const layout& shape, const change& initial)
    : d_impl(std::make_unique<impl>(first_timeline(shape, initial)))
{
}

channel::channel(const snapshot& saved) : d_impl(std::make_unique<impl>(restore(saved))) {}

channel::~channel() = default;

snapshot channel::save() const { return kernel::save(*d_impl->line); }

std::shared_ptr<channel> channel::reverse()
{
    family& all = *d_impl->directions;
    const std::scoped_lock lock(all.mutex);
    auto other = std::make_shared<channel>(save());
    other->d_impl->line->reverse(all.first_number + int(all.slots.size()));
    other->d_impl->directions = d_impl->directions;
    all.slots.push_back(other->d_impl->line);
    return other;
}

void channel::begin_trial(std::uint64_t seed)
{
    d_impl->locked([&](timeline& line) { line.begin_trial(seed); });
}

void channel::process(const sample* const* in,
                      sample* const* out,
                      std::size_t count,
                      sample* const* gains,
                      int gain_count)
{
    d_impl->line->run({ in, out, gains, gain_count, count });
}

void channel::configure(const change& wanted) { schedule({ wanted }, false); }

void channel::schedule(const std::vector<change>& changes, bool may_reserve)
{
    const members all(*d_impl->directions);
    if (all.lines.size() == 1)
        return plan(*d_impl->line, changes, may_reserve);
    plan_together(all.lines, *d_impl->line, changes, may_reserve);
}

void channel::clear_schedule()
{
    const members all(*d_impl->directions);
    std::vector<event_queue::events> dropped(all.lines.size());
    const auto locks = lock_all(all.lines);
    const std::uint64_t now = leader_of(all.lines).position;
    for (std::size_t i = 0; i < dropped.size(); ++i)
        all.lines[i]->drop_after(now, dropped[i]);
}

std::size_t channel::scheduled() const
{
    return d_impl->locked([](timeline& line) { return line.waiting.size(); });
}

settings channel::current() const
{
    return d_impl->locked(std::mem_fn(&timeline::latest)).published();
}

readings channel::read() const
{
    return d_impl->locked([](timeline& line) { return line.stream.read(); });
}

void channel::start_watch(const watch& wanted)
{
    check_range("a watch's tx", wanted.tx, 0, n_tx() - 1);
    check_range("a watch's rx", wanted.rx, 0, n_rx() - 1);
    check_range("a watch's step", double(wanted.step), 1, 0x1p62);
    check_range("a watch's paths", wanted.paths, 1, max_paths);
    check_range("a watch's rows", wanted.rows, 0, 1 << 16);
    check_range("a watch's input_step", wanted.input_step, 0, 1 << 28);
    std::list<gain_log> made;
    if (wanted.rows > 0)
        made.emplace_back(wanted);
    d_impl->locked([&](timeline& line) {
        auto& logs = line.stream.logs;
        logs.remove_if([&](const gain_log& log) { return log.number() == wanted.number; });
        logs.splice(logs.end(), made);
    });
}

watched channel::read_watch(std::uint64_t number)
{
    return d_impl->locked([&](timeline& line) { return line.stream.read_log(number); });
}

int channel::paths_within(std::uint64_t count) const
{
    return d_impl->locked([&](timeline& line) { return line.paths_within(count); });
}

std::uint64_t channel::position() const
{
    return d_impl->locked(std::mem_fn(&timeline::position));
}

std::uint64_t channel::over_full_scale() const
{
    return d_impl->locked([](timeline& line) {
        return line.buffer ? line.buffer->over_full_scale() : line.stream.over_full_scale();
    });
}

int channel::latency() const
{
    return d_impl->locked([](timeline& line) { return line.stream.latency(); }) +
           batch_latency();
}

int channel::batch_latency() const { return d_impl->line->stream.structure().latency(); }

int channel::transform_size() const { return d_impl->line->stream.structure().transform_size; }

int channel::n_tx() const { return d_impl->line->stream.links().n_tx; }

int channel::n_rx() const { return d_impl->line->stream.links().n_rx; }

} // namespace gr::fading::kernel
